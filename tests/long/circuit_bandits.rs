//! Bandits on products, subsets and paths, and `maillard`: on random losses, on misleading ones, and under constraints.

use crate::grids::{self, all_paths};
use crate::settings::{channel_regret, knob_regret};
use circuit_core::{Checkpoint, prelude::*};
use rand::rngs::Xoshiro256PlusPlus as Rng;
use rand::{RngExt, SeedableRng};
use std::collections::VecDeque;

/// A bandit of any kind, by its coordinates.
trait Subject<const N: usize> {
    /// Draws, and returns the coordinates and the report to make, given each coordinate's loss.
    fn draw(&mut self, random: u32, allowed: &[bool; N], losses: [f64; N]) -> (Vec<usize>, Report<Self>);
    fn shares(&mut self, allowed: &[bool; N]) -> SVector<f64, N>;
}

type Report<B> = Box<dyn FnOnce(&mut B)>;

/// Defines bandits, with how a pick gives its coordinates, and how their losses are reported.
macro_rules! subjects {
    ($N:literal, $coordinates:expr, $report:expr; $($Name:ident<$T:ident> = [$($set:tt)*])*) => {$(
        circuit!(struct $Name<$T> = bandit($($set)*););

        impl Subject<$N> for $Name {
            fn draw(&mut self, random: u32, allowed: &[bool; $N], losses: [f64; $N]) -> (Vec<usize>, Report<Self>) {
                let pick = self.pick_among(random, allowed).unwrap();
                let coordinates: Vec<usize> = $coordinates(Vec::from_iter(pick.actions()));
                let losses = Vec::from_iter(coordinates.iter().map(|&at| losses[at] as $T));
                (coordinates, Box::new(move |bandit| bandit.report(pick, $report(losses)).unwrap()))
            }

            fn shares(&mut self, allowed: &[bool; $N]) -> SVector<f64, $N> {
                self.distribution_among(allowed).unwrap().cast()
            }
        }
    )*};
}

subjects! {
    6, |actions: Vec<usize>| vec![actions[0], 3 + actions[1]], |losses: Vec<_>| losses[0] / 2.0 + losses[1] / 2.0;
    Knobs<f64> = [product(simplex(3); 2)]
    NimbleKnobs<f32> = [tsallis(memory = 300) on product(simplex(3), simplex(3))]
    CappedKnobs<f32> = [intersect(product(simplex(3); 2), x[0] + x[3] <= 1)]
    RelaxedKnobs<f64> = [lagrangian(product(simplex(3); 2), x[0] + x[3] <= 1)]
    ExploredKnobs<f64> = [intersect(hedge on product(simplex(3); 2), x[0] + x[3] <= 1)]
    SampledKnobs<f32> = [lagrangian(maillard on product(simplex(3); 2), x[0] + x[3] <= 1)]
    FreeSampledKnobs<f64> = [maillard on product(simplex(3); 2)]
    NimbleSampledKnobs<f32> = [maillard(memory = 500) on product(simplex(3); 2)]
    CappedSampledKnobs<f32> = [intersect(maillard on product(simplex(3); 2), x[0] + x[3] <= 1)]
    FlooredKnobs<f32> = [intersect(maillard on product(simplex(3); 2), each(x) >= 0.001)]
    RationedKnobs<f64> = [lagrangian(maillard on product(simplex(3); 2), x[0] <= 0.2)]
    BoxedKnobs<f64> = [intersect(product(simplex(3); 2), box([0; 6], [1, 1, 1, 0.5, 1, 1]))]
}
subjects! {
    6, |actions| actions, |losses: Vec<_>| losses.try_into().unwrap();
    Pair<f64> = [subsets(6, 2)]
    NimblePair<f32> = [tsallis(memory = 300) on subsets(6, 2)]
    CappedPair<f32> = [intersect(subsets(6, 2), x[0] + x[3] <= 1)]
    RelaxedPair<f64> = [lagrangian(subsets(6, 2), x[0] + x[3] <= 1)]
    SampledPair<f64> = [intersect(maillard on subsets(6, 2), x[0] + x[3] <= 1)]
    BoxedPair<f64> = [intersect(subsets(6, 2), box([0; 6], [1, 1, 1, 0.5, 1, 1]))]
}
subjects! {
    6, |actions| actions, |losses| losses;
    Route<f64> = [paths(s -> a, s -> b, a -> b, a -> t, b -> t, s -> t)]
    NimbleRoute<f32> = [tsallis(memory = 300) on paths(s -> a, s -> b, a -> b, a -> t, b -> t, s -> t)]
    CappedRoute<f32> = [intersect(paths(s -> a, s -> b, a -> b, a -> t, b -> t, s -> t), a.t <= 0.25)]
    ClosedRoute<f32> = [intersect(paths(s -> a, s -> b, a -> b, a -> t, b -> t, s -> t), a.t <= 0, a.b <= 0)]
    RelaxedRoute<f64> = [lagrangian(paths(s -> a, s -> b, a -> b, a -> t, b -> t, s -> t), a.t <= 0.25)]
    FlooredRoute<f64> = [intersect(maillard on paths(s -> a, s -> b, a -> b, a -> t, b -> t, s -> t), b.t >= 0.005)]
    SampledRoute<f64> = [maillard on paths(s -> a, s -> b, a -> b, a -> t, b -> t, s -> t)]
}
subjects! {
    24, |actions| actions, |losses| losses;
    Grid<f32> = [paths(0->1->2->3, 10->11->12->13, 20->21->22->23, 30->31->32->33, 0->10->20->30, 1->11->21->31, 2->12->22->32, 3->13->23->33)]
}

