//! The step, the estimates and the exploration of a bandit's `tsallis`. They follow the losses that it sees, and not the range that it was told.

use super::arms::Confine;
use super::choices::Choices;
use super::method::{Clock, Method, Observation, Report};
use super::tsallis_inf::safe_half_step;
use crate::checkpoint::{Archive, Span, WORD};
use crate::learners::fade;
use crate::scalar::{Real, two_sum};
use crate::state::Learned;
use bytemuck::Zeroable;

/// The usual loss is a mean over at most this many reports, and the usual delay over this many.
const LOSS_WINDOW: usize = 256;
const DELAY_WINDOW: usize = 64;
/// A report counts as late by at most this many memories.
const LATEST: usize = 16;

/// The step is `η = 1.5 / √W`, or with a memory `2 / √W`. A drawn action of probability `p`, whose loss is `d` above its
/// estimate's origin, adds `d² / √(p M N)` to `W`.
#[derive(Clone, Zeroable)]
pub struct Adaptive<T> {
    /// `W`, and what rounding has taken from it.
    variation: Learned<[T; 2]>,
    /// The mean of the latest losses: the estimates' origin.
    usual_loss: Learned<T>,
    /// With a memory, the mean number of reports between a draw and its own.
    delay: Learned<T>,
    /// The reports of picks that a mask has changed.
    masks: Learned<u32>,
}

impl<T: Real> Adaptive<T> {
    /// The clock with a memory that is longer by the delay. A shorter one would forget an action before its reports are in.
    #[inline]
    fn delayed(&self, clock: Clock<T>) -> Clock<T> {
        let Clock { forgetting, .. } = clock;
        if forgetting > T::ZERO {
            Clock { forgetting: forgetting / (T::ONE + forgetting * *self.delay), ..clock }
        } else {
            clock
        }
    }

    /// `η / 2`, times `√W`. Late reports all push the same way before any has had its effect, so they shorten it.
    #[inline]
    fn gain(&self, Clock { forgetting, .. }: Clock<T>) -> T {
        if forgetting > T::ZERO {
            T::ONE / (T::ONE + T::TWO * forgetting * *self.delay).root()
        } else {
            T::count(3) / T::count(4)
        }
    }

    #[inline]
    fn half_step(&self, clock: Clock<T>) -> T {
        self.variation[0].if_above(T::TINY, self.gain(clock) / self.variation[0].root(), T::ZERO)
    }

    /// One over the probability that every action keeps until it is far behind: `2 √(t N / M)`.
    #[inline]
    fn patience<const N: usize, const M: usize>(&self, clock: Clock<T>) -> T {
        (T::count(4 * N) / T::count(M) * self.delayed(clock).age()).root()
    }

    /// Takes the state in which the step is the safe one: `gain / √W` is `safe_half_step`.
    fn assume_whole_range(&mut self, clock: Clock<T>) {
        (*self.usual_loss, *self.delay, *self.masks) = (T::HALF, T::ZERO, 0);
        let share = if clock.forgetting > T::ZERO { T::ONE / T::count(9) } else { T::count(9) / T::count(64) };
        *self.variation = [share * clock.age(), T::ZERO];
    }
}

impl<T: Real, const N: usize, const M: usize> Method<T, N, M> for Adaptive<T> {
    const BYTES: usize = 4 * size_of::<T>() + WORD;

    // A long step trusts that no loss will be far from those seen. So each action keeps about the probability that the safe
    // step would give it, or one over the patience if that is less. Masks call for more: they ask for the order of the others.
    #[inline]
    fn explore<C: Confine<T>, S: Choices<T, C, N, M>>(
        &self,
        clock: Clock<T>,
        _: &mut C,
        decision: &mut [T; N],
    ) -> bool {
        let (cap, ratio) =
            (self.patience::<N, M>(clock).root(), safe_half_step(self.delayed(clock)) / self.half_step(clock));
        let share = T::count(5 * M) / T::count(2 * N);
        let least =
            share * T::count(*self.masks as usize).root() / T::rounds(clock.next().reports).greater(T::count(8 * N));
        // An action is below its floor just if it is below this, so only those cost a root and two divisions.
        let enough = (T::ONE - ratio).positive() / cap;
        let (enough, mut is_raised) = ((enough * enough).greater(least), false);
        for x in decision.iter_mut().filter(|x| **x > T::ZERO && **x < enough) {
            let root = T::ONE / (cap + ratio / x.root());
            (is_raised, *x) = (true, (root * root).greater(least));
        }
        is_raised
    }

