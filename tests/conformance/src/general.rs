use circuit_core::{GeneralGame, Stop, prelude::*};
use serde_json::Value;

/// Compares the figures after each listed number of iterations.
fn compare(name: &str, mut game: impl GeneralGame<Scalar = f64>) {
    let reference: Value = serde_json::from_str(&crate::shared("games/openspiel/general.json")).unwrap();
    let figures = reference[name]["simultaneous_cfr"].as_object().unwrap();
    let mut figures = Vec::from_iter(figures.iter().map(|(after, figures)| (after.parse::<u64>().unwrap(), figures)));
    figures.sort_by_key(|figures| figures.0);
    assert_eq!(figures.len(), 4);
    for (after, figures) in figures {
        game.run(after - game.iterations());
        let gaps = [(game.gap(), &figures["gap"]), (game.nash_gap(), &figures["nash_gap"])];
        let values = (0..).map_while(|player| game.value(player)).zip(figures["values"].as_array().unwrap());
        for (found, expected) in gaps.into_iter().chain(values) {
            assert!((found - expected.as_f64().unwrap()).abs() <= 1e-9, "{name} after {after}: {found} for {expected}");
        }
    }
}

#[test]
fn openspiel_s_figures_agree_and_the_default_learner_meets_its_gaps() {
    macro_rules! check {
        ($($name:literal $gap:literal $most:literal;)*) => {$(
            compare($name, circuit!(cfr on general_game(concat!(env!("SHARED"), "/games/openspiel/", $name, ".efg"))));
            let outcome = circuit!(general_game(concat!(env!("SHARED"), "/games/openspiel/", $name, ".efg"))).run_until($gap, $most);
            println!("{}: {outcome:?}", $name);
            assert_eq!(outcome.stop, Stop::Target);
        )*};
    }
    check!("kuhn3" 1e-6 3000; "sheriff" 1e-5 3000;);
}

/// The numbers in a file's outcomes, or in its plain table.
fn payoffs(path: &str, players: usize) -> Vec<Vec<f64>> {
    crate::gambit::number_lists(path).into_iter().filter(|list| !list.is_empty() && list.len() % players == 0).collect()
}

/// The widest range of one player's payoffs there. Where that is zero, a gap is at the rounding of their size.
fn range(path: &str, players: usize) -> f64 {
    // The first list of a table without names has the numbers of its strategies.
    let lists = payoffs(path, players);
    let lists = &lists[usize::from(path.ends_with(".nfg") && lists.len() == 2)..];
    let of = |player: usize| {
        let own = lists.iter().flat_map(|list| list.iter().skip(player).step_by(players));
        let (low, high) = own.fold((f64::MAX, f64::MIN), |(low, high), &payoff| (low.min(payoff), high.max(payoff)));
        if lists.is_empty() { 0.0 } else { (high - low).max(1e-6 * high.abs()) }
    };
    (0..players).map(of).fold(0.0, f64::max)
}

fn solve<G: GeneralGame<Scalar = f64>>(path: &str, mut game: G) -> u64 {
    let outcome = game.run_until(1e-4 * range(path, G::PLAYERS), 10_000_000);
    assert_eq!(outcome.stop, Stop::Target, "{path}: {outcome:?}");
    outcome.iterations
}

#[test]
fn each_of_gambit_s_games_with_perfect_recall_comes_to_a_small_gap() {
    let mut iterations = Vec::new();
    macro_rules! solves {
        ($path:literal) => {
            iterations.push((solve($path, circuit!(general_game($path))), $path));
        };
    }
    include!(concat!(env!("OUT_DIR"), "/with_recall.rs"));
    assert_eq!(iterations.len(), crate::gambit::rows().iter().filter(|row| !row.1.contains("recall")).count());
    println!("{} games, of which the slowest is {:?}", iterations.len(), iterations.iter().max());
}
