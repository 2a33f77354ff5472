//! Actions whose probability is fixed, by `prob(set, action) == p`.
//!
//! At a locked set the learner chooses only how the free actions share what is left. So the lock
//! holds in every decision, and needs neither a multiplier nor a projection.

use crate::checkpoint::Archive;
use crate::given::{Constant, Literal};
use crate::kernel::{Clip, Enclosure, Vector, sort_by};
use crate::node::{Infoset, Lock, Locks, Want};
use crate::scalar::Real;
#[cfg(not(feature = "alloc"))]
use bytemuck::Zeroable;

/// Puts a list of locks in its order.
pub fn sort_locks<T>(locks: &mut [Lock<T>]) {
    sort_by(locks, |a, b| (a.first, a.action) < (b.first, b.action));
}

/// Takes the locked actions' masses out of a plan, which leaves the learners' own choices.
pub fn clear_locked<T: Real>(locks: &[Lock<T>], masses: &mut [T]) {
    locks.iter().for_each(|lock| masses.put((lock.first + lock.action * lock.stride) as usize, T::ZERO));
}

/// What a player's list of locks is without a heap.
#[cfg(not(feature = "alloc"))]
#[derive(Clone, Zeroable)]
#[zeroable(bound = "L: Zeroable")]
pub struct WrittenOnly<T, L> {
    /// Those of the definition.
    pub written: L,
    scalar: core::marker::PhantomData<T>,
}

#[cfg(not(feature = "alloc"))]
impl<T, L: Locks<T>> Locks<T> for WrittenOnly<T, L> {
    const ANY: bool = L::ANY;

    #[inline(always)]
    fn list(&self) -> &[Lock<T>] {
        self.written.list()
    }
}

impl<T: Real, const COUNT: usize> Locks<T> for [Lock<T>; COUNT] {
    const ANY: bool = COUNT > 0;

    #[inline(always)]
    fn list(&self) -> &[Lock<T>] {
        self
    }
}

impl<T, P: Constant<K, Value: Locks<T>>, const K: usize> Locks<T> for Literal<P, K> {
    const ANY: bool = P::Value::ANY;

    #[inline(always)]
    fn list(&self) -> &[Lock<T>] {
        P::VALUE.list()
    }
}

/// The locks at one information set.
#[derive(Clone, Copy)]
pub struct Locked<'a, T> {
    /// The set's place.
    pub set: Infoset,
    locks: &'a [Lock<T>],
}

/// Each set that has locks.
pub fn locked_sets<T: Real>(locks: &[Lock<T>]) -> impl Iterator<Item = Locked<'_, T>> {
    let mut rest = locks;
    core::iter::from_fn(move || {
        let &Lock { first, stride, actions, .. } = rest.first()?;
        let set = Infoset { first: first as usize, stride: stride as usize, ..Infoset::root(actions as usize) };
        let locked = Locked::at(set, rest)?;
        rest = rest.after(locked.locks.len());
        Some(locked)
    })
}

impl<'a, T: Real> Locked<'a, T> {
    /// The locks at a set, if it has any.
    #[inline(always)]
    pub fn at(set: Infoset, locks: &'a [Lock<T>]) -> Option<Self> {
        let from = locks.after(locks.partition_point(|lock| (lock.first as usize) < set.first));
        let count = from.iter().take_while(|lock| lock.first as usize == set.first).count();
        (count > 0).then(|| Self { set, locks: from.part(0, count) })
    }

    /// The same locks, on actions that lie elsewhere.
    pub fn placed(self, first: usize, stride: usize) -> Self {
        Self { set: Infoset { first, stride, ..self.set }, ..self }
    }

