//! Games of any sum, against the inequalities of their equilibria.

use crate::support::{Rng, assert_close, rng};
use circuit_core::{Checkpoint, Error, GeneralGame, Prices, Real, Stop, prelude::*};
use rand::RngExt;

type Table<T> = [[[T; 4]; 2]; 3];
const ACTIONS: [usize; 3] = [3, 2, 4];

circuit! {
    struct Coarse(a: &Table<f64>, b: &Table<f64>, c: &Table<f64>) = general_game(simplex(3), simplex(2), simplex(4), payoffs = [a, b, c]);
    struct Swapping(tables: [Table<f64>; 3]) = general_game(swap(simplex(3)), swap(simplex(2)), swap(simplex(4)), payoffs = tables);
    struct Mixed<f32>(tables: &[Table<f32>; 3]) = general_game(swap(simplex(3)), hedge on simplex(2), simplex(4), payoffs = tables, averaging = 1);
    struct Capped(tables: [Table<f64>; 3], cap: f64) = general_game(intersect(simplex(3), x[0] >= cap), swap(simplex(2)), lagrangian(simplex(4), x[0] >= cap), payoffs = tables);
    struct Three = general_game("../games/kuhn3.efg");
}

fn profiles() -> impl Iterator<Item = [usize; 3]> {
    (0..24).map(|cell| [cell % 3, cell / 3 % 2, cell / 6])
}

fn tables(rng: &mut Rng, units: [f64; 3]) -> [Table<f64>; 3] {
    units.map(|unit| {
        [[[0; 4]; 2]; 3].map(|rows| rows.map(|row| row.map(|_| f64::from((unit * rng.random_range(-1.0..1.0)) as f32))))
    })
}

/// What each action of a player gains, in the plays of each, under some `joint` probabilities.
fn gains(tables: &[Table<f64>; 3], player: usize, joint: &dyn Fn([usize; 3]) -> f64) -> SMatrix<f64, 4, 4> {
    let (payoff, mut gains) = (|[a, b, c]: [usize; 3]| tables[player][a][b][c], SMatrix::zeros());
    for (profile, action) in profiles().flat_map(|profile| (0..ACTIONS[player]).map(move |action| (profile, action))) {
        let mut other = profile;
        other[player] = action;
        gains[(profile[player], action)] += joint(profile) * (payoff(other) - payoff(profile));
    }
    gains
}

/// The sum of what the players gain: by their best `swaps`, or else by their best action.
fn true_gap(tables: &[Table<f64>; 3], swaps: [bool; 3], joint: &dyn Fn([usize; 3]) -> f64) -> f64 {
    let gain = |(gains, swaps): (SMatrix<f64, 4, 4>, bool)| {
        if swaps { gains.row_iter().map(|row| row.max()).sum() } else { gains.row_sum().max().max(0.0) }
    };
    (0..3).map(|player| (gains(tables, player, joint), swaps[player])).map(gain).sum()
}

fn assert_measures<T: Real + Into<f64>>(
    game: &mut impl GeneralGame<Scalar = T, Profile = [usize; 3]>,
    tables: &[Table<f64>; 3],
    swaps: [bool; 3],
    slack: f64,
) {
    let (gap, nash_gap): (f64, f64) = (game.gap().into(), game.nash_gap().into());
    let averages = [0, 1, 2].map(|player| game.average(player).unwrap().to_vec());
    let joint = |profile: [usize; 3]| game.joint(profile).unwrap().into();
    let independent =
        |profile: [usize; 3]| (0..3).map(|player| averages[player][profile[player]].into()).product::<f64>();
    for (reported, truth) in
        [(gap, true_gap(tables, swaps, &joint)), (nash_gap, true_gap(tables, [false; 3], &independent))]
    {
        assert!(truth <= reported && reported <= truth + slack, "{reported:e} for {truth:e}");
    }
    assert_close(profiles().map(joint).sum(), 1.0, 1e-5);
    for (player, table) in tables.iter().enumerate() {
        assert_close(
            game.value(player).unwrap().into(),
            profiles().map(|at @ [a, b, c]| joint(at) * table[a][b][c]).sum(),
            slack,
        );
    }
}

