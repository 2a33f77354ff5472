//! From a checked circuit to tokens: types from `circuit-core`, and the statements that give
//! them their numbers. It cannot fail, and it emits none of the learners' arithmetic.

mod constrained;
mod diagram;
mod docs;
mod game;
mod graph;
mod item;
mod nodes;
mod numbers;
mod tables;

use crate::check::{Circuit, Constants, Dim, Program};
use crate::report::{Errors, moved};
use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::Ident;

/// A node's type, and the statements that wire a zeroed one at `node`, a `&mut` to it.
struct Part {
    ty: TokenStream,
    wiring: TokenStream,
}

impl Part {
    fn plain(ty: TokenStream) -> Self {
        Self { ty, wiring: TokenStream::new() }
    }

    /// The wiring, for the part at `place`.
    fn at(&self, place: &TokenStream) -> TokenStream {
        let wiring = &self.wiring;
        if wiring.is_empty() { TokenStream::new() } else { quote!({ let node = &mut #place; #wiring }) }
    }
}

/// Joins parts into a balanced tree of pairs, so that types nest only logarithmically deep.
fn balanced(mut parts: Vec<Part>, pair: &dyn Fn(&TokenStream, &TokenStream) -> TokenStream) -> Part {
    if parts.len() < 2 {
        return parts.pop().unwrap_or_else(|| Part::plain(quote!(())));
    }
    let right = balanced(parts.split_off(parts.len() / 2), pair);
    let left = balanced(parts, pair);
    let wirings = [left.at(&quote!(node.0)), right.at(&quote!(node.1))];
    Part { ty: pair(&left.ty, &right.ty), wiring: quote!(#(#wirings)*) }
}

/// The emission of one circuit.
struct Emitter<'a> {
    krate: &'a TokenStream,
    /// The path of `circuit-core`'s hidden module.
    private: TokenStream,
    scalar: TokenStream,
    is_f32: bool,
    parts: &'a Ident,
    constants: Constants,
    /// The traits that the hidden type implements, and its other constants.
    impls: Vec<TokenStream>,
    /// Whether the statements in hand run once for each copy of a product.
    repeated: bool,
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
            constants: circuit.constants.clone(),
            impls: Vec::new(),
            repeated: false,
            first_error,
        }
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
