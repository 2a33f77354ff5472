//! Where a construction keeps its vectors and matrices: in the circuit, or in the program.

use bytemuck::Zeroable;
use core::marker::PhantomData;

/// A vector, or a matrix column by column.
pub trait Numbers<T>: Zeroable {
    /// The entries.
    fn get(&self) -> &[T];
}

/// No numbers at all, for an offset that is left out.
impl<T> Numbers<T> for () {
    #[inline(always)]
    fn get(&self) -> &[T] {
        &[]
    }
}

/// Numbers known only at run time.
#[derive(Clone, Zeroable)]
pub struct Stored<T, const R: usize, const C: usize>(pub [[T; R]; C]);

impl<T: Zeroable, const R: usize, const C: usize> Numbers<T> for Stored<T, R, C> {
    #[inline(always)]
    fn get(&self) -> &[T] {
        self.0.as_flattened()
    }
}

/// The `K`th constant of a circuit's definition.
pub trait Constant<T: 'static, const K: usize> {
    /// The entries.
    const ENTRIES: &'static [T];
}

/// Numbers known at compile time. They take no RAM.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Fixed<P, const K: usize>(PhantomData<P>);

impl<T: 'static, P: Constant<T, K>, const K: usize> Numbers<T> for Fixed<P, K> {
    #[inline(always)]
    fn get(&self) -> &[T] {
        P::ENTRIES
    }
}
