//! The solver of written games, which goes a board at a time.
//!
//! A player's turn multiplies out the opponent's plan, adds it to their average, settles the leaves and updates the
//! learners. All four are done on one board, or on a section of it, before the next. So plans and losses never leave the
//! cache. It borrows all that it works on, and so serves the macro's arrays and a game on the heap alike.

use super::lookahead::Lookahead;
use super::terminals::{Margin, Place, Query, ROUNDINGS, Terminals};
use super::terms::Dealing;
use crate::kernel::{Clip, dot, length, roundoff};
use crate::learners::Rule;
use crate::scalar::{Real, STRIPES};
use crate::sets::board_pass::{self, Masses, Proportions};
use crate::tree::{
    Board, BoardBuffers, BoardRows, Flow, HandIndex, Origin, Roots, Section, Shape, Subgames, Walk, Width,
};

/// The showdowns in a section: as many as two sweeps take.
const SECTION: usize = 2 * super::sweep::VECTORS * STRIPES;
/// The roundings in the mean of a loss over the hands that suits make alike.
const SYMMETRY_ROUNDINGS: usize = 14;

/// How the learners' state and the average lie in memory. Each has a scalar's room for each lane of each row.
pub trait Storage<T: Real>: Copy + Send + Sync {
    /// Whether learners rest in a subgame that the opponent never enters. Otherwise they discount their regrets there.
    const PRUNES: bool;

    /// The play that lies in the first two arrays of [`Storage::learn`].
    fn play(state: [&[T]; 2]) -> impl Proportions<T>;
    /// Multiplies out the plan of the `play`. With a `weight`, adds it to the average.
    fn descend(self, board_rows: BoardRows<'_>, state: [&mut [T]; 2], plans: &mut [T], weight: Option<T>);
    /// As [`board_pass::learn`].
    fn learn<R: Rule<T>>(
        self,
        board_rows: BoardRows<'_>,
        rule: &R,
        state: [&mut [T]; 3],
        losses: &mut [T],
        spare: &mut [T],
    );
}

/// Every number is a scalar of its own.
#[derive(Clone, Copy)]
pub struct Full;

impl<T: Real> Storage<T> for Full {
    const PRUNES: bool = false;

    #[inline]
    fn play([_, play]: [&[T]; 2]) -> impl Proportions<T> {
        Masses([play; 2])
    }

    #[inline]
    fn descend(self, board_rows: BoardRows<'_>, [play, sums]: [&mut [T]; 2], plans: &mut [T], weight: Option<T>) {
        board_pass::descend(
            board_rows,
            play,
            plans,
            weight.unwrap_or(T::ZERO),
            if weight.is_some() { sums } else { &mut [] },
        );
    }

    #[inline]
    fn learn<R: Rule<T>>(
        self,
        board_rows: BoardRows<'_>,
        rule: &R,
        state: [&mut [T]; 3],
        losses: &mut [T],
        spare: &mut [T],
    ) {
        board_pass::learn(board_rows, rule, state, losses, spare);
    }
}

/// How a walk takes the last street.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    /// As the others: with all its rows at once.
    Whole,
    /// A section at a time.
    Sections,
    /// The same, without the subgames that the opponent never enters.
    Pruned,
}

/// What a walk is to find out.
#[derive(Clone, Copy)]
pub struct Question<'a, T> {
    /// As in [`Query`].
    pub player: usize,
    /// As in [`Query`].
    pub margin: Option<Margin<T>>,
    /// As in [`Query`].
    pub moves: bool,
    /// As in [`Query`].
    pub in_units: bool,
    /// How it takes the last street.
    pub scope: Scope,
    /// Where it begins.
    pub origin: Origin<'a, T>,
}

impl<T> Question<'_, T> {
    /// A player's losses in the whole tree.
    #[inline]
    pub fn losses(player: usize, margin: Option<Margin<T>>, scope: Scope) -> Self {
        Self { player, margin, moves: false, in_units: false, scope, origin: Origin::ROOT }
    }
}

/// Some moves of one player on a board, with that player's working rows and the board's state.
pub struct BoardPass<'a, 'b, T, const VECTORS: usize> {
    /// The board.
    pub board: Board,
    /// The moves.
    pub board_rows: BoardRows<'a>,
    /// The plans on the way down, and the losses on the way up.
    pub working: &'a mut [T],
    /// Scratch space.
    pub spare: &'a mut [T],
    /// As in [`BoardBuffers`].
    pub board_state: &'a mut [&'b mut [T]; VECTORS],
}

/// A tree, its private information `K`, and working memory.
///
/// Without `TERMS`, the players are known to have no [terms](super::terms).
pub struct Solver<'a, T, K, const LANES: usize, const TERMS: bool> {
    /// The tree.
    pub shape: &'a Shape<'a>,
    /// Both players' lanes.
    pub hand_indices: [&'a HandIndex<LANES>; 2],
    /// The private information and the amounts.
    pub terminals: &'a K,
    /// The length of the scratch space that those and the learners need. The lanes' weights take room besides.
    pub spare: usize,
    /// The working memory.
    pub work: &'a mut [T],
}

