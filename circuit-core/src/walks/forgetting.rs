//! Finding the shortest memory among some learners.

use crate::node::{Joint, Learner, Node, Reader};
use crate::scalar::Real;

/// The largest share of its sums that a learner in `node` forgets in a round.
#[inline]
pub fn forgetting<T: Real>(node: &impl Node<T>) -> T {
    let mut fastest = Fastest(T::ZERO);
    fastest.part(Joint::WHOLE, node);
    fastest.0
}

struct Fastest<T>(T);

impl<T: Real> Reader<T> for Fastest<T> {
    #[inline]
    fn part<P: Node<T>>(&mut self, _: Joint<T>, part: &P) {
        if const { P::FACTS.forgets } {
            part.read(self);
        }
    }

    #[inline]
    fn learner(&mut self, learner: &impl Learner<T>) {
        self.0 = learner.forgetting().greater(self.0);
    }
}
