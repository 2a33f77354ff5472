//! The time to a gap of 0.1 chips in hold'em: on one thread, on two, and the yardstick's.
//!
//! `holdem rivers` leaves out the turns, which take minutes.

#[path = "../holdem.rs"]
mod holdem;

use benches::timing::{median, seconds, show};
use circuit_core::{Game, Stop};
use holdem::trees::{River, Turn};
use holdem::{SPOTS, Spot, read};
use rayon::ThreadPoolBuilder;
use std::process::Command;

/// Our seconds, iterations and value. As in the yardstick, setting up the game is not timed.
fn ours(spot: Spot, threads: usize) -> (f64, u64, f32) {
    ThreadPoolBuilder::new().num_threads(threads).build().expect("a pool").install(|| {
        let (board, ranges) = read(spot);
        let mut game: Box<dyn Game<Scalar = f32>> = match board[..].try_into() {
            Ok(river) => River::boxed(river, &ranges),
            Err(_) => Turn::boxed(board[..].try_into().expect("four cards"), &ranges),
        };
        let time = seconds(|| assert_eq!(game.run_until(0.1, 100_000).stop, Stop::Target));
        (time, game.iterations(), game.value())
    })
}

/// The seconds and iterations that the yardstick reports, if it is there.
fn yardstick((board, ranges): Spot) -> Option<(f64, u64)> {
    let output = Command::new(option_env!("PLAIN_HOLDEM")?).arg(board).args(ranges).output().expect("it runs").stdout;
    let text = String::from_utf8(output).expect("text");
    let [time, _, _, iterations] = text.split_whitespace().rev().take(4).collect::<Vec<_>>()[..] else {
        panic!("{text}")
    };
    let (number, unit) = time.split_at(time.find(char::is_alphabetic).expect("a unit"));
    let unit = [("s", 1.0), ("ms", 1e-3), ("µs", 1e-6)].into_iter().find(|known| known.0 == unit).expect("a unit").1;
    Some((unit * number.parse::<f64>().expect("a time"), iterations.parse().expect("iterations")))
}

fn main() {
    let rivers_only = std::env::args().nth(1).is_some_and(|argument| argument == "rivers");
    println!("| Board | Hands | Ours | Yardstick | Ratio | On two cores |\n|---|---|---|---|---|---|");
    for spot in SPOTS.into_iter().filter(|spot| spot.0.len() == 10 || !rivers_only) {
        let (board, ranges) = read(spot);
        let turns = if board.len() == 5 { 16 } else { 4 };
        // A run is slower straight after another program, so ours take turns in going first.
        let turn = |turn: usize| {
            let mut runs = [0, 1].map(|place| ours(spot, 1 + (turn + place) % 2));
            runs.rotate_left(turn % 2);
            (runs[0], runs[1], yardstick(spot))
        };
        let runs: Vec<_> = (0..turns).map(turn).collect();
        assert!(runs.iter().all(|(one, two, _)| (one.1, one.2) == (two.1, two.2)), "the threads change the answer");
        let one = median(runs.iter().map(|run| run.0.0).collect());
        let two = median(runs.iter().map(|run| run.1.0).collect());
        let theirs = runs[0].2.map_or("– | –".to_owned(), |(_, iterations)| {
            let time = median(runs.iter().filter_map(|run| Some(run.2?.0)).collect());
            format!("{}, {iterations} | {:.1}×", show(time), time / one)
        });
        let [first, second] = ranges.each_ref().map(|range| range.count(&board));
        let (board, iterations) = (spot.0, runs[0].0.1);
        println!("| {board} | {first}, {second} | {}, {iterations} | {theirs} | {:.2}× |", show(one), one / two);
    }
}
