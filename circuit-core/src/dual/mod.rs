//! The dual learner of a Lagrangian relaxation: it observes each constraint's value `g`, and decides its multiplier β.
//!
//! It knows nothing of sets or of how a constraint is stored. Whoever drives it does this in each round:
//!
//! 1. [`Dual::begin_round`], and if that asks for it, [`Dual::read_scale`] for each constraint
//! 2. [`Dual::observe`] for each constraint, and [`Dual::hold`] if larger multipliers cannot help
//! 3. [`Dual::multiplier`] for each, to add `β ∇g` to the next loss

mod change;
mod multiplier;
mod saved;

pub use multiplier::Multiplier;

use crate::given::Number;
use crate::kernel::{Vector, check_loss};
use crate::scalar::Real;
use crate::state::{Buffer, Learned, Scratch};
use bytemuck::Zeroable;

/// The scales are read again when a loss has grown by this factor. A scale that grows by more needs a second reading.
const JUMP: usize = 4;
/// A row that has never been off by more than this many times its rounding counts as met.
pub const REDUNDANT: usize = 8;
/// Up to this many rounds, too few losses have come to call one an outlier.
const YOUNG: u64 = 8;

/// The option `penalty`.
pub trait Penalty<T>: Zeroable {
    /// Whether the multipliers are learned. Otherwise each is the subgradient of `max · max(0, g)`, or of `max · |g|`.
    const LEARNED: bool;
    /// Their largest magnitude, if the user gave one. The constraints are then soft.
    fn max(&self) -> Option<T>;
    /// [`Penalty::LEARNED`], unless that is known only at run time.
    #[inline(always)]
    fn is_learned(&self) -> bool {
        Self::LEARNED
    }
}

/// `fixed(β)`.
#[derive(Clone, Zeroable)]
pub struct FixedPenalty<B>(pub B);

impl<T: Real, B: Number<T>> Penalty<T> for FixedPenalty<B> {
    const LEARNED: bool = false;

    fn max(&self) -> Option<T> {
        Some(self.0.value())
    }
}

/// `learned(max)`, with zero for no `max`.
#[derive(Clone, Zeroable)]
pub struct LearnedPenalty<M>(pub M);

impl<T: Real, M: Number<T>> Penalty<T> for LearnedPenalty<M> {
    const LEARNED: bool = true;

    fn max(&self) -> Option<T> {
        (self.0.value() > T::ZERO).then_some(self.0.value())
    }
}

/// Either of the two, as a game on the heap has it.
#[cfg(feature = "alloc")]
#[derive(Clone, Copy, Zeroable)]
pub struct GivenPenalty<T> {
    /// Whether it is `fixed`.
    pub is_fixed: bool,
    /// Its number.
    pub number: T,
}

#[cfg(feature = "alloc")]
impl<T: Real> Penalty<T> for GivenPenalty<T> {
    const LEARNED: bool = true;

    fn max(&self) -> Option<T> {
        if self.is_fixed { FixedPenalty(self.number).max() } else { LearnedPenalty(self.number).max() }
    }

    fn is_learned(&self) -> bool {
        !self.is_fixed
    }
}

/// A learner that maximises `Σ β g`, by the rule of [`Multiplier`]. `B` has one of those for each constraint.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "T: Zeroable, P: Zeroable, B: Zeroable")]
pub struct Dual<T, P, B> {
    /// Whether the multipliers are fixed or learned, and how large they may be.
    pub penalty: P,
    multipliers: Learned<B>,
    rounds: Learned<u64>,
    /// The size of a loss entry above which the scales are read. While it is zero, a reading is believed at once.
    read_above: Learned<T>,
    /// Whether the reading in hand is.
    believes: Scratch<bool>,
    /// How often the constraints' numbers change.
    changes: Learned<change::History>,
}

impl<T: Real, P: Penalty<T>, B: Buffer<Multiplier<T>>> Dual<T, P, B> {
    /// The rounds so far.
    #[inline]
    pub fn rounds(&self) -> u64 {
        *self.rounds
    }

