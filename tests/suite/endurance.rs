//! The numerical traps: long runs, extreme scales, and decay.

use crate::support::{adversarial, assert_all_close, rng};
use circuit_core::{Averaged, Error, Measured, Real, prelude::*};

/// Calls `$check!` with each learner that tunes its own step.
macro_rules! every_learner {
    ($check:ident) => {
        $check!(rm);
        $check!(rm+);
        $check!(dcfr);
        $check!(prm+);
        $check!(sapcfr+);
        $check!(pdcfr+);
        $check!(hedge);
        $check!(optimistic hedge);
        $check!(ogd);
        $check!(optimistic ogd);
    };
}

#[test]
fn kuhn_in_f32_stays_solved_for_sixty_million_iterations() {
    let mut game = circuit!(<f32> game("games/kuhn.efg"));
    game.run(60_000_000);
    assert!(game.gap() < 1e-4 && (game.value() + 1.0 / 18.0).abs() < 1e-4, "{}", game.gap());
}

/// The rounds after which a learner prefers the action that lost for `rounds` and now wins by a little.
fn recovery(mut learner: impl RegretMinimizer<2, Scalar = f32>, rounds: u32) -> usize {
    let losses = [[0.1, 0.9], [0.3, 1.0], [0.6, 0.5]].map(SVector::from);
    for loss in losses.iter().cycle().take(rounds as usize) {
        learner.observe(loss).unwrap();
    }
    let still_wrong = |_: &u32| {
        learner.observe(&SVector::from([0.6, 0.5])).unwrap();
        let x = learner.decide();
        assert!(x.min() >= 0.0 && (x.sum() - 1.0).abs() < 1e-5, "{x} is no decision");
        x[1] < 0.9
    };
    (0..rounds).take_while(still_wrong).count()
}

#[test]
fn the_plus_learners_follow_a_change_after_a_hundred_million_rounds() {
    // The leader's regret is about the root of the rounds, and the other gains 0.1 a round.
    assert!(recovery(circuit!(<f32> rm+ on simplex(2)), 100_000_000) < 100_000);
    assert!(recovery(circuit!(<f32> prm+ on simplex(2)), 100_000_000) < 100_000);
}

#[test]
fn no_learner_is_stuck_after_a_plain_f32_sum_would_have_stalled() {
    macro_rules! check {
        ($($learner:tt)*) => {
            assert!(recovery(circuit!(<f32> $($learner)* on simplex(2)), 20_000_000) < 10_000_000, stringify!($($learner)*));
        };
    }
    every_learner!(check);
    check!(dcfr(1.5, 2));
    check!(hedge(0.1));
}

#[test]
fn averages_and_regret_in_f32_keep_moving() {
    let (mut measured, mut weighted) =
        (Measured::new(circuit!(<f32> simplex(2))), Averaged::weighted::<32>(circuit!(<f32> simplex(2))));
    for loss in [[0.1, 0.7], [0.7, 0.1]].map(SVector::from) {
        for _ in 0..20_000_000 {
            measured.observe(&loss).unwrap();
            weighted.observe(&loss).unwrap();
        }
    }
    assert!((measured.average()[0] - 0.5).abs() < 1e-4 && (measured.average_regret() + 0.3).abs() < 1e-4);
    assert!((weighted.average()[1] - 1.0).abs() < 1e-4);
}

#[test]
fn the_scale_of_the_losses_does_not_matter() {
    macro_rules! compare {
        ($T:ident, $scale:expr, $tolerance:literal, $($set:tt)*) => {{
            let (mut rng, mut unit) = (rng(1), circuit!(<$T> $($set)*));
            let (mut small, mut large) = (unit.clone(), unit.clone());
            for round in 0..50 {
                let x = unit.decide().map(f64::from);
                let loss = adversarial(&mut rng, round, &x);
                for (learner, scale) in [(&mut unit, 1.0), (&mut small, 1.0 / $scale), (&mut large, $scale)] {
                    assert_all_close(learner.decide().map(f64::from).as_slice(), x.as_slice(), $tolerance);
                    learner.observe(&loss.map(|l| (l * scale) as $T)).unwrap();
                }
            }
        }};
    }
    macro_rules! check {
        ($($learner:tt)*) => {
            compare!(f64, 1e20, 1e-9, $($learner)* on hull(intersect(simplex(3), x[0] <= 0.3), ball(3, 0.5), box([0; 3], [0.4; 3])));
            compare!(f32, 1e10, 1e-3, $($learner)* on product(simplex(3), ball(2, 0.5), interval(0, 1)));
        };
    }
    every_learner!(check);
}

#[test]
fn the_largest_and_the_smallest_losses_leave_decisions_normal() {
    macro_rules! check {
        ($($learner:tt)*) => {
            let mut learner = circuit!(<f32> $($learner)* on product(simplex(3), ball(1, 1)));
            for size in [1e-42, f32::LIMIT, 1.0, 0.0] {
                for round in 0..3000 {
                    learner.observe(&(SVector::from([1.0, -1.0, (round % 3 - 1) as f32, 1.0]) * size)).unwrap();
                    let x = learner.decide();
                    assert!((x[0] + x[1] + x[2] - 1.0).abs() < 1e-5 && x[3].abs() <= 1.0, "{}: {x}", stringify!($($learner)*));
                    assert!(!x.iter().any(|x| x.is_subnormal()));
                }
            }
        };
    }
    every_learner!(check);
    check!(hedge(1e12));
    check!(ogd(1e12));
    check!(dcfr(0, 0));
    check!(dcfr(-50, 50));
}

#[test]
fn a_bad_loss_is_refused_and_changes_nothing() {
    let mut circuit = circuit!(hull(dcfr on simplex(3), intersect(hedge on simplex(3), x[0] <= 0.2), lagrangian(ball(3, 1), x[1] >= 0)));
    let (mut twin, mut rng) = (circuit.clone(), rng(1));
    for round in 0..20 {
        for (bad, error) in [
            (f64::NAN, Error::NonFiniteLoss { index: 2 }),
            (f64::NEG_INFINITY, Error::NonFiniteLoss { index: 2 }),
            (f64::LIMIT.next_up(), Error::LossTooLarge { index: 2 }),
        ] {
            assert_eq!(circuit.observe(&SVector::from([0.5, -f64::LIMIT, bad])), Err(error));
        }
        let loss = adversarial(&mut rng, round, twin.decide());
        assert_eq!((circuit.observe(&loss), circuit.decide()), (twin.observe(&loss), twin.decide()));
    }
}

#[test]
fn a_circuit_that_amplifies_losses_has_a_lower_limit() {
    let mut circuit = circuit!(<f32> affine(hull(ball(1, 1e6), point([0])), [[1e6]]));
    let limit = circuit.loss_limit();
    assert_eq!(circuit.observe(&SVector::from([limit * 2.0])), Err(Error::LossTooLarge { index: 0 }));
    (0..100).for_each(|_| circuit.observe(&SVector::from([limit])).unwrap());
    assert!(limit < f32::LIMIT && (circuit.decide()[0] / 1e12 + 1.0).abs() < 1e-3);
    assert!(circuit!(try <f32> affine(affine(point([1e12]), [[1e12]]), [[1e12]])).is_err());
}

#[test]
fn an_unreached_information_set_reads_as_uniform() {
    circuit!(struct Turn = infoset(check => simplex(4), bet););
    let plan = SVector::from([0.0, 1.0, 0.0, 0.0, 0.0, 0.0]);
    let unreached = Turn::strategy(&plan).infoset(2).unwrap();
    assert_eq!((unreached.reach(), unreached.probability(3)), (0.0, Some(0.25)));
}
