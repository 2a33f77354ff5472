//! Sets with nothing to learn.

use crate::error::Error;
use crate::kernel::{dot, emit};
use crate::node::{Bounds, Facts, Geometry, Node, Pass};
use crate::numbers::Numbers;
use crate::projection::Metric;
use crate::real::Real;
use crate::slices::Vector;
use bytemuck::Zeroable;

/// `point(v)`: the set `{v}`, whose regret is zero.
#[derive(Clone, Zeroable)]
pub struct Point<V, const N: usize> {
    /// The point.
    pub at: V,
}

/// The set of no coordinates, which follows an action that ends the play.
pub type Nothing = Point<(), 0>;

impl<T: Real, V: Numbers<T>, const N: usize> Node<T> for Point<V, N> {
    const FACTS: Facts = Facts::plain(N);

    #[inline]
    fn start(&mut self, _: bool) -> Result<Bounds<T>, Error> {
        Ok(Bounds::leaf(self.at.get().mass()))
    }

    #[inline]
    fn write<const ADD: bool>(&mut self, scale: T, out: &mut [T]) {
        emit::<T, ADD>(scale, self.at.get(), out);
    }

    #[inline]
    fn observe<P: Pass>(&mut self, loss: &[T], _: &mut P) -> T {
        dot(self.at.get(), loss)
    }
}

impl<T: Real, V: Numbers<T>, const N: usize> Geometry<T> for Point<V, N> {
    fn respond(&mut self, loss: &[T], out: &mut [T], _: bool) -> T {
        out.assign(self.at.get());
        dot(self.at.get(), loss)
    }

    fn project(&mut self, point: &mut [T], _: Metric<'_, T>, _: &mut [T]) -> T {
        point.assign(self.at.get());
        T::ZERO
    }
}
