//! Runs that pass from one machine to another through checkpoints, a leg of some rounds at a time.

use crate::{loss, typical};
use circuit_core::embedded_io::{Read, Seek, Write};
use circuit_core::{Bandit, Checkpoint, Measured, Real, prelude::*};

/// The rounds in a leg.
const LEG: u32 = 25;

/// What is done with each case.
pub trait Runner {
    /// `make` gives a new circuit, and `play` runs a leg of it, by its number. A case that is not `exact` has an
    /// `intersect`, and `read` gives a number that depends on all its decision.
    fn case<C: Checkpoint>(
        &mut self,
        exact: bool,
        make: impl Fn() -> Option<C>,
        play: impl Fn(&mut C, u32),
        read: impl Fn(&mut C) -> f32,
    );
}

fn learn<T: From<i16> + Real, const N: usize>(learner: &mut impl RegretMinimizer<N, Scalar = T>, leg: u32) {
    (leg * LEG..(leg + 1) * LEG).for_each(|round| _ = learner.observe(&loss(round)));
}

fn gamble<const N: usize>(bandit: &mut impl Bandit<N, Scalar = f32>, leg: u32) {
    for round in leg * LEG..(leg + 1) * LEG {
        typical::trial(bandit, round.wrapping_mul(2_654_435_761), &loss(round));
    }
}

/// Shows the `runner` all the cases. Those in `f64` run if `DOUBLE`.
pub fn cases<const DOUBLE: bool>(runner: &mut impl Runner) {
    let weighed = |x: &[f32]| x.iter().fold(0.0, |sum, x| 0.7 * sum + x);
    let learners = || {
        circuit!(try <f32> product(
            rm on simplex(2), dcfr(memory = 9) on simplex(19), optimistic hedge on simplex(3), tsallis on simplex(3),
            ogd on product(infoset(a => simplex(2), b); 9), hull(ball(2, 1), box([0, 0], [1e6, 1e-6])),
        ))
    };
    runner.case(true, || learners().ok(), learn, |_| 0.0);
    runner.case(true, || Some(Measured::new(typical::Lagrangian::try_new().ok()?)), learn, |_| 0.0);
    runner.case(true, || typical::Bandit::try_new().ok(), gamble, |_| 0.0);
    runner.case(false, || typical::Intersect::try_new().ok(), learn, |learner| weighed(learner.decide().as_slice()));
    runner.case(false, || typical::Radio::try_new(0.2).ok(), gamble, |radio| weighed(radio.distribution().as_slice()));
    let kuhn = || circuit!(try <f32> anchored on game("../../games/kuhn.efg", first = lagrangian(_, each(x) >= 0.01)));
    runner.case(true, || kuhn().ok(), |game, _| game.run(LEG.into()), |_| 0.0);
    if DOUBLE {
        let matrix = || circuit!(try game(simplex(2), prm+ on simplex(3), [[3, -1, 0], [-1, 1, 0.5]]));
        runner.case(true, || matrix().ok(), |game, _| game.run(LEG.into()), |_| 0.0);
    }
}

/// Saves each case and restores it, in a slice and in pieces, so that all that code is linked.
pub struct RoundTrip<'a, M>(pub &'a mut [u8], pub M);

impl<M: Read + Seek + Write> Runner for RoundTrip<'_, M> {
    fn case<C: Checkpoint>(
        &mut self,
        _: bool,
        make: impl Fn() -> Option<C>,
        _: impl Fn(&mut C, u32),
        _: impl Fn(&mut C) -> f32,
    ) {
        if let Some(circuit) = &mut make() {
            let whole = circuit.save(self.0).is_ok() && circuit.restore(self.0).is_ok();
            core::hint::black_box(
                whole && circuit.save_to(&mut self.1).is_ok() && circuit.restore_from(&mut self.1).is_ok(),
            );
        }
    }
}
