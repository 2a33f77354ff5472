//! The distances in which `intersect` projects.

use super::{Metric, Outcome};
use crate::error::Error;
use crate::numbers::Numbers;
use crate::plugins::Distance;
use crate::real::Real;
use crate::sets::Slot;
use crate::slices::{Vector, as_vector, as_vector_mut};
use bytemuck::Zeroable;

/// The Bregman divergence of a function `d`.
pub trait Divergence<T: Real>: Zeroable {
    /// Whether a projection takes many quadratic ones.
    const ITERATES: bool = false;

    /// The metric of the quadratic projections.
    fn metric(&self) -> Metric<'_, T> {
        Metric(&[])
    }

    /// The strong convexity μ and the smoothness β of `d`.
    fn moduli(&self) -> Result<(T, T), Error> {
        Ok(self.metric().range())
    }

    /// Writes the projection of `x` to `out`, given the quadratic projection and a feasible `guess`.
    fn project(
        &self,
        x: &[T],
        _guess: &[T],
        out: &mut [T],
        mut nearest: impl FnMut(&mut [T]) -> Outcome<T>,
    ) -> Outcome<T> {
        out.assign(x);
        nearest(out)
    }

    /// Writes `∇d(x) - ∇d(y)` to `out`.
    fn difference(&self, x: &[T], y: &[T], out: &mut [T]) {
        out.assign(x);
        out.add_scaled(-T::ONE, y);
        self.metric().multiply(out);
    }
}

/// `d(x) = |x|² / 2`.
#[derive(Clone, Zeroable)]
pub struct Euclidean;

impl<T: Real> Divergence<T> for Euclidean {}

/// `d(x) = Σ wᵢ xᵢ² / 2`.
#[derive(Clone, Zeroable)]
pub struct Weighted<W>(pub W);

impl<T: Real, W: Numbers<T>> Divergence<T> for Weighted<W> {
    fn metric(&self) -> Metric<'_, T> {
        Metric(self.0.get())
    }
}

/// A user's own `d`.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Bregman<D, const N: usize>(pub Slot<D>);

/// The gradient steps that adapt their length. The rest take the one that is sure to contract.
const SPECTRAL_STEPS: usize = 200;
/// The most gradient steps.
const STEPS: usize = 2000;

impl<D, const N: usize> Bregman<D, N> {
    fn gradient<T: Real>(&self, x: &[T]) -> [T; N]
    where
        D: Distance<T, N>,
    {
        let mut gradient = [T::ZERO; N];
        if let (Some(d), Some(x), Some(out)) = (self.0.get(), as_vector(x), as_vector_mut(&mut gradient)) {
            d.gradient(x, out);
        }
        gradient
    }
}

impl<T: Real, D: Distance<T, N>, const N: usize> Divergence<T> for Bregman<D, N> {
    const ITERATES: bool = true;

    fn moduli(&self) -> Result<(T, T), Error> {
        let moduli = self.0.get().map(|d| (d.strong_convexity(), d.smoothness()));
        moduli
            .filter(|&(mu, beta)| T::ZERO < mu && mu <= beta && beta <= T::LIMIT)
            .ok_or(Error::InvalidParameter("a distance needs 0 < strong_convexity <= smoothness"))
    }

    // Projected gradient descent on `d(y) - <∇d(x), y>`, with Barzilai and Borwein's step.
    fn project(
        &self,
        x: &[T],
        guess: &[T],
        out: &mut [T],
        mut nearest: impl FnMut(&mut [T]) -> Outcome<T>,
    ) -> Outcome<T> {
        let (mu, beta) = self.moduli().unwrap_or((T::ONE, T::ONE));
        let (anchor, safe) = (self.gradient(x), T::TWO / (mu + beta));
        let (mut last, mut step) = ([T::ZERO; N], safe);
        last.assign(guess);
        let mut gradient = self.gradient(&last);
        for round in 0..STEPS {
            out.assign(&gradient);
            out.combine(&anchor, |g, a| step * (a - g));
            out.add_scaled(T::ONE, &last);
            if !out.mass().finite() {
                break;
            }
            let outcome = nearest(out);
            let noise = outcome.error.greater(T::NOISE * step * anchor.largest());
            if !outcome.feasible || out.distance(&last) <= T::count(4) * noise {
                return Outcome { error: noise * beta / mu, ..outcome };
            }
            let next = self.gradient(out);
            last.combine(out, |old, new| new - old);
            gradient.combine(&next, |old, new| new - old);
            let spectral = (last.dot(&last) / last.dot(&gradient)).lesser(T::ONE / mu).greater(T::ONE / beta);
            step = if round < SPECTRAL_STEPS { spectral } else { safe };
            last.assign(out);
            gradient = next;
        }
        out.assign(&last);
        Outcome { error: T::INFINITY, feasible: true }
    }

    fn difference(&self, x: &[T], y: &[T], out: &mut [T]) {
        out.assign(&self.gradient(x));
        out.add_scaled(-T::ONE, &self.gradient(y));
    }
}
