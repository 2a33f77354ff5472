//! OpenSpiel's gaps, Gambit's games, postflop-solver's values and the OLPS portfolios.

#![cfg(test)]

mod gambit;
mod general;
mod holdem;
mod openspiel;
mod portfolio;

/// The text of a file in the shared folder.
fn shared(path: &str) -> String {
    String::from_utf8_lossy(&std::fs::read(format!("{}/{path}", env!("SHARED"))).unwrap()).into_owned()
}
