//! The Cartesian product of copies of one circuit.

use super::schedule::{Schedule, Sequential};
use crate::checkpoint::{Archive, Persist, Site};
use crate::error::Error;
use crate::kernel::Clip;
use crate::node::{
    Bounds, Extent, Facts, Focus, Geometry, Infoset, Joint, Metric, Node, Optimum, Part, PriceList, Want, random_for,
    walk,
};
use crate::scalar::Real;
use bytemuck::Zeroable;
use core::marker::PhantomData;

/// How often the copies are halved. Every schedule adds up their losses along the same tree.
const HALVINGS: u32 = 4;

/// `product(A; K)`: the set `A × ... × A`, as an array. Its regret is the sum of the copies'.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Repeat<A, S, const K: usize>(pub [A; K], PhantomData<S>);

/// Adds up what `each` returns for some neighbouring copies, the `first` of which has that number.
fn sum<T: Real, A, S: Schedule<[A], [A]>>(
    copies: &mut [A],
    first: usize,
    halvings: u32,
    each: impl Fn(usize, &mut A) -> T + Copy + Send,
) -> T {
    if halvings == 0 || copies.len() < 2 {
        return (first..).zip(copies).fold(-T::ZERO, |total, (i, copy)| total + each(i, copy));
    }
    let (left, right) = copies.cut_mut(copies.len() / 2);
    let middle = first + left.len();
    let (a, b) = S::join(
        left,
        right,
        move |left| sum::<T, A, S>(left, first, halvings - 1, each),
        move |right| sum::<T, A, S>(right, middle, halvings - 1, each),
    );
    a + b
}

/// [`Node::decide`] for some neighbouring copies.
fn decide<T: Real, A: Node<T>, S: Schedule<[A], [A]>, const ADD: bool>(
    copies: &mut [A],
    scale: T,
    out: &mut [T],
    halvings: u32,
) {
    let dim = A::FACTS.dim;
    if halvings == 0 || copies.len() < 2 {
        for (i, copy) in copies.iter_mut().enumerate() {
            copy.decide::<ADD>(scale, out.part_mut(i * dim, dim));
        }
        return;
    }
    let (left, right) = copies.cut_mut(copies.len() / 2);
    let (x, y) = out.cut_mut(left.len() * dim);
    S::join(
        left,
        right,
        |left| decide::<T, A, S, ADD>(left, scale, x, halvings - 1),
        |right| decide::<T, A, S, ADD>(right, scale, y, halvings - 1),
    );
}

/// The halvings for a product: none for a light one, where they would cost more than the work.
const fn halvings(facts: Facts) -> u32 {
    if facts.dim < 256 && !facts.constrained && !facts.has_user_learner { 0 } else { HALVINGS }
}

impl<T: Real, A: Node<T>, S: Schedule<[A], [A]>, const K: usize> Node<T> for Repeat<A, S, K> {
    #[inline]
    fn decide<const ADD: bool>(&mut self, scale: T, out: &mut [T]) {
        decide::<T, A, S, ADD>(&mut self.0, scale, out, halvings(Self::FACTS));
    }

    #[inline]
    fn observe(&mut self, loss: &[T]) -> T {
        let dim = A::FACTS.dim;
        sum::<T, A, S>(&mut self.0, 0, halvings(Self::FACTS), move |i, copy| copy.observe(loss.part(i * dim, dim)))
    }

    fn draw(&mut self, random: u32, out: &mut [T]) {
        for (i, copy) in self.0.iter_mut().enumerate() {
            copy.draw(random_for(random, i), out.part_mut(i * A::FACTS.dim, A::FACTS.dim));
        }
    }

    fn within(&mut self, focus: Focus<'_, T>, loss: Option<&[T]>) -> T {
        let dim = A::FACTS.dim;
        sum::<T, A, S>(&mut self.0, 0, halvings(Self::FACTS), move |i, copy| {
            copy.within(focus.part(i * dim, dim), loss.map(|loss| loss.part(i * dim, dim)))
        })
    }
}

impl<T: Real, A: Node<T>, S: Schedule<[A], [A]>, const K: usize> Part<T> for Repeat<A, S, K> {
    const FACTS: Facts = A::FACTS.times(K);

    walk!(|Self(copies, _), visitor| {
        for (i, copy) in (0..K).zip(copies) {
            visitor.part(Joint::Beside { start: i * A::FACTS.dim }, copy);
        }
    });

    fn start(&mut self, fresh: bool) -> Result<Bounds<T>, Error> {
        self.0.iter_mut().try_fold(Bounds::leaf(T::ZERO), |all, copy| Ok(all.plus(copy.start(fresh)?)))
    }

    fn preview(&mut self, loss: &[T]) -> T {
        let dim = A::FACTS.dim;
        sum::<T, A, Sequential>(&mut self.0, 0, halvings(Self::FACTS), move |i, copy| {
            copy.preview(loss.part(i * dim, dim))
        })
    }

    fn extent(&self, coordinate: usize) -> Extent<T> {
        let dim = A::FACTS.dim.max(1);
        self.0.get(coordinate / dim).map_or(Extent::exact(T::ZERO, T::ZERO), |copy| copy.extent(coordinate % dim))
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

    fn price(&mut self, at: Optimum<'_, T>, list: &mut PriceList<'_, T>) -> Result<(), Error> {
        self.0
            .iter_mut()
            .enumerate()
            .try_for_each(|(i, copy)| copy.price(at.part(i * A::FACTS.dim, A::FACTS.dim), list))
    }

    fn project(&mut self, point: &mut [T], error: &mut [T], metric: Metric<'_, T>, work: &mut [T]) -> bool {
        let Facts { dim, work: each, .. } = A::FACTS;
        self.0.iter_mut().enumerate().fold(true, |finished, (i, copy)| {
            let (point, error) = (point.part_mut(i * dim, dim), error.part_mut(i * dim, dim));
            finished & copy.project(point, error, metric.part(i * dim, dim), work.part_mut(i * each, each))
        })
    }

    fn round(&mut self, random: u32, point: &mut [T], work: &mut [T]) {
        for (i, copy) in self.0.iter_mut().enumerate() {
            copy.round(random_for(random, i), point.part_mut(i * A::FACTS.dim, A::FACTS.dim), work);
        }
    }

    fn mend(&mut self, average: &mut [T], radius: &mut [T]) -> Result<(), Error> {
        let (dim, mut copies) = (A::FACTS.dim, self.0.iter_mut().enumerate());
        copies.try_for_each(|(i, copy)| copy.mend(average.part_mut(i * dim, dim), radius.part_mut(i * dim, dim)))
    }
}

impl<T: Real, A: Node<T> + Persist<T>, S, const K: usize> Persist<T> for Repeat<A, S, K> {
    const BYTES: usize = K * A::BYTES;

    fn transfer(&mut self, archive: &mut Archive<'_>, mut site: Site<'_, T>) {
        for (i, copy) in self.0.iter_mut().enumerate() {
            copy.transfer(archive, site.beside(i * A::FACTS.dim));
        }
    }
}
