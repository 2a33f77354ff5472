//! The nodes that can start from a point: those whose point tells each learner's own.

use super::embed::StandIn;
use crate::bandits::{ImportanceWeighted, TsallisInf};
use crate::given::Number;
use crate::learners::Rule;
use crate::region::Layout;
use crate::scalar::Real;
use crate::sets::{
    Ball, Batch, Branch, Buffers, Cuboid, DecisionPoint, Fork, Intersect, Lagrangian, OnSimplex, Paths, Point, Product,
    Repeat, Simplex, Subsets, Swap, Treeplex, Wrapped, Wraps,
};
use bytemuck::Zeroable;

/// A node that has [`StartAt`](crate::StartAt).
#[diagnostic::on_unimplemented(
    message = "this circuit cannot start from a point",
    label = "a point does not tell the state of all its learners",
    note = "`start_at` does not reach into `hull`, `minkowski`, `affine` or `polytope`, into `maillard`, or into a learner of your own"
)]
pub trait Startable {}

impl<T: Real, R: Rule<T>, const N: usize> Startable for Simplex<T, R, N> {}
impl<T: Real, M: Number<T>, O, const N: usize> Startable for TsallisInf<T, M, O, N, true> {}
impl<T, R, L, H, const AHEAD: usize, const N: usize> Startable for Cuboid<T, R, L, H, AHEAD, N> {}
impl<T, R, G, const N: usize> Startable for Ball<T, R, G, N> {}
impl<V, const N: usize> Startable for Point<V, N> {}
impl<T, R, A, const N: usize, const SETS: usize> Startable for Batch<T, R, A, N, SETS> {}
impl<T, R, L, P: Buffers<T, ID>, const ID: usize, const N: usize> Startable for Treeplex<T, R, L, P, ID, N> {}
impl<const N: usize> Startable for StandIn<N> {}

impl<L: Startable> Startable for OnSimplex<L> {}
impl<A: Startable, B: Startable, S> Startable for Product<A, B, S> {}
impl<A: Startable, S, const K: usize> Startable for Repeat<A, S, K> {}
impl<A: Startable> Startable for Branch<A> {}
impl<L: Startable, R: Startable, S> Startable for Fork<L, R, S> {}
impl<M: Startable, B: Startable, P, const ID: usize, const K: usize> Startable for DecisionPoint<M, B, P, ID, K> {}
impl<T: Real, A: Startable, C: Layout<T>, P> Startable for Lagrangian<T, A, C, P> {}
impl<T: Real, A: Startable, C: Layout<T>, D> Startable for Intersect<T, A, C, D> {}
impl<X: Wraps<Circuit: Startable>> Startable for Wrapped<X> {}
impl<T, L: Startable, const N: usize, const K: usize> Startable for Subsets<T, L, N, K> {}
impl<T, L: Startable, const N: usize> Startable for Swap<T, L, N> {}
impl<L: Startable + Zeroable, G, const N: usize> Startable for Paths<L, G, N> {}
impl<T: Real, C: Startable + Zeroable, S, E: Zeroable, L: Zeroable, H: Zeroable, const N: usize, const M: usize>
    Startable for ImportanceWeighted<T, C, S, E, L, H, N, M>
{
}
