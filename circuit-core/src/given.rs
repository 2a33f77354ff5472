//! What a definition gives to a construction, and where that is kept.
//!
//! What is known at compile time is part of the program, and its type takes no room. So a circuit
//! of such numbers is all zeros until it starts, and a `static` of it costs no flash.

use crate::scalar::Real;
use bytemuck::Zeroable;
use core::marker::PhantomData;

/// One number: the scalar itself if it is known only at run time, else [`Bits`] or a [`Literal`].
pub trait Number<T>: Zeroable + Clone {
    /// Whether there is one.
    const PRESENT: bool = true;
    /// Its value.
    fn value(&self) -> T;
}

impl<T: Real> Number<T> for T {
    #[inline(always)]
    fn value(&self) -> T {
        *self
    }
}

/// A number that is left out reads as zero.
impl<T: Real> Number<T> for () {
    const PRESENT: bool = false;

    #[inline(always)]
    fn value(&self) -> T {
        T::ZERO
    }
}

/// The scalar with these bits. Equal numbers have one type, so their learners share their code.
#[derive(Clone, Zeroable)]
pub struct Bits<const BITS: u64>;

impl<const BITS: u64> Number<f32> for Bits<BITS> {
    #[inline(always)]
    fn value(&self) -> f32 {
        f32::from_bits(BITS as u32)
    }
}

impl<const BITS: u64> Number<f64> for Bits<BITS> {
    #[inline(always)]
    fn value(&self) -> f64 {
        f64::from_bits(BITS)
    }
}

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
pub trait Constant<const K: usize> {
    /// Its type: a number, numbers, linear constraints or locks.
    type Value: ?Sized + 'static;
    /// Its value.
    const VALUE: &'static Self::Value;
}

/// The `K`th constant of the definition `P`, in the place of a value of its type.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Literal<P, const K: usize>(PhantomData<P>);

impl<T: Real, P: Constant<K, Value = T> + Clone, const K: usize> Number<T> for Literal<P, K> {
    #[inline(always)]
    fn value(&self) -> T {
        *P::VALUE
    }
}

impl<T: 'static, P: Constant<K, Value = [T]>, const K: usize> Numbers<T> for Literal<P, K> {
    #[inline(always)]
    fn get(&self) -> &[T] {
        P::VALUE
    }
}

/// A place for a user's value. Unlike an `Option`, it is certain to be empty when zeroed.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
#[repr(u8)]
pub enum Slot<X> {
    /// Not wired yet.
    Empty = 0,
    /// The value.
    Full(X),
}

impl<X> Slot<X> {
    /// Puts a value into the empty slot.
    pub const fn fill(&mut self, value: X) {
        core::mem::forget(core::mem::replace(self, Self::Full(value)));
    }

    /// The value.
    #[inline(always)]
    pub fn get(&self) -> Option<&X> {
        if let Self::Full(value) = self { Some(value) } else { None }
    }

    /// The value.
    #[inline(always)]
    pub fn get_mut(&mut self) -> Option<&mut X> {
        if let Self::Full(value) = self { Some(value) } else { None }
    }
}
