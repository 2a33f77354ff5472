//! The Minkowski sum.

use super::schedule::Schedule;
use crate::checkpoint::{Archive, Persist, Site};
use crate::error::Error;
use crate::geometry::{blended, mend_blend, price_blended, wolfe};
use crate::kernel::Vector;
use crate::node::{
    Bounds, Extent, Facts, Focus, Geometry, Joint, Metric, Node, Optimum, Part, PriceList, Want, random_for, walk,
};
use crate::scalar::Real;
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

/// The bounds on a term: it is in focus where some point of the `other` brings the sum there.
fn beside<T: Real, const N: usize>(focus: Focus<'_, T>, other: &impl Node<T>) -> ([T; N], [T; N]) {
    let (mut low, mut high) = ([-T::INFINITY; N], [T::INFINITY; N]);
    for (i, (&from, &to)) in focus.low.iter().zip(focus.high).enumerate() {
        let extent = other.extent(i);
        low.put(i, from - extent.high);
        high.put(i, to - extent.low);
    }
    (low, high)
}

impl<T: Real, A: Node<T>, B: Node<T>, S: Schedule<A, B>, const N: usize> Node<T> for Minkowski<A, B, S, N> {
    #[inline]
    fn decide<const ADD: bool>(&mut self, scale: T, out: &mut [T]) {
        self.0.decide::<ADD>(scale, out);
        self.1.decide::<true>(scale, out);
    }

    #[inline]
    fn observe(&mut self, loss: &[T]) -> T {
        let (a, b) = S::join(&mut self.0, &mut self.1, |a| a.observe(loss), |b| b.observe(loss));
        a + b
    }

    fn draw(&mut self, random: u32, out: &mut [T]) {
        let mut other = [T::ZERO; N];
        self.0.draw(random_for(random, 0), out);
        self.1.draw(random_for(random, 1), &mut other);
        out.add_scaled(T::ONE, &other);
    }

    fn within(&mut self, focus: Focus<'_, T>, loss: Option<&[T]>) -> T {
        let (left, right) = (beside::<T, N>(focus, &self.1), beside::<T, N>(focus, &self.0));
        let (left, right) = (Focus { low: &left.0, high: &left.1 }, Focus { low: &right.0, high: &right.1 });
        let (a, b) = S::join(&mut self.0, &mut self.1, |a| a.within(left, loss), |b| b.within(right, loss));
        a + b
    }
}

impl<T: Real, A: Node<T>, B: Node<T>, S: Schedule<A, B>, const N: usize> Part<T> for Minkowski<A, B, S, N> {
    const FACTS: Facts = blended(A::FACTS.beside(B::FACTS), N);

    walk!(|Self(a, b, _), visitor| {
        visitor.part(Joint::Blended { weight: T::ONE }, a);
        visitor.part(Joint::Blended { weight: T::ONE }, b);
    });

    #[inline]
    fn start(&mut self, fresh: bool) -> Result<Bounds<T>, Error> {
        Ok(self.0.start(fresh)?.plus(self.1.start(fresh)?))
    }

    fn preview(&mut self, loss: &[T]) -> T {
        self.0.preview(loss) + self.1.preview(loss)
    }

    fn extent(&self, coordinate: usize) -> Extent<T> {
        self.0.extent(coordinate).rounded(2).plus(self.1.extent(coordinate).rounded(2))
    }
}

impl<T: Real, A: Geometry<T>, B: Geometry<T>, S: Schedule<A, B>, const N: usize> Geometry<T> for Minkowski<A, B, S, N> {
    fn respond(&mut self, loss: &[T], out: &mut [T], want: Want<'_, T>) -> T {
        let mut other = [T::ZERO; N];
        let lowest = want.add(self.0.respond(loss, out, want), self.1.respond(loss, &mut other, want));
        out.add_scaled(T::ONE, &other);
        lowest
    }

    fn price(&mut self, at: Optimum<'_, T>, list: &mut PriceList<'_, T>) -> Result<(), Error> {
        price_blended::<T, A, N>(&mut self.0, at, list)?;
        price_blended::<T, B, N>(&mut self.1, at, list)
    }

    fn project(&mut self, point: &mut [T], error: &mut [T], metric: Metric<'_, T>, work: &mut [T]) -> bool {
        wolfe::project(self, point, error, metric, work)
    }

    fn round(&mut self, random: u32, point: &mut [T], work: &mut [T]) {
        wolfe::round(self, random, point, work);
    }

    fn mend(&mut self, average: &mut [T], radius: &mut [T]) -> Result<(), Error> {
        mend_blend(self, average, radius, Self::mend_share)
    }

    fn mend_share(&mut self, average: &mut [T], radius: &mut [T]) -> Result<(), Error> {
        self.0.mend_share(average, radius).and_then(|()| self.1.mend_share(average, radius))
    }
}

impl<T: Real, A: Persist<T>, B: Persist<T>, S, const N: usize> Persist<T> for Minkowski<A, B, S, N> {
    const BYTES: usize = A::BYTES + B::BYTES;

    fn transfer(&mut self, archive: &mut Archive<'_>, mut site: Site<'_, T>) {
        self.0.transfer(archive, site.beside(0));
        self.1.transfer(archive, site);
    }
}
