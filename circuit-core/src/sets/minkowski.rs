//! The Minkowski sum.

use super::schedule::{Schedule, observe_both};
use crate::error::Error;
use crate::node::{Bounds, Facts, Geometry, Node, Pass};
use crate::real::Real;
use crate::slices::Vector;
use bytemuck::Zeroable;
use core::marker::PhantomData;

/// `minkowski(A, B)`: the set `{x + y}`, of `N` coordinates. More terms nest as a balanced tree.
///
/// ```text
///    ┌─▶ [ A ] ─ x ─┐
/// l ─┤             (+)─▶ x + y
///    └─▶ [ B ] ─ y ─┘
/// ```
///
/// Its regret is `R_A + R_B`.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Minkowski<A, B, S, const N: usize>(pub A, pub B, PhantomData<S>);

impl<T: Real, A: Node<T>, B: Node<T>, S: Schedule<A, B>, const N: usize> Node<T> for Minkowski<A, B, S, N> {
    const FACTS: Facts = A::FACTS.beside(B::FACTS).blended(N);

    #[inline]
    fn start(&mut self, fresh: bool) -> Result<Bounds<T>, Error> {
        Ok(self.0.start(fresh)?.plus(self.1.start(fresh)?))
    }

    #[inline]
    fn write<const ADD: bool>(&mut self, scale: T, out: &mut [T]) {
        self.0.write::<ADD>(scale, out);
        self.1.write::<true>(scale, out);
    }

    #[inline]
    fn observe<P: Pass>(&mut self, loss: &[T], pass: &mut P) -> T {
        let (a, b) = observe_both!(S, pass, &mut self.0 => loss; &mut self.1 => loss);
        a + b
    }

    fn violation(&mut self, _: Option<&[T]>) -> T {
        self.0.violation(None).greater(self.1.violation(None))
    }

    fn stalls(&self) -> u64 {
        self.0.stalls() + self.1.stalls()
    }
}

impl<T: Real, A: Geometry<T>, B: Geometry<T>, S: Schedule<A, B>, const N: usize> Geometry<T> for Minkowski<A, B, S, N> {
    fn respond(&mut self, loss: &[T], out: &mut [T], locate: bool) -> T {
        let mut other = [T::ZERO; N];
        let lowest = self.0.respond(loss, out, locate) + self.1.respond(loss, &mut other, locate);
        out.add_scaled(T::ONE, &other);
        lowest
    }
}
