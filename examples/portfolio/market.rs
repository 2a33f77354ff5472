//! Daily price relatives.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

/// The assets' names, and for each day each asset's price over that of the day before.
#[derive(Debug, PartialEq)]
pub struct Market {
    pub assets: Vec<String>,
    pub days: Vec<Vec<f64>>,
}

impl Market {
    /// A random market in which the first quarter of the assets has the edge.
    pub fn synthetic(assets: usize, days: usize, seed: u64) -> Self {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut relative =
            |asset: usize| 1.0 + if asset < assets / 4 { 0.002 } else { 0.0 } + rng.random_range(-0.04..0.04);
        let days = (0..days).map(|_| (0..assets).map(&mut relative).collect()).collect();
        Self { assets: (1..=assets).map(|asset| format!("asset {asset}")).collect(), days }
    }
}
