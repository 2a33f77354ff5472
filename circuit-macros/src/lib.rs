//! The compiler behind `circuit_core::circuit!`. Depend on `circuit-core`, not on this crate.
//!
//! The stages run one way: `syntax` parses, `check` resolves dimensions, learners and names,
//! `layout` arranges a game for vector lanes, and `emit` writes types and their wiring. Only the
//! first two can fail, and they collect their errors. `gamefile` reads Gambit's formats.

mod check;
mod compiler;
mod emit;
mod gamefile;
mod layout;
mod manual;
#[cfg(test)]
mod mutations;
mod report;
mod syntax;

/// Compiles a circuit's definition, which follows the path of `circuit-core` in brackets.
#[doc(hidden)]
#[proc_macro]
pub fn compile(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    compiler::compile(input.into()).into()
}

/// Makes modules of the named pages of `circuit-core`'s manual, for rustdoc.
#[doc(hidden)]
#[proc_macro]
pub fn manual(names: proc_macro::TokenStream) -> proc_macro::TokenStream {
    manual::pages(names.into()).into()
}
