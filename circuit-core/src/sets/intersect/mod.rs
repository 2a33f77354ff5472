//! Intersection with a closed convex set.

mod saved;

use super::mirror;
use crate::constraints::{Extras, LinearRows};
use crate::error::Error;
use crate::kernel::{Clip, Vector, dot, emit};
use crate::node::{
    Bounds, Change, Choice, Constrained, Extent, Facts, Focus, Geometry, Infoset, Joint, Metric, Node, Optimum, Part,
    PriceList, Projecting, Restart, Visitor, Want, walk,
};
use crate::projection::{Divergence, forget_numbers};
use crate::region::{Layout, Region, Sizes};
use crate::scalar::Real;
use crate::state::{Derived, Learned, Scratch};
use crate::walks;
use bytemuck::Zeroable;

/// A coordinate that the projection moved by less than this many times its error has not moved.
const UNMOVED: usize = 4;

/// `intersect(A, constraint, ...)`: every decision is the child's, projected onto the constraints.
///
/// ```text
/// l ─▶ (+) ─▶ [ A ] ─ x ─┬─▶ project ─┬─▶ [x]
///       ▲                │            │
///       └──── α (∇d(x) - ∇d([x])) ◀───┘
/// ```
///
/// With `α = max(0, l([x] - x)) / <∇d(x) - ∇d([x]), x - [x]>`, the regret is at most the child's
/// on the corrected losses, which are at most `1 + β / μ` times as long. Without the correction
/// the child would never learn to stay feasible, and the regret could grow linearly.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Intersect<T: Real, A, C: Layout<T>, D> {
    /// The child and the constraints.
    pub region: Region<T, A, C::Linear, C::Extras, C::Frame>,
    /// The distance.
    pub distance: D,
    /// How often one projection may run the child's, or zero for the default.
    pub iterations: u32,
    /// `[x]`: always a point that was checked to be feasible.
    decision: Derived<C::Vector>,
    /// `x - [x]`, divided by its product with `normal`; zero if `x` counts as feasible.
    away: Derived<C::Vector>,
    /// `∇d(x) - ∇d([x])`, scaled to a largest entry of one.
    normal: Derived<C::Vector>,
    /// The largest loss entry that the child can take.
    limit: Derived<T>,
    /// The share of the correction that a user's type would not take in this round.
    withheld: Scratch<T>,
    spare: Scratch<C::Vector>,
    stalls: Learned<u64>,
    /// The projector's memory, with its warm start.
    work: Derived<C::Work>,
    query: Scratch<C::Query>,
}

impl<T: Real, A: Geometry<T>, C: Layout<T>, D: Divergence<T>> Intersect<T, A, C, D> {
    const BUDGET: u32 =
        Region::<T, A, C::Linear, C::Extras, C::Frame>::BUDGET.saturating_mul(if D::ITERATES { 10 } else { 1 });

    /// Whether it projects by Newton's method alone.
    const BY_NEWTON: bool = Region::<T, A, C::Linear, C::Extras, C::Frame>::BY_NEWTON && !D::ITERATES;

    /// The scalars at the start of `work` that are for Newton's method. A projector's follow.
    const NEWTON_WORK: usize = Sizes::<T, A, C::Linear, C::Extras>::newton_work(D::ITERATES);

    /// Writes a feasible point. A bandit looks for it in its own distance, so that its firmware needs no other.
    #[inline(always)]
    fn survey(
        region: &mut Region<T, A, C::Linear, C::Extras, C::Frame>,
        (point, guess): (&mut [T], bool),
        query: &mut [T],
    ) -> Result<(), Error> {
        if const { D::MIRRORS } {
            region.survey::<true>(point, guess, query)
        } else {
            region.survey::<false>(point, guess, query)
        }
    }

    /// Finds a feasible point, to fall back on from then on, and makes the decision. The last one may be a `guess`.
    fn settle(&mut self, guess: bool) -> Result<(), Error> {
        if guess {
            self.spare.assign(&self.decision);
        }
        let found = Self::survey(&mut self.region, (&mut self.spare, guess), &mut self.query);
        if found.is_ok() {
            self.decision.assign(&self.spare);
        }
        self.refresh_under_new_numbers();
        found
    }

    /// Makes the decision. Of the projector's memory, only Newton's multipliers are still of use.
    fn refresh_under_new_numbers(&mut self) {
        if const { Self::BY_NEWTON } {
            forget_numbers(&mut self.work);
        } else {
            self.work.fill(T::ZERO);
        }
        self.refresh(Self::BUDGET);
    }

