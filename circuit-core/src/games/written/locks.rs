//! Locked probabilities in lanes.
//!
//! A learner at a locked set goes on choosing among all actions, and the locks map its choice to what is played: to choose
//! a free action is to give it all that the locks leave, and to choose a locked one is to spread that evenly. The map is
//! linear, as in the paper's affine circuit. So the learner keeps its bound, and its average is that of what was played.

use crate::kernel::{Clip, Vector, sort_by};
use crate::scalar::{Lanes, Real, STRIPES, Striped, vectorized};
use crate::sets::board_pass::{Proportions, rows_of};
use crate::tree::{Board, BoardRows, Move, Shape, Width};
use bytemuck::Zeroable;

/// What stands in a block for an action that is not locked.
#[inline(always)]
pub fn free<T: Real>() -> T {
    -T::ONE
}

/// A move on one board at which some hands are locked. A list of them is sorted by `row`.
#[derive(Clone, Copy, Zeroable)]
pub struct LockedMove {
    /// The row of its first action, among the player's rows on all boards.
    pub row: u32,
    /// Where its *block* begins, which has a row of probabilities for each action. With [`LockedMove::ADDED`], which that is.
    pub block: u32,
}

impl LockedMove {
    /// The bit of a block that was added at run time.
    #[cfg(feature = "alloc")]
    pub const ADDED: u32 = 1 << 31;

    /// The `row` of a move on a board.
    #[cfg(feature = "alloc")]
    pub fn row_of((shape, player): (&Shape<'_>, usize), board: Board, chosen: Move) -> u32 {
        let start = shape.start(player, board.street, board.number, Width::Lanes(1));
        (start + shape.board_rows(player, board.street, 1).kept(chosen.first)) as u32
    }
}

/// A player's locks.
#[derive(Clone, Copy)]
pub struct LockTable<'a, T> {
    /// The moves.
    pub moves: &'a [LockedMove],
    /// The blocks of the locks in the definition.
    pub written: &'a [T],
    /// The others.
    #[cfg(feature = "alloc")]
    pub added: &'a [alloc::boxed::Box<[T]>],
}

impl<'a, T> LockTable<'a, T> {
    /// No locks.
    pub const EMPTY: Self = Self::of_definition(&[], &[]);

    /// Only the locks in the definition.
    pub const fn of_definition(moves: &'a [LockedMove], written: &'a [T]) -> Self {
        Self {
            moves,
            written,
            #[cfg(feature = "alloc")]
            added: &[],
        }
    }

    /// Those on a board.
    #[inline]
    pub fn on(&self, (shape, player): (&Shape<'_>, usize), board: Board) -> BoardLocks<'a, T> {
        if self.moves.is_empty() {
            return BoardLocks::EMPTY;
        }
        let start = shape.start(player, board.street, board.number, Width::Lanes(1));
        let later = self.moves.after(self.moves.partition_point(|locked| (locked.row as usize) < start));
        let end = start + shape.kept(player, board.street, Width::Lanes(1));
        let count = later.iter().take_while(|locked| (locked.row as usize) < end).count();
        BoardLocks { table: Self { moves: later.part(0, count), ..*self }, start }
    }
}

/// A player's locks on one board.
#[derive(Clone, Copy)]
pub struct BoardLocks<'a, T> {
    table: LockTable<'a, T>,
    /// The board's first row.
    start: usize,
}

impl<'a, T> BoardLocks<'a, T> {
    /// No locks.
    pub const EMPTY: Self = Self { table: LockTable::EMPTY, start: 0 };

    /// Whether there are none.
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.table.moves.is_empty()
    }

