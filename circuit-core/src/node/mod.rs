//! How the parts of a circuit talk to each other.
//!
//! A [`Node`] is a box in the paper's diagrams. Losses flow in through `observe`, and decisions
//! out through `write`, straight into the parent's buffer. Every node is valid as all zeros, so
//! a circuit of any size is built in place: zeroed, given its numbers, and then started.

use crate::error::Error;
use crate::outline::{Extent, Focus};
use crate::projection::{Metric, wolfe};
use crate::real::Real;
use crate::rounding::add_down;
use crate::slices::Clip;
use crate::treeplex::Infoset;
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

/// A node whose set is known, and not only its decisions.
#[diagnostic::on_unimplemented(
    message = "a type in this circuit gives no best response",
    note = "regret, gaps and projections need `BestResponse<N>` on every type in the circuit"
)]
pub trait Geometry<T: Real>: Node<T> {
    /// The lowest loss in the set, or under constraints a lower bound on it. `out` gets the point
    /// if that is wanted, and is otherwise scratch space.
    fn respond(&mut self, loss: &[T], out: &mut [T], want: Want<'_, T>) -> T;

    /// Moves `point` to the nearest point of the set, and says whether the work sufficed.
    ///
    /// `error` holds the rounding in each coordinate of `point`, and gets an estimate of the
    /// result's. `work` has `FACTS.work` entries, starts as zeros, and carries a warm start from
    /// call to call.
    fn project(&mut self, point: &mut [T], error: &mut [T], metric: Metric<'_, T>, work: &mut [T]) -> bool {
        wolfe::project(self, point, error, metric, work)
    }

    /// Moves an average of decisions into the set, which rounding or a relaxation may have left.
    /// A point of the set then lies within `radius` of it, in each coordinate.
    ///
    /// # Errors
    ///
    /// Nothing meets the constraints of some part.
    fn mend(&mut self, average: &mut [T], radius: &mut [T]) -> Result<(), Error>;

    /// For a part of a blend, adds to `average` and `radius` what mending its own share changes.
    ///
    /// # Errors
    ///
    /// As [`Geometry::mend`].
    fn mend_share(&mut self, _average: &mut [T], _radius: &mut [T]) -> Result<(), Error> {
        Ok(())
    }
}

/// What is asked of a best response.
#[derive(Clone, Copy)]
pub enum Want<'a, T> {
    /// The lowest loss and its point.
    Point,
    /// The lowest loss alone.
    Value,
    /// A lower bound that holds despite rounding, even if each entry of the loss is off by its
    /// entry here. The slice is empty if the loss is exact.
    Bound(&'a [T]),
}

impl<T: Real> Want<'_, T> {
    /// The same, for some of the coordinates.
    #[inline]
    pub fn part(self, start: usize, len: usize) -> Self {
        if let Self::Bound(doubt) = self { Self::Bound(doubt.part(start, len)) } else { self }
    }

    /// The same, without the point.
    #[inline]
    pub fn unlocated(self) -> Self {
        if let Self::Point = self { Self::Value } else { self }
    }

    /// How far an entry of the loss may be off.
    #[inline]
    pub fn doubt(self, coordinate: usize) -> T {
        if let Self::Bound(doubt) = self { T::ZERO.load(doubt, coordinate) } else { T::ZERO }
    }

    /// The sum of two losses, rounded down for a bound.
    #[inline(always)]
    pub fn add(self, a: T, b: T) -> T {
        if let Self::Bound(_) = self { add_down(a, b) } else { a + b }
    }

