//! `lagrangian` below an action or in a hull, where a mixer decides how much each of its decisions counts.

use crate::support::model::{END, Set};
use crate::support::users::{Norm, Own};
use crate::support::{assert_close, random, rng};
use circuit_core::{Averaged, Stop, prelude::*};

circuit!(struct Capped = lagrangian(simplex(4), x[0] + x[1] <= 0.3, x[2] >= 0.2););

fn capped() -> Set {
    let rows = vec![(vec![1.0, 1.0, 0.0, 0.0], 0.3, false), (vec![0.0, 0.0, -1.0, 0.0], -0.2, false)];
    Set::Cut(Box::new(Set::Simplex(4)), rows)
}

fn value<const R: usize>(set: &Set, matrix: &SMatrix<f64, R, 6>) -> f64 {
    set.maximin(&Vec::from_iter(matrix.column_iter().map(|column| column.as_slice().to_vec())))
}

#[test]
fn games_reach_the_linear_program_s_value() {
    macro_rules! check {
        ($rows:literal, $model:expr, $target:literal, [$($learner:tt)*] $($set:tt)*) => {
            for seed in 0..12 {
                let matrix = random::<$rows, 6>(&mut rng(seed));
                let mut game = circuit!($($learner)* on game($($set)*, simplex(6), matrix));
                assert_eq!(game.run_until($target, 20_000).stop, Stop::Target, "{}, seed {seed}", stringify!($($set)*));
                assert_close(game.value(), value(&$model, &matrix), 2.0 * $target);
            }
        };
    }
    let action = Set::Infoset(vec![capped(), Set::Simplex(3)]);
    check!(9, action, 1e-3, [cfr+] infoset(a => lagrangian(simplex(4), x[0] + x[1] <= 0.3, x[2] >= 0.2), b => simplex(3)));
    check!(9, action, 1e-3, [dcfr] infoset(a => Box<Capped> = Capped::boxed(), b => simplex(3)));
    check!(9, action, 1e-9, [anchored] infoset(a => lagrangian(simplex(4), x[0] + x[1] <= 0.3, x[2] >= 0.2), b => simplex(3)));

    let hull = Set::Hull(vec![capped(), Set::point(&[0.7, 0.3, 0.0, 0.0])]);
    check!(4, hull, 1e-3, [cfr+] hull(Capped, point([0.7, 0.3, 0, 0])));

    // Two mixers down, and inside another `lagrangian`.
    let floor = (Vec::from_iter((0..8).map(|i| -f64::from(i == 0))), -0.3, false);
    let deep = Set::Cut(Box::new(Set::Infoset(vec![Set::Infoset(vec![capped(), END]), END])), vec![floor]);
    check!(8, deep, 1e-9, [anchored] lagrangian(
        infoset(a => infoset(c => lagrangian(simplex(4), x[0] + x[1] <= 0.3, x[2] >= 0.2), d), b),
        a >= 0.3,
    ));
}

/// The average decision against an opponent who learns, and its loss against the best reply, in this `unit`.
fn play<const N: usize>(
    circuit: impl RegretMinimizer<N, Scalar = f64>,
    matrix: &SMatrix<f64, N, 6>,
    unit: f64,
) -> (SVector<f64, N>, f64) {
    let (mut circuit, mut opponent) = (Averaged::new(circuit), circuit!(simplex(6)));
    for _ in 0..5000 {
        circuit.observe(&(matrix * opponent.decide() * -unit)).unwrap();
        opponent.observe(&(matrix.transpose() * circuit.decide())).unwrap();
    }
    let average = circuit.average().into_owned();
    (average, (matrix.transpose() * average).min())
}

#[test]
fn the_average_of_the_whole_becomes_feasible_in_any_units() {
    let model = Set::Infoset(vec![capped(), Set::Simplex(3)]);
    for seed in 0..8 {
        let matrix = random::<9, 6>(&mut rng(seed));
        let runs = [1e-6, 1e6].map(|unit| play(circuit!(infoset(a => Capped, b => simplex(3))), &matrix, unit));
        let own = play(circuit!(Own on infoset(a => Capped, b => simplex(3))), &matrix, 1.0);
        for (average, sure) in runs.into_iter().chain([own]) {
            assert!(model.distance(average.as_slice()) < 2e-3, "seed {seed}: {average}");
            assert_close(sure, value(&model, &matrix), 1e-2);
        }
    }
}

#[test]
fn so_does_that_under_a_function() {
    for seed in 0..8 {
        let circuit = circuit!(infoset(a => lagrangian(simplex(4), Norm = Norm { square: 0.3 }), b => simplex(3)));
        let (average, _) = play(circuit, &random::<9, 6>(&mut rng(seed)), 1.0);
        assert!(average.rows(2, 4).norm() <= 0.3_f64.sqrt() * average[0] + 2e-3, "seed {seed}: {average}");
    }
}

#[test]
fn an_action_that_is_far_behind_does_not_mislead_the_mixer() {
    // The branch `a` loses -0.3 a round, and `b` loses -0.2.
    fn share_of_a(circuit: impl RegretMinimizer<5, Scalar = f64>) -> f64 {
        let (mut circuit, mut rng) = (Averaged::new(circuit), rng(1));
        for _ in 0..30_000 {
            let noise = random::<2, 1>(&mut rng);
            circuit.observe(&SVector::from([0.0, -0.2, noise[0] - 1.0, noise[1], 1000.0])).unwrap();
        }
        circuit.average()[0]
    }
    assert!(share_of_a(circuit!(infoset(a => lagrangian(simplex(3), x[0] == 0.3), b))) > 0.8);
    assert!(share_of_a(circuit!(lagrangian(infoset(a => simplex(3), b), x[2] == 0.3 * a))) > 0.8);
}

#[test]
fn a_constraint_can_still_force_that_action() {
    for (near, far) in [(0.1, 1e8), (1e-16, 1.0), (1e-6, 1e6)] {
        let mut nested = Averaged::new(circuit!(infoset(a => lagrangian(simplex(3), x[2] >= 0.2), b)));
        let mut whole = Averaged::new(circuit!(lagrangian(infoset(a => simplex(3), b), x[4] >= 0.2 * a)));
        for _ in 0..30_000 {
            let loss = SVector::from([0.0, 0.5 * far, 0.0, near, far]);
            assert_eq!((nested.observe(&loss), whole.observe(&loss)), (Ok(()), Ok(())));
        }
        for average in [nested.average(), whole.average()] {
            assert!(average[0] > 0.95 && (average[4] - 0.2).abs() < 0.02, "{near} and {far}: {average}");
        }
    }
}
