//! Linear constraints `C x <= d` and `C x = d`, as the macro wires them.

use crate::real::Real;
use crate::slices::{Clip, Vector};
use bytemuck::Zeroable;

/// `coefficient * (x[start] + ... + x[end - 1])`, in one row.
#[derive(Clone, Copy, Zeroable)]
pub struct Term<T> {
    row: u32,
    start: u32,
    end: u32,
    coefficient: T,
}

impl<T> Term<T> {
    fn span(&self) -> (usize, usize) {
        (self.start as usize, self.end.saturating_sub(self.start) as usize)
    }
}

/// `ROWS` constraints on `N` coordinates, made of `TERMS` sums and `DOTS` inner products.
#[derive(Clone, Zeroable)]
pub struct Linear<T, const N: usize, const ROWS: usize, const TERMS: usize, const DOTS: usize> {
    terms: [Term<T>; TERMS],
    dots: [Term<T>; DOTS],
    weights: [[T; N]; DOTS],
    bounds: [T; ROWS],
    equalities: [bool; ROWS],
    /// The rows, sums and inner products wired so far.
    wired: [u32; 3],
}

impl<T: Copy, const N: usize, const ROWS: usize, const TERMS: usize, const DOTS: usize>
    Linear<T, N, ROWS, TERMS, DOTS>
{
    /// Adds `coefficient * sum(x[start..end])` to the open row.
    #[inline]
    pub const fn sum(&mut self, coefficient: T, start: usize, end: usize) {
        let [row, at, _] = self.wired;
        if (at as usize) < TERMS {
            self.terms[at as usize] = Term { row, start: start as u32, end: end as u32, coefficient };
            self.wired[1] += 1;
        }
    }

    /// Adds `coefficient * dot(weights, x)` to the open row.
    #[inline]
    pub const fn dot(&mut self, coefficient: T, weights: &[T]) {
        let [row, _, at] = self.wired;
        if let (true, Some(weights)) = ((at as usize) < DOTS, weights.first_chunk()) {
            self.dots[at as usize] = Term { row, start: 0, end: N as u32, coefficient };
            self.weights[at as usize] = *weights;
            self.wired[2] += 1;
        }
    }

    /// Closes the open row: it is at most `bound`, or equal to it.
    #[inline]
    pub const fn close(&mut self, bound: T, equality: bool) {
        let row = self.wired[0] as usize;
        if row < ROWS {
            (self.bounds[row], self.equalities[row]) = (bound, equality);
            self.wired[0] += 1;
        }
    }
}

/// Linear constraints, whatever their sizes.
pub trait LinearRows<T>: Zeroable {
    /// The number of rows.
    const ROWS: usize;
    /// The constraints as slices.
    fn view(&self) -> View<'_, T>;
}

impl<T: Real, const N: usize, const ROWS: usize, const TERMS: usize, const DOTS: usize> LinearRows<T>
    for Linear<T, N, ROWS, TERMS, DOTS>
{
    const ROWS: usize = ROWS;

    #[inline]
    fn view(&self) -> View<'_, T> {
        let Self { terms, dots, weights, bounds, equalities, .. } = self;
        View { dim: N, terms, dots, weights: weights.as_flattened(), bounds, equalities }
    }
}

/// Linear constraints as slices.
#[derive(Clone, Copy)]
pub struct View<'a, T> {
    /// The number of coordinates.
    pub dim: usize,
    /// `d`.
    pub bounds: &'a [T],
    terms: &'a [Term<T>],
    dots: &'a [Term<T>],
    weights: &'a [T],
    equalities: &'a [bool],
}

impl<T: Real> View<'_, T> {
    fn dots(&self) -> impl Iterator<Item = (&Term<T>, &[T])> {
        self.dots.iter().enumerate().map(|(i, dot)| (dot, self.weights.part(i * self.dim, self.dim)))
    }

    /// Whether a row is an equality.
    #[inline]
    pub fn is_equality(&self, row: usize) -> bool {
        self.equalities.get(row).is_some_and(|&equality| equality)
    }

    /// How far a row with this `excess` over its bound is from holding.
    #[inline]
    pub fn violation(&self, row: usize, excess: T) -> T {
        if self.is_equality(row) { excess.magnitude() } else { excess.positive() }
    }

    /// Adds `map(C_ij x_j)` over each row `i` to `sums`, for a `map` that respects products.
    #[inline]
    fn add_rows(&self, x: impl Fn(usize) -> T, map: impl Fn(T) -> T, sums: &mut [T]) {
        for term in self.terms {
            let (start, len) = term.span();
            let sum = (start..start + len).fold(T::ZERO, |sum, j| sum + map(x(j)));
            sums.bump(term.row as usize, map(term.coefficient) * sum);
        }
        for (dot, weights) in self.dots() {
            let sum = weights.iter().enumerate().fold(T::ZERO, |sum, (j, &w)| sum + map(w * x(j)));
            sums.bump(dot.row as usize, map(dot.coefficient) * sum);
        }
    }

    /// Writes `C x - d`.
    pub fn excess(&self, x: &[T], excess: &mut [T]) {
        excess.combine(self.bounds, |_, bound| -bound);
        self.add_rows(|j| x.at(j), |v| v, excess);
    }

    /// Writes the sum of the magnitudes of the terms in `C x - d`.
    pub fn term_sizes(&self, x: &[T], sizes: &mut [T]) {
        sizes.combine(self.bounds, |_, bound| bound.magnitude());
        self.add_rows(|j| x.at(j), T::magnitude, sizes);
    }

    /// Writes the rows' squared lengths, as if no two terms shared a coordinate.
    pub fn squared_lengths(&self, squares: &mut [T]) {
        squares.combine(self.bounds, |_, _| T::ZERO);
        self.add_rows(|_| T::ONE, |v| v * v, squares);
    }

    /// Adds `Cᵀ λ` to `out`, where `multiplier(row)` gives λ.
    #[inline]
    pub fn pull(&self, multiplier: impl Fn(usize) -> T, out: &mut [T]) {
        for term in self.terms {
            let ((start, len), push) = (term.span(), multiplier(term.row as usize) * term.coefficient);
            out.part_mut(start, len).iter_mut().for_each(|entry| *entry += push);
        }
        for (dot, weights) in self.dots() {
            out.add_scaled(multiplier(dot.row as usize) * dot.coefficient, weights);
        }
    }

    /// A bound on any entry of `Cᵀ λ`, for multipliers of at most one.
    pub fn strongest_pull(&self) -> T {
        let sums = self.terms.iter().fold(T::ZERO, |sum, term| sum + term.coefficient.magnitude());
        self.dots().fold(sums, |sum, (dot, weights)| sum + dot.coefficient.magnitude() * weights.largest())
    }
}
