//! One solver's time to a gap of 1e-4, for `peers.py`: `target <game> ours`, or
//! `target <game> DCFR|CFR+ <most seconds>` for the `cfr` crate.
//! It prints the seconds, the iterations and whether it got there, as JSON.

use benches::timing::{median, seconds};
use benches::tree::Tree;
use benches::{solver, text};
use cfr::{PlayerNum, RegretParams, SolveMethod, SolveParams};
use circuit_core::Stop;

const TARGET: f64 = 1e-4;

/// The `cfr` crate cannot resume, so it starts afresh with more and more iterations.
fn peer(text: &str, regret: RegretParams, limit: f64) -> (f64, u64, bool) {
    let (game, mut iterations) = (Tree::parse(text).for_cfr(), 10);
    loop {
        let (params, mut solution) = (SolveParams { regret, ..SolveParams::default() }, None);
        let time = seconds(|| solution = game.solve(SolveMethod::Full, iterations, 0.0, 1, params).ok());
        let info = solution.expect("one thread").0.get_info();
        let reached = info.player_regret(PlayerNum::One) + info.player_regret(PlayerNum::Two) <= TARGET;
        if reached || time > limit {
            return (time, iterations, reached);
        }
        iterations += iterations / 2;
    }
}

macro_rules! measure {
    ($arguments:expr, $($name:literal)*) => {
        match $arguments[..] {
            $([$name, "ours"] => {
                let (mut times, mut outcome) = (Vec::new(), None);
                while times.len() < 3 || times.iter().sum::<f64>() < 0.05 {
                    let mut game = solver!($name);
                    times.push(seconds(|| outcome = Some(game.run_until(TARGET, 1_000_000))));
                }
                let outcome = outcome.expect("a run");
                (median(times), outcome.iterations, outcome.stop == Stop::Target)
            }
            [$name, variant, limit] => {
                let regret = if variant == "DCFR" { RegretParams::dcfr() } else { RegretParams::cfr_plus() };
                peer(text!($name), regret, limit.parse().expect("seconds"))
            })*
            _ => panic!("usage: target <game> ours, or target <game> DCFR|CFR+ <most seconds>"),
        }
    };
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    let (time, iterations, reached) = measure!(arguments, "kuhn" "goofspiel4" "leduc" "liars_dice6");
    println!("[{time:e}, {iterations}, {reached}]");
}