    /// The first lock of each action that has one.
    fn distinct(self) -> impl Iterator<Item = &'a Lock<T>> {
        let mut last = None;
        self.locks.iter().filter(move |lock| last.replace(lock.action) != Some(lock.action))
    }

    fn total(self) -> T {
        self.distinct().fold(T::ZERO, |sum, lock| sum + lock.probability.positive())
    }

    fn has_free_action(self) -> bool {
        self.distinct().count() < self.set.actions
    }

    /// Whether some play has these probabilities, but for their last digits.
    pub fn is_possible(self) -> bool {
        let over = self.total() - T::ONE;
        let kept = |lock: &Lock<T>| {
            self.fixed(lock.action as usize).is_some_and(|p| (p - lock.probability).magnitude() <= T::FEASIBILITY)
        };
        self.locks.iter().all(kept) && (if self.has_free_action() { over } else { over.magnitude() }) <= T::FEASIBILITY
    }

    /// The probability that the free actions share.
    pub fn free_share(self) -> T {
        if self.has_free_action() { (T::ONE - self.total()).positive() } else { T::ZERO }
    }

    /// An action's probability, if that is fixed.
    pub fn fixed(self, action: usize) -> Option<T> {
        let written = self.locks.iter().find(|lock| lock.action as usize == action)?.probability.positive();
        // Probabilities that cannot be are brought into range, so that decisions stay in the set.
        Some(if self.free_share() > T::ZERO { written } else { self.set.probability(written, self.total()) })
    }

    /// Each action's coordinate, with its probability if that is fixed.
    fn actions(self) -> impl Iterator<Item = (usize, Option<T>)> {
        self.set.sequences().enumerate().map(move |(action, s)| (s, self.fixed(action)))
    }

    /// The coordinates of the free actions.
    fn free(self) -> impl Iterator<Item = usize> {
        self.actions().filter(|action| action.1.is_none()).map(|action| action.0)
    }

    /// Shares `mass` among the actions as the locks say, and among the free ones as `play` does.
    pub fn impose(self, mass: T, play: &mut [T]) {
        let (free, count) = self.free().fold((T::ZERO, 0), |(sum, count), s| (sum + play.at(s), count + 1));
        for (s, fixed) in self.actions() {
            let learned = || self.free_share() * Infoset::root(count).probability(play.at(s), free);
            play.put(s, mass * fixed.unwrap_or_else(learned));
        }
    }

    /// Turns the actions' losses into those of the learner's choices, given the loss of the play.
    ///
    /// To choose a free action is to give it the whole free share. A locked action gets the loss
    /// of the play, so that it gathers no regret.
    pub fn redirect(self, value: T, loss: &mut [T]) {
        let fixed = self.actions().fold(T::ZERO, |sum, (s, p)| sum + p.unwrap_or(T::ZERO) * loss.at(s));
        for (s, p) in self.actions() {
            loss.put(s, if p.is_some() { value } else { fixed + self.free_share() * loss.at(s) });
        }
    }

    /// The free action with the lowest loss, and the lowest loss of a play that keeps the locks.
    pub fn best(self, loss: &[T], want: Want<'_, T>) -> (Option<usize>, T) {
        let best = self.free().reduce(|best, s| if loss.at(s) < loss.at(best) { s } else { best });
        let mut sum = Enclosure::EMPTY;
        for (s, p) in self.actions() {
            sum.add_product(p.unwrap_or(if Some(s) == best { self.free_share() } else { T::ZERO }) * loss.at(s));
        }
        sum.widen(T::count(self.locks.len()) * T::EPSILON * sum.size());
        (best, if let Want::Bound(_) = want { sum.lowest() } else { sum.value() })
    }

    /// Makes a decision read as locked. Where it never reaches the set, the actions get a faint
    /// mass, which no sum notices but which carries their probabilities into every average.
    pub fn pin(self, decision: &mut [T]) {
        self.impose(self.set.total(decision).greater(T::FAINT), decision);
    }

    /// Adds the locks to a checkpoint's digest, with a `number` for their set that does not depend on the layout.
    pub fn digest(self, archive: &mut Archive<'_>, number: usize) {
        for lock in self.distinct() {
            archive.digest(number as u32);
            archive.digest(lock.action);
            archive.number(lock.probability);
        }
    }

    /// The largest distance of an action's mass in `plan` from its locked share.
    pub fn violation(self, plan: &[T]) -> T {
        let reach = self.set.total(plan);
        self.locks.iter().fold(T::ZERO, |worst, lock| {
            let mass = plan.at(self.set.first + lock.action as usize * self.set.stride);
            (mass - lock.probability * reach).magnitude().greater(worst)
        })
    }
}
