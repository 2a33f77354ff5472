//! A player's list of locks, which takes more at run time.

use super::locks::{locked_sets, sort_locks};
use crate::node::{Lock, Locks};
use crate::scalar::Real;
use alloc::boxed::Box;
use alloc::vec::Vec;
use bytemuck::Zeroable;

/// The locks that were added, and those together with the written ones.
#[derive(Clone)]
struct Lists<T> {
    added: Vec<Lock<T>>,
    all: Vec<Lock<T>>,
}

/// The locks `L` of the definition, and any that are added. It uses the heap only once some are.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "L: Zeroable")]
pub struct Lockable<T, L> {
    /// Those of the definition.
    pub written: L,
    lists: Option<Box<Lists<T>>>,
}

impl<T: Real, L: Locks<T>> Locks<T> for Lockable<T, L> {
    const ANY: bool = true;
    const TAKES_MORE: bool = true;

    #[inline(always)]
    fn list(&self) -> &[Lock<T>] {
        self.lists.as_ref().map_or(self.written.list(), |lists| &lists.all)
    }

    fn written(&self) -> &[Lock<T>] {
        self.written.list()
    }

    #[inline(always)]
    fn added(&self) -> &[Lock<T>] {
        self.lists.as_ref().map_or(&[], |lists| &lists.added)
    }

    fn add(&mut self, added: &[Lock<T>]) {
        self.lists = (!added.is_empty()).then(|| Box::new(Lists { added: added.to_vec(), all: Vec::new() }));
        self.refresh();
    }

    fn refresh(&mut self) {
        if let Some(Lists { added, all }) = self.lists.as_deref_mut() {
            all.clear();
            all.extend(self.written.list().iter().chain(&*added));
            sort_locks(all);
        }
    }

    #[inline(always)]
    fn pin(&self, decision: &mut [T]) {
        #[inline(never)]
        fn pin<T: Real>(added: &[Lock<T>], decision: &mut [T]) {
            locked_sets(added).for_each(|locked| locked.pin(decision));
        }
        self.lists.iter().for_each(|lists| pin(&lists.added, decision));
    }
}
