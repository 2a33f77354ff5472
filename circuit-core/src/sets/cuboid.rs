//! Boxes and intervals.

use crate::error::Error;
use crate::kernel::{dot, emit};
use crate::learners::{Ogd, Tally};
use crate::node::{Bounds, Facts, Geometry, Node, Pass};
use crate::numbers::Numbers;
use crate::projection::Metric;
use crate::real::Real;
use crate::slices::Vector;
use bytemuck::Zeroable;

/// `box(low, high)` and `interval(low, high)`: the vectors with `low <= x <= high`.
///
/// A box is a product of intervals, so each coordinate tunes its own step. It starts in the middle.
#[derive(Clone, Zeroable)]
pub struct Cuboid<T, L, H, const OPTIMISTIC: bool, const N: usize> {
    /// The update rule.
    pub rule: Ogd<T, OPTIMISTIC>,
    /// The lower bounds.
    pub low: L,
    /// The upper bounds.
    pub high: H,
    anchor: [T; N],
    play: [T; N],
    tallies: [Tally<T>; N],
}

impl<T: Real, L: Numbers<T>, H: Numbers<T>, const OPTIMISTIC: bool, const N: usize> Node<T>
    for Cuboid<T, L, H, OPTIMISTIC, N>
{
    const FACTS: Facts = Facts { averaging: 0, ..Facts::plain(N) };

    #[inline]
    fn start(&mut self, fresh: bool) -> Result<Bounds<T>, Error> {
        let mut reach = T::ZERO;
        for i in 0..N {
            let (low, high) = (self.low.get().at(i), self.high.get().at(i));
            reach += high.greater(-low);
            if fresh {
                self.anchor.put(i, (low + high) * T::HALF);
                self.play.put(i, (low + high) * T::HALF);
            }
        }
        Ok(Bounds::leaf(reach))
    }

    #[inline]
    fn write<const ADD: bool>(&mut self, scale: T, out: &mut [T]) {
        emit::<T, ADD>(scale, &self.play, out);
    }

    #[inline]
    fn observe<P: Pass>(&mut self, loss: &[T], _: &mut P) -> T {
        let value = dot(&self.play, loss);
        if P::LEARNS {
            for (i, (tally, &loss)) in self.tallies.iter_mut().zip(loss).enumerate() {
                let (low, high) = (self.low.get().at(i), self.high.get().at(i));
                let shift = self.rule.step(tally, loss * loss, (high - low) * T::ROOT_HALF) * loss;
                let descend = |from: T| (from - shift).greater(low).lesser(high);
                let next = descend(if OPTIMISTIC { self.anchor.at(i) } else { self.play.at(i) });
                if OPTIMISTIC {
                    self.anchor.put(i, next);
                }
                self.play.put(i, if OPTIMISTIC { descend(next) } else { next });
            }
        }
        value
    }
}

impl<T: Real, L: Numbers<T>, H: Numbers<T>, const OPTIMISTIC: bool, const N: usize> Geometry<T>
    for Cuboid<T, L, H, OPTIMISTIC, N>
{
    fn respond(&mut self, loss: &[T], out: &mut [T], _: bool) -> T {
        for (i, x) in out.iter_mut().enumerate() {
            *x = loss.at(i).if_above(T::ZERO, self.low.get().at(i), self.high.get().at(i));
        }
        dot(out, loss)
    }

    fn project(&mut self, point: &mut [T], _: Metric<'_, T>, _: &mut [T]) -> T {
        point.combine(self.low.get(), T::greater);
        point.combine(self.high.get(), T::lesser);
        T::ZERO
    }
}
