//! What the values of a game file's information sets need, beyond its payoff matrix.

use super::Game;
use super::leaves::{Term, merged};

/// The tables of `circuit-core`'s type of this name.
#[derive(Default)]
pub struct Histories {
    pub sets: Vec<[usize; 6]>,
    pub terms: Vec<Term>,
    pub later: Vec<usize>,
}

impl Histories {
    /// Adds some terms, and returns where they end.
    fn extend(&mut self, terms: &mut [Term]) -> usize {
        self.terms.extend(merged(terms));
        self.terms.len()
    }
}

impl Game {
    /// A player's tables. If the game is played as `zero_sum`, a coordinate is the opponent's own, and the payoffs are the first player's.
    pub fn histories(&self, player: usize, zero_sum: bool) -> Histories {
        let (sets, starts) = (&self.form.infosets[player], if zero_sum { vec![0; 2] } else { self.starts() });
        let (mut tables, mut ways) = (Histories::default(), vec![Vec::new(); sets.len()]);
        let (nodes, their_sets) = &self.form.ways[player];
        for ((sequences, chance), &set) in nodes.iter().zip(their_sets) {
            ways[set].push((self.others(player, sequences, &starts), chance));
        }
        for ways in &mut ways {
            let (start, end) = (tables.terms.len(), tables.extend(ways));
            tables.sets.push([start, end, 0, 0, 0, 0]);
        }

        // The set with a single action that each sequence ends in, if it does.
        let owner = |sequence: usize| sets.partition_point(|set| set.first <= sequence).checked_sub(1);
        let forced = |sequence: usize| owner(sequence).filter(|&set| sets[set].actions.len() == 1);
        let (mut leaves, mut children) = (vec![Vec::new(); sets.len()], vec![Vec::new(); sets.len()]);
        let (payee, sign) = if zero_sum && player == 1 { (0, 1.0) } else { (player, -1.0) };
        for (sequences, payoff) in self.form.payoffs_of(payee) {
            if let Some(set) = forced(sequences[player]) {
                leaves[set].push((self.others(player, sequences, &starts), sign * payoff));
            }
        }
        let mut pending = Vec::new();
        for (index, set) in sets.iter().enumerate() {
            match forced(set.parent) {
                Some(parent) => children[parent].push(index),
                None if set.actions.len() == 1 => pending.push((index, false)),
                None => {}
            }
        }
        // In depth-first order, all that follows a set without a choice lies together.
        while let Some((set, done)) = pending.pop() {
            let (terms, later) = (tables.terms.len(), tables.later.len());
            if done {
                (tables.sets[set][3], tables.sets[set][5]) = (terms, later);
            } else if sets[set].actions.len() > 1 {
                tables.later.push(set);
            } else {
                (tables.sets[set][2], tables.sets[set][4]) = (terms, later);
                tables.extend(&mut leaves[set]);
                pending.push((set, true));
                pending.extend(children[set].iter().map(|&child| (child, false)));
            }
        }
        tables
    }
}
