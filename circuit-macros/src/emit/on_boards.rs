//! The constraints and the entropy of a written game that runs a board at a time.

use super::wiring::Wiring;
use super::{Emitter, Part};
use crate::check::{
    Constrained, Kind, Method, Node, Private, Reading, Regularizer, Row, RuntimeGame, Scalar, Spots, Variable,
};
use crate::report::near;
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use std::collections::BTreeSet;
use syn::spanned::Spanned;

/// A player's `lagrangian` with its penalty's number, if there is one.
fn lagrangian(player: &Node) -> Option<(&Constrained, &Scalar)> {
    match &player.kind {
        Kind::Constrained(constrained) => match &constrained.method {
            Method::Fixed(beta) | Method::Learned(beta) => Some((constrained, beta)),
            Method::Project { .. } => None,
        },
        _ => None,
    }
}

fn entropy(regularizer: Option<&Regularizer>) -> Option<&Scalar> {
    regularizer.and_then(|regularizer| if let Regularizer::Entropy(weight) = regularizer { Some(weight) } else { None })
}

impl Emitter<'_> {
    /// A player's terms, where sizes are fixed. The flag says whether there are any.
    pub(super) fn fixed_terms(
        &mut self,
        (player, set): (usize, &Node),
        regularizer: Option<&Regularizer>,
    ) -> (Part, bool) {
        let (private, scalar) = (self.private.clone(), self.scalar.clone());
        let weight = entropy(regularizer).map_or_else(|| Part::plain(quote!(())), |weight| self.number(weight));
        let (weight_type, weight_wiring) = (&weight.ty, weight.at(&quote!(entropy)));
        let Some((constrained, beta)) = lagrangian(set) else {
            return (
                Part { ty: quote!(#private::Unconstrained<#scalar, #weight_type>), wiring: weight_wiring },
                regularizer.is_some(),
            );
        };
        let dim = self.dim(&set.dim);
        let (linear, penalty) =
            (self.linear(&constrained.rows, &constrained.locks, &dim), self.penalty(&constrained.method, beta));
        let has_bounds = constrained.rows.iter().any(Row::bounds_a_probability);
        let (types, lists, written) =
            ([&linear.ty, &penalty.ty], self.lists(player, constrained, has_bounds), self.as_written(constrained));
        let held = Wiring::all([linear.at(&quote!(linear)), penalty.at(&quote!(constraints.dual.penalty))]);
        let ty = quote!(#private::FixedTerms<#scalar, #weight_type, #(#types,)* #lists, #written, 1, #has_bounds>);
        (Part { ty, wiring: Wiring::all([weight_wiring, held.at(&quote!(held[0]))]) }, true)
    }

    /// The type that gives a player's constraints their room in lanes.
    fn lists(&mut self, player: usize, constrained: &Constrained, has_bounds: bool) -> TokenStream {
        let (private, shape) = (self.private.clone(), self.shape());
        let terms = || constrained.rows.iter().flat_map(Row::spots).map(|term| term.0);
        let place = |spots: &Spots| [spots.revealed.len(), spots.turn];
        let named = BTreeSet::from_iter(terms().map(place)).into_iter().map(|[street, turn]| quote!([#street, #turn]));
        let trunk = quote!(#shape.trunk_size(#player, &[#(#named),*]));
        let rows = constrained.rows.iter().map(|row| match row.spots().next() {
            Some((Spots { count, .. }, Reading::Each)) => quote!(#count),
            _ => quote!(1),
        });
        let entries = terms().map(|spots| &spots.count);
        // A lock has room on every board of its street, and shares that with the others at its move.
        let locked = BTreeSet::from_iter(
            constrained.locks.iter().filter_map(|lock| Some((place(lock.spots.as_ref()?), lock.actions))),
        );
        let boards = Vec::from_iter(locked.iter().map(|([street, _], _)| quote!(#shape.boards(#street))));
        let actions = locked.iter().map(|lock| lock.1);
        let sizes = [
            quote!(#trunk[0]),
            quote!(0 #(+ (#rows))*),
            quote!(0 #(+ (#entries))*),
            quote!(#trunk[1] * #private::trunk_vectors(#has_bounds)),
            quote!(0 #(+ #boards)*),
            quote!(#shape.lanes(#player) * (0 #(+ #boards * #actions)*)),
        ];
        let sizes = sizes.map(|size| self.size(size));
        quote!(#private::FixedLists<#(#sizes),*>)
    }

    /// The statements that give `__setup`, a game on the heap, its players' terms.
    pub(super) fn stated_terms(&mut self, game: &RuntimeGame) -> TokenStream {
        let mut statements = TokenStream::new();
        for (player, (set, regularizer)) in game.players.iter().zip(&game.regularizers).enumerate() {
            if let Some(weight) = entropy(regularizer.as_ref()).map(|weight| self.value(weight)) {
                statements.extend(quote!(__setup.regularize(#player, #weight);));
            }
            let Some((constrained, beta)) = lagrangian(set) else { continue };
            let (texts, beta, is_fixed) =
                (self.texts(constrained, false), self.value(beta), matches!(constrained.method, Method::Fixed(_)));
            statements.extend(quote!(__setup.hold(#player, const { #texts }, (#is_fixed, #beta));));
            for row in &constrained.rows {
                for (factor, variable) in &row.terms {
                    let Variable::Spots { spots, action, reading } = variable else { continue };
                    let (term, add) = (
                        self.term(spots, action.is_some(), reading, factor),
                        self.or_break(&quote!(__setup.add_term(#player, __term))),
                    );
                    statements.extend(quote!({ #term #add; }));
                }
                let (bound, is_equality, is_ratio) = (self.value(&row.bound), row.equality, row.is_ratio);
                statements.extend(quote!(__setup.close(#player, #bound, #is_equality, #is_ratio);));
            }
            for (lock, spots) in constrained.locks.iter().filter_map(|lock| Some((lock, lock.spots.as_ref()?))) {
                let (term, add) = (
                    self.term(spots, true, &Reading::Each, &lock.probability),
                    self.or_break(&quote!(__setup.add_lock(#player, __term))),
                );
                statements.extend(quote!({ #term #add; }));
            }
        }
        statements
    }

    /// The statements that bind `__term` to the sequences of an action, or without it those of its parent, times a `factor`.
    fn term(&mut self, spots: &Spots, has_action: bool, reading: &Reading, factor: &Scalar) -> TokenStream {
        let (private, scalar, factor) = (self.private.clone(), self.scalar.clone(), self.value(factor));
        let Spots { player, name, action, .. } = spots;
        let unknown = format!(
            "a constraint names {action} at {name:?}, which the {} player does not have in this tree and on this board",
            ["first", "second"][*player]
        );
        let action = if has_action {
            quote!(#private::Option::Some(#action))
        } else {
            quote!(#private::Option::None::<&#private::primitive::str>)
        };
        let hand = if let Private::Deal(_) = spots.game.private { quote!(u64) } else { quote!(usize) };
        let (reading, weight) = match reading {
            Reading::Each => (quote!(Each), None),
            Reading::Sum => (quote!(Sum), None),
            Reading::Share(weight) => (quote!(Share), weight.as_ref()),
        };
        let weight = weight.map_or(quote!(1.0), |weight| {
            let at = self.private_at(weight.span());
            quote_spanned!(near(weight.span())=> #at::for_hand::<#at::primitive::#hand, #scalar>(__hand, #at::by_hand::<#at::primitive::#hand, #scalar>(&(#weight))))
        });
        let term =
            self.or_break(&quote!(__setup.term((#player, #name), (#action, #private::Reading::#reading), #unknown)));
        quote! {
            let mut __term = #term;
            for __spot in __term.holdings() {
                let __hand = __spot.hand;
                __term.put(__spot, #factor, #weight);
            }
        }
    }
}
