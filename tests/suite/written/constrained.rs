//! Constraints, locks and regularisers in a dealt game, against a linear program.

use super::{assert_values, rank, sparse, streets, two_streets};
use crate::support::assert_close;
use crate::support::dense::{Dense, Set};
use crate::support::qp::Affine;
use circuit_core::{Stop, prelude::*};

macro_rules! held {
    ($Name:ident, $($option:tt)*) => {
        two_streets!($Name<f64>(board: [u8; 1]) [] [
            deck = 7, hand = 2, board = board, rank = |hand, board| rank(2, hand, board),
            ranges = [|hand| sparse(3, hand), |hand| sparse(4, hand)],
        ] 1, $($option)*);
    };
}

fn dense(board: u8) -> Dense {
    let ranges: [&dyn Fn(u64) -> f64; 2] = [&|hand| sparse(3, hand), &|hand| sparse(4, hand)];
    Dense::dealt(&streets(1.0), [7, 2], 1 << board, ranges, &|hand, board| rank(2, hand, board))
}

fn hand(set: &Set) -> u64 {
    set.name.split(' ').take(2).map(|card| 1 << card.parse::<u32>().unwrap()).sum()
}

#[test]
fn a_share_of_the_range_is_held_also_after_a_retune() {
    held!(Shy, first = lagrangian(_, share("*", "bet") >= 0.6));
    let mut game = Shy::boxed([2]);
    for board in [2, 5] {
        let dense = dense(board);
        let opening = || dense.sets[0].iter().filter(|set| set.parent == 0);
        let total: f64 = opening().map(|set| sparse(3, hand(set))).sum();
        let exact = dense.solve(|program, x| {
            let bets = Affine::sum(opening().map(|set| (sparse(3, hand(set)) / total, &x[set.first + 1])));
            program.compare(&Affine::constant(0.6), &bets, false);
        });
        game.retune([board]).unwrap();
        assert_eq!(game.run_until(2e-3, 100_000).stop, Stop::Target);
        assert_close(game.value(), exact, 2e-3);
        assert!(exact < dense.solve(|_, _| ()) - 0.01);
        let [x, _] = dense.answer(&*game);
        assert!(opening().map(|set| sparse(3, hand(set)) / total * x[set.first + 1]).sum::<f64>() > 0.6 - 1e-9);
        assert_values(&mut *game, &dense, 1e-9);
    }
}

#[test]
fn locks_hold_for_one_hand_and_for_every_hand_and_card() {
    held!(
        Locked,
        first = lagrangian(
            _,
            prob("6 0", "all_in") == 0.5,
            prob("* check * bet", "call") == |hand| if hand & 1 == 1 { 0.25 } else { 0.875 },
        )
    );
    let (mut game, dense) = (Locked::boxed([3]), dense(3));
    let called = |set: &Set| if hand(set) & 1 == 1 { 0.25 } else { 0.875 };
    let faced = || dense.sets[0].iter().filter(|set| set.name.contains("check"));
    let exact = dense.solve(|program, x| {
        program.compare(&x[dense.set(0, "6 0").first + 2], &Affine::constant(0.5), true);
        faced().for_each(|set| program.compare(&x[set.first + 1], &Affine::sum([(called(set), &x[set.parent])]), true));
    });
    assert_eq!(game.run_until(2e-3, 100_000).stop, Stop::Target);
    assert_close(game.value(), exact, 2e-3);
    assert_close(game.probability(Player::First, "0 6", "all_in").unwrap(), 0.5, 1e-12);
    for set in faced() {
        assert_close(game.probability(Player::First, &set.name, "call").unwrap(), called(set), 1e-9);
    }
}

#[test]
fn an_intersection_keeps_every_decision_feasible() {
    circuit! {
        struct Bold = game(
            deal(deck = 3, hand = 1, rank = |cards| cards),
            first(
                check => second(check => showdown(1), bet => first(fold => pay(-1), call => showdown(2))),
                bet => second(fold => pay(1), call => showdown(2)),
            ),
            first = intersect(_, x["*", "bet"] >= 2),
        );
    }
    let mut game = Bold::new();
    for _ in 0..200 {
        game.run(1);
        let bets = ["0", "1", "2"].map(|card| game.current_strategy(Player::First).probability(card, "bet").unwrap());
        assert!(bets.iter().sum::<f64>() > 2.0 - 1e-9);
    }
    let gap = game.gap();
    assert!(gap < 0.05);
    assert_close(game.value(), -5.0 / 54.0, gap);
}

#[test]
fn a_hand_that_is_never_dealt_meets_no_constraint() {
    let mut game = circuit!(game(
        deal(deck = 3, hand = 1, rank = |cards| cards, ranges = [|hand| f64::from(hand != 2), |_| 1.0]),
        first(check => showdown(1), bet => pay(5)),
        first = lagrangian(_, x["*", "check"] >= 1),
    ));
    assert_eq!(game.run_until(1e-4, 100_000).stop, Stop::Target);
    // The best hand checks and wins 1, and the worst bets.
    assert_close(game.value(), 3.0, 1e-4);

    let weightless =
        circuit!(try game(first(a => pay(1), b => pay(0)), first = lagrangian(_, share("", "b", |_| 0.0) >= 0.5)));
    assert!(weightless.is_err_and(|error| error.to_string().contains("no weight")));
}

#[test]
fn a_share_is_of_the_range_that_comes_to_its_move() {
    let mut game = circuit!(game(
        deal(deck = 3, hand = 1),
        first(check => second(bet => first(fold => pay(-1), call => pay(1))), leave => pay(0)),
        first = lagrangian(_, prob("*", "check") == 0.4, share("* check bet", "call") <= 0.25),
    ));
    assert_eq!(game.run_until(1e-4, 100_000).stop, Stop::Target);
    assert_close(game.value(), 0.4 * (0.25 - 0.75), 1e-4);
}
