//! What a draw leaves for its report, and its bytes.

use super::choices::NO_ACTION;
use crate::checkpoint::{Archive, FRAME, HEAD, Kind, Site, Span, WORD};
use crate::scalar::Real;

/// How an action's loss is estimated from the report of a pick. Its probability at the draw decides.
#[derive(Clone, Copy, PartialEq)]
pub enum Estimator {
    /// It could not be drawn. It is charged what the drawn ones lost, so that it neither gains nor falls behind.
    Barred,
    /// Its estimate is `loss / probability` if it is drawn, and otherwise zero.
    FromZero,
    /// The same, with a usual loss as the origin. That varies less, but can be far below zero.
    FromUsual,
}

/// At most `M` drawn actions, of `N` in all.
#[derive(Clone, Copy, PartialEq)]
pub struct Drawn<T, const N: usize, const M: usize> {
    /// The actions, and then [`NO_ACTION`]s.
    pub actions: [u32; M],
    /// The probability with which each was drawn: the inverse of its importance weight.
    pub probabilities: [T; M],
    /// For each action, how the report will estimate its loss.
    pub estimators: [Estimator; N],
    /// Whether a mask changed the distribution.
    pub is_masked: bool,
    /// The bandit's reports before the draw, modulo 2³². So a report tells how late it is.
    pub reports: u32,
    /// The digest of the bandit's choices.
    pub shape: u32,
}

impl<T: Real, const N: usize, const M: usize> Drawn<T, N, M> {
    /// The bytes that it is stored in.
    pub const BYTES: usize = FRAME + HEAD + 2 + 3 * WORD + M * (WORD + size_of::<T>()) + N;
    /// A place to read one into.
    pub const BLANK: Self = Self {
        actions: [0; M],
        probabilities: [T::ZERO; M],
        estimators: [Estimator::Barred; N],
        is_masked: false,
        reports: 0,
        shape: 0,
    };

    /// The number of its actions.
    #[inline]
    pub fn count(&self) -> usize {
        if M == 1 { 1 } else { self.actions.iter().take_while(|&&action| action != NO_ACTION).count() }
    }

    /// Which actions could have been drawn.
    #[inline]
    pub fn allowed(&self) -> [bool; N] {
        core::array::from_fn(|action| self.estimators[action] != Estimator::Barred)
    }

    /// Its record, as a pick of this `kind`. Only a path may have fewer actions than `M`.
    pub fn transfer(&mut self, archive: &mut Archive<'_>, (kind, is_path): (u8, bool)) {
        archive.head(Kind::Pick, &Site::<T>::root(), N);
        archive.variant(kind);
        archive.shape(M);
        (self.shape, self.reports, self.is_masked) =
            (archive.word(self.shape), archive.word(self.reports), archive.flag(self.is_masked));
        for (place, (action, probability)) in self.actions.iter_mut().zip(&mut self.probabilities).enumerate() {
            *action = archive.word(*action);
            archive.require((*action as usize) < N || (is_path && place > 0 && *action == NO_ACTION));
            archive.scalar(probability, Span(T::FAINT, T::TWO));
        }
        for estimator in &mut self.estimators {
            let found = [Estimator::Barred, Estimator::FromZero, Estimator::FromUsual]
                .get(usize::from(archive.byte(*estimator as u8)));
            archive.require(found.is_some());
            *estimator = found.copied().unwrap_or(Estimator::Barred);
        }
    }
}
