//! Written games: their payoffs, and a schedule of self-play that suits them.

mod constrained;
mod deal;
mod entropy;
mod locks;
mod lookahead;
mod measure;
mod payoff;
mod ranges;
mod ranking;
mod restrictions;
#[cfg(feature = "alloc")]
pub mod runtime;
mod solver;
mod streamed;
#[cfg(feature = "alloc")]
pub mod study;
mod sums;
mod sweep;
mod terminals;
mod terms;
mod turn;
mod types;

pub use constrained::{FixedLists, trunk_vectors};
pub use deal::{Deal, deal_spare};
pub use payoff::Written;
pub use ranges::Ranges;
#[cfg(feature = "alloc")]
pub use solver::Full;
pub use streamed::{BothTerms, FixedTerms, Streamed, Unconstrained};
pub use types::{Prior, Types};
#[cfg(feature = "alloc")]
pub use {streamed::Conflicts, terminals::StaticTerminals};
