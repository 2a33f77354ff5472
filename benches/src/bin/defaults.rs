//! The choice of the default game learner: each candidate's time to gaps of 1e-4 and 1e-6.

use benches::timing::{median, seconds, show};
use circuit_core::{Stop, circuit};

/// A run that gets no further in this many iterations counts with the time that they took.
const LIMIT: u64 = 20_000;

/// A candidate's name, and a way to get its ten times.
type Candidate = (&'static str, fn() -> Vec<(f64, bool)>);

macro_rules! candidate {
    ([$($learner:tt)*] $power:literal) => {
        (concat!(stringify!($($learner)*), ", t^", $power), || {
            candidate!([$($learner)*] $power "kuhn" "goofspiel4" "liars_dice4" "leduc" "liars_dice6")
        })
    };
    ($learner:tt $power:literal $($game:literal)+) => {
        [$(candidate!(@game $learner $power $game)),+].concat()
    };
    (@game [$($learner:tt)*] $power:literal $game:literal) => {{
        circuit!(struct Game = $($learner)* on game(concat!(env!("OUT_DIR"), "/", $game, ".efg"), averaging = $power););
        let (mut game, mut time) = (Game::boxed(), 0.0);
        [1e-4, 1e-6].map(|target| {
            let mut stop = Stop::Limit;
            time += seconds(|| stop = game.run_until(target, LIMIT - game.iterations()).stop);
            (time, stop == Stop::Target)
        })
    }};
}

fn main() {
    let candidates: [Candidate; 10] = [
        candidate!([cfr+] 1),
        candidate!([dcfr] 2),
        candidate!([dcfr] 30),
        candidate!([pcfr+] 2),
        candidate!([pcfr+] 15),
        candidate!([sapcfr+] 5),
        candidate!([sapcfr+] 30),
        candidate!([pdcfr+(2.3, 1)] 5),
        candidate!([pdcfr+] 5),
        candidate!([pdcfr+] 15),
    ];
    let turns: Vec<Vec<_>> = (0..3).map(|_| candidates.iter().map(|candidate| candidate.1()).collect()).collect();
    println!(
        "| Learner | Kuhn | Goofspiel | Dice, 4 | Leduc | Dice, 6 | Geometric mean |\n|---|---|---|---|---|---|---|"
    );
    for (index, (name, _)) in candidates.iter().enumerate() {
        let times: Vec<f64> =
            (0..10).map(|cell| median(turns.iter().map(|turn| turn[index][cell].0).collect())).collect();
        let cell = |cell: usize| if turns[0][index][cell].1 { show(times[cell]) } else { "–".to_owned() };
        let games: Vec<String> = (0..5).map(|game| format!("{}, {}", cell(2 * game), cell(2 * game + 1))).collect();
        let mean = (times.iter().map(|time| time.ln()).sum::<f64>() / 10.0).exp();
        println!("| {name} | {} | {} |", games.join(" | "), show(mean));
    }
}
