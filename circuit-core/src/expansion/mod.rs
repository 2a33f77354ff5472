//! What the macro's expansions refer to. None of it is public API: it changes in any release.

mod api;
mod bandit_api;
mod checkpoint_api;
#[cfg(feature = "alloc")]
mod diagnose;
mod embed;
mod entries;
mod exchange;
mod game_api;
mod general_game_api;
mod paced_api;
mod require;
#[cfg(feature = "alloc")]
mod runtime_game_api;
mod startable;
mod written;
mod zeroed;

pub use crate::bandits::{
    Adaptive, Exploring, ImportanceWeighted, Items, LossRange, Maillard, Route, Simplexes, TsallisInf,
};
pub use crate::checkpoint::{Archive, FRAME, Persist, Site, framed, in_order, restore, restore_from, save, save_to};
pub use crate::circuit::{Circuit, RESTART_BYTES, Retune, copies};
pub use crate::constraints::{Form, Function, Inside, Linear, Norm1, Written as WrittenConstraint};
pub use crate::dual::{FixedPenalty, LearnedPenalty};
pub use crate::games::general::{JointPlay, LeafTables, Leaves, Table, flattened, swap_entries, table_of};
pub use crate::games::{
    BothTerms, Bundles, Certify, Deal, Definition, Dense, Entropy, FixedLists, FixedTerms, Multiplication, Operator,
    Priced, Prior, Ranges, Regularized, SelfPlay, Slices, Sparse, SparseTables, SquaredDistance, Streamed, Tiles,
    Types, Unconstrained, Written, can_anchor, deal_spare, gap, most_multipliers, proof_vectors, run_until,
    trunk_vectors,
};
pub use crate::geometry::Edge;
pub use crate::geometry::treeplex::{Lock, sort_locks};
pub use crate::given::{Bits, Constant, Literal, Slot, Stored};
pub use crate::kernel::Aligned;
pub use crate::labelled::Histories;
pub use crate::learners::{Anchored, Dcfr, Forgetting, Hedge, Ogd, PdcfrPlus, Predictive, Rm, RmPlus, Tsallis};
pub use crate::minimizer::Generated;
pub use crate::node::{
    Bounds, Extent, Facts, Focus, Geometry, Infoset, Labels, Metric, Node, Optimum, Part, PriceList, Reader, Track,
    Visitor, Want,
};
pub use crate::pacing::Paced;
pub use crate::projection::{Bregman, Euclidean, Mirror, Natural, Weighted};
pub use crate::region::{Lengths, Sizes};
pub use crate::scalar::width::limit_width;
pub use crate::sets::{
    ActionNames, Affine, Ball, Batch, Branch, Buffers, Cuboid, DecisionPoint, Fork, Hull, Intersect, Lagrangian,
    LearnerGroup, Minkowski, Nothing, OnSimplex, Paths, Point, Product, Repeat, Sequential, Simplex, Subsets, Swap,
    Tables, Tracked, Treeplex, UserTreeplex, Wraps, WrittenTreeplex, square_sums,
};
pub use crate::tree::{
    Deck, Pattern, Rows, Shape, StaticTree, Street, Text, card_named, hand_count, hand_named, names_are_sound,
};
pub use crate::walks::stalls;
pub use crate::{
    __circuit_bandit_api as bandit_api, __circuit_checkpoint_api as checkpoint_api, __circuit_game_api as game_api,
    __circuit_general_game_api as general_game_api, __circuit_minimizer_api as minimizer_api,
    __circuit_paced_api as paced_api, __circuit_picking_api as picking_api, __circuit_type as wrapper,
};
pub use bytemuck::{Zeroable, write_zeroes, zeroed};
pub use circuit_macros::compile;
pub use core::{clone::Clone, default::Default, fmt, include_bytes, option::Option, panic, primitive};
pub use core::{convert::identity, mem::forget, option_env, result::Result, result::Result::Err, result::Result::Ok};
pub use embed::*;
pub use entries::{Entries, Listed, Local, columns, columns_of, entry, rows_of, store, view, view_of_columns, words};
pub use exchange::{Exchange, carried, swap};
pub use require::*;
pub use startable::Startable;
pub use written::*;

#[cfg(feature = "rayon")]
pub use crate::sets::Parallel;
#[cfg(not(feature = "rayon"))]
pub use crate::sets::Sequential as Parallel;
#[cfg(feature = "alloc")]
pub use {
    crate::__circuit_runtime_game_api as runtime_game_api,
    crate::__circuit_runtime_game_constructors as runtime_game_constructors,
    crate::checkpoint::measure,
    crate::games::runtime::{
        Compact, DealOptions, HeapDeal, HeapTypes, Packed, Reading, RuntimeSelfPlay, RuntimeSetup, WrittenTree,
    },
    crate::games::{Full, study::Subject},
    crate::geometry::treeplex::Lockable,
    alloc::{boxed::Box, vec},
    bytemuck::allocation::zeroed_box,
    diagnose::Diagnose,
};

/// Without a heap, a player's locks are those of the definition.
#[cfg(not(feature = "alloc"))]
pub use crate::geometry::treeplex::WrittenOnly as Lockable;

/// Whether `parallel` is available.
pub const RAYON: bool = cfg!(feature = "rayon");

/// Whether there is a heap.
pub const ALLOC: bool = cfg!(feature = "alloc");

pub use crate::__circuit_if_alloc as if_alloc;

/// Keeps its input, because this build has an allocator.
#[cfg(feature = "alloc")]
#[doc(hidden)]
#[macro_export]
macro_rules! __circuit_if_alloc {
    ($($tokens:tt)*) => { $($tokens)* };
}

/// Drops its input, because this build has no allocator.
#[cfg(not(feature = "alloc"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __circuit_if_alloc {
    ($($tokens:tt)*) => {};
}

/// A decision of the set `C`, with its labels.
pub fn strategy<T: crate::Real, C: Node<T>>(decision: &[T]) -> crate::Strategy<'_, T> {
    crate::Strategy::new::<C>((decision, &[], T::ONE))
}

/// Panics with the error's message.
#[track_caller]
pub const fn fail(error: crate::Error) -> ! {
    core::panic!("{}", error.summary())
}
