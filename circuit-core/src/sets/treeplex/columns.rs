//! The hands of a written game in a checkpoint: a column for each that is dealt, and one for all the others.

use crate::checkpoint::{Archive, WORD};
use crate::kernel::Clip;
use crate::scalar::Real;
use crate::tree::{Board, HandIndex, Shape};

/// A lane that lies past the end of every array.
const NOWHERE: usize = 1 << 30;

/// The hands that a checkpoint has, and their lanes here.
pub struct Columns<const LANES: usize> {
    /// The lane of each column.
    lanes: [u16; LANES],
    count: usize,
    /// The lanes that no hand has, which all hold the same.
    idle: usize,
    stride: usize,
}

/// The bytes of [`Columns::transfer`] for a player with this many hands.
pub const fn columns_bytes(hands: usize) -> usize {
    WORD + hands.div_ceil(8)
}

impl<const LANES: usize> Columns<LANES> {
    /// The number of a player's `hands`, and a bit for each that is dealt, or for `all`.
    pub fn transfer(archive: &mut Archive<'_>, (hands, all): (usize, bool), hand_index: &HandIndex<LANES>) -> Self {
        archive.shape(hands);
        let mut columns = Self { lanes: [0; LANES], count: 0, idle: hand_index.count(), stride: hand_index.stride() };
        for first in (0..hands).step_by(8) {
            let eight = || (first..hands.min(first + 8)).zip(0..);
            let ours = eight()
                .fold(0, |bits, (hand, bit)| bits | u8::from(all || hand_index.lane(hand) < hand_index.count()) << bit);
            let found = archive.byte(ours);
            archive.require_unless_changed(found == ours);
            for (hand, _) in eight().filter(|(_, bit)| found >> bit & 1 == 1) {
                columns.lanes.get_mut(columns.count).into_iter().for_each(|lane| *lane = hand_index.lane(hand) as u16);
                columns.count += 1;
            }
        }
        columns
    }

    /// The lane of each column. One that has none here lies past the end of every array.
    pub fn lanes(&self) -> impl Iterator<Item = usize> {
        let dealt = self.lanes.iter().take(self.count).map(|&lane| usize::from(lane));
        let idle = if self.idle < self.stride { self.idle } else { NOWHERE };
        dealt.map(|lane| if lane < self.idle { lane } else { NOWHERE }).chain([idle])
    }

    /// The lanes of a row.
    pub fn stride(&self) -> usize {
        self.stride
    }

    /// Copies the last column to the other lanes without a hand, in each of these `rows`.
    pub fn spread<T: Real>(&self, entries: &mut [T], rows: usize) {
        for row in 0..rows {
            if let [first, others @ ..] = entries.part_mut(row * self.stride, self.stride).after_mut(self.idle) {
                others.fill(*first);
            }
        }
    }
}

/// Shows `visit` a board, and then those after it, card by card.
pub fn each_board(shape: &Shape<'_>, board: Board, visit: &mut dyn FnMut(Board)) {
    visit(board);
    for place in (0..shape.cards_left(board.street)).take_while(|_| board.street + 1 < shape.streets.len()) {
        each_board(shape, shape.reveal(board, place), visit);
    }
}