    /// A move's block, which is empty if no hand is locked there.
    #[inline]
    pub fn at(&self, board_rows: BoardRows<'_>, chosen: Move) -> Block<'a, T> {
        let row = (self.start + chosen.first - board_rows.borrowed) as u32;
        let found = self.table.moves.binary_search_by_key(&row, |locked| locked.row).ok();
        let entries = match found.and_then(|place| self.table.moves.get(place)) {
            None => &[],
            #[cfg(feature = "alloc")]
            Some(locked) if locked.block >= LockedMove::ADDED => {
                self.table.added.get((locked.block - LockedMove::ADDED) as usize).map_or(&[][..], |block| block)
            }
            Some(locked) => self.table.written.part(locked.block as usize, chosen.actions * board_rows.stride),
        };
        Block { entries, actions: chosen.actions, stride: board_rows.stride }
    }
}

/// The locks at one move.
#[derive(Clone, Copy)]
pub struct Block<'a, T> {
    /// Each action's row of probabilities, with [`free`] where it has none.
    pub entries: &'a [T],
    /// The number of actions.
    pub actions: usize,
    /// The lanes of a row.
    pub stride: usize,
}

impl<T: Real> Block<'_, T> {
    /// No locks.
    pub const EMPTY: Self = Self { entries: &[], actions: 0, stride: 0 };

    /// Whether no hand is locked.
    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.entries.is_empty()
    }

    /// An action's probability in a lane, if that is locked.
    #[inline]
    pub fn fixed(self, action: usize, lane: usize) -> Option<T> {
        self.entries.get(action * self.stride + lane).copied().filter(|&locked| locked >= T::ZERO)
    }

    #[inline(always)]
    fn locked<V: Lanes<Element = T>>(self, zero: V, action: usize, lane: usize) -> V {
        zero.load(self.entries, action * self.stride + lane)
    }

    /// The probability that the locks leave in the vector at `lane`, and the number of free actions or else one.
    #[inline(always)]
    pub fn rest<V: Lanes<Element = T>>(self, zero: V, lane: usize) -> [V; 2] {
        let (one, mut total, mut count) = (zero.splat(T::ONE), zero, zero);
        for action in 0..self.actions {
            let locked = self.locked(zero, action, lane);
            (total, count) = (total + locked.positive(), count + zero.if_above(locked, one, zero));
        }
        [count.if_above(zero, (one - total).positive(), zero), count.greater(one)]
    }

    /// The map from the masses that a learner has `chosen`, which add up to `reach`, to those that are played.
    #[inline(always)]
    pub fn map<V: Lanes<Element = T>>(
        self,
        (zero, lane): (V, usize),
        reach: V,
        chosen: impl Fn(usize) -> V,
    ) -> LockMap<V> {
        let ([share, count], mut spread) = (self.rest(zero, lane), zero);
        for action in 0..self.actions {
            spread = spread + zero.if_above(self.locked(zero, action, lane), zero, chosen(action));
        }
        LockMap { reach, share, spread: spread / count }
    }

    /// What is played of an action that has been `chosen` so, under a `map` of the same `lane`.
    #[inline(always)]
    pub fn played<V: Lanes<Element = T>>(self, map: LockMap<V>, [action, lane]: [usize; 2], chosen: V) -> V {
        let locked = self.locked(chosen.zero(), action, lane);
        chosen.zero().if_above(locked, map.share * (chosen + map.spread), locked * map.reach)
    }

    /// Turns the plan that a move's learners have chosen into the one that is played.
    #[inline(never)]
    pub fn impose(self, board_rows: BoardRows<'_>, chosen: Move, plans: &mut [T]) {
        let (reach, rows) = rows_of(plans, board_rows, chosen);
        vectorized!(T, const { true }, T::ZERO, |zero| {
            for lane in zero.starts(0..self.stride) {
                let map = self.map(
                    (zero, lane),
                    zero.load(reach, lane),
                    #[inline(always)]
                    |action| zero.load(rows, action * self.stride + lane),
                );
                for action in 0..self.actions {
                    let at = action * self.stride + lane;
                    self.played(map, [action, lane], zero.load(rows, at)).store(rows, at);
                }
            }
        });
    }

    /// Turns the losses of a move's actions into those of its learners' choices.
    #[inline(never)]
    pub fn redirect(self, board_rows: BoardRows<'_>, chosen: Move, losses: &mut [T]) {
        let rows = losses.after_mut(board_rows.working(chosen.first));
        vectorized!(T, const { true }, T::ZERO, |zero| {
            for lane in zero.starts(0..self.stride) {
                let ([share, count], mut fixed, mut free) = (self.rest(zero, lane), zero, zero);
                for action in 0..self.actions {
                    let (locked, loss) =
                        (self.locked(zero, action, lane), zero.load(rows, action * self.stride + lane));
                    (fixed, free) = (fixed + locked.positive() * loss, free + zero.if_above(locked, loss, zero));
                }
                let mean = free / count;
                for action in 0..self.actions {
                    let at = action * self.stride + lane;
                    let own = zero.if_above(self.locked(zero, action, lane), zero.load(rows, at), mean);
                    (fixed + share * own).store(rows, at);
                }
            }
        });
    }

    /// The reverse of [`Block::impose`], for the `masses` in a move's rows: it leaves a choice that is played so.
    pub fn withdraw(self, masses: &mut [T]) {
        for lane in 0..self.stride {
            let [share, _] = self.rest(T::ZERO, lane);
            for action in (0..self.actions).filter(|_| share > T::ZERO) {
                let (at, is_locked) = (action * self.stride + lane, self.fixed(action, lane).is_some());
                masses.put(at, if is_locked { T::ZERO } else { masses.at(at) / share });
            }
        }
    }
}

