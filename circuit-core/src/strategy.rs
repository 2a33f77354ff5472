//! Decisions read by their labels.

use crate::node::{Infoset, Names, Node};
use crate::scalar::Real;
use core::fmt;

/// Names an information set or an action: an integer, or a label that is unique.
///
/// An information set's integer is its number in the game file, or else its position from 1 in
/// the circuit's definition. An action's is its position from 1. The trait is sealed.
pub trait Key: Matches {}

/// What a [`Key`] does.
pub trait Matches: Copy {
    /// Whether it names the thing with this number and label.
    fn matches(self, number: usize, label: &str) -> bool;
}

impl Key for &str {}
impl Matches for &str {
    fn matches(self, _: usize, label: &str) -> bool {
        self == label
    }
}

macro_rules! integer_keys {
    ($($Integer:ident)*) => {$(
        impl Key for $Integer {}
        impl Matches for $Integer {
            fn matches(self, number: usize, _: &str) -> bool {
                Self::try_from(number).is_ok_and(|number| number == self)
            }
        }
    )*};
}

integer_keys!(i32 u32 u64 usize);

/// The one item of an iterator, if it has exactly one.
fn only<I: Iterator>(mut items: I) -> Option<I::Item> {
    items.next().filter(|_| items.next().is_none())
}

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
    /// The coordinates are `(main + rest) / weight`, where `rest` may be empty.
    main: &'a [T],
    rest: &'a [T],
    weight: T,
    count: usize,
    sequence_form: bool,
    lookup: fn(usize) -> Option<Infoset>,
}

impl<'a, T: Real> Strategy<'a, T> {
    pub(crate) fn new<C: Node<T>>((main, rest, weight): (&'a [T], &'a [T], T)) -> Self {
        let facts = C::FACTS;
        Self {
            main,
            rest,
            weight,
            count: facts.infosets,
            sequence_form: facts.sequence_form,
            lookup: C::infoset::<true>,
        }
    }

    fn coordinate(&self, index: usize) -> T {
        (T::ZERO.load(self.main, index) + T::ZERO.load(self.rest, index)) / self.weight
    }

    /// The information sets, in the order of the file or of the circuit's definition.
    pub fn infosets(&self) -> impl Iterator<Item = InfosetStrategy<'a, T>> + use<'a, T> {
        let strategy = *self;
        let listed = (0..self.count).filter_map(self.lookup).filter(|set| !matches!(set.names, Names::Hidden));
        listed.zip(1..).map(move |(set, position)| {
            let named = if let Names::File(labels, index) = set.names { labels.infoset(index) } else { None };
            let (number, label) = named.map_or((position, ""), |(number, label)| (number as usize, label));
            InfosetStrategy { strategy, set, number, label }
        })
    }

    /// The information set with this name, if exactly one has it.
    pub fn infoset(&self, infoset: impl Key) -> Option<InfosetStrategy<'a, T>> {
        only(self.infosets().filter(|set| infoset.matches(set.number, set.label)))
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
    set: Infoset,
    number: usize,
    label: &'static str,
}

impl<'a, T: Real> InfosetStrategy<'a, T> {
    /// Its number in the game file, or else its position from 1.
    pub fn number(&self) -> usize {
        self.number
    }

    /// Its label, which may be empty.
    pub fn label(&self) -> &'static str {
        self.label
    }

    /// The probability with which the player's own actions lead here.
    pub fn reach(&self) -> T {
        // A locked set keeps a faint mass where it is never reached.
        self.mass().if_above(T::TWO * T::FAINT, self.mass(), T::ZERO)
    }

    fn mass(&self) -> T {
        self.set.sequences().fold(T::ZERO, |sum, s| sum + self.strategy.coordinate(s))
    }

    /// Each action's label, which may be empty, and its probability here.
    pub fn actions(&self) -> impl Iterator<Item = (&'static str, T)> + use<'a, T> {
        let (Self { strategy, set, .. }, reach) = (*self, self.mass());
        set.sequences().enumerate().map(move |(action, s)| {
            let label = match set.names {
                Names::File(labels, index) => labels.action(index, action),
                Names::Written(names) => names.get(action).copied(),
                Names::Hidden => None,
            };
            (label.unwrap_or_default(), set.probability(strategy.coordinate(s), reach))
        })
    }

    fn position(&self, action: impl Key) -> Option<usize> {
        Some(only(self.actions().enumerate().filter(|(i, (label, _))| action.matches(i + 1, label)))?.0)
    }

    /// An action's probability here, if exactly one has this name.
    pub fn probability(&self, action: impl Key) -> Option<T> {
        Some(self.actions().nth(self.position(action)?)?.1)
    }

    /// The coordinate of the sequence that ends in an action, if exactly one has this name.
    pub fn index(&self, action: impl Key) -> Option<usize> {
        self.set.sequences().nth(self.position(action)?)
    }
}

/// Writes a label on one line, with control characters escaped.
fn write_label(f: &mut fmt::Formatter<'_>, label: &str) -> fmt::Result {
    label.chars().try_for_each(|c| if c.is_control() { write!(f, "{}", c.escape_default()) } else { write!(f, "{c}") })
}

impl<T: Real> fmt::Display for InfosetStrategy<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.number, if self.label.is_empty() { "" } else { " " })?;
        write_label(f, self.label)?;
        for (action, (label, probability)) in self.actions().enumerate() {
            f.write_str(if action == 0 { ": " } else { ", " })?;
            if label.is_empty() {
                write!(f, "#{}", action + 1)?;
            }
            write_label(f, label)?;
            write!(f, " {probability:.*}", f.precision().unwrap_or(4))?;
        }
        Ok(())
    }
}

impl<T: Real> fmt::Display for Strategy<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = f.precision().unwrap_or(4);
        self.infosets().try_for_each(|set| writeln!(f, "{set:.digits$}"))?;
        if !self.sequence_form {
            (0..self.main.len()).try_for_each(|i| writeln!(f, "x[{i}] = {:.digits$}", self.coordinate(i)))?;
        }
        Ok(())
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