/// Plays some `rounds` of losses of 0 or 1, whose reports come `delay` rounds late. Returns the failures to expect, and how often each action was played.
fn play<B: Subject<N>, const N: usize>(
    bandit: &mut B,
    [rounds, delay]: [usize; 2],
    allowed: [bool; N],
    rates: impl Fn(usize) -> [f64; N],
) -> (f64, SVector<f64, N>) {
    let (mut rng, mut pending, mut total, mut shares) =
        (Rng::seed_from_u64(rounds as u64), VecDeque::new(), 0.0, SVector::zeros());
    for rates in (0..rounds).map(rates) {
        let (coordinates, report) =
            bandit.draw(rng.random(), &allowed, rates.map(|rate| f64::from(rng.random_bool(rate))));
        for at in coordinates {
            assert!(allowed[at]);
            (total, shares[at]) = (total + rates[at], shares[at] + 1.0 / rounds as f64);
        }
        pending.push_back(report);
        pending.drain(..pending.len().saturating_sub(delay)).for_each(|report| report(bandit));
    }
    (total, shares)
}

const RATES: [f64; 6] = [0.1, 0.4, 0.7, 0.2, 0.3, 0.9];
const WITHOUT_FIRST: [bool; 6] = [false, true, true, true, true, true];

#[test]
fn three_knobs_and_three_channels_have_a_small_regret() {
    let knobs = knob_regret(
        20,
        || circuit!(bandit(product(simplex(8), simplex(4), simplex(6)))),
        |bandit, rng, transmit| {
            let pick = bandit.pick(rng.random());
            bandit.report(pick, transmit(pick.actions())).unwrap();
        },
    );
    let channels = channel_regret(
        10,
        || circuit!(bandit(subsets(16, 3))),
        |bandit, rng, transmit| {
            let pick = bandit.pick(rng.random());
            bandit.report(pick, pick.actions().map(transmit)).unwrap();
        },
    );
    assert!(knobs <= 350.0 && channels <= 300.0, "{knobs}, {channels}");
}

#[test]
fn hedge_on_paths_has_at_most_twice_the_regret_of_hedge_over_all_of_them() {
    for (name, [by_edges, by_paths]) in grids::regrets(10) {
        assert!(by_edges <= 2.0 * by_paths.abs(), "{name}: {by_edges} against {by_paths}");
    }
}

