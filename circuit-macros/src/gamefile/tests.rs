use super::{Form, read};

const HEAD: &str = "EFG 2 R \"\" { \"A\" \"B\" }\n";
const PENNIES: &str = "p \"\" 1 1 \"café €\" { \"h\" \"t\" } 0\n\
    p \"\" 2 1 \"two\nlines\" { \"h\" \"t\" } 0\nt \"\" 1 \"\" { 1 -1 }\nt \"\" 2 \"\" { -1 1 }\n\
    p \"\" 2 1 0\nt \"\" 2\nt \"\" 1\n";

#[track_caller]
fn refused(text: &str, line: usize, words: &[&str]) {
    let refusal = read(text.as_bytes()).and_then(|form| form.sum).unwrap_err();
    assert!(refusal.line == line && words.iter().all(|word| refusal.message.contains(word)), "{refusal:?}");
}

#[track_caller]
fn refused_tree(nodes: &str, line: usize, words: &[&str]) {
    refused(&format!("{HEAD}{}", nodes.replace('\'', "\"")), line, words);
}

/// Each leaf's sequences, and the first player's payoff times chance's share.
fn leaves(form: &super::Form) -> Vec<([usize; 2], f64)> {
    form.payoffs_of(0).map(|(sequences, payoff)| ([sequences[0], sequences[1]], payoff)).collect()
}

#[test]
fn encodings_and_line_ends_give_one_game() {
    let text = format!("{HEAD}{PENNIES}");
    let clean = read(text.as_bytes()).unwrap();
    assert_eq!(leaves(&clean), [([1, 1], 1.0), ([1, 2], -1.0), ([2, 1], -1.0), ([2, 2], 1.0)]);
    let marked = format!("\u{feff}{text}");
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let variants: [Vec<u8>; 9] = [
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&text, u16::to_le_bytes),
        text.chars().map(|c| if c == '€' { 0x80 } else { c as u8 }).collect(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        format!("\n\n{}\u{1a}", text.replace("0\n", "0\n\n \t\n")).into(),
        text.replace("1 -1", "2/2,\u{a0}-10e-1").replace("{ -1 1 }", "{-1.,+.1E1}").into(),
    ];
    for variant in variants {
        assert_eq!(read(&variant).unwrap(), clean);
    }
}

#[test]
fn quotes_and_backslashes_can_be_escaped() {
    let form = read(format!("{HEAD}p \"\" 1 1 \"a \\\"b\\\" \\n c\\\\\" {{ \"\" }} 0 t \"\" 0").as_bytes()).unwrap();
    assert_eq!(form.infosets[0][0].label, "a \"b\" \\n c\\");
}

#[test]
fn probabilities_near_one_are_normalised_and_others_get_their_fractions() {
    let game = |p: [&str; 3]| {
        format!("c '' 1 '' {{ '' {} '' {} '' {} }} 0\nt '' 1 '' {{ 3 -3 }} t '' 1 t '' 1", p[0], p[1], p[2])
    };
    let form = read(format!("{HEAD}{}", game(["0.333333"; 3]).replace('\'', "\"")).as_bytes()).unwrap();
    assert!(leaves(&form).iter().all(|leaf| (leaf.1 - 1.0).abs() < 1e-15));
    refused_tree(&game(["0.333"; 3]), 2, &["0.999,", "1/3 1/3 1/3"]);
    refused_tree(&game(["0.17", "0.33", "0.499"]), 2, &["1/6 1/3 1/2"]);
    refused_tree(&game(["0"; 3]), 2, &["add up to 0,"]);
    refused_tree(&game(["-1", "1", "1"]), 2, &["negative"]);
}

#[test]
fn a_game_that_cannot_be_solved_is_refused_with_its_cause() {
    refused("EFG 2 R \"\"\n{ \"A\" \"B\" \"C\" } t \"\" 0", 2, &["two players", "has 3"]);
    refused(&format!("NFG 1 R \"\" {{ {} }}", "\"A\" ".repeat(17)), 1, &["1 to 16 players", "has 17"]);
    refused_tree(
        "p '' 1 1 '' { 'a' 'b' } 0\nt '' 1 '' { 1 1 }\nt '' 2 '' { 1 2 }",
        4,
        &["constant-sum", "3 here", "2 on line 3"],
    );
    let hidden = "p '' 1 1 '' { '' '' '' } 0\nt '' 1 '' { 1e19 -1e19 }\nt '' 2 '' { 1 -1 }\nt '' 3 '' { 1 0 }";
    refused_tree(hidden, 5, &["constant-sum"]);
    refused_tree(
        "p '' 1 1 '' { 'a' 'b' } 0\np '' 1 2 '' { 'c' } 0 t '' 0\np '' 1 2 0 t '' 0",
        4,
        &["imperfect recall", "set 2", "line 3"],
    );
    refused_tree("p '' 2 1 '' { 'a' } 0\np '' 2 1 0 t '' 0", 3, &["imperfect recall"]);
}

