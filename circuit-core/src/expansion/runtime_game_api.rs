//! The methods of generated games whose sizes come at run time.

/// The methods of such a game in the scalar `$T`.
#[doc(hidden)]
#[macro_export]
macro_rules! __circuit_runtime_game_api {
    ($name:ident $T:ty) => {
        #[allow(dead_code)]
        impl $name {
            /// Runs this many more iterations.
            pub fn run(&mut self, iterations: u64) {
                self.0.run(iterations);
            }

            /// Runs until the gap and the error of `value` are proved to be at most `target`, or for `limit` more iterations.
            pub fn run_until(&mut self, target: $T, limit: u64) -> $crate::Outcome<$T> {
                self.run_until_with(target, limit, |_| ())
            }

            /// As `run_until`, and reports each measurement.
            pub fn run_until_with(
                &mut self,
                target: $T,
                limit: u64,
                report: impl ::core::ops::FnMut($crate::Progress<$T>),
            ) -> $crate::Outcome<$T> {
                $crate::__private::run_until(&mut self.0, target, limit, report)
            }

            /// The iterations so far.
            #[must_use]
            pub fn iterations(&self) -> u64 {
                self.0.iterations()
            }

            /// A certified upper bound on what both players gain by best responses to the average strategies.
            pub fn gap(&mut self) -> $T {
                $crate::__private::gap(&mut self.0)
            }

            /// The first player's payoff under the average strategies.
            pub fn value(&mut self) -> $T {
                self.0.value($crate::Player::First)
            }

            /// The same of either player. The second's is its negative, unless the payoffs have another sum than zero.
            pub fn value_of(&mut self, player: $crate::Player) -> $T {
                self.0.value(player)
            }

            /// The size of its tree, and its memory.
            #[must_use]
            pub fn size(&self) -> $crate::GameSize {
                self.0.size()
            }

            /// An action's probability in the average strategy. An information set's name is the hand, and then the path.
            #[must_use]
            pub fn probability(
                &self,
                player: $crate::Player,
                infoset: &str,
                action: &str,
            ) -> $crate::__private::Option<$T> {
                self.0.probability(player, infoset, action)
            }

            /// The average strategies' largest constraint violation.
            pub fn violation(&mut self) -> $T {
                $crate::__private::Certify::violation(&mut self.0)
            }

            #[doc(hidden)]
            #[inline]
            pub fn __diagnosed(
                &mut self,
            ) -> $crate::__private::Result<$crate::__private::Option<$crate::Conflict>, $crate::Error> {
                $crate::__private::Ok(self.0.conflict())
            }

            /// The bytes that `save` needs.
            pub fn saved_bytes(&mut self) -> usize {
                $crate::__private::measure(&mut |archive| self.0.transfer(archive))
            }
        }

        impl $crate::__private::Generated for $name {}

        impl $crate::Checkpoint for $name {
            const __STATE_BYTES: usize = usize::MAX - $crate::__private::FRAME;

            fn __transfer(&mut self, archive: &mut $crate::__private::Archive<'_>) {
                self.0.transfer(archive);
            }

            $crate::__private::framed!($T);
        }

        impl $crate::RuntimeGame for $name {
            type Scalar = $T;

            fn run(&mut self, iterations: u64) {
                Self::run(self, iterations);
            }
            fn run_until_with(
                &mut self,
                target: $T,
                limit: u64,
                report: &mut dyn ::core::ops::FnMut($crate::Progress<$T>),
            ) -> $crate::Outcome<$T> {
                Self::run_until_with(self, target, limit, report)
            }
            fn iterations(&self) -> u64 {
                Self::iterations(self)
            }
            fn gap(&mut self) -> $T {
                Self::gap(self)
            }
            fn value(&mut self) -> $T {
                Self::value(self)
            }
            fn value_of(&mut self, player: $crate::Player) -> $T {
                Self::value_of(self, player)
            }
            fn size(&self) -> $crate::GameSize {
                Self::size(self)
            }
            fn probability(
                &self,
                player: $crate::Player,
                infoset: &str,
                action: &str,
            ) -> $crate::__private::Option<$T> {
                Self::probability(self, player, infoset, action)
            }
            fn violation(&mut self) -> $T {
                Self::violation(self)
            }
        }

        impl $crate::Study for $name {
            type Scalar = $T;

            #[inline]
            fn __subject(&mut self) -> &mut dyn $crate::__private::Subject<$T> {
                &mut self.0
            }
        }

        impl $crate::Prices<$crate::Player> for $name {
            type Scalar = $T;

            #[inline]
            fn prices(
                &mut self,
                player: $crate::Player,
                prices: &mut [$T],
            ) -> $crate::__private::Result<usize, $crate::Error> {
                $crate::__private::Priced::prices(&mut self.0, player, prices)
            }
        }

        impl $crate::__private::fmt::Debug for $name {
            fn fmt(&self, f: &mut $crate::__private::fmt::Formatter<'_>) -> $crate::__private::fmt::Result {
                f.debug_struct(Self::__NAME).field("iterations", &self.iterations()).finish_non_exhaustive()
            }
        }
    };
}

