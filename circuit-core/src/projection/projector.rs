//! Projection onto a set under all its constraints, and the bounds that its multipliers prove.

use super::Metric;
use super::ascent::Search;
use crate::constraints::{Extras, Rows, View};
use crate::node::Geometry;
use crate::real::Real;
use crate::slices::{Arena, Clip, Vector};

/// The cutting planes that stand in for each convex function.
pub const CUTS: usize = 12;
/// The most planes that one projection adds for each.
const CUTTING_ROUNDS: usize = 40;
/// The most times that a result is projected again, to clear the rounding of a long way.
const REFINEMENTS: usize = 3;

/// The scalars of working memory for a projector, besides those of its sets' own projections.
pub const fn projector_work(dim: usize, rows: usize, sets: usize, functions: usize) -> usize {
    let rows = rows + functions * CUTS;
    let probe = if sets + functions > 0 { dim } else { 0 };
    2 * dim + probe + 3 * sets * dim + functions * CUTS * (dim + 1) + (2 + Search::<()>::WORK) * rows
}

/// How a projection ended.
#[derive(Clone, Copy)]
pub struct Outcome<T> {
    /// An estimate of the distance from the true projection: infinite if the work ran out.
    pub error: T,
    /// Whether the point meets the constraints.
    pub feasible: bool,
}

/// The dual variables of a projection.
pub struct Duals<'a, T> {
    /// A multiplier for each row.
    pub multipliers: &'a mut [T],
    /// For each further set, a vector normal to it.
    normals: &'a mut [T],
    /// The sum of those sets' support functions at their normals.
    support: T,
}

impl<T: Real> Duals<'_, T> {
    /// Multiplies them all by a factor.
    pub fn scale(&mut self, factor: T) {
        self.multipliers.scale(factor);
        self.normals.scale(factor);
        self.support *= factor;
    }

    fn clear(&mut self) {
        self.multipliers.fill(T::ZERO);
        self.normals.fill(T::ZERO);
        self.support = T::ZERO;
    }
}

/// A set, its constraints, and working memory laid out for projecting onto them.
pub struct Projector<'a, T, A, E> {
    /// The set.
    pub child: &'a mut A,
    /// The dual variables of the last projection, which warm-start the next.
    pub duals: Duals<'a, T>,
    /// How many more times the set's own projection may run.
    pub budget: u32,
    pub(super) rows: Rows<'a, T>,
    pub(super) metric: Metric<'a, T>,
    pub(super) search: Search<'a, T>,
    pub(super) target: &'a mut [T],
    /// The target, pushed by the further sets' normals.
    pub(super) shifted: &'a mut [T],
    pub(super) child_work: &'a mut [T],
    extras: &'a mut E,
    extras_work: &'a mut [T],
    spare: Duals<'a, T>,
    momentum: &'a mut [T],
    probe: &'a mut [T],
}

impl<'a, T: Real, A: Geometry<T>, E: Extras<T>> Projector<'a, T, A, E> {
    const DIM: usize = A::FACTS.dim;

    /// Lays a projector over `work`, and picks up the warm start that is there.
    pub fn new(
        child: &'a mut A,
        linear: View<'a, T>,
        extras: &'a mut E,
        metric: Metric<'a, T>,
        work: &'a mut [T],
    ) -> Self {
        let (dim, mut arena) = (Self::DIM, Arena(work));
        let rows = Rows::new(linear, arena.take(E::FUNCTIONS * CUTS * (dim + 1)), E::FUNCTIONS * CUTS);
        let mut duals =
            || Duals { multipliers: arena.take(rows.count()), normals: arena.take(E::SETS * dim), support: T::ZERO };
        let (duals, spare) = (duals(), duals());
        let search = Search::new(&mut arena, rows.count());
        rows.lengths(search.lengths);
        Self {
            child,
            duals,
            budget: 0,
            rows,
            metric,
            search,
            target: arena.take(dim),
            shifted: arena.take(dim),
            child_work: arena.take(A::FACTS.work),
            extras,
            extras_work: arena.take(E::WORK),
            spare,
            momentum: arena.take(E::SETS * dim),
            probe: arena.take(if E::SETS + E::FUNCTIONS > 0 { dim } else { 0 }),
        }
    }

    /// Whether a point of the set meets the constraints, for coordinates of about size `unit`.
    pub fn is_feasible(&mut self, point: &[T], unit: T) -> bool {
        let unit = point.largest().greater(unit.lesser(T::ONE));
        let allowed = |size: T| (T::FEASIBILITY * T::HALF * size.lesser(T::ONE)).greater(T::TWO * T::NOISE * size);
        self.rows.evaluate(point, self.search.excess, self.search.terms);
        let rows = (0..self.rows.linear()).all(|row| {
            let size = self.search.terms.at(row) + unit * self.search.lengths.at(row);
            self.rows.violation(row, self.search.excess.at(row)) <= allowed(size)
        });
        rows && point.distance(point).finite()
            && self.extras.violation(point, self.probe, self.extras_work) <= allowed(unit)
    }

