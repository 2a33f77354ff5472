//! One player's payoff product: tiles or bundles where they pay, and slices elsewhere.

use super::bundles::{Bundle, Bundles};
use super::slices::Slices;
use super::tiles::{Candidate, Tiles};
use super::{LANES, Treeplex, UNROLLED};

/// A row's columns and entries.
pub type Row = Vec<(usize, f64)>;

/// About the instructions that gather a vector of columns.
const GATHER: usize = 35;

/// The tables of `circuit-core`'s payoff product, which documents them.
pub struct Multiplication {
    pub blanks: Vec<usize>,
    pub tiles: Tiles,
    pub bundles: Bundles,
    pub slices: Slices,
    /// About the instructions that it takes.
    pub cost: usize,
}

/// The rows of one group, in the two ways to cut them.
struct Section {
    candidates: Vec<Candidate>,
    bundles: Option<Vec<Bundle>>,
}

impl Section {
    /// What its bundles would cost.
    fn bundled(&self) -> usize {
        self.bundles.as_ref().map_or(usize::MAX, |bundles| bundles.iter().map(Bundle::cost).sum())
    }

    /// What the cheaper way would, with blocks of this width.
    fn cost(&self, width: usize) -> usize {
        self.bundled().min(self.candidates.iter().map(|tile| tile.cost(width)).sum())
    }
}

impl Multiplication {
    /// Lays out a player's `rows`, in which a column may repeat, for an opponent of `dim` coordinates.
    pub fn new(mut rows: Vec<Row>, player: &Treeplex, dim: usize) -> Self {
        for row in &mut rows {
            row.sort_by_key(|entry| entry.0);
            let sums = row.chunk_by(|a, b| a.0 == b.0).map(|same| (same[0].0, same.iter().map(|entry| entry.1).sum()));
            *row = sums.filter(|entry| entry.1 != 0.0).collect();
        }
        let mut sections =
            vec![Section { candidates: Candidate::all(&rows, std::slice::from_ref(&(0..1))), bundles: None }];
        for group in &player.groups {
            sections.push(Section {
                candidates: Candidate::all(&rows, &group.bands),
                bundles: Bundle::cover(group, &rows),
            });
        }
        let widths = UNROLLED.into_iter().filter(|&width| width <= dim);
        let costs = widths.map(|width| (width, sections.iter().map(|section| section.cost(width)).sum()));
        let (width, cost) = costs.min_by_key(|choice| choice.1).unwrap_or((1, 0));

        let (bundled, others): (Vec<_>, Vec<_>) =
            sections.iter().partition(|section| section.cost(width) == section.bundled());
        let bundles = Bundles::new(bundled.into_iter().flat_map(|section| section.bundles.iter().flatten()), &rows);
        let candidates: Vec<&Candidate> = others.into_iter().flat_map(|section| &section.candidates).collect();
        let (tiles, mut blanks, mut loose) = (Tiles::new(&candidates, &rows, width, dim), Vec::new(), Vec::new());
        for row in candidates.iter().filter(|tile| !tiles.holds(tile.rows.start)).flat_map(|tile| tile.rows.clone()) {
            if !rows[row].is_empty() || rows.len() < LANES {
                loose.push(row);
            } else if blanks.last().is_none_or(|blank| row >= blank + LANES) {
                blanks.push(row.min(rows.len() - LANES));
            }
        }
        Self { blanks, tiles, bundles, slices: Slices::new(loose, &rows), cost }
    }

    /// The largest magnitude of an entry.
    pub fn largest(&self) -> f64 {
        let entries = self.tiles.coefficients.iter().chain(&self.bundles.entries).chain(&self.slices.entries);
        entries.flatten().fold(0.0, |most, entry| entry.abs().max(most))
    }

    /// Whether gathering takes more than a quarter of its work.
    pub fn gathers(&self) -> bool {
        4 * GATHER * (self.bundles.columns.len() + self.slices.columns.len()) > self.cost
    }
}
