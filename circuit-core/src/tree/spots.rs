//! A written tree's information sets, and their coordinates.

use super::cards::Hand;
use super::shape::{Board, Move, Shape, Width};
use crate::node::{Infoset, Names};

/// An information set: a move on a board, with one hand.
#[derive(Clone, Copy)]
pub struct Spot {
    /// The player.
    pub player: usize,
    /// The street.
    pub street: usize,
    /// The board's number.
    pub board: usize,
    /// The move's place among those of the street.
    pub turn: usize,
    /// The hand's number among those that the board leaves.
    pub hand: usize,
}

/// A move of the public tree.
#[cfg(feature = "alloc")]
#[derive(Clone, Copy)]
pub struct Turn {
    /// Whose it is.
    pub player: usize,
    /// Its street.
    pub street: usize,
    /// Its place among the player's moves there.
    pub turn: usize,
}

#[cfg(feature = "alloc")]
impl Turn {
    /// Its rows.
    pub fn read(self, shape: &Shape<'_>) -> Move {
        Move::read(&shape.rows(self.player, self.street).moves[self.turn])
    }
}

impl Shape<'_> {
    /// A player's information sets in the streets before this one. Each hand's empty sequence counts as one.
    #[inline]
    pub const fn infosets_before(&self, player: usize, street: usize) -> usize {
        let (mut sets, mut earlier) = (self.hands(player, 0), 0);
        while earlier < street {
            sets += self.boards(earlier) * self.rows(player, earlier).moves.len() * self.hands(player, earlier);
            earlier += 1;
        }
        sets
    }

    /// The information set with this index, unless that is an empty sequence.
    #[inline]
    pub fn spot(&self, player: usize, index: usize) -> Option<Spot> {
        let street = (0..self.streets.len()).find(|&street| index < self.infosets_before(player, street + 1))?;
        let index = index.checked_sub(self.infosets_before(player, street))?;
        let (hands, moves) = (self.hands(player, street).max(1), self.rows(player, street).moves.len().max(1));
        Some(Spot { player, street, board: index / hands / moves, turn: index / hands % moves, hand: index % hands })
    }

    /// The index of an information set.
    #[inline]
    pub fn index(&self, Spot { player, street, board, turn, hand }: Spot) -> usize {
        let moves = self.rows(player, street).moves.len();
        self.infosets_before(player, street) + (board * moves + turn) * self.hands(player, street) + hand
    }

    /// The move at an information set.
    #[inline]
    pub fn move_at(&self, spot: Spot) -> Move {
        Move::read(self.rows(spot.player, spot.street).moves.get(spot.turn).unwrap_or(&[0; 5]))
    }

    /// Follows a row back to the street that keeps it. The `turn` of the result means nothing.
    #[inline]
    pub fn trace(&self, mut spot: Spot, mut row: usize) -> (Spot, usize) {
        while spot.street > 0
            && let Some(&earlier) = self.rows(spot.player, spot.street).entries.get(row)
        {
            let (board, place) = self.conceal(spot.street, spot.board);
            let hand = Hand::numbered(spot.hand, self.hand).past(1u64.wrapping_shl(place as u32)).number();
            (spot, row) = (Spot { street: spot.street - 1, board, hand, ..spot }, earlier as usize);
        }
        (spot, row)
    }

    /// Where a row that the spot's own board keeps begins.
    #[inline]
    pub fn row_start(&self, Spot { player, street, board, .. }: Spot, row: usize, width: Width) -> usize {
        self.start(player, street, board, width)
            + self.board_rows(player, street, self.width(player, street, width)).kept(row)
    }

    /// An information set's place among the coordinates.
    #[inline]
    pub fn place(&self, spot: Spot) -> Infoset {
        let Move { parent, first, actions, .. } = self.move_at(spot);
        let (above, parent) = self.trace(spot, parent);
        Infoset {
            parent: Some(self.row_start(above, parent, Width::Hands) + above.hand),
            first: self.row_start(spot, first, Width::Hands) + spot.hand,
            stride: self.hands(spot.player, spot.street),
            actions,
            names: Names::Hidden,
        }
    }

    /// The board, the row and the hand of a coordinate, where all boards are solved. The hand is numbered as on the first board.
    pub fn locate(&self, player: usize, mut coordinate: usize) -> (Board, usize, usize) {
        let mut board = Board::EMPTY;
        while let Some(later) = coordinate.checked_sub(self.kept(player, board.street, Width::Hands))
            && board.street + 1 < self.streets.len()
        {
            let each = self.entries_from(player, board.street + 1, 0..1, Width::Hands).max(1);
            (board, coordinate) = (self.reveal(board, later / each), later % each);
        }
        let (hands, borrowed) =
            (self.hands(player, board.street).max(1), self.board_rows(player, board.street, 0).borrowed);
        (board, borrowed + coordinate / hands, Hand::numbered(coordinate % hands, self.hand).past(board.mask).number())
    }

    /// The place of the move that has this row among its actions, unless it is an entry.
    #[inline]
    pub fn owner(&self, player: usize, street: usize, row: usize) -> Option<usize> {
        self.rows(player, street).moves.partition_point(|chosen| Move::read(chosen).first <= row).checked_sub(1)
    }
}
