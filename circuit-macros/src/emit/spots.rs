//! The wiring of constraints on a written game's information sets, whose coordinates may depend on its board.

use super::Emitter;
use crate::check::{Dim, Numbers, Private, Reading, Source, Spots};
use crate::report::near;
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;

impl Emitter<'_> {
    /// An expression for the iterator over some information sets.
    fn observations(&self, spots: &Spots) -> TokenStream {
        let (private, parts, Spots { player, turn, .. }) = (&self.private, self.parts, spots);
        let optional = |value: Option<TokenStream>| {
            value.map_or(quote!(#private::Option::None), |value| quote!(#private::Option::Some(#value)))
        };
        let hand = optional(spots.hand.as_ref().map(|cards| quote!([#(#cards),*])));
        let revealed = spots.revealed.iter().map(|card| optional(card.as_ref().map(|card: &Dim| quote!(#card))));
        let (deck, pattern) = (
            self.deck(&spots.game),
            quote!(#private::Pattern { player: #player, turn: #turn, hand: #hand, revealed: const { &[#(#revealed),*] } }),
        );
        self.or_break(&quote!(#private::Deck::observations::<#parts>(#deck, #pattern)))
    }

    /// Some statements, once for each information set, which they know as `__spot`.
    pub(super) fn for_spots(&self, spots: &Spots, statements: &TokenStream) -> TokenStream {
        let observations = self.observations(spots);
        quote!({ let __spots = #observations; for __spot in __spots { #statements } })
    }

    /// The statements that add `factor` times the sequences of an action, or of its parent, to the open row.
    pub(super) fn spot_terms(
        &mut self,
        factor: &TokenStream,
        spots: &Spots,
        action: Option<usize>,
        reading: &Reading,
    ) -> TokenStream {
        let (private, scalar, parts, player) = (self.private.clone(), self.scalar.clone(), self.parts, spots.player);
        let action = action.map_or(quote!(#private::Option::None), |action| quote!(#private::Option::Some(#action)));
        if let Reading::Each = reading {
            return quote!(node.sequence(#factor, __spot, #action););
        }
        let (binding, range, hand) = match &spots.game.private {
            Private::Deal(deal) => {
                let (deck, ranges) = (self.deck(&spots.game), self.ranges(deal));
                let range = quote!(#private::dealt(<#parts as #private::StaticTree>::SHAPE, #deck, #ranges, #player));
                (TokenStream::new(), range, quote!(u64))
            }
            Private::Types(prior @ Numbers { source: Source::Whole(value), .. }) => {
                (self.borrowed(prior, value), quote!(#private::marginals(__numbers, #player)), quote!(usize))
            }
            _ => (TokenStream::new(), quote!(|_| 1.0), quote!(usize)),
        };
        let Reading::Share(weight) = reading else {
            // A hand that is never dealt has coordinates too, and could meet the constraint at no cost.
            let term = quote!(node.sequence(if __dealt(__spot.hand) > 0.0 { #factor } else { 0.0 }, __spot, #action););
            let terms = self.for_spots(spots, &term);
            // The `match` keeps the user's closures alive.
            return quote!({ #binding match #private::by_hand::<#private::primitive::u64, #scalar>(&#range) { __dealt => { #terms } }; });
        };
        let weight = weight.clone().unwrap_or(quote!(|_| 1.0));
        let at = self.private_at(weight.span());
        let weight = quote_spanned!(near(weight.span())=> #at::by_hand::<#at::primitive::#hand, #scalar>(&(#weight)));
        let observations = self.observations(spots);
        let share = self.or_break(&quote!(node.share(#factor, __spots, #action, #range, #weight)));
        quote!({ #binding let __spots = #observations; #share; })
    }
}
