//! Describe a convex set, and [`circuit!`] compiles a no-regret learner for it: no heap, no
//! `dyn`, and every dimension checked by the compiler.
//!
//! ```
//! use circuit_core::prelude::*;
//!
//! circuit! {
//!     /// A budget over four channels, of which the first two get at most 30% together.
//!     struct Budget = intersect(simplex(4), x[0] + x[1] <= 0.3);
//!     struct Rps = game(simplex(3), simplex(3), [[0, -1, 2], [1, 0, -1], [-2, 1, 0]]);
//! }
//!
//! let mut budget = Budget::new();
//! for _ in 0..100 {
//!     budget.observe(&SVector::from([0.1, 0.9, 0.5, 0.7]))?;
//! }
//! assert!((budget.decide()[0] - 0.3).abs() < 1e-2);
//!
//! let mut rps = Rps::new();
//! rps.run(1000);
//! assert!(rps.gap() < 1e-6);
//! # Ok::<(), circuit_core::Error>(())
//! ```
//!
//! **Start with the [tutorial](manual::tutorial)**, or with [that for games](manual::game_tutorial). The whole [`manual`]
//! is here, with [an example of each method](manual::methods) that the macro generates.
//!
//! The constructions are those of Farina, Kroer and Sandholm, *Regret Circuits: Composability of
//! Regret Minimizers*. [`circuit!`] lists them. Vectors are those of [`nalgebra`] 0.35, which this crate re-exports.
//!
//! # Features
//!
//! | Feature | Adds |
//! |---|---|
//! | `std` (default) | `alloc`, vector registers chosen at run time, and `FromStd`, which takes a checkpoint to a file |
//! | `alloc` | `boxed()`, `try_boxed()`, and [games on the heap](manual::large_games) |
//! | `rayon` | `parallel product(..)`, `parallel hull(..)` and `parallel minkowski(..)`, and threads for the cards of a `reveal` |
//! | `serde` | `Serialize` for [`Strategy`] and [`Values`], and with `Deserialize` for a bandit's picks |
//! | `rand_core` | `sample`, which is [`sample_with`] for a generator of `rand` 0.10 |
//! | `defmt` | `defmt::Format` for [`Error`], [`Player`] and [`Stop`] |
//!
//! Without `std` the crate is `no_std`, and needs no allocator.

#![no_std]
#![deny(unsafe_code)]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

// The layers, a paragraph each, lowest first. A module imports only from earlier paragraphs.
#[cfg(feature = "alloc")]
mod conflict;
mod error;

mod scalar;

mod kernel;

mod given;
mod minimizer;
mod node;
mod plugins;
mod prices;
mod start_at;
mod state;

mod checkpoint;
mod tree;

mod geometry;
mod labelled;
mod learners;
mod measure;
mod walks;

mod constraints;
mod dual;
mod sample;

mod projection;

mod region;

mod circuit;
mod sets;

mod bandits;
mod games;
mod pacing;

#[doc(hidden)]
#[path = "expansion/mod.rs"]
pub mod __private;

pub use bandits::{Bandit, PathPick, Pick, ProductPick, SubsetPick};
pub use checkpoint::Checkpoint;
#[cfg(feature = "alloc")]
pub use conflict::{Conflict, Conflicting};
pub use embedded_io;
#[cfg(feature = "std")]
#[doc(no_inline)]
pub use embedded_io_adapters::std::FromStd;
pub use error::{CheckpointError, Error, HandLabel, SavedLearner, StreamError};
pub use games::general::{GeneralGame, OutcomeProbability};
#[cfg(feature = "alloc")]
pub use games::runtime::{GameSize, RuntimeGame, Tree};
#[cfg(feature = "alloc")]
pub use games::study::{GameNode, HandValues, Study, StudyError};
pub use games::{Game, Outcome, Player, Progress, Stop};
pub use labelled::{InfosetStrategy, InfosetValues, Key, Strategy, Values};
pub use measure::{Averaged, Measured};
pub use minimizer::{BestResponse, Draw, RegretMinimizer};
pub use nalgebra::{self, SMatrix, SVector};
pub use plugins::{ConvexFunction, ConvexSet, Distance, LinearOperator};
pub use prices::Prices;
#[cfg(feature = "rand_core")]
pub use sample::sample;
pub use sample::sample_with;
pub use scalar::Real;
pub use start_at::StartAt;

