//! Sets, with their learners.

use super::arguments::{Arguments, Parenthesized, named};
use super::constraints::{constrained, pair_indices};
use super::{Kind, Learner, Term, Vertex, game, is_lowercase, written};
use crate::report::{Errors, suggest};
use proc_macro2::Span;
use syn::ext::IdentExt;
use syn::parse::discouraged::Speculative;
use syn::parse::{ParseStream, Parser};
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{Expr, Ident, Token, token};

/// Each set's name, and how it is written.
const SETS: &[(&str, &str)] = &[
    ("simplex", "simplex(n)"),
    ("swap", "swap(simplex(n))"),
    ("subsets", "subsets(n, k)"),
    ("paths", "paths(s -> a, a -> t, ...)"),
    ("point", "point([x0, x1, ...])"),
    ("interval", "interval(low, high)"),
    ("box", "box([low, ...], [high, ...])"),
    ("ball", "ball(n, radius)"),
    ("polytope", "polytope([x0, x1, ...], ...)"),
    ("product", "product(A, B, ...)"),
    ("hull", "hull(A, B, ...)"),
    ("minkowski", "minkowski(A, B, ...)"),
    ("affine", "affine(A, matrix, optional offset)"),
    ("infoset", "infoset(action => A, action, ...)"),
    ("treeplex", "treeplex(\"file.efg\", player = 1)"),
    ("lagrangian", "lagrangian(A, constraint, ...)"),
    ("intersect", "intersect(A, constraint, ...)"),
    ("game", "game(\"file.efg\")` or `game(A, B, matrix)"),
    ("general_game", "general_game(\"file.efg\")` or `general_game(A, B, ..., payoffs = [a, b, ...])"),
    ("bandit", "bandit(simplex(n), optional losses = low..=high)"),
    ("paced", "paced(A, budgets = [b0, ...], rounds = n)"),
];

/// Takes `word` if it comes next and another name follows it.
fn prefix(input: ParseStream<'_>, word: &str) -> Option<Span> {
    let (first, rest) = input.cursor().ident()?;
    (first == word && rest.ident().is_some_and(|(next, _)| next != "on"))
        .then(|| input.parse::<Ident>().ok())?
        .map(|word| word.span())
}

/// Takes `learner on`, if that comes next.
fn learner(input: ParseStream<'_>) -> syn::Result<Option<Learner>> {
    let fork = input.fork();
    let optimistic = prefix(&fork, "optimistic");
    let Ok(path) = fork.parse() else { return Ok(None) };
    let plus = fork.parse::<Token![+]>().is_ok();
    let arguments = Parenthesized::parse(&fork);
    if !fork.parse::<Ident>().is_ok_and(|word| word == "on") {
        let forgot = (plus || optimistic.is_some()) && fork.peek(token::Paren);
        return if forgot {
            Err(syn::Error::new_spanned(path, "write `on` between a learner and its set"))
        } else {
            Ok(None)
        };
    }
    input.advance_to(&fork);
    let list = |list: Parenthesized| {
        let parsed = Punctuated::<Expr, Token![,]>::parse_terminated.parse2(list.tokens);
        parsed.map(Vec::from_iter).map_err(|error| super::arguments::ending_at(error, list.close))
    };
    Ok(Some(Learner { optimistic, path, plus, arguments: arguments.map(list).transpose()? }))
}

/// A set or a game, with the learners before it.
pub fn term(input: ParseStream<'_>, errors: &mut Errors) -> syn::Result<Term> {
    let (mut learners, mut parallel) = (Vec::new(), None);
    loop {
        if let Some(span) = prefix(input, "parallel") {
            parallel = Some(span);
        } else if let Some(learner) = learner(input)? {
            learners.push(learner);
        } else {
            let (span, kind) = set(input, errors)?;
            return Ok(Term { span, learners, parallel, kind });
        }
    }
}

fn set(input: ParseStream<'_>, errors: &mut Errors) -> syn::Result<(Span, Kind)> {
    if let Ok(hole) = input.parse::<Token![_]>() {
        return Ok((hole.span, Kind::Hole));
    }
    let fork = input.fork();
    let name = fork.call(Ident::parse_any);
    if name.is_err() && !input.peek(Token![::]) && !input.peek(Token![<]) {
        return Err(input.error("expected a set, such as `simplex(3)`, or a type"));
    }
    let Some(name) = name.ok().filter(|name| !fork.peek(Token![::]) && is_set_name(name, fork.peek(token::Paren)))
    else {
        let named = named(input)?;
        return Ok((named.ty.span(), Kind::Named(named)));
    };
    input.advance_to(&fork);

    let (word, arguments) = (name.to_string(), Parenthesized::parse(input));
    let names: Vec<&str> = SETS.iter().map(|set| set.0).collect();
    let kind = match (SETS.iter().find(|set| set.0 == word), arguments) {
        (Some((_, usage)), Some(mut arguments)) => {
            if word == "lagrangian" || word == "intersect" {
                arguments.tokens = pair_indices(arguments.tokens);
            } else if word == "game" {
                arguments.tokens = written::with_commas(arguments.tokens);
            }
            arguments.read(usage, errors, |arguments| construction(&word, arguments))
        }
        (Some((_, usage)), None) => {
            return Err(syn::Error::new(name.span(), format!("`{word}` needs arguments; write `{usage}`")));
        }
        (None, Some(_)) => {
            errors.at(name.span(), format!("unknown set `{word}`; {}", suggest(&word, "sets", &names)));
            None
        }
        (None, None) => {
            let message =
                format!("`{word}` is not a set; for a value write `Type = {word}`, and for a learner `{word} on set`");
            return Err(syn::Error::new(name.span(), message));
        }
    };
    Ok((name.span(), kind.unwrap_or(Kind::Broken)))
}

