//! A player's coordinates: information sets in groups, families in neighbouring lanes.

use super::{LANES, UNROLLED};
use crate::gamefile::Infoset;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;

/// A group with fewer sets than this runs in scalar code, and needs no padding.
const FEWEST_LANES: usize = 4;

/// Information sets with one height above the leaves and one action count. Grouping by height
/// gives far fewer groups than by depth, and still puts every parent before its children.
pub struct Group {
    pub actions: usize,
    pub lanes: usize,
    /// The first coordinate.
    pub first: usize,
    /// The first entry of the learners' state, and the distance between actions there.
    pub state: usize,
    pub stride: usize,
    /// The first entry of `Treeplex::parents`, which has one for each of the first `loose` lanes, and then one
    /// for each `run` lanes.
    pub parents: usize,
    pub loose: usize,
    pub run: usize,
    /// Its coordinates, cut into those of one action of one family.
    pub bands: Vec<Range<usize>>,
}

#[derive(Default)]
pub struct Treeplex {
    pub dim: usize,
    /// Each sequence's coordinate. The action of a one-action set shares its parent's.
    pub coordinates: Vec<usize>,
    pub groups: Vec<Group>,
    pub parents: Vec<usize>,
    /// The size of the learners' state.
    pub state: usize,
}

impl Treeplex {
    /// Within a group the sets are in the order of their `lengths`, longest first, and then of their `families`.
    pub fn new(sets: &[Infoset], families: &[usize], lengths: &[usize]) -> Self {
        // The sequence whose coordinate each one has.
        let mut owners = vec![0];
        for set in sets {
            match set.actions.len() {
                1 => owners.push(owners[set.parent]),
                count => owners.extend(set.first..set.first + count),
            }
        }
        let (mut heights, mut groups) = (vec![0; owners.len()], BTreeMap::<_, Vec<usize>>::new());
        for (index, set) in sets.iter().enumerate().rev().filter(|(_, set)| set.actions.len() > 1) {
            let height = 1 + heights[set.first..set.first + set.actions.len()].iter().max().unwrap_or(&0);
            heights[owners[set.parent]] = height.max(heights[owners[set.parent]]);
            groups.entry((Reverse(height), set.actions.len())).or_default().push(index);
        }

        let mut layout = Self { dim: 1, coordinates: vec![0; owners.len()], ..Self::default() };
        for ((_, actions), members) in groups {
            let mut members: Vec<_> =
                members.into_iter().map(|set| (layout.coordinates[owners[sets[set].parent]], set)).collect();
            members.sort_unstable();
            let mut ranks = BTreeMap::new();
            let mut ranked: Vec<_> = members
                .into_iter()
                .enumerate()
                .map(|(i, (parent, set))| (*ranks.entry(families[set]).or_insert(i), parent, set))
                .collect();
            ranked.sort_unstable_by_key(|&member| (Reverse(lengths[member.2]), member));
            layout.add_group(actions, &ranked, sets);
        }
        layout.coordinates = owners.iter().map(|&owner| layout.coordinates[owner]).collect();

        // Padded groups come first in the state, so that their vectors stay aligned.
        for padded in [true, false] {
            for group in layout.groups.iter_mut().filter(|group| (group.lanes >= FEWEST_LANES) == padded) {
                group.state = layout.state;
                layout.state += group.actions * group.stride;
            }
        }
        layout
    }

    /// Adds a group, from each lane's family, parent coordinate and information set.
    fn add_group(&mut self, actions: usize, members: &[(usize, usize, usize)], sets: &[Infoset]) {
        let (lanes, first) = (members.len(), self.dim);
        let contiguous = |run: &[(usize, usize, usize)]| run.windows(2).all(|pair| pair[0].1 + 1 == pair[1].1);
        let in_runs = |run: usize| run * members.rchunks_exact(run).take_while(|run| contiguous(run)).count();
        let entries = |&run: &usize| lanes - in_runs(run) + in_runs(run) / run;
        let run = UNROLLED.into_iter().filter(|&run| run > 1).min_by_key(entries).unwrap_or(1);
        let loose = lanes - in_runs(run);
        let stride = if lanes >= FEWEST_LANES { lanes.next_multiple_of(LANES) } else { lanes };
        let (parents, mut bands) = (self.parents.len(), Vec::new());
        self.parents.extend(members[..loose].iter().chain(members[loose..].iter().step_by(run)).map(|member| member.1));
        for action in 0..actions {
            for family in members.chunk_by(|a, b| a.0 == b.0) {
                bands.push(self.dim..self.dim + family.len());
                for member in family {
                    self.coordinates[sets[member.2].first + action] = self.dim;
                    self.dim += 1;
                }
            }
        }
        self.groups.push(Group { actions, lanes, first, state: 0, stride, parents, loose, run, bands });
    }
}
