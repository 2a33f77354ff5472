//! The part of a player's tree that constraints concern.
//!
//! The *trunk* is the moves that they name and the player's moves on the way there, on every board. Its rows lie board by
//! board in lanes, as the learners' do, and begin with the empty sequence. So a parent comes before its children.

use super::shape::{Board, BoardRows, MOST_REVEALS, Move, Shape, Width};
use crate::kernel::{Clip, sort_by};
use bytemuck::Zeroable;

/// A move of a trunk. A list of them is sorted by street, and then by turn.
#[derive(Clone, Copy, Zeroable)]
pub struct TrunkMove {
    street: u32,
    /// Its place among the player's moves in the street.
    turn: u32,
    /// The row of its first action, among the trunk's rows on a board.
    first: u32,
}

/// A move of a trunk on one board.
#[derive(Clone, Copy)]
pub struct TrunkSite<'a> {
    /// The board.
    pub board: Board,
    /// The move, alone among the board's rows.
    pub board_rows: BoardRows<'a>,
    /// The same, read.
    pub chosen: Move,
    /// Where its first action's row begins in the trunk.
    pub first: usize,
    /// Where its parent's does.
    pub parent: usize,
}

/// A player's trunk.
#[derive(Clone, Copy)]
pub struct Trunk<'a> {
    moves: &'a [TrunkMove],
    player: usize,
    stride: usize,
    /// The entries of a board of each street.
    entries: [u32; MOST_REVEALS + 1],
}

impl Shape<'_> {
    /// The street that keeps a player's row, and the row there.
    const fn keeper(&self, player: usize, mut street: usize, mut row: usize) -> [usize; 2] {
        while street > 0 && row < self.rows(player, street).entries.len() {
            (street, row) = (street - 1, self.rows(player, street).entries[row] as usize);
        }
        [street, row]
    }

    /// The street and the turn of a player's last move before this one, if there is one.
    const fn move_before(&self, player: usize, [street, turn]: [usize; 2]) -> Option<[usize; 2]> {
        let (_, [chosen, ..]) = self.rows(player, street).moves.split_at(turn) else { return None };
        let [street, row] = self.keeper(player, street, chosen[0] as usize);
        let (mut moves, mut count) = (self.rows(player, street).moves, 0);
        while let [[_, first, ..], later @ ..] = moves
            && *first as usize <= row
        {
            (moves, count) = (later, count + 1);
        }
        if count == 0 { None } else { Some([street, count - 1]) }
    }

    /// The most moves and the most entries in the trunk of these `named` moves, each a street and a turn.
    pub const fn trunk_size(&self, player: usize, mut named: &[[usize; 2]]) -> [usize; 2] {
        let (mut moves, mut rows) = (0, if named.is_empty() { 0 } else { 1 });
        while let [last, rest @ ..] = named {
            let mut next = Some(*last);
            while let Some([street, turn]) = next {
                rows += self.boards(street) * self.rows(player, street).moves[turn][2] as usize;
                (moves, next) = (moves + 1, self.move_before(player, [street, turn]));
            }
            named = rest;
        }
        let all = self.entries(player, Width::Lanes(1));
        [moves, if rows < all { rows } else { all } * self.lanes(player)]
    }
}

