//! The walk over a written tree's boards, each of which is finished while its rows are in the cache.
//!
//! One player's plan flows down through the `reveal`s, and a player's losses flow up. The cards of
//! the first `reveal` are cut into fixed batches, whose sums are added in order. So the bits are
//! the same whether or not the batches run in parallel.

use super::shape::{Board, Shape, Width};
use crate::kernel::{Clip, Enclosure, LINE_SLACK, Vector, accumulate, from_cache_line, length};
use crate::scalar::Real;
use core::ops::Range;

/// The most batches of cards.
const BATCHES: usize = 16;
/// Below this many entries in the rows that flow, threads cost more than they save.
#[cfg(feature = "rayon")]
const SHARED_FROM: usize = 1 << 15;

/// A player whose rows pass from street to street.
#[derive(Clone, Copy)]
pub struct Flow {
    /// The player.
    pub player: usize,
    /// The lanes of a row: none if nothing flows.
    pub stride: usize,
}

impl Flow {
    /// No rows.
    pub const NONE: Self = Self { player: 0, stride: 0 };
}

/// The working rows of one board.
pub struct BoardBuffers<'a, T, const VECTORS: usize> {
    /// The board.
    pub board: Board,
    /// The plan. Its entries are filled in before the board is entered: at the root, with ones.
    pub plans: &'a mut [T],
    /// The losses. When the board is entered, its entries hold sums to be added to, and the other rows anything.
    pub losses: &'a mut [T],
    /// Scratch space.
    pub spare: &'a mut [T],
    /// The board's part of each vector that the walk changes, such as the learners' regrets or an average.
    pub board_state: [&'a mut [T]; VECTORS],
}

/// Where a walk begins.
#[derive(Clone, Copy)]
pub struct Origin<'a, T> {
    /// The first board.
    pub board: Board,
    /// The one entry by which the plan comes there.
    pub entry: usize,
    /// That entry's row. If it is empty, it is all ones.
    pub reach: &'a [T],
    /// Where the subgames of the last street that are asked about begin and end, unless all are.
    pub subgames: Option<[usize; 2]>,
}

impl<T> Origin<'_, T> {
    /// The root of the tree.
    pub const ROOT: Self = Self { board: Board::EMPTY, entry: 0, reach: &[], subgames: None };
}

/// The losses on the board where a walk began.
pub struct Roots<'a, T> {
    /// The working rows.
    pub losses: &'a [T],
    /// The lanes of a row.
    pub stride: usize,
}

impl<T: Real> Roots<'_, T> {
    /// The sum of the first row, with twice the digits: at the root, that of the hands' empty sequences.
    pub fn total(self) -> T {
        let mut total = Enclosure::EMPTY;
        self.losses.iter().take(self.stride).for_each(|&loss| total.add(loss));
        total.value()
    }
}

/// A walk, with what it does on a board before the later ones, and after them.
pub struct Walk<'a, Enter, Leave, const VECTORS: usize> {
    /// The tree.
    pub shape: &'a Shape<'a>,
    /// The plan that flows down.
    pub down: Flow,
    /// The losses that flow up.
    pub up: Flow,
    /// The length of the scratch space.
    pub spare: usize,
    /// Whose rows each of the vectors that it changes holds, and how wide they are. A vector may be empty.
    pub board_state: [(usize, Width); VECTORS],
    /// Runs before the later boards.
    pub enter: Enter,
    /// Runs after them.
    pub leave: Leave,
}

impl Shape<'_> {
    /// The number of batches at the end of a street.
    const fn batches(&self, street: usize) -> usize {
        match self.boards(street + 1) {
            _ if street + 1 >= self.streets.len() => 0,
            _ if street > 0 => 1,
            boards if boards < BATCHES => boards,
            _ => BATCHES,
        }
    }

    /// The entries of the rows that flow, from a street on.
    const fn flowing(&self, flows: [Flow; 2], mut street: usize) -> usize {
        let mut entries = 0;
        while street < self.streets.len() {
            entries += self.rows(flows[0].player, street).count * flows[0].stride;
            entries += self.rows(flows[1].player, street).count * flows[1].stride;
            street += 1;
        }
        entries
    }

    /// The working memory of a walk in which these players' rows flow, with `spare` entries of scratch space.
    pub const fn work(&self, players: [bool; 2], spare: usize) -> usize {
        let strides = [if players[0] { self.lanes(0) } else { 0 }, if players[1] { self.lanes(1) } else { 0 }];
        self.work_in_lanes(strides, self.is_shared([self.lanes(0), self.lanes(1)]), spare)
    }

    /// The same for rows of these widths, if threads share the walk or not. It allows for a start on a cache line.
    pub const fn work_in_lanes(&self, strides: [usize; 2], is_shared: bool, spare: usize) -> usize {
        let flows = [Flow { player: 0, stride: strides[0] }, Flow { player: 1, stride: strides[1] }];
        let copies = if is_shared { self.batches(0) } else { 0 };
        LINE_SLACK + spare + self.flowing(flows, 0) + copies * (spare + self.flowing(flows, 1))
    }

    /// Whether rows of these widths are worth sharing among threads.
    #[cfg_attr(not(feature = "rayon"), expect(unused_variables))]
    pub const fn is_shared(&self, strides: [usize; 2]) -> bool {
        #[cfg(feature = "rayon")]
        return self.streets.len() > 1
            && self.entries(0, Width::Lanes(strides[0])).saturating_add(self.entries(1, Width::Lanes(strides[1])))
                >= SHARED_FROM;
        #[cfg(not(feature = "rayon"))]
        false
    }

    /// A bound on the additions that a leaf's loss passes through, on its way up a player's rows.
    pub fn additions(&self, player: usize) -> usize {
        let cards = |street: usize| self.cards_left(street).div_ceil(self.batches(street).max(1));
        let at = |street: usize| self.batches(street) + cards(street) * self.rows(player, street + 1).fan;
        self.sums[player & 1] + (0..self.streets.len()).map(at).sum::<usize>()
    }
}

