//! `maillard`: Maillard sampling, in Qin, Jun and Zhang's form with the divergence of Kullback and Leibler.
//!
//! An action is played in proportion to `exp(-(n + 1) KL(m, m - gap))`, where `m` is its mean loss over its `n` plays. The *gap* is
//! how much lower that would have to be for it to be among the best. To find that under masks and constraints, the means go to
//! the set's learners, which play them with a very long step. How rarely they play an action then tells its gap.

use super::arms::Confine;
use super::method::{Clock, Method, Observation, Report};
use crate::checkpoint::{Archive, Span};
use crate::kernel::{Clip, Vector};
use crate::learners::fade;
use crate::node::Infoset;
use crate::scalar::{Real, two_sum};
use crate::state::Learned;
use bytemuck::Zeroable;

/// Half of that step, in units of the losses that were seen, is this multiple of the root of the rounds.
const GAIN: usize = 64;
/// It counts at least this many rounds.
const FEWEST_ROUNDS: usize = 4096;

/// Its state, for `N` actions.
#[derive(Clone, Zeroable)]
pub struct Maillard<T, const N: usize> {
    /// For each action, the sums of its losses to the powers 0, 1 and 2, each with what rounding has taken from it.
    moments: Learned<[[[T; 2]; 3]; N]>,
}

/// An action's losses, as if each were zero or `top`.
///
/// Among all losses above zero with their mean and variance, those are the hardest to tell from losses of a lower mean.
#[derive(Clone, Copy)]
struct Coin<T> {
    plays: T,
    top: T,
    /// The mean, with one more play that is half of `top`.
    mean: T,
}

impl<T: Real> Coin<T> {
    /// About the probability of its losses if their true mean were lower by this `gap`.
    fn likelihood(self, gap: T) -> T {
        let [seen, true_share] =
            [self.mean, self.mean - gap].map(|mean| (mean / self.top).greater(T::FAINT).lesser(T::ONE - T::EPSILON));
        let term = |seen: T, true_share: T| seen * (seen / true_share).logarithm();
        let divergence = term(seen, true_share) + term(T::ONE - seen, T::ONE - true_share);
        (-(self.plays + T::ONE) * divergence.positive()).greater(T::LOWEST_EXPONENT).exponential()
    }
}

/// Half of the learners' step. An action that is behind keeps the inverse square of that times its gap, so it has to grow, as far as the digits allow.
fn half_step<T: Real, const N: usize>(clock: Clock<T>, coins: &[Coin<T>; N]) -> T {
    let step = T::count(GAIN) * clock.age().greater(T::count(FEWEST_ROUNDS)).root();
    step.lesser(T::ONE / (T::count(256) * T::EPSILON)) / coins.iter().fold(T::FAINT, |top, coin| coin.top.greater(top))
}

impl<T: Real, const N: usize> Maillard<T, N> {
    fn coins(&self) -> [Coin<T>; N] {
        let tops = self.moments.map(|[_, [sum, _], [squares, _]]| {
            sum.lesser(squares).if_above(T::TINY * T::count(32), squares / sum, T::ZERO)
        });
        // An action that has lost nothing yet goes by the others.
        let (highest, mut tops) = (tops.largest().if_above(T::ZERO, tops.largest(), T::ONE), tops.into_iter());
        self.moments.map(|[[plays, _], [sum, _], _]| {
            let top = tops.next().filter(|&top| top > T::ZERO).unwrap_or(highest);
            Coin { plays, top, mean: (sum + T::HALF * top) / (plays + T::ONE) }
        })
    }
}

impl<T: Real, const N: usize, const M: usize> Method<T, N, M> for Maillard<T, N> {
    const SUMS: bool = false;
    const BYTES: usize = 6 * N * size_of::<T>();

    // Under constraints several actions have no gap, and the decision has their proportions. So there the weights are only
    // floors, which an action outgrows as it is played.
    fn explore<C: Confine<T>>(&self, clock: Clock<T>, decision: &mut [T; N]) -> bool {
        let coins = self.coins();
        let half_step = half_step(clock, &coins);
        for index in 0..C::FACTS.infosets.max(1) {
            let Infoset { first, actions, .. } = C::infoset::<false>(index).unwrap_or(Infoset::root(N));
            let own = decision.part_mut(first, actions);
            let leader = T::ONE / own.largest().root();
            for (x, coin) in own.iter_mut().zip(coins.after(first)).filter(|(x, _)| **x > T::ZERO) {
                let weight = coin.likelihood((T::ONE / x.root() - leader) / half_step);
                *x = if C::PROJECTS { (weight / (T::ONE + coin.plays.root())).greater(*x) } else { weight };
            }
        }
        true
    }

    fn learn(&mut self, Clock { forgetting, .. }: Clock<T>, report: &Report<'_, T, N>, loss: &mut [T; N]) {
        if forgetting > T::ZERO {
            self.moments
                .as_flattened_mut()
                .as_flattened_mut()
                .iter_mut()
                .for_each(|part| *part = fade(*part, forgetting));
        }
        for &Observation { coordinate, loss, .. } in report.observations {
            for (moment, term) in
                self.moments.get_mut(coordinate).into_iter().flatten().zip([T::ONE, loss, loss * loss])
            {
                *moment = two_sum(moment[0], moment[1] + term).into();
            }
        }
        *loss = self.coins().map(|coin| coin.mean);
    }

    fn pace(&self, clock: Clock<T>) -> Option<[T; 2]> {
        Some([half_step(clock, &self.coins()), T::ONE])
    }

    fn spread(&self, _: Clock<T>) -> T {
        self.coins().map(|coin| coin.top).largest()
    }

    fn transfer(&mut self, archive: &mut Archive<'_>, _: Clock<T>) {
        for [sum, carry] in self.moments.as_flattened_mut() {
            // No sum is above the count of the reports.
            let sum = archive.scalar(sum, Span::up_to(T::rounds(u64::MAX)));
            archive.scalar(carry, Span::within(sum * T::HALF));
        }
    }
}
