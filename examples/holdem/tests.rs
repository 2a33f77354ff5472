//! The readers, the refusals and the export.

use super::*;
use serde_json::Value;

fn request(arguments: &str) -> Result<Request, String> {
    Request::read(arguments.split(' ').map(String::from))
}

#[test]
fn ranges_hold_as_many_hands_as_players_count() {
    for (text, count) in [
        ("all", 1326),
        ("QQ+", 18),
        ("77-JJ", 30),
        ("A8s+", 24),
        ("A5s-A2s", 16),
        ("T9s-65s", 20),
        ("KQo", 12),
        ("kq", 16),
        ("AsKh, KHAS,", 1),
        ("AA:0,QQ+", 12),
    ] {
        assert_eq!(Range::read(text).unwrap().count(&[]), count, "{text}");
    }
    let range = Range::read("AsKh:0.25,AK").unwrap();
    assert_eq!(["AsKh", "AhKs"].map(|hand| range.weight(cards::mask(&cards::read(hand).unwrap()))), [0.25, 1.0]);
}

#[test]
fn hands_rank_as_the_rules_say() {
    let rising = [
        "AsKd9c7h5s3d2c",
        "2s2d9c7h5sJdKc",
        "2s2d3c3h5sJdKc",
        "2s2d2c7h5sJdKc",
        "As2d3c4h5sJdKc",
        "6s2d3c4h5sJdKc",
        "2s3s4s5s7sJdKc",
        "2s2d2c3h3sJdKc",
        "2s2d2c2h3sJdKc",
        "As2s3s4s5sJdKc",
    ];
    assert!(rising.map(|hand| cards::strength(cards::mask(&cards::read(hand).unwrap()))).is_sorted_by(|a, b| a < b));
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    for (arguments, cause) in [
        ("Td9d6hQcTd all all", "Td is there twice"),
        ("Td9d6hQc1s all all", "\"1s\" is not a card"),
        ("Td9d6h all all", "four or five cards, and has 3"),
        ("Td9d6hQc2s AKx all", "the first range: cannot read \"AKx\""),
        ("Td9d6hQc2s all AsAs", "As is there twice"),
        ("Td9d6hQc2s all AA:-1", "the second range: the weight -1 is negative"),
        ("Td9d6hQc2s AA:NaN all", "the weight \"NaN\""),
        ("Td9d6hQc2s AsKs AsQs", "pair"),
        ("Td9d6hQc2s TdTh all", "range"),
        ("Td9d6hQc2s all all --gap -1", "--gap takes"),
        ("Td9d6hQc2s all all --bet-at-most 30", "a share from 0 to 1"),
        ("Td9d6hQc2s all all --json", "needs a value"),
        ("Td9d6hQc2s all", "usage"),
    ] {
        let game = request(arguments).and_then(|request| request.game().map_err(|error| error.to_string()));
        let message = game.err().expect(arguments);
        assert!(message.contains(cause), "{arguments}: {message}");
    }
}

#[test]
fn the_json_has_strategies_and_values_by_label() {
    let mut game = request("Js6d2c3h8s JJ,77 QQ").unwrap().game().unwrap();
    let gap = solve(&mut *game, 0.5).unwrap().gap;
    let mut bytes = Vec::new();
    export::write(&mut *game, gap, &mut bytes).unwrap();
    let json: Value = serde_json::from_slice(&bytes).unwrap();
    println!("{}", &json["first"].to_string()[..600]);
    assert_eq!(json["value"].as_f64().map(|value| value as f32), Some(game.value()));
    let shove = &json["first"]["strategy"]["Jh Jd"]["all_in"];
    assert_eq!(shove.as_f64().map(|share| share as f32), game.strategy(Player::First).probability("Jh Jd", "all_in"));
    let fold = json["second"]["values"]["Qs Qh all_in"]["actions"]["fold"].as_f64().unwrap();
    assert!((fold + 50.0).abs() < 1e-3, "{fold}");
}

#[test]
fn a_turn_needs_less_than_100_mb() {
    assert!(size_of::<Turn>() < 100_000_000, "{}", size_of::<Turn>());
}

#[test]
fn the_first_player_can_be_held_to_a_share_of_bets() {
    let bets = |arguments: &str| {
        let mut game = request(arguments).unwrap().game().unwrap();
        assert_eq!(solve(&mut *game, 2.0).unwrap().stop, Stop::Target);
        let opening = game.strategy(Player::First).infosets().filter(|set| set.label().is_empty());
        let checks: Vec<f32> = opening.map(|set| set.probability("check").unwrap()).collect();
        1.0 - checks.iter().sum::<f32>() / checks.len() as f32
    };
    assert!(bets("Js6d2c3h8s KK,77 QQ") > 0.5);
    assert!(bets("Js6d2c3h8s KK,77 QQ --bet-at-most 0.3") <= 0.3001);
}
