//! Numbers that cannot be used are named, and change nothing.

use super::two_streets;
use circuit_core::{Error, prelude::*};

type Range = fn(u64) -> f32;

two_streets!(Spot<f32>(board: [i32; 2], ranges: [Range; 2], rank: f32, unit: f32) [] [
    deck = 8, hand = 2, board = board, rank = |cards| cards as f32 * rank, ranges = [ranges[0], ranges[1]],
] unit);

const ALL: Range = |_| 1.0;

#[track_caller]
fn assert_names(error: Error, cause: &str) {
    assert!(error.to_string().contains(cause), "{error}");
}

#[test]
fn a_deal_that_cannot_be_made_is_refused_with_its_cause() {
    let with_card_0: Range = |hand| (hand & 1) as f32;
    let lopsided: Range = |hand| if hand == 0b11 { 1e12 } else { 1e-12 };
    let mut game = Spot::boxed([6, 7], [ALL; 2], 1.0, 1.0);
    game.run(5);
    let mut twin = game.clone();
    for (board, ranges, rank, unit, cause) in [
        ([6, 6], [ALL; 2], 1.0, 1.0, "twice"),
        ([6, 8], [ALL; 2], 1.0, 1.0, "not in the deck"),
        ([-1, 7], [ALL; 2], 1.0, 1.0, "not in the deck"),
        ([6, 7], [ALL, |hand| hand as f32 - 4.0], 1.0, 1.0, "second player's range has a negative weight"),
        ([6, 7], [|_| f32::NAN, ALL], 1.0, 1.0, "first player's range has a weight that is NaN"),
        ([0, 7], [with_card_0, ALL], 1.0, 1.0, "first player's range has no hand"),
        ([6, 7], [with_card_0; 2], 1.0, 1.0, "no compatible pair"),
        ([6, 7], [lopsided; 2], 1.0, 1.0, "hands that share a card"),
        ([6, 7], [ALL; 2], f32::NAN, 1.0, "ranks cannot be compared"),
        ([6, 7], [ALL; 2], 1.0, f32::INFINITY, "an amount"),
    ] {
        assert_names(Spot::try_boxed(board, ranges, rank, unit).unwrap_err(), cause);
        assert_names(game.retune(board, ranges, rank, unit).unwrap_err(), cause);
        game.run(1);
        twin.run(1);
        assert_eq!((game.gap(), game.averages()), (twin.gap(), twin.averages()));
    }
}

#[test]
fn a_prior_has_to_be_one() {
    let make =
        |prior: [[f64; 2]; 1]| circuit!(try game(types(prior as [[f64; 2]; 1]), second(a => pay(1), b => pay(2))));
    assert!(make([[0.5, 0.500_000_1]]).is_ok());
    assert_names(make([[0.5, 0.6]]).unwrap_err(), "add up to 1");
    assert_names(make([[1.5, -0.5]]).unwrap_err(), "prior");
}

#[test]
fn a_constraint_on_a_card_of_the_board_is_refused() {
    two_streets!(Held<f64>(board: [u8; 1]) [] [deck = 5, hand = 1, board = board, rank = |cards| cards] 1,
        first = lagrangian(_, x["2", "bet"] >= 0.5));
    assert!(Held::try_boxed([1]).is_ok());
    assert_names(Held::try_boxed([2]).unwrap_err(), "names a card of the board");
}
