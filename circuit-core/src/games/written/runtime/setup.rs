//! What a game on the heap is made from. It is quick to work out, and tells the game's size.

use super::indexing::Indexing;
use super::private::{HeapDeal, HeapTypes, Private};
use super::state::{HeapStorage, arrays_in_use};
use super::stated::{Reading, Stated, Term};
use super::suits::{Renaming, Symmetries};
use super::tables::TreeTables;
use super::tree::Tree;
use crate::constraints::Written;
use crate::dual::GivenPenalty;
use crate::error::Error;
use crate::games::written::ranges::Weights;
use crate::games::written::study::{AddedLocks, Paths};
use crate::games::written::types::normalize_prior;
use crate::kernel::LINE_SLACK;
use crate::labelled::Key;
use crate::learners::Rule;
use crate::scalar::{Real, STRIPES};
use crate::tree::{BoardClass, Deck, Hand, Width, hands};
use alloc::boxed::Box;
use alloc::vec::Vec;

/// The size of a game whose sizes come at run time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct GameSize {
    /// The moves of both players, with one card for each `reveal`.
    pub decisions: usize,
    /// The leaves, likewise.
    pub leaves: usize,
    /// Each player's hands or types that are dealt.
    pub hands: [usize; 2],
    /// The boards that are solved, on all streets. Like `bytes`, it stops at `u64::MAX`.
    pub boards: u64,
    /// The memory that the game asks for.
    pub bytes: u64,
}

/// What the macro knows of a `deal`.
pub struct DealOptions {
    /// The number of cards.
    pub deck: usize,
    /// The option `suits`, or one.
    pub suits: usize,
    /// Whether it has a `rank`.
    pub has_rank: bool,
    /// The cards' names.
    pub names: &'static [&'static str],
}

/// A tree, its hands, and its private information `K`.
#[derive(Clone)]
pub struct RuntimeSetup<T, K, const LANES: usize> {
    pub(super) tables: TreeTables,
    pub(super) indexing: Box<Indexing<LANES>>,
    pub(super) private: K,
    /// The names of the cards, or of each player's types.
    names: [&'static [&'static str]; 2],
    /// Each player's constraints and entropy.
    pub(super) stated: [Stated<T>; 2],
    /// The renamings that keep the board and the ranges.
    suits: Symmetries,
}

impl<T: Real, const HAND: usize, const CARDS: usize, const LANES: usize>
    RuntimeSetup<T, HeapDeal<T, HAND, CARDS, LANES>, LANES>
{
    /// That of a deal.
    ///
    /// # Errors
    ///
    /// The tree has a mistake or needs more cards, or the ranges cannot be dealt.
    pub fn of_deal(
        tree: &Tree,
        options: DealOptions,
        deck: Deck,
        ranges: [&dyn Fn(u64) -> T; 2],
    ) -> Result<Self, Error> {
        let (tables, cards) = (TreeTables::new(tree.root()?), options.deck - deck.0.count_ones() as usize);
        if tables.last_showdowns().is_some() && !options.has_rank {
            return Err(Error::InvalidParameter("the tree has a `showdown`, so the deal needs a `rank`"));
        } else if cards < 2 * HAND + tables.streets() - 1 {
            return Err(Error::InvalidParameter(
                "the deck has too few cards for both hands, the board and each `reveal`",
            ));
        }
        let (view, mut weights) =
            (tables.view([cards; 2], HAND, &[]), bytemuck::allocation::zeroed_box::<Weights<T, LANES>>());
        weights.weigh(&view.shape(), deck, ranges)?;
        let keeps = |renaming: Renaming, hand: Hand| {
            let renamed = renaming.hand(hand.past(deck.0)).among(deck.0).unwrap_or(hand);
            (0..2).all(|player| weights.of(player)[hand.number()] == weights.of(player)[renamed.number()])
        };
        let symmetries = Symmetries::new(options.suits, |_, renaming| {
            tables.streets() > 1
                && renaming.cards(deck.0) == deck.0
                && hands(cards, HAND).all(|hand| keeps(renaming, hand))
        });
        let indexing =
            Indexing::new(&view.shape(), deck, symmetries, |player, hand| weights.of(player)[hand] > T::ZERO);
        Ok(Self::new(tables, indexing, HeapDeal::new(weights), [options.names; 2]))
    }
}

