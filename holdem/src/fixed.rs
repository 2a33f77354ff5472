//! The usual river and turn, written in the macro. They open the checkpoints that have fixed sizes.
//!
//! The pot is 100, so each player has put in 50, and has 400 behind.
//!
//! In a subtree, `me` is to act, `sign` is 1 if that is the first player, and `paid` is what `me` has put in.

use crate::Range;
use crate::cards::{NAMES, strength};
use circuit_core::circuit;

/// What a player who is all in has put in.
pub const ALL_IN: f32 = 450.0;

/// A game on the river: bets of half the pot and of the pot, and raises to three times the bet.
macro_rules! river {
    ($(#[$doc:meta])* $Name:ident($($parameter:tt)*) $([$($learner:tt)*])? $(, $($option:tt)*)?) => {
        circuit! {
            $(#[$doc])*
            pub struct $Name<f32>(board: [u8; 5], ranges: &[Range; 2], $($parameter)*) = $($($learner)* on)? game(
                deal(
                    deck = 52, hand = 2, names = NAMES, board = board, rank = strength,
                    ranges = [|hand| ranges[0].weight(hand), |hand| ranges[1].weight(hand)],
                ),
                let shoved(me, sign, paid) = me(fold => pay(-sign * paid), call => showdown(ALL_IN));
                let raised(me, you, sign, paid, raise) = me(
                    fold => pay(-sign * paid),
                    call => showdown(raise),
                    all_in => shoved(you, -sign, raise),
                );
                let bet(me, you, sign, size) = me(
                    fold => pay(-sign * 50),
                    call => showdown(50 + size),
                    raise => raised(you, me, -sign, 50 + size, 50 + 3 * size),
                    all_in => shoved(you, -sign, 50 + size),
                );
                let open(me, you, sign, checked) = me(
                    check => checked,
                    bet_50 => bet(you, me, -sign, 50),
                    bet_100 => bet(you, me, -sign, 100),
                    all_in => shoved(you, -sign, 50),
                );
                open(first, second, 1, open(second, first, -1, showdown(50))),
                $($($option)*)?
            );
        }
    };
}

/// A game on the turn: on both streets, bets of half the pot, and no raise but all in.
macro_rules! turn {
    ($(#[$doc:meta])* $Name:ident($($parameter:tt)*) $([$($learner:tt)*])? $(, $($option:tt)*)?) => {
        circuit! {
            $(#[$doc])*
            pub struct $Name<f32>(board: [u8; 4], ranges: &[Range; 2], $($parameter)*) = $($($learner)* on)? game(
                deal(
                    deck = 52, hand = 2, names = NAMES, board = board, rank = strength,
                    ranges = [|hand| ranges[0].weight(hand), |hand| ranges[1].weight(hand)],
                ),
                // `next` is what follows a street, and `last` what follows a call of an all-in.
                let shoved(me, sign, paid, last) = me(fold => pay(-sign * paid), call => last(ALL_IN));
                let open(me, you, sign, paid, checked, next, last) = me(
                    check => checked,
                    bet => you(
                        fold => pay(sign * paid),
                        call => next(2 * paid),
                        all_in => shoved(me, sign, 2 * paid, last),
                    ),
                    all_in => shoved(you, -sign, paid, last),
                );
                let street(paid, next, last) =
                    open(first, second, 1, paid, open(second, first, -1, paid, next(paid), next, last), next, last);
                let river(paid) = reveal(street(paid, showdown, showdown));
                let run_out(paid) = reveal(showdown(paid));
                street(50, river, run_out),
                $($($option)*)?
            );
        }
    };
}

river! {
    /// A spot with five cards on the board.
    River()
}
river! {
    /// The same, where the first player opens with a bet with at `most` this share of the range.
    HeldRiver(most: f32), first = lagrangian(_, share("*", "check") >= 1 - most)
}
turn! {
    /// A spot with four cards on the board.
    Turn()
}
turn! {
    /// The same, where the first player opens with a bet with at `most` this share of the range.
    HeldTurn(most: f32), first = lagrangian(_, share("*", "check") >= 1 - most)
}
