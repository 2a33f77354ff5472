//! Nodes, exports and exploitability, against the dense matrix and a count of all deals.

use super::locked::{BY_RANK, Fixed, lock};
use super::runtime::{Full, answer, built, by_ranks, matrix, suitless, three_streets};
use super::runtime_changes::BOARD;
use super::{noise, streets};
use crate::support::assert_close;
use circuit_core::{Stop, Study, prelude::*};
use std::collections::BTreeMap;

type Table = BTreeMap<String, BTreeMap<String, f64>>;

#[test]
fn equities_and_frequencies_are_those_of_all_deals() {
    let (board, tree) = (&[1, 2, 5, 6], three_streets(1.0));
    let mut game = Full::new(board, &by_ranks, &built(&tree));
    game.lock("", |hand, _| Some([None, None, None, Some(noise(1, hand)), None])).unwrap();
    game.lock("check *", |hand, board| Some([Some(noise(board, hand)), None])).unwrap();
    game.run(6);
    for (path, later) in [("check 8", 1), ("check 3 on dry 11", 0), ("", 2)] {
        let mut node = game.node(path).unwrap();
        for (own, other) in [(Player::First, Player::Second), (Player::Second, Player::First)] {
            let (equities, frequencies, board) = (node.equity(own), node.frequencies(own), node.board());
            let mut masses = Vec::new();
            for ((&hand, weight), equity) in node.hands(own).iter().zip(node.range(own)).zip(equities) {
                let (mut mass, mut wins) = (0.0, 0.0);
                for (&theirs, chance) in
                    node.hands(other).iter().zip(node.range(other)).filter(|pair| pair.0 & hand == 0)
                {
                    let ends =
                        (0..1u64 << 12).filter(|end| end.count_ones() == later && end & (board | hand | theirs) == 0);
                    let results =
                        Vec::from_iter(ends.map(|end| suitless(hand, board | end).cmp(&suitless(theirs, board | end))));
                    mass += chance;
                    wins += chance * results.iter().map(|&result| 0.5 + 0.5 * f64::from(result as i8)).sum::<f64>()
                        / results.len() as f64;
                }
                assert_eq!(equity.is_some(), mass > 0.0);
                equity.inspect(|&equity| assert_close(equity, wins / mass, 1e-12));
                masses.push(weight * mass);
            }
            let total: f64 = masses.iter().sum();
            masses.iter().zip(frequencies).for_each(|(mass, found)| assert_close(found, mass / total, 1e-12));
        }
    }
}

#[test]
fn fixed_sizes_and_the_heap_show_the_same_nodes() {
    let (mut fixed, mut heap) = (Fixed::boxed(1.0), Full::new(BOARD, &by_ranks, &built(&streets(1.0))));
    heap.run(3);
    for player in [Player::First, Player::Second] {
        fixed.lock_strategy(player, heap.export(player, "").unwrap()).unwrap();
    }
    let (mut paths, mut count) = (vec![String::new()], 0);
    while let Some(path) = paths.pop() {
        let (mut own, mut other) = (fixed.node(&path).unwrap(), heap.node(&path).unwrap());
        assert_eq!((own.player(), own.children(), own.board()), (other.player(), other.children(), other.board()));
        paths.extend(own.children());
        let Some(player) = own.player() else { continue };
        assert_eq!(own.hands(player), other.hands(player));
        for (own, other) in own.values().into_iter().zip(other.values()) {
            assert_eq!(own.is_some(), other.is_some());
            own.zip(other).inspect(|(own, other)| assert_close(own.value, other.value, 1e-9));
            count += 1;
        }
    }
    assert!(count > 100);
    assert_eq!(fixed.paths(Player::First), heap.paths(Player::First));
}

