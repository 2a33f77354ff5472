//! The lowest cost of a point of a convex set under a few inequalities, by Dantzig and Wolfe's column generation.
//!
//! The *master* is a linear program for the best mixture of the points found so far. The simplex method solves it, and its
//! multipliers ask an oracle for the next point. It works in `f64` whatever the game's scalar, so that it tells apart rows
//! which meet at a narrow angle.

use crate::error::Error;
use crate::kernel::{Clip, Vector, irregular};

/// The most inequalities.
pub const MOST_ROWS: usize = 24;
/// Each row is loosened by about this much, and no two alike. So no basis is degenerate, and an equality has an interior.
const PERTURBATION: f64 = 4e-15;
/// The most pivots of a phase, for each row and one more.
const PIVOTS: usize = 100;

/// A number for each row. The last place is for the sum of the points' weights.
pub type Row = [f64; MOST_ROWS + 1];

/// A point of the set.
#[derive(Clone, Copy)]
pub struct Point {
    /// Its cost.
    pub cost: f64,
    /// By how much it breaks each row, as a share of the row's size.
    pub excess: Row,
    /// What the oracle gave it for. The first point has none.
    pub multipliers: Option<Row>,
}

/// A variable of the master.
#[derive(Clone, Copy)]
#[expect(clippy::large_enum_variant, reason = "a basis is an array, and may hold points alone")]
enum Column {
    /// What a row has to spare.
    Slack(usize),
    /// This multiple of a slack in all rows. At -1 it is what the first phase drives to zero.
    Common(f64),
    Point(Point),
}

/// The master.
pub struct Master {
    rows: usize,
    basis: [Column; MOST_ROWS + 1],
    /// The excess that each row allows.
    pub allowed: Row,
}

/// Solves the first `size` equations in as many unknowns, by Gaussian elimination.
fn solve(size: usize, entry: impl Fn(usize, usize) -> f64, mut right: Row) -> Row {
    let mut matrix = [[0.0; MOST_ROWS + 1]; MOST_ROWS + 1];
    let matrix = matrix.part_mut(0, size);
    for (i, row) in matrix.iter_mut().enumerate() {
        (0..size).for_each(|j| row.put(j, entry(i, j)));
    }
    for j in 0..matrix.len() {
        let larger = |a: (usize, f64), b: (usize, f64)| if b.1.abs() > a.1.abs() { b } else { a };
        let (best, _) = matrix.iter().map(|row| row.at(j)).enumerate().skip(j).fold((j, 0.0), larger);
        let (Some(&pivot), Some(&displaced)) = (matrix.get(best), matrix.get(j)) else { break };
        let (known, moved) = (right.at(best), right.at(j));
        right.put(best, moved);
        for (i, row) in matrix.iter_mut().enumerate() {
            *row = if i == j {
                pivot
            } else if i == best {
                displaced
            } else {
                *row
            };
            let factor = if i == j { 0.0 } else { row.at(j) / pivot.at(j) };
            row.add_scaled(-factor, &pivot);
            let reduced = if i == j { known } else { right.at(i) - factor * known };
            right.put(i, reduced);
        }
    }
    right.iter_mut().zip(&*matrix).enumerate().for_each(|(i, (own, row))| *own /= row.at(i));
    right
}

impl Master {
    /// Begins with one point, under this many `rows`.
    pub fn new(rows: usize, first: Point) -> Self {
        let allowed = core::array::from_fn(|row| if row < rows { PERTURBATION * irregular::<f64>(row) } else { 0.0 });
        let basis = core::array::from_fn(|row| if row < rows { Column::Slack(row) } else { Column::Point(first) });
        let mut master = Self { rows: rows.min(MOST_ROWS), basis, allowed };
        let over = |row: usize| first.excess.at(row) - allowed.at(row);
        let worst = (0..rows).reduce(|a, b| if over(b) > over(a) { b } else { a }).filter(|&row| over(row) > 0.0);
        worst.and_then(|row| master.basis.get_mut(row)).into_iter().for_each(|column| *column = Column::Common(-1.0));
        master
    }

    fn entry(&self, column: &Column, row: usize) -> f64 {
        match *column {
            Column::Point(ref point) if row < self.rows => point.excess.at(row),
            Column::Point(_) => 1.0,
            _ if row == self.rows => 0.0,
            Column::Slack(own) => f64::from(own == row),
            Column::Common(sign) => sign,
        }
    }

    fn basic(&self, place: usize, row: usize) -> f64 {
        self.basis.get(place).map_or(0.0, |column| self.entry(column, row))
    }

    /// The value of each variable of the basis.
    fn weights(&self) -> Row {
        let mut right = self.allowed;
        right.put(self.rows, 1.0);
        solve(self.rows + 1, |row, place| self.basic(place, row), right).map(|weight| weight.max(0.0))
    }

