//! Projection onto a bandit's set under its constraints, in the Bregman divergence of `d(x) = -4 Σ √xᵢ`.
//!
//! A bandit learns of an action only by playing it. A Euclidean projection would drop actions for
//! good, while this one keeps every action that some feasible point has. Of `tsallis`'s own
//! decision, it gives the decision of the same rule over the feasible points alone.
//!
//! It adds the constraints' normals to `θ = 1 / √x`. Newton's method finds their multipliers. With a set among the
//! constraints they are found as for any projection, with the map from `θ` to probabilities in the place of the set's own.

use super::simplex;
use crate::constraints::{Extras, LinearRows};
use crate::geometry::treeplex;
use crate::kernel::{Arena, Clip, Vector};
use crate::learners::tsallis_play;
use crate::node::{Facts, Geometry, Infoset, Metric, Want};
use crate::projection::{Convex, Projected};
use crate::region::Region;
use crate::scalar::Real;
use crate::state::Buffer;
use core::marker::PhantomData;

/// The multipliers meet the constraints to one part in this many, and a short last step does the rest.
const PRECISION: usize = 1 << 23;
/// That step moves a probability in proportion to its size, down to one part in this many.
const FINEST: usize = 1 << 12;

/// The face whose coordinates have a positive entry in `open`, of a product of simplexes or else of a unit cube.
struct Face<'a, T, A> {
    set: PhantomData<A>,
    open: &'a [T],
    /// Whether a point is `-2 θ`, of which the nearest is the play. That map has a slope of at most one.
    mirrored: bool,
}

impl<T: Real, A: Geometry<T>> Convex<T> for Face<'_, T, A> {
    const SHAPE: Facts = Facts { polyhedral: false, ..A::FACTS };
    const FAITHFUL: bool = false;

    fn bounds(&self, action: usize) -> (T, T) {
        (T::ZERO, self.open.at(action))
    }

    // The whole set's lowest loss bounds the face's.
    fn lowest(&mut self, loss: &[T], out: &mut [T], want: Want<'_, T>) -> T {
        if A::FACTS.sequence_form {
            return treeplex::respond::<T, A>(loss, out, want, &[]);
        }
        let mut total = T::ZERO;
        for (j, x) in out.iter_mut().enumerate() {
            *x = loss.at(j).if_above(T::ZERO, T::ZERO, self.open.at(j));
            total = want.add(total, want.lowest(j, loss.at(j)).lesser(T::ZERO) * self.open.at(j));
        }
        total
    }

    fn nearest(&mut self, point: &mut [T], error: &mut [T], metric: Metric<'_, T>, _: &mut [T]) -> bool {
        point.combine(self.open, |x, open| open.if_above(T::ZERO, x, -T::INFINITY));
        if !A::FACTS.sequence_form {
            let play = |x: T| (T::ONE / (-T::HALF * x).greater(T::ONE)).power(2);
            point.iter_mut().for_each(|x| *x = if self.mirrored { play(*x) } else { x.positive().lesser(T::ONE) });
        }
        for Infoset { first, actions, .. } in treeplex::infosets::<T, A>() {
            let point = point.part_mut(first, actions);
            if self.mirrored {
                point.scale(-T::HALF);
                tsallis_play(point);
            } else {
                simplex::project(point, error.part_mut(first, actions), metric.part(first, actions));
            }
        }
        if self.mirrored {
            error.combine(point, |error, p| error * p * p.root());
            let shared = error.mass();
            error.combine(point, |error, p| {
                error + (shared + T::NOISE) * p + p.if_above(T::ZERO, T::ONE / T::count(PRECISION), p)
            });
        }
        true
    }
}

/// Whether an action may be played. Past the end of `allowed`, all may.
fn is_allowed(allowed: &[bool], action: usize) -> bool {
    allowed.get(action).is_none_or(|&allowed| allowed)
}

/// `θ` for a probability. One that has vanished is taken for a faint one.
fn behind<T: Real>(probability: T) -> T {
    T::ONE / probability.greater(T::FAINT).root()
}

/// Projects a distribution onto the `allowed` actions, and says whether there are any.
pub fn restrict<T: Real>(distribution: &mut [T], allowed: &[bool]) -> bool {
    if allowed.contains(&false) {
        for (p, &allowed) in distribution.iter_mut().zip(allowed) {
            *p = if allowed { behind(*p) } else { T::INFINITY };
        }
        tsallis_play(distribution);
    }
    allowed.contains(&true)
}

/// Projects a distribution onto the `allowed` actions under the constraints. `warm` is working
/// memory that keeps the multipliers from call to call.
pub fn project<T: Real, A: Geometry<T>, L: LinearRows<T>, E: Extras<T>, F: Buffer<T>>(
    region: &mut Region<T, A, L, E, F>,
    distribution: &mut [T],
    allowed: &[bool],
    warm: Option<&mut [T]>,
    query: &mut [T],
    budget: u32,
) -> Projected {
    if const { Region::<T, A, L, E, F>::BY_NEWTON } {
        let work = warm.unwrap_or_else(|| {
            query.fill(T::ZERO);
            query
        });
        return region.project_by_newton::<true>(distribution, None, allowed, budget, work).projected();
    }
    query.fill(T::ZERO);
    let mut arena = Arena(query);
    let ([open, weights, balanced], work) = ([(); 3].map(|()| arena.take(distribution.len())), arena.0);
    open.iter_mut().enumerate().for_each(|(action, open)| *open = T::count(usize::from(is_allowed(allowed, action))));
    // No finite multiplier would take these to zero.
    for row in region.linear.view().rows().filter(|row| row.bars_its_coordinates()) {
        row.entries().filter(|entry| entry.1 != T::ZERO).for_each(|(action, _)| open.put(action, T::ZERO));
    }
    if treeplex::infosets::<T, A>().any(|set| set.total(open) == T::ZERO) {
        return Projected { finished: true, feasible: false };
    }

    let mut face = Face { set: PhantomData::<A>, open, mirrored: true };
    balanced.combine(distribution, |_, p| -T::TWO * behind(p));
    let mut projector = region.projector_in(&mut face, Metric(&[]), warm.unwrap_or(&mut *work), budget);
    let finished = projector.balance(balanced);
    distribution.assign(balanced);
    if projector.fit(distribution).tight {
        return Projected { finished, feasible: true };
    }

    face.mirrored = false;
    weights.combine(balanced, |_, p| T::ONE / p.greater(T::ONE / T::count(FINEST)));
    for last_try in [false, true] {
        work.fill(T::ZERO);
        distribution.assign(balanced);
        let metric = Metric(if last_try || E::SETS > 0 { &[] } else { weights });
        let mut projector = region.projector_in(&mut face, metric, work, budget);
        projector.lenient |= last_try;
        if projector.project(distribution).feasible {
            return Projected { finished, feasible: true };
        }
    }
    Projected { finished, feasible: false }
}
