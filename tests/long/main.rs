//! The tests that run millions of rounds, or large games.

mod ages;
mod bandits;
#[path = "../suite/support/checks.rs"]
mod checks;
mod large_games;
mod layouts;
mod leaves;
mod memory;
mod pace;
#[path = "../../examples/radio/peers.rs"]
#[allow(dead_code)]
mod peers;
