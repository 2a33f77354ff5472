//! The Euclidean ball.

use crate::error::Error;
use crate::kernel::{dot, emit};
use crate::learners::{Ogd, Tally};
use crate::node::{Bounds, Facts, Geometry, Node, Pass};
use crate::projection::Metric;
use crate::real::Real;
use crate::slices::Vector;
use bytemuck::Zeroable;

/// A bound on the Newton steps of a weighted projection, which converge quadratically.
const NEWTON_STEPS: usize = 50;

/// `ball(N, radius)`: the vectors with `|x| <= radius`. It starts at the origin.
#[derive(Clone, Zeroable)]
pub struct Ball<T, const OPTIMISTIC: bool, const N: usize> {
    /// The update rule.
    pub rule: Ogd<T, OPTIMISTIC>,
    /// The radius.
    pub radius: T,
    anchor: [T; N],
    play: [T; N],
    tally: Tally<T>,
}

/// The Euclidean length, free of overflow and underflow.
fn length<T: Real>(x: &[T]) -> T {
    let square = dot(x, x);
    if square > T::TINY && square.finite() {
        return square.root();
    }
    let unit = x.largest();
    let square = x.iter().fold(T::ZERO, |sum, &v| sum + (v / unit) * (v / unit));
    if unit > T::ZERO { unit * square.root() } else { T::ZERO }
}

/// Pulls `x` back into the ball, along its ray.
fn shrink<T: Real>(x: &mut [T], radius: T) {
    let length = length(x);
    if length > radius {
        x.scale(radius / length);
    }
}

impl<T: Real, const OPTIMISTIC: bool, const N: usize> Node<T> for Ball<T, OPTIMISTIC, N> {
    const FACTS: Facts = Facts { averaging: 0, curved: true, ..Facts::plain(N) };

    #[inline]
    fn start(&mut self, _: bool) -> Result<Bounds<T>, Error> {
        Ok(Bounds::leaf(self.radius * T::count(N).root()))
    }

    #[inline]
    fn write<const ADD: bool>(&mut self, scale: T, out: &mut [T]) {
        emit::<T, ADD>(scale, &self.play, out);
    }

    #[inline]
    fn observe<P: Pass>(&mut self, loss: &[T], _: &mut P) -> T {
        let value = dot(&self.play, loss);
        if P::LEARNS {
            let step = self.rule.step(&mut self.tally, dot(loss, loss), self.radius / T::ROOT_HALF);
            self.anchor.add_scaled(-step, loss);
            shrink(&mut self.anchor, self.radius);
            self.play.assign(&self.anchor);
            if OPTIMISTIC {
                self.play.add_scaled(-step, loss);
                shrink(&mut self.play, self.radius);
            }
        }
        value
    }
}

impl<T: Real, const OPTIMISTIC: bool, const N: usize> Geometry<T> for Ball<T, OPTIMISTIC, N> {
    fn respond(&mut self, loss: &[T], out: &mut [T], _: bool) -> T {
        let length = length(loss);
        out.combine(loss, |_, l| if length > T::ZERO { -self.radius * (l / length) } else { T::ZERO });
        -self.radius * length
    }

    // The nearest point is `w z / (w + λ)`. Newton's method on `1 / |x| = 1 / radius` climbs to λ.
    fn project(&mut self, point: &mut [T], metric: Metric<'_, T>, _: &mut [T]) -> T {
        let unit = length(point);
        if !metric.is_euclidean() && unit > self.radius && self.radius > T::ZERO {
            let pull = |i: usize, lambda: T| metric.weight(i) / (metric.weight(i) + lambda);
            let mut lambda = T::ZERO;
            for _ in 0..NEWTON_STEPS {
                let (mut square, mut slope) = (T::ZERO, T::ZERO);
                for (i, &z) in point.iter().enumerate() {
                    let x = z / unit * pull(i, lambda);
                    square += x * x;
                    slope += x * x / (metric.weight(i) + lambda);
                }
                let step = (square.root() * unit / self.radius - T::ONE) * square / slope;
                lambda += step.positive();
                if step <= T::EPSILON * lambda {
                    break;
                }
            }
            point.iter_mut().enumerate().for_each(|(i, z)| *z *= pull(i, lambda));
        }
        shrink(point, self.radius);
        T::NOISE * self.radius
    }
}