/// What [`Block::map`] has worked out for a vector of sets.
#[derive(Clone, Copy)]
pub struct LockMap<V> {
    reach: V,
    /// The probability that the locks leave.
    share: V,
    /// What each free action gets of the choice of locked ones.
    spread: V,
}

/// A strategy at one move, under a block of locks.
#[derive(Clone, Copy)]
pub struct UnderLocks<'a, T, M>(pub M, pub Block<'a, T>);

impl<T: Real, M: Proportions<T>> Proportions<T> for UnderLocks<'_, T, M> {
    fn after(self, start: usize) -> Self {
        Self(self.0.after(start), self.1)
    }

    #[inline(always)]
    fn at<V: Lanes<Element = T>>(self, zero: V, entry: usize) -> V {
        self.0.at(zero, entry)
    }

    #[inline(always)]
    fn each<V: Lanes<Element = T>>(
        self,
        zero: V,
        board_rows: BoardRows<'_>,
        chosen: Move,
        lane: usize,
        mut visit: impl FnMut(usize, V),
    ) {
        let (Self(masses, block), mut spread) = (self, zero);
        masses.each(
            zero,
            board_rows,
            chosen,
            lane,
            #[inline(always)]
            |row, own| spread = spread + zero.if_above(block.locked(zero, row - chosen.first, lane), zero, own),
        );
        let [share, count] = block.rest(zero, lane);
        let map = LockMap { reach: zero.splat(T::ONE), share, spread: spread / count };
        masses.each(
            zero,
            board_rows,
            chosen,
            lane,
            #[inline(always)]
            |row, own| visit(row, block.played(map, [row - chosen.first, lane], own)),
        );
    }
}

