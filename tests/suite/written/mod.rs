//! Games that are written in the macro.

mod any_sum;
mod chance;
mod constrained;
mod deals;
mod former;
mod inputs;
mod locked;
mod poker;
mod runtime;
mod runtime_changes;
mod runtime_constrained;
mod studied;
mod types;

use crate::support::dense::{Dense, Tree, pay};
use crate::support::textbook::{Learner, Rule};
use crate::support::{assert_close, dot};
use circuit_core::{Game, Player, Real};

/// An irregular number from 0 to 1, for a seed and a hand.
fn noise(seed: u64, hand: u64) -> f64 {
    use rand::RngExt;
    crate::support::rng(seed << 32 ^ hand).random()
}

/// A range in which a quarter of the hands are missing.
fn sparse(seed: u64, hand: u64) -> f64 {
    (noise(seed, hand) - 0.25).max(0.0)
}

/// A rank with many ties.
fn rank(seed: u64, hand: u64, board: u64) -> u32 {
    (5.0 * noise(seed, hand << 16 | board)) as u32
}

/// Defines a game with two streets. [`streets`] is the same tree.
macro_rules! two_streets {
    ($Name:ident<$T:ident>($($parameter:ident: $Type:ty),*) [$($learner:tt)*] [$($deal:tt)*] $unit:expr $(, $($option:tt)*)?) => {
        circuit_core::circuit! {
            pub struct $Name<$T>($($parameter: $Type),*) = $($learner)* game(
                deal($($deal)*),
                let last(paid) = second(
                    check => showdown(paid),
                    bet => first(fold => pay(-paid), call => showdown(3 * paid)),
                );
                first(
                    check => reveal(last($unit)),
                    bet => second(fold => pay($unit), call => reveal(last(2 * $unit)), stop => showdown(-0.5 * $unit)),
                    all_in => second(fold => pay(0.7 * $unit), call => reveal(showdown(5 * $unit))),
                ),
                $($($option)*)?
            );
        }
    };
}
use two_streets;

fn streets(unit: f64) -> Tree {
    let last = |paid: f64| {
        let answer = Tree::Move(0, vec![("fold", pay(-paid)), ("call", Tree::Showdown(3.0 * paid))]);
        Tree::Reveal(Box::new(Tree::Move(1, vec![("check", Tree::Showdown(paid)), ("bet", answer)])))
    };
    let bet = vec![("fold", pay(unit)), ("call", last(2.0 * unit)), ("stop", Tree::Showdown(-0.5 * unit))];
    let all_in = vec![("fold", pay(0.7 * unit)), ("call", Tree::Reveal(Box::new(Tree::Showdown(5.0 * unit))))];
    Tree::Move(0, vec![("check", last(unit)), ("bet", Tree::Move(1, bet)), ("all_in", Tree::Move(1, all_in))])
}

/// Requires the value, the gap and the values by label of a game's answer to be those of the dense matrix.
#[track_caller]
fn assert_measures<T: Real + Into<f64>>(game: &mut impl Game<Scalar = T>, dense: &Dense, tolerance: f64) {
    let plans = dense.answer(game);
    let (gap, exact) = (game.gap().into(), dense.gap(&plans));
    assert_close(game.value().into(), dense.value(&plans), tolerance);
    assert!(exact <= gap && gap <= exact + 20.0 * tolerance, "a gap of {gap} for {exact}");
    assert_values(game, dense, tolerance);
}

#[track_caller]
fn assert_values<T: Real + Into<f64>>(game: &mut impl Game<Scalar = T>, dense: &Dense, tolerance: f64) {
    let plans = dense.answer(game);
    for (own, player) in [Player::First, Player::Second].into_iter().enumerate() {
        let (values, other) = (game.values(player), &plans[1 - own]);
        let at = |place: usize| values.infoset(&dense.sets[own][place].name).unwrap();
        let play = |place: usize| Vec::from_iter(at(place).strategy().actions().map(|action| action.1.into()));
        let gains = dense.back_up(own, other, |place, gains| dot(gains, &play(place)));
        for (place, set) in dense.sets[own].iter().enumerate() {
            let likelihood: f64 = set.ways.iter().map(|&(chance, sequence)| chance * other[sequence]).sum();
            let (found, gains) = (at(place), &gains[set.first..][..set.actions.len()]);
            assert_eq!(found.strategy().name().to_string(), set.name);
            assert_close(found.likelihood().unwrap().into(), likelihood, 1e-4 * likelihood + 1e-14);
            if likelihood > 1e-9 {
                assert_close(found.value().unwrap().into(), dot(gains, &play(place)) / likelihood, 10.0 * tolerance);
                for (action, gain) in set.actions.iter().zip(gains) {
                    assert_close(found.action(*action).unwrap().into(), gain / likelihood, 10.0 * tolerance);
                }
            }
        }
    }
}

/// The average plans of alternating CFR on the dense matrix.
fn textbook(dense: &Dense, rule: Rule, power: i32, iterations: u32) -> [Vec<f64>; 2] {
    let mut learners =
        dense.sets.each_ref().map(|sets| Vec::from_iter(sets.iter().map(|set| Learner::new(rule, set.actions.len()))));
    let mut sums = [0, 1].map(|player| vec![0.0; dense.sequences(player)]);
    for (t, player) in (1..=iterations).flat_map(|t| [(t, 0), (t, 1)]) {
        let plans = [0, 1].map(|player| dense.plan(player, |place, _| learners[player][place].play.clone()));
        sums[player].iter_mut().zip(&plans[player]).for_each(|(sum, x)| *sum += f64::from(t).powi(power) * x);
        dense.back_up(player, &plans[1 - player], |place, gains| {
            let (learner, losses) = (&mut learners[player][place], Vec::from_iter(gains.iter().map(|gain| -gain)));
            let value = dot(gains, &learner.play);
            learner.observe(&losses);
            value
        });
    }
    sums.map(|sums| sums.iter().map(|sum| sum / sums[0]).collect())
}
