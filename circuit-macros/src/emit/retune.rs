//! `retune`, which gives a circuit new numbers all at once or not at all.

use super::wiring::{Holds, Place, Wire, Wiring};
use super::{Emitter, Part, balanced};
use crate::check::Circuit;
use proc_macro2::TokenStream;
use quote::quote;

/// The fields that lead to one of `count` leaves in a tree that [`balanced`] has made.
fn path(index: usize, count: usize) -> TokenStream {
    if count < 2 {
        return TokenStream::new();
    }
    let half = count / 2;
    let (side, rest) = if index < half { (0, path(index, half)) } else { (1, path(index - half, count - half)) };
    let side = syn::Index::from(side);
    quote!(.#side #rest)
}

/// Where the new numbers wait. A single value has passed over the stack anyway, and stays there in
/// `values`. The rest are in `stage`, which the circuit carries if it is large.
struct Stage<'a> {
    wiring: &'a Wiring,
    /// The types in `stage` and in `values`.
    types: [Vec<TokenStream>; 2],
}

/// Which of the two holds a place that has these copies, if either does.
fn home(place: &Place, copies: &TokenStream) -> Option<usize> {
    match place.holds {
        Holds::Numbers => Some(0),
        Holds::Part => Some(usize::from(copies.to_string() == "1")),
        Holds::Payoffs { .. } => None,
    }
}

impl<'a> Stage<'a> {
    fn new(wiring: &'a Wiring) -> Self {
        let mut types = [Vec::new(), Vec::new()];
        wiring.render(&[], &quote!(1), &mut |wire, copies| {
            if let Wire::Place(place @ Place { ty, .. }) = wire {
                home(place, copies).into_iter().for_each(|home| types[home].push(quote!([#ty; #copies])));
            }
            TokenStream::new()
        });
        Self { wiring, types }
    }

    /// What `staged` makes of each place that waits here, which it reaches as the variable `name`.
    fn each(
        &self,
        variables: &[TokenStream],
        name: &TokenStream,
        staged: impl Fn(&Place) -> TokenStream,
    ) -> TokenStream {
        let mut next = [0, 0];
        self.wiring.render(variables, &quote!(1), &mut |wire, copies| {
            let Wire::Place(place) = wire else { return TokenStream::new() };
            let Some(home) = home(place, copies) else { return TokenStream::new() };
            let (holder, fields) = (
                if home == 0 { quote!((*__stage)) } else { quote!(__values) },
                path(next[home], self.types[home].len()),
            );
            next[home] += 1;
            let statements = staged(place);
            quote!(if let [#name, ..] = #holder #fields.get_mut(__slot..).unwrap_or_default() { #statements })
        })
    }
}

impl Emitter<'_> {
    /// The statement that exchanges the numbers at `node` and at `twin`.
    fn exchange(&self, place: &Place) -> TokenStream {
        let private = &self.private;
        match place.holds {
            Holds::Part => quote!(#private::Exchange::exchange(node, __twin);),
            _ => quote!(#private::swap(node, __twin);),
        }
    }

    /// The method by which a set that is given by value hands its numbers to the one in a circuit.
    pub(super) fn exchange_method(&self, wiring: &Wiring) -> TokenStream {
        let statements = wiring.render(&[quote!(node), quote!(__twin)], &quote!(1), &mut |wire, _| match wire {
            Wire::Place(place) => self.exchange(place),
            _ => TokenStream::new(),
        });
        quote! {
            #[allow(unused_variables)]
            fn exchange(&mut self, __other: &mut Self) {
                let (node, __twin, __slot) = (&mut self.0, &mut __other.0, 0);
                #statements
            }
        }
    }

    /// The type of the room that a circuit carries for `retune`, and that method.
    pub(super) fn retune(&mut self, circuit: &Circuit<'_>, wiring: &Wiring) -> (TokenStream, TokenStream) {
        let (krate, private, name) = (self.krate, self.private.clone(), &circuit.item.name);
        let (names, types): (Vec<_>, Vec<_>) = circuit.item.parameters.iter().cloned().unzip();
        if names.is_empty() {
            return (quote!(()), TokenStream::new());
        }
        let stage = Stage::new(wiring);
        let pairs = |types: Vec<TokenStream>| {
            balanced(types.into_iter().map(Part::plain).collect(), &|a, b| quote!((#a, #b))).ty
        };
        let [staged, values] = stage.types.clone().map(pairs);
        let carried = self.size(quote!(#private::carried::<#staged>()));
        let node = [quote!(node)];
        let fill = stage.each(&[], &node[0], |place| place.statements.clone());
        let exchange = stage.each(&node, &quote!(__twin), |place| self.exchange(place));
        let tests = wiring.render(&node, &quote!(1), &mut |wire, _| {
            if let Wire::Test(test) = wire { test.clone() } else { TokenStream::new() }
        });
        let mut test_payoffs = TokenStream::new();
        let store_payoffs = wiring.render(&node, &quote!(1), &mut |wire, _| {
            let Wire::Place(Place { holds: Holds::Payoffs { test, stored }, .. }) = wire else {
                return TokenStream::new();
            };
            test_payoffs.clone_from(test);
            stored.clone()
        });
        let method = quote! {
            #[allow(clippy::too_many_arguments, clippy::large_types_passed_by_value, clippy::needless_pass_by_value)]
            #[allow(dead_code, unused_variables, unused_mut, unused_labels)]
            impl #name {
                /// Takes new numbers, and keeps what was learned. The next decision obeys them, or under
                /// `lagrangian` the average. A game keeps its regrets, and begins its averages and its count of
                /// iterations afresh.
                ///
                /// # Errors
                ///
                /// Where `try_new` returns one. Nothing has changed then.
                pub fn retune(&mut self, #(#names: #types),*) -> #private::Result<(), #krate::Error> {
                    let mut __on_stack: [#staged; 1 - #carried] = #private::zeroed();
                    let mut __values: #values = #private::zeroed();
                    let (node, __slot) = (&mut self.0, 0);
                    let __verdict = 'wiring: {
                        let (([__stage], _) | (_, [__stage])) = (&mut __on_stack[..], &mut self.1[..]) else {
                            break 'wiring #private::Ok(());
                        };
                        #fill
                        #test_payoffs
                        #private::Retune::remember(node);
                        #exchange
                        let mut __attempt = || 'wiring: { #tests #private::Retune::attempt(node) };
                        let __verdict = __attempt();
                        if __verdict.is_ok() {
                            #store_payoffs
                            #private::Retune::adopt(node);
                        } else {
                            #exchange
                            #private::Retune::revert(node);
                        }
                        __verdict
                    };
                    #private::write_zeroes(&mut self.1);
                    __verdict
                }
            }
        };
        (quote!([#staged; #carried]), method)
    }
}
