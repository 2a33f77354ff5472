//! Writing the locked probabilities into a decision.

use crate::kernel::Clip;
use crate::node::{Constrained, Joint, Node, Visitor};
use crate::scalar::Real;

/// Writes each locked probability into a decision of `node`, also where that never reaches its set.
#[inline]
pub fn pin<T: Real, C: Node<T>>(node: &mut C, decision: &mut [T]) {
    if const { C::FACTS.locked } {
        node.visit(&mut Pin(decision));
    }
}

struct Pin<'a, T>(&'a mut [T]);

impl<T: Real> Visitor<T> for Pin<'_, T> {
    #[inline]
    fn part<P: Node<T>>(&mut self, joint: Joint<T>, part: &mut P) {
        match joint {
            Joint::Beside { start } | Joint::After { start, .. } => pin(part, self.0.part_mut(start, P::FACTS.dim)),
            Joint::Projected => pin(part, self.0),
            Joint::Blended { .. } | Joint::Learner => {}
        }
    }

    fn constraints(&mut self, constraints: &mut impl Constrained<T>) {
        constraints.pin(self.0);
    }
}
