//! The image under an affine map.

use crate::error::Error;
use crate::kernel::{dense, dot, emit};
use crate::node::{Bounds, Facts, Geometry, Node, Pass};
use crate::numbers::Numbers;
use crate::real::Real;
use crate::slices::Vector;
use bytemuck::Zeroable;

/// `affine(A, M, b)`: the set `{M x + b}`, for a matrix of `R` rows and `C` columns.
///
/// ```text
/// l ─▶ Mᵀ l ─▶ [ A ] ─ x ─▶ M x + b
/// ```
///
/// Its regret is `R_A`. A `polytope` is the image of a simplex, with the vertices as columns.
#[derive(Clone, Zeroable)]
pub struct Affine<A, M, O, const R: usize, const C: usize> {
    /// The set that is mapped.
    pub child: A,
    /// `M`.
    pub matrix: M,
    /// `b`.
    pub offset: O,
}

impl<A, M, O, const R: usize, const C: usize> Affine<A, M, O, R, C> {
    #[inline(always)]
    fn image<T: Real>(&self, x: &[T]) -> [T; R]
    where
        M: Numbers<T>,
        O: Numbers<T>,
    {
        let mut image = [T::ZERO; R];
        dense::apply(self.matrix.get(), x, &mut image);
        image.add_scaled(T::ONE, self.offset.get());
        image
    }

    #[inline(always)]
    fn pull_back<T: Real>(&self, loss: &[T]) -> [T; C]
    where
        M: Numbers<T>,
    {
        let mut pulled = [T::ZERO; C];
        dense::apply_transpose::<T, R>(self.matrix.get(), loss, &mut pulled);
        pulled
    }
}

impl<T: Real, A: Node<T>, M: Numbers<T>, O: Numbers<T>, const R: usize, const C: usize> Node<T>
    for Affine<A, M, O, R, C>
{
    const FACTS: Facts = A::FACTS.blended(R);

    fn start(&mut self, fresh: bool) -> Result<Bounds<T>, Error> {
        let child = self.child.start(fresh)?;
        let columns = self.matrix.get().as_chunks::<R>().0;
        let gain = columns.iter().fold(T::ZERO, |most, column| column.mass().greater(most));
        Ok(Bounds { limit: child.limit / gain.greater(T::ONE), reach: gain * child.reach + self.offset.get().mass() })
    }

    #[inline]
    fn write<const ADD: bool>(&mut self, scale: T, out: &mut [T]) {
        let mut x = [T::ZERO; C];
        self.child.write::<false>(T::ONE, &mut x);
        emit::<T, ADD>(scale, &self.image(&x), out);
    }

    #[inline]
    fn observe<P: Pass>(&mut self, loss: &[T], pass: &mut P) -> T {
        self.child.observe(&self.pull_back(loss), pass) + dot(self.offset.get(), loss)
    }

    fn violation(&mut self, _: Option<&[T]>) -> T {
        self.child.violation(None)
    }

    fn stalls(&self) -> u64 {
        self.child.stalls()
    }
}

impl<T: Real, A: Geometry<T>, M: Numbers<T>, O: Numbers<T>, const R: usize, const C: usize> Geometry<T>
    for Affine<A, M, O, R, C>
{
    fn respond(&mut self, loss: &[T], out: &mut [T], locate: bool) -> T {
        let mut x = [T::ZERO; C];
        let lowest = self.child.respond(&self.pull_back(loss), &mut x, locate);
        if locate {
            out.assign(&self.image(&x));
        }
        lowest + dot(self.offset.get(), loss)
    }
}