/// Lists the trunk of some `named` moves, each a street and a turn, and returns its length.
pub fn list_trunk(
    (shape, player): (&Shape<'_>, usize),
    named: impl Iterator<Item = [usize; 2]>,
    list: &mut [TrunkMove],
) -> usize {
    let mut count = 0;
    for last in named {
        let mut next = Some(last);
        while let Some(found) = next
            && !list.part(0, count).iter().any(|known| [known.street as usize, known.turn as usize] == found)
            && let Some(place) = list.get_mut(count)
        {
            *place = TrunkMove { street: found[0] as u32, turn: found[1] as u32, first: 0 };
            (count, next) = (count + 1, shape.move_before(player, found));
        }
    }
    let (list, mut street, mut rows) = (list.part_mut(0, count), 0, 1);
    sort_by(list, |a, b| (a.street, a.turn) < (b.street, b.turn));
    for known in list {
        (street, rows) = (known.street, if known.street == street { rows } else { 0 });
        known.first = rows;
        rows += shape.rows(player, street as usize).moves.get(known.turn as usize).map_or(0, |chosen| chosen[2]);
    }
    count
}

impl<'a> Trunk<'a> {
    /// That of a player without constraints.
    pub const EMPTY: Self = Self { moves: &[], player: 0, stride: 0, entries: [0; MOST_REVEALS + 1] };

    /// That of the `moves` which [`list_trunk`] has listed, in rows of `stride` lanes.
    pub fn new((shape, player): (&Shape<'_>, usize), moves: &'a [TrunkMove], stride: usize) -> Self {
        let mut entries = [0; MOST_REVEALS + 1];
        entries[0] = if moves.is_empty() { 0 } else { stride as u32 };
        for &TrunkMove { street, turn, first } in moves {
            let actions = shape.rows(player, street as usize).moves.get(turn as usize).map_or(0, |chosen| chosen[2]);
            entries.get_mut(street as usize).into_iter().for_each(|all| *all = (first + actions) * stride as u32);
        }
        Self { moves, player, stride: if moves.is_empty() { 0 } else { stride }, entries }
    }

    /// Whether it has no moves.
    pub fn is_empty(&self) -> bool {
        self.moves.is_empty()
    }

    /// The lanes of a row.
    #[inline]
    pub fn stride(&self) -> usize {
        self.stride
    }

    /// The size of its boards.
    #[inline]
    pub fn width(&self) -> Width {
        Width::Streets(self.entries)
    }

    /// Its entries.
    pub fn len(&self, shape: &Shape<'_>) -> usize {
        shape.entries(self.player, self.width())
    }

    /// Its moves in a street.
    #[inline]
    pub fn moves_in(&self, street: usize) -> TrunkStreet<'a> {
        let later = self.moves.after(self.moves.partition_point(|known| (known.street as usize) < street));
        TrunkStreet(later.part(0, later.partition_point(|known| known.street as usize == street)))
    }

    /// Where a board's rows begin.
    #[inline]
    pub fn start(&self, shape: &Shape<'_>, street: usize, number: usize) -> usize {
        shape.start(self.player, street, number, self.width())
    }

    /// Where a row of the whole tree begins, on the board with this `number`, if the row is in the trunk.
    pub fn place(&self, shape: &Shape<'_>, [street, mut number]: [usize; 2], row: usize) -> Option<usize> {
        let [keeper, row] = shape.keeper(self.player, street, row);
        (keeper..street).rev().for_each(|earlier| number = shape.conceal(earlier + 1, number).0);
        let Some(turn) = shape.owner(self.player, keeper, row) else { return Some(0) };
        let action = row - Move::read(shape.rows(self.player, keeper).moves.get(turn)?).first;
        Some(self.start(shape, keeper, number) + (self.moves_in(keeper).first_row(turn)? + action) * self.stride)
    }

    /// The boards on which it has rows, street by street.
    pub fn boards(&self, shape: &Shape<'_>) -> impl DoubleEndedIterator<Item = Board> {
        let streets = (0..shape.streets.len()).filter(|&street| self.entries.get(street).is_some_and(|&all| all > 0));
        streets.flat_map(move |street| (0..shape.boards(street)).map(move |number| shape.board(street, number).0))
    }

    /// Its moves on a board, parents first.
    pub fn sites_on<'s>(&self, shape: &Shape<'s>, board: Board) -> impl DoubleEndedIterator<Item = TrunkSite<'s>> {
        let (all, start) =
            (shape.board_rows(self.player, board.street, self.stride), self.start(shape, board.street, board.number));
        self.moves_in(board.street).0.iter().filter_map(move |known| {
            let board_rows = all.only(known.turn as usize, 1);
            let chosen = Move::read(board_rows.moves.first()?);
            let parent = self.place(shape, [board.street, board.number], chosen.parent)?;
            Some(TrunkSite { board, board_rows, chosen, first: start + known.first as usize * self.stride, parent })
        })
    }

    /// Its moves on all boards, parents first.
    pub fn sites<'s>(&self, shape: &Shape<'s>) -> impl Iterator<Item = TrunkSite<'s>> {
        self.boards(shape).flat_map(move |board| self.sites_on(shape, board))
    }

    /// A board's part of some `entries`.
    pub fn rows_on<'e, T>(&self, shape: &Shape<'_>, board: Board, entries: &'e mut [T]) -> &'e mut [T] {
        let length = shape.kept(self.player, board.street, self.width());
        entries.part_mut(self.start(shape, board.street, board.number), length)
    }
}

/// A trunk's moves in one street.
#[derive(Clone, Copy)]
pub struct TrunkStreet<'a>(&'a [TrunkMove]);

impl TrunkStreet<'_> {
    /// No moves.
    pub const EMPTY: Self = Self(&[]);

    /// Whether there are none.
    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0.is_empty()
    }

    /// The row of a move's first action among the trunk's rows on a board, if the move is in the trunk.
    #[inline]
    pub fn first_row(self, turn: usize) -> Option<usize> {
        self.0.iter().find(|known| known.turn as usize == turn).map(|known| known.first as usize)
    }
}
