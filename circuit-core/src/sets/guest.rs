//! A user's own regret minimizer, as a node.

use crate::error::Error;
use crate::geometry::{blended, mend_blend, wolfe};
use crate::given::Slot;
use crate::kernel::{Vector, as_vector, as_vector_mut, check_loss, dot, emit, roundoff};
use crate::minimizer::{BestResponse, RegretMinimizer};
use crate::node::{Bounds, Extent, Facts, Geometry, Metric, Node, Pass, Step, Want};
use crate::scalar::Real;
use bytemuck::Zeroable;

/// A way to take back a round that one user's type observed and another then refused.
pub trait Keep<X>: Zeroable {
    /// Whether there is one.
    const RESTORES: bool = false;
    /// Remembers the state.
    fn save(&mut self, _value: &X) {}
    /// Goes back to it.
    fn restore(&mut self, _value: &mut X) {}
}

/// For types that cannot be cloned, or might allocate if they were: they rely on `check`.
#[derive(Clone, Zeroable)]
pub struct NoBackup;

impl<X> Keep<X> for NoBackup {}

impl<X: Clone> Keep<X> for Slot<X> {
    const RESTORES: bool = true;

    fn save(&mut self, value: &X) {
        *self = Self::Full(value.clone());
    }

    fn restore(&mut self, value: &mut X) {
        if let Self::Full(saved) = self {
            core::mem::swap(saved, value);
        }
    }
}

/// A black box in the paper's sense: any `X` with the public trait.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Guest<X, K, T, const N: usize> {
    /// The user's value.
    pub inner: Slot<X>,
    backup: K,
    /// The decision that the round judges. It outlives the user's, which moves on a pass sooner.
    decision: [T; N],
}

impl<T: Real, X: RegretMinimizer<N, Scalar = T>, K: Keep<X>, const N: usize> Node<T> for Guest<X, K, T, N> {
    const FACTS: Facts =
        blended(Facts { averaging: 0, guests: true, curved: true, opaque: true, ..Facts::plain(N) }, N);

    fn start(&mut self, _: bool) -> Result<Bounds<T>, Error> {
        if let Some(inner) = self.inner.get_mut() {
            self.decision.assign(inner.decide().as_slice());
        }
        // The set is unknown. The room between the limit and the ceiling covers a wrong guess.
        Ok(Bounds::leaf(self.decision.mass().greater(T::ONE)))
    }

    #[inline]
    fn write<const ADD: bool>(&mut self, scale: T, out: &mut [T]) {
        emit::<T, ADD>(scale, &self.decision, out);
    }

    #[inline]
    fn observe<P: Pass>(&mut self, loss: &[T], pass: &mut P) -> T {
        let value = dot(&self.decision, loss);
        let (Some(inner), Some(loss)) = (self.inner.get_mut(), as_vector(loss)) else { return value };
        let usable = |decision: &[T]| {
            check_loss(decision, T::CEILING)
                .or(Err(Error::Refused("a decision of a user's type is NaN, infinite or too large")))
        };
        pass.consult(K::RESTORES, |step| match step {
            Step::Check => {
                usable(&self.decision)?;
                self.backup.save(inner);
                inner.check(loss)
            }
            // A round that ends in a useless decision is taken back, or no later one could go on.
            Step::Commit if K::RESTORES => inner.observe(loss).and_then(|()| usable(inner.decide().as_slice())),
            Step::Commit => inner.observe(loss),
            Step::Undo => {
                self.backup.restore(inner);
                Ok(())
            }
        });
        if P::LEARNS {
            self.decision.assign(inner.decide().as_slice());
        }
        value
    }

    fn extent(&self, _: usize) -> Extent<T> {
        Extent { low: -T::INFINITY, high: T::INFINITY, slop: T::INFINITY, rigid: T::INFINITY }
    }
}

impl<T: Real, X: BestResponse<N, Scalar = T>, K: Keep<X>, const N: usize> Geometry<T> for Guest<X, K, T, N> {
    fn respond(&mut self, loss: &[T], out: &mut [T], want: Want<'_, T>) -> T {
        let lowest = match (self.inner.get_mut(), as_vector(loss), as_vector_mut(out)) {
            (Some(inner), Some(loss), Some(out)) => inner.best_response(loss, out),
            _ => T::ZERO,
        };
        let Want::Bound(_) = want else { return lowest };
        // Of the set's size, only the response and the decision tell.
        (0..N).fold(lowest, |bound, i| {
            let rounding = T::count(N.min(16) + 2) * roundoff::<T>() * (loss.at(i) * out.at(i)).magnitude();
            want.add(bound, -rounding - want.doubt(i) * out.at(i).magnitude().greater(self.decision.at(i).magnitude()))
        })
    }

    fn project(&mut self, point: &mut [T], error: &mut [T], metric: Metric<'_, T>, work: &mut [T]) -> bool {
        wolfe::project(self, point, error, metric, work)
    }

    fn mend(&mut self, average: &mut [T], radius: &mut [T]) -> Result<(), Error> {
        mend_blend(self, average, radius, |_, _, _| Ok(()))
    }
}
