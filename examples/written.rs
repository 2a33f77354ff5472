//! Kuhn and Leduc poker, written in the macro. The bets are chosen at run time.

use circuit_core::{Game, prelude::*};

circuit! {
    /// Three cards, an ante of 1, and one bet.
    struct Kuhn(bet: f64) = game(
        deal(deck = 3, hand = 1, names = ["J", "Q", "K"], rank = |cards| cards),
        first(
            check => second(check => showdown(1), bet => first(fold => pay(-1), call => showdown(1 + bet))),
            bet => second(fold => pay(1), call => showdown(1 + bet)),
        ),
    );

    /// Six cards, and a round of bets before and after one is turned up. A pair beats any high card.
    struct Leduc(early: f64, late: f64) = pdcfr+ on game(
        deal(
            deck = 6, hand = 1, names = ["Jh", "Js", "Qh", "Qs", "Kh", "Ks"],
            rank = |hand, board| (face(hand) == face(board), face(hand)),
        ),
        // `me` faces a bet. `sign` is 1 if that is the first player, and `next` follows a call.
        let facing(me, you, sign, paid, bet, next) = me(
            fold => pay(-sign * paid),
            call => next(paid + bet),
            raise => you(fold => pay(sign * (paid + bet)), call => next(paid + 2 * bet)),
        );
        let round(paid, bet, next) = first(
            check => second(check => next(paid), bet => facing(first, second, 1, paid, bet, next)),
            bet => facing(second, first, -1, paid, bet, next),
        );
        let flop(paid) = reveal(round(paid, late, showdown));
        round(1, early, flop),
    );
}

/// Whether the one card in a set is a jack, a queen or a king.
fn face(card: u64) -> u32 {
    card.ilog2() / 2
}

fn main() {
    let mut kuhn = Kuhn::new(1.0);
    for bet in [0.25, 0.5, 1.0] {
        kuhn.retune(bet).expect("the bet is finite");
        let gap = kuhn.run_until(1e-5, 1_000_000).gap;
        println!("Kuhn with a bet of {bet}: value {:.5}, gap {gap:.1e}", kuhn.value());
    }
    println!("\nThe second player's strategy:\n{:.3}", kuhn.strategy(Player::Second));

    let mut leduc = Leduc::boxed(2.0, 4.0);
    let gap = leduc.run_until(1e-6, 100_000).gap;
    println!("Leduc: value {:.6}, gap {gap:.1e}", leduc.value());
    let values = leduc.values(Player::Second);
    for set in ["Jh bet", "Qh bet", "Kh bet", "Qh bet call Qs bet"] {
        let worth = |action: &str| values.value(set, action).map_or("unknown".into(), |value| format!("{value:+.3}"));
        println!("  at {set:20} fold {}, call {}, raise {}", worth("fold"), worth("call"), worth("raise"));
    }
}
