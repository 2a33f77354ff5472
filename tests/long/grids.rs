//! The routes across a grid of 4 by 4, with every edge's loss known. The bandit benchmark uses this file too.

use circuit_core::{Measured, prelude::*};
use rand::rngs::Xoshiro256PlusPlus as Rng;
use rand::{RngExt, SeedableRng};

const ROUNDS: usize = 10_000;

circuit! {
    /// The edges along each row, and then those along each column.
    pub struct Grid = hedge on paths(
        0->1->2->3, 10->11->12->13, 20->21->22->23, 30->31->32->33, 0->10->20->30, 1->11->21->31, 2->12->22->32, 3->13->23->33,
    );
}

/// Each of the 20 paths, as ones and zeros.
pub fn all_paths() -> SMatrix<f64, 20, 24> {
    let mut paths = SMatrix::zeros();
    for (path, steps) in (0..64u32).filter(|steps| steps.count_ones() == 3).enumerate() {
        let (mut row, mut column) = (0, 0);
        for goes_down in (0..6).map(|step| steps >> step & 1 == 1) {
            paths[(path, if goes_down { 12 + 3 * column + row } else { 3 * row + column })] = 1.0;
            *if goes_down { &mut row } else { &mut column } += 1;
        }
    }
    paths
}

/// An edge's failure rate, from a number of its own and the round.
type Rate = fn(f64, usize) -> f64;

/// On each kind of losses, the mean regret of `hedge on paths`, and of `hedge` over the paths.
pub fn regrets(runs: u64) -> [(&'static str, [f64; 2]); 3] {
    let kinds: [(&str, Rate); 3] = [
        ("Each edge fails at a rate of its own", |own, _| own),
        ("All fail half of the time", |_, _| 0.5),
        ("The rates turn round after a third", |own, round| if round < ROUNDS / 3 { own } else { 1.0 - own }),
    ];
    let paths = all_paths();
    kinds.map(|(name, rate)| {
        let mut regrets = [0.0; 2];
        for mut rng in (0..runs).map(Rng::seed_from_u64) {
            let (mut by_edges, mut by_paths) =
                (Measured::new(Grid::new()), Measured::new(circuit!(hedge on simplex(20))));
            let numbers = SVector::<f64, 24>::from_fn(|_, _| rng.random());
            for round in 0..ROUNDS {
                let loss = numbers.map(|own| f64::from(rng.random_bool(rate(own, round))));
                by_edges.observe(&loss).and(by_paths.observe(&(paths * loss))).expect("it is finite");
            }
            regrets = [regrets[0] + by_edges.regret(), regrets[1] + by_paths.regret()];
        }
        (name, regrets.map(|regret| regret / runs as f64))
    })
}
