//! A memory for any rule.

use super::{Actions, Descent, Rule, SumOfSquares};
use crate::error::SavedLearner;
use crate::given::Number;
use crate::scalar::{Float, Lanes, Real};
use bytemuck::Zeroable;

/// `learner(memory = m)`: before each round, whatever the rule `R` has summed is multiplied by
/// `1 - 1 / m`, and it counts no more than `m` rounds.
#[derive(Clone, Zeroable)]
pub struct Forgetting<R, M> {
    /// The rule.
    pub rule: R,
    /// `m`.
    pub memory: M,
}

/// Where a positive sum that fades comes to rest.
#[inline(always)]
pub fn faded_floor<T: Real>() -> T {
    T::TINY * T::count(16)
}

/// Takes this share off a sum. In `f32`, `1 - share` would round a long memory to another.
///
/// What is tiny is flushed, but a positive sum stops short of that: a leader's last regret may be
/// all that keeps it in play.
#[inline(always)]
pub fn fade<V: Lanes>(sum: V, share: V::Element) -> V {
    let (kept, tiny) = (sum - sum * sum.splat(share), sum.splat(V::Element::TINY));
    let floor = sum.splat(faded_floor());
    sum.if_above(tiny, kept.greater(floor), kept.magnitude().if_above(tiny, kept, sum.zero()))
}

impl<T: Real, R: Rule<T>, M: Number<T>> Rule<T> for Forgetting<R, M> {
    const SAVED_AS: SavedLearner = R::SAVED_AS;
    const AVERAGING: u32 = R::AVERAGING;
    const AVERAGING_IN_FORMAT_1: u32 = R::AVERAGING_IN_FORMAT_1;
    const FORGETS: bool = true;
    const SUMS: bool = R::SUMS;
    const STEPS_BY_SIZE: bool = R::STEPS_BY_SIZE;
    const POSITIVE: bool = R::POSITIVE;
    type Squares = R::Squares;

    fn numbers(&self) -> [T; 3] {
        self.rule.numbers()
    }

    fn tunes_step(&self) -> bool {
        self.rule.tunes_step()
    }

    fn cumulative_for(&self, play: T, range: [T; 2], actions: T, size: T) -> T {
        self.rule.cumulative_for(play, range, actions, size)
    }

    fn rounds(&mut self) -> Option<&mut u64> {
        self.rule.rounds()
    }

    #[inline(always)]
    fn forgetting(&self) -> T {
        T::ONE / self.memory.value()
    }

    #[inline(always)]
    fn tick(&mut self) {
        self.rule.tick_within(self.memory.value());
    }

    #[inline(always)]
    fn update<V: Lanes<Element = T>>(&self, actions: &mut impl Actions<V>, squares: &mut SumOfSquares<V>) -> V {
        self.update_within(actions, squares, T::ONE)
    }

    #[inline(always)]
    fn update_within<V: Lanes<Element = T>>(
        &self,
        actions: &mut impl Actions<V>,
        squares: &mut SumOfSquares<V>,
        size: T,
    ) -> V {
        let share = self.forgetting();
        if R::SUMS || self.rule.has_fixed_step() {
            actions.change(
                #[inline(always)]
                |action| action.cumulative = fade(action.cumulative, share),
            );
        }
        if R::SQUARE_SUMS {
            squares.fade(share);
        }
        self.rule.update_within(actions, squares, size)
    }
}

impl<T: Real, R: Descent<T>, M: Number<T>> Descent<T> for Forgetting<R, M> {
    const OPTIMISTIC: bool = R::OPTIMISTIC;

    #[inline(always)]
    fn step<V: Lanes<Element = T>>(&self, squares: &mut SumOfSquares<V>, square: V, scale: V) -> V {
        squares.fade(self.forgetting());
        self.rule.step(squares, square, scale)
    }

    #[inline(always)]
    fn pull(&self) -> T {
        if self.rule.has_fixed_step() { self.forgetting() } else { T::ZERO }
    }
}