/// The best rates are worked out by hand: of all actions, and without the first.
#[test]
fn each_kind_comes_to_its_best_feasible_mix_under_masks_and_late_reports() {
    macro_rules! check {
        ($($Name:ident $best:literal $masked:literal $most:literal $feasible:expr;)*) => {$(
            let (mut bandit, is_feasible): (_, fn(SVector<f64, 6>) -> bool) = ($Name::new(), $feasible);
            for (allowed, best, delay) in [([true; 6], $best, 0), (WITHOUT_FIRST, $masked, 20), ([true; 6], $best, 100)] {
                let (total, shares) = play(&mut bandit, [20_000, delay], allowed, |_| RATES);
                let rate = total / 20_000.0;
                assert!(rate - best <= $most && is_feasible(shares), "{} after {delay}: {rate}, {shares:.3?}", stringify!($Name));
            }
        )*};
    }
    check! {
        Knobs 0.3 0.6 0.03 |_| true;
        CappedKnobs 0.4 0.6 0.03 |x| x[0] + x[3] <= 1.01;
        RelaxedKnobs 0.4 0.6 0.08 |x| x[0] + x[3] <= 1.03;
        ExploredKnobs 0.4 0.6 0.12 |x| x[0] + x[3] <= 1.01;
        SampledKnobs 0.4 0.6 0.02 |x| x[0] + x[3] <= 1.03;
        FreeSampledKnobs 0.3 0.6 0.02 |_| true;
        CappedSampledKnobs 0.4 0.6 0.03 |x| x[0] + x[3] <= 1.01;
        BoxedKnobs 0.35 0.65 0.03 |x| x[3] <= 0.51;
        Pair 0.3 0.5 0.02 |_| true;
        CappedPair 0.4 0.5 0.02 |x| x[0] + x[3] <= 1.01;
        RelaxedPair 0.4 0.5 0.08 |x| x[0] + x[3] <= 1.03;
        SampledPair 0.4 0.5 0.02 |x| x[0] + x[3] <= 1.01;
        BoxedPair 0.35 0.6 0.02 |x| x[3] <= 0.51;
        Route 0.3 0.7 0.02 |_| true;
        CappedRoute 0.6 0.7 0.02 |x| x[3] <= 0.26;
        ClosedRoute 0.7 0.7 0.02 |x| x[0] == 0.0;
        RelaxedRoute 0.6 0.7 0.08 |x| x[3] <= 0.27;
        SampledRoute 0.3 0.7 0.02 |_| true;
    }
}

#[test]
fn a_memory_follows_a_change_in_each_kind() {
    fn check(mut bandit: impl Subject<6>, best: f64, excess: f64) {
        play(&mut bandit, [30_000, 0], [true; 6], |_| RATES);
        let (total, _) = play(&mut bandit, [5000, 0], [true; 6], |_| RATES.map(|rate| 1.0 - rate));
        assert!(total / 5000.0 <= best + excess, "{total}");
    }
    check(NimbleKnobs::new(), 0.4, 0.12);
    // Its least-squares fit takes most of a memory to follow an abrupt change.
    check(NimbleSampledKnobs::new(), 0.4, 0.16);
    check(NimblePair::new(), 0.4, 0.12);
    check(NimbleRoute::new(), 0.1, 0.12);
}

/// The regret against these `corners`, on lists of losses that punish a learner for trusting what it has seen.
fn worst_regret<B: Subject<N>, const N: usize, const C: usize>(
    make: fn() -> B,
    corners: SMatrix<f64, C, N>,
    rounds: usize,
) -> f64 {
    let last = corners.row(C - 1);
    let lists: [&dyn Fn(usize, usize) -> f64; 4] = [
        // A choice that was the worst by a little becomes the best by far.
        &|round, at| if round < rounds / 3 { 0.5 + 0.01 * last[at] } else { 0.5 - 0.5 * last[at] },
        // The same, after it was the worst by far.
        &|round, at| if round < rounds / 4 { 0.5 + 0.5 * last[at] } else { 0.5 - 0.5 * last[at] },
        // The leader changes at each doubling.
        &|round, at| f64::from((at + (round + 1).ilog2() as usize).is_multiple_of(2)),
        // It is good only now and then.
        &|round, at| if last[at] == 0.0 { 0.9 } else { f64::from(!round.is_multiple_of(7)) },
    ];
    let regret = |list: &dyn Fn(usize, usize) -> f64| {
        let (mut bandit, mut rng, mut totals, mut own) =
            (make(), Rng::seed_from_u64(1), SVector::<f64, N>::zeros(), 0.0);
        for losses in (0..rounds).map(|round| SVector::<f64, N>::from_fn(|at, _| list(round, at))) {
            (own, totals) = (own + bandit.shares(&[true; N]).dot(&losses), totals + losses);
            bandit.draw(rng.random(), &[true; N], losses.into()).1(&mut bandit);
        }
        own - (corners * totals).min()
    };
    lists.map(regret).into_iter().fold(f64::MIN, f64::max)
}

