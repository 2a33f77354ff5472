//! The readers, the refusals and the export.

use circuit_core::{Game, Player, Study};
use holdem::fixed::River;
use holdem::{Betting, Range, Spot, cards};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

/// What the command prints: its answer, and its notes. A `FILE` among the arguments stands for that `file`.
fn run(arguments: &str, file: &Path) -> Result<[String; 2], String> {
    let arguments = arguments.split(' ').map(|word| if word == "FILE" { file.as_os_str() } else { word.as_ref() });
    let (mut out, mut notes) = (Vec::new(), Vec::new());
    holdem::command::run(["holdem".as_ref()].into_iter().chain(arguments), &mut out, &mut notes)
        .map_err(|error| error.to_string())?;
    Ok([out, notes].map(|bytes| String::from_utf8(bytes).unwrap()))
}

/// A file in a folder of its own.
fn scratch(name: &str) -> PathBuf {
    let folder = std::env::temp_dir().join(format!("holdem-{name}-{}", std::process::id()));
    std::fs::create_dir_all(&folder).unwrap();
    folder.join("solve")
}

/// The last line of an answer, without its time.
fn result(out: &str) -> &str {
    out.lines().last().unwrap().split(" in ").next().unwrap()
}

fn json_in(path: &Path) -> Value {
    serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
}

fn range(text: &str) -> Range {
    text.parse().unwrap()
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
        ("T9s+", 20),
        ("54s+", 40),
        ("KQo+", 24),
        ("T8s+", 8),
        ("Ah10h", 1),
        ("1010+ A10s", 34),
        ("AA QQ\n77 - 99", 30),
    ] {
        assert_eq!(range(text).count(&[]), count, "{text}");
    }
    let range = range("AsKh:0.25,AK");
    assert_eq!(["AsKh", "AhKs"].map(|hand| range.weight(cards::mask(&cards::read(hand).unwrap()))), [0.25, 1.0]);
}

#[test]
fn a_weight_is_a_factor_after_a_colon_and_a_percentage_otherwise() {
    let plain = range("AA:0.5,KK,AQ:0.25,KQ:0.25,76s:0.1");
    for text in ["AA@50 KK [25]AQ,KQ[/25] 76s@10", "[50.0]AA[/50],KK,AQ @ 25%, KQ : 0.25 [10]76s[/10]"] {
        assert!(range(text) == plain, "{text}");
    }
    assert_eq!(range("AA:50,76s").weight(cards::mask(&cards::read("AsAh").unwrap())), 50.0);
    let [_, notes] = run("Td9d6hQc2s AA:50,76s KK:1 --iterations 1", Path::new("")).unwrap();
    assert!(notes.matches("warning").count() == 1 && notes.contains("AA@50 is 50%"), "{notes}");
}

/// The samples are of format 1, after ten iterations. In the river's, `T9s+` stood for `T9s` alone.
#[test]
fn the_rivers_and_turns_of_format_1_go_on() {
    let path = scratch("former");
    for (name, spot, answer) in
        [("river", "Js6d2c3h8s JJ,T9s+ QQ,A8s", "value 18.949"), ("turn", "Js6d2c3h JdJh,5s4s QsQh", "value 51.206")]
    {
        std::fs::copy(format!("{}/tests/checkpoints/holdem/{name}.bin", env!("CARGO_MANIFEST_DIR")), &path).unwrap();
        let go_on =
            |iterations: u32| run(&format!("{spot} --iterations {iterations} --checkpoint FILE"), &path).unwrap();
        let [out, notes] = go_on(0);
        assert!(result(&out).starts_with(answer) && notes.contains("T9s alone") == (name == "river"), "{out}{notes}");
        assert!(result(&go_on(3)[0]).ends_with("after 13 iterations"));
    }
    assert!(run("Js6d2c3h JdJh QsQh --checkpoint FILE", &path).unwrap_err().contains("other ranges"));
    std::fs::remove_dir_all(path.parent().unwrap()).unwrap();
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
        ("Td9d all all", "three, four or five cards, and has 2"),
        ("Td9d6h all all --flop 0", "above zero"),
        ("Td9d6h all all --flop 0.1", "zero chips"),
        ("Td9d6h all all --raise 1.5x", "below the minimum"),
        ("Td9d6h all all --pot 5.5", "whole numbers"),
        ("Td9d6hQc2s all all --json a --checkpoint ./a", "a file each"),
        ("Td9d6h all all --stack 0", "the stack must be"),
        ("Td9d6hQc all all --flop 50", "past the flop"),
        ("Td9d6hQc2s AA KK --lock raise KK fold", "--lock: the game does not begin with \"raise\""),
        ("Td9d6hQc2s AA KK --lock check KK fold", "no action \"fold\" at \"check\"; there are check, bet_50"),
        ("Td9d6hQc2s AA KK --lock check AA check", "holds none of those hands"),
        ("Td9d6hQc2s AA KK --lock check KK:2 check", "add up to 2"),
        ("Td9d6hQc2s AA KK --lock check Kx check", "--lock: cannot read"),
        ("Td9d6hQc2s AA KK --node call", "--node: the game does not begin with \"call\""),
        ("Td9d6hQc2s AA KK --bet-at-most 0.1 --lock  AA all_in", "no strategy meets both"),
        ("Td9d6hQc2s AA KK --lock check KK:0.6 check --lock check KK:0.6 all_in", "add up to 1.2"),
        ("Td9d6hQc2s AA KK --from nowhere", "cannot go on from nowhere"),
        ("Td9d6h all all --stack 1000000 --flop 1,2,3 --turn 1,2,3 --river 1,2,3 --raise 2x", "too large"),
        ("Td9d6hQc2s AKx all", "the first range: cannot read \"AKx\""),
        ("Td9d6hQc2s all AsAs", "As is there twice"),
        ("Td9d6hQc2s all AA:-1", "the second range: the weight -1 is negative"),
        ("Td9d6hQc2s AA:NaN all", "the weight \"NaN\""),
        ("Td9d6hQc2s AA@150 all", "\"150\" is no percentage"),
        ("Td9d6hQc2s [50]AA[/25] all", "[50] has no [/50]"),
        ("Td9d6hQc2s [50]AA:0.5[/50] all", "two weights"),
        ("Td9d6hQc2s AsKs AsQs", "pair"),
        ("Td9d6hQc2s TdTh all", "range"),
        ("Td9d6hQc2s all all --gap -1", "--gap takes"),
        ("Td9d6hQc2s all all --bet-at-most 30", "a share from 0 to 1"),
        ("Td9d6hQc2s all all --json", "a value is required"),
        ("Td9d6hQc2s all", "Usage"),
    ] {
        let message = run(arguments, Path::new("")).expect_err(arguments);
        assert!(message.contains(cause), "{arguments}: {message}");
    }
}

