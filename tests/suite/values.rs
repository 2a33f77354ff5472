//! The values of information sets and actions, and both them and strategies as JSON.

use crate::support::{assert_close, kuhn_matrix};
use circuit_core::{Game, prelude::*};
use serde_json::{Value, json, to_value};

circuit! {
    struct Read = cfr+ on game("../games/kuhn.efg");
    struct Written = cfr+ on game(
        deal(deck = 3, hand = 1, rank = |cards| cards, names = ["J", "Q", "K"]),
        first(
            p => second(p => showdown(1), b => first(p => pay(-1), b => showdown(2))),
            b => second(p => pay(1), b => showdown(2)),
        ),
    );
    struct ByHand = cfr+ on game(
        product(infoset(check => infoset(fold, call), bet); 3),
        product(product(infoset(check, bet), infoset(fold, call)); 3),
        kuhn_matrix(),
    );
    struct Odd = game("games/features.efg");
}

/// The written game's values are tested against brute force.
#[test]
fn a_file_and_a_matrix_give_the_values_of_the_written_game() {
    let (mut read, mut written, mut by_hand) = (Read::new(), Written::new(), ByHand::new());
    for game in [&mut read as &mut dyn Game<Scalar = f64>, &mut written, &mut by_hand] {
        game.run(7);
    }
    for player in [Player::First, Player::Second] {
        let (read, written, by_hand) = (read.values(player), written.values(player), by_hand.values(player));
        assert_eq!(read.infosets().count(), 6);
        for set in read.infosets() {
            let label = set.strategy().label();
            let name = Vec::from_iter(label.chars().filter(|&c| c != ' ').map(String::from)).join(" ");
            let same = written.infoset(&name).unwrap();
            assert_close(set.likelihood().unwrap(), same.likelihood().unwrap(), 1e-14);
            assert_close(set.value().unwrap(), same.value().unwrap(), 1e-13);
            assert_close(set.action("Bet").unwrap(), same.action("b").unwrap(), 1e-13);
        }
        // A matrix does not say how likely a set is.
        let names = [["K", "K p b"], ["K p", "K b"]][player as usize];
        for (number, name) in (5..).zip(names) {
            assert_eq!(by_hand.value(number, 2), None);
            assert_close(
                by_hand.weighted().value(number, 2).unwrap(),
                written.weighted().value(name, 2).unwrap(),
                1e-14,
            );
        }
    }
}

#[test]
fn a_value_counts_the_fees_on_the_way_and_the_constant_sum() {
    let mut game = Odd::new();
    let first = game.values(Player::First);
    // Both players are uniform. After "high" the first gets 7.5, 6.5 or 4.5, less the fee.
    assert_close(first.value(12, 1).unwrap(), 6.5, 1e-12);
    assert_close(first.value(12, 2).unwrap(), 4.0, 1e-12);
    assert_close(first.value(40, "only").unwrap(), 5.25, 1e-12);
    assert_close(first.infoset(40).unwrap().likelihood().unwrap(), 0.5, 1e-12);
    assert_close(first.value(5, "fold").unwrap(), 4.0, 1e-12);
    let second = game.values(Player::Second);
    assert_close(second.value(3, 1).unwrap(), 5.0, 1e-12);
    assert_close(second.value(1_000_000, "look").unwrap(), 6.0, 1e-12);
}

#[test]
fn a_set_that_the_opponent_avoids_has_only_a_weighted_value() {
    let mut game = circuit!(game(
        first(stay => pay(1), go => second(left => pay(3), right => pay(5))),
        first = lagrangian(_, prob("", "go") == 0),
    ));
    game.run(10);
    let values = game.values(Player::Second);
    assert_eq!((values.value("go", "left"), values.infoset("go").unwrap().likelihood()), (None, Some(0.0)));
    assert_close(values.weighted().value("go", "left").unwrap(), 0.0, 1e-20);
    assert_eq!(values.to_string(), "1 go = ?: left ?, right ?\n");
}

#[test]
fn json_goes_by_label() {
    let mut game = Written::new();
    game.run(3);
    let strategy = to_value(game.strategy(Player::Second)).unwrap();
    assert_eq!(strategy.as_object().unwrap().len(), 6);
    assert_eq!(strategy["Q b"]["p"], json!(game.probability(Player::Second, "Q b", "p").unwrap()));
    let values = game.values(Player::Second);
    let set = values.infoset("K b").unwrap();
    assert_eq!(
        to_value(values).unwrap()["K b"],
        json!({"value": set.value(), "likelihood": set.likelihood(), "actions": {"p": set.action(1), "b": set.action(2)}})
    );
}

#[test]
fn json_loses_no_set_or_action_whose_label_is_missing_or_repeated() {
    let game = Odd::new();
    let keys = |value: &Value| Vec::from_iter(value.as_object().unwrap().keys().cloned());
    let [first, second] = [Player::First, Player::Second].map(|player| to_value(game.strategy(player)).unwrap());
    assert_eq!(keys(&first), ["12 same", "40 two\nlines", "5 same"]);
    assert_eq!(second["3"], json!({"1 call": 0.5, "2 call": 0.5}));

    let mut boxes = circuit!(game(interval(0, 2), simplex(2), [[3, 5]]));
    assert_eq!(to_value(boxes.strategy(Player::First)).unwrap(), json!({"x[0]": boxes.averages().0[0]}));
    assert_eq!(to_value(boxes.values(Player::First)).unwrap(), json!({"x[0]": 4.0}));
}

#[test]
fn a_value_is_right_or_unknown_where_the_hand_blocks_nearly_all_of_the_opponents() {
    circuit! {
        struct Blocked<f32>(rest: f32) = game(
            deal(deck = 5, hand = 1, ranges = [|_| 1.0, |hand| if hand == 16 { 1.0 } else { rest * f32::from(hand < 4) }]),
            first(a => reveal(pay(1)), b => pay(1)),
        );
    }
    let value = |step: i32| Blocked::new(0.8f32.powi(step)).values(Player::First).value("4", "a");
    let known: Vec<f32> = (0..150).filter_map(value).collect();
    assert!((70..150).contains(&known.len()) && known.iter().all(|value| (value - 1.0).abs() < 1e-3), "{known:?}");
}