/// Does some `work` in rayon's pool if it is `shared`, so that its many forks need not each go there.
#[cfg_attr(not(feature = "rayon"), expect(unused_variables))]
pub fn in_pool<R: Send>(shared: bool, work: impl FnOnce() -> R + Send) -> R {
    #[cfg(feature = "rayon")]
    if shared {
        return rayon::join(work, || ()).0;
    }
    work()
}

/// The first `len(i)` entries of each vector `i`, and the rest.
fn cut<T, const VECTORS: usize>(
    mut board_state: [&mut [T]; VECTORS],
    len: impl Fn(usize, &[T]) -> usize,
) -> ([&mut [T]; VECTORS], [&mut [T]; VECTORS]) {
    let mut firsts = [(); VECTORS].map(|()| &mut [][..]);
    for (index, (first, vector)) in firsts.iter_mut().zip(&mut board_state).enumerate() {
        let len = len(index, vector);
        (*first, *vector) = core::mem::take(vector).cut_mut(len);
    }
    (firsts, board_state)
}

/// The same vectors, for a while.
fn lent<'a, T, const VECTORS: usize>(board_state: &'a mut [&mut [T]; VECTORS]) -> [&'a mut [T]; VECTORS] {
    board_state.each_mut().map(|vector| &mut **vector)
}

