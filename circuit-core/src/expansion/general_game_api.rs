//! The methods of generated games of any sum.

/// The traits of a game of `$P` players with `$N` coordinates in all, whose inner type is `$Game`.
#[doc(hidden)]
#[macro_export]
macro_rules! __circuit_general_game_api {
    ($name:ident [] $T:ty, $Game:ty, $P:tt, $N:tt) => {
        #[allow(dead_code)]
        impl $name {
            /// The number of all the players' coordinates.
            pub const DIM: usize = $N;
        }

        impl $crate::__private::Generated for $name {}

        $crate::__private::checkpoint_api! { $name [] $T, $Game,; }

        impl $crate::GeneralGame for $name {
            type Scalar = $T;
            type Profile = [usize; $P];

            const PLAYERS: usize = $P;

            #[inline]
            fn run(&mut self, iterations: u64) {
                self.0.run(iterations);
            }
            #[inline]
            fn run_until_with(
                &mut self,
                target: $T,
                limit: u64,
                mut report: impl ::core::ops::FnMut($crate::Progress<$T>),
            ) -> $crate::Outcome<$T> {
                self.0.run_until(target, limit, &mut report)
            }
            #[inline]
            fn iterations(&self) -> u64 {
                self.0.iterations()
            }
            #[inline]
            fn error(&self) -> $crate::__private::Option<$crate::Error> {
                self.0.error()
            }
            #[inline]
            fn gap(&mut self) -> $T {
                self.0.gap()
            }
            #[inline]
            fn nash_gap(&mut self) -> $T {
                self.0.nash_gap()
            }
            #[inline]
            fn value(&self, player: usize) -> $crate::__private::Option<$T> {
                self.0.value(player)
            }
            #[inline]
            fn joint(&self, profile: [usize; $P]) -> $crate::__private::Option<$T> {
                self.0.joint(profile)
            }
            #[inline]
            fn draw(&self, random: u32) -> $crate::__private::Option<[usize; $P]> {
                self.0.draw(random)
            }
            #[inline]
            fn outcome(&self, outcome: impl $crate::Key) -> $crate::__private::Option<$T> {
                self.0.outcome(outcome)
            }
            #[inline]
            fn outcomes(&self) -> impl ::core::iter::Iterator<Item = $crate::OutcomeProbability<$T>> {
                ::core::iter::Iterator::map_while(0.., |index| self.0.outcome_at(index))
            }
            #[inline]
            fn violation(&mut self) -> $T {
                $crate::__private::Certify::violation(&mut self.0)
            }
            #[inline]
            fn stalls(&self) -> u64 {
                self.0.stalls()
            }
            #[inline]
            fn strategy(&self, player: usize) -> $crate::__private::Option<$crate::Strategy<'_, $T>> {
                self.0.strategy(player)
            }
            #[inline]
            fn current_strategy(&self, player: usize) -> $crate::__private::Option<$crate::Strategy<'_, $T>> {
                self.0.current_strategy(player)
            }
            #[inline]
            fn values(&mut self, player: usize) -> $crate::__private::Option<$crate::Values<'_, $T>> {
                self.0.values(player)
            }
            #[inline]
            fn average(&mut self, player: usize) -> $crate::__private::Option<&[$T]> {
                self.0.average(player)
            }
            #[inline]
            fn decision(&self, player: usize) -> $crate::__private::Option<&[$T]> {
                self.0.decision(player)
            }
        }

        impl $crate::Prices<usize> for $name {
            type Scalar = $T;

            #[inline]
            fn prices(&mut self, player: usize, prices: &mut [$T]) -> $crate::__private::Result<usize, $crate::Error> {
                self.0.prices(player, prices)
            }
        }

        impl $crate::__private::fmt::Debug for $name {
            #[inline]
            fn fmt(&self, f: &mut $crate::__private::fmt::Formatter<'_>) -> $crate::__private::fmt::Result {
                f.debug_struct(Self::__NAME).field("iterations", &self.0.iterations()).finish_non_exhaustive()
            }
        }
    };
}
