//! A bandit's regret: on random losses, on misleading ones, with late reports, and under constraints.

use crate::peers::{CHANNELS, Chooser, Ours, Ucb1, best_channel, simulate};
use circuit_core::{Bandit, Pick, prelude::*};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use std::collections::VecDeque;

circuit! {
    struct Steady = bandit(simplex(CHANNELS));
    struct Nimble = bandit(tsallis(memory = 300) on simplex(CHANNELS));
}

/// The mean regret of 100,000 slots, in which one channel fails at the `best` rate and the others half of the time.
fn regret<C: Chooser>(make: impl Fn() -> C, best: f64, runs: u64) -> f64 {
    let rate = |_, channel| if channel == 5 { best } else { 0.5 };
    let total: f64 =
        (0..runs).flat_map(|seed| simulate(&mut make(), seed, 100_000, rate)).map(|rate| rate - best).sum();
    total / runs as f64
}

/// A bandit whose reports come this many slots late, and of which this share is lost.
struct Unreliable<B>(B, usize, f64, VecDeque<(Pick<f64, CHANNELS>, f64)>);

impl<B: Bandit<CHANNELS, Scalar = f64>> Chooser for Unreliable<B> {
    fn play(&mut self, rng: &mut Xoshiro256PlusPlus, transmit: &mut dyn FnMut(usize) -> f64) {
        let Self(bandit, delay, lost, pending) = self;
        let pick = bandit.pick(rng.random());
        pending.push_back((pick, transmit(pick.action())));
        if let Some((pick, loss)) = (pending.len() > *delay).then(|| pending.pop_front().unwrap()) {
            assert!(rng.random_bool(*lost) || bandit.report(pick, loss).is_ok());
        }
    }
}

#[test]
fn the_regret_is_small_also_with_late_and_lost_reports() {
    for (best, most, runs) in [(0.1, 150.0, 10), (0.4, 350.0, 30)] {
        let prompt = regret(|| Ours(Steady::new()), best, runs);
        let [late, lossy] = [(100, 0.0), (0, 0.2)]
            .map(|(delay, lost)| regret(|| Unreliable(Steady::new(), delay, lost, VecDeque::new()), best, 10));
        assert!(prompt <= most && late.max(lossy) <= 3.0 * prompt, "{prompt}, {late}, {lossy}");
    }
}

#[test]
fn a_memory_follows_the_best_channel() {
    let rate = |slot, channel| if channel == best_channel(slot) { 0.1 } else { 0.5 };
    let rate = simulate(&mut Ours(Nimble::new()), 0, 300_000, rate).iter().sum::<f64>() / 300_000.0;
    assert!(rate <= 0.17, "{rate}");
}

#[test]
fn a_memory_allows_for_the_delay_that_it_sees() {
    let [prompt, late, later] =
        [0, 300, 1000].map(|delay| regret(|| Unreliable(Nimble::new(), delay, 0.0, VecDeque::new()), 0.1, 3));
    assert!(late.max(later) <= 1.5 * prompt, "{prompt}, {late}, {later}");
}

#[test]
fn maillard_has_a_small_regret_and_with_a_memory_follows_the_best_channel() {
    let steady = regret(|| Ours(circuit!(bandit(maillard on simplex(CHANNELS)))), 0.1, 10);
    let rate = |slot, channel| if channel == best_channel(slot) { 0.1 } else { 0.5 };
    let mut nimble = Ours(circuit!(bandit(maillard(memory = 1000) on simplex(CHANNELS))));
    let moving = simulate(&mut nimble, 0, 300_000, rate).iter().sum::<f64>() / 300_000.0;
    assert!(steady <= 75.0 && moving <= 0.16, "{steady}, {moving}");
}

#[test]
fn the_best_allowed_action_is_found_where_the_best_of_all_is_barred_now_and_then() {
    fn regret(bandit: &mut dyn Bandit<3, Scalar = f32>, seed: u64) -> f64 {
        let (mut rng, rates) = (Xoshiro256PlusPlus::seed_from_u64(seed), [0.1, 0.5, 0.9]);
        let round = |is_barred: bool| {
            let pick = bandit.pick_among(rng.random(), &[!is_barred, true, true]).unwrap();
            bandit.report(pick, f32::from(rng.random_bool(rates[pick.action()]))).unwrap();
            rates[pick.action()] - rates[usize::from(is_barred)]
        };
        (0..1_000_000).map(|round| round % 10 == 9).map(round).sum()
    }
    let regrets = [0, 1, 2].map(|seed| regret(&mut circuit!(<f32> bandit(simplex(3))), seed));
    let sampled = regret(&mut circuit!(<f32> bandit(maillard on simplex(3))), 0);
    assert!(regrets.iter().all(|&regret| regret < 1000.0) && sampled < 60.0, "{regrets:?}, {sampled}");
}

