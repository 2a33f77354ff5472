//! `maillard`: Maillard sampling, in Qin, Jun and Zhang's form with the divergence of Kullback and Leibler.
//!
//! An action is played in proportion to `exp(-(n + 1) KL(m, m - gap))`, where `m` is its mean loss over its `n` plays. The *gap* is
//! how much lower that would have to be for it to be among the best. To find that under masks and constraints, the means go to
//! the set's learners, which play them with a very long step. How rarely they play an action then tells its gap.
//!
//! Knobs share one loss, so a position's mean also depends on what the other knobs played. Their learners get the effects
//! of a [`Fit`] instead.

use super::arms::Confine;
use super::effects::{Fit, Pairs};
use super::method::{Clock, Method, Observation, Report};
use crate::checkpoint::{Archive, Span};
use crate::geometry::treeplex::infosets;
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

/// Its state, for `N` actions. `K` is `N` if they are the positions of knobs, and otherwise zero.
#[derive(Clone, Zeroable)]
pub struct Maillard<T, const N: usize, const K: usize> {
    /// For each action, the sums of its losses to the powers 0, 1 and 2. Each has what rounding has taken from it.
    moments: Learned<[[[T; 2]; 3]; N]>,
    pairs: Pairs<T, K>,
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

    /// The gap that leaves a mean which its plays could not tell from zero.
    ///
    /// If the loss is a sum, no position of a knob is further behind, since the leader would lose less than nothing in its place. The effects may say so while it is new.
    fn widest_gap(self) -> T {
        self.mean - self.top / (T::count(4) * (self.plays + T::TWO))
    }
}

/// Half of the learners' step. An action that is behind keeps the inverse square of that times its gap, so it has to grow, as far as the digits allow.
fn half_step<T: Real, const N: usize>(clock: Clock<T>, coins: &[Coin<T>; N]) -> T {
    let step = T::count(GAIN) * clock.age().greater(T::count(FEWEST_ROUNDS)).root();
    step.lesser(T::ONE / (T::count(256) * T::EPSILON)) / coins.iter().fold(T::FAINT, |top, coin| coin.top.greater(top))
}

/// The `decision` with these floors, moved back into the `set`. An action outgrows its floor as it is played.
fn raise<T: Real, const N: usize>(
    set: &mut impl Confine<T>,
    coins: &[Coin<T>; N],
    weights: &[T; N],
    decision: &[T; N],
) -> [T; N] {
    let mut raised = *decision;
    for ((x, &weight), coin) in raised.iter_mut().zip(weights).zip(coins) {
        *x = (weight / (T::ONE + coin.plays.root())).greater(*x);
    }
    // If a projection fails, the decision stands.
    if set.normalize(&mut raised) { raised } else { *decision }
}

/// What a move from the `decision` to a `raised` one costs beyond the gaps, for each unit that is moved, times the half step.
///
/// It is the slack that the move opens in the constraints, at their prices.
fn hidden_gap<T: Real, const N: usize>(set: &mut impl Confine<T>, decision: &[T; N], raised: &[T; N]) -> T {
    let (mut free, mut cost, mut moved) = (*decision, T::ZERO, T::FAINT);
    set.decide_freely(&mut free);
    for ((&x, &raised), &free) in decision.iter().zip(raised).zip(&free).filter(|((x, _), _)| **x > T::ZERO) {
        cost += (raised - x) * (T::ONE / free.greater(T::TINY).root() - T::ONE / x.root());
        moved += (raised - x).positive();
    }
    cost.positive() / moved
}

/// Mixes the `set`'s most even point in, until each action of `n` plays has its weight over `n + 1`, times its share of that point.
///
/// A projection undoes the floor of an action that can be played only beside one that is known to be worse. This does not.
fn mix_evenly<T: Real, const N: usize>(
    set: &mut impl Confine<T>,
    coins: &[Coin<T>; N],
    mut least: [T; N],
    decision: &mut [T; N],
) {
    least.iter_mut().zip(coins).for_each(|(least, coin)| *least = *least / (T::ONE + coin.plays));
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

    fn fit<C: Confine<T>>(&self) -> Fit<T, K> {
        let [plays, totals] = [0, 1].map(|power| self.moments.map(|moments| sum(&moments, power)));
        self.pairs.fit::<C>(&plays, &totals)
    }

    /// Leaves each position's coin only the plays that tell it from its knob's leader in the `decision`.
    fn discount<C: Confine<T>>(&self, decision: &[T; N], coins: &mut [Coin<T>; N]) {
        let fit = self.fit::<C>();
        for Infoset { first, actions, .. } in infosets::<T, C>() {
            let own = decision.part(first, actions);
            let leader = first + own.iter().position(|&x| x >= own.largest()).unwrap_or(0);
            let leaders_part = coins.get(leader).map_or(T::ZERO, |coin| T::ONE / (coin.plays + T::ONE));
            for (at, coin) in coins.iter_mut().enumerate().skip(first).take(actions) {
                let variance = (fit.variance(at, leader) - leaders_part).greater(T::ONE / (coin.plays + T::ONE));
                let plays = (T::ONE / variance - T::ONE).positive();
                let total = (coin.mean * (coin.plays + T::ONE) - T::HALF * coin.top).positive();
                let total = total * plays / coin.plays.greater(T::FAINT);
                *coin = Coin { plays, mean: (total + T::HALF * coin.top) / (plays + T::ONE), ..*coin };
            }
        }
    }
}

