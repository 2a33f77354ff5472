//! `maillard`: Maillard sampling, in Qin, Jun and Zhang's form with the divergence of Kullback and Leibler.
//!
//! An action is played in proportion to `exp(-(n + 1) KL(m, m - gap))`, where `m` is its mean loss over its `n` plays. The *gap* is
//! how much lower that would have to be for it to be among the best. To find that under masks and constraints, the means go to
//! the set's learners, which play them with a very long step. How rarely they play an action then tells its gap.
//!
//! Knobs share one loss, so a position's mean also depends on what the other knobs played. Their learners get the effects
//! of a [`Fit`] instead.

use super::arms::Confine;
use super::choices::Choices;
use super::coins::{Coin, read_gaps};
use super::effects::{Fit, Pairs, place_of_largest};
use super::floors::explore_within;
use super::method::{Clock, Method, Observation, Report};
use crate::checkpoint::{Archive, Span};
use crate::geometry::treeplex::infosets;
use crate::kernel::{Clip, Vector};
use crate::learners::{fade, faded_floor};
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

/// Half of the learners' step. An action that is behind keeps the inverse square of that times its gap, so it has to grow, as far as the digits allow.
fn half_step<T: Real, const N: usize>(clock: Clock<T>, coins: &[Coin<T>; N]) -> T {
    let step = T::count(GAIN) * clock.age().greater(T::count(FEWEST_ROUNDS)).root();
    step.lesser(T::ONE / (T::count(256) * T::EPSILON)) / coins.iter().fold(T::FAINT, |top, coin| coin.top.greater(top))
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
            Coin { plays, top, mean: (sum(&moments, 1) + T::HALF * top) / (plays + T::ONE), gap: None }
        })
    }

    fn fit<C: Confine<T>>(&self) -> Fit<T, K> {
        let [plays, totals] = [0, 1].map(|power| self.moments.map(|moments| sum(&moments, power)));
        self.pairs.fit::<C>(&plays, &totals)
    }

    /// Leaves each position's coin only the plays that tell it from its knob's leader in the `decision`, and a gap that its mean allows.
    fn discount<C: Confine<T>>(&self, decision: &[T; N], coins: &mut [Coin<T>; N]) {
        let fit = self.fit::<C>();
        for Infoset { first, actions, .. } in infosets::<T, C>() {
            let leader = first + place_of_largest(decision.part(first, actions));
            let leaders_part = coins.get(leader).map_or(T::ZERO, |coin| T::ONE / (coin.plays + T::ONE));
            for (at, coin) in coins.iter_mut().enumerate().skip(first).take(actions) {
                let variance = (fit.variance(at, leader) - leaders_part).greater(T::ONE / (coin.plays + T::ONE));
                let plays = (T::ONE / variance - T::ONE).positive();
                let total = (coin.mean * (coin.plays + T::ONE) - T::HALF * coin.top).positive();
                let total = total * plays / coin.plays.greater(T::FAINT);
                let mean = (total + T::HALF * coin.top) / (plays + T::ONE);
                // In its place the leader would lose no less than nothing, though the effects may say so while it is new. What constraints add to the gap stays.
                let widest = mean - coin.top / (T::count(4) * (plays + T::TWO));
                let excess = (fit.effects.at(at) - fit.effects.at(leader) - widest).positive();
                *coin =
                    Coin { plays, mean, gap: coin.gap.map(|gap| (gap - excess).greater(gap.lesser(widest))), ..*coin };
            }
        }
    }
}

impl<T: Real, const N: usize, const M: usize, const K: usize> Method<T, N, M> for Maillard<T, N, K> {
    const SUMS: bool = false;
    const BYTES: usize = (6 * N + K * K) * size_of::<T>();

    fn explore<C: Confine<T>, S: Choices<T, C, N, M>>(
        &self,
        clock: Clock<T>,
        set: &mut C,
        decision: &mut [T; N],
    ) -> bool {
        let mut coins = self.coins();
        let half_step = half_step(clock, &coins);
        for ((coin, gap), &x) in coins.iter_mut().zip(read_gaps::<T, C, N>(decision, half_step)).zip(&*decision) {
            coin.gap = (x > T::ZERO).then_some(gap);
        }
        if K > 0 {
            self.discount::<C>(decision, &mut coins);
        }
        if C::PROJECTS {
            explore_within(set, &coins, [half_step, clock.age()], S::widen, decision);
        } else {
            *decision = coins.map(|coin| coin.weight(T::ZERO));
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
            archive.scalar(carry, Span::within(sum + faded_floor()));
        }
        self.pairs.transfer(archive, most);
    }
}
