//! No-limit hold'em for two players, from the flop on: cards, ranges, betting trees, and games that solve them.
//!
//! ```
//! use holdem::{Betting, Range, Spot, cards};
//!
//! let board = cards::read("Js6d2c3h8s")?;
//! let ranges: [Range; 2] = ["KK,77".parse()?, "QQ".parse()?];
//! let betting = Betting { river: vec!["75".parse()?], raises: vec![], ..Betting::new(100, 400) };
//!
//! let mut spot = Spot::try_new(&board, &ranges, &betting.tree(board.len())?)?;
//! spot.run_until(0.1, 10_000);
//! assert!(spot.probability(holdem::Player::First, "KhKd", "bet_75") > Some(0.99));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The feature `command` is the `holdem` command, and `rayon` its threads. A library needs neither.

mod betting;
pub mod cards;
#[cfg(feature = "command")]
#[doc(hidden)]
pub mod command;
#[cfg(feature = "command")]
#[doc(hidden)]
pub mod fixed;
mod range;

pub use betting::{Bet, Betting, Raise, Rake};
pub use circuit_core::{self, Player, Study};
pub use range::Range;

use cards::{NAMES, strength};
use circuit_core::{Tree, circuit};
use std::fmt;

circuit! {
    /// A board of three to five cards, both players' ranges, and a [betting tree](Betting::tree).
    ///
    /// Its value is what the first player wins, less half of the pot. It takes 8 bytes for each hand and action.
    pub struct Spot<f32>(board: &[u8], ranges: &[Range; 2], tree: &Tree) = game(
        deal(
            deck = 52, hand = 2, suits = 4, names = NAMES, board = board, rank = strength,
            ranges = [|hand| ranges[0].weight(hand), |hand| ranges[1].weight(hand)],
        ),
        tree,
    );

    /// A [`Spot`] in half of the memory. It takes more iterations.
    pub struct CompactSpot<f32>(board: &[u8], ranges: &[Range; 2], tree: &Tree) = game(
        deal(
            deck = 52, hand = 2, suits = 4, names = NAMES, board = board, rank = strength,
            ranges = [|hand| ranges[0].weight(hand), |hand| ranges[1].weight(hand)],
        ),
        tree,
        storage = compact,
    );
}

/// A mistake in some cards, a range or a size. It prints as a sentence that names the cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(String);

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for Error {}