impl<T: Real, const LANES: usize> RuntimeSetup<T, HeapTypes<T>, LANES> {
    /// That of a `prior` with this many `rows`, column by column. Without one, there is no private information.
    ///
    /// # Errors
    ///
    /// The tree has a mistake or needs cards, or the prior does not add up to one.
    pub fn of_types(
        tree: &Tree,
        prior: Option<(usize, Vec<T>)>,
        names: [&'static [&'static str]; 2],
    ) -> Result<Self, Error> {
        let (tables, hand) = (TreeTables::new(tree.root()?), usize::from(prior.is_some()));
        if tables.last_showdowns().is_some() || tables.streets() > 1 {
            return Err(Error::InvalidParameter("the tree has a `showdown` or a `reveal`, so the game needs a `deal`"));
        }
        let (rows, mut prior) = prior.unwrap_or_else(|| (1, alloc::vec![T::ONE]));
        normalize_prior(&mut prior)?;
        let (view, private) = (tables.view([rows, prior.len() / rows], hand, &[]), HeapTypes::new(rows, prior));
        let plays = |player: usize, hand: usize| private.tables().plays(player, hand);
        let indexing = Indexing::new(&view.shape(), Deck(0), Symmetries::new(1, |_, _| false), plays);
        Ok(Self::new(tables, indexing, private, names))
    }
}

/// The scalars in one of each player's arrays, on these boards.
pub fn array_lengths<const LANES: usize>(tables: &TreeTables, indexing: &Indexing<LANES>) -> [u128; 2] {
    let (view, strides) = (indexing.view(tables), indexing.strides());
    [0, 1].map(|player| {
        let kept = |street: usize| view.shape().kept(player, street, Width::Lanes(strides[player])) as u128;
        (0..tables.streets()).map(|street| indexing.count_boards(street) * kept(street)).sum()
    })
}

