//! How the parts of a circuit talk to each other.
//!
//! A [`Node`] is a box in the paper's diagrams: it decides, and it observes. As a [`Part`] it says
//! what it is and what it is made of, and one walk over the parts serves everything else.
//!
//! Every node is valid as all zeros, so a circuit of any size is built in place: zeroed, given its
//! numbers, and then started.

mod branches;
mod draw;
mod facts;
mod geometry;
mod hooks;
mod infoset;
mod metric;
mod outline;
mod pricing;
mod walk;

pub use branches::{Branches, Place, Respond};
pub use draw::{draw_for, draw_index, random_for, round_if_treeplex};
pub use facts::{Averaging, Bounds, Facts};
pub use geometry::{Geometry, Want};
pub use hooks::{
    Change, Constrained, Learner, PointKind, Projecting, Relaxed, Restart, Sample, ShareKeeper, Track, UserLearnerHooks,
};
pub use infoset::{Infoset, Labels, Lock, Locks, Names};
pub use metric::{Metric, weigh_widths};
pub use outline::{Extent, Focus, narrow_to_row};
pub use pricing::{Choice, Optimum, PriceList};
pub(crate) use walk::walk;
pub use walk::{Joint, Reader, Visitor};

use crate::error::Error;
use crate::scalar::Real;
use bytemuck::Zeroable;

/// A regret minimizer inside a circuit. Every slice has the length `FACTS.dim`.
///
/// A construction implements `decide` and `observe`. Most of the rest are quicker ways to do the same.
pub trait Node<T: Real>: Part<T> {
    /// Writes `scale` times the decision straight to the parent's `out`, or adds it if `ADD`.
    fn decide<const ADD: bool>(&mut self, scale: T, out: &mut [T]);

    /// Learns from a loss, and returns the loss of the decision that it judges.
    fn observe(&mut self, loss: &[T]) -> T;

    /// Writes a random corner of its set, which is the decision on average. Unless it is a treeplex, the default is the decision.
    #[inline]
    fn draw(&mut self, random: u32, out: &mut [T]) {
        self.decide::<false>(T::ONE, out);
        round_if_treeplex::<T, Self>(random, out);
    }

    /// Whether it keeps its decision whole, so that a root needs no copy.
    const KEEPS: bool = false;

    /// The decision, if the node `KEEPS` it.
    #[inline(always)]
    fn kept(&self) -> &[T] {
        &[]
    }

    /// Learns from a loss in a buffer that it may overwrite.
    #[inline(always)]
    fn consume(&mut self, loss: &mut [T]) {
        self.observe(loss);
    }

    /// How many learned multipliers it has for rows on its whole set, if those are all that it has of its own.
    const MULTIPLIERS: usize = 0;

    /// Learns from a loss with its boxes and balls kept in `focus`. Without a loss, it only moves
    /// them there.
    #[inline]
    fn within(&mut self, _focus: Focus<'_, T>, loss: Option<&[T]>) -> T {
        loss.map_or(T::ZERO, |loss| self.observe(loss))
    }
}

/// What a node is, and what it is made of. `walk!` writes `visit` and `read` from one list of parts.
pub trait Part<T: Real>: Zeroable {
    /// What is known at compile time.
    const FACTS: Facts;

    /// Shows the `visitor` each of its own parts.
    fn visit(&mut self, visitor: &mut impl Visitor<T>);

    /// The same, for a `reader` that changes nothing.
    fn read(&self, reader: &mut impl Reader<T>);

    /// Makes the first decision, if the node is `fresh`, and reports its bounds.
    fn start(&mut self, fresh: bool) -> Result<Bounds<T>, Error>;

    /// Sends a loss the way that `observe` would, and returns the same, but learns nothing. Each
    /// user's type keeps what reaches it, so that it can be asked before the library's parts learn.
    fn preview(&mut self, loss: &[T]) -> T;

    /// The range of a coordinate.
    fn extent(&self, coordinate: usize) -> Extent<T>;

    /// One of the `FACTS.infosets` information sets, parents first. Without `LABELS` the names
    /// are left out, and so stay out of the program.
    fn infoset<const LABELS: bool>(_index: usize) -> Option<Infoset> {
        None
    }
}
