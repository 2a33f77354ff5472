//! A bandit on any learner, which has to be made to explore.

use super::arms::Confine;
use super::choices::Choices;
use super::method::{Clock, Method, Report};
use crate::geometry::treeplex::infosets;
use crate::kernel::{Clip, Vector};
use crate::scalar::Real;
use crate::state::Derived;
use bytemuck::Zeroable;

/// The learner's decision is mixed with a uniform one, which has the share `min(1, (N / t)^⅓) / 2` in round `t`.
#[derive(Clone, Zeroable)]
pub struct Exploring<T, const N: usize> {
    /// The feasible distribution nearest to the uniform one. It is zeros before the start.
    uniform: Derived<[T; N]>,
}

impl<T: Real, const N: usize> Exploring<T, N> {
    fn share(clock: Clock<T>) -> T {
        ((T::count(N) / clock.age()).lesser(T::ONE).logarithm() / T::count(3)).exponential() * T::HALF
    }

    fn find_uniform<C: Confine<T>>(&mut self, set: &mut C) {
        infosets::<T, C>()
            .for_each(|own| self.uniform.part_mut(own.first, own.actions).fill(T::ONE / T::count(own.actions)));
        if !set.confine(&mut *self.uniform, &[true; N]) {
            set.decide::<false>(T::ONE, &mut *self.uniform);
        }
    }
}

impl<T: Real, const N: usize, const M: usize> Method<T, N, M> for Exploring<T, N> {
    const MIXES: bool = true;

    #[inline]
    fn adopt(&mut self, set: &mut impl Confine<T>, is_new: bool) {
        if is_new || self.uniform.mass() == T::ZERO {
            self.find_uniform(set);
        }
    }

    #[inline]
    fn explore<C: Confine<T>, S: Choices<T, C, N, M>>(
        &self,
        clock: Clock<T>,
        _: &mut C,
        decision: &mut [T; N],
    ) -> bool {
        let share = Self::share(clock);
        decision.combine(&*self.uniform, |p, uniform| p + share * (uniform - p));
        false
    }

    #[inline]
    fn learn<C: Confine<T>>(&mut self, _: Clock<T>, report: &Report<'_, T, N>, loss: &mut [T; N]) {
        report.estimate(T::HALF, loss, |_, _| ());
    }

    fn restart(&mut self, clock: Clock<T>, point: &mut [T; N]) {
        let share = Self::share(clock);
        point.combine(&*self.uniform, |p, uniform| (p - share * uniform) / (T::ONE - share));
    }
}
