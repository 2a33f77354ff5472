//! Retunes and checkpoints of games on the heap.

use super::runtime::{Compact, Full, Packed, assert_measures, built, by_ranks, matrix, one_suit};
use super::streets;
use crate::checkpoints::subject::seal;
use crate::support::assert_close;
use circuit_core::{Checkpoint, CheckpointError, Error, Stop, Tree};
use std::path::Path;

pub const BOARD: &[u8] = &[1, 2, 3, 5, 6, 7];

macro_rules! saved {
    ($game:expr) => {{
        let mut bytes = vec![0; $game.saved_bytes()];
        let length = $game.save(&mut bytes).unwrap();
        bytes[..length].to_vec()
    }};
}

pub(super) use saved;

/// The samples are in `tests/checkpoints/2`, and `WRITE_FIXTURES=2` adds those that are missing.
#[test]
fn a_checkpoint_of_each_storage_goes_on_bit_for_bit_and_its_sample_opens() {
    macro_rules! check {
        ($Game:ident, $name:literal) => {
            let [mut whole, mut resumed] = [(); 2].map(|()| $Game::new(BOARD, &by_ranks, &built(&streets(1.0))));
            whole.run(37);
            let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("checkpoints/2").join($name);
            if std::env::var_os("WRITE_FIXTURES").is_some() && !path.with_extension("bin").exists() {
                std::fs::write(path.with_extension("bin"), saved!(whole)).unwrap();
                std::fs::write(path.with_extension("txt"), format!("{}\n", whole.value())).unwrap();
            }
            resumed.restore(&std::fs::read(path.with_extension("bin")).unwrap()).unwrap();
            let value: f64 = std::fs::read_to_string(path.with_extension("txt")).unwrap().trim().parse().unwrap();
            assert_eq!(resumed.iterations(), 37);
            assert_close(resumed.value().into(), value, 1e-5);

            resumed.restore(&saved!(whole)).unwrap();
            whole.run(40);
            (0..4).for_each(|_| resumed.run(10));
            assert!(saved!(whole) == saved!(resumed));
        };
    }
    check!(Full, "heap_full");
    check!(Packed, "heap_packed");
    check!(Compact, "heap_compact");
}

#[test]
fn a_damaged_checkpoint_is_refused_and_changes_nothing_or_leaves_a_sound_game() {
    let mut game = Packed::new(BOARD, &by_ranks, &built(&streets(1.0)));
    game.run(5);
    let (whole, mut refusals) = (saved!(game), 0);
    for place in (14..160).chain((160..whole.len() - 4).step_by(41)) {
        let (mut bytes, before) = (whole.clone(), saved!(game));
        bytes[place] ^= [0xFF, 1, 0x40][place % 3];
        seal(&mut bytes);
        if game.restore(&bytes).is_err() {
            assert!(saved!(game) == before, "{place}");
            refusals += 1;
        }
        game.run(1);
        assert!(game.value().abs() <= 6.0, "{place}");
    }
    assert!(refusals > 50, "{refusals}");
    let other_shape = Err(Error::Checkpoint(CheckpointError::OtherShape));
    assert_eq!(Packed::new(BOARD, &by_ranks, &Tree::showdown(1.0)).restore(&whole), other_shape);
    assert!(Compact::new(BOARD, &by_ranks, &built(&streets(1.0))).restore(&whole).is_err());
}

#[test]
fn a_retune_or_a_checkpoint_under_other_numbers_solves_the_new_game() {
    macro_rules! check {
        ($Game:ident, $tolerance:literal) => {
            let (tree, other) = (built(&streets(1e6)), built(&streets(1e-3)));
            let mut game = $Game::new(BOARD, &by_ranks, &tree);
            game.run(50);
            let bytes = saved!(game);
            assert!(game.retune(&[1, 1], &one_suit, &other).is_err() && saved!(game) == bytes);

            let mut restored = $Game::new(BOARD, &one_suit, &other);
            restored.restore(&bytes).unwrap();
            game.retune(BOARD, &one_suit, &other).unwrap();
            for game in [&mut game, &mut restored] {
                assert_eq!((game.iterations(), game.run_until(2e-6, 2000).stop), (0, Stop::Target));
                assert_measures(game, &matrix(BOARD, &one_suit, &streets(1e-3)), $tolerance);
            }
            game.retune(&BOARD[1..], &by_ranks, &Tree::first([("a", Tree::pay(1.0)), ("b", Tree::pay(3.0))])).unwrap();
            assert_eq!(game.run_until(1e-3, 2000).stop, Stop::Target);
            assert_close(game.value().into(), 3.0, 1e-3);
        };
    }
    check!(Full, 1e-15);
    check!(Packed, 1e-8);
    check!(Compact, 1e-8);
}

#[test]
fn the_probabilities_of_chance_are_not_taken_for_the_size_of_the_payoffs() {
    let tree = |unit: f64, other: f64| {
        Tree::chance([("a", 0.5, built(&streets(unit))), ("b", 0.5, built(&streets(other * unit)))])
    };
    let mut game = Packed::new(BOARD, &by_ranks, &tree(1.0, 1.0));
    game.run(100);
    game.retune(BOARD, &one_suit, &tree(1e-6, 0.5)).unwrap();
    assert_eq!(game.run_until(2e-9, 2000).stop, Stop::Target);
}
