//! `lagrangian` on a written game's player, in lanes: its locks, and its rows on the [trunk](crate::tree::Trunk).
//!
//! The learners see the penalties as the solver passes the trunk's moves. All else happens in the trunk alone.

mod bounded;
mod master;
mod program;
mod relaxation;
mod rows;

pub use master::MOST_ROWS;
pub use program::{Lowest, Program};
pub use relaxation::Relaxation;

use super::locks::{LaneLock, LockTable, LockedMove, fill_locks};
use super::terminals::Terminals;
use super::terms::{Dealing, Terms};
use crate::dual::{Dual, Multiplier, Penalty};
use crate::error::Error;
use crate::kernel::{Arena, Clip, Vector};
use crate::scalar::Real;
use crate::sets::board_pass::Proportions;
use crate::state::{Array, Buffer, Derived, Learned};
use crate::tree::{Shape, Trunk, TrunkMove, list_trunk};
use bytemuck::Zeroable;
use core::marker::PhantomData;
use program::sets_at;
use rows::{Entry, RowHead, TrunkRows};

/// The lists of a player's [`Constraints`].
pub trait Lists<T>: 'static {
    /// The trunk's moves.
    type Moves: Buffer<TrunkMove>;
    /// The rows.
    type Rows: Buffer<RowHead<T>>;
    /// Their entries.
    type Entries: Buffer<Entry<T>>;
    /// Their multipliers.
    type Multipliers: Buffer<Multiplier<T>>;
    /// A scalar for each.
    type Means: Buffer<T>;
    /// The trunk's vectors: see [`trunk_vectors`].
    type Vectors: Buffer<T>;
    /// The locked moves.
    type Locked: Buffer<LockedMove>;
    /// Their blocks.
    type Blocks: Buffer<T>;
}

/// The vectors of a trunk, if some rows are bounds or if none is.
pub const fn trunk_vectors(has_bounds: bool) -> usize {
    if has_bounds { 6 } else { 4 }
}

/// Lists whose lengths are fixed at compile time.
pub struct FixedLists<
    const MOVES: usize,
    const ROWS: usize,
    const ENTRIES: usize,
    const VECTORS: usize,
    const LOCKED: usize,
    const BLOCKS: usize,
>(PhantomData<()>);

impl<
    T: Real,
    const MOVES: usize,
    const ROWS: usize,
    const ENTRIES: usize,
    const VECTORS: usize,
    const LOCKED: usize,
    const BLOCKS: usize,
> Lists<T> for FixedLists<MOVES, ROWS, ENTRIES, VECTORS, LOCKED, BLOCKS>
{
    type Moves = Array<TrunkMove, MOVES>;
    type Rows = Array<RowHead<T>, ROWS>;
    type Entries = Array<Entry<T>, ENTRIES>;
    type Multipliers = Array<Multiplier<T>, ROWS>;
    type Means = Array<T, ROWS>;
    type Vectors = Array<T, VECTORS>;
    type Locked = Array<LockedMove, LOCKED>;
    type Blocks = Array<T, BLOCKS>;
}

/// How much of each list is in use.
#[derive(Clone, Copy, Zeroable)]
struct Counts {
    moves: usize,
    rows: usize,
    entries: usize,
    /// The entries before those of the open row.
    closed: usize,
    locked: usize,
    coupling: usize,
    has_bounds: bool,
}

/// What is known of the strategies that meet the constraints.
#[derive(Clone, Copy, Zeroable)]
struct Verdict {
    /// Whether some play has the locks.
    are_locks_possible: bool,
    /// Whether some strategy keeps the bounds too.
    is_possible: bool,
    /// Whether one meets all rows.
    is_feasible: bool,
}

/// A player's locks and rows, with the learner of their multipliers.
#[derive(Zeroable)]
#[zeroable(bound = "")]
pub struct Constraints<T: Real, P: Penalty<T>, L: Lists<T>> {
    /// The learner.
    pub dual: Dual<T, P, L::Multipliers>,
    means: Learned<L::Means>,
    moves: Derived<L::Moves>,
    rows: Derived<L::Rows>,
    entries: Derived<L::Entries>,
    coupling: Derived<[u32; MOST_ROWS]>,
    vectors: Derived<L::Vectors>,
    locked: Derived<L::Locked>,
    blocks: Derived<L::Blocks>,
    counts: Derived<Counts>,
    verdict: Derived<Verdict>,
}

