//! An average of plans, brought back into its treeplex, with a bound on the rounding that is left.

use super::{Lock, Locked, infosets};
use crate::kernel::{Enclosure, Vector, roundoff};
use crate::node::Node;
use crate::scalar::Real;

/// Makes each set's actions add up to their parent, and keeps their proportions.
///
/// `deviations` gets the share of each entry by which it may differ from a plan in exact arithmetic.
pub fn normalize<T: Real, C: Node<T>>(plan: &mut [T], deviations: &mut [T], locks: &[Lock<T>]) {
    for set in infosets::<T, C>() {
        let (reach, total) = (set.reach(plan), set.total(plan));
        let own = if let Some(locked) = Locked::at(set, locks) {
            locked.impose(reach, plan);
            T::count(set.actions + 3) * roundoff::<T>()
        } else {
            set.sequences().for_each(|s| plan.put(s, reach * set.probability(plan.at(s), total)));
            // The largest action takes up what rounding left over, as far as its own digits allow.
            let largest = set.sequences().fold(set.first, |best, s| if plan.at(s) > plan.at(best) { s } else { best });
            let mut left = Enclosure::EMPTY;
            left.add(reach);
            set.sequences().filter(|&s| s != largest).for_each(|s| left.add(-plan.at(s)));
            plan.put(largest, left.value().positive());
            left.add(-plan.at(largest));
            reach.if_above(T::TINY, left.value().magnitude() / reach, T::ZERO)
        };
        let inherited = set.parent.map_or(T::ZERO, |parent| deviations.at(parent));
        set.sequences().for_each(|s| deviations.put(s, inherited + own));
    }
}

/// [`Geometry::mend`](crate::node::Geometry::mend) on the treeplex `C`.
pub fn mend<T: Real, C: Node<T>>(average: &mut [T], radius: &mut [T], locks: &[Lock<T>]) {
    normalize::<T, C>(average, radius, locks);
    radius.combine(average, |deviation, x| deviation * x);
}
