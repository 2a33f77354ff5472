//! How likely an action is to be among the best, for `maillard`.

use crate::kernel::{Clip, Vector};
use crate::node::{Infoset, Node};
use crate::scalar::Real;

/// An action's losses, as if each were zero or `top`.
///
/// Among all losses above zero with their mean and variance, those are the hardest to tell from losses of a lower mean.
#[derive(Clone, Copy)]
pub struct Coin<T> {
    /// How many there were.
    pub plays: T,
    /// The higher of the two losses.
    pub top: T,
    /// The mean, with one more play that is half of `top`.
    pub mean: T,
    /// How much lower that would have to be for the action to be among the best. A barred action has no gap.
    pub gap: Option<T>,
}

impl<T: Real> Coin<T> {
    /// About the probability of its losses if their true mean were lower by its gap, and by so much `more`.
    pub fn weight(self, more: T) -> T {
        let Some(gap) = self.gap else { return T::ZERO };
        let [seen, true_share] = [self.mean, self.mean - gap - more]
            .map(|mean| (mean / self.top).greater(T::FAINT).lesser(T::ONE - T::EPSILON));
        let term = |seen: T, true_share: T| seen * (seen / true_share).logarithm();
        let divergence = term(seen, true_share) + term(T::ONE - seen, T::ONE - true_share);
        (-(self.plays + T::ONE) * divergence.positive()).greater(T::LOWEST_EXPONENT).exponential()
    }
}

/// The gaps that a `decision` of the set `C` shows: an action that is behind keeps the inverse square of its gap times the learners' `half_step`.
pub fn read_gaps<T: Real, C: Node<T>, const N: usize>(decision: &[T; N], half_step: T) -> [T; N] {
    let mut gaps = decision.map(|x| T::ONE / x.greater(T::TINY).root());
    for index in 0..C::FACTS.infosets.max(1) {
        let Infoset { first, actions, .. } = C::infoset::<false>(index).unwrap_or(Infoset::root(N));
        let leader = T::ONE / decision.part(first, actions).largest().root();
        gaps.part_mut(first, actions).iter_mut().for_each(|gap| *gap = (*gap - leader) / half_step);
    }
    gaps
}