/// Whether a name is meant as one of the language's, rather than as a type.
fn is_set_name(name: &Ident, called: bool) -> bool {
    is_lowercase(name) || (called && SETS.iter().any(|set| name.to_string().eq_ignore_ascii_case(set.0)))
}

fn construction(name: &str, arguments: &mut Arguments<'_, '_>) -> Option<Kind> {
    let mut pair = |kind: fn(Expr, Expr) -> Kind| {
        let (a, b) = (arguments.expr(), arguments.expr());
        Some(kind(a?, b?))
    };
    Some(match name {
        "interval" => pair(Kind::Interval)?,
        "box" => pair(Kind::Cuboid)?,
        "ball" => pair(Kind::Ball)?,
        "simplex" => Kind::Simplex(arguments.expr()?),
        "swap" => Kind::Swap(Box::new(arguments.term())),
        "subsets" => pair(Kind::Subsets)?,
        "paths" => {
            Kind::Paths(arguments.list(|list| list.next(edges)).into_iter().collect::<Option<Vec<_>>>()?.concat())
        }
        "point" => Kind::Point(arguments.expr()?),
        "polytope" => Kind::Polytope(arguments.list(Arguments::expr).into_iter().collect::<Option<_>>()?),
        "product" => product(arguments),
        "hull" => Kind::Hull(arguments.list(Arguments::term)),
        "minkowski" => Kind::Minkowski(arguments.list(Arguments::term)),
        "affine" => {
            let (child, matrix) = (arguments.term(), arguments.expr());
            Kind::Affine(Box::new(child), matrix?, if arguments.more() { arguments.expr() } else { None })
        }
        "infoset" => Kind::Infoset(arguments.list(|list| list.next(action)).into_iter().collect::<Option<_>>()?),
        "treeplex" => {
            let (path, player) = (arguments.expr(), arguments.next(player));
            Kind::Treeplex(path?, player?)
        }
        "game" => Kind::Game(Box::new(game::game(arguments))),
        "general_game" => Kind::GeneralGame(Box::new(game::general_game(arguments)?)),
        "bandit" | "paced" => {
            let (child, mut options) = (Box::new(arguments.term()), Vec::new());
            while arguments.more() {
                arguments.setting(if name == "bandit" { &["losses"] } else { &["budgets", "rounds"] }, &mut options);
            }
            if name == "bandit" { Kind::Bandit(child, options) } else { Kind::Paced(child, options) }
        }
        _ => constrained(name == "intersect", arguments),
    })
}

fn product(arguments: &mut Arguments<'_, '_>) -> Kind {
    let first = arguments.next(|input, errors| {
        let child = term(input, errors)?;
        Ok((child, if input.parse::<Token![;]>().is_ok() { Some(input.parse()?) } else { None }))
    });
    let mut children = match first {
        Some((child, Some(copies))) => return Kind::Repeat(Box::new(child), copies),
        Some((child, None)) => vec![child],
        None => vec![Term::new(Span::call_site(), Kind::Broken)],
    };
    while arguments.more() {
        children.push(arguments.term());
    }
    Kind::Product(children)
}

fn action(input: ParseStream<'_>, errors: &mut Errors) -> syn::Result<(Ident, Option<Term>)> {
    let name = input.call(Ident::parse_any).map_err(|_| input.error("expected an action's name"))?;
    if input.peek(token::Paren) {
        return Err(syn::Error::new(name.span(), format!("an action needs a name: write `action => {name}(...)`")));
    }
    Ok((name, if input.parse::<Token![=>]>().is_ok() { Some(term(input, errors)?) } else { None }))
}

fn vertex(input: ParseStream<'_>) -> syn::Result<Vertex> {
    let (span, error) = (input.span(), input.error("expected a vertex: a name or a whole number"));
    let name = match input.call(Ident::parse_any) {
        Ok(name) => name.unraw().to_string(),
        Err(_) => input.parse::<syn::LitInt>().map_err(|_| error)?.base10_digits().to_owned(),
    };
    Ok(Vertex { name, span })
}

/// `a -> b`, or a chain such as `a -> b -> c`.
fn edges(input: ParseStream<'_>, _: &mut Errors) -> syn::Result<Vec<[Vertex; 2]>> {
    let (mut tail, mut edges) = (vertex(input)?, Vec::new());
    while input.parse::<Token![->]>().is_ok() {
        let head = vertex(input)?;
        edges.push([std::mem::replace(&mut tail, head.clone()), head]);
    }
    if edges.is_empty() {
        return Err(syn::Error::new(tail.span, format!("an edge needs a head: write `{} -> vertex`", tail.name)));
    }
    Ok(edges)
}

fn player(input: ParseStream<'_>, _: &mut Errors) -> syn::Result<Expr> {
    let error = input.error("write `player = 1`, with the player's number in the file");
    if input.parse::<Ident>().is_ok_and(|word| word == "player") && input.parse::<Token![=]>().is_ok() {
        return input.parse();
    }
    Err(error)
}
