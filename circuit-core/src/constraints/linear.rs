//! Linear constraints `C x <= d` and `C x = d`, as the macro wires them.

use super::{Row, RowKind};
use crate::checkpoint::Archive;
use crate::error::Error;
use crate::geometry::treeplex::Lock;
use crate::given::{Constant, Literal};
use crate::kernel::{Clip, Enclosure, Vector};
use crate::scalar::Real;
use crate::tree::{HandName, Observation};
use bytemuck::Zeroable;
use core::ops::Range;

/// `coefficient * (x[start] + ... + x[end - 1])`, in one row.
#[derive(Clone, Copy, Zeroable)]
pub struct Term<T> {
    row: u32,
    start: u32,
    end: u32,
    pub(super) coefficient: T,
}

impl<T> Term<T> {
    pub(super) fn span(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// `ROWS` constraints on `N` coordinates, made of `TERMS` sums and `DOTS` inner products,
/// and `LOCKS` locked probabilities. All but `COUPLING` of the rows are sure to bound a single coordinate.
#[derive(Clone, Zeroable)]
pub struct Linear<
    T,
    const N: usize,
    const ROWS: usize,
    const TERMS: usize,
    const DOTS: usize,
    const LOCKS: usize,
    const COUPLING: usize,
    const HAS_EQUALITY: bool,
> {
    /// The locks. The treeplex below keeps them; here they are judged and written into decisions.
    pub locks: [Lock<T>; LOCKS],
    terms: [Term<T>; TERMS],
    dots: [Term<T>; DOTS],
    weights: [[T; N]; DOTS],
    bounds: [T; ROWS],
    kinds: [RowKind; ROWS],
    /// The rows, sums and inner products wired so far.
    wired: [u32; 3],
}

impl<
    T: Copy,
    const N: usize,
    const ROWS: usize,
    const TERMS: usize,
    const DOTS: usize,
    const LOCKS: usize,
    const COUPLING: usize,
    const HAS_EQUALITY: bool,
> Linear<T, N, ROWS, TERMS, DOTS, LOCKS, COUPLING, HAS_EQUALITY>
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
        if let (true, Some(weights)) = ((at as usize) < DOTS, weights.first_chunk::<N>()) {
            self.dots[at as usize] = Term { row, start: 0, end: N as u32, coefficient };
            self.weights[at as usize].copy_from_slice(weights);
            self.wired[2] += 1;
        }
    }

    /// The same, with weights that lie among some `entries`, from the `first` on and a `stride` apart.
    pub const fn strided_dot(&mut self, coefficient: T, (entries, first, stride): (&[T], usize, usize)) {
        let ([row, _, at], mut coordinate) = (self.wired, 0);
        if (at as usize) < DOTS {
            self.dots[at as usize] = Term { row, start: 0, end: N as u32, coefficient };
            while coordinate < N && first + coordinate * stride < entries.len() {
                self.weights[at as usize][coordinate] = entries[first + coordinate * stride];
                coordinate += 1;
            }
            self.wired[2] += 1;
        }
    }

    /// Closes the open row: it is at most `bound`, or equal to it.
    #[inline]
    pub const fn close(&mut self, bound: T, equality: bool) {
        let row = self.wired[0] as usize;
        if row < ROWS {
            (self.bounds[row], self.kinds[row]) = (bound, RowKind::new(equality));
            self.wired[0] += 1;
        }
    }

    /// Says how the row that was closed last is written, as [`RowKind`] has it.
    #[inline]
    pub const fn describe(&mut self, is_lock: bool, extras_before: usize, reach_terms: usize) {
        let row = (self.wired[0] as usize).wrapping_sub(1);
        if row < ROWS {
            self.kinds[row] = self.kinds[row].written(is_lock, extras_before, reach_terms);
        }
    }
}

impl<
    T: Real,
    const N: usize,
    const ROWS: usize,
    const TERMS: usize,
    const DOTS: usize,
    const LOCKS: usize,
    const COUPLING: usize,
    const HAS_EQUALITY: bool,
