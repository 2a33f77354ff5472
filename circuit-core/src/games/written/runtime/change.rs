//! Giving a game on the heap new numbers, hands or boards. It keeps its regrets, and begins its averages afresh.

use super::indexing::Indexing;
use super::private::{Private, boards_of};
use super::setup::RuntimeSetup;
use super::state::{HeapStorage, State, lent};
use super::tables::TreeTables;
use super::{HeapSide, RuntimeSelfPlay, play_in, play_uniformly};
use crate::error::Error;
use crate::games::written::turn::Opponent;
use crate::kernel::Clip;
use crate::learners::Rule;
use crate::scalar::Real;
use crate::tree::{Board, Hand, Shape, Width};
use alloc::vec::Vec;

/// The weight with which the present play stands for the answer until the next iteration, as a share of that one's.
const PLACEHOLDER: usize = 1 << 12;

/// Why a `retune` is refused under locks that were added at run time: their closures are gone, and never saw other hands.
pub const LOCKS_NEED_SAME_HANDS: Error = Error::InvalidParameter(
    "the game is locked for its present board, hands and moves; call `unlock_all` before they change",
);

/// Copies to each hand on each board of the `new` state what the `old` one has for it, if it has anything.
/// A board's regrets count for all those that it stands for, so they are scaled with those.
pub fn carry_over<T: Real, R: Rule<T>, S: HeapStorage<T>, const LANES: usize>(
    (tables, storage): (&TreeTables, S),
    (old, old_state): (&Indexing<LANES>, &State<T>),
    (new, new_state): (&Indexing<LANES>, &mut State<T>),
) {
    let views = [old, new].map(|indexing| indexing.view(tables));
    let ([old_shape, shape], (mut arrays, _)) = (&views.each_ref().map(|view| view.shape()), new_state.parts());
    for board in (0..tables.streets()).flat_map(|street| boards_of(shape, street)) {
        let Some(solved) =
            new.cards_of(shape, board).try_fold(old.root(), |solved, card| old.reveal(old_shape, solved, card))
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
            let size = |shape: &Shape<'_>, board: Board| {
                T::count(shape.class(board.street, board.number).map_or(1, |class| class.size as usize))
            };
            if size(shape, board) != size(old_shape, solved.board) {
                let own = lent(arrays).map(|array| array.part_mut(start, rows * to));
                storage.rescale::<R>(storage, own, size(shape, board) / size(old_shape, solved.board));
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
        mut setup: RuntimeSetup<T, K, LANES>,
        (rule, given_power): (R, Option<u32>),
        rank: impl FnMut(u64, u64) -> V,
    ) -> Result<(), Error> {
        let has_same_moves = setup.tables.is_like(&self.setup.tables);
        if !(self.added.is_empty() || has_same_moves && setup.indexing.has_hands_of(&self.setup.indexing)) {
            return Err(LOCKS_NEED_SAME_HANDS);
        } else if !has_same_moves {
            *self = Self::new(setup, (rule, given_power), rank)?;
            return Ok(());
        }
        setup.indexing.symmetries = setup.symmetries_under(&self.added);
        let moved = if setup.indexing.is_like(&self.setup.indexing) { None } else { Some(Self::allocate(&setup)?) };
        let (mut constraints, mut added) = (Self::finish(&mut setup, rank)?, self.added.clone());
        added
            .list_moves(&setup.paths(), constraints.each_ref().map(|own| Some(own.locks())))
            .map_err(|_| LOCKS_NEED_SAME_HANDS)?;
        self.remember();
        if let Some(mut state) = moved {
            play_uniformly::<T, S, LANES>(&setup.tables, &setup.indexing, &mut state);
            carry_over::<T, R, S, LANES>(
                (&setup.tables, self.storage()),
                (&self.setup.indexing, &self.state),
                (&setup.indexing, &mut state),
            );
            self.state = state;
        }
        for own in &mut self.rules {
            let mut old = core::mem::replace(own, rule.clone());
            own.rounds().zip(old.rounds()).into_iter().for_each(|(rounds, old)| *rounds = *old);
        }
        constraints.iter_mut().zip(&mut self.constraints).for_each(|(new, old)| new.inherit(old));
        (self.setup, self.constraints, self.added) = (setup, constraints, added);
        self.adopt();
        Ok(())
    }

    /// Before a change, takes note of the constraints.
    pub(super) fn remember(&mut self) {
        self.with_solver(|solver, sides| {
            for (player, HeapSide { arrays, mut restrictions }) in sides.into_iter().enumerate() {
                restrictions.remember(&solver.dealing(player), play_in::<T, S>(&arrays));
            }
        });
    }

    /// Works out what follows from the constraints. After a change, the payoffs have grown by a `factor`.
    pub(super) fn settle(&mut self, factor: Option<T>) {
        let storage = self.storage();
        self.with_solver(|solver, sides| {
            for (player, HeapSide { arrays, mut restrictions }) in sides.into_iter().enumerate() {
                let kept = restrictions.settle(&solver.dealing(player), play_in::<T, S>(&arrays), factor);
                if kept < T::ONE {
                    storage.rescale::<R>(storage, arrays, kept);
                }
            }
        });
        self.is_mended = false;
    }

    /// Scales the regrets with the tree's numbers, and lets the present play stand for the average.
    pub(super) fn adopt(&mut self) {
        let (old_size, size) =
            (self.retuning.payoff_size, self.setup.tables.largest_amount(self.setup.private.numbers()));
        let [old, new] = [old_size, size].map(|size| S::new(size, self.iterations));
        let ((mut arrays, _), factor) =
            (self.state.parts(), old_size.if_above(T::ZERO, (size / old_size).lesser(T::SATURATION), T::ONE));
        if old_size > T::ZERO {
            let shares = self
                .retuning
                .kept_shares(arrays.each_mut().map(|arrays| old.regrets::<R>(lent(arrays))), self.iterations);
            for (arrays, share) in arrays.iter_mut().zip(shares) {
                old.rescale::<R>(new, lent(arrays), factor * share);
            }
        }
        arrays.into_iter().for_each(|arrays| new.shrink(arrays, T::ZERO));
        (self.retuning.payoff_size, self.iterations) = (size, 0);
        let weight = Some(Self::weight(self.power(), 1).0 / T::count(PLACEHOLDER));
        self.with_solver(|mut solver, sides| {
            for (player, HeapSide { arrays, restrictions }) in sides.into_iter().enumerate() {
                let terms = restrictions.terms(&solver.dealing(player));
                solver.add_plan((player, new), Opponent { state: S::for_descent(arrays), weight, terms });
            }
        });
        self.settle(Some(factor));
    }
}