    /// The lowest that an entry of the loss may be.
    #[inline(always)]
    pub fn lowest(self, coordinate: usize, loss: T) -> T {
        if let Self::Bound(_) = self { add_down(loss, -self.doubt(coordinate)) } else { loss }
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

/// What a node's type says of it.
#[derive(Clone, Copy)]
pub struct Facts {
    /// The number of coordinates.
    pub dim: usize,
    /// The power of `t` that the mildest learner in it wants for averaging; `u32::MAX` if none.
    pub averaging: u32,
    /// Whether it holds a user's type, which may refuse a round.
    pub guests: bool,
    /// The scalars of working memory that a projection needs.
    pub work: usize,
    /// The number of information sets.
    pub infosets: usize,
    /// Whether the information sets cover all coordinates.
    pub sequence_form: bool,
    /// Whether it holds a `lagrangian` or an `intersect`.
    pub constrained: bool,
    /// Whether the set may be other than a polytope.
    pub curved: bool,
    /// Whether its decisions may violate its constraints, as under `lagrangian`.
    pub relaxed: bool,
    /// Whether it holds a user's set, which is known only by its best responses.
    pub opaque: bool,
    /// Whether it holds constraints inside a blend, so that [`Node::track`] has work to do.
    pub tracked: bool,
    /// Whether [`Node::pin`] has work to do.
    pub locked: bool,
    /// Whether it holds a box or a ball that a [`Focus`] can reach.
    pub bodies: bool,
}

impl Facts {
    /// The facts of a polytope without learners or information sets.
    pub const fn plain(dim: usize) -> Self {
        Self {
            dim,
            averaging: u32::MAX,
            guests: false,
            work: 0,
            infosets: 0,
            sequence_form: dim == 0,
            constrained: false,
            curved: false,
            relaxed: false,
            opaque: false,
            tracked: false,
            locked: false,
            bodies: false,
        }
    }

    /// The facts of two nodes side by side.
    pub const fn beside(self, other: Self) -> Self {
        Self {
            dim: self.dim + other.dim,
            averaging: if self.averaging < other.averaging { self.averaging } else { other.averaging },
            guests: self.guests || other.guests,
            work: self.work + other.work,
            infosets: self.infosets + other.infosets,
            sequence_form: self.sequence_form && other.sequence_form,
            constrained: self.constrained || other.constrained,
            curved: self.curved || other.curved,
            relaxed: self.relaxed || other.relaxed,
            opaque: self.opaque || other.opaque,
            tracked: self.tracked || other.tracked,
            locked: self.locked || other.locked,
            bodies: self.bodies || other.bodies,
        }
    }

    /// The facts of `n` copies side by side.
    pub const fn times(self, n: usize) -> Self {
        Self { dim: self.dim * n, work: self.work * n, infosets: self.infosets * n, ..self }
    }

    /// The facts of a set of `dim` coordinates in which these parts are blended beyond
    /// recovery, so that only best responses can project onto it.
    pub const fn blended(self, dim: usize) -> Self {
        Self { dim, work: wolfe::work(dim), infosets: 0, sequence_form: false, locked: false, ..self }
    }

    /// Whether the set is exactly the treeplex of its information sets.
    pub const fn is_treeplex(self) -> bool {
        self.sequence_form && !self.constrained
    }
}

/// The sizes that keep a node's arithmetic finite.
#[derive(Clone, Copy)]
pub struct Bounds<T> {
    /// The largest loss entry that it can take.
    pub limit: T,
    /// A bound on the 1-norm of its decisions.
    pub reach: T,
}

impl<T: Real> Bounds<T> {
    /// The bounds of a leaf.
    #[inline]
    pub fn leaf(reach: T) -> Self {
        Self { limit: T::CEILING, reach }
    }

    /// The bounds of two nodes whose decisions are added, or set side by side.
    #[inline]
    pub fn plus(self, other: Self) -> Self {
        Self { limit: self.limit.lesser(other.limit), reach: self.reach + other.reach }
    }

    /// The bounds of two nodes whose decisions are mixed.
    #[inline]
    pub fn or(self, other: Self) -> Self {
        Self { reach: self.reach.greater(other.reach), ..self.plus(other) }
    }

    /// These bounds, given that a `mixer` sees the losses of whole decisions.
    #[inline]
    pub fn mixed_by(self, mixer: Self) -> Self {
        Self { limit: self.limit.lesser(mixer.limit / self.reach.greater(T::ONE)), ..self }
    }
}

/// One trip of a loss through a circuit.
///
/// The library's parts cannot refuse a checked loss, but a user's types can. So those are
/// consulted first, in passes that change nothing else, and only then does the rest learn.
pub trait Pass {
    /// Whether the library's parts learn in this pass.
    const LEARNS: bool;
    /// Lets a user's type take the pass's step, unless one has refused already. `restores` says
    /// whether the type can take a step back.
    fn consult(&mut self, restores: bool, guest: impl FnOnce(Step) -> Result<(), Error>);
}

/// What a user's type is asked to do.
#[derive(Clone, Copy)]
pub enum Step {
    /// Say whether the loss is acceptable.
    Check,
    /// Observe it.
    Commit,
    /// Go back to the state at the check, because another type refused.
    Undo,
}

/// The pass in which the library's parts learn.
pub struct Learn;

impl Pass for Learn {
    const LEARNS: bool = true;
    #[inline(always)]
    fn consult(&mut self, _: bool, _: impl FnOnce(Step) -> Result<(), Error>) {}
}

/// A pass for the user's types alone.
pub struct Consult {
    step: Step,
    verdict: Result<(), Error>,
    /// Whether a type that cannot go back has observed.
    lasting: bool,
}

/// A user's type has refused.
#[derive(Clone, Copy)]
pub struct Refusal {
    /// Why.
    pub error: Error,
    /// Whether another has observed for good, so that the round must not be offered again.
    pub lasting: bool,
}

impl Consult {
    /// Takes one step at every user's type in `node`, up to the first refusal.
    #[inline]
    pub fn all<T: Real, C: Node<T>>(step: Step, node: &mut C, loss: &[T]) -> Result<(), Refusal> {
        let mut pass = Self { step, verdict: Ok(()), lasting: false };
        if C::FACTS.guests {
            node.observe(loss, &mut pass);
        }
        pass.verdict.map_err(|error| Refusal { error, lasting: pass.lasting })
    }
}

impl Pass for Consult {
    const LEARNS: bool = false;
    #[inline]
    fn consult(&mut self, restores: bool, guest: impl FnOnce(Step) -> Result<(), Error>) {
        if self.verdict.is_ok() {
            self.verdict = guest(self.step);
            self.lasting |= matches!(self.step, Step::Commit) && self.verdict.is_ok() && !restores;
        }
    }
}
