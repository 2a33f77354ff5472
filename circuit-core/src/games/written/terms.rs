//! What a player has besides the payoff: locks, a trunk under constraints, and entropy. A pass over a board is cut at the
//! moves that they concern, and runs plainly between those.

use super::locks::{Block, BoardLocks, LockTable, UnderLocks, write_probabilities};
use super::terminals::{Query, Terminals};
use crate::kernel::{Clip, Vector};
use crate::scalar::Real;
use crate::sets::board_pass::{self, Masses, Proportions};
use crate::tree::{Board, BoardRows, Move, Shape, Trunk, TrunkStreet, Width};

/// A player's terms.
#[derive(Clone, Copy)]
pub struct Terms<'a, T> {
    /// The locks.
    pub locks: LockTable<'a, T>,
    /// The moves that constraints concern.
    pub trunk: Trunk<'a>,
    /// The weight of the entropy, or zero.
    pub entropy: T,
}

impl<'a, T: Real> Terms<'a, T> {
    /// No terms.
    pub const NONE: Self = Self { locks: LockTable::EMPTY, trunk: Trunk::EMPTY, entropy: T::ZERO };

    /// Those on a board. Without `ANY` there are known to be none, and no code for them is compiled.
    #[inline(always)]
    pub fn on<const ANY: bool>(&self, of: (&Shape<'_>, usize), board: Board) -> BoardTerms<'a, T> {
        if !ANY {
            return BoardTerms { locks: BoardLocks::EMPTY, trunk: TrunkStreet::EMPTY };
        }
        BoardTerms { locks: self.locks.on(of, board), trunk: self.trunk.moves_in(board.street) }
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.locks.moves.is_empty() && self.trunk.is_empty() && self.entropy == T::ZERO
    }

    /// Whether they cost nothing in a subgame of the last street that the opponent never enters.
    #[inline]
    pub fn allow_pruning(&self, shape: &Shape<'_>) -> bool {
        self.entropy == T::ZERO && self.trunk.moves_in(shape.streets.len().saturating_sub(1)).is_empty()
    }
}

/// A player's terms on one board.
#[derive(Clone, Copy)]
pub struct BoardTerms<'a, T> {
    locks: BoardLocks<'a, T>,
    trunk: TrunkStreet<'a>,
}

/// Some plain moves, or one that has locks or is in the trunk.
#[derive(Clone, Copy)]
pub struct Run<'a, 'b, T> {
    /// The moves.
    pub board_rows: BoardRows<'b>,
    /// The first of them.
    pub chosen: Move,
    /// Its locks.
    pub block: Block<'a, T>,
    /// Where its rows begin among the trunk's on this board, if it has any there.
    pub in_trunk: Option<usize>,
}

impl<T> Run<'_, '_, T> {
    /// The first move's actions among the working rows.
    #[inline]
    pub fn actions<'w>(&self, working: &'w mut [T]) -> &'w mut [T] {
        working.part_mut(self.board_rows.working(self.chosen.first), self.chosen.actions * self.board_rows.stride)
    }
}

impl<'a, T: Real> BoardTerms<'a, T> {
    /// The move at this place among some `board_rows`, as a run of its own.
    #[inline(always)]
    pub fn at<'b>(&self, board_rows: BoardRows<'b>, place: usize) -> Run<'a, 'b, T> {
        let board_rows = board_rows.only(place, 1);
        let chosen = Move::read(board_rows.moves.first().unwrap_or(&[0; 5]));
        let block = if self.locks.is_empty() { Block::EMPTY } else { self.locks.at(board_rows, chosen) };
        let in_trunk = self.trunk.first_row(board_rows.turn).map(|row| row * board_rows.stride);
        Run { board_rows, chosen, block, in_trunk }
    }

    /// Shows `visit` the runs of some moves, parents first, or with `UP` children first.
    #[inline(always)]
    pub fn each_run<'b, const UP: bool>(&self, board_rows: BoardRows<'b>, mut visit: impl FnMut(Run<'a, 'b, T>)) {
        let (count, mut done) = (board_rows.moves.len(), 0);
        let is_plain = |done: &usize| {
            let run = self.at(board_rows, if UP { count - 1 - done } else { *done });
            run.block.is_empty() && run.in_trunk.is_none()
        };
        while done < count {
            let has_none = self.locks.is_empty() && self.trunk.is_empty();
            let length = if has_none { count } else { (done..count).take_while(is_plain).count().max(1) };
            let first = if UP { count - done - length } else { done };
            visit(Run { board_rows: board_rows.only(first, length), ..self.at(board_rows, first) });
            done += length;
        }
    }
}

