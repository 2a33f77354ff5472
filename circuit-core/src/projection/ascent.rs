//! Projection under linear constraints, by conjugate-gradient ascent on their multipliers.
//!
//! For multipliers μ, the set's own projection of `z - W⁻¹ Cᵀ μ` gives a point `y`, and the dual
//! function's gradient is `C y - d`. That function is concave, smooth, and on a polytope
//! piecewise quadratic. No matrix is factored, so redundant constraints do no harm.

use super::Projector;
use crate::constraints::Extras;
use crate::node::Geometry;
use crate::real::Real;
use crate::slices::{Arena, Vector};

/// A line search stops when the slope has fallen by this factor.
const FLATTENING: usize = 1000;
/// A residual within this multiple of the tolerance may be all that rounding allows.
const ROUGH: usize = 64;

/// An entry for each row.
pub struct Search<'a, T> {
    /// `C y - d`.
    pub excess: &'a mut [T],
    /// The size of the terms in that, which its rounding error is relative to.
    pub terms: &'a mut [T],
    /// The rows' lengths.
    pub lengths: &'a mut [T],
    origin: &'a mut [T],
    direction: &'a mut [T],
    gradient: &'a mut [T],
}

impl<'a, T> Search<'a, T> {
    /// The scalars for each row.
    pub const WORK: usize = 6;

    /// Takes the buffers from an arena.
    pub fn new(arena: &mut Arena<'a, T>, rows: usize) -> Self {
        let mut take = || arena.take(rows);
        Self { excess: take(), terms: take(), lengths: take(), origin: take(), direction: take(), gradient: take() }
    }
}

