//! Collected errors, and the phrases that many of them share.

use crate::syntax::is_lowercase;
use proc_macro2::{Group, Span, TokenStream, TokenTree};
use quote::ToTokens;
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
///
/// All take the hygiene of the first, except what may be a variable: where the parts of a path
/// differ in hygiene, the compiler blames the whole invocation instead.
pub fn moved(tokens: &TokenStream, span: Span) -> TokenStream {
    fn relocate(tokens: TokenStream, span: Span) -> TokenStream {
        let relocated = tokens.into_iter().map(|mut token| {
            let own =
                matches!(&token, TokenTree::Ident(name) if is_lowercase(name) || name.to_string().starts_with('$'));
            let located = if own { token.span().located_at(span) } else { span };
            if let TokenTree::Group(group) = &token {
                token = Group::new(group.delimiter(), relocate(group.stream(), span)).into();
            }
            token.set_span(located);
            token
        });
        relocated.collect()
    }
    let first = tokens.clone().into_iter().next().map_or(span, |first| first.span().located_at(span));
    relocate(tokens.clone(), first)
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
