//! How the parts of a circuit talk to each other.
//!
//! A [`Node`] is a box in the paper's diagrams. Losses flow in through `observe`, and decisions
//! out through `write`, straight into the parent's buffer. Every node is valid as all zeros, so
//! a circuit of any size is built in place: zeroed, given its numbers, and then started.

mod facts;
mod geometry;
mod infoset;
mod metric;
mod outline;
mod pass;

pub use facts::{Bounds, Facts};
pub use geometry::{Geometry, Want};
pub use infoset::{Infoset, Labels, Names};
pub use metric::{Metric, weigh_widths};
pub use outline::{Extent, Focus, narrow_to_row};
pub use pass::{Consult, Learn, Pass, Refusal, Step};

use crate::error::Error;
use crate::scalar::Real;
use bytemuck::Zeroable;

/// A regret minimizer inside a circuit. Every slice has the length `FACTS.dim`.
pub trait Node<T: Real>: Zeroable {
    /// What is known at compile time.
    const FACTS: Facts;
    /// Whether it keeps its decision whole, so that a root needs no copy.
    const KEEPS: bool = false;

    /// Makes the first decision, if the node is `fresh`, and reports its bounds.
    fn start(&mut self, fresh: bool) -> Result<Bounds<T>, Error>;

    /// Writes `scale` times the decision to `out`, or adds it if `ADD`.
    fn write<const ADD: bool>(&mut self, scale: T, out: &mut [T]);

    /// The decision, if the node `KEEPS` it.
    #[inline(always)]
    fn kept(&self) -> &[T] {
        &[]
    }

    /// Passes a loss down, and returns the loss of the decision that it judges.
    fn observe<P: Pass>(&mut self, loss: &[T], pass: &mut P) -> T;

    /// Learns from a loss in a buffer that it may overwrite.
    #[inline(always)]
    fn consume(&mut self, loss: &mut [T]) {
        self.observe(loss, &mut Learn);
    }

    /// Learns from a loss with its boxes and balls kept in `focus`. Without a loss, it only moves
    /// them there.
    #[inline]
    fn within(&mut self, _focus: Focus<'_, T>, loss: Option<&[T]>) -> T {
        loss.map_or(T::ZERO, |loss| self.observe(loss, &mut Learn))
    }

    /// The range of a coordinate.
    fn extent(&self, coordinate: usize) -> Extent<T>;

    /// The largest constraint violation at `point`, which is `reach` times a point of the node.
    /// Where that says nothing of a part, `held` does.
    fn violation(&mut self, _point: &[T], _reach: T, _held: Held) -> T {
        T::ZERO
    }

    /// Tells the constrained parts of a step in the average, or of a refusal.
    fn track(&mut self, _event: Track<T>) {}

    /// Writes each locked probability into a decision, also where that never reaches its set.
    fn pin(&self, _decision: &mut [T]) {}

    /// How many projections have run out of iterations.
    fn stalls(&self) -> u64 {
        0
    }

    /// One of the `FACTS.infosets` information sets, parents first. Without `LABELS` the names
    /// are left out, and so stay out of the program.
    fn infoset<const LABELS: bool>(_index: usize) -> Option<Infoset> {
        None
    }
}

/// What the point in hand is. Inside a blend, that tells what its parts were.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Held {
    /// The present decision.
    Decision,
    /// The average that is being tracked.
    Average,
    /// A point whose parts are known to be feasible.
    Feasible,
}

/// News for the constrained parts of a circuit.
#[derive(Clone, Copy)]
pub enum Track<T> {
    /// The average begins afresh, with this power of `t` as the weight.
    Begin(u32),
    /// It takes in the present decision, of which the node has this share.
    Round(T),
    /// Constraints are to add to the loss only all but this share of their terms.
    Withhold(T),
}

impl<T: Real> Track<T> {
    /// The same step, for a child with this weight.
    #[inline]
    pub fn weighted(self, weight: T) -> Self {
        if let Self::Round(share) = self { Self::Round(share * weight) } else { self }
    }
}
