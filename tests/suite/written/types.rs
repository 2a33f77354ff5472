//! Private types, against a dense matrix.

use super::{assert_measures, noise};
use crate::support::assert_close;
use crate::support::dense::{Dense, Tree, pay};
use crate::support::qp::Affine;
use circuit_core::{Stop, prelude::*};
use std::array::from_fn;
use std::rc::Rc;

type Table = [[f64; 11]; 3];

macro_rules! patrol {
    ($Name:ident $(, $($option:tt)*)?) => {
        circuit! {
            struct $Name(prior: Table, prize: Table, unit: f64) = game(
                types(prior),
                let chase(caught) = first(run => pay(caught), rest => pay(|i, j| unit * (i as f64 - 0.2 * j as f64)));
                first(
                    north => second(north => chase(prize), south => pay(-unit)),
                    south => second(north => pay(-2 * unit), south => chase(|i, j| 1.0 * unit - prize[i][j])),
                ),
                $($($option)*)?
            );
        }
    };
}

/// A prior in which one of the second player's types never occurs, the prizes, and the same game as a matrix.
fn numbers(seed: u64, unit: f64) -> (Table, Table, Dense) {
    let table = |seed: u64| -> Table { from_fn(|i| from_fn(|j| noise(seed, (11 * i + j) as u64) * f64::from(j != 4))) };
    let total: f64 = table(seed).as_flattened().iter().sum();
    let (prior, prize) =
        (table(seed).map(|row| row.map(|p| p / total)), table(seed + 1).map(|row| row.map(|p| 4.0 * unit * p)));
    let chase = |offset: f64, sign: f64| {
        let run = Tree::Pay(Rc::new(move |[i, j]| offset + sign * prize[i as usize][j as usize]));
        Tree::Move(
            0,
            vec![("run", run), ("rest", Tree::Pay(Rc::new(move |[i, j]| unit * (i as f64 - 0.2 * j as f64))))],
        )
    };
    let north = Tree::Move(1, vec![("north", chase(0.0, 1.0)), ("south", pay(-unit))]);
    let south = Tree::Move(1, vec![("north", pay(-2.0 * unit)), ("south", chase(unit, -1.0))]);
    (prior, prize, Dense::typed(&Tree::Move(0, vec![("north", north), ("south", south)]), &prior))
}

#[test]
fn types_agree_with_the_matrix_and_the_linear_program() {
    patrol!(Patrol);
    let (prior, prize, _) = numbers(9, 1.0);
    let mut retuned = Patrol::boxed(prior, prize, 1.0);
    for (seed, unit) in [(0, 1.0), (2, 1e-6), (4, 1e6)] {
        let (prior, prize, dense) = numbers(seed, unit);
        retuned.retune(prior, prize, unit).unwrap();
        for game in [&mut *Patrol::boxed(prior, prize, unit), &mut *retuned] {
            assert_eq!(game.run_until(1e-5 * unit, 100_000).stop, Stop::Target);
            assert_measures(game, &dense, 1e-13 * unit);
            assert_close(game.value() / unit, numbers(seed, 1.0).2.solve(|_, _| ()), 1e-5);
            assert!(game.strategy(Player::Second).infoset("4 north").is_none());
        }
    }
}

#[test]
fn a_share_weighs_each_type_by_its_probability() {
    patrol!(Held, first = lagrangian(_, share("*", "south", |own| 1.0 + own as f64) >= 0.6));
    let (prior, prize, dense) = numbers(0, 1.0);
    let exact = dense.solve(|program, x| {
        let weights = [0, 1, 2].map(|i| prior[i].iter().sum::<f64>() * (1.0 + i as f64));
        let south = |i: usize| &x[dense.set(0, &i.to_string()).first + 1];
        let terms = (0..3).map(|i| (weights[i] / weights.iter().sum::<f64>(), south(i)));
        program.compare(&Affine::constant(0.6), &Affine::sum(terms), false);
    });
    let mut game = Held::boxed(prior, prize, 1.0);
    assert_eq!(game.run_until(1e-4, 100_000).stop, Stop::Target);
    assert_close(game.value(), exact, 1e-4);
    assert!(exact < dense.solve(|_, _| ()) - 0.01);
}

#[test]
fn a_tree_may_have_no_private_information_and_a_player_no_move() {
    let prize = 3.0;
    let mut open =
        circuit!(game(first(a => second(x => pay(prize), y => pay(1)), b => second(x => pay(0), y => pay(9)))));
    open.run_until(1e-6, 100_000);
    assert_close(open.value(), 1.0, 1e-6);
    assert!(open.probability(Player::Second, "a", "y") > Some(0.999));

    let mut alone = circuit!(<f32> game(
        types([[0.25], [0.75]], names = [["low", "high"], ["anyone"]]),
        first(keep => pay([[1], [5]]), sell => pay(2)),
    ));
    alone.run_until(1e-4, 100_000);
    assert_close(alone.value().into(), 4.25, 1e-4);
    assert!(alone.probability(Player::First, "low", "sell") > Some(0.999));
}
