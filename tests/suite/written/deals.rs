//! Random deals, against a dense matrix.

use super::{assert_measures, noise, rank, sparse, streets, textbook, two_streets};
use crate::support::dense::{Dense, Tree, pay};
use crate::support::textbook::Rule;
use crate::support::{assert_all_close, assert_close};
use circuit_core::{Game, Stop, prelude::*};

two_streets!(Pairs<f64>(seed: u64, board: [u8; 2], unit: f64) [] [
    deck = 9, hand = 2, board = board, rank = |hand, board| rank(seed, hand, board),
    ranges = [|hand| sparse(seed, hand), |hand| sparse(seed + 1, hand)],
] unit);

fn pairs(seed: u64, board: [u8; 2], unit: f64) -> Dense {
    let ranges: [&dyn Fn(u64) -> f64; 2] = [&|hand| sparse(seed, hand), &|hand| sparse(seed + 1, hand)];
    Dense::dealt(&streets(unit), [9, 2], 1 << board[0] | 1 << board[1], ranges, &|hand, board| rank(seed, hand, board))
}

#[test]
fn hands_of_two_cards_agree_with_the_matrix_in_any_unit() {
    for (seed, unit) in (0..6).zip([1.0, 1e-6, 1e6].into_iter().cycle()) {
        let board = [8 - seed as u8, seed as u8 / 2];
        let (mut game, dense) = (Pairs::boxed(seed, board, unit), pairs(seed, board, unit));
        for iterations in [0, 1, 30] {
            game.run(iterations);
            assert_measures(&mut *game, &dense, 1e-13 * unit);
        }
        assert_eq!(game.strategy(Player::First).infosets().filter(|set| set.label().is_empty()).count(), {
            dense.sets[0].iter().filter(|set| set.parent == 0).count()
        });
    }
}

#[test]
fn the_value_is_the_linear_programs() {
    let (mut game, dense) = (Pairs::boxed(7, [0, 4], 1.0), pairs(7, [0, 4], 1.0));
    assert_eq!(game.run_until(1e-4, 100_000).stop, Stop::Target);
    assert_close(game.value(), dense.solve(|_, _| ()), 1e-4);
}

#[test]
fn the_coordinates_are_those_that_the_labels_give() {
    let (mut game, dense) = (Pairs::boxed(3, [1, 2], 1.0), pairs(3, [1, 2], 1.0));
    game.run(9);
    let (averages, decisions) = ((*game.averages().0, *game.averages().1), *game.decisions().0);
    for (player, coordinates) in [(Player::First, averages.0.as_slice()), (Player::Second, averages.1.as_slice())] {
        let plan = &dense.answer(&*game)[player as usize];
        for set in &dense.sets[player as usize] {
            let found = game.strategy(player).infoset(&set.name).unwrap();
            assert_close(found.reach(), plan[set.parent], 1e-14);
            assert_close(coordinates[found.index(2).unwrap()], plan[set.first + 1], 1e-14);
            assert_eq!(game.strategy(player).infoset(found.number()).unwrap().name().to_string(), set.name);
        }
    }
    for set in game.current_strategy(Player::First).infosets() {
        assert_close(decisions[set.index(1).unwrap()], set.reach() * set.probability(1).unwrap(), 1e-14);
    }
}

#[test]
fn the_iterates_are_those_of_textbook_cfr_however_the_run_is_cut() {
    // No two hands tie. Where actions are worth the same, rounding would choose between them.
    fn rank(seed: u64, hand: u64, board: u64) -> u32 {
        (1e9 * noise(seed, hand << 16 | board)) as u32
    }
    macro_rules! check {
        ([$($learner:tt)*], $rule:expr, $power:literal) => {{
            two_streets!(Single<f64>() [$($learner)* on] [
                deck = 6, hand = 1, rank = |hand, board| rank(5, hand, board),
                ranges = [|hand| noise(1, hand), |hand| sparse(2, hand)],
            ] 1, averaging = $power);
            let ranges: [&dyn Fn(u64) -> f64; 2] = [&|hand| noise(1, hand), &|hand| sparse(2, hand)];
            let dense = Dense::dealt(&streets(1.0), [6, 1], 0, ranges, &|hand, board| rank(5, hand, board));
            let mut game = Single::boxed();
            for iterations in [1, 0, 7, 4] {
                game.run(iterations);
                assert!(game.gap() > 0.0 && game.values(Player::First).infosets().count() > 0);
            }
            for (found, expected) in dense.answer(&*game).iter().zip(textbook(&dense, $rule, $power, 12)) {
                assert_all_close(found, &expected, 1e-9);
            }
        }};
    }
    check!([cfr+], Rule::RmPlus, 1);
    check!([pdcfr + (2, 0.5)], Rule::PdcfrPlus(2.0, 0.5), 3);
    check!([pdcfr], Rule::Pdcfr(1.2, 0.5, 0.2), 4);
    check!([hedge(20)], Rule::Hedge(20.0, false), 0);
    check!([optimistic hedge], Rule::Hedge(0.0, true), 0);
}

