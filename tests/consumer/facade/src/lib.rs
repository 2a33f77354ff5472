//! Re-exports the macro under another name.

#![no_std]

pub use renamed::{Error, RegretMinimizer, SMatrix, SVector, circuit as compile};
