//! A region's part of a checkpoint: its child, and its constraints' numbers.

use super::Region;
use crate::checkpoint::{Archive, Persist, Site, Span, WORD, in_order};
use crate::constraints::{LinearRows, PersistExtras};
use crate::given::Slot;
use crate::kernel::{Vector, sort_by};
use crate::node::Node;
use crate::scalar::Real;
use crate::state::Buffer;

impl<T: Real, A: Node<T> + Persist<T>, L: LinearRows<T>, E: PersistExtras<T>, F: Buffer<T>> Region<T, A, L, E, F> {
    /// The most bytes that it takes.
    pub const BYTES: usize = A::BYTES + 1 + 3 * WORD + E::BYTES;

    /// Writes each coordinate's place in a checkpoint's order to `places`, and returns what looks that up.
    #[inline]
    fn places<'a>(&self, places: &'a mut [T]) -> impl Fn(usize) -> u32 + use<'a, T, A, L, E, F> {
        if const { A::FACTS.file_treeplex } {
            let mut next = 0..;
            in_order(&self.child, |coordinate| places.put(coordinate, T::from_index(next.next().unwrap_or(0))));
        }
        move |coordinate| (if A::FACTS.file_treeplex { places.at(coordinate).to_index() } else { coordinate }) as u32
    }

    /// The child, and then the constraints. `spare` has a scalar for each coordinate.
    #[inline]
    pub fn transfer(&mut self, archive: &mut Archive<'_>, site: Site<'_, T>, spare: &mut [T]) {
        self.child.transfer(archive, site);
        archive.end_of_set();
        archive.shape(L::ROWS);
        archive.shape(E::FUNCTIONS);
        archive.shape(E::SETS);
        // On a game file's coordinates, `each` and `sum` make rows and terms in the order of the layout.
        self.linear.view().digest(archive, self.places(spare), !A::FACTS.file_treeplex);
        self.extras.transfer(archive, &|visit| in_order(&self.child, visit), spare);
    }

    /// The focus, which may hold what earlier numbers allowed. Format 1 has none.
    pub fn transfer_focus(&mut self, archive: &mut Archive<'_>) {
        if !A::FACTS.bodies || archive.version == 1 {
            return;
        }
        let parts = self.frame.parts(A::FACTS);
        in_order(&self.child, |coordinate| {
            let [low, high] = [&mut *parts.low, &mut *parts.high].map(|bounds| {
                let found = archive.scalar(&mut bounds.at(coordinate).saturated(), Span::within(T::SATURATION));
                if archive.loads() {
                    bounds.put(coordinate, if found.magnitude() < T::SATURATION { found } else { found * T::INFINITY });
                }
                found
            });
            archive.require(low <= high);
        });
        if archive.loads() {
            *self.verdict = Slot::Empty;
        }
    }

    /// Puts the rows in a checkpoint's order, and returns what gives the constraint at each place. On a game file's
    /// coordinates that is by the sum of a row's places. `pairs` has two scalars for each row.
    pub fn row_order<'a>(
        &self,
        pairs: &'a mut [T],
        spare: &mut [T],
    ) -> impl Fn(usize) -> usize + use<'a, T, A, L, E, F> {
        let pairs = pairs.as_chunks_mut::<2>().0;
        let pairs = pairs.get_mut(..if A::FACTS.file_treeplex { L::ROWS } else { 0 }).unwrap_or_default();
        if const { A::FACTS.file_treeplex } {
            let place = self.places(spare);
            for (index, (pair, row)) in pairs.iter_mut().zip(self.linear.view().rows()).enumerate() {
                let key = row.entries().fold(0, |sum: u32, (coordinate, _)| sum.wrapping_add(place(coordinate)));
                *pair = [key as usize % (1 << 30), index].map(T::from_index);
            }
            sort_by(pairs, |a, b| a.map(T::to_index) < b.map(T::to_index));
        }
        move |place| pairs.get(place).map_or(place, |pair| pair[1].to_index())
    }
}
