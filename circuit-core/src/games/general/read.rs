//! Reading the answer: strategies, values, prices, and the joint play.

use super::payoffs::Payoffs;
use super::players::{Place, Players};
use super::{JointPlay, OutcomeProbability};
use crate::error::Error;
use crate::kernel::{Clip, Vector, check_loss};
use crate::labelled::{Key, Likelihoods, Strategy, Values, matches, only};
use crate::node::{Choice, Geometry, Optimum, draw_for};
use crate::scalar::Real;
use crate::walks;

impl<T: Real, C, S, U, const POWER: usize, const P: usize, const N: usize, const CELLS: usize, const SWAPS: usize>
    JointPlay<T, C, S, U, POWER, P, N, CELLS, SWAPS>
where
    C: Geometry<T> + Players<T, S>,
    U: Payoffs<T, P>,
{
    fn place(player: usize) -> Option<Place> {
        Self::places().get(player).copied()
    }

    /// How many projections have run out of iterations.
    pub fn stalls(&self) -> u64 {
        walks::stalls(&self.circuit.root)
    }

    /// A player's payoff under the joint play.
    pub fn value(&self, player: usize) -> Option<T> {
        (player < P).then(|| T::ZERO - self.averages.totals.at(player))
    }

    /// A player's average strategy.
    pub fn strategy(&self, player: usize) -> Option<Strategy<'_, T>> {
        let (own, (settled, recent, weight)) = (Self::place(player)?, self.averages.plans.parts());
        Some(Players::<T, S>::set(&self.circuit.root, player).strategy((own.of(settled), own.of(recent), weight)))
    }

    /// That player's present one.
    pub fn current_strategy(&self, player: usize) -> Option<Strategy<'_, T>> {
        Some(Players::<T, S>::set(&self.circuit.root, player).strategy((self.decision(player)?, &[], T::ONE)))
    }

    /// The coordinates of the first.
    pub fn average(&mut self, player: usize) -> Option<&[T]> {
        self.averages.plans.write(&mut *self.plan);
        Some(Self::place(player)?.of(&*self.plan))
    }

    /// Those of the second.
    pub fn decision(&self, player: usize) -> Option<&[T]> {
        Some(Self::place(player)?.of(self.circuit.decision().as_slice()))
    }

    /// [`GeneralGame::values`](super::GeneralGame::values).
    pub fn values(&mut self, player: usize) -> Option<Values<'_, T>> {
        let own = Self::place(player)?;
        self.face_averages();
        let (set, loss) = (Players::<T, S>::set(&self.circuit.root, player), own.of_mut(&mut *self.loss));
        set.charge_actions(own.of(&*self.plan), loss);
        let likelihoods = match self.payoffs.histories(player) {
            Some(histories) => Likelihoods::File(histories, Strategy::new::<C>((&*self.plan, &[], T::ONE))),
            None if own.facts.sequence_form && own.facts.infosets == 1 => Likelihoods::Certain,
            None => Likelihoods::Unknown,
        };
        // A locked set keeps a faint mass where it is never reached.
        let floor = if C::FACTS.locked { T::count(1 << 10) * T::FAINT } else { T::TINY };
        Some(Values::new(set.strategy((own.of(&*self.plan), &[], T::ONE)), loss, likelihoods, floor))
    }

    /// The prices of a player's constraints, against the others' joint play.
    pub fn prices(&mut self, player: usize, prices: &mut [T]) -> Result<usize, Error> {
        let own = Self::place(player).ok_or(Error::InvalidParameter("the game has no such player"))?;
        self.averages.plans.write(&mut *self.plan);
        self.averages.losses.write(&mut *self.loss);
        check_loss(own.of(&*self.loss), self.circuit.loss_limit())?;
        let at = Optimum { loss: own.of(&*self.loss), point: own.of(&*self.plan), reach: T::ONE, choice: Choice::Game };
        Players::<T, S>::set_mut(&mut self.circuit.root, player).prices(at, prices)
    }

    /// Each player's actions in the table. A file gives a lone action no coordinate.
    fn actions() -> [usize; P] {
        Self::places().map(|own| own.facts.dim.saturating_sub(U::SKIPPED).max(1))
    }

    /// [`GeneralGame::joint`](super::GeneralGame::joint).
    pub fn joint(&self, profile: [usize; P]) -> Option<T> {
        let cell = profile
            .into_iter()
            .zip(Self::actions())
            .try_rfold(0, |cell, (action, actions)| (action < actions).then(|| cell * actions + action));
        cell.filter(|_| U::IS_TABLE).map(|cell| self.averages.joint.at(cell))
    }

    /// [`GeneralGame::draw`](super::GeneralGame::draw).
    pub fn draw(&self, random: u32) -> Option<[usize; P]> {
        (U::IS_TABLE && (0..P).all(|player| Players::<T, S>::set(&self.circuit.root, player).is_simplex()))
            .then_some(())?;
        let mut cell = draw_for((0..CELLS).map(|cell| self.averages.joint.at(cell)), random, 0);
        Some(Self::actions().map(|actions| {
            let action = cell % actions;
            cell /= actions;
            action
        }))
    }

    /// The outcome at this place in the file, if there is one.
    pub fn outcome_at(&self, index: usize) -> Option<OutcomeProbability<T>> {
        let outcomes = self.payoffs.outcomes()?;
        let (number, label) = outcomes.labels.infoset(index)?;
        let nodes = outcomes.nodes.after(outcomes.nodes.partition_point(|node| (node[0] as usize) < index));
        let leaves = nodes
            .iter()
            .take_while(|node| node[0] as usize == index)
            .flat_map(|node| node[1] as usize..node[2] as usize);
        let probability =
            leaves.fold(T::ZERO, |sum, leaf| sum + outcomes.chances.at(leaf) * self.averages.joint.at(leaf));
        Some(OutcomeProbability { number, label, probability })
    }

    /// [`GeneralGame::outcome`](super::GeneralGame::outcome).
    pub fn outcome(&self, key: impl Key) -> Option<T> {
        let labels = self.payoffs.outcomes()?.labels;
        let is_named =
            |&index: &usize| labels.infoset(index).is_some_and(|(number, label)| matches(key, number as usize, label));
        Some(self.outcome_at(only((0..labels.infosets.len()).filter(is_named))?)?.probability)
    }
}
