//! A part of a blend, with its share of the average.

use super::branches::mend_scaled;
use crate::error::Error;
use crate::kernel::Vector;
use crate::measure::Average;
use crate::node::{Bounds, Extent, Facts, Focus, Geometry, Held, Infoset, Metric, Node, Pass, Track, Want};
use crate::scalar::Real;
use bytemuck::Zeroable;

/// The child `A` of a `hull`, a `minkowski` or an `affine`, with a `Ledger` as `L` if it has
/// constraints, and `()` otherwise.
///
/// A point of the blend does not say what its parts were. So this part is averaged beside the
/// whole, with the same weights times its share in each decision.
#[derive(Clone, Zeroable)]
pub struct Tracked<A, L>(pub A, L);

/// A part's share of the average.
#[derive(Clone, Zeroable)]
pub struct Ledger<T, const N: usize> {
    /// The part's decisions, each times its share, and those shares.
    decisions: Average<T, N>,
    shares: Average<T, 1>,
    power: u32,
    point: [T; N],
    mended: [T; N],
    radius: [T; N],
}

/// A [`Ledger`], or none.
pub trait Accounts<T: Real>: Zeroable {
    /// Whether there is one.
    const PRESENT: bool = false;

    /// [`Node::track`] for `part`.
    fn track(&mut self, _part: &mut impl Node<T>, _event: Track<T>) {}

    /// [`Node::violation`] for `part`, which has this `share` of the present decision.
    fn violation(&mut self, _part: &mut impl Node<T>, _share: T, _held: Held) -> T {
        T::ZERO
    }

    /// [`Geometry::mend_share`] for `part`.
    fn mend(&mut self, _part: &mut impl Geometry<T>, _average: &mut [T], _radius: &mut [T]) -> Result<(), Error> {
        Ok(())
    }
}

impl<T: Real> Accounts<T> for () {}

impl<T: Real, const N: usize> Ledger<T, N> {
    /// Writes the part's share of the average to `point`, and returns its weight.
    fn read(&mut self) -> T {
        let mut share = [T::ZERO];
        self.shares.write(&mut share);
        self.point.assign(&self.mended);
        self.decisions.write(&mut self.point);
        share[0]
    }
}

impl<T: Real, const N: usize> Accounts<T> for Ledger<T, N> {
    const PRESENT: bool = true;

    fn track(&mut self, part: &mut impl Node<T>, event: Track<T>) {
        match event {
            Track::Begin(power) => {
                bytemuck::write_zeroes(self);
                self.power = power;
            }
            Track::Round(share) => {
                part.write::<false>(share, &mut self.point);
                self.decisions.add_precisely(&self.point, self.power);
                self.shares.add_precisely(&[share], self.power);
            }
            Track::Withhold(_) => {}
        }
        part.track(event);
    }

    fn violation(&mut self, part: &mut impl Node<T>, mut share: T, held: Held) -> T {
        match held {
            Held::Feasible => return T::ZERO,
            Held::Average if self.shares.rounds() > 0 => share = self.read(),
            _ => part.write::<false>(share, &mut self.point),
        }
        part.violation(&self.point, share, held)
    }

    fn mend(&mut self, part: &mut impl Geometry<T>, average: &mut [T], radius: &mut [T]) -> Result<(), Error> {
        let share = self.read();
        self.mended.assign(&self.point);
        mend_scaled(part, share, &mut self.mended, &mut self.radius)?;
        self.mended.add_scaled(-T::ONE, &self.point);
        average.add_scaled(T::ONE, &self.mended);
        radius.add_scaled(T::ONE, &self.radius);
        Ok(())
    }
}

impl<T: Real, A: Node<T>, L: Accounts<T>> Node<T> for Tracked<A, L> {
    const FACTS: Facts = Facts { tracked: L::PRESENT, ..A::FACTS };

    #[inline(always)]
    fn start(&mut self, fresh: bool) -> Result<Bounds<T>, Error> {
        self.0.start(fresh)
    }

    #[inline(always)]
    fn write<const ADD: bool>(&mut self, scale: T, out: &mut [T]) {
        self.0.write::<ADD>(scale, out);
    }

    #[inline(always)]
    fn observe<P: Pass>(&mut self, loss: &[T], pass: &mut P) -> T {
        self.0.observe(loss, pass)
    }

    fn within(&mut self, focus: Focus<'_, T>, loss: Option<&[T]>) -> T {
        self.0.within(focus, loss)
    }

    fn extent(&self, coordinate: usize) -> Extent<T> {
        self.0.extent(coordinate)
    }

    fn violation(&mut self, _: &[T], share: T, held: Held) -> T {
        self.1.violation(&mut self.0, share, held)
    }

    fn track(&mut self, event: Track<T>) {
        self.1.track(&mut self.0, event);
    }

    fn stalls(&self) -> u64 {
        self.0.stalls()
    }

    #[inline]
    fn infoset<const LABELS: bool>(index: usize) -> Option<Infoset> {
        A::infoset::<LABELS>(index)
    }
}

impl<T: Real, A: Geometry<T>, L: Accounts<T>> Geometry<T> for Tracked<A, L> {
    fn respond(&mut self, loss: &[T], out: &mut [T], want: Want<'_, T>) -> T {
        self.0.respond(loss, out, want)
    }

    fn project(&mut self, point: &mut [T], error: &mut [T], metric: Metric<'_, T>, work: &mut [T]) -> bool {
        self.0.project(point, error, metric, work)
    }

    fn mend(&mut self, average: &mut [T], radius: &mut [T]) -> Result<(), Error> {
        self.0.mend(average, radius)
    }

    fn mend_share(&mut self, average: &mut [T], radius: &mut [T]) -> Result<(), Error> {
        self.1.mend(&mut self.0, average, radius)
    }
}
