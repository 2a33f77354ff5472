//! Written games with constraints, regularisers or simultaneous updates, as format 1 saved them: over whole vectors.
//!
//! Each sample's text has the iterations, the value, and both players' average plans.

use crate::checkpoints::fixtures::{folder, numbers_in};
use crate::checkpoints::subject::save;
use crate::support::{assert_all_close, assert_close};
use circuit_core::{Checkpoint, Stop, prelude::*};

macro_rules! former {
    ($($name:literal $Name:ident<$T:ident> [$($option:tt)*])*) => {
        $(circuit! {
            struct $Name<$T> = game(
                deal(deck = 5, hand = 1, rank = |hand, board| (hand > board, hand), ranges = [|hand| $T::from(hand != 2), |_| 1.0]),
                let last(paid) = reveal(second(check => showdown(paid), bet => first(fold => pay(-paid), call => showdown(2 * paid))));
                first(check => last(1), bet => second(fold => pay(1), call => last(3))),
                $($option)*
            );
        })*

        #[test]
        fn each_opens_whole_and_goes_on_to_its_value() {$(
            let (path, mut game, mut later, mut fresh) = (folder("1").join($name), $Name::boxed(), $Name::boxed(), $Name::boxed());
            let bytes = std::fs::read(path.with_extension("bin")).unwrap();
            assert!(bytes.len() <= $Name::SAVED_BYTES, $name);
            game.restore(&bytes).unwrap();
            later.restore(&save(&mut *game)).unwrap();
            for game in [&mut game, &mut later] {
                let mut found = vec![game.iterations() as f64, game.value().into()];
                let sets = [Player::First, Player::Second].into_iter().flat_map(|player| game.strategy(player).infosets());
                found.extend(sets.flat_map(|set| set.actions().map(move |action| f64::from(action.1 * set.reach()))));
                assert_all_close(&found, &numbers_in(&path.with_extension("txt")), 1e-5);
            }
            assert_eq!([&mut game, &mut fresh].map(|game| game.run_until(2e-3, 20_000).stop), [Stop::Target; 2], $name);
            assert_close(game.value().into(), fresh.value().into(), 4e-3);
        )*}
    };
}

former! {
    "written_locked" Locked<f64> [first = lagrangian(_, prob("* check * bet", "call") == 0.25, prob("4", "bet") == 0.5)]
    "written_share" Shared<f32> [first = lagrangian(_, share("*", "bet") >= 0.6), second = lagrangian(_, prob("* bet", "fold") <= 0.2)]
    "written_mended" Mended<f64> [first = lagrangian(_, share("*", "bet") >= 0.6)]
    "written_entropy" Noisy<f64> [d1 = entropy(0.05), d2 = entropy(0.02)]
    "written_simultaneous" Together<f32> [updates = simultaneous]
}
