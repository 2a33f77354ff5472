//! Games under constraints, against the values of linear programs.

use crate::support::kuhn_matrix;
use crate::support::model::Set;
use crate::support::users::Norm;
use circuit_core::{BestResponse, Error, Stop, prelude::*};

#[test]
fn the_certified_gap_is_never_below_the_true_one_and_is_tight() {
    let matrix = kuhn_matrix();
    let row = |at: &[usize], sign: f64| (0..12).map(|i| if at.contains(&i) { sign } else { 0.0 }).collect::<Vec<_>>();
    let first =
        Set::Cut(Box::new(Set::kuhn()), vec![(row(&[1, 5, 9], -1.0), -2.0, false), (row(&[7], 1.0), 0.1, true)]);
    let second = Set::Cut(Box::new(Set::Product(vec![Set::Simplex(2); 6])), vec![(row(&[3, 7], 1.0), 0.2, false)]);
    macro_rules! check {
        ($($method:ident)*) => {$(
            let mut game = circuit!(game(
                $method(product(infoset(pass => simplex(2), bet); 3), x[1] + x[5] + x[9] >= 2, x[7] == 0.1),
                $method(product(simplex(2); 6), x[3] + x[7] <= 0.2),
                matrix,
            ));
            for iterations in [0, 1, 2, 5, 20, 100, 1000] {
                game.run(iterations);
                let (x, y) = game.averages();
                let truth = -first.lowest((-matrix * y).as_slice()) - second.lowest((matrix.transpose() * x).as_slice());
                // An infeasible average is charged for the way to the nearest feasible one too.
                let most = truth.max(0.0) + 1e-7 + 4.0 * game.violation();
                assert!(game.gap() >= truth - 1e-10 && game.gap() <= most, "{} for {truth}", game.gap());
            }
        )*};
    }
    check!(lagrangian intersect);
}

#[test]
fn a_game_that_nothing_can_play_says_so() {
    macro_rules! check {
        ($([$($first:tt)*])*) => {$(
            let mut game = circuit!(game($($first)*, simplex(2), [[1, 0], [0, 1]]));
            let outcome = game.run_until(1e-2, 200);
            assert_eq!((outcome.stop, outcome.gap), (Stop::Infeasible, f64::INFINITY));
            game.run(200);
            assert!(game.gap() == f64::INFINITY && game.error().is_none());
        )*};
    }
    circuit!(struct Empty = lagrangian(simplex(2), x[0] >= 2););
    check!([Empty][hull(Empty, point([0, 1]))][Own = Own(Box::new(Empty::new()))]);
    check!([lagrangian(simplex(2), Norm = Norm { square: 0.49 })]);
    assert!(Empty::new().violation(&[1.0, 0.0].into()) >= 1.0);
}

/// A user's wrapper, which passes on only what the public traits have.
struct Own(Box<dyn BestResponse<2, Scalar = f64>>);

impl RegretMinimizer<2> for Own {
    type Scalar = f64;

    fn decide(&mut self) -> &SVector<f64, 2> {
        self.0.decide()
    }

    fn observe(&mut self, loss: &SVector<f64, 2>) -> Result<(), Error> {
        self.0.observe(loss)
    }
}

impl BestResponse<2> for Own {
    fn best_response(&mut self, loss: &SVector<f64, 2>, response: &mut SVector<f64, 2>) -> f64 {
        self.0.best_response(loss, response)
    }
}

#[test]
fn a_target_leaves_a_feasible_answer_and_the_run_undisturbed() {
    let mut watched =
        circuit!(game("../games/kuhn.efg", first = lagrangian(_, x[1, "Bet"] + x[3, "Bet"] + x[5, "Bet"] >= 2.0)));
    let mut unwatched = watched.clone();
    let outcome = watched.run_until(1e-2, 1000);
    let bets: f64 = [1, 3, 5].iter().map(|&set| watched.probability(Player::First, set, "Bet").unwrap()).sum();
    assert!(outcome.stop == Stop::Target && outcome.violation < 1e-14 && bets > 2.0 - 1e-14);
    watched.run(10);
    unwatched.run(watched.iterations());
    assert_eq!(watched.averages(), unwatched.averages());
}

#[test]
fn a_penalty_too_weak_to_bind_reaches_no_target() {
    let mut game =
        circuit!(game(lagrangian(simplex(2), x[0] <= 0.3, penalty = learned(max = 0.1)), point([1]), [[1], [0]]));
    assert_eq!(game.run_until(1e-3, 2000).stop, Stop::Limit);
    assert!(game.value() > 0.99 && game.gap() >= game.value() - 0.3);
}

#[test]
fn rows_at_a_narrow_angle_prove_nothing_false_in_f32() {
    // The row forces x[2] to zero, but within its rounding x[2] may be 0.002, which would win that much.
    let payoffs = [[0.0, 0.002], [0.0, 0.002], [1.0, 0.002]];
    let mut game = circuit!(<f32> game(lagrangian(simplex(3), x[0] + x[1] + 1.0001 * x[2] <= 1), simplex(2), payoffs));
    let outcome = game.run_until(1e-4, 100_000);
    assert!(outcome.stop != Stop::Limit && game.value().abs() <= outcome.gap, "{outcome:?}");
}
