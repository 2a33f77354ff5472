//! The type and the wiring of a game of any sum.

use super::wiring::Wiring;
use super::{Emitter, Part, balanced, digest};
use crate::check::{File, GeneralGame, GeneralPayoffs};
use proc_macro2::TokenStream;
use quote::quote;

impl Emitter<'_> {
    pub(super) fn general_game(&mut self, game: &GeneralGame) -> Part {
        let (private, scalar) = (self.private.clone(), self.scalar.clone());
        let players = Vec::from_iter(game.players.iter().map(|player| self.node(player)));
        // This names the player whose set gives no best response.
        let dims =
            Vec::from_iter(players.iter().zip(&game.players).map(|(part, node)| self.responding(&part.ty, node.span)));
        let shape = balanced(players.iter().map(|_| Part::plain(quote!(()))).collect(), &|a, b| quote!((#a, #b))).ty;
        let (count, product) =
            (players.len(), balanced(players, &|a, b| quote!(#private::Product<#a, #b, #private::Sequential>)));
        let payoffs = match &game.payoffs {
            GeneralPayoffs::File(file) => self.leaves(file),
            GeneralPayoffs::Tables(tables) => {
                let tables = tables.iter().map(|table| {
                    let Part { ty, wiring } = self.keep(table).part;
                    Part { ty: quote!((#ty,)), wiring: wiring.at(&quote!(0)) }
                });
                let Part { ty, wiring } = balanced(tables.collect(), &|a, b| quote!((#a, #b)));
                Part { ty: quote!(#private::Table<#ty>), wiring: wiring.at(&quote!(0)) }
            }
        };
        let power = game.averaging.as_ref().map_or(quote!({ !0 }), |power| self.dim(power));
        let (ty, payoffs_ty, cells) = (&product.ty, &payoffs.ty, self.dim(&game.cells));
        let (dim, swaps) =
            (self.size(quote!(0 #(+ #dims)*)), self.size(quote!(#private::swap_entries::<#scalar, #ty, #shape>())));
        Part {
            ty: quote!(#private::JointPlay<#scalar, #ty, #shape, #payoffs_ty, #power, #count, #dim, #cells, #swaps>),
            wiring: Wiring::all([product.at(&quote!(circuit.root)), payoffs.at(&quote!(payoffs))]),
        }
    }

    /// The payoffs of a game file.
    fn leaves(&mut self, file: &File) -> Part {
        let (game, form, players) = (&file.game, &file.game.form, file.game.form.players());
        let (rows, starts) = (game.losses(), game.starts());
        let ends = self.list(rows.iter().scan(0, |end, row| {
            *end += row.len();
            Some(*end)
        }));
        let factors = self.scalars(&Vec::from_iter(rows.iter().flatten().map(|term| term.1)));
        let unit = self.scalars(&[game.unit()]);
        let others = self.list(rows.iter().flatten().flat_map(|term| &term.0).copied());
        let leaves = self.list(form.leaves.iter().flat_map(|(sequences, _)| game.coordinates(sequences, &starts)));
        let (chances, no_actions) = (self.scalars(&form.leaves.chances), Vec::new());
        let outcomes =
            self.labels(form.outcomes.iter().map(|(&number, (label, _))| (number, label, &no_actions)), false);
        let nodes = form
            .outcomes
            .values()
            .enumerate()
            .flat_map(|(index, (_, ranges))| ranges.iter().map(move |range| [index, range.start, range.end]));
        let nodes = self.indices(nodes);
        let extremes = |pick: fn(f64, f64) -> f64| {
            (0..players)
                .filter_map(move |player| form.payoffs.iter().skip(player).step_by(players).copied().reduce(pick))
        };
        let ranges = self.scalars(&Vec::from_iter(extremes(f64::min).chain(extremes(f64::max))));
        let roundings = game.roundings_in_plans() + rows.iter().map(Vec::len).max().unwrap_or(0);
        let (digests, is_table) = (digest::of_leaves(form, players), form.is_table);
        let histories: Vec<TokenStream> = (0..players).map(|player| self.histories_of(file, player, false)).collect();
        let (private, scalar, parts) = (&self.private, &self.scalar, self.parts);
        let word = quote!(#private::primitive::u32);
        self.impls.push(quote! {
            impl #private::LeafTables<#scalar, #players> for #parts {
                const IS_TABLE: #private::primitive::bool = #is_table;
                const ENDS: &'static [#word] = #ends;
                const FACTORS: &'static [#scalar] = #factors;
                const UNIT: #scalar = (#unit)[0];
                const OTHERS: &'static [#word] = #others;
                const LEAVES: &'static [#word] = #leaves;
                const CHANCES: &'static [#scalar] = #chances;
                const OUTCOMES: &'static #private::Labels = #outcomes;
                const OUTCOME_NODES: &'static [[#word; 3]] = #nodes;
                const RANGES: &'static [#scalar] = #ranges;
                const ROUNDINGS: #private::primitive::usize = #roundings;
                const DIGESTS: [#word; 2] = [#(#digests),*];
                const HISTORIES: [&'static #private::Histories<'static, #scalar>; #players] = [#(#histories),*];
            }
        });
        Part::plain(quote!(#private::Leaves<#parts>))
    }
}
