//! Charging each action for what follows it outside any information set, as a box or a hull does.

use crate::kernel::{Clip, Vector};
use crate::node::{Joint, Node, Reader};
use crate::scalar::Real;

/// Adds to each action's entry of `loss` what `point` loses in the sets after it that have no
/// information sets, given that it takes the action. Where it never does, that is NaN.
pub fn charge_actions<T: Real>(node: &impl Node<T>, point: &[T], loss: &mut [T]) {
    node.read(&mut Charge { point, loss, start: 0, action: None });
}

struct Charge<'a, T> {
    point: &'a [T],
    loss: &'a mut [T],
    /// The first coordinate of the part in hand, and the action that leads to it.
    start: usize,
    action: Option<usize>,
}

impl<T: Real> Reader<T> for Charge<'_, T> {
    fn part<P: Node<T>>(&mut self, joint: Joint<T>, part: &P) {
        let (start, action) = match joint {
            _ if P::FACTS.sequence_form => return,
            Joint::Beside { start } => (self.start + start, self.action),
            Joint::After { start, action, .. } => (self.start + start, Some(self.start + action)),
            Joint::Projected => (self.start, self.action),
            Joint::Blended { .. } | Joint::Learner => return,
        };
        if P::FACTS.infosets > 0 {
            return part.read(&mut Charge { point: self.point, loss: self.loss, start, action });
        }
        if let Some(action) = action {
            let paid = self.point.part(start, P::FACTS.dim).dot(self.loss.after(start));
            self.loss.bump(action, paid / self.point.at(action));
        }
    }
}
