//! The trait that all games share.

use super::{Outcome, Player, Progress};
use crate::error::Error;
use crate::labelled::{Key, Strategy, Values};
use crate::minimizer::Generated;
use crate::scalar::Real;

/// Any game that [`circuit!`](crate::circuit) makes, so that one function can serve them all.
///
/// Each method is the game's own of that name. A game has this trait when all the user's types in
/// it have [`BestResponse`](crate::BestResponse). It is not for your own types to implement: later
/// releases add methods.
///
/// ```
/// use circuit_core::{Game, Stop, prelude::*};
///
/// fn solve<G: Game<Scalar = f64>>(game: &mut G) -> Option<f64> {
///     (game.run_until(1e-6, 100_000).stop == Stop::Target).then(|| game.value())
/// }
///
/// let mut pennies = circuit!(game(simplex(2), simplex(2), [[3, -1], [-1, 1]]));
/// assert!(solve(&mut pennies).is_some_and(|value| (value - 1.0 / 3.0).abs() <= 1e-6));
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a game",
    note = "define it with `circuit!` and `game(..)`; every type in it needs `BestResponse<N>`"
)]
pub trait Game: Generated {
    /// `f32` or `f64`.
    type Scalar: Real;

    /// Runs this many more iterations. It stops early if a loss is refused: see [`error`](Self::error).
    fn run(&mut self, iterations: u64);

    /// Runs until the gap and the error of the value are proved to be at most `target`, or for
    /// `limit` more iterations.
    fn run_until(&mut self, target: Self::Scalar, limit: u64) -> Outcome<Self::Scalar> {
        self.run_until_with(target, limit, &mut |_| ())
    }

    /// As [`run_until`](Self::run_until), and reports each measurement.
    fn run_until_with(
        &mut self,
        target: Self::Scalar,
        limit: u64,
        report: &mut dyn FnMut(Progress<Self::Scalar>),
    ) -> Outcome<Self::Scalar>;

    /// The iterations so far.
    fn iterations(&self) -> u64;

    /// The refusal that cut the last run short, if one did.
    fn error(&self) -> Option<Error>;

    /// A certified upper bound on what both players gain by best responses to the average strategies.
    fn gap(&mut self) -> Self::Scalar;

    /// The first player's payoff under the average strategies, without any regulariser.
    fn value(&mut self) -> Self::Scalar;

    /// The same of either player.
    fn value_of(&mut self, player: Player) -> Self::Scalar;

    /// The average strategies' largest constraint violation.
    fn violation(&mut self) -> Self::Scalar;

    /// How many projections have run out of iterations.
    fn stalls(&self) -> u64;

    /// A player's average strategy, with its labels. This is the one that converges.
    fn strategy(&self, player: Player) -> Strategy<'_, Self::Scalar>;

    /// The strategy that a player would use in the next iteration, with its labels.
    fn current_strategy(&self, player: Player) -> Strategy<'_, Self::Scalar>;

    /// An action's probability in the average strategy, if exactly one has these names.
    fn probability(&self, player: Player, infoset: impl Key, action: impl Key) -> Option<Self::Scalar>
    where
        Self: Sized,
    {
        self.strategy(player).probability(infoset, action)
    }

    /// What a player can expect at each information set, and from each action there, when both
    /// follow their average strategies. A game has this method through the trait alone.
    fn values(&mut self, player: Player) -> Values<'_, Self::Scalar>;

    /// Both players' average strategies, coordinate by coordinate.
    fn averages(&mut self) -> (&[Self::Scalar], &[Self::Scalar]);

    /// Both players' current strategies, coordinate by coordinate.
    fn decisions(&mut self) -> (&[Self::Scalar], &[Self::Scalar]);
}