    // Below this, an estimate under zero could make up for all that an action is behind, and let it leap ahead.
    #[inline]
    fn rare(&self, clock: Clock<T>) -> T {
        let reach = T::TWO * safe_half_step(self.delayed(clock)) * *self.usual_loss;
        (reach * reach).lesser(T::ONE / (T::count(4) * self.patience::<N, M>(clock)))
    }

    #[inline]
    fn learn<C: Confine<T>>(&mut self, clock: Clock<T>, report: &Report<'_, T, N>, loss: &mut [T; N]) {
        let total = report.observations.iter().fold(T::ZERO, |total, &Observation { loss, .. }| total + loss);
        let (mean, age) = (total / T::count(report.observations.len()), self.delayed(clock).age());
        let usual = if clock.reports == 0 { mean } else { *self.usual_loss };
        *self.usual_loss = usual + (mean - usual) / age.lesser(T::count(LOSS_WINDOW));
        *self.masks = self.masks.saturating_add(report.is_masked.into());
        if clock.forgetting > T::ZERO {
            let surprise = T::count(report.delay as usize).lesser(T::count(LATEST) / clock.forgetting) - *self.delay;
            *self.delay += surprise / age.lesser(T::count(DELAY_WINDOW));
            *self.variation = self.variation.map(|part| fade(part, self.delayed(clock).forgetting));
        }

        let quarter = T::HALF * T::HALF;
        let (mut added, mut least) =
            (report.penalty.map_or(T::ZERO, |penalty| (penalty * penalty).lesser(quarter)), T::ZERO);
        // Paths differ by their lengths, even where every edge loses the same.
        report.excess_length.into_iter().for_each(|excess| added += (usual * excess / T::count(M)).power(2));
        report.estimate(usual, loss, |probability, above| {
            added += above * above / (probability * (T::count(M) * T::count(N))).root();
            // With this much, good news at most quadruples an action's probability.
            least = (T::count(9) * quarter * above * above.lesser(T::ZERO) / probability).greater(least);
        });
        let [sum, carry] = *self.variation;
        *self.variation = two_sum(sum, carry + added.greater(least - sum)).into();
    }

    #[inline]
    fn pace(&self, clock: Clock<T>) -> Option<[T; 2]> {
        Some([self.half_step(clock), self.delayed(clock).forgetting])
    }

    fn spread(&self, clock: Clock<T>) -> T {
        (T::TWO * (self.variation[0] * (T::count(N) / T::count(M)).root() / self.delayed(clock).age()).root())
            .lesser(T::ONE)
    }

    fn restart(&mut self, clock: Clock<T>, _: &mut [T; N]) {
        self.assume_whole_range(clock);
    }

    #[inline]
    fn transfer(&mut self, archive: &mut Archive<'_>, clock: Clock<T>) {
        if archive.version == 1 {
            if archive.loads() {
                self.assume_whole_range(clock);
            }
            return;
        }
        let [sum, carry] = &mut *self.variation;
        let sum = archive.scalar(sum, Span::up_to(T::LARGEST_SUM));
        archive.scalar(carry, Span::within(sum));
        archive.scalar(&mut *self.usual_loss, Span::of_entries(true));
        archive.scalar(&mut *self.delay, Span::up_to(T::LIMIT));
        let masks = archive.word(*self.masks);
        *self.masks = if archive.loads() { masks } else { *self.masks };
    }
}
