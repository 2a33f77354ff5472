//! The traits that every circuit offers, and that a user's own learner implements.

use crate::error::Error;
use crate::kernel::check_loss;
use crate::scalar::Real;
use nalgebra::SVector;

/// A device that decides within a convex set of dimension `N`, and learns from linear losses.
///
/// Any type with this trait can stand in a circuit wherever a set can.
///
/// ```
/// use circuit_core::prelude::*;
///
/// let mut learner = circuit!(simplex(2));
/// assert_eq!(learner.decide()[0], 0.5);
/// learner.observe(&SVector::from([0.0, 1.0]))?;
/// assert_eq!(learner.decide()[0], 1.0);
/// # Ok::<(), circuit_core::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a regret minimizer",
    label = "a circuit needs a set here",
    note = "define it with `circuit!`, or implement `RegretMinimizer<N>` for it"
)]
pub trait RegretMinimizer<const N: usize> {
    /// `f32` or `f64`.
    type Scalar;

    /// The decision for this round: the same one until the next `observe`.
    fn decide(&mut self) -> &SVector<Self::Scalar, N>;

    /// Ends the round with a linear loss.
    ///
    /// # Errors
    ///
    /// The loss is NaN, infinite or too large. On `Err` nothing has changed.
    fn observe(&mut self, loss: &SVector<Self::Scalar, N>) -> Result<(), Error>;

    /// Says whether `observe` would accept this loss, without learning from it.
    ///
    /// A circuit asks all the user's types in it before it lets one observe. Override this
    /// if your `observe` refuses losses for reasons of its own.
    ///
    /// # Errors
    ///
    /// The error that `observe` would return.
    fn check(&mut self, loss: &SVector<Self::Scalar, N>) -> Result<(), Error>
    where
        Self::Scalar: Real,
    {
        check_loss(loss.as_slice(), <Self::Scalar as crate::scalar::Float>::CEILING)
    }

    /// Exchanges with `other` the numbers that each was made with.
    ///
    /// Where this learner's value in a definition mentions a parameter, `retune` makes a new one
    /// and calls this, and once more if it then fails. By default the two change places whole, so
    /// that learning begins again. Override this to keep what was learned.
    fn swap_numbers(&mut self, other: &mut Self)
    where
        Self: Sized,
    {
        core::mem::swap(self, other);
    }

    /// As `observe`, and on success shows `judged` the decision that the loss judged.
    #[doc(hidden)]
    #[inline]
    fn __observe_with(
        &mut self,
        loss: &SVector<Self::Scalar, N>,
        judged: impl FnOnce(&[Self::Scalar]),
    ) -> Result<(), Error>
    where
        Self: Sized,
        Self::Scalar: Real,
    {
        let decision = *self.decide();
        self.observe(loss).map(|()| judged(decision.as_slice()))
    }

    /// Whether `observe` is known to refuse a loss that is not finite or too large.
    #[doc(hidden)]
    #[inline]
    fn __checks_losses() -> bool
    where
        Self: Sized,
    {
        false
    }

    /// Says that an average of the decisions begins, with this power of `t` as the weight.
    #[doc(hidden)]
    fn __begin_average(&mut self, _power: u32) {}

    /// Ends the round with a convex loss, given as the map from a point to a subgradient there.
    ///
    /// # Errors
    ///
    /// As [`observe`](Self::observe), for the subgradient.
    ///
    /// ```
    /// use circuit_core::prelude::*;
    ///
    /// let mut learner = circuit!(interval(0, 10));
    /// for _ in 0..1000 {
    ///     learner.observe_convex(|x| SVector::from([2.0 * (x[0] - 3.0)]))?; // (x - 3)^2
    /// }
    /// assert!((learner.decide()[0] - 3.0).abs() < 1e-6);
    /// # Ok::<(), circuit_core::Error>(())
    /// ```
    fn observe_convex(
        &mut self,
        subgradient: impl FnOnce(&SVector<Self::Scalar, N>) -> SVector<Self::Scalar, N>,
    ) -> Result<(), Error>
    where
        Self: Sized,
    {
        let loss = subgradient(self.decide());
        self.observe(&loss)
    }
}

