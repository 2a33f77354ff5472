//! A part of a blend, with its share of the average.

use super::branches::mend_scaled;
use crate::checkpoint::{Archive, HEAD, Kind, Persist, Site, Span, in_order};
use crate::error::Error;
use crate::kernel::Vector;
use crate::measure::{Average, MOST_POWER};
use crate::node::{
    Bounds, Choice, Extent, Facts, Focus, Geometry, Infoset, Metric, Node, Optimum, Part, PointKind, PriceList,
    ShareKeeper, Track, Want, walk,
};
use crate::scalar::Real;
use crate::state::{Learned, Scratch};
use bytemuck::Zeroable;

/// The child `A` of a `hull`, a `minkowski` or an `affine`, with an `AverageShare` as `L` if it has
/// constraints, and `()` otherwise.
///
/// A point of the blend does not say what its parts were. So this part is averaged beside the
/// whole, with the same weights times its share in each decision.
#[derive(Clone, Zeroable)]
pub struct Tracked<A, L>(pub A, L);

/// A part's share of the average.
#[derive(Clone, Zeroable)]
pub struct AverageShare<T, const N: usize> {
    /// The part's decisions, each times its share, and those shares.
    decisions: Learned<Average<T, N>>,
    shares: Learned<Average<T, 1>>,
    power: Learned<u32>,
    point: Scratch<[T; N]>,
    mended: Scratch<[T; N]>,
    radius: Scratch<[T; N]>,
}

impl<T: Real> ShareKeeper<T> for () {
    const PRESENT: bool = false;

    fn track(&mut self, _: &mut impl Node<T>, _: Track<T>) {}

    fn share(&mut self, _: &mut impl Node<T>, share: T, _: PointKind) -> (&[T], T) {
        (&[], share)
    }

    fn mend(&mut self, _: &mut impl Geometry<T>, _: &mut [T], _: &mut [T]) -> Result<(), Error> {
        Ok(())
    }
}

impl<T: Real, const N: usize> AverageShare<T, N> {
    /// Writes the part's share of the average to `point`, and returns its weight.
    fn read(&mut self) -> T {
        let mut share = [T::ZERO];
        self.shares.write(&mut share);
        self.point.assign(&*self.mended);
        self.decisions.write(&mut *self.point);
        share[0]
    }
}

impl<T: Real, const N: usize> ShareKeeper<T> for AverageShare<T, N> {
    const PRESENT: bool = true;

    fn track(&mut self, part: &mut impl Node<T>, event: Track<T>) {
        match event {
            Track::Begin(power) => {
                bytemuck::write_zeroes(self);
                *self.power = power;
            }
            Track::Weigh(power) => *self.power = power,
            Track::Round(share) => {
                part.decide::<false>(share, &mut *self.point);
                self.decisions.add_precisely(&*self.point, *self.power);
                self.shares.add_precisely(&[share], *self.power);
            }
        }
    }

    fn share(&mut self, part: &mut impl Node<T>, mut share: T, kind: PointKind) -> (&[T], T) {
        if kind == PointKind::Average && self.shares.rounds() > 0 {
            share = self.read();
        } else {
            part.decide::<false>(share, &mut *self.point);
        }
        (&*self.point, share)
    }

    fn mend(&mut self, part: &mut impl Geometry<T>, average: &mut [T], radius: &mut [T]) -> Result<(), Error> {
        let share = self.read();
        self.mended.assign(&*self.point);
        mend_scaled(part, share, &mut *self.mended, &mut *self.radius)?;
        self.mended.add_scaled(-T::ONE, &*self.point);
        average.add_scaled(T::ONE, &*self.mended);
        radius.add_scaled(T::ONE, &*self.radius);
        Ok(())
    }
}

impl<T: Real, A: Node<T>, L: ShareKeeper<T>> Node<T> for Tracked<A, L> {
    #[inline(always)]
    fn decide<const ADD: bool>(&mut self, scale: T, out: &mut [T]) {
        self.0.decide::<ADD>(scale, out);
    }