#[test]
fn the_joint_play_meets_the_inequalities_of_its_equilibrium_to_within_the_gap() {
    let mut rng = rng(1);
    for units in [[1.0; 3], [1e-6; 3], [1e6; 3], [1e-6, 1.0, 1e6]].into_iter().cycle().take(12) {
        let (tables, size) = (tables(&mut rng, units), units[2]);
        let narrow = tables.map(|table| table.map(|rows| rows.map(|row| row.map(|payoff| payoff as f32))));
        let (mut coarse, mut swapping, mut mixed) =
            (Coarse::new(&tables[0], &tables[1], &tables[2]), Swapping::new(tables), Mixed::new(&narrow));
        for iterations in [0, 1, 6, 300] {
            coarse.run(iterations);
            swapping.run(iterations);
            mixed.run(iterations);
            assert_measures(&mut coarse, &tables, [false; 3], 1e-12 * size);
            assert_measures(&mut swapping, &tables, [true; 3], 1e-12 * size);
            assert_measures(&mut mixed, &tables, [true, false, false], 5e-5 * size);
        }
        let stops = [coarse.run_until(1e-3 * size, 50_000).stop, swapping.run_until(1e-3 * size, 50_000).stop];
        assert_eq!(stops, [Stop::Target; 2]);
        assert_measures(&mut swapping, &tables, [true; 3], 1e-12 * size);
    }
}

#[test]
fn a_player_that_is_named_boxed_or_wrapped_counts_as_its_circuit() {
    use circuit_core::Averaged;
    circuit! {
        struct First = swap(simplex(3));
        struct Second = swap(simplex(2));
        struct Third = simplex(4);
        struct Wrapped(tables: [Table<f64>; 3]) = general_game(Box<First>, Averaged<Second, f64, 2> = Averaged::new(Second::new()), Box<Third>, payoffs = &tables);
    }
    let tables = tables(&mut rng(4), [1.0; 3]);
    let mut game = Wrapped::new(tables);
    game.run(30);
    assert_measures(&mut game, &tables, [true, true, false], 1e-12);
    assert!(game.draw(1).and_then(|profile| game.joint(profile)) > Some(0.0));
}

#[test]
fn a_retune_takes_other_units_for_each_player_and_a_checkpoint_goes_on_alike() {
    let (mut rng, mut bytes) = (rng(2), vec![0; Swapping::SAVED_BYTES]);
    let (old, new) = (tables(&mut rng, [1e6, 1e-6, 1.0]), tables(&mut rng, [1.0; 3]));
    let (mut game, mut same, mut other) = (Swapping::new(old), Swapping::new(old), Swapping::boxed(new));
    game.run(700);
    game.save(&mut bytes).and_then(|_| same.restore(&bytes)).and(other.restore(&bytes)).unwrap();
    assert_eq!(
        (same.gap(), same.iterations(), same.joint([1, 1, 1]), other.iterations()),
        (game.gap(), 700, game.joint([1, 1, 1]), 0)
    );

    let mut spoilt = new;
    spoilt[2][1][0][3] = f64::NAN;
    assert!(matches!(game.retune(spoilt), Err(Error::InvalidParameter(_))) && Swapping::try_new(spoilt).is_err());
    assert_eq!(game.gap(), same.gap());
    game.retune(new).unwrap();
    assert_measures(&mut game, &new, [true; 3], 1e-12);
    assert_eq!(game.run_until(1e-3, 50_000), other.run_until(1e-3, 50_000));
    assert!(game.gap() <= 1e-3 && Three::new().restore(&bytes).is_err());
}

#[test]
fn a_constrained_player_is_compared_with_the_best_feasible_strategy() {
    let mut rng = rng(3);
    for _ in 0..4 {
        let tables = tables(&mut rng, [1.0; 3]);
        let mut game = Capped::new(tables, 0.4);
        let outcome = game.run_until(3e-3, 200_000);
        assert!(outcome.stop == Stop::Target && outcome.violation <= 3e-3 && outcome.gap == game.gap(), "{outcome:?}");
        let [first, second, third] =
            [0, 1, 2].map(|player| gains(&tables, player, &|profile| game.joint(profile).unwrap()));
        let best = |gains: SMatrix<f64, 4, 4>, actions: usize| gains.row_sum().columns(0, actions).max();
        let feasible = |gains: SMatrix<f64, 4, 4>, actions: usize| {
            (0.4 * gains.row_sum()[0] + 0.6 * best(gains, actions)).max(0.0)
        };
        let truth = feasible(first, 3) + second.row_iter().map(|row| row.max()).sum::<f64>() + feasible(third, 4);
        assert!(truth <= game.gap() && game.gap() <= truth + 1e-9 && game.average(2).unwrap()[0] >= 0.4 - 3e-3);
        let mut prices = [0.0];
        assert_eq!(game.prices(0, &mut prices), Ok(1));
        assert_close(prices[0], best(first, 3) - first.row_sum()[0], 1e-6);
    }
    let mut empty = circuit!(general_game(lagrangian(simplex(2), x[0] >= 0.7, x[1] >= 0.7), payoffs = [[1, 2]]));
    assert_eq!((empty.run_until(1e-3, 1000).stop, empty.gap()), (Stop::Infeasible, f64::INFINITY));
}

