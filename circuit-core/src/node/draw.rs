//! Random corners: a random number for each part, and a pure strategy of a treeplex.

use super::{Infoset, Part};
use crate::kernel::Vector;
use crate::scalar::Real;

/// A one-to-one map in which each bit reaches all others.
#[inline]
fn scrambled(mut word: u32) -> u32 {
    for _ in 0..2 {
        word = (word ^ word >> 16).wrapping_mul(0x21F0_AAAD);
    }
    word ^ word >> 15
}

/// The random number of one `part`, from that of the whole. It is uniform if that is, and tells nothing of the other parts'.
#[inline]
pub fn random_for(random: u32, part: usize) -> u32 {
    scrambled(scrambled(random).wrapping_add((part as u32).wrapping_add(1).wrapping_mul(0x9E37_79B9)))
}

/// An index in proportion to its weight. The lower 63 bits of `random` are the digits of a number between 0 and 1.
pub fn draw_index<T: Real, I: Iterator<Item = T>>(
    weights: impl Fn() -> I,
    random: impl FnOnce() -> u64,
) -> Option<usize> {
    let total = weights().try_fold(T::ZERO, |total, weight| (weight >= T::ZERO).then(|| total + weight))?;
    let uniform = T::mantissa(random() | 1 << 63) - T::ONE;
    let (mut rest, mut drawn) = (uniform * total, None);
    for (index, weight) in weights().enumerate().filter(|&(_, weight)| weight > T::ZERO && total.finite()) {
        drawn = Some(index);
        if rest < weight {
            break;
        }
        rest -= weight;
    }
    drawn
}

/// The same for one `part`, among weights that rounding may have left a little below zero.
#[inline]
pub fn draw_for<T: Real>(weights: impl Iterator<Item = T> + Clone, random: u32, part: usize) -> usize {
    draw_index(|| weights.clone().map(T::positive), || u64::from(random_for(random, part)) << 31).unwrap_or(0)
}

/// Turns a plan into a pure strategy, which is that plan on average, if the set `C` is a treeplex.
#[inline]
pub fn round_if_treeplex<T: Real, C: Part<T>>(random: u32, plan: &mut [T]) {
    if const { C::FACTS.is_treeplex() } {
        let sets = (0..C::FACTS.infosets).filter_map(|index| Some((index, C::infoset::<false>(index)?)));
        for (index, set @ Infoset { first, stride, .. }) in sets.filter(|(_, set)| set.stride != 0) {
            let (reach, action) = (set.reach(plan), draw_for(set.sequences().map(|s| plan.at(s)), random, index));
            set.sequences().for_each(|s| plan.put(s, if s == first + action * stride { reach } else { T::ZERO }));
        }
    }
}
