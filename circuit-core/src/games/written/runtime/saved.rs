//! A game on the heap in a checkpoint.

use super::change::carry_over;
use super::indexing::Indexing;
use super::private::Private;
use super::setup::{RuntimeSetup, array_lengths};
use super::state::{Arrays, HeapStorage, State, arrays_in_use, lent};
use super::suits::Symmetries;
use super::tables::TreeTables;
use super::{RuntimeSelfPlay, play_uniformly};
use crate::checkpoint::{Archive, Kind, Site};
use crate::games::proof::Certify;
use crate::games::saved::transfer_power;
use crate::games::written::terms::Terms;
use crate::kernel::Clip;
use crate::learners::{Rule, transfer_rule};
use crate::node::Infoset;
use crate::scalar::Real;
use crate::tree::{Deck, hand_count};
use alloc::boxed::Box;
use alloc::vec::Vec;

/// The board, the symmetries and the hands that are dealt. Returns the checkpoint's, if they are others than `ours`.
fn transfer_indexing<const LANES: usize>(
    archive: &mut Archive<'_>,
    tables: &TreeTables,
    ours: &Indexing<LANES>,
) -> Option<Box<Indexing<LANES>>> {
    let whole = ours.cards.map(|cards| cards + ours.deck.0.count_ones() as usize);
    whole.into_iter().chain([ours.symmetries.suits()]).for_each(|size| archive.shape(size));
    let (deck, bits) = (Deck(archive.long(ours.deck.0)), archive.word(ours.symmetries.bits()));
    let symmetries = Symmetries::new(ours.symmetries.suits(), |place, _| bits >> place & 1 == 1);
    let is_in_deck = deck.0.checked_shr(whole[0] as u32).unwrap_or(0) == 0;
    let cards = whole.map(|cards| cards.saturating_sub(deck.0.count_ones() as usize));
    archive.require(is_in_deck && (deck.0 == ours.deck.0 || cards[0] + 1 >= 2 * ours.hand + tables.streets()));
    archive.require(!archive.has_failed() && symmetries.is_group_of(deck));
    (!archive.has_failed()).then_some(())?;
    let dealt = [0, 1].map(|player| {
        let hand_index = &ours.hand_indices[player];
        Vec::from_iter(
            (0..hand_count(cards[player], ours.hand))
                .map(|hand| archive.flag(hand_index.lane(hand) < hand_index.count())),
        )
    });
    let view = tables.view(cards, ours.hand, &[]);
    let found = Box::new(Indexing::new(&view.shape(), deck, symmetries, |player, hand| dealt[player][hand]));
    Some(found).filter(|found| !found.is_like(ours))
}

