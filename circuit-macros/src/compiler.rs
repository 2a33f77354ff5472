//! The stages, in order.

use crate::report::Errors;
use crate::{check, emit, syntax};
use proc_macro2::{TokenStream, TokenTree};
use quote::quote;

/// Compiles `[path] definition`, where the path leads to `circuit-core`.
pub fn compile(input: TokenStream) -> TokenStream {
    let mut tokens = input.into_iter();
    let Some(TokenTree::Group(krate)) = tokens.next() else {
        return quote!(::core::compile_error!("use `circuit_core::circuit!`"););
    };
    let krate = krate.stream();
    let mut errors = Errors::default();
    let input = syntax::parse(tokens.collect(), &mut errors);
    let program = check::check(&input, &krate, &mut errors);
    emit::emit(&program, &krate, errors)
}
