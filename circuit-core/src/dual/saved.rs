//! The dual learner in a checkpoint.

use super::change::NOISY_FROM;
use super::{Dual, Multiplier, Penalty};
use crate::checkpoint::{Archive, COUNT, Span};
use crate::learners::SumOfSquares;
use crate::scalar::Real;
use crate::state::Buffer;

impl<T: Real, P: Penalty<T>, B: Buffer<Multiplier<T>>> Dual<T, P, B> {
    /// The most bytes that it takes, with the averages of its multipliers. One of those was larger in format 1.
    pub const BYTES: usize =
        COUNT + size_of::<T>() + if P::LEARNED { COUNT + 1 + B::LEN * (9 * size_of::<T>() + 1) } else { 0 };

    /// All but its multipliers.
    pub fn transfer(&mut self, archive: &mut Archive<'_>) {
        let rounds = archive.count(&mut self.rounds);
        archive.scalar(&mut *self.read_above, Span::up_to(T::SATURATION));
        let (mut last, mut quick) = (0, 0);
        if self.penalty.is_learned() && archive.version > 1 {
            (last, quick) = (archive.count(&mut self.changes.last), archive.byte(self.changes.quick));
            archive.require(last <= rounds && quick <= NOISY_FROM);
        }
        if archive.loads() {
            (self.changes.last, self.changes.quick) = (last, quick.min(NOISY_FROM));
        }
    }
}

impl<T: Real> Multiplier<T> {
    /// Its part of a checkpoint, which includes what it has `remembered`.
    pub fn transfer(&mut self, archive: &mut Archive<'_>, is_equality: bool) {
        let size = Span::up_to(T::SATURATION);
        let beta = archive.scalar(&mut self.beta, Span::within(T::SATURATION));
        archive.require_unless_changed(is_equality || beta >= T::ZERO);
        archive.scalar(&mut self.scale, size);
        if archive.version == 1 {
            // It has a cap on β, and the sum of squares in units of the largest value.
            let (mut largest, mut squares) = (T::ZERO, SumOfSquares::empty(T::ZERO));
            archive.scalar(&mut { T::ZERO }, size);
            archive.scalar(&mut largest, size);
            squares.transfer(archive);
            if archive.loads() {
                self.norm = (largest * squares.root()).saturated();
            }
        } else {
            self.norm = self.norm.saturated();
            archive.scalar(&mut self.norm, size);
        }
        let is_guess = archive.flag(self.is_guess);
        if archive.loads() {
            self.is_guess = is_guess;
        }
        for (reading, span) in self.remembered.iter_mut().zip([Span::within(T::SATURATION), size]) {
            *reading = reading.saturated();
            archive.scalar(reading, span);
        }
    }
}
