//! One information set whose probabilities have bounds.

use super::super::entropy::term;
use super::super::locks::Block;
use crate::kernel::Vector;
use crate::node::Infoset;
use crate::scalar::Real;

/// A set of a trunk, with its bounds.
#[derive(Clone, Copy)]
pub struct Bounded<'a, T> {
    /// Its actions' places.
    pub set: Infoset,
    /// Its lane.
    pub lane: usize,
    /// The trunk's lowest and highest probabilities, which allow for the locks. Without bounds both are empty.
    pub bounds: [&'a [T]; 2],
    /// Its move's locks.
    pub block: Block<'a, T>,
}

impl<T: Real> Bounded<'_, T> {
    /// Each action's place, with its lowest and its highest probability.
    #[inline(always)]
    pub fn actions(&self) -> impl Iterator<Item = (usize, T, T)> {
        self.set.sequences().enumerate().map(|(action, at)| match (self.bounds, self.block.fixed(action, self.lane)) {
            ([[], _], Some(locked)) => (at, locked, locked),
            ([[], _], None) => (at, T::ZERO, T::ONE),
            ([low, high], _) => (at, low.at(at), high.at(at)),
        })
    }

    /// Moves some probabilities within the bounds. What that frees goes first to the actions that are played already.
    pub fn clip(&self, play: &mut [T]) {
        if self.actions().all(|(at, low, high)| low <= play.at(at) && play.at(at) <= high) {
            return;
        }
        self.actions().for_each(|(at, low, high)| play.put(at, play.at(at).greater(low).lesser(high)));
        for may_add_actions in [false, true] {
            let left = T::ONE - self.set.total(play);
            let room = |play: &[T], (at, low, high): (usize, T, T)| match left > T::ZERO {
                true if may_add_actions => high - play.at(at),
                true => (high - play.at(at)).lesser(play.at(at)),
                false => low - play.at(at),
            };
            let all = self.actions().fold(T::ZERO, |all, action| all + room(play, action));
            // What is only rounding brings no further action into play.
            if all != T::ZERO && !(may_add_actions && left.magnitude() <= T::NOISE) {
                self.actions().for_each(|action| play.bump(action.0, room(play, action) * (left / all).lesser(T::ONE)));
            }
        }
    }

    /// Turns a `play` within the bounds into one with the lowest loss, and returns that. Actions that tie keep their shares.
    #[inline]
    pub fn respond(&self, losses: &[T], play: &mut [T]) -> T {
        let mut last = None;
        for _ in 0..2 * self.set.actions {
            let (mut best, mut worst) = ((T::INFINITY, 0, T::ZERO), (-T::INFINITY, 0, T::ZERO));
            for (at, low, high) in self.actions() {
                let (loss, probability) = (losses.at(at), play.at(at));
                best = if probability < high && loss < best.0 { (loss, at, high) } else { best };
                worst = if probability > low && loss > worst.0 { (loss, at, low) } else { worst };
            }
            if best.0 >= worst.0 {
                break;
            }
            let ((_, to, high), (_, from, low)) = (best, worst);
            let (room, spare) = (high - play.at(to), play.at(from) - low);
            play.put(to, if room <= spare { high } else { play.at(to) + spare });
            play.put(from, if spare <= room { low } else { play.at(from) - room });
            last = Some(if room < spare { from } else { to });
        }
        // So a corner has no rounding.
        if let Some(last) = last {
            play.put(last, T::ZERO);
            play.put(last, (T::ONE - self.set.total(play)).positive());
        }
        self.set.sequences().fold(T::ZERO, |sum, at| sum + play.at(at) * losses.at(at))
    }

    /// The same with entropy of this `weight`, by Bitran and Hax's method: the actions that a soft minimum puts furthest
    /// outside their bounds are fixed there, until it puts none outside.
    pub fn respond_softly(&self, losses: &[T], weight: T, play: &mut [T]) -> T {
        self.set.sequences().for_each(|at| play.put(at, -T::ONE));
        for _ in 0..self.set.actions {
            let open = || self.actions().filter(|action| play.at(action.0) < T::ZERO);
            let left = self.set.sequences().fold(T::ONE, |left, at| left - play.at(at).positive()).positive();
            let least = open().fold(T::INFINITY, |least, (at, ..)| losses.at(at).lesser(least));
            let odds = |at: usize| ((least - losses.at(at)) / weight).exponential();
            let share = left / open().fold(T::ZERO, |total, (at, ..)| total + odds(at));
            let outside =
                |(at, low, high): (usize, T, T)| share * odds(at) - (share * odds(at)).greater(low).lesser(high);
            let balance = open().fold(T::ZERO, |sum, action| sum + outside(action));
            for action @ (at, low, high) in self.actions() {
                if play.at(at) < T::ZERO && (balance == T::ZERO || outside(action) / balance > T::ZERO) {
                    play.put(at, (share * odds(at)).greater(low).lesser(high));
                }
            }
        }
        self.set.sequences().fold(T::ZERO, |sum, at| sum + term(play.at(at), losses.at(at), weight))
    }

    /// The loss of the action that takes the last of the probability in a best response.
    pub fn marginal_loss(&self, losses: &[T]) -> T {
        let filled = |level: T| {
            self.actions().fold(T::ZERO, |sum, (at, low, high)| sum + if losses.at(at) <= level { high } else { low })
        };
        let levels = self.actions().filter(|&(_, low, high)| low < high).map(|(at, ..)| losses.at(at));
        let level = levels.filter(|&level| filled(level) >= T::ONE - T::NOISE).fold(T::INFINITY, T::lesser);
        if level.finite() {
            level
        } else {
            self.set.sequences().fold(-T::INFINITY, |most, at| losses.at(at).greater(most))
        }
    }
}
