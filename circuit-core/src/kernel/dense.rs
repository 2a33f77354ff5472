//! Products with a dense matrix, stored column by column.

use super::{Clip, Vector, WIDE, inner_product};
use crate::scalar::{Float, LARGE, Lanes, Real, STRIPES, Striped, vectorized};

/// Writes `A x` to `out`.
#[inline(always)]
pub fn apply<T: Real, const R: usize>(matrix: &[T], x: &[T], out: &mut [T; R]) {
    let columns = matrix.as_chunks::<R>().0;
    vectorized!(T, const { R >= STRIPES } && matrix.len() >= LARGE, T::ZERO, |zero| {
        let row = rows::<_, R, 4>(zero, columns, x, out, 0);
        let row = rows::<_, R, 1>(zero, columns, x, out, row);
        let row = rows::<_, R, 4>(T::ZERO, columns, x, out, row);
        rows::<_, R, 1>(T::ZERO, columns, x, out, row)
    });
}

/// Computes rows from `row` on, `K` vectors at a time, and returns the first one left over.
#[inline(always)]
fn rows<V: Lanes, const R: usize, const K: usize>(
    zero: V,
    columns: &[[V::Element; R]],
    x: &[V::Element],
    out: &mut [V::Element; R],
    mut row: usize,
) -> usize {
    while row + K * V::WIDTH <= R {
        let mut sums = [zero.splat(-V::Element::ZERO); K];
        for (column, &weight) in columns.iter().zip(x) {
            // Regret matching leaves most of a large game's actions unplayed.
            if R >= LARGE && weight == V::Element::ZERO {
                continue;
            }
            for (k, sum) in sums.iter_mut().enumerate() {
                *sum = *sum + zero.load(column, row + k * V::WIDTH) * zero.splat(weight);
            }
        }
        for sum in sums {
            sum.store(out, row);
            row += V::WIDTH;
        }
    }
    row
}

/// Writes `Aᵀ y` to `out`.
#[inline(always)]
pub fn apply_transpose<T: Real, const R: usize>(matrix: &[T], y: &[T], out: &mut [T]) {
    let (columns, y) = (matrix.as_chunks::<R>().0, y.part(0, R));
    if const { R < WIDE } {
        for (entry, column) in out.iter_mut().zip(columns) {
            *entry = column.dot(y);
        }
        return;
    }
    vectorized!(T, matrix.len() >= LARGE, Striped([T::ZERO; STRIPES]), |zero| {
        for (entry, column) in out.iter_mut().zip(columns) {
            *entry = inner_product(zero, column, y);
        }
    });
}
