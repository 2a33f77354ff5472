//! Drawing an action at random.

use crate::labelled::InfosetStrategy;
use crate::scalar::Real;
use rand_core::Rng;

/// Draws an index with probability in proportion to its weight.
///
/// The weights are a decision on a simplex, or a part of one. An index of weight zero is never
/// drawn. There is none to draw if a weight is negative or not finite, or if all are zero.
///
/// ```
/// use circuit_core::{prelude::*, sample};
///
/// fn channel(rng: &mut impl rand_core::Rng) -> Option<usize> {
///     sample(circuit!(<f32> simplex(4)).decide().as_slice(), rng)
/// }
/// ```
pub fn sample<T: Real, R: Rng + ?Sized>(weights: &[T], rng: &mut R) -> Option<usize> {
    draw(|| weights.iter().copied(), rng)
}

impl<T: Real> InfosetStrategy<'_, T> {
    /// Draws an action, and returns its place in [`actions`](Self::actions), from 0.
    pub fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> Option<usize> {
        draw(|| self.actions().map(|action| action.1), rng)
    }
}

fn draw<T: Real, I: Iterator<Item = T>, R: Rng + ?Sized>(weights: impl Fn() -> I, rng: &mut R) -> Option<usize> {
    let total = weights().try_fold(T::ZERO, |total, weight| (weight >= T::ZERO).then(|| total + weight))?;
    let uniform = T::mantissa(rng.next_u64() | 1 << 63) - T::ONE;
    let (mut rest, mut drawn) = (uniform * total, None);
    for (index, weight) in weights().enumerate().filter(|&(_, weight)| weight > T::ZERO && total.finite()) {
        drawn = Some(index);
        if rest < weight {
            break;
        }
        rest -= weight;
    }
    drawn
}