impl<T: Real, K: Private<T, LANES>, const LANES: usize> RuntimeSetup<T, K, LANES> {
    fn new(tables: TreeTables, indexing: Indexing<LANES>, private: K, names: [&'static [&'static str]; 2]) -> Self {
        let (suits, stated) = (indexing.symmetries.clone(), [Stated::none(), Stated::none()]);
        Self { tables, indexing: Box::new(indexing), private, names, stated, suits }
    }

    /// The tree with its names.
    pub(super) fn paths(&self) -> Paths<'_, LANES> {
        Paths { tables: &self.tables, indexing: &self.indexing, names: self.names, are_types: K::TYPES }
    }

    /// Gives a player entropy of this `weight`.
    pub fn regularize(&mut self, player: usize, weight: T) {
        self.stated[player].entropy = weight;
    }

    /// Puts a player under a `lagrangian` whose constraints are `written` so, with a `fixed` penalty or a learned one.
    pub fn hold(&mut self, player: usize, written: &'static [Written], (is_fixed, number): (bool, T)) {
        (self.stated[player].written, self.stated[player].penalty) = (written, GivenPenalty { is_fixed, number });
    }

    /// As [`Term::new`].
    ///
    /// # Errors
    ///
    /// As there, with this message.
    pub fn term(
        &self,
        sets: (usize, &str),
        (action, reading): (Option<impl Key>, Reading),
        unknown: &'static str,
    ) -> Result<Term<T>, Error> {
        Term::new(&self.paths(), sets, action, reading).ok_or(Error::InvalidParameter(unknown))
    }

    /// As [`Stated::add_term`].
    ///
    /// # Errors
    ///
    /// As there.
    pub fn add_term(&mut self, player: usize, term: Term<T>) -> Result<(), Error> {
        let hand_index = &self.indexing.hand_indices[player];
        let mut range = Vec::from_iter(hand_index.hands().map(|hand| self.private.weight(player, hand)));
        range.resize(hand_index.stride(), T::ZERO);
        self.stated[player].add_term(term, &self.indexing, &range)
    }

    /// As [`Stated::close`].
    pub fn close(&mut self, player: usize, bound: T, is_equality: bool, is_ratio: bool) {
        self.stated[player].close(bound, is_equality, is_ratio);
        self.indexing.symmetries = self.symmetries_under(&AddedLocks::default());
    }

    /// As [`Stated::add_lock`].
    ///
    /// # Errors
    ///
    /// As there.
    pub fn add_lock(&mut self, player: usize, term: Term<T>) -> Result<(), Error> {
        self.stated[player].add_lock(term, (self.names[player], self.indexing.hand))?;
        self.indexing.symmetries = self.symmetries_under(&AddedLocks::default());
        Ok(())
    }

    /// The renamings that keep the board, the ranges, the constraints and some `added` locks.
    pub(super) fn symmetries_under(&self, added: &AddedLocks<T>) -> Symmetries {
        let keeps = |renaming: Renaming| self.stated.iter().all(|stated| stated.is_kept_by(&self.indexing, renaming));
        self.suits.such_that(|renaming| keeps(renaming) && added.is_kept_by(&self.indexing, renaming))
    }

    /// The same setup, whose boards are listed, under other `symmetries`, if there is memory for it.
    pub(super) fn with_symmetries(&self, symmetries: Symmetries) -> Option<Self> {
        let mut other = self.clone();
        other.indexing.symmetries = symmetries;
        let has_memory = other.indexing.list_boards(&self.tables)
            && other.private.relist((&self.tables, &other.indexing), (&self.private, &self.indexing));
        has_memory.then_some(other)
    }

    /// The solver's scratch space.
    pub(super) fn spare(&self) -> usize {
        K::spare(self.indexing.strides()).max(2 * STRIPES * self.tables.most_actions())
    }

    /// The scalars of working memory.
    pub(super) fn work(&self) -> usize {
        // Whether threads share a walk depends on the boards, so this allows for all of them.
        let (view, strides) = (self.tables.view(self.indexing.cards, self.indexing.hand, &[]), self.indexing.strides());
        view.shape().work_in_lanes(strides, view.shape().is_shared(strides), self.spare() + strides[0] + strides[1])
    }

    /// The size of its game, with the storage `S`, the rule `R`, and this many scalars that an iteration has `copied`.
    pub(super) fn size<S: HeapStorage<T>, R: Rule<T>>(&self, copied: u128) -> GameSize {
        let Self { tables, indexing, .. } = self;
        let (view, boards) =
            (indexing.view(tables), (0..tables.streets()).map(|street| indexing.count_boards(street)).sum::<u128>());
        let arrays = arrays_in_use::<T, S, R>().into_iter().filter(|&is_used| is_used).count() as u128;
        let scalars = arrays * array_lengths(tables, indexing).into_iter().sum::<u128>()
            + (self.work() + LINE_SLACK) as u128
            + copied;
        let bytes = scalars * size_of::<T>() as u128
            + boards * size_of::<BoardClass>() as u128
            + K::bytes((tables, indexing))
            + (0..2)
                .map(|player| self.stated[player].sizes((&view.shape(), player), indexing).bytes::<T>())
                .sum::<u128>();
        GameSize {
            decisions: view.shape().streets.iter().flat_map(|street| &street.rows).map(|rows| rows.moves.len()).sum(),
            leaves: view.shape().leaves(),
            hands: indexing.hand_indices.each_ref().map(|hand_index| hand_index.count()),
            boards: boards.try_into().unwrap_or(u64::MAX),
            bytes: bytes.try_into().unwrap_or(u64::MAX),
        }
    }
}