#[test]
fn a_size_that_looks_like_a_fraction_gets_a_warning() {
    let [_, notes] = run("Js6d2c3h8s KK QQ --river 0.75", Path::new("")).unwrap();
    assert!(notes.contains("0.75% of the pot"), "{notes}");
}

/// With 16 bits for the average, its gap stays near 0.1.
#[test]
fn a_compact_river_of_few_hands_comes_to_a_twentieth_of_a_chip() {
    let [out, notes] = run("TdTh9d6d3d A9,84 T2,27s --compact --gap 0.05 --iterations 5000", Path::new("")).unwrap();
    assert_eq!(notes, "", "{out}");
}

#[test]
fn sizes_are_rounded_to_chips_and_merge() {
    let sizes = ["33", "33.4", "50", "500", "all"].map(|size| size.parse().unwrap()).to_vec();
    let betting = Betting { river: sizes, raises: vec!["3x".parse().unwrap()], ..Betting::new(55, 160) };
    let mut spot =
        Spot::new(&cards::read("Js6d2c3h8s").unwrap(), &[range("KK"), range("QQ")], &betting.tree(5).unwrap());
    for (path, actions) in [
        ("", "check bet_18 bet_28 all_in"),
        ("check bet_28", "fold call raise_84"),
        ("bet_18 raise_54", "fold call all_in"),
        ("all_in", "fold call"),
    ] {
        assert_eq!(spot.node(path).unwrap().actions().join(" "), actions);
    }
}

#[test]
fn the_json_has_the_same_labels_and_values_on_the_heap_as_in_fixed_sizes() {
    let path = scratch("json");
    run("Js6d2c3h8s JJ,77 QQ --iterations 0 --json FILE", &path).unwrap();
    let heap = json_in(&path);
    let mut game = River::boxed(cards::read("Js6d2c3h8s").unwrap().try_into().unwrap(), &[range("JJ,77"), range("QQ")]);
    let mut fixed = json!({ "value": game.value() });
    for (name, player) in [("first", Player::First), ("second", Player::Second)] {
        fixed[name] = json!({ "strategy": game.strategy(player), "values": game.values(player) });
    }
    fn assert_alike(a: &Value, b: &Value) {
        match (a, b) {
            (Value::Object(a), Value::Object(b)) => {
                assert!(a.keys().eq(b.keys()), "{:?} for {:?}", Vec::from_iter(a.keys()), Vec::from_iter(b.keys()));
                a.values().zip(b.values()).for_each(|(a, b)| assert_alike(a, b));
            }
            _ => assert!(a == b || (a.as_f64().unwrap() - b.as_f64().unwrap()).abs() < 1e-3, "{a} for {b}"),
        }
    }
    ["value", "first", "second"].into_iter().for_each(|key| assert_alike(&heap[key], &fixed[key]));
    assert_eq!(heap["first"]["strategy"]["Jh Jd"]["all_in"].as_f64(), Some(0.25));
    let fold = heap["second"]["values"]["Qs Qh all_in"]["actions"]["fold"].as_f64().unwrap();
    assert!((fold + 50.0).abs() < 1e-3, "{fold}");
    std::fs::remove_dir_all(path.parent().unwrap()).unwrap();
}