impl<T: Real, A: Geometry<T>, E: Extras<T>> Projector<'_, T, A, E> {
    /// Computes the point and the gradient for the current multipliers, and returns the point's error.
    fn evaluate(&mut self, point: &mut [T]) -> T {
        self.budget = self.budget.saturating_sub(1);
        point.fill(T::ZERO);
        self.rows.pull(self.duals.multipliers, -T::ONE, point);
        self.metric.divide(point);
        let rounding = T::NOISE * point.largest().greater(self.shifted.largest());
        point.add_scaled(T::ONE, self.shifted);
        let error = self.child.project(point, self.metric, self.child_work);
        self.rows.evaluate(point, self.search.excess, self.search.terms);
        error.greater(rounding)
    }

    /// A row's entry of the gradient, or zero where its multiplier is held at its bound.
    fn free_excess(&self, row: usize) -> T {
        let excess = self.search.excess.at(row);
        if self.rows.is_equality(row) || self.duals.multipliers.at(row) > T::ZERO { excess } else { excess.positive() }
    }

    /// How far the optimality conditions are from holding, in multiples of what `error` explains.
    fn residual(&self, error: T) -> T {
        (0..self.rows.count()).fold(T::ZERO, |worst, row| {
            let tolerance = T::NOISE * self.search.terms.at(row) + error * self.search.lengths.at(row);
            (self.free_excess(row).magnitude() / (tolerance + T::TINY)).greater(worst)
        })
    }

    /// Chooses the next direction by Polak and Ribière's rule, or afresh on a `restart`.
    fn turn(&mut self, restart: bool) {
        let (mut old, mut change) = (T::ZERO, T::ZERO);
        for row in 0..self.rows.count() {
            let (was, is) = (self.search.gradient.at(row), self.free_excess(row) / self.search.lengths.at(row));
            old += was * was;
            change += is * (is - was);
            self.search.gradient.put(row, is);
        }
        let kept = if restart { T::ZERO } else { (change / old).positive() };
        for row in 0..self.rows.count() {
            let fresh = self.search.gradient.at(row) / self.search.lengths.at(row);
            let step = if kept > T::ZERO { fresh + kept * self.search.direction.at(row) } else { fresh };
            let held = !self.rows.is_equality(row) && self.duals.multipliers.at(row) == T::ZERO;
            self.search.direction.put(row, if held { step.positive() } else { step });
        }
    }

    /// The step along the direction at which a row's multiplier reaches zero.
    fn room(&self, row: usize) -> T {
        let direction = self.search.direction.at(row);
        if direction < T::ZERO && !self.rows.is_equality(row) {
            self.search.origin.at(row) / -direction
        } else {
            T::INFINITY
        }
    }

    fn slope(&self) -> T {
        self.search.excess.dot(self.search.direction)
    }

    /// Climbs along the direction, by secants. Returns the point's error and whether a multiplier
    /// reached zero, or nothing if the climb has no end.
    fn climb(&mut self, point: &mut [T], horizon: T) -> Option<(T, bool)> {
        let rows = 0..self.rows.count();
        let first = self.slope();
        self.search.origin.assign(self.duals.multipliers);
        let wall = rows.clone().fold(T::INFINITY, |wall, row| self.room(row).lesser(wall));
        let speed = rows.clone().fold(T::ZERO, |most, row| {
            (self.search.direction.at(row) * self.search.lengths.at(row)).magnitude().greater(most)
        });
        let far = horizon / speed;

        // The top if the set did not resist at all, which is never past the true one.
        point.fill(T::ZERO);
        self.rows.pull(self.search.direction, T::ONE, point);
        let curvature = point.iter().enumerate().fold(T::ZERO, |sum, (i, &v)| sum + v * v / self.metric.weight(i));
        let mut step = first / curvature.greater(T::NOISE * speed * speed / self.metric.range().1);

        let (mut low, mut high, mut rising) = ((T::ZERO, first), None, true);
        loop {
            step = step.lesser(wall).lesser(far);
            for row in rows.clone() {
                let moved = self.search.origin.at(row) + step * self.search.direction.at(row);
                let moved = if self.rows.is_equality(row) { moved } else { moved.positive() };
                self.duals.multipliers.put(row, if step < self.room(row) { moved } else { T::ZERO });
            }
            let error = self.evaluate(point);
            let slope = self.slope();
            let noise = error * speed;
            let level = slope.magnitude() <= (first / T::count(FLATTENING)).greater(noise);
            if level || self.budget == 0 || !slope.finite() || (slope > T::ZERO && step >= wall) {
                return Some((error, step >= wall));
            }
            if slope > T::ZERO && step >= far {
                return None;
            }

            let (before, here) = (low, (step, slope));
            if slope > T::ZERO {
                low = here;
            } else {
                high = Some(here);
            }
            let Some(high) = &mut high else {
                let leap = (step - before.0) * slope / (before.1 - slope).positive();
                step += leap.lesser(step * T::count(16));
                continue;
            };
            // The Illinois rule: an end that stays twice counts half, so that both ends close in.
            match (rising, slope > T::ZERO) {
                (true, true) => high.1 *= T::HALF,
                (false, false) => low.1 *= T::HALF,
                _ => {}
            }
            rising = slope > T::ZERO;
            if high.0 - low.0 <= T::NOISE * high.0 {
                return Some((error, false));
            }
            step = low.0 + (high.0 - low.0) * (low.1 / (low.1 - high.1));
        }
    }

    /// Projects `shifted` onto the set under the rows. Returns the error: infinite on failure.
    pub(super) fn ascend(&mut self, point: &mut [T]) -> T {
        let mut error = self.evaluate(point);
        let size = self.shifted.largest().greater(self.target.largest()).greater(point.largest());
        let needed = (0..self.rows.count())
            .fold(size, |most, row| (self.search.terms.at(row) / self.search.lengths.at(row)).greater(most));
        let horizon = needed * self.metric.range().1 / (T::NOISE * T::count(ROUGH * 8));
        let (mut restart, mut rough_rounds) = (true, 0);
        loop {
            let residual = self.residual(error);
            rough_rounds += usize::from(residual <= T::count(ROUGH));
            if residual <= T::ONE || (residual <= T::count(ROUGH) && rough_rounds > 2 + self.rows.count()) {
                return error * residual.greater(T::ONE);
            }
            if self.budget == 0 {
                return T::INFINITY;
            }
            self.turn(restart);
            if self.slope() <= T::ZERO {
                self.turn(true);
            }
            let Some(top) = self.climb(point, horizon) else { return T::INFINITY };
            (error, restart) = top;
        }
    }
}
