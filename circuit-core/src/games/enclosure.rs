//! A player's loss with a bound on its rounding, from which a gap is proved.

use crate::kernel::{Enclosure, Vector, roundoff};
use crate::scalar::Real;

/// A strategy that is known up to rounding.
#[derive(Clone, Copy)]
pub struct Near<'a, T> {
    /// Its coordinates.
    pub plan: &'a [T],
    /// How far each may be off, or nothing.
    pub radius: &'a [T],
    /// The share of its own size by which each may be off besides.
    pub share: T,
}

impl<T: Real> Near<'_, T> {
    /// How far a coordinate may be off, with one rounding more for the payoff that multiplies it.
    #[inline]
    pub fn doubt(self, coordinate: usize) -> T {
        T::ZERO.load(self.radius, coordinate) + (self.share + roundoff::<T>()) * self.plan.at(coordinate).magnitude()
    }

    /// Adds a payoff times a coordinate to `sum`.
    #[inline]
    pub fn add_to(self, sum: &mut Enclosure<T>, payoff: T, coordinate: usize) {
        if payoff != T::ZERO {
            sum.add_product(payoff * self.plan.at(coordinate));
            sum.doubt(payoff.magnitude() * self.doubt(coordinate));
        }
    }
}

/// The buffers for one player's loss.
pub struct Enclosed<'a, T> {
    /// The loss.
    pub loss: &'a mut [T],
    /// How far each entry may be off. A treeplex has no negative coordinate, so there this may be
    /// empty, and the loss is then lowered by as much.
    pub doubt: &'a mut [T],
    /// Scratch space of this player's length and of the other's. It is empty if `doubt` is.
    pub scratch: [&'a mut [T]; 2],
    /// This player's strategy.
    pub own: &'a [T],
    /// How far its loss may be off.
    pub rounding: T,
}

impl<T: Real> Enclosed<'_, T> {
    /// Sets one entry.
    #[inline]
    pub fn put(&mut self, coordinate: usize, sum: Enclosure<T>) {
        self.rounding += sum.error() * self.own.at(coordinate).magnitude();
        if self.doubt.is_empty() {
            self.loss.put(coordinate, sum.lowest());
        } else {
            self.loss.put(coordinate, sum.value());
            self.doubt.put(coordinate, sum.error());
        }
    }
}
