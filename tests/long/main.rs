//! The tests that run millions of rounds, or large games.

mod bandits;
#[path = "../suite/support/checks.rs"]
mod checks;
mod circuit_bandits;
mod constrained_leduc;
mod crossed_features;
mod grids;
mod hard_projections;
mod large_games;
mod long_lifetimes;
mod memory;
#[path = "../suite/support/model.rs"]
#[allow(dead_code)]
mod model;
mod multipliers;
mod pacing;
mod payoff_kernels;
#[path = "../../examples/radio/peers.rs"]
#[allow(dead_code)]
mod peers;
#[path = "../suite/support/qp.rs"]
mod qp;
mod reference_payoffs;
mod settings;
