//! The losses of a game of any sum, as sums of products. All the players' coordinates lie side by side.

use super::Game;

/// Some coordinates, and the factor of their product.
pub type Term = (Vec<usize>, f64);

/// The same terms, with those of equal coordinates as one, and none that is zero.
pub fn merged(terms: &mut [Term]) -> impl Iterator<Item = Term> {
    terms.sort_by(|a, b| a.0.cmp(&b.0));
    terms
        .chunk_by(|a, b| a.0 == b.0)
        .map(|equal| (equal[0].0.clone(), equal.iter().map(|term| term.1).sum()))
        .filter(|term: &Term| term.1 != 0.0)
}

impl Game {
    /// Each player's first coordinate.
    pub fn starts(&self) -> Vec<usize> {
        self.players.iter().scan(0, |start, own| Some(std::mem::replace(start, *start + own.dim))).collect()
    }

    /// The coordinates of all the players' `sequences`.
    pub fn coordinates<'a>(&'a self, sequences: &'a [usize], starts: &'a [usize]) -> impl Iterator<Item = usize> {
        self.players
            .iter()
            .zip(sequences)
            .zip(starts)
            .map(|((own, &sequence), start)| start + own.coordinates[sequence])
    }

    /// Those of all but one player. A lone player has the empty sequence instead, which is always one.
    pub(super) fn others(&self, player: usize, sequences: &[usize], starts: &[usize]) -> Vec<usize> {
        let others = self.coordinates(sequences, starts).enumerate().filter(|&(other, _)| other != player);
        others.map(|(_, coordinate)| coordinate).chain((sequences.len() == 1).then_some(0)).collect()
    }

    /// Chance's largest share in a leaf. In units of that, the payoffs of an even deal stay whole numbers, so that actions which tie do so exactly.
    pub fn unit(&self) -> f64 {
        self.form.leaves.chances.iter().copied().fold(f64::MIN_POSITIVE, f64::max)
    }

    /// The terms of each coordinate's loss, in those units.
    pub fn losses(&self) -> Vec<Vec<Term>> {
        let (starts, mut rows) = (self.starts(), vec![Vec::new(); self.players.iter().map(|own| own.dim).sum()]);
        let unit = self.unit();
        for ((sequences, chance), payoffs) in self.form.leaves.iter().zip(self.form.payoffs.chunks(starts.len())) {
            for (player, (own, payoff)) in self.players.iter().zip(payoffs).enumerate() {
                rows[starts[player] + own.coordinates[sequences[player]]]
                    .push((self.others(player, sequences, &starts), -payoff * (chance / unit)));
            }
        }
        rows.iter_mut().map(|row| merged(row).collect()).collect()
    }

    /// The most roundings in the product of the players' coordinates at a leaf. A move costs one for each action, and a few more.
    pub fn roundings_in_plans(&self) -> usize {
        let most = |sets: &Vec<crate::gamefile::Infoset>| {
            let mut counts = vec![1];
            for set in sets {
                counts.extend(std::iter::repeat_n(counts[set.parent] + 3 * set.actions.len(), set.actions.len()));
            }
            counts.into_iter().max().unwrap_or(0)
        };
        self.form.infosets.iter().map(most).sum()
    }
}
