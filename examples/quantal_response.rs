//! Quantal response equilibria of rock, paper, scissors in which rock beats scissors twice over.

use circuit_core::{Error, prelude::*};

const PAYOFFS: [[f64; 3]; 3] = [[0.0, -1.0, 2.0], [1.0, 0.0, -1.0], [-2.0, 1.0, 0.0]];

circuit! {
    /// Each player plays an action in proportion to `exp(payoff / noise)`.
    struct Noisy(noise: f64) = game(simplex(3), simplex(3), PAYOFFS, d1 = entropy(noise), d2 = entropy(noise));
}

fn main() -> Result<(), Error> {
    println!("noise  rock   paper  scissors  gap");
    for noise in [10.0, 3.0, 1.0, 0.3, 0.1, 0.01] {
        let mut game = Noisy::try_new(noise)?;
        let gap = game.run_until(1e-9, 100_000).gap;
        let x = game.averages().0;
        println!("{noise:5}  {:.3}  {:.3}  {:.3}     {gap:.0e}", x[0], x[1], x[2]);
    }
    println!("\nAs the noise fades, play moves from uniform to the Nash equilibrium (1/4, 1/2, 1/4).");
    Ok(())
}
