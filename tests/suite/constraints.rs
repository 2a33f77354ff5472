//! `lagrangian` and `intersect` as online learners.

use crate::support::model::Set;
use crate::support::users::Norm;
use crate::support::{adversarial, assert_alike, assert_all_close, assert_close, random, rng, wavy};
use circuit_core::{Averaged, BestResponse, Error, Measured, prelude::*};

fn after_waves<C: BestResponse<3, Scalar = f64>>(circuit: C, rounds: usize) -> Measured<C, f64, 3> {
    let mut circuit = Measured::new(circuit);
    (1..=rounds).for_each(|t| circuit.observe(&wavy(t)).unwrap());
    circuit
}

#[test]
fn the_corrected_loss_keeps_regret_sublinear() {
    let mut corrected = after_waves(circuit!(intersect(rm+ on simplex(3), x[0] <= 0.3)), 20_000);
    assert!(corrected.average_regret() < 0.005, "{}", corrected.average_regret());
    assert_close(corrected.average_regret(), 0.0023, 1e-4);

    // Projecting the output alone, on the same losses, stays far off.
    let (mut child, mut incurred) = (circuit!(rm+ on simplex(3)), 0.0);
    for t in 1..=20_000 {
        let x = *child.decide();
        let excess = (x[0] - 0.3).max(0.0);
        incurred += wavy(t).dot(&(x + SVector::from([-excess, excess / 2.0, excess / 2.0])));
        child.observe(&wavy(t)).unwrap();
    }
    assert!((incurred - corrected.total_loss()) / 20_000.0 > 0.15);
}

#[test]
fn a_fixed_penalty_is_approximately_feasible_and_hannan_consistent() {
    let (loss, diameter) = (2.0, 2f64.sqrt());
    for kappa in [0.5, 2.0, 10.0, 50.0] {
        let circuit = circuit!(lagrangian(
            simplex(3),
            x[0] <= 0.3,
            penalty = fixed(kappa = kappa, loss = loss, diameter = diameter)
        ));
        assert_alike(
            circuit.clone(),
            circuit!(lagrangian(simplex(3), x[0] <= 0.3, penalty = fixed(kappa * loss * diameter))),
            0.0,
        );
        let (mut early, mut late) = (after_waves(circuit.clone(), 2000), after_waves(circuit, 200_000));
        // The theorem's o(1) is the child's average regret over β, which `rm+` bounds.
        let beta = kappa * loss * diameter;
        let slack = (loss + beta) * (3.0 / 200_000f64).sqrt();
        assert!(late.average()[0] - 0.3 <= (1.0 / kappa).min(0.1) + slack / beta, "kappa {kappa}");
        assert!(
            late.average_regret() <= slack && late.average_regret() <= early.average_regret().max(0.0),
            "kappa {kappa}"
        );
    }
    let mut weak = after_waves(circuit!(lagrangian(simplex(3), x[0] <= 0.3, penalty = fixed(0.1))), 2000);
    assert!(weak.average()[0] > 0.9, "a penalty below the gain does not bind");
}

#[test]
fn multipliers_serve_inequalities_equalities_and_functions() {
    let mut linear = after_waves(circuit!(lagrangian(simplex(3), x[0] <= 0.3, x[2] == 0.2, x[1] <= 0.9)), 100_000);
    assert_all_close(linear.average().as_slice(), &[0.3, 0.5, 0.2], 2e-2);
    let mut fixed =
        after_waves(circuit!(lagrangian(simplex(3), x[0] <= 0.3, x[2] == 0.2, penalty = fixed(3))), 100_000);
    assert_all_close(fixed.average().as_slice(), &[0.3, 0.5, 0.2], 2e-2);
    let mut capped = after_waves(circuit!(lagrangian(simplex(3), x[0] <= 0.3, penalty = learned(max = 0.1))), 10_000);
    let average = capped.average();
    assert_close(capped.inner().violation(&average), average[0] - 0.3, 1e-12);
    assert!(average[0] > 0.9);

    let mut curved = after_waves(circuit!(lagrangian(simplex(3), Norm = Norm { square: 0.4 })), 100_000);
    let set = Set::Both(Box::new(Set::Simplex(3)), Box::new(Set::Ball(3, 0.4f64.sqrt())));
    assert_all_close(curved.average().as_slice(), &set.minimize(&[0.0; 3], &[-1.0, -0.5, 0.0]).unwrap(), 2e-2);
    for seed in 0..10 {
        let loss = random(&mut rng(seed));
        let (bound, truth) = (curved.best_response(&loss, &mut SVector::zeros()), set.lowest(loss.as_slice()));
        assert!(bound <= truth + 1e-9 && bound >= truth - 1e-6, "{bound} for {truth}");
    }
}

#[test]
fn a_relaxation_inside_a_blend_is_judged_with_the_answer_s_weights() {
    circuit!(struct Ignored = lagrangian(simplex(3), x[0] <= 0.3, penalty = fixed(0)););
    // The last coordinate is the point's share, so the answer itself tells the relaxation's.
    let mix = || circuit!(hull(product(Ignored, point([0])), point([0, 0, 0, 1])));
    for elsewhere in [0.0, -0.9, -2.0] {
        let (mut plain, mut weighted) = (Averaged::new(mix()), Averaged::weighted::<3>(Box::new(mix())));
        for t in 1..=1000 {
            plain.observe(&wavy(t).push(elsewhere)).unwrap();
            weighted.observe(&wavy(t).push(elsewhere)).unwrap();
        }
        let excess = |x: &SVector<f64, 4>| (x[0] - 0.3 * (1.0 - x[3])).max(0.0);
        let (average, late, decision) = (plain.average(), weighted.average(), *plain.decide());
        assert_close(plain.inner().violation(&average), excess(&average), 1e-12);
        assert_close(weighted.inner().violation(&late), excess(&late), 1e-12);
        assert_close(plain.inner().violation(&decision), excess(&decision), 1e-12);
    }

    let mut game =
        circuit!(game(affine(lagrangian(simplex(2), x[0] <= 0.1), [[2, 0], [0, 1]]), point([1]), [[1], [0]]));
    game.run(3);
    assert!(game.violation() > 0.01);
    assert_close(game.violation(), game.averages().0[0] / 2.0 - 0.1, 1e-12);
}

