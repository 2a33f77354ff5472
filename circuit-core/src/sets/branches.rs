//! The list of children that a mixer chooses among, as a balanced tree of types.

use super::schedule::{Schedule, observe_both};
use crate::error::Error;
use crate::kernel::{Clip, Vector, roundoff};
use crate::node::{Bounds, Extent, Facts, Geometry, Held, Infoset, Node, Pass, Track, Want};
use crate::scalar::Real;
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
    /// The range of a coordinate, before any weight.
    fn extent(&self, coordinate: usize) -> Extent<T>;
    /// The largest violation of any, where each one's part of `point` has its weight.
    fn violation(&mut self, point: &[T], weights: &[T], held: Held) -> T;
    /// Tells each of a step in the average.
    fn track(&mut self, event: Track<T>, weights: &[T]);
    /// Writes the locked probabilities of children that are side by side.
    fn pin(&self, decision: &mut [T]);
    /// The stalls of all.
    fn stalls(&self) -> u64;
    /// An information set of a child, and that child's position.
    fn infoset<const LABELS: bool>(index: usize) -> Option<(Infoset, usize)>;
}

/// Children that give best responses.
pub trait Respond<T: Real, const SHARED: bool>: Branches<T, SHARED> {
    /// Records each child's lowest loss, with `out` as scratch space.
    fn lowest(&mut self, loss: &[T], values: &mut [T], out: &mut [T], want: Want<'_, T>);
    /// Writes one child's best response.
    fn locate(&mut self, child: usize, loss: &[T], out: &mut [T]);
    /// Mends each one's share of an average. Side by side, that is its part, times its weight.
    fn mend(&mut self, weights: &[T], average: &mut [T], radius: &mut [T]) -> Result<(), Error>;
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
    fn extent(&self, coordinate: usize) -> Extent<T> {
        self.0.extent(coordinate)
    }
    fn violation(&mut self, point: &[T], weights: &[T], held: Held) -> T {
        self.0.violation(point, weights.at(0), held)
    }
    fn track(&mut self, event: Track<T>, weights: &[T]) {
        self.0.track(event.weighted(weights.at(0)));
    }
    fn pin(&self, decision: &mut [T]) {
        self.0.pin(decision);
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
    fn lowest(&mut self, loss: &[T], values: &mut [T], out: &mut [T], want: Want<'_, T>) {
        values.put(0, self.0.respond(loss, out, want));
    }
    fn locate(&mut self, _: usize, loss: &[T], out: &mut [T]) {
        self.0.respond(loss, out, Want::Point);
    }
    fn mend(&mut self, weights: &[T], average: &mut [T], radius: &mut [T]) -> Result<(), Error> {
        if SHARED {
            self.0.mend_share(average, radius)
        } else {
            mend_scaled(&mut self.0, weights.at(0), average, radius)
        }
    }
}

/// Mends `weight` times an average of a node's decisions.
pub fn mend_scaled<T: Real>(
    node: &mut impl Geometry<T>,
    weight: T,
    average: &mut [T],
    radius: &mut [T],
) -> Result<(), Error> {
    if weight > T::FAINT {
        average.iter_mut().for_each(|x| *x = *x / weight);
    } else {
        // Nothing is left of it, but an empty set still has to be noticed.
        node.write::<false>(T::ONE, average);
    }
    node.mend(average, radius)?;
    radius.combine(average, |radius, x| weight * (radius + roundoff::<T>() * x.magnitude()));
    average.scale(weight);
    Ok(())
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
    fn extent(&self, coordinate: usize) -> Extent<T> {
        match coordinate.checked_sub(L::FACTS.dim) {
            _ if SHARED => self.0.extent(coordinate).or(self.1.extent(coordinate)),
            None => self.0.extent(coordinate),
            Some(coordinate) => self.1.extent(coordinate),
        }
    }
    fn violation(&mut self, point: &[T], weights: &[T], held: Held) -> T {
        let ((x, y), (left, right)) = (sides::<T, SHARED>(point, L::FACTS.dim), weights.cut(L::COUNT));
        self.0.violation(x, left, held).greater(self.1.violation(y, right, held))
    }
    fn track(&mut self, event: Track<T>, weights: &[T]) {
        self.0.track(event, weights);
        self.1.track(event, weights.after(L::COUNT));
    }
    fn pin(&self, decision: &mut [T]) {
        let (x, y) = decision.cut_mut(L::FACTS.dim);
        self.0.pin(x);
        self.1.pin(y);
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
    fn lowest(&mut self, loss: &[T], values: &mut [T], out: &mut [T], want: Want<'_, T>) {
        let (first, second) = sides::<T, SHARED>(loss, L::FACTS.dim);
        let (left, right) = values.cut_mut(L::COUNT);
        self.0.lowest(first, left, out.part_mut(0, first.len()), want.part(0, first.len()));
        let rest = want.part(loss.len() - second.len(), second.len());
        self.1.lowest(second, right, out.part_mut(0, second.len()), rest);
    }
    fn locate(&mut self, child: usize, loss: &[T], out: &mut [T]) {
        let (first, second) = sides::<T, SHARED>(loss, L::FACTS.dim);
        match child.checked_sub(L::COUNT) {
            None => self.0.locate(child, first, out.part_mut(0, first.len())),
            Some(child) => self.1.locate(child, second, out.after_mut(loss.len() - second.len())),
        }
    }
    fn mend(&mut self, weights: &[T], average: &mut [T], radius: &mut [T]) -> Result<(), Error> {
        let (len, next) = if SHARED { (average.len(), 0) } else { (L::FACTS.dim, L::FACTS.dim) };
        self.0.mend(weights, average.part_mut(0, len), radius.part_mut(0, len))?;
        self.1.mend(weights.after(L::COUNT), average.after_mut(next), radius.after_mut(next))
    }
}
