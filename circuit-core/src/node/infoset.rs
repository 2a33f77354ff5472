//! An information set's place among a circuit's coordinates.

use crate::kernel::Vector;
use crate::scalar::Real;
use bytemuck::Zeroable;

/// The names of an information set and its actions.
#[derive(Clone, Copy)]
pub enum Names {
    /// Not one of the game's: a file's empty sequence, seen as a set with one action.
    Hidden,
    /// Action names written in the circuit's definition; none for a plain simplex.
    Written(&'static [&'static str]),
    /// The set at this index in a game file's tables, or the move in those of a written tree.
    File(&'static Labels, usize),
}

/// A player's names, as a game file or a written tree gives them.
pub struct Labels {
    /// Whether every set has a label, and no two the same.
    pub distinct: bool,
    /// Each set's number, its label, and the place of its first action in `actions`.
    pub infosets: &'static [[u32; 3]],
    /// The actions' labels.
    pub actions: &'static [u32],
    /// Where each label starts and ends in `text`.
    pub spans: &'static [[u32; 2]],
    /// All the labels in UTF-8, one after the other.
    pub text: &'static [u8],
}

impl Labels {
    fn label(&self, id: u32) -> Option<&'static str> {
        let &[start, end] = self.spans.get(id as usize)?;
        str::from_utf8(self.text.get(start as usize..end as usize)?).ok()
    }

    /// A set's number and label.
    pub fn infoset(&self, index: usize) -> Option<(u32, &'static str)> {
        let &[number, label, _] = self.infosets.get(index)?;
        Some((number, self.label(label)?))
    }

    /// The label of one of a set's actions.
    pub fn action(&self, index: usize, action: usize) -> Option<&'static str> {
        let &[_, _, first] = self.infosets.get(index)?;
        self.label(*self.actions.get(first as usize + action)?)
    }
}

/// An information set. Its action `a` is the coordinate `first + a * stride`.
#[derive(Clone, Copy)]
pub struct Infoset {
    /// The sequence that leads to it, if any does.
    pub parent: Option<usize>,
    /// The coordinate of the first action.
    pub first: usize,
    /// The distance between actions. Zero for a one-action set that shares its parent's coordinate.
    pub stride: usize,
    /// The number of actions.
    pub actions: usize,
    /// Its names.
    pub names: Names,
}

impl Infoset {
    /// A set without a parent, on the first coordinates.
    #[inline(always)]
    pub const fn root(actions: usize) -> Self {
        Self { parent: None, first: 0, stride: 1, actions, names: Names::Written(&[]) }
    }

    /// The same set, `by` coordinates further on.
    #[inline(always)]
    pub fn moved(self, by: usize) -> Self {
        Self { parent: self.parent.map(|parent| parent + by), first: self.first + by, ..self }
    }

    /// The actions' coordinates.
    #[inline(always)]
    pub fn sequences(self) -> impl Iterator<Item = usize> + Clone {
        (0..self.actions).map(move |action| self.first + action * self.stride)
    }

    /// The coordinate with the lowest loss, the first on a tie, and that loss.
    #[inline(always)]
    pub fn best<T: Real>(self, loss: &[T]) -> (usize, T) {
        self.sequences().fold(
            (self.first, T::INFINITY),
            |best, s| {
                if loss.at(s) < best.1 { (s, loss.at(s)) } else { best }
            },
        )
    }

    /// The sum of `values` over the actions.
    #[inline(always)]
    pub fn total<T: Real>(self, values: &[T]) -> T {
        self.sequences().fold(T::ZERO, |sum, s| sum + values.at(s))
    }

    /// The probability with which `plan` plays to reach the set.
    #[inline(always)]
    pub fn reach<T: Real>(self, plan: &[T]) -> T {
        self.parent.map_or(T::ONE, |parent| plan.at(parent))
    }

    /// Adds `value` to the parent's entry of `values`, or to `total` if there is no parent.
    #[inline(always)]
    pub fn pass_up<T: Real>(self, value: T, values: &mut [T], total: &mut T) {
        match self.parent {
            Some(parent) => values.bump(parent, value),
            None => *total += value,
        }
    }

    /// An action's conditional probability, from its mass and the `total`: uniform if unreached.
    #[inline(always)]
    pub fn probability<T: Real>(self, mass: T, total: T) -> T {
        if total > T::ZERO { mass / total } else { T::ONE / T::count(self.actions) }
    }
}

/// One action's fixed probability. A list of locks is sorted by `first`, and then by `action`.
#[derive(Clone, Copy, Zeroable)]
pub struct Lock<T> {
    /// The coordinate of the set's first action.
    pub first: u32,
    /// The distance between its actions.
    pub stride: u32,
    /// The number of its actions.
    pub actions: u32,
    /// The action, from 0.
    pub action: u32,
    /// Its probability.
    pub probability: T,
}

impl<T> Lock<T> {
    /// That of one of a set's actions.
    pub fn at(set: Infoset, action: u32, probability: T) -> Self {
        let [first, stride, actions] = [set.first, set.stride, set.actions].map(|n| n as u32);
        Self { first, stride, actions, action, probability }
    }

    /// Writes it to a `place`.
    pub fn put(self, place: Option<&mut Self>) {
        if let Some(place) = place {
            *place = self;
        }
    }
}

/// A treeplex's list of locks.
pub trait Locks<T>: Zeroable {
    /// Whether there may be any.
    const ANY: bool;
    /// Whether it takes more at run time.
    const TAKES_MORE: bool = false;

    /// The list.
    fn list(&self) -> &[Lock<T>];
    /// Those of the definition.
    fn written(&self) -> &[Lock<T>] {
        self.list()
    }
    /// The others.
    #[inline(always)]
    fn added(&self) -> &[Lock<T>] {
        &[]
    }
    /// Takes these for the others, if it takes any.
    fn add(&mut self, _added: &[Lock<T>]) {}
    /// Makes the list anew, once those of the definition have changed.
    #[inline(always)]
    fn refresh(&mut self) {}
    /// Writes the others into a decision, also where that never reaches their sets.
    #[inline(always)]
    fn pin(&self, _decision: &mut [T]) {}
}
