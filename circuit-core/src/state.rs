//! What a node holds besides what it is [given](crate::given), told apart by type.
//!
//! | Type | Holds | If it were lost |
//! |---|---|---|
//! | [`Learned`] | what the rounds so far have left | learning would begin again, so a checkpoint holds it |
//! | [`Derived`] | what follows from the given and the learned | it could be worked out again, to a projection's tolerance |
//! | [`Scratch`] | nothing from one round or measurement to the next | nobody would notice |

use bytemuck::Zeroable;
use core::ops::{Deref, DerefMut};

macro_rules! kinds {
    ($($(#[$doc:meta])* $Kind:ident)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Zeroable)]
        pub struct $Kind<X>(X);

        impl<X> Deref for $Kind<X> {
            type Target = X;

            #[inline(always)]
            fn deref(&self) -> &X {
                &self.0
            }
        }

        impl<X> DerefMut for $Kind<X> {
            #[inline(always)]
            fn deref_mut(&mut self) -> &mut X {
                &mut self.0
            }
        }
    )*};
}

kinds! {
    /// What the rounds so far have left.
    Learned
    /// What follows from the given numbers and from what was learned.
    Derived
    /// Working memory, which holds nothing from one round or measurement to the next.
    Scratch
}

/// An array whose length is not among its holder's parameters. It serves as a slice.
pub trait Buffer<E>: DerefMut<Target = [E]> + Zeroable + Clone {
    /// Its length, or the most that it may be.
    const LEN: usize;
}

/// The [`Buffer`] of `N` elements.
#[derive(Clone, Zeroable)]
pub struct Array<E, const N: usize>([E; N]);

impl<E: Zeroable + Clone, const N: usize> Buffer<E> for Array<E, N> {
    const LEN: usize = N;
}

impl<E, const N: usize> Deref for Array<E, N> {
    type Target = [E];

    #[inline(always)]
    fn deref(&self) -> &[E] {
        &self.0
    }
}

impl<E, const N: usize> DerefMut for Array<E, N> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [E] {
        &mut self.0
    }
}

/// A [`Buffer`] on the heap. All zeros is an empty one.
#[cfg(feature = "alloc")]
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Boxed<E>(Option<alloc::boxed::Box<[E]>>);

#[cfg(feature = "alloc")]
impl<E: Zeroable> Boxed<E> {
    /// This many zeros, if there is memory for them.
    pub fn zeros(length: usize) -> Option<Self> {
        bytemuck::allocation::try_zeroed_slice_box(length).ok().map(|zeros| Self(Some(zeros)))
    }
}

#[cfg(feature = "alloc")]
impl<E: Zeroable + Clone> Buffer<E> for Boxed<E> {
    const LEN: usize = usize::MAX;
}

#[cfg(feature = "alloc")]
impl<E> Deref for Boxed<E> {
    type Target = [E];

    #[inline]
    fn deref(&self) -> &[E] {
        self.0.as_deref().unwrap_or_default()
    }
}

#[cfg(feature = "alloc")]
impl<E> DerefMut for Boxed<E> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [E] {
        self.0.as_deref_mut().unwrap_or_default()
    }
}
