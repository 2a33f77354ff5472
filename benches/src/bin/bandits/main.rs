//! Bandits against UCB and Thompson sampling: on eight channels, on three knobs, and on 3 of 16. Then `paths`.

#[path = "../../../../tests/long/grids.rs"]
mod grids;
mod indices;
#[path = "../../../../examples/radio/peers.rs"]
mod peers;
#[path = "../../../../tests/long/settings.rs"]
mod settings;

use benches::timing::{interleaved, show};
use circuit_core::prelude::*;
use indices::{Indices, Rule};
use peers::{CHANNELS, Chooser, Ours, Random, Ucb1, best_channel, simulate};
use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus as Rng;
use settings::{channel_regret, knob_regret};

const RUNS: u64 = 100;

impl Chooser for Indices {
    fn play(&mut self, rng: &mut Rng, transmit: &mut dyn FnMut(usize) -> f64) {
        Self::play::<1>(self, rng, transmit);
    }
}

fn report<C: Chooser>(name: &str, make: impl Fn() -> C) {
    let mean = |slots: usize, rate: &dyn Fn(usize, usize) -> f64| {
        (0..RUNS).flat_map(|seed| simulate(&mut make(), seed, slots, rate)).sum::<f64>()
            / (RUNS as usize * slots) as f64
    };
    let [wide, narrow, clicks] = [[0.1, 0.5], [0.4, 0.5], [0.95, 0.97]]
        .map(|[best, others]| 1e5 * (mean(100_000, &|_, channel| if channel == 5 { best } else { others }) - best));
    let moving = mean(48_000, &|slot, channel| if channel == best_channel(slot) { 0.1 } else { 0.5 });
    println!("| {name} | {wide:.0} | {narrow:.0} | {clicks:.0} | {moving:.3} |");
}

fn one_of_eight() {
    println!(
        "| Learner | Regret, best 10% | Regret, best 40% | Regret, clicks | Failures, moving |\n|---|---|---|---|---|"
    );
    report("`tsallis`", || Ours(circuit!(bandit(simplex(CHANNELS)))));
    report("`tsallis(memory = 300)`", || Ours(circuit!(bandit(tsallis(memory = 300) on simplex(CHANNELS)))));
    report("`maillard`", || Ours(circuit!(bandit(maillard on simplex(CHANNELS)))));
    report("`maillard(memory = 1000)`", || Ours(circuit!(bandit(maillard(memory = 1000) on simplex(CHANNELS)))));
    report("`hedge`", || Ours(circuit!(bandit(hedge on simplex(CHANNELS)))));
    report("UCB1", Ucb1::default);
    report("Thompson sampling", || Indices::new(Rule::Thompson(1.0), CHANNELS));
    report("The same, with a memory of 1,000", || Indices::new(Rule::Thompson(0.999), CHANNELS));
    report("A random choice", || Random);
}

/// A setting of the three knobs, by its number.
fn setting(number: usize) -> [usize; 3] {
    [number / 24, number / 6 % 4, number % 6]
}

fn several_at_once() {
    println!("\n| Learner | Regret, knobs | Regret, 3 of 16 |\n|---|---|---|");
    macro_rules! ours {
        ($($learner:ident)*) => {$(
            let knobs = knob_regret(RUNS, || circuit!(bandit($learner on product(simplex(8), simplex(4), simplex(6)))), |bandit, rng, transmit| {
                let pick = bandit.pick(rng.random());
                bandit.report(pick, transmit(pick.actions())).expect("a loss is from zero to one");
            });
            let channels = channel_regret(RUNS, || circuit!(bandit($learner on subsets(16, 3))), |bandit, rng, transmit| {
                let pick = bandit.pick(rng.random());
                bandit.report(pick, pick.actions().map(transmit)).expect("a loss is from zero to one");
            });
            println!("| `{}` | {knobs:.0} | {channels:.0} |", stringify!($learner));
        )*};
    }
    ours!(tsallis maillard);
    let flat = knob_regret(
        RUNS,
        || circuit!(bandit(simplex(192))),
        |bandit, rng, transmit| {
            let pick = bandit.pick(rng.random());
            bandit.report(pick, transmit(setting(pick.action()))).expect("a loss is from zero to one");
        },
    );
    println!("| `tsallis` over all 192 settings | {flat:.0} | |");
    for (name, [single, several]) in
        [("Thompson sampling", [Rule::Thompson(1.0); 2]), ("UCB", [Rule::Ucb(2.0), Rule::Ucb(1.5)])]
    {
        let knobs = knob_regret(
            RUNS,
            || Indices::new(single, 192),
            |peer, rng, transmit| {
                peer.play::<1>(rng, &mut |number| transmit(setting(number)));
            },
        );
        let channels = channel_regret(RUNS, || Indices::new(several, 16), Indices::play::<3>);
        println!("| {name} | {knobs:.0} | {channels:.0} |");
    }
}

/// A round of a learner, on a loss that the optimiser cannot see.
fn rounds<const N: usize>(mut learner: impl RegretMinimizer<N, Scalar = f64>) -> impl FnMut(u64) {
    let loss = SVector::from_fn(|edge, _| (edge * edge % 17) as f64);
    move |count| (0..count).for_each(|_| learner.observe(std::hint::black_box(&loss)).expect("it is finite"))
}

fn routes() {
    println!("\n| Losses on a grid of 4 by 4 | `hedge on paths` | `hedge` over its 20 paths |\n|---|---|---|");
    for (name, [by_edges, by_paths]) in grids::regrets(RUNS) {
        println!("| {name} | {by_edges:.0} | {by_paths:.0} |");
    }
    circuit!(struct Large = hedge on paths(
        0->1->2->3->4->5->6->7, 10->11->12->13->14->15->16->17, 20->21->22->23->24->25->26->27, 30->31->32->33->34->35->36->37,
        40->41->42->43->44->45->46->47, 50->51->52->53->54->55->56->57, 60->61->62->63->64->65->66->67, 70->71->72->73->74->75->76->77,
        0->10->20->30->40->50->60->70, 1->11->21->31->41->51->61->71, 2->12->22->32->42->52->62->72, 3->13->23->33->43->53->63->73,
        4->14->24->34->44->54->64->74, 5->15->25->35->45->55->65->75, 6->16->26->36->46->56->66->76, 7->17->27->37->47->57->67->77,
    ););
    let times = interleaved(&mut [&mut rounds(grids::Grid::new()), &mut rounds(Large::new())]);
    println!(
        "\nA round takes {} with 24 edges and 20 paths, and {} with 112 edges and 3,432 paths.",
        show(times[0]),
        show(times[1])
    );
}

fn main() {
    let is_chosen = |name: &str| std::env::args().nth(1).is_none_or(|chosen| chosen == name);
    let parts: [(&str, fn()); 3] = [("one", one_of_eight), ("several", several_at_once), ("routes", routes)];
    parts.into_iter().filter(|(name, _)| is_chosen(name)).for_each(|(_, part)| part());
}