    /// Begins a round, and forgets the share of the past that the primal learner does. Says whether to read the scales
    /// from this `loss`: at each doubling of the rounds, once or twice in each memory, and when the losses jump.
    #[inline]
    pub fn begin_round(&mut self, loss: &[T], forgetting: T) -> bool {
        *self.rounds += 1;
        if !self.penalty.is_learned() || B::LEN == 0 {
            return false;
        }
        let mut is_due = self.rounds.is_power_of_two();
        if forgetting > T::ZERO {
            let period = 1 << (T::ONE / forgetting).whole().max(1).ilog2();
            let is_old = *self.rounds & (period - 1) == 0;
            self.multipliers.iter_mut().for_each(|multiplier| multiplier.forget(forgetting, is_old));
            is_due |= is_old;
        }
        is_due || check_loss(loss, *self.read_above).is_err()
    }

    /// Begins to read the scales from this loss.
    pub fn begin_reading(&mut self, loss: &[T]) {
        *self.believes = *self.read_above == T::ZERO || *self.rounds <= YOUNG;
        *self.read_above = loss.largest() * T::count(JUMP);
    }

    /// Takes the loss for each unit of a constraint, whose gradient has this steepest `slope`. An outlier leaves no
    /// trace: a scale that jumps is read again in the next round.
    pub fn read_scale(&mut self, index: usize, scale: T, slope: T) {
        let Some(multiplier) = self.multipliers.get_mut(index) else { return };
        if !*self.believes && multiplier.has_scale() && scale > multiplier.scale() * T::count(JUMP) {
            *self.read_above = T::ZERO;
        } else {
            multiplier.read_scale(scale, slope);
        }
    }

    /// Learns from a constraint's value `g` at a decision that is played with probability `reach`. Says whether the
    /// multiplier has doubled past its scale, which calls for a look at whether anything is feasible.
    #[inline]
    pub fn observe(&mut self, index: usize, g: T, is_equality: bool, reach: T) -> bool {
        let max = self.penalty.max();
        let observe = |multiplier: &mut Multiplier<T>| multiplier.observe(g, is_equality, reach, max);
        self.multipliers.get_mut(index).is_some_and(observe) && max.is_none()
    }

    /// Takes back this round's rises above the scales. Where nothing is feasible they would go on without end, and
    /// the primal learner would have to unlearn them all. If that has already done all it can, they are `halved` too.
    /// Returns the share of its past that it should keep, so that its sums stay in proportion to the multipliers.
    pub fn hold(&mut self, halved: bool) -> T {
        self.multipliers.iter_mut().for_each(|multiplier| multiplier.hold(T::ONE));
        let before = self.excess();
        self.multipliers.iter_mut().filter(|_| halved).for_each(|multiplier| multiplier.hold(T::HALF));
        self.excess() / before
    }

    /// The multiplier of a constraint whose value is `g`. It is cut back to a magnitude of `limit`.
    #[inline]
    pub fn multiplier(&mut self, index: usize, g: T, is_equality: bool, limit: T) -> T {
        let Some(Multiplier { beta, .. }) = self.multipliers.get_mut(index) else { return T::ZERO };
        if let (false, Some(max)) = (self.penalty.is_learned(), self.penalty.max()) {
            *beta = g.if_above(T::ZERO, max, if is_equality && g < T::ZERO { -max } else { T::ZERO });
        }
        *beta = beta.lesser(limit).greater(-limit);
        *beta
    }

    /// The multipliers, if they are learned.
    #[inline]
    pub fn learned(&mut self) -> &mut [Multiplier<T>] {
        if self.penalty.is_learned() { &mut self.multipliers } else { &mut [] }
    }

    /// The multipliers, learned or not.
    #[inline]
    pub fn all(&self) -> &[Multiplier<T>] {
        &self.multipliers
    }

    /// Begins afresh with these `multipliers`, which are all zeros.
    #[cfg(feature = "alloc")]
    pub fn resize(&mut self, multipliers: B) {
        (*self.multipliers, *self.rounds, *self.read_above, *self.changes) =
            (multipliers, 0, T::ZERO, Zeroable::zeroed());
    }

    /// Makes it that of losses this many times as large.
    pub fn rescale(&mut self, factor: T) {
        self.learned().iter_mut().for_each(|multiplier| multiplier.rescale(factor));
        *self.read_above = T::ZERO;
    }
}