#[test]
fn a_range_that_is_far_too_wide_costs_little_also_after_an_outlier() {
    circuit!(struct Ranged<f32>(most: f32) = bandit(simplex(8), losses = 0..=most););
    // The regret for each of 10,000 rounds. The losses are from 15 to 39 above an `offset`.
    let regret = |most: f32, offset: f32, has_outlier: bool| {
        let run = |seed: u64| {
            let (mut bandit, mut rng) = (Ranged::new(most), Xoshiro256PlusPlus::seed_from_u64(seed));
            let round = |round: u32| {
                let pick = bandit.pick(rng.random());
                let loss = offset + 2.0 * pick.action() as f32 + rng.random_range(15.0..25.0);
                bandit.report(pick, if has_outlier && round == 0 { most } else { loss }).unwrap();
                2.0 * pick.action() as f64
            };
            (0..10_000).map(round).sum::<f64>()
        };
        (0..10).map(run).sum::<f64>() / 1e5
    };
    let regrets = [
        regret(50.0, 0.0, false),
        regret(1000.0, 0.0, false),
        regret(1e6, 0.0, false),
        regret(1000.0, 900.0, false),
        regret(200.0, 0.0, true),
    ];
    assert!(regrets.iter().all(|&regret| regret <= 0.42), "{regrets:?}");
}

#[test]
fn the_guarantee_holds_where_ucb1_is_misled() {
    // UCB1 draws nothing, so a list of losses can be written in advance that punishes each of its choices.
    let (mut victim, mut rng, mut punished) = (Ucb1::default(), Xoshiro256PlusPlus::seed_from_u64(0), Vec::new());
    for _ in 0..100_000 {
        victim.play(&mut rng, &mut |channel| {
            punished.push(channel);
            1.0
        });
    }
    for slots in [10_000, 100_000] {
        let loss = |slot: usize, channel: usize| f64::from(punished[slot] == channel);
        let best =
            (0..CHANNELS).map(|channel| (0..slots).map(|slot| loss(slot, channel)).sum()).fold(f64::MAX, f64::min);
        let regret = |chooser: &mut dyn Chooser| simulate(chooser, 1, slots, loss).iter().sum::<f64>() - best;
        let (n, t) = (CHANNELS as f64, slots as f64);
        assert!(regret(&mut Ucb1::default()) >= 0.8 * t);
        assert!(regret(&mut Ours(Steady::new())) <= 3.0 * (n * t).sqrt() + 12.0 * n * (1.0 + t.ln()));
    }
}

/// The mean rate of failure and each channel's share, over `slots` slots with these rates.
fn shares(
    bandit: &mut dyn Bandit<4, Scalar = f32>,
    allowed: [bool; 4],
    rates: [f32; 4],
    slots: u32,
) -> (f64, SVector<f64, 4>) {
    let (mut rng, mut shares) = (Xoshiro256PlusPlus::seed_from_u64(slots.into()), SVector::<f64, 4>::zeros());
    for _ in 0..slots {
        let pick = bandit.pick_among(rng.random(), &allowed).unwrap();
        shares[pick.action()] += 1.0 / f64::from(slots);
        bandit.report(pick, f32::from(rng.random::<f32>() < rates[pick.action()])).unwrap();
    }
    (shares.dot(&SVector::from(rates).cast::<f64>()), shares)
}

const RATES: [f32; 4] = [0.1, 0.2, 0.4, 0.6];

#[test]
fn the_regret_is_against_the_best_feasible_mix() {
    macro_rules! check {
        ($([$($set:tt)*] $most:literal)*) => {$(
            for (allowed, best) in [([true; 4], 0.31), ([false, true, true, true], 0.34)] {
                let (rate, shares) = shares(&mut circuit!(<f32> bandit($($set)*)), allowed, RATES, 50_000);
                assert!(rate - best <= $most && shares[0] + shares[1] <= 0.31, "{}: {rate}, {shares}", stringify!($($set)*));
            }
        )*};
    }
    check! {
        [intersect(simplex(4), x[0] + x[1] <= 0.3)] 0.005
        [lagrangian(simplex(4), x[0] + x[1] <= 0.3)] 0.01
        [intersect(maillard on simplex(4), x[0] + x[1] <= 0.3)] 0.005
        [lagrangian(maillard on simplex(4), x[0] + x[1] <= 0.3)] 0.01
        [intersect(hedge on simplex(4), x[0] + x[1] <= 0.3)] 0.03
        [lagrangian(rm+ on simplex(4), x[0] + x[1] <= 0.3)] 0.03
    }
}

#[test]
fn a_blocked_action_neither_gains_nor_falls_behind() {
    circuit!(struct Capped<f32>(caps: [f32; 4]) = bandit(intersect(simplex(4), each(x) <= caps)););
    let mut capped = Capped::new([1.0; 4]);
    shares(&mut capped, [true; 4], RATES, 5000);
    capped.retune([1.0, 1.0, 1.0, 0.0]).unwrap();
    let (rate, used) = shares(&mut capped, [false, true, true, true], RATES, 50_000);
    assert!(used[3] == 0.0 && rate < 0.215, "{rate}");
    capped.retune([1.0; 4]).unwrap();
    let (rate, _) = shares(&mut capped, [true; 4], RATES, 2000);
    assert!(rate < 0.13, "{rate}");
}

#[test]
fn f32_tells_distant_actions_apart_at_any_age() {
    let mut capped = circuit!(<f32> bandit(intersect(simplex(4), x[0] <= 0.3)));
    shares(&mut capped, [true; 4], [0.0, 0.9, 0.91, 1.0], 3_000_000);
    let p = capped.distribution();
    assert!(p[0] <= 0.3 + 1e-6 && p[1] > 0.68 && p.min() > 0.0 && capped.stalls() == 0, "{p}, {}", capped.stalls());
}