/// The share of its terms' magnitudes by which a player's precise loss may be off at the root.
pub fn error_share<T: Real>(shape: &Shape<'_>, player: usize) -> T {
    let symmetries = shape.classes.len() * SYMMETRY_ROUNDINGS;
    let roundings = ROUNDINGS + shape.streets.len() + shape.additions(player) + symmetries;
    T::count(roundings + roundings / 16) * roundoff::<T>()
}

impl<'a, T: Real, K: Terminals<T, LANES>, const LANES: usize, const TERMS: bool> Solver<'a, T, K, LANES, TERMS> {
    /// A player's hands.
    #[inline]
    pub fn dealing(&self, player: usize) -> Dealing<'a, T, K, LANES> {
        let Self { shape, hand_indices, terminals, .. } = *self;
        Dealing { terminals, query: Query { shape, hand_indices, player, margin: None, moves: false, in_units: false } }
    }

    /// A player's rows.
    #[inline]
    pub fn flow(&self, player: usize) -> Flow {
        Flow { player, stride: self.hand_indices[player & 1].stride() }
    }

    /// Walks over the boards. On each, `plan` writes the opponent's plan, the leaves are settled, and after the later
    /// boards `learn` gets the losses.
    #[inline]
    pub fn walk<const VECTORS: usize>(
        &mut self,
        Question { player, margin, moves, in_units, scope, origin }: Question<'_, T>,
        (widths, board_state): ([(usize, Width); VECTORS], [&mut [T]; VECTORS]),
        plan: impl Fn(BoardPass<'_, '_, T, VECTORS>) + Sync,
        learn: impl Fn(BoardPass<'_, '_, T, VECTORS>) + Sync,
    ) -> Roots<'_, T> {
        let (shape, hand_indices, terminals) = (self.shape, self.hand_indices, self.terminals);
        let margin = margin.or(terminals.cancels().then_some(Margin::NONE));
        let query = &Query { shape, hand_indices, player, margin, moves, in_units };
        let (up, down) = (self.flow(player), self.flow(1 - player));
        let all = |flow: Flow, board: Board| shape.board_rows(flow.player, board.street, flow.stride);
        let is_last = |board: Board| board.street + 1 == shape.streets.len();
        let is_cut = |board: Board| is_last(board) && board.street > 0 && scope != Scope::Whole;

        let enter = |BoardBuffers { board, plans, losses, spare, mut board_state }: BoardBuffers<'_, T, VECTORS>| {
            let (weights, spare) = spare.cut_mut(up.stride + down.stride);
            let (own, other) = weights.cut_mut(up.stride);
            terminals.weigh(hand_indices[player & 1], player, board, own);
            terminals.weigh(hand_indices[!player & 1], 1 - player, board, other);
            let (street, mut next) = (shape.street(board.street), 0);
            while next < street.subgames.len() {
                let mut section = Section::EMPTY;
                if !is_cut(board) {
                    (section, next) =
                        (Section::of(Subgames::of(street, 0..street.subgames.len())), street.subgames.len());
                }
                while let Some(subgame) = street.subgames.get(next) {
                    let reach = plans.part(subgame[!player & 1] as usize * down.stride, down.stride);
                    let is_skipped = match origin.subgames {
                        Some([start, end]) => next < start || next >= end,
                        None => scope == Scope::Pruned && dot(reach, other) == T::ZERO,
                    };
                    if !is_skipped && !section.take(shape, board.street, next, SECTION) {
                        break;
                    }
                    next += 1;
                }
                for part in section.parts() {
                    let board_rows = part.rows(down.player, all(down, board));
                    plan(BoardPass { board, board_rows, working: plans, spare, board_state: &mut board_state });
                    board_pass::clear(part.rows(player, all(up, board)), losses);
                }
                // The player's state is needed next, and then the opponent's in the next section, which lies behind this one's.
                let lookahead = &mut Lookahead::default();
                for (&(owner, _), array) in widths.iter().zip(&board_state).filter(|_| is_cut(board)) {
                    let board_rows = all(if owner == player { up } else { down }, board);
                    let rows = section.hull().rows(owner, board_rows).actions();
                    let start = if owner == player { rows.start } else { rows.end }.max(board_rows.borrowed);
                    lookahead.add(array, board_rows.kept(start), length(&rows) * board_rows.stride);
                }
                terminals.add_losses(
                    query,
                    Place { board, section: &section, weights: [own, other], lookahead },
                    plans,
                    losses,
                    spare,
                );
                for part in section.parts().iter().filter(|_| is_last(board)) {
                    let board_rows = part.rows(player, all(up, board));
                    learn(BoardPass { board, board_rows, working: losses, spare, board_state: &mut board_state });
                }
            }
        };
        let leave = |BoardBuffers { board, losses, spare, mut board_state, .. }: BoardBuffers<'_, T, VECTORS>| {
            if !is_last(board) {
                terminals.symmetrize(query, board, losses.after_mut(all(up, board).borrowed * up.stride));
                learn(BoardPass {
                    board,
                    board_rows: all(up, board),
                    working: losses,
                    spare,
                    board_state: &mut board_state,
                });
            }
        };
        let spare = self.spare + up.stride + down.stride;
        Walk { shape, down, up, spare, board_state: widths, enter, leave }.run_from(origin, self.work, board_state)
    }
}