/// Those that take its parameters, around expressions that make it, size it and retune it.
#[doc(hidden)]
#[macro_export]
macro_rules! __circuit_runtime_game_constructors {
    ($name:ident ($($parameter:ident: $Type:ty),*) $this:ident $made:block $sized:block $retuned:block) => {
        #[allow(dead_code, unused_variables, clippy::too_many_arguments)]
        #[allow(clippy::large_types_passed_by_value, clippy::needless_pass_by_value)]
        impl $name {
            /// The size of the game that these arguments make, and its memory. It does not ask for that memory.
            ///
            /// # Errors
            ///
            /// The tree, the board or a range has a mistake.
            pub fn size_for($($parameter: $Type),*) -> $crate::__private::Result<$crate::GameSize, $crate::Error> $sized

            /// Makes the game.
            ///
            /// # Errors
            ///
            /// The tree, the board, a range or a number has a mistake, or there is not enough memory.
            pub fn try_new($($parameter: $Type),*) -> $crate::__private::Result<Self, $crate::Error> $made

            /// Makes the game.
            ///
            /// # Panics
            ///
            /// Where `try_new` returns an error.
            #[must_use]
            #[track_caller]
            pub fn new($($parameter: $Type),*) -> Self {
                match Self::try_new($($parameter),*) {
                    $crate::__private::Ok(game) => game,
                    $crate::__private::Err(error) => $crate::__private::fail(error),
                }
            }

            /// As `try_new`, in a box. The game's memory is on the heap either way.
            ///
            /// # Errors
            ///
            /// As `try_new`.
            pub fn try_boxed($($parameter: $Type),*) -> $crate::__private::Result<$crate::__private::Box<Self>, $crate::Error> {
                Self::try_new($($parameter),*).map($crate::__private::Box::new)
            }

            #[doc(hidden)]
            pub fn __wired($($parameter: $Type),*) -> $crate::__private::Result<Self, $crate::Error> {
                Self::try_new($($parameter),*)
            }

            /// As `new`, in a box.
            ///
            /// # Panics
            ///
            /// Where `try_new` returns an error.
            #[must_use]
            #[track_caller]
            pub fn boxed($($parameter: $Type),*) -> $crate::__private::Box<Self> {
                $crate::__private::Box::new(Self::new($($parameter),*))
            }

            /// Takes new arguments. It keeps the regrets of the hands and boards that stay, if the tree has the same moves, and
            /// begins its averages and its count of iterations afresh.
            ///
            /// # Errors
            ///
            /// Where `try_new` returns one. Nothing has changed then.
            pub fn retune(&mut $this, $($parameter: $Type),*) -> $crate::__private::Result<(), $crate::Error> $retuned
        }

        $crate::__private::runtime_game_constructors! { default $name $($parameter)* }
    };
    (default $name:ident) => {
        impl $crate::__private::Default for $name {
            fn default() -> Self {
                Self::new()
            }
        }
    };
    (default $name:ident $($parameter:ident)+) => {};
}
