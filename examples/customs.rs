//! A traveller and a customs officer, each of whom knows something that the other does not.
//!
//! The traveller knows what is in the bag. The officer knows whether the dog has barked, which it
//! mostly does at contraband. Every amount is what the traveller gains, and the state loses.

use circuit_core::prelude::*;

const BAGS: [&str; 3] = ["clean", "wine", "watches"];
const DOG: [&str; 2] = ["quiet", "barks"];
/// How often each bag comes, the duty on it, and how often the dog barks at it.
const SHARES: [f64; 3] = [0.8, 0.15, 0.05];
const DUTIES: [f64; 3] = [0.0, 40.0, 900.0];
const BARKS: [f64; 3] = [0.1, 0.7, 0.4];

circuit! {
    /// A search has a `cost` to the state. Who is caught pays `fine` times the duty, or half of that on confessing.
    struct Customs(cost: f64, fine: f64) = game(
        types(prior() as [[f64; 2]; 3], names = [BAGS, DOG]),
        first(
            declare => pay(|bag, _| -DUTIES[bag]),
            walk_on => second(
                wave => pay(0),
                stop => first(
                    confess => pay(|bag, _| -0.5 * fine * DUTIES[bag]),
                    deny => second(believe => pay(0), search => pay(|bag, _| cost - fine * DUTIES[bag])),
                ),
            ),
        ),
    );
}

/// The probability of each bag together with each behaviour of the dog.
fn prior() -> [[f64; 2]; 3] {
    [0, 1, 2].map(|bag| [SHARES[bag] * (1.0 - BARKS[bag]), SHARES[bag] * BARKS[bag]])
}

fn main() {
    let mut game = Customs::new(30.0, 1.5);
    for fine in [1.5, 3.0, 6.0] {
        game.retune(30.0, fine).expect("the numbers are finite");
        let gap = game.run_until(1e-4, 1_000_000).gap;
        println!(
            "\nWith a fine of {fine} times the duty, the state takes {:.3} a traveller (gap {gap:.0e}).",
            -game.value()
        );
        let percent =
            |player: Player, set: &str, action: &str| 100.0 * game.probability(player, set, action).unwrap_or(f64::NAN);
        for bag in BAGS {
            println!("  {bag:8} walks on {:3.0}% of the time", percent(Player::First, bag, "walk_on"));
        }
        for dog in DOG {
            let stops = percent(Player::Second, &format!("{dog} walk_on"), "stop");
            let searches = percent(Player::Second, &format!("{dog} walk_on stop deny"), "search");
            println!("  {dog:8} the officer stops {stops:3.0}%, and searches {searches:3.0}% of those who deny");
        }
    }
}
