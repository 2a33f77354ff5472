//! A game that is written out: its private information, its named subtrees, and its tree.

use super::arguments::{Arguments, Parenthesized};
use super::{Setting, Source};
use crate::report::Errors;
use proc_macro2::{Punct, Spacing, Span, TokenStream, TokenTree};
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::parse::discouraged::Speculative;
use syn::{Expr, Ident, Token, token};

/// The words of which a tree is made.
pub const PARTS: &[&str] = &["first", "second", "pay", "showdown", "reveal"];
/// One more, which gives way to a subtree of that name.
pub const CHANCE: &str = "chance";
pub const DEAL: &str = "deal(deck = 52, hand = 2, rank = |cards| ..)";
const TYPES: &str = "types(prior, optional names = [first, second])";

pub struct Written {
    pub private: Option<Private>,
    pub subtrees: Vec<Subtree>,
    pub root: Tree,
    /// In its place, a reference to a `Tree` that is built at run time.
    pub given: Option<Expr>,
}

/// `deal(..)`, or `types(prior, ..)`.
pub struct Private {
    pub name: Ident,
    pub prior: Option<Expr>,
    pub settings: Vec<Setting>,
}

/// `let name(parameters) = body`.
pub struct Subtree {
    pub name: Ident,
    pub parameters: Vec<Ident>,
    pub body: Tree,
}

pub enum Tree {
    /// `mover(action => tree, ...)`, or `chance(outcome: probability => tree, ...)`.
    Choice(Ident, Vec<Branch>),
    /// `name`, or `name(arguments)`.
    Call(Ident, Option<Vec<Argument>>),
    Broken,
}

pub struct Branch {
    pub name: Ident,
    pub probability: Option<Argument>,
    pub tree: Tree,
}

/// An argument, in each way that it can be read. Only its use tells which is meant.
pub struct Argument {
    pub tree: Option<Tree>,
    pub number: Option<Expr>,
    /// Where it says `rake =`, if it does.
    pub rake: Option<Span>,
}

/// Whether the arguments of `game` that come next are those of a written game.
pub fn is_next(input: ParseStream<'_>) -> bool {
    let begins =
        |word: Ident| word == "deal" || word == "types" || word == CHANCE || PARTS.iter().any(|part| word == part);
    input.peek(Token![let])
        || input.peek(Token![&])
        || (input.peek2(token::Paren) && input.fork().parse().is_ok_and(begins))
}

/// Lets a `;` end a `let`, as a comma does.
pub fn with_commas(tokens: TokenStream) -> TokenStream {
    let mut in_let = false;
    let replaced = tokens.into_iter().map(|token| match token {
        TokenTree::Punct(end) if end.as_char() == ';' && std::mem::take(&mut in_let) => {
            let mut comma = Punct::new(',', Spacing::Alone);
            comma.set_span(end.span());
            comma.into()
        }
        _ => {
            in_let |= matches!(&token, TokenTree::Ident(word) if word == "let");
            token
        }
    });
    replaced.collect()
}

fn at_private(input: ParseStream<'_>) -> bool {
    input.peek2(token::Paren) && input.fork().parse::<Ident>().is_ok_and(|word| word == "deal" || word == "types")
}

pub fn written(arguments: &mut Arguments<'_, '_>) -> Option<Source> {
    let (mut private, mut subtrees, mut sound) = (None, Vec::new(), true);
    while arguments.input.peek(Token![let]) || at_private(arguments.input) {
        if arguments.input.peek(Token![let]) {
            sound &= arguments.next(subtree).map(|subtree| subtrees.push(subtree)).is_some();
        } else if let Some(read) = arguments.next(information).flatten() {
            let span = read.name.span();
            if private.replace(read).is_some() {
                arguments.errors.at(span, "a game has one `deal` or one `types`");
            }
        } else {
            sound = false;
        }
    }
    if !arguments.more() || arguments.at_setting() {
        return arguments.missing("the game has no tree; write one such as `first(check => pay(0), bet => pay(1))`");
    }
    let given = if arguments.input.peek(Token![&]) { Some(arguments.expr()?) } else { None };
    let root = if given.is_some() { Tree::Broken } else { arguments.next(tree)? };
    while arguments.more() && !arguments.at_setting() {
        let message = match arguments.input.peek(Token![let]) || at_private(arguments.input) {
            true => "this comes before the tree",
            false => "a game has one tree, and after it only options; to name a subtree, write `let name = ..`",
        };
        arguments.errors.at(arguments.input.span(), message);
        while arguments.more() && !arguments.at_setting() && arguments.input.parse::<TokenTree>().is_ok() {}
    }
    sound.then_some(Source::Written(Written { private, subtrees, root, given }))
}

fn information(input: ParseStream<'_>, errors: &mut Errors) -> syn::Result<Option<Private>> {
    let name: Ident = input.parse()?;
    let (usage, known): (_, &[&str]) = if name == "deal" {
        (DEAL, &["deck", "hand", "rank", "ranges", "board", "names", "suits"])
    } else {
        (TYPES, &["names"])
    };
    let before = errors.count();
    let read = |list: &mut Arguments<'_, '_>| {
        let (prior, mut settings) = (if name == "types" { Some(list.expr()?) } else { None }, Vec::new());
        while list.more() {
            if !list.at_setting() {
                return list.missing(&format!("expected an option with its name; write `{usage}`"));
            }
            list.setting(known, &mut settings);
        }
        Some((prior, settings))
    };
    let read = Parenthesized::parse(input).and_then(|list| list.read(usage, errors, read));
    Ok(read.filter(|_| errors.count() == before).map(|(prior, settings)| Private { name, prior, settings }))
}

