//! `prob(set, action) == p`: the play is fixed outright, and the rest adapts.

use crate::support::model::Set;
use crate::support::users::Own;
use crate::support::{assert_close, kuhn_matrix, random, rng};
use circuit_core::{BestResponse, Error, Stop, prelude::*};

circuit!(struct Apart = treeplex("../games/kuhn.efg", player = 1););

/// Kuhn's value if the first player calls with the queen at this rate, by a linear program.
fn value_if_calling(rate: f64) -> f64 {
    let row = (0..12).map(|i| f64::from(i == 7) - rate * f64::from(i == 4)).collect();
    let replies = (0..64).map(|choices| {
        let y = SVector::<f64, 12>::from_fn(|i, _| f64::from((choices >> (i / 2)) & 1 == i % 2));
        (kuhn_matrix() * y).as_slice().to_vec()
    });
    Set::Cut(Box::new(Set::kuhn()), vec![(row, 0.0, true)]).maximin(&replies.collect::<Vec<_>>())
}

#[test]
fn a_lock_holds_in_every_iterate_and_gives_the_linear_program_s_value() {
    macro_rules! check {
        ($($target:literal [$($game:tt)*])*) => {$(
            let mut game = circuit!($($game)*);
            for _ in 0..30 {
                for strategy in [game.strategy(Player::First), game.current_strategy(Player::First)] {
                    // A circuit from an expression has started, so these are its first strategies.
                    assert_close(strategy.probability("Q pb", "Bet").unwrap(), 0.1, 1e-15);
                }
                game.run(1);
            }
            assert_eq!(game.run_until($target, 100_000).stop, Stop::Target);
            assert_close(game.probability(Player::First, "Q pb", "Bet").unwrap(), 0.1, 1e-15);
            assert_close(game.value(), value_if_calling(0.1), $target);
        )*};
    }
    check! {
        1e-6 [game("../games/kuhn.efg", first = intersect(_, prob("Q pb", 2) == 0.1))]
        1e-6 [game("../games/kuhn.efg", first = lagrangian(_, 10 * prob("Q pb", "Pass") == 9, x["K", "Bet"] <= 1))]
        1e-2 [hedge on game("../games/kuhn.efg", first = lagrangian(_, prob("Q pb", 2) == 0.1, penalty = fixed(0)))]
        1e-2 [Own on game("../games/kuhn.efg", first = lagrangian(_, prob("Q pb", 2) == 0.1))]
    }
}

#[test]
fn the_free_actions_of_a_locked_set_still_learn() {
    circuit!(struct Ladder(p: f64) = game("games/ladder.efg", first = lagrangian(_, prob(1, "c") == p, prob(2, "f") == 0.25)););
    let mut game = Ladder::new(0.2);
    assert_eq!(game.run_until(1e-9, 10_000).stop, Stop::Target);
    // After "b", a quarter loses 7 and the rest wins 6, which beats the 2 after "a".
    assert_close(game.value(), 0.8 * (0.75 * 6.0 - 0.25 * 7.0), 1e-9);
    assert_close(game.probability(Player::First, 2, "e").unwrap(), 0.75, 1e-8);
}

#[test]
fn a_decision_reads_as_locked_where_it_never_gets() {
    circuit! {
        struct Tree = treeplex("../games/kuhn.efg", player = 1);
        struct Named(p: f64) = lagrangian(Tree, prob("Q pb", 2) == p);
        struct ByValue(p: f64) = lagrangian(Tree = Tree::new(), prob("Q pb", 2) == p);
        struct Projected(p: f64) = intersect(intersect(Tree, prob("K pb", 2) == 1), prob("Q pb", 2) == p, x["J", "Bet"] >= 0.5);
    }
    macro_rules! check {
        ($($Set:ident)*) => {$(
            let (mut circuit, mut source) = ($Set::new(0.3), rng(1));
            for _ in 0..200 {
                let mut loss = random::<13, 1>(&mut source) * 0.1;
                loss[Apart::index("Q", "Pass").unwrap()] = 5.0;
                circuit.observe(&loss).unwrap();
                let decision = *circuit.decide();
                assert_close($Set::strategy(&decision).probability("Q pb", 2).unwrap(), 0.3, 1e-15);
                assert!(circuit.violation(&decision) < 1e-12);
            }
            assert!($Set::strategy(circuit.decide()).infoset("Q pb").unwrap().reach() < 1e-12);
        )*};
    }
    check!(Named ByValue Projected);
    let (mut loss, mut response) = (SVector::zeros(), SVector::zeros());
    loss[Apart::index("Q", "Pass").unwrap()] = 1.0;
    Named::new(0.9).best_response(&loss, &mut response);
    assert_close(Named::strategy(&response).probability("Q pb", 2).unwrap(), 0.9, 1e-15);
    let mut uniform = Apart::new();
    assert_close(Named::new(0.3).violation(uniform.decide()), 0.1, 1e-15);
}

#[test]
fn probabilities_that_cannot_be_are_told() {
    circuit! {
        struct Relaxed(p: f64, q: f64) = game("../games/kuhn.efg", first = lagrangian(_, prob("Q pb", 1) == p, prob("Q pb", 2) == q));
        struct Projected(p: f64) = intersect(treeplex("../games/kuhn.efg", player = 1), prob("Q pb", 1) == p);
    }
    for (p, q, stop) in [
        (0.9, 0.1, Stop::Target),
        (0.5, 0.6, Stop::Infeasible),
        (0.5, 0.4, Stop::Infeasible),
        (1.5, -0.5, Stop::Infeasible),
    ] {
        assert_eq!(Relaxed::new(p, q).run_until(1e-4, 10_000).stop, stop);
    }
    let twice = |p: f64| {
        circuit!(game("../games/kuhn.efg", first = lagrangian(_, prob("K pb", 1) == 0.3, prob("K pb", 1) == p)))
    };
    assert_eq!([0.3, 0.6].map(|p| twice(p).run_until(1e-4, 10_000).stop), [Stop::Target, Stop::Infeasible]);
    assert_eq!(Projected::try_new(1.5).err(), Some(Error::EmptyIntersection));
}
