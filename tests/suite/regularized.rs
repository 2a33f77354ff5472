//! Games with the paper's d1 and d2.

use crate::support::model::Set;
use crate::support::users::Norm;
use crate::support::{assert_all_close, assert_close, dot, kuhn_matrix, random, rng};
use circuit_core::{Stop, prelude::*};

/// The logit response to some payoffs, and the most that they and the entropy give together.
fn logit<const N: usize>(payoffs: SVector<f64, N>, weight: f64) -> (SVector<f64, N>, f64) {
    let weights = payoffs.map(|payoff| (payoff / weight).exp());
    (weights / weights.sum(), weight * weights.sum().ln())
}

#[test]
fn entropy_gives_the_quantal_response_and_its_exact_gap() {
    for (seed, weight) in [(0, 1.0), (1, 0.3), (2, 0.1), (3, 0.03)] {
        let matrix = random::<4, 5>(&mut rng(seed));
        let mut game = circuit!(game(simplex(4), simplex(5), matrix, d1 = entropy(weight), d2 = entropy(weight)));
        for iterations in [3, 30, 30_000] {
            game.run(iterations);
            let (&x, &y) = game.averages();
            let own = weight * x.iter().chain(&y).map(|p| p * p.max(1e-300).ln()).sum::<f64>();
            assert_close(
                game.gap(),
                own + logit(matrix * y, weight).1 + logit(-matrix.transpose() * x, weight).1,
                1e-10,
            );
        }
        let (x, y) = game.averages();
        assert_all_close(x.as_slice(), logit(matrix * y, weight).0.as_slice(), 1e-3);
        assert_all_close(y.as_slice(), logit(-matrix.transpose() * x, weight).0.as_slice(), 1e-3);
    }
}

#[test]
fn entropy_on_a_treeplex_gives_a_logit_response_at_each_information_set() {
    let mut game = circuit!(game("../games/kuhn.efg", d1 = entropy(0.05), d2 = entropy(0.05)));
    assert_eq!(game.run_until(1e-8, 200_000).stop, Stop::Target);
    // Holding the queen against a bet, calling wins 2 from the jack and loses 2 to the king.
    let bets = |card: &str| game.probability(Player::First, card, "Bet").unwrap() / 6.0;
    let payoffs = SVector::from([-bets("J") - bets("K"), 2.0 * (bets("J") - bets("K"))]);
    assert_close(game.probability(Player::Second, "Q b", "Bet").unwrap(), logit(payoffs, 0.05).0[1], 1e-3);
}

#[test]
fn a_squared_distance_has_its_exact_gap() {
    let (matrix, target) = (kuhn_matrix(), random::<12, 1>(&mut rng(1)).abs());
    let mut game = circuit!(game(
        product(infoset(pass => simplex(2), bet); 3), product(simplex(2); 6), matrix,
        d1 = squared_distance(target, 0.2), d2 = Norm,
    ));
    let second = Set::Product(vec![Set::Simplex(2); 6]);
    for iterations in [1, 10, 20_000] {
        game.run(iterations);
        let (x, y) = game.averages();
        let gain = |set: &Set, curvature: f64, slope: SVector<f64, 12>, played: &[f64]| {
            let cost = |x: &[f64]| curvature * dot(x, x) / 2.0 + dot(slope.as_slice(), x);
            cost(played) - cost(&set.minimize(&[curvature; 12], slope.as_slice()).unwrap())
        };
        let truth = gain(&Set::kuhn(), 0.4, -matrix * y - 0.4 * target, x.as_slice())
            + gain(&second, 2.0, matrix.transpose() * x, y.as_slice());
        assert_close(game.gap(), truth, 1e-8);
    }
    assert!(game.gap() < 1e-5);
}

#[test]
fn regularisers_and_constraints_combine() {
    let mut game = circuit!(game(
        intersect(simplex(3), x[0] <= 0.1),
        simplex(3),
        [[2, 1, 1], [1, 0, -1], [-1, 1, 0]],
        d1 = entropy(0.2)
    ));
    assert_eq!(game.run_until(1e-4, 200_000).stop, Stop::Target);
    assert_close(game.averages().0[0], 0.1, 1e-3);
}
