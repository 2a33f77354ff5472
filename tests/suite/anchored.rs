//! `anchored`, against linear programs and against gaps that are worked out by hand.

use crate::support::model::Set;
use crate::support::{assert_all_close, assert_close, kuhn_matrix, random, rng};
use circuit_core::{Game, Stop, prelude::*};

/// Requires a gap of 1e-9 within `most` iterations, and this value.
#[track_caller]
fn assert_solves(game: &mut dyn Game<Scalar = f64>, most: u64, value: f64) {
    let outcome = game.run_until(1e-9, most);
    assert!(outcome.stop == Stop::Target && outcome.violation < 1e-13, "{outcome:?}");
    assert_close(game.value(), value, 2e-9);
}

/// What the first player's plan wins in Kuhn poker's tree against each pure strategy of the second.
fn replies(matrix: SMatrix<f64, 12, 12>) -> Vec<Vec<f64>> {
    let reply = |choices: usize| SVector::<f64, 12>::from_fn(|i, _| f64::from((choices >> (i / 2)) & 1 == i % 2));
    (0..64).map(|choices| (matrix * reply(choices)).as_slice().to_vec()).collect()
}

#[test]
fn matrix_games_have_the_linear_program_s_value_in_any_units() {
    circuit!(struct Matrix(payoffs: SMatrix<f64, 7, 9>) = anchored on game(simplex(7), simplex(9), payoffs););
    for seed in 0..12 {
        // Every other one is full of ties.
        let matrix =
            random::<7, 9>(&mut rng(seed)).map(|entry| if seed % 2 == 0 { entry } else { (1.5 * entry).round() });
        let value =
            Set::Simplex(7).maximin(&Vec::from_iter(matrix.column_iter().map(|column| column.as_slice().to_vec())));
        for (unit, origin) in [(1.0, 0.0), (1e-6, 0.0), (1e6, 0.0), (1.0, 1000.0)] {
            let mut game = Matrix::new(matrix.map(|entry| unit * entry + origin));
            assert_eq!(game.run_until(1e-9 * unit, 10_000).stop, Stop::Target, "seed {seed}, unit {unit}");
            assert_close((game.value() - origin) / unit, value, 2e-9);
            let (x, y) = game.averages();
            assert!((matrix * y).max() - (matrix.transpose() * x).min() <= 1e-9);
        }
    }
}

#[test]
fn every_way_to_state_a_game_takes_the_same_path() {
    // Kuhn poker's tree. Its own payoffs have ties, which each layout's rounding breaks in its own way.
    let leaves: [SMatrix<f64, 3, 3>; 5] = std::array::from_fn(|leaf| random(&mut rng(leaf as u64)));
    let matrix = SMatrix::<f64, 12, 12>::from_fn(|row, column| {
        let leaf = [(0, 0), (2, 1), (3, 1), (1, 2), (1, 3)].iter().position(|&moves| moves == (row % 4, column % 4));
        leaf.map_or(0.0, |leaf| leaves[leaf][(row / 4, column / 4)] / 9.0)
    });
    let mut sets = circuit!(anchored on game(
        product(infoset(pass => infoset(fold, call), bet); 3),
        product(infoset(pass, bet); 6),
        matrix,
    ));
    // Eight copies or more run in lanes.
    let padded = SMatrix::<f64, 36, 18>::from_fn(|i, j| if i < 12 && j < 12 { matrix[(i, j)] } else { 0.0 });
    let mut lanes = circuit!(anchored on game(product(infoset(pass => infoset(fold, call), bet); 9), product(simplex(2); 9), padded));
    let [a, b, c, d, e] = leaves;
    macro_rules! written {
        ($($option:tt)*) => {
            circuit!(anchored on game(
                types([[1.0 / 9.0; 3]; 3]),
                first(pass => second(pass => pay(a), bet => first(fold => pay(b), call => pay(c))), bet => second(fold => pay(d), call => pay(e))),
                $($option)*
            ))
        };
    }
    let (mut streamed, mut held) = (written!(), written!(first = lagrangian(_, share("*", "bet") <= 2)));
    for iterations in [16, 1, 1, 13, 1, 1, 17, 20] {
        sets.run(iterations);
        for game in [&mut lanes as &mut dyn Game<Scalar = f64>, &mut streamed, &mut held] {
            game.run(iterations);
            assert_close(game.value(), sets.value(), 1e-12);
        }
    }
    let value = Set::kuhn().maximin(&replies(matrix));
    for game in [&mut sets as &mut dyn Game<Scalar = f64>, &mut lanes, &mut streamed, &mut held] {
        assert_solves(game, 2000, value);
    }
}

