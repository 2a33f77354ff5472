//! The treeplexes of game files and of written trees, run from the tables that the macro lays out.

mod ascent;
mod columns;
mod fast;
mod guests;
pub mod pages;
mod passes;
mod tables;
mod written;

pub use fast::{Buffers, Treeplex, tallies};
pub use guests::{Bank, GuestTreeplex};
pub use tables::Tables;
pub use written::{InLanes, WrittenTreeplex};
