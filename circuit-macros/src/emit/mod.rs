//! From a checked circuit to tokens: types from `circuit-core`, and the statements that give
//! them their numbers. It cannot fail, and it emits none of the learners' arithmetic.

mod amounts;
mod bandit;
mod constrained;
mod diagram;
mod digest;
mod docs;
mod game;
mod general_game;
mod graph;
mod item;
mod nodes;
mod numbers;
mod on_boards;
mod paced;
mod paths;
mod retune;
mod runtime_game;
mod spots;
mod tables;
mod wiring;
mod written;

use crate::check::{Circuit, Constants, Dim, Program, mentions};
use crate::report::{Errors, moved};
use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::Ident;
use wiring::{Holds, Place, Wire, Wiring};

/// A node's type, and the statements that wire a zeroed one at `node`, a `&mut` to it.
struct Part {
    ty: TokenStream,
    wiring: Wiring,
}

impl Part {
    fn plain(ty: TokenStream) -> Self {
        Self { ty, wiring: Wiring::default() }
    }

    /// The wiring, for the part at these fields.
    fn at(&self, fields: &TokenStream) -> Wiring {
        self.wiring.at(fields)
    }
}

/// Joins parts into a balanced tree of pairs, so that types nest only logarithmically deep.
fn balanced(mut parts: Vec<Part>, pair: &dyn Fn(&TokenStream, &TokenStream) -> TokenStream) -> Part {
    if parts.len() < 2 {
        return parts.pop().unwrap_or_else(|| Part::plain(quote!(())));
    }
    let right = balanced(parts.split_off(parts.len() / 2), pair);
    let left = balanced(parts, pair);
    let wirings = [left.at(&quote!(0)), right.at(&quote!(1))];
    Part { ty: pair(&left.ty, &right.ty), wiring: Wiring::all(wirings) }
}

/// The emission of one circuit.
struct Emitter<'a> {
    krate: &'a TokenStream,
    /// The path of `circuit-core`'s hidden module.
    private: TokenStream,
    scalar: TokenStream,
    is_f32: bool,
    parts: &'a Ident,
    parameters: Vec<&'a Ident>,
    constants: Constants,
    /// The traits that the hidden type implements, and its other constants.
    impls: Vec<TokenStream>,
    /// Whether the statements in hand run once for each copy of a product.
    repeated: bool,
    /// Whether the treeplex in hand is that of a player who takes locks at run time.
    is_lockable: bool,
    /// An expression that fails to compile, with an error that is reported anyway.
    first_error: TokenStream,
}

impl<'a> Emitter<'a> {
    fn new(circuit: &'a Circuit<'_>, krate: &'a TokenStream, first_error: TokenStream) -> Self {
        let scalar = &circuit.scalar;
        Self {
            krate,
            private: quote!(#krate::__private),
            scalar: quote!(#krate::__private::primitive::#scalar),
            is_f32: scalar == "f32",
            parts: &circuit.parts,
            parameters: circuit.item.parameters.iter().map(|parameter| &parameter.0).collect(),
            constants: circuit.constants.clone(),
            impls: Vec::new(),
            repeated: false,
            is_lockable: false,
            first_error,
        }
    }

    /// Whether some of the user's tokens depend on a parameter.
    fn is_tunable(&self, source: &TokenStream) -> bool {
        // A format string can name one too.
        let text = source.to_string();
        let is_formatted = |name: &&Ident| ["}", ":", "$"].iter().any(|end| text.contains(&format!("{{{name}{end}")));
        mentions(source.clone(), &|name, _| self.parameters.contains(&name)) || self.parameters.iter().any(is_formatted)
    }

    /// A part of the type `ty` that these statements fill, from the user's tokens in `source`.
    fn filled(&self, ty: TokenStream, statements: TokenStream, source: &TokenStream, holds: Holds) -> Part {
        let wire = match self.is_tunable(source) {
            _ if statements.is_empty() => return Part::plain(ty),
            true => Wire::Place(Place { ty: ty.clone(), statements, holds }),
            false => Wire::Fixed(statements),
        };
        Part { ty, wiring: Wiring(vec![wire]) }
    }

    /// The same, for numbers.
    fn numeric(&self, ty: TokenStream, statements: TokenStream) -> Part {
        self.filled(ty, statements.clone(), &statements, Holds::Numbers)
    }

    /// A dimension as a generic argument.
    fn dim(&self, dim: &Dim) -> TokenStream {
        let dim = self.constants.resolve(dim);
        quote!({ #dim })
    }

    /// A const expression as a generic argument.
    fn size(&mut self, expression: TokenStream) -> TokenStream {
        let size = self.constants.size(self.parts, expression, String::new());
        quote!({ #size })
    }

    /// The hidden module's path, pointing at `span` for the sake of errors.
    fn private_at(&self, span: Span) -> TokenStream {
        moved(&self.private, span)
    }
}

/// Emits a whole invocation, with its errors.
pub fn emit(program: &Program<'_>, krate: &TokenStream, errors: Errors) -> TokenStream {
    let (errors, files, variables): (Vec<_>, _, _) =
        (errors.into_tokens().collect(), &program.watched, &program.variables);
    let first_error = errors.first().cloned().unwrap_or_default();
    // Cargo rebuilds when an included file changes, also after an error.
    let common = quote! {
        #(#errors)*
        #(const _: &[#krate::__private::primitive::u8] = #krate::__private::include_bytes!(#files);)*
        #(const _: #krate::__private::Option<&#krate::__private::primitive::str> = #krate::__private::option_env!(#variables);)*
    };
    let circuits = program
        .circuits
        .iter()
        .map(|circuit| item::circuit(circuit, Emitter::new(circuit, krate, first_error.clone()), program.expression));
    if program.expression.is_some() { quote!({ #common #(#circuits)* }) } else { quote!(#common #(#circuits)*) }
}
