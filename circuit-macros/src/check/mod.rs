//! From syntax to a checked circuit: dimensions, learners, numbers, constraints and files.
//!
//! What the macro can see, it checks here. What only the compiler can know, such as a constant's
//! value or a type's dimension, becomes a constant or an assertion that `cargo check` evaluates.

mod amounts;
mod arrays;
mod bandit;
pub mod builtins;
mod constrained;
mod dims;
mod expand;
mod files;
mod game;
mod general_game;
mod graph;
mod learners;
mod linear;
mod locks;
mod names;
mod numbers;
mod on_boards;
mod paced;
mod runtime_game;
mod sets;
mod spots;
mod timing;
mod tree;
mod vector_terms;
mod written;

pub use amounts::{Amount, Amounts};
pub use bandit::LOSSES_NEED;
pub use game::{ANCHORED_NEEDS, ENTROPY_NEEDS};
pub use graph::Graph;
pub use names::file_of;
pub use paced::ROUNDS_NEED;
pub use timing::mentions;
pub use tree::*;

use crate::report::{Errors, moved};
use crate::syntax::{self, Input, Item};
use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote};
use std::collections::HashMap;
use syn::Ident;
use syn::ext::IdentExt;

/// What later items of an invocation know of an earlier one.
#[derive(Clone)]
struct Earlier<'a> {
    item: &'a Item,
    dim: Option<usize>,
    /// Whether a `const fn` can make it without arguments.
    constant: bool,
    names: names::Names,
}

/// The checking of one item.
struct Checker<'a> {
    errors: &'a mut Errors,
    item: &'a Item,
    is_expression: bool,
    krate: &'a TokenStream,
    files: &'a mut files::Files,
    earlier: &'a HashMap<String, Earlier<'a>>,
    /// `f32` or `f64`.
    scalar: Ident,
    /// The hidden type that holds the constants.
    parts: Ident,
    constants: Constants,
    /// Whether a `const fn` can do everything so far.
    constant: bool,
    inferred: Vec<dims::Inference>,
    /// What an operand in the number in hand may be.
    operand: numbers::Operand,
    /// The parameters of a subtree that the number in hand mentions.
    bound: Vec<(Ident, Scalar)>,
}

/// Checks a whole invocation.
pub fn check<'a>(input: &'a Input, krate: &TokenStream, errors: &mut Errors) -> Program<'a> {
    let (items, expression) = match input {
        Input::Items(items) => (items.as_slice(), None),
        Input::Expression { item, fallible } => (std::slice::from_ref(&**item), Some(*fallible)),
    };
    let (mut files, mut earlier, mut circuits) = (files::Files::default(), HashMap::new(), Vec::new());
    for item in items {
        let before = errors.count();
        let scalar = match &item.scalar {
            Some(scalar) if scalar == "f32" || scalar == "f64" => scalar.to_string(),
            other => {
                other.iter().for_each(|other| errors.at(other.span(), "a circuit's scalar is `f32` or `f64`"));
                "f64".to_owned()
            }
        };
        let mut checker = Checker {
            errors,
            item,
            is_expression: expression.is_some(),
            krate,
            files: &mut files,
            earlier: &earlier,
            scalar: Ident::new(&scalar, Span::call_site()),
            parts: format_ident!("__{}Parts", item.name.unraw(), span = Span::call_site()),
            constants: Constants::default(),
            constant: item.parameters.iter().all(|(_, ty)| timing::is_plain_data(ty)),
            inferred: Vec::new(),
            operand: numbers::Operand::Scalar,
            bound: Vec::new(),
        };
        let body = checker.body(&item.body);
        checker.require_inferred();
        let Checker { scalar, parts, constants, constant, .. } = checker;
        let body = match body {
            _ if !item.broken && errors.count() == before => body,
            Some(Body::RuntimeGame(_)) => Some(Body::RuntimeGame(None)),
            _ => None,
        };

        let conditional = item.attributes.iter().any(|attribute| attribute.path().is_ident("cfg"));
        if let (Some(Body::Set(node)), false) = (&body, conditional) {
            let constant = constant && item.parameters.is_empty();
            earlier.insert(
                item.name.to_string(),
                Earlier { item, dim: node.dim.known(), constant, names: names::Names::of(node) },
            );
        }
        circuits.push(Circuit { item, scalar, parts, constants, constant, body });
    }
    Program { circuits, expression, watched: files.watched, variables: files.variables }
}

impl Checker<'_> {
    fn body(&mut self, term: &syntax::Term) -> Option<Body> {
        match &term.kind {
            syntax::Kind::Game(game) => self.game(term, game),
            syntax::Kind::GeneralGame(game) => {
                self.general_game(term, game).map(|game| Body::GeneralGame(Box::new(game)))
            }
            syntax::Kind::Bandit(set, options) => {
                self.bandit(term, set, options).map(|bandit| Body::Bandit(Box::new(bandit)))
            }
            syntax::Kind::Paced(set, options) => {
                self.paced(term, set, options).map(|paced| Body::Paced(Box::new(paced)))
            }
            _ => Some(Body::Set(self.set(term, &learners::Scope::outermost(builtins::ON_SIMPLEXES)))),
        }
    }

    /// The path of `circuit-core`'s hidden module, pointing at `span` for the sake of errors.
    fn private(&self, span: Span) -> TokenStream {
        let krate = self.krate;
        moved(&quote!(#krate::__private), span)
    }
}
