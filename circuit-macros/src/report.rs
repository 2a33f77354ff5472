//! Collected errors, and the phrases that many of them share.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote_spanned};
use std::fmt::Display;

/// The errors found so far.
#[derive(Default)]
pub struct Errors(Vec<syn::Error>);

impl Errors {
    /// Reports an error at one token.
    pub fn at(&mut self, span: Span, message: impl Display) {
        self.push(syn::Error::new(span, message));
    }

    /// Reports an error that covers some tokens.
    pub fn over(&mut self, tokens: impl ToTokens, message: impl Display) {
        self.push(syn::Error::new_spanned(tokens, message));
    }

    pub fn push(&mut self, error: syn::Error) {
        self.0.push(error);
    }

    pub fn absorb(&mut self, other: Self) {
        self.0.extend(other.0);
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// An invocation of `compile_error!` for each.
    pub fn into_tokens(self) -> impl Iterator<Item = TokenStream> {
        self.0.into_iter().map(syn::Error::into_compile_error)
    }
}

/// A span that points at the user's token, while lints and hygiene treat it as the macro's.
pub fn near(span: Span) -> Span {
    Span::call_site().located_at(span)
}

/// The tokens with every span pointing at `span`, so that an error in them is shown there.
pub fn moved(tokens: &TokenStream, span: Span) -> TokenStream {
    let moved = tokens.clone().into_iter().map(|mut token| {
        token.set_span(token.span().located_at(span));
        token
    });
    quote_spanned!(near(span)=> #(#moved)*)
}

/// "did you mean ..?" if a name is close to `word`, and else the list of names.
pub fn suggest(word: &str, what: &str, names: &[&str]) -> String {
    let distance = |name: &&str| strsim::damerau_levenshtein(&word.to_lowercase(), &name.to_lowercase());
    match names.iter().copied().min_by_key(distance).filter(|name| distance(name) <= 1 + word.len() / 5) {
        Some(name) => format!("did you mean `{name}`?"),
        None => format!("the {what} are {}", list(names.iter().map(|name| format!("`{name}`")))),
    }
}

/// "a, b and c", shortened if it is long.
pub fn list(items: impl IntoIterator<Item = String>) -> String {
    const SHOWN: usize = 20;
    let mut items: Vec<String> = items.into_iter().collect();
    let last = if items.len() > SHOWN { Some(format!("{} more", items.split_off(SHOWN).len())) } else { items.pop() };
    match last {
        Some(last) if !items.is_empty() => format!("{} and {last}", items.join(", ")),
        last => last.unwrap_or_else(|| "none".to_owned()),
    }
}

/// "1 row" or "3 rows".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
