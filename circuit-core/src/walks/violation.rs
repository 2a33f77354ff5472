//! Judging a point by all the constraints in a circuit.

use crate::kernel::{Clip, Vector};
use crate::node::{Accounts, Constrained, Held, Joint, Node, Visitor};
use crate::scalar::Real;

/// The largest constraint violation at `point`, which is `reach` times a point of the node. Where
/// that says nothing of a part, `held` does.
pub fn violation<T: Real, C: Node<T>>(node: &mut C, point: &[T], reach: T, held: Held) -> T {
    let mut judge = Judge { point, reach, held, worst: T::ZERO };
    if const { C::FACTS.constrained } {
        node.visit(&mut judge);
    }
    judge.worst
}

struct Judge<'a, T> {
    point: &'a [T],
    reach: T,
    held: Held,
    worst: T,
}

impl<T: Real> Visitor<T> for Judge<'_, T> {
    const WEIGHS: bool = true;

    fn part<P: Node<T>>(&mut self, joint: Joint<T>, part: &mut P) {
        let Self { point, reach, held, .. } = *self;
        let (point, reach, held) = match joint {
            Joint::Beside { start } => (point.part(start, P::FACTS.dim), reach, held),
            Joint::After { start, action, .. } => (point.part(start, P::FACTS.dim), point.at(action), held),
            Joint::Blended { weight } => (&[][..], reach * weight, held),
            // A projection is a point of the part's set, so what that hides is feasible.
            Joint::Projected => (point, reach, Held::Feasible),
            Joint::Learner => return,
        };
        self.worst = self.worst.greater(violation(part, point, reach, held));
    }

    fn constraints(&mut self, constraints: &mut impl Constrained<T>) {
        self.worst = self.worst.greater(constraints.violation(self.point, self.reach));
    }

    fn tracked(&mut self, part: &mut impl Node<T>, accounts: &mut impl Accounts<T>) {
        if self.held != Held::Feasible {
            let (point, reach) = accounts.share(part, self.reach, self.held);
            self.worst = self.worst.greater(violation(part, point, reach, self.held));
        }
    }
}
