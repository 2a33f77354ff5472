//! Solves Leduc poker from its game file.
//!
//! `--plot FILE.svg` then builds and runs the example `leduc_race`, which draws six learners' gaps against time.

use circuit_core::prelude::*;
use indicatif::{ProgressBar, ProgressStyle};
use std::error::Error;
use std::process::Command;
use std::time::Instant;

circuit! {
    /// Leduc poker, with the default learner.
    struct Leduc = game("../../games/leduc.efg");
}

const TARGET: f64 = 1e-6;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let plot = match &arguments[..] {
        [] => None,
        [flag, path] if flag == "--plot" && path.ends_with(".svg") => Some(path),
        _ => return Err("usage: leduc [--plot FILE.svg]".into()),
    };

    // The bar counts hundredths of a digit of the gap. It draws only on a terminal.
    let bar = ProgressBar::new((-100.0 * TARGET.log10()) as u64)
        .with_style(ProgressStyle::with_template("{wide_bar} gap {msg}")?);
    let (mut game, mut next, start) = (Leduc::boxed(), 1.0, Instant::now());
    println!("iterations  gap");
    let outcome = game.run_until_with(TARGET, 20_000, |progress| {
        bar.set_position((-100.0 * progress.gap.log10()) as u64);
        bar.set_message(format!("{:.1e}", progress.gap));
        if progress.gap <= next {
            bar.suspend(|| println!("{:10}  {:.2e}", progress.iterations, progress.gap));
            next = 10f64.powf(progress.gap.log10().ceil() - 1.0);
        }
    });
    let elapsed = start.elapsed();
    bar.finish_and_clear();
    println!(
        "value {:.7}, gap {:.1e} after {} iterations in {elapsed:.1?}",
        game.value(),
        outcome.gap,
        outcome.iterations
    );

    if let Some(path) = plot {
        let manifest = concat!(env!("CARGO_MANIFEST_DIR"), "/../../Cargo.toml");
        let race = ["run", "--release", "--manifest-path", manifest, "--example", "leduc_race", "--", path];
        if !Command::new(env!("CARGO")).args(race).status()?.success() {
            return Err("the race failed".into());
        }
    }
    Ok(())
}
