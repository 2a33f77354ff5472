//! Payoff matrices.

use circuit_core::SMatrix;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

/// Random entries from -1 to 1.
pub fn uniform<const R: usize, const C: usize>(seed: u64) -> SMatrix<f64, R, C> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    SMatrix::from_fn(|_, _| rng.random_range(-1.0..1.0))
}

/// Colonel Blotto: 12 soldiers against 10, on three fields that are worth a half, a third and a sixth.
pub fn blotto() -> SMatrix<f64, 91, 66> {
    let splits = |all: i32| (0..=all).flat_map(|a| (0..=all - a).map(move |b| [a, b, all - a - b])).collect::<Vec<_>>();
    let (ours, theirs) = (splits(12), splits(10));
    SMatrix::from_fn(|i, j| {
        (0..3).map(|field| f64::from((ours[i][field] - theirs[j][field]).signum() * (3 - field as i32)) / 6.0).sum()
    })
}
