//! Treeplexes: what holds for any of them, and the fast path for those from a game file.

mod fast;
mod guests;
mod infoset;
mod nearest;
mod tables;

pub use fast::Treeplex;
pub use guests::{Bank, GuestTreeplex};
pub use infoset::{Infoset, Names};
pub use nearest::{project, work};
pub use tables::{Labels, Tables};

use crate::node::{Bounds, Node};
use crate::real::Real;
use crate::slices::Vector;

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
pub fn respond<T: Real, C: Node<T>>(loss: &[T], out: &mut [T], locate: bool) -> T {
    out.assign(loss);
    let mut total = T::ZERO;
    for set in infosets::<T, C>().rev() {
        set.pass_up(set.best(out).1, out, &mut total);
    }
    if locate {
        for set in infosets::<T, C>() {
            let (best, reach) = (set.best(out).0, set.reach(out));
            set.sequences().for_each(|s| out.put(s, if s == best { reach } else { T::ZERO }));
        }
    }
    total
}

/// The methods of `Geometry` for a node that is exactly a treeplex.
macro_rules! geometry {
    () => {
        fn respond(&mut self, loss: &[T], out: &mut [T], locate: bool) -> T {
            $crate::treeplex::respond::<T, Self>(loss, out, locate)
        }

        fn project(&mut self, point: &mut [T], metric: $crate::projection::Metric<'_, T>, work: &mut [T]) -> T {
            $crate::treeplex::project::<T, Self>(point, metric, work)
        }
    };
}
pub(crate) use geometry;