impl<Enter: Sync, Leave: Sync, const VECTORS: usize> Walk<'_, Enter, Leave, VECTORS> {
    /// Walks over all boards.
    pub fn run<'a, T: Real>(&self, work: &'a mut [T], board_state: [&mut [T]; VECTORS]) -> Roots<'a, T>
    where
        Enter: Fn(BoardBuffers<'_, T, VECTORS>),
        Leave: Fn(BoardBuffers<'_, T, VECTORS>),
    {
        self.run_from(Origin::ROOT, work, board_state)
    }

    /// Walks over a board and those that follow it. The `board_state` begins with that board's.
    pub fn run_from<'a, T: Real>(
        &self,
        Origin { board, entry, reach, .. }: Origin<'_, T>,
        work: &'a mut [T],
        board_state: [&mut [T]; VECTORS],
    ) -> Roots<'a, T>
    where
        Enter: Fn(BoardBuffers<'_, T, VECTORS>),
        Leave: Fn(BoardBuffers<'_, T, VECTORS>),
    {
        let (Self { shape, down, up, .. }, street) = (self, board.street);
        let (spare, work) = from_cache_line(work).cut_mut(self.spare);
        let (plans, losses, _) = self.tables(street, work);
        plans.part_mut(0, shape.rows(down.player, street).entries.len() * down.stride).fill(T::ZERO);
        plans.part_mut(entry * down.stride, down.stride).fill(T::ONE);
        plans.part_mut(entry * down.stride, down.stride).assign(reach);
        losses.part_mut(0, shape.rows(up.player, street).entries.len() * up.stride).fill(T::ZERO);
        self.board(board, work, spare, board_state);
        Roots { losses: self.tables(street, work).1, stride: up.stride }
    }

    /// A street's plans and losses, which begin its `work`, and the work of the later streets.
    fn tables<'a, T>(&self, street: usize, work: &'a mut [T]) -> (&'a mut [T], &'a mut [T], &'a mut [T]) {
        let (plans, rest) = work.cut_mut(self.shape.rows(self.down.player, street).count * self.down.stride);
        let (losses, rest) = rest.cut_mut(self.shape.rows(self.up.player, street).count * self.up.stride);
        (plans, losses, rest)
    }

    fn board<T: Real>(&self, board: Board, work: &mut [T], spare: &mut [T], board_state: [&mut [T]; VECTORS])
    where
        Enter: Fn(BoardBuffers<'_, T, VECTORS>),
        Leave: Fn(BoardBuffers<'_, T, VECTORS>),
    {
        let (shape, street) = (self.shape, board.street);
        let kept = self.board_state.map(|(player, width)| shape.kept(player, street, width));
        let (mut own, mut later) = cut(board_state, |vector, _| kept.get(vector).copied().unwrap_or(0));
        let (plans, losses, work) = self.tables(street, work);
        (self.enter)(BoardBuffers { board, plans, losses, spare, board_state: lent(&mut own) });

        let batches = shape.batches(street);
        if let Some(each) = self.work_per_batch(street, work.len()) {
            self.share(0..batches, plans, work.part_mut(0, each * batches), later);
            (0..batches).for_each(|batch| self.collect(street, work.after_mut(batch * each + self.spare), losses));
        } else {
            for batch in 0..batches {
                let board_state;
                (board_state, later) = self.cut_boards(street + 1, later, self.boards_of(board, batch..batch + 1));
                self.batch(board, batch, plans, work, spare, board_state);
                self.collect(street, work, losses);
            }
        }
        (self.leave)(BoardBuffers { board, plans, losses, spare, board_state: own });
    }

    /// The numbers of the boards that some of the `batches` after a board make.
    fn boards_of(&self, board: Board, batches: Range<usize>) -> Range<usize> {
        let (children, count) = (self.shape.children(board), self.shape.batches(board.street).max(1));
        let first = |batch: usize| children.start + batch * length(&children) / count;
        first(batches.start)..first(batches.end)
    }

    /// Cuts off the state of the boards of a street that have these `numbers`, and of those that follow them.
    fn cut_boards<'a, T>(
        &self,
        street: usize,
        board_state: [&'a mut [T]; VECTORS],
        numbers: Range<usize>,
    ) -> ([&'a mut [T]; VECTORS], [&'a mut [T]; VECTORS]) {
        cut(board_state, |index, vector| match self.board_state.get(index) {
            Some(&(player, width)) if !vector.is_empty() => {
                self.shape.entries_from(player, street, numbers.clone(), width)
            }
            _ => 0,
        })
    }

    /// Walks over the boards that a batch of cards makes, and leaves the sum of their losses in `work`.
    fn batch<T: Real>(
        &self,
        board: Board,
        batch: usize,
        above: &[T],
        work: &mut [T],
        spare: &mut [T],
        mut board_state: [&mut [T]; VECTORS],
    ) where
        Enter: Fn(BoardBuffers<'_, T, VECTORS>),
        Leave: Fn(BoardBuffers<'_, T, VECTORS>),
    {
        let (Self { shape, down, up, .. }, street) = (self, board.street + 1);
        let (plans, losses, _) = self.tables(street, work);
        for (entry, &row) in shape.rows(down.player, street).entries.iter().enumerate() {
            plans.part_mut(entry * down.stride, down.stride).assign(above.after(row as usize * down.stride));
        }
        losses.part_mut(0, shape.rows(up.player, street).entries.len() * up.stride).fill(T::ZERO);
        for number in self.boards_of(board, batch..batch + 1) {
            let own;
            (own, board_state) = self.cut_boards(street, board_state, number..number + 1);
            self.board(shape.reveal(board, number - shape.children(board).start), work, spare, own);
        }
    }

    /// Adds the sums that a batch has left in `work` to the losses of the street before.
    fn collect<T: Real>(&self, street: usize, work: &mut [T], above: &mut [T]) {
        let (Flow { player, stride }, (_, losses, _)) = (self.up, self.tables(street + 1, work));
        for (entry, &row) in self.shape.rows(player, street + 1).entries.iter().enumerate() {
            accumulate(above.part_mut(row as usize * stride, stride), T::ONE, losses.part(entry * stride, stride));
        }
    }

    /// The working memory of each batch, if those at the end of this street are to run in parallel.
    fn work_per_batch(&self, street: usize, available: usize) -> Option<usize> {
        let each = self.spare + self.shape.flowing([self.down, self.up], 1);
        let width =
            |player: usize| [self.down, self.up].map(|flow| if flow.player == player { flow.stride } else { 0 });
        let strides = [0, 1].map(|player| width(player).into_iter().max().unwrap_or(0));
        (street == 0 && self.shape.is_shared(strides) && each * self.shape.batches(0) <= available).then_some(each)
    }

    /// Runs some batches of the first `reveal` at once, each in its own part of `work`.
    fn share<T: Real>(&self, batches: Range<usize>, above: &[T], work: &mut [T], board_state: [&mut [T]; VECTORS])
    where
        Enter: Fn(BoardBuffers<'_, T, VECTORS>),
        Leave: Fn(BoardBuffers<'_, T, VECTORS>),
    {
        if length(&batches) < 2 {
            let (spare, work) = work.cut_mut(self.spare);
            return self.batch(Board::EMPTY, batches.start, above, work, spare, board_state);
        }
        let middle = batches.start + length(&batches) / 2;
        let (low_work, high_work) = work.cut_mut(work.len() / length(&batches) * (middle - batches.start));
        let (low_state, high_state) =
            self.cut_boards(1, board_state, self.boards_of(Board::EMPTY, batches.start..middle));
        let low = || self.share(batches.start..middle, above, low_work, low_state);
        let high = || self.share(middle..batches.end, above, high_work, high_state);
        #[cfg(feature = "rayon")]
        rayon::join(low, high);
        #[cfg(not(feature = "rayon"))]
        {
            crate::scalar::width::call(low);
            crate::scalar::width::call(high);
        }
    }
}
