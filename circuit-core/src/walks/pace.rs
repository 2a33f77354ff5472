//! Giving a bandit's learners their step.

use crate::node::{Joint, Learner, Node, Visitor};
use crate::scalar::Real;

/// [`Learner::pace`] in all of `node`.
#[inline]
pub fn pace<T: Real>(node: &mut impl Node<T>, [half_step, forgotten]: [T; 2]) {
    node.visit(&mut Pace { half_step, forgotten });
}

struct Pace<T> {
    half_step: T,
    forgotten: T,
}

impl<T: Real> Visitor<T> for Pace<T> {
    #[inline]
    fn part<P: Node<T>>(&mut self, _: Joint<T>, part: &mut P) {
        part.visit(self);
    }

    #[inline]
    fn learner(&mut self, learner: &mut impl Learner<T>) {
        learner.pace(self.half_step, self.forgotten);
    }
}
