//! When a run that has not met its target should give up, because rounding is what stands in the way.

use super::proof::Proof;
use crate::scalar::Real;

/// The first iteration at which progress is reviewed. Each later review waits twice as long.
const FIRST_REVIEW: u64 = 256;
/// A gap within this multiple of its rounding is stuck, if it has not fallen over two reviews.
const NEAR: usize = 32;
/// The same over four reviews.
const FAR: usize = 1024;
/// From this iteration on, a run whose target is out of reach has to earn its time.
const LONG_RUN: u64 = 4096;

/// The progress of one run.
pub struct StoppingRule<T> {
    next_review: u64,
    /// The smallest proved gap so far, and as it was at the last four reviews.
    best: [T; 5],
    /// The screened gap at the last review.
    screened: T,
}

impl<T: Real> StoppingRule<T> {
    /// Before the first measurement.
    pub const NEW: Self = Self { next_review: FIRST_REVIEW, best: [T::INFINITY; 5], screened: T::INFINITY };

    /// Whether a proof is due, whatever the estimate says.
    pub fn is_due(&self, iterations: u64) -> bool {
        iterations >= self.next_review
    }

    /// Takes note of the `screened` gap at a review, and puts that off if the gap is still falling fast.
    pub fn excuses(&mut self, screened: T, iterations: u64) -> bool {
        let falling =
            screened + screened * T::HALF < core::mem::replace(&mut self.screened, screened) && iterations < LONG_RUN;
        if falling {
            self.next_review = iterations.saturating_mul(2);
        }
        falling
    }

    /// Whether a proof shows the target to be out of reach. Zero asks for as much as can be had.
    pub fn is_hopeless(proof: Proof<T>, target: T) -> bool {
        target > T::ZERO && target < proof.rounding
    }

    /// Takes note of a search for a feasible strategy that failed, and says whether to give up.
    pub fn is_lost(&mut self, iterations: u64) -> bool {
        self.next_review = self.next_review.max(iterations.saturating_mul(2));
        iterations >= LONG_RUN
    }

    /// Takes note of a proof that missed the target, and says whether to give up. Best responses
    /// on a `curved` set have only half the digits, and a `coarse` state stalls far above a proof's rounding.
    pub fn is_spent(&mut self, proof: Proof<T>, target: T, iterations: u64, [curved, coarse]: [bool; 2]) -> bool {
        let within = |multiple: T| proof.gap <= multiple * proof.rounding;
        self.best[0] = proof.gap.lesser(self.best[0]);
        // This is as small as the gap gets.
        if target < proof.rounding && within(T::ONE + T::HALF) {
            return true;
        }
        if !self.is_due(iterations) {
            return false;
        }
        let [now, one_ago, two_ago, three_ago, four_ago] = self.best;
        (self.best, self.next_review) = ([now, now, one_ago, two_ago, three_ago], iterations.saturating_mul(2));
        let stuck = |then: T| now + now / T::count(4) > then;
        let far = if curved { T::count(FAR).greater(T::count(4) / T::EPSILON.root()) } else { T::count(FAR) };
        let slow = Self::is_hopeless(proof, target) && iterations >= LONG_RUN && now * T::count(3) > two_ago;
        slow || (stuck(two_ago) && within(T::count(if coarse { FAR } else { NEAR })))
            || (stuck(four_ago) && within(far))
    }
}
