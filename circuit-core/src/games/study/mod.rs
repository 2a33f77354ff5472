//! Studying a game: its nodes, locks at run time, and strategies from elsewhere.

mod general;
mod node;

pub use node::{GameNode, HandValues, NodeData};

use super::Player;
use crate::error::Error;
use crate::minimizer::Generated;
use crate::scalar::Real;
use alloc::borrow::ToOwned;
use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::borrow::Borrow;
use core::fmt;

/// A path, an action or some probabilities that will not do. It prints as a sentence that names them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StudyError(pub(super) String);

impl fmt::Display for StudyError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl core::error::Error for StudyError {}

impl From<Error> for StudyError {
    fn from(error: Error) -> Self {
        Self(error.to_string())
    }
}

/// An information set's name, and the probabilities of some of its actions.
pub type NamedPlay<T> = (String, Vec<(String, T)>);

/// A user's closure, which writes the probabilities for a hand on a board and says whether it has any.
pub type Habit<'a, T> = &'a mut dyn FnMut(u64, u64, &mut Vec<Option<T>>) -> bool;

/// A change of a game's locks.
pub enum Edit<'a, T> {
    /// [`Study::lock`].
    Lock(&'a str, Habit<'a, T>),
    /// [`Study::lock_strategy`].
    Follow(usize, &'a mut dyn Iterator<Item = NamedPlay<T>>),
    /// [`Study::unlock`], or without a path [`Study::unlock_all`].
    Unlock(Option<&'a str>),
}

/// What [`Study`] asks of a game.
#[diagnostic::on_unimplemented(
    message = "this game has no named moves to study",
    note = "`Study` is for written games and game files"
)]
pub trait Subject<T> {
    /// The node after a path.
    fn node(&mut self, path: &str) -> Result<NodeData<T>, StudyError>;
    /// [`GameNode::values`], at a path that is there.
    fn values_at(&mut self, path: &str) -> Vec<Option<HandValues<T>>>;
    /// [`GameNode::frequencies`], or with `equity` [`GameNode::equity`].
    fn odds(&mut self, path: &str, player: usize, equity: bool) -> Vec<Option<T>>;
    /// [`Study::paths`].
    fn paths(&mut self, player: usize) -> Vec<(String, Vec<String>)>;
    /// [`Study::export`].
    fn export(&mut self, player: usize, path: &str) -> Result<Box<dyn Iterator<Item = NamedPlay<T>> + '_>, StudyError>;
    /// Changes the locks, or nothing.
    fn edit(&mut self, edit: Edit<'_, T>) -> Result<(), StudyError>;
    /// What a player's opponent wins by a best reply to a `strategy`, beyond the opponent's value, unless the game has no iterations.
    fn reply(
        &mut self,
        player: usize,
        strategy: &mut dyn Iterator<Item = NamedPlay<T>>,
    ) -> Result<Option<T>, StudyError>;
}

/// The probabilities of an information set's `actions` as locks, with [`None`] for a free one. Their sum is made exact.
///
/// # Errors
///
/// They are no distribution. The message begins with the set's `name`.
pub(super) fn check_play<T: Real>(
    play: &mut [Option<T>],
    actions: &[String],
    name: impl Fn() -> String,
) -> Result<(), StudyError> {
    let fixed = || play.iter().flatten().copied();
    let (total, has_free) = (fixed().fold(T::ZERO, |sum, probability| sum + probability), play.contains(&None));
    let exact = crate::tree::total_probability(fixed());
    let problem = if play.len() != actions.len() {
        format!("there are {} probabilities for the {} actions {}", play.len(), actions.len(), actions.join(", "))
    } else if let Some((wrong, action)) =
        play.iter().zip(actions).find(|pair| pair.0.is_some_and(|own| !(own >= T::ZERO && own.finite())))
    {
        format!("the probability of {action:?} is {}", wrong.unwrap_or(T::ZERO))
    } else if exact.is_none() && (total > T::ONE || !has_free) {
        format!("the probabilities add up to {total}, and not to 1")
    } else {
        play.iter_mut().flatten().for_each(|probability| *probability = *probability / exact.unwrap_or(T::ONE));
        return Ok(());
    };
    Err(StudyError(format!("at {:?}, {problem}", name())))
}

/// The same for a set that has this `name` and these `named` probabilities. An action that is left out has none.
pub(super) fn read_play<T: Real>(
    (name, named): &NamedPlay<T>,
    actions: &[String],
) -> Result<Vec<Option<T>>, StudyError> {
    let mut play = alloc::vec![None; actions.len()];
    for (action, probability) in named {
        let problem = match actions.iter().position(|known| known == action) {
            Some(place) if play[place].replace(*probability).is_none() => continue,
            Some(_) => format!("{name:?} has {action:?} twice"),
            None => format!("there is no action {action:?} at {name:?}; there are {}", actions.join(", ")),
        };
        return Err(StudyError(problem));
    }
    play.iter_mut().for_each(|probability| _ = probability.get_or_insert(T::ZERO));
    check_play(&mut play, actions, || name.clone()).map(|()| play)
}

/// A user's table, in owned strings.
fn owned<T: Real>(
    strategy: impl IntoIterator<Item = (impl AsRef<str>, impl IntoIterator<Item = (impl AsRef<str>, impl Borrow<T>)>)>,
) -> impl Iterator<Item = NamedPlay<T>> {
    strategy.into_iter().map(|(name, play)| {
        (
            name.as_ref().to_owned(),
            play.into_iter().map(|(action, own)| (action.as_ref().to_owned(), *own.borrow())).collect(),
        )
    })
}

/// [Studying a game](crate::manual::studying) that has named moves: a written one, or one from a file. It needs the feature `alloc`.
///
/// A *path* is the actions, outcomes and revealed cards on the way to a node, such as `"check bet call 2s"`. In a game
/// file it is an information set's label. [`circuit!`](crate::circuit) implements this trait. It is not for your own types.
///
/// ```
/// use circuit_core::{Study, prelude::*};
///
/// let mut game = circuit!(game(
///     deal(deck = 3, hand = 1, names = ["J", "Q", "K"], rank = |cards| cards),
///     first(check => showdown(1), bet => second(fold => pay(1), call => showdown(2))),
/// ));
/// game.lock("bet", |_hand, _board| Some([0.0, 1.0]))?; // the second player always calls
/// game.run_until(1e-6, 10_000);
/// assert!(game.node("")?.strategy()[0][1] < 1e-3); // so the jack never bluffs
/// # Ok::<(), circuit_core::StudyError>(())
/// ```
pub trait Study: Generated {
    /// `f32` or `f64`.
    type Scalar: Real;

