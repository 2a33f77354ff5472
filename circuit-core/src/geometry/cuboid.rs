//! Best responses and projections on a box.

use crate::kernel::{Enclosure, Vector, dot};
use crate::node::Want;
use crate::scalar::Real;

/// The best response on a box.
pub fn respond_on_box<T: Real>(low: &[T], high: &[T], loss: &[T], out: &mut [T], want: Want<'_, T>) -> T {
    for (i, x) in out.iter_mut().enumerate() {
        *x = loss.at(i).if_above(T::ZERO, low.at(i), high.at(i));
    }
    if let Want::Bound(_) = want { bound_on_box(low, high, loss, want) } else { dot(out, loss) }
}

/// A lower bound on the loss over a box. Whatever an entry of the loss is, an end is best.
pub fn bound_on_box<T: Real>(low: &[T], high: &[T], loss: &[T], want: Want<'_, T>) -> T {
    let mut total = Enclosure::EMPTY;
    for (i, (&low, &high)) in low.iter().zip(high).enumerate() {
        let worst = |end: T| want.lowest(i, loss.at(i) * end.if_above(T::ZERO, T::ONE, -T::ONE)) * end.magnitude();
        total.add_product(worst(low).lesser(worst(high)));
    }
    total.lowest()
}

/// The projection onto a box. A coordinate that is well past a bound lands on it exactly.
pub fn project_on_box<T: Real>(low: &[T], high: &[T], point: &mut [T], error: &mut [T]) {
    for (i, (x, error)) in point.iter_mut().zip(error).enumerate() {
        let nearest = x.greater(low.at(i)).lesser(high.at(i));
        (*error, *x) = ((*error - (nearest - *x).magnitude()).positive(), nearest);
    }
}
