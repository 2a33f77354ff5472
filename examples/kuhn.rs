//! Kuhn poker with its treeplexes written by hand, as the paper derives CFR.

use circuit_core::prelude::*;

circuit! {
    /// For each card: check and then face a bet, or bet at once.
    struct First = cfr+ on product(infoset(check => infoset(fold, call), bet); 3);
    /// For each card: an answer to a check, and an answer to a bet.
    struct Second = cfr+ on product(product(infoset(check, bet), infoset(fold, call)); 3);
    struct Kuhn = game(First, Second, payoffs());
}

/// What the first player wins where two sequences meet, times the deal's probability.
fn payoffs() -> SMatrix<f64, 12, 12> {
    SMatrix::from_fn(|row, column| {
        let showdown = match (row / 4).cmp(&(column / 4)) {
            std::cmp::Ordering::Equal => return 0.0,
            order => f64::from(order as i8),
        };
        let winnings = match (["check", "bet", "fold", "call"][row % 4], ["check", "bet", "fold", "call"][column % 4]) {
            ("check", "check") => showdown,
            ("bet", "fold") => 1.0,
            ("fold", "bet") => -1.0,
            ("bet", "call") | ("call", "bet") => 2.0 * showdown,
            _ => 0.0,
        };
        winnings / 6.0
    })
}

fn main() {
    let mut game = Kuhn::new();
    game.run(10_000);
    println!("value {:.5} (exactly -1/18), gap {:.1e}", game.value(), game.gap());
    for player in [Player::First, Player::Second] {
        println!("\n{player:?} player");
        for (set, card) in game.strategy(player).infosets().zip(["J", "J", "Q", "Q", "K", "K"]) {
            println!("  {card}  {set:.3}");
        }
    }
}
