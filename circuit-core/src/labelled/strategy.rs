//! Decisions read by their labels.

use super::key::{Key, matches, only, write_action, write_label};
use crate::node::{Infoset, Names, Node};
use crate::scalar::Real;
use crate::tree::{Naming, Observation};
use core::fmt;

/// A decision, or an average of decisions, with the labels of its information sets.
///
/// It prints as a table. An information set that it never reaches reads as uniform, but for
/// the probabilities that are locked.
///
/// ```
/// use circuit_core::prelude::*;
///
/// circuit!(struct Turn = infoset(check => infoset(fold, call), bet););
/// let mut turn = Turn::new();
/// let strategy = Turn::strategy(turn.decide());
/// assert_eq!(strategy.probability(2, "call"), Some(0.5));
/// assert_eq!(strategy.to_string(), "1: check 0.5000, bet 0.5000\n2: fold 0.5000, call 0.5000\n");
/// ```
#[derive(Clone, Copy)]
pub struct Strategy<'a, T> {
    /// The entries are `(main + rest) / weight`, where `rest` may be empty.
    main: &'a [T],
    rest: &'a [T],
    weight: T,
    count: usize,
    sequence_form: bool,
    lookup: fn(usize) -> Option<Infoset>,
    /// In a written game, its names, and what the entries are.
    written: Option<(&'a dyn Naming, Entries)>,
    /// If those are only the learners' choices: what plays them, for which player, and whether they are the answer.
    overrides: Option<(&'a dyn Overrides<T>, usize, bool)>,
}

/// What turns the choices of a written game's learners into what is played: its locks, and the mending of its answer.
pub trait Overrides<T>: Sync + core::panic::RefUnwindSafe {
    /// An action's probability, given the two parts of the player's `masses`.
    fn probability(&self, set: OverriddenSet, masses: [&[T]; 2], action: usize) -> T;
}

/// An information set that [`Overrides`] are asked about.
#[derive(Clone, Copy)]
pub struct OverriddenSet {
    /// Its player.
    pub player: usize,
    /// Its index.
    pub index: usize,
    /// Its place among the lanes.
    pub lanes: Infoset,
    /// Whether the masses are the game's answer.
    pub is_answer: bool,
}

/// What the entries of a written game's strategy are.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Entries {
    /// The coordinates.
    Coordinates,
    /// The same, in lanes.
    Masses,
    /// In lanes, each action's probability at its own set.
    Plays,
}

impl<'a, T: Real> Strategy<'a, T> {
    pub(crate) fn new<C: Node<T>>((main, rest, weight): (&'a [T], &'a [T], T)) -> Self {
        let (count, sequence_form) = (C::FACTS.infosets, C::FACTS.sequence_form);
        Self { main, rest, weight, count, sequence_form, lookup: C::infoset::<true>, written: None, overrides: None }
    }

    /// The same, with a written game's names if there are any.
    #[inline]
    pub(crate) fn named(self, naming: Option<&'a dyn Naming>) -> Self {
        Self { written: naming.map(|naming| (naming, Entries::Coordinates)), ..self }
    }

    /// The same, for a written game whose entries lie in lanes: `masses`, or else the learners' plays.
    pub(crate) fn in_lanes(self, naming: &'a dyn Naming, masses: bool) -> Self {
        Self { written: Some((naming, if masses { Entries::Masses } else { Entries::Plays })), ..self }
    }

    /// The same, under a `player`'s `overrides` if there are any.
    #[inline]
    pub(crate) fn under(self, overrides: Option<&'a dyn Overrides<T>>, player: usize, is_answer: bool) -> Self {
        Self { overrides: overrides.map(|overrides| (overrides, player, is_answer)), ..self }
    }

    /// In lanes that hold plays or have overrides, an action's probability at the set with this index.
    fn play(&self, naming: &dyn Naming, index: usize, action: usize) -> T {
        let Some(Observation { set: lanes, .. }) = naming.observation_at(index) else { return T::ZERO };
        let Some((overrides, player, is_answer)) = self.overrides else {
            return self.entry(lanes.first + action * lanes.stride);
        };
        let masses = [self.main, if self.rest.is_empty() { self.main } else { self.rest }];
        overrides.probability(OverriddenSet { player, index, lanes, is_answer }, masses, action)
    }

