//! Giving a game on the heap new numbers, hands or boards. It keeps its regrets, and begins its averages afresh.

use super::indexing::Indexing;
use super::private::{Private, boards_of};
use super::setup::RuntimeSetup;
use super::state::{HeapStorage, State, lent};
use super::tables::TreeTables;
use super::{RuntimeSelfPlay, play_uniformly};
use crate::error::Error;
use crate::kernel::Vector;
use crate::learners::Rule;
use crate::scalar::Real;
use crate::tree::{Hand, Width, free_card};
use alloc::vec::Vec;

/// The weight with which the present play stands for the answer until the next iteration, as a share of that one's.
const PLACEHOLDER: usize = 1 << 12;

/// Copies to each hand on each board of the `new` state what the `old` one has for it, if it has anything.
pub fn carry_over<T: Real, const LANES: usize>(
    tables: &TreeTables,
    (old, old_state): (&Indexing<LANES>, &State<T>),
    (new, new_state): (&Indexing<LANES>, &mut State<T>),
) {
    let views = [old, new].map(|indexing| indexing.view(tables));
    let ([old_shape, shape], (mut arrays, _)) = (&views.each_ref().map(|view| view.shape()), new_state.parts());
    for board in (0..tables.streets()).flat_map(|street| boards_of(shape, street)) {
        let mut cards = shape.board(board.street, board.number).1.into_iter().take(board.street);
        let Some(solved) =
            cards.try_fold(old.root(), |solved, place| old.reveal(old_shape, solved, free_card(new.deck.0, place)))
        else {
            continue;
        };
        for (player, arrays) in arrays.iter_mut().enumerate() {
            // Hands that are alike on this board have to be so to the bit.
            let lowest = |hand: Hand| {
                new.symmetries_of(board).map(|renaming| renaming.hand(hand)).min_by_key(|hand| hand.number())
            };
            let lanes =
                Vec::from_iter(new.hands(player).map(|hand| old.lane(player, solved.renaming.hand(lowest(hand)?))));
            let [from, to] = [old, new].map(|indexing| indexing.strides()[player]);
            let old_start = old_shape.start(player, board.street, solved.board.number, Width::Lanes(from));
            let (start, rows) = (
                shape.start(player, board.street, board.number, Width::Lanes(to)),
                shape.kept(player, board.street, Width::Lanes(1)),
            );
            for (array, old_array) in
                arrays.iter_mut().zip(old_state.arrays()[player]).filter(|pair| !pair.1.is_empty())
            {
                for (row, old_row) in array[start..].chunks_mut(to).zip(old_array[old_start..].chunks(from)).take(rows)
                {
                    row.iter_mut()
                        .zip(&lanes)
                        .for_each(|(entry, lane)| *entry = lane.map_or(*entry, |lane| old_row[lane]));
                }
            }
        }
    }
}

impl<T: Real, R: Rule<T> + Send + Sync, S: HeapStorage<T>, K: Private<T, LANES>, const LANES: usize, const UPDATES: u8>
    RuntimeSelfPlay<T, R, S, K, LANES, UPDATES>
{
    /// Takes what [`Self::new`] does. A tree with other moves begins afresh.
    ///
    /// # Errors
    ///
    /// As `new`, and then nothing has changed.
    pub fn retune<V: PartialOrd>(
        &mut self,
        mut setup: RuntimeSetup<K, LANES>,
        (rule, given_power): (R, Option<u32>),
        rank: impl FnMut(u64, u64) -> V,
    ) -> Result<(), Error> {
        if !setup.tables.is_like(&self.setup.tables) {
            *self = Self::new(setup, (rule, given_power), rank)?;
            return Ok(());
        }
        let moved = if setup.indexing.is_like(&self.setup.indexing) { None } else { Some(Self::allocate(&setup)?) };
        Self::finish(&mut setup, rank)?;
        if let Some(mut state) = moved {
            play_uniformly::<T, S, LANES>(&setup.tables, &setup.indexing, &mut state);
            carry_over(&setup.tables, (&self.setup.indexing, &self.state), (&setup.indexing, &mut state));
            self.state = state;
        }
        for own in &mut self.rules {
            let mut old = core::mem::replace(own, rule.clone());
            own.rounds().zip(old.rounds()).into_iter().for_each(|(rounds, old)| *rounds = *old);
        }
        self.setup = setup;
        self.adopt();
        Ok(())
    }

    /// Scales the regrets with the tree's numbers, and lets the present play stand for the average.
    pub(super) fn adopt(&mut self) {
        let (old_size, size) = (self.retuning.payoff_size, self.setup.private.numbers().largest());
        let [old, new] = [old_size, size].map(|size| S::new(size, self.iterations));
        let (mut arrays, _) = self.state.parts();
        if old_size > T::ZERO {
            let shares = self
                .retuning
                .kept_shares(arrays.each_mut().map(|arrays| old.regrets::<R>(lent(arrays))), self.iterations);
            for (arrays, share) in arrays.iter_mut().zip(shares) {
                old.rescale::<R>(new, lent(arrays), (size / old_size).lesser(T::SATURATION) * share);
            }
        }
        arrays.into_iter().for_each(|arrays| new.shrink(arrays, T::ZERO));
        (self.retuning.payoff_size, self.iterations) = (size, 0);
        let weight = Self::weight(self.power(), 1).0 / T::count(PLACEHOLDER);
        self.with_solver(|mut solver, arrays| {
            for (player, arrays) in arrays.into_iter().enumerate() {
                solver.add_plan((player, new), S::for_descent(arrays), weight);
            }
        });
    }
}
