//! Two circuits playing a zero-sum game: `max_x min_y  xᵀ A y - d₁(x) + d₂(y)`.

mod game;
mod payoff;
mod regularizer;
mod run;
mod side;
mod sparse;

pub use game::{Certify, Game, Player};
pub use payoff::{Dense, Operator};
pub use regularizer::{Entropy, Regularized, SquaredDistance};
pub use run::{Outcome, Progress, Stop, run_until};
pub use sparse::{Product as PayoffProduct, Sparse, SparseTables};
