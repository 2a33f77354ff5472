//! The Cartesian product.

use super::schedule::Schedule;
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
    #[inline]
    fn decide<const ADD: bool>(&mut self, scale: T, out: &mut [T]) {
        let (x, y) = out.cut_mut(A::FACTS.dim);
        S::join(&mut self.0, &mut self.1, |a| a.decide::<ADD>(scale, x), |b| b.decide::<ADD>(scale, y));
    }

    #[inline]
    fn observe(&mut self, loss: &[T]) -> T {
        let (first, second) = loss.cut(A::FACTS.dim);
        let (a, b) = S::join(&mut self.0, &mut self.1, |a| a.observe(first), |b| b.observe(second));
        a + b
    }

    fn draw(&mut self, random: u32, out: &mut [T]) {
        let (x, y) = out.cut_mut(A::FACTS.dim);
        self.0.draw(random_for(random, 0), x);
        self.1.draw(random_for(random, 1), y);
    }

    fn within(&mut self, focus: Focus<'_, T>, loss: Option<&[T]>) -> T {
        let (first, second) = loss.map(|loss| loss.cut(A::FACTS.dim)).unzip();
        let (left, right) = (focus.part(0, A::FACTS.dim), focus.part(A::FACTS.dim, B::FACTS.dim));
        let (a, b) = S::join(&mut self.0, &mut self.1, |a| a.within(left, first), |b| b.within(right, second));
        a + b
    }
}

impl<T: Real, A: Node<T>, B: Node<T>, S: Schedule<A, B>> Part<T> for Product<A, B, S> {
    const FACTS: Facts = A::FACTS.beside(B::FACTS);

    walk!(|Self(a, b, _), visitor| {
        visitor.part(Joint::Beside { start: 0 }, a);
        visitor.part(Joint::Beside { start: A::FACTS.dim }, b);
    });

    #[inline]
    fn start(&mut self, fresh: bool) -> Result<Bounds<T>, Error> {
        Ok(self.0.start(fresh)?.plus(self.1.start(fresh)?))
    }

    fn preview(&mut self, loss: &[T]) -> T {
        let (first, second) = loss.cut(A::FACTS.dim);
        self.0.preview(first) + self.1.preview(second)
    }

    fn extent(&self, coordinate: usize) -> Extent<T> {
        match coordinate.checked_sub(A::FACTS.dim) {
            None => self.0.extent(coordinate),
            Some(coordinate) => self.1.extent(coordinate),
        }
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
    fn respond(&mut self, loss: &[T], out: &mut [T], want: Want<'_, T>) -> T {
        let ((first, second), (x, y)) = (loss.cut(A::FACTS.dim), out.cut_mut(A::FACTS.dim));
        let a = self.0.respond(first, x, want.part(0, A::FACTS.dim));
        want.add(a, self.1.respond(second, y, want.part(A::FACTS.dim, B::FACTS.dim)))
    }

    fn price(&mut self, at: Optimum<'_, T>, list: &mut PriceList<'_, T>) -> Result<(), Error> {
        self.0.price(at.part(0, A::FACTS.dim), list)?;
        self.1.price(at.part(A::FACTS.dim, B::FACTS.dim), list)
    }

    fn project(&mut self, point: &mut [T], error: &mut [T], metric: Metric<'_, T>, work: &mut [T]) -> bool {
        let ((x, y), (x_error, y_error)) = (point.cut_mut(A::FACTS.dim), error.cut_mut(A::FACTS.dim));
        let (first, second) = work.cut_mut(A::FACTS.work);
        self.0.project(x, x_error, metric.part(0, A::FACTS.dim), first)
            & self.1.project(y, y_error, metric.part(A::FACTS.dim, B::FACTS.dim), second)
    }

    fn round(&mut self, random: u32, point: &mut [T], work: &mut [T]) {
        let (x, y) = point.cut_mut(A::FACTS.dim);
        self.0.round(random_for(random, 0), x, work);
        self.1.round(random_for(random, 1), y, work);
    }

    fn mend(&mut self, average: &mut [T], radius: &mut [T]) -> Result<(), Error> {
        let ((x, y), (x_radius, y_radius)) = (average.cut_mut(A::FACTS.dim), radius.cut_mut(A::FACTS.dim));
        self.0.mend(x, x_radius).and_then(|()| self.1.mend(y, y_radius))
    }
}

impl<T: Real, A: Node<T> + Persist<T>, B: Persist<T>, S> Persist<T> for Product<A, B, S> {
    const BYTES: usize = A::BYTES + B::BYTES;

    fn transfer(&mut self, archive: &mut Archive<'_>, mut site: Site<'_, T>) {
        self.0.transfer(archive, site.beside(0));
        self.1.transfer(archive, site.beside(A::FACTS.dim));
    }
}