/// A player's strategy as it is played: the learners' `masses` under the locks, and in the trunk perhaps others.
#[derive(Clone, Copy)]
pub struct Answer<'a, T, M> {
    /// The masses of the learners' choices.
    pub masses: M,
    /// The terms.
    pub terms: Terms<'a, T>,
    /// The probabilities in the trunk, once they have been moved onto the constraints. Otherwise it is empty.
    pub mended: &'a [T],
}

/// An [`Answer`] on one board.
pub struct BoardAnswer<'a, T, M> {
    masses: M,
    terms: BoardTerms<'a, T>,
    mended: &'a [T],
}

impl<'a, T: Real, M: Proportions<T>> Answer<'a, T, M> {
    /// That of a player without terms.
    #[cfg(feature = "alloc")]
    pub fn plain(masses: M) -> Self {
        Self { masses, terms: Terms::NONE, mended: &[] }
    }

    /// Its part on a board, in rows of `stride` lanes. `ANY` is as in [`Terms::on`].
    #[inline(always)]
    pub fn on<const ANY: bool>(&self, of: (&Shape<'_>, usize), board: Board, stride: usize) -> BoardAnswer<'a, T, M> {
        let ((shape, player), mut terms) = (of, self.terms.on::<ANY>(of, board));
        let mut mended = self.mended;
        if !ANY || mended.is_empty() {
            terms.trunk = TrunkStreet::EMPTY;
        } else {
            mended = mended.after(self.terms.trunk.start(shape, board.street, board.number));
        }
        let masses = self.masses.after(shape.start(player, board.street, board.number, Width::Lanes(stride)));
        BoardAnswer { masses, terms, mended }
    }

    /// The same for one that is not mended, and whose masses are the board's own.
    pub fn here(&self, of: (&Shape<'_>, usize), board: Board) -> BoardAnswer<'a, T, M> {
        let terms = BoardTerms { locks: self.terms.locks.on(of, board), trunk: TrunkStreet::EMPTY };
        BoardAnswer { masses: self.masses, terms, mended: &[] }
    }
}

/// The mended probabilities of a run's move, which begin at the `entries`, where the passes look for its masses.
#[derive(Clone, Copy)]
struct Shifted<'a, T> {
    entries: Masses<'a, T>,
    shift: usize,
}

impl<T: Real> Proportions<T> for Shifted<'_, T> {
    fn after(self, start: usize) -> Self {
        Self { entries: self.entries.after(start), ..self }
    }

    #[inline(always)]
    fn at<V: crate::scalar::Lanes<Element = T>>(self, zero: V, entry: usize) -> V {
        self.entries.at(zero, entry - self.shift)
    }
}

impl<'a, T: Real, M: Proportions<T>> BoardAnswer<'a, T, M> {
    fn mended_at(&self, run: &Run<'_, '_, T>, place: usize) -> Shifted<'a, T> {
        Shifted { entries: Masses([self.mended.after(place); 2]), shift: run.board_rows.kept(run.chosen.first) }
    }

    /// As [`board_pass::descend_by`].
    #[inline(always)]
    pub fn descend(&self, board_rows: BoardRows<'_>, plans: &mut [T]) {
        self.terms.each_run::<false>(board_rows, |run| match run.in_trunk {
            Some(place) => board_pass::descend_by(run.board_rows, self.mended_at(&run, place), plans),
            None => {
                board_pass::descend_by(run.board_rows, self.masses, plans);
                if !run.block.is_empty() {
                    run.block.impose(run.board_rows, run.chosen, plans);
                }
            }
        });
    }

    /// As [`board_pass::back_up`].
    #[inline(always)]
    pub fn back_up(&self, board_rows: BoardRows<'_>, losses: &mut [T]) {
        self.terms.each_run::<true>(board_rows, |run| match run.in_trunk {
            Some(place) => board_pass::back_up(run.board_rows, self.mended_at(&run, place), losses),
            None if run.block.is_empty() => board_pass::back_up(run.board_rows, self.masses, losses),
            None => board_pass::back_up(run.board_rows, UnderLocks(self.masses, run.block), losses),
        });
    }

    /// Writes the probabilities of the move at this place among some `board_rows` to the first rows of `out`.
    pub fn write(&self, board_rows: BoardRows<'_>, place: usize, out: &mut [T]) {
        let run = self.terms.at(board_rows, place);
        match run.in_trunk {
            Some(place) => out.assign(self.mended.part(place, run.chosen.actions * board_rows.stride)),
            None => write_probabilities((run.board_rows, run.chosen), (self.masses, run.block), out),
        }
    }

    /// Shows `visit` each action of that move, with its probability in one `lane`.
    pub fn each(&self, board_rows: BoardRows<'_>, [place, lane]: [usize; 2], mut visit: impl FnMut(usize, T)) {
        let run = self.terms.at(board_rows, place);
        let (chosen, visit) = (run.chosen, |row: usize, probability: T| visit(row - run.chosen.first, probability));
        match run.in_trunk {
            Some(place) => self.mended_at(&run, place).each(T::ZERO, board_rows, chosen, lane, visit),
            None if run.block.is_empty() => self.masses.each(T::ZERO, board_rows, chosen, lane, visit),
            None => UnderLocks(self.masses, run.block).each(T::ZERO, board_rows, chosen, lane, visit),
        }
    }
}

/// A player's hands on the boards.
pub struct Dealing<'a, T, K, const LANES: usize> {
    /// The private information.
    pub terminals: &'a K,
    /// The tree, the lanes and the player.
    pub query: Query<'a, T, LANES>,
}

