//! What a node can say of its set: best responses, projections, and how to bring an average back into it.

use super::{Lock, Metric, Node, Optimum, PriceList};
use crate::error::Error;
use crate::kernel::{Clip, add_down};
use crate::scalar::Real;

/// A node whose set is known, and not only its decisions.
#[diagnostic::on_unimplemented(
    message = "a type in this circuit gives no best response",
    note = "regret, gaps and projections need `BestResponse<N>` on every type in the circuit"
)]
pub trait Geometry<T: Real>: Node<T> {
    /// The lowest loss in the set, or under constraints a lower bound on it. `out` gets the point
    /// if that is wanted, and is otherwise scratch space.
    fn respond(&mut self, loss: &[T], out: &mut [T], want: Want<'_, T>) -> T;

    /// What a best response to `loss` gains over `point`, if the rows are charged at these `multipliers`
    /// in place of being imposed. Violations and slack both add to it. It may overwrite `point`, and gives nothing
    /// where the multipliers are no guide, or no point is known to meet the rows.
    fn screen(&mut self, _loss: &[T], _point: &mut [T], _multipliers: &[T]) -> Option<T> {
        None
    }

    /// Adds the prices of its constraints to the `list`, those of its parts first.
    ///
    /// # Errors
    ///
    /// Nothing meets some of them, or the work did not suffice.
    fn price(&mut self, _at: Optimum<'_, T>, _list: &mut PriceList<'_, T>) -> Result<(), Error> {
        Ok(())
    }

    /// Moves `point` to the nearest point of the set, and says whether the work sufficed.
    ///
    /// `error` holds the rounding in each coordinate of `point`, and gets an estimate of the
    /// result's. `work` has `FACTS.work` entries, starts as zeros, and carries a warm start from
    /// call to call.
    fn project(&mut self, point: &mut [T], error: &mut [T], metric: Metric<'_, T>, work: &mut [T]) -> bool;

    /// As [`Node::draw`], for any `point` of the set. `work` has `FACTS.work` entries, and one for each coordinate.
    #[inline]
    fn round(&mut self, random: u32, point: &mut [T], _work: &mut [T]) {
        super::round_if_treeplex::<T, Self>(random, point);
    }

    /// The locks that it keeps itself, if it is a treeplex.
    #[inline(always)]
    fn locks(&self) -> &[Lock<T>] {
        &[]
    }

    /// Moves an average of decisions into the set, which rounding or a relaxation may have left.
    /// A point of the set then lies within `radius` of it, in each coordinate.
    ///
    /// # Errors
    ///
    /// Nothing meets the constraints of some part.
    fn mend(&mut self, average: &mut [T], radius: &mut [T]) -> Result<(), Error>;

    /// For a part of a blend, adds to `average` and `radius` what mending its own share changes.
    ///
    /// # Errors
    ///
    /// As [`Geometry::mend`].
    fn mend_share(&mut self, _average: &mut [T], _radius: &mut [T]) -> Result<(), Error> {
        Ok(())
    }
}

/// What is asked of a best response.
#[derive(Clone, Copy)]
pub enum Want<'a, T> {
    /// The lowest loss and its point.
    Point,
    /// The lowest loss alone.
    Value,
    /// A lower bound that holds despite rounding, even if each entry of the loss is off by its
    /// entry here. The slice is empty if the loss is exact.
    Bound(&'a [T]),
}

impl<T: Real> Want<'_, T> {
    /// The same, for some of the coordinates.
    #[inline]
    pub fn part(self, start: usize, len: usize) -> Self {
        if let Self::Bound(error_bound) = self { Self::Bound(error_bound.part(start, len)) } else { self }
    }

    /// The same, without the point.
    #[inline]
    pub fn unlocated(self) -> Self {
        if let Self::Point = self { Self::Value } else { self }
    }

    /// How far an entry of the loss may be off.
    #[inline]
    pub fn error_bound(self, coordinate: usize) -> T {
        if let Self::Bound(error_bound) = self { T::ZERO.load(error_bound, coordinate) } else { T::ZERO }
    }

    /// The sum of two losses, rounded down for a bound.
    #[inline(always)]
    pub fn add(self, a: T, b: T) -> T {
        if let Self::Bound(_) = self { add_down(a, b) } else { a + b }
    }

    /// The lowest that an entry of the loss may be.
    #[inline(always)]
    pub fn lowest(self, coordinate: usize, loss: T) -> T {
        if let Self::Bound(_) = self { add_down(loss, -self.error_bound(coordinate)) } else { loss }
    }
}
