//! Constraints and regularisers board by board, against a linear program and the general solver.

use super::locked::{BY_RANK, BY_SUIT, Habit, assert_solves, fixed, hold, lock, matched};
use super::runtime::{Weight, answer, built, by_ranks, matrix, suited, suitless};
use super::runtime_changes::{BOARD, saved};
use super::{streets, two_streets};
use crate::support::assert_close;
use crate::support::dense::Dense;
use crate::support::qp::{Affine, Program};
use circuit_core::{Checkpoint, Prices, Stop, Study, Tree, prelude::*};
use rand::RngExt;

/// Holds the share of the range that opens with a bet to `least` or more, and each hand's calls after a check to `most`.
fn restrict(dense: &Dense, [least, most]: [f64; 2], program: &mut Program, x: &[Affine]) {
    let opening = || dense.sets[0].iter().filter_map(|set| Some((set, by_ranks(0, matched(set, "")?.0))));
    let total: f64 = opening().map(|(_, weight)| weight).sum();
    let bets = Affine::sum(opening().map(|(set, weight)| (weight / total, &x[set.first + 1])));
    program.compare(&Affine::constant(least), &bets, false);
    for (set, (hand, _)) in dense.sets[0].iter().filter_map(|set| Some((set, matched(set, "check * bet")?))) {
        program.compare(&x[set.first + 1], &Affine::sum([(cap(most, hand), &x[set.parent])]), false);
    }
}

fn cap(most: f64, hand: u64) -> f64 {
    if hand >> 8 == 0 { 1.0 } else { most }
}

macro_rules! held {
    ($Name:ident<$T:ident>, $suits:literal $(, $($option:tt)*)?) => {
        suited!($Name<$T>(least: $T, most: $T), $suits,
            first = lagrangian(_, share("*", "bet") >= least, prob("* check * bet", "call") <= |hand| cap(most.into(), hand) as $T),
            $($($option)*)?);
    };
}
held!(Held<f64>, 4);
held!(HeldPlain<f64>, 1, updates = simultaneous);
held!(HeldPacked<f32>, 4);
held!(HeldCompact<f32>, 4, storage = compact);

#[test]
fn a_share_and_a_bound_for_each_hand_give_the_linear_programs_value_in_every_storage() {
    let dense = matrix(BOARD, &by_ranks, &streets(1.0));
    let solve = |bounds: [f64; 2]| dense.solve(|program, x| restrict(&dense, bounds, program, x));
    let value = solve([0.3, 0.2]);
    assert!(value < solve([0.3, 1.0]).min(solve([0.0, 0.2])) - 0.002);
    macro_rules! check {
        ($Game:ident, $unit:expr, $target:expr) => {{
            let mut game = $Game::new(BOARD, &by_ranks, &built(&streets($unit)), 0.3, 0.2);
            assert_solves!(game, $unit * value, $unit * $target);
            assert_close(dense.value(&answer(&game, &dense)) * $unit, game.value().into(), 1e-5 * $unit);
            assert!(game.violation() <= 1e-5);
            game
        }};
    }
    check!(HeldPlain, 1.0, 2e-3);
    check!(HeldPacked, 1e6, 1e-3);
    check!(HeldCompact, 1e-6, 2e-3);
    let (mut game, mut prices) = (check!(Held, 1.0, 1e-5), [0.0; 2]);
    game.prices(Player::First, &mut prices).unwrap();
    let slope = (solve([0.299, 0.2]) - value) / 0.001;
    assert_close(prices[0], slope, 0.05 * slope);
}

#[test]
fn locks_retunes_and_checkpoints_in_any_order_end_at_the_linear_programs_value() {
    const SHOVES: Habit = ("", |hand, _| (hand == 0x201).then(|| vec![Some(0.0), Some(0.0), Some(1.0)]));
    let dense = matrix(BOARD, &by_ranks, &streets(1.0));
    for seed in 0..6 {
        let (mut rng, mut habits, mut unit, mut bounds) = (crate::support::rng(seed), Vec::new(), 1.0, [0.3f32, 0.5]);
        let make =
            |unit: f64, [least, most]: [f32; 2]| HeldPacked::new(BOARD, &by_ranks, &built(&streets(unit)), least, most);
        let mut game = make(unit, bounds);
        for _ in 0..8 {
            game.run(rng.random_range(0..60));
            match rng.random_range(0..5) {
                0 => {
                    (unit, bounds) = (
                        1e3f64.powi(rng.random_range(-2..3)),
                        [rng.random_range(0.0..0.4), rng.random_range(0.25..1.0)],
                    );
                    game.retune(BOARD, &by_ranks, &built(&streets(unit)), bounds[0], bounds[1]).unwrap();
                }
                1 => {
                    let bytes = saved!(game);
                    game = make(unit, bounds);
                    habits.iter().for_each(|habit: &Habit| lock!(game, habit));
                    game.restore(&bytes).unwrap();
                }
                2 => {
                    habits.retain(|habit| !habit.0.is_empty());
                    game.unlock("").unwrap();
                }
                3 => {
                    let opening = [BY_RANK, SHOVES][rng.random_range(0..2)];
                    habits.retain(|habit| !habit.0.is_empty());
                    habits.push(opening);
                    game.unlock("").unwrap();
                    lock!(game, opening);
                }
                _ if habits.iter().all(|habit| habit.0.is_empty()) => {
                    habits.push(BY_SUIT);
                    lock!(game, BY_SUIT);
                }
                _ => drop(game.run_until(0.01 * unit as f32, 100)),
            }
        }
        let value = dense.solve(|program, x| {
            restrict(&dense, bounds.map(f64::from), program, x);
            hold(&dense, &habits, program, x);
        });
        assert_solves!(game, unit * value, unit * 2e-3);
    }
}

