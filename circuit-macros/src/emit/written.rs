//! A written game's tables, its players' treeplexes, and its payoff.

use super::wiring::Wiring;
use super::{Emitter, Part, digest};
use crate::check::{Deal, Learner, Lock, Private, Source, Written};
use crate::layout::Street;
use crate::report::{counted, near};
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;

impl Emitter<'_> {
    /// An expression for the tree's `Shape`.
    pub(super) fn shape(&self) -> TokenStream {
        let (private, parts) = (&self.private, self.parts);
        quote!(<#parts as #private::StaticTree>::SHAPE)
    }

    /// A size that follows from the tree's `Shape`, as a generic argument.
    pub(super) fn of_shape(&mut self, call: &TokenStream) -> TokenStream {
        let shape = self.shape();
        self.size(quote!(#shape.#call))
    }

    fn street(&self, street: &Street<usize>, first_leaf: usize) -> TokenStream {
        let private = &self.private;
        let rows = [0, 1].map(|player| {
            let (rows, fan) = (&street.rows[player], street.fan(player));
            let (entries, count) = (self.indices(rows.entries.iter().map(|&row| [row])), rows.count);
            let moves = self.indices(rows.moves.iter().map(|chosen| chosen.row()));
            quote!(#private::Rows { entries: #entries, moves: #moves, count: #count, fan: #fan })
        });
        let (leaves, showdowns) = (self.indices(street.leaves.iter().map(|leaf| leaf.rows)), street.showdowns());
        let subgames = self.indices(street.subgames.iter().copied());
        quote!(#private::Street { rows: [#(#rows),*], leaves: #leaves, showdowns: #showdowns, first_leaf: #first_leaf, subgames: #subgames })
    }

    /// Makes the hidden type the `StaticTree` of this game.
    fn tree(&mut self, game: &Written) {
        let (private, parts, mut leaves) = (&self.private, self.parts, 0);
        let streets = game.layout.streets.iter().map(|street| {
            leaves += street.leaves.len();
            self.street(street, leaves - street.leaves.len())
        });
        let labels = game.layout.streets.iter().map(|street| {
            let labels = street
                .rows
                .each_ref()
                .map(|rows| self.labels(rows.moves.iter().map(|m| (0, &m.path, &m.actions)), true));
            quote!([#(#labels),*])
        });
        let (depth, sums, chances) = (game.layout.depth(), game.layout.sums(), self.indices(game.layout.chances()));
        let (cards, hand, names, types) =
            (&game.cards, game.private.hand(), &game.names, matches!(game.private, Private::Types(_)));
        let (at, digest) = (self.private_at(game.span), digest::of_streets(&game.layout, hand));
        let message = format!(
            "this game is too large for fixed sizes: with {} and {} on a path, each hand on each board makes more than 268435456 coordinates. Add `storage = full` or `suits`, to put it on the heap",
            counted(
                game.layout.streets.iter().flat_map(|street| &street.rows).map(|rows| rows.moves.len()).sum(),
                "move"
            ),
            counted(game.layout.streets.len() - 1, "reveal"),
        );
        let too_large = quote_spanned!(near(game.span)=> #at::panic!(#message));
        let extras = self.list(game.layout.extras());
        let (nodes, steps) = self.nodes(&game.root);
        let tree = quote! {
            impl #private::StaticTree for #parts {
                const SHAPE: &'static #private::Shape<'static> = {
                    const SHAPE: &#private::Shape<'_> = &#private::Shape {
                        cards: [#(#cards),*], hand: #hand, streets: &[#(#streets),*], classes: &[], chances: #chances, extras: #extras, depth: [#(#depth),*], sums: [#(#sums),*],
                    };
                    if SHAPE.fits() { SHAPE } else { #too_large }
                };
                const NODES: &'static [[#private::primitive::u32; 5]] = #nodes;
                const STEPS: &'static [&'static #private::primitive::str] = #steps;
                const DIGEST: #private::primitive::u32 = #digest;
                const TEXT: &'static #private::Text = &#private::Text { labels: &[#(#labels),*], names: [#(#names),*], types: #types };
            }
        };
        self.impls.push(tree);
    }

    pub(super) fn written_treeplex(&mut self, learner: &Learner, player: usize, locks: &[Lock]) -> Part {
        let (private, scalar, parts, shape) = (self.private.clone(), self.scalar.clone(), self.parts, self.shape());
        let (rule, locks) = (self.rule(learner), self.locks(locks));
        let (types, own) = ([&rule.ty, &locks.ty], [player == 0, player == 1]);
        let (lanes, state) = (self.of_shape(&quote!(most_lanes())), self.of_shape(&quote!(capacity(#player))));
        let (ty, work) = (&rule.ty, self.of_shape(&quote!(work([#(#own),*], #shape.lanes(#player)))));
        let square_sums = self.size(quote!(#private::square_sums::<#scalar, #ty>(#state)));
        Part {
            ty: quote!(#private::WrittenTreeplex<#scalar, #(#types,)* #parts, #player, #lanes, #state, #square_sums, #work>),
            wiring: Wiring::all([rule.at(&quote!(rule)), locks.at(&quote!(locks))]),
        }
    }

    /// The value of a `Result`, whose error ends the wiring.
    pub(super) fn or_break(&self, result: &TokenStream) -> TokenStream {
        let private = &self.private;
        quote!(match #result { #private::Ok(value) => value, #private::Err(error) => break 'wiring #private::Err(error) })
    }

    /// An expression for the game's `Deck`.
    pub(super) fn deck(&self, game: &Written) -> TokenStream {
        let private = &self.private;
        match &game.private {
            Private::Deal(Deal { deck, board: Some(board), .. }) => {
                let at = self.private_at(board.span());
                self.or_break(&quote_spanned!(near(board.span())=> #at::Deck::without(&(#board)[..], #deck)))
            }
            _ => quote!(#private::Deck(0)),
        }
    }

    /// An expression for both players' ranges.
    pub(super) fn ranges(&self, deal: &Deal) -> TokenStream {
        let (scalar, even) = (&self.scalar, quote!(|_| 1.0));
        let ranges = deal.ranges.as_ref().map_or([&even; 2], |ranges| ranges.each_ref()).map(|range| {
            let private = self.private_at(range.span());
            quote_spanned!(near(range.span())=> #private::by_hand::<#private::primitive::u64, #scalar>(&(#range)))
        });
        quote!([#(#ranges),*])
    }

    /// The statements that fill `__entries` with the tree's numbers, each times the chance of coming to it.
    fn weighted_amounts(&mut self, game: &Written, types: Option<[TokenStream; 2]>) -> TokenStream {
        let (shape, width) =
            (self.shape(), types.as_ref().map_or(quote!(1), |[rows, columns]| quote!(#rows * #columns)));
        let amounts = self.amounts(&game.amounts, &Vec::from_iter(game.layout.numbers().copied()), types);
        let chance =
            (!game.layout.outcomes.is_empty()).then(|| self.or_break(&quote!(#shape.apply_chance(__entries, #width))));
        quote!(#amounts #chance;)
    }

    /// The type and the wiring of the amounts and the private information, and the scratch space that they need.
    fn terminals(&mut self, game: &Written, lanes: &TokenStream) -> (Part, TokenStream) {
        let (private, scalar, shape) = (self.private.clone(), self.scalar.clone(), self.shape());
        let count = game.layout.numbers().count();
        if let Private::Deal(deal) = &game.private {
            let (boards, cards) = (
                self.of_shape(&quote!(boards_before(#shape.streets.len()))),
                self.of_shape(&quote!(cards[0].next_power_of_two())),
            );
            let (deck, ranges, hand) = (self.deck(game), self.ranges(deal), deal.hand);
            let weigh = self.or_break(&quote!(node.weights.weigh(#shape, #deck, #ranges)));
            let rank = deal
                .rank
                .as_ref()
                .map(|rank| self.or_break(&quote_spanned!(near(rank.span())=> node.rank(#shape, #rank))));
            let ranges = self.numeric(quote!(#private::Ranges<#scalar, #lanes, #boards>), quote!(#weigh; #rank;));
            let amounts = self.weighted_amounts(game, None);
            let amounts = self.numeric(quote!([#scalar; #count]), quote!(let __entries = &mut node[..]; #amounts));
            let wiring = Wiring::all([ranges.at(&quote!(ranges)), amounts.at(&quote!(amounts))]);
            let ty = quote!(#private::Deal<#scalar, #hand, #cards, #lanes, #boards, #count>);
            return (Part { ty, wiring }, quote!(#private::deal_spare(2 * #lanes)));
        }
        let [rows, columns] = game.cards.each_ref().map(|count| self.dim(count));
        let prior = match &game.private {
            Private::Types(prior @ crate::check::Numbers { source: Source::Whole(value), .. }) => {
                let (bound, normalize) = (self.borrowed(prior, value), self.or_break(&quote!(node.normalize())));
                quote!(#bound #private::store(&mut node.0, __numbers); #normalize;)
            }
            _ => quote!(node.0 = [[1.0]];),
        };
        let prior = self.numeric(quote!(#private::Prior<#scalar, #rows, #columns>), prior);
        let amounts = self.weighted_amounts(game, Some([rows.clone(), columns.clone()]));
        let amounts = quote!(let __entries = node.as_flattened_mut().as_flattened_mut(); #amounts);
        let amounts = self.numeric(quote!([[[#scalar; #rows]; #columns]; #count]), amounts);
        let wiring = Wiring::all([prior.at(&quote!(prior)), amounts.at(&quote!(amounts))]);
        (Part { ty: quote!(#private::Types<#scalar, #rows, #columns, #count>), wiring }, lanes.clone())
    }

    pub(super) fn written_payoff(&mut self, game: &Written) -> Part {
        self.tree(game);
        let lanes = self.of_shape(&quote!(most_lanes()));
        let (terminals, spare) = self.terminals(game, &lanes);
        let work = self.of_shape(&quote!(work([true; 2], #spare + 2 * #lanes)));
        let (private, scalar, parts, ty) = (&self.private, &self.scalar, self.parts, &terminals.ty);
        Part {
            ty: quote!(#private::Written<#scalar, #parts, #ty, #lanes, #work>),
            wiring: terminals.at(&quote!(terminals)),
        }
    }
}