    /// Projects under the rows and the further sets, by accelerated ascent on the sets' normals.
    fn split(&mut self, point: &mut [T]) -> T {
        self.shifted.assign(self.target);
        if E::SETS == 0 {
            return self.ascend(point);
        }
        let step = self.metric.range().0 / T::count(E::SETS);
        self.momentum.assign(self.duals.normals);
        let mut run = 0;
        loop {
            self.shifted.fill(T::ZERO);
            (0..E::SETS).for_each(|set| self.shifted.add_scaled(-T::ONE, self.momentum.after(set * Self::DIM)));
            self.metric.divide(self.shifted);
            self.shifted.add_scaled(T::ONE, self.target);
            let mut error = self.ascend(point);

            let (mut apart, mut heading) = (T::ZERO, T::ZERO);
            self.duals.support = T::ZERO;
            for set in 0..E::SETS {
                let momentum = self.momentum.part_mut(set * Self::DIM, Self::DIM);
                self.probe.assign(point);
                self.probe.add_scaled(T::ONE / step, momentum);
                let rounding = T::NOISE * self.probe.largest();
                error = error.greater(rounding).greater(self.extras.project(set, self.probe, self.extras_work));
                apart = apart.greater(point.distance(self.probe));
                for (i, ahead) in momentum.iter_mut().enumerate() {
                    let change = step * (point.at(i) - self.probe.at(i));
                    *ahead += change;
                    heading += change * (*ahead - self.duals.normals.at(set * Self::DIM + i));
                }
                self.duals.support += momentum.dot(self.probe);
            }
            // Momentum starts afresh whenever it points downhill.
            run = if heading < T::ZERO { 0 } else { run + 1 };
            let carried = T::count(run) / T::count(run + 3);
            for (ahead, normal) in self.momentum.iter_mut().zip(self.duals.normals.iter_mut()) {
                (*ahead, *normal) = (*ahead + carried * (*ahead - *normal), *ahead);
            }
            if apart <= T::TWO * error {
                return T::TWO * error;
            }
            if self.budget == 0 || !apart.finite() {
                return T::INFINITY;
            }
        }
    }

    /// Adds a cutting plane for each function that `point` violates, and says whether any did.
    fn cut(&mut self, point: &[T], error: T) -> bool {
        let mut added = false;
        for function in 0..E::FUNCTIONS {
            let value = self.extras.evaluate(function, point, self.probe);
            let noise = T::count(8) * error * self.probe.mass();
            if value > noise && value.finite() && self.probe.mass().finite() {
                self.rows.add_cut(function, self.probe, self.probe.dot(point) - value, self.duals.multipliers);
                added = true;
            }
        }
        self.rows.lengths(self.search.lengths);
        added
    }

    fn solve(&mut self, point: &mut [T]) -> T {
        self.target.assign(point);
        for _ in 0..CUTTING_ROUNDS {
            let error = self.split(point);
            if E::FUNCTIONS == 0 || !self.cut(point, error) {
                return error;
            }
        }
        T::INFINITY
    }

    /// Moves `point` to the nearest point of the set that meets the constraints.
    pub fn project(&mut self, point: &mut [T]) -> Outcome<T> {
        let unit = point.largest();
        // Multipliers that ran away in an earlier call would drown this target in rounding.
        let push = (0..self.rows.count()).fold(self.duals.normals.mass(), |push, row| {
            push + (self.duals.multipliers.at(row) * self.search.lengths.at(row)).magnitude()
        });
        if !push.finite() || push * T::NOISE.root() > unit * self.metric.range().1 {
            self.duals.clear();
        }
        let mut outcome = Outcome { error: self.solve(point), feasible: self.is_feasible(point, unit) };
        core::mem::swap(&mut self.duals, &mut self.spare);
        for _ in 0..REFINEMENTS {
            if outcome.feasible || self.budget == 0 {
                break;
            }
            self.duals.clear();
            outcome.error = outcome.error.greater(self.solve(point));
            outcome.feasible = self.is_feasible(point, unit);
        }
        core::mem::swap(&mut self.duals, &mut self.spare);
        outcome
    }

    /// A lower bound on `weight * loss` over the feasible points, by weak duality: it holds for
    /// any dual variables, so also for those of a projection that did not finish.
    pub fn lower_bound(&mut self, weight: T, loss: &[T]) -> T {
        self.shifted.fill(T::ZERO);
        self.shifted.add_scaled(weight, loss);
        self.rows.pull(self.duals.multipliers, T::ONE, self.shifted);
        (0..E::SETS).for_each(|set| self.shifted.add_scaled(T::ONE, self.duals.normals.after(set * Self::DIM)));
        let lowest = self.child.respond(self.shifted, self.target, false);
        let (offset, size) = self.rows.offset(self.duals.multipliers);
        let rounding = T::TWO * T::NOISE * (size + self.duals.support.magnitude() + lowest.magnitude());
        lowest - offset - self.duals.support - rounding
    }
}
