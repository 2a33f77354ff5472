//! Projection onto any set that gives best responses, by Wolfe's nearest-point method.
//!
//! The iterate is a mixture of a few points of the set, the atoms. A best response to the
//! distance's gradient adds an atom, and the mixture then moves to the nearest point of the
//! atoms' hull, dropping those it no longer needs. On a polytope that ends exactly. The atoms
//! stay in the working memory, as the next call's warm start.

use super::Metric;
use crate::node::Geometry;
use crate::real::Real;
use crate::slices::{Arena, Clip, Vector};

/// The most atoms that are kept. Past that, the two lightest are merged.
const MOST_ATOMS: usize = 66;

const fn capacity(dim: usize) -> usize {
    if dim + 2 < MOST_ATOMS { dim + 2 } else { MOST_ATOMS }
}

/// The scalars of working memory for `dim` coordinates.
pub const fn work(dim: usize) -> usize {
    let atoms = capacity(dim);
    1 + 2 * dim + atoms * (2 * dim + atoms + 2)
}

struct Mixture<'a, T> {
    dim: usize,
    count: usize,
    metric: Metric<'a, T>,
    target: &'a [T],
    atoms: &'a mut [T],
    weights: &'a mut [T],
    /// The weights, of any sign, of the nearest point in the atoms' affine hull.
    affine: &'a mut [T],
    /// The QR factors of the atoms' differences from the first.
    basis: &'a mut [T],
    triangle: &'a mut [T],
}

impl<T: Real> Mixture<'_, T> {
    fn atom(&self, index: usize) -> &[T] {
        self.atoms.part(index * self.dim, self.dim)
    }

    fn remove(&mut self, index: usize) {
        self.count -= 1;
        let (kept, last) = self.atoms.cut_mut(self.count * self.dim);
        kept.part_mut(index * self.dim, self.dim).assign(last);
        self.weights.put(index, self.weights.at(self.count));
    }

    fn lightest(&self) -> usize {
        (0..self.count).fold(0, |best, i| if self.weights.at(i) < self.weights.at(best) { i } else { best })
    }

    /// Makes room, by replacing the two lightest atoms with their mixture.
    fn merge(&mut self, scratch: &mut [T]) {
        let first = self.lightest();
        let weight = self.weights.at(first);
        scratch.assign(self.atom(first));
        self.remove(first);
        let second = self.lightest();
        self.weights.bump(second, weight);
        let share = weight / self.weights.at(second);
        self.atoms.part_mut(second * self.dim, self.dim).combine(scratch, |a, b| a + share * (b - a));
    }

    /// Solves for `affine` by Gram-Schmidt. An atom that depends on earlier ones gets weight zero.
    fn solve(&mut self) {
        let (dim, side, edges) = (self.dim, self.weights.len(), self.count - 1);
        // The last column is the target's, which leaves the right-hand side in the triangle.
        for j in 0..=edges {
            let (earlier, column) = self.basis.cut_mut(j * dim);
            let (column, factors) = (column.part_mut(0, dim), self.triangle.part_mut(j * side, side));
            column.assign(if j < edges { self.atoms.after((j + 1) * dim) } else { self.target });
            column.add_scaled(-T::ONE, self.atoms);
            let length = self.metric.dot(column, column).root();
            factors.fill(T::ZERO);
            // Twice, because one sweep leaves nearly dependent atoms far from orthogonal.
            for i in (0..j).chain(0..j) {
                let along = self.metric.dot(earlier.part(i * dim, dim), column);
                column.add_scaled(-along, earlier.after(i * dim));
                factors.bump(i, along);
            }
            let rest = self.metric.dot(column, column).root();
            column.scale(if rest > T::NOISE * length { T::ONE / rest } else { T::ZERO });
            factors.put(j, if rest > T::NOISE * length { rest } else { T::ZERO });
        }
        let mut first = T::ONE;
        for j in (0..edges).rev() {
            let known =
                (j + 1..edges).fold(T::ZERO, |sum, k| sum + self.triangle.at(k * side + j) * self.affine.at(k + 1));
            let pivot = self.triangle.at(j * side + j);
            let weight = if pivot > T::ZERO { (self.triangle.at(edges * side + j) - known) / pivot } else { T::ZERO };
            self.affine.put(j + 1, weight);
            first -= weight;
        }
        self.affine.put(0, first);
    }

    /// Moves to the nearest point of the atoms' hull, and writes it to `point`.
    fn settle(&mut self, point: &mut [T]) {
        loop {
            self.solve();
            let (mut step, mut blocker) = (T::ONE, None);
            for i in 0..self.count {
                let (weight, affine) = (self.weights.at(i), self.affine.at(i));
                let room = if weight > T::ZERO { weight / (weight - affine) } else { T::ZERO };
                if affine <= T::ZERO && room <= step {
                    (step, blocker) = (room, Some(i));
                }
            }
            self.weights.combine(self.affine.part(0, self.count), |w, a| (w + step * (a - w)).positive());
            match blocker {
                Some(index) if self.count > 1 => self.remove(index),
                _ => break,
            }
        }
        let weights = self.weights.part_mut(0, self.count);
        weights.scale(T::ONE / weights.mass());
        point.fill(T::ZERO);
        for (i, &weight) in weights.iter().enumerate() {
            point.add_scaled(weight, self.atoms.after(i * self.dim));
        }
    }
}

