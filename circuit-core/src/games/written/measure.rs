//! Measuring a written game: its value, an estimate of its gap, a proof, and the prices of its constraints.

use super::constrained::{Limits, Lowest};
use super::entropy;
use super::solver::{BoardPass, Question, Scope, Solver, error_share};
use super::terminals::{Margin, Terminals};
use super::terms::{Answer, Terms};
use crate::error::Error;
use crate::games::proof::Proof;
use crate::kernel::{Clip, Vector, add_down, roundoff};
use crate::scalar::Real;
use crate::sets::board_pass::{self, Proportions};
use crate::tree::{BoardBuffers, Flow, Roots, Walk};

/// A player in a measurement.
pub struct Measured<'a, T, M> {
    /// The masses of the average.
    pub masses: M,
    /// The player's terms and trunk.
    pub limits: Limits<'a, T>,
    /// Whether the answer is the mended average, which the trunk then holds.
    pub is_mended: bool,
}

impl<T: Real, M: Proportions<T>> Measured<'_, T, M> {
    /// The average, or the `mended` one.
    fn strategy(&self, mended: bool) -> Answer<'_, T, M> {
        let mended = self.limits.program.as_ref().filter(|_| mended).map_or(&[][..], |program| program.mended);
        Answer { masses: self.masses, terms: self.limits.terms, mended }
    }

    /// The strategy that the game reports.
    pub fn answer(&self) -> Answer<'_, T, M> {
        self.strategy(self.is_mended)
    }
}

/// A player and the opponent.
fn facing<X>(sides: &mut [X; 2], player: usize) -> (&mut X, &X) {
    let [first, second] = sides;
    if player == 0 { (first, second) } else { (second, first) }
}

