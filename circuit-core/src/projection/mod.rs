//! Projections onto a circuit's set under constraints, in fixed memory and bounded work.
//!
//! The layers, from the inside out:
//!
//! 1. The set's own projection: exact where there is a formula, else [`wolfe`].
//! 2. Linear constraints, by ascent on their multipliers: `ascent`.
//! 3. Further convex sets, by an accelerated Dykstra iteration, and convex functions, by
//!    cutting planes: `projector`.
//! 4. A user's distance, by projected gradient steps: `divergence`.
//!
//! Every layer hands out points of the innermost projection, so they lie in the set itself.

mod ascent;
mod divergence;
mod metric;
mod projector;
pub mod wolfe;

pub use divergence::{Bregman, Divergence, Euclidean, Weighted};
pub use metric::Metric;
pub use projector::{CUTS, Outcome, Projector, projector_work};
