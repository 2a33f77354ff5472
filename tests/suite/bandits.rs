//! A bandit's draws, its constraints and its refusals. Its regret is among the long runs.

use crate::support::model::Set;
use crate::support::{Rng, assert_all_close, assert_close, rng};
use circuit_core::{Bandit, Error, prelude::*};
use rand::RngExt;

circuit! {
    struct Steady = bandit(simplex(6));
    struct Nimble = bandit(tsallis(memory = 400) on simplex(6));
    struct Radio<f32>(cap: f32) = bandit(intersect(simplex(8), sum(x[0..3]) <= cap), losses = 0..=250);
}

/// Plays rounds in which an action loses `size` times about a tenth of its number.
fn train<const N: usize>(bandit: &mut impl Bandit<N, Scalar = f64>, rng: &mut Rng, size: f64, rounds: usize) {
    for _ in 0..rounds {
        let pick = bandit.pick(rng.random());
        bandit.report(pick, size * (pick.action() as f64 / 10.0 + rng.random_range(0.0..0.25))).unwrap();
    }
}

#[test]
fn the_draws_pass_a_chi_square_test() {
    let (mut radio, mut rng) = (Radio::new(0.1), rng(1));
    for _ in 0..300 {
        let pick = radio.pick(rng.random());
        radio.report(pick, 20.0 * pick.action() as f32).unwrap();
    }
    // The 99.9th percentiles, for seven and for four degrees of freedom.
    for (allowed, most) in [([true; 8], 24.3), ([true, false, true, false, true, true, false, true], 18.5)] {
        let (expected, mut counts) = (radio.distribution_among(&allowed).unwrap(), [0.0f32; 8]);
        for _ in 0..5000 {
            let pick = radio.pick_among(rng.random(), &allowed).unwrap();
            assert!(allowed[pick.action()] && pick.probability() == expected[pick.action()]);
            counts[pick.action()] += 1.0;
        }
        let terms = counts
            .iter()
            .zip(&(expected * 5000.0))
            .filter(|pair| *pair.1 > 0.0)
            .map(|(n, e)| (n - e).powi(2) / e)
            .sum::<f32>();
        assert!(terms < most, "{terms} for {counts:?}");
        assert!([0, u32::MAX].iter().all(|&random| allowed[radio.pick_among(random, &allowed).unwrap().action()]));
    }
}

/// The rule of `architecture.md`, with a bisection for the decision.
#[test]
fn tsallis_is_the_rule_that_the_manual_gives() {
    let (mut bandit, mut rng, mut sums, mut variation, mut usual) = (Steady::new(), rng(2), [0.0f64; 6], 0.0f64, 0.0);
    for t in (1..1500).map(f64::from) {
        let (step, safe, patience) =
            (if variation > 0.0 { 1.5 / variation.sqrt() } else { 0.0 }, 4.0 / t.sqrt(), 2.0 * (6.0 * t).sqrt());
        let play = |z: f64| sums.map(|sum| (step * sum / 2.0 - z).powi(-2));
        let (mut low, mut high) = (-1e6, step * sums.into_iter().fold(f64::MAX, f64::min) / 2.0);
        for _ in 0..80 {
            let middle = (low + high) / 2.0;
            if play(middle).iter().sum::<f64>() > 1.0 { high = middle } else { low = middle }
        }
        let weights = SVector::from(play(low).map(|x| x.max((patience.sqrt() + safe / step / x.sqrt()).powi(-2))));
        assert_all_close(bandit.distribution().as_slice(), (weights / weights.sum()).as_slice(), 1e-7);

        let (pick, play) = (bandit.pick(rng.random()), bandit.distribution());
        let loss = f64::from(rng.random_bool(0.2 + pick.action() as f64 / 10.0));
        let origins = play.map(|p| {
            if p <= f64::min((safe * usual).powi(2), 0.25 / patience) {
                0.0
            } else if t == 1.0 {
                loss
            } else {
                usual
            }
        });
        let (above, p) = (loss - origins[pick.action()], pick.probability());
        sums.iter_mut().zip(&origins).for_each(|(sum, origin)| *sum += origin);
        sums[pick.action()] += above / p;
        variation = (variation + above * above / (6.0 * p).sqrt()).max(2.25 * above.min(0.0).powi(2) / p);
        usual += (loss - usual) / t.min(256.0);
        bandit.report(pick, loss).unwrap();
    }
}

