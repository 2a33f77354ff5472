//! Rows that have nothing in common, with their columns gathered.

use super::LANES;
use super::payoff::Row;
use std::cmp::Reverse;

/// The tables of `circuit-core`'s `Slices`, which documents them.
#[derive(Default)]
pub struct Slices {
    pub ends: Vec<usize>,
    pub rows: Vec<[usize; LANES]>,
    pub columns: Vec<[usize; LANES]>,
    pub entries: Vec<[f64; LANES]>,
}

impl Slices {
    /// Lays out the `chosen` rows. Among those of one length, rows with nearby columns stay together.
    pub fn new(mut chosen: Vec<usize>, rows: &[Row]) -> Self {
        chosen.sort_by_key(|&row| (Reverse(rows[row].len()), rows[row].get(rows[row].len() / 2).map(|entry| entry.0)));
        let mut slices = Self::default();
        for slice in chosen.chunks(LANES) {
            for step in 0..rows[slice[0]].len() {
                let entry =
                    |lane: usize| slice.get(lane).and_then(|&row| rows[row].get(step).copied()).unwrap_or_default();
                slices.columns.push(std::array::from_fn(|lane| entry(lane).0));
                slices.entries.push(std::array::from_fn(|lane| entry(lane).1));
            }
            slices.ends.push(slices.columns.len());
            slices.rows.push(std::array::from_fn(|lane| slice.get(lane).copied().unwrap_or(u32::MAX as usize)));
        }
        slices
    }
}
