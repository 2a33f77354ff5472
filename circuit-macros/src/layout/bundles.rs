//! Rows that share their gathering: the actions of one information set mostly meet the same sequences.

use super::LANES;
use super::payoff::Row;
use super::treeplex::Group;

/// The most actions in a bundle, whose sums have to stay in registers.
const MOST_ACTIONS: usize = 4;

/// The tables of `circuit-core`'s `Bundles`, which documents them.
#[derive(Default)]
pub struct Bundles {
    pub bundles: Vec<[usize; 4]>,
    pub columns: Vec<[usize; LANES]>,
    pub entries: Vec<[f64; LANES]>,
}

/// Some actions of a vector of information sets.
pub struct Bundle {
    /// The first row, and the distance to the next action's.
    row: usize,
    stride: usize,
    actions: usize,
    /// For each lane, the columns that any of its rows uses.
    columns: [Vec<usize>; LANES],
}

impl Bundle {
    /// The bundles that cover a group, unless it is narrower than a vector. The last may overlap the one before.
    pub fn cover(group: &Group, rows: &[Row]) -> Option<Vec<Self>> {
        let (last, parts, stride) =
            (group.lanes.checked_sub(LANES)?, group.actions.div_ceil(MOST_ACTIONS), group.lanes);
        let mut bundles = Vec::new();
        for part in 0..parts {
            let [from, to] = [part, part + 1].map(|part| part * group.actions / parts);
            for lane in (0..group.lanes).step_by(LANES) {
                let (row, actions) = (group.first + from * stride + lane.min(last), to - from);
                let columns = std::array::from_fn(|lane| {
                    let mut columns: Vec<usize> = (0..actions)
                        .flat_map(|action| &rows[row + action * stride + lane])
                        .map(|entry| entry.0)
                        .collect();
                    columns.sort_unstable();
                    columns.dedup();
                    columns
                });
                bundles.push(Self { row, stride, actions, columns });
            }
        }
        Some(bundles)
    }

    /// How many vectors it gathers.
    fn steps(&self) -> usize {
        self.columns.iter().map(Vec::len).max().unwrap_or(0)
    }

    /// About the instructions that it takes. An entry counts double, since zeros among them crowd the cache.
    pub fn cost(&self) -> usize {
        16 + 6 * self.actions + self.steps() * (28 + 11 * self.actions)
    }
}

impl Bundles {
    /// Lays out the `chosen` bundles.
    pub fn new<'a>(chosen: impl Iterator<Item = &'a Bundle>, rows: &[Row]) -> Self {
        let mut tables = Self::default();
        for bundle in chosen {
            for step in 0..bundle.steps() {
                let columns = bundle.columns.each_ref().map(|columns| columns.get(step).copied());
                let entry = |action: usize, lane: usize| {
                    let row = &rows[bundle.row + action * bundle.stride + lane];
                    Some(row[row.binary_search_by_key(&columns[lane]?, |entry| entry.0).ok()?].1)
                };
                tables.columns.push(columns.map(Option::unwrap_or_default));
                tables.entries.extend(
                    (0..bundle.actions).map(|action| std::array::from_fn(|lane| entry(action, lane).unwrap_or(0.0))),
                );
            }
            tables.bundles.push([bundle.row, bundle.stride, bundle.actions, tables.columns.len()]);
        }
        tables
    }
}
