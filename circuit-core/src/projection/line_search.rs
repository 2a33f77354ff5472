//! The search for the top of a concave function along a line: a zero of its slope, by secants.

use crate::scalar::Real;

/// Until the top is passed, a step leaps by at most this many times its length.
const LONGEST_LEAP: usize = 16;

/// The slope at one step along the line.
#[derive(Clone, Copy)]
pub struct Sample<T> {
    /// How far along.
    pub step: T,
    /// The slope there.
    pub slope: T,
}

/// The nearest samples on either side of the top.
pub struct Bracket<T> {
    before: Sample<T>,
    past: Option<Sample<T>>,
    /// Whether the last sample was before the top.
    was_rising: bool,
}

impl<T: Real> Bracket<T> {
    /// At the origin, where the function rises with this slope.
    pub fn new(slope: T) -> Self {
        Self { before: Sample { step: T::ZERO, slope }, past: None, was_rising: true }
    }

    /// Takes in a sample, and returns the step to try next, unless the bracket has closed to rounding.
    pub fn next_step(&mut self, sample: Sample<T>) -> Option<T> {
        let (previous, rising) = (self.before, sample.slope > T::ZERO);
        if rising {
            self.before = sample;
        } else {
            self.past = Some(sample);
        }
        let (before, Some(past)) = (&mut self.before, &mut self.past) else {
            let leap = (sample.step - previous.step) * sample.slope / (previous.slope - sample.slope).positive();
            return Some(sample.step + leap.lesser(sample.step * T::count(LONGEST_LEAP)));
        };
        // The Illinois rule: an end that stays twice counts half, so that both ends close in.
        match (self.was_rising, rising) {
            (true, true) => past.slope *= T::HALF,
            (false, false) => before.slope *= T::HALF,
            _ => {}
        }
        self.was_rising = rising;
        let width = past.step - before.step;
        if width <= T::NOISE * past.step {
            return None;
        }
        Some(before.step + width * (before.slope / (before.slope - past.slope)))
    }
}