#[test]
fn every_distribution_is_feasible_and_none_is_missed() {
    macro_rules! check {
        ($T:ident, $tolerance:literal, $($learner:tt)*) => {{
            circuit!(struct Capped<$T>(caps: [$T; 5], unit: $T, least: $T) =
                bandit(intersect($($learner)* on simplex(5), each(x) <= caps, unit * (x[3] + x[4]) >= unit * least)););
            let (mut rng, mut none) = (rng(3), 0);
            let (mut caps, mut least, mut bandit) = ([1.0; 5], 0.0, Capped::new([1.0; 5], 1.0, 0.0));
            for round in 0..600 {
                if round % 20 == 0 {
                    let new = ([(); 5].map(|()| [0.0, 0.15, 0.45, 0.65, $T::INFINITY][rng.random_range(0..5)]), rng.random_range(0.0..0.7));
                    if bandit.retune(new.0, (10.0 as $T).powi(rng.random_range(-6..=6)), new.1).is_ok() {
                        (caps, least) = new;
                    }
                }
                let allowed = [(); 5].map(|()| round % 2 == 0 || rng.random_bool(0.7));
                let room: [$T; 5] = std::array::from_fn(|i| if allowed[i] { caps[i] } else { 0.0 });
                let exists = room.iter().sum::<$T>() >= 1.0 && room[3] + room[4] >= least;
                assert_eq!(bandit.distribution_among(&allowed).is_some(), exists, "{room:?}, {least}");
                let Some(p) = bandit.distribution_among(&allowed) else {
                    none += 1;
                    continue;
                };
                assert!((p.sum() - 1.0).abs() <= $tolerance && p[3] + p[4] >= least - $tolerance, "{p}");
                assert!((0..5).all(|i| p[i] <= room[i] * (1.0 + $tolerance) && (p[i] > 0.0) == (room[i] > 0.0)), "{p} in {room:?}");
                let pick = bandit.pick_among(rng.random(), &allowed).unwrap();
                bandit.report(pick, pick.action() as $T / 5.0).unwrap();
            }
            assert!(none > 20 && bandit.stalls() == 0, "{none}, {}", bandit.stalls());
        }};
    }
    check!(f64, 1e-12, tsallis);
    check!(f32, 1e-6, tsallis(memory = 100));
    check!(f32, 1e-6, rm+);
}

#[test]
fn a_set_serves_as_a_constraint() {
    let (mut bandit, mut rng) = (circuit!(bandit(intersect(simplex(4), ball(4, 0.6)))), rng(4));
    for _ in 0..100 {
        train(&mut bandit, &mut rng, 1.0, 10);
        assert!(bandit.distribution().norm() <= 0.6 + 1e-9);
    }
    let losses = [0.0, 0.1, 0.2, 0.3];
    let lowest = Set::Both(Box::new(Set::Simplex(4)), Box::new(Set::Ball(4, 0.6))).lowest(&losses);
    assert_close(bandit.distribution().dot(&SVector::from(losses)), lowest, 0.02);
    assert!(bandit.pick_among(0, &[true, true, false, false]).is_none());
}

#[test]
fn the_range_of_the_losses_does_not_matter() {
    circuit!(struct Ranged(size: f64) = bandit(
        lagrangian(hedge(0.05 / size) on simplex(4), x[0] <= 0.3, penalty = fixed(0.5 * size)), losses = 0..=size,
    ););
    let [unit, small, large] = [1.0, 1e-6, 1e6].map(|size| {
        let mut bandit = Ranged::new(size);
        train(&mut bandit, &mut rng(5), size, 300);
        bandit.distribution()
    });
    assert!((unit - small).amax() < 1e-9 && (unit - large).amax() < 1e-9 && unit[3] < 0.2);
    assert!(Ranged::try_new(0.0).is_err() && Ranged::new(1.0).retune(-1.0).is_err());
}

#[test]
fn a_bad_loss_changes_nothing() {
    static NIMBLE: Nimble = Nimble::new();
    let (mut bandit, mut rng) = (NIMBLE.clone(), rng(6));
    train(&mut bandit, &mut rng, 1.0, 100);
    let (mut twin, pick) = (bandit.clone(), bandit.pick(1 << 31));
    for loss in [-1e-9, 1.0f64.next_up()] {
        assert_eq!(bandit.report(pick, loss), Err(Error::LossOutOfRange));
    }
    assert_eq!(bandit.report(pick, f64::NAN), Err(Error::NonFiniteLoss { index: pick.action() }));
    assert!(bandit.pick_among(0, &[false; 6]).is_none());
    train(&mut bandit, &mut rng.clone(), 1.0, 20);
    train(&mut twin, &mut rng, 1.0, 20);
    assert_eq!(bandit.distribution(), twin.distribution());
}
