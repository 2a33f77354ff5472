//! Kuhn poker in which the first player's three opening bets must add up to at least 2, solved by
//! both of the paper's constructions.

use circuit_core::prelude::*;
use std::time::Instant;

circuit! {
    struct Free = game("games/kuhn.efg");
    struct Relaxed = game("games/kuhn.efg", first = lagrangian(_, x["J", "Bet"] + x["Q", "Bet"] + x["K", "Bet"] >= 2));
    struct Projected = game("games/kuhn.efg", first = intersect(_, x["J", "Bet"] + x["Q", "Bet"] + x["K", "Bet"] >= 2));
}

fn main() {
    let (mut free, mut relaxed, mut projected) = (Free::new(), Relaxed::new(), Projected::new());
    free.run(1000);
    println!("{:12}{:<42}intersect", "", "lagrangian");
    println!("iterations  {0:<42}{0}", "violation  gap      cost     time");
    for iterations in [1, 10, 100, 1000] {
        print!("{iterations:10}");
        macro_rules! column {
            ($game:ident) => {
                let start = Instant::now();
                $game.run(iterations - $game.iterations());
                let (time, cost) = (start.elapsed(), free.value() - $game.value());
                print!("  {:<9.1e}  {:<7.1e}  {cost:<+8.4} {time:<11.1?}", $game.violation(), $game.gap());
            };
        }
        column!(relaxed);
        column!(projected);
        println!();
    }
    println!("\nThe cost is the value that the constraint takes from the first player: 1/27 in the end.");
    println!("The time is that of the iterations since the row above.\n\n{}", projected.strategy(Player::First));
}
