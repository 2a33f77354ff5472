//! The constant tables in which the macro describes a player's treeplex.
//!
//! Coordinate 0 is the empty sequence. The information sets of one height and action count form
//! a group, stored action by action, so that each set is one lane of the group's rows.

use crate::geometry::treeplex;
use crate::node::{Extent, Facts, Infoset, Labels, Names};
use crate::scalar::{Real, STRIPES};

/// The `ID`th treeplex of a circuit's definition. A table that is not used is not linked.
pub trait Tables<const ID: usize> {
    /// The groups, parents first, in the order of `Group`'s fields.
    const GROUPS: &'static [[u32; 7]];
    /// The first parent sequence of each run of lanes.
    const PARENTS: &'static [u32];
    /// The parent, first coordinate, stride and action count of each set, in the file's order.
    const INFOSETS: &'static [[u32; 4]];
    /// The names.
    const LABELS: &'static Labels;
}

/// Information sets that learn together.
#[derive(Clone, Copy)]
pub struct Group {
    /// The actions of each set.
    pub actions: usize,
    /// The number of sets.
    pub lanes: usize,
    /// The first coordinate.
    pub first: usize,
    /// The first entry in the learners' state.
    pub state: usize,
    /// The distance between actions in that state: `lanes`, padded to whole vectors if wide.
    pub stride: usize,
    /// The first entry in [`Tables::PARENTS`].
    pub parents: usize,
    /// The lanes come in runs of this length, whose parents are neighbours too.
    pub run: usize,
}

impl Group {
    /// Reads a row of [`Tables::GROUPS`].
    #[inline(always)]
    pub fn read(row: &[u32; 7]) -> Self {
        let [actions, lanes, first, state, stride, parents, run] = *row;
        Self {
            actions: actions as usize,
            lanes: lanes as usize,
            first: first as usize,
            state: state as usize,
            stride: stride as usize,
            parents: parents as usize,
            run: run as usize,
        }
    }

    /// How many lanes run in vectors. The last vector of a row may reach past the row, but not
    /// past the treeplex's `dim` coordinates; the lanes that this leaves run as scalars.
    #[inline(always)]
    pub fn in_vectors(&self, dim: usize) -> usize {
        let fits = self.first + (self.actions - 1) * self.lanes + self.stride <= dim;
        if fits && self.stride.is_multiple_of(STRIPES) { self.lanes } else { self.lanes / STRIPES * STRIPES }
    }
}

/// The facts of a treeplex of `dim` coordinates.
pub const fn facts<P: Tables<ID>, const ID: usize>(dim: usize) -> Facts {
    Facts { work: treeplex::work(dim), infosets: P::INFOSETS.len() + 1, sequence_form: true, ..Facts::plain(dim) }
}

/// The range of any of its coordinates. A path meets each group at most once.
pub fn extent<T: Real, P: Tables<ID>, const ID: usize>() -> Extent<T> {
    Extent::probability(P::GROUPS.iter().map(|group| Group::read(group).actions + 2).sum())
}

/// One of the treeplex's sets. The first stands for the empty sequence; as that has the same
/// mass as whatever leads to the treeplex, the sets below it need no parent.
#[inline(always)]
pub fn infoset<P: Tables<ID>, const ID: usize, const LABELS: bool>(index: usize) -> Option<Infoset> {
    let Some(index) = index.checked_sub(1) else {
        return Some(Infoset { names: Names::Hidden, ..Infoset::root(1) });
    };
    let &[parent, first, stride, actions] = P::INFOSETS.get(index)?;
    Some(Infoset {
        parent: (parent != 0).then_some(parent as usize),
        first: first as usize,
        stride: stride as usize,
        actions: actions as usize,
        names: if LABELS { Names::File(P::LABELS, index) } else { Names::Hidden },
    })
}
