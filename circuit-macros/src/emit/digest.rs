//! The digests by which a checkpoint knows its game. They are part of its format, so they never change, and
//! they read the game as it is written and not as it is laid out.

use crate::gamefile::{Form, Infoset};
use crate::layout::Layout;

/// Fowler, Noll and Vo's hash 1a, of 32 bits.
struct Digest(u32);

impl Digest {
    const EMPTY: Self = Self(2_166_136_261);

    fn bytes(self, bytes: &[u8]) -> Self {
        Self(bytes.iter().fold(self.0, |hash, &byte| (hash ^ u32::from(byte)).wrapping_mul(16_777_619)))
    }

    fn words(self, words: &[usize]) -> Self {
        words.iter().fold(self, |digest, &word| digest.bytes(&(word as u32).to_le_bytes()))
    }

    /// An information set's name, and those of its actions.
    fn names(self, label: &String, actions: &[String]) -> Self {
        let names = std::iter::once(label).chain(actions);
        names.fold(self.words(&[actions.len()]), |digest, name| digest.words(&[name.len()]).bytes(name.as_bytes()))
    }
}

/// That of a graph's edges, whose vertices are numbered as they first appear.
pub fn of_edges(edges: &[[usize; 2]]) -> u32 {
    Digest::EMPTY.words(edges.as_flattened()).0
}

/// That of a player's information sets in a game file.
pub fn of_infosets(sets: &[Infoset]) -> u32 {
    sets.iter().fold(Digest::EMPTY, |digest, set| digest.words(&[set.parent]).names(&set.label, &set.actions)).0
}

/// Those of a game file's leaves: of the sequences that reach them, and of the payoffs of the first so many `players`.
pub fn of_leaves(form: &Form, players: usize) -> [u32; 2] {
    let sequences = form.leaves.iter().fold(Digest::EMPTY, |digest, leaf| digest.words(leaf.0));
    // Adding zero makes both zeros one.
    let payoffs = (0..players)
        .flat_map(|player| form.payoffs_of(player))
        .fold(Digest::EMPTY, |digest, leaf| digest.bytes(&(leaf.1 + 0.0).to_le_bytes()));
    [sequences.0, payoffs.0]
}

/// That of a written tree, in which a hand has this many `cards`.
pub fn of_streets(Layout { streets, outcomes }: &Layout<usize>, cards: usize) -> u32 {
    let mut digest = Digest::EMPTY.words(&[cards, streets.len()]);
    for rows in streets.iter().flat_map(|street| &street.rows) {
        digest = digest.words(&[rows.moves.len()]);
        digest = rows.moves.iter().fold(digest, |digest, chosen| digest.names(&chosen.path, &chosen.actions));
    }
    let mut leaves: Vec<_> = streets.iter().flat_map(|street| &street.leaves).collect();
    leaves.sort_by_key(|leaf| leaf.amount);
    digest = outcomes.iter().fold(digest, |digest, outcome| digest.words(&[outcome.parent, outcome.siblings]));
    leaves.into_iter().fold(digest, |digest, leaf| digest.words(&[usize::from(leaf.showdown)])).0
}
