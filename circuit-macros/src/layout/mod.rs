//! How a game is laid out in memory, so that it runs in vector lanes. Nothing here can fail.

mod bundles;
mod families;
mod histories;
mod leaves;
mod payoff;
mod slices;
mod streets;
mod tiles;
mod treeplex;

pub use payoff::Multiplication;
pub use streets::{DEEPEST, LARGEST, Layout, NodeKind, Public, Street};
pub use treeplex::Treeplex;

use crate::gamefile::{Form, Infoset};
use std::collections::BTreeSet;

/// The lanes of a vector, as in `circuit-core`.
pub const LANES: usize = 8;

/// The lengths of runs and the widths of blocks for which `circuit-core` has code.
const UNROLLED: [usize; 7] = [8, 6, 5, 4, 3, 2, 1];

/// A game, with the players' coordinates chosen.
pub struct Game {
    pub form: Form,
    pub players: Vec<Treeplex>,
    /// If it has two players and a constant sum: for each, the tables that take the opponent's plan to the loss.
    pub products: Option<[Multiplication; 2]>,
}

impl Game {
    /// Keeps families together, for tiles. Where few come of that, it also tries sets of like length together, for bundles.
    pub fn new(form: Form) -> Self {
        if form.sum.is_err() {
            let players = form
                .infosets
                .iter()
                .map(|sets| Treeplex::new(sets, &vec![0; sets.len()], &vec![0; sets.len()]))
                .collect();
            return Self { form, players, products: None };
        }
        let families = [0, 1].map(|player| families::families(&form, player));
        let lay_out = |lengths: [Vec<usize>; 2]| {
            let players =
                [0, 1].map(|player| Treeplex::new(&form.infosets[player], &families[player], &lengths[player]));
            let products = [0, 1].map(|player| product(&form, &players, player));
            let cost = (0..2).map(|player| products[player].cost + 12 * players[player].parents.len()).sum::<usize>();
            (cost, players, products)
        };
        let mut best = lay_out([0, 1].map(|player| vec![0; form.infosets[player].len()]));
        if best.2.iter().any(Multiplication::gathers) {
            let sorted = lay_out([0, 1].map(|player| lengths(&form, &best.1, player)));
            best = std::cmp::min_by_key(best, sorted, |layout| layout.0);
        }
        Self { form, players: best.1.into(), products: Some(best.2) }
    }
}

/// A player's rows of the payoff matrix, as losses.
fn rows(form: &Form, players: &[Treeplex; 2], player: usize) -> Vec<payoff::Row> {
    let (ours, theirs, sign) = (&players[player], &players[1 - player], [-1.0, 1.0][player]);
    let mut rows = vec![Vec::new(); ours.dim];
    for (sequences, payoff) in form.payoffs_of(0).filter(|entry| entry.1 != 0.0) {
        rows[ours.coordinates[sequences[player]]].push((theirs.coordinates[sequences[1 - player]], sign * payoff));
    }
    rows
}

fn product(form: &Form, players: &[Treeplex; 2], player: usize) -> Multiplication {
    Multiplication::new(rows(form, players, player), &players[player], players[1 - player].dim)
}

/// For each of a player's information sets, how many of the opponent's coordinates its actions meet in a leaf.
fn lengths(form: &Form, players: &[Treeplex; 2], player: usize) -> Vec<usize> {
    let (rows, coordinates) = (rows(form, players, player), &players[player].coordinates);
    let length = |set: &Infoset| {
        let entries = coordinates[set.first..][..set.actions.len()].iter().flat_map(|&row| &rows[row]);
        entries.map(|entry| entry.0).collect::<BTreeSet<usize>>().len()
    };
    form.infosets[player].iter().map(|set| if set.actions.len() > 1 { length(set) } else { 0 }).collect()
}
