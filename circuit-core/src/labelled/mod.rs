//! Strategies and their values, read by their labels.

mod key;
#[cfg(feature = "serde")]
mod serialize;
mod strategy;
#[cfg(any(feature = "alloc", feature = "serde"))]
mod title;
mod values;

pub use key::Key;
pub use key::{matches, only};
pub use strategy::{InfosetStrategy, OverriddenSet, Overrides, Strategy};
pub use values::{Histories, InfosetValues, Likelihoods, Values};