#[test]
fn a_broken_file_is_refused_with_its_line() {
    refused("", 1, &["not a Gambit game file"]);
    refused_tree("p '' 1 1 '' { 'a' 'b' } 0\nt '' 0\n\n", 3, &["cut short"]);
    refused_tree("\nt 'open", 3, &["never closed"]);
    refused_tree("t '' 1 '' { 1 -1 0 }", 2, &["too many payoffs"]);
    refused_tree("t '' 1 '' { 1 }", 2, &["too few payoffs"]);
    refused_tree("t '' 0\nt '' 0", 3, &["the tree is complete"]);
    refused_tree("p '' 3 1 '' { 'a' } 0", 2, &["no player 3"]);
    refused_tree("p '' 1 1 '' { } 0", 2, &["no action"]);
    refused_tree("p '' 1 1 0", 2, &["needs its actions"]);
    refused_tree("p '' 1 1 '' { '' '' } 1 '' { 1 -1 }\nt '' 1 '' { 2 -2 }", 3, &["other payoffs", "line 2"]);
    refused_tree("p '' 1 1 '' { '' '' } 0 p '' 2 1 '' { 'a' } 0 t '' 0\np '' 2 1 '' { 'b' } 0", 3, &["other actions"]);
    for number in ["1/0", "nan", "inf", "1e999", "one", "1/2/3"] {
        refused_tree(&format!("t '' 1 '' {{ {number} 0 }}"), 2, &["expected a payoff", number]);
    }
    let table = "NFG 1 R \"\" { \"A\" \"B\" } { 1 2 }\n";
    refused(&format!("{table}1 -1\n2"), 3, &["too few payoffs", "after 3", "needs 4"]);
    refused(&format!("{table}1 -1 2 -2\n3"), 3, &["too many payoffs"]);
    refused(&format!("{table}{{ {{ \"\" 1 -1 }} }}\n1 2"), 3, &["no outcome 2"]);
}

#[test]
fn both_bodies_of_a_table_agree() {
    let head = "NFG 1 R \"\" { \"A\" \"B\" } { 2 2 } \"a comment\"";
    let payoffs = read(format!("{head} 1 -1 0 0 2 -2 1 -1").as_bytes()).unwrap();
    assert_eq!(leaves(&payoffs), [([1, 1], 1.0), ([2, 1], 0.0), ([1, 2], 2.0), ([2, 2], 1.0)]);
    assert_eq!(
        leaves(&read(format!("{head} {{ {{ \"\" 1, -1 }} {{ \"x\" 2 -2 }} }} 1 0 2 1").as_bytes()).unwrap()),
        leaves(&payoffs)
    );
}

#[test]
fn the_limits_are_refusals() {
    let chain = |depth: usize| {
        (1..=depth).map(|set| format!("p '' 1 {set} '' {{ '' '' }} 0 t '' 0\n")).collect::<String>() + "t '' 0"
    };
    let deepest = read(format!("{HEAD}{}", chain(10_000).replace('\'', "\"")).as_bytes()).unwrap();
    assert_eq!(crate::layout::Game::new(deepest).players[0].dim, 20_001);
    refused_tree(&chain(10_001), 10_002, &["more than 10000 moves deep"]);
    refused("NFG 1 R \"\" { \"A\" \"B\" } { 4000000000 4000000000 }", 1, &["more than 4000000 cells"]);
    refused("NFG 1 R \"\" { \"A\" \"B\" } { 0 4000000 }", 1, &["no action"]);
}

fn tree(nodes: &str) -> super::Form {
    read(format!("{HEAD}{}", nodes.replace('\'', "\"")).as_bytes()).unwrap()
}

#[test]
fn probabilities_may_be_off_within_their_digits() {
    let die = |sides: usize, p: &str| {
        format!("c '' 1 '' {{ {} }} 0\n{}", format!("'' {p} ").repeat(sides), "t '' 1 '' { 6 -6 }\n".repeat(sides))
    };
    for (sides, p) in [(6, "0.166667"), (6, "0.166666"), (6, "1.6667e-1"), (3, ".3333"), (52, "0.0192")] {
        assert!(leaves(&tree(&die(sides, p))).iter().all(|leaf| (leaf.1 - 6.0 / sides as f64).abs() < 1e-14), "{p}");
    }
    refused_tree(&die(6, "0.166669"), 2, &["1.000014,"]);
    refused_tree(&die(5, "0.166667"), 2, &["0.833335,"]);
    refused_tree(&die(1900, "0.0005"), 2, &["0.95,"]);
    refused_tree(&die(999, "0.00100"), 2, &["0.999,"]);
    refused_tree(&die(101, "0.0100"), 2, &["1.01,"]);
    let short = format!("{HEAD}c \"\" 1 \"\" {{ \"\" 0.5 \"\" 0.4 }} 0");
    assert_eq!(read(short.as_bytes()).unwrap_err().message, "the chance probabilities add up to 0.9, not 1");
}

