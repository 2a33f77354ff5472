//! A player's constraints in a game on the heap.

use super::rows::{Entry, RowHead};
use super::{Constraints, Lists};
use crate::dual::{Multiplier, Penalty};
use crate::games::written::locks::LockedMove;
use crate::scalar::Real;
use crate::state::Boxed;
use crate::tree::TrunkMove;

/// Lists whose lengths come at run time.
pub struct HeapLists;

impl<T: Real> Lists<T> for HeapLists {
    type Moves = Boxed<TrunkMove>;
    type Rows = Boxed<RowHead<T>>;
    type Entries = Boxed<Entry<T>>;
    type Multipliers = Boxed<Multiplier<T>>;
    type Means = Boxed<T>;
    type Vectors = Boxed<T>;
    type Locked = Boxed<LockedMove>;
    type Blocks = Boxed<T>;
}

/// Their lengths.
#[derive(Clone, Copy, Default)]
pub struct ListSizes {
    /// The trunk's moves.
    pub moves: u128,
    /// The rows.
    pub rows: u128,
    /// Their entries.
    pub entries: u128,
    /// The scalars of the trunk's vectors.
    pub vectors: u128,
    /// The locked moves.
    pub locked: u128,
    /// The scalars of their blocks.
    pub blocks: u128,
}

impl ListSizes {
    /// Their memory.
    pub fn bytes<T>(self) -> u128 {
        let row = size_of::<RowHead<T>>() + size_of::<Multiplier<T>>() + size_of::<T>();
        let lists = [(self.rows, row), (self.entries, size_of::<Entry<T>>()), (self.locked, size_of::<LockedMove>())];
        (self.vectors + self.blocks) * size_of::<T>() as u128
            + lists.map(|(count, size)| count * size as u128).iter().sum::<u128>()
    }
}

impl<T: Real, P: Penalty<T>> Constraints<T, P, HeapLists> {
    /// Empty lists of these `sizes`, if there is memory for them and their places can be numbered.
    pub fn allocate(penalty: P, sizes: ListSizes) -> Option<Self> {
        let mut constraints: Self = bytemuck::zeroed();
        let length = |count: u128| {
            u32::try_from(count).ok().filter(|&count| count < LockedMove::ADDED).map(|count| count as usize)
        };
        constraints.dual.penalty = penalty;
        constraints.dual.resize(Boxed::zeros(length(sizes.rows)?)?);
        *constraints.means = Boxed::zeros(length(sizes.rows)?)?;
        *constraints.moves = Boxed::zeros(length(sizes.moves)?)?;
        *constraints.rows = Boxed::zeros(length(sizes.rows)?)?;
        *constraints.entries = Boxed::zeros(length(sizes.entries)?)?;
        *constraints.vectors = Boxed::zeros(length(sizes.vectors)?)?;
        *constraints.locked = Boxed::zeros(length(sizes.locked)?)?;
        *constraints.blocks = Boxed::zeros(length(sizes.blocks)?)?;
        Some(constraints)
    }

    /// Takes over what an `old` dual learner has learned, if it has as many rows.
    pub fn inherit(&mut self, old: &mut Self) {
        if self.count() == old.count() {
            core::mem::swap(&mut self.dual, &mut old.dual);
            core::mem::swap(&mut self.dual.penalty, &mut old.dual.penalty);
        }
    }
}
