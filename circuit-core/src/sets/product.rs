//! The Cartesian product.

use super::schedule::{Schedule, observe_both};
use crate::error::Error;
use crate::node::{Bounds, Facts, Geometry, Node, Pass};
use crate::projection::Metric;
use crate::real::Real;
use crate::slices::Clip;
use crate::treeplex::Infoset;
use bytemuck::Zeroable;
use core::marker::PhantomData;

/// `product(A, B)`: the set `A × B`. More factors nest as a balanced tree.
///
/// ```text
///             ┌─ l_A ─▶ [ A ] ─ x ─┐
/// (l_A, l_B) ─┤                    ├─▶ (x, y)
///             └─ l_B ─▶ [ B ] ─ y ─┘
/// ```
///
/// Its regret is `R_A + R_B`.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Product<A, B, S>(pub A, pub B, PhantomData<S>);

impl<T: Real, A: Node<T>, B: Node<T>, S: Schedule<A, B>> Node<T> for Product<A, B, S> {
    const FACTS: Facts = A::FACTS.beside(B::FACTS);

    #[inline]
    fn start(&mut self, fresh: bool) -> Result<Bounds<T>, Error> {
        Ok(self.0.start(fresh)?.plus(self.1.start(fresh)?))
    }

    #[inline]
    fn write<const ADD: bool>(&mut self, scale: T, out: &mut [T]) {
        let (x, y) = out.cut_mut(A::FACTS.dim);
        S::join(&mut self.0, &mut self.1, |a| a.write::<ADD>(scale, x), |b| b.write::<ADD>(scale, y));
    }

    #[inline]
    fn observe<P: Pass>(&mut self, loss: &[T], pass: &mut P) -> T {
        let (first, second) = loss.cut(A::FACTS.dim);
        let (a, b) = observe_both!(S, pass, &mut self.0 => first; &mut self.1 => second);
        a + b
    }

    fn violation(&mut self, point: Option<&[T]>) -> T {
        let (x, y) = point.map(|point| point.cut(A::FACTS.dim)).unzip();
        self.0.violation(x).greater(self.1.violation(y))
    }

    fn stalls(&self) -> u64 {
        self.0.stalls() + self.1.stalls()
    }

    #[inline]
    fn infoset<const LABELS: bool>(index: usize) -> Option<Infoset> {
        match index.checked_sub(A::FACTS.infosets) {
            None => A::infoset::<LABELS>(index),
            Some(index) => Some(B::infoset::<LABELS>(index)?.moved(A::FACTS.dim)),
        }
    }
}

impl<T: Real, A: Geometry<T>, B: Geometry<T>, S: Schedule<A, B>> Geometry<T> for Product<A, B, S> {
    fn respond(&mut self, loss: &[T], out: &mut [T], locate: bool) -> T {
        let ((first, second), (x, y)) = (loss.cut(A::FACTS.dim), out.cut_mut(A::FACTS.dim));
        self.0.respond(first, x, locate) + self.1.respond(second, y, locate)
    }

    fn project(&mut self, point: &mut [T], metric: Metric<'_, T>, work: &mut [T]) -> T {
        let (x, y) = point.cut_mut(A::FACTS.dim);
        let (first, second) = work.cut_mut(A::FACTS.work);
        let error = self.0.project(x, metric.part(0, A::FACTS.dim), first);
        error.greater(self.1.project(y, metric.part(A::FACTS.dim, B::FACTS.dim), second))
    }
}
