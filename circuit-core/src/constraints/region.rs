//! The part of a set that meets its constraints, which `lagrangian` and `intersect` share.

use super::{Extras, LinearRows};
use crate::node::{Facts, Geometry, Node};
use crate::projection::{Metric, Projector, projector_work};
use crate::real::Real;
use crate::slices::{Arena, Vector};
use bytemuck::Zeroable;
use core::marker::PhantomData;

/// The most proximal steps in a best response.
const PROXIMAL_STEPS: usize = 24;
/// How much longer each is than the last.
const GROWTH: usize = 4;

/// The set `A` under linear constraints `L` and further ones `E`.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Region<T, A, L, E> {
    /// The set, with its learner.
    pub child: A,
    /// The linear constraints.
    pub linear: L,
    /// The functions and sets.
    pub extras: E,
    scalar: PhantomData<T>,
}

impl<T: Real, A: Node<T>, L: LinearRows<T>, E: Extras<T>> Region<T, A, L, E> {
    /// The scalars of working memory for a projection.
    pub const WORK: usize = projector_work(A::FACTS.dim, L::ROWS, E::SETS, E::FUNCTIONS) + A::FACTS.work + E::WORK;
    /// The scalars of working memory for a best response.
    pub const QUERY: usize = Self::WORK + A::FACTS.dim;
    /// The number of constraints that have a value.
    pub const VALUES: usize = L::ROWS + E::FUNCTIONS;
    /// The facts of a construction on this region.
    pub const FACTS: Facts = Facts {
        work: Self::WORK,
        constrained: true,
        curved: A::FACTS.curved || E::SETS + E::FUNCTIONS > 0,
        guests: A::FACTS.guests || E::FUNCTIONS > 0,
        ..A::FACTS
    };
    /// How often a projection may run the set's own, unless the user says otherwise.
    pub const BUDGET: u32 = if E::SETS + E::FUNCTIONS > 0 { 50_000 } else { 2000 + 200 * L::ROWS as u32 };

    /// The largest violation at `point`, of these constraints and of the child's.
    pub fn violation(&mut self, point: &[T], query: &mut [T]) -> T {
        query.fill(T::ZERO);
        let (linear, mut arena) = (self.linear.view(), Arena(query));
        let excess = arena.take(L::ROWS);
        linear.excess(point, excess);
        let extras = self.extras.violation(point, arena.take(point.len()), arena.take(E::WORK));
        excess.iter().enumerate().fold(extras, |worst, (row, &excess)| linear.violation(row, excess).greater(worst))
    }
}

impl<T: Real, A: Geometry<T>, L: LinearRows<T>, E: Extras<T>> Region<T, A, L, E> {
    /// A projector over `work`, with the default budget.
    pub fn projector<'a>(&'a mut self, metric: Metric<'a, T>, work: &'a mut [T]) -> Projector<'a, T, A, E> {
        let mut projector = Projector::new(&mut self.child, self.linear.view(), &mut self.extras, metric, work);
        projector.budget = Self::BUDGET;
        projector
    }

    /// The region's [`Geometry::project`].
    pub fn project(&mut self, point: &mut [T], metric: Metric<'_, T>, work: &mut [T]) -> T {
        let outcome = self.projector(metric, work).project(point);
        if outcome.feasible { outcome.error } else { T::INFINITY }
    }

    /// A certified lower bound on `loss` over the region. `out` holds a point to fall back on,
    /// and gets the best feasible one found.
    ///
    /// It is the proximal point method: project `y - t loss`, for growing `t`. On a polytope that
    /// reaches the optimum in finitely many steps, and the multipliers of each step give a bound.
    pub fn respond(&mut self, loss: &[T], out: &mut [T], query: &mut [T]) -> T {
        query.fill(T::ZERO);
        let mut arena = Arena(query);
        let point = arena.take(loss.len());
        let mut projector = self.projector(Metric(&[]), arena.take(Self::WORK));

        let mut bound = projector.child.respond(loss, point, true);
        let unit = point.largest().greater(out.largest());
        if projector.is_feasible(point, unit) {
            out.assign(point);
            return bound;
        }
        let (size, unit) = (loss.largest(), unit.if_above(T::ZERO, unit, T::ONE));
        let mut step = size.if_above(T::ZERO, unit / size, T::ZERO);
        let (longest, mut best) = (step / T::NOISE.root(), T::INFINITY);
        for _ in 0..PROXIMAL_STEPS {
            point.add_scaled(-step, loss);
            projector.budget = Self::BUDGET;
            let outcome = projector.project(point);
            bound = (projector.lower_bound(step, loss) / step).greater(bound);
            if outcome.feasible && point.dot(loss) < best {
                best = point.dot(loss);
                out.assign(point);
            }
            if best - bound <= T::count(64) * T::NOISE * size * unit {
                break;
            }
            if step < longest && outcome.error.finite() {
                step *= T::count(GROWTH);
                projector.duals.scale(T::count(GROWTH));
            }
        }
        bound
    }
}
