//! A player's loss with a bound on its rounding, from which a gap is proved.

use crate::kernel::{Enclosure, Vector, roundoff};
use crate::scalar::Real;

/// A strategy that is known up to rounding.
#[derive(Clone, Copy)]
pub struct RoundedPlan<'a, T> {
    /// Its coordinates.
    pub plan: &'a [T],
    /// How far each may be off, or nothing.
    pub radius: &'a [T],
    /// The share of its own size by which each may be off besides.
    pub share: T,
}

impl<T: Real> RoundedPlan<'_, T> {
    /// How far a coordinate may be off, with one rounding more for the payoff that multiplies it.
    #[inline]
    pub fn error_bound(self, coordinate: usize) -> T {
        T::ZERO.load(self.radius, coordinate) + (self.share + roundoff::<T>()) * self.plan.at(coordinate).magnitude()
    }

    /// The most that it may lose to a `loss`.
    pub fn highest_loss(self, loss: &[T]) -> T {
        let mut sum = Enclosure::EMPTY;
        loss.iter().enumerate().for_each(|(coordinate, &loss)| self.add_to(&mut sum, loss, coordinate));
        sum.value() + sum.error()
    }

    /// Adds a payoff times a coordinate to `sum`.
    #[inline]
    pub fn add_to(self, sum: &mut Enclosure<T>, payoff: T, coordinate: usize) {
        if payoff != T::ZERO {
            sum.add_product(payoff * self.plan.at(coordinate));
            sum.widen(payoff.magnitude() * self.error_bound(coordinate));
        }
    }
}

/// The buffers for one player's loss.
pub struct BoundedLoss<'a, T> {
    /// The loss.
    pub loss: &'a mut [T],
    /// How far each entry may be off. A treeplex has no negative coordinate, so there this may be
    /// empty, and the loss is then lowered by as much.
    pub error_bound: &'a mut [T],
    /// Scratch space of this player's length and of the other's. It is empty if `error_bound` is.
    pub scratch: [&'a mut [T]; 2],
    /// This player's strategy.
    pub own: &'a [T],
    /// How far its loss may be off.
    pub rounding: T,
}

impl<T: Real> BoundedLoss<'_, T> {
    /// Sets one entry.
    #[inline]
    pub fn put(&mut self, coordinate: usize, sum: Enclosure<T>) {
        self.rounding += sum.error() * self.own.at(coordinate).magnitude();
        if self.error_bound.is_empty() {
            self.loss.put(coordinate, sum.lowest());
        } else {
            self.loss.put(coordinate, sum.value());
            self.error_bound.put(coordinate, sum.error());
        }
    }
}
