//! `subsets` and `paths` against lists of their corners, and the draws of every construction.

use crate::support::qp::{Affine, Program};
use crate::support::{adversarial, assert_all_close, assert_close, random, rng};
use circuit_core::{BestResponse, Draw, Measured, StartAt, Stop, prelude::*};
use rand::RngExt;

circuit! {
    struct Two = subsets(6, 2);
    struct Five<f32> = hedge on subsets(6, 5);
    struct Route = paths(s -> a, s -> b, a -> b, a -> t, b -> t, s -> t);
}

const ROUTES: [[f64; 6]; 4] =
    [[1., 0., 0., 1., 0., 0.], [0., 1., 0., 0., 1., 0.], [1., 0., 1., 0., 1., 0.], [0., 0., 0., 0., 0., 1.]];

fn subsets(count: u32) -> Vec<[f64; 6]> {
    (0..64u32)
        .filter(|mask| mask.count_ones() == count)
        .map(|mask| [0, 1, 2, 3, 4, 5].map(|at| f64::from(mask >> at & 1)))
        .collect()
}

/// The mixture of some `corners` that is nearest to a `target`, under a `cap` on the first and the fourth coordinate together.
fn nearest(corners: &[[f64; 6]], target: &[f64], cap: f64) -> Vec<f64> {
    let mut program = Program::default();
    let weights = Vec::from_iter(corners.iter().map(|_| program.variable()));
    weights.iter().for_each(|weight| program.compare(&Affine::constant(0.0), weight, false));
    program.compare(&Affine::sum(weights.iter().map(|weight| (1.0, weight))), &Affine::constant(1.0), true);
    let x = [0, 1, 2, 3, 4, 5].map(|at| Affine::sum(corners.iter().map(|corner| corner[at]).zip(&weights)));
    program.compare(&Affine::sum([(1.0, &x[0]), (1.0, &x[3])]), &Affine::constant(cap), false);
    program.minimize(&x, &[1.0; 6], &Vec::from_iter(target.iter().map(|z| -z))).unwrap()
}

#[test]
fn decisions_lie_in_the_set_and_the_regret_keeps_its_bound_in_any_unit() {
    macro_rules! check {
        ($($learner:expr, $corners:expr, $factor:literal;)*) => {$(
            for unit in [1e-6, 1.0, 1e6] {
                let (mut learner, mut rng, corners) = (Measured::new($learner), rng(3), $corners);
                let mut total = SVector::<f64, 6>::zeros();
                for round in 0..2000 {
                    let decision = learner.decide().cast::<f64>();
                    if round % 400 == 7 {
                        assert_all_close(&nearest(&corners, decision.as_slice(), 9.0), decision.as_slice(), 1e-4);
                    }
                    let loss = unit * adversarial(&mut rng, round, &decision);
                    learner.observe(&loss.cast()).unwrap();
                    total += loss;
                }
                let best = corners.iter().map(|&corner| total.dot(&SVector::from(corner))).fold(f64::MAX, f64::min);
                let regret = f64::from(learner.total_loss()) - best;
                assert_close(learner.regret().into(), regret, 0.01 * unit);
                assert!(regret <= $factor * unit * f64::sqrt(6.0 * 2000.0), "{regret} in {unit}");
            }
        )*};
    }
    check! {
        Two::new(), subsets(2), 4.0;
        Five::new(), subsets(5), 2.0;
        circuit!(ogd(memory = 500) on subsets(6, 3)), subsets(3), 6.0;
        circuit!(subsets(6, 6)), subsets(6), 1e-9;
        Route::new(), ROUTES, 3.0;
        circuit!(<f32> pcfr+ on paths(0 -> 1, 0 -> 2, 1 -> 2, 1 -> 3, 2 -> 3, 0 -> 3)), ROUTES, 3.0;
    }
}

#[test]
fn steady_losses_lead_to_the_best_corner_whatever_is_added_to_all_items() {
    for offset in [0.0, 1e6] {
        let (mut two, mut four, loss) =
            (Two::new(), circuit!(subsets(6, 4)), SVector::from([5.0, 1.0, 4.0, 2.0, 6.0, 3.0]).add_scalar(offset));
        (0..3000).for_each(|_| two.observe(&loss).and(four.observe(&loss)).unwrap());
        assert_all_close(two.decide().as_slice(), &[0., 1., 0., 1., 0., 0.], 0.02);
        assert_all_close(four.decide().as_slice(), &[0., 1., 1., 1., 0., 1.], 0.02);
    }
    let (mut best, ties) = (SVector::zeros(), SVector::from([1.0, 0.0, 1.0, 1.0, 2.0, 1.0]));
    assert_eq!((Two::new().best_response(&ties, &mut best), best.sum()), (1.0, 2.0));
}

#[test]
fn a_start_under_a_constraint_is_the_nearest_feasible_point() {
    let mut rng = rng(5);
    for _ in 0..20 {
        let (mut two, mut route) =
            (circuit!(intersect(Two, x[0] + x[3] <= 0.5)), circuit!(intersect(Route, x[0] + x[3] <= 0.5)));
        let target = random::<6, 1>(&mut rng) * 2.0;
        two.start_at(&target, 100).and(route.start_at(&target, 100)).unwrap();
        assert_all_close(two.decide().as_slice(), &nearest(&subsets(2), target.as_slice(), 0.5), 1e-4);
        assert_all_close(route.decide().as_slice(), &nearest(&ROUTES, target.as_slice(), 0.5), 1e-4);
    }
}

