//! Arithmetic in vector lanes, with the same bits at every width.
//!
//! Two rules keep the bits equal. No multiply-add is fused. And the order of a sum depends on
//! the data's shape alone: a long one runs in [`STRIPES`] interleaved parts on every target.

pub mod dense;
mod lanes;
mod vectors;
pub mod width;

pub use lanes::{Lanes, Striped};
pub use vectors::{accumulate, check_loss, dot, emit, inner_product};
pub use width::Vectors;
pub(crate) use width::vectorized;

/// The lanes of a vector, whether it takes one register or several.
pub const STRIPES: usize = 8;

/// From this length on, a sum is striped.
pub const WIDE: usize = 16;

/// An array that starts on a cache line, on targets that have one.
#[derive(Clone, bytemuck::Zeroable)]
#[cfg_attr(any(target_arch = "x86_64", target_arch = "aarch64"), repr(align(64)))]
pub struct Aligned<T, const N: usize>(pub [T; N]);

impl<T, const N: usize> AsMut<[T]> for Aligned<T, N> {
    #[inline(always)]
    fn as_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}
