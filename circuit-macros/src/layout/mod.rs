//! How a game is laid out in memory, so that it runs in vector lanes. Nothing here can fail.

mod families;
mod histories;
mod payoff;
mod streets;
mod treeplex;

pub use payoff::Multiplication;
pub use streets::{Public, Street, heaviest_path, streets};
pub use treeplex::Treeplex;

use crate::gamefile::Form;

/// The lanes of a vector, as in `circuit-core`.
pub const LANES: usize = 8;

/// The lengths of runs and the widths of blocks for which `circuit-core` has code.
const UNROLLED: [usize; 7] = [8, 6, 5, 4, 3, 2, 1];

/// A game, with both players' coordinates chosen.
pub struct Game {
    pub form: Form,
    pub players: [Treeplex; 2],
}

impl Game {
    pub fn new(form: Form) -> Self {
        let players = [0, 1].map(|player| Treeplex::new(&form.infosets[player], &families::families(&form, player)));
        Self { form, players }
    }

    /// The tables that take the opponent's plan to a player's loss.
    pub fn product(&self, player: usize) -> Multiplication {
        let (ours, theirs, sign) = (&self.players[player], &self.players[1 - player], [-1.0, 1.0][player]);
        let mut rows = vec![Vec::new(); ours.dim];
        for (sequences, payoff) in self.form.payoffs.iter().filter(|entry| entry.1 != 0.0) {
            rows[ours.coordinates[sequences[player]]].push((theirs.coordinates[sequences[1 - player]], sign * payoff));
        }
        Multiplication::new(rows, &ours.bands, theirs.dim)
    }
}
