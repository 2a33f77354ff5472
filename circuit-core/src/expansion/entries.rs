//! Users' arrays and nalgebra matrices, read in `const fn`.

use crate::scalar::Real;
use bytemuck::{NoUninit, Pod, must_cast, must_cast_slice, zeroed};
use nalgebra::SMatrix;

/// A matrix of `R` rows and `C` columns, or with one column a vector.
#[diagnostic::on_unimplemented(
    message = "expected {R} by {C} numbers of type `{T}`, found `{Self}`",
    note = "a vector is an array or an `SVector`, and a matrix is an array of rows or an `SMatrix`"
)]
pub trait Entries<T, const R: usize, const C: usize>: NoUninit {
    /// Whether it is stored row by row.
    const BY_ROWS: bool;
}

#[diagnostic::do_not_recommend]
impl<T: Real, const R: usize> Entries<T, R, 1> for [T; R] {
    const BY_ROWS: bool = true;
}

#[diagnostic::do_not_recommend]
impl<T: Real, const R: usize, const C: usize> Entries<T, R, C> for [[T; C]; R] {
    const BY_ROWS: bool = true;
}

#[diagnostic::do_not_recommend]
impl<T: Real, const R: usize, const C: usize> Entries<T, R, C> for SMatrix<T, R, C> {
    const BY_ROWS: bool = false;
}

/// The rows of what a closure would return.
pub const fn rows_of<T, M: Entries<T, R, C>, P, const R: usize, const C: usize>(_: &impl FnOnce(P) -> M) -> usize {
    R
}

/// Copies a matrix, column by column.
pub const fn store<T: Real, M: Entries<T, R, C>, const R: usize, const C: usize>(to: &mut [[T; R]; C], from: &M) {
    let entries: &[T] = must_cast_slice(core::slice::from_ref(from));
    if !M::BY_ROWS || C == 1 {
        return to.as_flattened_mut().copy_from_slice(entries);
    }
    let mut index = 0;
    while index < R * C {
        to[index % C][index / C] = entries[index];
        index += 1;
    }
}

/// A matrix, column by column.
pub const fn columns<T: Real, M: Entries<T, R, C>, const R: usize, const C: usize>(from: &M) -> [[T; R]; C] {
    let mut columns = zeroed();
    store(&mut columns, from);
    columns
}

/// A table from its bytes, which hold little-endian words of `size` bytes. As a byte string,
/// a large table compiles far faster than as a token for each number.
pub const fn words<Table: Pod, const BYTES: usize>(mut bytes: [u8; BYTES], size: usize) -> Table {
    let mut start = 0;
    while cfg!(target_endian = "big") && start < BYTES {
        bytes.split_at_mut(start).1.split_at_mut(size).0.reverse();
        start += size;
    }
    must_cast(bytes)
}
