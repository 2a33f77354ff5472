//! The gaps of the joint play, and of the players' separate averages.

use super::JointPlay;
use super::payoffs::Payoffs;
use super::players::{Place, Players};
use crate::error::Error;
use crate::games::proof::{Certify, Proof};
use crate::games::{Outcome, Progress, run_until};
use crate::kernel::{Vector, dot, roundoff};
use crate::measure::BLOCK;
use crate::node::{Geometry, PointKind, Track, Want};
use crate::scalar::{Real, STRIPES};
use crate::walks;

/// The roundings of an average that settles at once, and of an inner product beyond one for each stripe's terms.
const FEW_ROUNDINGS: usize = 24;

impl<T: Real, C, S, U, const POWER: usize, const P: usize, const N: usize, const CELLS: usize, const SWAPS: usize>
    JointPlay<T, C, S, U, POWER, P, N, CELLS, SWAPS>
where
    C: Geometry<T> + Players<T, S>,
    U: Payoffs<T, P>,
{
    /// Adds up the players' `gain`s, each with what rounding may have hidden of it, and at least zero.
    ///
    /// A gain is the difference of two sums, each of whose terms has been rounded at most a known number of times.
    fn total(&mut self, mut gain: impl FnMut(&mut Self, usize, Place) -> T) -> Proof<T> {
        let (places, mut proof) = (Self::places(), Proof { gap: T::ZERO, rounding: T::ZERO });
        let shared =
            self.payoffs.roundings(&places) + FEW_ROUNDINGS + if Self::IS_PRECISE { 0 } else { BLOCK as usize };
        // A treeplex of one coordinate has no choice.
        for (player, own) in
            places.into_iter().enumerate().filter(|(_, own)| own.facts.dim > 1 || !own.facts.sequence_form)
        {
            let rounding = T::count(2 * (shared + own.facts.dim / STRIPES)) * roundoff::<T>() * self.sizes.at(player);
            let gain = gain(self, player, own) + rounding;
            if !gain.finite() {
                return Proof { gap: T::INFINITY, rounding: T::ZERO };
            } else if gain > T::ZERO {
                proof = Proof { gap: proof.gap + gain, rounding: proof.rounding + rounding };
            }
        }
        proof
    }

    /// The least that a player can lose to the loss in hand.
    fn lowest(&mut self, player: usize, own: Place, want: Want<'_, T>) -> T {
        Players::<T, S>::set_mut(&mut self.circuit.root, player).lowest(
            own.of(&*self.loss),
            own.of_mut(&mut *self.spare),
            want,
        )
    }

    /// What a `swap` gains by the best replacement of each of its actions.
    fn swap_gain(&self, own: Place) -> T {
        let actions = own.facts.swapped_actions();
        (0..actions).fold(T::ZERO, |gain, played| {
            let loss = |action: usize| self.averages.swaps.at(own.swaps_start + played * actions + action);
            gain + (loss(played) - (0..actions).fold(T::INFINITY, |least, action| loss(action).lesser(least)))
        })
    }

    /// The gap of the joint play, by best responses of this kind.
    fn joint_gap(&mut self, want: Want<'_, T>) -> Proof<T> {
        self.averages.losses.write(&mut *self.loss);
        self.total(|game, player, own| match own.facts.swapped_actions() {
            0 => game.averages.totals.at(player) - game.lowest(player, own, want),
            _ => game.swap_gain(own),
        })
    }

    /// Finds out whether every player has a strategy. An `intersect` has shown that at its start.
    fn check_feasible(&mut self) -> Result<(), Error> {
        if const { !C::FACTS.relaxed } {
            return Ok(());
        }
        if *self.iterations == 0 {
            [Track::Begin(0), Track::Round(T::ONE)].into_iter().for_each(|event| self.circuit.track(event));
        }
        self.averages.plans.write(&mut *self.plan);
        self.circuit
            .root
            .mend(&mut *self.plan, &mut *self.spare)
            .err()
            .filter(|error| *error == Error::EmptyIntersection)
            .map_or(Ok(()), Err)
    }

    /// [`GeneralGame::gap`](super::GeneralGame::gap).
    pub fn gap(&mut self) -> T {
        self.check_feasible().map_or(T::INFINITY, |()| self.joint_gap(Want::Bound(&[])).gap)
    }

    /// Takes in hand the players' separate averages, and the loss against those.
    pub(super) fn face_averages(&mut self) {
        self.averages.plans.write(&mut *self.plan);
        self.payoffs.losses(&Self::places(), &*self.plan, &mut *self.loss);
    }

    /// [`GeneralGame::nash_gap`](super::GeneralGame::nash_gap).
    pub fn nash_gap(&mut self) -> T {
        if self.check_feasible().is_err() {
            return T::INFINITY;
        }
        self.face_averages();
        self.total(|game, player, own| {
            dot(own.of(&*game.plan), own.of(&*game.loss)) - game.lowest(player, own, Want::Bound(&[]))
        })
        .gap
    }

    /// [`GeneralGame::run_until_with`](super::GeneralGame::run_until_with).
    pub fn run_until(&mut self, target: T, limit: u64, report: &mut dyn FnMut(Progress<T>)) -> Outcome<T> {
        let outcome = run_until(self, target, limit, report);
        if const { C::FACTS.relaxed } { Outcome { gap: self.gap(), ..outcome } } else { outcome }
    }
}

// No projection mends a joint play. So under `lagrangian` a run goes on until the violation too is within its target.
impl<T: Real, C, S, U, const POWER: usize, const P: usize, const N: usize, const CELLS: usize, const SWAPS: usize>
    Certify<T> for JointPlay<T, C, S, U, POWER, P, N, CELLS, SWAPS>
where
    C: Geometry<T> + Players<T, S>,
    U: Payoffs<T, P>,
{
    const RELAXED: bool = C::FACTS.relaxed;
    const CURVED: bool = C::FACTS.constrained && C::FACTS.curved;

    fn advance(&mut self, iterations: u64) -> (u64, Option<Error>) {
        self.run(iterations);
        (self.iterations(), self.error())
    }

    fn violation(&mut self) -> T {
        if const { !C::FACTS.constrained } {
            return T::ZERO;
        }
        self.averages.plans.write(&mut *self.plan);
        let kind = if *self.iterations == 0 { PointKind::Decision } else { PointKind::Average };
        walks::violation(&mut self.circuit.root, &*self.plan, T::ONE, kind)
    }

    fn estimate(&mut self) -> T {
        let gap = self.joint_gap(Want::Value).gap;
        if Self::RELAXED { gap.greater(self.violation()) } else { gap }
    }

    fn prove(&mut self) -> Result<Proof<T>, Error> {
        self.check_feasible()?;
        let proof = self.joint_gap(Want::Bound(&[]));
        Ok(if Self::RELAXED { Proof { gap: proof.gap.greater(self.violation()), ..proof } } else { proof })
    }

    fn choose_answer(&mut self, _: bool) -> bool {
        false
    }
}
