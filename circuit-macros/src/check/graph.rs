//! The graph of `paths`: it has to be acyclic, with one source and one sink.

use super::learners::Scope;
use super::{Checker, Dim, Kind, Node};
use crate::syntax::Vertex;
use proc_macro2::Span;
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

/// A graph whose vertices are numbered as they first appear.
pub struct Graph {
    pub names: Vec<String>,
    /// Each edge's tail and head, as written.
    pub edges: Vec<[usize; 2]>,
    /// The edges that leave each vertex, and those that enter it.
    pub leaving: Vec<Vec<usize>>,
    pub entering: Vec<Vec<usize>>,
    /// The vertices, in an order in which every edge leads forwards.
    pub order: Vec<usize>,
}

impl Graph {
    /// The graph, and where each vertex is first written. If it has a cycle, its `order` lacks what lies on and behind that.
    fn new(written: &[[Vertex; 2]]) -> (Self, Vec<Span>) {
        let (mut numbers, mut vertices) = (HashMap::new(), Vec::new());
        let edges = Vec::from_iter(written.iter().map(|ends| {
            ends.each_ref().map(|vertex| {
                *numbers.entry(&vertex.name).or_insert_with(|| {
                    vertices.push((vertex.name.clone(), vertex.span));
                    vertices.len() - 1
                })
            })
        }));
        let (mut leaving, mut entering) = (vec![Vec::new(); vertices.len()], vec![Vec::new(); vertices.len()]);
        for (edge, &[tail, head]) in edges.iter().enumerate() {
            leaving[tail].push(edge);
            entering[head].push(edge);
        }
        let mut waiting = Vec::from_iter(entering.iter().map(Vec::len));
        let (mut order, mut done) = (Vec::from_iter((0..vertices.len()).filter(|&vertex| waiting[vertex] == 0)), 0);
        while let Some(&vertex) = order.get(done) {
            for head in leaving[vertex].iter().map(|&edge| edges[edge][1]) {
                waiting[head] -= 1;
                order.extend((waiting[head] == 0).then_some(head));
            }
            done += 1;
        }
        let (names, spans) = vertices.into_iter().unzip();
        (Self { names, edges, leaving, entering, order }, spans)
    }

    /// The edges of a cycle, in their order, if there is one.
    fn cycle(&self) -> Option<Vec<usize>> {
        let mut is_left = vec![true; self.names.len()];
        self.order.iter().for_each(|&vertex| is_left[vertex] = false);
        let (mut at, mut seen, mut way) = (is_left.iter().position(|&is_left| is_left)?, HashMap::new(), Vec::new());
        while *seen.entry(at).or_insert(way.len()) == way.len() {
            way.push(*self.entering[at].iter().find(|&&edge| is_left[self.edges[edge][0]])?);
            at = self.edges[way[way.len() - 1]][0];
        }
        Some(way[seen[&at]..].iter().rev().copied().collect())
    }

    /// The vertices that have a choice, by the number of their edges. That is the order of their learners.
    pub fn choices(&self) -> BTreeMap<usize, Vec<usize>> {
        let mut choices = BTreeMap::<usize, Vec<usize>>::new();
        for (vertex, edges) in self.leaving.iter().enumerate().filter(|(_, edges)| edges.len() > 1) {
            choices.entry(edges.len()).or_default().push(vertex);
        }
        choices
    }

    /// The most edges on a path.
    pub fn longest(&self) -> usize {
        let mut lengths = vec![0; self.names.len()];
        for &[tail, head] in self.order.iter().flat_map(|&vertex| &self.leaving[vertex]).map(|&edge| &self.edges[edge])
        {
            lengths[head] = lengths[head].max(lengths[tail] + 1);
        }
        lengths.into_iter().max().unwrap_or(0)
    }

    /// An edge's two names.
    pub fn ends(&self, edge: usize) -> [&str; 2] {
        self.edges[edge].map(|vertex| self.names[vertex].as_str())
    }
}

impl Checker<'_> {
    fn graph(&mut self, written: &[[Vertex; 2]]) -> Option<Graph> {
        let (graph, spans) = Graph::new(written);
        if let Some(mut cycle) = graph.cycle() {
            let last = (0..cycle.len()).max_by_key(|&place| cycle[place])?;
            cycle.rotate_left(last + 1);
            let names = cycle.iter().map(|&edge| graph.ends(edge)[0]).chain([graph.ends(cycle[0])[0]]);
            let message = format!(
                "this edge closes the cycle `{}`; `paths` needs a graph without any",
                Vec::from_iter(names).join(" -> ")
            );
            self.errors.at(written[cycle[cycle.len() - 1]][1].span, message);
            return None;
        }
        let without =
            |edges: &[Vec<usize>]| Vec::from_iter((0..edges.len()).filter(|&vertex| edges[vertex].is_empty()));
        let (sources, ends, errors) = (without(&graph.entering), without(&graph.leaving), self.errors.count());
        let sink = *ends.iter().max_by_key(|&&vertex| graph.entering[vertex].len())?;
        for &vertex in &sources[1..] {
            let [name, source] = [vertex, sources[0]].map(|vertex| &graph.names[vertex]);
            self.errors
                .at(spans[vertex], format!("no edge leads to `{name}`, so it is a second source beside `{source}`"));
        }
        for &vertex in ends.iter().filter(|&&vertex| vertex != sink) {
            let [name, sink] = [vertex, sink].map(|vertex| &graph.names[vertex]);
            self.errors.at(
                spans[vertex],
                format!(
                    "no edge leaves `{name}`, so it is a dead end; every path has to end at one sink, such as `{sink}`"
                ),
            );
        }
        (self.errors.count() == errors).then_some(graph)
    }

    /// `paths(..)`, with a simplex at each vertex that has a choice. Those of one size are copies, and so run in batches.
    pub(super) fn paths(&mut self, written: &[[Vertex; 2]], span: Span, scope: &Scope) -> (Dim, Kind) {
        let (learner, dim) = (scope.on_simplex(), Dim::Known(written.len()));
        let Some(graph) = self.graph(written) else { return (dim, Kind::Broken) };
        let node = |dim: usize, kind: Kind| Node { span, dim: Dim::Known(dim), kind };
        let groups = Vec::from_iter(graph.choices().into_iter().map(|(edges, vertices)| {
            let (child, copies) = (Box::new(node(edges, Kind::Simplex(learner.clone()))), Dim::Known(vertices.len()));
            node(edges * vertices.len(), Kind::Repeat { child, copies, parallel: false })
        }));
        let splits = groups.iter().filter_map(|group| group.dim.known()).sum();
        let learners =
            (splits > 0).then(|| Box::new(node(splits, Kind::Product { children: groups, parallel: false })));
        (dim, Kind::Paths { learner, graph: Rc::new(graph), learners })
    }
}
