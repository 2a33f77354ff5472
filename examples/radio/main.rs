//! A radio that sees only whether its own packet arrived, on eight channels of which the best keeps moving.
//!
//! With `--plot FILE.svg` it draws the failure rates over time.

mod peers;
mod plot;

use circuit_core::prelude::*;
use peers::{CHANNELS, Chooser, Ours, Random, Ucb1, best_channel, simulate};
use std::process::ExitCode;

const SLOTS: usize = 24_000;
const RUNS: u64 = 20;

circuit!(struct Radio = bandit(tsallis(memory = 300) on simplex(CHANNELS)););

/// Each slot's failure rate in percent, over all the runs. The best channel fails 10% of the time, and the others 50%.
fn failures<C: Chooser>(make: impl Fn() -> C) -> Vec<f64> {
    let rate = |slot: usize, channel: usize| if channel == best_channel(slot) { 0.1 } else { 0.5 };
    let runs: Vec<Vec<f64>> = (0..RUNS).map(|seed| simulate(&mut make(), seed, SLOTS, rate)).collect();
    (0..SLOTS).map(|slot| 100.0 * runs.iter().map(|run| run[slot]).sum::<f64>() / RUNS as f64).collect()
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let path = match &arguments[..] {
        [] => None,
        [flag, path] if flag == "--plot" => Some(path),
        _ => {
            eprintln!("usage: radio [--plot FILE.svg]");
            return ExitCode::FAILURE;
        }
    };
    let traces = [
        ("a random choice", failures(|| Random)),
        ("UCB1", failures(Ucb1::default)),
        ("tsallis(memory = 300)", failures(|| Ours(Radio::new()))),
    ];
    for (name, rates) in &traces {
        println!("{name:24}fails {:.1}% of the time", rates.iter().sum::<f64>() / SLOTS as f64);
    }
    let names = ["Eight channels, of which the best moves every 3,000 slots", "slot", "packets that fail, %"];
    if let Some((path, Err(error))) = path.map(|path| (path, plot::draw(path, names, &traces))) {
        eprintln!("error: {path}: {error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
