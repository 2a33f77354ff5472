//! Moves of chance. Both players see the outcome, so its probability only scales what follows it.

use super::shape::Shape;
use crate::error::Error;
use crate::kernel::{Clip, Enclosure, Vector};
use crate::scalar::Real;

/// Probabilities that add up to within one part in this many of one are normalised.
const PARTS: usize = 1_000_000;

/// The sum of some probabilities, unless that is further from one than their last digits explain.
pub fn total_probability<T: Real>(probabilities: impl Iterator<Item = T>) -> Option<T> {
    let mut sum = Enclosure::EMPTY;
    probabilities.for_each(|probability| sum.add(probability));
    Some(sum.value()).filter(|&sum| (sum - T::ONE).magnitude() <= T::ONE / T::count(PARTS) + T::count(4) * T::EPSILON)
}

impl Shape<'_> {
    /// Multiplies each of the tree's `numbers` by the chance of coming to it. They are the leaves' amounts, the
    /// outcomes' probabilities and the leaves' extra numbers, each with `width` entries: one for each pair of types.
    ///
    /// # Errors
    ///
    /// A move's probabilities do not add up to one.
    pub fn apply_chance<T: Real>(&self, numbers: &mut [T], width: usize) -> Result<(), Error> {
        let (leaves, outcomes) = self.chances.cut(self.leaves());
        for pair in 0..width {
            let at = |number: usize| number * width + pair;
            let chance = |numbers: &[T], outcome: u32| match outcome {
                0 => T::ONE,
                _ => numbers.at(at(leaves.len() + outcome as usize - 1)),
            };
            let mut first = 0;
            while let Some(&[parent, count]) = outcomes.get(first) {
                let siblings = (first..first + count as usize).map(|outcome| at(leaves.len() + outcome));
                let total = total_probability(siblings.clone().map(|place| numbers.at(place)))
                    .ok_or(Error::InvalidParameter("the probabilities of a `chance` must add up to 1"))?;
                siblings.for_each(|place| numbers.put(place, numbers.at(place) / total * chance(numbers, parent)));
                first += count.max(1) as usize;
            }
            for (leaf, &[outcome, _]) in leaves.iter().enumerate() {
                for number in [leaf].into_iter().chain(self.extra(leaf)) {
                    numbers.put(at(number), numbers.at(at(number)) * chance(numbers, outcome));
                }
            }
        }
        Ok(())
    }
}
