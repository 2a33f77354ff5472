//! The hands that have a lane.

use super::cards::{Hand, hands};
use super::shape::{Board, Shape};
use crate::scalar::STRIPES;
use bytemuck::Zeroable;

/// A lane for each of a player's hands that is in play, of at most `LANES`.
///
/// All other hands share the lane after those, which sees no loss and so plays uniformly.
#[derive(Clone, Zeroable)]
pub struct HandIndex<const LANES: usize> {
    /// The number of the hand in each lane.
    hands: [u16; LANES],
    /// The lane of each hand.
    lanes: [u16; LANES],
    count: usize,
    stride: usize,
}

impl<const LANES: usize> HandIndex<LANES> {
    /// Gives a lane to each of a player's hands that `plays`, by its number.
    ///
    /// Neighbours share no card where that can be had, so that the sums by card do not wait for each other.
    pub fn fill(&mut self, shape: &Shape<'_>, player: usize, plays: impl Fn(usize) -> bool) {
        let (cards, all) = (shape.cards[player & 1], shape.hands(player, 0));
        let distances = if shape.hand == 2 { 1..cards } else { 0..1 };
        let order = distances.flat_map(|apart| (apart..cards).map(move |high| Hand([high - apart, high]).number()));
        self.count = 0;
        for (entry, hand) in self.hands.iter_mut().zip(order.filter(|&hand| plays(hand))) {
            (*entry, self.count) = (hand as u16, self.count + 1);
        }
        self.lanes.fill(self.count as u16);
        for (lane, &hand) in self.hands.iter().enumerate().take(self.count) {
            self.lanes.get_mut(usize::from(hand)).into_iter().for_each(|entry| *entry = lane as u16);
        }
        self.stride = (self.count + usize::from(self.count < all)).next_multiple_of(STRIPES);
    }

    /// The hands in play.
    #[inline]
    pub fn count(&self) -> usize {
        self.count
    }

    /// The lanes of a row, which fill whole vectors. There are none before [`HandIndex::fill`].
    #[inline]
    pub fn stride(&self) -> usize {
        self.stride
    }

    /// The number of the hand in each lane that is in play.
    #[inline]
    pub fn hands(&self) -> impl Iterator<Item = usize> + Clone {
        self.hands.iter().take(self.count).map(|&hand| usize::from(hand))
    }

    /// The lane of the hand with this number.
    #[inline]
    pub fn lane(&self, hand: usize) -> usize {
        self.lanes.get(hand).map_or(self.count, |&lane| usize::from(lane))
    }

    /// Whether a lane has a hand, and the board holds none of its cards.
    #[inline]
    pub fn is_left_by(&self, shape: &Shape<'_>, board: Board, lane: usize) -> bool {
        let hand = self.hands.get(lane).filter(|_| lane < self.count);
        hand.is_some_and(|&hand| Hand::numbered(hand.into(), shape.hand).mask() & board.mask == 0)
    }

    /// The lane of each hand that a board leaves, in the order of the coordinates.
    #[inline]
    pub fn lanes_on(&self, shape: &Shape<'_>, player: usize, board: Board) -> impl Iterator<Item = usize> {
        let all = hands(shape.cards[player & 1], shape.hand).zip(&self.lanes);
        all.filter(move |(hand, _)| hand.mask() & board.mask == 0).map(|(_, &lane)| usize::from(lane))
    }
}
