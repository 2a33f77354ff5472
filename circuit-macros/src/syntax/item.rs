//! The two forms of an invocation: items, and one expression.

use super::arguments::{Parenthesized, ending_at};
use super::{Input, Item, Kind, Term, limits, set};
use crate::report::Errors;
use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Ident, Token, Visibility};

/// Parses a whole invocation.
pub fn parse(tokens: TokenStream, errors: &mut Errors) -> Input {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    if tokens.is_empty() || tokens.iter().any(|token| is_word(token, "struct") || is_symbol(token, ';')) {
        return Input::Items(
            split_items(tokens, errors).into_iter().filter_map(|item| definition(item, true, errors)).collect(),
        );
    }
    let fallible = tokens.first().is_some_and(|token| is_word(token, "try"));
    let item = definition(tokens[usize::from(fallible)..].to_vec(), false, errors);
    Input::Expression { item: Box::new(item.unwrap_or_else(blank)), fallible }
}

fn is_word(token: &TokenTree, word: &str) -> bool {
    matches!(token, TokenTree::Ident(ident) if ident == word)
}

fn is_symbol(token: &TokenTree, symbol: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == symbol)
}

/// The tokens of each item. One that lacks its `;` ends where the next plainly begins.
fn split_items(tokens: Vec<TokenTree>, errors: &mut Errors) -> Vec<Vec<TokenTree>> {
    let (mut items, mut item, mut in_body) = (Vec::new(), Vec::<TokenTree>::new(), false);
    for token in tokens {
        let begins = in_body && (is_word(&token, "struct") || is_word(&token, "pub") || is_symbol(&token, '#'));
        if let Some(last) = item.last().filter(|_| begins) {
            errors.at(last.span(), "expected `;` after this");
        }
        if begins || is_symbol(&token, ';') {
            items.push(std::mem::take(&mut item));
            in_body = false;
        }
        in_body |= is_word(&token, "struct");
        if !is_symbol(&token, ';') {
            item.push(token);
        }
    }
    items.push(item);
    items.retain(|item| !item.is_empty());
    items
}

fn blank() -> Item {
    Item {
        attributes: Vec::new(),
        visibility: Visibility::Inherited,
        name: Ident::new("__Circuit", Span::call_site()),
        scalar: None,
        parameters: Vec::new(),
        body: Term::new(Span::call_site(), Kind::Broken),
        source: TokenStream::new(),
        broken: true,
    }
}

/// An item, or an expression. There is none if not even its name could be read.
fn definition(mut tokens: Vec<TokenTree>, is_item: bool, errors: &mut Errors) -> Option<Item> {
    let (before, end) = (errors.count(), tokens.last().map_or_else(Span::call_site, TokenTree::span));
    let exceeded = limits::exceeded(&tokens.iter().cloned().collect());
    if let Some((span, message)) = &exceeded {
        errors.at(*span, message);
        let name = tokens.iter().position(|token| is_word(token, "struct"))?;
        tokens.truncate(name + 2);
        tokens.retain(|token| {
            !is_symbol(token, '#') && !matches!(token, TokenTree::Group(g) if g.delimiter() != Delimiter::None)
        });
        limits::exceeded(&tokens.iter().cloned().collect()).is_none().then_some(())?;
    }

    let (mut item, mut named) = (blank(), !is_item);
    let parser = |input: ParseStream<'_>| {
        if is_item {
            item.attributes = input.call(Attribute::parse_outer)?;
            item.visibility = input.parse()?;
            input
                .parse::<Token![struct]>()
                .map_err(|error| syn::Error::new(error.span(), "expected `struct Name = set;`"))?;
            item.name = input.parse()?;
            named = true;
        }
        if input.parse::<Token![<]>().is_ok() {
            scalar(input, &mut item, errors)?;
        }
        if is_item {
            parameters(input, &mut item, errors);
            input.parse::<Token![=]>()?;
        }
        item.source = input.cursor().token_stream();
        item.body = set::term(input, errors)?;
        if input.is_empty() { Ok(()) } else { Err(input.error("expected the end of the definition")) }
    };
    if let (Err(error), None) = (parser.parse2(tokens.into_iter().collect()), exceeded) {
        errors.push(ending_at(error, end));
    }
    item.broken = errors.count() > before;
    named.then_some(item)
}

/// What follows a `<`. Generic parameters are an error, after which the rest is still read.
fn scalar(input: ParseStream<'_>, item: &mut Item, errors: &mut Errors) -> syn::Result<()> {
    if input.peek(Ident) && !input.peek2(Token![:]) {
        item.scalar = Some(input.parse()?);
        input.parse::<Option<Token![,]>>()?;
    }
    if input.peek(Token![const]) || input.peek(syn::Lifetime) || input.peek(Ident) {
        errors.at(
            input.span(),
            "a circuit takes no generic parameters, only `<f32>` or `<f64>`; write its size as a `const`, and for \
             several sizes put `circuit!` in a `macro_rules!`, or in a generic function write `circuit!(simplex(N))`",
        );
        while !input.is_empty() && !input.peek(Token![>]) {
            input.parse::<TokenTree>()?;
        }
    } else if item.scalar.is_none() {
        return Err(input.error("expected `f32` or `f64`"));
    }
    input.parse::<Token![>]>().map(drop)
}

fn parameters(input: ParseStream<'_>, item: &mut Item, errors: &mut Errors) {
    let Some(list) = Parenthesized::parse(input) else { return };
    list.read("(name: Type, ...)", errors, |list| {
        while list.more() {
            let parameter = list.next(|input, _| {
                let name: Ident = input.parse()?;
                if item.parameters.iter().any(|(earlier, _)| *earlier == name) {
                    return Err(syn::Error::new(name.span(), format!("the parameter `{name}` is declared twice")));
                }
                input.parse::<Token![:]>()?;
                Ok((name, input.parse()?))
            });
            item.parameters.extend(parameter);
        }
        Some(())
    });
}
