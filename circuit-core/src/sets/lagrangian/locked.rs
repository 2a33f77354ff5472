//! What a `lagrangian` has to know of its child's locks, which may be what keeps a constraint from being met.

use crate::geometry::treeplex;
use crate::kernel::Clip;
use crate::node::{Joint, Locks, Node, Visitor, Want};
use crate::scalar::Real;
use core::marker::PhantomData;

/// The lowest `loss` on the `child`, if that is one treeplex and has locks. `spare` is scratch space.
#[inline(always)]
pub fn lowest_under_locks<T: Real, A: Node<T>>(child: &mut A, loss: &[T], spare: &mut [T]) -> Option<T> {
    let mut search = Search::<T, A> { loss, spare, lowest: None, set: PhantomData };
    child.visit(&mut search);
    search.lowest
}

struct Search<'a, T, A> {
    loss: &'a [T],
    spare: &'a mut [T],
    lowest: Option<T>,
    set: PhantomData<A>,
}

impl<T: Real, A: Node<T>> Visitor<T> for Search<'_, T, A> {
    #[inline(always)]
    fn part<P: Node<T>>(&mut self, _: Joint<T>, part: &mut P) {
        if const { P::FACTS.dim == A::FACTS.dim } {
            part.visit(self);
        }
    }

    #[inline(always)]
    fn locks<L: Locks<T>>(&mut self, locks: &mut L) {
        if const { L::ANY && A::FACTS.sequence_form } && !locks.list().is_empty() {
            let out = self.spare.part_mut(0, A::FACTS.dim);
            self.lowest = Some(treeplex::respond::<T, A>(self.loss, out, Want::Value, locks.list()));
        }
    }
}