/// Moves `point` to the nearest point of `set`. See [`Geometry::project`].
pub fn project<T: Real, C: Geometry<T>>(set: &mut C, point: &mut [T], metric: Metric<'_, T>, work: &mut [T]) -> T {
    let (dim, mut arena) = (C::FACTS.dim, Arena(work));
    let side = capacity(dim);
    let (count, target, gradient) = (arena.take(1), arena.take(dim), arena.take(dim));
    target.assign(point);
    let mut mixture = Mixture {
        dim,
        count: count.at(0).to_index(),
        metric,
        target,
        atoms: arena.take(side * dim),
        weights: arena.take(side),
        affine: arena.take(side),
        basis: arena.take(side * dim),
        triangle: arena.take(side * side),
    };
    if mixture.count == 0 {
        gradient.combine(point, |_, z| -z);
        set.respond(gradient, mixture.atoms.part_mut(0, dim), true);
        mixture.weights.put(0, T::ONE);
        mixture.count = 1;
    }

    mixture.settle(point);
    let mut error = T::INFINITY;
    for _ in 0..100 + 50 * side {
        if mixture.count == side {
            mixture.merge(gradient);
        }
        gradient.assign(point);
        gradient.add_scaled(-T::ONE, mixture.target);
        let (extent, apart) = (mixture.atoms.part(0, mixture.count * dim).largest(), gradient.largest());
        let size = extent.greater(mixture.target.largest());
        metric.multiply(gradient);
        let atom = mixture.atoms.part_mut(mixture.count * dim, dim);
        set.respond(gradient, atom, true);

        let (mut gain, mut noise) = (T::ZERO, T::ZERO);
        for (i, &g) in gradient.iter().enumerate() {
            let edge = point.at(i) - atom.at(i);
            gain += g * edge;
            noise += metric.weight(i) * size * edge.magnitude() + g.magnitude() * extent;
        }
        let mut moved = gain > T::EPSILON * noise;
        if moved {
            mixture.weights.put(mixture.count, T::ZERO);
            mixture.count += 1;
            gradient.assign(point);
            mixture.settle(point);
            moved = point.distance(gradient) > T::EPSILON * extent;
        }
        if !moved {
            // Along a curved boundary, a gain below rounding still hides its square root in distance.
            let slide = if C::FACTS.curved { (T::NOISE * extent * apart).root() } else { T::ZERO };
            error = T::TWO * T::NOISE * size + slide;
            break;
        }
    }
    count.put(0, T::from_index(if point.distance(point).finite() { mixture.count } else { 0 }));
    error
}
