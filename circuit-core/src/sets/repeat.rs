//! The Cartesian product of copies of one circuit.

use super::schedule::{Schedule, observe_both};
use crate::error::Error;
use crate::kernel::Clip;
use crate::node::{Bounds, Extent, Facts, Focus, Geometry, Held, Infoset, Metric, Node, Pass, Track, Want};
use crate::scalar::Real;
use bytemuck::Zeroable;
use core::marker::PhantomData;

/// How often the copies are halved. Every schedule adds up their losses along the same tree.
const HALVINGS: u32 = 4;

/// `product(A; K)`: the set `A × ... × A`, as an array. Its regret is the sum of the copies'.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Repeat<A, S, const K: usize>(pub [A; K], PhantomData<S>);

/// Some neighbouring copies.
trait Copies<T: Real> {
    fn observe<S, P: Pass>(&mut self, loss: &[T], halvings: u32, schedule: PhantomData<fn() -> S>, pass: &mut P) -> T
    where
        S: Schedule<Self, Self>;

    fn write<S: Schedule<Self, Self>, const ADD: bool>(&mut self, scale: T, out: &mut [T], halvings: u32);

    fn within<S: Schedule<Self, Self>>(&mut self, focus: Focus<'_, T>, loss: Option<&[T]>, halvings: u32) -> T;
}

impl<T: Real, A: Node<T>> Copies<T> for [A] {
    fn observe<S, P: Pass>(&mut self, loss: &[T], halvings: u32, schedule: PhantomData<fn() -> S>, pass: &mut P) -> T
    where
        S: Schedule<Self, Self>,
    {
        let dim = A::FACTS.dim;
        if halvings == 0 || self.len() < 2 {
            let mut value = -T::ZERO;
            for (i, copy) in self.iter_mut().enumerate() {
                value += copy.observe(loss.part(i * dim, dim), pass);
            }
            return value;
        }
        let (left, right) = self.cut_mut(self.len() / 2);
        let (first, second) = loss.cut(left.len() * dim);
        let (a, b) = observe_both!(
            S, pass, left => first, halvings - 1, schedule; right => second, halvings - 1, schedule
        );
        a + b
    }

    fn write<S: Schedule<Self, Self>, const ADD: bool>(&mut self, scale: T, out: &mut [T], halvings: u32) {
        let dim = A::FACTS.dim;
        if halvings == 0 || self.len() < 2 {
            for (i, copy) in self.iter_mut().enumerate() {
                copy.write::<ADD>(scale, out.part_mut(i * dim, dim));
            }
            return;
        }
        let (left, right) = self.cut_mut(self.len() / 2);
        let (x, y) = out.cut_mut(left.len() * dim);
        S::join(
            left,
            right,
            |left| left.write::<S, ADD>(scale, x, halvings - 1),
            |right| right.write::<S, ADD>(scale, y, halvings - 1),
        );
    }

    fn within<S: Schedule<Self, Self>>(&mut self, focus: Focus<'_, T>, loss: Option<&[T]>, halvings: u32) -> T {
        let dim = A::FACTS.dim;
        if halvings == 0 || self.len() < 2 {
            return self.iter_mut().enumerate().fold(-T::ZERO, |value, (i, copy)| {
                value + copy.within(focus.part(i * dim, dim), loss.map(|loss| loss.part(i * dim, dim)))
            });
        }
        let (left, right) = self.cut_mut(self.len() / 2);
        let (middle, rest) = (left.len() * dim, right.len() * dim);
        let (first, second) = loss.map(|loss| loss.cut(middle)).unzip();
        let (a, b) = S::join(
            left,
            right,
            |left| left.within::<S>(focus.part(0, middle), first, halvings - 1),
            |right| right.within::<S>(focus.part(middle, rest), second, halvings - 1),
        );
        a + b
    }
}

/// The halvings for a product: none for a light one, where they would cost more than the work.
const fn halvings(facts: Facts) -> u32 {
    if facts.dim < 256 && !facts.constrained && !facts.guests { 0 } else { HALVINGS }
}

impl<T: Real, A: Node<T>, S: Schedule<[A], [A]>, const K: usize> Node<T> for Repeat<A, S, K> {
    const FACTS: Facts = A::FACTS.times(K);

