//! Moving the learners of a treeplex to a plan.

use crate::kernel::{Clip, Vector};
use crate::node::{Constrained, Joint, Learner, Node, Visitor};
use crate::scalar::Real;

/// Makes the learners in `node` play in the proportions of `masses`, which it may overwrite. Those are `reach`
/// times a point of the node. Their player has `all` these regrets.
pub fn recenter<T: Real>(node: &mut impl Node<T>, masses: &mut [T], reach: T, all: T) {
    node.visit(&mut Recenter { masses, reach, all });
}

struct Recenter<'a, T> {
    masses: &'a mut [T],
    reach: T,
    all: T,
}

impl<T: Real> Visitor<T> for Recenter<'_, T> {
    fn part<P: Node<T>>(&mut self, joint: Joint<T>, part: &mut P) {
        let (start, reach) = match joint {
            Joint::Beside { start } => (start, self.reach),
            Joint::After { start, action, .. } => (start, self.masses.at(action)),
            // An information set's actions are its first coordinates.
            Joint::Learner => (0, self.reach),
            Joint::Projected | Joint::Blended { .. } => return,
        };
        recenter(part, self.masses.part_mut(start, P::FACTS.dim), reach, self.all);
    }

    fn learner(&mut self, learner: &mut impl Learner<T>) {
        learner.recenter(self.masses, self.all);
    }

    fn constraints(&mut self, constraints: &mut impl Constrained<T>) {
        constraints.recenter(self.masses, self.reach, self.all);
    }
}
