//! Sets that have no formula to go by: a blend of parts, or a user's type.

use super::wolfe;
use crate::error::Error;
use crate::kernel::{Vector, roundoff};
use crate::node::{Facts, Geometry, Node};
use crate::scalar::Real;

/// The roundings in an average that is settled in every round, and in mending it.
const AVERAGING: usize = 6;
/// The roundings that are granted to a decision in which a user's type has a hand.
const GUESSED: usize = 16;

/// The facts of a set of `dim` coordinates in which these `parts` are blended beyond recovery, so
/// that only best responses can project onto it.
pub const fn blended(parts: Facts, dim: usize) -> Facts {
    Facts {
        dim,
        work: wolfe::work(dim),
        infosets: 0,
        sequence_form: false,
        polyhedral: false,
        sequential: false,
        locked: false,
        swapped: 0,
        ..parts
    }
}

/// Writes how far rounding may have put an average of a node's decisions outside its set.
pub fn blend_radius<T: Real>(node: &impl Node<T>, average: &[T], radius: &mut [T]) {
    for (coordinate, radius) in radius.iter_mut().enumerate() {
        let known = node.extent(coordinate).rounded(AVERAGING).rounding_error;
        let guessed = T::count(GUESSED) * roundoff::<T>() * average.at(coordinate).magnitude();
        *radius = if known.finite() { known } else { guessed };
    }
}

/// [`Geometry::mend`] for `node`, given what mends the `shares` of its constrained parts.
pub fn mend_blend<T: Real, C: Geometry<T>>(
    node: &mut C,
    average: &mut [T],
    radius: &mut [T],
    shares: impl FnOnce(&mut C, &mut [T], &mut [T]) -> Result<(), Error>,
) -> Result<(), Error> {
    blend_radius(node, average, radius);
    if C::FACTS.constrained {
        shares(node, average, radius)?;
    }
    // A user's type may wrap a relaxation, whose decisions lie outside the set that it describes.
    if C::FACTS.opaque { wolfe::admit(node, average, radius) } else { Ok(()) }
}
