//! Amounts for each player, and rakes, against a dense matrix for each player.

use super::{noise, rank};
use crate::support::assert_close;
use crate::support::dense::{Dense, Tree, pay};
use circuit_core::{Game, RuntimeGame, Stop, Study, Tree as Built, prelude::*};
use std::rc::Rc;

macro_rules! raked {
    ($($Name:ident<$T:ident> [$($option:tt)*])*) => {$(
        circuit! {
            struct $Name<$T>(rake: $T) = game(
                deal(deck = 6, hand = 2, rank = |hand, board| rank(2, hand, board), ranges = [|hand| noise(1, hand) as $T, |_| 1.0]),
                let end(stake) = reveal(showdown(stake, rake = rake * stake));
                first(
                    check => chance(free: 0.25 => showdown(1), taxed: 0.75 => end(1)),
                    bet => second(fold => pay(1 - rake, -1), call => end(3), raise => first(fold => pay(-3), call => end(6))),
                ),
                $($option)*
            );
        }
    )*};
}

raked! {
    Raked<f64> []
    Narrow<f32> []
    OnHeap<f64> [storage = full]
    Compact<f32> [storage = compact]
    Projected<f64> [first = intersect(_, share("*", "bet") <= 1)]
    Held<f64> [first = lagrangian(_, share("*", "bet") <= 0.1)]
}

/// The first player's payoffs, and the second player's losses.
fn raked(rake: f64) -> [Dense; 2] {
    [-1.0, 1.0].map(|sign| {
        let halves = |stake: f64| {
            vec![("a", 0.5, Tree::Showdown(2.0 * stake - rake * stake)), ("b", 0.5, pay(sign * rake * stake))]
        };
        let end = |stake: f64| Tree::Reveal(Box::new(Tree::Chance(halves(stake))));
        let raise = Tree::Move(0, vec![("fold", pay(-3.0)), ("call", end(6.0))]);
        let bet = Tree::Move(
            1,
            vec![("fold", pay(if sign < 0.0 { 1.0 - rake } else { 1.0 })), ("call", end(3.0)), ("raise", raise)],
        );
        let check = Tree::Chance(vec![("free", 0.25, Tree::Showdown(1.0)), ("taxed", 0.75, end(1.0))]);
        Dense::dealt(
            &Tree::Move(0, vec![("check", check), ("bet", bet)]),
            [6, 2],
            0,
            [&|hand| noise(1, hand), &|_| 1.0],
            &|hand, board| rank(2, hand, board),
        )
    })
}

/// Each player's value and gain, where a set's actions have these probabilities.
fn judged(dense: &[Dense; 2], probability: impl Fn(Player, &str, &str) -> f64) -> [[f64; 2]; 2] {
    let plans = [Player::First, Player::Second].map(|player| {
        dense[0].plan(player as usize, |_, set| {
            set.actions.iter().map(|action| probability(player, &set.name, action)).collect()
        })
    });
    let values = [dense[0].value(&plans), -dense[1].value(&plans)];
    let best = |player: usize| {
        dense[player].back_up(player, &plans[1 - player], |_, gains| gains.iter().copied().fold(f64::MIN, f64::max))[0]
    };
    [values, [0, 1].map(|player| best(player) - values[player])]
}

/// Compares a game's values and its gap with the matrices'.
macro_rules! assert_measures {
    ($game:ident, $dense:expr, $slack:expr) => {{
        let [values, gains] =
            judged($dense, |player, set, action| $game.probability(player, set, action).unwrap().into());
        let (gap, truth): (f64, f64) = ($game.gap().into(), gains[0] + gains[1]);
        assert!(truth <= gap && gap <= truth + $slack, "{}: {gap:e} for {truth:e}", stringify!($game));
        assert_close($game.value().into(), values[0], $slack);
        assert_close($game.value_of(Player::Second).into(), values[1], $slack);
        gains
    }};
}

#[test]
fn a_raked_game_has_its_values_and_its_gap_on_every_solver() {
    let (mut fixed, mut heap, mut projected) = (Raked::boxed(0.0), OnHeap::new(0.0), Projected::boxed(0.0));
    for rake in [0.1, 1.5] {
        let (dense, mut narrow, mut compact) = (raked(rake), Narrow::boxed(rake as f32), Compact::new(rake as f32));
        fixed.retune(rake).and(heap.retune(rake)).and(projected.retune(rake)).unwrap();
        macro_rules! check {
            ($($game:ident $slack:literal)*) => {$(
                $game.run(5);
                assert_measures!($game, &dense, $slack);
                assert_eq!($game.run_until(1e-2, 5000).stop, Stop::Target, "{}", stringify!($game));
                assert_measures!($game, &dense, $slack);
            )*};
        }
        check!(fixed 1e-11 heap 1e-11 projected 1e-9 narrow 2e-4 compact 2e-4);
        let [_, second_gains] = assert_measures!(heap, &dense, 1e-11);
        let own = Vec::from_iter(heap.export(Player::First, "").unwrap());
        assert_close(heap.exploitability(Player::First, own).unwrap(), second_gains, 1e-11);
    }
    assert!(Raked::try_boxed(-0.1).is_err() && Built::raked_showdown(1.0, -0.1).check().is_err());

    let mut held = Held::boxed(0.1);
    assert_eq!(held.run_until(1e-3, 20_000).stop, Stop::Target);
    let [values, gains] = judged(&raked(0.1), |player, set, action| held.probability(player, set, action).unwrap());
    assert!(gains[1] <= held.gap() && held.violation() < 1e-9 && (held.value() - values[0]).abs() < 1e-11);
}

#[test]
fn each_player_s_amounts_keep_their_own_digits_and_may_depend_on_the_types() {
    const PRIOR: [[f64; 2]; 2] = [[0.1, 0.4], [0.3, 0.2]];
    const PROFITS: [[f64; 2]; 2] = [[3e6, -1e6], [-2e6, 4e6]];
    const RENTS: [[f64; 2]; 2] = [[1e-6, 2e-6], [-1e-6, -3e-6]];
    circuit! {
        struct Entry = game(types(PRIOR), first(out => pay(0, 5e-6), enter => second(fight => pay(-1e6, 0), share => pay(PROFITS, RENTS))));
        struct Given(tree: &Built) = game(types(PRIOR), tree);
    }
    let dense = [(0.0, -1e6, PROFITS, 1.0), (-5e-6, 0.0, RENTS, -1.0)].map(|(out, fight, share, sign)| {
        let share = Tree::Pay(Rc::new(move |[i, j]| sign * share[i as usize][j as usize]));
        Dense::typed(
            &Tree::Move(
                0,
                vec![("out", pay(out)), ("enter", Tree::Move(1, vec![("fight", pay(fight)), ("share", share)]))],
            ),
            &PRIOR,
        )
    });
    let reply =
        Built::second([("fight", Built::pay_each(-1e6, 0.0)), ("share", Built::pay_each_by_types(&PROFITS, &RENTS))]);
    let (mut fixed, mut heap) =
        (Entry::new(), Given::new(&Built::first([("out", Built::pay_each(0.0, 5e-6)), ("enter", reply)])));
    Game::run(&mut fixed, 20);
    RuntimeGame::run(&mut heap, 20);
    assert_measures!(fixed, &dense, 1e-6);
    assert_measures!(heap, &dense, 1e-6);
    let [values, _] = judged(&dense, |player, set, action| fixed.probability(player, set, action).unwrap());
    assert_close(fixed.value_of(Player::Second), values[1], 1e-18);
}
