//! Ways to choose among eight channels, behind one trait.

use circuit_core::Bandit;
use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;

pub const CHANNELS: usize = 8;

pub trait Chooser {
    /// Tries a channel, and learns from the loss that `transmit` returns for it: one if the packet failed.
    fn play(&mut self, rng: &mut Xoshiro256PlusPlus, transmit: &mut dyn FnMut(usize) -> f64);
}

/// One of the library's bandits.
pub struct Ours<B>(pub B);

impl<B: Bandit<CHANNELS, Scalar = f64>> Chooser for Ours<B> {
    fn play(&mut self, rng: &mut Xoshiro256PlusPlus, transmit: &mut dyn FnMut(usize) -> f64) {
        let pick = self.0.pick(rng.random());
        self.0.report(pick, transmit(pick.action())).expect("a loss is from zero to one");
    }
}

/// Any channel, at random.
pub struct Random;

impl Chooser for Random {
    fn play(&mut self, rng: &mut Xoshiro256PlusPlus, transmit: &mut dyn FnMut(usize) -> f64) {
        transmit(rng.random_range(0..CHANNELS));
    }
}

/// Auer, Cesa-Bianchi and Fischer's UCB1: the channel with the lowest `mean - sqrt(2 ln t / tries)`.
#[derive(Default)]
pub struct Ucb1 {
    tries: [f64; CHANNELS],
    losses: [f64; CHANNELS],
}

impl Chooser for Ucb1 {
    fn play(&mut self, _: &mut Xoshiro256PlusPlus, transmit: &mut dyn FnMut(usize) -> f64) {
        let doubt = 2.0 * self.tries.iter().sum::<f64>().ln();
        let hope = |channel: usize| match self.tries[channel] {
            0.0 => f64::NEG_INFINITY,
            tries => self.losses[channel] / tries - (doubt / tries).sqrt(),
        };
        let channel = (0..CHANNELS).min_by(|&a, &b| hope(a).total_cmp(&hope(b))).unwrap_or(0);
        self.tries[channel] += 1.0;
        self.losses[channel] += transmit(channel);
    }
}

/// The best channel in a slot. It moves every 3,000.
pub fn best_channel(slot: usize) -> usize {
    slot / 3000 * 3 % CHANNELS
}

/// Plays `slots` slots in which each packet fails with the probability that `rate` gives for its
/// slot and its channel, and returns those probabilities.
pub fn simulate(chooser: &mut dyn Chooser, seed: u64, slots: usize, rate: impl Fn(usize, usize) -> f64) -> Vec<f64> {
    let [mut rng, mut air] = [2 * seed, 2 * seed + 1].map(<Xoshiro256PlusPlus as rand::SeedableRng>::seed_from_u64);
    let mut rates = Vec::with_capacity(slots);
    for slot in 0..slots {
        chooser.play(&mut rng, &mut |channel| {
            rates.push(rate(slot, channel));
            f64::from(air.random_bool(rate(slot, channel)))
        });
    }
    rates
}
