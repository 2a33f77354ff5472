//! The image under an affine map.

use crate::checkpoint::{Archive, HEAD, Kind, Persist, Site, WORD};
use crate::error::Error;
use crate::geometry::{blended, mend_blend, price_blended, treeplex, wolfe};
use crate::given::Numbers;
use crate::kernel::{Enclosure, Vector, dense, dot, emit};
use crate::node::{
    Bounds, Extent, Facts, Focus, Geometry, Joint, Metric, Node, Optimum, Part, PriceList, Want, narrow_to_row, walk,
};
use crate::scalar::Real;
use bytemuck::Zeroable;

/// `affine(A, M, b)`: the set `{M x + b}`, for a matrix of `R` rows and `C` columns.
///
/// ```text
/// l ─▶ Mᵀ l ─▶ [ A ] ─ x ─▶ M x + b
/// ```
///
/// Its regret is `R_A`. A `polytope` is the image of a simplex, with the vertices as columns.
#[derive(Clone, Zeroable)]
pub struct Affine<A, M, O, const R: usize, const C: usize> {
    /// The set that is mapped.
    pub child: A,
    /// `M`.
    pub matrix: M,
    /// `b`.
    pub offset: O,
}

impl<A, M, O, const R: usize, const C: usize> Affine<A, M, O, R, C> {
    #[inline(always)]
    fn image<T: Real>(&self, x: &[T]) -> [T; R]
    where
        M: Numbers<T>,
        O: Numbers<T>,
    {
        let mut image = [T::ZERO; R];
        dense::apply(self.matrix.get(), x, &mut image);
        image.add_scaled(T::ONE, self.offset.get());
        image
    }

    #[inline(always)]
    fn pull_back<T: Real>(&self, loss: &[T]) -> [T; C]
    where
        M: Numbers<T>,
    {
        let mut pulled = [T::ZERO; C];
        dense::apply_transpose::<T, R>(self.matrix.get(), loss, &mut pulled);
        pulled
    }

    /// A row of the matrix, with the column of each entry, and its entry of the offset.
    fn row<'a, T: Real>(&'a self, row: usize) -> (impl Iterator<Item = (usize, T)> + Clone + 'a, T)
    where
        M: Numbers<T>,
        O: Numbers<T>,
    {
        let matrix = self.matrix.get();
        ((0..C).map(move |column| (column, matrix.at(column * R + row))), T::ZERO.load(self.offset.get(), row))
    }
}

impl<T: Real, A: Node<T>, M: Numbers<T>, O: Numbers<T>, const R: usize, const C: usize> Node<T>
    for Affine<A, M, O, R, C>
{
    #[inline]
    fn decide<const ADD: bool>(&mut self, scale: T, out: &mut [T]) {
        let mut x = [T::ZERO; C];
        self.child.decide::<false>(T::ONE, &mut x);
        emit::<T, ADD>(scale, &self.image(&x), out);
    }

    #[inline]
    fn observe(&mut self, loss: &[T]) -> T {
        self.child.observe(&self.pull_back(loss)) + dot(self.offset.get(), loss)
    }

    fn draw(&mut self, random: u32, out: &mut [T]) {
        let mut x = [T::ZERO; C];
        self.child.draw(random, &mut x);
        out.assign(&self.image(&x));
    }

    fn within(&mut self, focus: Focus<'_, T>, loss: Option<&[T]>) -> T {
        let (mut low, mut high) = ([T::ZERO; C], [T::ZERO; C]);
        for (column, (low, high)) in low.iter_mut().zip(&mut high).enumerate() {
            Extent { low: *low, high: *high, .. } = self.child.extent(column);
        }
        for (row, (&from, &to)) in focus.low.iter().zip(focus.high).enumerate().filter(|_| A::FACTS.bodies) {
            let (entries, offset) = self.row(row);
            narrow_to_row(entries.clone(), to - offset, &mut low, &mut high);
            narrow_to_row(entries.map(|(column, entry)| (column, -entry)), offset - from, &mut low, &mut high);
        }
        let pulled = loss.map(|loss| self.pull_back(loss));
        let value = self.child.within(Focus { low: &low, high: &high }, pulled.as_ref().map(<[T; C]>::as_slice));
        value + loss.map_or(T::ZERO, |loss| dot(self.offset.get(), loss))
    }
}

