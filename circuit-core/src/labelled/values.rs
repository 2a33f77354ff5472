//! The expected values of a player's information sets and actions.

use super::key::{Key, write_action};
use super::strategy::{InfosetStrategy, Strategy};
use crate::kernel::{Clip, Vector};
use crate::node::Names;
use crate::scalar::Real;
use core::fmt;

/// What a game file says of one player's information sets, beyond the payoff matrix.
///
/// A set with one action shares its parent's coordinate, so its part of that loss is listed here.
pub struct Histories<'a, T> {
    /// For each set, where its ways begin and end. For one with a single action, the same of its leaves and of its `later` sets.
    pub sets: &'a [[u32; 6]],
    /// How many coordinates each term has: one for each opponent, and at least one.
    pub width: usize,
    /// The opponents' coordinates on each way, or at each leaf.
    pub sequences: &'a [u32],
    /// The chance of that way, or the loss at that leaf.
    pub factors: &'a [T],
    /// The first sets with a choice after one without.
    pub later: &'a [u32],
    /// What the player wins when the loss is zero.
    pub origin: T,
}

impl<T: Real> Histories<'_, T> {
    /// The sum of some factors, each times its coordinates of the `others`.
    fn sum(&self, [start, end]: [u32; 2], others: &Strategy<'_, T>) -> T {
        (start as usize..end as usize).fold(T::ZERO, |sum, term| {
            let sequences = self.sequences.part(term * self.width, self.width);
            sum + sequences
                .iter()
                .fold(self.factors.at(term), |product, &sequence| product * others.entry(sequence as usize))
        })
    }
}

/// How likely chance and the opponent are to lead to each of a player's information sets.
#[derive(Clone, Copy)]
pub enum Likelihoods<'a, T> {
    /// A matrix does not say.
    Unknown,
    /// There is only one.
    Certain,
    /// It stands at the coordinate of each set's first action.
    Listed(&'a [T]),
    /// It follows from a file's tables and the opponent's strategy.
    File(&'a Histories<'a, T>, Strategy<'a, T>),
}

/// What a player can expect at each information set, and from each action there.
///
/// A value is that player's own payoff from the whole game, given that play has come to the set,
/// when both players go on by their average strategies. Regularisers are left out. It is `None`
/// where chance and the opponent never lead to the set. It prints as a table.
///
/// ```
/// use circuit_core::{Game, prelude::*};
///
/// let mut pennies = circuit!(game(infoset(heads, tails), infoset(heads, tails), [[3, -1], [-1, 1]]));
/// pennies.run_until(1e-9, 100_000);
/// let values = pennies.values(Player::Second);
/// assert_eq!(format!("{values:.2}"), "1 = -0.33: heads -0.33, tails -0.33\n");
/// assert!(values.value(1, "tails").is_some_and(|value| (value + 1.0 / 3.0).abs() < 1e-6));
/// ```
#[derive(Clone, Copy)]
pub struct Values<'a, T> {
    pub(super) strategy: Strategy<'a, T>,
    /// Each action's loss with all that follows it, times the likelihood of its set.
    losses: &'a [T],
    likelihood_source: Likelihoods<'a, T>,
    /// The likelihood up to which a set counts as never reached.
    floor: T,
    weighted: bool,
}

impl<T: Real> InfosetStrategy<'_, T> {
    /// The loss of its play. An action that is never played may have any.
    fn loss(&self, losses: &[T]) -> T {
        let played = self.probabilities().zip(self.set.sequences()).filter(|(probability, _)| *probability > T::ZERO);
        played.fold(T::ZERO, |sum, (probability, s)| sum + probability * losses.at(s))
    }
}

impl<'a, T: Real> Values<'a, T> {
    /// The values of a `strategy` that meets these `losses`, which it overwrites.
    pub(crate) fn new(
        strategy: Strategy<'a, T>,
        losses: &'a mut [T],
        likelihood_source: Likelihoods<'a, T>,
        floor: T,
    ) -> Self {
        for found in strategy.upwards().filter(|found| found.set.stride != 0) {
            found.set.pass_up(found.loss(losses), losses, &mut { T::ZERO });
        }
        Self { strategy, losses, likelihood_source, floor, weighted: false }
    }

    /// The same values, each times its set's [likelihood](InfosetValues::likelihood): the
    /// *counterfactual* values. These are known also where the likelihood is zero or unknown.
    #[must_use]
    pub fn weighted(self) -> Self {
        Self { weighted: true, ..self }
    }

    /// The information sets, in the order of [`Strategy::infosets`].
    pub fn infosets(&self) -> impl Iterator<Item = InfosetValues<'a, T>> + use<'a, T> {
        let values = *self;
        self.strategy.infosets().map(move |play| values.at(play))
    }

