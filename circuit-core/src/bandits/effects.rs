//! The least-squares fit of a loss that knobs share, as a sum of one *effect* for each knob's position.
//!
//! Positions that a mask has always put together tell nothing of which of them is to blame. So the fit keeps how often each pair was played,
//! and says what each comparison is worth in plays.

use crate::checkpoint::{Archive, Span};
use crate::geometry::treeplex::infosets;
use crate::kernel::{Clip, Vector};
use crate::learners::fade;
use crate::node::{Infoset, Node};
use crate::scalar::{Real, two_sum};
use crate::state::Learned;
use bytemuck::Zeroable;

/// How often two of `N` positions were played together. That is above the diagonal, and what rounding has taken from it is below.
#[derive(Clone, Zeroable)]
pub struct Pairs<T, const N: usize>(Learned<[[T; N]; N]>);

/// A solution of the normal equations.
pub struct Fit<T, const N: usize> {
    /// Each position's effect. Only their differences within a knob have a meaning.
    pub effects: [T; N],
    /// The negative of their covariances, in units of one loss's variance.
    swept: [[T; N]; N],
}

fn entry<T: Real, const N: usize>(matrix: &[[T; N]; N], row: usize, column: usize) -> T {
    matrix.get(row).and_then(|row| row.get(column)).copied().unwrap_or(T::ZERO)
}

/// The place of the first among the largest of some `shares` or counts.
pub fn place_of_largest<T: Real>(shares: &[T]) -> usize {
    let largest = shares.largest();
    shares.iter().position(|&share| share >= largest).unwrap_or(0)
}

impl<T: Real, const N: usize> Pairs<T, N> {
    /// Counts one play of two positions, of which the `first` is the lower.
    pub fn count(&mut self, first: usize, second: usize) {
        let (sum, carry) = two_sum(entry(&self.0, first, second), entry(&self.0, second, first) + T::ONE);
        for (row, column, value) in [(first, second, sum), (second, first, carry)] {
            self.0.get_mut(row).into_iter().for_each(|row| row.put(column, value));
        }
    }

    /// Takes this share off each count.
    pub fn forget(&mut self, share: T) {
        self.0.as_flattened_mut().iter_mut().for_each(|count| *count = fade(*count, share));
    }

    /// Fits the knobs of the set `C`, given each position's `plays` and the `totals` of its losses.
    ///
    /// Each position has one more play at the mean of its knob's effects. The first knob's effects hold the level of the loss. In the others
    /// the position with the most plays stays at zero, so that `f32` loses no digits to shifts between the knobs.
    pub fn fit<C: Node<T>>(&self, plays: &[T], totals: &[T]) -> Fit<T, N> {
        let (mut fit, mut is_free) = (Fit { effects: [T::ZERO; N], swept: [[T::ZERO; N]; N] }, [true; N]);
        for Infoset { first, actions, .. } in infosets::<T, C>() {
            let most = place_of_largest(plays.part(first, actions));
            is_free.get_mut(first + most).into_iter().for_each(|is_free| *is_free = first == 0);
            for (at, row) in fit.swept.iter_mut().enumerate().skip(first).take(actions) {
                row.iter_mut()
                    .enumerate()
                    .for_each(|(other, count)| *count = entry(&self.0, at.min(other), at.max(other)));
                row.part_mut(first, actions).fill(-T::ONE / T::count(actions));
                row.bump(at, T::ONE + plays.at(at));
            }
        }
        for (at, row) in fit.swept.iter_mut().enumerate() {
            let is_fitted = is_free.get(at) == Some(&true);
            row.iter_mut()
                .zip(is_free)
                .filter(|(_, other)| !(is_fitted && *other))
                .for_each(|(count, _)| *count = T::ZERO);
            fit.effects.put(at, if is_fitted { totals.at(at) } else { T::ZERO });
        }
        for (at, _) in is_free.iter().enumerate().filter(|(_, is_free)| **is_free) {
            // Only rounding, or the lack of any report, leaves a smaller pivot.
            fit.sweep(at, (T::count(8) * T::EPSILON * plays.at(at)).greater(T::HALF * T::HALF));
        }
        fit.effects = fit.effects.map(|effect| effect.lesser(T::TWO).greater(-T::TWO));
        fit
    }

    /// Its part of a checkpoint. No count is above `most`.
    pub fn transfer(&mut self, archive: &mut Archive<'_>, most: T) {
        for (at, row) in self.0.iter_mut().enumerate() {
            for (other, count) in row.iter_mut().enumerate() {
                archive.scalar(count, if other > at { Span::up_to(most) } else { Span::within(most) });
            }
        }
    }
}

impl<T: Real, const N: usize> Fit<T, N> {
    /// The sweep operator: Gauss and Jordan's elimination of one unknown, in the form that keeps the matrix symmetric.
    fn sweep(&mut self, pivot: usize, least: T) {
        let Some(&own) = self.swept.get(pivot) else { return };
        let (inverse, total) = (T::ONE / own.at(pivot).greater(least), self.effects.at(pivot));
        for (at, ((row, effect), &shared)) in self.swept.iter_mut().zip(&mut self.effects).zip(&own).enumerate() {
            if at == pivot {
                row.scale(inverse);
                row.put(pivot, -inverse);
                *effect *= inverse;
            } else {
                row.add_scaled(-shared * inverse, &own);
                row.put(pivot, shared * inverse);
                *effect -= shared * inverse * total;
            }
        }
    }

    /// The variance of the difference between two positions' effects. With nothing to confound them, it is one over the plays of each, added up.
    pub fn variance(&self, first: usize, second: usize) -> T {
        T::TWO * entry(&self.swept, first, second)
            - entry(&self.swept, first, first)
            - entry(&self.swept, second, second)
    }
}