impl<'a, T: Real, K: Terminals<T, LANES>, const LANES: usize> Dealing<'a, T, K, LANES> {
    /// The tree and the player.
    #[inline(always)]
    pub fn of(&self) -> (&'a Shape<'a>, usize) {
        (self.query.shape, self.query.player)
    }

    /// The same, with the lanes of a row.
    #[inline(always)]
    pub fn rows(&self) -> ((&'a Shape<'a>, usize), usize) {
        (self.of(), self.lanes()[1])
    }

    /// The hands that are dealt, and the lanes of a row.
    #[inline]
    pub fn lanes(&self) -> [usize; 2] {
        [self.query.sides()[0].count(), self.query.sides()[0].stride()]
    }

    /// [`Terminals::symmetrize`], which the last street does without.
    pub fn symmetrize(&self, board: Board, rows: &mut [T]) {
        if board.street + 1 < self.query.shape.streets.len() {
            self.terminals.symmetrize(&self.query, board, rows);
        }
    }

    /// How many information sets a move stands for in this `lane` of a board: none, if the board holds one of its cards.
    #[inline]
    pub fn sets(&self, board: Board, lane: usize) -> T {
        let size = self.query.shape.class(board.street, board.number).map_or(1, |class| class.size as usize);
        T::count(if self.query.sides()[0].is_left_by(self.query.shape, board, lane) { size } else { 0 })
    }
}
