//! A game file's constant tables, as byte strings.

use super::wiring::Wiring;
use super::{Emitter, Part, balanced};
use crate::check::{File, Learner, Lock, Rule};
use crate::gamefile::Infoset;
use crate::layout::{LANES, Multiplication};
use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};
use std::collections::HashMap;

impl Emitter<'_> {
    /// A `&'static` slice of `count` elements, from their little-endian words of `size` bytes.
    fn table(&self, element: &TokenStream, count: usize, size: usize, bytes: &[u8]) -> TokenStream {
        let (private, bytes) = (&self.private, Literal::byte_string(bytes));
        quote!({ static TABLE: #private::Aligned<#element, #count> = #private::Aligned(#private::words(*#bytes, #size)); &TABLE.0 })
    }

    /// A table of indices: rows of `K`, or with `K` of 1 a flat list.
    fn indices<const K: usize>(&self, rows: impl IntoIterator<Item = [usize; K]>) -> TokenStream {
        let mut bytes = Vec::new();
        rows.into_iter().flatten().for_each(|index| bytes.extend_from_slice(&(index as u32).to_le_bytes()));
        let private = &self.private;
        let word = quote!(#private::primitive::u32);
        self.table(&if K == 1 { word } else { quote!([#word; #K]) }, bytes.len() / (4 * K), 4, &bytes)
    }

    fn vectors(&self, vectors: &[[f64; LANES]]) -> TokenStream {
        let (mut bytes, scalar) = (Vec::new(), &self.scalar);
        for &entry in vectors.as_flattened() {
            if self.is_f32 {
                bytes.extend_from_slice(&(entry as f32).to_le_bytes());
            } else {
                bytes.extend_from_slice(&entry.to_le_bytes());
            }
        }
        self.table(&quote!([#scalar; #LANES]), vectors.len(), if self.is_f32 { 4 } else { 8 }, &bytes)
    }

    fn labels(&self, sets: &[Infoset]) -> TokenStream {
        let (mut text, mut spans, mut known) = (Vec::new(), Vec::new(), HashMap::new());
        let mut intern = |label: &'_ String| {
            *known.entry(label.clone()).or_insert_with(|| {
                spans.push([text.len(), text.len() + label.len()]);
                text.extend_from_slice(label.as_bytes());
                spans.len() - 1
            })
        };
        let infosets = self.indices(sets.iter().map(|set| [set.number as usize, intern(&set.label), set.first - 1]));
        let actions = self.indices(sets.iter().flat_map(|set| &set.actions).map(|action| [intern(action)]));
        // As bytes, so that no character of a label can trouble the compiler or its lints.
        let (private, spans, text) = (&self.private, self.indices(spans), Literal::byte_string(&text));
        quote!(&#private::Labels { infosets: #infosets, actions: #actions, spans: #spans, text: #text })
    }

    /// A player's treeplex. If it stands `alone` in a game, it works in the game's vectors.
    pub(super) fn treeplex(
        &mut self,
        learner: &Learner,
        (file, player): (&File, usize),
        locks: &[Lock],
        alone: bool,
    ) -> Part {
        let (private, scalar, parts, id) = (self.private.clone(), self.scalar.clone(), self.parts, self.impls.len());
        let (layout, sets) = (&file.game.players[player], &file.game.form.infosets[player]);
        let (dim, state, at) = (layout.dim, layout.state, &layout.coordinates);
        let groups = self
            .indices(layout.groups.iter().map(|g| [g.actions, g.lanes, g.first, g.state, g.stride, g.parents, g.run]));
        let parents = self.indices(layout.parents.iter().map(|&parent| [parent]));
        let infosets = self.indices(sets.iter().map(|set| {
            let stride = if set.actions.len() == 1 { 0 } else { at[set.first + 1] - at[set.first] };
            [at[set.parent], at[set.first], stride, set.actions.len()]
        }));
        let (labels, word) = (self.labels(sets), quote!(#private::primitive::u32));
        self.impls.push(quote! {
            impl #private::Tables<#id> for #parts {
                const GROUPS: &'static [[#word; 7]] = #groups;
                const PARENTS: &'static [#word] = #parents;
                const INFOSETS: &'static [[#word; 4]] = #infosets;
                const LABELS: &'static #private::Labels = #labels;
            }
        });

        let locks = self.locks(locks);
        let (locks, locking) = (&locks.ty, locks.at(&quote!(locks)));
        if matches!(learner.rule, Rule::Own { .. }) && !layout.groups.is_empty() {
            let outer = std::mem::replace(&mut self.repeated, true);
            let banks = layout.groups.iter().map(|group| {
                let (actions, lanes, learner) =
                    (group.actions, group.lanes, self.simplex(learner, &group.actions.to_token_stream()));
                let ty = &learner.ty;
                Part { ty: quote!(#private::Bank<#ty, #actions, #lanes>), wiring: learner.wiring.copies(&lanes) }
            });
            let banks = balanced(banks.collect(), &|a, b| quote!((#a, #b)));
            self.repeated = outer;
            let (ty, wiring) = (&banks.ty, banks.at(&quote!(banks)));
            return Part {
                ty: quote!(#private::GuestTreeplex<#scalar, #ty, #locks, #parts, #id, #dim>),
                wiring: Wiring::all([wiring, locking]),
            };
        }
        let (rule, lanes) = (self.rule(learner), layout.groups.iter().map(|group| group.stride).max().unwrap_or(0));
        let (ty, wiring, scratch) = (&rule.ty, rule.at(&quote!(rule)), if alone { 0 } else { dim });
        self.impls.push(quote! {
            impl #private::Buffers<#scalar, #id> for #parts {
                type State = #private::Aligned<#scalar, #state>;
                type Lanes = #private::Aligned<#scalar, #lanes>;
                type Tallies = [#scalar; #private::tallies::<#scalar, #ty>(#state)];
                type Spare = [#scalar; #scratch];
            }
        });
        Part {
            ty: quote!(#private::Treeplex<#scalar, #ty, #locks, #parts, #id, #dim>),
            wiring: Wiring::all([wiring, locking]),
        }
    }

    fn product(&self, product: Multiplication) -> TokenStream {
        let Multiplication { width, tiles, blocks, coefficients, slices, rows, columns, entries } = product;
        let (tiles, blocks, coefficients) = (self.indices(tiles), self.indices(blocks), self.vectors(&coefficients));
        let (slices, rows) = (self.indices(slices.into_iter().map(|steps| [steps])), self.indices(rows));
        let (columns, entries, private) = (self.indices(columns), self.vectors(&entries), &self.private);
        quote! {
            #private::Multiplication {
                width: #width, tiles: #tiles, blocks: #blocks, coefficients: #coefficients,
                slices: #slices, rows: #rows, columns: #columns, entries: #entries,
            }
        }
    }

    pub(super) fn payoff(&mut self, file: &File) -> Part {
        let products = [0, 1].map(|player| file.game.product(player));
        let largest = Literal::f64_unsuffixed(products[0].largest());
        let [first, second] = products.map(|product| self.product(product));
        let (private, scalar, parts) = (&self.private, &self.scalar, self.parts);
        self.impls.push(quote! {
            impl #private::SparseTables<#scalar> for #parts {
                const LARGEST: #scalar = #largest;
                const FIRST: #private::Multiplication<#scalar> = #first;
                const SECOND: #private::Multiplication<#scalar> = #second;
            }
        });
        Part::plain(quote!(#private::Sparse<#parts>))
    }
}
