//! Intersection with a closed convex set.

use crate::constraints::{Extras, LinearRows, Region};
use crate::error::Error;
use crate::kernel::{dot, emit};
use crate::node::{Bounds, Facts, Geometry, Node, Pass};
use crate::projection::{Divergence, Metric};
use crate::real::Real;
use crate::slices::Vector;
use crate::treeplex::Infoset;
use bytemuck::Zeroable;

/// How many times its usual work the search for a first feasible point may take.
const FIRST_SEARCH: u32 = 10;

/// `intersect(A, constraint, ...)`: every decision is the child's, projected onto the constraints.
///
/// ```text
/// l ─▶ (+) ─▶ [ A ] ─ x ─┬─▶ project ─┬─▶ [x]
///       ▲                │            │
///       └──── α (∇d(x) - ∇d([x])) ◀───┘
/// ```
///
/// With `α = max(0, l([x] - x)) / (μ |[x] - x|²)`, the regret is at most the child's on the
/// corrected losses, which are at most `1 + β / μ` times as long. Without the correction the
/// child would never learn to stay feasible, and the regret could grow linearly.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Intersect<T, A, L, E, D, const N: usize, const WORK: usize, const QUERY: usize> {
    /// The child and the constraints.
    pub region: Region<T, A, L, E>,
    /// The distance.
    pub distance: D,
    /// How often one projection may run the child's, or zero for the default.
    pub iterations: u32,
    /// `[x]`: always a point that was checked to be feasible.
    decision: [T; N],
    /// `x - [x]`, scaled to a largest entry of one; zero if `x` counts as feasible.
    away: [T; N],
    /// `(∇d(x) - ∇d([x])) / (μ |x - [x]|²)`, scaled to match.
    normal: [T; N],
    spare: [T; N],
    stalls: u64,
    work: [T; WORK],
    query: [T; QUERY],
}

impl<
    T: Real,
    A: Geometry<T>,
    L: LinearRows<T>,
    E: Extras<T>,
    D: Divergence<T>,
    const N: usize,
    const WORK: usize,
    const QUERY: usize,
> Intersect<T, A, L, E, D, N, WORK, QUERY>
{
    const BUDGET: u32 = Region::<T, A, L, E>::BUDGET.saturating_mul(if D::ITERATES { 10 } else { 1 });

    /// Finds a feasible point, to fall back on from then on.
    fn find_feasible_point(&mut self) -> Result<(), Error> {
        self.region.child.write::<false>(T::ONE, &mut self.decision);
        let mut projector = self.region.projector(self.distance.metric(), &mut self.work);
        projector.budget = projector.budget.saturating_mul(FIRST_SEARCH);
        if projector.project(&mut self.decision).feasible {
            Ok(())
        } else if projector.lower_bound(T::ZERO, &[]) > T::ZERO {
            Err(Error::EmptyIntersection)
        } else {
            Err(Error::NoFeasiblePoint)
        }
    }

    /// Projects the child's decision, and prepares the correction.
    fn refresh(&mut self, budget: u32) {
        let x = &mut self.away;
        self.region.child.write::<false>(T::ONE, x);
        let mut projector = self.region.projector(self.distance.metric(), &mut self.work);
        projector.budget = budget;
        if projector.is_feasible(x, T::ZERO) {
            self.decision.assign(x);
        } else {
            let outcome = self.distance.project(x, &self.decision, &mut self.spare, |y| projector.project(y));
            if outcome.feasible {
                self.decision.assign(&self.spare);
            }
            self.stalls += u64::from(!(outcome.feasible && outcome.error.finite()));
        }

        // Within the projection's tolerance the direction is noise, which α would blow up.
        let apart = x.distance(&self.decision);
        self.distance.difference(x, &self.decision, &mut self.normal);
        if apart > T::FEASIBILITY * x.largest() && (apart + self.normal.mass()).finite() {
            x.combine(&self.decision, |x, y| (x - y) / apart);
            let mu = self.distance.moduli().map_or(T::ONE, |moduli| moduli.0);
            let square = x.dot(x);
            self.normal.iter_mut().for_each(|entry| *entry = *entry / apart / (mu * square));
        } else {
            x.fill(T::ZERO);
            self.normal.fill(T::ZERO);
        }
    }
}

impl<
    T: Real,
    A: Geometry<T>,
    L: LinearRows<T>,
    E: Extras<T>,
    D: Divergence<T>,
    const N: usize,
    const WORK: usize,
    const QUERY: usize,
> Node<T> for Intersect<T, A, L, E, D, N, WORK, QUERY>
{
    const FACTS: Facts = Region::<T, A, L, E>::FACTS;

    fn start(&mut self, fresh: bool) -> Result<Bounds<T>, Error> {
        let child = self.region.child.start(fresh)?;
        self.region.extras.start(fresh)?;
        let (mu, beta) = self.distance.moduli()?;
        if fresh {
            if self.iterations == 0 {
                self.iterations = Self::BUDGET;
            }
            self.find_feasible_point()?;
            self.refresh(Self::BUDGET);
        }
        Ok(Bounds { limit: child.limit / (T::ONE + beta / mu * T::count(N).root()), ..child })
    }

    #[inline]
    fn write<const ADD: bool>(&mut self, scale: T, out: &mut [T]) {
        emit::<T, ADD>(scale, &self.decision, out);
    }

    fn observe<P: Pass>(&mut self, loss: &[T], pass: &mut P) -> T {
        let value = dot(&self.decision, loss);
        self.spare.assign(loss);
        self.spare.add_scaled((-dot(&self.away, loss)).positive(), &self.normal);
        self.region.child.observe(&self.spare, pass);
        if P::LEARNS {
            self.refresh(self.iterations);
        }
        value
    }

    fn violation(&mut self, point: Option<&[T]>) -> T {
        let own = self.region.violation(point.unwrap_or(&self.decision), &mut self.query);
        own.greater(self.region.child.violation(point))
    }

    fn stalls(&self) -> u64 {
        self.stalls + self.region.child.stalls()
    }

    #[inline]
    fn infoset<const LABELS: bool>(index: usize) -> Option<Infoset> {
        A::infoset::<LABELS>(index)
    }
}

impl<
    T: Real,
    A: Geometry<T>,
    L: LinearRows<T>,
    E: Extras<T>,
    D: Divergence<T>,
    const N: usize,
    const WORK: usize,
    const QUERY: usize,
> Geometry<T> for Intersect<T, A, L, E, D, N, WORK, QUERY>
{
    fn respond(&mut self, loss: &[T], out: &mut [T], _: bool) -> T {
        out.assign(&self.decision);
        self.region.respond(loss, out, &mut self.query)
    }

    fn project(&mut self, point: &mut [T], metric: Metric<'_, T>, work: &mut [T]) -> T {
        let error = self.region.project(point, metric, work);
        if !error.finite() {
            point.assign(&self.decision);
        }
        error
    }
}