    /// The objective under these costs, and the multipliers. The last of those is minus the objective's share for a point.
    fn prices(&self, cost: impl Fn(&Column) -> f64) -> (f64, Row) {
        let costs = self.basis.each_ref().map(cost);
        let objective = costs.part(0, self.rows + 1).dot(&self.weights());
        (objective, solve(self.rows + 1, |place, row| self.basic(place, row), costs).map(|price| -price))
    }

    /// Brings a column into the basis, and says whether it could.
    fn pivot(&mut self, column: Column) -> bool {
        let entries = core::array::from_fn(|row| self.entry(&column, row.min(self.rows)));
        let (weights, rates) = (self.weights(), solve(self.rows + 1, |row, place| self.basic(place, row), entries));
        let least = 1e-13 * rates.part(0, self.rows + 1).largest();
        let step = |place: usize| weights.at(place) / rates.at(place);
        let blocking = (0..self.rows + 1).filter(|&place| rates.at(place) > least);
        let leaving = blocking.reduce(|a, b| if step(b) < step(a) { b } else { a });
        leaving.and_then(|place| self.basis.get_mut(place)).map(|place| *place = column).is_some()
    }

    /// Pivots until no column lowers the `cost`, or the objective and its lower bound `are_near`. Returns those two, and
    /// the last multipliers.
    fn improve(
        &mut self,
        cost: impl Fn(&Column) -> f64,
        oracle: &mut dyn FnMut(&Row) -> Point,
        are_near: &dyn Fn(f64, f64) -> bool,
    ) -> (f64, f64, Row) {
        let (mut objective, mut bound, mut multipliers) = (f64::INFINITY, f64::NEG_INFINITY, [0.0; MOST_ROWS + 1]);
        for _ in 0..PIVOTS * (self.rows + 1) {
            (objective, multipliers) = self.prices(&cost);
            let share = -multipliers.at(self.rows);
            multipliers.after_mut(self.rows).fill(0.0);
            let lowest = (0..self.rows).reduce(|a, b| if multipliers.at(b) < multipliers.at(a) { b } else { a });
            if let Some(row) = lowest.filter(|&row| multipliers.at(row) < -1e-13 * multipliers.largest())
                && self.pivot(Column::Slack(row))
            {
                continue;
            }
            multipliers = multipliers.map(|multiplier| multiplier.max(0.0));
            if are_near(objective, bound) {
                break;
            }
            let point = oracle(&multipliers);
            let (own, charge) = (cost(&Column::Point(point)), multipliers.dot(&point.excess));
            bound = bound.max(own + charge - multipliers.dot(&self.allowed));
            let noise = 8.0 * f64::EPSILON * (own.abs() + share.abs() + multipliers.mass());
            if are_near(objective, bound) || own + charge > share - noise || !self.pivot(Column::Point(point)) {
                break;
            }
        }
        (objective, bound, multipliers)
    }

    /// The first phase: finds a mixture that meets the rows. If the best breaks them by at most the `tolerance`, they are
    /// loosened by that much. The `oracle` gives a point at which the rows times some multipliers are lowest.
    ///
    /// # Errors
    ///
    /// There is no such mixture, or none was found.
    pub fn meet_rows(&mut self, tolerance: f64, oracle: &mut dyn FnMut(&Row) -> Point) -> Result<(), Error> {
        let cost = |column: &Column| f64::from(matches!(column, Column::Common(_)));
        let (excess, bound, _) = self.improve(cost, oracle, &|excess, bound| excess <= 0.0 || bound > tolerance);
        if excess > tolerance || excess.is_nan() {
            return Err(if bound > 0.0 { Error::EmptyIntersection } else { Error::NoFeasiblePoint });
        }
        for column in self.basis.iter_mut().filter(|column| matches!(column, Column::Common(_))) {
            *column = Column::Common(1.0);
            self.allowed.part_mut(0, self.rows).iter_mut().for_each(|allowed| *allowed += excess + PERTURBATION);
        }
        Ok(())
    }

    /// The second: lowers the cost until it and its lower bound `are_near`. The `oracle` now adds the cost to the rows.
    /// Returns the last multipliers.
    pub fn lower_cost(&mut self, oracle: &mut dyn FnMut(&Row) -> Point, are_near: &dyn Fn(f64, f64) -> bool) -> Row {
        self.improve(|column| if let Column::Point(point) = column { point.cost } else { 0.0 }, oracle, are_near).2
    }

    /// The points of the mixture, with their weights.
    pub fn mixture(&self) -> impl Iterator<Item = (f64, &Point)> {
        let columns = self.weights().into_iter().zip(&self.basis).take(self.rows + 1);
        columns
            .filter_map(|(weight, column)| if let Column::Point(point) = column { Some((weight, point)) } else { None })
    }
}
