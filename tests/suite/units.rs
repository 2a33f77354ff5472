//! Circuits in dollars, chips and budgets: the units of losses, rows and coordinates do not matter.

use crate::support::{adversarial, assert_all_close, assert_close, rng, wavy};
use circuit_core::{Averaged, BestResponse, Measured, Stop, prelude::*};

/// The average decision under a loss that never changes.
fn average_under<const N: usize>(
    circuit: impl RegretMinimizer<N, Scalar = f64>,
    loss: [f64; N],
    rounds: usize,
) -> SVector<f64, N> {
    let mut circuit = Averaged::new(circuit);
    (0..rounds).for_each(|_| circuit.observe(&loss.into()).unwrap());
    circuit.average()
}

#[test]
fn a_relaxed_game_in_chips_is_solved_as_fast_as_in_thousands() {
    let mut game = circuit!(game(lagrangian(simplex(2), x[0] <= 0.2), simplex(2), [[3000, -1000], [-2000, 1000]]));
    let outcome = game.run_until(1e-6, 1_000_000);
    assert_eq!(outcome.stop, Stop::Target);
    assert_close(game.value(), -1000.0, 1e-6);
    // The same precision in thousands is a target of 1e-9.
    let mut small = circuit!(game(lagrangian(simplex(2), x[0] <= 0.2), simplex(2), [[3, -1], [-2, 1]]));
    assert!(outcome.iterations <= small.run_until(1e-9, 1_000_000).iterations + 10);
    let mut coarse = circuit!(game(lagrangian(simplex(2), x[0] <= 0.2), simplex(2), [[3000, -1000], [-2000, 1000]]));
    assert!(coarse.run_until(1e-3, 1_000_000).iterations <= 160);
}

#[test]
fn a_multiplier_keeps_up_with_large_losses() {
    let average = average_under(circuit!(lagrangian(simplex(2), x[0] <= 0.3)), [0.0, 5000.0], 100_000);
    assert_all_close(average.as_slice(), &[0.3, 0.7], 2e-3);
}

#[test]
fn a_multiplier_does_not_drown_small_losses() {
    let shortfall = |size: f64| {
        let mut circuit = Measured::new(circuit!(lagrangian(simplex(3), x[0] <= 0.3)));
        (1..=10_000).for_each(|t| circuit.observe(&(wavy(t) * size)).unwrap());
        circuit.average_regret() / size
    };
    assert!(shortfall(1.0).abs() < 0.01);
    assert_close(shortfall(1e-4), shortfall(1.0), 1e-4);
}

#[test]
fn a_large_coordinate_loosens_no_other_constraint() {
    let mut circuit = circuit!(<f32> intersect(box([0, 0], [1, 1e6]), x[0] <= 0.3));
    for _ in 0..100 {
        assert!(circuit.decide()[0] <= 0.30001, "{}", circuit.decide());
        circuit.observe(&SVector::from([-1.0, -1.0])).unwrap();
    }
}

#[test]
fn a_large_coordinate_switches_off_no_correction() {
    let mut circuit = Measured::new(circuit!(intersect(product(simplex(3), point([1e9])), x[0] <= 0.3)));
    (1..=20_000).for_each(|t| circuit.observe(&wavy(t).push(0.0)).unwrap());
    assert_close(circuit.average_regret(), 0.0023, 1e-4);
}

#[test]
fn a_box_far_larger_than_the_budget_does_no_harm() {
    let mut circuit = circuit!(intersect(box([0.0; 3], [1e7; 3]), sum(x) == 50000, x[0] <= 10000));
    (0..100_000).for_each(|_| circuit.observe(&SVector::from([0.0, 1.0, 2.0])).unwrap());
    assert_all_close(circuit.decide().as_slice(), &[10_000.0, 40_000.0, 0.0], 200.0);
}

#[test]
fn a_budget_in_f32_keeps_the_manual_s_bound() {
    let mut circuit = circuit!(<f32> intersect(box([0.0; 3], [5e4; 3]), sum(x) == 50000, x[0] <= 10000));
    for _ in 0..100_000 {
        let x = circuit.decide().map(f64::from);
        assert!((x.sum() - 50_000.0).abs() <= 0.025 && x[0] <= 10_000.005, "{x}");
        circuit.observe(&SVector::from([0.0, 1.0, 2.0])).unwrap();
    }
    assert_all_close(circuit.decide().map(f64::from).as_slice(), &[10_000.0, 40_000.0, 0.0], 200.0);
    assert_eq!(circuit.stalls(), 0);
}

#[test]
fn a_narrow_interval_far_from_zero_keeps_moving_in_f32() {
    fn check(mut circuit: impl RegretMinimizer<1, Scalar = f32>) {
        (0..40_000).for_each(|_| circuit.observe(&SVector::from([-1.0])).unwrap());
        assert_eq!(circuit.decide()[0], 100_001.0);
        (0..1_000_000).for_each(|_| circuit.observe(&SVector::from([1.0])).unwrap());
        assert_eq!(circuit.decide()[0], 100_000.0);
    }
    check(circuit!(<f32> interval(100000, 100001)));
    check(circuit!(<f32> optimistic ogd on interval(100000, 100001)));
}

/// The size of the regret under noisy losses. A relaxation's is negative while it is infeasible.
fn shortfall<const N: usize>(circuit: impl BestResponse<N, Scalar = f64>) -> f64 {
    let (mut circuit, mut rng) = (Measured::new(circuit), rng(1));
    for round in 0..2000 {
        let loss = adversarial(&mut rng, round / 10, &SVector::zeros());
        circuit.observe(&loss).unwrap();
    }
    circuit.regret().abs()
}

