//! The generated struct itself, and the project's only `unsafe impl`.

/// Defines a circuit's struct around its inner type, and the buffer for a large `retune`.
///
/// `boxed()` has to make a circuit without passing it over the stack, so it asks the allocator for
/// zeros. The struct and its `Zeroable` come from this one macro, and the compiler checks that
/// both fields are `Zeroable`, which is all that the `unsafe impl` asserts.
#[doc(hidden)]
#[macro_export]
macro_rules! __circuit_type {
    ($(#[$attribute:meta])* $visibility:vis $name:ident [$($size:ident)*] $Inner:ty, $Stage:ty) => {
        $(#[$attribute])*
        $visibility struct $name<$(const $size: $crate::__private::primitive::usize),*>($Inner, #[allow(dead_code)] $Stage);

        unsafe impl<$(const $size: $crate::__private::primitive::usize),*> $crate::__private::Zeroable
            for $name<$($size),*>
        where
            $Inner: $crate::__private::Zeroable,
            $Stage: $crate::__private::Zeroable,
        {
        }

        $crate::__private::if_alloc! {
            impl<$(const $size: $crate::__private::primitive::usize),*> $name<$($size),*> {
                #[doc(hidden)]
                #[allow(dead_code, private_bounds)]
                #[inline]
                pub fn __diagnosed(&mut self) -> $crate::__private::Result<$crate::__private::Option<$crate::Conflict>, $crate::Error>
                where
                    for<'deferred> $Inner: $crate::__private::Diagnose,
                {
                    $crate::__private::Diagnose::conflict(&mut self.0)
                }
            }
        }

        // The lifetime defers the bound, which fails if a user's type inside is not `Clone`.
        impl<$(const $size: $crate::__private::primitive::usize),*> $crate::__private::Clone for $name<$($size),*>
        where
            for<'deferred> $Inner: $crate::__private::Clone,
        {
            fn clone(&self) -> Self {
                Self($crate::__private::Clone::clone(&self.0), $crate::__private::zeroed())
            }
        }
    };
}
