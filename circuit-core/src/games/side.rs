//! One player of a game.

use super::regularizer::Regularizer;
use crate::circuit::Circuit;
use crate::error::Error;
use crate::kernel::dot;
use crate::measure::Average;
use crate::node::{Geometry, Node};
use crate::real::Real;
use crate::strategy::Strategy;
use bytemuck::Zeroable;
use nalgebra::SVector;

/// A player's circuit, regulariser and average strategy.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Side<T, C, D, const N: usize> {
    /// The learner.
    pub circuit: Circuit<C, T, N>,
    /// The regulariser.
    pub regularizer: D,
    pub(super) average: Average<T, N>,
    /// The loss in hand.
    pub(super) loss: [T; N],
    /// Whether a loss could be refused, so that each has to be checked.
    pub(super) checked: bool,
    mean: SVector<T, N>,
}

impl<T: Real, C: Node<T>, D: Regularizer<T>, const N: usize> Side<T, C, D, N> {
    /// The present strategy.
    #[inline(always)]
    pub(super) fn plan(&self) -> &[T] {
        self.circuit.decision().as_slice()
    }

    /// Adds the present strategy to the average, and learns from the loss in hand.
    #[inline]
    pub(super) fn learn(&mut self, power: u32) -> Result<(), Error> {
        self.regularizer.add_gradient::<C>(self.circuit.decision().as_slice(), &mut self.loss, self.average.rounds());
        if self.checked || D::PRESENT || C::FACTS.guests {
            self.circuit.admit(&self.loss)?;
        }
        self.average.add(self.circuit.decision().as_slice(), power);
        self.circuit.consume(&mut self.loss);
        Ok(())
    }

    /// The average strategy: before any iteration, the first.
    pub fn mean(&mut self) -> &SVector<T, N> {
        self.average.write(self.circuit.decide().as_slice(), self.mean.as_mut_slice());
        &self.mean
    }

    /// What the average strategy loses to the loss in hand.
    pub(super) fn value(&mut self) -> T {
        self.mean();
        dot(self.mean.as_slice(), &self.loss)
    }

    /// The average strategy's largest constraint violation.
    pub(super) fn violation(&mut self) -> T {
        if !C::FACTS.constrained {
            return T::ZERO;
        }
        self.mean();
        self.circuit.root.violation(Some(self.mean.as_slice()))
    }

    /// What a best response to the loss in hand gains over the last [`Side::mean`].
    pub(super) fn gain(&mut self) -> T
    where
        C: Geometry<T>,
    {
        self.regularizer.gain(&mut self.circuit.root, &self.loss, self.mean.as_mut_slice())
    }

    /// The average or the present strategy, with its labels.
    pub(super) fn strategy(&self, average: bool) -> Strategy<'_, T> {
        let averaged = average && self.average.rounds() > 0;
        Strategy::new::<C>(if averaged { self.average.parts() } else { (self.plan(), &[], T::ONE) })
    }
}
