//! The methods of generated bandits.

/// The traits and methods of a bandit of `$N` actions, whose inner type is `$ImportanceWeighted`. It draws `one`, or at most `$M` of
/// a `product`, of `subsets` or of `paths`.
#[doc(hidden)]
#[macro_export]
macro_rules! __circuit_bandit_api {
    ($name:ident [$($size:ident)*] $T:ty, $ImportanceWeighted:ty, $N:tt, $kind:ident $M:tt) => {
        #[allow(dead_code)]
        impl<$(const $size: usize),*> $name<$($size),*> {
            /// The number of actions.
            pub const DIM: usize = $N;
        }

        impl<$(const $size: usize),*> $crate::__private::Generated for $name<$($size),*> {}

        $crate::__private::checkpoint_api! { $name [$($size)*] $T, $ImportanceWeighted,; }

        $crate::__private::picking_api! { $kind $name [$($size)*] $T, $N, $M }

        impl<$(const $size: usize),*> $crate::StartAt<$N> for $name<$($size),*>
        where
            for<'deferred> $ImportanceWeighted: $crate::__private::Startable,
        {
            type Scalar = $T;

            #[inline]
            fn start_at(&mut self, point: &$crate::SVector<$T, $N>, age: u64) -> $crate::__private::Result<(), $crate::Error> {
                self.0.start_at(point.as_slice(), age)
            }
        }

        impl<$(const $size: usize),*> $crate::__private::fmt::Debug for $name<$($size),*> {
            #[inline]
            fn fmt(&self, f: &mut $crate::__private::fmt::Formatter<'_>) -> $crate::__private::fmt::Result {
                f.debug_struct(Self::__NAME).field("reports", &self.0.reports()).finish_non_exhaustive()
            }
        }
    };
}

/// Its methods that draw and report: those of the trait `Bandit`, or else its own.
#[doc(hidden)]
#[macro_export]
macro_rules! __circuit_picking_api {
    (one $name:ident [$($size:ident)*] $T:ty, $N:tt, $M:tt) => {
        impl<$(const $size: usize),*> $crate::Bandit<$N> for $name<$($size),*> {
            type Scalar = $T;

            $crate::__private::picking_api! { shared $T, $N, Pick<$N> }

            #[inline]
            fn report(&mut self, pick: $crate::Pick<$T, $N>, loss: $T) -> $crate::__private::Result<(), $crate::Error> {
                self.0.report(&pick.0, [loss])
            }
        }
    };
    (product $name:ident [] $T:ty, $N:tt, $M:tt) => {
        #[allow(dead_code)]
        impl $name {
            $crate::__private::picking_api! { shared $T, $N, ProductPick<$N, $M> pub }

            /// Learns from the loss of a pick's whole setting. Reports may come late, in any order, or never.
            ///
            /// # Errors
            ///
            /// The loss is NaN or outside the bandit's range, or the pick is of other simplexes. Nothing has changed then.
            #[inline]
            pub fn report(&mut self, pick: $crate::ProductPick<$T, $N, $M>, loss: $T) -> $crate::__private::Result<(), $crate::Error> {
                self.0.report(&pick.0, [loss; $M])
            }
        }
    };
    (subsets $name:ident [] $T:ty, $N:tt, $M:tt) => {
        #[allow(dead_code)]
        impl $name {
            $crate::__private::picking_api! { shared $T, $N, SubsetPick<$N, $M> pub }

            /// Learns from the loss of each of `pick.actions()`. Reports may come late, in any order, or never.
            ///
            /// # Errors
            ///
            /// A loss is NaN or outside the bandit's range. Nothing has changed then.
            #[inline]
            pub fn report(&mut self, pick: $crate::SubsetPick<$T, $N, $M>, losses: [$T; $M]) -> $crate::__private::Result<(), $crate::Error> {
                self.0.report(&pick.0, losses)
            }
        }
    };
    (paths $name:ident [] $T:ty, $N:tt, $M:tt) => {
        #[allow(dead_code)]
        impl $name {
            $crate::__private::picking_api! { shared $T, $N, PathPick<$N, $M> pub }

            /// Learns from the loss of each of `pick.actions()`. Reports may come late, in any order, or never.
            ///
            /// # Errors
            ///
            /// A loss is NaN or outside the bandit's range, there are more or fewer than the path has edges, or the pick is of
            /// another graph. Nothing has changed then.
            #[inline]
            pub fn report(
                &mut self,
                pick: $crate::PathPick<$T, $N, $M>,
                losses: impl ::core::iter::IntoIterator<Item: ::core::borrow::Borrow<$T>>,
            ) -> $crate::__private::Result<(), $crate::Error> {
                self.0.report_each(&pick.0, losses)
            }
        }
    };
    (shared $T:ty, $N:tt, $Pick:ident<$($size:tt),*> $($public:ident)?) => {
        /// Draws, given a uniform `random` number. Nothing is learned until the pick is reported.
        #[inline]
        $($public)? fn pick(&mut self, random: u32) -> $crate::$Pick<$T, $($size),*> {
            $crate::$Pick(self.0.pick(random))
        }

        /// Draws among the `allowed` actions. There is no pick if they leave no choice, or none that meets the constraints of an `intersect`.
        #[inline]
        $($public)? fn pick_among(&mut self, random: u32, allowed: &[bool; $N]) -> $crate::__private::Option<$crate::$Pick<$T, $($size),*>> {
            self.0.pick_among(random, allowed).map($crate::$Pick)
        }

        /// The probability with which `pick` draws each action now.
        #[inline]
        $($public)? fn distribution(&mut self) -> $crate::SVector<$T, $N> {
            $crate::SVector::from(self.0.distribution())
        }

        /// The same for `pick_among`.
        #[inline]
        $($public)? fn distribution_among(&mut self, allowed: &[bool; $N]) -> $crate::__private::Option<$crate::SVector<$T, $N>> {
            self.0.distribution_among(allowed).map($crate::SVector::from)
        }

        /// How many projections have run out of iterations. Their distributions were feasible all the same.
        #[inline]
        $($public)? fn stalls(&self) -> u64 {
            self.0.stalls()
        }
    };
}
