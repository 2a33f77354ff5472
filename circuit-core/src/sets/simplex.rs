//! The probability simplex.

use crate::error::Error;
use crate::kernel::{STRIPES, Striped, WIDE, dot, emit, vectorized};
use crate::learners::{Rows, Rule, Wide, threshold, update_one};
use crate::node::{Bounds, Facts, Geometry, Node, Pass};
use crate::projection::Metric;
use crate::real::Real;
use crate::slices::Vector;
use crate::treeplex::Infoset;
use bytemuck::Zeroable;

/// `simplex(N)`: the vectors `x >= 0` with `Σ x = 1`, learned by the rule `R`.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Simplex<T, R, const N: usize>
where
    T: Real,
    R: Rule<T>,
{
    /// The update rule.
    pub rule: R,
    memory: [T; N],
    play: [T; N],
    tally: R::Room,
}

impl<T: Real, R: Rule<T>, const N: usize> Node<T> for Simplex<T, R, N> {
    const FACTS: Facts = Facts { averaging: R::AVERAGING, infosets: 1, sequence_form: true, ..Facts::plain(N) };

    #[inline]
    fn start(&mut self, fresh: bool) -> Result<Bounds<T>, Error> {
        if fresh {
            self.play.fill(T::ONE / T::count(N));
        }
        Ok(Bounds::leaf(T::ONE))
    }

    #[inline]
    fn write<const ADD: bool>(&mut self, scale: T, out: &mut [T]) {
        emit::<T, ADD>(scale, &self.play, out);
    }

    #[inline(always)]
    fn kept(&self) -> Option<&[T]> {
        Some(&self.play)
    }

    #[inline]
    fn observe<P: Pass>(&mut self, loss: &[T], _: &mut P) -> T {
        let Self { rule, memory, play, tally } = self;
        let (true, Some(loss)) = (P::LEARNS, loss.first_chunk::<N>()) else {
            return dot(play, loss);
        };
        rule.tick();
        if N < WIDE {
            let zero = T::ZERO;
            let mut rows = Rows { zero, count: N, loss, memory, play, loss_at: (0, 1), state_at: (0, 1) };
            return update_one(zero, rule, &mut rows, tally.as_mut());
        }
        vectorized!(T, N, Striped([T::ZERO; STRIPES]), |zero| {
            update_one(zero, rule, &mut Wide { zero, loss, memory, play }, tally.as_mut())
        })
    }

    fn infoset<const LABELS: bool>(index: usize) -> Option<Infoset> {
        (index == 0).then(|| Infoset::root(N))
    }
}

impl<T: Real, R: Rule<T>, const N: usize> Geometry<T> for Simplex<T, R, N> {
    fn respond(&mut self, loss: &[T], out: &mut [T], _: bool) -> T {
        respond(loss, out)
    }

    fn project(&mut self, point: &mut [T], metric: Metric<'_, T>, _: &mut [T]) -> T {
        project(point, metric)
    }
}

/// A simplex whose learner `L` is a user's: a black box, but on a set that is known.
#[derive(Clone, Zeroable)]
pub struct OnSimplex<L>(pub L);

impl<T: Real, L: Node<T>> Node<T> for OnSimplex<L> {
    const FACTS: Facts = Facts { work: 0, infosets: 1, sequence_form: true, curved: false, ..L::FACTS };

    fn start(&mut self, fresh: bool) -> Result<Bounds<T>, Error> {
        self.0.start(fresh)
    }

    #[inline]
    fn write<const ADD: bool>(&mut self, scale: T, out: &mut [T]) {
        self.0.write::<ADD>(scale, out);
    }

    #[inline]
    fn observe<P: Pass>(&mut self, loss: &[T], pass: &mut P) -> T {
        self.0.observe(loss, pass)
    }

    fn infoset<const LABELS: bool>(index: usize) -> Option<Infoset> {
        (index == 0).then(|| Infoset::root(L::FACTS.dim))
    }
}

impl<T: Real, L: Node<T>> Geometry<T> for OnSimplex<L> {
    fn respond(&mut self, loss: &[T], out: &mut [T], _: bool) -> T {
        respond(loss, out)
    }

    fn project(&mut self, point: &mut [T], metric: Metric<'_, T>, _: &mut [T]) -> T {
        project(point, metric)
    }
}

fn respond<T: Real>(loss: &[T], out: &mut [T]) -> T {
    let (best, lowest) = Infoset::root(loss.len()).best(loss);
    out.fill(T::ZERO);
    out.put(best, T::ONE);
    lowest
}

/// The nearest point is `max(0, w z - level) / w`, at the level where it adds up to one.
fn project<T: Real>(point: &mut [T], metric: Metric<'_, T>) -> T {
    let error = T::NOISE * point.largest().greater(T::ONE);
    metric.multiply(point);
    let highest = point.iter().fold(-T::INFINITY, |most, v| v.greater(most));
    point.iter_mut().for_each(|v| *v -= highest);
    let level = threshold(point.len(), -metric.range().1, T::ZERO, |level| {
        let above = point.iter().enumerate().filter(|(_, v)| **v > level);
        above.fold((T::ZERO, T::ZERO), |(sum, weight), (i, &v)| {
            let inverse = T::ONE / metric.weight(i);
            (sum + v * inverse, weight + inverse)
        })
    });
    point.iter_mut().for_each(|v| *v = (*v - level).positive());
    metric.divide(point);
    point.scale(T::ONE / point.mass());
    error
}
