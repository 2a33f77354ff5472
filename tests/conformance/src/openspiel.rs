use circuit_core::{Stop, prelude::*};
use serde_json::Value;

fn reference() -> Value {
    serde_json::from_str(&crate::shared("games/openspiel/reference.json")).unwrap()
}

/// Compares the gaps, and returns how many there were. `advance` runs some iterations and gives the gap.
fn compare(game: &str, learner: &str, mut advance: impl FnMut(u64) -> f64) -> usize {
    let reference = reference();
    let gaps = reference[game]["gap_after"][learner].as_object().unwrap();
    let mut gaps: Vec<(u64, f64)> =
        gaps.iter().map(|(after, gap)| (after.parse().unwrap(), gap.as_f64().unwrap())).collect();
    gaps.sort_by_key(|gap| gap.0);
    let (mut done, mut worst) = (0, 0.0f64);
    for &(after, expected) in &gaps {
        let error = (advance(after - std::mem::replace(&mut done, after)) / expected - 1.0).abs();
        assert!(error <= 1e-6, "{game}, {learner}, after {after}: off by {error:e}");
        worst = worst.max(error);
    }
    println!("{game}, {learner}: within {worst:.0e}");
    gaps.len()
}

#[test]
fn every_gap_agrees() {
    let mut compared = 0;
    macro_rules! check {
        ($game:literal, $folder:literal, $inside:literal, $([$name:literal $($learner:tt)*])*) => {$({
            circuit!(struct Game = $($learner)* on game(concat!(env!($folder), $inside, $game, ".efg")););
            let mut game = Game::boxed();
            compared += compare($game, $name, |iterations| {
                game.run(iterations);
                game.gap()
            });
            assert_eq!(game.strategy(Player::First).infosets().count(), reference()[$game]["infosets"][0]);
        })*};
    }
    check!("kuhn", "SHARED", "/games/openspiel/", ["cfr" cfr] ["cfr+" cfr+] ["dcfr" dcfr]);
    check!("leduc", "SHARED", "/games/openspiel/", ["cfr" cfr] ["cfr+" cfr+] ["dcfr" dcfr]);
    check!("goofspiel4", "SHARED", "/games/openspiel/", ["cfr" cfr] ["cfr+" cfr+]);
    check!("liars_dice4", "SHARED", "/games/openspiel/", ["cfr" cfr] ["cfr+" cfr+]);
    check!("liars_dice6", "OUT_DIR", "/", ["cfr" cfr] ["cfr+" cfr+]);
    let reference = reference();
    let traces =
        reference.as_object().unwrap().values().flat_map(|game| game["gap_after"].as_object().unwrap().values());
    assert_eq!(compared, traces.map(|trace| trace.as_object().unwrap().len()).sum::<usize>());
}

#[test]
fn the_default_learner_solves_openspiel_s_leduc() {
    let mut game = circuit!(game(concat!(env!("SHARED"), "/games/openspiel/leduc.efg")));
    let outcome = game.run_until(1e-6, 20_000);
    println!("{outcome:?}, value {}", game.value());
    assert!(
        outcome.stop == Stop::Target && (game.value() - reference()["leduc"]["value"].as_f64().unwrap()).abs() < 1e-7
    );
}
