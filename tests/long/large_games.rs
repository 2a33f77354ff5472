//! Games of many coordinates, against the values of linear programs.

use crate::checks::assert_close;
use circuit_core::{Stop, prelude::*};

const KUHN: f64 = -5.0 / 54.0;
const LEDUC: f64 = -0.183_657_485_462;

macro_rules! kuhn {
    ($method:ident) => {
        circuit!(game("../../games/kuhn.efg", first = $method(_, x[1, "Bet"] + x[3, "Bet"] + x[5, "Bet"] >= 2.0)))
    };
}

macro_rules! leduc {
    ($method:ident) => {
        circuit!(game("../../games/leduc.efg", first = $method(_,
            x[1, "Raise"] + x[79, "Raise"] + x[157, "Raise"] + x[235, "Raise"] + x[313, "Raise"] + x[391, "Raise"] >= 5
        )))
    };
}

#[test]
fn the_default_learner_solves_leduc() {
    let mut game = circuit!(game("../../games/leduc.efg"));
    assert_eq!(game.run_until(1e-6, 20_000).stop, Stop::Target);
    assert_close(game.value(), -0.085_606_4, 5e-8);
}

#[test]
fn anchored_play_solves_the_standard_games_exactly() {
    macro_rules! check {
        ($($most:literal [$($game:tt)*] $value:expr;)*) => {$({
            circuit!(struct Exact = anchored on game($($game)*););
            let mut game = Exact::boxed();
            assert_eq!(game.run_until(1e-9, $most).stop, Stop::Target, stringify!($($game)*));
            assert_close(game.value(), $value, 1e-9);
        })*};
    }
    check! {
        400 ["../../games/goofspiel4.efg"] 0.0;
        400 ["../../games/liars_dice4.efg"] 0.0625;
        8000 ["../../games/leduc.efg"] -0.085_606_424_078;
        8000 ["../../games/leduc.efg", first = lagrangian(_,
            x[1, "Raise"] + x[79, "Raise"] + x[157, "Raise"] + x[235, "Raise"] + x[313, "Raise"] + x[391, "Raise"] >= 5)] LEDUC;
    }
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
    circuit!(struct First = treeplex("../../games/leduc.efg", player = 1););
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
fn a_lower_bound_on_every_sequence_holds() {
    let mut game = circuit!(game("../../games/goofspiel4.efg", first = intersect(_, each(x) >= 0.002)));
    for _ in 0..200 {
        game.run(1);
        assert!(game.decisions().0.min() >= 0.002 - 1e-9);
    }
    assert!(game.gap() < 0.1 && game.stalls() == 0, "{} after {} stalls", game.gap(), game.stalls());
}
