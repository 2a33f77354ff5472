//! Drawing an action at random.

use crate::labelled::InfosetStrategy;
use crate::node::draw_index;
use crate::scalar::Real;

/// A random generator of `rand_core` 0.10, as those of `rand` 0.10 are.
#[cfg(feature = "rand_core")]
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a generator of rand 0.10 (rand_core 0.10)",
    label = "`sample` takes only that version's generators",
    note = "with any other, pass a random `u32` to `sample_with`, as in `sample_with(weights, rng.next_u32())`"
)]
pub trait Generator {
    /// The next 64 random bits.
    fn random_bits(&mut self) -> u64;
}

#[cfg(feature = "rand_core")]
#[diagnostic::do_not_recommend]
impl<R: rand_core::Rng + ?Sized> Generator for R {
    fn random_bits(&mut self) -> u64 {
        self.next_u64()
    }
}

/// Draws an index with probability in proportion to its weight, by a uniform `u32` from any generator.
///
/// The weights are a decision on a simplex, or a part of one. An index of weight zero is never
/// drawn. There is none to draw if a weight is negative or not finite, or if all are zero.
///
/// ```
/// use circuit_core::{prelude::*, sample_with};
///
/// let mut channels = circuit!(<f32> simplex(4));
/// assert_eq!(sample_with(channels.decide().as_slice(), 0x9E37_79B9), Some(2));
/// ```
pub fn sample_with<T: Real>(weights: &[T], random: u32) -> Option<usize> {
    draw_index(|| weights.iter().copied(), || u64::from(random) << 31)
}

/// As [`sample_with`], with a generator of `rand` 0.10.
///
/// ```
/// use circuit_core::{prelude::*, sample};
///
/// fn channel(rng: &mut impl rand_core::Rng) -> Option<usize> {
///     sample(circuit!(<f32> simplex(4)).decide().as_slice(), rng)
/// }
/// ```
#[cfg(feature = "rand_core")]
pub fn sample<T: Real, R: Generator + ?Sized>(weights: &[T], rng: &mut R) -> Option<usize> {
    draw_index(|| weights.iter().copied(), || rng.random_bits())
}

impl<T: Real> InfosetStrategy<'_, T> {
    /// Draws an action by a uniform `u32` from any generator, and returns its place in [`actions`](Self::actions), from 0.
    pub fn sample_with(&self, random: u32) -> Option<usize> {
        draw_index(|| self.actions().map(|action| action.1), || u64::from(random) << 31)
    }

    /// As [`sample_with`](Self::sample_with), with a generator of `rand` 0.10.
    #[cfg(feature = "rand_core")]
    pub fn sample<R: Generator + ?Sized>(&self, rng: &mut R) -> Option<usize> {
        draw_index(|| self.actions().map(|action| action.1), || rng.random_bits())
    }
}
