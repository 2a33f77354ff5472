use circuit_core::prelude::*;

macro_rules! dealt {
    ($name:ident, $($rest:tt)*) => {
        circuit!(struct $name = game(deal(deck = 3, hand = 1, names = ["J", "Q", "K"], rank = |cards| cards), $($rest)*););
    };
}

dealt!(Twice, first(bet => pay(1), bet => pay(2)));
dealt!(Unnamed, first(pay(1), bet => pay(2)));
dealt!(Open, first(check, bet => pay(2)));
dealt!(Idle, first());
dealt!(Number, first(check => 1, bet => pay(2)));
dealt!(Amounts, first(check => pay(1, 2, 3), bet => pay(2)));
dealt!(Unknown, let called = showdown(2); first(check => pay(0), bet => caled));
dealt!(Endless, let again = first(stop => pay(0), on => again); again);
dealt!(Arguments, let call(paid, bet) = showdown(paid + bet); first(check => call(1), bet => pay(1)));
dealt!(Kinds, let go(next) = first(stop => pay(0), on => next); go(3 + 4));
dealt!(Treeless, averaging = 2);
dealt!(Exhausted, first(check => pay(0), bet => reveal(reveal(showdown(1)))));
dealt!(Path, first(check => pay(0), bet => pay(1)), first = lagrangian(_, share("* check", "bet") <= 0.3));
dealt!(Action, first(check => pay(0), bet => pay(1)), first = lagrangian(_, prob("K", "raise") == 0.3));
dealt!(Card, first(check => pay(0), bet => pay(1)), first = lagrangian(_, prob("A", "bet") == 0.3));

circuit! {
    struct Cardless = game(first(check => showdown(1), bet => pay(1)));
    struct Rankless = game(deal(deck = 3, hand = 1), first(check => showdown(1), bet => pay(1)));
    struct Deck = game(deal(deck = 65, hand = 1), first(check => pay(0), bet => pay(1)));
    struct Hand = game(deal(deck = 52, hand = 5), first(check => pay(0), bet => pay(1)));
    struct Board = game(deal(deck = 52, hand = 2, board = [7, 7]), first(check => pay(0), bet => pay(1)));
    struct Names = game(deal(deck = 3, hand = 1, names = ["J", "Q"]), first(check => pay(0), bet => pay(1)));
    struct Prior = game(types([[0.5, 0.25]]), first(check => pay(0), bet => pay(1)));
    struct Matrix = game(types([[0.5, 0.5]]), first(check => pay([[1, 2, 3]]), bet => pay(1)));
    struct Text = game(first(check => pay("one"), bet => pay(1)));
}

circuit!(struct Forgotten = game(let last(paid) = first(a => pay(paid), b => pay(0)); first(a => pay(1), b => pay(0))););
circuit!(struct Idle2 = game(let last(paid, bet) = first(a => pay(paid), b => pay(0)); last(1, 2)););
circuit!(struct Upper = game(let last(N) = first(a => pay(N), b => pay(0)); last(1)););

fn main() {}
