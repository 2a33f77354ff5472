//! Bandits against UCB1 and Thompson sampling, on eight channels that fail half of the time, but for one.

#[path = "../../../examples/radio/peers.rs"]
mod peers;

use circuit_core::prelude::*;
use peers::{CHANNELS, Chooser, Ours, Random, Ucb1, best_channel, simulate};
use rand::rngs::Xoshiro256PlusPlus;
use rand_distr::{Beta, Distribution};

const RUNS: u64 = 100;

/// Thompson sampling: the channel whose rate, drawn from its posterior, is lowest.
struct Thompson {
    /// Each channel's failures and successes.
    counts: [[f64; 2]; CHANNELS],
    /// The share of them that is kept in a slot.
    kept: f64,
}

impl Chooser for Thompson {
    fn play(&mut self, rng: &mut Xoshiro256PlusPlus, transmit: &mut dyn FnMut(usize) -> f64) {
        let rates = self.counts.map(|[failures, successes]| {
            Beta::new(1.0 + failures, 1.0 + successes).expect("both are positive").sample(rng)
        });
        let channel = (0..CHANNELS).min_by(|&a, &b| rates[a].total_cmp(&rates[b])).unwrap_or(0);
        self.counts.as_flattened_mut().iter_mut().for_each(|count| *count *= self.kept);
        self.counts[channel][usize::from(transmit(channel) == 0.0)] += 1.0;
    }
}

fn report<C: Chooser>(name: &str, make: impl Fn() -> C) {
    let mean = |slots: usize, rate: &dyn Fn(usize, usize) -> f64| {
        (0..RUNS).flat_map(|seed| simulate(&mut make(), seed, slots, rate)).sum::<f64>()
            / (RUNS as usize * slots) as f64
    };
    let [wide, narrow] =
        [0.1, 0.4].map(|best| 1e5 * (mean(100_000, &|_, channel| if channel == 5 { best } else { 0.5 }) - best));
    let moving = mean(48_000, &|slot, channel| if channel == best_channel(slot) { 0.1 } else { 0.5 });
    println!("| {name} | {wide:.0} | {narrow:.0} | {moving:.3} |");
}

fn main() {
    println!("| Learner | Regret, best 10% | Regret, best 40% | Failures, moving |\n|---|---|---|---|");
    report("`tsallis`", || Ours(circuit!(bandit(simplex(CHANNELS)))));
    report("`tsallis(memory = 300)`", || Ours(circuit!(bandit(tsallis(memory = 300) on simplex(CHANNELS)))));
    report("`hedge`", || Ours(circuit!(bandit(hedge on simplex(CHANNELS)))));
    report("UCB1", Ucb1::default);
    report("Thompson sampling", || Thompson { counts: [[0.0; 2]; CHANNELS], kept: 1.0 });
    report("The same, with a memory of 1,000", || Thompson { counts: [[0.0; 2]; CHANNELS], kept: 0.999 });
    report("A random choice", || Random);
}
