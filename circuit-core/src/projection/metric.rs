//! The weights of a quadratic distance.

use crate::real::Real;
use crate::slices::{Clip, Vector};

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