/// Two guards watch edges, and a smuggler who is seen pays 1. Three routes share no edge, so the guards win 2 / 3.
#[test]
fn both_stand_in_a_game() {
    let mut game = circuit!(game(subsets(6, 2), paths(s -> a, s -> b, a -> b, a -> t, b -> t, s -> t), SMatrix::<f64, 6, 6>::identity()));
    assert_eq!(game.run_until(1e-4, 20_000).stop, Stop::Target);
    assert_close(game.value(), 2.0 / 3.0, 1e-4);
}

/// Some draws of a learner that has learned a little. Their mean has to be its decision.
#[track_caller]
fn draws<const N: usize>(mut learner: impl Draw<N, Scalar = f64>) -> Vec<SVector<f64, N>> {
    let mut rng = rng(N as u64);
    (0..3).for_each(|_| learner.observe(&random(&mut rng)).unwrap());
    let (decision, draws) = (*learner.decide(), Vec::from_iter((0..4000).map(|_| learner.draw(rng.random()))));
    let (count, mean) = (draws.len() as f64, draws.iter().sum::<SVector<f64, N>>() / draws.len() as f64);
    for at in 0..N {
        let variance = draws.iter().map(|draw| (draw[at] - mean[at]).powi(2)).sum::<f64>() / count;
        assert_close(mean[at], decision[at], 4.5 * (variance / count).sqrt() + 5.0 / count);
    }
    assert_eq!(*learner.decide(), decision);
    draws
}

#[track_caller]
fn assert_whole<const N: usize>(draws: Vec<SVector<f64, N>>, is_corner: impl Fn(SVector<f64, N>) -> bool) {
    assert!(draws.iter().all(|&draw| draw.iter().all(|&x| x == 0.0 || x == 1.0) && is_corner(draw)));
}

#[test]
fn draws_are_corners_whose_mean_is_the_decision() {
    assert_whole(draws(circuit!(hedge on simplex(5))), |x| x.sum() == 1.0);
    assert_whole(draws(circuit!(hedge on subsets(7, 3))), |x| x.sum() == 3.0);
    assert_whole(draws(circuit!(subsets(7, 5))), |x| x.sum() == 5.0);
    assert_whole(draws(circuit!(hedge on paths(s -> a, s -> b, a -> b, a -> t, b -> t, s -> t))), |x| {
        ROUTES.contains(&x.into())
    });
    assert_whole(draws(circuit!(hedge on infoset(go => product(simplex(2), subsets(3, 2)), stop))), |x| {
        x.sum() == 1.0 + 3.0 * x[0]
    });
    assert_whole(draws(circuit!(hedge on product(infoset(a => simplex(2), b); 9))), |x| {
        x.as_slice().chunks(4).all(|x| x[0] + x[1] == 1.0 && x[2] + x[3] == x[0])
    });
    circuit!(struct Kuhn = hedge on treeplex("../games/kuhn.efg", player = 1););
    let at = |set: &str, action: &str| Kuhn::index(set, action).unwrap();
    assert_whole(draws(Kuhn::boxed()), |x| {
        x[at("Q", "Pass")] + x[at("Q", "Bet")] == 1.0
            && x[at("Q pb", "Pass")] + x[at("Q pb", "Bet")] == x[at("Q", "Pass")]
    });

    assert_whole(draws(circuit!(hedge on hull(simplex(6), Two, Box<Route> = Route::boxed()))), |x| x.sum() <= 3.0);
    assert_whole(draws(circuit!(lagrangian(hedge on simplex(4), x[0] <= 0.1))), |x| x.sum() == 1.0);
    assert_whole(draws(circuit!(intersect(product(Two, Route, simplex(2)), x[0] + x[6] + x[12] <= 0.3))), |x| {
        x.rows(0, 6).sum() == 2.0
    });
    assert_whole(draws(circuit!(intersect(hull(simplex(6), Two), x[0] >= 0.7))), |x| x.sum() <= 2.0);
    let images = draws(circuit!(hedge on minkowski(affine(simplex(2), [[10, 20]], [100]), polytope([1], [2]))));
    assert!(images.iter().all(|x| [111.0, 112.0, 121.0, 122.0].contains(&x[0])));
    let mut bodies = circuit!(product(interval(0, 3), ball(2, 1), point([7])));
    bodies.observe(&SVector::from([0.1, 0.2, 0.3, 0.4])).unwrap();
    assert_eq!(bodies.draw(5), *bodies.decide());
}

#[test]
fn the_factors_of_a_product_are_independent_also_on_numbers_that_count_up() {
    let mut learner = circuit!(product(simplex(2), product(simplex(2); 9), subsets(2, 1), paths(s -> t, s -> t)));
    let mut moments = SMatrix::<f64, 12, 12>::zeros();
    for step in 0..4000u32 {
        let draw = learner.draw(if step < 2000 { step } else { step.wrapping_mul(0x9E37_79B9) });
        let signs = SVector::<f64, 12>::from_fn(|factor, _| draw[2 * factor] - draw[2 * factor + 1]);
        moments += signs * signs.transpose() / 4000.0;
    }
    assert!((moments - SMatrix::<f64, 12, 12>::identity()).amax() < 0.07, "{moments}");
}

#[test]
fn a_subset_in_f32_has_its_size_at_the_extremes_of_the_random_number() {
    let (mut learner, mut rng) = (circuit!(<f32> hedge on subsets(300, 100)), rng(1));
    for random in [0, 1, u32::MAX].into_iter().cycle().take(30) {
        learner.observe(&SVector::from_fn(|_, _| rng.random())).unwrap();
        assert_eq!(learner.draw(random).sum(), 100.0);
    }
}
