//! A player's turn in an iteration.

use super::constrained::{Limits, Relaxation};
use super::entropy;
use super::solver::{BoardPass, Question, Scope, Solver, Storage};
use super::terminals::Terminals;
use super::terms::{Answer, Terms};
use crate::dual::{Multiplier, Penalty};
use crate::games::setup::Updates;
use crate::kernel::{Clip, Vector, accumulate};
use crate::learners::{Midpoint, Rule};
use crate::scalar::Real;
use crate::state::Buffer;
use crate::tree::{Board, BoardBuffers, BoardRows, Flow, Shape, Walk, Width};

/// The player who learns.
pub struct Learner<'a, T, R, P, B> {
    /// The rule, whose round has begun.
    pub rule: &'a R,
    /// The arrays of [`Storage::learn`].
    pub state: [&'a mut [T]; 3],
    /// The player's terms and trunk.
    pub limits: Limits<'a, T>,
    /// The learner of the multipliers.
    pub relaxation: Option<Relaxation<'a, T, P, B>>,
    /// The iterations before this one.
    pub rounds: u64,
    /// This one's share in the average.
    pub share: T,
}

/// The player who is played against.
pub struct Opponent<'a, T> {
    /// The arrays of [`Storage::descend`].
    pub state: [&'a mut [T]; 2],
    /// The weight with which the plan joins its average, if it does.
    pub weight: Option<T>,
    /// The player's terms.
    pub terms: Terms<'a, T>,
}

/// Multiplies out a player's plan on some moves of a board, and with a `weight` adds the learners' choices to their average.
#[inline(always)]
fn descend<T: Real, const TERMS: bool>(
    (storage, of, board): (impl Storage<T>, (&Shape<'_>, usize), Board),
    (terms, weight): (&Terms<'_, T>, Option<T>),
    (board_rows, [play, sums]): (BoardRows<'_>, [&mut [T]; 2]),
    plans: &mut [T],
) {
    terms.on::<TERMS>(of, board).each_run::<false>(board_rows, |run| {
        storage.descend(run.board_rows, [play, sums], plans, weight);
        if !run.block.is_empty() {
            run.block.impose(run.board_rows, run.chosen, plans);
        }
    });
}

impl<T: Real, K: Terminals<T, LANES>, const LANES: usize, const TERMS: bool> Solver<'_, T, K, LANES, TERMS> {
    /// Adds a player's plan to the average.
    pub fn add_plan(
        &mut self,
        (player, storage): (usize, impl Storage<T>),
        Opponent { state, weight, terms }: Opponent<'_, T>,
    ) {
        let (shape, down) = (self.shape, self.flow(player));
        let enter = |BoardBuffers { board, plans, board_state, .. }: BoardBuffers<'_, T, 2>| {
            let all = shape.board_rows(player, board.street, down.stride);
            descend::<T, TERMS>((storage, (shape, player), board), (&terms, weight), (all, board_state), plans);
        };
        let (board_state, leave) = ([(player, Width::Lanes(down.stride)); 2], |_: BoardBuffers<'_, T, 2>| ());
        Walk { shape, down, up: Flow::NONE, spare: 0, board_state, enter, leave }.run(self.work, state);
    }

    /// Lets a player learn against the opponent's present strategy, and then the multipliers from the player's new one.
    #[inline(always)]
    pub fn take_turn<S: Storage<T>, R: Rule<T> + Sync, P: Penalty<T>, B: Buffer<Multiplier<T>>>(
        &mut self,
        (player, storage, updates): (usize, S, Updates),
        Learner { rule, state: [cumulative, play, square_sums], limits, relaxation, rounds, share }: Learner<
            '_,
            T,
            R,
            P,
            B,
        >,
        opponent: Opponent<'_, T>,
    ) {
        let (dealing, Limits { terms, program }) = (self.dealing(player), limits);
        let mut relaxed = program.zip(relaxation).filter(|(program, _)| TERMS && !program.rows.heads.is_empty());
        let (penalties, in_trunk) = match &mut relaxed {
            Some((program, relaxation)) => {
                relaxation.charge((&dealing, program), share);
                (&*program.charged, &mut *program.losses)
            }
            None => (&[][..], &mut [][..]),
        };
        // As in any game, the floor under a probability's logarithm sinks like 1 / t.
        let floor = (T::ONE / (T::rounds(rounds) + T::count(100))).greater(T::EPSILON);
        let (state, terms) = ([&mut *cumulative, &mut *play, square_sums, in_trunk], (terms, penalties, floor));
        match updates {
            Updates::Midpoint => self.observe((player, storage), (&Midpoint(rule.clone()), state), terms, opponent),
            _ => self.observe((player, storage), (rule, state), terms, opponent),
        }
        if let Some((program, relaxation)) = &mut relaxed {
            program.take_plan(&dealing, Some(S::play([cumulative, play])));
            relaxation.learn((&dealing, program), rule.forgetting());
        }
    }

    /// The walk of a turn. The last of the learner's arrays gets the losses in the trunk, before its `penalties`.
    fn observe<S: Storage<T>, R: Rule<T> + Sync>(
        &mut self,
        (player, storage): (usize, S),
        (rule, [cumulative, play, square_sums, in_trunk]): (&R, [&mut [T]; 4]),
        (terms, penalties, floor): (Terms<'_, T>, &[T], T),
        Opponent { state: [other_play, sums], weight, terms: other }: Opponent<'_, T>,
    ) {
        let (shape, up, down, dealing) = (self.shape, self.flow(player), self.flow(1 - player), self.dealing(player));
        let [own, theirs] = [up, down].map(|flow| (flow.player, Width::Lanes(flow.stride)));
        let prunes = S::PRUNES && terms.allow_pruning(shape);
        self.walk(
            Question::losses(player, None, if prunes { Scope::Pruned } else { Scope::Sections }),
            (
                [own, own, own, theirs, theirs, (player, terms.trunk.width())],
                [cumulative, play, square_sums, other_play, sums, in_trunk],
            ),
            |BoardPass { board, board_rows, working, board_state: [.., play, sums, _], .. }| {
                descend::<T, TERMS>(
                    (storage, (shape, down.player), board),
                    (&other, weight),
                    (board_rows, [play, sums]),
                    working,
                );
            },
            |BoardPass {
                 board,
                 board_rows,
                 working,
                 spare,
                 board_state: [cumulative, play, square_sums, .., in_trunk],
             }| {
                if TERMS && terms.entropy > T::ZERO {
                    let present =
                        Answer { masses: S::play([cumulative, play]), terms, mended: &[] }.here(dealing.of(), board);
                    let weights = (dealing.lanes()[0], |lane: usize| terms.entropy * dealing.sets(board, lane));
                    entropy::add_gradient((board_rows, &present), weights, floor, working);
                }
                terms.on::<TERMS>((shape, player), board).each_run::<true>(board_rows, |run| {
                    if let Some(place) = run.in_trunk {
                        let (losses, start) =
                            (run.actions(working), terms.trunk.start(shape, board.street, board.number));
                        in_trunk.after_mut(place).assign(losses);
                        accumulate(losses, T::ONE, penalties.part(start + place, losses.len()));
                    }
                    if !run.block.is_empty() {
                        run.block.redirect(run.board_rows, run.chosen, working);
                    }
                    storage.learn(run.board_rows, rule, [cumulative, play, square_sums], working, spare);
                });
            },
        );
    }
}
