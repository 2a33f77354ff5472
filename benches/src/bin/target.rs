//! One solver's time to a gap of 1e-4, for `peers.py` and `general_peers.py`: `target <game> ours`, or
//! `target <game> DCFR|CFR+ <most seconds>` for the `cfr` crate.
//! It prints the seconds, the iterations and whether it got there, as JSON.

use benches::timing::{median, seconds};
use benches::tree::Tree;
use benches::{solver, text};
use cfr::{PlayerNum, RegretParams, SolveMethod, SolveParams};
use circuit_core::{GeneralGame, Stop, circuit};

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

/// Kuhn poker for three, to that Nash gap. It is measured as often as the peers' is.
fn three_players() -> (f64, u64, bool) {
    circuit!(struct Three = general_game("../games/kuhn3.efg"););
    let mut game = Three::boxed();
    let solve = |_| {
        game = Three::boxed();
        seconds(|| {
            while game.nash_gap() > TARGET && game.iterations() < 100_000 {
                game.run((game.iterations() / 16).max(10));
            }
        })
    };
    (median((0..101).map(solve).collect()), game.iterations(), game.nash_gap() <= TARGET)
}

macro_rules! measure {
    ($arguments:expr, $($name:literal)*) => {
        match $arguments[..] {
            ["kuhn3", "ours"] => three_players(),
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
