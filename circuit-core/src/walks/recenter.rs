//! Moving the learners of a treeplex to a plan.

use crate::kernel::Clip;
use crate::node::{Constrained, Joint, Learner, Node, Visitor};
use crate::scalar::Real;

/// Makes the learners in `node` play in the proportions of `masses`, which it may overwrite. Their player has `all` these regrets.
pub fn recenter<T: Real>(node: &mut impl Node<T>, masses: &mut [T], all: T) {
    node.visit(&mut Recenter { masses, all });
}

struct Recenter<'a, T> {
    masses: &'a mut [T],
    all: T,
}

impl<T: Real> Visitor<T> for Recenter<'_, T> {
    fn part<P: Node<T>>(&mut self, joint: Joint<T>, part: &mut P) {
        match joint {
            Joint::Beside { start } | Joint::After { start, .. } => {
                recenter(part, self.masses.part_mut(start, P::FACTS.dim), self.all)
            }
            // An information set's actions are its first coordinates.
            Joint::Learner => recenter(part, self.masses.part_mut(0, P::FACTS.dim), self.all),
            Joint::Projected | Joint::Blended { .. } => {}
        }
    }

    fn learner(&mut self, learner: &mut impl Learner<T>) {
        learner.recenter(self.masses, self.all);
    }

    fn constraints(&mut self, constraints: &mut impl Constrained<T>) {
        constraints.recenter(self.masses, self.all);
    }
}
