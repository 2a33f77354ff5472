//! Neighbouring rows with neighbouring columns, as small dense blocks.

use super::LANES;
use super::payoff::Row;
use std::collections::BTreeMap;
use std::ops::Range;

/// The uses that a stencil must have on average, to pay for its loading.
const FEWEST_USES: usize = 3;

/// The tables of `circuit-core`'s `Tiles`, which documents them.
#[derive(Default)]
pub struct Tiles {
    pub width: usize,
    pub tiles: Vec<[usize; 3]>,
    pub blocks: Vec<[usize; 2]>,
    pub coefficients: Vec<[f64; LANES]>,
    pub stencils: Vec<[usize; 4]>,
    pub places: Vec<[usize; 2]>,
}

/// Rows that could form a tile.
pub struct Candidate {
    pub rows: Range<usize>,
    /// The columns that any of them uses, in order.
    columns: Vec<usize>,
    /// What gathering their entries would cost, in instructions.
    gathered: usize,
}

impl Candidate {
    /// Cuts the rows into even pieces of at most a vector: along the bands, with lone rows taken together.
    pub fn all(rows: &[Row], bands: &[Range<usize>]) -> Vec<Self> {
        let stretches =
            bands.chunk_by(|a, b| a.len() == 1 && b.len() == 1).map(|bands| bands[0].start..bands[bands.len() - 1].end);
        let pieces = stretches.flat_map(|stretch| {
            let (start, len, count) = (stretch.start, stretch.len(), stretch.len().div_ceil(LANES));
            (0..count).map(move |piece| start + piece * len / count..start + (piece + 1) * len / count)
        });
        let candidates = pieces.map(|piece| {
            let mut columns: Vec<usize> = rows[piece.clone()].iter().flatten().map(|entry| entry.0).collect();
            let gathered = 5 * columns.len() + 5 * rows[piece.clone()].iter().filter(|row| !row.is_empty()).count();
            columns.sort_unstable();
            columns.dedup();
            Self { rows: piece, columns, gathered }
        });
        candidates.collect()
    }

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

    /// What it costs as a tile or gathered, whichever is less.
    pub fn cost(&self, width: usize) -> usize {
        (8 + self.cover(width).len() * (7 + 5 * width)).min(self.gathered)
    }
}

impl Tiles {
    /// Makes tiles of the `candidates` for which that pays, against `dim` columns.
    pub fn new(candidates: &[&Candidate], rows: &[Row], width: usize, dim: usize) -> Self {
        let paying = || candidates.iter().copied().filter(|tile| tile.cost(width) < tile.gathered);
        // A stencil is written as two half vectors.
        let mut tiles = Self::of(paying().filter(|tile| tile.rows.len() >= LANES / 2), rows, width, dim);
        let low = paying().filter(|tile| tile.rows.len() < LANES / 2).count();
        if 8 * low < tiles.tiles.len() && tiles.add_stencils() {
            return tiles;
        }
        // Any other tile is written as a whole vector, so it cannot lie at the very end. It takes in the
        // empty rows that its vector reaches, so that scalar code gives their zeros the same sign.
        tiles = Self::of(paying().filter(|tile| tile.rows.start + LANES <= rows.len()), rows, width, dim);
        for [row, height, _] in &mut tiles.tiles {
            *height = rows[*row..][..LANES].iter().rposition(Vec::is_empty).map_or(0, |empty| empty + 1).max(*height);
        }
        tiles
    }

    /// Whether the tile that begins at this row is one of them.
    pub fn holds(&self, row: usize) -> bool {
        self.tiles.binary_search_by_key(&row, |tile| tile[0]).is_ok()
    }

    fn of<'a>(chosen: impl Iterator<Item = &'a Candidate>, rows: &[Row], width: usize, dim: usize) -> Self {
        let (mut tiles, mut known) = (Self { width, ..Self::default() }, BTreeMap::<Vec<u64>, usize>::new());
        for tile in chosen {
            let (starts, first) = (tile.cover(width), tiles.blocks.len());
            let mut blocks = vec![[0.0; LANES]; starts.len() * width];
            for (lane, row) in rows[tile.rows.clone()].iter().enumerate() {
                for &(column, entry) in row {
                    let block = starts.partition_point(|&start| start <= column) - 1;
                    blocks[block * width + column - starts[block].min(dim - width)][lane] = entry;
                }
            }
            for (start, block) in starts.iter().zip(blocks.chunks(width)) {
                let at = known
                    .entry(block.as_flattened().iter().map(|entry| entry.to_bits()).collect())
                    .or_insert_with(|| {
                        tiles.coefficients.extend(block);
                        (tiles.coefficients.len() - width) * LANES
                    });
                tiles.blocks.push([*start.min(&(dim - width)), *at]);
            }
            // A tile's blocks are added in the order of their stencils.
            tiles.blocks[first..].sort_by_key(|block| block[1]);
            tiles.tiles.push([tile.rows.start, tile.rows.len(), starts.len()]);
        }
        tiles
    }

    /// Lists the stencils, if the blocks repeat enough, and says whether it did.
    fn add_stencils(&mut self) -> bool {
        // For each stencil, the places that it writes and those that it adds to.
        let (mut uses, mut blocks) = (BTreeMap::<[usize; 2], [Vec<[usize; 2]>; 2]>::new(), self.blocks.iter());
        for &[row, height, count] in &self.tiles {
            for (index, &[column, at]) in blocks.by_ref().take(count).enumerate() {
                uses.entry([at, height]).or_default()[index.min(1)].push([row, column]);
            }
        }
        if self.blocks.len() < FEWEST_USES * uses.len() {
            return false;
        }
        for ([at, height], [writes, adds]) in uses {
            self.stencils.push([at, height, writes.len(), adds.len()]);
            self.places.extend(writes.into_iter().chain(adds));
        }
        true
    }
}
