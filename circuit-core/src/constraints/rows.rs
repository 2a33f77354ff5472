//! The rows that a projection works on: the linear constraints, then the cutting planes.

use super::View;
use crate::projection::CUTS;
use crate::real::Real;
use crate::slices::{Clip, Vector};

/// Linear constraints, with room for planes `<normal, x> <= bound` below convex functions.
pub struct Rows<'a, T> {
    linear: View<'a, T>,
    /// Each plane's normal and then its bound. An unused one is all zeros.
    planes: &'a mut [T],
    cuts: usize,
}

impl<'a, T: Real> Rows<'a, T> {
    /// The linear rows, and `cuts` planes.
    pub fn new(linear: View<'a, T>, planes: &'a mut [T], cuts: usize) -> Self {
        Self { linear, planes, cuts }
    }

    /// The number of linear constraints.
    pub fn linear(&self) -> usize {
        self.linear.bounds.len()
    }

    /// The number of rows.
    pub fn count(&self) -> usize {
        self.linear() + self.cuts
    }

    /// Whether a row is an equality.
    pub fn is_equality(&self, row: usize) -> bool {
        self.linear.is_equality(row)
    }

    /// How far a row with this `excess` over its bound is from holding.
    pub fn violation(&self, row: usize, excess: T) -> T {
        self.linear.violation(row, excess)
    }

    /// Each plane's row, normal and bound.
    fn planes(&self) -> impl Iterator<Item = (usize, &[T], T)> {
        let dim = self.linear.dim;
        (0..self.cuts).map(move |cut| {
            let plane = self.planes.after(cut * (dim + 1));
            (self.linear() + cut, plane.part(0, dim), plane.at(dim))
        })
    }

    /// Writes each row's excess over its bound, and the size of the terms in that.
    pub fn evaluate(&self, x: &[T], excess: &mut [T], terms: &mut [T]) {
        self.linear.excess(x, excess);
        self.linear.term_sizes(x, terms);
        for (row, normal, bound) in self.planes() {
            excess.put(row, normal.dot(x) - bound);
            terms.put(row, bound.magnitude());
        }
    }

    /// Writes the rows' lengths, with one for an empty row.
    pub fn lengths(&self, lengths: &mut [T]) {
        self.linear.squared_lengths(lengths);
        self.planes().for_each(|(row, normal, _)| lengths.put(row, normal.dot(normal)));
        for length in lengths {
            *length = length.if_above(T::ZERO, length.root(), T::ONE);
        }
    }

    /// Adds `factor` times the rows, weighted by `multipliers`, to `out`.
    pub fn pull(&self, multipliers: &[T], factor: T, out: &mut [T]) {
        self.linear.pull(|row| factor * multipliers.at(row), out);
        self.planes().for_each(|(row, normal, _)| out.add_scaled(factor * multipliers.at(row), normal));
    }

    /// The bounds weighted by `multipliers`, and the size of the terms in that.
    pub fn offset(&self, multipliers: &[T]) -> (T, T) {
        let bounds = self.linear.bounds.iter().copied().chain(self.planes().map(|plane| plane.2));
        bounds.zip(multipliers).fold((T::ZERO, T::ZERO), |(sum, size), (bound, &multiplier)| {
            (sum + bound * multiplier, size + (bound * multiplier).magnitude())
        })
    }

    /// Adds a plane for one function. Its planes stand from oldest to newest. The oldest without
    /// a multiplier makes room; failing that, the two oldest merge, which keeps their joint pull.
    pub fn add_cut(&mut self, function: usize, normal: &[T], bound: T, multipliers: &mut [T]) {
        let size = self.linear.dim + 1;
        let multipliers = multipliers.part_mut(self.linear() + function * CUTS, CUTS);
        let planes = self.planes.part_mut(function * CUTS * size, CUTS * size);
        let idle = multipliers.iter().position(|&multiplier| multiplier == T::ZERO);
        if idle.is_none() {
            let (oldest, rest) = planes.cut_mut(size);
            multipliers.bump(1, multipliers.at(0));
            let share = multipliers.at(0) / multipliers.at(1);
            rest.combine(oldest, |kept, old| kept + share * (old - kept));
        }
        for cut in idle.unwrap_or(0)..CUTS - 1 {
            let (this, next) = planes.after_mut(cut * size).cut_mut(size);
            this.assign(next);
            multipliers.put(cut, multipliers.at(cut + 1));
        }
        let newest = planes.after_mut((CUTS - 1) * size);
        newest.assign(normal);
        newest.put(size - 1, bound);
        multipliers.put(CUTS - 1, T::ZERO);
    }
}
