//! The first player's payoff matrix `A`, as a source of both players' losses.

use crate::kernel::dense;
use crate::numbers::Numbers;
use crate::plugins::LinearOperator;
use crate::real::Real;
use crate::sets::Slot;
use crate::slices::{Vector, as_vector, as_vector_mut};
use bytemuck::Zeroable;

/// A payoff matrix of `R` rows and `C` columns.
pub trait Payoff<T, const R: usize, const C: usize>: Zeroable {
    /// The largest magnitude of an entry: infinite if it is unknown.
    fn largest(&self) -> T;
    /// Writes `-A y`, since the first player maximises.
    fn first_loss(&self, y: &[T], loss: &mut [T; R]);
    /// Writes `Aᵀ x`.
    fn second_loss(&self, x: &[T], loss: &mut [T; C]);
}

/// A matrix with all its entries.
#[derive(Clone, Zeroable)]
pub struct Dense<M>(pub M);

impl<T: Real, M: Numbers<T>, const R: usize, const C: usize> Payoff<T, R, C> for Dense<M> {
    fn largest(&self) -> T {
        self.0.get().largest()
    }

    #[inline]
    fn first_loss(&self, y: &[T], loss: &mut [T; R]) {
        dense::apply(self.0.get(), y, loss);
        loss.scale(-T::ONE);
    }

    #[inline]
    fn second_loss(&self, x: &[T], loss: &mut [T; C]) {
        dense::apply_transpose::<T, R>(self.0.get(), x, loss);
    }
}

/// A user's linear operator.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Operator<X>(pub Slot<X>);

impl<T: Real, X: LinearOperator<T, R, C>, const R: usize, const C: usize> Payoff<T, R, C> for Operator<X> {
    fn largest(&self) -> T {
        T::INFINITY
    }

    fn first_loss(&self, y: &[T], loss: &mut [T; R]) {
        loss.fill(T::ZERO);
        if let (Some(operator), Some(y), Some(product)) = (self.0.get(), as_vector(y), as_vector_mut(loss)) {
            operator.apply(y, product);
        }
        loss.scale(-T::ONE);
    }

    fn second_loss(&self, x: &[T], loss: &mut [T; C]) {
        loss.fill(T::ZERO);
        if let (Some(operator), Some(x), Some(product)) = (self.0.get(), as_vector(x), as_vector_mut(loss)) {
            operator.apply_transpose(x, product);
        }
    }
}