#[test]
fn a_box_200_times_too_large_at_most_doubles_the_regret() {
    circuit! {
        struct Square(size: f64) = box([-size; 2], [size; 2]);
        // No row alone bounds a coordinate.
        struct Diamond(size: f64) =
            intersect(Box<Square> = Square::boxed(size), x[0] + x[1] <= 1, x[0] - x[1] <= 1, x[1] - x[0] <= 1, x[0] + x[1] >= -1);
        struct Budget(size: f64) = lagrangian(product(simplex(2), Square = Square::new(size)), each(x[2..]) >= 0, sum(x[1..]) <= 1);
        struct Disc(size: f64) = intersect(Square = Square::new(size), ball(2, 1));
        struct Cents(size: f64) = intersect(affine(Square = Square::new(size), [[100, 0], [0, 100]]), each(x) >= 0, sum(x) <= 100);
        struct Shifted(size: f64) = intersect(minkowski(ball(2, 2 * size), point([1, 1])), each(x) >= 1, sum(x) <= 3);
        struct Twice(size: f64) = intersect(intersect(Square = Square::new(size), each(x) >= 0), sum(x) <= 1);
        struct Chained(size: f64) = intersect(intersect(box([0; 2], [size; 2]), x[1] <= 1), x[0] <= x[1]);
    }
    macro_rules! check {
        ($($Set:ident)*) => {$(
            let [fitting, large] = [1.0, 200.0].map(|size| shortfall($Set::new(size)));
            assert!(large <= 2.0 * fitting, "{}: {large} for {fitting}", stringify!($Set));
        )*};
    }
    check!(Diamond Budget Disc Cents Shifted Twice Chained);
}

#[test]
fn the_units_of_losses_and_rows_leave_every_decision_as_it_was() {
    circuit! {
        struct Relaxed(a: f64, b: f64) = lagrangian(product(simplex(3), interval(0, 2)), a * x[0] <= a * 0.2, b * x[1] + b * x[3] == b);
        struct Projected(a: f64, b: f64) = intersect(product(simplex(3), interval(0, 2)), a * x[0] <= a * 0.2, b * x[1] + b * x[3] == b);
    }
    fn check<C: RegretMinimizer<4, Scalar = f64>>(make: fn(f64, f64) -> C) {
        for (a, b, size) in [(1e6, 1e-6, 1e-6), (1e-6, 3.0, 1e6)] {
            let (mut unit, mut scaled, mut rng) = (make(1.0, 1.0), make(a, b), rng(2));
            for round in 0..200 {
                assert_all_close(scaled.decide().as_slice(), unit.decide().as_slice(), 1e-7);
                // The first losses are zero, and so say nothing of their units.
                let loss = adversarial(&mut rng, round, &SVector::zeros()) * f64::from(round > 0);
                unit.observe(&loss).unwrap();
                scaled.observe(&(loss * size)).unwrap();
            }
        }
    }
    check(Relaxed::new);
    check(Projected::new);
}

#[test]
fn large_losses_elsewhere_do_not_drown_a_constraint() {
    let average = |elsewhere: f64| {
        let mut circuit = Averaged::new(circuit!(lagrangian(product(simplex(3), simplex(3)), x[0] <= 0.3)));
        for t in 1..=5000 {
            let loss = SVector::from_iterator((wavy(t) * 1e-6).iter().chain(&(wavy(2 * t) * elsewhere)).copied());
            circuit.observe(&loss).unwrap();
        }
        circuit.average()
    };
    assert_all_close(&average(1e6).as_slice()[..3], &[0.3, 0.7, 0.0], 0.03);
    assert_all_close(&average(1e6).as_slice()[..3], &average(0.0).as_slice()[..3], 0.01);
}

#[test]
fn a_learner_with_its_own_step_meets_a_constraint_without_any_loss() {
    let average = average_under(circuit!(lagrangian(hedge(0.1) on simplex(2), x[0] <= 0.2)), [0.0; 2], 5000);
    assert!(average[0] < 0.21, "{average}");
}

#[test]
fn a_probability_beside_a_box_keeps_its_own_scale() {
    let pinned = circuit!(lagrangian(product(simplex(2), interval(0, 1)), x[0] <= 0.3, x[0] >= 0.3));
    assert_close(average_under(pinned, [0.0, 1.0, 1.0], 10_000)[0], 0.3, 1e-3);
    let mut nested = circuit!(<f32> game(
        lagrangian(lagrangian(product(simplex(2), interval(-0.75, 0.3)), 0.2 * x[1] + 0.9 * x[2] >= 0.465), x[0] == 0.0006),
        point([1]),
        [[1], [0], [0]],
    ));
    assert_eq!(nested.run_until(1e-3, 100_000).stop, Stop::Target);
    assert_close(nested.value().into(), 0.0006, 1e-5);
}

#[test]
fn a_ball_far_wider_than_a_constraint_keeps_to_it() {
    let mut game = circuit!(game(lagrangian(ball(2, 1e6), x[0] <= 1, x[0] >= 0), point([1]), [[1], [0]]));
    assert_eq!(game.run_until(1e-2, 1000).stop, Stop::Target);
    let mut circuit = circuit!(lagrangian(ball(2, 5), x[0] <= 4, x[0] >= 3));
    (0..1000).for_each(|_| circuit.observe(&SVector::from([0.0, -1.0])).unwrap());
    assert_all_close(circuit.decide().as_slice(), &[3.0, 4.0], 1e-6);
}
