//! Checkpoints: a restored run goes on as the first would, and bad bytes change nothing.

mod firmware;
pub mod fixtures;
mod former_defaults;
mod kinds;
mod layouts;
mod nestings;
mod numbers;
mod refusals;
mod streams;
pub mod subject;

use crate::support::assert_all_close;
use circuit_core::{Checkpoint, Game, Stop, prelude::*};
use kinds::{Kind, kinds};
use subject::{Subject, loss, save};

/// One of a kind, with its usual numbers, after this many rounds.
fn after(kind: &Kind, rounds: u32) -> Box<dyn Subject> {
    let mut subject = (kind.make)(false);
    (0..rounds).for_each(|round| subject.play(round));
    subject
}

/// Requires two to be alike now, and in each of these rounds.
#[track_caller]
fn assert_go_on_alike(name: &str, [a, b]: [&mut dyn Subject; 2], rounds: std::ops::Range<u32>, tolerance: f64) {
    for round in rounds.clone() {
        let read = |subject: &mut dyn Subject| {
            let figures = if round == rounds.start || round + 1 == rounds.end { subject.figures() } else { Vec::new() };
            let all = [subject.decision(), figures].concat();
            subject.play(round);
            all
        };
        let (ours, theirs) = (read(a), read(b));
        let is_close = |(a, b): (&f64, &f64)| a == b || (a - b).abs() <= tolerance * a.abs().max(1.0);
        assert!(ours.iter().zip(&theirs).all(is_close), "{name} in round {round}:\n{ours:?}\n{theirs:?}");
    }
}

#[test]
fn every_kind_goes_on_as_if_it_had_not_stopped() {
    for kind in kinds() {
        // The ages straddle an anchored game's epochs. The other has a past of its own, which must leave no trace.
        for (age, other_age) in [(0, 20), (1, 0), (16, 3), (17, 40), (70, 0)] {
            let (mut first, mut later) = (after(&kind, age), after(&kind, other_age));
            let bytes = first.save();
            later.restore(&[&bytes[..], &[0xFF; 9]].concat()).unwrap();
            assert!(kind.tolerance > 0.0 || later.save() == bytes, "{} at {age}", kind.name);
            let rounds = if kind.tolerance > 0.0 { 5 } else { 70 };
            assert_go_on_alike(kind.name, [&mut *after(&kind, age), &mut *later], age..age + rounds, kind.tolerance);
            assert_go_on_alike(kind.name, [&mut *after(&kind, age), &mut *first], age..age + 5, 0.0);
        }
    }
}

#[test]
fn restoring_under_other_numbers_is_a_retune() {
    for kind in kinds() {
        for age in [0, 45, 130] {
            let (mut retuned, mut later) = (after(&kind, age), (kind.make)(true));
            later.play(0);
            later.restore(&retuned.save()).unwrap();
            if retuned.retune() {
                assert_go_on_alike(kind.name, [&mut *retuned, &mut *later], age..age + 5, kind.tolerance.max(1e-12));
            }
        }
    }
}

#[test]
fn a_game_without_parameters_takes_other_payoffs_as_a_retune_would() {
    circuit!(struct Tuned(payoffs: [[f64; 2]; 2]) = game(simplex(2), simplex(2), payoffs););
    let make = |payoffs: [[f64; 2]; 2]| circuit!(game(simplex(2), simplex(2), payoffs));
    let [old, new] = [[[3.0, -1.0], [-1.0, 1.0]], [[3e-6, -1e-6], [-1.1e-6, 1e-6]]];
    let (mut tuned, mut first, mut later) = (Tuned::new(old), make(old), make(new));
    tuned.run(50);
    first.run(50);
    tuned.retune(new).unwrap();
    later.restore(&save(&mut first)).unwrap();
    assert_eq!(later.iterations(), 0);
    tuned.run(20);
    later.run(20);
    assert_eq!(later.averages(), tuned.averages());
}

#[test]
fn a_solved_game_keeps_its_feasible_answer_and_its_proof() {
    circuit!(struct Held = game("../games/kuhn.efg", first = lagrangian(_, prob("J", "Bet") >= 0.6)););
    let (mut solved, mut later) = (Held::new(), Held::new());
    let outcome = solved.run_until(1e-4, 100_000);
    assert_eq!(outcome.stop, Stop::Target);
    later.restore(&save(&mut solved)).unwrap();
    assert_eq!((later.violation(), later.averages()), (outcome.violation, solved.averages()));
    assert_eq!((later.gap(), later.value()), (outcome.gap, solved.value()));
    assert_eq!(later.run_until(1e-6, 100_000), solved.run_until(1e-6, 100_000));
    assert_eq!(later.values(Player::First).to_string(), solved.values(Player::First).to_string());
}

#[test]
fn a_stalled_projection_keeps_its_decision() {
    circuit!(struct Hasty = intersect(simplex(6), x[0] + x[1] <= 0.2, x[1] + x[2] <= 0.2, x[3] >= x[4], iterations = 1););
    let (mut first, mut later) = (Hasty::new(), Hasty::new());
    for round in 0..60 {
        first.observe(&loss(round)).unwrap();
        later.restore(&save(&mut first)).unwrap();
        assert_all_close(later.decide().as_slice(), first.decide().as_slice(), 1e-9);
        assert_eq!(later.stalls(), first.stalls());
    }
    assert!(first.stalls() > 10);
}

#[test]
fn a_circuit_in_a_static_saves_and_restores_before_its_first_use() {
    circuit!(struct Power<f32> = lagrangian(simplex(4), x[0] + x[1] <= 0.3););
    const UNSTARTED: Power = Power::new();
    let (mut used, mut unused) = (Power::try_new().unwrap(), UNSTARTED);
    assert_eq!(save(&mut { UNSTARTED }), save(&mut used));
    used.observe(&loss(0)).unwrap();
    unused.restore(&save(&mut used)).unwrap();
    assert_eq!(unused.decide(), used.decide());
}

#[test]
fn a_pick_from_before_a_restore_is_reported_after_it() {
    circuit!(struct Radio = bandit(lagrangian(rm+ on simplex(3), x[0] <= 0.1)););
    let (mut first, mut later) = (Radio::new(), Radio::new());
    for round in 0..20u32 {
        let pick = first.pick(round.wrapping_mul(2_654_435_761));
        first.report(pick, pick.action() as f64 / 2.0).unwrap();
    }
    let pick = first.pick(7);
    later.restore(&save(&mut first)).unwrap();
    [&mut first, &mut later].into_iter().for_each(|radio| radio.report(pick, 0.3).unwrap());
    assert_eq!(save(&mut first), save(&mut later));
}

#[test]
fn hulls_that_nest_otherwise_are_other_shapes() {
    circuit! {
        struct S = simplex(2);
        struct Inside = hull(hull(S, minkowski(S, S)), S);
        struct Beside = hull(hull(S, S), minkowski(S, S));
    }
    let refusal = Beside::new().restore(&save(&mut Inside::new()));
    assert_eq!(refusal, Err(circuit_core::CheckpointError::OtherShape.into()));
}
