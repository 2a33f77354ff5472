//! How `maillard` explores under constraints. There several actions have no gap, and the decision has their proportions. So the weights are only floors.

use super::arms::Confine;
use super::coins::{Coin, read_gaps};
use crate::kernel::Vector;
use crate::scalar::Real;

/// Explores from the `decision` of a `set`, whose learners have this `half_step` and `age`. `widen` is that of its choices.
pub fn explore_within<T: Real, C: Confine<T>, const N: usize>(
    set: &mut C,
    coins: &[Coin<T>; N],
    [half_step, age]: [T; 2],
    widen: impl Fn(&mut [T; N]),
    decision: &mut [T; N],
) {
    let (weights, mut free) = (coins.map(|coin| coin.weight(T::ZERO)), *decision);
    let mut raised = raise(set, coins, &weights, decision);
    set.decide_freely(&mut free);
    // An action that a constraint holds up shows no gap either, but raising it has a cost. That falls on those which the
    // decision plays, as far as they are behind without the constraints.
    let hidden = hidden_gap(decision, &raised, &free) / half_step;
    if hidden * half_step > T::ONE {
        let mut lowered = read_gaps::<T, C, N>(&free, half_step);
        widen(&mut lowered);
        for ((entry, coin), &x) in lowered.iter_mut().zip(coins).zip(&*decision) {
            *entry = coin.weight((hidden * x / (x + T::ONE / age)).lesser(*entry));
        }
        raised = raise(set, coins, &lowered, decision);
    }
    *decision = raised;
    mix_evenly(set, coins, weights, decision);
}

/// The `decision` with these floors, moved back into the `set`. An action outgrows its floor as it is played.
fn raise<T: Real, const N: usize>(
    set: &mut impl Confine<T>,
    coins: &[Coin<T>; N],
    weights: &[T; N],
    decision: &[T; N],
) -> [T; N] {
    let mut raised = *decision;
    for ((x, &weight), coin) in raised.iter_mut().zip(weights).zip(coins) {
        *x = (weight / (T::ONE + coin.plays.root())).greater(*x);
    }
    // If a projection fails, the decision stands.
    if set.normalize(&mut raised) { raised } else { *decision }
}

/// What a move from the `decision` to a `raised` one costs beyond the gaps, for each unit that is moved, times the half step.
///
/// It is the slack that the move opens in the constraints, at their prices. Those are how far they have moved the `free` decision.
fn hidden_gap<T: Real, const N: usize>(decision: &[T; N], raised: &[T; N], free: &[T; N]) -> T {
    let (mut cost, mut moved) = (T::ZERO, T::FAINT);
    for ((&x, &raised), &free) in decision.iter().zip(raised).zip(free).filter(|((x, _), _)| **x > T::ZERO) {
        cost += (raised - x) * (T::ONE / free.greater(T::TINY).root() - T::ONE / x.root());
        moved += (raised - x).positive();
    }
    cost.positive() / moved
}

/// Mixes the `set`'s most even point in, until each action of `n` plays has its weight over `n + 1`, times its share of that point.
///
/// A projection undoes the floor of an action that can be played only beside one that is known to be worse. This does not.
fn mix_evenly<T: Real, const N: usize>(
    set: &mut impl Confine<T>,
    coins: &[Coin<T>; N],
    mut least: [T; N],
    decision: &mut [T; N],
) {
    least.iter_mut().zip(coins).for_each(|(least, coin)| *least = *least / (T::ONE + coin.plays));
    let mut even = decision.map(|x| x.if_above(T::ZERO, T::ONE, T::ZERO));
    if decision.iter().zip(&least).any(|(x, least)| x < least) && set.normalize(&mut even) {
        // A share within rounding of zero is that of an action which the constraints rule out.
        let open = decision.iter().zip(&least).zip(&even).filter(|(_, even)| **even > T::EPSILON.root());
        let share = open.fold(T::ZERO, |share, ((&x, &least), &even)| share.greater(least - x / even));
        decision.combine(&even, |x, even| x + share * (even - x));
    }
}