#[test]
fn the_ways_to_write_a_constraint_agree() {
    const FIRST: usize = 1;
    const WEIGHTS: [f64; 4] = [0.0, 1.0, 1.0, 0.0];
    circuit! {
        struct Plain = intersect(infoset(check => infoset(fold, call), bet), x[1] + x[2] <= 0.4);
        struct Turn = infoset(check => infoset(fold, call), bet);
        struct Weighted(weights: SVector<f64, 4>, cap: f64) = intersect(Turn, dot(weights, x) <= cap);
    }
    macro_rules! alike {
        ($([$($constraint:tt)*])*) => {$(
            assert_alike(Plain::new(), circuit!(intersect(infoset(check => infoset(fold, call), bet), $($constraint)*)), 1e-9);
        )*};
    }
    let cap = 0.4;
    alike!([bet + fold <= 2 / 5][cap - check.fold >= bet][sum(x[FIRST..=2]) <= cap][dot(WEIGHTS, x) <= 0.4]);
    alike!(
        [-(2 * x[FIRST] + x[2] / 0.5) + 1 >= 0.2][sum(x) - x[0] - sum(x[3..]) <= 0.4]
            [dot(x, [0, cap, cap, 0]) <= cap * cap]
    );
    assert_alike(Plain::new(), Weighted::new(WEIGHTS.into(), 0.4), 1e-9);
    assert_alike(
        circuit!(intersect(simplex(3), each(x[..2]) <= 0.35)),
        circuit!(intersect(simplex(3), x[0] <= 0.35, x[1] <= 0.35)),
        0.0,
    );
}

#[test]
fn an_empty_intersection_is_an_error_that_says_so() {
    circuit!(struct Capped(cap: f64) = intersect(simplex(3), x[0] <= cap, x[1] <= cap, x[2] <= cap););
    let error = Capped::try_new(0.3).unwrap_err();
    assert!(error == Error::EmptyIntersection && error.to_string().contains("empty"));
    assert_eq!(Capped::try_boxed(0.333_33).err(), Some(error));
    assert_all_close(Capped::new(1.0 / 3.0).decide().as_slice(), &[1.0 / 3.0; 3], 1e-9);

    assert_eq!(circuit!(try <f32> intersect(simplex(3), each(x) <= 0.3)).err(), Some(error));
    assert_eq!(circuit!(try intersect(simplex(3), x[0] == 0.2, x[0] == 0.3)).err(), Some(error));
    assert_eq!(circuit!(try intersect(simplex(3), ball(3, 0.5))).err(), Some(error));
    assert_eq!(circuit!(try intersect(hull(ball(2, 1), point([2, 0])), x[1] >= 1.1)).err(), Some(error));
    assert_eq!(circuit!(try intersect(simplex(2), 0 * x[0] <= -1)).err(), Some(error));
}

#[test]
fn a_projection_that_runs_out_stays_feasible_and_says_so() {
    let mut circuit =
        circuit!(intersect(simplex(5), x[0] + x[1] <= 0.2, x[1] + x[2] == 0.3, x[4] <= 0.4, iterations = 2));
    let mut rng = rng(1);
    for round in 0..500 {
        let x = *circuit.decide();
        assert!(x[0] + x[1] <= 0.2 + 1e-9 && (x[1] + x[2] - 0.3).abs() <= 1e-9 && x[4] <= 0.4 + 1e-9);
        assert!(x.min() >= 0.0 && (x.sum() - 1.0).abs() < 1e-12);
        circuit.observe(&adversarial(&mut rng, round, &x)).unwrap();
    }
    assert!(circuit.stalls() > 0);
}

#[test]
fn decisions_in_f32_are_feasible() {
    let mut rng = rng(2);
    let mut plain =
        circuit!(<f32> intersect(hedge on simplex(8), sum(x[0..3]) <= 0.2, x[3] - x[4] == 0.1, each(x) <= 0.3));
    let mut curved = circuit!(<f32> intersect(hull(ball(8, 0.5), simplex(8)), sum(x[0..3]) <= 0.2, x[3] - x[4] == 0.1));
    for round in 0..1000 {
        for x in [plain.decide(), curved.decide()] {
            assert!(x[0] + x[1] + x[2] <= 0.2 + 1e-5 && (x[3] - x[4] - 0.1).abs() <= 1e-5);
        }
        assert!(plain.decide().max() <= 0.3 + 1e-5);
        let loss = adversarial(&mut rng, round, &plain.decide().map(f64::from)).map(|l| l as f32);
        plain.observe(&loss).unwrap();
        curved.observe(&loss).unwrap();
    }
    assert_eq!((plain.stalls(), curved.stalls()), (0, 0));
}

#[test]
fn a_convex_loss_is_minimised_on_any_circuit() {
    let target = SVector::from([0.9, 0.4, -0.2]);
    let mut circuit = Measured::new(circuit!(intersect(simplex(3), x[0] <= 0.5)));
    for _ in 0..20_000 {
        circuit.observe_convex(|x| 2.0 * (x - target)).unwrap();
    }
    assert_all_close(circuit.average().as_slice(), &[0.5, 0.5, 0.0], 1e-2);
}