> Linear<T, N, ROWS, TERMS, DOTS, LOCKS, COUPLING, HAS_EQUALITY>
{
    /// Adds `coefficient` times a sequence of a written game to the open row: that of an `action`
    /// at an information set, or without one that which leads there.
    pub fn sequence(&mut self, coefficient: T, Observation { set, .. }: Observation, action: Option<usize>) {
        let at = action.map_or(set.parent.unwrap_or(0), |action| set.first + action * set.stride);
        self.sum(coefficient, at, at + 1);
    }

    /// The same for the mean over some sets, in which each counts as its hand does in the `range`, times its `weight`.
    ///
    /// # Errors
    ///
    /// A weight is out of range, or no hand has any.
    pub fn share<H: HandName>(
        &mut self,
        coefficient: T,
        sets: impl Iterator<Item = Observation> + Clone,
        action: Option<usize>,
        range: impl Fn(u64) -> T,
        weight: &dyn Fn(H) -> T,
    ) -> Result<(), Error> {
        let is_sound = |weight: T| weight >= T::ZERO && weight <= T::LIMIT;
        if !sets.clone().all(|set| is_sound(weight(H::of(set.hand)))) {
            return Err(Error::InvalidParameter("a share has a weight that is negative, NaN or too large"));
        }
        let (mut total, mass) = (Enclosure::EMPTY, |set: Observation| range(set.hand) * weight(H::of(set.hand)));
        sets.clone().for_each(|set| total.add(mass(set)));
        if total.value() == T::ZERO {
            return Err(Error::InvalidParameter("a share gives no weight to any hand that is dealt"));
        }
        for set in sets {
            let share = mass(set) / total.value();
            // An infinite bound lifts the row, which has to see it whatever the share.
            self.sequence(if coefficient.finite() { coefficient * share } else { coefficient }, set, action);
        }
        Ok(())
    }
}

// Once for each scalar, since a `const fn` has no generic arithmetic.
macro_rules! unbounded {
    ($($T:ident)*) => {$(
        impl<const N: usize, const ROWS: usize, const TERMS: usize, const DOTS: usize, const LOCKS: usize, const COUPLING: usize, const HAS_EQUALITY: bool>
            Linear<$T, N, ROWS, TERMS, DOTS, LOCKS, COUPLING, HAS_EQUALITY>
        {
            /// Closes the open row: it is at most `bound`. If that is infinite, the row becomes `0 <= 0`.
            /// A probability's bound stands, negated, as the factor of the row's last sum.
            pub const fn close_or_lift(&mut self, bound: $T) {
                let [row, sums, dots] = self.wired;
                let last = (sums as usize).wrapping_sub(1);
                if bound < $T::INFINITY && !(last < TERMS && self.terms[last].coefficient == $T::NEG_INFINITY) {
                    return self.close(bound, false);
                }
                let mut lists = [(self.terms.as_mut_slice(), sums as usize), (self.dots.as_mut_slice(), dots as usize)];
                let mut list = 0;
                while list < lists.len() {
                    let (terms, end) = &mut lists[list];
                    while *end > 0 && *end <= terms.len() && terms[*end - 1].row == row {
                        terms[*end - 1].coefficient = 0.0;
                        *end -= 1;
                    }
                    list += 1;
                }
                self.close(0.0, false);
            }
        }
    )*};
}

unbounded!(f32 f64);

/// Linear constraints, whatever their sizes.
pub trait LinearRows<T>: Zeroable {
    /// The number of rows.
    const ROWS: usize;
    /// The most of them that are not bounds on a single coordinate.
    const COUPLING: usize;
    /// Whether any is an equality.
    const HAS_EQUALITY: bool;
    /// The number of inner products in them.
    const DOTS: usize;
    /// The number of locks.
    const LOCKS: usize;
    /// The rows as slices.
    fn view(&self) -> View<'_, T>;
    /// The locks.
    fn locks(&self) -> &[Lock<T>];
}

impl<
    T: Real,
    const N: usize,
    const ROWS: usize,
    const TERMS: usize,
    const DOTS: usize,
    const LOCKS: usize,
    const COUPLING: usize,
    const HAS_EQUALITY: bool,
> LinearRows<T> for Linear<T, N, ROWS, TERMS, DOTS, LOCKS, COUPLING, HAS_EQUALITY>
{
    const ROWS: usize = ROWS;
    const COUPLING: usize = COUPLING;
    const HAS_EQUALITY: bool = HAS_EQUALITY;
    const DOTS: usize = DOTS;
    const LOCKS: usize = LOCKS;

    #[inline]
    fn locks(&self) -> &[Lock<T>] {
        &self.locks
    }

    #[inline]
    fn view(&self) -> View<'_, T> {
        let Self { terms, dots, weights, bounds, kinds, .. } = self;
        View { dim: N, terms, dots, weights: weights.as_flattened(), bounds, kinds }
    }
}

