use circuit_core::prelude::*;
use std::fmt::Write;
use std::process::Command;

/// Each row's file and expectation.
pub fn rows() -> Vec<(String, String)> {
    let table = crate::shared("games/gambit/expected.tsv");
    table
        .lines()
        .skip(1)
        .map(|row| row.split('\t').map(str::to_owned))
        .map(|mut row| (row.next().unwrap(), row.next().unwrap()))
        .collect()
}

/// The lists of numbers that a file writes: its outcomes, or its plain table.
pub fn number_lists(path: &str) -> Vec<Vec<f64>> {
    let text = std::fs::read_to_string(path).unwrap().replace("\\\"", "");
    let bare: String = text.split('"').step_by(2).collect::<Vec<_>>().join(" ");
    let lists = bare.split('{').filter_map(|part| part.split('}').next()).chain(bare.rsplit('}').next());
    let number = |word: &str| {
        word.split_once('/').map_or(word.parse().ok(), |(a, b)| Some(a.parse::<f64>().ok()? / b.parse::<f64>().ok()?))
    };
    let numbers = |list: &str| {
        list.split([' ', ',', '\n', '\r']).filter(|word| !word.is_empty()).map(number).collect::<Option<Vec<f64>>>()
    };
    lists.filter_map(numbers).collect()
}

/// The largest payoff of the first player among those.
fn largest_payoff(path: &str) -> f64 {
    number_lists(path)
        .into_iter()
        .flat_map(|list| list.into_iter().step_by(2))
        .fold(0.0, |most, payoff| payoff.abs().max(most))
}

#[test]
fn the_solvable_games_are_solved() {
    let mut solved = 0;
    macro_rules! solves {
        ($path:literal, $value:literal) => {
            let (mut game, tolerance) = (circuit!(game($path)), 1e-6 * largest_payoff($path));
            let gap = game.run_until(tolerance, 1_000_000).gap;
            assert!(
                gap <= tolerance && (game.value() - $value as f64).abs() <= tolerance,
                "{}: {} with gap {gap}",
                $path,
                game.value()
            );
            solved += 1;
        };
    }
    include!(concat!(env!("OUT_DIR"), "/solvable.rs"));
    assert_eq!(solved, rows().iter().filter(|row| row.1 == "solve").count());
    println!("{solved} solved");
}

#[test]
fn the_others_are_refused_with_a_listed_cause() {
    let refused: Vec<_> = rows().into_iter().filter(|row| row.1 != "solve").collect();
    let mut source = String::new();
    for (index, (file, causes)) in refused.iter().enumerate() {
        // `game` would refuse these in the same words.
        let kind = if causes.contains("recall") { "general_game" } else { "game" };
        _ = writeln!(
            source,
            "circuit_core::circuit!(pub struct G{index} = {kind}(\"{}/games/gambit/{file}\"););",
            env!("SHARED")
        );
    }
    let (folder, core) =
        (concat!(env!("OUT_DIR"), "/refused"), concat!(env!("CARGO_MANIFEST_DIR"), "/../../circuit-core"));
    let manifest =
        "[package]\nname = \"refused\"\nedition = \"2024\"\n[lib]\npath = \"lib.rs\"\n[workspace]\n[dependencies]\n";
    std::fs::create_dir_all(folder).unwrap();
    std::fs::write(format!("{folder}/lib.rs"), source).unwrap();
    std::fs::write(
        format!("{folder}/Cargo.toml"),
        format!("{manifest}circuit-core = {{ path = {core:?}, default-features = false }}"),
    )
    .unwrap();
    std::fs::copy(concat!(env!("CARGO_MANIFEST_DIR"), "/Cargo.lock"), format!("{folder}/Cargo.lock")).unwrap();
    let arguments = ["check", "--message-format=short", "--target-dir=target"];
    let output = Command::new(env!("CARGO")).args(arguments).current_dir(folder).output().unwrap();

    let report = String::from_utf8_lossy(&output.stderr);
    let errors: Vec<&str> = report.lines().filter(|line| line.starts_with("lib.rs:")).collect();
    assert_eq!(errors.len(), refused.len(), "{report}");
    for (error, (file, causes)) in errors.iter().zip(&refused) {
        let phrases = [("players", "two players"), ("sum", "not constant-sum"), ("recall", "imperfect recall")];
        let listed = phrases.iter().any(|(cause, phrase)| causes.contains(cause) && error.contains(phrase));
        assert_eq!(error.contains("`general_game`"), !causes.contains("recall"), "{error}");
        assert!(listed && error.contains(&format!("{file}:")), "expected {causes}: {error}");
    }
    println!("{} refused", refused.len());
}