/// Each information set of both players.
fn transfer_sets<T: Real, R: Rule<T>, S: HeapStorage<T>, const LANES: usize>(
    archive: &mut Archive<'_>,
    (tables, indexing): (&TreeTables, &Indexing<LANES>),
    arrays: [Arrays<'_, T>; 2],
) {
    for (player, mut arrays) in arrays.into_iter().enumerate() {
        let (hand_index, stride) = (&indexing.hand_indices[player], indexing.strides()[player]);
        let lanes = (0..hand_count(indexing.cards[player], indexing.hand)).map(|hand| hand_index.lane(hand));
        let lanes = Vec::from_iter(lanes.filter(|&lane| lane < hand_index.count()));
        indexing.each_move(tables, player, |start, actions| {
            let mut rows = lent(&mut arrays).map(|array| array.after_mut(start));
            for &first in &lanes {
                S::transfer::<R>(archive, Infoset { first, stride, ..Infoset::root(actions) }, lent(&mut rows));
            }
            !archive.has_failed()
        });
    }
}

impl<T: Real, R: Rule<T> + Send + Sync, S: HeapStorage<T>, K: Private<T, LANES>, const LANES: usize, const UPDATES: u8>
    RuntimeSelfPlay<T, R, S, K, LANES, UPDATES>
{
    /// Shows the `archive` its given numbers and what it has learned.
    pub fn transfer(&mut self, archive: &mut Archive<'_>) {
        archive.head(Kind::RuntimeGame, &Site::<T>::root(), self.setup.indexing.hand);
        archive.shape(self.setup.tables.digest() as usize);
        archive.variant(S::SAVED_AS);
        self.rules.iter_mut().for_each(|rule| _ = transfer_rule(rule, archive));
        archive.count(&mut self.iterations);
        transfer_power(archive, self.power(), self.given_power.is_none());
        self.retuning.transfer(archive);
        archive.digest(self.setup.indexing.symmetries.bits());
        self.setup.private.digest(archive);
        match transfer_indexing(archive, &self.setup.tables, &self.setup.indexing) {
            _ if archive.has_failed() => {}
            None => transfer_sets::<T, R, S, LANES>(
                archive,
                (&self.setup.tables, &self.setup.indexing),
                self.state.parts().0,
            ),
            Some(other) => self.transfer_from(archive, other),
        }
        let is_mended = self.transfer_terms(archive);
        if archive.resets() {
            self.clear();
            (self.iterations, self.retuning.payoff_size) =
                (0, self.setup.tables.largest_amount(self.setup.private.numbers()));
            self.settle(None);
        } else if archive.loads_under_other_numbers() {
            self.adopt();
        } else if archive.loads() {
            self.settle(None);
            self.choose_answer(is_mended);
        }
    }

    /// The players' terms, of which only the multipliers are learned. Returns whether the answers are mended.
    fn transfer_terms(&mut self, archive: &mut Archive<'_>) -> bool {
        self.setup.stated.iter().for_each(|stated| stated.digest(archive));
        self.added.digest(archive);
        if Self::SIMULTANEOUS {
            archive.digest(1);
        }
        if !self.has_rows() {
            return false;
        }
        if archive.saves() {
            self.remember();
        }
        let RuntimeSetup { tables, indexing, stated, .. } = &self.setup;
        let view = indexing.view(tables);
        for (player, (own, stated)) in self.constraints.iter_mut().zip(stated).enumerate() {
            archive.variant(if stated.has_rows() { 2 - u8::from(stated.penalty.is_fixed) } else { 0 });
            if stated.has_rows() {
                let count = archive.word(own.count() as u32) as usize;
                archive.require_unless_changed(count == own.count());
                let (limits, mut relaxation) =
                    own.open(((&view.shape(), player), indexing.strides()[player]), Terms::NONE);
                limits.program.iter().for_each(|program| relaxation.transfer(archive, program, count));
            }
        }
        archive.flag(self.is_mended)
    }

    /// The sets of a checkpoint that has `other` hands or boards. They are loaded beside the game's own, and carried over.
    fn transfer_from(&mut self, archive: &mut Archive<'_>, mut other: Box<Indexing<LANES>>) {
        archive.require_unless_changed(false);
        let state = State::new(arrays_in_use::<T, S, R>(), array_lengths(&self.setup.tables, &other), 0);
        let Some(mut state) = state.filter(|_| other.list_boards(&self.setup.tables)) else {
            return archive.fail(Self::out_of_memory(&self.setup));
        };
        transfer_sets::<T, R, S, LANES>(archive, (&self.setup.tables, &other), state.parts().0);
        if archive.loads() {
            self.clear();
            carry_over::<T, R, S, LANES>(
                (&self.setup.tables, self.storage()),
                (&other, &state),
                (&self.setup.indexing, &mut self.state),
            );
        }
    }

    /// Gives every learner its first state.
    fn clear(&mut self) {
        self.state.parts().0.into_iter().flatten().for_each(|array| array.fill(T::ZERO));
        play_uniformly::<T, S, LANES>(&self.setup.tables, &self.setup.indexing, &mut self.state);
    }
}