/// A set that can minimise a linear loss, which is what measuring regret and gaps takes.
///
/// A circuit has this trait when all the user's types in it do.
///
/// ```
/// use circuit_core::{BestResponse, prelude::*};
///
/// let mut square = circuit!(box([0, 0], [1, 1]));
/// let mut corner = SVector::zeros();
/// assert_eq!(square.best_response(&SVector::from([2.0, -3.0]), &mut corner), -3.0);
/// assert_eq!(corner, SVector::from([0.0, 1.0]));
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` gives no best response",
    note = "regret, gaps and projections need `BestResponse<N>` on every type in the circuit"
)]
pub trait BestResponse<const N: usize>: RegretMinimizer<N> {
    /// Writes a point of the set with the lowest loss to `response`, and returns that loss.
    ///
    /// Under constraints the number is a certified lower bound, and the point the best
    /// feasible one found. If nothing meets them, the number is not finite. Nothing that the circuit has learned changes.
    fn best_response(
        &mut self,
        loss: &SVector<Self::Scalar, N>,
        response: &mut SVector<Self::Scalar, N>,
    ) -> Self::Scalar;
}

/// A learner that can turn its decision into one whole choice: an action, a subset, a path or a pure strategy.
///
/// Every set that [`circuit!`](crate::circuit) makes has this trait.
///
/// ```
/// use circuit_core::{Draw, prelude::*};
///
/// let mut channels = circuit!(subsets(16, 3));
/// let chosen = channels.draw(0x9E37_79B9);
/// assert_eq!(chosen.iter().filter(|&&x| x == 1.0).count(), 3);
/// ```
pub trait Draw<const N: usize>: RegretMinimizer<N> {
    /// A corner of the set, by one uniform `random` number. The mean of the draws is the decision. Nothing changes.
    ///
    /// An interval, a box, a ball or a type of your own gives its decision. Under constraints it is a corner of the set
    /// inside, so that linear constraints hold in expectation.
    fn draw(&mut self, random: u32) -> SVector<Self::Scalar, N>;
}

/// A game or a bandit that the macro made. It seals their traits.
pub trait Generated {}

/// Lets a pointer to a learner serve as the learner.
macro_rules! through_pointer {
    ($Pointer:ty) => {
        impl<C: RegretMinimizer<N> + ?Sized, const N: usize> RegretMinimizer<N> for $Pointer {
            type Scalar = C::Scalar;

            #[inline]
            fn decide(&mut self) -> &SVector<C::Scalar, N> {
                C::decide(self)
            }

            #[inline]
            fn observe(&mut self, loss: &SVector<C::Scalar, N>) -> Result<(), Error> {
                C::observe(self, loss)
            }

            fn check(&mut self, loss: &SVector<C::Scalar, N>) -> Result<(), Error>
            where
                C::Scalar: Real,
            {
                C::check(self, loss)
            }

            fn __begin_average(&mut self, power: u32) {
                C::__begin_average(self, power);
            }
        }

        impl<C: Draw<N> + ?Sized, const N: usize> Draw<N> for $Pointer {
            fn draw(&mut self, random: u32) -> SVector<C::Scalar, N> {
                C::draw(self, random)
            }
        }

        impl<C: BestResponse<N> + ?Sized, const N: usize> BestResponse<N> for $Pointer {
            fn best_response(
                &mut self,
                loss: &SVector<C::Scalar, N>,
                response: &mut SVector<C::Scalar, N>,
            ) -> C::Scalar {
                C::best_response(self, loss, response)
            }
        }
    };
}

through_pointer!(&mut C);
#[cfg(feature = "alloc")]
through_pointer!(alloc::boxed::Box<C>);