    /// Projects the child's decision `x`, and prepares the correction.
    #[inline(always)]
    fn refresh(&mut self, budget: u32) {
        self.project_child(budget, false);
    }

    /// The same, but a decision that is `kept` stands for the projection.
    fn project_child(&mut self, budget: u32, kept: bool) {
        if const { D::MIRRORS } {
            self.region.child.decide::<false>(T::ONE, &mut self.spare);
            let warm = self.work.after_mut(if Self::BY_NEWTON { 0 } else { Self::NEWTON_WORK });
            let projected =
                mirror::project(&mut self.region, &mut self.spare, &[], Some(warm), &mut self.query, budget);
            if projected.feasible && !kept {
                self.decision.assign(&self.spare);
            }
            *self.stalls += u64::from(!(projected.feasible && projected.finished));
            return;
        }
        let x: &mut [T] = &mut self.away;
        self.region.child.decide::<false>(T::ONE, x);
        let projected = if const { Self::BY_NEWTON } {
            self.spare.assign(x);
            let metric = self.distance.metric();
            self.region.project_by_newton::<false>(&mut self.spare, metric, &[], budget, &mut self.work).projected()
        } else {
            let mut projector = self.region.projector(self.distance.metric(), self.work.after_mut(Self::NEWTON_WORK));
            // A relaxation's own decision need not lie in its set.
            if !A::FACTS.relaxed && projector.fit(x).tight {
                self.decision.assign(x);
                return self.away.fill(T::ZERO);
            }
            projector.budget = budget;
            let projected = self.distance.project(x, &self.decision, &mut self.spare, &mut projector);
            self.query.assign(projector.error);
            projected
        };
        if projected.feasible && !kept {
            self.decision.assign(&self.spare);
        }
        let finished = projected.feasible && projected.finished;
        *self.stalls += u64::from(!finished);

        let (scales, natural) = self.region.metrics();
        self.distance.difference(x, &self.decision, self.distance.metric().unwrap_or(natural), &mut self.normal);
        let mut is_apart = false;
        for (j, ((away, normal), &nearest)) in
            self.away.iter_mut().zip(self.normal.iter_mut()).zip(&**self.decision).enumerate()
        {
            let error = if Self::BY_NEWTON { T::NOISE * nearest.magnitude() } else { self.query.at(j) };
            *away -= nearest;
            // Within the projection's tolerance the direction is noise, which α would blow up.
            let is_noise = finished & (away.magnitude() <= T::count(UNMOVED) * error);
            (*away, *normal) =
                (if is_noise { T::ZERO } else { *away }, if is_noise && !D::ITERATES { T::ZERO } else { *normal });
            is_apart |= *away * scales.weight(j) * *away > T::FEASIBILITY * T::FEASIBILITY;
        }
        self.scale_correction(is_apart);
    }

    /// Moves a bandit's distribution to the `allowed` actions, under the constraints, if that can be done.
    pub(crate) fn confine(&mut self, distribution: &mut [T], allowed: &[bool]) -> bool {
        mirror::project(&mut self.region, distribution, allowed, None, &mut self.query, self.iterations).feasible
    }

    /// Divides α's denominator into `away`, or drops the correction unless `x` `is_apart` from `[x]` by more than rounding.
    fn scale_correction(&mut self, is_apart: bool) {
        let Self { away, normal, .. } = self;
        let steepest = normal.largest();
        normal.iter_mut().for_each(|entry| *entry = *entry / steepest);
        let denominator = away.dot(normal);
        if is_apart && denominator > T::ZERO && (T::ONE / denominator * away.mass()).finite() {
            away.scale(T::ONE / denominator);
        } else {
            away.fill(T::ZERO);
            normal.fill(T::ZERO);
        }
    }

    /// A round, in which the child learns inside an `outer` focus.
    #[inline(always)]
    fn observe_within(&mut self, outer: Focus<'_, T>, loss: &[T]) -> T {
        let value = dot(&self.decision, loss);
        self.correct(loss);
        if const { A::FACTS.steps_by_size && !A::FACTS.bodies && Self::BY_NEWTON } {
            let bounds =
                self.region.newton::<false>(self.distance.metric(), 0, &mut self.work).copy_bounds(&mut self.query);
            self.region.child.within(bounds, Some(&self.spare));
        } else {
            self.region.observe_child(&mut self.spare, outer, &mut self.query);
        }
        self.refresh(self.iterations);
        value
    }

