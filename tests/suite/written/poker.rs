//! Kuhn and Leduc poker, written in the macro and read from their files.

use crate::support::assert_close;
use circuit_core::{Game, Stop, prelude::*};

macro_rules! both_games {
    ($check:ident, [$($learner:tt)*] $(, $($option:tt)*)?) => {{
        let kuhn = circuit!($($learner)* on game(
            deal(deck = 3, hand = 1, rank = |cards| cards.trailing_zeros()),
            first(
                check => second(check => showdown(1), bet => first(fold => pay(-1), call => showdown(2))),
                bet => second(fold => pay(1), call => showdown(2)),
            ),
            $($($option)*)?
        ));
        $check(&mut { kuhn }, &mut circuit!($($learner)* on game("../games/kuhn.efg", $($($option)*)?)));
        circuit! {
            struct Written = $($learner)* on game(
                deal(deck = 6, hand = 1, rank = |hand, board| (hand.ilog2() / 2 == board.ilog2() / 2, hand.ilog2() / 2)),
                let raised(me, you, sign, paid, bet, next) = me(
                    fold => pay(-sign * paid),
                    call => next(paid + bet),
                    raise => you(fold => pay(sign * (paid + bet)), call => next(paid + 2 * bet)),
                );
                let round(paid, bet, next) = first(
                    call => second(call => next(paid), raise => raised(first, second, 1, paid, bet, next)),
                    raise => raised(second, first, -1, paid, bet, next),
                );
                let flop(paid) = reveal(round(paid, 4, showdown));
                round(1, 2, flop),
                $($($option)*)?
            );
            struct Read = $($learner)* on game("../games/leduc.efg", $($($option)*)?);
        }
        $check(&mut *Written::boxed(), &mut *Read::boxed());
    }};
}

fn same_gaps(written: &mut dyn Game<Scalar = f64>, read: &mut dyn Game<Scalar = f64>) {
    for _ in 0..20 {
        written.run(1);
        read.run(1);
        assert_close(written.gap(), read.gap(), 1e-9);
        assert_close(written.value(), read.value(), 1e-9);
    }
}

#[test]
fn the_first_twenty_gaps_are_those_of_the_files() {
    both_games!(same_gaps, [cfr+]);
    both_games!(same_gaps, [dcfr]);
    both_games!(same_gaps, [cfr], updates = simultaneous);
    both_games!(same_gaps, [hedge(1)], d1 = entropy(0.01), d2 = entropy(0.02));
}

#[test]
fn the_values_are_those_of_the_files() {
    fn same_value(written: &mut dyn Game<Scalar = f64>, read: &mut dyn Game<Scalar = f64>) {
        assert_eq!([written.run_until(1e-4, 20_000).stop, read.run_until(1e-4, 20_000).stop], [Stop::Target; 2]);
        assert_close(written.value(), read.value(), 2e-4);
    }
    both_games!(same_value, [pdcfr+]);
}

#[test]
fn sets_go_by_their_cards_names_and_their_path() {
    circuit! {
        struct Kuhn(bet: f64) = game(
            deal(deck = 3, hand = 1, rank = |cards| cards.trailing_zeros(), names = ["J", "Q", "K"]),
            first(
                check => second(check => showdown(1), bet => first(fold => pay(-1), call => showdown(1 + bet))),
                bet => second(fold => pay(1), call => showdown(1 + bet)),
            ),
        );
    }
    let mut game = Kuhn::new(1.0);
    assert_eq!(game.run_until(1e-4, 100_000).stop, Stop::Target);
    assert_close(game.value(), -1.0 / 18.0, 1e-4);
    assert_close(game.probability(Player::Second, "Q bet", "call").unwrap(), 1.0 / 3.0, 1e-2);
    assert_close(game.values(Player::Second).value("K bet", "call").unwrap(), 2.0, 1e-12);
    for unknown in ["", "A bet", "K", "K bet call", "* bet", "K K bet"] {
        assert_eq!(game.probability(Player::Second, unknown, "call"), None, "{unknown:?}");
    }
    assert!(game.strategy(Player::Second).to_string().ends_with("6 K bet: fold 0.0000, call 1.0000\n"));
    assert!(Kuhn::MERMAID.contains("for each hand") && Kuhn::GRAPHVIZ.contains("for each hand"));
}
