//! A list of arguments in which one mistake does not hide the next.

use super::{Kind, Named, Setting, Term, Value, is_lowercase};
use crate::report::{Errors, suggest};
use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::discouraged::Speculative;
use syn::parse::{ParseStream, Parser};
use syn::{Expr, Ident, Token, Type};

/// The tokens between a pair of parentheses.
pub struct Parenthesized {
    pub tokens: TokenStream,
    pub close: Span,
}

impl Parenthesized {
    /// Takes the next token, if it is a pair of parentheses.
    pub fn parse(input: ParseStream<'_>) -> Option<Self> {
        let taken = input.step(|cursor| match cursor.group(Delimiter::Parenthesis) {
            Some((inside, span, rest)) => Ok((Self { tokens: inside.token_stream(), close: span.close() }, rest)),
            None => Err(cursor.error("expected parentheses")),
        });
        taken.ok()
    }

    /// Reads the arguments with `read`. `usage` is shown if there are too few or too many.
    pub fn read<R>(
        self,
        usage: &str,
        errors: &mut Errors,
        read: impl FnOnce(&mut Arguments<'_, '_>) -> Option<R>,
    ) -> Option<R> {
        let before = errors.count();
        let parser = |input: ParseStream<'_>| {
            let mut arguments = Arguments { input, errors, usage, close: self.close, short: false };
            let result = read(&mut arguments);
            if arguments.more() && result.is_some() {
                arguments.errors.at(input.span(), format!("one argument too many; write `{usage}`"));
            }
            input.parse::<TokenStream>().map(|_| result)
        };
        parser.parse2(self.tokens).unwrap_or_else(|error| {
            if errors.count() == before {
                errors.push(error);
            }
            None
        })
    }
}

/// Arguments that are being read.
pub struct Arguments<'a, 'b> {
    pub input: ParseStream<'a>,
    pub errors: &'b mut Errors,
    usage: &'b str,
    close: Span,
    /// Whether a missing argument has been reported.
    short: bool,
}

impl Arguments<'_, '_> {
    pub fn more(&self) -> bool {
        !self.input.is_empty()
    }

    /// Reads an argument and the comma after it. On an error it skips to the next argument.
    pub fn next<R>(&mut self, parse: impl FnOnce(ParseStream<'_>, &mut Errors) -> syn::Result<R>) -> Option<R> {
        if !self.more() {
            if !std::mem::replace(&mut self.short, true) {
                self.errors.at(self.close, format!("an argument is missing; write `{}`", self.usage));
            }
            return None;
        }
        let fork = self.input.fork();
        let parsed = parse(&fork, self.errors).and_then(|parsed| {
            if !fork.is_empty() {
                fork.parse::<Token![,]>()?;
            }
            Ok(parsed)
        });
        match parsed {
            Ok(parsed) => {
                self.input.advance_to(&fork);
                Some(parsed)
            }
            Err(error) => {
                self.short |= error.to_string() == "expected `,`";
                self.errors.push(ending_at(error, self.close));
                while self.input.parse::<Token![,]>().is_err() && self.input.parse::<TokenTree>().is_ok() {}
                None
            }
        }
    }

    /// Reports what should come next, at the next token or at the end.
    pub fn missing<R>(&mut self, message: &str) -> Option<R> {
        self.errors.at(if self.more() { self.input.span() } else { self.close }, message);
        None
    }

    pub fn expr(&mut self) -> Option<Expr> {
        self.next(|input, _| input.parse())
    }

    pub fn term(&mut self) -> Term {
        let span = self.input.span();
        self.next(super::set::term).unwrap_or(Term::new(span, Kind::Broken))
    }

    /// One argument or more, all read alike.
    pub fn list<R>(&mut self, mut read: impl FnMut(&mut Self) -> R) -> Vec<R> {
        let mut items = vec![read(self)];
        while self.more() {
            items.push(read(self));
        }
        items
    }

    /// Whether `name = ...` comes next.
    pub fn at_setting(&self) -> bool {
        let fork = self.input.fork();
        fork.call(Ident::parse_any).is_ok_and(|name| is_lowercase(&name))
            && fork.peek(Token![=])
            && !fork.peek(Token![==])
    }

    /// Reads `name = value` into `settings`, if the name is one of `known`.
    pub fn setting(&mut self, known: &[&str], settings: &mut Vec<Setting>) {
        let setting = self.next(|input, errors| {
            let name = input.call(Ident::parse_any)?;
            let word = name.to_string();
            if !known.contains(&word.as_str()) {
                return Err(syn::Error::new(
                    name.span(),
                    format!("unknown option `{word}`; {}", suggest(&word, "options here", known)),
                ));
            }
            if settings.iter().any(|setting| setting.name == name) {
                return Err(syn::Error::new(name.span(), format!("`{word}` is given twice")));
            }
            input.parse::<Token![=]>()?;
            let builtin =
                input.fork().call(Ident::parse_any).is_ok_and(|name| is_lowercase(&name)) && !input.peek2(Token![::]);
            let value = match word.as_str() {
                "first" | "second" => Value::Term(super::set::term(input, errors)?),
                "players" => sets(input, errors)?,
                "distance" | "d1" | "d2" if !builtin => Value::Named(named(input)?),
                _ => Value::Expr(input.parse()?),
            };
            Ok(Setting { name, value })
        });
        settings.extend(setting);
    }
}

/// `[A, B, ...]`.
fn sets(input: ParseStream<'_>, errors: &mut Errors) -> syn::Result<Value> {
    const USAGE: &str = "players = [_, swap(_), ...]";
    let error = input.error(format!("write a set for each player: `{USAGE}`"));
    let Some(group) = input.parse::<proc_macro2::Group>().ok().filter(|group| group.delimiter() == Delimiter::Bracket)
    else {
        return Err(error);
    };
    let list = Parenthesized { tokens: group.stream(), close: group.span_close() };
    Ok(Value::Terms(
        list.read(USAGE, errors, |list| Some(list.list(Arguments::term))).unwrap_or_default(),
        group.span(),
    ))
}

/// `Type` or `Type = value`.
pub fn named(input: ParseStream<'_>) -> syn::Result<Named> {
    let ty = Type::Path(input.parse()?);
    if input.peek(syn::token::Paren) || input.peek(syn::token::Brace) {
        return Err(syn::Error::new_spanned(ty, "a value needs its type before it: write `Type = value`"));
    }
    let given = input.peek(Token![=]) && !input.peek(Token![==]);
    Ok(Named {
        ty,
        value: if given { input.parse::<Token![=]>().and_then(|_| input.parse()).map(Some)? } else { None },
    })
}

/// syn blames the whole invocation for input that ends too soon. This blames `end`.
pub fn ending_at(error: syn::Error, end: Span) -> syn::Error {
    if format!("{:?}", error.span()) == format!("{:?}", Span::call_site()) {
        syn::Error::new(end, error)
    } else {
        error
    }
}