#[test]
fn payoffs_may_be_off_within_their_digits() {
    let game = |a: &str, b: &str| format!("p '' 1 1 '' {{ '' '' }} 0\nt '' 1 '' {{ {a} }}\nt '' 2 '' {{ {b} }}");
    for (rounded, exact, sum) in [
        ("0.0333333 0.966667", "0.5 0.5", 1.0),
        ("3.33333e-08 9.66667e-07", "1e-6 0", 1e-6),
        ("33333.3 9.66667e+05", "500000 500000", 1e6),
    ] {
        assert_eq!([tree(&game(rounded, exact)).sum, tree(&game(exact, rounded)).sum], [Ok(sum), Ok(sum)]);
    }
    for off in ["0.0333333 0.966669", "0.33 0.66", "1000001 -1000001", "0.5000 0.4999"] {
        refused_tree(&game(off, "0.5 0.5"), 4, &["constant-sum"]);
    }
    refused_tree(&game("0.00000123 -0.00000124", "0 0"), 4, &["constant-sum"]);
    assert_eq!(read(b"NFG 1 R \"\" { \"A\" \"B\" } { 1 2 } 0.0333333 0.966667 0.5 0.5").unwrap().sum, Ok(1.0));
}

#[test]
fn a_comment_may_follow_a_game_but_no_more_of_the_game() {
    let table = "NFG 1 R \"\" { \"A\" \"B\" } { 1 1 }\n1 -1\n";
    for comment in [
        "\"by hand,\nt 3\"",
        "# t \"\" 0\n// 2 more",
        "the end",
        "1. Ann moves first",
        "c is for chance",
        "so \"open",
        "é\n\n2024-03-04",
    ] {
        for game in [&format!("{HEAD}{PENNIES}"), table] {
            // By the format, a quoted text right after an outcome's number is its label.
            let unlabelled = |text: &str| Form { outcomes: Default::default(), ..read(text.as_bytes()).unwrap() };
            assert_eq!(unlabelled(&format!("{game}{comment}")), unlabelled(game));
        }
    }
    for more in ["t '' 0", "p '' 1 1 0", "t", "3 -3 }", "}", "EFG 2 R", "T '' 0", "t 3", "−5 5", "so t'' 0"] {
        refused_tree(&format!("t '' 0\n# a comment\n{more}"), 4, &["the tree is complete"]);
    }
    refused_tree("t '' 1 '' { 1 -1 } or so", 2, &["the tree is complete"]);
    refused_tree("t '' 0 win [ 5 -5 ]", 2, &["the tree is complete"]);
    refused(&format!("{table}\"a comment\" 2 -2"), 3, &["too many payoffs"]);
}

#[test]
fn blank_labels_are_filled_by_later_mentions() {
    let form = tree(
        "p '' 1 1 '' { '' '' '' } 0 p '' 2 1 '' { '' 'b' } 0 t '' 0 t '' 0
        p '' 2 1 'guess' { 'a' '' } 0 t '' 0 t '' 0 p '' 2 1 'other' { 'c' '' } 0 t '' 0 t '' 0",
    );
    assert_eq!((&form.infosets[1][0].label[..], form.infosets[1][0].actions.join(" ")), ("guess", "a b".to_owned()));
}

#[test]
fn counted_strategies_are_named_by_their_numbers() {
    let form = read(b"NFG 1 R \"\" { \"A\" \"B\" } { 2 1 } 1 -1 2 -2").unwrap();
    assert_eq!(Vec::from_iter(form.infosets.iter().map(|sets| sets[0].actions.join(" "))), ["1 2", "1"]);
}

#[test]
fn other_formats_are_told_what_to_do() {
    refused("<?xml version=\"1.0\"?>\n<gambit:document version=\"0.1\">", 1, &["`.gbt`", "export", "`.efg`"]);
    refused("#AGG\n2\n", 1, &["export"]);
    assert!(read(&[0x1F, 0x8B, 8, 0]).unwrap_err().message.contains("unpack"));
}
