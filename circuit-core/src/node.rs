//! How the parts of a circuit talk to each other.
//!
//! A [`Node`] is a box in the paper's diagrams. Losses flow in through `observe`, and decisions
//! out through `write`, straight into the parent's buffer. Every node is valid as all zeros, so
//! a circuit of any size is built in place: zeroed, given its numbers, and then started.

use crate::error::Error;
use crate::projection::{Metric, wolfe};
use crate::real::Real;
use crate::treeplex::Infoset;
use bytemuck::Zeroable;

/// A regret minimizer inside a circuit. Every slice has the length `FACTS.dim`.
pub trait Node<T: Real>: Zeroable {
    /// What is known at compile time.
    const FACTS: Facts;

    /// Makes the first decision, if the node is `fresh`, and reports its bounds.
    fn start(&mut self, fresh: bool) -> Result<Bounds<T>, Error>;

    /// Writes `scale` times the decision to `out`, or adds it if `ADD`.
    fn write<const ADD: bool>(&mut self, scale: T, out: &mut [T]);

    /// The decision, if the node keeps it whole. A root then needs no copy.
    #[inline(always)]
    fn kept(&self) -> Option<&[T]> {
        None
    }

    /// Passes a loss down, and returns the loss of the decision that it judges.
    fn observe<P: Pass>(&mut self, loss: &[T], pass: &mut P) -> T;

    /// Learns from a loss in a buffer that it may overwrite.
    #[inline(always)]
    fn consume(&mut self, loss: &mut [T]) {
        self.observe(loss, &mut Learn);
    }

    /// The largest constraint violation at `point`. Below a hull or a map, where a point says
    /// nothing of the parts, there is none, and a relaxation reports on its own average.
    fn violation(&mut self, _point: Option<&[T]>) -> T {
        T::ZERO
    }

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
    /// The lowest loss in the set, or under constraints a lower bound on it. With `locate`,
    /// `out` gets the point; without, it is scratch space.
    fn respond(&mut self, loss: &[T], out: &mut [T], locate: bool) -> T;

    /// Moves `point` to the nearest point of the set, and returns an estimate of the error:
    /// infinite if the work ran out. `work` has `FACTS.work` entries, starts as zeros, and
    /// carries a warm start from call to call.
    fn project(&mut self, point: &mut [T], metric: Metric<'_, T>, work: &mut [T]) -> T {
        wolfe::project(self, point, metric, work)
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
        }
    }

    /// The facts of `n` copies side by side.
    pub const fn times(self, n: usize) -> Self {
        Self { dim: self.dim * n, work: self.work * n, infosets: self.infosets * n, ..self }
    }

    /// The facts of a set of `dim` coordinates in which these parts are blended beyond
    /// recovery, so that only best responses can project onto it.
    pub const fn blended(self, dim: usize) -> Self {
        Self { dim, work: wolfe::work(dim), infosets: 0, sequence_form: false, ..self }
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
    /// Lets a user's type take the pass's step, unless one has refused already.
    fn consult(&mut self, guest: impl FnOnce(Step) -> Result<(), Error>);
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
    fn consult(&mut self, _: impl FnOnce(Step) -> Result<(), Error>) {}
}

/// A pass for the user's types alone.
pub struct Consult {
    step: Step,
    verdict: Result<(), Error>,
}

impl Consult {
    /// Takes one step at every user's type in `node`, up to the first refusal.
    #[inline]
    pub fn all<T: Real, C: Node<T>>(step: Step, node: &mut C, loss: &[T]) -> Result<(), Error> {
        let mut pass = Self { step, verdict: Ok(()) };
        if C::FACTS.guests {
            node.observe(loss, &mut pass);
        }
        pass.verdict
    }
}

impl Pass for Consult {
    const LEARNS: bool = false;
    #[inline]
    fn consult(&mut self, guest: impl FnOnce(Step) -> Result<(), Error>) {
        if self.verdict.is_ok() {
            self.verdict = guest(self.step);
        }
    }
}