impl<T, P: Constant<K, Value: LinearRows<T>>, const K: usize> LinearRows<T> for Literal<P, K> {
    const ROWS: usize = P::Value::ROWS;
    const COUPLING: usize = P::Value::COUPLING;
    const HAS_EQUALITY: bool = P::Value::HAS_EQUALITY;
    const DOTS: usize = P::Value::DOTS;
    const LOCKS: usize = P::Value::LOCKS;

    #[inline]
    fn locks(&self) -> &[Lock<T>] {
        P::VALUE.locks()
    }

    #[inline]
    fn view(&self) -> View<'_, T> {
        P::VALUE.view()
    }
}

/// Where a row lies: its number, and the numbers of its first sum and its first inner product.
#[derive(Clone, Copy, Default)]
pub struct RowPlace(pub [usize; 3]);

impl RowPlace {
    /// The place after that of this `row`.
    #[inline(always)]
    pub fn after<T>(self, row: Row<'_, T>) -> Self {
        let [index, sum, dot] = self.0;
        Self([index + 1, sum + row.sums.len(), dot + row.dots.len()])
    }
}

/// Linear constraints as slices.
#[derive(Clone, Copy)]
pub struct View<'a, T> {
    /// The number of coordinates.
    pub dim: usize,
    bounds: &'a [T],
    terms: &'a [Term<T>],
    dots: &'a [Term<T>],
    weights: &'a [T],
    kinds: &'a [RowKind],
}

impl<'a, T: Real> View<'a, T> {
    /// The number of rows.
    #[inline]
    pub fn count(self) -> usize {
        self.bounds.len()
    }

    /// Whether a row is an equality.
    #[inline]
    pub fn is_equality(self, row: usize) -> bool {
        self.kinds.get(row).is_some_and(|kind| kind.is_equality())
    }

    /// How each row is written.
    pub fn kinds(self) -> &'a [RowKind] {
        self.kinds
    }

    /// The rows, in order.
    #[inline]
    pub fn rows(self) -> impl Iterator<Item = Row<'a, T>> {
        let Self { dim, mut terms, mut dots, mut weights, .. } = self;
        self.bounds.iter().zip(self.kinds).zip(0..).map(move |((&bound, kind), index)| {
            let own = |terms: &'a [Term<T>]| terms.cut(terms.iter().take_while(|term| term.row == index).count());
            let mut row = Row { bound, equality: kind.is_equality(), dim, sums: &[], dots: &[], weights: &[] };
            (row.sums, terms) = own(terms);
            (row.dots, dots) = own(dots);
            (row.weights, weights) = weights.cut(row.dots.len() * dim);
            row
        })
    }

    /// The same rows with other `bounds` and `kinds`.
    #[cfg(feature = "alloc")]
    pub fn with_bounds(self, bounds: &'a [T], kinds: &'a [RowKind]) -> Self {
        Self { bounds, kinds, ..self }
    }

    /// The row at a place, unless that is past the last.
    pub fn row(&self, RowPlace([index, sum, dot]): RowPlace) -> Option<Row<'a, T>> {
        let own =
            |terms: &'a [Term<T>]| terms.part(0, terms.iter().take_while(|term| term.row as usize == index).count());
        let (sums, dots) = (own(self.terms.after(sum)), own(self.dots.after(dot)));
        let (bound, equality, weights) = (
            *self.bounds.get(index)?,
            self.is_equality(index),
            self.weights.part(dot * self.dim, dots.len() * self.dim),
        );
        Some(Row { bound, equality, dim: self.dim, sums, dots, weights })
    }

    /// Adds the rows to a checkpoint's digest, with each coordinate's `place` there. Their order counts if they `are_ordered`.
    #[inline]
    pub fn digest(self, archive: &mut Archive<'_>, place: impl Fn(usize) -> u32, are_ordered: bool) {
        for (index, row) in self.rows().enumerate() {
            archive.in_any_order(|archive| {
                for (coordinate, coefficient) in row.entries() {
                    archive.in_any_order(|archive| {
                        archive.digest(place(coordinate));
                        archive.number(coefficient);
                    });
                }
                archive.digest(if are_ordered { 2 * index as u32 } else { 0 } + u32::from(row.equality));
                archive.number(row.bound);
            });
        }
    }

    /// A bound on any entry of `Cᵀ λ`, for multipliers of at most one.
    pub fn strongest_pull(self) -> T {
        let sums = self.terms.iter().fold(T::ZERO, |sum, term| sum + term.coefficient.magnitude());
        self.dots.iter().enumerate().fold(sums, |sum, (i, dot)| {
            sum + dot.coefficient.magnitude() * self.weights.part(i * self.dim, self.dim).largest()
        })
    }
}
