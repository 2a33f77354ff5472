//! The sets and the paper's constructions on them, a file each.

mod affine;
mod ball;
mod batch;
mod branches;
mod cuboid;
mod hull;
mod infoset;
mod intersect;
mod lagrangian;
mod minkowski;
mod mirror;
mod paths;
mod point;
mod product;
mod repeat;
mod schedule;
mod simplex;
mod subsets;
mod swap;
mod tracked;
mod treeplex;
mod user_learner;
mod wrapped;

pub use affine::Affine;
pub use ball::Ball;
pub use batch::Batch;
pub use branches::{Branch, Fork};
pub use cuboid::Cuboid;
pub use hull::Hull;
pub use infoset::{ActionNames, DecisionPoint};
pub use intersect::Intersect;
pub use lagrangian::{Lagrangian, Play};
pub use minkowski::Minkowski;
pub use mirror::restrict;
pub use paths::Paths;
pub use point::{Nothing, Point};
pub use product::Product;
pub use repeat::Repeat;
#[cfg(feature = "rayon")]
pub use schedule::Parallel;
pub use schedule::Sequential;
pub use simplex::{OnSimplex, Simplex, project_if_reached};
pub use subsets::Subsets;
pub use swap::Swap;
pub use tracked::{AverageShare, Tracked};
pub use treeplex::{
    Buffers, InLanes, LearnerGroup, Tables, Treeplex, UserTreeplex, WrittenTreeplex, board_pass, each_board,
    square_sums,
};
pub use user_learner::{NoBackup, UserLearner};
pub use wrapped::{Wrapped, Wraps};
