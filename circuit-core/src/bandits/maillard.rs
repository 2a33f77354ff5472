//! `maillard`: Maillard sampling, in Qin, Jun and Zhang's form with the divergence of Kullback and Leibler.
//!
//! An action is played in proportion to `exp(-(n + 1) KL(m, m - gap))`, where `m` is its mean loss over its `n` plays. The *gap* is
//! how much lower that would have to be for it to be among the best. To find that under masks and constraints, the means go to
//! the set's learners, which play them with a very long step. How rarely they play an action then tells its gap.
//!
//! Knobs share one loss, so a position's mean also depends on what the other knobs played. Their learners get *effects* instead:
//! the terms of a sum that is fitted to the losses.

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

/// Its state, for `N` actions. Each has `K` sums: three, or four if the actions of a pick share one loss.
#[derive(Clone, Zeroable)]
pub struct Maillard<T, const N: usize, const K: usize> {
    /// For each action, the sums of its losses to the powers 0, 1 and 2, and that of its parts of a shared loss. Each has what rounding has taken from it.
    moments: Learned<[[[T; 2]; K]; N]>,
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

/// Explores by these `weights` in a `set` with constraints. There several actions have no gap, and the `decision` has their proportions. So
/// the weights are only floors, which an action outgrows as it is played.
///
/// The projection undoes a floor if the action can be played only beside one that is known to be worse. So the set's most even point is mixed
/// in, until each action of `n` plays has its weight over `n + 1`, times its share of that point.
fn explore_within<T: Real, const N: usize>(
    set: &mut impl Confine<T>,
    weights: &[T; N],
    coins: &[Coin<T>; N],
    decision: &mut [T; N],
) {
    let (mut raised, mut least) = (*decision, *weights);
    for ((x, least), coin) in raised.iter_mut().zip(&mut least).zip(coins) {
        (*x, *least) = ((*least / (T::ONE + coin.plays.root())).greater(*x), *least / (T::ONE + coin.plays));
    }
    // If a projection fails, the decision stands.
    if set.normalize(&mut raised) {
        *decision = raised;
    }
    let mut even = decision.map(|x| x.if_above(T::ZERO, T::ONE, T::ZERO));
    if decision.iter().zip(&least).any(|(x, least)| x < least) && set.normalize(&mut even) {
        // A share within rounding of zero is that of an action which the constraints rule out.
        let open = decision.iter().zip(&least).zip(&even).filter(|(_, even)| **even > T::EPSILON.root());
        let share = open.fold(T::ZERO, |share, ((&x, &least), &even)| share.greater(least - x / even));
        decision.combine(&even, |x, even| x + share * (even - x));
    }
}

/// One of an action's sums.
fn sum<T: Real>(moments: &[[T; 2]], index: usize) -> T {
    moments.get(index).map_or(T::ZERO, |&[sum, _]| sum)
}

impl<T: Real, const N: usize, const K: usize> Maillard<T, N, K> {
    fn coins(&self) -> [Coin<T>; N] {
        let tops = self.moments.map(|moments| {
            let (total, squares) = (sum(&moments, 1), sum(&moments, 2));
            total.lesser(squares).if_above(T::TINY * T::count(32), squares / total, T::ZERO)
        });
        // An action that has lost nothing yet goes by the others.
        let (highest, mut tops) = (tops.largest().if_above(T::ZERO, tops.largest(), T::ONE), tops.into_iter());
        self.moments.map(|moments| {
            let (plays, top) = (sum(&moments, 0), tops.next().filter(|&top| top > T::ZERO).unwrap_or(highest));
            Coin { plays, top, mean: (sum(&moments, 1) + T::HALF * top) / (plays + T::ONE) }
        })
    }

    /// Each action's mean part of a loss that `knobs` actions share, with one more play as in a [`Coin`].
    fn effects(&self, knobs: usize) -> [T; N] {
        let mut effects = [T::ZERO; N];
        for ((effect, coin), moments) in effects.iter_mut().zip(self.coins()).zip(self.moments.iter()) {
            let total = sum(moments, 3) + T::HALF * coin.top / T::count(knobs);
            *effect = (total / (coin.plays + T::ONE)).lesser(T::ONE).greater(-T::ONE);
        }
        effects
    }

