//! The formats' corners, from the file to the solution. The reader's own tests have the refusals.

use crate::support::assert_close;
use circuit_core::{Stop, prelude::*};

#[test]
fn an_extensive_form_with_every_oddity() {
    let mut game = circuit!(sapcfr+ on game("games/features.efg"));
    assert_eq!(game.run_until(1e-9, 10_000).stop, Stop::Target);
    // One-card poker, worth a third, on top of 5.
    assert_close(game.value(), 5.0 + 1.0 / 3.0, 1e-8);
    assert_close(game.probability(Player::First, 5, "raise").unwrap(), 1.0 / 3.0, 1e-6);
    assert_close(game.probability(Player::Second, 3, 1).unwrap(), 2.0 / 3.0, 1e-6);
    assert_eq!(game.probability(Player::First, "two\nlines", "only"), Some(1.0));
    assert_eq!(game.probability(Player::Second, 1_000_000, 1), Some(1.0));
    assert_eq!([game.probability(Player::First, "same", 1), game.probability(Player::Second, 3, "call")], [None; 2]);
    assert!(game.strategy(Player::First).to_string().starts_with("40 two\\nlines: only 1.0000\n12 same: <b>"));
}

#[test]
fn a_normal_form_has_the_first_player_vary_fastest() {
    let mut game = circuit!(sapcfr+ on game("games/table.nfg"));
    assert_eq!(game.run_until(1e-9, 10_000).stop, Stop::Target);
    assert_close(game.value(), 1.0 / 7.0, 1e-8);
    assert_close(game.probability(Player::First, 1, "up").unwrap(), 3.0 / 7.0, 1e-6);
    assert_close(game.probability(Player::Second, 1, "middle").unwrap(), 5.0 / 7.0, 1e-6);
}

#[test]
fn a_player_may_never_move() {
    let mut game = circuit!(game(concat!(env!("CARGO_MANIFEST_DIR"), "/games/solitaire.efg")));
    assert_eq!(game.run_until(1e-9, 10_000).stop, Stop::Target);
    assert_close(game.value(), 2.0, 1e-9);
    assert_eq!(game.strategy(Player::First).infosets().count(), 0);
}
