//! Whole-vector operations on the hot path.

use super::{Vector, WIDE};
use crate::error::Error;
use crate::scalar::{Float, Lanes, Real, STRIPES, Striped, vectorized};

/// Refuses a loss with an entry that is NaN or past `limit`.
#[inline(always)]
pub fn check_loss<T: Real>(loss: &[T], limit: T) -> Result<(), Error> {
    let fine = vectorized!(T, loss.len(), T::ZERO, |_zero| {
        let mut fine = true;
        for entry in loss {
            fine &= entry.magnitude() <= limit;
        }
        fine
    });
    if fine { Ok(()) } else { Err(blame(loss, limit)) }
}

#[cold]
fn blame<T: Real>(loss: &[T], limit: T) -> Error {
    let index = loss.iter().take_while(|entry| entry.magnitude() <= limit).count();
    if loss.at(index).finite() { Error::LossTooLarge { index } } else { Error::NonFiniteLoss { index } }
}

/// Writes `scale * decision` to `out`, or adds it if `ADD`.
#[inline(always)]
pub fn emit<T: Real, const ADD: bool>(scale: T, decision: &[T], out: &mut [T]) {
    vectorized!(T, decision.len(), T::ZERO, |_zero| {
        out.combine(decision, |old, x| if ADD { old + scale * x } else { scale * x })
    });
}

/// Adds `weight * term` to `sum`.
#[inline(always)]
pub fn accumulate<T: Real>(sum: &mut [T], weight: T, term: &[T]) {
    emit::<T, true>(weight, term, sum);
}

/// The inner product.
#[inline(always)]
pub fn dot<T: Real>(a: &[T], b: &[T]) -> T {
    if a.len() < WIDE {
        return a.dot(b);
    }
    vectorized!(T, a.len(), Striped([T::ZERO; STRIPES]), |zero| inner_product(zero, a, b))
}

/// The inner product in stripes, in the registers of `zero`.
#[inline(always)]
pub fn inner_product<V: Lanes>(zero: V, a: &[V::Element], b: &[V::Element]) -> V::Element {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<STRIPES>(), b.as_chunks::<STRIPES>());
    let mut stripes = zero.splat(-V::Element::ZERO);
    for (a, b) in a.iter().zip(b) {
        stripes = stripes + zero.load(a, 0) * zero.load(b, 0);
    }
    let [a, b, c, d, e, f, g, h] = stripes.lanes();
    ((a + e) + (c + g)) + ((b + f) + (d + h)) + a_rest.dot(b_rest)
}
