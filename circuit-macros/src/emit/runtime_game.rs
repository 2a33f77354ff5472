//! The type of a written game on the heap, and the methods that take its parameters.

use super::Emitter;
use super::item::{Emitted, allow_literals};
use crate::check::builtins::{IN_WRITTEN_GAMES, Storage};
use crate::check::{Circuit, Learner, Numbers, Private, RuntimeGame, Source, Written};
use crate::layout::{LANES, NodeKind, Public};
use crate::report::near;
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use std::collections::BTreeMap;
use syn::spanned::Spanned;

/// Lists a tree's nodes for `circuit-core`'s `WrittenTree`. The node has this `name` and `probability`.
fn flatten<'t>(
    tree: &'t Public<usize>,
    [name, probability]: [usize; 2],
    names: &mut BTreeMap<&'t str, usize>,
    nodes: &mut Vec<[usize; 5]>,
) {
    let (kind, amount, below): (_, _, Vec<(&str, usize, _)>) = match tree {
        Public::Move { player, actions } => {
            (NodeKind::ALL[*player], 0, actions.iter().map(|(name, tree)| (&name[..], 0, tree)).collect())
        }
        Public::Chance(outcomes) => {
            (NodeKind::Chance, 0, outcomes.iter().map(|(name, place, tree)| (&name[..], *place, tree)).collect())
        }
        Public::Leaf { showdown, amount, extra } => {
            let kinds = if *showdown {
                [NodeKind::Showdown, NodeKind::RakedShowdown]
            } else {
                [NodeKind::Pay, NodeKind::PayEach]
            };
            (kinds[usize::from(extra.is_some())], *amount, Vec::new())
        }
        Public::Reveal(tree) => (NodeKind::Reveal, 0, vec![("", 0, &**tree)]),
    };
    nodes.push([kind as usize, below.len(), name, probability, amount]);
    for (name, probability, tree) in below {
        let next = names.len();
        let name = *names.entry(name).or_insert(next);
        flatten(tree, [name, probability], names, nodes);
    }
}

/// What differs between a deal and types.
struct Information {
    /// The types of the private information, and of its lanes.
    private: TokenStream,
    lanes: TokenStream,
    /// An expression for the `RuntimeSetup` of `__tree`.
    setup: TokenStream,
    rank: Option<TokenStream>,
}

