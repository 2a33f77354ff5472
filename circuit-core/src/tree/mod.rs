//! The public tree of a written game, and the places of its hands.
//!
//! A *street* is all of the tree that lies below the same number of `reveal`s. It is played once for
//! each *board*, the cards revealed so far. On one board, each action of a player is a *row*, with
//! an entry for each hand.
//!
//! The rows lie in two orders. The game's *coordinates* have an entry for each hand that the board
//! leaves. The learners have a *lane* for each hand of a [`HandIndex`], the same on every board.

mod cards;
mod chance;
mod hand_index;
mod naming;
mod section;
mod shape;
mod spots;
mod trunk;
mod walk;

pub use cards::{Hand, HandName, card_named, hand_count, hand_named, hands};
pub use chance::total_probability;
pub use hand_index::HandIndex;
pub use naming::{Deck, Naming, Observation, Pattern, PlayerHands, StaticTree, Text, names_are_sound};
pub use section::{End, Section, Subgames};
pub use shape::{Board, BoardRows, MOST_REVEALS, Move, Rows, Shape, Street, Width};
pub use trunk::{Trunk, TrunkMove, TrunkSite, TrunkStreet, list_trunk};
pub use walk::{BoardBuffers, Flow, Origin, Roots, Walk, in_pool};
#[cfg(feature = "alloc")]
pub use {cards::free_card, cards::read_hand, shape::BoardClass, spots::Spot, spots::Turn};