    #[doc(hidden)]
    fn __subject(&mut self) -> &mut dyn Subject<Self::Scalar>;

    /// The node after a path.
    ///
    /// # Errors
    ///
    /// The path has a step that the tree does not.
    fn node(&mut self, path: &str) -> Result<GameNode<'_, Self::Scalar>, StudyError> {
        let subject = self.__subject();
        Ok(GameNode::new(subject.node(path)?, subject))
    }

    /// The path to each of a player's moves, with `*` for each revealed card, and the move's actions.
    fn paths(&mut self, player: Player) -> Vec<(String, Vec<String>)> {
        self.__subject().paths(player as usize)
    }

    /// Fixes how some hands play the move after a `path`, in which `*` stands for every card.
    ///
    /// The `habit` gets each hand and all face-up cards as bit masks, or a type's index and zero. It gives a probability for
    /// each action, of which some may be `None` to leave those free. If it gives `None`, that hand stays as it was.
    /// The game keeps what it has learned, and begins its averages and its count of iterations afresh.
    ///
    /// # Errors
    ///
    /// There is no such move, the probabilities are no distribution, or the definition locks that move. Nothing has changed then.
    fn lock<P: IntoIterator<Item: Into<Option<Self::Scalar>>>>(
        &mut self,
        path: &str,
        mut habit: impl FnMut(u64, u64) -> Option<P>,
    ) -> Result<(), StudyError>
    where
        Self: Sized,
    {
        let mut write = |hand, board, out: &mut Vec<_>| {
            habit(hand, board).map(|play| out.extend(play.into_iter().map(Into::into))).is_some()
        };
        self.__subject().edit(Edit::Lock(path, &mut write))
    }

    /// Locks a player to a `strategy`, which is as in [`exploitability`](Self::exploitability). The sets that it leaves out stay as they were.
    ///
    /// # Errors
    ///
    /// As there, and as in [`lock`](Self::lock).
    fn lock_strategy(
        &mut self,
        player: Player,
        strategy: impl IntoIterator<
            Item = (impl AsRef<str>, impl IntoIterator<Item = (impl AsRef<str>, impl Borrow<Self::Scalar>)>),
        >,
    ) -> Result<(), StudyError>
    where
        Self: Sized,
    {
        self.__subject().edit(Edit::Follow(player as usize, &mut owned(strategy)))
    }

    /// Frees all hands that were locked at run time at the move after a `path`. The game goes on as after a [`lock`](Self::lock).
    ///
    /// # Errors
    ///
    /// There is no such move. Nothing has changed then.
    fn unlock(&mut self, path: &str) -> Result<(), StudyError> {
        self.__subject().edit(Edit::Unlock(Some(path)))
    }

    /// The same at every move.
    ///
    /// # Errors
    ///
    /// There is no memory to lay the game out anew. Nothing has changed then.
    fn unlock_all(&mut self) -> Result<(), StudyError> {
        self.__subject().edit(Edit::Unlock(None))
    }

    /// A player's average strategy at the node after a `path` and at all that follow it: each information set's name, and
    /// its actions' probabilities. It reads one node at a time.
    ///
    /// # Errors
    ///
    /// As in [`node`](Self::node).
    fn export(
        &mut self,
        player: Player,
        path: &str,
    ) -> Result<impl Iterator<Item = (String, BTreeMap<String, Self::Scalar>)>, StudyError>
    where
        Self: Sized,
    {
        Ok(self.__subject().export(player as usize, path)?.map(|(name, play)| (name, play.into_iter().collect())))
    }

    /// What the opponent's best reply to a player's `strategy` wins, beyond the opponent's value. So in a zero-sum game it is right to within `gap()`.
    ///
    /// The strategy is a map from information sets' names to maps from actions to probabilities, as [`export`](Self::export)
    /// gives it and as the JSON of a [`Strategy`](crate::Strategy) reads. A name may have `*` for every hand or card. In a set
    /// that is left out, the player follows the game's own average. The reply keeps the opponent's locks and constraints.
    ///
    /// # Errors
    ///
    /// A set or an action is not there, some probabilities are no distribution, or the game has not been run, so that it has no value yet.
    fn exploitability(
        &mut self,
        player: Player,
        strategy: impl IntoIterator<
            Item = (impl AsRef<str>, impl IntoIterator<Item = (impl AsRef<str>, impl Borrow<Self::Scalar>)>),
        >,
    ) -> Result<Self::Scalar, StudyError>
    where
        Self: Sized,
    {
        let unsolved =
            || StudyError("the game has no value yet: run it after it is made, retuned, locked or unlocked".to_owned());
        self.__subject().reply(player as usize, &mut owned(strategy))?.ok_or_else(unsolved)
    }
}
