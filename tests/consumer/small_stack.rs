//! Built by `scripts/check-users`, beside a generated `dice.efg`.

use circuit_core::prelude::*;

circuit! {
    struct Dice = game("dice.efg");
    struct Constrained = hedge on game("dice.efg",
        first = lagrangian(_, prob(1, 1) <= 0.01), second = intersect(_, prob(1, "Liar") >= 0.5), d1 = entropy(0.01));
    struct Turn(board: [u8; 4]) = game(
        deal(deck = 52, hand = 2, board = board, rank = |cards| cards % 1009),
        first(check => showdown(1), bet => second(fold => pay(1), call => reveal(first(check => showdown(2), bet => showdown(4))))),
    );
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

    let mut turn = Turn::boxed([0, 1, 2, 3]);
    turn.retune([9, 8, 7, 6]).unwrap();
    assert!(turn.run_until(0.0, 1).gap < 4.0);
    assert!(circuit_core::Game::values(&mut *turn, Player::First).value("1 0", "bet").is_some());
}

fn main() {
    // Each width has stack frames of its own.
    for bits in [512, 256, 128, 0] {
        circuit_core::__private::limit_width(bits);
        std::thread::Builder::new().stack_size(256 << 10).spawn(solve).unwrap().join().unwrap();
    }
}
