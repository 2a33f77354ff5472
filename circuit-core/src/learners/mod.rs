//! The learners' update rules. Each is written once, over [`Actions`], and so serves a narrow
//! simplex, a wide one in stripes, and many information sets in lanes alike.

mod actions;
mod anchored;
mod forgetting;
mod hedge;
mod midpoint;
mod ogd;
mod regret_matching;
mod restart;
mod saved;
mod tsallis;

pub use actions::{Action, Actions, Strided, Wide};
pub use anchored::{Anchored, recenter};
pub use forgetting::{Forgetting, fade, faded_floor};
pub use hedge::Hedge;
pub use midpoint::Midpoint;
pub use ogd::{Descent, Ogd, threshold};
pub use regret_matching::{Dcfr, PdcfrPlus, Predictive, Rm, RmPlus};
pub use restart::{pass_losses_up, remembered, restart_rule, restart_set};
pub use saved::{RULE_BYTES, sets_bytes, transfer_rule, transfer_set};
pub use tsallis::{Tsallis, tsallis_play};

use crate::error::SavedLearner;
use crate::node::Averaging;
use crate::scalar::{Float, Lanes, Real, two_sum};
use crate::state::Learned;
use bytemuck::Zeroable;

/// An update rule on a simplex. All zeros in memory, with uniform play, is its first state.
pub trait Rule<T: Real>: Zeroable + Clone {
    /// Its name in a checkpoint.
    const SAVED_AS: SavedLearner;
    /// The power of `t` by which a game weights this learner's iterates.
    const AVERAGING: u32;
    /// That power in checkpoints of format 1, which do not hold it.
    const AVERAGING_IN_FORMAT_1: u32 = Self::AVERAGING;
    /// If it runs as a default, the learner that was the default before it. It goes on from that one's checkpoints.
    const REPLACES: Option<SavedLearner> = None;
    /// One simplex's [`SumOfSquares`]: two scalars, or none.
    type Squares: Copy + Zeroable + Send + Sync + AsRef<[T]> + AsMut<[T]>;
    /// Whether it keeps one.
    const SQUARE_SUMS: bool = size_of::<Self::Squares>() > 0;

    /// Whether an action's `cumulative` is a sum of losses, and not a point.
    const SUMS: bool = true;
    /// Whether such a sum is never negative.
    const POSITIVE: bool = false;
    /// Whether its steps go by the size of its set.
    const STEPS_BY_SIZE: bool = false;
    /// Whether it has a `memory`.
    const FORGETS: bool = false;
    /// Whether a game moves it to its average from time to time.
    const ANCHORS: bool = false;

    /// The share of its sums that it forgets in a round.
    #[inline(always)]
    fn forgetting(&self) -> T {
        T::ZERO
    }

    /// Whether `cumulative` is a point that moves by a step of the user's, and so sums the losses too.
    #[inline(always)]
    fn has_fixed_step(&self) -> bool {
        false
    }

    /// Whether it finds its step from the losses, as all do that have no step of the user's.
    #[inline(always)]
    fn tunes_step(&self) -> bool {
        true
    }

    /// An action's `cumulative` for this `play`, if there are that many `actions` and its state has this `size`. A play
    /// that would put the action infinitely far behind counts as the least of a `range`, whose other end is the leader's.
    fn cumulative_for(&self, play: T, _range: [T; 2], _actions: T, size: T) -> T {
        if Self::SUMS { play * size } else { play }
    }

    /// Its parameters, and then zeros.
    #[inline(always)]
    fn numbers(&self) -> [T; 3] {
        [T::ZERO; 3]
    }

    /// The rounds so far, if it counts them.
    #[inline(always)]
    fn rounds(&mut self) -> Option<&mut u64> {
        None
    }

    /// Begins a round, for all the simplexes that share this rule.
    #[inline(always)]
    fn tick(&mut self) {}

    /// The same, but where its arithmetic counts the rounds, it counts at most this many.
    #[inline(always)]
    fn tick_within(&mut self, _most: T) {
        self.tick();
    }

    /// Learns from the actions' losses, and returns the loss of the play that they judge.
    fn update<V: Lanes<Element = T>>(&self, actions: &mut impl Actions<V>, squares: &mut SumOfSquares<V>) -> V;

    /// The same, if the points that count lie within this `share` of the simplex's diameter.
    #[inline(always)]
    fn update_within<V: Lanes<Element = T>>(
        &self,
        actions: &mut impl Actions<V>,
        squares: &mut SumOfSquares<V>,
        _share: T,
    ) -> V {
        self.update(actions, squares)
    }
}

/// A compensated sum of squares, from which a learner tunes its step.
#[derive(Clone, Copy, Zeroable)]
pub struct SumOfSquares<V> {
    total: V,
    carry: V,
}

