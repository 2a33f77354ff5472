//! The two scalars, and vectors of them. Each is defined by the other: a scalar is a vector of one lane.

mod lanes;
mod real;
pub mod width;

pub use lanes::{Lanes, Striped};
pub use real::{Float, Real, Sum, two_sum};
pub(crate) use width::{LARGE, vectorized};

/// The lanes of a vector, whether it takes one register or several.
pub const STRIPES: usize = 8;