impl<T: Real, A: Node<T>, M: Numbers<T>, O: Numbers<T>, const R: usize, const C: usize> Part<T>
    for Affine<A, M, O, R, C>
{
    const FACTS: Facts = Facts { file_treeplex: false, ..blended(A::FACTS, R) };

    walk!(|Self { child, matrix: _, offset: _ }, visitor| visitor.part(Joint::Blended { weight: T::ONE }, child));

    fn start(&mut self, fresh: bool) -> Result<Bounds<T>, Error> {
        let child = self.child.start(fresh)?;
        let columns = self.matrix.get().as_chunks::<R>().0;
        let gain = columns.iter().fold(T::ZERO, |most, column| column.mass().greater(most));
        Ok(Bounds {
            limit: child.limit / gain.greater(T::ONE),
            max_norm: gain * child.max_norm + self.offset.get().mass(),
        })
    }

    fn preview(&mut self, loss: &[T]) -> T {
        self.child.preview(&self.pull_back(loss)) + dot(self.offset.get(), loss)
    }

    fn extent(&self, coordinate: usize) -> Extent<T> {
        let (entries, offset) = self.row(coordinate);
        let terms = entries.clone().filter(|entry| entry.1 != T::ZERO);
        let roundings = terms.clone().count() + 1;
        let mut extent = terms.fold(Extent::exact(offset, offset).rounded(1), |sum, (column, entry)| {
            sum.plus(self.child.extent(column).times(entry).rounded(roundings))
        });
        // Probabilities that add up to one reach far less than each could alone.
        if A::FACTS.sequence_form {
            let lowest = |sign: T| {
                let (mut direction, mut scratch) = ([T::ZERO; C], [T::ZERO; C]);
                entries.clone().for_each(|(column, entry)| direction.put(column, sign * entry));
                treeplex::respond::<T, A>(&direction, &mut scratch, Want::Value, &[])
            };
            (extent.low, extent.high) = (offset + lowest(T::ONE), offset - lowest(-T::ONE));
            extent.least_width = extent.width();
        }
        extent
    }
}

impl<T: Real, A: Geometry<T>, M: Numbers<T>, O: Numbers<T>, const R: usize, const C: usize> Geometry<T>
    for Affine<A, M, O, R, C>
{
    fn respond(&mut self, loss: &[T], out: &mut [T], want: Want<'_, T>) -> T {
        let mut x = [T::ZERO; C];
        if let Want::Bound(_) = want {
            let enclose = |column: &[T]| {
                let mut sum = Enclosure::EMPTY;
                for (row, &entry) in column.iter().enumerate() {
                    sum.add_product(entry * loss.at(row));
                    sum.widen(entry.magnitude() * want.error_bound(row));
                }
                sum
            };
            let (mut pulled, mut error_bound) = ([T::ZERO; C], [T::ZERO; C]);
            for (index, sum) in self.matrix.get().as_chunks::<R>().0.iter().map(|column| enclose(column)).enumerate() {
                pulled.put(index, sum.value());
                error_bound.put(index, sum.error());
            }
            let lowest = self.child.respond(&pulled, &mut x, Want::Bound(&error_bound));
            return want.add(lowest, enclose(self.offset.get()).lowest());
        }
        let lowest = self.child.respond(&self.pull_back(loss), &mut x, want);
        if let Want::Point = want {
            out.assign(&self.image(&x));
        }
        lowest + dot(self.offset.get(), loss)
    }

    fn price(&mut self, at: Optimum<'_, T>, list: &mut PriceList<'_, T>) -> Result<(), Error> {
        let loss = self.pull_back(at.loss);
        price_blended::<T, A, C>(&mut self.child, Optimum { loss: &loss, ..at }, list)
    }

    fn project(&mut self, point: &mut [T], error: &mut [T], metric: Metric<'_, T>, work: &mut [T]) -> bool {
        wolfe::project(self, point, error, metric, work)
    }

    fn round(&mut self, random: u32, point: &mut [T], work: &mut [T]) {
        wolfe::round(self, random, point, work);
    }

    fn mend(&mut self, average: &mut [T], radius: &mut [T]) -> Result<(), Error> {
        mend_blend(self, average, radius, |affine, average, radius| {
            let (mut shift, mut inner) = ([T::ZERO; C], [T::ZERO; C]);
            affine.child.mend_share(&mut shift, &mut inner)?;
            for (index, column) in affine.matrix.get().as_chunks::<R>().0.iter().enumerate() {
                average.add_scaled(shift.at(index), column);
                radius.combine(column, |radius, entry| radius + entry.magnitude() * inner.at(index));
            }
            Ok(())
        })
    }
}

impl<T: Real, A: Persist<T>, M: Numbers<T>, O: Numbers<T>, const R: usize, const C: usize> Persist<T>
    for Affine<A, M, O, R, C>
{
    const BYTES: usize = HEAD + A::BYTES + 1 + WORD;

    fn transfer(&mut self, archive: &mut Archive<'_>, site: Site<'_, T>) {
        archive.head(Kind::Affine, &site, R);
        archive.numbers(self.matrix.get());
        archive.numbers(self.offset.get());
        self.child.transfer(archive, Site { means: site.means, ..Site::root() });
        archive.end_of_set();
        archive.shape(C);
    }
}