    #[inline(always)]
    fn observe(&mut self, loss: &[T]) -> T {
        self.0.observe(loss)
    }

    fn draw(&mut self, random: u32, out: &mut [T]) {
        self.0.draw(random, out);
    }

    fn within(&mut self, focus: Focus<'_, T>, loss: Option<&[T]>) -> T {
        self.0.within(focus, loss)
    }
}

impl<T: Real, A: Node<T>, L: ShareKeeper<T>> Part<T> for Tracked<A, L> {
    const FACTS: Facts = Facts { tracked: L::PRESENT, ..A::FACTS };

    walk!(|Self(part, keeper), visitor| visitor.tracked(part, keeper));

    #[inline(always)]
    fn start(&mut self, fresh: bool) -> Result<Bounds<T>, Error> {
        self.0.start(fresh)
    }

    fn preview(&mut self, loss: &[T]) -> T {
        self.0.preview(loss)
    }

    fn extent(&self, coordinate: usize) -> Extent<T> {
        self.0.extent(coordinate)
    }

    #[inline]
    fn infoset<const LABELS: bool>(index: usize) -> Option<Infoset> {
        A::infoset::<LABELS>(index)
    }
}

impl<T: Real, A: Geometry<T>, L: ShareKeeper<T>> Geometry<T> for Tracked<A, L> {
    fn respond(&mut self, loss: &[T], out: &mut [T], want: Want<'_, T>) -> T {
        self.0.respond(loss, out, want)
    }

    fn price(&mut self, at: Optimum<'_, T>, list: &mut PriceList<'_, T>) -> Result<(), Error> {
        if at.choice != Choice::Game || !L::PRESENT {
            return self.0.price(at, list);
        }
        let (point, reach) = self.1.share(&mut self.0, at.reach, PointKind::Average);
        self.0.price(Optimum { point, reach, ..at }, list)
    }

    fn project(&mut self, point: &mut [T], error: &mut [T], metric: Metric<'_, T>, work: &mut [T]) -> bool {
        self.0.project(point, error, metric, work)
    }

    fn round(&mut self, random: u32, point: &mut [T], work: &mut [T]) {
        self.0.round(random, point, work);
    }

    fn mend(&mut self, average: &mut [T], radius: &mut [T]) -> Result<(), Error> {
        self.0.mend(average, radius)
    }

    fn mend_share(&mut self, average: &mut [T], radius: &mut [T]) -> Result<(), Error> {
        self.1.mend(&mut self.0, average, radius)
    }
}

impl<T: Real, A: Persist<T>> Persist<T> for Tracked<A, ()> {
    const BYTES: usize = A::BYTES;

    fn transfer(&mut self, archive: &mut Archive<'_>, site: Site<'_, T>) {
        self.0.transfer(archive, site);
    }
}

impl<T: Real, A: Node<T> + Persist<T>, const N: usize> Persist<T> for Tracked<A, AverageShare<T, N>> {
    const BYTES: usize = HEAD + 1 + Average::<T, N>::BYTES + Average::<T, 1>::BYTES + A::BYTES;

    fn transfer(&mut self, archive: &mut Archive<'_>, site: Site<'_, T>) {
        let Self(part, share) = self;
        archive.head(Kind::Share, &site, N);
        let power = u32::from(archive.byte(*share.power as u8));
        archive.require(power <= MOST_POWER);
        if archive.loads() {
            *share.power = power.min(MOST_POWER);
        }
        // A user's mixer may give a part any share.
        let rounds = share.shares.transfer(archive, &|visit| visit(0), Span::of_entries(false));
        let also = share.decisions.transfer(archive, &|visit| in_order(part, visit), Span::of_entries(false));
        archive.require(rounds == also);
        part.transfer(archive, site);
    }
}
