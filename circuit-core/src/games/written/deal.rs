//! `deal(..)`: each player holds cards of one deck.

use super::ranges::{Ranges, Weights};
use super::ranking::{RankTable, Ranking};
use super::sweep::{BothHands, HandInLane, Hands, Leaves, Sweep, VECTORS};
use super::terminals::{Place, Query, StaticTerminals, Terminals};
use crate::checkpoint::Archive;
use crate::kernel::{Clip, Vector};
use crate::scalar::{Real, STRIPES};
use crate::state::Derived;
use crate::tree::{Board, Deck, Hand, HandIndex, Shape};
use bytemuck::Zeroable;

/// The scratch space of a deal in which the players have this many lanes together.
pub const fn deal_spare(lanes: usize) -> usize {
    lanes * VECTORS * STRIPES
}

/// Both players' hands, lane by lane.
#[derive(Clone, Zeroable)]
pub struct Dealt<T, const LANES: usize> {
    held: [[HandInLane; LANES]; 2],
    weights: [[T; LANES]; 2],
    /// The cards of each, as the two halves of a bit mask.
    masks: [[[u32; LANES]; 2]; 2],
    /// The weight of the pairs of hands that share no card.
    mass: T,
}

impl<T: Real, const LANES: usize> Dealt<T, LANES> {
    /// Takes the hands of `size` cards that have these lanes.
    pub fn fill(&mut self, size: usize, weights: &Weights<T, LANES>, hand_indices: [&HandIndex<LANES>; 2]) {
        self.mass = weights.mass;
        for (player, (held, own)) in self.held.iter_mut().zip(&mut self.weights).enumerate() {
            held.fill(bytemuck::zeroed());
            own.fill(T::ZERO);
            for ((held, weight), hand) in held.iter_mut().zip(own).zip(hand_indices[player & 1].hands()) {
                let cards = Hand::numbered(hand, size).0.map(|card| card as u8);
                *held = HandInLane { cards, lane: hand_indices[!player & 1].lane(hand) as u16 };
                *weight = weights.of(player).at(hand);
            }
            for (masks, shift) in self.masks[player & 1].iter_mut().zip([0, 32]) {
                masks.iter_mut().zip(&*held).for_each(|(mask, held)| *mask = (held.mask() >> shift) as u32);
            }
        }
    }

    /// [`Terminals::weigh`].
    #[inline]
    pub fn weigh(&self, player: usize, board: Board, weights: &mut [T]) {
        let ([low, high], board) = (&self.masks[player & 1], [board.mask as u32, (board.mask >> 32) as u32]);
        for ((out, &weight), (low, high)) in weights.iter_mut().zip(&self.weights[player & 1]).zip(low.iter().zip(high))
        {
            *out = if (low & board[0]) | (high & board[1]) == 0 { weight } else { T::ZERO };
        }
    }

    /// A player's hands that a board leaves, each with its number and its own lane.
    pub fn left_by(
        &self,
        hand_index: &HandIndex<LANES>,
        player: usize,
        board: Board,
    ) -> impl Iterator<Item = (usize, HandInLane)> {
        let lanes = hand_index.hands().zip(&self.held[player & 1]).zip(0..);
        lanes
            .filter(move |((_, held), _)| held.mask() & board.mask == 0)
            .map(|((hand, held), lane)| (hand, HandInLane { lane, ..*held }))
    }

