//! Public moves of chance, against a dense matrix.

use super::{assert_measures, runtime};
use crate::support::assert_close;
use crate::support::dense::{Dense, Tree, pay};
use circuit_core::{Stop, Study, prelude::*};
use std::rc::Rc;

const PRIOR: [[f64; 2]; 3] = [[0.1, 0.2], [0.3, 0.05], [0.0, 0.35]];
const GAINS: [[f64; 2]; 3] = [[3.0, -1.0], [-2.0, 4.0], [1.0, -3.0]];

macro_rules! weather {
    ($Name:ident $(, $($option:tt)*)?) => {
        circuit! {
            struct $Name(rain: f64) = game(
                types(PRIOR),
                let guess(size) = second(left => pay(|i, j| size * GAINS[i][j]), right => chance(won: 0.5 => pay(1), lost: 0.5 => pay(-size)));
                first(stay => pay(0), go => chance(rain: rain => guess(2), dry: 1 - rain => first(back => pay(-0.5), on => guess(-1)))),
                $($($option)*)?
            );
        }
    };
}
weather!(Weather);
weather!(HeldWeather, first = lagrangian(_, prob("0 go dry", "on") == 0.5));
weather!(HeapWeather, storage = full);

fn weather(rain: f64) -> Dense {
    let guess = |size: f64| {
        let left = Tree::Pay(Rc::new(move |[i, j]| size * GAINS[i as usize][j as usize]));
        Tree::Move(
            1,
            vec![("left", left), ("right", Tree::Chance(vec![("won", 0.5, pay(1.0)), ("lost", 0.5, pay(-size))]))],
        )
    };
    let dry = Tree::Move(0, vec![("back", pay(-0.5)), ("on", guess(-1.0))]);
    let go = Tree::Chance(vec![("rain", rain, guess(2.0)), ("dry", 1.0 - rain, dry)]);
    Dense::typed(&Tree::Move(0, vec![("stay", pay(0.0)), ("go", go)]), &PRIOR)
}

#[test]
fn chance_with_types_agrees_with_the_matrix_and_the_linear_program() {
    let (mut game, mut held, mut heap) = (Weather::new(0.5), HeldWeather::new(0.5), HeapWeather::new(0.5));
    for rain in [0.3, 1e-6, 0.9] {
        let dense = weather(rain);
        game.retune(rain).and(held.retune(rain)).and(heap.retune(rain)).unwrap();
        game.run(7);
        heap.run(7);
        assert_measures(&mut game, &dense, 1e-12);
        runtime::assert_measures(&mut heap, &dense, 1e-12);
        let stops = [game.run_until(1e-5, 50_000), heap.run_until(1e-5, 50_000), held.run_until(1e-4, 50_000)];
        assert_eq!(stops.map(|outcome| outcome.stop), [Stop::Target; 3]);
        [game.value(), heap.value()].into_iter().for_each(|value| assert_close(value, dense.solve(|_, _| ()), 1e-5));
        let set = dense.set(0, "0 go dry");
        let locked = dense.solve(|program, x| program.compare(&x[set.first], &x[set.first + 1], true));
        assert_close(held.value(), locked, 1e-4);
    }
}

#[test]
fn probabilities_may_depend_on_both_types_in_the_macro_and_in_a_tree() {
    use circuit_core::Tree as Built;
    const WINS: [[f64; 2]; 3] = [[0.9, 0.2], [0.4, 0.7], [0.5, 0.1]];
    circuit! {
        struct Fight = game(
            types(PRIOR),
            first(stay => pay(-0.2), go => second(leave => pay(0.5), fight => chance(
                won: WINS => pay(2),
                lost: |i, j| 1.0 - WINS[i][j] => pay(-1),
            ))),
        );
        struct Given(tree: &Built) = game(types(PRIOR), tree);
    }
    let losses = WINS.map(|row| row.map(|wins| 1.0 - wins));
    let fight = Built::chance_by_types([("won", WINS, Built::pay(2.0)), ("lost", losses, Built::pay(-1.0))]);
    let tree = Built::first([
        ("stay", Built::pay(-0.2)),
        ("go", Built::second([("leave", Built::pay(0.5)), ("fight", fight)])),
    ]);
    let mean = Tree::Pay(Rc::new(|[i, j]| 3.0 * WINS[i as usize][j as usize] - 1.0));
    let go = Tree::Move(1, vec![("leave", pay(0.5)), ("fight", mean)]);
    let dense = Dense::typed(&Tree::Move(0, vec![("stay", pay(-0.2)), ("go", go)]), &PRIOR);
    let (mut written, mut given) = (Fight::new(), Given::new(&tree));
    written.run(7);
    given.run(7);
    assert_measures(&mut written, &dense, 1e-12);
    runtime::assert_measures(&mut given, &dense, 1e-12);
    // The first player's types fight with these odds, against the second's.
    for game in [&mut written as &mut dyn Study<Scalar = f64>, &mut given] {
        let [goes, fights] = ["", "go"].map(|path| game.node(path).unwrap().strategy());
        let masses =
            [0, 1, 2].map(|i| (0..2).map(|j| PRIOR[i][j] * goes[i][1] * fights[j][1] * WINS[i][j]).sum::<f64>());
        let found = game.node("go fight won").unwrap().frequencies(Player::First);
        crate::support::assert_all_close(&found, &masses.map(|mass| mass / masses.iter().sum::<f64>()), 1e-12);
    }
    let uneven = Built::chance_by_types([("won", WINS, Built::pay(2.0)), ("lost", WINS, Built::pay(-1.0))]);
    assert!(Given::try_new(&uneven).unwrap_err().to_string().contains("add up to 1"));
}

#[test]
fn probabilities_out_of_range_are_refused_and_change_nothing() {
    let (mut game, mut heap) = (Weather::new(0.3), HeapWeather::new(0.3));
    game.run(9);
    heap.run(9);
    let before = (game.value(), heap.value());
    for rain in [-0.1, 1.1, f64::NAN] {
        assert!(game.retune(rain).is_err() && heap.retune(rain).is_err(), "{rain}");
    }
    assert_eq!((game.value(), heap.value(), game.iterations(), heap.iterations()), (before.0, before.1, 9, 9));
}

#[test]
fn chance_before_and_after_a_reveal_agrees_with_the_matrix() {
    circuit! {
        struct Dealt = game(
            deal(deck = 5, hand = 1, rank = |hand, board| (hand > board, hand)),
            let bet(size) = first(check => showdown(1), bet => second(fold => pay(1), call => showdown(size)));
            chance(short: 0.2 => bet(2), long: 0.8 => reveal(chance(low: 0.6 => bet(3), high: 0.4 => bet(5)))),
        );
    }
    let answer = |size: f64| Tree::Move(1, vec![("fold", pay(1.0)), ("call", Tree::Showdown(size))]);
    let bet = |size: f64| Tree::Move(0, vec![("check", Tree::Showdown(1.0)), ("bet", answer(size))]);
    let long = Tree::Reveal(Box::new(Tree::Chance(vec![("low", 0.6, bet(3.0)), ("high", 0.4, bet(5.0))])));
    let tree = Tree::Chance(vec![("short", 0.2, bet(2.0)), ("long", 0.8, long)]);
    let mut game = Dealt::boxed();
    game.run(11);
    let rank = |hand: u64, board: u64| hand as u32 + 100 * u32::from(hand > board);
    assert_measures(&mut *game, &Dense::dealt(&tree, [5, 1], 0, [&|_| 1.0; 2].map(|range| range as _), &rank), 1e-12);
}
