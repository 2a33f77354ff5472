//! Two problems in which a radio chooses several things at once. The bandit benchmark uses this file too.

use rand::rngs::Xoshiro256PlusPlus as Rng;
use rand::{RngExt, SeedableRng};

const ROUNDS: usize = 20_000;

/// The mean over some `runs` of the failures to expect beyond the `least` in a round. In each round, a learner that `make` has made
/// `play`s: it transmits with some actions, each of which fails at its `rate`.
fn regret<B, A>(
    (runs, least): (u64, f64),
    rate: impl Fn(A) -> f64,
    make: impl Fn() -> B,
    play: impl Fn(&mut B, &mut Rng, &mut dyn FnMut(A) -> f64),
) -> f64 {
    let mut total = 0.0;
    for seed in 0..runs {
        let ([mut rng, mut air], mut learner) = ([2 * seed, 2 * seed + 1].map(Rng::seed_from_u64), make());
        for _ in 0..ROUNDS {
            play(&mut learner, &mut rng, &mut |action| {
                let rate = rate(action);
                total += rate;
                f64::from(air.random_bool(rate))
            });
        }
    }
    total / runs as f64 - least * ROUNDS as f64
}

/// Knobs of 8, 4 and 6 positions. A packet fails a tenth of the time, plus 0.3, 0.15 and 0.15 for each that is wrong.
pub fn knob_regret<B>(
    runs: u64,
    make: impl Fn() -> B,
    play: impl Fn(&mut B, &mut Rng, &mut dyn FnMut([usize; 3]) -> f64),
) -> f64 {
    let rate =
        |[a, b, c]: [usize; 3]| 0.1 + 0.3 * f64::from(a != 5) + 0.15 * f64::from(b != 1) + 0.15 * f64::from(c != 3);
    regret((runs, 0.1), rate, make, play)
}

/// Three of 16 channels, which fail at rates of 0.1, 0.2 and 0.3, and otherwise 0.5.
pub fn channel_regret<B>(
    runs: u64,
    make: impl Fn() -> B,
    play: impl Fn(&mut B, &mut Rng, &mut dyn FnMut(usize) -> f64),
) -> f64 {
    let rate =
        |channel: usize| [3, 7, 12].iter().position(|&good| good == channel).map_or(0.5, |rank| [0.1, 0.2, 0.3][rank]);
    regret((runs, 0.6), rate, make, play)
}
