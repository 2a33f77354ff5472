//! What a part of a circuit has to do, and the head of its record.

use super::archive::Archive;
use super::{Span, WORD, in_order};
use crate::error::CheckpointError;
use crate::node::Node;
use crate::scalar::Real;

/// A part whose state can be saved.
#[diagnostic::on_unimplemented(
    message = "a type in this circuit cannot be saved",
    note = "a checkpoint needs `Checkpoint` on every learner of your own in the circuit"
)]
pub trait Persist<T> {
    /// The most bytes that it takes.
    const BYTES: usize;
    /// Whether it is one of the library's rules, and so has no record of its own but begins with its name.
    const IS_RULE: bool = false;

    /// Shows the `archive` its given numbers and what it has learned, and those of its parts. If that
    /// loads, it then makes its decision.
    fn transfer(&mut self, archive: &mut Archive<'_>, site: Site<'_, T>);
}

/// Where a part stands. That tells products and sums apart, which have no record of their own.
pub struct Site<'a, T> {
    /// Its first coordinate.
    pub start: usize,
    /// One more than the coordinate of the action that leads to it, or zero.
    pub parent: usize,
    /// Whether it is the root of a bandit, where what is played is not quite the learner's decision.
    pub in_bandit: bool,
    /// The averages of its player's multipliers, if it has a player.
    pub means: &'a mut [T],
}

impl<T> Site<'_, T> {
    /// That of the outermost part.
    #[inline(always)]
    pub fn root() -> Self {
        Self { start: 0, parent: 0, in_bandit: false, means: &mut [] }
    }

    /// That of a part which begins this many coordinates further on.
    #[inline(always)]
    pub fn beside(&mut self, offset: usize) -> Site<'_, T> {
        Site { start: self.start + offset, parent: self.parent, in_bandit: false, means: self.means }
    }

    /// The same, for a part that follows the action at this coordinate.
    #[inline(always)]
    pub fn after(&mut self, offset: usize, action: usize) -> Site<'_, T> {
        Site { parent: self.start + action + 1, ..self.beside(offset) }
    }
}

/// The kinds of record. A number never changes.
#[derive(Clone, Copy)]
#[allow(missing_docs)]
pub enum Kind {
    Simplex = 1,
    Cuboid = 2,
    Ball = 3,
    Point = 4,
    Hull = 5,
    Affine = 6,
    FileTreeplex = 7,
    WrittenTreeplex = 8,
    Lagrangian = 9,
    Intersect = 10,
    Share = 11,
    Own = 12,
    Bandit = 13,
    Averaged = 14,
    Measured = 15,
    Game = 16,
    GameInHands = 17,
    Paced = 18,
    #[cfg(feature = "alloc")]
    RuntimeGame = 19,
    Subsets = 20,
    Paths = 21,
    Cube = 22,
    Pick = 23,
    Swap = 24,
    GeneralGame = 25,
}

/// The bytes of a record's head.
pub const HEAD: usize = 1 + 3 * WORD;

impl Archive<'_> {
    /// The head of a record.
    #[inline(always)]
    pub fn head<T>(&mut self, kind: Kind, site: &Site<'_, T>, size: usize) {
        self.placed_head(kind, site.start, site.parent, size);
    }

    /// The same for a record that is saved as the first of two `kinds`. Says whether the checkpoint has the second instead.
    pub fn head_or<T>(&mut self, kinds: [Kind; 2], site: &Site<'_, T>, size: usize) -> bool {
        let [ours, former] = kinds.map(|kind| kind as u8);
        let found = if self.resets() { ours } else { self.byte(ours) };
        if found != ours && found != former {
            self.refuse(CheckpointError::OtherShape);
        }
        [site.start, site.parent, size].into_iter().for_each(|word| self.shape(word));
        found != ours && found == former
    }

    #[inline(never)]
    fn placed_head(&mut self, kind: Kind, start: usize, parent: usize, size: usize) {
        self.variant(kind as u8);
        self.shape(start);
        self.shape(parent);
        self.shape(size);
    }

    /// A byte that describes the circuit's shape.
    pub fn variant(&mut self, ours: u8) {
        if self.byte(ours) != ours {
            self.refuse(CheckpointError::OtherShape);
        }
    }

    /// The byte after a set's records, where a field follows that could be taken for another.
    #[inline]
    pub fn end_of_set(&mut self) {
        self.variant(0);
    }

    /// A decision of the `set`.
    #[inline]
    pub fn decision<T: Real, C: Node<T>>(&mut self, set: &C, decision: &mut [T]) {
        in_order(set, |coordinate| {
            self.entry(decision, coordinate, T::ZERO, Span::of(C::FACTS));
        });
    }
}