impl Emitter<'_> {
    /// Expressions for a tree's nodes and for their names.
    pub(super) fn nodes(&self, root: &Public<usize>) -> (TokenStream, TokenStream) {
        let (mut names, mut nodes) = (BTreeMap::new(), Vec::new());
        flatten(root, [0; 2], &mut names, &mut nodes);
        let names = BTreeMap::from_iter(names.into_iter().map(|(name, place)| (place, name))).into_values();
        (self.indices(nodes), quote!(&[#(#names),*]))
    }

    /// An expression for a reference to the game's `Tree`.
    fn runtime_tree(&mut self, game: &Written) -> TokenStream {
        let (krate, private, scalar) = (self.krate, self.private.clone(), self.scalar.clone());
        if let Some(given) = &game.given {
            let at = self.private_at(given.span());
            return quote_spanned!(near(given.span())=> #at::identity::<&#krate::Tree>(&(#given)));
        }
        let ((nodes, names), count) = (self.nodes(&game.root), game.amounts.numbers.len());
        let types =
            matches!(game.private, Private::Types(_)).then(|| game.cards.each_ref().map(|count| self.dim(count)));
        let [rows, columns] = types.clone().unwrap_or([quote!(1), quote!(1)]);
        let amounts = self.amounts(&game.amounts, &Vec::from_iter(0..count), types);
        quote!(&{
            let __entries: &mut [#scalar] = &mut #private::vec![0.0; #count * #rows * #columns];
            #amounts
            #private::WrittenTree { nodes: #nodes, names: #names, numbers: __entries, types: [#rows, #columns] }.build()
        })
    }

    fn information(&mut self, game: Option<&Written>) -> Information {
        let (private, scalar) = (self.private.clone(), self.scalar.clone());
        let [first, second] = game.map_or([quote!(&[]), quote!(&[])], |game| game.names.clone());
        let (prior, counts) = match game.map(|game| (game, &game.private)) {
            Some((game, Private::Deal(deal))) => {
                let (count, hand, has_rank) = (self.dim(&deal.deck), deal.hand, deal.rank.is_some());
                let lanes = self.size(quote!(#private::hand_count(#count, #hand).next_multiple_of(#LANES)));
                let cards = self.size(quote!(#private::primitive::usize::next_power_of_two(#count)));
                let (suits, deck, ranges) = (
                    deal.suits.as_ref().map_or(quote!(1), |suits| self.dim(suits)),
                    self.deck(game),
                    self.ranges(deal),
                );
                let options = quote!(#private::DealOptions { deck: #count, suits: #suits, has_rank: #has_rank, names: const { #first } });
                let setup = quote!(#private::RuntimeSetup::of_deal(__tree, #options, #deck, #ranges));
                return Information {
                    private: quote!(#private::HeapDeal<#scalar, #hand, #cards, #lanes>),
                    lanes,
                    setup,
                    rank: deal.rank.clone(),
                };
            }
            Some((game, Private::Types(prior @ Numbers { source: Source::Whole(value), .. }))) => {
                let bound = self.borrowed(prior, value);
                (
                    quote!({ #bound #private::Option::Some(#private::prior_by_columns(__numbers)) }),
                    game.cards.each_ref().map(|count| self.dim(count)),
                )
            }
            _ => (quote!(#private::Option::None), [quote!(1), quote!(1)]),
        };
        let [rows, columns] = counts;
        let lanes = self.size(quote!(#private::primitive::usize::next_multiple_of(if (#rows) > (#columns) { #rows } else { #columns }, #LANES)));
        let setup = quote!(#private::RuntimeSetup::of_types(__tree, #prior, const { [#first, #second] }));
        Information { private: quote!(#private::HeapTypes<#scalar>), lanes, setup, rank: None }
    }

    /// The items of a game on the heap. One with a mistake still gets its methods.
    pub(super) fn runtime_game(
        &mut self,
        circuit: &Circuit<'_>,
        game: Option<&RuntimeGame>,
        is_expression: bool,
    ) -> Emitted {
        let (krate, private, scalar, name) =
            (self.krate, self.private.clone(), self.scalar.clone(), &circuit.item.name);
        let tree = game.map_or(quote!(&#krate::Tree::pay(0.0)), |game| self.runtime_tree(&game.written));
        let Information { private: information, lanes, setup, rank } =
            self.information(game.map(|game| &*game.written));
        let rule = self.rule(game.map_or(&Learner::default_of(IN_WRITTEN_GAMES), |game| &game.learner));
        let storage = match game.map_or(Storage::Full, |game| game.storage) {
            Storage::Full => quote!(Full),
            Storage::Packed => quote!(Packed),
            Storage::Compact => quote!(Compact),
        };
        let power = match game.and_then(|game| game.averaging.as_ref()).map(|power| self.dim(power)) {
            Some(power) => quote!(#private::Option::Some(#power as #private::primitive::u32)),
            None => quote!(#private::Option::None),
        };
        let (rule_type, rule_wiring, rank) = (&rule.ty, &rule.wiring, rank.unwrap_or(quote!(|_, _| 0)));
        let updates = game.map_or(0, |game| game.updates as u8);
        let inner =
            quote!(#private::RuntimeSelfPlay<#scalar, #rule_type, #private::#storage, #information, #lanes, #updates>);
        let (names, types): (Vec<_>, Vec<_>) = circuit.item.parameters.iter().cloned().unzip();
        let (setup, terms) = (self.or_break(&setup), game.map(|game| self.stated_terms(game)));
        let wired = |then: TokenStream| {
            quote!('wiring: {
                #(let _ = &#names;)*
                let __tree: &#krate::Tree = #tree;
                #[allow(unused_mut)]
                let mut __setup: #private::RuntimeSetup<#scalar, #information, #lanes> = #setup;
                #terms
                let mut __rule: #rule_type = #private::zeroed();
                { let node = &mut __rule; #rule_wiring }
                #then
            })
        };
        let made = wired(quote!(<#inner>::new(__setup, (__rule, #power), #rank).map(#name)));
        let sized = wired(quote!(#private::Ok(<#inner>::size_of(&__setup))));
        let retuned = wired(quote!(self.0.retune(__setup, (__rule, #power), #rank)));
        let methods = (!is_expression).then(|| {
            quote! {
                #private::runtime_game_constructors! {
                    #name (#(#names: #types),*) self { #made } { #sized } { #retuned }
                }
            }
        });
        let (attributes, visibility) = (&circuit.item.attributes, &circuit.item.visibility);
        let (documentation, literals) = (super::docs::describe(circuit), allow_literals());
        Emitted {
            definition: quote!(#private::if_alloc! { #(#attributes)* #[doc = #documentation] #[derive(#private::Clone)] #visibility struct #name(#inner); }),
            methods: quote!(#private::if_alloc! { #private::runtime_game_api! { #name #scalar } #methods }),
            value: quote!(#literals #[allow(unused_variables)] let wired = #made;),
        }
    }
}
