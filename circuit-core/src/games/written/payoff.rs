//! The payoff of a written game, as a map between the players' coordinates.

use super::solver::{BoardPass, Question, Scope, Solver, error_share};
use super::terminals::{Margin, StaticTerminals};
use crate::checkpoint::{Archive, Order};
use crate::games::Player;
use crate::games::enclosure::{BoundedLoss, RoundedPlan};
use crate::games::payoff::Payoff;
use crate::kernel::{Clip, Enclosure, Vector};
use crate::scalar::Real;
use crate::sets::board_pass;
use crate::state::{Derived, Scratch};
use crate::tree::{Board, HandIndex, Naming, PlayerHands, StaticTree, Width};
use bytemuck::Zeroable;

/// A likelihood counts as zero up to this multiple of the bound on its noise.
pub(super) const CLEARANCE: usize = 256;

/// The payoff of the tree `P`, whose private information and amounts are `K`.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "K: Zeroable, T: Zeroable")]
pub struct Written<T, P, K, const LANES: usize, const WORK: usize> {
    /// The numbers.
    pub terminals: K,
    pub(super) players: Derived<[PlayerHands<P, LANES>; 2]>,
    pub(super) work: Scratch<[T; WORK]>,
    /// What `Study` needs, once it is used.
    #[cfg(feature = "alloc")]
    pub(super) study: Option<alloc::boxed::Box<super::study::FixedStudy<T, LANES>>>,
}

impl<T: Real, P: StaticTree, K: StaticTerminals<T, LANES>, const LANES: usize, const WORK: usize>
    Written<T, P, K, LANES, WORK>
{
    /// The lanes of a player's rows.
    pub(super) fn stride(&self, player: usize) -> usize {
        self.players[player & 1].hand_index.stride()
    }

    /// The solver, over its arrays.
    #[inline]
    pub(super) fn solver<const TERMS: bool>(&mut self) -> Solver<'_, T, K, LANES, TERMS> {
        let hand_indices = [&self.players[0].hand_index, &self.players[1].hand_index];
        Solver { shape: P::SHAPE, hand_indices, terminals: &self.terminals, spare: K::SPARE, work: &mut self.work[..] }
    }

    /// Writes a player's losses against the `other`'s coordinates. With `moves`, each move loses its likelihood instead.
    fn product(&mut self, player: usize, margin: Option<Margin<T>>, moves: bool, other: &[T], loss: &mut [T]) {
        fn pair_up<P: StaticTree, const LANES: usize>(
            (player, hand_index): (usize, &HandIndex<LANES>),
            board: Board,
            visit: impl FnMut(usize, usize),
        ) {
            let shape = P::SHAPE;
            let sizes = [shape.kept(player, board.street, Width::Hands), shape.hands(player, board.street)];
            let board_rows = shape.board_rows(player, board.street, hand_index.stride());
            board_pass::pair_up(board_rows, sizes, hand_index.lanes_on(shape, player, board), visit);
        }
        loss.after_mut(P::SHAPE.dim(player)).fill(T::ZERO);
        let mut solver = self.solver::<false>();
        let [own, opponent] = [player, 1 - player].map(|player| (player, solver.hand_indices[player & 1]));
        solver.walk(
            Question { moves, ..Question::losses(player, margin, Scope::Whole) },
            ([(player, Width::Hands)], [loss]),
            |BoardPass { board, board_rows, working: plans, .. }| {
                let other = other.after(P::SHAPE.start(opponent.0, board.street, board.number, Width::Hands));
                // A lane without a hand has no weight, but what it holds has to be finite.
                plans.after_mut(board_rows.borrowed * board_rows.stride).fill(T::ZERO);
                pair_up::<P, LANES>(opponent, board, |s, at| plans.put(at, other.at(s)));
            },
            |BoardPass { board, working: losses, board_state: [loss], .. }| {
                pair_up::<P, LANES>(own, board, |s, at| loss.put(s, losses.at(at)))
            },
        );
    }
}

impl<
    T: Real,
    P: StaticTree,
    K: StaticTerminals<T, LANES>,
    const LANES: usize,
    const WORK: usize,
    const R: usize,
    const C: usize,
> Payoff<T, R, C> for Written<T, P, K, LANES, WORK>
{
    const IS_ZERO_SUM: bool = P::SHAPE.is_zero_sum();
    const GIVES_LIKELIHOODS: bool = true;

    fn transfer(&mut self, archive: &mut Archive<'_>, _: [Order<'_>; 2], _: (&mut [T; R], &mut [T; C])) {
        archive.variant(4);
        self.terminals.digest(P::SHAPE, archive);
    }

    fn start(&mut self) {
        for (player, hands) in self.players.iter_mut().enumerate() {
            (hands.player, hands.deck) = (player, self.terminals.deck());
            hands.hand_index.fill(P::SHAPE, player, |hand| self.terminals.plays(player, hand));
        }
        self.terminals.start(P::SHAPE, [&self.players[0].hand_index, &self.players[1].hand_index]);
    }

    #[cfg(feature = "alloc")]
    fn attempt(&self) -> Result<(), crate::error::Error> {
        if self.study.as_ref().is_some_and(|study| !study.locks.is_empty()) {
            self.require_same_hands()
        } else {
            Ok(())
        }
    }

    fn largest(&self) -> T {
        self.terminals.largest()
    }

    fn first_loss(&mut self, y: &[T], loss: &mut [T; R]) {
        self.product(0, None, false, y, loss);
    }

    fn second_loss(&mut self, x: &[T], loss: &mut [T; C]) {
        self.product(1, None, false, x, loss);
    }

    // One product gives the losses, and one more their error bounds, from the magnitudes of the amounts.
    fn enclose(&mut self, player: Player, other: RoundedPlan<'_, T>, out: &mut BoundedLoss<'_, T>) {
        let (player, share) = (player as usize, error_share::<T>(P::SHAPE, player as usize));
        let error_bounds = &mut *out.scratch[1];
        for (coordinate, error_bound) in error_bounds.iter_mut().enumerate() {
            *error_bound =
                (other.error_bound(coordinate) + share * other.plan.at(coordinate).magnitude()) * (T::ONE + share);
        }
        self.product(player, Some(Margin::NONE), false, other.plan, out.loss);
        let margin = Margin { loss: T::ZERO, size: T::ONE, noise: T::TWO / share, ..Margin::NONE };
        self.product(player, Some(margin), false, error_bounds, out.error_bound);
        for coordinate in 0..out.loss.len() {
            let mut sum = Enclosure::EMPTY;
            sum.add(out.loss.at(coordinate));
            sum.widen(out.error_bound.at(coordinate));
            out.put(coordinate, sum);
        }
    }

    fn naming(&self, player: Player) -> Option<&dyn Naming> {
        Some(&self.players[player as usize])
    }

    fn counterfactual_losses(&mut self, player: Player, other: &[T], loss: &mut [T], likelihoods: &mut [T]) {
        // A value is a loss over a likelihood. So no loss is dropped, and a likelihood has to stand well above the noise.
        let [all, clear] = [T::ZERO, T::count(CLEARANCE)].map(|floor| Some(Margin { floor, ..Margin::NONE }));
        self.product(player as usize, all, false, other, loss);
        self.product(player as usize, clear, true, other, likelihoods);
    }
}