#[test]
fn the_regret_stays_below_three_roots_on_losses_that_mislead() {
    const ROUNDS: usize = 40_000;
    let pairs = Vec::from_iter((0..6).flat_map(|a| (0..a).map(move |b| [a, b])));
    let settings = SMatrix::<f64, 9, 6>::from_fn(|setting, at| f64::from(at == setting / 3 || at == 3 + setting % 3));
    let routes = SMatrix::<f64, 4, 6>::from_rows(
        &[[0, 1, 0, 0, 1, 0], [1, 0, 0, 1, 0, 0], [0, 0, 0, 0, 0, 1], [1, 0, 1, 0, 1, 0]]
            .map(|row| row.map(f64::from).into()),
    );
    let regrets = [
        // The loss of the whole is the mean of the two knobs'.
        (worst_regret(Knobs::new, settings, ROUNDS) / 2.0, 2 * 6),
        (
            worst_regret(
                Pair::new,
                SMatrix::<f64, 15, 6>::from_fn(|pair, at| f64::from(pairs[pair].contains(&at))),
                ROUNDS,
            ),
            2 * 6,
        ),
        (worst_regret(Route::new, routes, ROUNDS), 3 * 6),
        (worst_regret(Grid::new, all_paths(), ROUNDS), 6 * 24),
    ];
    assert!(regrets.iter().all(|&(regret, size)| regret <= 3.0 * ((size * ROUNDS) as f64).sqrt()), "{regrets:?}");
}

#[test]
fn a_short_cut_that_was_closed_for_long_comes_back_neither_favoured_nor_forgotten() {
    for shortcut in [0.9, 0.1] {
        let (mut route, rates) = (Route::new(), [0.25, 0.9, 0.9, 0.25, 0.9, shortcut]);
        play(&mut route, [2000, 0], [true; 6], |_| rates);
        play(&mut route, [50_000, 0], [true, true, true, true, true, false], |_| rates);
        let (total, _) = play(&mut route, [2000, 0], [true; 6], |_| rates);
        // It may have fallen behind by the regret so far. Sticking to the worse route would cost 800.
        assert!(total - 2000.0 * f64::min(shortcut, 0.5) <= 2.0 * 54_000f64.sqrt(), "{shortcut}: {total}");
    }
}

#[test]
fn what_follows_a_long_mask_costs_no_more_than_its_root() {
    fn regret(mut bandit: impl Subject<6>, barred: usize, best: f64) -> f64 {
        play(&mut bandit, [5000, 0], [true; 6], |_| RATES);
        play(&mut bandit, [100_000, 0], std::array::from_fn(|at| at != barred), |_| RATES);
        play(&mut bandit, [30_000, 0], [true; 6], |_| RATES).0 - 30_000.0 * best
    }
    for barred in [0, 5] {
        let knobs = [
            regret(Knobs::new(), barred, 0.3),
            regret(CappedKnobs::new(), barred, 0.4),
            regret(SampledKnobs::new(), barred, 0.4),
        ];
        let others = [
            regret(Pair::new(), barred, 0.3),
            regret(CappedPair::new(), barred, 0.4),
            regret(Route::new(), barred, 0.3),
        ];
        assert!(
            knobs.iter().chain(&others).all(|&regret| regret <= 135_000f64.sqrt()),
            "without {barred}: {knobs:?}, {others:?}"
        );
    }
}

#[test]
fn maillard_tries_a_new_action_that_needs_one_known_to_be_worse() {
    let mut knobs = CappedSampledKnobs::new();
    for allowed in [[false, true, true, false, true, true], WITHOUT_FIRST] {
        play(&mut knobs, [10_000, 0], allowed, |_| RATES);
    }
    let (total, _) = play(&mut knobs, [20_000, 0], [true; 6], |_| RATES);
    assert!(total / 20_000.0 <= 0.45, "{total}");
}

/// A mask may hide a position while the others' terms settle, or always put two positions together.
#[test]
fn maillard_finds_the_best_setting_after_any_spells_of_masks() {
    for seed in 0..60 {
        let (mut knobs, mut rng) = (FreeSampledKnobs::new(), Rng::seed_from_u64(seed));
        let rates: [f64; 6] = std::array::from_fn(|_| f64::from(rng.random_range(0..5)) / 4.0);
        for _ in 0..3 {
            let mut allowed: [bool; 6] = std::array::from_fn(|_| rng.random_bool(0.2));
            (allowed[rng.random_range(0..3)], allowed[rng.random_range(3..6)]) = (true, true);
            play(&mut knobs, [[20, 500, 3000][rng.random_range(0..3)], 0], allowed, |_| rates);
        }
        let best: f64 = rates.chunks(3).map(|knob| knob.iter().copied().fold(1.0, f64::min)).sum();
        // Staying with a wrong position would cost 2,000.
        let regret = play(&mut knobs, [8000, 0], [true; 6], |_| rates).0 - 8000.0 * best;
        assert!(regret <= 400.0, "seed {seed}: {regret}");
    }
}

