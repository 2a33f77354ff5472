//! What differs between a bandit's learners: how a report becomes a loss for every action, and how they explore.

use super::arms::Confine;
use super::choices::Choices;
use super::drawn::Estimator;
use crate::checkpoint::Archive;
use crate::scalar::Real;
use bytemuck::Zeroable;

/// How far a bandit has come.
#[derive(Clone, Copy)]
pub struct Clock<T> {
    /// The reports so far.
    pub reports: u64,
    /// One over the learners' `memory`, or zero.
    pub forgetting: T,
}

impl<T: Real> Clock<T> {
    /// The rounds that count for the next decision.
    #[inline]
    pub fn age(self) -> T {
        let rounds = T::rounds(self.reports.wrapping_add(1));
        if self.forgetting > T::ZERO { rounds.lesser(T::ONE / self.forgetting) } else { rounds }
    }

    /// The clock after one more report.
    #[inline]
    pub fn next(self) -> Self {
        Self { reports: self.reports.wrapping_add(1), ..self }
    }
}

/// What one drawn action lost.
#[derive(Clone, Copy)]
pub struct Observation<T> {
    /// Its coordinate.
    pub coordinate: usize,
    /// The probability with which it was drawn.
    pub probability: T,
    /// The loss, between zero and one.
    pub loss: T,
}

/// A pick, with its losses.
pub struct Report<'a, T, const N: usize> {
    /// Those of the drawn actions.
    pub observations: &'a [Observation<T>],
    /// For each action, how to estimate its loss.
    pub estimators: &'a [Estimator; N],
    /// Whether a mask changed the distribution.
    pub is_masked: bool,
    /// The other reports since the draw.
    pub delay: u32,
    /// Under `lagrangian`, by how much the drawn actions' penalties are above those of the decision.
    pub penalty: Option<T>,
    /// For a path, by how many edges it is longer than the decision.
    pub excess_length: Option<T>,
}

impl<T: Real, const N: usize> Report<'_, T, N> {
    /// Writes an unbiased estimate of the loss of each action that could have been drawn, given the `usual` loss. `visit` sees each
    /// drawn one's probability, and its loss less its origin.
    #[inline]
    pub fn estimate(&self, usual: T, estimates: &mut [T; N], mut visit: impl FnMut(T, T)) {
        for (estimate, &estimator) in estimates.iter_mut().zip(self.estimators) {
            *estimate = if estimator == Estimator::FromZero { T::ZERO } else { usual };
        }
        for &Observation { coordinate, probability, loss } in self.observations {
            if let Some(estimate) = estimates.get_mut(coordinate) {
                visit(probability, loss - *estimate);
                *estimate += (loss - *estimate) / probability;
            }
        }
    }
}

/// The state that a bandit keeps beside its set's learners. It has `N` actions, and draws at most `M`.
pub trait Method<T: Real, const N: usize, const M: usize>: Zeroable + Clone {
    /// Whether it explores before a mask is applied, by a mixture that stays in the set. Otherwise it raises some probabilities after that.
    const MIXES: bool = false;
    /// Whether the learners add up what it gives them.
    const SUMS: bool = true;
    /// The bytes of [`Method::transfer`].
    const BYTES: usize = 0;

    /// Looks at a `set` that has been started, or given new numbers. Unless that `is_new`, it may have seen it before.
    #[inline(always)]
    fn adopt(&mut self, _set: &mut impl Confine<T>, _is_new: bool) {}

    /// Turns the decision of the `set` into weights to draw by, and says whether they have to be moved back into it.
    fn explore<C: Confine<T>, S: Choices<T, C, N, M>>(
        &self,
        clock: Clock<T>,
        set: &mut C,
        decision: &mut [T; N],
    ) -> bool;

    /// The probability below which an action's loss is estimated from zero.
    #[inline(always)]
    fn rare(&self, _clock: Clock<T>) -> T {
        T::ZERO
    }

    /// Takes note of a report, and writes the `loss` for the learners of the set `C`.
    fn learn<C: Confine<T>>(&mut self, clock: Clock<T>, report: &Report<'_, T, N>, loss: &mut [T; N]);

    /// Half of the learners' step, and the share of their sums that they forget, if it sets those.
    #[inline(always)]
    fn pace(&self, _clock: Clock<T>) -> Option<[T; 2]> {
        None
    }

    /// About how far the losses lie apart.
    #[inline(always)]
    fn spread(&self, _clock: Clock<T>) -> T {
        T::ONE
    }

    /// The state after as many reports as the `clock` shows, of losses that fill their range. It turns a `point` into the decision that plays it.
    fn restart(&mut self, _clock: Clock<T>, _point: &mut [T; N]) {}

    /// Its part of a checkpoint. The `clock` is the checkpoint's.
    #[inline(always)]
    fn transfer(&mut self, _archive: &mut Archive<'_>, _clock: Clock<T>) {}
}