    /// [`Terminals::add_losses`], for hands of `HAND` cards, with the board's `ranking` and the tree's `numbers`. `CARDS`
    /// is at least the deck's size, and a power of two.
    pub fn add_losses<const HAND: usize, const CARDS: usize>(
        &self,
        (query, at): (&Query<'_, T, LANES>, Place<'_, T>),
        (ranking, numbers): (Ranking<'_>, &[T]),
        plans: &[T],
        losses: &mut [T],
        spare: &mut [T],
    ) {
        let [own, other] = [0, 1].map(|side| {
            let (player, weights) = ((query.player ^ side) & 1, at.weights[side & 1]);
            Hands { weights, held: self.held[player].part(0, weights.len()), ranked: ranking.ranked[player] }
        });
        let table = &BothHands { own, other, ties: ranking.ties, second: query.player == 1, lookahead: at.lookahead };
        // Each card that nobody holds is as likely as any other.
        let Board { street, number, .. } = at.board;
        let deals =
            (0..street).fold(self.mass, |mass, earlier| mass * T::count(query.shape.cards_left(earlier) - 2 * HAND));
        let deals = query.shape.class(street, number).map_or(deals, |class| deals / T::count(class.size as usize));

        let mut settle = |leaves: &[Leaves<T>; VECTORS], count: usize, showdowns: bool| {
            let sweep = Sweep { table, showdowns, plans, losses, spare };
            match (query.margin, count.div_ceil(STRIPES), leaves) {
                (_, 0, _) => {}
                (Some(margin), _, [first, ..]) => sweep.precise::<HAND, CARDS>(core::array::from_ref(first), margin),
                (None, 1, [first, ..]) => sweep.plain::<1, HAND, CARDS>(core::array::from_ref(first)),
                (None, 2, [both @ .., _]) => sweep.plain::<2, HAND, CARDS>(both),
                (None, _, all) => sweep.plain::<VECTORS, HAND, CARDS>(all),
            }
        };
        let most = if query.margin.is_some() { STRIPES } else { VECTORS * STRIPES };
        let (mut leaves, mut count, mut showdowns) = ([Leaves::EMPTY; VECTORS], 0, false);
        query.for_each_end(at, |end| {
            // Other leaves fill up the last vector of showdowns, but begin no further one in that slower sweep.
            if count == most || (showdowns && !end.is_showdown && count.is_multiple_of(STRIPES)) {
                settle(&leaves, count, showdowns);
                (count, showdowns) = (0, false);
            }
            let weighed = |number: Option<usize>| number.map_or(T::ONE, |number| numbers.at(number)) / deals;
            let (ranked, flat) = match (end.is_showdown, query.extra_at(end), query.loss_at(end)) {
                // Either player wins a showdown with the higher rank.
                (true, None, _) => (-weighed(end.number), T::ZERO),
                // The winner pays the rake, and a tie splits it. So both pay half, and play for that much less.
                (true, rake, _) => (T::HALF * weighed(rake) - weighed(end.number), T::HALF * weighed(rake)),
                (false, _, (number, sign)) => (T::ZERO, sign * weighed(number)),
            };
            leaves[count / STRIPES % VECTORS].put(count % STRIPES, end, ranked, flat);
            (count, showdowns) = (count + 1, showdowns || end.is_showdown);
        });
        settle(&leaves, count, showdowns);
    }
}

/// Hands of `HAND` cards, with a tree of `NUMBERS` numbers and `BOARDS` boards. `CARDS` is the deck's
/// size, rounded up to a power of two.
#[derive(Clone, Zeroable)]
pub struct Deal<T, const HAND: usize, const CARDS: usize, const LANES: usize, const BOARDS: usize, const NUMBERS: usize>
{
    /// The board, the weights and the ranks.
    pub ranges: Ranges<T, LANES, BOARDS>,
    /// What the first player wins at each leaf: in a showdown, with the higher rank. Then each outcome of chance, and
    /// the leaves' extra numbers. All are times the chance of coming there.
    pub amounts: [T; NUMBERS],
    dealt: Derived<Dealt<T, LANES>>,
    boards: Derived<[RankTable<LANES>; BOARDS]>,
}

impl<T: Real, const HAND: usize, const CARDS: usize, const LANES: usize, const BOARDS: usize, const NUMBERS: usize>
    Terminals<T, LANES> for Deal<T, HAND, CARDS, LANES, BOARDS, NUMBERS>
{
    fn cancels(&self) -> bool {
        self.ranges.weights.cancels
    }

    fn weigh(&self, _: &HandIndex<LANES>, player: usize, board: Board, weights: &mut [T]) {
        self.dealt.weigh(player, board, weights);
    }

    fn add_losses(
        &self,
        query: &Query<'_, T, LANES>,
        at: Place<'_, T>,
        plans: &[T],
        losses: &mut [T],
        spare: &mut [T],
    ) {
        let table = self.boards.get(query.shape.boards_before(at.board.street) + at.board.number);
        let ranking = table.map_or(Ranking::NONE, RankTable::ranking);
        self.dealt.add_losses::<HAND, CARDS>((query, at), (ranking, &self.amounts), plans, losses, spare);
    }
}

impl<T: Real, const HAND: usize, const CARDS: usize, const LANES: usize, const BOARDS: usize, const NUMBERS: usize>
    StaticTerminals<T, LANES> for Deal<T, HAND, CARDS, LANES, BOARDS, NUMBERS>
{
    const SPARE: usize = deal_spare(2 * LANES);

    fn largest(&self) -> T {
        self.amounts.largest()
    }

    fn digest(&self, shape: &Shape<'_>, archive: &mut Archive<'_>) {
        let hands = shape.hands(0, 0);
        self.ranges.weights.digest(hands, archive);
        self.ranges.ranks.iter().flat_map(|ranks| ranks.part(0, hands)).for_each(|&rank| archive.digest(rank.into()));
        archive.numbers(&self.amounts);
    }

    fn deck(&self) -> Deck {
        self.ranges.weights.deck
    }

    fn plays(&self, player: usize, hand: usize) -> bool {
        self.ranges.weights.of(player).at(hand) > T::ZERO
    }

    fn start(&mut self, shape: &Shape<'_>, hand_indices: [&HandIndex<LANES>; 2]) {
        self.dealt.fill(HAND, &self.ranges.weights, hand_indices);
        let boards = (0..shape.streets.len())
            .flat_map(|street| (0..shape.boards(street)).map(move |number| shape.board(street, number).0));
        for ((board, table), ranks) in boards.zip(self.boards.iter_mut()).zip(&self.ranges.ranks) {
            let rank = |hand: usize| ranks.get(hand).map_or(0, |&rank| usize::from(rank));
            let dealt = |player: usize| {
                self.dealt.left_by(hand_indices[player & 1], player, board).map(|(hand, held)| (rank(hand), held))
            };
            if shape.street(board.street).showdowns > 0 {
                table.sort(dealt, hand_indices[0].count() + hand_indices[1].count());
            }
        }
    }
}
