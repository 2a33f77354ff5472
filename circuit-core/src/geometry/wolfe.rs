//! Projection onto any set that gives best responses, by Wolfe's nearest-point method.
//!
//! The iterate is a mixture of a few points of the set, the atoms. A best response to the
//! distance's gradient adds an atom, and the mixture then moves to the nearest point of the
//! atoms' hull, dropping those it no longer needs. On a polytope that ends exactly. The atoms
//! stay in the working memory, as the next call's warm start.

use crate::error::Error;
use crate::kernel::{Arena, Clip, Vector};
use crate::node::{Geometry, Metric, Want, draw_for, weigh_widths};
use crate::scalar::Real;

/// The most atoms that are kept. Past that, the two lightest are merged.
const MOST_ATOMS: usize = 66;

const fn capacity(dim: usize) -> usize {
    if dim + 2 < MOST_ATOMS { dim + 2 } else { MOST_ATOMS }
}

/// The scalars of working memory for `dim` coordinates.
pub const fn work(dim: usize) -> usize {
    work_for(dim, capacity(dim))
}

const fn work_for(dim: usize, atoms: usize) -> usize {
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

    /// The lowest and the highest entry of the atoms in one coordinate.
    fn range(&self, coordinate: usize) -> (T, T) {
        let entries = (0..self.count).map(|i| self.atoms.at(i * self.dim + coordinate));
        entries.fold((T::INFINITY, -T::INFINITY), |(low, high), entry| (entry.lesser(low), entry.greater(high)))
    }

    /// The largest magnitude of the atoms in one coordinate.
    fn extent(&self, coordinate: usize) -> T {
        let (low, high) = self.range(coordinate);
        high.greater(-low)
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
                let longest = if weight > T::ZERO { weight / (weight - affine) } else { T::ZERO };
                if affine <= T::ZERO && longest <= step {
                    (step, blocker) = (longest, Some(i));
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
        // A coordinate in which the atoms agree is then exact, however large it is.
        for (coordinate, x) in point.iter_mut().enumerate() {
            let (low, high) = self.range(coordinate);
            *x = low.greater(high.lesser(*x));
        }
    }
}

/// How a search ended.
struct Ending<T> {
    finished: bool,
    /// Whether a best response showed that the target lies outside the set.
    separated: bool,
    /// The last best response's loss, which is not finite if the set has no point.
    lowest: T,
}

/// Moves `point` to the nearest point of `set`. See [`Geometry::project`].
pub fn project<T: Real, C: Geometry<T>>(
    set: &mut C,
    point: &mut [T],
    error: &mut [T],
    metric: Metric<'_, T>,
    work: &mut [T],
) -> bool {
    search(set, point, error, metric, capacity(C::FACTS.dim), work).finished
}

/// [`Geometry::round`]: the search makes the `point` a mixture of best responses, of which this draws one.
pub fn round<T: Real, C: Geometry<T>>(set: &mut C, random: u32, point: &mut [T], work: &mut [T]) {
    let (dim, side) = (C::FACTS.dim, capacity(C::FACTS.dim));
    work.fill(T::ZERO);
    let (error, work) = work.cut_mut(dim);
    search(set, point, error, Metric(&[]), side, work);
    let (count, (atoms, weights)) = (work.at(0).to_index(), work.after(1 + 2 * dim).cut(side * dim));
    if count > 0 {
        point.assign(atoms.after(dim * draw_for(weights.part(0, count).iter().copied(), random, 0)));
    }
}

/// The search, with room for `side` atoms.
fn search<T: Real, C: Geometry<T>>(
    set: &mut C,
    point: &mut [T],
    error: &mut [T],
    metric: Metric<'_, T>,
    side: usize,
    work: &mut [T],
) -> Ending<T> {
    let (dim, mut arena) = (C::FACTS.dim, Arena(work));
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
    let mut ending = Ending { finished: false, separated: false, lowest: T::ZERO };
    if mixture.count == 0 {
        gradient.combine(point, |_, z| -z);
        metric.multiply(gradient);
        ending.lowest = set.respond(gradient, mixture.atoms.part_mut(0, dim), Want::Point);
        mixture.weights.put(0, T::ONE);
        mixture.count = 1;
    }

    mixture.settle(point);
    for _ in 0..100 + 50 * side {
        if ending.finished || !ending.lowest.finite() {
            break;
        }
        if mixture.count == side {
            mixture.merge(gradient);
        }
        gradient.assign(point);
        gradient.add_scaled(-T::ONE, mixture.target);
        metric.multiply(gradient);
        ending.lowest = set.respond(gradient, mixture.atoms.part_mut(mixture.count * dim, dim), Want::Point);

        // What the new atom gains over the point and over the target, and the rounding in that.
        let (mut gain, mut lead, mut noise) = (T::ZERO, T::ZERO, T::ZERO);
        for (i, &g) in gradient.iter().enumerate() {
            let (atom, extent) = (mixture.atom(mixture.count).at(i), mixture.extent(i));
            let (edge, size) = (point.at(i) - atom, extent.greater(mixture.target.at(i).magnitude()));
            (gain, lead) = (gain + g * edge, lead + g * (mixture.target.at(i) - atom));
            if edge != T::ZERO {
                noise += metric.weight(i) * size * edge.magnitude() + g.magnitude() * extent;
            }
        }
        ending.separated |= lead < -T::NOISE * noise && lead < T::ZERO;
        ending.finished = gain <= T::EPSILON * noise;
        if !ending.finished {
            mixture.weights.put(mixture.count, T::ZERO);
            mixture.count += 1;
            gradient.assign(point);
            mixture.settle(point);
            ending.finished =
                (0..dim).all(|i| (point.at(i) - gradient.at(i)).magnitude() <= T::EPSILON * mixture.extent(i));
        }
    }

    let sound = point.mass().finite() && ending.lowest.finite();
    count.put(0, T::from_index(if sound { mixture.count } else { 0 }));
    if sound {
        estimate_error(&mixture, point, C::FACTS.curved, error);
    } else {
        ending.finished = false;
        error.fill(T::INFINITY);
    }
    ending
}

/// Turns the target's `error` into the point's. The coordinates in which the atoms differ share theirs.
fn estimate_error<T: Real>(mixture: &Mixture<'_, T>, point: &[T], curved: bool, error: &mut [T]) {
    let (metric, mut shared, mut radius, mut apart) = (mixture.metric, T::ZERO, T::ZERO, T::ZERO);
    let varies = |i: usize| mixture.range(i).0 < mixture.range(i).1;
    for (i, &x) in point.iter().enumerate() {
        let (extent, target) = (mixture.extent(i), mixture.target.at(i));
        let own = error.at(i) + T::NOISE * extent.greater(target.magnitude());
        if varies(i) {
            shared = shared.greater(own / metric.scale(i));
        }
        if varies(i) || (x - target).magnitude() > T::count(4) * own {
            radius = radius.greater(extent / metric.scale(i));
            apart = apart.greater((x - target).magnitude() / metric.scale(i));
        }
    }
    // Along a curved boundary, a gain below rounding still hides its square root in distance.
    let slide = if curved { (T::EPSILON * radius * apart).root() } else { T::ZERO };
    for (i, error) in error.iter_mut().enumerate() {
        let moved = if varies(i) { shared + slide } else { slide };
        *error = T::NOISE * mixture.extent(i) + moved * metric.scale(i);
    }
}

/// The most scalars that [`admit`] puts on the stack: enough to be exact on 64 coordinates.
const MOST_STACK: usize = work(64) + 3 * 64;

/// Moves `average` into a set that is known only by its best responses, and widens `radius` by
/// the rounding in that.
///
/// On a large set the search may not finish. The average then stands, unless it was shown to lie
/// outside.
///
/// # Errors
///
/// The set has no point.
pub fn admit<T: Real, C: Geometry<T>>(set: &mut C, average: &mut [T], radius: &mut [T]) -> Result<(), Error> {
    match C::FACTS.dim {
        0..=6 => admit_in::<T, C, { work(6) + 3 * 6 }>(set, average, radius),
        7..=20 => admit_in::<T, C, { work(20) + 3 * 20 }>(set, average, radius),
        _ => admit_in::<T, C, MOST_STACK>(set, average, radius),
    }
}

#[inline(never)]
fn admit_in<T: Real, C: Geometry<T>, const STACK: usize>(
    set: &mut C,
    average: &mut [T],
    radius: &mut [T],
) -> Result<(), Error> {
    let dim = C::FACTS.dim;
    let Some(side) = (3..=capacity(dim)).rev().find(|&atoms| work_for(dim, atoms) + 3 * dim <= STACK) else {
        return Ok(());
    };
    let mut stack = [T::ZERO; STACK];
    let mut arena = Arena(&mut stack);
    let [point, error, weights] = [(); 3].map(|()| arena.take(dim));
    let exact = side == dim + 2;
    let weighted = exact && {
        for (coordinate, width) in weights.iter_mut().enumerate() {
            let [low, high] = range_by_responses(set, coordinate, error, point);
            *width = high - low;
        }
        weigh_widths(weights)
    };
    point.assign(average);
    error.fill(T::ZERO);
    let ending = search(set, point, error, Metric(if weighted { weights } else { &[] }), side, arena.0);
    if !ending.lowest.finite() {
        return Err(if ending.lowest > T::ZERO { Error::EmptyIntersection } else { Error::NoFeasiblePoint });
    }
    if ending.separated || (exact && ending.finished) {
        average.assign(point);
        radius.combine(point, |radius, x| radius + T::count(side) * T::EPSILON * x.magnitude());
    }
    Ok(())
}

/// The lowest and the highest value of a coordinate in `set`. The two vectors are scratch space.
pub fn range_by_responses<T: Real>(
    set: &mut impl Geometry<T>,
    coordinate: usize,
    loss: &mut [T],
    out: &mut [T],
) -> [T; 2] {
    [T::ONE, -T::ONE].map(|sign| {
        loss.fill(T::ZERO);
        loss.put(coordinate, sign);
        set.respond(loss, out, Want::Point);
        out.at(coordinate)
    })
}