    /// Writes the child's loss to `spare`. Only between coordinates of very different scales can
    /// α reach the limit.
    #[inline]
    fn correct(&mut self, loss: &[T]) {
        self.spare.assign(loss);
        // A user's learner may refuse losses of another sign, and Tsallis's distance is blind to that part anyway.
        if const { C::Linear::HAS_EQUALITY && !A::FACTS.has_user_learner && !D::MIRRORS } {
            let mut newton = self.region.newton::<false>(self.distance.metric(), 0, &mut self.work);
            newton.remove_equalities(&mut self.spare, self.region.metrics().1);
            let most = *self.limit * T::HALF;
            self.spare.iter_mut().for_each(|entry| *entry = entry.lesser(most).greater(-most));
        }
        let alpha = (-dot(&self.away, &self.spare)).positive().lesser(*self.limit);
        self.spare.add_scaled(
            if A::FACTS.has_user_learner { alpha * (T::ONE - *self.withheld) } else { alpha },
            &self.normal,
        );
    }
}

impl<T: Real, A: Geometry<T>, C: Layout<T>, D: Divergence<T>> Node<T> for Intersect<T, A, C, D> {
    const KEEPS: bool = !Self::FACTS.locked;

    #[inline]
    fn decide<const ADD: bool>(&mut self, scale: T, out: &mut [T]) {
        emit::<T, ADD>(scale, &self.decision, out);
    }

    #[inline(always)]
    fn kept(&self) -> &[T] {
        &self.decision
    }

    fn observe(&mut self, loss: &[T]) -> T {
        self.observe_within(Focus::NONE, loss)
    }

    fn draw(&mut self, random: u32, out: &mut [T]) {
        out.assign(&self.decision);
        self.region.child.round(random, out, &mut self.query);
    }

    fn within(&mut self, focus: Focus<'_, T>, loss: Option<&[T]>) -> T {
        let Some(loss) = loss else {
            if A::FACTS.bodies {
                self.region.narrow(focus, true, &mut self.query);
                // A feasible point was found before, and the decision stays one if this fails.
                let _ = self.settle(true);
            }
            return T::ZERO;
        };
        self.observe_within(focus, loss)
    }
}

impl<T: Real, A: Geometry<T>, C: Layout<T>, D: Divergence<T>> Part<T> for Intersect<T, A, C, D> {
    const FACTS: Facts =
        Facts { relaxed: false, tracked: false, ..Region::<T, A, C::Linear, C::Extras, C::Frame>::FACTS };

    walk!(|intersect, visitor| {
        let Self { region: Region { child, .. }, .. } = intersect;
        visitor.part(Joint::Projected, child);
        visitor.projection(intersect);
        visitor.constraints(intersect);
    });

    fn start(&mut self, fresh: bool) -> Result<Bounds<T>, Error> {
        let child = self.region.child.start(fresh)?;
        self.region.extras.start(fresh)?;
        let (mu, beta) = self.distance.moduli()?;
        *self.limit = child.limit;
        if fresh {
            if self.iterations == 0 {
                self.iterations = Self::BUDGET;
            }
            self.region.lay_out(true, &mut self.query);
            self.settle(false)?;
        }
        Ok(Bounds { limit: child.limit / (T::ONE + beta / mu * T::count(A::FACTS.dim).root()), ..child })
    }

    fn preview(&mut self, loss: &[T]) -> T {
        self.correct(loss);
        self.region.child.preview(&self.spare);
        dot(&self.decision, loss)
    }

    fn extent(&self, coordinate: usize) -> Extent<T> {
        self.region.extent(coordinate).rounded(A::FACTS.dim)
    }

    #[inline]
    fn infoset<const LABELS: bool>(index: usize) -> Option<Infoset> {
        A::infoset::<LABELS>(index)
    }
}

impl<T: Real, A: Geometry<T>, C: Layout<T>, D: Divergence<T>> Constrained<T> for Intersect<T, A, C, D> {
    fn violation(&mut self, point: &[T], reach: T) -> T {
        self.region.violation(point, reach, &mut self.query)
    }

    fn pin(&self, decision: &mut [T]) {
        self.region.pin(decision);
    }

    fn withhold(&mut self, share: T) {
        *self.withheld = share;
    }