    pub(super) fn entry(&self, index: usize) -> T {
        (T::ZERO.load(self.main, index) + T::ZERO.load(self.rest, index)) / self.weight
    }

    /// The coordinates that are shown one by one, since information sets do not cover them.
    pub(super) fn loose(&self) -> core::ops::Range<usize> {
        0..if self.sequence_form { 0 } else { self.main.len() }
    }

    /// The set at this index, hidden or not, unless its hand is never dealt. `position` is its number if it has no other.
    pub(super) fn at(&self, index: usize, position: usize) -> Option<InfosetStrategy<'a, T>> {
        let set = (self.lookup)(index)?;
        let named = if let Names::File(labels, index) = set.names { labels.infoset(index) } else { None };
        let (number, label) = named.map_or((position, ""), |(number, label)| (number as usize, label));
        let mut found = InfosetStrategy { strategy: *self, set, index, number, label, seen: None };
        if let Some((naming, _)) = self.written {
            (found.seen, found.number) = (Some(naming.observation_at(index)?), index + 1 - naming.first());
        }
        Some(found)
    }

    /// All the sets, children first.
    pub(super) fn upwards(&self) -> impl Iterator<Item = InfosetStrategy<'a, T>> {
        (0..self.count).rev().filter_map(|index| self.at(index, 0))
    }

    /// The information sets, in the order of the file or of the circuit's definition. Those of a
    /// hand that is never dealt are left out.
    pub fn infosets(&self) -> impl Iterator<Item = InfosetStrategy<'a, T>> + use<'a, T> {
        let (strategy, mut position) = (*self, 0);
        (0..self.count).filter_map(move |index| {
            let listed = strategy.at(index, position + 1).filter(|found| !matches!(found.set.names, Names::Hidden))?;
            position += 1;
            Some(listed)
        })
    }

    /// The information set with this name, if exactly one has it.
    pub fn infoset(&self, infoset: impl Key) -> Option<InfosetStrategy<'a, T>> {
        let Some((naming, _)) = self.written else {
            return only(self.infosets().filter(|set| matches(infoset, set.number, set.label)));
        };
        let numbered = || infoset.integer()?.checked_sub(1)?.checked_add(naming.first());
        self.at(infoset.text().map_or_else(numbered, |name| naming.find(name))?, 0)
    }

    /// An action's probability at an information set, if exactly one has these names.
    pub fn probability(&self, infoset: impl Key, action: impl Key) -> Option<T> {
        self.infoset(infoset)?.probability(action)
    }
}

/// The play at one information set.
#[derive(Clone, Copy)]
pub struct InfosetStrategy<'a, T> {
    strategy: Strategy<'a, T>,
    pub(super) set: Infoset,
    index: usize,
    number: usize,
    label: &'static str,
    seen: Option<Observation>,
}

impl<'a, T: Real> InfosetStrategy<'a, T> {
    /// Its number in the game file, or else its position from 1.
    pub fn number(&self) -> usize {
        self.number
    }