/// The manual. These modules hold no code.
///
/// | To | Read |
/// |---|---|
/// | begin | [`tutorial`](manual::tutorial), [`game_tutorial`](manual::game_tutorial), [`terms`](manual::terms) |
/// | find the circuit for a problem | [`choosing`](manual::choosing) |
/// | look something up | [`language`](manual::language), [`methods`](manual::methods), [`constraints`](manual::constraints) |
#[cfg(all(doc, not(doctest)))]
pub mod manual {
    circuit_macros::manual! {
        tutorial game_tutorial terms choosing language constraints methods change checkpoints checkpoint_format bandits budgets
        games general_games game_files written_games large_games studying holdem own_types portfolio bare_metal performance architecture
    }
}

/// What most programs need.
pub mod prelude {
    // Without a name, so that it meets none of a user's.
    pub use crate::Bandit as _;
    pub use crate::{Player, RegretMinimizer, SMatrix, SVector, circuit};
}

/// Compiles convex sets into regret minimizers, and games into solvers.
///
/// ```
/// use circuit_core::prelude::*;
///
/// circuit! {
///     struct X = rm+ on simplex(2);
///     struct Y = ogd on interval(0.0, 1.0);
///
///     /// Items take docs, visibility, a scalar and run-time parameters.
///     pub struct Mix<f32>(cap: f32) = intersect(hedge on simplex(8), sum(x[0..3]) <= cap);
/// }
///
/// let mut learner = circuit!(hull(rm+ on simplex(3), product(X, Y)));
/// learner.observe(&SVector::from([0.2, 0.5, 0.1]))?;
///
/// let mix = Mix::try_new(0.4)?;
/// assert_eq!(Mix::DIM, 8);
///
/// let (low, high) = (1.0, 0.0);
/// assert!(circuit!(try <f32> interval(low, high)).is_err());
/// # Ok::<(), circuit_core::Error>(())
/// ```
///
/// | Set | Meaning |
/// |---|---|
/// | `simplex(n)` | probability vectors |
/// | `swap(simplex(n))` | the same, learned with no swap regret |
/// | `subsets(n, k)`, `paths(s -> a, a -> t, ...)` | mixes of k of n items, or of routes: see [`Draw`] |
/// | `point(v)`, `interval(lo, hi)`, `box(lo, hi)`, `ball(n, radius)` | as named |
/// | `polytope(v1, v2, ...)` | the hull of points |
/// | `product(A, B, ...)`, `product(A; n)` | the Cartesian product |
/// | `hull(A, B, ...)`, `minkowski(A, B, ...)` | the convex hull, the Minkowski sum |
/// | `affine(A, matrix)`, `affine(A, matrix, offset)` | the image |
/// | `infoset(check => A, bet)` | a decision point |
/// | `treeplex("kuhn.efg", player = 1)` | a player's strategies |
/// | `lagrangian(A, constraint, ...)` | `A`, with constraints met on average; far the faster in a game |
/// | `intersect(A, constraint, ...)` | `A`, with constraints met by every decision |
/// | `X`, `X = value` | any type with [`RegretMinimizer`] |
/// | `game("leduc.efg")`, `game(A, B, matrix)` | a zero-sum game |
/// | `game(deal(..), first(check => .., bet => ..))` | one that is written out, with `types` or a `deal` of cards |
/// | `game(deal(..), tree)` | one whose tree [comes at run time](manual::large_games) |
/// | `general_game("kuhn3.efg")`, `general_game(A, B, C, payoffs = [a, b, c])` | a game of any sum: see [`GeneralGame`] |
/// | `bandit(A)`, `bandit(A, losses = 0..=250)` | a simplex, a product of those, `subsets` or `paths`, told only the loss of what it tried: see [`Bandit`] |
/// | `paced(A, budgets = [b], rounds = n)` | `A`, with [budgets](manual::budgets) to spend over a horizon |
///
/// `learner on E` chooses the learners in `E`: `rm`, `rm+`, `dcfr`, `prm+`, `sapcfr+`, `pdcfr+`,
/// `pdcfr`, `hedge`, `ogd`, `tsallis`, `maillard` in a bandit, `anchored` on a whole game, or a type of your own.
/// `rm+(memory = 150)` and the like forget, an item with parameters takes new ones by `retune`, and
/// [`Checkpoint`] saves what was learned. The manual has [the whole language](manual::language), and
/// [the generated methods](manual::methods).
#[macro_export]
macro_rules! circuit {
    ($($definition:tt)*) => {
        $crate::__private::compile! { [$crate] $($definition)* }
    };
}
