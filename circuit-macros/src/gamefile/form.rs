//! A game in sequence form.

use super::number::Payoffs;
use super::{MOST_SEQUENCES, Result, refuse};
use std::collections::BTreeMap;
use std::ops::Range;

/// The rounding, relative to the payoffs involved, by which two sums may differ.
const SUM_TOLERANCE: f64 = 1e-12;

/// A player's sequences are numbered from 0, the empty one, in the order of the file.
#[derive(Debug, PartialEq)]
pub struct Form {
    /// Each player's information sets, parents first.
    pub infosets: Vec<Vec<Infoset>>,
    /// The leaves in the order of the file, and the players' payoffs at one after the other.
    pub leaves: Nodes,
    pub payoffs: Vec<f64>,
    /// Information sets of which one directly follows a move at the other: the mover, the
    /// mover's set and sequence, and the other player's set.
    pub replies: Vec<Reply>,
    /// Each player's nodes, and the information set of each.
    pub ways: Vec<(Nodes, Vec<usize>)>,
    /// By its number, each outcome's label, and the leaves below each node that has it.
    pub outcomes: BTreeMap<u32, (String, Vec<Range<usize>>)>,
    /// Whether the leaves are the cells of a table.
    pub is_table: bool,
    /// What the payoffs add up to, if there are two players and that is constant. Otherwise, why `game` refuses it.
    pub sum: Result<f64>,
}

/// Some nodes of the tree.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Nodes {
    /// All the players' sequences, at one node after the other.
    sequences: Vec<usize>,
    /// Chance's share in each.
    pub chances: Vec<f64>,
}

impl Nodes {
    pub fn push(&mut self, sequences: &[usize], chance: f64) {
        self.sequences.extend(sequences);
        self.chances.push(chance);
    }

    /// Each node's sequences, and chance's share.
    pub fn iter(&self) -> impl Iterator<Item = (&[usize], f64)> {
        let players = self.sequences.len().checked_div(self.chances.len()).unwrap_or(1);
        self.sequences.chunks(players).zip(self.chances.iter().copied())
    }
}

impl Form {
    pub fn players(&self) -> usize {
        self.infosets.len()
    }

    /// Each leaf's sequences, and a player's payoff there times chance's share.
    pub fn payoffs_of(&self, player: usize) -> impl Iterator<Item = (&[usize], f64)> {
        self.leaves
            .iter()
            .zip(self.payoffs.chunks(self.players()))
            .map(move |((sequences, chance), payoffs)| (sequences, chance * payoffs[player]))
    }
}

#[derive(Debug, PartialEq)]
pub struct Infoset {
    pub number: u32,
    pub label: String,
    pub actions: Vec<String>,
    /// The sequence that leads here, and that of the first action.
    pub parent: usize,
    pub first: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reply {
    pub mover: usize,
    pub from: usize,
    pub sequence: usize,
    pub to: usize,
}

/// A form that is being read, and the check that its payoffs have one sum.
pub struct Builder {
    pub form: Form,
    /// The leaf whose sum is the surest so far, and its line.
    surest: Option<(Payoffs, usize)>,
}

impl Builder {
    /// That of some `players`, who are named on this `line`.
    pub fn new(players: usize, line: usize) -> Self {
        let sum = if players == 2 {
            Ok(0.0)
        } else {
            refuse(line, format!("`game` solves games of two players, and this one has {players}"))
        };
        let (infosets, ways) = ((0..players).map(|_| Vec::new()).collect(), vec![Default::default(); players]);
        let (leaves, payoffs, replies, outcomes) = Default::default();
        Self { form: Form { infosets, leaves, payoffs, replies, ways, outcomes, is_table: false, sum }, surest: None }
    }

    /// Adds an information set, and returns its index.
    pub fn infoset(&mut self, player: usize, mut set: Infoset, line: usize) -> Result<usize> {
        let sets = &mut self.form.infosets[player];
        set.first = sets.last().map_or(1, |last| last.first + last.actions.len());
        if set.actions.is_empty() {
            return refuse(line, format!("player {} has no action here", player + 1));
        }
        if set.first + set.actions.len() > MOST_SEQUENCES {
            return refuse(line, format!("player {} has more than {MOST_SEQUENCES} sequences", player + 1));
        }
        sets.push(set);
        Ok(sets.len() - 1)
    }

    /// Adds a leaf.
    pub fn leaf(&mut self, sequences: &[usize], chance: f64, payoffs: Payoffs, line: usize) -> Result<()> {
        if !payoffs.size.is_finite() {
            return refuse(line, "the payoffs here are too large");
        }
        if self.form.sum.is_ok() {
            self.form.sum = self.sum_with(payoffs, line);
        }
        self.form.leaves.push(sequences, chance);
        self.form.payoffs.extend(&payoffs.values[..sequences.len()]);
        Ok(())
    }

    /// The one sum of the leaves so far, and of these `payoffs`.
    fn sum_with(&mut self, payoffs: Payoffs, line: usize) -> Result<f64> {
        let (known, known_line) = *self.surest.get_or_insert((payoffs, line));
        let (sum, known_sum) = (payoffs.sum(), known.sum());
        if (sum - known_sum).abs()
            > SUM_TOLERANCE * payoffs.size.max(known.size) + payoffs.error_bound + known.error_bound
        {
            let cause = format!("the payoffs add up to {sum} here, and to {known_sum} on line {known_line}");
            return refuse(line, format!("the game is not constant-sum: {cause}"));
        }
        let error = |payoffs: Payoffs| SUM_TOLERANCE * payoffs.size + payoffs.error_bound;
        let is_surer = error(payoffs) < error(known);
        if is_surer {
            self.surest = Some((payoffs, line));
        }
        Ok(if is_surer { sum } else { known_sum })
    }

    /// Takes note that some `leaves` have an outcome. They come after those of any earlier call, or contain them.
    pub fn outcome(&mut self, number: u32, label: &str, leaves: Range<usize>) {
        let (known, ranges) = self.form.outcomes.entry(number).or_default();
        if known.is_empty() {
            label.clone_into(known);
        }
        ranges.truncate(ranges.partition_point(|earlier| earlier.start < leaves.start));
        ranges.push(leaves);
    }
}
