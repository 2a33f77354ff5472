//! The treeplexes of game files and of written trees, run from the tables that the macro lays out.

mod ascent;
pub mod board_pass;
mod columns;
mod fast;
mod passes;
mod tables;
mod user_learners;
mod written;

pub use columns::each_board;
pub use fast::{Buffers, Treeplex, square_sums};
pub use tables::Tables;
pub use user_learners::{LearnerGroup, UserTreeplex};
pub use written::{InLanes, WrittenTreeplex};