    /// Its label, which may be empty. In a written game it is the path, with `*` for each revealed card.
    pub fn label(&self) -> &'static str {
        self.label
    }

    /// Its label, or in a written game its hand and its path, as in `Ah Kd check bet 2s check`.
    pub fn name(&self) -> impl fmt::Display + use<'a, T> {
        let Self { strategy, index, label, .. } = *self;
        fmt::from_fn(
            move |f| if let Some((naming, _)) = strategy.written { naming.write(index, f) } else { f.write_str(label) },
        )
    }

    /// In a written game, the player's cards as a bit mask, or the index of the player's type.
    pub fn hand(&self) -> Option<u64> {
        self.seen.map(|seen| seen.hand)
    }

    /// The cards that were revealed on the way here, as a bit mask.
    pub fn revealed(&self) -> u64 {
        self.seen.map_or(0, |seen| seen.revealed)
    }

    /// The probability with which the player's own actions lead here.
    pub fn reach(&self) -> T {
        // A locked set keeps a faint mass where it is never reached.
        self.mass().if_above(T::TWO * T::FAINT, self.mass(), T::ZERO)
    }

    /// The actions' masses, or where the entries are no masses their probabilities.
    fn shares(&self) -> impl Iterator<Item = T> + use<'a, T> {
        let Self { strategy, index, .. } = *self;
        let in_lanes = strategy.written.is_some_and(|(_, entries)| entries != Entries::Coordinates);
        let stored = self.seen.filter(|_| in_lanes).map_or(self.set, |seen| seen.set);
        stored.sequences().enumerate().map(move |(action, entry)| match strategy.written.zip(strategy.overrides) {
            Some(((naming, _), _)) => strategy.play(naming, index, action),
            None => strategy.entry(entry),
        })
    }

    fn mass(&self) -> T {
        let Self { strategy, index, .. } = *self;
        let Some((naming, _)) =
            strategy.written.filter(|written| written.1 == Entries::Plays || strategy.overrides.is_some())
        else {
            return self.shares().fold(T::ZERO, |sum, mass| sum + mass);
        };
        let mut reach = T::ONE;
        naming.trail(index, &mut |earlier, action| reach *= strategy.play(naming, earlier, action));
        reach
    }

    /// The actions' probabilities.
    pub(super) fn probabilities(&self) -> impl Iterator<Item = T> + use<'a, T> {
        let is_plays = self.strategy.written.is_some_and(|(_, entries)| entries == Entries::Plays);
        let total = match self.strategy.overrides {
            Some(_) => T::ONE,
            None if is_plays && self.mass() == T::ZERO => T::ZERO,
            None => self.shares().fold(T::ZERO, |sum, share| sum + share),
        };
        let set = self.set;
        self.shares().map(move |share| set.probability(share, total))
    }

    /// Its place among the coordinates.
    #[cfg(feature = "alloc")]
    pub(crate) fn place(&self) -> Infoset {
        self.set
    }

    /// The actions' labels.
    pub(super) fn labels(&self) -> impl Iterator<Item = &'static str> + Clone + use<T> {
        let Infoset { names, actions, .. } = self.set;
        (0..actions).map(move |action| match names {
            Names::File(labels, index) => labels.action(index, action).unwrap_or_default(),
            Names::Written(names) => names.get(action).copied().unwrap_or_default(),
            Names::Hidden => "",
        })
    }

    /// Each action's label, which may be empty, and its probability here.
    pub fn actions(&self) -> impl Iterator<Item = (&'static str, T)> + use<'a, T> {
        self.labels().zip(self.probabilities())
    }

    pub(super) fn position(&self, action: impl Key) -> Option<usize> {
        Some(only(self.labels().enumerate().filter(|(i, label)| matches(action, i + 1, label)))?.0)
    }

    /// An action's probability here, if exactly one has this name.
    pub fn probability(&self, action: impl Key) -> Option<T> {
        self.probabilities().nth(self.position(action)?)
    }

    /// The coordinate of the sequence that ends in an action, if exactly one has this name.
    pub fn index(&self, action: impl Key) -> Option<usize> {
        self.set.sequences().nth(self.position(action)?)
    }

    /// Writes its number and its name, on one line.
    pub(super) fn write_title(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.number)?;
        if self.seen.is_some() {
            return write!(f, " {}", self.name());
        }
        f.write_str(if self.label.is_empty() { "" } else { " " })?;
        write_label(f, self.label)
    }
}

impl<T: Real> fmt::Display for InfosetStrategy<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_title(f)?;
        for (position, (label, probability)) in self.actions().enumerate() {
            write_action(f, position, label)?;
            write!(f, " {probability:.*}", f.precision().unwrap_or(4))?;
        }
        Ok(())
    }
}

impl<T: Real> fmt::Display for Strategy<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = f.precision().unwrap_or(4);
        self.infosets().try_for_each(|set| writeln!(f, "{set:.digits$}"))?;
        self.loose().try_for_each(|i| writeln!(f, "x[{i}] = {:.digits$}", self.entry(i)))
    }
}

impl<T: Real> fmt::Debug for Strategy<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl<T: Real> fmt::Debug for InfosetStrategy<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
