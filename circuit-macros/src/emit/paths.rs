//! The table of a graph.

use super::{Emitter, digest};
use crate::check::Graph;
use proc_macro2::TokenStream;
use quote::quote;

impl Emitter<'_> {
    /// The type that stands for a graph.
    pub(super) fn graph(&mut self, graph: &Graph) -> TokenStream {
        let (mut numbers, mut splits) = (vec![u32::MAX; graph.names.len()], vec![u32::MAX; graph.edges.len()]);
        graph.order[..graph.order.len() - 1].iter().zip(0..).for_each(|(&vertex, number)| numbers[vertex] = number);
        let learned = graph.choices().into_values().flatten().flat_map(|vertex| &graph.leaving[vertex]);
        learned.zip(0..).for_each(|(&edge, split)| splits[edge] = split);
        let (private, digest) = (self.private.clone(), digest::of_edges(&graph.edges));
        let edges = graph.order.iter().flat_map(|&vertex| &graph.leaving[vertex]).map(|&edge| {
            let (coordinate, [tail, head], split) =
                (edge as u32, graph.edges[edge].map(|vertex| numbers[vertex]), splits[edge]);
            quote!(#private::Edge { coordinate: #coordinate, tail: #tail, head: #head, split: #split })
        });
        self.constant(
            &quote!((#private::primitive::u32, &'static [#private::Edge])),
            &quote!(&(#digest, &[#(#edges),*])),
        )
        .0
        .ty
    }
}
