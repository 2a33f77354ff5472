//! Games under constraints, against the values of linear programs.

use crate::games::kuhn_matrix;
use crate::support::assert_close;
use crate::support::model::Set;
use circuit_core::{Stop, prelude::*};

const KUHN: f64 = -5.0 / 54.0;
const LEDUC: f64 = -0.183_657_485_462;

macro_rules! kuhn {
    ($method:ident) => {
        circuit!(game("games/kuhn.efg", first = $method(_, x[1, "Bet"] + x[3, "Bet"] + x[5, "Bet"] >= 2.0)))
    };
}

macro_rules! leduc {
    ($method:ident) => {
        circuit!(game("games/leduc.efg", first = $method(_,
            x[1, "Raise"] + x[79, "Raise"] + x[157, "Raise"] + x[235, "Raise"] + x[313, "Raise"] + x[391, "Raise"] >= 5
        )))
    };
}

#[test]
fn both_constructions_reach_the_linear_program_s_value() {
    macro_rules! check {
        ($($game:expr => $value:expr),*) => {$(
            let mut game = $game;
            game.run(10_000);
            assert_close(game.value(), $value, 1e-5);
            assert!(game.gap() < 1e-4 && game.violation() < 1e-4 && game.stalls() == 0, "{}", game.gap());
        )*};
    }
    check!(kuhn!(lagrangian) => KUHN, kuhn!(intersect) => KUHN, leduc!(lagrangian) => LEDUC);
}

#[test]
fn projection_keeps_every_iterate_of_leduc_feasible() {
    circuit!(struct First = treeplex("games/leduc.efg", player = 1););
    let raises = [1, 79, 157, 235, 313, 391].map(|set| First::index(set, "Raise").unwrap());
    let mut game = leduc!(intersect);
    for _ in 0..3000 {
        game.run(1);
        let x = game.decisions().0;
        assert!(raises.iter().map(|&at| x[at]).sum::<f64>() >= 5.0 - 1e-9 && x.min() >= 0.0);
    }
    assert!(game.gap() < 1e-2 && game.stalls() == 0);
    assert_close(game.value(), LEDUC, game.gap());
}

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
                assert!(game.gap() >= truth - 1e-10 && game.gap() <= truth.max(0.0) + 1e-7, "{} for {truth}", game.gap());
            }
        )*};
    }
    check!(lagrangian intersect);
}

#[test]
fn a_conditional_probability_can_be_locked() {
    circuit!(struct Locked(p: f64) = game("games/kuhn.efg", first = intersect(_, prob("Q pb", 2) == p)););
    let mut game = Locked::new(0.1);
    assert_eq!(game.run_until(1e-6, 100_000).stop, Stop::Target);
    assert_close(game.probability(Player::First, 4, "Bet").unwrap(), 0.1, 1e-7);
    assert!(game.value() < -1.0 / 18.0);
}

#[test]
fn a_target_counts_the_violation_too() {
    let mut game = circuit!(game(lagrangian(simplex(2), x[0] >= 2), simplex(2), [[1, 0], [0, 1]]));
    assert_eq!(game.run_until(1e-2, 200).stop, Stop::Limit);
    assert!(game.violation() >= 1.0);
}

#[test]
fn a_lower_bound_on_every_sequence_holds() {
    let mut game = circuit!(game("games/goofspiel4.efg", first = intersect(_, each(x) >= 0.002)));
    for _ in 0..200 {
        game.run(1);
        assert!(game.decisions().0.min() >= 0.002 - 1e-9);
    }
    assert!(game.gap() < 0.1 && game.stalls() == 0, "{} after {} stalls", game.gap(), game.stalls());
}