#[test]
fn constraints_and_locks_give_the_linear_program_s_value() {
    let row = |entries: &[(usize, f64)]| {
        Vec::from_iter((0..12).map(|i| entries.iter().find(|entry| entry.0 == i).map_or(0.0, |entry| entry.1)))
    };
    let value = |rows| Set::Cut(Box::new(Set::kuhn()), rows).maximin(&replies(kuhn_matrix()));
    let (bold, calling) =
        ((row(&[(1, -1.0), (5, -1.0), (9, -1.0)]), -2.0, false), (row(&[(7, 1.0), (4, -0.1)]), 0.0, true));
    macro_rules! kuhn {
        ($($set:tt)*) => { &mut circuit!(anchored on game("../games/kuhn.efg", first = $($set)*)) };
    }
    assert_solves(
        kuhn!(lagrangian(_, x["J", "Bet"] + x["Q", "Bet"] + x["K", "Bet"] >= 2)),
        2000,
        value(vec![bold.clone()]),
    );
    assert_solves(
        kuhn!(intersect(_, x["J", "Bet"] + x["Q", "Bet"] + x["K", "Bet"] >= 2)),
        2000,
        value(vec![bold.clone()]),
    );
    let both = kuhn!(lagrangian(_, prob("Q pb", "Bet") == 0.1, x["J", "Bet"] + x["Q", "Bet"] + x["K", "Bet"] >= 2));
    assert_solves(both, 2000, value(vec![bold, calling.clone()]));
    let locked = kuhn!(lagrangian(_, prob("Q pb", "Bet") == 0.1));
    assert_solves(locked, 2000, value(vec![calling]));
    assert_close(locked.probability(Player::First, "Q pb", "Bet").unwrap(), 0.1, 1e-15);

    // The constraint is inside the player's set.
    let matrix = kuhn_matrix();
    let mut nested = circuit!(anchored on game(
        product(lagrangian(infoset(pass => simplex(2), bet), bet >= 0.5), product(infoset(pass => simplex(2), bet); 2)),
        product(simplex(2); 6),
        matrix,
    ));
    assert_solves(&mut nested, 2000, value(vec![(row(&[(1, -1.0)]), -0.5, false)]));
}

#[test]
fn more_rows_than_coordinates_leave_no_game_behind() {
    let row = |at: &[usize], sign: f64, bound: f64| {
        (Vec::from_iter((0..4).map(|i| if at.contains(&i) { sign } else { 0.0 })), sign * bound, false)
    };
    let bounds = (0..4).flat_map(|i| [row(&[i], 1.0, 0.4), row(&[i], -1.0, 0.05)]);
    let set = Set::Cut(Box::new(Set::Simplex(4)), bounds.chain([row(&[0, 1], 1.0, 0.9)]).collect());
    // Here the second player always has further to go.
    let lopsided = SMatrix::<f64, 6, 4>::from([
        [0.13, 0.47, -0.75, 0.21, -0.28, -0.89],
        [-0.2, 0.55, -0.56, 0.91, 0.48, 0.49],
        [-0.67, -0.5, -0.81, -0.58, 0.08, 0.41],
        [-0.67, 0.16, 0.17, -0.25, 0.43, 0.62],
    ]);
    let others = (0..6).map(|seed| (random::<4, 6>(&mut rng(seed)), 1500));
    for (matrix, most) in others.chain([(lopsided.transpose(), 20_000)]) {
        let mut game = circuit!(anchored on game(
            lagrangian(simplex(4), each(x) <= 0.4, each(x) >= 0.05, x[0] + x[1] <= 0.9),
            simplex(6),
            matrix,
        ));
        let columns = Vec::from_iter(matrix.column_iter().map(|column| column.as_slice().to_vec()));
        assert_solves(&mut game, most, set.maximin(&columns));
    }
}

#[test]
fn a_regularised_game_reaches_its_quantal_response() {
    let matrix = random::<3, 4>(&mut rng(1));
    let mut game = circuit!(anchored on game(simplex(3), simplex(4), matrix, d1 = entropy(0.5), d2 = entropy(0.5)));
    game.run(1000);
    let (x, y) = game.averages();
    let (rows, columns) = ((matrix * y * 2.0).map(f64::exp), (matrix.transpose() * x * -2.0).map(f64::exp));
    assert_all_close(x.as_slice(), (rows / rows.sum()).as_slice(), 1e-9);
    assert_all_close(y.as_slice(), (columns / columns.sum()).as_slice(), 1e-9);
}

#[test]
fn neither_measuring_nor_the_lengths_of_the_runs_change_a_bit() {
    macro_rules! check {
        ($($game:tt)*) => {{
            let mut whole = circuit!(anchored on game($($game)*));
            let mut cut = whole.clone();
            whole.run(300);
            for iterations in 1..=24 {
                cut.run_until(0.0, iterations);
                cut.run(iterations * (iterations + 1) / 2 - cut.iterations());
            }
            assert_eq!(cut.averages(), whole.averages());
        }};
    }
    check!("../games/kuhn.efg", first = lagrangian(_, x["Q", "Bet"] >= 0.5));
    check!(deal(deck = 5, hand = 1, rank = |cards| cards), first(check => showdown(1), bet => second(fold => pay(1), call => reveal(showdown(2)))));
}

#[test]
fn a_retuned_game_is_solved_again() {
    circuit!(struct Pennies(stake: f64) = anchored on game(simplex(2), simplex(2), [[stake, -1], [-1, 1]]););
    let mut game = Pennies::new(3.0);
    for stake in [3.0, 3.1, 0.5, 40.0] {
        game.retune(stake).unwrap();
        assert_solves(&mut game, 5000, (stake - 1.0) / (stake + 3.0));
    }
}

#[test]
fn in_f32_it_goes_as_far_as_rounding_allows_and_stays_there() {
    let mut game = circuit!(<f32> anchored on game("../games/kuhn.efg"));
    assert_eq!(game.run_until(1e-9, 10_000).stop, Stop::Precision);
    for _ in 0..10 {
        game.run(2000);
        assert!(game.gap() < 2e-6 && (game.value() + 1.0 / 18.0).abs() <= game.gap(), "{}", game.gap());
    }
}
