//! The methods of generated games. As those of circuits, they are inherent, and their bounds deferred.

/// The methods of a game whose inner type is `$Game`.
#[doc(hidden)]
#[macro_export]
macro_rules! __circuit_game_api {
    ($name:ident [$($size:ident)*] $T:ty, $Game:ty, $N:tt, $M:tt) => {
        #[allow(dead_code, private_bounds)]
        impl<$(const $size: usize),*> $name<$($size),*> {
            /// The number of the first player's coordinates.
            pub const FIRST_DIM: usize = $N;
            /// The number of the second player's coordinates.
            pub const SECOND_DIM: usize = $M;
            /// The number of both players' coordinates.
            pub const DIM: usize = Self::FIRST_DIM + Self::SECOND_DIM;

            /// Runs this many more iterations. It stops early if a loss is refused: see `error`.
            pub fn run(&mut self, iterations: u64) {
                self.0.run(iterations);
            }

            /// Runs until the gap and the error of `value` are proved to be at most `target`, or for
            /// `limit` more iterations. At the target, the answer is feasible.
            #[inline]
            pub fn run_until(&mut self, target: $T, limit: u64) -> $crate::Outcome<$T>
            where
                for<'deferred> $Game: $crate::__private::Certify<$T>,
            {
                self.run_until_with(target, limit, |_| ())
            }

            /// As `run_until`, and reports each measurement.
            pub fn run_until_with(
                &mut self,
                target: $T,
                limit: u64,
                report: impl ::core::ops::FnMut($crate::Progress<$T>),
            ) -> $crate::Outcome<$T>
            where
                for<'deferred> $Game: $crate::__private::Certify<$T>,
            {
                $crate::__private::run_until(&mut self.0, target, limit, report)
            }

            /// The iterations so far.
            #[must_use]
            pub fn iterations(&self) -> u64 {
                self.0.iterations()
            }

            /// The refusal that cut the last run short, if one did.
            #[must_use]
            pub fn error(&self) -> $crate::__private::Option<$crate::Error> {
                self.0.error()
            }

            /// What both players gain by best responses to the average strategies, added up.
            /// It is a certified upper bound, and without regularisers also bounds the error of
            /// `value`. It is infinite if nothing meets the constraints.
            #[inline]
            pub fn gap(&mut self) -> $T
            where
                for<'deferred> $Game: $crate::__private::Certify<$T>,
            {
                $crate::__private::gap(&mut self.0)
            }

            /// The first player's payoff under the average strategies, without any regulariser.
            #[inline]
            pub fn value(&mut self) -> $T {
                self.0.value($crate::Player::First)
            }

            /// The same of either player. The second's is its negative, unless the payoffs have another sum than zero.
            pub fn value_of(&mut self, player: $crate::Player) -> $T {
                self.0.value(player)
            }

            /// The average strategies' largest constraint violation.
            #[inline]
            pub fn violation(&mut self) -> $T {
                self.0.violation()
            }

            /// How many projections have run out of iterations. Their decisions were feasible,
            /// but perhaps not the nearest feasible points.
            #[must_use]
            pub fn stalls(&self) -> u64 {
                self.0.stalls()
            }

            /// An action's probability in the average strategy, if exactly one has these names.
            #[must_use]
            pub fn probability(
                &self,
                player: $crate::Player,
                infoset: impl $crate::Key,
                action: impl $crate::Key,
            ) -> $crate::__private::Option<$T> {
                self.strategy(player).probability(infoset, action)
            }

            /// A player's average strategy, with its labels. This is the one that converges.
            #[inline]
            #[must_use]
            pub fn strategy(&self, player: $crate::Player) -> $crate::Strategy<'_, $T> {
                self.0.strategy(player, true)
            }

            /// The strategy that a player would use in the next iteration, with its labels.
            #[inline]
            #[must_use]
            pub fn current_strategy(&self, player: $crate::Player) -> $crate::Strategy<'_, $T> {
                self.0.strategy(player, false)
            }

            /// Both players' average strategies, as vectors.
            #[inline]
            pub fn averages(&mut self) -> (&$crate::SVector<$T, $N>, &$crate::SVector<$T, $M>) {
                self.0.averages()
            }

            /// Both players' current strategies, as vectors.
            #[inline]
            pub fn decisions(&mut self) -> (&$crate::SVector<$T, $N>, &$crate::SVector<$T, $M>) {
                self.0.decisions()
            }
        }

        impl<$(const $size: usize),*> $crate::__private::Generated for $name<$($size),*> {}

        $crate::__private::checkpoint_api! { $name [$($size)*] $T, $Game,; }

        impl<$(const $size: usize),*> $crate::Game for $name<$($size),*>
        where
            for<'deferred> $Game: $crate::__private::Certify<$T>,
        {
            type Scalar = $T;

            #[inline]
            fn run(&mut self, iterations: u64) {
                Self::run(self, iterations);
            }
            #[inline]
            fn run_until_with(
                &mut self,
                target: $T,
                limit: u64,
                report: &mut dyn ::core::ops::FnMut($crate::Progress<$T>),
            ) -> $crate::Outcome<$T> {
                Self::run_until_with(self, target, limit, report)
            }
            #[inline]
            fn iterations(&self) -> u64 {
                Self::iterations(self)
            }
            #[inline]
            fn error(&self) -> $crate::__private::Option<$crate::Error> {
                Self::error(self)
            }
            #[inline]
            fn gap(&mut self) -> $T {
                Self::gap(self)
            }
            #[inline]
            fn value(&mut self) -> $T {
                Self::value(self)
            }
            fn value_of(&mut self, player: $crate::Player) -> $T {
                Self::value_of(self, player)
            }
            #[inline]
            fn violation(&mut self) -> $T {
                Self::violation(self)
            }
            #[inline]
            fn stalls(&self) -> u64 {
                Self::stalls(self)
            }
            #[inline]
            fn strategy(&self, player: $crate::Player) -> $crate::Strategy<'_, $T> {
                Self::strategy(self, player)
            }
            #[inline]
            fn current_strategy(&self, player: $crate::Player) -> $crate::Strategy<'_, $T> {
                Self::current_strategy(self, player)
            }
            #[inline]
            fn values(&mut self, player: $crate::Player) -> $crate::Values<'_, $T> {
                self.0.values(player)
            }
            #[inline]
            fn averages(&mut self) -> (&[$T], &[$T]) {
                let (first, second) = Self::averages(self);
                (first.as_slice(), second.as_slice())
            }
            #[inline]
            fn decisions(&mut self) -> (&[$T], &[$T]) {
                let (first, second) = Self::decisions(self);
                (first.as_slice(), second.as_slice())
            }
        }

        $crate::__private::if_alloc! {
            impl<$(const $size: usize),*> $crate::Study for $name<$($size),*>
            where
                for<'deferred> $Game: $crate::__private::Subject<$T>,
            {
                type Scalar = $T;

                #[inline]
                fn __subject(&mut self) -> &mut dyn $crate::__private::Subject<$T> {
                    &mut self.0
                }
            }
        }

        impl<$(const $size: usize),*> $crate::Prices<$crate::Player> for $name<$($size),*>
        where
            for<'deferred> $Game: $crate::__private::Priced<$T>,
        {
            type Scalar = $T;

            #[inline]
            fn prices(&mut self, player: $crate::Player, prices: &mut [$T]) -> $crate::__private::Result<usize, $crate::Error> {
                $crate::__private::Priced::prices(&mut self.0, player, prices)
            }
        }

        impl<$(const $size: usize),*> $crate::__private::fmt::Debug for $name<$($size),*> {
            #[inline]
            fn fmt(&self, f: &mut $crate::__private::fmt::Formatter<'_>) -> $crate::__private::fmt::Result {
                f.debug_struct(Self::__NAME).field("iterations", &self.iterations()).finish_non_exhaustive()
            }
        }
    };
}
