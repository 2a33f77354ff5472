//! One player's payoff product, as dense tiles where they pay and gathered slices elsewhere.

use super::{LANES, UNROLLED};
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;

/// A row's columns and entries.
type Row = Vec<(usize, f64)>;

/// The tables of `circuit-core`'s payoff product, which documents them.
#[derive(Default)]
pub struct Multiplication {
    pub width: usize,
    pub tiles: Vec<[usize; 3]>,
    pub blocks: Vec<[usize; 2]>,
    pub coefficients: Vec<[f64; LANES]>,
    pub slices: Vec<usize>,
    pub rows: Vec<[usize; LANES]>,
    pub columns: Vec<[usize; LANES]>,
    pub entries: Vec<[f64; LANES]>,
}

/// Rows that could form a tile.
struct Candidate {
    rows: Range<usize>,
    /// The columns that any of them uses, in order.
    columns: Vec<usize>,
    /// What gathering their entries would cost, in half cycles or so.
    gathered: usize,
}

impl Candidate {
    /// The first columns of the blocks that cover the tile.
    fn cover(&self, width: usize) -> Vec<usize> {
        let mut starts: Vec<usize> = Vec::new();
        for &column in &self.columns {
            if starts.last().is_none_or(|start| column >= start + width) {
                starts.push(column);
            }
        }
        starts
    }

    /// What the tile would cost.
    fn tiled(&self, width: usize) -> usize {
        8 + self.cover(width).len() * (4 + 3 * width)
    }
}

impl Multiplication {
    /// Lays out `rows`, in which a column may repeat, for an opponent of `dim` coordinates.
    pub fn new(mut rows: Vec<Row>, bands: &[Range<usize>], dim: usize) -> Self {
        for row in &mut rows {
            row.sort_by_key(|entry| entry.0);
            let sums = row.chunk_by(|a, b| a.0 == b.0).map(|same| (same[0].0, same.iter().map(|entry| entry.1).sum()));
            *row = sums.filter(|entry| entry.1 != 0.0).collect();
        }
        let candidates = candidates(&rows, bands);
        let cost = |&width: &usize| candidates.iter().map(|tile| tile.tiled(width).min(tile.gathered)).sum::<usize>();
        let width = UNROLLED.into_iter().filter(|&width| width <= dim).min_by_key(cost).unwrap_or(1);

        let (mut product, mut known, mut loose) = (Self { width, ..Self::default() }, BTreeMap::new(), Vec::new());
        for tile in &candidates {
            // A tile is written as a whole vector, so it cannot lie at the very end.
            let fits = tile.rows.start + LANES <= rows.len();
            if fits && tile.tiled(width) <= tile.gathered {
                product.add_tile(tile, &rows, dim, &mut known);
                continue;
            }
            // A tile without blocks clears the empty rows.
            if fits && rows[tile.rows.clone()].iter().any(Vec::is_empty) {
                product.tiles.push([tile.rows.start, tile.rows.len(), 0]);
            }
            loose.extend(tile.rows.clone().filter(|&row| !fits || !rows[row].is_empty()));
        }
        loose.sort_by_key(|&row| Reverse(rows[row].len()));
        loose.chunks(LANES).for_each(|slice| product.add_slice(slice, &rows));
        product
    }

    /// The largest magnitude of an entry.
    pub fn largest(&self) -> f64 {
        self.coefficients.iter().chain(&self.entries).flatten().fold(0.0, |most, entry| entry.abs().max(most))
    }

    fn add_tile(&mut self, tile: &Candidate, rows: &[Row], dim: usize, known: &mut BTreeMap<Vec<u64>, usize>) {
        let (width, starts) = (self.width, tile.cover(self.width));
        let mut blocks = vec![[0.0; LANES]; starts.len() * width];
        for (lane, row) in rows[tile.rows.clone()].iter().enumerate() {
            for &(column, entry) in row {
                let block = starts.partition_point(|&start| start <= column) - 1;
                blocks[block * width + column - starts[block].min(dim - width)][lane] = entry;
            }
        }
        for (start, block) in starts.iter().zip(blocks.chunks(width)) {
            let at =
                *known.entry(block.as_flattened().iter().map(|entry| entry.to_bits()).collect()).or_insert_with(|| {
                    self.coefficients.extend(block);
                    self.coefficients.len() / width - 1
                });
            self.blocks.push([*start.min(&(dim - width)), at]);
        }
        self.tiles.push([tile.rows.start, tile.rows.len(), starts.len()]);
    }

    fn add_slice(&mut self, slice: &[usize], rows: &[Row]) {
        let steps = rows[slice[0]].len();
        self.slices.push(steps);
        self.rows.push(std::array::from_fn(|lane| slice.get(lane).copied().unwrap_or(u32::MAX as usize)));
        for step in 0..steps {
            let entry = |lane: usize| slice.get(lane).and_then(|&row| rows[row].get(step).copied()).unwrap_or_default();
            self.columns.push(std::array::from_fn(|lane| entry(lane).0));
            self.entries.push(std::array::from_fn(|lane| entry(lane).1));
        }
    }
}

/// Cuts the rows into pieces of at most a vector: along the bands, with lone rows taken together.
fn candidates(rows: &[Row], bands: &[Range<usize>]) -> Vec<Candidate> {
    let stretches =
        bands.chunk_by(|a, b| a.len() == 1 && b.len() == 1).map(|bands| bands[0].start..bands[bands.len() - 1].end);
    let pieces =
        stretches.flat_map(|rows| rows.clone().step_by(LANES).map(move |start| start..rows.end.min(start + LANES)));
    let candidates = pieces.map(|piece| {
        let mut columns: Vec<usize> = rows[piece.clone()].iter().flatten().map(|entry| entry.0).collect();
        let gathered = 3 * columns.len() + 3 * rows[piece.clone()].iter().filter(|row| !row.is_empty()).count();
        columns.sort_unstable();
        columns.dedup();
        Candidate { rows: piece, columns, gathered }
    });
    candidates.collect()
}
