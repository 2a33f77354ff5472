//! The private information of a game on the heap: a deal, or types.

use super::indexing::Indexing;
use super::suits::{MOST_SUITS, Renaming};
use super::tables::TreeTables;
use crate::checkpoint::Archive;
use crate::error::Error;
use crate::games::written::deal::{Dealt, deal_spare};
use crate::games::written::ranges::Weights;
use crate::games::written::ranking::{Ranking, sort_by_rank};
use crate::games::written::sweep::HandInLane;
use crate::games::written::terminals::{Place, Query, Terminals};
use crate::games::written::types::{TypeTables, weigh_types};
use crate::kernel::Vector;
use crate::scalar::Real;
use crate::tree::{Board, Hand, HandIndex, Shape};
use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::ops::Range;

/// The tree and the lanes that private information is laid out for.
pub type Game<'a, const LANES: usize> = (&'a TreeTables, &'a Indexing<LANES>);

/// What a game on the heap needs of its private information, besides its losses.
pub trait Private<T: Real, const LANES: usize>: Terminals<T, LANES> + Clone + Send + 'static {
    /// Whether a hand is a type, and not a set of cards.
    const TYPES: bool;

    /// The scratch space of [`Terminals::add_losses`], for rows with these `strides`.
    fn spare(strides: [usize; 2]) -> usize;
    /// The most bytes that [`Private::start`] asks for.
    fn bytes(game: Game<'_, LANES>) -> u128;
    /// Works out its tables. The boards are listed. It says whether there was memory for them.
    ///
    /// # Errors
    ///
    /// A number or a rank will not do.
    fn start<R: PartialOrd>(&mut self, game: Game<'_, LANES>, rank: impl FnMut(u64, u64) -> R) -> Result<bool, Error>;
    /// Works them out for other boards of the same game, from those of an `old` self. It says whether there was memory for them.
    fn relist(&mut self, _game: Game<'_, LANES>, _old: (&Self, &Indexing<LANES>)) -> bool {
        true
    }
    /// The tree's numbers.
    fn numbers(&self) -> &[T];
    /// The weight of a player's hand, by its number.
    fn weight(&self, player: usize, hand: usize) -> T;
    /// Adds its numbers to a checkpoint's digest.
    fn digest(&self, archive: &mut Archive<'_>);
}

/// Makes room for this many more entries, and says whether it could.
fn reserve<E>(vector: &mut Vec<E>, count: u128) -> bool {
    usize::try_from(count).is_ok_and(|count| vector.try_reserve_exact(count).is_ok())
}

/// Hands of `HAND` cards. `CARDS` is the deck's size, rounded up to a power of two.
#[derive(Clone)]
pub struct HeapDeal<T, const HAND: usize, const CARDS: usize, const LANES: usize> {
    weights: Box<Weights<T, LANES>>,
    dealt: Box<Dealt<T, LANES>>,
    numbers: Vec<T>,
    /// For each board, where its two lists of `ranked` hands and its `ties` lie. Boards of the same cards share them.
    rankings: Vec<[Range<usize>; 3]>,
    ranked: Vec<HandInLane>,
    ties: Vec<[u16; 2]>,
    /// For each player and each set of suits on a board, the lanes that are alike there.
    orbits: [Vec<Vec<u16>>; 2],
}

impl<T: Real, const HAND: usize, const CARDS: usize, const LANES: usize> HeapDeal<T, HAND, CARDS, LANES> {
    /// A deal with these weights, whose tables are still to come.
    pub fn new(weights: Box<Weights<T, LANES>>) -> Self {
        let (dealt, orbits) = (bytemuck::allocation::zeroed_box(), [Vec::new(), Vec::new()]);
        Self { weights, dealt, numbers: Vec::new(), rankings: Vec::new(), ranked: Vec::new(), ties: Vec::new(), orbits }
    }

    /// The boards, and the most ranked hands and ties on them all.
    fn counts((tables, indexing): Game<'_, LANES>) -> [u128; 3] {
        let (view, [first, second]) =
            (indexing.view(tables), indexing.hand_indices.each_ref().map(|index| index.count() as u128));
        let (mut boards, mut sorted, mut sets) = (0, 0, 1);
        for street in 0..tables.streets() {
            boards += indexing.count_boards(street);
            sorted +=
                if view.shape().street(street).showdowns > 0 { indexing.count_boards(street).min(sets) } else { 0 };
            sets = sets * (indexing.cards[0] - street) as u128 / (street as u128 + 1);
        }
        [boards, sorted * (first + second), sorted * (2 * first.min(second) + 1)]
    }

    /// Lists the hands of each board with a showdown by the ranks that `write_ranks` gives, and says whether there was memory for that.
    fn list_ranks(
        &mut self,
        game @ (tables, indexing): Game<'_, LANES>,
        mut write_ranks: impl FnMut(&Weights<T, LANES>, Board, &mut [u16]) -> Result<(), Error>,
    ) -> Result<bool, Error> {
        let [boards, ranked, ties] = Self::counts(game);
        (self.rankings, self.ranked, self.ties) = Default::default();
        if !(reserve(&mut self.rankings, boards) && reserve(&mut self.ranked, ranked) && reserve(&mut self.ties, ties))
        {
            return Ok(false);
        }
        self.orbits = indexing.hand_indices.each_ref().map(|hand_index| {
            (0..1 << MOST_SUITS)
                .map(|suits| indexing.symmetries.orbits(suits, (indexing.deck, HAND), hand_index))
                .collect()
        });
        let (view, mut sorted, mut ranks) = (indexing.view(tables), BTreeMap::new(), [0; LANES]);
        let (shape, mut ties) =
            (&view.shape(), alloc::vec![[0; 2]; indexing.hand_indices.iter().map(HandIndex::count).sum()]);
        for board in (0..tables.streets()).flat_map(|street| boards_of(shape, street)) {
            if shape.street(board.street).showdowns > 0 && !sorted.contains_key(&board.mask) {
                write_ranks(&self.weights, board, &mut ranks)?;
                sorted.insert(board.mask, self.sort(indexing, board, &ranks, &mut ties));
            }
            self.rankings.push(sorted.get(&board.mask).cloned().unwrap_or_default());
        }
        Ok(true)
    }

    /// Shows `visit` each player's hands on the board at this place among all, a rank at a time.
    fn each_tie(&self, place: usize, mut visit: impl FnMut(usize, &[HandInLane])) {
        let [first, second, ties] = self.rankings[place].clone();
        let mut lists = [&self.ranked[first], &self.ranked[second]];
        for (rank, tied) in self.ties[ties].iter().enumerate() {
            lists
                .iter_mut()
                .zip(tied)
                .for_each(|(list, &count)| visit(rank, list.split_off(..usize::from(count)).unwrap_or_default()));
        }
    }

    /// Sorts a board's hands by their `ranks`, and returns where they lie. `ties` is scratch space.
    fn sort(
        &mut self,
        indexing: &Indexing<LANES>,
        board: Board,
        ranks: &[u16],
        ties: &mut [[u16; 2]],
    ) -> [Range<usize>; 3] {
        let left = |player: usize| self.dealt.left_by(&indexing.hand_indices[player], player, board);
        let (start, first) = (self.ranked.len(), left(0).count());
        self.ranked.resize(start + first + left(1).count(), bytemuck::zeroed());
        let dealt = |player: usize| left(player).map(|(hand, held)| (usize::from(ranks[hand]), held));
        let count = sort_by_rank(dealt, self.ranked[start..].split_at_mut(first).into(), ties);
        // Hands that count as tied lie in the order of their lanes, whatever ranks they came with.
        let mut lists: [&mut [HandInLane]; 2] = self.ranked[start..].split_at_mut(first).into();
        for (player, &tied) in ties[..count].iter().flat_map(|tied| tied.iter().enumerate()) {
            lists[player].split_off_mut(..usize::from(tied)).unwrap_or_default().sort_unstable_by_key(|held| held.lane);
        }
        self.ties.extend_from_slice(&ties[..count]);
        [start..start + first, start + first..self.ranked.len(), self.ties.len() - count..self.ties.len()]
    }
}

impl<T: Real, const HAND: usize, const CARDS: usize, const LANES: usize> Terminals<T, LANES>
    for HeapDeal<T, HAND, CARDS, LANES>
{
    fn cancels(&self) -> bool {
        self.weights.cancels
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
        let [first, second, ties] = self.rankings[query.shape.boards_before(at.board.street) + at.board.number].clone();
        let ranking = Ranking { ranked: [&self.ranked[first], &self.ranked[second]], ties: &self.ties[ties] };
        self.dealt.add_losses::<HAND, CARDS>((query, at), (ranking, &self.numbers), plans, losses, spare);
    }

    // A later board's losses count for its whole class, and this spreads them over it. It also keeps alike hands alike to the bit.
    fn symmetrize(&self, query: &Query<'_, T, LANES>, board: Board, losses: &mut [T]) {
        let suits = query.shape.class(board.street, board.number).map_or(0, |class| class.suits);
        for row in losses.chunks_exact_mut(query.sides()[0].stride()) {
            let mut orbits = &self.orbits[query.player][suits as usize][..];
            while let Some((&count, rest)) = orbits.split_first() {
                let lanes;
                (lanes, orbits) = rest.split_at(count.into());
                let mean =
                    lanes.iter().fold(T::ZERO, |sum, &lane| sum + row[usize::from(lane)]) / T::count(count.into());
                lanes.iter().for_each(|&lane| row[usize::from(lane)] = mean);
            }
        }
    }
}

impl<T: Real, const HAND: usize, const CARDS: usize, const LANES: usize> Private<T, LANES>
    for HeapDeal<T, HAND, CARDS, LANES>
{
    const TYPES: bool = false;

    fn spare([first, second]: [usize; 2]) -> usize {
        deal_spare(first + second)
    }

    fn bytes(game: Game<'_, LANES>) -> u128 {
        let sizes = [size_of::<[Range<usize>; 3]>(), size_of::<HandInLane>(), size_of::<[u16; 2]>()];
        Self::counts(game).into_iter().zip(sizes).map(|(count, size)| count * size as u128).sum()
    }

    fn start<R: PartialOrd>(
        &mut self,
        game: Game<'_, LANES>,
        mut rank: impl FnMut(u64, u64) -> R,
    ) -> Result<bool, Error> {
        let (tables, indexing) = game;
        tables.write_numbers([1, 1], &mut self.numbers)?;
        self.dealt.fill(HAND, &self.weights, indexing.hand_indices.each_ref());
        let (view, renamings) = (indexing.view(tables), Vec::from_iter(indexing.symmetries.keeping(0).skip(1)));
        let (mut values, mut order) = (Vec::from_iter((0..LANES).map(|_| None)), [0; LANES]);
        self.list_ranks(game, |weights, board, ranks| {
            let mut is_symmetric = true;
            let checked = |hand: u64, board: u64| {
                let value = rank(hand, board);
                let differs = |renaming: &Renaming| {
                    rank(renaming.cards(hand), renaming.cards(board)).partial_cmp(&value).is_some_and(|order| order.is_ne())
                };
                is_symmetric &= !renamings.iter().any(differs);
                value
            };
            weights.rank((&view.shape(), board.mask), checked, (&mut values, &mut order), ranks)?;
            is_symmetric.then_some(()).ok_or(Error::InvalidParameter(
                "renaming suits changes a `rank`, against what `suits` says: a card's suit is its number modulo `suits`",
            ))
        })
    }

    fn relist(&mut self, game @ (tables, indexing): Game<'_, LANES>, (old, listed): (&Self, &Indexing<LANES>)) -> bool {
        let (view, old_view, mut old_ranks) = (indexing.view(tables), listed.view(tables), [0; LANES]);
        let (shape, old_shape, deck) = (&view.shape(), &old_view.shape(), indexing.deck.0);
        let found = self.list_ranks(game, |_, board, ranks| {
            let solved = indexing
                .cards_of(shape, board)
                .try_fold(listed.root(), |solved, card| listed.reveal(old_shape, solved, card));
            let solved = solved.unwrap_or(listed.root());
            old.each_tie(old_shape.boards_before(board.street) + solved.board.number, |rank, tied| {
                tied.iter().for_each(|held| old_ranks[Hand(held.cards.map(usize::from)).number()] = rank as u16);
            });
            for hand in indexing.hands(0).chain(indexing.hands(1)) {
                let [own, renamed] =
                    [hand, solved.renaming.hand(hand)].map(|hand| hand.among(deck).unwrap_or(hand).number());
                ranks[own] = old_ranks[renamed];
            }
            Ok(())
        });
        found == Ok(true)
    }

    fn numbers(&self) -> &[T] {
        &self.numbers
    }

    fn weight(&self, player: usize, hand: usize) -> T {
        self.weights.of(player).at(hand)
    }

    fn digest(&self, archive: &mut Archive<'_>) {
        self.weights.digest(LANES, archive);
        archive.numbers(&self.numbers);
        // Hands that tie lie in the order of their lanes, which no checkpoint depends on.
        for place in 0..self.rankings.len() {
            self.each_tie(place, |_, tied| {
                let numbers = tied.iter().map(|held| Hand(held.cards.map(usize::from)).number() as u32);
                archive.digest(numbers.fold(0, |sum: u32, number| sum.wrapping_add(crate::checkpoint::mix(0, number))));
            });
        }
    }
}

/// The boards of a street that are solved.
pub fn boards_of<'a>(shape: &'a Shape<'_>, street: usize) -> impl Iterator<Item = Board> + Clone + 'a {
    (0..shape.boards(street)).map(move |number| shape.board(street, number).0)
}

/// Private types. A game without private information has one for each player.
#[derive(Clone)]
pub struct HeapTypes<T> {
    rows: usize,
    prior: Vec<T>,
    numbers: Vec<T>,
    /// The products of the two, lane by lane.
    weighted: Vec<T>,
}

impl<T: Real> HeapTypes<T> {
    /// Types with a `prior` of this many `rows`, column by column.
    pub fn new(rows: usize, prior: Vec<T>) -> Self {
        Self { rows, prior, numbers: Vec::new(), weighted: Vec::new() }
    }

    /// Its numbers.
    pub fn tables(&self) -> TypeTables<'_, T> {
        TypeTables { rows: self.rows, prior: &self.prior, amounts: &self.numbers }
    }
}

impl<T: Real, const LANES: usize> Terminals<T, LANES> for HeapTypes<T> {
    fn cancels(&self) -> bool {
        false
    }

    fn weigh(&self, hand_index: &HandIndex<LANES>, _: usize, _: Board, weights: &mut [T]) {
        weigh_types(hand_index, weights);
    }

    fn write_range(&self, hand_index: &HandIndex<LANES>, player: usize, weights: &mut [T]) {
        self.tables().write_range(hand_index, player, weights);
    }

    fn add_losses(&self, query: &Query<'_, T, LANES>, at: Place<'_, T>, plans: &[T], losses: &mut [T], _: &mut [T]) {
        self.tables().add_losses((query, at), &self.weighted, plans, losses);
    }
}

impl<T: Real, const LANES: usize> Private<T, LANES> for HeapTypes<T> {
    const TYPES: bool = true;

    fn spare([first, second]: [usize; 2]) -> usize {
        first.max(second)
    }

    fn bytes((tables, indexing): Game<'_, LANES>) -> u128 {
        (2 * tables.number_count() as u128 + 1) * (indexing.cards[0] * indexing.cards[1] * size_of::<T>()) as u128
    }

    fn start<R>(&mut self, (tables, indexing): Game<'_, LANES>, _: impl FnMut(u64, u64) -> R) -> Result<bool, Error> {
        let count = tables.number_count() as u128 * self.prior.len() as u128;
        if !(reserve(&mut self.numbers, count) && reserve(&mut self.weighted, count)) {
            return Ok(false);
        }
        tables.write_numbers(indexing.cards, &mut self.numbers)?;
        let mut weighted = core::mem::take(&mut self.weighted);
        weighted.resize(self.numbers.len(), T::ZERO);
        self.tables().weigh_amounts(indexing.hand_indices.each_ref(), &mut weighted);
        self.weighted = weighted;
        Ok(true)
    }

    fn numbers(&self) -> &[T] {
        &self.numbers
    }

    fn weight(&self, player: usize, hand: usize) -> T {
        self.tables().marginal(player, hand)
    }

    fn digest(&self, archive: &mut Archive<'_>) {
        archive.numbers(&self.prior);
        archive.numbers(&self.numbers);
    }
}
