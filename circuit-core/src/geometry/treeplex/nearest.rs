//! The exact projection onto a treeplex.
//!
//! The marginal cost of putting mass `t` on a sequence, with all that lies below it, is concave
//! and piecewise linear. It has a kink where a sequence below enters the support. An information
//! set shares mass so that its actions' marginal costs are level: it inverts their functions,
//! adds them, and inverts the sum. So the kinks travel up the tree in sorted lists, and those
//! past `t = 1` fall out. What reaches the top is the support, on which the problem is linear.

use super::{Lock, Locked, infosets};
use crate::kernel::{Arena, Vector};
use crate::node::{Infoset, Metric, Node};
use crate::scalar::Real;

/// The scalars of working memory for `dim` coordinates.
pub const fn work(dim: usize) -> usize {
    6 * dim
}

/// A list of kinks: one more than the sequence that heads it, or zero if it is empty.
type List = usize;

/// An entry for each sequence.
struct Marginals<'a, T> {
    /// The marginal cost is `intercept + slope * t` up to the first kink.
    slope: &'a mut [T],
    intercept: &'a mut [T],
    /// The kinks in it.
    kinks: &'a mut [T],
    /// The sequence's own kink: its successor in a list, its place, and the change of slope.
    next: &'a mut [T],
    place: &'a mut [T],
    change: &'a mut [T],
}

impl<T: Real> Marginals<'_, T> {
    /// Sets each marginal cost to that of the sequence's own coordinate.
    fn reset(&mut self, target: &[T], metric: Metric<'_, T>) {
        for (s, &z) in target.iter().enumerate() {
            self.slope.put(s, metric.weight(s));
            self.intercept.put(s, -metric.weight(s) * z);
        }
    }

    fn rest(&self, list: List) -> List {
        self.next.at(list - 1).to_index()
    }

    fn merge(&mut self, mut a: List, mut b: List) -> List {
        let (mut head, mut last) = (0, 0);
        loop {
            if a == 0 || (b != 0 && self.place.at(b - 1) < self.place.at(a - 1)) {
                (a, b) = (b, a);
            }
            if last == 0 {
                head = a;
            } else {
                self.next.put(last - 1, T::from_index(a));
            }
            if b == 0 {
                return head;
            }
            (last, a) = (a, self.rest(a));
        }
    }

    /// Turns the kinks of a function that starts at `(x, y)` with `slope` into those of its inverse.
    fn invert(&mut self, mut list: List, (mut x, mut y): (T, T), mut slope: T) {
        while list != 0 {
            let place = self.place.at(list - 1);
            (x, y) = (place, y + slope * (place - x));
            let before = slope;
            slope = (slope + self.change.at(list - 1)).greater(before * T::EPSILON);
            self.place.put(list - 1, y);
            self.change.put(list - 1, T::ONE / slope - T::ONE / before);
            list = self.rest(list);
        }
    }

    /// The part of a list that lies before mass one. The rest keep a place of one or more.
    fn clip(&mut self, head: List) -> List {
        let (mut list, mut last) = (head, 0);
        while list != 0 && self.place.at(list - 1) < T::ONE {
            (last, list) = (list, self.rest(list));
        }
        if last == 0 {
            return 0;
        }
        self.next.put(last - 1, T::from_index(0));
        head
    }

    /// Adds to a parent's marginal cost that of an action which gets this `share` of its mass.
    fn add(&mut self, parent: Option<usize>, share: T, (intercept, slope): (T, T), kinks: List) {
        let mut list = if share < T::ONE { kinks } else { 0 };
        while list != 0 {
            self.place.put(list - 1, share.if_above(T::ZERO, self.place.at(list - 1) / share, T::ONE));
            self.change.put(list - 1, self.change.at(list - 1) * share * share);
            list = self.rest(list);
        }
        let kinks = self.clip(kinks);
        if let Some(parent) = parent {
            self.slope.bump(parent, slope * share * share);
            self.intercept.bump(parent, intercept * share);
            let kinks = self.merge(self.kinks.at(parent).to_index(), kinks);
            self.kinks.put(parent, T::from_index(kinks));
        }
    }

    /// Adds a set's marginal cost to its parent's.
    fn raise(&mut self, set: Infoset, locked: Option<Locked<'_, T>>) {
        let mut all = 0;
        for (s, fixed) in actions(set, locked) {
            let (kinks, slope, intercept) = (self.kinks.at(s), self.slope.at(s), self.intercept.at(s));
            if let Some(probability) = fixed {
                self.add(set.parent, probability, (intercept, slope), kinks.to_index());
                continue;
            }
            self.invert(kinks.to_index(), (T::ZERO, intercept), slope);
            self.next.put(s, kinks);
            self.place.put(s, intercept);
            self.change.put(s, T::ONE / slope);
            all = self.merge(all, s + 1);
        }
        if all == 0 {
            return;
        }
        // The cheapest action has mass whenever the set has.
        let (level, share, rest) = (self.place.at(all - 1), self.change.at(all - 1), self.rest(all));
        self.place.put(all - 1, T::ZERO);
        self.invert(rest, (level, T::ZERO), share);
        self.add(set.parent, locked.map_or(T::ONE, Locked::free_share), (level, T::ONE / share), rest);
    }

    fn supported(&self, s: usize) -> bool {
        self.place.at(s) < T::ONE
    }

    /// On the support, the marginal cost of a set's free actions as an intercept and a slope.
    fn line(&self, set: Infoset, locked: Option<Locked<'_, T>>) -> (T, T) {
        let (mut weighted, mut share) = (T::ZERO, T::ZERO);
        for (s, _) in actions(set, locked).filter(|&(s, fixed)| fixed.is_none() && self.supported(s)) {
            weighted += self.intercept.at(s) / self.slope.at(s);
            share += T::ONE / self.slope.at(s);
        }
        if share > T::ZERO { (weighted / share, T::ONE / share) } else { (T::ZERO, T::ZERO) }
    }
}