#[test]
fn maillard_does_not_overplay_an_action_that_a_constraint_holds_up() {
    circuit!(struct Floored<f32>(least: f32) = bandit(intersect(maillard on simplex(6), each(x) >= least)););
    for least in [0.01, 0.001] {
        let (mut bandit, mut rng, mut regret) = (Floored::new(least), Rng::seed_from_u64(1), 0.0);
        for _ in 0..40_000 {
            regret += bandit.distribution().cast::<f64>().dot(&SVector::from(RATES)) - (0.1 + 2.0 * f64::from(least));
            let pick = bandit.pick(rng.random());
            bandit.report(pick, rng.random_bool(RATES[pick.action()]).into()).unwrap();
        }
        assert!(regret <= 400.0, "{regret} with shares of {least}");
    }
    // The best way through `b` loses 0.7, and the best of all 0.3.
    let regret = play(&mut FlooredRoute::new(), [40_000, 0], [true; 6], |_| RATES).0 - 40_000.0 * 0.302;
    assert!(regret <= 300.0, "{regret}");
}

#[test]
fn maillard_goes_on_trying_an_action_that_is_held_up_and_may_be_the_best() {
    for seed in 0..40 {
        let (mut knobs, mut rng, rates) =
            (FlooredKnobs::new(), Rng::seed_from_u64(seed), [0.05, 0.2, 0.35, 0.1, 0.15, 0.45]);
        for _ in 0..20_000 {
            let pick = knobs.pick(rng.random());
            let [first, second] = pick.actions();
            knobs.report(pick, rng.random_bool(rates[first] + rates[3 + second]).into()).unwrap();
        }
        let shares = knobs.distribution();
        assert!(shares[0] > 0.5 && shares[3] > 0.5, "seed {seed}: {shares}");
    }
}

#[test]
fn maillard_keeps_a_cap_on_a_position_that_loses_nothing() {
    let (_, shares) = play(&mut RationedKnobs::new(), [20_000, 0], [true; 6], |_| [0.0, 0.4, 0.7, 0.0, 0.0, 0.0]);
    assert!((shares[0] - 0.2).abs() <= 0.02, "{shares}");
}

#[test]
fn maillard_saves_what_a_long_mask_has_left_of_its_sums_and_goes_on_alike() {
    let (mut knobs, mut rng) = (NimbleSampledKnobs::new(), Rng::seed_from_u64(1));
    for round in 0..50_000 {
        let allowed = if round < 1000 { [true; 6] } else { [false, false, true, false, true, true] };
        knobs.draw(rng.random(), &allowed, rng.random()).1(&mut knobs);
    }
    let (mut restored, mut bytes) = (NimbleSampledKnobs::new(), [0; NimbleSampledKnobs::SAVED_BYTES]);
    knobs.save(&mut bytes).unwrap();
    restored.restore(&bytes).unwrap();
    let [own, other] = [knobs, restored].map(|mut knobs| play(&mut knobs, [500, 0], [true; 6], |_| RATES));
    assert_eq!(own, other);
}

#[test]
fn the_shortest_path_is_found_where_every_edge_loses_the_same() {
    fn check(mut bandit: impl Subject<6>) {
        let regret = play(&mut bandit, [20_000, 0], [true; 6], |_| [1.0; 6]).0 - 20_000.0;
        assert!(regret <= 3.0 * (18.0 * 20_000f64).sqrt(), "{regret}");
    }
    check(Route::new());
    check(NimbleRoute::new());
    check(CappedRoute::new());
    check(RelaxedRoute::new());
    check(SampledRoute::new());
}

#[test]
fn maillard_does_not_mind_the_units_of_its_losses() {
    macro_rules! check {
        ($($T:ident)*) => {$(
            for unit in [1.0, 1e-3, 1e-6] {
                let (mut pair, mut rng, mut regret) = (circuit!(<$T> bandit(maillard on subsets(6, 2))), Rng::seed_from_u64(3), 0.0);
                for _ in 0..50_000 {
                    let pick = pair.pick(rng.random());
                    pair.report(pick, pick.actions().map(|item| if rng.random_bool(RATES[item]) { unit } else { 0.0 })).unwrap();
                    regret += pick.actions().map(|item| RATES[item]).iter().sum::<f64>() - 0.3;
                }
                assert!(regret <= 200.0, "{regret} in units of {unit}");
            }
        )*};
    }
    check!(f32 f64);
}