impl<T: Real, K: Terminals<T, LANES>, const LANES: usize, const TERMS: bool> Solver<'_, T, K, LANES, TERMS> {
    /// A player's losses against the `other`'s strategy, when it goes on by the strategy `followed`.
    pub fn losses_against<M: Proportions<T>>(
        &mut self,
        question: Question<'_, T>,
        followed: Answer<'_, T, M>,
        other: Answer<'_, T, M>,
    ) -> Roots<'_, T> {
        let (shape, up, down) = (self.shape, self.flow(question.player), self.flow(1 - question.player));
        self.walk(
            question,
            ([], []),
            |BoardPass { board, board_rows, working, .. }| {
                other.on::<TERMS>((shape, down.player), board, down.stride).descend(board_rows, working);
            },
            |BoardPass { board, board_rows, working, .. }| {
                if !question.moves {
                    followed.on::<TERMS>((shape, up.player), board, up.stride).back_up(board_rows, working);
                }
            },
        )
    }

    /// A player's loss under both `strategies`, summed with this `margin`.
    fn loss<M: Proportions<T>>(
        &mut self,
        player: usize,
        margin: Margin<T>,
        [first, second]: [Answer<'_, T, M>; 2],
    ) -> T {
        let (own, other) = if player == 0 { (first, second) } else { (second, first) };
        self.losses_against(Question::losses(player, Some(margin), Scope::Pruned), own, other).total()
    }

    /// What a player wins, when both play these strategies.
    pub fn value<M: Proportions<T>>(&mut self, player: usize, strategies: [Answer<'_, T, M>; 2]) -> T {
        match (player, self.shape.is_zero_sum()) {
            (0, true) => self.loss(1, Margin::NONE, strategies),
            _ => T::ZERO - self.loss(player, Margin::NONE, strategies),
        }
    }

    /// A player's lowest loss against the `other`'s strategy, outside the trunk. The trunk's rows get what lies below them.
    fn lowest_below_trunk(
        &mut self,
        (player, margin): (usize, Option<Margin<T>>),
        limits: &mut Limits<'_, T>,
        other: Answer<'_, T, impl Proportions<T>>,
    ) -> T {
        let (shape, down, dealing, terms) = (self.shape, self.flow(1 - player), self.dealing(player), limits.terms);
        let in_trunk = limits.program.as_mut().map_or(&mut [][..], |program| program.losses);
        in_trunk.part_mut(0, terms.trunk.stride().min(in_trunk.len())).fill(T::ZERO);
        let scope = if !TERMS || terms.allow_pruning(shape) { Scope::Pruned } else { Scope::Sections };
        let roots = self.walk(
            Question::losses(player, margin, scope),
            ([(player, terms.trunk.width())], [in_trunk]),
            |BoardPass { board, board_rows, working, .. }| {
                other.on::<TERMS>((shape, down.player), board, down.stride).descend(board_rows, working);
            },
            |BoardPass { board, board_rows, working, board_state: [in_trunk], .. }| {
                terms.on::<TERMS>((shape, player), board).each_run::<true>(board_rows, |run| match run.in_trunk {
                    Some(place) => in_trunk.after_mut(place).assign(run.actions(working)),
                    None if TERMS && terms.entropy > T::ZERO => {
                        let weights = (dealing.lanes()[0], |lane: usize| terms.entropy * dealing.sets(board, lane));
                        entropy::back_up_lowest(run, weights, working);
                    }
                    None => {
                        if !run.block.is_empty() {
                            run.block.redirect(run.board_rows, run.chosen, working);
                        }
                        board_pass::back_up_lowest(run.board_rows, working);
                    }
                });
            },
        );
        roots.total()
    }

    /// A bound on a player's lowest loss against the `other`'s strategy, with its entropy. It allows for a `share` of
    /// rounding if there is one. The trunk has to hold a mended strategy.
    ///
    /// # Errors
    ///
    /// The player has no feasible strategy.
    pub fn lowest(
        &mut self,
        (player, share): (usize, Option<T>),
        limits: &mut Limits<'_, T>,
        other: Answer<'_, T, impl Proportions<T>>,
    ) -> Result<Lowest<T>, Error> {
        let margin = share.map(|share| Margin { loss: T::ONE, size: -share, noise: -T::ONE, ..Margin::NONE });
        let below = self.lowest_below_trunk((player, margin), limits, other);
        let Some(program) = limits.program.as_mut().filter(|_| TERMS) else {
            return Ok(Lowest { bound: below, ..Lowest::NONE });
        };
        let (lowest, _) = program.lowest(&self.dealing(player), share.unwrap_or(T::ZERO), false)?;
        Ok(Lowest { bound: add_down(below, lowest.bound), ..lowest })
    }

    /// The same without the entropy and without regard for rounding, for a player who need not be mended yet.
    ///
    /// # Errors
    ///
    /// As there.
    #[cfg(feature = "alloc")]
    pub fn lowest_payoff(
        &mut self,
        player: usize,
        Measured { masses, mut limits, is_mended }: Measured<'_, T, impl Proportions<T>>,
        other: Answer<'_, T, impl Proportions<T>>,
    ) -> Result<T, Error> {
        limits.terms.entropy = T::ZERO;
        let Some(mut program) = limits.program.take() else {
            return Ok(self.lowest_below_trunk((player, Some(Margin::NONE)), &mut limits, other));
        };
        program.terms.entropy = T::ZERO;
        if !is_mended {
            program.mend(&self.dealing(player), masses)?;
        }
        limits.program = Some(program);
        let below = self.lowest_below_trunk((player, Some(Margin::NONE)), &mut limits, other);
        let in_trunk =
            limits.program.map(|mut program| program.lowest(&self.dealing(player), T::ZERO, true)).transpose()?;
        Ok(below + in_trunk.map_or(T::ZERO, |(lowest, _)| lowest.bound))
    }

    /// A player's entropy, times its weight.
    fn entropy(&mut self, player: usize, strategy: Answer<'_, T, impl Proportions<T>>) -> T {
        let (shape, up, dealing, weight) =
            (self.shape, self.flow(player), self.dealing(player), strategy.terms.entropy);
        if !TERMS || weight == T::ZERO {
            return T::ZERO;
        }
        let all = |street: usize| shape.board_rows(player, street, up.stride);
        let enter =
            |BoardBuffers { board, losses, .. }: BoardBuffers<'_, T, 0>| board_pass::clear(all(board.street), losses);
        let leave = |BoardBuffers { board, losses, .. }: BoardBuffers<'_, T, 0>| {
            let own = strategy.on::<TERMS>((shape, player), board, up.stride);
            let weights = (dealing.lanes()[0], |lane: usize| weight * dealing.sets(board, lane));
            entropy::add_gradient((all(board.street), &own), weights, T::TINY, losses);
            own.back_up(all(board.street), losses);
        };
        Walk { shape, down: Flow::NONE, up, spare: 0, board_state: [], enter, leave }.run(self.work, []).total()
    }

    /// Moves both averages onto their constraints, unless they are there. Says whether the answers differ from the result.
    ///
    /// # Errors
    ///
    /// A player has no feasible strategy.
    pub fn mend<M: Proportions<T>>(&self, sides: &mut [Measured<'_, T, M>; 2]) -> Result<bool, Error> {
        let mut differs = false;
        for (player, side) in sides.iter_mut().enumerate().filter(|(_, side)| TERMS && !side.is_mended) {
            if let Some(program) = &mut side.limits.program {
                differs |= program.mend(&self.dealing(player), side.masses)?;
            }
        }
        Ok(differs)
    }

    /// For each player, the lowest loss less the entropy of its own strategy, when both play their averages or the
    /// `mended` ones. With `shares` of rounding, those are bounds.
    fn bounds<M: Proportions<T>>(
        &mut self,
        sides: &mut [Measured<'_, T, M>; 2],
        mended: bool,
        shares: Option<[T; 2]>,
    ) -> Result<[Lowest<T>; 2], Error> {
        let mut bounds = [Lowest::NONE; 2];
        for (player, found) in bounds.iter_mut().enumerate() {
            let ((own, other), share) = (facing(sides, player), shares.map(|shares| shares[player & 1]));
            *found = self.lowest((player, share), &mut own.limits, other.strategy(mended))?;
            if TERMS && own.limits.terms.entropy > T::ZERO {
                let range =
                    own.limits.terms.entropy * entropy::range(self.shape, player, self.dealing(player).lanes()[0]);
                let error = share.unwrap_or(T::ZERO) * range;
                found.bound = found.bound - self.entropy(player, own.strategy(mended)) - error;
                found.rounding += error;
            }
        }
        Ok(bounds)
    }

    /// What both gain by best responses to the mended averages, without regard for rounding.
    ///
    /// # Errors
    ///
    /// As [`Solver::mend`].
    pub fn estimate<M: Proportions<T>>(&mut self, mut sides: [Measured<'_, T, M>; 2]) -> Result<T, Error> {
        self.mend(&mut sides)?;
        let ([first, second], is_zero_sum) = (self.bounds(&mut sides, true, None)?, self.shape.is_zero_sum());
        let mut loss =
            |player: usize| self.loss(player, Margin::NONE, sides.each_ref().map(|side| side.strategy(true)));
        let lost_by_both = if is_zero_sum { T::ZERO } else { loss(0) + loss(1) };
        Ok(T::ZERO - (first.bound + second.bound - lost_by_both).lesser(T::ZERO))
    }

    /// In a game of any sum, a bound on what both gain against their averages or the `mended` ones, with these `shares` of rounding.
    fn gains<M: Proportions<T>>(
        &mut self,
        sides: &mut [Measured<'_, T, M>; 2],
        mended: bool,
        shares: [T; 2],
    ) -> Result<Proof<T>, Error> {
        let (bounds, mut proof) =
            (self.bounds(sides, mended, Some(shares))?, Proof { gap: T::ZERO, rounding: T::ZERO });
        for (player, lowest) in bounds.into_iter().enumerate() {
            let strategies = sides.each_ref().map(|side| side.strategy(mended));
            let loss = self.loss(player, Margin::NONE, strategies);
            let rounding = self.loss(
                player,
                Margin { loss: T::ZERO, size: shares[0] + shares[1], noise: T::ONE, ..Margin::NONE },
                strategies,
            );
            proof.gap += (rounding + lowest.excess - add_down(lowest.bound, -loss)).positive();
            proof.rounding += rounding + rounding * T::HALF + lowest.rounding;
        }
        Ok(if proof.gap.finite() { proof } else { Proof { gap: T::INFINITY, ..proof } })
    }

    /// The share of its terms' magnitudes by which a player's lowest loss may be off.
    fn share<M>(&self, player: usize, sides: &[Measured<'_, T, M>; 2]) -> T {
        let (shape, has_terms) = (self.shape, |player: usize| TERMS && !sides[player & 1].limits.terms.is_empty());
        // A lock multiplies a probability once more, and a trunk adds up its boards one by one.
        let own = 2 * shape.depth[player & 1]
            + (1..shape.streets.len()).map(|street| shape.cards[0] * shape.rows(player, street).fan).sum::<usize>();
        let roundings =
            shape.depth[!player & 1] * (1 + usize::from(has_terms(!player))) + own * usize::from(has_terms(player));
        error_share::<T>(shape, player) + T::count(roundings) * roundoff::<T>()
    }

    /// A certified bound on what both gain against the answers, and in a zero-sum game on the error of their value.
    ///
    /// Each leaf's loss is lowered by more than all rounding on its way can add. A best response to those losses is then a
    /// bound, since rounding never reverses the order of two sums. It bounds the game's value only against a feasible strategy.
    ///
    /// # Errors
    ///
    /// As [`Solver::mend`].
    pub fn prove<M: Proportions<T>>(&mut self, mut sides: [Measured<'_, T, M>; 2]) -> Result<Proof<T>, Error> {
        let (differs, shares) = (self.mend(&mut sides)?, [0, 1].map(|player| self.share(player, &sides)));
        if !self.shape.is_zero_sum() {
            let proof = self.gains(&mut sides, true, shares)?;
            let of_averages = if TERMS && differs { self.gains(&mut sides, false, shares)? } else { proof };
            return Ok(Proof { gap: proof.gap.greater(of_averages.gap), ..proof });
        }
        let inner = self.value(0, sides.each_ref().map(|side| side.strategy(true)));
        let [first, second] = self.bounds(&mut sides, true, Some(shares))?;
        let margins = Margin { loss: T::ZERO, size: shares[0] + shares[1], noise: T::TWO, ..Margin::NONE };
        let rounding = self.loss(1, margins, sides.each_ref().map(|side| side.strategy(true)));
        let (upper, lower) = (second.excess - first.bound, second.bound - first.excess);
        let mut gap = T::ZERO - add_down(lower.lesser(inner), -upper.greater(inner));
        if TERMS && differs {
            // An infeasible average can beat every feasible response, which must not excuse the other.
            let value = self.value(0, sides.each_ref().map(Measured::answer));
            let [first, second] = self.bounds(&mut sides, false, None)?;
            let gains = (-value - first.bound).positive() + (value - second.bound).positive();
            gap = (gap + (value - inner).magnitude()).greater(gains + rounding);
        }
        Ok(Proof {
            gap: if gap.finite() { gap } else { T::INFINITY },
            rounding: rounding + first.rounding + second.rounding,
        })
    }

    /// The answers' largest constraint violation.
    pub fn violation<M: Proportions<T>>(&self, sides: [Measured<'_, T, M>; 2]) -> T {
        let mut worst = T::ZERO;
        for (player, Measured { masses, limits, is_mended }) in sides.into_iter().enumerate().filter(|_| TERMS) {
            let Some(mut program) = limits.program else { continue };
            program.take_plan(&self.dealing(player), (!is_mended).then_some(masses));
            worst = program.rows.iter().fold(worst, |worst, row| row.violation(program.plan).greater(worst));
        }
        worst
    }

    /// Shows `visit` the price of each of a player's rows, against the opponent's answer.
    ///
    /// # Errors
    ///
    /// The player has no feasible strategy.
    pub fn prices<M: Proportions<T>>(
        &mut self,
        player: usize,
        mut sides: [Measured<'_, T, M>; 2],
        visit: impl FnMut(T),
    ) -> Result<(), Error> {
        let ((own, other), dealing) = (facing(&mut sides, player), self.dealing(player));
        let Some(program) = own.limits.program.as_mut().filter(|_| TERMS) else { return Ok(()) };
        if !own.is_mended {
            program.mend(&dealing, own.masses)?;
        }
        self.lowest_below_trunk((player, Some(Margin::NONE)), &mut own.limits, other.answer());
        let Some(program) = own.limits.program.as_mut() else { return Ok(()) };
        let (_, multipliers) = program.lowest(&dealing, T::ZERO, true)?;
        program.prices(&dealing, (&multipliers, (!own.is_mended).then_some(own.masses)), visit);
        Ok(())
    }
}

impl<'a, T: Real> Limits<'a, T> {
    /// Those of a player without constraints.
    pub fn of(terms: Terms<'a, T>) -> Self {
        Self { terms, program: None }
    }
}