impl<V: Lanes> SumOfSquares<V> {
    /// Reads the sum of squares at `start`, whose second part lies `stride` further on.
    #[inline(always)]
    pub fn load(zero: V, from: &[V::Element], start: usize, stride: usize) -> Self {
        Self { total: zero.load(from, start), carry: zero.load(from, start + stride) }
    }

    /// Writes it where [`SumOfSquares::load`] reads it.
    #[inline(always)]
    pub fn store(self, to: &mut [V::Element], start: usize, stride: usize) {
        self.total.store(to, start);
        self.carry.store(to, start + stride);
    }

    /// An empty sum of squares.
    #[inline(always)]
    pub fn empty(zero: V) -> Self {
        Self { total: zero, carry: zero }
    }

    /// Takes a share off the sum.
    #[inline(always)]
    pub fn fade(&mut self, share: V::Element) {
        (self.total, self.carry) = (fade(self.total, share), fade(self.carry, share));
    }

    /// Adds a square, and returns the step `scale / sqrt(sum)`: zero while the sum is.
    #[inline(always)]
    pub fn step(&mut self, square: V, scale: V) -> V {
        let (zero, most) = (square.zero(), square.splat(V::Element::SATURATION));
        let (total, carry) = two_sum(self.total, self.carry + square.lesser(most));
        (self.total, self.carry) = (total.lesser(most), carry);
        total.if_above(zero, scale / total.root(), zero)
    }
}

impl<T: Real> SumOfSquares<T> {
    /// Whether nothing has been added.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.total == T::ZERO
    }

    /// The root of the sum.
    pub fn root(&self) -> T {
        self.total.root()
    }

    /// Makes it that of losses this many times as large.
    pub fn rescale(&mut self, factor: T) {
        (self.total, self.carry) = ((self.total * factor * factor).lesser(T::SATURATION), T::ZERO);
    }
}

/// The averaging that the rule `R` wants.
pub const fn averaging<T: Real, R: Rule<T>>() -> Averaging {
    Averaging { power: R::AVERAGING, in_format_1: R::AVERAGING_IN_FORMAT_1 }
}

/// The size of what the rule `R` keeps in `cumulative` and `square_sums`, in units of loss.
pub fn regrets<T: Real, R: Rule<T>>(cumulative: &[T], square_sums: &[T]) -> T {
    if R::SQUARE_SUMS { positive_sum(square_sums).root() } else { positive_sum(cumulative) }
}

/// The sum of the positive entries.
pub fn positive_sum<T: Real>(entries: &[T]) -> T {
    entries.iter().fold(T::ZERO, |total, entry| total + entry.positive())
}

/// Makes what the rule `R` keeps in `cumulative` and `square_sums` that of losses `factor` times as large.
pub fn rescale<T: Real, R: Rule<T>>(cumulative: &mut [T], square_sums: &mut [T], factor: T) {
    cumulative
        .iter_mut()
        .filter(|_| R::SUMS)
        .for_each(|sum| *sum = (*sum * factor).lesser(T::LARGEST_SUM).greater(-T::LARGEST_SUM));
    square_sums.iter_mut().for_each(|square| *square = (*square * factor * factor).saturated());
}

/// Applies `rule` to one simplex, whose sum of squares is kept in `stored`, within a `share` of its diameter.
#[inline(always)]
pub fn update_one<V: Lanes, R: Rule<V::Element>>(
    zero: V,
    rule: &R,
    actions: &mut impl Actions<V>,
    stored: &mut [V::Element],
    share: V::Element,
) -> V::Element {
    let kept = SumOfSquares::load(V::Element::ZERO, stored, 0, 1);
    let mut squares = SumOfSquares { total: zero.splat(kept.total), carry: zero.splat(kept.carry) };
    let [value, ..] = rule.update_within(actions, &mut squares, share).lanes();
    let ([total, ..], [carry, ..]) = (squares.total.lanes(), squares.carry.lanes());
    SumOfSquares { total, carry }.store(stored, 0, 1);
    value
}

/// Counts the rounds, and says when an epoch ends.
///
/// The regret of a losing action falls without bound, and in `f32` stops moving near 2^24
/// rounds. Learners that keep such regrets pull them towards zero at the end of each epoch.
/// That costs no guarantee: what they keep is still an upper bound on the true regret.
#[derive(Clone, Copy, Zeroable)]
struct Clock {
    rounds: Learned<u64>,
}

impl Clock {
    #[inline(always)]
    fn tick(&mut self) {
        *self.rounds = self.rounds.wrapping_add(1);
    }

    #[inline(always)]
    fn is_pullback_due<T: Real>(self) -> bool {
        *self.rounds & (T::PULLBACK_PERIOD - 1) == 0
    }
}
