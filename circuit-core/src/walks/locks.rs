//! The locks that a game's player gets at run time.

use crate::error::Error;
use crate::node::{Joint, Lock, Locks, Node, Visitor};
use crate::scalar::Real;
use alloc::vec::Vec;

/// What is done at a treeplex that takes such locks.
enum Task<'a, T> {
    Read(&'a mut Vec<Lock<T>>),
    /// Whether it would take these.
    Check(&'a [Lock<T>], &'a mut Result<(), Error>),
    Add(&'a [Lock<T>]),
}

impl<T: Real> Visitor<T> for Task<'_, T> {
    fn part<P: Node<T>>(&mut self, _: Joint<T>, part: &mut P) {
        part.visit(self);
    }

    fn locks<L: Locks<T>>(&mut self, locks: &mut L) {
        match self {
            _ if !L::TAKES_MORE => {}
            Self::Read(found) => found.extend(locks.added()),
            Self::Check(added, verdict) => {
                let is_written = |lock: &Lock<T>| locks.written().iter().any(|written| written.first == lock.first);
                let refusal =
                    Error::InvalidParameter("the definition locks this information set, so `retune` changes it");
                **verdict = if added.iter().any(is_written) { Err(refusal) } else { Ok(()) };
            }
            Self::Add(added) => locks.add(added),
        }
    }
}

/// Those that a player's `node` has.
pub fn added_locks<T: Real>(node: &mut impl Node<T>) -> Vec<Lock<T>> {
    let mut found = Vec::new();
    node.visit(&mut Task::Read(&mut found));
    found
}

/// Says whether it would take some.
///
/// # Errors
///
/// It takes none, or the definition locks one of their sets.
pub fn check_locks<T: Real>(node: &mut impl Node<T>, added: &[Lock<T>]) -> Result<(), Error> {
    let refusal =
        Error::InvalidParameter("this player takes no locks at run time: it stands under `intersect`, or is not `_`");
    let mut verdict = if added.is_empty() { Ok(()) } else { Err(refusal) };
    node.visit(&mut Task::Check(added, &mut verdict));
    verdict
}

/// Gives it these, in their order, in place of those that it has.
pub fn add_locks<T: Real>(node: &mut impl Node<T>, added: &[Lock<T>]) {
    node.visit(&mut Task::Add(added));
}
