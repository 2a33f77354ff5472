//! The trait that all games on the heap share.

use super::GameSize;
use crate::games::{Outcome, Player, Progress};
use crate::minimizer::Generated;
use crate::scalar::Real;

/// Any written game [whose tree or sizes come at run time](crate::manual::large_games), so that one function can serve them all.
///
/// Each method is the game's own of that name. It is not for your own types to implement: later releases add methods.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a game whose sizes come at run time",
    note = "such a game has a `Tree`, a board of any length, `suits` or `storage`; for other games use the trait `Game`"
)]
pub trait RuntimeGame: Generated {
    /// `f32` or `f64`.
    type Scalar: Real;

    /// Runs this many more iterations.
    fn run(&mut self, iterations: u64);

    /// Runs until the gap and the error of the value are proved to be at most `target`, or for `limit` more iterations.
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

    /// A certified upper bound on what both players gain by best responses to the average strategies, as they are stored.
    fn gap(&mut self) -> Self::Scalar;

    /// The first player's payoff under the average strategies.
    fn value(&mut self) -> Self::Scalar;

    /// The same of either player.
    fn value_of(&mut self, player: Player) -> Self::Scalar;

    /// The size of its tree, and its memory.
    fn size(&self) -> GameSize;

    /// An action's probability in the average strategy. An information set's name is the hand or the type, and then the path.
    fn probability(&self, player: Player, infoset: &str, action: &str) -> Option<Self::Scalar>;

    /// The average strategies' largest constraint violation.
    fn violation(&mut self) -> Self::Scalar;
}