#[test]
fn exploitability_is_what_a_best_reply_on_the_matrix_wins() {
    let dense = matrix(BOARD, &by_ranks, &streets(1.0));
    let value = dense.solve(|_, _| ());
    macro_rules! check {
        ($game:expr) => {
            let mut game = $game;
            assert!(game.exploitability(Player::First, Table::new()).unwrap_err().to_string().contains("run it"));
            assert_eq!(game.run_until(1e-5, 20_000).stop, Stop::Target);
            for (own, player) in [Player::First, Player::Second].into_iter().enumerate() {
                let exported: Table = game.export(player, "").unwrap().collect();
                let read: Table = serde_json::from_str(&serde_json::to_string(&exported).unwrap()).unwrap();
                assert!(game.exploitability(player, &read).unwrap().abs() <= 1e-5);

                let mut table = Table::new();
                let plan = dense.plan(own, |place, set| {
                    let weights =
                        Vec::from_iter((0..set.actions.len()).map(|action| noise(place as u64, action as u64)));
                    let play = Vec::from_iter(weights.iter().map(|weight| weight / weights.iter().sum::<f64>()));
                    table.insert(
                        set.name.clone(),
                        set.actions.iter().map(|action| action.to_string()).zip(play.clone()).collect(),
                    );
                    play
                });
                let best = dense.back_up(1 - own, &plan, |_, gains| gains.iter().copied().fold(f64::MIN, f64::max))[0];
                assert_close(game.exploitability(player, &table).unwrap(), best + [value, -value][own], 1e-5);
                if own == 1 {
                    game.lock_strategy(player, &table).unwrap();
                    assert_eq!(game.run_until(1e-5, 20_000).stop, Stop::Target);
                    assert_close(game.value(), best, 1e-5);
                }
            }
        };
    }
    check!(Full::new(BOARD, &by_ranks, &built(&streets(1.0))));
    check!(Fixed::boxed(1.0));
}

#[test]
fn an_export_has_what_follows_its_node_with_the_locks() {
    let (mut game, dense) =
        (Full::new(BOARD, &by_ranks, &built(&streets(1.0))), matrix(BOARD, &by_ranks, &streets(1.0)));
    lock!(game, BY_RANK);
    game.run(4);
    let whole: Table = game.export(Player::First, "").unwrap().collect();
    let plan = dense.plan(0, |_, set| set.actions.iter().map(|&action| whole[&set.name][action]).collect());
    crate::support::assert_all_close(&plan, &answer(&game, &dense)[0], 1e-12);
    assert_close(whole["9 8"]["bet"], 0.5, 1e-12);
    let part: Table = game.export(Player::First, "check 9").unwrap().collect();
    assert!(!part.is_empty() && part.iter().eq(whole.iter().filter(|(name, _)| name.contains("check 9"))));
}

/// The values are worked out by hand. A player who always calls loses 2 to a king and wins 2 from a jack that bets.
#[test]
fn a_game_file_is_studied_by_its_labels() {
    let mut game = circuit!(game("../games/kuhn.efg"));
    game.run_until(1e-7, 10_000);
    let mut node = game.node("Q b").unwrap();
    assert_eq!((node.player(), node.actions()), (Some(Player::Second), &["Pass", "Bet"].map(String::from)[..]));
    assert_close(node.strategy()[0][1], 1.0 / 3.0, 1e-4);
    assert_close(node.values()[0].as_ref().unwrap().value, -1.0, 1e-4);
    assert!(game.node("Q x").unwrap_err().to_string().contains("\"Q x\""));

    let passive = ["J", "Q", "K"]
        .map(|card| [(format!("{card} b"), [("Bet", 1.0)]), (format!("{card} p"), [("Pass", 1.0)])])
        .concat();
    // Against that, the king bets and wins 2, the queen wins nothing, and the jack checks and loses 1.
    assert_close(game.exploitability(Player::Second, passive.clone()).unwrap(), 1.0 / 3.0 + 1.0 / 18.0, 1e-6);
    game.lock_strategy(Player::Second, passive).unwrap();
    assert_eq!(game.run_until(1e-6, 10_000).stop, Stop::Target);
    assert_close(game.value(), 1.0 / 3.0, 1e-6);
    assert!(game.lock("K", |_, _| Some([0.5, 0.6])).unwrap_err().to_string().contains("add up to 1.1"));
    game.lock("K", |_, _| Some([1.0, 0.0])).unwrap();
    assert_eq!(game.run_until(1e-6, 10_000).stop, Stop::Target);
    assert_close(game.value(), 0.0, 1e-6);
    game.unlock_all().unwrap();
    assert_eq!(game.run_until(1e-6, 10_000).stop, Stop::Target);
    assert_close(game.value(), -1.0 / 18.0, 1e-6);
}