impl<T: Real, P: Penalty<T> + Clone, L: Lists<T>> Clone for Constraints<T, P, L> {
    fn clone(&self) -> Self {
        Self {
            dual: self.dual.clone(),
            means: self.means.clone(),
            moves: self.moves.clone(),
            rows: self.rows.clone(),
            entries: self.entries.clone(),
            vectors: self.vectors.clone(),
            locked: self.locked.clone(),
            blocks: self.blocks.clone(),
            ..*self
        }
    }
}

/// How a row was written.
#[derive(Clone, Copy)]
pub struct RowForm {
    /// Whether it is an equality.
    pub is_equality: bool,
    /// Whether it bounds one probability of one information set.
    pub is_bound: bool,
    /// The number of its last entries that stand for a ratio's reach.
    pub reach_terms: usize,
}

/// A player's terms and trunk, for the time of one call.
pub struct Limits<'a, T> {
    /// The terms.
    pub terms: Terms<'a, T>,
    /// The trunk, if the player has constraints.
    pub program: Option<Program<'a, T>>,
}

impl<T: Real, P: Penalty<T>, L: Lists<T>> Constraints<T, P, L> {
    /// Begins anew, with these `locks`, and no rows yet on the trunk of some `named` moves.
    pub fn begin(
        &mut self,
        (of, stride): ((&Shape<'_>, usize), usize),
        named: impl Iterator<Item = [usize; 2]>,
        locks: impl Iterator<Item = LaneLock<T>> + Clone,
    ) {
        let (locked, are_locks_possible) = fill_locks(locks, stride, (&mut self.locked, &mut self.blocks));
        *self.counts = Counts { moves: list_trunk(of, named, &mut self.moves), locked, ..Counts::zeroed() };
        *self.verdict = Verdict { are_locks_possible, ..Verdict::zeroed() };
    }

    /// The trunk, in rows of `stride` lanes.
    pub fn trunk(&self, of: (&Shape<'_>, usize), stride: usize) -> Trunk<'_> {
        Trunk::new(of, self.moves.part(0, self.counts.moves), stride)
    }

    /// Adds a term to the open row.
    #[inline]
    pub fn push(&mut self, place: usize, coefficient: T) {
        if let Some(entry) = self.entries.get_mut(self.counts.entries) {
            *entry = Entry { place: place as u32, coefficient };
            self.counts.entries += 1;
        }
    }

    /// Closes the open row: it is at most `bound`, or equal to it.
    pub fn close(&mut self, bound: T, RowForm { is_equality, is_bound, reach_terms }: RowForm) {
        let counts = &mut *self.counts;
        let Some(head) = self.rows.get_mut(counts.rows) else { return };
        let own = self.entries.part(counts.closed, counts.entries - counts.closed);
        let size =
            own.iter().fold(bound.magnitude().widened(), |size, entry| size + entry.coefficient.magnitude().widened());
        let (entries, size) =
            ([counts.closed as u32, counts.entries as u32], T::nearest(if size > 0.0 { size } else { 1.0 }));
        *head = RowHead {
            entries,
            bound,
            size,
            reach_terms: reach_terms as u32,
            is_equality,
            couples: !is_bound,
            is_dropped: false,
        };
        if let Some(place) = self.coupling.get_mut(counts.coupling).filter(|_| !is_bound) {
            (*place, counts.coupling) = (counts.rows as u32, counts.coupling + 1);
        }
        (counts.rows, counts.closed, counts.has_bounds) =
            (counts.rows + 1, counts.entries, counts.has_bounds || is_bound);
    }

    /// The number of its rows.
    pub fn count(&self) -> usize {
        self.counts.rows
    }

    /// The locks in the definition.
    pub fn locks(&self) -> LockTable<'_, T> {
        LockTable::of_definition(self.locked.part(0, self.counts.locked), &self.blocks)
    }

    /// Its terms, beside a player's `other` ones, and the probabilities that the last [`Program::mend`] has found.
    pub fn read<'a>(
        &'a self,
        (of, stride): ((&Shape<'_>, usize), usize),
        other: Terms<'a, T>,
    ) -> (Terms<'a, T>, &'a [T]) {
        let trunk = self.trunk(of, stride);
        (Terms { locks: merged(self.locks(), other.locks), trunk, ..other }, self.vectors.part(0, trunk.len(of.0)))
    }

    /// Lends its parts, beside a player's `other` terms.
    pub fn open<'a>(
        &'a mut self,
        (of, stride): ((&Shape<'_>, usize), usize),
        other: Terms<'a, T>,
    ) -> (Limits<'a, T>, Relaxation<'a, T, P, L::Multipliers>) {
        let (Counts { moves, rows, entries, locked, coupling, has_bounds, .. }, verdict) =
            (*self.counts, *self.verdict);
        let written = LockTable::of_definition(self.locked.part(0, locked), &self.blocks);
        let terms = Terms {
            locks: merged(written, other.locks),
            trunk: Trunk::new(of, self.moves.part(0, moves), stride),
            ..other
        };
        let (mut arena, length) = (Arena(&mut self.vectors), terms.trunk.len(of.0));
        let [mended, losses, charged, plan] = [(); 4].map(|()| arena.take(length));
        let bounds = [(); 2].map(|()| &*arena.take(if has_bounds { length } else { 0 }));
        let rows = TrunkRows {
            heads: self.rows.part(0, rows),
            entries: self.entries.part(0, entries),
            coupling: self.coupling.part(0, coupling),
        };
        let program = Program { terms, rows, bounds, is_possible: verdict.is_possible, losses, charged, plan, mended };
        let relaxation = Relaxation { dual: &mut self.dual, means: &mut self.means, is_feasible: verdict.is_feasible };
        (Limits { terms, program: Some(program) }, relaxation)
    }

    /// Works out the bounds, and whether any strategy meets the constraints, once the rows or the `other` terms have changed.
    /// The search begins at the strategy with these `masses`, whose plan it leaves in hand.
    pub fn settle<K: Terminals<T, LANES>, const LANES: usize>(
        &mut self,
        dealing: &Dealing<'_, T, K, LANES>,
        other: Terms<'_, T>,
        masses: impl Proportions<T>,
    ) -> Result<(), Error> {
        self.verdict.is_possible = self.tighten(dealing, other) && self.verdict.are_locks_possible;
        let program = self.open((dealing.of(), dealing.lanes()[1]), other).0.program;
        let verdict = program.map_or(Ok(()), |mut program| {
            let verdict = program.mend(dealing, masses);
            program.take_plan(dealing, Some(masses));
            verdict.map(|_| ())
        });
        self.verdict.is_feasible = verdict != Err(Error::EmptyIntersection);
        verdict
    }

    /// Writes each probability's bounds. A set that cannot keep its own must never be reached, which bars the action before
    /// it. Says whether that leaves a strategy.
    fn tighten<K: Terminals<T, LANES>, const LANES: usize>(
        &mut self,
        dealing: &Dealing<'_, T, K, LANES>,
        other: Terms<'_, T>,
    ) -> bool {
        if !self.counts.has_bounds {
            return true;
        }
        let (shape, stride) = (dealing.of().0, dealing.lanes()[1]);
        let trunk = Trunk::new(dealing.of(), self.moves.part(0, self.counts.moves), stride);
        let written = LockTable::of_definition(self.locked.part(0, self.counts.locked), &self.blocks);
        let (terms, mut arena) =
            (Terms { locks: merged(written, other.locks), trunk, ..other }, Arena(&mut self.vectors));
        let [_, _, barred, _, low, high] = [(); 6].map(|()| arena.take(trunk.len(shape)));
        barred.fill(T::ZERO);
        low.fill(T::ZERO);
        high.fill(T::ONE);
        let rows = TrunkRows { heads: self.rows.part(0, self.counts.rows), entries: &self.entries, coupling: &[] };
        for (row, (at, factor, limit)) in
            rows.iter().filter(|row| !row.is_dropped).filter_map(|row| Some((row, row.as_bound()?)))
        {
            if factor == T::ZERO {
                let constant = row.entries.last().map_or(T::ZERO, |parent| parent.coefficient);
                let never_holds = constant > T::ZERO || (row.is_equality && constant < T::ZERO);
                high.put(at, if never_holds { -T::ONE } else { high.at(at) });
                continue;
            }
            high.put(at, if factor > T::ZERO || row.is_equality { limit.lesser(high.at(at)) } else { high.at(at) });
            low.put(at, if factor < T::ZERO || row.is_equality { limit.greater(low.at(at)) } else { low.at(at) });
        }
        for board in trunk.boards(shape).rev() {
            dealing.symmetrize(board, trunk.rows_on(shape, board, barred));
            for site in trunk.sites_on(shape, board).rev() {
                for locked in sets_at(dealing, (&terms, [&[]; 2]), site) {
                    let (mut least, mut most, mut is_possible) = (T::ZERO, T::ZERO, true);
                    for (at, lowest, highest) in locked.actions() {
                        let highest = barred.at(at).if_above(T::ZERO, T::ZERO, highest).lesser(high.at(at));
                        let lowest = lowest.greater(low.at(at));
                        high.put(at, highest.positive());
                        low.put(at, lowest.lesser(high.at(at)));
                        (least, most, is_possible) =
                            (least + low.at(at), most + high.at(at), is_possible && lowest <= highest + T::FEASIBILITY);
                    }
                    if !(is_possible && least <= T::ONE + T::FEASIBILITY && most >= T::ONE - T::FEASIBILITY) {
                        barred.put(site.parent + locked.lane, T::ONE);
                        locked
                            .actions()
                            .for_each(|(at, lowest, highest)| _ = (low.put(at, lowest), high.put(at, highest)));
                    }
                }
            }
        }
        barred.part(0, stride).largest() == T::ZERO
    }

    /// Whether the penalties stay within what the learners can take.
    ///
    /// # Errors
    ///
    /// The user's `penalty` is too large for rows whose coefficients add up to this `pull`.
    pub fn check_penalty(&self, pull: T) -> Result<(), Error> {
        let is_too_large = self.dual.penalty.max().is_some_and(|most| most * pull > relaxation::largest_penalty());
        if is_too_large {
            Err(Error::InvalidParameter("the penalty is too large for the circuit's scalar"))
        } else {
            Ok(())
        }
    }

    /// The first constraints that nothing meets, if there are any. Each is `written` with its rows. The other arguments are
    /// those of [`Constraints::settle`].
    #[cfg(feature = "alloc")]
    pub fn conflict<K: Terminals<T, LANES>, const LANES: usize>(
        &mut self,
        (dealing, masses): (&Dealing<'_, T, K, LANES>, impl Proportions<T>),
        written: &[crate::constraints::Written],
    ) -> Option<crate::conflict::Conflict> {
        let (count, is_possible) = (self.count(), self.verdict.are_locks_possible);
        let mut is_met = |kept: &[bool]| {
            self.rows.iter_mut().zip(kept).for_each(|(row, kept)| row.is_dropped = !kept);
            self.settle(dealing, Terms::NONE, masses) != Err(Error::EmptyIntersection)
        };
        let spans = crate::constraints::spans_of(written, |_| 0..0);
        (!is_met(&alloc::vec![true; count]))
            .then(|| crate::constraints::find_conflict(written, &spans, (count, is_possible), is_met))
    }
}

/// A player's locks: those that are `written`, or if some were `added` at run time, a table that lists both.
fn merged<'a, T>(written: LockTable<'a, T>, added: LockTable<'a, T>) -> LockTable<'a, T> {
    if added.moves.is_empty() { written } else { LockTable { written: written.written, ..added } }
}

#[cfg(feature = "alloc")]
pub use heap::{HeapLists, ListSizes};

#[cfg(feature = "alloc")]
mod heap;
