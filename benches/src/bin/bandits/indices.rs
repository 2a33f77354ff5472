//! Thompson sampling and UCB, for any number of actions of which several may be played at once.

use rand::rngs::Xoshiro256PlusPlus as Rng;
use rand_distr::{Beta, Distribution};

/// How an action's index follows from its failures and successes.
#[derive(Clone, Copy)]
pub enum Rule {
    /// A rate that is drawn from the posterior. This share of the counts is kept in a round.
    Thompson(f64),
    /// `mean - sqrt(c ln t / tries)`. That is UCB1 where `c` is 2, and Kveton, Wen, Ashkan and Szepesvári's CombUCB1 where it is 1.5.
    Ucb(f64),
}

/// A learner that plays the actions of the lowest indices.
pub struct Indices {
    rule: Rule,
    /// Each action's failures and successes.
    counts: Vec<[f64; 2]>,
    rounds: f64,
}

impl Indices {
    pub fn new(rule: Rule, actions: usize) -> Self {
        Self { rule, counts: vec![[0.0; 2]; actions], rounds: 0.0 }
    }

    /// Plays `K` actions, and learns from the loss that `transmit` gives for each.
    pub fn play<const K: usize>(&mut self, rng: &mut Rng, transmit: &mut dyn FnMut(usize) -> f64) {
        self.rounds += 1.0;
        let mut indices = Vec::from_iter(self.counts.iter().map(|&[failures, successes]| match self.rule {
            Rule::Thompson(_) => Beta::new(1.0 + failures, 1.0 + successes).expect("both are positive").sample(rng),
            Rule::Ucb(_) if failures + successes == 0.0 => f64::MIN,
            Rule::Ucb(c) => failures / (failures + successes) - (c * self.rounds.ln() / (failures + successes)).sqrt(),
        }));
        if let Rule::Thompson(kept) = self.rule {
            self.counts.as_flattened_mut().iter_mut().for_each(|count| *count *= kept);
        }
        for _ in 0..K {
            let action = (0..indices.len()).min_by(|&a, &b| indices[a].total_cmp(&indices[b])).unwrap_or(0);
            indices[action] = f64::INFINITY;
            self.counts[action][usize::from(transmit(action) == 0.0)] += 1.0;
        }
    }
}
