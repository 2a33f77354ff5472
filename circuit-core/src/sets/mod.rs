//! The sets and the paper's constructions on them, a file each.

mod affine;
mod ball;
mod batch;
mod branches;
mod cuboid;
mod guest;
mod hull;
mod infoset;
mod intersect;
mod lagrangian;
mod minkowski;
mod mirror;
mod point;
mod product;
mod repeat;
mod schedule;
mod simplex;
mod tracked;
mod treeplex;
mod wrapped;

pub use affine::Affine;
pub use ball::Ball;
pub use batch::Batch;
pub use branches::{Branch, Fork};
pub use cuboid::Cuboid;
pub use guest::{Guest, NoBackup};
pub use hull::Hull;
pub use infoset::{ActionNames, DecisionPoint};
pub use intersect::Intersect;
pub use lagrangian::Lagrangian;
pub use minkowski::Minkowski;
pub use mirror::restrict;
pub use point::{Nothing, Point};
pub use product::Product;
pub use repeat::Repeat;
#[cfg(feature = "rayon")]
pub use schedule::Parallel;
pub use schedule::Sequential;
pub use simplex::{OnSimplex, Simplex};
pub use tracked::{Ledger, Tracked};
pub use treeplex::{Bank, Buffers, GuestTreeplex, InLanes, Tables, Treeplex, WrittenTreeplex, pages, tallies};
pub use wrapped::{Wrapped, Wraps};
