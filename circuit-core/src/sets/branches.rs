//! The list of children that a mixer chooses among, as a balanced tree of types.

use super::schedule::Schedule;
use crate::checkpoint::{Archive, Persist, Site};
use crate::error::Error;
use crate::kernel::{Clip, Vector, roundoff};
use crate::node::{
    Bounds, Branches, Extent, Facts, Geometry, Infoset, Joint, Node, Optimum, Place, PriceList, Reader, Respond,
    Visitor, Want,
};
use crate::scalar::Real;
use bytemuck::Zeroable;
use core::marker::PhantomData;

/// One child.
#[derive(Clone, Zeroable)]
pub struct Branch<A>(pub A);

/// Two lists of children.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Fork<L, R, S>(pub L, pub R, PhantomData<S>);

/// How the child at `place` is joined to its parent.
#[inline(always)]
fn joint<T, const SHARED: bool>(Place { start, action }: Place, weight: T) -> Joint<T> {
    if SHARED { Joint::Blended { weight } } else { Joint::After { start, action, weight } }
}

impl<T: Real, A: Node<T>, const SHARED: bool> Branches<T, SHARED> for Branch<A> {
    const COUNT: usize = 1;
    const FACTS: Facts = A::FACTS;

    #[inline]
    fn start(&mut self, fresh: bool) -> Result<Bounds<T>, Error> {
        self.0.start(fresh)
    }
    #[inline]
    fn decide<const ADD: bool>(&mut self, scale: T, weights: &[T], out: &mut [T]) {
        self.0.decide::<ADD>(scale * weights.at(0), out);
    }
    fn draw(&mut self, _: usize, random: u32, out: &mut [T]) {
        self.0.draw(random, out.part_mut(0, A::FACTS.dim));
    }
    #[inline]
    fn observe(&mut self, loss: &[T], values: &mut [T]) {
        values.put(0, self.0.observe(loss));
    }
    fn preview(&mut self, loss: &[T], values: &mut [T]) {
        values.put(0, self.0.preview(loss));
    }
    #[inline]
    fn visit(&mut self, place: Place, weights: &[T], visitor: &mut impl Visitor<T>) {
        visitor.part(joint::<T, SHARED>(place, weights.at(place.action)), &mut self.0);
    }
    #[inline]
    fn read(&self, place: Place, reader: &mut impl Reader<T>) {
        reader.part(joint::<T, SHARED>(place, T::ZERO), &self.0);
    }
    fn extent(&self, coordinate: usize) -> Extent<T> {
        self.0.extent(coordinate)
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
    fn price(&mut self, weights: &[T], at: Optimum<'_, T>, list: &mut PriceList<'_, T>) -> Result<(), Error> {
        self.0.price(Optimum { reach: weights.at(0), ..at }, list)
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
        node.decide::<false>(T::ONE, average);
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
    fn decide<const ADD: bool>(&mut self, scale: T, weights: &[T], out: &mut [T]) {
        let (left, right) = weights.cut(L::COUNT);
        if SHARED {
            self.0.decide::<ADD>(scale, left, out);
            self.1.decide::<true>(scale, right, out);
        } else {
            let (x, y) = out.cut_mut(L::FACTS.dim);
            self.0.decide::<ADD>(scale, left, x);
            self.1.decide::<ADD>(scale, right, y);
        }
    }
    fn draw(&mut self, child: usize, random: u32, out: &mut [T]) {
        match child.checked_sub(L::COUNT) {
            None => self.0.draw(child, random, out),
            Some(child) => self.1.draw(child, random, out.after_mut(if SHARED { 0 } else { L::FACTS.dim })),
        }
    }
    #[inline]
    fn observe(&mut self, loss: &[T], values: &mut [T]) {
        let (first, second) = sides::<T, SHARED>(loss, L::FACTS.dim);
        let (left, right) = values.cut_mut(L::COUNT);
        S::join(&mut self.0, &mut self.1, |a| a.observe(first, left), |b| b.observe(second, right));
    }
    fn preview(&mut self, loss: &[T], values: &mut [T]) {
        let (first, second) = sides::<T, SHARED>(loss, L::FACTS.dim);
        self.0.preview(first, values);
        self.1.preview(second, values.after_mut(L::COUNT));
    }
    #[inline]
    fn visit(&mut self, place: Place, weights: &[T], visitor: &mut impl Visitor<T>) {
        self.0.visit(place, weights, visitor);
        self.1.visit(Place { start: place.start + L::FACTS.dim, action: place.action + L::COUNT }, weights, visitor);
    }
    #[inline]
    fn read(&self, place: Place, reader: &mut impl Reader<T>) {
        self.0.read(place, reader);
        self.1.read(Place { start: place.start + L::FACTS.dim, action: place.action + L::COUNT }, reader);
    }
    fn extent(&self, coordinate: usize) -> Extent<T> {
        match coordinate.checked_sub(L::FACTS.dim) {
            _ if SHARED => self.0.extent(coordinate).or(self.1.extent(coordinate)),
            None => self.0.extent(coordinate),
            Some(coordinate) => self.1.extent(coordinate),
        }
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
    fn price(&mut self, weights: &[T], at: Optimum<'_, T>, list: &mut PriceList<'_, T>) -> Result<(), Error> {
        let ((first, second), (x, y)) = (sides::<T, SHARED>(at.loss, L::FACTS.dim), at.point.cut(L::FACTS.dim));
        self.0.price(weights, Optimum { loss: first, point: x, ..at }, list)?;
        self.1.price(weights.after(L::COUNT), Optimum { loss: second, point: y, ..at }, list)
    }
    fn mend(&mut self, weights: &[T], average: &mut [T], radius: &mut [T]) -> Result<(), Error> {
        let (len, next) = if SHARED { (average.len(), 0) } else { (L::FACTS.dim, L::FACTS.dim) };
        self.0.mend(weights, average.part_mut(0, len), radius.part_mut(0, len))?;
        self.1.mend(weights.after(L::COUNT), average.after_mut(next), radius.after_mut(next))
    }
}

/// As [`Persist`], for the children of a mixer that stands at the `site`.
pub trait PersistBranches<T: Real, const SHARED: bool>: Branches<T, SHARED> {
    /// The most bytes that they take.
    const BYTES: usize;

    /// Shows them to the `archive`, in order.
    fn transfer(&mut self, archive: &mut Archive<'_>, site: &mut Site<'_, T>, place: Place);
}

impl<T: Real, A: Node<T> + Persist<T>, const SHARED: bool> PersistBranches<T, SHARED> for Branch<A> {
    const BYTES: usize = A::BYTES;

    fn transfer(&mut self, archive: &mut Archive<'_>, site: &mut Site<'_, T>, Place { start, action }: Place) {
        self.0.transfer(archive, site.after(if SHARED { 0 } else { start }, action));
    }
}

impl<T: Real, L, R, S: Schedule<L, R>, const SHARED: bool> PersistBranches<T, SHARED> for Fork<L, R, S>
where
    L: PersistBranches<T, SHARED>,
    R: PersistBranches<T, SHARED>,
{
    const BYTES: usize = L::BYTES + R::BYTES;

    fn transfer(&mut self, archive: &mut Archive<'_>, site: &mut Site<'_, T>, place: Place) {
        self.0.transfer(archive, site, place);
        self.1.transfer(archive, site, Place { start: place.start + L::FACTS.dim, action: place.action + L::COUNT });
    }
}
