//! The list of children that a mixer chooses among, as a balanced tree of types.

use super::schedule::{Schedule, observe_both};
use crate::error::Error;
use crate::node::{Bounds, Facts, Geometry, Node, Pass};
use crate::real::Real;
use crate::slices::{Clip, Vector};
use crate::treeplex::Infoset;
use bytemuck::Zeroable;
use core::marker::PhantomData;

/// Children that are `SHARED`, on the same coordinates, as in a hull, or else side by side, as
/// under an information set. `values` and `weights` have an entry for each child.
pub trait Branches<T: Real, const SHARED: bool>: Zeroable {
    /// The number of children.
    const COUNT: usize;
    /// Their facts, as if side by side.
    const FACTS: Facts;

    /// Starts them all.
    fn start(&mut self, fresh: bool) -> Result<Bounds<T>, Error>;
    /// Writes each decision times `scale` and its weight, adding up where they overlap.
    fn write<const ADD: bool>(&mut self, scale: T, weights: &[T], out: &mut [T]);
    /// Passes each its loss, and records the loss of its decision.
    fn observe<P: Pass>(&mut self, loss: &[T], values: &mut [T], pass: &mut P);
    /// The largest violation of any.
    fn violation(&mut self) -> T;
    /// The stalls of all.
    fn stalls(&self) -> u64;
    /// An information set of a child, and that child's position.
    fn infoset<const LABELS: bool>(index: usize) -> Option<(Infoset, usize)>;
}

/// Children that give best responses.
pub trait Respond<T: Real, const SHARED: bool>: Branches<T, SHARED> {
    /// Records each child's lowest loss, with `out` as scratch space.
    fn lowest(&mut self, loss: &[T], values: &mut [T], out: &mut [T]);
    /// Writes one child's best response.
    fn locate(&mut self, child: usize, loss: &[T], out: &mut [T]);
}

/// One child.
#[derive(Clone, Zeroable)]
pub struct Branch<A>(pub A);

/// Two lists of children.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Fork<L, R, S>(pub L, pub R, PhantomData<S>);

impl<T: Real, A: Node<T>, const SHARED: bool> Branches<T, SHARED> for Branch<A> {
    const COUNT: usize = 1;
    const FACTS: Facts = A::FACTS;

    #[inline]
    fn start(&mut self, fresh: bool) -> Result<Bounds<T>, Error> {
        self.0.start(fresh)
    }
    #[inline]
    fn write<const ADD: bool>(&mut self, scale: T, weights: &[T], out: &mut [T]) {
        self.0.write::<ADD>(scale * weights.at(0), out);
    }
    #[inline]
    fn observe<P: Pass>(&mut self, loss: &[T], values: &mut [T], pass: &mut P) {
        values.put(0, self.0.observe(loss, pass));
    }
    fn violation(&mut self) -> T {
        self.0.violation(None)
    }
    fn stalls(&self) -> u64 {
        self.0.stalls()
    }
    #[inline]
    fn infoset<const LABELS: bool>(index: usize) -> Option<(Infoset, usize)> {
        Some((A::infoset::<LABELS>(index)?, 0))
    }
}

impl<T: Real, A: Geometry<T>, const SHARED: bool> Respond<T, SHARED> for Branch<A> {
    fn lowest(&mut self, loss: &[T], values: &mut [T], out: &mut [T]) {
        values.put(0, self.0.respond(loss, out, false));
    }
    fn locate(&mut self, _: usize, loss: &[T], out: &mut [T]) {
        self.0.respond(loss, out, true);
    }
}

/// The losses of a fork's two sides, the left of which has `dim` coordinates of its own.
#[inline(always)]
fn sides<T, const SHARED: bool>(loss: &[T], dim: usize) -> (&[T], &[T]) {
    if SHARED { (loss, loss) } else { loss.cut(dim) }
}

impl<T: Real, L, R, S: Schedule<L, R>, const SHARED: bool> Branches<T, SHARED> for Fork<L, R, S>
where
    L: Branches<T, SHARED>,
    R: Branches<T, SHARED>,
{
    const COUNT: usize = L::COUNT + R::COUNT;
    const FACTS: Facts = L::FACTS.beside(R::FACTS);

    #[inline]
    fn start(&mut self, fresh: bool) -> Result<Bounds<T>, Error> {
        Ok(self.0.start(fresh)?.or(self.1.start(fresh)?))
    }
    #[inline]
    fn write<const ADD: bool>(&mut self, scale: T, weights: &[T], out: &mut [T]) {
        let (left, right) = weights.cut(L::COUNT);
        if SHARED {
            self.0.write::<ADD>(scale, left, out);
            self.1.write::<true>(scale, right, out);
        } else {
            let (x, y) = out.cut_mut(L::FACTS.dim);
            self.0.write::<ADD>(scale, left, x);
            self.1.write::<ADD>(scale, right, y);
        }
    }
    #[inline]
    fn observe<P: Pass>(&mut self, loss: &[T], values: &mut [T], pass: &mut P) {
        let (first, second) = sides::<T, SHARED>(loss, L::FACTS.dim);
        let (left, right) = values.cut_mut(L::COUNT);
        observe_both!(S, pass, &mut self.0 => first, left; &mut self.1 => second, right);
    }
    fn violation(&mut self) -> T {
        self.0.violation().greater(self.1.violation())
    }
    fn stalls(&self) -> u64 {
        self.0.stalls() + self.1.stalls()
    }
    #[inline]
    fn infoset<const LABELS: bool>(index: usize) -> Option<(Infoset, usize)> {
        let Some(index) = index.checked_sub(L::FACTS.infosets) else {
            return L::infoset::<LABELS>(index);
        };
        let (set, child) = R::infoset::<LABELS>(index)?;
        Some((set.moved(L::FACTS.dim), L::COUNT + child))
    }
}

impl<T: Real, L, R, S: Schedule<L, R>, const SHARED: bool> Respond<T, SHARED> for Fork<L, R, S>
where
    L: Respond<T, SHARED>,
    R: Respond<T, SHARED>,
{
    fn lowest(&mut self, loss: &[T], values: &mut [T], out: &mut [T]) {
        let (first, second) = sides::<T, SHARED>(loss, L::FACTS.dim);
        let (left, right) = values.cut_mut(L::COUNT);
        self.0.lowest(first, left, out.part_mut(0, first.len()));
        self.1.lowest(second, right, out.part_mut(0, second.len()));
    }
    fn locate(&mut self, child: usize, loss: &[T], out: &mut [T]) {
        let (first, second) = sides::<T, SHARED>(loss, L::FACTS.dim);
        match child.checked_sub(L::COUNT) {
            None => self.0.locate(child, first, out.part_mut(0, first.len())),
            Some(child) => self.1.locate(child, second, out.after_mut(loss.len() - second.len())),
        }
    }
}