    fn start(&mut self, fresh: bool) -> Result<Bounds<T>, Error> {
        self.0.iter_mut().try_fold(Bounds::leaf(T::ZERO), |all, copy| Ok(all.plus(copy.start(fresh)?)))
    }

    #[inline]
    fn write<const ADD: bool>(&mut self, scale: T, out: &mut [T]) {
        self.0.as_mut_slice().write::<S, ADD>(scale, out, halvings(Self::FACTS));
    }

    #[inline]
    fn observe<P: Pass>(&mut self, loss: &[T], pass: &mut P) -> T {
        self.0.as_mut_slice().observe::<S, P>(loss, halvings(Self::FACTS), PhantomData, pass)
    }

    fn within(&mut self, focus: Focus<'_, T>, loss: Option<&[T]>) -> T {
        self.0.as_mut_slice().within::<S>(focus, loss, halvings(Self::FACTS))
    }

    fn extent(&self, coordinate: usize) -> Extent<T> {
        let dim = A::FACTS.dim.max(1);
        self.0.get(coordinate / dim).map_or(Extent::exact(T::ZERO, T::ZERO), |copy| copy.extent(coordinate % dim))
    }

    fn violation(&mut self, point: &[T], reach: T, held: Held) -> T {
        let (dim, copies) = (A::FACTS.dim, self.0.iter_mut().enumerate());
        copies.fold(T::ZERO, |worst, (i, copy)| copy.violation(point.part(i * dim, dim), reach, held).greater(worst))
    }

    fn track(&mut self, event: Track<T>) {
        self.0.iter_mut().for_each(|copy| copy.track(event));
    }

    fn pin(&self, decision: &mut [T]) {
        let dim = A::FACTS.dim;
        self.0.iter().enumerate().for_each(|(i, copy)| copy.pin(decision.part_mut(i * dim, dim)));
    }

    fn stalls(&self) -> u64 {
        self.0.iter().map(A::stalls).sum()
    }

    #[inline]
    fn infoset<const LABELS: bool>(index: usize) -> Option<Infoset> {
        let copy = index.checked_div(A::FACTS.infosets).filter(|&copy| copy < K)?;
        Some(A::infoset::<LABELS>(index - copy * A::FACTS.infosets)?.moved(copy * A::FACTS.dim))
    }
}

impl<T: Real, A: Geometry<T>, S: Schedule<[A], [A]>, const K: usize> Geometry<T> for Repeat<A, S, K> {
    fn respond(&mut self, loss: &[T], out: &mut [T], want: Want<'_, T>) -> T {
        let dim = A::FACTS.dim;
        self.0.iter_mut().enumerate().fold(T::ZERO, |sum, (i, copy)| {
            want.add(sum, copy.respond(loss.part(i * dim, dim), out.part_mut(i * dim, dim), want.part(i * dim, dim)))
        })
    }

    fn project(&mut self, point: &mut [T], error: &mut [T], metric: Metric<'_, T>, work: &mut [T]) -> bool {
        let Facts { dim, work: each, .. } = A::FACTS;
        self.0.iter_mut().enumerate().fold(true, |finished, (i, copy)| {
            let (point, error) = (point.part_mut(i * dim, dim), error.part_mut(i * dim, dim));
            finished & copy.project(point, error, metric.part(i * dim, dim), work.part_mut(i * each, each))
        })
    }

    fn mend(&mut self, average: &mut [T], radius: &mut [T]) -> Result<(), Error> {
        let (dim, mut copies) = (A::FACTS.dim, self.0.iter_mut().enumerate());
        copies.try_for_each(|(i, copy)| copy.mend(average.part_mut(i * dim, dim), radius.part_mut(i * dim, dim)))
    }
}
