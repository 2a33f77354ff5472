//! Random constrained nestings in random units, against the same nestings in units of one.
//!
//! A seed gives a set of three coordinates, as plain data for Clarabel. `Units` then scales each
//! coordinate, each row and the losses by up to a million either way, and `build.rs` makes the circuit.

mod plan;

use crate::support::{adversarial, random, rng};
use circuit_core::Stop;
use circuit_core::prelude::*;
use plan::{Plan, Units, Vector};

/// The circuits in `f64`.
#[path = "."]
mod double {
    type Scalar = f64;
    macro_rules! define { ($(struct $name:ident $parameters:tt = [$($set:tt)*];)*) => { circuit! { $(struct $name<f64> $parameters = $($set)*;)* } }; }
    include!("build.rs");
}

/// The same in `f32`.
#[path = "."]
mod single {
    type Scalar = f32;
    macro_rules! define { ($(struct $name:ident $parameters:tt = [$($set:tt)*];)*) => { circuit! { $(struct $name<f32> $parameters = $($set)*;)* } }; }
    include!("build.rs");
}

const ROUNDS: usize = 300;

/// A circuit in some units and some scalar, seen in units of one.
trait Learner {
    fn decision(&mut self) -> Vector;
    fn learn(&mut self, loss: &Vector);
    fn lower_bound(&mut self, loss: &Vector) -> f64;
}

/// How a game ended, in units of one.
struct Solution {
    stop: Stop,
    iterations: u64,
    value: f64,
    gap: f64,
    strategy: Vector,
}

type Build = fn(&Plan, &Units) -> Box<dyn Learner>;
type Solve = fn(&Plan, &Units, &SMatrix<f64, 3, 2>, f64) -> Solution;

fn seeds() -> std::ops::Range<u64> {
    let number = |name: &str| std::env::var(name).ok().map(|text| text.parse().unwrap());
    number("FIRST_SEED").unwrap_or(0)..number("SEEDS").unwrap_or(60)
}

/// Plays, checks the decisions and the certified bound, and returns the regret plus the distance
/// of the sum of the decisions from the set.
fn shortfall(seed: u64, plan: &Plan, mut learner: Box<dyn Learner>, tolerance: f64) -> f64 {
    let (set, mut rng) = (plan.set(), rng(seed));
    let (mut total, mut sum, mut incurred) = (Vector::zeros(), Vector::zeros(), 0.0);
    for round in 0..ROUNDS {
        let x = learner.decision();
        if round % 37 == 0 && !plan.is_relaxed() {
            assert!(set.distance(x.as_slice()) <= tolerance, "seed {seed}: {x} is outside {plan:?}");
        }
        let loss = adversarial(&mut rng, round / 3, &x);
        learner.learn(&loss);
        (total, sum, incurred) = (total + loss, sum + x, incurred + loss.dot(&x));
    }
    let mean = total / ROUNDS as f64;
    let (bound, lowest) = (learner.lower_bound(&mean), set.lowest(mean.as_slice()));
    assert!(bound <= lowest + tolerance && bound >= lowest - 100.0 * tolerance, "seed {seed}: {bound} for {lowest}");
    let outside = set.distance((sum / ROUNDS as f64).as_slice());
    (incurred - ROUNDS as f64 * lowest).max(0.0) + ROUNDS as f64 * outside
}

fn learns_as_at_unit_scale(build: Build, tolerance: f64) {
    for seed in seeds() {
        let plan = Plan::random(seed);
        let [unit, scaled] =
            [Units::ONE, Units::random(seed)].map(|units| shortfall(seed, &plan, build(&plan, &units), tolerance));
        let root = (ROUNDS as f64).sqrt();
        assert!(
            scaled <= 1.5 * unit + 0.25 * root && unit <= 3.0 * root,
            "seed {seed}: {scaled} for {unit} on {plan:?}"
        );
    }
}

/// Requires every gap to hold, and most runs to reach the target.
fn proves_only_what_is_true(solve: Solve, target: f64, tolerance: f64) {
    let mut reached = 0;
    for seed in seeds() {
        let (plan, payoffs) = (Plan::random(seed), random::<3, 2>(&mut rng(seed)));
        // The second player plays its first action with a probability of at most 0.6.
        let corners = [[0.0, 1.0], [0.6, 0.4]].map(|y| (payoffs * SVector::from(y)).as_slice().to_vec());
        let (truth, found) = (plan.set().maximin(&corners), solve(&plan, &Units::random(seed), &payoffs, target));
        let error = (found.value - truth).abs();
        assert!(error <= found.gap + tolerance, "seed {seed}: off by {error:e} at a gap of {:e}: {plan:?}", found.gap);
        if found.stop == Stop::Target {
            assert!(
                found.gap <= target && plan.set().distance(found.strategy.as_slice()) <= 10.0 * tolerance,
                "seed {seed}"
            );
            reached += 1;
        } else {
            assert!(
                found.stop == Stop::Limit && found.iterations > 0,
                "seed {seed}: {:?} at {:e}",
                found.stop,
                found.gap
            );
        }
    }
    assert!(2 * reached > seeds().count(), "only {reached} runs reached the target");
}

#[test]
fn decisions_and_regret_are_as_at_unit_scale_in_f64() {
    learns_as_at_unit_scale(double::learner, 1e-7);
}

#[test]
fn decisions_and_regret_are_as_at_unit_scale_in_f32() {
    learns_as_at_unit_scale(single::learner, 2e-5);
}

#[test]
fn every_gap_bounds_the_distance_from_clarabel_s_value_in_f64() {
    proves_only_what_is_true(double::solve, 2e-3, 1e-8);
}

#[test]
fn every_gap_bounds_the_distance_from_clarabel_s_value_in_f32() {
    proves_only_what_is_true(single::solve, 2e-3, 4e-6);
}
