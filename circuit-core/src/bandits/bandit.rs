//! The trait that all bandits share.

use super::Pick;
use crate::error::Error;
use crate::minimizer::Generated;
use crate::scalar::Real;
use nalgebra::SVector;

/// A learner among `N` actions that is told only the loss of the one that it tried.
///
/// [`circuit!`](crate::circuit) makes one from `bandit(..)`, and the prelude brings these methods.
/// It is not for your own types to implement: later releases add methods.
///
/// ```
/// use circuit_core::prelude::*;
///
/// let mut radio = circuit!(bandit(simplex(3), losses = 0..=250));
/// for slot in 0..1000u32 {
///     let pick = radio.pick(slot.wrapping_mul(2_654_435_761)); // use a random number generator
///     radio.report(pick, [200.0, 20.0, 150.0][pick.action()])?;
/// }
/// assert!(radio.distribution()[1] > 0.95);
/// # Ok::<(), circuit_core::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a bandit",
    note = "define it with `circuit!` and `bandit(..)`"
)]
pub trait Bandit<const N: usize>: Generated {
    /// `f32` or `f64`.
    type Scalar: Real;

    /// Draws an action, given a uniform `random` number. Nothing is learned until it is reported.
    fn pick(&mut self, random: u32) -> Pick<Self::Scalar, N>;

    /// Draws one of the `allowed` actions. There is none if no distribution over them meets the
    /// constraints of an `intersect`. Reporting it counts neither for nor against the other actions.
    fn pick_among(&mut self, random: u32, allowed: &[bool; N]) -> Option<Pick<Self::Scalar, N>>;

    /// Learns from the loss of a pick's action. Reports may come late, in any order, or never.
    ///
    /// # Errors
    ///
    /// The loss is NaN or outside the bandit's range. On `Err` nothing has changed.
    fn report(&mut self, pick: Pick<Self::Scalar, N>, loss: Self::Scalar) -> Result<(), Error>;

    /// The probabilities with which [`pick`](Self::pick) draws now.
    fn distribution(&mut self) -> SVector<Self::Scalar, N>;

    /// The probabilities with which [`pick_among`](Self::pick_among) draws now.
    fn distribution_among(&mut self, allowed: &[bool; N]) -> Option<SVector<Self::Scalar, N>>;

    /// How many projections have run out of iterations. Their distributions were feasible all the same.
    fn stalls(&self) -> u64;
}
