//! The macro's source as an ordinary library, which a procedural macro crate cannot be.

extern crate alloc;

#[path = "../circuit-macros/src/check/mod.rs"]
mod check;
#[path = "../circuit-macros/src/compiler.rs"]
mod compiler;
#[path = "../circuit-macros/src/emit/mod.rs"]
mod emit;
#[path = "../circuit-macros/src/gamefile/mod.rs"]
mod gamefile;
#[path = "../circuit-macros/src/layout/mod.rs"]
mod layout;
#[path = "../circuit-macros/src/report.rs"]
mod report;
#[path = "../circuit-macros/src/syntax/mod.rs"]
mod syntax;

/// Compiles text as a definition, if it is made of Rust's tokens.
pub fn definition(text: &str) {
    if let Ok(tokens) = text.parse::<proc_macro2::TokenStream>() {
        compiler::compile(quote::quote!([circuit_core] #tokens));
    }
}

/// Reads bytes as a game file, and lays the game out.
pub fn game_file(bytes: &[u8]) {
    if let Ok(game) = gamefile::read(bytes).map(layout::Game::new) {
        match &game.products {
            Some([first, second]) => assert!(first.largest() == second.largest(), "both players see one matrix"),
            None => assert!(game.losses().len() >= game.form.players(), "each player has an empty sequence"),
        }
    }
}
