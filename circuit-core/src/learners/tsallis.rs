//! Following the leader, regularised by the Tsallis entropy of order one half.
//!
//! An action that is `θ` behind the leader is played with probability `1 / (θ + z)²`, where the
//! *level* `z` makes them add up to one. So it needs no exponential, and no action is ever dropped.

use super::{Actions, Clock, Rule, SumOfSquares};
use crate::error::SavedLearner;
use crate::scalar::{Float, Lanes, Real};
use bytemuck::Zeroable;

/// The most steps towards the level. Each at least nearly doubles it, or squares its error.
const STEPS: usize = 32;

/// The level, by Newton's method from one. `sums(z)` gives `Σ 1 / (θ + z)²` and `Σ 1 / (θ + z)³`.
///
/// The first sum's inverse root is nearly linear. The step for that takes `2 f / (1 + f)` for the
/// root of `f`, which falls short, so that the level only rises and a lane that has settled stays.
#[inline(always)]
fn level<V: Lanes>(any: V, are_equal: impl Fn(V, V) -> bool, mut sums: impl FnMut(V) -> (V, V)) -> V {
    let one = any.splat(V::Element::ONE);
    let mut level = one;
    for _ in 0..STEPS {
        let (squares, cubes) = sums(level);
        let next = level + squares * (squares - one) / ((squares + one) * cubes);
        let next = squares.if_above(one + any.splat(V::Element::NOISE), next, level);
        if are_equal(next, level) {
            break;
        }
        level = next;
    }
    level
}

/// Turns how far each action is behind into its probability. One that is infinitely far gets none.
pub fn tsallis_play<T: Real>(behind: &mut [T]) {
    let leader = behind.iter().fold(T::INFINITY, |least, theta| theta.lesser(least));
    behind.iter_mut().for_each(|theta| *theta -= leader);
    // The last sums are taken at the level.
    let mut total = T::ONE;
    let level = level(
        T::ZERO,
        |new, old| new == old,
        |level| {
            let roots = behind.iter().map(|&theta| T::ONE / (theta + level));
            let sums = roots
                .fold((T::ZERO, T::ZERO), |(squares, cubes), root| (squares + root * root, cubes + root * root * root));
            total = sums.0;
            sums
        },
    );
    let share = T::ONE / total;
    behind.iter_mut().for_each(|entry| *entry = share / ((*entry + level) * (*entry + level)));
}

/// `tsallis`: `θ = η (max R - R) / 2`, where `R` is the sum of the instantaneous regrets `r`, and
/// `η = 2 sqrt(sqrt(n) / Σ max|r|²)`.
#[derive(Clone, Zeroable)]
pub struct Tsallis {
    clock: Clock,
}

impl<T: Real> Rule<T> for Tsallis {
    const SAVED_AS: SavedLearner = SavedLearner::TSALLIS;
    const AVERAGING: u32 = 0;
    type Squares = [T; 2];

    fn cumulative_for(&self, play: T, [least, most]: [T; 2], actions: T, size: T) -> T {
        (T::ONE / most.root() - T::ONE / play.greater(least).root()) * size / actions.root().root()
    }

    fn rounds(&mut self) -> Option<&mut u64> {
        Some(&mut self.clock.rounds)
    }

    #[inline(always)]
    fn tick(&mut self) {
        self.clock.tick();
    }

    #[inline(always)]
    fn update<V: Lanes<Element = T>>(&self, actions: &mut impl Actions<V>, squared_losses: &mut SumOfSquares<V>) -> V {
        let value = actions.value();
        let one = value.splat(T::ONE);
        let spread = actions.spread(value);
        let half_step = squared_losses.step(spread * spread, value.splat(T::count(actions.count()).root().root()));
        let leader = actions.leader(value);
        let kept = value.splat(if self.clock.is_pullback_due::<T>() { T::HALF } else { T::ONE });
        actions.change(
            #[inline(always)]
            |action| action.cumulative = (action.cumulative + (value - action.loss) - leader) * kept,
        );
        // The last sums are taken at the level, and leave each probability's root in the play.
        level(
            value,
            #[inline(always)]
            |new, old| new.lanes() == old.lanes(),
            #[inline(always)]
            |level| {
                actions.change(
                    #[inline(always)]
                    |action| action.play = one / (level - half_step * action.cumulative).lesser(one.splat(T::LIMIT)),
                );
                let squares = actions.sum(
                    #[inline(always)]
                    |action| action.play * action.play,
                );
                let cubes = actions.sum(
                    #[inline(always)]
                    |action| action.play * action.play * action.play,
                );
                (squares, cubes)
            },
        );
        let total = actions.change(
            #[inline(always)]
            |action| action.play = action.play * action.play,
        );
        actions.normalize(total);
        value
    }
}
