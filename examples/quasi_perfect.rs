//! An approximate quasi-perfect equilibrium, from lower bounds on sequences.
//!
//! The giver should never make the offer. So a plain equilibrium is free to play badly after it,
//! and this one does: it takes 2 where looking closer would give 3.

use circuit_core::{Error, prelude::*};

circuit! {
    struct Plain = game("games/gift.efg");

    /// Every sequence of `k` actions has probability at least `tremble^k`.
    struct Perturbed(tremble: f64) = game("games/gift.efg",
        first = intersect(_,
            x["offered", "Take 2"] >= tremble, x["offered", "Look closer"] >= tremble,
            x["looking", "Take 0"] >= tremble * tremble, x["looking", "Take 3"] >= tremble * tremble),
        second = intersect(_, x["start", "End"] >= tremble, x["start", "Offer"] >= tremble));
}

fn main() -> Result<(), Error> {
    let mut plain = Plain::new();
    plain.run(10_000);
    println!("A plain equilibrium, gap {:.0e}:\n{}", plain.gap(), plain.strategy(Player::First));

    let mut perturbed = Perturbed::try_new(0.01)?;
    perturbed.run(10_000);
    println!("With trembles of 0.01, gap {:.0e}:\n{}", perturbed.gap(), perturbed.strategy(Player::First));
    Ok(())
}