    // The child stays as far outside as it was: that is what presses the decision against the constraints.
    fn recenter(&mut self, masses: &mut [T], reach: T, all: T) {
        self.region.child.decide::<false>(T::ONE, &mut self.spare);
        self.spare.add_scaled(-T::ONE, &self.decision);
        masses.combine(&self.spare, |mass, outside| (mass + reach * outside).positive());
        walks::recenter(&mut self.region.child, masses, reach, all);
        self.refresh(self.iterations);
    }

    fn restart(&mut self, entries: &mut [T], step: Restart<'_, T>) {
        let Restart::Place { reach, age } = step else {
            self.correct(entries);
            return walks::restart(&mut self.region.child, &mut self.spare, step);
        };
        entries.combine(&self.decision, |entry, old| reach.if_above(T::FAINT, entry / reach, old));
        self.spare.assign(entries);
        if const { !D::MIRRORS } {
            self.query.fill(T::ZERO);
            let (metric, budget) = (self.distance.metric(), Self::BUDGET);
            let projected = if const { Self::BY_NEWTON } {
                self.region
                    .project_by_newton::<false>(&mut self.spare, metric, &[], budget, &mut self.query)
                    .projected()
            } else {
                let mut projector = self.region.projector(metric, &mut self.query);
                projector.budget = budget;
                self.distance.project(entries, &self.decision, &mut self.spare, &mut projector)
            };
            *self.stalls += u64::from(!(projected.feasible && projected.finished));
            // The child then starts outside, and the next projections go on from there.
            if !projected.feasible {
                self.spare.assign(entries);
            }
        }
        walks::restart(&mut self.region.child, &mut self.spare, Restart::Place { reach: T::ONE, age });
        self.work.fill(T::ZERO);
        self.refresh(Self::BUDGET);
    }

    // While new numbers are tried, the decision is any feasible point, and the old one waits in `spare`.
    fn change(&mut self, step: Change) -> Result<(), Error> {
        let changes = self.region.has_parameters();
        match step {
            Change::Remember => {
                self.region.remember();
                self.spare.assign(&self.decision);
            }
            Change::Attempt if changes => {
                self.region.lay_out_again(&mut self.query);
                return Self::survey(&mut self.region, (&mut self.decision, true), &mut self.query);
            }
            Change::Attempt => {}
            Change::Revert => {
                self.region.revert(true);
                self.decision.assign(&self.spare);
            }
            Change::Adopt => {
                self.region.resume();
                if const { A::FACTS.bodies } {
                    self.region.lay_out_again(&mut self.query);
                    // The attempt's point stays the decision if this search fails.
                    let _ = self.settle(true);
                } else {
                    self.refresh_under_new_numbers();
                }
            }
        }
        Ok(())
    }
}

impl<T: Real, A: Geometry<T>, C: Layout<T>, D: Divergence<T>> Projecting<T> for Intersect<T, A, C, D> {
    fn stalls(&self) -> u64 {
        *self.stalls
    }

    fn visit_sets(&mut self, visitor: &mut impl Visitor<T>) {
        self.region.extras.visit(visitor);
    }
}

impl<T: Real, A: Geometry<T>, C: Layout<T>, D: Divergence<T>> Geometry<T> for Intersect<T, A, C, D> {
    fn respond(&mut self, loss: &[T], out: &mut [T], want: Want<'_, T>) -> T {
        out.assign(&self.decision);
        self.region.respond(loss, out, want, &mut self.query)
    }

    fn price(&mut self, at: Optimum<'_, T>, list: &mut PriceList<'_, T>) -> Result<(), Error> {
        // A game has not averaged the decisions of what lies inside.
        let choice = if at.choice == Choice::Game { Choice::Constraint } else { at.choice };
        self.region.price(Optimum { choice, ..at }, C::WRITTEN, [&mut self.spare, &mut self.query], list)
    }

    fn project(&mut self, point: &mut [T], error: &mut [T], metric: Metric<'_, T>, work: &mut [T]) -> bool {
        let finished = self.region.project(point, error, metric, work);
        if !error.mass().finite() {
            point.assign(&self.decision);
            error.fill(T::ZERO);
        }
        finished
    }

    fn round(&mut self, random: u32, point: &mut [T], work: &mut [T]) {
        self.region.child.round(random, point, work);
    }

    fn mend(&mut self, average: &mut [T], radius: &mut [T]) -> Result<(), Error> {
        self.region.mend(average, radius, false, &mut self.query)
    }
}
