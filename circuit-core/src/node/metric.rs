//! The weights of a quadratic distance.

use crate::kernel::{Clip, Vector};
use crate::scalar::Real;

/// Coordinates whose scales lie within this factor count as alike, and distances as Euclidean.
const ALIKE: usize = 4;

/// The distance `Σ wᵢ (xᵢ - yᵢ)²`. Without weights it is Euclidean.
#[derive(Clone, Copy)]
pub struct Metric<'a, T>(pub &'a [T]);

impl<T: Real> Metric<'_, T> {
    /// Whether all weights are one.
    #[inline]
    pub fn is_euclidean(self) -> bool {
        self.0.is_empty()
    }

    /// One coordinate's weight.
    #[inline(always)]
    pub fn weight(self, index: usize) -> T {
        self.0.get(index).copied().unwrap_or(T::ONE)
    }

    /// The length of one unit of distance along a coordinate.
    #[inline]
    pub fn scale(self, index: usize) -> T {
        self.0.get(index).map_or(T::ONE, |weight| T::ONE / weight.root())
    }

    /// The largest entry of a vector, in units of distance.
    pub fn largest(self, vector: &[T]) -> T {
        vector.iter().enumerate().fold(T::ZERO, |most, (i, v)| (v.magnitude() / self.scale(i)).greater(most))
    }

    /// The metric on some of the coordinates.
    #[inline]
    pub fn part(self, start: usize, len: usize) -> Self {
        Self(self.0.part(start, len))
    }

    /// The smallest and the largest weight.
    pub fn range(self) -> (T, T) {
        let first = self.weight(0);
        self.0.iter().fold((first, first), |(low, high), w| (w.lesser(low), w.greater(high)))
    }

    /// Multiplies each entry by its weight.
    #[inline]
    pub fn multiply(self, vector: &mut [T]) {
        vector.combine(self.0, |v, w| v * w);
    }

    /// Divides each entry by its weight.
    #[inline]
    pub fn divide(self, vector: &mut [T]) {
        vector.combine(self.0, |v, w| v / w);
    }

    /// The weighted inner product.
    pub fn dot(self, a: &[T], b: &[T]) -> T {
        if self.is_euclidean() {
            return a.dot(b);
        }
        a.iter().zip(b).zip(self.0).fold(T::ZERO, |sum, ((&a, &b), &w)| sum + w * a * b)
    }
}

/// Turns each coordinate's width into its weight, and says whether those are far apart.
///
/// A coordinate that cannot move takes the smallest scale of the others.
pub fn weigh_widths<T: Real>(widths: &mut [T]) -> bool {
    let usable = |width: T| width > T::ZERO && width.finite();
    let smallest = widths.iter().filter(|&&width| usable(width)).copied().reduce(T::lesser).unwrap_or(T::ONE);
    for width in widths.iter_mut().filter(|width| !usable(**width)) {
        *width = smallest;
    }
    let apart = widths.largest() > T::count(ALIKE) * smallest;
    for width in widths {
        let scale = width.greater(T::ONE / T::CEILING).lesser(T::CEILING);
        *width = T::ONE / (scale * scale);
    }
    apart
}
