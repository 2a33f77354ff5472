//! What a walk finds besides parts: learners, constraints, users' types, and the parts' shares of an average.

use super::{Geometry, Node, Visitor};
use crate::error::Error;
use crate::scalar::Real;
use bytemuck::Zeroable;
use core::cell::Cell;

/// A leaf that learns by one of the library's rules. The defaults are those of one that sums nothing.
pub trait Learner<T: Real> {
    /// The share of its sums that it forgets in a round.
    fn forgetting(&self) -> T {
        T::ZERO
    }

    /// The size of what it has summed, in units of loss.
    fn regrets(&self) -> T {
        T::ZERO
    }

    /// Makes what it has learned that of losses this many times as large.
    fn rescale(&mut self, _factor: T) {}

    /// Moves its decision into its set, whose numbers have changed.
    fn adopt(&mut self) {}

    /// If it is `anchored`, plays in the proportions of `masses`, which it may overwrite. Its player has `all` these regrets.
    fn recenter(&mut self, _masses: &mut [T], _all: T) {}

    /// If a bandit sets its step, takes half of that for the next decision, and forgets this share of its sums.
    fn pace(&mut self, _half_step: T, _forgotten: T) {}

    /// Takes a step of a new start. It may overwrite the `entries`.
    fn restart(&mut self, _entries: &mut [T], _step: Restart<'_, T>) {}
}

/// A step of [`StartAt`](crate::StartAt). Each comes with an entry for each coordinate.
#[derive(Clone, Copy)]
pub enum Restart<'a, T> {
    /// The entries are `reach` times a point. The learners go there, as if after `age` rounds of losses too faint to matter.
    Place {
        /// The probability of the actions that lead to the node.
        reach: T,
        /// The number of rounds.
        age: u64,
    },
    /// The entries are a loss. The learners make the losses of that past as large as the mean of those seen since.
    Scale(Sample<'a, T>),
}

impl<T> Restart<'_, T> {
    /// The greatest age. An older learner would not move either, and this leaves room to count on.
    pub const OLDEST: u64 = 1 << 48;
}

/// How a loss counts towards the size of those in a learner's past. It is all that counts for one that has seen none.
#[derive(Clone, Copy)]
pub struct Sample<'a, T> {
    /// The number of rounds in the past.
    pub age: T,
    /// The share of this loss in the mean.
    pub share: T,
    /// That of the losses before it.
    pub kept: T,
    /// A learner sets it if it has still seen no loss but zeros and rounding.
    pub waits: &'a Cell<bool>,
}

/// A step in giving a circuit new numbers. Only the last changes what was learned.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Change {
    /// Before the numbers change, it saves what the next step overwrites.
    Remember,
    /// With the new numbers in place, it finds out whether they will do.
    Attempt,
    /// With the old numbers back, it puts back what it saved.
    Revert,
    /// The new numbers stay, and it makes its decision under them.
    Adopt,
}

/// What `lagrangian` and `intersect` both do with their constraints. Each method speaks of those alone, and not of its child's.
pub trait Constrained<T: Real> {
    /// The largest violation at `point`, which is `reach` times a point of the set.
    fn violation(&mut self, point: &[T], reach: T) -> T;

    /// Writes each locked probability into a decision, also where that never reaches its set.
    fn pin(&self, decision: &mut [T]);

    /// From now on, adds to the child's loss only all but this share of its terms.
    fn withhold(&mut self, share: T);

    /// Makes its decision again, after a walk that moves the learners to `masses`. That leaves a projected child to it.
    fn recenter(&mut self, masses: &mut [T], reach: T, all: T);

    /// Takes a step of a new start, after a walk that leaves a projected child to it. It may overwrite the `entries`.
    fn restart(&mut self, entries: &mut [T], step: Restart<'_, T>);

    /// Takes a step towards new numbers, after its child has. Only an attempt can fail.
    fn change(&mut self, step: Change) -> Result<(), Error>;
}

/// What only a `lagrangian` has: a dual learner, and users' functions.
pub trait Relaxed<T: Real> {
    /// Says whether the round that was previewed can go on.
    fn check(&self) -> Result<(), Error>;

    /// Shows `visit` each of its learned multipliers.
    fn multipliers(&mut self, visit: impl FnMut(&mut T));

    /// `Σ β g` of those, at the present decision.
    fn penalty(&mut self) -> T;

    /// Lets them learn at that decision, which is played with this probability. Without one, they wait for it from now on.
    fn weigh(&mut self, reach: Option<T>);

    /// As [`Learner::rescale`].
    fn rescale(&mut self, factor: T);
}

/// What only an `intersect` has: projections, and sets as constraints.
pub trait Projecting<T: Real> {
    /// How many projections have run out of iterations.
    fn stalls(&self) -> u64;

    /// Shows the `visitor` the sets among its constraints, whose learners stay idle.
    fn visit_sets(&mut self, visitor: &mut impl Visitor<T>);
}

/// A user's regret minimizer, with the loss that the last preview brought it.
pub trait UserLearnerHooks {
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
pub trait ShareKeeper<T: Real>: Zeroable {
    /// Whether it keeps anything.
    const PRESENT: bool;

    /// Takes a step in the average.
    fn track(&mut self, part: &mut impl Node<T>, event: Track<T>);

    /// The part's share of the point in hand, and its weight. It has this `share` of the present decision.
    fn share(&mut self, part: &mut impl Node<T>, share: T, kind: PointKind) -> (&[T], T);

    /// [`Geometry::mend_share`] for `part`.
    fn mend(&mut self, part: &mut impl Geometry<T>, average: &mut [T], radius: &mut [T]) -> Result<(), Error>;
}

/// What the point in hand is. Inside a blend, that tells what its parts were.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PointKind {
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
    /// It goes on, with this power from now on.
    Weigh(u32),
    /// It takes in the present decision, of which the node has this share.
    Round(T),
}