#[test]
fn constraints_that_nothing_meets_are_told() {
    let mut game = Held::new(BOARD, &by_ranks, &built(&streets(1.0)), 0.3, 0.2);
    game.lock("", |_, _| Some([None, Some(0.1), None])).unwrap();
    assert_eq!(game.run_until(1e-3, 1000).stop, Stop::Infeasible);
    game.unlock_all().unwrap();
    assert_eq!(game.run_until(1e-3, 20_000).stop, Stop::Target);
    let other = Tree::first([("check", Tree::pay(1.0))]);
    assert!(Held::try_new(BOARD, &by_ranks, &other, 0.3, 0.2).unwrap_err().to_string().contains("bet"));
}

#[test]
fn rows_at_a_narrow_angle_get_a_gap_that_covers_the_true_one() {
    circuit! {
        struct Narrow<f32>(e: f32) = game(
            first(a => pay(1), b => pay(0), c => pay(0)),
            first = lagrangian(_, x["", "a"] + x["", "b"] <= 0.5, x["", "a"] + (1 + e) * x["", "b"] >= 0.5 + 0.25 * e),
        );
    }
    for e in [1.0, 1.0 / 1024.0, 1.0 / 1_048_576.0] {
        let mut game = Narrow::new(e);
        let outcome = game.run_until(1e-3, 20_000);
        assert!(
            outcome.stop != Stop::Target || (game.value() - 0.25).abs() <= 1e-3,
            "{e}: {outcome:?} {}",
            game.value()
        );
        assert!(e < 1.0 || outcome.stop == Stop::Target);
    }
}

#[test]
fn entropy_gives_the_answer_of_the_general_solver() {
    fixed!(Boards [], d1 = entropy(0.02), d2 = entropy(0.01));
    fixed!(General [], d1 = entropy(0.02), d2 = entropy(0.01), first = lagrangian(_, sum(x) <= 1e4));
    suited!(Heap<f64>, 4, d1 = entropy(0.02), d2 = entropy(0.01));
    let (mut boards, mut general) = (Boards::boxed(1.0), General::boxed(1.0));
    let (mut heap, dense) =
        (Heap::new(BOARD, &by_ranks, &built(&streets(1.0))), matrix(BOARD, &by_ranks, &streets(1.0)));
    let stops = [boards.run_until(1e-5, 20_000), general.run_until(1e-5, 20_000), heap.run_until(1e-5, 20_000)];
    assert_eq!(stops.map(|outcome| outcome.stop), [Stop::Target; 3]);
    for plans in [dense.answer(&*boards), answer(&heap, &dense)] {
        crate::support::assert_all_close(&plans.concat(), &dense.answer(&*general).concat(), 0.01);
    }
}

#[test]
fn closures_may_borrow_parameters_and_need_no_types() {
    macro_rules! check {
        ($($option:tt)*) => {{
            circuit! {
                struct Borrowing(weights: [f64; 3]) = game(
                    deal(deck = 3, hand = 1, ranges = [|hand| weights[hand.ilog2() as usize], |_| 1.0]),
                    first(check => pay(0), bet => pay(1)),
                    first = lagrangian(_, x["*", "bet"] <= 1.5, share("*", "bet", |hand| f64::from(hand.ilog2())) <= 0.25),
                    $($option)*
                );
            }
            let mut game = Borrowing::boxed([1.0; 3]);
            assert_solves!(game, 0.5, 1e-4);
        }};
    }
    check!();
    check!(storage = full);
}

#[test]
fn a_game_file_recovers_from_locks_that_left_nothing_feasible() {
    let mut game =
        circuit!(game("../games/kuhn.efg", first = lagrangian(_, x["J", "Bet"] + x["Q", "Bet"] + x["K", "Bet"] >= 2)));
    ["J", "Q", "K"].into_iter().for_each(|card| game.lock(card, |_, _| Some([1.0, 0.0])).unwrap());
    game.run(2000);
    game.unlock_all().unwrap();
    assert_solves!(game, -5.0 / 54.0, 1e-3);
}
