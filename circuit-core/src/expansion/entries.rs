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

/// A matrix's entries, in the order in which they lie.
pub const fn entries<T: Real, M: Entries<T, R, C>, const R: usize, const C: usize>(of: &M) -> &[T] {
    must_cast_slice(core::slice::from_ref(of))
}

/// What `each` of `N` coordinates is compared with.
#[diagnostic::on_unimplemented(
    message = "expected one number of type `{T}`, or {N} of them, found `{Self}`",
    note = "`each` is compared with a number, or with an array or an `SVector` that has one for each of its coordinates"
)]
pub trait OneOrEach<T, const N: usize>: NoUninit {}

#[diagnostic::do_not_recommend]
impl<const N: usize> OneOrEach<f32, N> for f32 {}
#[diagnostic::do_not_recommend]
impl<const N: usize> OneOrEach<f64, N> for f64 {}
#[diagnostic::do_not_recommend]
impl<T: Real, const N: usize> OneOrEach<T, N> for [T; N] {}
#[diagnostic::do_not_recommend]
impl<T: Real, const N: usize> OneOrEach<T, N> for SMatrix<T, N, 1> {}

/// The number for one of `N` coordinates.
pub const fn entry<T: Real, V: OneOrEach<T, N>, const N: usize>(of: &V, index: usize) -> T {
    let entries: &[T] = must_cast_slice(core::slice::from_ref(of));
    match entries {
        _ if index < entries.len() => entries[index],
        [only] => *only,
        _ => T::ZERO,
    }
}

/// Copies a matrix, column by column.
pub const fn store<T: Real, M: Entries<T, R, C>, const R: usize, const C: usize>(to: &mut [[T; R]; C], from: &M) {
    let entries = entries(from);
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
