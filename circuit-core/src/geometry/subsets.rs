//! The vectors between zero and one that add up to a whole number: best responses, projections and draws.

use crate::kernel::{Enclosure, Vector};
use crate::node::{Metric, Want, draw_for, random_for};
use crate::scalar::Real;

/// The most passes in the search for a projection's level.
const PASSES: usize = 200;

/// The lowest of some `values` that `count` of them are not above. Each pass takes a scattered one for its pivot.
fn order_statistic<T: Real>(values: &[T], count: usize) -> T {
    let (mut low, mut high) = (-T::INFINITY, T::INFINITY);
    loop {
        let between = values.iter().zip(0..).filter(|&(&value, _)| low < value && value < high);
        let Some((&pivot, _)) = between.max_by_key(|&(_, place)| random_for(0, place)) else { return high };
        *if values.iter().filter(|&&value| value <= pivot).count() >= count { &mut high } else { &mut low } = pivot;
    }
}

/// Turns some losses into the subset of the `count` lowest, and returns their sum.
pub fn choose_lowest<T: Real>(entries: &mut [T], count: usize, want: Want<'_, T>) -> T {
    let (last, mut total) = (order_statistic(entries, count), T::ZERO);
    let mut ties = count.saturating_sub(entries.iter().filter(|&&entry| entry < last).count());
    for entry in entries {
        let is_chosen = *entry < last || (*entry == last && ties > 0);
        ties -= usize::from(is_chosen && *entry == last);
        (total, *entry) = if is_chosen { (want.add(total, *entry), T::ONE) } else { (total, T::ZERO) };
    }
    total
}

/// The nearest point is `z - level / w`, cut to zero and one, at the level where it adds up to `count`.
pub fn project<T: Real>(point: &mut [T], metric: Metric<'_, T>, count: usize) {
    // Measured from the last entry that a best subset has, the level lies within one weight of zero.
    metric.multiply(point);
    let origin = order_statistic(point, point.len() + 1 - count);
    let at = |level: T, (i, &z): (usize, &T)| (z - origin - level) / metric.weight(i);
    let (mut low, mut high, mut level) = (-metric.range().1, T::ZERO, -metric.range().0 * T::HALF);
    for _ in 0..PASSES {
        let (mut excess, mut slope) = (Enclosure::EMPTY, T::ZERO);
        excess.add(-T::count(count));
        for entry in point.iter().enumerate() {
            let x = at(level, entry);
            excess.add(x.positive().lesser(T::ONE));
            slope += if T::ZERO < x && x < T::ONE { T::ONE / metric.weight(entry.0) } else { T::ZERO };
        }
        *if excess.value() > T::ZERO { &mut low } else { &mut high } = level;
        let newton = level + excess.value() / slope;
        let next = if low < newton && newton < high { newton } else { (low + high) * T::HALF };
        if excess.value().magnitude() <= T::EPSILON * T::count(count) || newton == level || next == level {
            break;
        }
        level = next;
    }
    point.iter_mut().enumerate().for_each(|(i, x)| *x = at(level, (i, x)).positive().lesser(T::ONE));
}

/// Turns a point into a subset of `count` items, each of which is in it as often as its entry says.
///
/// This is Deville and Tillé's pivotal method: of two items that are undecided, one takes mass from the other until it is
/// full or the other is empty. Whatever rounding has done to the sum, the last item makes up the count.
pub fn round<T: Real>(point: &mut [T], count: usize, random: u32) {
    let share = |entry: T| entry.positive().lesser(T::ONE);
    let (mut open, mut mass, mut chosen) = (0, share(point.at(0)), 0);
    for item in 1..point.len() {
        let own = share(point.at(item));
        let fills = mass + own >= T::ONE && chosen < count;
        // One of the two is settled, and the other stays open.
        let odds = if fills { [T::ONE - mass, T::ONE - own] } else { [mass, own] };
        let settled =
            if draw_for(odds.into_iter(), random, item) == 0 { item } else { core::mem::replace(&mut open, item) };
        point.put(settled, if fills { T::ONE } else { T::ZERO });
        (mass, chosen) = if fills { (share(mass + own - T::ONE), chosen + 1) } else { (mass + own, chosen) };
    }
    point.put(open, T::count(usize::from(chosen < count)));
}
