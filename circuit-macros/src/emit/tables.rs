//! A game's constant tables, as byte strings.

use super::wiring::Wiring;
use super::{Emitter, Part, balanced, digest};
use crate::check::{File, Learner, Lock, Node, Rule, file_of};
use crate::layout::{LANES, Multiplication};
use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote};
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

impl Emitter<'_> {
    /// A `&'static` slice of `count` elements, from their little-endian words of `size` bytes.
    fn table(&self, element: &TokenStream, count: usize, size: usize, bytes: &[u8]) -> TokenStream {
        let (private, bytes) = (&self.private, Literal::byte_string(bytes));
        quote!({ static TABLE: #private::Aligned<#element, #count> = #private::Aligned(#private::words(*#bytes, #size)); &TABLE.0 })
    }

    /// A table of indices: rows of `K`, or with `K` of 1 a flat list.
    pub(super) fn indices<const K: usize>(&self, rows: impl IntoIterator<Item = [usize; K]>) -> TokenStream {
        let mut bytes = Vec::new();
        rows.into_iter().flatten().for_each(|index| bytes.extend_from_slice(&(index as u32).to_le_bytes()));
        let private = &self.private;
        let word = quote!(#private::primitive::u32);
        self.table(&if K == 1 { word } else { quote!([#word; #K]) }, bytes.len() / (4 * K), 4, &bytes)
    }

    /// A flat list of indices.
    pub(super) fn list(&self, indices: impl IntoIterator<Item = usize>) -> TokenStream {
        self.indices(indices.into_iter().map(|index| [index]))
    }

    /// A table of `count` elements that are made of these numbers.
    fn numbers(&self, element: &TokenStream, count: usize, entries: &[f64]) -> TokenStream {
        let mut bytes = Vec::new();
        for &entry in entries {
            if self.is_f32 {
                bytes.extend_from_slice(&(entry as f32).to_le_bytes());
            } else {
                bytes.extend_from_slice(&entry.to_le_bytes());
            }
        }
        self.table(element, count, if self.is_f32 { 4 } else { 8 }, &bytes)
    }

    pub(super) fn scalars(&self, entries: &[f64]) -> TokenStream {
        self.numbers(&self.scalar, entries.len(), entries)
    }

    fn vectors(&self, vectors: &[[f64; LANES]]) -> TokenStream {
        let scalar = &self.scalar;
        self.numbers(&quote!([#scalar; #LANES]), vectors.len(), vectors.as_flattened())
    }

    /// The names of some sets, from each one's number, label and actions.
    pub(super) fn labels<'s>(
        &self,
        sets: impl Iterator<Item = (u32, &'s String, &'s Vec<String>)> + Clone,
        distinct: bool,
    ) -> TokenStream {
        let (mut text, mut spans, mut known) = (Vec::new(), Vec::new(), HashMap::new());
        let mut intern = |label: &'_ String| {
            *known.entry(label.clone()).or_insert_with(|| {
                spans.push([text.len(), text.len() + label.len()]);
                text.extend_from_slice(label.as_bytes());
                spans.len() - 1
            })
        };
        let mut before = 0;
        let infosets = self.indices(sets.clone().map(|(number, label, actions)| {
            before += actions.len();
            [number as usize, intern(label), before - actions.len()]
        }));
        let actions = self.indices(sets.flat_map(|set| set.2).map(|action| [intern(action)]));
        // As bytes, so that no character of a label can trouble the compiler or its lints.
        let (private, spans, text) = (&self.private, self.indices(spans), Literal::byte_string(&text));
        quote!(&#private::Labels { distinct: #distinct, infosets: #infosets, actions: #actions, spans: #spans, text: #text })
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
        let groups = self.indices(
            layout.groups.iter().map(|g| [g.actions, g.lanes, g.first, g.state, g.stride, g.parents, g.loose, g.run]),
        );
        let parents = self.indices(layout.parents.iter().map(|&parent| [parent]));
        let infosets = self.indices(sets.iter().map(|set| {
            let stride = if set.actions.len() == 1 { 0 } else { at[set.first + 1] - at[set.first] };
            [at[set.parent], at[set.first], stride, set.actions.len()]
        }));
        let mut seen = HashSet::from([""]);
        let distinct = sets.iter().all(|set| seen.insert(&set.label));
        let labels = self.labels(sets.iter().map(|set| (set.number, &set.label, &set.actions)), distinct);
        let (word, tree) = (quote!(#private::primitive::u32), digest::of_infosets(sets));
        self.impls.push(quote! {
            impl #private::Tables<#id> for #parts {
                const GROUPS: &'static [[#word; 8]] = #groups;
                const PARENTS: &'static [#word] = #parents;
                const INFOSETS: &'static [[#word; 4]] = #infosets;
                const TREE: #word = #tree;
                const LABELS: &'static #private::Labels = #labels;
            }
        });

        let locks = self.locks(locks);
        let (locks, locking) = (&locks.ty, locks.at(&quote!(locks)));
        if !matches!(learner.rule, Rule::Builtin { .. }) && !layout.groups.is_empty() {
            let outer = std::mem::replace(&mut self.repeated, true);
            let banks = layout.groups.iter().map(|group| {
                let (actions, lanes, learner) =
                    (group.actions, group.lanes, self.simplex(learner, &group.actions.to_token_stream()));
                let ty = &learner.ty;
                Part {
                    ty: quote!(#private::LearnerGroup<#ty, #actions, #lanes>),
                    wiring: learner.wiring.copies(&lanes),
                }
            });
            let banks = balanced(banks.collect(), &|a, b| quote!((#a, #b)));
            self.repeated = outer;
            let (ty, wiring) = (&banks.ty, banks.at(&quote!(banks)));
            return Part {
                ty: quote!(#private::UserTreeplex<#scalar, #ty, #locks, #parts, #id, #dim>),
                wiring: Wiring::all([wiring, locking]),
            };
        }
        let (rule, lanes) = (self.rule(learner), layout.groups.iter().map(|group| group.stride).max().unwrap_or(0));
        let (ty, wiring, scratch) = (&rule.ty, rule.at(&quote!(rule)), if alone { 0 } else { dim });
        self.impls.push(quote! {
            impl #private::Buffers<#scalar, #id> for #parts {
                type State = #private::Aligned<#scalar, #state>;
                type Lanes = #private::Aligned<#scalar, #lanes>;
                type SquareSums = [#scalar; #private::square_sums::<#scalar, #ty>(#state)];
                type Spare = [#scalar; #scratch];
            }
        });
        Part {
            ty: quote!(#private::Treeplex<#scalar, #ty, #locks, #parts, #id, #dim>),
            wiring: Wiring::all([wiring, locking]),
        }
    }

    fn product(&self, Multiplication { blanks, tiles, bundles, slices, .. }: &Multiplication) -> TokenStream {
        let private = &self.private;
        let tiles = {
            let (width, coefficients) = (tiles.width, self.scalars(tiles.coefficients.as_flattened()));
            let (blocks, stencils, places) =
                (self.rows(&tiles.blocks), self.rows(&tiles.stencils), self.rows(&tiles.places));
            let tiles = self.rows(&tiles.tiles);
            quote!(#private::Tiles { width: #width, tiles: #tiles, blocks: #blocks, coefficients: #coefficients, stencils: #stencils, places: #places })
        };
        let bundles = {
            let (bundles, columns, entries) =
                (self.rows(&bundles.bundles), self.rows(&bundles.columns), self.vectors(&bundles.entries));
            quote!(#private::Bundles { bundles: #bundles, columns: #columns, entries: #entries })
        };
        let (ends, blanks) = (self.rows::<1>(slices.ends.as_chunks().0), self.rows::<1>(blanks.as_chunks().0));
        let (rows, columns, entries) =
            (self.rows(&slices.rows), self.rows(&slices.columns), self.vectors(&slices.entries));
        let slices = quote!(#private::Slices { ends: #ends, rows: #rows, columns: #columns, entries: #entries });
        quote!(#private::Multiplication { blanks: #blanks, tiles: #tiles, bundles: #bundles, slices: #slices })
    }

    /// A table of these indices.
    fn rows<const K: usize>(&self, rows: &[[usize; K]]) -> TokenStream {
        self.indices(rows.iter().copied())
    }

    /// An expression for the ways to a player's information sets, if `set` has those of the file.
    fn histories(&self, file: &Rc<File>, player: usize, set: &Node) -> TokenStream {
        let private = &self.private;
        if !file_of(set).is_some_and(|(own, owner)| Rc::ptr_eq(&own, file) && owner == player) {
            return quote!(#private::Option::None);
        }
        let histories = self.histories_of(file, player, true);
        quote!(#private::Option::Some(#histories))
    }

    /// An expression for those of the file, where the game is played as `zero_sum` or not.
    pub(super) fn histories_of(&self, file: &File, player: usize, zero_sum: bool) -> TokenStream {
        let (private, form, tables) = (&self.private, &file.game.form, file.game.histories(player, zero_sum));
        let (sequences, factors): (Vec<_>, Vec<_>) = tables.terms.into_iter().unzip();
        let (sets, sequences, factors) =
            (self.indices(tables.sets), self.list(sequences.into_iter().flatten()), self.scalars(&factors));
        let (later, width) = (self.list(tables.later), form.players().max(2) - 1);
        let origin = self.scalars(&[if zero_sum && player == 1 { form.sum.clone().unwrap_or(0.0) } else { 0.0 }]);
        quote!(&#private::Histories { sets: #sets, width: #width, sequences: #sequences, factors: #factors, later: #later, origin: (#origin)[0] })
    }

    pub(super) fn payoff(&mut self, file: &Rc<File>, players: &[Node; 2]) -> Part {
        let histories = [0, 1].map(|player| self.histories(file, player, &players[player]));
        let Some(products) = file.game.products.as_ref().map(<[_; 2]>::each_ref) else {
            return Part::plain(quote!(()));
        };
        let largest = Literal::f64_unsuffixed(products[0].largest());
        let (digests, sum) =
            (digest::of_leaves(&file.game.form, 1), self.scalars(&[file.game.form.sum.clone().unwrap_or(0.0)]));
        let [first, second] = products.map(|product| self.product(product));
        let (private, scalar, parts) = (&self.private, &self.scalar, self.parts);
        self.impls.push(quote! {
            impl #private::SparseTables<#scalar> for #parts {
                const LARGEST: #scalar = #largest;
                const SUM: #scalar = (#sum)[0];
                const DIGESTS: [#private::primitive::u32; 2] = [#(#digests),*];
                const PRODUCTS: [&'static #private::Multiplication<#scalar>; 2] = [&#first, &#second];
                const HISTORIES: [#private::Option<&'static #private::Histories<'static, #scalar>>; 2] = [#(#histories),*];
            }
        });
        Part::plain(quote!(#private::Sparse<#parts>))
    }
}