#[test]
fn a_table_in_a_file_is_the_table_in_the_macro() {
    let rows = SMatrix::<f64, 2, 2>::new(0.0, 7.0, 2.0, 6.0);
    let mut written = circuit!(general_game(swap(simplex(2)), simplex(2), payoffs = [rows, [[0, 2], [7, 6]]]));
    let mut file = circuit!(general_game("../games/chicken.nfg", first = swap(_)));
    written.run(25);
    file.run(25);
    assert_close(file.gap(), written.gap(), 1e-11);
    for (profile, label) in [([0, 0], "Crash"), ([1, 0], "Column wins"), ([0, 1], "Row wins"), ([1, 1], "Both yield")] {
        assert_close(file.joint(profile).unwrap(), written.joint(profile).unwrap(), 1e-12);
        assert_eq!(file.outcome(label), file.joint(profile));
        let drawn = (0..4000u32).filter(|&random| file.draw(random) == Some(profile)).count();
        assert_close(drawn as f64 / 4000.0, file.joint(profile).unwrap(), 0.03);
    }
    assert_close(file.probability(0, 1, "Dare").unwrap(), written.average(0).unwrap()[0], 1e-12);
    assert!(
        file.joint([2, 0]).or(file.value(2)).or(file.outcome("Draw")).or(written.outcome(1)).is_none()
            && file.strategy(2).is_none()
    );
}

#[test]
fn two_players_with_a_constant_sum_play_as_in_game() {
    let (mut general, mut zero_sum) = (
        circuit!(cfr on general_game("../games/kuhn.efg")),
        circuit!(cfr on game("../games/kuhn.efg", updates = simultaneous)),
    );
    general.run(40);
    zero_sum.run(40);
    assert_close(general.nash_gap(), zero_sum.gap(), 1e-10);
    for (number, player) in [Player::First, Player::Second].into_iter().enumerate() {
        assert_eq!(format!("{:.9}", general.strategy(number).unwrap()), format!("{:.9}", zero_sum.strategy(player)));
        assert_eq!(
            format!("{:.9}", general.values(number).unwrap()),
            format!("{:.9}", circuit_core::Game::values(&mut zero_sum, player))
        );
    }
}

#[test]
fn outcomes_at_inner_nodes_and_forced_moves_have_their_figures() {
    let mut game =
        circuit!(general_game("games/tolls.efg", players = [_, lagrangian(_, prob("again", "wave") == 0.5), _]));
    assert_eq!(game.run_until(1e-9, 100_000).stop, Stop::Target);
    // The toll wins 4 / 4 + 3 / 4 * (4 - 2) / 2, against 3 / 8 on the free road.
    let expected = [("paid", 1.0), ("fast", 0.625), ("mud", 0.0), ("dust", 0.0)];
    assert_eq!(game.outcomes().count(), 4);
    for (found, (label, probability)) in game.outcomes().zip(expected) {
        assert!(found.label == label && (found.probability - probability).abs() < 1e-8, "{found:?}");
    }
    [1.75, 1.375, 0.625]
        .into_iter()
        .enumerate()
        .for_each(|(player, value)| assert_close(game.value(player).unwrap(), value, 1e-8));
    assert_close(game.values(0).unwrap().value("road", "free").unwrap(), 0.375, 1e-8);
    assert_close(game.values(1).unwrap().value("gate", "open").unwrap(), 1.375, 1e-8);
    assert_eq!((game.joint([0; 3]), game.draw(0)), (None, None));
}

#[test]
fn kuhn_poker_for_three_is_solved_within_3000_iterations() {
    let (mut game, mut narrow) = (Three::boxed(), circuit!(<f32> general_game("../games/kuhn3.efg")));
    assert_eq!((game.run_until(1e-6, 3000).stop, narrow.run_until(1e-3, 3000).stop), (Stop::Target, Stop::Target));
    assert_eq!(narrow.run_until(1e-9, 1_000_000).stop, Stop::Precision);
    // Szafron, Gibson and Sturtevant found that the second player loses 1 / 48 in all of their equilibria.
    assert_close(game.value(1).unwrap(), -1.0 / 48.0, 1e-4);
    assert_close(game.outcomes().map(|outcome| outcome.probability).sum(), 1.0, 1e-12);
    assert_eq!(circuit!(treeplex("../games/kuhn3.efg", player = 3)).decide().len(), 33);
}
