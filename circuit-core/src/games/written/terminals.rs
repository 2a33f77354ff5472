//! What a written game's private information has to do: turn one board's plans into its losses.

use super::lookahead::Lookahead;
use crate::checkpoint::Archive;
use crate::scalar::Real;
use crate::tree::{Board, Deck, End, HandIndex, Section, Shape};
use bytemuck::Zeroable;

/// The private information of a written game, with the amounts at its leaves.
pub trait Terminals<T: Real, const LANES: usize>: Sync {
    /// Whether plain sums would lose too many digits even for learning.
    fn cancels(&self) -> bool;
    /// Writes the weight of each of a player's lanes on a board. It is zero where there is no hand.
    fn weigh(&self, hand_index: &HandIndex<LANES>, player: usize, board: Board, weights: &mut [T]);
    /// Writes each lane's weight in a player's range.
    #[cfg(feature = "alloc")]
    fn write_range(&self, hand_index: &HandIndex<LANES>, player: usize, weights: &mut [T]) {
        self.weigh(hand_index, player, Board::EMPTY, weights);
    }
    /// Adds to a player's `losses` what the opponent's `plans` bring.
    fn add_losses(&self, query: &Query<'_, T, LANES>, at: Place<'_, T>, plans: &[T], losses: &mut [T], spare: &mut [T]);
    /// Gives the hands that a board cannot tell apart the mean of their `losses`, in each row.
    #[inline(always)]
    fn symmetrize(&self, _query: &Query<'_, T, LANES>, _board: Board, _losses: &mut [T]) {}
}

/// The same where all sizes are fixed at compile time.
pub trait StaticTerminals<T: Real, const LANES: usize>: Terminals<T, LANES> + Zeroable + Send + 'static {
    /// The length of the scratch space that [`Terminals::add_losses`] needs.
    const SPARE: usize;

    /// The largest magnitude of an amount.
    fn largest(&self) -> T;
    /// Adds its numbers to a checkpoint's digest.
    fn digest(&self, shape: &Shape<'_>, archive: &mut Archive<'_>);
    /// The cards that are out of play.
    fn deck(&self) -> Deck;
    /// Whether a player's hand is ever dealt.
    fn plays(&self, player: usize, hand: usize) -> bool;
    /// Works out what follows from the given numbers, for these lanes.
    fn start(&mut self, shape: &Shape<'_>, hand_indices: [&HandIndex<LANES>; 2]);
}

/// Some subgames on a board.
#[derive(Clone, Copy)]
pub struct Place<'a, T> {
    /// The board.
    pub board: Board,
    /// The subgames.
    pub section: &'a Section,
    /// The weights of the player's lanes there, and of the opponent's.
    pub weights: [&'a [T]; 2],
    /// What to fetch meanwhile.
    pub lookahead: &'a Lookahead,
}

/// The roundings between a plan's entry and its term in a loss, in a sum with a [`Margin`], for each street.
pub const ROUNDINGS: usize = 24;

/// What a precise sum adds up: so much of each loss, and so much of its magnitude.
#[derive(Clone, Copy)]
pub struct Margin<T> {
    /// The factor of the loss.
    pub loss: T,
    /// The factor of its magnitude.
    pub size: T,
    /// The factor of a bound on what is left where sums cancel.
    pub noise: T,
    /// The multiple of that bound up to which the opponent's mass counts as none.
    pub floor: T,
}

impl<T: Real> Margin<T> {
    /// The loss itself.
    pub const NONE: Self = Self { loss: T::ONE, size: T::ZERO, noise: T::ZERO, floor: T::ONE };
}

/// A question about one player's losses.
#[derive(Clone, Copy)]
pub struct Query<'a, T, const LANES: usize> {
    /// The tree.
    pub shape: &'a Shape<'a>,
    /// Both players' lanes, the first player's first.
    pub hand_indices: [&'a HandIndex<LANES>; 2],
    /// The player.
    pub player: usize,
    /// If there is one, the sums are precise.
    pub margin: Option<Margin<T>>,
    /// Whether the leaves give way to the player's moves, each of which loses one in its first row.
    /// That loss is the probability with which chance and the opponent lead there.
    pub moves: bool,
    /// Whether every amount counts as one.
    pub in_units: bool,
}

impl<T: Real, const LANES: usize> Query<'_, T, LANES> {
    /// The player's lanes, and the opponent's.
    #[inline]
    pub fn sides(&self) -> [&HandIndex<LANES>; 2] {
        [self.hand_indices[self.player & 1], self.hand_indices[!self.player & 1]]
    }

    /// The number that says what this player loses at an `end` that is no showdown, if one does, and its sign there.
    #[inline(always)]
    pub fn loss_at(&self, end: End) -> (Option<usize>, T) {
        match (self.moves, self.player, self.extra_at(end)) {
            (true, ..) => (end.number, T::ONE),
            (_, 0, _) => (end.number, -T::ONE),
            (.., None) => (end.number, T::ONE),
            (.., extra) => (extra, -T::ONE),
        }
    }

    /// The extra number of an end that is a leaf, if it has one.
    #[inline(always)]
    pub fn extra_at(&self, end: End) -> Option<usize> {
        self.shape.extra(end.number?)
    }

    /// Shows `visit` the ends at a place, with the showdowns first.
    #[inline(always)]
    pub fn for_each_end(&self, at: Place<'_, T>, mut visit: impl FnMut(End)) {
        let strides = self.sides().map(HandIndex::stride);
        let visit =
            |end: End| visit(End { number: end.number.filter(|_| !(cfg!(feature = "alloc") && self.in_units)), ..end });
        at.section.for_each_end((self.shape, at.board.street), (self.player, self.moves), strides, visit);
    }
}
