//! A game file's treeplex, run from the tables that the macro lays out.

mod fast;
mod guests;
mod tables;

pub use fast::{Buffers, Treeplex, tallies};
pub use guests::{Bank, GuestTreeplex};
pub use tables::Tables;
