//! Games of any sum, for any number of players.
//!
//! ```text
//!  ┌─▶ losses ─▶ [ product(first, second, ..) ] ─ x ─┬─▶ the average of the joint play
//!  └─────────────────────────────────────────────────┘
//! ```
//!
//! With simultaneous updates the players are one circuit, the product of their sets. Each one's average regret is
//! exactly what that player gains against the average joint play, under any weights.

mod general_game;
mod joint_play;
mod leaves;
mod measure;
mod payoffs;
mod players;
mod read;
mod saved;
mod table;

pub use general_game::{GeneralGame, OutcomeProbability};
pub use joint_play::JointPlay;
pub use leaves::{LeafTables, Leaves};
pub use players::swap_entries;
pub use table::{Table, flattened, table_of};
