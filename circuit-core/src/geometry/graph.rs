//! Flows of one unit through an acyclic graph: shortest paths, and draws.
//!
//! The sink is the last vertex. A slice with an entry for each edge has room for all other vertices, and one past its end counts as zero.

use crate::given::{Constant, Literal};
use crate::kernel::Vector;
use crate::node::{Want, draw_for};
use crate::scalar::Real;

/// The number of the sink.
const SINK: u32 = u32::MAX;

/// An edge. Vertices are numbered so that every edge leads upwards, from the source at zero.
#[derive(Clone, Copy)]
pub struct Edge {
    /// Its place as written.
    pub coordinate: u32,
    /// The vertex that it leaves.
    pub tail: u32,
    /// The one that it enters, which is `u32::MAX` for the sink.
    pub head: u32,
    /// Its coordinate among the learners', or `u32::MAX` if no other edge leaves its tail.
    pub split: u32,
}

impl Edge {
    /// Its entry, in a slice by edges.
    #[inline(always)]
    pub fn of<T: Real>(self, entries: &[T]) -> T {
        entries.at(self.coordinate as usize)
    }

    /// Its head's, in one by vertices.
    #[inline(always)]
    pub fn ahead<T: Real>(self, values: &[T]) -> T {
        values.get(self.head as usize).copied().unwrap_or(T::ZERO)
    }

    /// The share of its tail's flow that the learners' `splits` give it.
    #[inline(always)]
    pub fn share<T: Real>(self, splits: &[T]) -> T {
        splits.get(self.split as usize).copied().unwrap_or(T::ONE)
    }
}

/// The tails of these edges, each with its own edges. `chunk_by` does the same, but links a panic.
struct Vertices(&'static [Edge]);

impl Iterator for Vertices {
    type Item = (usize, &'static [Edge]);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let tail = self.0.first()?.tail;
        let (own, later) = self.0.split_at_checked(self.0.iter().take_while(|edge| edge.tail == tail).count())?;
        self.0 = later;
        Some((tail as usize, own))
    }
}

impl DoubleEndedIterator for Vertices {
    #[inline]
    fn next_back(&mut self) -> Option<Self::Item> {
        let tail = self.0.last()?.tail;
        let first = self.0.iter().rposition(|edge| edge.tail != tail).map_or(0, |other| other + 1);
        let (earlier, own) = self.0.split_at_checked(first)?;
        self.0 = earlier;
        Some((tail as usize, own))
    }
}

/// A graph that is known at compile time.
pub trait Graph {
    /// Its edges, in the order of their tails.
    const EDGES: &'static [Edge];

    /// Each vertex but the sink, in order, with the edges that leave it.
    #[inline]
    fn vertices() -> impl DoubleEndedIterator<Item = (usize, &'static [Edge])> {
        Vertices(Self::EDGES)
    }

    /// Writes each vertex's distance from the sink, under a `loss`.
    fn distances<T: Real>(loss: &[T], want: Want<'_, T>, distances: &mut [T]) {
        for (vertex, edges) in Self::vertices().rev() {
            let through =
                |edge: &Edge| want.add(want.lowest(edge.coordinate as usize, edge.of(loss)), edge.ahead(distances));
            distances.put(vertex, edges.iter().map(through).fold(T::INFINITY, T::lesser));
        }
    }

    /// Walks from the source to the sink. At each vertex, `choose` gives the place of the edge to take.
    #[inline]
    fn walk(mut choose: impl FnMut(usize, &'static [Edge]) -> usize, mut visit: impl FnMut(usize)) {
        let mut at = 0;
        for (vertex, edges) in Self::vertices() {
            if let Some(edge) = (vertex == at).then(|| edges.get(choose(vertex, edges))).flatten() {
                visit(edge.coordinate as usize);
                at = edge.head as usize;
            }
        }
    }

    /// Writes a shortest path as ones and zeros, given those `distances`.
    fn shortest_path<T: Real>(loss: &[T], distances: &[T], path: &mut [T]) {
        let is_best = |vertex: usize, edge: &Edge| edge.of(loss) + edge.ahead(distances) <= distances.at(vertex);
        path.fill(T::ZERO);
        Self::walk(
            |vertex, edges| edges.iter().position(|edge| is_best(vertex, edge)).unwrap_or(0),
            |edge| path.put(edge, T::ONE),
        );
    }

    /// Shows `visit` the edges of a random path, which takes each as often as the `flow` says.
    fn draw<T: Real>(flow: &[T], random: u32, visit: impl FnMut(usize)) {
        Self::walk(|vertex, edges| draw_for(edges.iter().map(|edge| edge.of(flow)), random, vertex), visit);
    }

    /// Closes each edge that lies on no path of `open` ones, and says whether such a path is left. `marks` is scratch space.
    fn prune(open: &mut [bool], marks: &mut [bool]) -> bool {
        let mut pass = |edges: &mut dyn Iterator<Item = (u32, [u32; 2])>, start: u32| {
            marks.fill(false);
            for (edge, [from, to]) in edges {
                let Some(open) = open.get_mut(edge as usize) else { continue };
                *open &= from == start || marks.get(from as usize) == Some(&true);
                marks.get_mut(to as usize).into_iter().for_each(|mark| *mark |= *open);
            }
        };
        pass(&mut Self::EDGES.iter().rev().map(|edge| (edge.coordinate, [edge.head, edge.tail])), SINK);
        pass(&mut Self::EDGES.iter().map(|edge| (edge.coordinate, [edge.tail, edge.head])), 0);
        open.contains(&true)
    }

    /// A digest of its edges as written. It does not depend on how the macro has numbered the vertices.
    fn digest() -> u32;
}

impl<P: Constant<K, Value = (u32, &'static [Edge])>, const K: usize> Graph for Literal<P, K> {
    const EDGES: &'static [Edge] = P::VALUE.1;

    #[inline]
    fn digest() -> u32 {
        P::VALUE.0
    }
}
