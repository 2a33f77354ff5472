//! What holds for any treeplex: best responses, projections, locks and the mending of averages.

mod equations;
#[cfg(feature = "alloc")]
mod lockable;
mod locks;
mod mend;
mod nearest;

pub use crate::node::{Lock, Locks};
pub use equations::{Equation, visit_equations};
#[cfg(feature = "alloc")]
pub use lockable::Lockable;
#[cfg(not(feature = "alloc"))]
pub use locks::WrittenOnly;
pub use locks::{Locked, clear_locked, locked_sets, sort_locks};
pub use mend::{mend, normalize};
pub use nearest::{project, work};

use crate::kernel::{Enclosure, Vector};
use crate::node::{Bounds, Infoset, Node, Want};
use crate::scalar::Real;

/// The information sets of `C` that own coordinates, parents first.
#[inline(always)]
pub fn infosets<T: Real, C: Node<T>>() -> impl DoubleEndedIterator<Item = Infoset> {
    (0..C::FACTS.infosets).filter_map(C::infoset::<false>).filter(|set| set.stride != 0)
}

/// The bounds of a treeplex of this many information sets, each of which holds at most mass one.
pub fn bounds<T: Real>(infosets: usize) -> Bounds<T> {
    Bounds::leaf(T::count(infosets)).mixed_by(Bounds::leaf(T::ONE))
}

/// The best response in the treeplex `C`, by backward induction in `out`.
pub fn respond<T: Real, C: Node<T>>(loss: &[T], out: &mut [T], want: Want<'_, T>, locks: &[Lock<T>]) -> T {
    out.assign(loss);
    if let Want::Bound(error_bound) = want {
        (0..error_bound.len()).for_each(|s| out.put(s, want.lowest(s, loss.at(s))));
    }
    let mut total = Enclosure::EMPTY;
    for set in infosets::<T, C>().rev() {
        let lowest = Locked::at(set, locks).map_or_else(|| set.best(out).1, |locked| locked.best(out, want).1);
        match set.parent {
            Some(parent) => out.put(parent, want.add(out.at(parent), lowest)),
            None => total.add(lowest),
        }
    }
    for set in infosets::<T, C>().filter(|_| matches!(want, Want::Point)) {
        let (locked, reach) = (Locked::at(set, locks), set.reach(out));
        let best = locked.map_or_else(|| Some(set.best(out).0), |locked| locked.best(out, want).0);
        set.sequences().for_each(|s| out.put(s, if Some(s) == best { reach } else { T::ZERO }));
        locked.into_iter().for_each(|locked| locked.impose(reach, out));
    }
    if let Want::Bound(_) = want { total.lowest() } else { total.value() }
}

/// The methods of `Geometry` for a node that is exactly a treeplex, with these locks.
macro_rules! geometry {
    (|$node:ident| $locks:expr) => {
        fn respond(&mut self, loss: &[T], out: &mut [T], want: $crate::node::Want<'_, T>) -> T {
            let $node = self;
            $crate::geometry::treeplex::respond::<T, Self>(loss, out, want, $locks)
        }

        fn project(
            &mut self,
            point: &mut [T],
            error: &mut [T],
            metric: $crate::node::Metric<'_, T>,
            work: &mut [T],
        ) -> bool {
            let $node = self;
            $crate::geometry::treeplex::project::<T, Self>(point, error, metric, work, $locks);
            true
        }

        fn locks(&self) -> &[$crate::node::Lock<T>] {
            let $node = self;
            $locks
        }

        fn mend(&mut self, average: &mut [T], radius: &mut [T]) -> Result<(), Error> {
            let $node = self;
            $crate::geometry::treeplex::mend::<T, Self>(average, radius, $locks);
            Ok(())
        }
    };
}
pub(crate) use geometry;
