//! Circuits and workloads that are the same on the host and on the devices.

#![no_std]

pub mod relay;
pub mod tour;
pub mod typical;

#[cfg(feature = "device")]
pub mod hosted;
#[cfg(feature = "device")]
pub mod stack;

use circuit_core::prelude::*;

/// A loss from integer arithmetic alone, which is the same everywhere.
#[inline]
pub fn loss<T: From<i16> + circuit_core::Real, const N: usize>(round: u32) -> SVector<T, N> {
    let mut entries = [T::from(0); N];
    for (i, entry) in (1u32..).zip(&mut entries) {
        let noise = (round.wrapping_add(i << 12).wrapping_mul(2_654_435_761) >> 13).wrapping_mul(40_503) >> 8 & 0xFF;
        *entry = T::from(noise as i16 - 128 + 20 * (i % 7) as i16) / T::from(300);
    }
    entries.into()
}