impl<T: Real, const N: usize, const M: usize, const K: usize> Method<T, N, M> for Maillard<T, N, K> {
    const SUMS: bool = false;
    const BYTES: usize = (6 * N + K * K) * size_of::<T>();

    fn explore<C: Confine<T>>(&self, clock: Clock<T>, set: &mut C, decision: &mut [T; N]) -> bool {
        let mut coins = self.coins();
        let (half_step, mut gaps) = (half_step(clock, &coins), [None; N]);
        if K > 0 {
            self.discount::<C>(decision, &mut coins);
        }
        for index in 0..C::FACTS.infosets.max(1) {
            let Infoset { first, actions, .. } = C::infoset::<false>(index).unwrap_or(Infoset::root(N));
            let own = decision.part(first, actions);
            let leader = T::ONE / own.largest().root();
            for (gap, &x) in gaps.iter_mut().skip(first).zip(own) {
                *gap = (x > T::ZERO).then(|| (T::ONE / x.root() - leader) / half_step);
            }
        }
        // The weights, if the gaps are larger by so much.
        let weights_for = |mut weights: [T; N]| {
            for ((weight, gap), coin) in weights.iter_mut().zip(gaps).zip(&coins) {
                let most = if K > 0 { coin.widest_gap() } else { T::INFINITY };
                *weight = gap.map_or(T::ZERO, |gap| coin.likelihood((gap + *weight).lesser(most)));
            }
            weights
        };
        let weights = weights_for([T::ZERO; N]);
        if C::PROJECTS {
            // Several actions have no gap here, and the decision has their proportions. So the weights are only floors.
            let mut raised = raise(set, &coins, &weights, decision);
            // An action that a constraint holds up shows no gap either, but raising it has a cost. That falls on those which the decision plays.
            let hidden = hidden_gap(set, decision, &raised) / half_step;
            if hidden * half_step > T::ONE {
                let rarest = T::ONE / clock.age();
                raised = raise(set, &coins, &weights_for(decision.map(|x| hidden * x / (x + rarest))), decision);
            }
            *decision = raised;
            mix_evenly(set, &coins, weights, decision);
        } else {
            *decision = weights;
        }
        !C::PROJECTS
    }

    fn learn<C: Confine<T>>(
        &mut self,
        Clock { forgetting, .. }: Clock<T>,
        report: &Report<'_, T, N>,
        loss: &mut [T; N],
    ) {
        if forgetting > T::ZERO {
            self.moments
                .as_flattened_mut()
                .as_flattened_mut()
                .iter_mut()
                .for_each(|part| *part = fade(*part, forgetting));
            self.pairs.forget(forgetting);
        }
        for (place, &Observation { coordinate, loss, .. }) in report.observations.iter().enumerate() {
            for (moment, term) in
                self.moments.get_mut(coordinate).into_iter().flatten().zip([T::ONE, loss, loss * loss])
            {
                *moment = two_sum(moment[0], moment[1] + term).into();
            }
            if K > 0 {
                report
                    .observations
                    .iter()
                    .take(place)
                    .for_each(|earlier| self.pairs.count(earlier.coordinate, coordinate));
            }
        }
        if K > 0 {
            loss.assign(&self.fit::<C>().effects);
        } else {
            *loss = self.coins().map(|coin| coin.mean);
        }
    }

    fn pace(&self, clock: Clock<T>) -> Option<[T; 2]> {
        Some([half_step(clock, &self.coins()), T::ONE])
    }

    fn spread(&self, _: Clock<T>) -> T {
        self.coins().map(|coin| coin.top).largest()
    }

    fn transfer(&mut self, archive: &mut Archive<'_>, _: Clock<T>) {
        // No sum is above the count of the reports. One that fades stops at a tiny number, and so may its carry.
        let most = T::rounds(u64::MAX);
        for [sum, carry] in self.moments.as_flattened_mut() {
            let sum = archive.scalar(sum, Span::up_to(most));
            archive.scalar(carry, Span::within(sum + T::TINY * T::count(16)));
        }
        self.pairs.transfer(archive, most);
    }
}
