//! A street, a few subgames at a time.
//!
//! A *subgame* is what follows one `reveal`, up to the next. The last street of a large tree has too many rows for the
//! cache. So its subgames take turns in the same few working rows, and those that the opponent never enters are left out.

use super::shape::{BoardRows, Move, Shape, Street};
use crate::kernel::{Clip, length};
use core::ops::Range;

/// The most subgames in a section.
const MOST_SUBGAMES: usize = if cfg!(feature = "std") { 16 } else { 4 };

/// Neighbouring subgames of a street, and where their working rows lie.
#[derive(Clone, Copy)]
pub struct Subgames {
    /// Where each player's moves, the showdowns and the other leaves begin.
    from: [u32; 4],
    /// Where those end.
    to: [u32; 4],
    /// Each player's [`BoardRows::shift`].
    shifts: [u32; 2],
}

impl Subgames {
    const EMPTY: Self = Self { from: [0; 4], to: [0; 4], shifts: [0; 2] };

    /// That of some subgames, with every row in its own place.
    #[inline]
    pub fn of(street: &Street<'_>, subgames: Range<usize>) -> Self {
        let before = |subgame: usize| match street.subgames.get(subgame.wrapping_sub(1)) {
            Some(&[_, _, ends @ ..]) => ends,
            None => [0; 4],
        };
        Self { from: before(subgames.start), to: before(subgames.end), shifts: [0; 2] }
    }

    #[inline(always)]
    fn range(&self, kind: usize) -> Range<usize> {
        self.from[kind & 3] as usize..self.to[kind & 3] as usize
    }

    /// The places of a player's moves among those of the street.
    #[inline(always)]
    pub fn turns(&self, player: usize) -> Range<usize> {
        self.range(player & 1)
    }

    /// A player's part of `all` the street's rows.
    #[inline(always)]
    pub fn rows<'a>(&self, player: usize, all: BoardRows<'a>) -> BoardRows<'a> {
        let own = all.only(self.turns(player).start, length(&self.turns(player)));
        BoardRows { shift: self.shifts[player & 1] as usize, ..own }
    }
}

/// Subgames whose leaves are settled together.
pub struct Section {
    parts: [Subgames; MOST_SUBGAMES],
    count: usize,
    /// Each player's working rows so far, besides the entries.
    rows: [usize; 2],
    showdowns: usize,
}

/// A place in a street where a loss arises.
#[derive(Clone, Copy)]
pub struct End {
    /// Where the player's row begins among the losses.
    pub own: usize,
    /// Where the opponent's begins among the plans.
    pub other: usize,
    /// Its place among the tree's numbers: a leaf's amount, or the chance of coming to a move. That is one if there is none.
    pub number: Option<usize>,
    /// Whether it is a showdown.
    pub is_showdown: bool,
}

impl Section {
    /// No subgames.
    pub const EMPTY: Self = Self { parts: [Subgames::EMPTY; MOST_SUBGAMES], count: 0, rows: [0; 2], showdowns: 0 };

    /// One part, with every row in its own place.
    #[inline]
    pub fn of(part: Subgames) -> Self {
        Self { parts: [part; MOST_SUBGAMES], count: 1, showdowns: length(&part.range(2)), ..Self::EMPTY }
    }

    /// Adds a subgame of a street in the next working rows, unless that makes more than `most` showdowns.
    #[inline]
    pub fn take(&mut self, shape: &Shape<'_>, street: usize, subgame: usize, most: usize) -> bool {
        let mut part = Subgames::of(shape.street(street), subgame..subgame + 1);
        let showdowns = self.showdowns + length(&part.range(2));
        let Some(place) = self.parts.get_mut(self.count).filter(|_| self.count == 0 || showdowns <= most) else {
            return false;
        };
        for (player, rows) in self.rows.iter_mut().enumerate() {
            let actions = part.rows(player, shape.board_rows(player, street, 0)).actions();
            part.shifts[player] = actions.start.saturating_sub(shape.rows(player, street).entries.len() + *rows) as u32;
            *rows += length(&actions);
        }
        (*place, self.count, self.showdowns) = (part, self.count + 1, showdowns);
        true
    }

    /// All subgames from its first to its last.
    #[inline]
    pub fn hull(&self) -> Subgames {
        let (first, last) = (self.parts().first(), self.parts().last());
        first.zip(last).map_or(Subgames::EMPTY, |(first, last)| Subgames { to: last.to, ..*first })
    }

    /// Its parts.
    #[inline(always)]
    pub fn parts(&self) -> &[Subgames] {
        self.parts.part(0, self.count)
    }

    /// Shows `visit` its leaves, with the showdowns first. With `moves` it shows the `player`'s moves instead.
    #[inline(always)]
    pub fn for_each_end(
        &self,
        (shape, street): (&Shape<'_>, usize),
        (player, moves): (usize, bool),
        strides: [usize; 2],
        mut visit: impl FnMut(End),
    ) {
        let (tree, sides) = (shape.street(street), [player & 1, !player & 1]);
        let all = [0, 1].map(|side| shape.board_rows(sides[side], street, strides[side]));
        for kind in if moves { sides[0]..sides[0] + 1 } else { 2..4 } {
            for part in self.parts() {
                let [own, other] = [0, 1].map(|side| part.rows(sides[side], all[side]));
                for index in part.range(kind) {
                    let (rows, number) = if moves {
                        let Some(chosen) = all[0].moves.get(index).map(Move::read) else { return };
                        let number = chosen.outcome.checked_sub(1).map(|outcome| shape.leaves() + outcome);
                        ([chosen.first, chosen.opponent_row], number)
                    } else {
                        let leaf = if kind == 2 { index } else { tree.showdowns + index };
                        let Some(rows) = tree.leaves.get(leaf) else { return };
                        (sides.map(|side| rows[side & 1] as usize), Some(tree.first_leaf + leaf))
                    };
                    visit(End {
                        own: own.working(rows[0]),
                        other: other.working(rows[1]),
                        number,
                        is_showdown: kind == 2,
                    });
                }
            }
        }
    }
}
