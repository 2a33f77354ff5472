//! The hull of the paths through an acyclic graph.

use crate::checkpoint::{Archive, HEAD, Kind, Persist, Site, WORD};
use crate::error::Error;
use crate::geometry::{Edge, Graph, blended, wolfe};
use crate::kernel::{Clip, Vector, roundoff};
use crate::node::{Bounds, Extent, Facts, Geometry, Joint, Learner, Metric, Node, Part, Restart, Want, walk};
use crate::scalar::Real;
use crate::walks;
use bytemuck::Zeroable;
use core::marker::PhantomData;

/// `paths(s -> a, ...)`: the flows of one unit through the graph `G`, of `N` edges.
///
/// ```text
/// l ─▶ each edge's loss, and what follows it ─▶ [ a simplex at each vertex ] ─ splits ─▶ flow from the source ─▶ x
/// ```
///
/// It is the scaled extension of Farina, Ling, Fang and Sandholm. The regret is at most the largest sum of the vertices' along a path.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Paths<L, G, const N: usize>
where
    L: Zeroable,
{
    /// The product of the simplexes of the vertices that have a choice.
    pub learners: L,
    graph: PhantomData<G>,
}

/// Sends `scale` units from the source, which each vertex parts among its edges by their `share`.
#[inline]
fn send<T: Real, G: Graph, const N: usize>(scale: T, share: impl Fn(Edge) -> T, mut put: impl FnMut(usize, T)) {
    let mut reach = [T::ZERO; N];
    reach.put(0, scale);
    for &edge in G::EDGES {
        let flow = reach.at(edge.tail as usize) * share(edge);
        reach.get_mut(edge.head as usize).into_iter().for_each(|reach| *reach += flow);
        put(edge.coordinate as usize, flow);
    }
}

/// Writes the `splits` of a flow. A vertex that it does not reach keeps its own.
fn read_splits<T: Real, G: Graph>(flow: &[T], splits: &mut [T]) {
    for (_, edges) in G::vertices().filter(|(_, edges)| edges.len() > 1) {
        let total = edges.iter().fold(T::ZERO, |total, edge| total + edge.of(flow).positive());
        for edge in edges.iter().filter(|_| total > T::TINY) {
            splits.put(edge.split as usize, edge.of(flow).positive() / total);
        }
    }
}

impl<L: Zeroable, G: Graph, const N: usize> Paths<L, G, N> {
    #[inline]
    fn splits<T: Real>(&mut self) -> [T; N]
    where
        L: Node<T>,
    {
        let mut splits = [T::ZERO; N];
        self.learners.decide::<false>(T::ONE, splits.part_mut(0, L::FACTS.dim));
        splits
    }

    /// The learners' losses, and that of the decision.
    #[inline]
    fn pull_back<T: Real>(&mut self, loss: &[T]) -> ([T; N], T)
    where
        L: Node<T>,
    {
        let (mut entries, mut values) = (self.splits(), [T::ZERO; N]);
        for &edge in G::EDGES.iter().rev() {
            let through = edge.of(loss) + edge.ahead(&values);
            values.bump(edge.tail as usize, edge.share(&entries) * through);
            entries.get_mut(edge.split as usize).into_iter().for_each(|entry| *entry = through);
        }
        (entries, values.at(0))
    }
}

impl<T: Real, L: Node<T>, G: Graph, const N: usize> Node<T> for Paths<L, G, N> {
    #[inline]
    fn decide<const ADD: bool>(&mut self, scale: T, out: &mut [T]) {
        let splits = self.splits();
        send::<T, G, N>(
            scale,
            |edge| edge.share(&splits),
            |edge, flow| if ADD { out.bump(edge, flow) } else { out.put(edge, flow) },
        );
    }

    #[inline]
    fn observe(&mut self, loss: &[T]) -> T {
        let (losses, value) = self.pull_back(loss);
        self.learners.observe(losses.part(0, L::FACTS.dim));
        value
    }

    fn draw(&mut self, random: u32, out: &mut [T]) {
        self.decide::<false>(T::ONE, out);
        self.round(random, out, &mut []);
    }
}

impl<T: Real, L: Node<T>, G: Graph, const N: usize> Part<T> for Paths<L, G, N> {
    const FACTS: Facts = blended(L::FACTS, N);

    walk!(|paths, visitor| {
        let Self { learners, .. } = paths;
        visitor.part(Joint::Projected, learners);
        visitor.learner(paths);
    });

    fn start(&mut self, fresh: bool) -> Result<Bounds<T>, Error> {
        Ok(Bounds::leaf(T::count(G::vertices().count())).mixed_by(self.learners.start(fresh)?))
    }

    fn preview(&mut self, loss: &[T]) -> T {
        let (losses, value) = self.pull_back(loss);
        self.learners.preview(losses.part(0, L::FACTS.dim));
        value
    }

    fn extent(&self, _: usize) -> Extent<T> {
        Extent::probability(4 * N)
    }
}

// It sums nothing itself, but stands between a new start and its learners.
impl<T: Real, L: Node<T>, G: Graph, const N: usize> Learner<T> for Paths<L, G, N> {
    fn restart(&mut self, entries: &mut [T], step: Restart<'_, T>) {
        let (mut own, step) = match step {
            Restart::Place { age, .. } => {
                let mut splits = self.splits();
                read_splits::<T, G>(entries, &mut splits);
                (splits, Restart::Place { reach: T::ONE, age })
            }
            Restart::Scale(_) => (self.pull_back(entries).0, step),
        };
        walks::restart(&mut self.learners, own.part_mut(0, L::FACTS.dim), step);
    }
}

impl<T: Real, L: Node<T>, G: Graph, const N: usize> Geometry<T> for Paths<L, G, N> {
    fn respond(&mut self, loss: &[T], out: &mut [T], want: Want<'_, T>) -> T {
        let mut distances = [T::ZERO; N];
        G::distances(loss, want, &mut distances);
        if let Want::Point = want {
            G::shortest_path(loss, &distances, out);
        }
        distances.at(0)
    }

    fn project(&mut self, point: &mut [T], error: &mut [T], metric: Metric<'_, T>, work: &mut [T]) -> bool {
        wolfe::project(self, point, error, metric, work)
    }

    fn round(&mut self, random: u32, point: &mut [T], _: &mut [T]) {
        let mut path = [T::ZERO; N];
        G::draw(point, random, |edge| path.put(edge, T::ONE));
        point.assign(&path);
    }

    // A flow has passed each edge at most once on its way, and each has cost it a rounding in a split, a product and a sum.
    fn mend(&mut self, average: &mut [T], radius: &mut [T]) -> Result<(), Error> {
        let mut splits = self.splits();
        read_splits::<T, G>(average, &mut splits);
        send::<T, G, N>(T::ONE, |edge| edge.share(&splits), |edge, flow| average.put(edge, flow));
        radius.combine(average, |_, flow| T::count(4 * N) * roundoff::<T>() * flow);
        Ok(())
    }
}

impl<T: Real, L: Node<T> + Persist<T>, G: Graph, const N: usize> Persist<T> for Paths<L, G, N> {
    const BYTES: usize = HEAD + WORD + L::BYTES + 1;

    fn transfer(&mut self, archive: &mut Archive<'_>, site: Site<'_, T>) {
        archive.head(Kind::Paths, &site, N);
        archive.shape(G::digest() as usize);
        self.learners.transfer(archive, Site::root());
        archive.end_of_set();
    }
}
