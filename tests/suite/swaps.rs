//! `swap`, against its definition.

use crate::support::{adversarial, assert_all_close, assert_close, random, rng};
use circuit_core::{Checkpoint, Draw, Measured, StartAt, prelude::*};

/// The swap regret of some rounds in which the loss follows the decision.
fn swap_regret<const N: usize>(learner: &mut impl RegretMinimizer<N, Scalar = f64>, rounds: usize, unit: f64) -> f64 {
    let (mut rng, mut sums) = (rng(4), SMatrix::<f64, N, N>::zeros());
    for _ in 0..rounds {
        // Each action beats the one before it, which keeps a learner with only external regret going round.
        let x = *learner.decide();
        let loss = SVector::<f64, N>::from_fn(|action, _| -x[(action + N - 1) % N]) + 0.1 * random::<N, 1>(&mut rng);
        assert_close(x.sum(), 1.0, 1e-12);
        sums += x * loss.transpose();
        learner.observe(&(unit * loss)).unwrap();
    }
    (0..N).map(|played| sums[(played, played)] - sums.row(played).min()).sum()
}

#[test]
fn the_swap_regret_is_within_the_sum_of_the_learners_bounds() {
    const ROUNDS: usize = 5000;
    let bound = (5.0 * ROUNDS as f64).sqrt();
    for unit in [1e-6, 1.0, 1e6] {
        assert!(swap_regret(&mut circuit!(swap(simplex(5))), ROUNDS, unit) <= bound);
    }
    assert!(swap_regret(&mut circuit!(hedge on swap(simplex(5))), ROUNDS, 1.0) <= bound);
    assert!(swap_regret(&mut Box::new(circuit!(swap(rm on simplex(5)))), ROUNDS, 1.0) <= bound);
    assert!(swap_regret(&mut circuit!(hedge on simplex(5)), ROUNDS, 1.0) > bound);
}

#[test]
fn the_decision_is_stationary_also_where_the_chain_is_periodic_or_falls_apart() {
    let (mut swap, mut rows, mut rng) =
        (circuit!(rm on swap(simplex(4))), [0; 4].map(|_| circuit!(rm on simplex(4))), rng(1));
    for round in 0..2000 {
        let x = *swap.decide();
        let next: SVector<f64, 4> = rows.iter_mut().zip(x.as_slice()).map(|(row, &share)| share * *row.decide()).sum();
        assert_all_close(next.as_slice(), x.as_slice(), 1e-12);
        let loss = if round % 400 < 200 {
            x.map(|share| (4.0 * share).round())
        } else {
            random::<4, 1>(&mut rng).map(f64::round)
        };
        rows.iter_mut().zip(x.as_slice()).for_each(|(row, &share)| row.observe(&(loss * share)).unwrap());
        swap.observe(&loss).unwrap();
    }
}

#[test]
fn it_stands_inside_anything() {
    circuit! {
        struct Named<f64>(memory: f64) = rm+(memory = memory) on swap(simplex(3));
        struct Nested = hull(
            product(intersect(swap(simplex(2)), x[0] <= 0.4), infoset(a => swap(simplex(1)))),
            affine(product(swap(simplex(2)); 2), [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]),
        );
    }
    let (mut nested, mut rng) = (Measured::new(Nested::new()), rng(2));
    for round in 0..3000 {
        let loss = adversarial(&mut rng, round, nested.decide());
        nested.observe(&loss).unwrap();
    }
    assert!(nested.average_regret() < 0.05);

    let (mut first, mut later, mut bytes) = (Named::new(50.0), Named::new(50.0), [0; Named::SAVED_BYTES]);
    first.start_at(&SVector::from([0.2, 0.3, 0.5]), 100).unwrap();
    assert_all_close(first.decide().as_slice(), &[0.2, 0.3, 0.5], 1e-12);
    swap_regret(&mut first, 40, 1.0);
    first.save(&mut bytes).and_then(|_| later.restore(&bytes)).and(first.retune(20.0)).and(later.retune(20.0)).unwrap();
    assert_eq!((swap_regret(&mut first, 40, 1.0), first.draw(5).max()), (swap_regret(&mut later, 40, 1.0), 1.0));

    let mut bandit = circuit!(<f32> bandit(swap(simplex(3))));
    for round in 0..3000u32 {
        let pick = bandit.pick(round.wrapping_mul(2_654_435_761));
        bandit.report(pick, pick.action() as f32 / 2.0).unwrap();
    }
    assert!(bandit.distribution()[0] > 0.8);
}