/// Each action's coordinate, with its probability if that is fixed.
#[inline(always)]
fn actions<T: Real>(set: Infoset, locked: Option<Locked<'_, T>>) -> impl Iterator<Item = (usize, Option<T>)> {
    set.sequences().enumerate().map(move |(action, s)| (s, locked.and_then(|locked| locked.fixed(action))))
}

/// [`Geometry::project`](crate::node::Geometry::project) on the treeplex `C`.
pub fn project<T: Real, C: Node<T>>(
    point: &mut [T],
    error: &mut [T],
    metric: Metric<'_, T>,
    work: &mut [T],
    locks: &[Lock<T>],
) {
    error.fill(error.largest().greater(T::NOISE * point.largest().greater(T::ONE)));
    let mut arena = Arena(work);
    let mut take = || arena.take(C::FACTS.dim);
    let mut costs =
        Marginals { slope: take(), intercept: take(), kinks: take(), next: take(), place: take(), change: take() };
    let sets = || infosets::<T, C>().map(|set| (set, Locked::at(set, locks)));

    costs.reset(point, metric);
    costs.kinks.fill(T::from_index(0));
    sets().rev().for_each(|(set, locked)| costs.raise(set, locked));

    costs.reset(point, metric);
    for (set, locked) in sets().rev() {
        let Some(parent) = set.parent else { continue };
        let free = (locked.map_or(T::ONE, Locked::free_share), costs.line(set, locked));
        let fixed = actions(set, locked).filter_map(|(s, p)| Some((p?, (costs.intercept.at(s), costs.slope.at(s)))));
        let (intercept, slope) = fixed.chain([free]).fold((T::ZERO, T::ZERO), |sum, (share, (intercept, slope))| {
            (sum.0 + share * intercept, sum.1 + share * share * slope)
        });
        costs.intercept.bump(parent, intercept);
        costs.slope.bump(parent, slope);
    }
    for (set, locked) in sets() {
        let (reach, (intercept, slope)) = (set.reach(point), costs.line(set, locked));
        let level = intercept + slope * reach * locked.map_or(T::ONE, Locked::free_share);
        for s in set.sequences() {
            let mass = (level - costs.intercept.at(s)) / costs.slope.at(s);
            point.put(s, if costs.supported(s) { mass.positive() } else { T::ZERO });
        }
        // Whatever the rounding, the actions add up to their parent.
        if let Some(locked) = locked {
            locked.impose(reach, point);
        } else {
            let total = set.total(point);
            set.sequences().for_each(|s| point.put(s, reach * set.probability(point.at(s), total)));
        }
    }
}
