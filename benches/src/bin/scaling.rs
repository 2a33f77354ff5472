//! How an iteration's time and memory grow with the game, what a projection costs, and how far the
//! Leduc iteration is from the speed at which this machine can multiply and add.

use benches::solver;
use benches::timing::{interleaved, seconds, show};
use circuit_core::prelude::*;
use std::hint::black_box;

/// Leduc's non-zero payoffs, and each player's sequences with a choice.
const LEDUC: (f64, f64) = (4920.0, 1092.0);

macro_rules! family {
    ($($name:ident $file:literal)*) => {
        $(let mut $name = solver!($file, cfr+);)*
        let mut times = interleaved(&mut [$(&mut |n| $name.run(n)),*]).into_iter();
        $(
            let (time, dim) = (times.next().expect("a time each"), $name.averages().0.len());
            println!("| {} | {dim} | {} | {} | {} KiB |", $file, show(time), show(time / dim as f64), size_of_val(&*$name) / 1024);
        )*
    };
}

fn main() {
    println!("| Game | Coordinates a player | Iteration | For each coordinate | State |\n|---|---|---|---|---|");
    family!(a "leduc" b "leduc6" c "leduc9" d "liars_dice4" e "liars_dice5" f "liars_dice6");

    // A dense game that stays in the first-level cache does little but multiply and add.
    let matrix = SMatrix::<f64, 56, 56>::from_fn(|i, j| ((i * 131 + j * j) as f64).sin());
    let mut dense = circuit!(cfr+ on game(simplex(56), simplex(56), matrix));
    let times = interleaved(&mut [&mut |n| a.run(n), &mut |n| black_box(&mut dense).run(n)]);
    // For each sequence: its part of the value 2, the regret 3, the play 2, the plan 1, the average 2.
    let (needed, rate) = (2.0 * (2.0 * LEDUC.0 + 10.0 * LEDUC.1), 2.0 * (2.0 * 56.0 * 56.0 + 10.0 * 56.0) / times[1]);
    println!(
        "\nLeduc needs {needed} operations, and does {:.1} a nanosecond; a dense game does {:.1}.",
        needed / times[0] * 1e-9,
        rate * 1e-9
    );

    let mut projected = circuit!(game(concat!(env!("OUT_DIR"), "/leduc.efg"), first = intersect(_,
        x[1, "Raise"] + x[79, "Raise"] + x[157, "Raise"] + x[235, "Raise"] + x[313, "Raise"] + x[391, "Raise"] >= 5)));
    let time = seconds(|| projected.run(3000));
    println!("Leduc under `intersect`: 3000 iterations in {}, to a gap of {:.1e}.", show(time), projected.gap());
}
