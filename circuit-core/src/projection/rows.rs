//! The rows that a projection works on: the linear constraints, then the cutting planes.

use super::CUTS;
use crate::constraints::{Row, View};
use crate::kernel::{Clip, Vector};
use crate::node::Metric;
use crate::scalar::Real;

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

    /// The linear constraints.
    pub fn linear(&self) -> View<'a, T> {
        self.linear
    }

    /// The number of rows.
    pub fn count(&self) -> usize {
        self.linear.count() + self.cuts
    }

    /// Whether a row is an equality.
    pub fn is_equality(&self, row: usize) -> bool {
        self.linear.is_equality(row)
    }

    /// The rows, in order.
    pub fn iter(&self) -> impl Iterator<Item = Row<'_, T>> {
        let dim = self.linear.dim;
        let planes = (0..self.cuts).map(move |cut| self.planes.after(cut * (dim + 1)));
        self.linear.rows().chain(planes.map(move |plane| Row::plane(plane.part(0, dim), plane.at(dim))))
    }

    /// Writes the rows' lengths in a metric, as if no two terms shared a coordinate, and one for
    /// an empty row.
    pub fn lengths(&self, metric: Metric<'_, T>, lengths: &mut [T]) {
        for (row, length) in self.iter().zip(lengths) {
            let sways = row.entries().map(|(j, c)| c.magnitude() * metric.scale(j));
            let unit = sways.clone().fold(T::ZERO, T::greater);
            let square = sways.fold(T::ZERO, |sum, sway| sum + (sway / unit) * (sway / unit));
            *length = unit.if_above(T::ZERO, unit * square.root(), T::ONE);
        }
    }

    /// Adds a plane for one function. Its planes stand from oldest to newest. The oldest without
    /// a multiplier makes room; failing that, the two oldest merge, which keeps their joint pull.
    pub fn add_cut(&mut self, function: usize, normal: &[T], bound: T, multipliers: &mut [T]) {
        let size = self.linear.dim + 1;
        let multipliers = multipliers.part_mut(self.linear.count() + function * CUTS, CUTS);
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