fn subtree(input: ParseStream<'_>, errors: &mut Errors) -> syn::Result<Subtree> {
    input.parse::<Token![let]>()?;
    let name: Ident = input.parse()?;
    let parameter = |input: ParseStream<'_>, _: &mut Errors| {
        let name: Ident = input.parse()?;
        if input.peek(Token![:]) { Err(input.error("a subtree's parameters have no types")) } else { Ok(name) }
    };
    let parameters = match Parenthesized::parse(input) {
        None => Some(Vec::new()),
        Some(list) => list.read("let name(parameter, ...) = tree", errors, |list| every(list, parameter)),
    };
    input.parse::<Token![=]>()?;
    let body = tree(input, errors)?;
    Ok(Subtree {
        name,
        body: if parameters.is_some() { body } else { Tree::Broken },
        parameters: parameters.unwrap_or_default(),
    })
}

/// All of a list, which may be empty, if all of it can be read.
fn every<R>(
    list: &mut Arguments<'_, '_>,
    read: impl Fn(ParseStream<'_>, &mut Errors) -> syn::Result<R>,
) -> Option<Vec<R>> {
    let items: Vec<Option<R>> = std::iter::from_fn(|| list.more().then(|| list.next(&read))).collect();
    items.into_iter().collect()
}

fn has_arrow(tokens: &TokenStream) -> bool {
    let symbols =
        tokens.clone().into_iter().map(|token| if let TokenTree::Punct(p) = token { p.as_char() } else { ' ' });
    symbols.collect::<String>().contains("=>")
}

fn tree(input: ParseStream<'_>, errors: &mut Errors) -> syn::Result<Tree> {
    // A `macro_rules!` wraps an expression that it passes on.
    if input.peek(token::Group) && input.fork().parse::<Expr>().is_ok() {
        let tokens = quote::ToTokens::into_token_stream(super::bare(&input.parse()?));
        return syn::parse::Parser::parse2(|input: ParseStream<'_>| tree(input, errors), tokens);
    }
    let expected = input
        .error("expected a tree: `first(..)`, `second(..)`, `pay(n)`, `showdown(n)`, `reveal(..)` or a subtree's name");
    let name: Ident = input.parse().map_err(|_| expected)?;
    let read = match Parenthesized::parse(input) {
        None => Some(Tree::Call(name, None)),
        Some(list) if has_arrow(&list.tokens) => list
            .read("first(action => tree, ...)", errors, |list| every(list, action))
            .map(|actions| Tree::Choice(name, actions)),
        Some(list) => list
            .read("name(argument, ...)", errors, |list| every(list, argument))
            .map(|list| Tree::Call(name, Some(list))),
    };
    Ok(read.unwrap_or(Tree::Broken))
}

fn action(input: ParseStream<'_>, errors: &mut Errors) -> syn::Result<Branch> {
    let name = input
        .call(Ident::parse_any)
        .map_err(|_| input.error("expected an action's name, such as `bet` or `bet_50`"))?;
    if input.peek(token::Paren) {
        return Err(syn::Error::new(name.span(), format!("an action needs a name: write `action => {name}(...)`")));
    }
    let number = if input.parse::<Option<Token![:]>>()?.is_some() { Some(input.parse()?) } else { None };
    let probability = number.map(|number| Argument { tree: None, number: Some(number), rake: None });
    if input.parse::<Token![=>]>().is_err() {
        return Err(syn::Error::new(name.span(), format!("say what follows this action, as in `{name} => pay(0)`")));
    }
    Ok(Branch { name, probability, tree: tree(input, errors)? })
}

fn argument(input: ParseStream<'_>, errors: &mut Errors) -> syn::Result<Argument> {
    let ends = |fork: ParseStream<'_>| fork.is_empty() || fork.peek(Token![,]);
    if input.fork().parse::<Ident>().is_ok_and(|word| word == "rake")
        && input.peek2(Token![=])
        && !input.peek2(Token![==])
    {
        let (word, _) = (input.parse::<Ident>()?, input.parse::<Token![=]>()?);
        return Ok(Argument { tree: None, number: Some(input.parse()?), rake: Some(word.span()) });
    }
    let (as_number, as_tree, mut trial) = (input.fork(), input.fork(), Errors::default());
    let (number, tree) = (as_number.parse::<Expr>(), tree(&as_tree, &mut trial).ok().filter(|_| ends(&as_tree)));
    match (number, tree) {
        (Ok(number), tree) => {
            input.advance_to(&as_number);
            Ok(Argument { tree: tree.filter(|_| trial.count() == 0), number: Some(number), rake: None })
        }
        (Err(_), Some(tree)) => {
            input.advance_to(&as_tree);
            errors.absorb(trial);
            Ok(Argument { tree: Some(tree), number: None, rake: None })
        }
        (Err(error), None) => Err(error),
    }
}
