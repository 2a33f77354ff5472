//! Two circuits playing a zero-sum game: `max_x min_y  xᵀ A y - d₁(x) + d₂(y)`. Games of any sum are in `general`.

mod anchoring;
mod enclosure;
mod game;
pub mod general;
mod payoff;
mod prices;
mod proof;
mod regularizer;
mod retune;
mod run;
mod saved;
mod self_play;
mod setup;
mod side;
mod sparse;
mod stopping;
#[cfg(feature = "alloc")]
pub mod study;
mod written;

pub use anchoring::can_anchor;
pub use game::Game;
pub use payoff::{Dense, Operator};
pub use prices::Priced;
pub use proof::{Certify, gap};
pub use regularizer::{Entropy, Regularized, SquaredDistance};
pub use run::{Outcome, Progress, Stop, run_until};
pub use self_play::{Player, SelfPlay};
pub use setup::Definition;
#[cfg(feature = "alloc")]
pub use setup::Setup;
pub use side::{most_multipliers, proof_vectors};
pub use sparse::{Bundles, Multiplication, Slices, Sparse, SparseTables, Tiles};
pub use written::{
    BothTerms, Deal, FixedLists, FixedTerms, Prior, Ranges, Streamed, Types, Unconstrained, Written, deal_spare,
    trunk_vectors,
};
#[cfg(feature = "alloc")]
pub use written::{Conflicts, Full, runtime};
