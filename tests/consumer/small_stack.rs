//! Built by `scripts/check-users`, beside a generated `dice.efg`.

use circuit_core::prelude::*;

circuit! {
    struct Dice = game("dice.efg");
    struct Constrained = hedge on game("dice.efg",
        first = lagrangian(_, prob(1, 1) <= 0.01), second = intersect(_, prob(1, "Liar") >= 0.5), d1 = entropy(0.01));
}

fn solve() {
    let mut game = Dice::boxed();
    let first = game.gap();
    game.run(10);
    assert!(game.gap() < first / 2.0 && game.value().abs() < 1.0);
    assert!(game.probability(Player::First, 1, "1-1").is_some());

    let mut constrained = Constrained::boxed();
    constrained.run(2);
    assert!(constrained.probability(Player::Second, 1, "Liar").unwrap() > 0.499 && constrained.violation() < 1.0);
}

fn main() {
    // Each width has stack frames of its own.
    for bits in [512, 256, 128, 0] {
        circuit_core::__private::limit_width(bits);
        std::thread::Builder::new().stack_size(256 << 10).spawn(solve).unwrap().join().unwrap();
    }
}