    /// Splits the loss of these `observations` among them. Each gets its effect, and a share of what the effects leave unexplained.
    ///
    /// This is recursive least squares without the covariances: an effect moves in inverse proportion to its plays.
    fn split<const M: usize>(&self, observations: &[Observation<T>]) -> [T; M] {
        let (effects, mut parts) = (self.effects(M), [T::ZERO; M]);
        let doubt = |at: usize| T::ONE / (T::ONE + self.moments.get(at).map_or(T::ZERO, |moments| sum(moments, 0)));
        let (mut residual, mut doubts) = (observations.first().map_or(T::ZERO, |first| first.loss), T::ONE);
        for &Observation { coordinate, .. } in observations {
            (residual, doubts) = (residual - effects.at(coordinate), doubts + doubt(coordinate));
        }
        for (part, &Observation { coordinate, .. }) in parts.iter_mut().zip(observations) {
            *part = effects.at(coordinate) + residual * (T::ONE + doubt(coordinate)) / doubts;
        }
        parts
    }
}

impl<T: Real, const N: usize, const M: usize, const K: usize> Method<T, N, M> for Maillard<T, N, K> {
    const SUMS: bool = false;
    const BYTES: usize = 2 * K * N * size_of::<T>();

    fn explore<C: Confine<T>>(&self, clock: Clock<T>, set: &mut C, decision: &mut [T; N]) -> bool {
        let coins = self.coins();
        let (half_step, mut weights) = (half_step(clock, &coins), [T::ZERO; N]);
        for index in 0..C::FACTS.infosets.max(1) {
            let Infoset { first, actions, .. } = C::infoset::<false>(index).unwrap_or(Infoset::root(N));
            let own = decision.part(first, actions);
            let leader = T::ONE / own.largest().root();
            for ((weight, &x), coin) in weights.part_mut(first, actions).iter_mut().zip(own).zip(coins.after(first)) {
                if x > T::ZERO {
                    *weight = coin.likelihood((T::ONE / x.root() - leader) / half_step);
                }
            }
        }
        if C::PROJECTS {
            explore_within(set, &weights, &coins, decision);
        } else {
            *decision = weights;
        }
        !C::PROJECTS
    }

    fn learn(&mut self, Clock { forgetting, .. }: Clock<T>, report: &Report<'_, T, N>, loss: &mut [T; N]) {
        if forgetting > T::ZERO {
            self.moments
                .as_flattened_mut()
                .as_flattened_mut()
                .iter_mut()
                .for_each(|part| *part = fade(*part, forgetting));
        }
        let parts = if K > 3 { self.split(report.observations) } else { [T::ZERO; M] };
        for (&Observation { coordinate, loss, .. }, part) in report.observations.iter().zip(parts) {
            let terms = [T::ONE, loss, loss * loss, part];
            for (moment, term) in self.moments.get_mut(coordinate).into_iter().flatten().zip(terms) {
                *moment = two_sum(moment[0], moment[1] + term).into();
            }
        }
        *loss = if K > 3 { self.effects(M) } else { self.coins().map(|coin| coin.mean) };
    }

    fn pace(&self, clock: Clock<T>) -> Option<[T; 2]> {
        Some([half_step(clock, &self.coins()), T::ONE])
    }

    fn spread(&self, _: Clock<T>) -> T {
        self.coins().map(|coin| coin.top).largest()
    }

    fn transfer(&mut self, archive: &mut Archive<'_>, _: Clock<T>) {
        // No sum is above the count of the reports, and only that of the parts has a sign.
        let most = T::rounds(u64::MAX);
        for (index, [sum, carry]) in self.moments.iter_mut().flat_map(|moments| moments.iter_mut().enumerate()) {
            let sum = archive.scalar(sum, if index < 3 { Span::up_to(most) } else { Span::within(most) });
            archive.scalar(carry, Span::within(sum.magnitude() * T::HALF));
        }
    }
}
