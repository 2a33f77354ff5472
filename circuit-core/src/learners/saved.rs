//! A rule's part of a checkpoint, which is the same in whatever layout its simplexes lie.

use super::{Rule, Tally};
use crate::checkpoint::{COUNT, Span, Tape};
use crate::error::SavedLearner;
use crate::node::Infoset;
use crate::scalar::Real;

/// The most bytes of [`transfer_rule`].
pub const RULE_BYTES: usize = 1 + COUNT;

/// The bytes of [`transfer_set`] for this many sets, which have these `actions` together.
pub const fn sets_bytes<T: Real, R: Rule<T>>(sets: usize, actions: usize) -> usize {
    2 * actions * size_of::<T>() + sets * size_of::<R::Room>()
}

/// The rule's name, and its rounds if it counts them.
#[inline]
pub fn transfer_rule<T: Real, R: Rule<T>>(rule: &mut R, tape: &mut Tape<'_>) {
    tape.learner(R::SAVED_AS.with(SavedLearner::MEMORY, R::FORGETS));
    tape.number(rule.forgetting());
    tape.numbers(&rule.numbers());
    if let Some(rounds) = rule.rounds() {
        tape.count(rounds);
    }
}

/// A set's plays, which have to add up to one within `slack` roundings. `judge` sees each action's.
#[inline]
pub fn transfer_play<T: Real>(
    tape: &mut Tape<'_>,
    (set, play): (Infoset, &mut [T]),
    slack: T,
    mut judge: impl FnMut(&mut Tape<'_>, usize, T),
) {
    let (uniform, mut total) = (T::ONE / T::count(set.actions), T::ZERO);
    for (action, at) in set.sequences().enumerate() {
        let found = tape.entry(play, at, uniform, Span::of_entries(true));
        total += found;
        judge(tape, action, found);
        play.get_mut(at).filter(|_| tape.resets()).into_iter().for_each(|play| *play = uniform);
    }
    tape.require((total - T::ONE).magnitude() <= (slack * T::EPSILON).lesser(T::HALF));
}

/// One simplex's plays, memory and tally. It lies at `set` in the first two, and its tally at `tally` and one stride further.
///
/// `locked` gives an action's probability, if that is fixed. A set that lies past the end is saved as new, and not restored.
#[inline]
pub fn transfer_set<T: Real, R: Rule<T>>(
    tape: &mut Tape<'_>,
    (set, tally): (Infoset, usize),
    [memory, play, tallies]: [&mut [T]; 3],
    locked: impl Fn(usize) -> Option<T>,
) {
    // A projection adds up entries that are each as large as the largest probability.
    let actions = T::count(set.actions);
    let slack = (T::TWO * actions + T::count(8)) * if R::SUMS { T::ONE } else { actions };
    transfer_play(tape, (set, play), slack, |tape, action, found| {
        if let Some(fixed) = locked(action) {
            tape.require_unless_changed((found - fixed).magnitude() <= T::NOISE);
        }
    });
    let span = match (R::SUMS, R::POSITIVE) {
        (false, _) => Span::of_entries(true),
        (true, true) => Span::up_to(T::HOARD),
        (true, false) => Span::within(T::HOARD),
    };
    for at in set.sequences() {
        tape.entry(memory, at, T::ZERO, span);
    }
    if R::TALLIES {
        let total = tape.entry(tallies, tally, T::ZERO, Span::up_to(T::SATURATION));
        tape.entry(tallies, tally + set.stride, T::ZERO, Span::within(total));
    }
}

impl<T: Real> Tally<T> {
    /// Its two parts.
    pub fn transfer(&mut self, tape: &mut Tape<'_>) {
        let total = tape.scalar(&mut self.total, Span::up_to(T::SATURATION));
        tape.scalar(&mut self.carry, Span::within(total));
    }
}
