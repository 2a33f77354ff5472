//! Locks at run time, against a linear program and a best reply on the dense matrix.

use super::runtime::{Compact, Full, Packed, Plain, built, by_ranks, matrix, one_suit, suitless, three_streets};
use super::runtime_changes::{BOARD, saved};
use super::{streets, two_streets};
use crate::support::dense::{Dense, Set};
use crate::support::qp::{Affine, Program};
use crate::support::{assert_close, dot};
use circuit_core::{Checkpoint, Stop, Study, prelude::*};

/// What a hand does on a board at the move after a path.
pub type Habit = (&'static str, fn(u64, u64) -> Option<Vec<Option<f64>>>);

/// One that no renaming of suits changes, and that leaves actions and hands free.
pub const BY_RANK: Habit = ("", |hand, _| (hand >> 8 != 0).then(|| vec![None, Some(0.5), None]));
/// One that tells a suit from the others, on some boards.
pub const BY_SUIT: Habit =
    ("check * bet", |hand, board| (board & 0x200 != 0 || hand & 0x400 != 0).then(|| vec![Some(0.75), Some(0.25)]));

/// A set's hand, and the cards that were revealed, if its path is this one.
pub fn matched(set: &Set, path: &str) -> Option<(u64, u64)> {
    let (words, steps) = (Vec::from_iter(set.name.split(' ')), Vec::from_iter(path.split_whitespace()));
    let mask = |words: &[&str]| words.iter().filter_map(|word| Some(1 << word.parse::<u8>().ok()?)).sum();
    let agree = words.len() == 2 + steps.len()
        && words[2..].iter().zip(&steps).all(|(word, step)| word == step || *step == "*");
    agree.then(|| (mask(&words[..2]), mask(&words[2..])))
}

/// Holds the first player to some `habits` in a linear program.
pub fn hold(dense: &Dense, habits: &[Habit], program: &mut Program, x: &[Affine]) {
    for (set, (path, habit)) in dense.sets[0].iter().flat_map(|set| habits.iter().map(move |habit| (set, habit))) {
        let play = matched(set, path).and_then(|(hand, revealed)| habit(hand, revealed)).unwrap_or_default();
        let count = play.len() - usize::from(!play.is_empty() && !play.contains(&None));
        for (action, probability) in
            play.into_iter().enumerate().take(count).filter_map(|(action, own)| Some((action, own?)))
        {
            program.compare(&x[set.first + action], &Affine::sum([(probability, &x[set.parent])]), true);
        }
    }
}

macro_rules! lock {
    ($game:expr, $habit:expr) => {
        $game
            .lock($habit.0, |hand, board| {
                Some($habit.1(hand, board)?.into_iter().map(|own| own.map(circuit_core::nalgebra::convert)))
            })
            .unwrap()
    };
}
pub(super) use lock;

macro_rules! assert_solves {
    ($game:expr, $value:expr, $target:expr) => {
        assert_eq!($game.run_until($target as _, 20_000).stop, Stop::Target);
        assert_close($game.value().into(), $value, $target);
    };
}
pub(super) use assert_solves;

macro_rules! fixed {
    ($Name:ident [$($learner:tt)*] $(, $($option:tt)*)?) => {
        two_streets!($Name<f64>(unit: f64) [$($learner)*] [
            deck = 12, hand = 2, board = [1, 2, 3, 5, 6, 7], rank = |hand, board| suitless(hand, board),
            ranges = [|hand| by_ranks(0, hand), |hand| by_ranks(1, hand)],
        ] unit $(, $($option)*)?);
    };
}
pub(super) use fixed;
fixed!(Fixed []);
fixed!(Anchored [anchored on]);

#[test]
fn locks_come_and_go_and_each_time_the_value_is_the_linear_programs() {
    let dense = matrix(BOARD, &by_ranks, &streets(1.0));
    let values = [&[][..], &[BY_RANK], &[BY_RANK, BY_SUIT], &[BY_SUIT]]
        .map(|habits| dense.solve(|program, x| hold(&dense, habits, program, x)));
    assert!(values.windows(2).all(|pair| (pair[0] - pair[1]).abs() > 0.005), "{values:?}");
    macro_rules! check {
        ($game:expr, $unit:expr, $target:literal) => {
            let mut game = $game;
            game.run(20);
            lock!(game, BY_RANK);
            assert_eq!(game.iterations(), 0);
            assert_solves!(game, $unit * values[1], $unit * $target);
            lock!(game, BY_SUIT);
            assert_solves!(game, $unit * values[2], $unit * $target);
            assert_close(game.probability(Player::First, "4 0 check 9 bet", "call").unwrap().into(), 0.25, 1e-6);
            game.unlock("").unwrap();
            assert_solves!(game, $unit * values[3], $unit * $target);
            game.unlock_all().unwrap();
            assert_solves!(game, $unit * values[0], $unit * $target);
        };
    }
    check!(Full::new(BOARD, &by_ranks, &built(&streets(1.0))), 1.0, 1e-4);
    check!(Plain::new(BOARD, &by_ranks, &built(&streets(1.0))), 1.0, 1e-4);
    check!(Packed::new(BOARD, &by_ranks, &built(&streets(1e6))), 1e6, 1e-3);
    check!(Compact::new(BOARD, &by_ranks, &built(&streets(1e-6))), 1e-6, 1e-3);
    check!(Fixed::boxed(1.0), 1.0, 1e-4);
    check!(Anchored::boxed(1.0), 1.0, 1e-3);
}

#[test]
fn a_lock_that_tells_suits_apart_gives_the_answer_of_a_solve_without_suits() {
    const QUITS: Habit =
        ("check * on dry *", |hand, board| ((hand | board) & 0x100 != 0).then(|| vec![Some(0.1), Some(0.9)]));
    let (board, tree) = (&[1, 2, 3, 5, 6], three_streets(1.0));
    let (mut game, mut plain) =
        (Full::new(board, &by_ranks, &built(&tree)), Plain::new(board, &by_ranks, &built(&tree)));
    let (dense, boards) = (matrix(board, &by_ranks, &tree), game.size().boards);
    let uneven: Habit = ("check 9", |_, _| Some(vec![Some(1.0), None]));
    for habit in [QUITS, uneven] {
        assert_eq!(game.size().boards, boards);
        lock!(game, habit);
        lock!(plain, habit);
    }
    assert!(game.size().boards > boards);
    game.unlock("check *").unwrap();
    plain.unlock("check *").unwrap();
    assert_eq!(game.size().boards, boards);
    let stays: Habit = (QUITS.0, |hand, _| (hand & 0x200 != 0).then(|| vec![Some(0.0), None]));
    lock!(game, stays);
    lock!(plain, stays);
    game.run(15);
    plain.run(15);
    let [plans, others] = [super::runtime::answer(&game, &dense), super::runtime::answer(&plain, &dense)];
    crate::support::assert_all_close(&plans.concat(), &others.concat(), 1e-6);

    // The second player's best reply keeps the locks.
    let best = |place: usize, gains: &[f64]| match matched(&dense.sets[1][place], QUITS.0) {
        Some((hand, _)) if hand & 0x200 != 0 => gains[1],
        Some((hand, revealed)) if (hand | revealed) & 0x100 != 0 => dot(gains, &[0.1, 0.9]),
        _ => gains.iter().copied().fold(f64::MIN, f64::max),
    };
    let free = dense.back_up(0, &plans[1], |_, gains| gains.iter().copied().fold(f64::MIN, f64::max))[0];
    assert_close(game.gap(), free + dense.back_up(1, &plans[0], best)[0], 1e-10);
    assert_close(game.value(), dense.value(&plans), 1e-12);
}

#[test]
fn a_mistake_in_a_lock_is_named_and_changes_nothing() {
    macro_rules! check {
        ($game:expr, $bytes:expr) => {
            let mut game = $game;
            lock!(game, BY_RANK);
            game.run(5);
            let before = $bytes(&mut game);
            for (path, play, cause) in [
                ("check * raise", vec![1.0], "\"raise\""),
                ("check 1", vec![1.0, 0.0], "\"1\""),
                ("check", vec![1.0], "check"),
                ("bet fold", vec![1.0], "bet fold"),
                ("bet", vec![0.5, 0.5], "2 probabilities for the 3 actions fold, call, stop"),
                ("bet", vec![0.5, 0.2, 0.2], "add up to 0.8"),
                ("bet", vec![-1.0, 1.0, 1.0], "\"11 10 bet\", the probability of \"fold\" is -1"),
                ("bet", vec![f64::NAN, 0.0, 1.0], "NaN"),
            ] {
                // Earlier hands are sound, so that a half-made lock would show.
                let habit = |hand: u64, _| {
                    Some(if hand == 0xC00 || path != "bet" { play.clone() } else { vec![1.0, 0.0, 0.0] })
                };
                let message = game.lock(path, habit).expect_err(cause).to_string();
                assert!(message.contains(cause), "{cause}: {message}");
            }
            assert!(game.unlock("bet raise").is_err());
            let wrong =
                game.lock_strategy(Player::Second, [("* bet", [("fold", 1.0)]), ("* all_in", [("raise", 1.0)])]);
            assert!(wrong.unwrap_err().to_string().contains("no action \"raise\""));
            assert!($bytes(&mut game) == before);
        };
    }
    check!(Full::new(BOARD, &by_ranks, &built(&streets(1.0))), |game: &mut Full| saved!(game));
    check!(Fixed::boxed(1.0), |game: &mut Box<Fixed>| crate::checkpoints::subject::save(&mut **game));
}

#[test]
fn a_lock_in_a_definition_that_is_no_probability_names_its_hand() {
    macro_rules! check {
        ($($option:tt)*) => {{
            circuit! {
                struct Wrong(odd: f64) = game(
                    deal(deck = 3, hand = 1, names = ["J", "Q", "K"]),
                    first(check => pay(0), bet => pay(1)),
                    first = lagrangian(_, prob("*", "bet") == |hand| if hand == 2 { odd } else { 0.5 }),
                    $($option)*
                );
            }
            let mut game = Wrong::boxed(0.25);
            game.run(3);
            for error in [Wrong::try_boxed(-1.0).unwrap_err(), game.retune(1.5).unwrap_err()] {
                assert!(error.to_string().contains('Q'), "{error}");
            }
            assert_eq!((game.iterations(), game.probability(Player::First, "Q", "bet")), (3, Some(0.25)));
            assert!(game.lock("", |_, _| Some([1.0, 0.0])).unwrap_err().to_string().contains("the definition locks"));
        }};
    }
    check!();
    check!(storage = full);
}

#[test]
fn locks_outlast_a_retune_and_a_checkpoint_and_never_meet_other_hands() {
    let (tree, dense) = (built(&streets(1.0)), matrix(BOARD, &by_ranks, &streets(1.0)));
    let value = dense.solve(|program, x| hold(&dense, &[BY_SUIT], program, x));
    let [mut game, mut same, mut free] = [(); 3].map(|()| Packed::new(BOARD, &by_ranks, &tree));
    lock!(game, BY_SUIT);
    lock!(same, BY_SUIT);
    game.run(9);
    same.restore(&saved!(game)).unwrap();
    free.restore(&saved!(game)).unwrap();
    assert_eq!((same.iterations(), free.iterations()), (9, 0));
    game.run(9);
    same.run(9);
    assert!(saved!(game) == saved!(same));
    assert_solves!(free, dense.solve(|_, _| ()), 1e-3);

    assert!(game.retune(BOARD, &one_suit, &tree).unwrap_err().to_string().contains("unlock_all"));
    assert!(saved!(game) == saved!(same));
    game.retune(BOARD, &by_ranks, &built(&streets(50.0))).unwrap();
    assert_solves!(game, 50.0 * value, 0.05);

    let mut fixed = Fixed::boxed(1.0);
    lock!(fixed, BY_SUIT);
    fixed.run(9);
    fixed.retune(1e-3).unwrap();
    assert_solves!(fixed, 1e-3 * value, 1e-7);
}