#[test]
fn a_turn_of_all_hands_needs_less_than_50_mb() {
    let tree = Betting::new(100, 400).tree(4).unwrap();
    let size = Spot::size_for(&cards::read("Td9s6hQc").unwrap(), &[range("all"), range("all")], &tree).unwrap();
    assert!(size.bytes < 50_000_000, "{size:?}");
}

#[test]
fn the_first_player_can_be_held_to_a_share_of_bets() {
    let path = scratch("held");
    let [free, held, compact] = ["", " --bet-at-most 0.3", " --bet-at-most 0.3 --compact"].map(|option| {
        run(&format!("Js6d2c3h8s KK,77 QQ --river 75 --gap 1 --node= --json FILE{option}"), &path).unwrap();
        1.0 - json_in(&path)["node"]["range"]["strategy"]["check"].as_f64().unwrap()
    });
    assert!(free > 0.5 && held <= 0.3001 && compact <= 0.3001, "{free} {held} {compact}");
    std::fs::remove_dir_all(path.parent().unwrap()).unwrap();
}

/// Queens that always call pay kings 75, and sevens do best to give up 50.
#[test]
fn a_locked_solve_begins_from_the_free_one_and_shows_a_node() {
    let (path, spot) = (scratch("locked"), "Js6d2c3h8s KK,77 QQ --river 75 --raise none --gap 0.01");
    run(&format!("{spot} --checkpoint FILE"), &path).unwrap();
    let (saved, json) = (std::fs::read(&path).unwrap(), path.with_extension("json"));
    let locked = format!("{spot} --lock bet_75 QQ call --lock check all check");
    assert!(run(&format!("{locked} --checkpoint FILE"), &path).unwrap_err().contains("use --from"));
    assert!(run(&format!("{spot} --from FILE --bet-at-most 0.1"), &path).unwrap_err().contains("another spot"));
    let [out, _] = run(&format!("{locked} --from FILE --node bet_75 --json {}", json.display()), &path).unwrap();
    assert!(
        out.contains("the second player has fold 0.0%, call 100.0%") && out.contains("Equity, in percent"),
        "{out}"
    );
    assert_eq!(std::fs::read(&path).unwrap(), saved);

    let json = json_in(&json);
    assert!((json["value"].as_f64().unwrap() - (125.0 - 50.0) / 2.0).abs() <= 0.01);
    assert!((json["node"]["grid"]["QQ"]["value"].as_f64().unwrap() + 125.0).abs() <= 0.1);
    assert!(json["node"]["hands"]["Qs Qh"]["equity"].as_f64().unwrap() < 1e-3);
    assert_eq!(
        (&json["board"][0], &json["ranges"][1], &json["options"]["river"]),
        (&json!("Js"), &json!("QQ"), &json!(["75"]))
    );
    assert_eq!(json["options"]["locks"][0], json!({ "path": "bet_75", "range": "QQ", "action": "call" }));
    std::fs::remove_dir_all(path.parent().unwrap()).unwrap();
}

#[test]
fn a_checkpoint_goes_on_in_its_own_storage_under_any_gap() {
    let path = scratch("storage");
    for gaps in [["0.1", "0"], ["0", "0.1"]] {
        let [_, [out, _]] = gaps.map(|gap| {
            run(&format!("Js6d2c3h8s KK,77 QQ --gap {gap} --iterations 2 --checkpoint FILE"), &path).unwrap()
        });
        assert!(result(&out).ends_with("after 4 iterations"), "{out}");
        std::fs::remove_file(&path).unwrap();
    }
    std::fs::remove_dir_all(path.parent().unwrap()).unwrap();
}

#[test]
fn a_flop_goes_on_from_its_file_and_never_replaces_another() {
    let path = scratch("flop");
    let solve = |board: &str, options: &str| {
        run(&format!("{board} AA,77 KK --turn none --river none --flop 50 --raise none --gap 0 {options}"), &path)
    };
    std::fs::write(path.with_added_extension("123.part"), "what a killed run has left").unwrap();
    let [_, [resumed, notes]] = [(); 2].map(|()| solve("Js6s2s", "--iterations 2 --checkpoint FILE").unwrap());
    assert_eq!(result(&resumed), result(&solve("Js6s2s", "--iterations 4").unwrap()[0]));
    assert!(notes.contains("from iteration 2"), "{notes}");

    let mut bytes = std::fs::read(&path).unwrap();
    assert!(solve("Js6s3s", "--checkpoint FILE").unwrap_err().contains("another board"));
    assert_eq!(std::fs::read(&path).unwrap(), bytes);
    bytes.pop();
    std::fs::write(&path, &bytes).unwrap();
    assert!(solve("Js6s2s", "--checkpoint FILE").unwrap_err().contains("cut short"));
    let folder = path.parent().unwrap();
    assert_eq!((std::fs::read(&path).unwrap(), std::fs::read_dir(folder).unwrap().count()), (bytes, 1));
    std::fs::remove_dir_all(folder).unwrap();
}
