//! The tests that run millions of rounds, or large games.

mod ages;
#[path = "../suite/support/checks.rs"]
mod checks;
mod large_games;
mod pace;
