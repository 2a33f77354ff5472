//! Averages and regret, over any number of rounds.

mod average;
mod averaged;
mod measured;

#[cfg(feature = "alloc")]
pub(crate) use average::settle_sums;
pub(crate) use average::{Average, BLOCK, MOST_POWER};
pub use averaged::Averaged;
pub use measured::Measured;
