//! The names by which a constraint refers to the information sets of a written game.

use super::names::Sequence;
use super::{Checker, Dim, Lock, Private, Reading, Scalar, Spots, Variable, Written};
use crate::report::{counted, list, near};
use crate::syntax::bare;
use proc_macro2::Span;
use quote::{ToTokens, quote, quote_spanned};
use std::rc::Rc;
use syn::spanned::Spanned;
use syn::{Expr, ExprLit, Lit};

/// What stands for every hand, or for every revealed card.
const ANY: &str = "*";

impl Checker<'_> {
    /// The number of a card or a type, which the compiler looks up. With a `place`, the name is that of two cards.
    fn card(&mut self, game: &Written, player: usize, (name, place): (&str, Option<usize>), span: Span) -> Dim {
        let (private, names) = (self.private(span), &game.names[player]);
        let (count, what) =
            if let Private::Deal(deal) = &game.private { (&deal.deck, "card") } else { (&game.cards[player], "type") };
        let (function, card, what) = match place {
            Some(place) => (quote!(hand_named), quote!(card[#place]), "pair of cards"),
            None => (quote!(card_named), quote!(card), what),
        };
        let message =
            format!("unknown {what} {name:?}; they go by their `names`, or without those by their numbers from 0");
        let found = quote_spanned!(near(span)=> match #private::#function(#names, #count, #name) {
            #private::Option::Some(card) => #card,
            #private::Option::None => #private::panic!("{}", #message),
        });
        let card = self.constants.size(&self.parts, found, name.to_owned());
        // No type holds this number, so without a use of its own `cargo check` would not look it up.
        self.constants.assertions.push(quote!(_ = #card));
        card
    }

    /// The information sets that a name stands for.
    fn spots(&mut self, game: &Rc<Written>, player: usize, [key, action]: [&Expr; 2]) -> Option<Spots> {
        let (span, size) = (key.span(), game.private.hand());
        let example = if size == 0 { "\"check bet\"" } else { "\"* check bet\", with the hand or `*` first" };
        let Expr::Lit(ExprLit { lit: Lit::Str(name), .. }) = bare(key) else {
            self.errors.over(key, format!("name an information set in quotes, as in {example}"));
            return None;
        };
        let name = name.value();
        let words: Vec<&str> = name.split_ascii_whitespace().collect();
        let (action, name) = (bare(action).to_token_stream(), words.join(" "));
        if game.given.is_some() {
            // The tree comes at run time, and the name is looked up then.
            return Some(Spots {
                game: game.clone(),
                player,
                turn: 0,
                hand: None,
                revealed: Vec::new(),
                count: Dim::Unknown,
                action,
                name,
            });
        }
        let every = size > 0 && words.first() == Some(&ANY);
        let streets = game.layout.streets.iter().map(|street| &street.rows[player].moves);
        let moves = streets.flat_map(|moves| moves.iter().enumerate());
        let after_hand = |length: usize| {
            let (hand, path) = words.split_at_checked(length)?;
            let fits = |steps: &str| {
                let steps: Vec<&str> = steps.split_ascii_whitespace().collect();
                steps.len() == path.len() && steps.iter().zip(path).all(|(step, word)| step == word || *step == ANY)
            };
            Some((hand, path, moves.clone().find(|(_, chosen)| fits(&chosen.path))?))
        };
        // Two cards may be one word.
        let joined = || after_hand(1).filter(|_| size == 2);
        let Some((hand, path, (turn, chosen))) = after_hand(if every { 1 } else { size }).or_else(joined) else {
            let whole = |path: &str| format!("{:?}", format!("{} {path}", if size == 0 { "" } else { ANY }).trim());
            let (known, player) = (list(moves.map(|(_, chosen)| whole(&chosen.path))), ["first", "second"][player]);
            let cards = if size == 0 {
                String::new()
            } else {
                format!("; for one hand, write its {} in place of the first `*`", counted(size, "name"))
            };
            self.errors.over(key, format!("unknown information set; the {player} player has {known}{cards}"));
            return None;
        };
        let revealed: Vec<&str> =
            chosen.path.split_ascii_whitespace().zip(path).filter(|pair| pair.0 == ANY).map(|pair| *pair.1).collect();
        let named: Vec<&str> =
            hand.iter().filter(|_| !every).chain(revealed.iter().filter(|&&card| card != ANY)).copied().collect();
        if let Some((_, twice)) = named.iter().enumerate().find(|&(at, card)| named[..at].contains(card)) {
            self.errors.over(key, format!("this names the card {twice:?} twice"));
            return None;
        }

        // Each `*` runs over the cards that the others leave.
        let is_joined = !every && hand.len() < size;
        let taken = Dim::Known(named.len() + usize::from(is_joined));
        let (mut left, mut count) = (game.cards[player].with('-', &taken), Dim::Known(1));
        for _ in revealed.iter().filter(|&&card| card == ANY) {
            (count, left) = (count.with('*', &left), left.with('-', &Dim::Known(1)));
        }
        if every {
            let private = self.private(span);
            count = count.with(
                '*',
                &self.constants.size(&self.parts, quote!(#private::hand_count(#left, #size)), "hands".to_owned()),
            );
        }
        let mut card = |name: &str, place: Option<usize>| self.card(game, player, (name, place), span);
        let held: Vec<Dim> = match is_joined {
            true => vec![card(hand[0], Some(0)), card(hand[0], Some(1))],
            false => hand.iter().filter(|_| !every).map(|name| card(name, None)).collect(),
        };
        Some(Spots {
            game: game.clone(),
            player,
            turn,
            hand: held.first().zip(held.last()).map(|(a, b)| [a.clone(), b.clone()]),
            revealed: revealed.iter().map(|&name| (name != ANY).then(|| card(name, None))).collect(),
            count,
            action,
            name,
        })
    }

    /// The sequences that end in an action at some information sets of a written game.
    pub(super) fn written_sequence(
        &mut self,
        (game, player): (&Rc<Written>, usize),
        [infoset, action]: [&Expr; 2],
        reading: Reading,
    ) -> Option<Sequence> {
        let spots = Rc::new(self.spots(game, player, [infoset, action])?);
        let (actions, action) = if game.given.is_some() {
            let is_literal = matches!(bare(action), Expr::Lit(ExprLit { lit: Lit::Str(_) | Lit::Int(_), .. }));
            (usize::MAX, if is_literal { 0 } else { self.pick(action, &[], "action", "")? })
        } else {
            let actions = &game.layout.streets[spots.revealed.len()].rows[player].moves[spots.turn].actions;
            let choices: Vec<_> = (1..).zip(actions.iter().map(String::as_str)).collect();
            (actions.len(), self.pick(action, &choices, "action", "this information set")?)
        };
        let lock = (matches!(reading, Reading::Each) && actions > 1).then(|| Lock {
            spots: Some(spots.clone()),
            first: 0,
            stride: 0,
            actions,
            action,
            probability: Scalar::literal(0.0, infoset.span()),
        });
        let kind = if let Reading::Share(weight) = &reading {
            format!("share {}", weight.to_token_stream())
        } else {
            String::new()
        };
        let variable =
            |action: Option<usize>| Variable::Spots { spots: spots.clone(), action, reading: reading.clone() };
        Some(Sequence {
            set: format!("{} / {kind}", spots.name),
            own: variable(Some(action)),
            parent: variable(None),
            lock,
        })
    }
}