#[test]
fn in_f32_the_gap_holds_with_weights_far_apart() {
    fn weight(seed: u64, hand: u64) -> f64 {
        f64::from(10f32.powf(12.0 * noise(seed, hand) as f32 - 6.0))
    }
    two_streets!(Small<f32>(seed: u64) [] [
        deck = 7, hand = 2, rank = |hand, board| rank(seed, hand, board),
        ranges = [|hand| weight(seed, hand) as f32, |hand| weight(seed / 2, hand) as f32],
    ] 1024);
    for seed in 0..6 {
        let ranges: [&dyn Fn(u64) -> f64; 2] = [&|hand| weight(seed, hand), &|hand| weight(seed / 2, hand)];
        let dense = Dense::dealt(&streets(1024.0), [7, 2], 0, ranges, &|hand, board| rank(seed, hand, board));
        let mut game = Small::boxed(seed);
        let (outcome, plans) = (game.run_until(0.5, 5000), dense.answer(&*game));
        assert_eq!(outcome.stop, Stop::Target, "seed {seed}");
        assert!(dense.gap(&plans) <= f64::from(outcome.gap));
        assert_close(game.value().into(), dense.value(&plans), 2e-3);
    }
}

#[test]
fn a_path_may_reveal_several_cards_and_a_move_have_any_number_of_actions() {
    circuit! {
        struct Deep(far: f64) = game(
            deal(deck = 6, hand = 1, rank = |hand, board| rank(9, hand, board), ranges = [|hand| noise(3, hand), |_| 1.0]),
            let wide(me) = me(a => showdown(1), b => pay(0.1), c => showdown(-2), d => pay(-1 / far), e => showdown(far));
            reveal(first(only => second(stop => wide(first), go => reveal(reveal(first(p => wide(second), q => showdown(2))))))),
        );
    }
    let wide = |me: usize| {
        let leaves = [Tree::Showdown(1.0), pay(0.1), Tree::Showdown(-2.0), pay(-1e-6), Tree::Showdown(1e6)];
        Tree::Move(me, ["a", "b", "c", "d", "e"].into_iter().zip(leaves).collect())
    };
    let reveal = |tree: Tree| Tree::Reveal(Box::new(tree));
    let go = reveal(reveal(Tree::Move(0, vec![("p", wide(1)), ("q", Tree::Showdown(2.0))])));
    let tree = reveal(Tree::Move(0, vec![("only", Tree::Move(1, vec![("stop", wide(0)), ("go", go)]))]));
    let dense = Dense::dealt(&tree, [6, 1], 0, [&|hand| noise(3, hand), &|_| 1.0], &|hand, board| rank(9, hand, board));
    let mut game = Deep::boxed(1e6);
    game.run(20);
    assert_measures(&mut *game, &dense, 1e-8);
}

#[test]
fn more_leaves_than_one_sweep_takes() {
    circuit! {
        struct Bushy = game(
            deal(deck = 6, hand = 2, rank = |hand, board| rank(4, hand, board), ranges = [|hand| sparse(8, hand), |_| 1.0]),
            let third(n) = first(a => showdown(n), b => pay(0.1 * n - 1), c => showdown(20 - n), d => pay(1 - 0.2 * n));
            let fourth(n) = second(a => third(n), b => third(n + 1), c => third(n + 2), d => third(n + 3));
            first(a => fourth(0), b => fourth(4), c => fourth(8), d => fourth(12)),
        );
    }
    let choice =
        |player: usize, trees: [Tree; 4]| Tree::Move(player, ["a", "b", "c", "d"].into_iter().zip(trees).collect());
    let third =
        |n: f64| choice(0, [Tree::Showdown(n), pay(0.1 * n - 1.0), Tree::Showdown(20.0 - n), pay(1.0 - 0.2 * n)]);
    let tree = choice(0, [0.0, 4.0, 8.0, 12.0].map(|n| choice(1, [0.0, 1.0, 2.0, 3.0].map(|more| third(n + more)))));
    let dense =
        Dense::dealt(&tree, [6, 2], 0, [&|hand| sparse(8, hand), &|_| 1.0], &|hand, board| rank(4, hand, board));
    let mut game = Bushy::boxed();
    assert_eq!(game.run_until(1e-3, 100_000).stop, Stop::Target);
    assert_measures(&mut *game, &dense, 1e-12);
}

#[test]
fn a_retune_takes_another_board_and_other_ranges() {
    let mut game = Pairs::boxed(0, [0, 1], 1.0);
    for (seed, board, unit) in [(1, [0, 1], 1.0), (2, [7, 3], 1e6), (3, [7, 3], 1e-6)] {
        game.run(40);
        game.retune(seed, board, unit).unwrap();
        let dense = pairs(seed, board, unit);
        assert_measures(&mut *game, &dense, 1e-13 * unit);
        assert_eq!(game.run_until(1e-2 * unit, 2000).stop, Stop::Target);
        assert_measures(&mut *game, &dense, 1e-13 * unit);
    }
    // What was learned is kept.
    let (mut fresh, before) = (Pairs::boxed(3, [7, 3], 1e-6), *game.decisions().0);
    game.retune(3, [7, 3], 1e-6).unwrap();
    assert_eq!(*game.decisions().0, before);
    assert!(game.run_until(0.0, 2).gap < fresh.run_until(0.0, 2).gap / 10.0);
}
