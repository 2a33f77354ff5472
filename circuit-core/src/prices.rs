//! What each constraint costs.

use crate::error::Error;
use crate::scalar::Real;

/// The prices of a circuit's constraints, also known as shadow prices or dual values.
///
/// A constraint's price is how much the best point's loss falls for each unit by which the constraint is loosened.
/// An equality's is for raising its right side, and may be negative. `Of` is a loss for a set, and a
/// [`Player`](crate::Player) for a game, whose prices are in units of its value. For a
/// [`GeneralGame`](crate::GeneralGame) it is a player's number, and the others' joint play stays as it is.
///
/// ```
/// use circuit_core::{Prices, prelude::*};
///
/// let mut shares = circuit!(intersect(simplex(3), x[0] <= 0.2, x[1] <= 0.9));
/// let mut prices = [0.0; 2];
/// shares.prices(&SVector::from([1.0, 3.0, 7.0]), &mut prices)?;
/// assert!((prices[0] - 2.0).abs() < 1e-9 && prices[1] == 0.0);
/// # Ok::<(), circuit_core::Error>(())
/// ```
///
/// [`circuit!`](crate::circuit) implements it. It is not for your own types.
pub trait Prices<Of> {
    /// `f32` or `f64`.
    type Scalar: Real;

    /// Writes the prices to the start of `prices`, and returns how many there are. Nothing is learned.
    ///
    /// They come in the order in which the constraints are written, with `each` spelt out. A lock has none. Where they
    /// are not unique, they are one choice of optimal ones.
    ///
    /// # Errors
    ///
    /// `prices` is too short, the loss is not finite, nothing meets the constraints, or the search ran out of work.
    fn prices(&mut self, of: Of, prices: &mut [Self::Scalar]) -> Result<usize, Error>;
}
