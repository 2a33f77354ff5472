//! What a walk finds besides parts: constraints, users' types, and the parts' shares of an average.

use super::{Geometry, Node};
use crate::error::Error;
use crate::scalar::Real;
use bytemuck::Zeroable;

/// A construction with constraints. Each method speaks of those alone, and not of its child's.
pub trait Constrained<T> {
    /// The largest violation at `point`, which is `reach` times a point of the set.
    fn violation(&mut self, point: &[T], reach: T) -> T;

    /// Writes each locked probability into a decision, also where that never reaches its set.
    fn pin(&self, decision: &mut [T]);

    /// How many projections have run out of iterations.
    fn stalls(&self) -> u64;

    /// From now on, adds to the child's loss only all but this share of its terms.
    fn withhold(&mut self, share: T);

    /// Says whether the round that was previewed can go on.
    fn check(&self) -> Result<(), Error>;
}

/// A user's regret minimizer, with the loss that the last preview brought it.
pub trait Consulted {
    /// Whether `undo` works.
    fn restores(&self) -> bool;

    /// Says whether the loss is acceptable.
    fn check(&mut self) -> Result<(), Error>;

    /// Observes it.
    fn commit(&mut self) -> Result<(), Error>;

    /// Goes back to the state at the check, because another type refused.
    fn undo(&mut self);
}

/// What a blend keeps of a part's share of the average: nothing, unless the part has constraints.
pub trait Accounts<T: Real>: Zeroable {
    /// Whether it keeps anything.
    const PRESENT: bool;

    /// Takes a step in the average.
    fn track(&mut self, part: &mut impl Node<T>, event: Track<T>);

    /// The part's share of the point in hand, and its weight. It has this `share` of the present decision.
    fn share(&mut self, part: &mut impl Node<T>, share: T, held: Held) -> (&[T], T);

    /// [`Geometry::mend_share`] for `part`.
    fn mend(&mut self, part: &mut impl Geometry<T>, average: &mut [T], radius: &mut [T]) -> Result<(), Error>;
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

/// A step in the average of a circuit's decisions.
#[derive(Clone, Copy)]
pub enum Track<T> {
    /// It begins afresh, with this power of `t` as the weight.
    Begin(u32),
    /// It takes in the present decision, of which the node has this share.
    Round(T),
}