/// Writes a move's probabilities under some `masses` and a `block` of locks, which may be empty, to the first rows of `out`.
#[inline(never)]
pub fn write_probabilities<T: Real>(
    (board_rows, chosen): (BoardRows<'_>, Move),
    (masses, block): (impl Proportions<T>, Block<'_, T>),
    out: &mut [T],
) {
    vectorized!(T, const { true }, Striped([T::ZERO; STRIPES]), |zero| {
        for lane in zero.starts(0..board_rows.stride) {
            let at = |row: usize| (row - chosen.first) * board_rows.stride + lane;
            if block.is_empty() {
                masses.each(
                    zero,
                    board_rows,
                    chosen,
                    lane,
                    #[inline(always)]
                    |row, own| own.store(out, at(row)),
                );
            } else {
                let masses = UnderLocks(masses, block);
                masses.each(
                    zero,
                    board_rows,
                    chosen,
                    lane,
                    #[inline(always)]
                    |row, own| own.store(out, at(row)),
                );
            }
        }
    });
}

/// One locked probability.
#[derive(Clone, Copy)]
pub struct LaneLock<T> {
    /// As in [`LockedMove`].
    pub row: u32,
    /// The number of the move's actions.
    pub actions: usize,
    /// The action.
    pub action: usize,
    /// The hand's lane.
    pub lane: usize,
    /// The probability.
    pub probability: T,
}

/// Fills a table with some `locks`, in rows of `stride` lanes. Returns the number of its moves, and whether some play
/// has those probabilities. If none has, they are brought into range.
pub fn fill_locks<T: Real>(
    locks: impl Iterator<Item = LaneLock<T>> + Clone,
    stride: usize,
    (moves, blocks): (&mut [LockedMove], &mut [T]),
) -> (usize, bool) {
    // Until the blocks are laid out, a move has the number of its actions for a block.
    let mut count = 0usize;
    for LaneLock { row, actions, .. } in locks.clone() {
        if moves.get(count.wrapping_sub(1)).is_none_or(|last| last.row != row)
            && let Some(next) = moves.get_mut(count)
        {
            (*next, count) = (LockedMove { row, block: actions as u32 }, count + 1);
        }
    }
    sort_by(moves.part_mut(0, count), |a, b| a.row < b.row);
    let (mut distinct, mut end) = (0usize, 0);
    for place in 0..count {
        let Some(&LockedMove { row, block: actions }) = moves.get(place) else { break };
        if moves.get(distinct.wrapping_sub(1)).is_none_or(|last| last.row != row) {
            moves.get_mut(distinct).into_iter().for_each(|next| *next = LockedMove { row, block: end });
            (distinct, end) = (distinct + 1, end + actions * stride as u32);
        }
    }
    let (moves, blocks, mut is_possible) = (moves.part(0, distinct), blocks.part_mut(0, end as usize), true);
    blocks.fill(free());
    for LaneLock { row, action, lane, probability, .. } in locks {
        let found = moves.get(moves.partition_point(|locked| locked.row < row));
        let Some(entry) = found.and_then(|locked| blocks.get_mut(locked.block as usize + action * stride + lane))
        else {
            continue;
        };
        *entry = if *entry < T::ZERO { probability.positive() } else { *entry };
        is_possible &= (*entry - probability).magnitude() <= T::FEASIBILITY;
    }
    let ends = moves.iter().skip(1).map(|locked| locked.block).chain([end]);
    for (start, end) in moves.iter().map(|locked| locked.block as usize).zip(ends) {
        let block = blocks.part_mut(start, end as usize - start);
        (0..stride).for_each(|lane| is_possible &= normalize_locks(block, [lane, stride], T::FEASIBILITY));
    }
    (distinct, is_possible)
}

/// Scales the locks in a `lane` of a block so that some play has them. Says whether they were off by at most the `tolerance`.
pub fn normalize_locks<T: Real>(block: &mut [T], [lane, stride]: [usize; 2], tolerance: T) -> bool {
    let (mut total, mut count, mut has_free) = (T::ZERO, 0, false);
    for &locked in block.after(lane).iter().step_by(stride) {
        (total, count, has_free) = (total + locked.positive(), count + 1, has_free || locked < T::ZERO);
    }
    if has_free && total <= T::ONE {
        return true;
    }
    for locked in block.after_mut(lane).iter_mut().step_by(stride).filter(|locked| **locked >= T::ZERO) {
        *locked = total.if_above(T::ZERO, *locked / total, T::ONE / T::count(count));
    }
    (total - T::ONE).magnitude() <= tolerance
}
