//! `updates = midpoint`: what a move passes up its treeplex, in a game whose players take turns.

use super::{Actions, Rule, SumOfSquares};
use crate::error::SavedLearner;
use crate::scalar::{Lanes, Real};
use bytemuck::Zeroable;

/// The rule `R`, whose value is the mean of its play's loss before the update and after it.
///
/// In turns, the opponent's `y(t)` is met by `x(t)` and then by `x(t + 1)`. Judging the mean of the two is the trapezoid
/// rule: both players' sums then cancel term by term. An earlier move also sees a later one improve half a round sooner.
/// It lasts for one round, and has only what a pass over a tree asks of a rule.
#[derive(Clone, Zeroable)]
pub struct Midpoint<R>(pub R);

impl<T: Real, R: Rule<T>> Rule<T> for Midpoint<R> {
    const SAVED_AS: SavedLearner = R::SAVED_AS;
    const AVERAGING: u32 = R::AVERAGING;
    type Squares = R::Squares;

    #[inline(always)]
    fn update<V: Lanes<Element = T>>(&self, actions: &mut impl Actions<V>, squares: &mut SumOfSquares<V>) -> V {
        let before = self.0.update(actions, squares);
        (before + actions.value()) * before.splat(T::HALF)
    }
}
