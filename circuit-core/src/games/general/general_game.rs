//! The trait of the games of any sum.

use crate::error::Error;
use crate::games::{Outcome, Progress};
use crate::labelled::{Key, Strategy, Values};
use crate::minimizer::Generated;
use crate::scalar::Real;

/// One of a game file's outcomes, and how often the joint play comes to it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct OutcomeProbability<T> {
    /// Its number in the file.
    pub number: u32,
    /// Its label, which may be empty.
    pub label: &'static str,
    /// The probability that play passes a node which has it.
    pub probability: T,
}

/// A [game of any sum](crate::manual::general_games), for any number of players, that [`circuit!`](crate::circuit) makes of `general_game(..)`.
///
/// Its answer is the average of the players' *joint* play, which comes to a correlated equilibrium or a coarse one. Players count
/// from 0, and a method gives `None` for one that the game does not have. It is not for your own types to implement.
///
/// ```
/// use circuit_core::{GeneralGame, Stop, prelude::*};
///
/// let mut chicken = circuit!(general_game(swap(simplex(2)), swap(simplex(2)), payoffs = [[[0, 7], [2, 6]], [[0, 2], [7, 6]]]));
/// assert_eq!(chicken.run_until(1e-6, 100_000).stop, Stop::Target);
/// assert!(chicken.joint([0, 0]).is_some_and(|both_dare| both_dare < 0.2));
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a game of any sum",
    note = "define it with `circuit!` and `general_game(..)`"
)]
pub trait GeneralGame: Generated {
    /// `f32` or `f64`.
    type Scalar: Real;
    /// An action for each player: `[usize; PLAYERS]`.
    type Profile: Copy + AsRef<[usize]> + for<'a> TryFrom<&'a [usize]>;

    /// The number of players.
    const PLAYERS: usize;

    /// Runs this many more iterations. It stops early if a loss is refused: see [`error`](Self::error).
    fn run(&mut self, iterations: u64);

    /// Runs until the [`gap`](Self::gap) is proved to be at most `target`, or for `limit` more iterations. Under `lagrangian`, the
    /// [`violation`](Self::violation) has to be at most `target` too.
    fn run_until(&mut self, target: Self::Scalar, limit: u64) -> Outcome<Self::Scalar> {
        self.run_until_with(target, limit, |_| ())
    }

    /// As [`run_until`](Self::run_until), and reports each measurement.
    fn run_until_with(
        &mut self,
        target: Self::Scalar,
        limit: u64,
        report: impl FnMut(Progress<Self::Scalar>),
    ) -> Outcome<Self::Scalar>;

    /// The iterations since the game was made, or last retuned.
    fn iterations(&self) -> u64;

    /// The refusal that cut the last run short, if one did.
    fn error(&self) -> Option<Error>;

    /// A certified upper bound on what the players gain by leaving the joint play, each alone, added up.
    ///
    /// A `swap` may replace each action by another, and any other player may go over to one fixed strategy. It is infinite if nothing meets a player's constraints.
    fn gap(&mut self) -> Self::Scalar;

    /// The same bound where each player follows their own average strategy, independently of the others. **Nothing promises that it falls.**
    fn nash_gap(&mut self) -> Self::Scalar;

    /// A player's payoff under the joint play.
    fn value(&self, player: usize) -> Option<Self::Scalar>;

    /// In a table, the probability that the players take these actions together, which count from 0. It is `None` for a tree.
    ///
    /// On other sets than simplexes, it is the average product of these coordinates.
    fn joint(&self, profile: Self::Profile) -> Option<Self::Scalar>;

    /// In a table on simplexes, draws an action for each player from the joint play, by one uniform `random` number.
    fn draw(&self, random: u32) -> Option<Self::Profile>;

    /// The probability of a game file's outcome under the joint play, if exactly one has this number or label.
    fn outcome(&self, outcome: impl Key) -> Option<Self::Scalar>;

    /// All of a game file's outcomes, by their numbers.
    fn outcomes(&self) -> impl Iterator<Item = OutcomeProbability<Self::Scalar>>;

    /// The average strategies' largest constraint violation.
    fn violation(&mut self) -> Self::Scalar;

    /// How many projections have run out of iterations.
    fn stalls(&self) -> u64;

    /// A player's average strategy, with its labels. It leaves out how that player's choices go together with the others'.
    fn strategy(&self, player: usize) -> Option<Strategy<'_, Self::Scalar>>;

    /// The strategy that a player would use in the next iteration, with its labels.
    fn current_strategy(&self, player: usize) -> Option<Strategy<'_, Self::Scalar>>;

    /// An action's probability in the average strategy, if exactly one has these names.
    fn probability(&self, player: usize, infoset: impl Key, action: impl Key) -> Option<Self::Scalar> {
        self.strategy(player)?.probability(infoset, action)
    }

    /// What a player can expect at each information set, and from each action there, when all follow their average strategies independently.
    fn values(&mut self, player: usize) -> Option<Values<'_, Self::Scalar>>;

    /// A player's average strategy, coordinate by coordinate.
    fn average(&mut self, player: usize) -> Option<&[Self::Scalar]>;

    /// A player's current strategy, coordinate by coordinate.
    fn decision(&self, player: usize) -> Option<&[Self::Scalar]>;
}
