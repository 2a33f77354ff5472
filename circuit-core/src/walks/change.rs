//! Giving a circuit new numbers, and losses of a new size.

use crate::error::Error;
use crate::node::{Change, Constrained, Joint, Learner, Locks, Node, Projecting, Reader, Relaxed, Visitor};
use crate::scalar::Real;

/// Takes one step towards new numbers in all of `node`, children first. An attempt ends at its first failure.
pub fn change<T: Real>(node: &mut impl Node<T>, step: Change) -> Result<(), Error> {
    let mut changing = Changing { step, verdict: Ok(()) };
    node.visit(&mut changing);
    changing.verdict
}

struct Changing {
    step: Change,
    verdict: Result<(), Error>,
}

impl<T: Real> Visitor<T> for Changing {
    fn part<P: Node<T>>(&mut self, _: Joint<T>, part: &mut P) {
        part.visit(self);
    }

    fn locks<L: Locks<T>>(&mut self, locks: &mut L) {
        locks.refresh();
    }

    fn learner(&mut self, learner: &mut impl Learner<T>) {
        if self.step == Change::Adopt {
            learner.adopt();
        }
    }

    fn projection(&mut self, projection: &mut impl Projecting<T>) {
        projection.visit_sets(self);
    }

    fn constraints(&mut self, constraints: &mut impl Constrained<T>) {
        self.verdict = self.verdict.and_then(|()| constraints.change(self.step));
    }
}

/// The size of all that the learners in `node` have summed, in units of loss.
pub fn regrets<T: Real>(node: &impl Node<T>) -> T {
    let mut total = Regrets(T::ZERO);
    node.read(&mut total);
    total.0
}

struct Regrets<T>(T);

impl<T: Real> Reader<T> for Regrets<T> {
    fn part<P: Node<T>>(&mut self, _: Joint<T>, part: &P) {
        part.read(self);
    }

    fn learner(&mut self, learner: &impl Learner<T>) {
        self.0 += learner.regrets();
    }
}

/// Makes all that `node` has learned that of losses `factor` times as large. Of their sums, the
/// learners then keep the share `kept`.
pub fn rescale<T: Real>(node: &mut impl Node<T>, factor: T, kept: T) {
    node.visit(&mut Rescale { factor: factor.lesser(T::SATURATION), kept });
}

struct Rescale<T> {
    factor: T,
    kept: T,
}

impl<T: Real> Visitor<T> for Rescale<T> {
    fn part<P: Node<T>>(&mut self, _: Joint<T>, part: &mut P) {
        part.visit(self);
    }

    fn learner(&mut self, learner: &mut impl Learner<T>) {
        learner.rescale(self.factor * self.kept);
    }

    fn relaxation(&mut self, relaxation: &mut impl Relaxed<T>) {
        relaxation.rescale(self.factor);
    }
}
