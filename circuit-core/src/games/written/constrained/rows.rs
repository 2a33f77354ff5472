//! Linear constraints on a trunk's plan.

use crate::kernel::{Clip, Enclosure, Vector};
use crate::scalar::Real;
use bytemuck::Zeroable;

/// One term of a row.
#[derive(Clone, Copy, Zeroable)]
pub struct Entry<T> {
    /// Its place in the trunk.
    pub place: u32,
    /// Its coefficient.
    pub coefficient: T,
}

/// A row, as it is stored.
#[derive(Clone, Copy, Zeroable)]
pub struct RowHead<T> {
    /// Where its entries begin and end.
    pub entries: [u32; 2],
    /// Its right-hand side.
    pub bound: T,
    /// The sum of the magnitudes of its numbers, or else one.
    pub size: T,
    /// If it bounds a ratio, the number of its last entries, which stand for the reach. Its first ones say how much each counts.
    pub reach_terms: u32,
    /// Whether it is an equality.
    pub is_equality: bool,
    /// Whether it is anything but a bound on one probability.
    pub couples: bool,
    /// Whether it is left out, in the search for a conflict.
    pub is_dropped: bool,
}

/// A row with its entries.
#[derive(Clone, Copy)]
pub struct TrunkRow<'a, T> {
    head: &'a RowHead<T>,
    /// Its terms.
    pub entries: &'a [Entry<T>],
}

impl<T> core::ops::Deref for TrunkRow<'_, T> {
    type Target = RowHead<T>;

    #[inline(always)]
    fn deref(&self) -> &RowHead<T> {
        self.head
    }
}

/// A player's rows.
#[derive(Clone, Copy)]
pub struct TrunkRows<'a, T> {
    /// The rows.
    pub heads: &'a [RowHead<T>],
    /// The entries of all.
    pub entries: &'a [Entry<T>],
    /// The places of those that couple.
    pub coupling: &'a [u32],
}

impl<'a, T: Real> TrunkRows<'a, T> {
    #[inline(always)]
    fn with_entries(self, head: &'a RowHead<T>) -> TrunkRow<'a, T> {
        let [start, end] = head.entries.map(|place| place as usize);
        TrunkRow { head, entries: self.entries.part(start, end - start) }
    }

    /// All, in order.
    #[inline]
    pub fn iter(self) -> impl Iterator<Item = TrunkRow<'a, T>> {
        self.heads.iter().map(move |head| self.with_entries(head))
    }

    /// Those that couple, and are not dropped.
    pub fn coupling(self) -> impl Iterator<Item = TrunkRow<'a, T>> {
        let heads = self.coupling.iter().filter_map(move |&place| self.heads.get(place as usize));
        heads.filter(|head| !head.is_dropped).map(move |head| self.with_entries(head))
    }
}

impl<T: Real> TrunkRow<'_, T> {
    /// The left-hand side at a `plan` less the bound, as a compensated sum.
    #[inline]
    pub fn excess(self, plan: &[T]) -> Enclosure<T> {
        let mut sum = Enclosure::EMPTY;
        sum.add(-self.bound);
        self.entries.iter().for_each(|entry| sum.add(entry.coefficient * plan.at(entry.place as usize)));
        sum
    }

    /// The same in `f64`.
    pub fn precise_excess(self, plan: &[T]) -> f64 {
        let mut sum = Enclosure::EMPTY;
        sum.add(-self.bound.widened());
        self.entries
            .iter()
            .for_each(|entry| sum.add(entry.coefficient.widened() * plan.at(entry.place as usize).widened()));
        sum.value()
    }

    /// How far it is from holding at a `plan`.
    pub fn violation(self, plan: &[T]) -> T {
        let excess = self.excess(plan).value();
        if self.is_equality { excess.magnitude() } else { excess.positive() }
    }

    /// Adds `factor` times the coefficients to `out`.
    #[inline]
    pub fn pull(self, factor: T, out: &mut [T]) {
        if factor != T::ZERO {
            self.entries.iter().for_each(|entry| out.bump(entry.place as usize, factor * entry.coefficient));
        }
    }

    /// The largest magnitude of a coefficient.
    pub fn steepest(self) -> T {
        self.entries.iter().fold(T::ZERO, |most, entry| entry.coefficient.magnitude().greater(most))
    }

    /// If it is a bound on a hand that is dealt: the action's place, its factor, and the probability at which it binds.
    pub fn as_bound(self) -> Option<(usize, T, T)> {
        let ([own, parent], false) = (self.entries, self.couples) else { return None };
        Some((own.place as usize, own.coefficient, -parent.coefficient / own.coefficient))
    }

    /// By how much a unit of its number loosens it at a `plan`: for a ratio, the reach of its sets.
    pub fn reach(self, plan: &[T]) -> T {
        let count = self.reach_terms as usize;
        let sets = self.entries.iter().zip(self.entries.after(self.entries.len().saturating_sub(count)));
        let weighted = sets.map(|(own, set)| (own.coefficient.magnitude(), plan.at(set.place as usize)));
        let (total, sum) =
            weighted.fold((T::ZERO, T::ZERO), |(total, sum), (weight, reach)| (total + weight, sum + weight * reach));
        if count == 0 { T::ONE } else { total.if_above(T::ZERO, sum / total, T::ZERO) }
    }
}