    /// The information set with this name, if exactly one has it.
    pub fn infoset(&self, infoset: impl Key) -> Option<InfosetValues<'a, T>> {
        Some(self.at(self.strategy.infoset(infoset)?))
    }

    /// An action's value at an information set, if exactly one has these names, and it has one.
    pub fn value(&self, infoset: impl Key, action: impl Key) -> Option<T> {
        self.infoset(infoset)?.action(action)
    }

    fn at(&self, play: InfosetStrategy<'a, T>) -> InfosetValues<'a, T> {
        let mut found = InfosetValues {
            play,
            losses: self.losses,
            likelihood: None,
            forced: None,
            origin: T::ZERO,
            weighted: self.weighted,
        };
        match (self.likelihood_source, play.set.names) {
            (Likelihoods::Certain, _) => found.likelihood = Some(T::ONE),
            (Likelihoods::Listed(likelihoods), _) => found.likelihood = Some(likelihoods.at(play.set.first)),
            (Likelihoods::File(histories, other), Names::File(_, index)) => {
                let [ways, ways_end, leaves, leaves_end, later, later_end] =
                    histories.sets.get(index).copied().unwrap_or_default();
                (found.likelihood, found.origin) = (Some(histories.sum([ways, ways_end], &other)), histories.origin);
                // The first of a treeplex's sets is its empty sequence.
                let later = histories.later.part(later as usize, later_end.saturating_sub(later) as usize);
                let later = later.iter().filter_map(|&set| self.strategy.at(set as usize + 1, 0));
                let forced =
                    later.fold(histories.sum([leaves, leaves_end], &other), |sum, set| sum + set.loss(self.losses));
                found.forced = (play.set.stride == 0).then_some(forced);
            }
            // Another file's set with one action shares a coordinate, of whose loss its part is unknown.
            _ => found.forced = (play.set.stride == 0).then_some(T::INFINITY),
        }
        found.likelihood = found.likelihood.map(|likelihood| likelihood.if_above(self.floor, likelihood, T::ZERO));
        found
    }

    /// What a coordinate outside the information sets adds to the player's payoff, for each unit of it.
    pub(super) fn slope(&self, coordinate: usize) -> Option<T> {
        Some(T::ZERO - self.losses.at(coordinate)).filter(|slope| slope.finite())
    }
}

/// The values at one information set.
#[derive(Clone, Copy)]
pub struct InfosetValues<'a, T> {
    play: InfosetStrategy<'a, T>,
    losses: &'a [T],
    likelihood: Option<T>,
    /// The loss of its one action, if that has no coordinate of its own.
    forced: Option<T>,
    origin: T,
    weighted: bool,
}

impl<'a, T: Real> InfosetValues<'a, T> {
    /// The play here, which also has the set's names.
    pub fn strategy(&self) -> InfosetStrategy<'a, T> {
        self.play
    }

    /// The probability with which chance and the opponent lead here. Times the player's own
    /// [`reach`](InfosetStrategy::reach), it is the probability that play comes here.
    ///
    /// A payoff matrix has chance folded into its entries. So between sets of several information
    /// sets it is `None`, and only the [weighted](Values::weighted) values are known.
    pub fn likelihood(&self) -> Option<T> {
        self.likelihood
    }

    fn payoff(&self, loss: T) -> Option<T> {
        let payoff = match (self.weighted, self.likelihood) {
            (true, likelihood) => self.origin * likelihood.unwrap_or(T::ZERO) - loss,
            (false, likelihood) => self.origin - loss / likelihood.filter(|&likelihood| likelihood > T::ZERO)?,
        };
        payoff.finite().then_some(payoff)
    }

    /// The value of the set, when the player follows the strategy here too.
    pub fn value(&self) -> Option<T> {
        self.payoff(self.forced.unwrap_or_else(|| self.play.loss(self.losses)))
    }

    /// Each action's label, which may be empty, and its value.
    pub fn actions(&self) -> impl Iterator<Item = (&'static str, Option<T>)> + use<'a, T> {
        let found = *self;
        let values = self.play.set.sequences().map(move |s| found.payoff(found.forced.unwrap_or(found.losses.at(s))));
        self.play.labels().zip(values)
    }

    /// An action's value, if exactly one has this name, and it has one.
    pub fn action(&self, action: impl Key) -> Option<T> {
        self.actions().nth(self.play.position(action)?)?.1
    }
}

/// Writes a space and a value, or a question mark.
fn write_value<T: Real>(f: &mut fmt::Formatter<'_>, value: Option<T>) -> fmt::Result {
    let digits = f.precision().unwrap_or(4);
    if let Some(value) = value { write!(f, " {value:.digits$}") } else { f.write_str(" ?") }
}

impl<T: Real> fmt::Display for InfosetValues<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.play.write_title(f)?;
        f.write_str(" =")?;
        write_value(f, self.value())?;
        self.actions().enumerate().try_for_each(|(position, (label, value))| {
            write_action(f, position, label).and_then(|()| write_value(f, value))
        })
    }
}

impl<T: Real> fmt::Display for Values<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = f.precision().unwrap_or(4);
        self.infosets().try_for_each(|set| writeln!(f, "{set:.digits$}"))?;
        self.strategy.loose().try_for_each(|i| {
            write!(f, "x[{i}] =").and_then(|()| write_value(f, self.slope(i))).and_then(|()| writeln!(f))
        })
    }
}

impl<T: Real> fmt::Debug for Values<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl<T: Real> fmt::Debug for InfosetValues<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
