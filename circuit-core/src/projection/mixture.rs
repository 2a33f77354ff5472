//! The cheapest mixture of some columns that meets a few rows, by the revised simplex method.

use crate::kernel::Vector;
use crate::scalar::Real;

/// The most rows.
pub const MOST_ROWS: usize = 7;
/// The equations: first that the weights add up to one, and then one for each row.
const SIDE: usize = MOST_ROWS + 1;
/// The most columns that are kept.
const KEPT: usize = 48;
/// The variables: for each row what is left under it and what goes over it, and then the columns' weights.
const SLACKS: usize = 2 * MOST_ROWS;

/// A point of the set, as the rows see it.
#[derive(Clone, Copy)]
pub struct Column<T> {
    /// Its loss.
    pub loss: T,
    /// Each row's left-hand side at it, less the bound.
    pub excess: [T; MOST_ROWS],
}

/// The best mixture.
pub struct Mix<T> {
    /// Its loss, with what it pays for violations.
    pub loss: T,
    /// The sum of those violations.
    pub violation: T,
    /// Each row's multiplier.
    pub prices: [T; MOST_ROWS],
}

/// The program, with the basis of its last solution.
pub struct Mixture<T> {
    /// The price of a violation, and so the largest multiplier.
    pub cap: T,
    columns: [Column<T>; KEPT],
    /// How many have been added.
    added: usize,
    equalities: [bool; MOST_ROWS],
    rows: usize,
    basis: [usize; SIDE],
}

/// Solves a square system of `side` equations, each with its right-hand side, by elimination with partial pivoting.
fn eliminate<T: Real>(mut equations: [([T; SIDE], T); SIDE], side: usize) -> [T; SIDE] {
    let equations = equations.get_mut(..side).unwrap_or_default();
    for column in 0..equations.len() {
        let (done, rest) = equations.split_at_mut(column);
        let Some((pivot, later)) = rest.split_first_mut() else { break };
        for other in later.iter_mut() {
            if other.0.at(column).magnitude() > pivot.0.at(column).magnitude() {
                core::mem::swap(pivot, other);
            }
        }
        for other in done.iter_mut().chain(later) {
            let factor = other.0.at(column) / pivot.0.at(column);
            other.0.add_scaled(-factor, &pivot.0);
            other.0.put(column, T::ZERO);
            other.1 -= factor * pivot.1;
        }
    }
    core::array::from_fn(|row| equations.get(row).map_or(T::ZERO, |(left, right)| *right / left.at(row)))
}

impl<T: Real> Mixture<T> {
    /// The program of one column.
    pub fn new(first: Column<T>, equalities: [bool; MOST_ROWS], rows: usize, cap: T) -> Self {
        let slack = |row: usize| 2 * row + usize::from(first.excess.at(row) > T::ZERO);
        let basis = core::array::from_fn(|place| place.checked_sub(1).map_or(SLACKS, slack));
        Self { cap, columns: [first; KEPT], added: 1, equalities, rows, basis }
    }

    /// Adds a column, if need be in place of an old one that is not in use.
    pub fn add(&mut self, column: Column<T>) {
        while self.basis.iter().take(self.rows + 1).any(|&variable| variable == SLACKS + self.added % KEPT) {
            self.added += 1;
        }
        self.columns[self.added % KEPT] = column;
        self.added += 1;
    }

    /// Whether a variable is a violation.
    fn violates(&self, variable: usize) -> bool {
        variable < SLACKS && (variable % 2 == 1 || self.equalities[variable / 2 % MOST_ROWS])
    }

    /// A variable's factor in each equation, and its cost.
    fn variable(&self, variable: usize) -> ([T; SIDE], T) {
        let mut factors = [T::ZERO; SIDE];
        if let Some(Column { loss, excess }) = variable.checked_sub(SLACKS).map(|column| &self.columns[column % KEPT]) {
            factors[0] = T::ONE;
            factors[1..].assign(excess);
            return (factors, *loss);
        }
        factors.put(1 + variable / 2, if variable.is_multiple_of(2) { T::ONE } else { -T::ONE });
        (factors, if self.violates(variable) { self.cap } else { T::ZERO })
    }

    /// The amounts of the basic variables that add up to these `factors`.
    fn express(basis: &[([T; SIDE], T); SIDE], factors: [T; SIDE], side: usize) -> [T; SIDE] {
        eliminate(core::array::from_fn(|row| (basis.each_ref().map(|variable| variable.0[row]), factors[row])), side)
    }

    /// Pivots until no variable would gain more than `noise`. It gives nothing if rounding leads it astray.
    pub fn solve(&mut self, noise: T) -> Option<Mix<T>> {
        let (side, mut whole) = (self.rows + 1, [T::ZERO; SIDE]);
        whole[0] = T::ONE;
        for _ in 0..KEPT {
            let basis = self.basis.map(|variable| self.variable(variable));
            let (duals, amounts) = (eliminate(basis, side), Self::express(&basis, whole, side));
            let mut entering = (None, -noise);
            for variable in (0..2 * self.rows).chain(SLACKS..SLACKS + self.added.min(KEPT)) {
                let (factors, cost) = self.variable(variable);
                let change = cost - factors.dot(&duals);
                if change < entering.1 && !self.basis.iter().take(side).any(|&basic| basic == variable) {
                    entering = (Some(variable), change);
                }
            }
            let Some(entering) = entering.0 else {
                let violations = self.basis.iter().zip(amounts).filter(|pair| self.violates(*pair.0));
                let violation = violations.fold(T::ZERO, |sum, (_, amount)| sum + amount.positive());
                let price =
                    |row: usize| if self.equalities[row] { -duals[row + 1] } else { (-duals[row + 1]).positive() };
                let sound = duals.mass().finite() && amounts.iter().all(|&amount| amount >= -T::NOISE);
                return sound.then(|| Mix { loss: duals[0], violation, prices: core::array::from_fn(price) });
            };
            let (rates, mut leaving) = (Self::express(&basis, self.variable(entering).0, side), (None, T::INFINITY));
            for ((basic, amount), rate) in self.basis.iter_mut().zip(amounts).zip(rates) {
                if rate > T::NOISE * rates.largest() && amount.positive() / rate < leaving.1 {
                    leaving = (Some(basic), amount.positive() / rate);
                }
            }
            *leaving.0? = entering;
        }
        None
    }
}
