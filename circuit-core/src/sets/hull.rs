//! The convex hull.

use super::branches::PersistBranches;
use crate::checkpoint::{Archive, HEAD, Kind, Persist, Site};
use crate::error::Error;
use crate::geometry::{blended, mend_blend, split_optimum, wolfe};
use crate::node::{
    Bounds, Branches, Extent, Facts, Geometry, Infoset, Metric, Node, Optimum, Part, Place, PriceList, Respond, Want,
    draw_for, random_for, walk,
};
use crate::scalar::Real;
use crate::walks::Penalties;
use bytemuck::Zeroable;

/// `hull(A, B, ...)`: the convex hull of `K` sets of `N` coordinates.
///
/// ```text
///    ┌─▶ [ A ] ──────────────── x ──────────┐
/// l ─┼─▶ [ B ] ──────────────── y ──────────┼─▶ λ₁ x + λ₂ y
///    └─▶ (l(x), l(y)) ─▶ [ mixer ] ── λ ────┘
/// ```
///
/// Every child sees the whole loss, and the mixer sees what each child's decision lost.
/// The regret is at most `R_mixer + max(R_A, R_B, ...)`.
#[derive(Clone, Zeroable)]
pub struct Hull<M, B, const K: usize, const N: usize> {
    /// The learner of λ, on a simplex.
    pub mixer: M,
    /// The sets.
    pub children: B,
}

impl<T: Real, M: Node<T>, B: Branches<T, true>, const K: usize, const N: usize> Node<T> for Hull<M, B, K, N> {
    #[inline]
    fn decide<const ADD: bool>(&mut self, scale: T, out: &mut [T]) {
        let mut weights = [T::ZERO; K];
        self.mixer.decide::<false>(T::ONE, &mut weights);
        self.children.decide::<ADD>(scale, &weights, out);
    }

    fn draw(&mut self, random: u32, out: &mut [T]) {
        let mut weights = [T::ZERO; K];
        self.mixer.decide::<false>(T::ONE, &mut weights);
        self.children.draw(draw_for(weights.into_iter(), random, 0), random_for(random, 1), out);
    }

    #[inline]
    fn observe(&mut self, loss: &[T]) -> T {
        let (penalties, mut mixer_loss) = (Penalties::of(&mut self.children), [T::ZERO; K]);
        self.children.observe(loss, &mut mixer_loss);
        penalties.charge(&mut self.mixer, &mixer_loss, M::observe)
    }
}

impl<T: Real, M: Node<T>, B: Branches<T, true>, const K: usize, const N: usize> Part<T> for Hull<M, B, K, N> {
    const FACTS: Facts = Facts { bodies: false, ..blended(M::FACTS.beside(B::FACTS.mixed()), N) };

    walk!(|Self { mixer, children }, visitor| visitor.mixed::<K, true>(mixer, children));

    #[inline]
    fn start(&mut self, fresh: bool) -> Result<Bounds<T>, Error> {
        Ok(self.children.start(fresh)?.mixed_by(self.mixer.start(fresh)?))
    }

    fn preview(&mut self, loss: &[T]) -> T {
        let mut mixer_loss = [T::ZERO; K];
        self.children.preview(loss, &mut mixer_loss);
        Penalties::of(&mut self.children).charge(&mut self.mixer, &mixer_loss, M::preview)
    }

    fn extent(&self, coordinate: usize) -> Extent<T> {
        self.children.extent(coordinate).rounded(2 * K + 4).unfocused()
    }
}

impl<T: Real, M: Node<T>, B: Respond<T, true>, const K: usize, const N: usize> Geometry<T> for Hull<M, B, K, N> {
    fn respond(&mut self, loss: &[T], out: &mut [T], want: Want<'_, T>) -> T {
        let mut values = [T::ZERO; K];
        self.children.lowest(loss, &mut values, out, want.unlocated());
        let (best, lowest) = Infoset::root(K).best(&values);
        if let Want::Point = want {
            self.children.locate(best, loss, out);
        }
        lowest
    }

    fn price(&mut self, at: Optimum<'_, T>, list: &mut PriceList<'_, T>) -> Result<(), Error> {
        if const { !B::FACTS.constrained } {
            return Ok(());
        }
        let (weights, points) = split_optimum::<T, B, K, N>(&mut self.children, at);
        self.children.price(&weights, Optimum { point: points.as_flattened(), ..at }, list)
    }

    fn project(&mut self, point: &mut [T], error: &mut [T], metric: Metric<'_, T>, work: &mut [T]) -> bool {
        wolfe::project(self, point, error, metric, work)
    }

    fn round(&mut self, random: u32, point: &mut [T], work: &mut [T]) {
        wolfe::round(self, random, point, work);
    }

    fn mend(&mut self, average: &mut [T], radius: &mut [T]) -> Result<(), Error> {
        mend_blend(self, average, radius, |hull, average, radius| hull.children.mend(&[], average, radius))
    }
}

impl<T: Real, M: Persist<T>, B: PersistBranches<T, true>, const K: usize, const N: usize> Persist<T>
    for Hull<M, B, K, N>
{
    const BYTES: usize = HEAD + M::BYTES + B::BYTES + 1;

    fn transfer(&mut self, archive: &mut Archive<'_>, mut site: Site<'_, T>) {
        archive.head(Kind::Hull, &site, N);
        self.mixer.transfer(archive, site.beside(0));
        self.children.transfer(archive, &mut site, Place { start: 0, action: 0 });
        archive.end_of_set();
    }
}
