//! The tables that describe a written tree, and the sizes that follow from them.

use super::cards::{free_card, hand_count};
use crate::kernel::{Clip, length};
use crate::scalar::STRIPES;
use core::ops::Range;

/// The most `reveal`s on a path.
pub const MOST_REVEALS: usize = 8;
/// The most entries in a player's rows, where their number is fixed at compile time.
const LARGEST: usize = 1 << 28;

/// A written tree. The macro's tables are constants, and those of a tree that comes at run time are on the heap.
#[derive(Clone, Copy)]
pub struct Shape<'a> {
    /// The cards that each player is dealt from, or the number of that player's types.
    pub cards: [usize; 2],
    /// The cards in a hand: one for a type, and none without private information.
    pub hand: usize,
    /// The streets, in the order of play.
    pub streets: &'a [Street<'a>],
    /// For each street, the boards that are solved. If there is no such list, all are.
    pub classes: &'a [&'a [BoardClass]],
    /// For each leaf, and then for each outcome of a move of chance: the last outcome on the way there, counted from one
    /// or else zero, and the number of its move's outcomes. Without chance it is empty.
    pub chances: &'a [[u32; 2]],
    /// For each leaf, the place among the tree's numbers of what the second player wins there, or of a showdown's rake. It is
    /// zero where the leaf has no such number, and in a zero-sum game there are none.
    pub extras: &'a [u32],
    /// For each player, the most roundings in a plan's entry: on a path, each move's actions and three more.
    pub depth: [usize; 2],
    /// For each player, the most roundings of chance and additions within streets that a leaf's loss passes through.
    pub sums: [usize; 2],
}

/// All of a tree that lies below the same number of `reveal`s.
#[derive(Clone, Copy)]
pub struct Street<'a> {
    /// Each player's rows.
    pub rows: [Rows<'a>; 2],
    /// The last row of each player on the way to each leaf, with the showdowns first.
    pub leaves: &'a [[u32; 2]],
    /// The number of showdowns.
    pub showdowns: usize,
    /// The number of leaves in earlier streets.
    pub first_leaf: usize,
    /// What follows each `reveal` that leads here: both players' entries, and how many of each one's moves, of the
    /// showdowns and of the other leaves there are up to its end.
    pub subgames: &'a [[u32; 6]],
}

/// A player's rows in a street: first those by which it is entered, then one for each action.
#[derive(Clone, Copy)]
pub struct Rows<'a> {
    /// For each entry, the row of the street before that it stands for. The first street has one
    /// entry, the empty sequence.
    pub entries: &'a [u32],
    /// The moves, parents first, in the order of `Move`'s fields.
    pub moves: &'a [[u32; 5]],
    /// The number of rows.
    pub count: usize,
    /// The most leaves and moves that follow one entry directly.
    pub fan: usize,
}

impl Street<'_> {
    /// One without rows.
    pub const EMPTY: Self = Self {
        rows: [Rows { entries: &[], moves: &[], count: 0, fan: 0 }; 2],
        leaves: &[],
        showdowns: 0,
        first_leaf: 0,
        subgames: &[],
    };
}

/// A board that stands for all those which a renaming of suits makes of it.
#[derive(Clone, Copy)]
pub struct BoardClass {
    /// Its cards, as a bit mask.
    pub mask: u64,
    /// How many boards it stands for.
    pub size: u32,
    /// The number of the board before it.
    pub parent: u32,
    /// That of the first board after it.
    pub first_child: u32,
    /// The suits of which it has a card, as a bit mask. The renamings that keep those are its symmetries.
    pub suits: u32,
}

/// A choice among actions.
#[derive(Clone, Copy)]
pub struct Move {
    /// The player's last row on the way here.
    pub parent: usize,
    /// The row of the first action.
    pub first: usize,
    /// The number of actions.
    pub actions: usize,
    /// The opponent's last row on the way here.
    pub opponent_row: usize,
    /// The last outcome of chance on the way here, counted from one, or zero.
    pub outcome: usize,
}

impl Move {
    /// Reads a row of [`Rows::moves`].
    #[inline(always)]
    pub fn read(row: &[u32; 5]) -> Self {
        let [parent, first, actions, opponent_row, outcome] = row.map(|entry| entry as usize);
        Self { parent, first, actions, opponent_row, outcome }
    }
}

/// The entries in a row.
#[derive(Clone, Copy)]
pub enum Width {
    /// One for each hand that the board leaves, as among the coordinates.
    Hands,
    /// This many lanes, as in the learners.
    Lanes(usize),
    /// Whatever the rows, a board of each street has this many entries.
    Streets([u32; MOST_REVEALS + 1]),
}

/// The cards revealed on the way to a street.
#[derive(Clone, Copy)]
pub struct Board {
    /// The street.
    pub street: usize,
    /// Its number among the street's boards. Where all are solved, each card is a digit: its place among those left.
    pub number: usize,
    /// The cards, as a bit mask.
    pub mask: u64,
}

impl Board {
    /// Before any `reveal`.
    pub const EMPTY: Self = Self { street: 0, number: 0, mask: 0 };
}

/// Some of a player's moves on one board, and where their rows lie.
#[derive(Clone, Copy)]
pub struct BoardRows<'a> {
    /// The moves.
    pub moves: &'a [[u32; 5]],
    /// The place of the first among the player's moves in the street.
    pub turn: usize,
    /// The first rows, which are kept with the street before.
    pub borrowed: usize,
    /// How many rows further up the others lie among the plans and the losses.
    pub shift: usize,
    /// The lanes of a row.
    pub stride: usize,
}

impl BoardRows<'_> {
    /// This `count` of its moves, from the one at a `place` on.
    #[inline(always)]
    pub fn only(self, place: usize, count: usize) -> Self {
        Self { moves: self.moves.part(place, count), turn: self.turn + place, ..self }
    }

    /// Where a row begins among those that the board keeps.
    #[inline(always)]
    pub fn kept(self, row: usize) -> usize {
        (row - self.borrowed) * self.stride
    }

    /// Where it begins among the plans or the losses.
    #[inline(always)]
    pub fn working(self, row: usize) -> usize {
        (if row < self.borrowed { row } else { row - self.shift }) * self.stride
    }

    /// The rows of the moves' actions.
    #[inline]
    pub fn actions(self) -> Range<usize> {
        let (Some(first), Some(last)) = (self.moves.first(), self.moves.last()) else { return 0..0 };
        Move::read(first).first..Move::read(last).first + Move::read(last).actions
    }
}

impl<'a> Shape<'a> {
    /// A street, which is empty past the last.
    #[inline]
    pub const fn street(&self, street: usize) -> &'a Street<'a> {
        if street < self.streets.len() { &self.streets[street] } else { &Street::EMPTY }
    }

    /// A player's rows in a street.
    #[inline]
    pub const fn rows(&self, player: usize, street: usize) -> &'a Rows<'a> {
        &self.street(street).rows[player & 1]
    }

    /// A player's rows on a board of this street, with `stride` lanes.
    #[inline]
    pub const fn board_rows(&self, player: usize, street: usize, stride: usize) -> BoardRows<'a> {
        let rows = self.rows(player, street);
        BoardRows {
            moves: rows.moves,
            turn: 0,
            borrowed: if street == 0 { 0 } else { rows.entries.len() },
            shift: 0,
            stride,
        }
    }

    /// The number of leaves.
    #[inline]
    pub const fn leaves(&self) -> usize {
        let last = self.street(self.streets.len().saturating_sub(1));
        last.first_leaf + last.leaves.len()
    }

    /// Whether one player wins what the other loses.
    #[inline(always)]
    pub const fn is_zero_sum(&self) -> bool {
        self.extras.is_empty()
    }

    /// The place of a leaf's extra number, if it has one.
    #[inline(always)]
    pub fn extra(&self, leaf: usize) -> Option<usize> {
        self.extras.get(leaf).filter(|&&place| place > 0).map(|&place| place as usize)
    }

    /// A board's class, if there are classes.
    #[inline]
    pub fn class(&self, street: usize, number: usize) -> Option<&'a BoardClass> {
        // Only a game on the heap has any, so firmware links none of their code.
        self.classes.get(street).filter(|_| cfg!(feature = "alloc"))?.get(number)
    }

    /// The cards that may be revealed at the end of a street.
    #[inline]
    pub const fn cards_left(&self, street: usize) -> usize {
        self.cards[0].saturating_sub(street)
    }

    /// The hands that a player may hold in a street.
    #[inline]
    pub const fn hands(&self, player: usize, street: usize) -> usize {
        hand_count(self.cards[player & 1].saturating_sub(street), self.hand)
    }

    /// The lanes that hold all of a player's hands.
    pub const fn lanes(&self, player: usize) -> usize {
        self.hands(player, 0).div_ceil(STRIPES).saturating_mul(STRIPES)
    }

    /// The boards of a street.
    #[inline]
    pub const fn boards(&self, street: usize) -> usize {
        if cfg!(feature = "alloc") && street < self.classes.len() {
            return self.classes[street].len();
        }
        let (mut boards, mut earlier) = (1usize, 0);
        while earlier < street {
            (boards, earlier) = (boards.saturating_mul(self.cards_left(earlier)), earlier + 1);
        }
        boards
    }

    /// The boards of all streets before this one.
    #[inline]
    pub const fn boards_before(&self, street: usize) -> usize {
        let (mut boards, mut earlier) = (0usize, 0);
        while earlier < street {
            (boards, earlier) = (boards.saturating_add(self.boards(earlier)), earlier + 1);
        }
        boards
    }

    /// The number of the first board after one of a street. Past the street's boards, it is past those of the next.
    #[inline]
    pub fn first_child(&self, street: usize, number: usize) -> usize {
        match self.class(street, number) {
            Some(class) => class.first_child as usize,
            None if number < self.boards(street) => number * self.cards_left(street),
            None => self.boards(street + 1),
        }
    }

    /// The numbers of the boards that follow a board.
    #[inline]
    pub fn children(&self, board: Board) -> Range<usize> {
        self.first_child(board.street, board.number)..self.first_child(board.street, board.number + 1)
    }

    /// The board at this place among those that follow one. Where all are solved, that is its card's among those left.
    #[inline]
    pub fn reveal(&self, board: Board, place: usize) -> Board {
        let (street, number) = (board.street + 1, self.first_child(board.street, board.number) + place);
        let mask = match self.class(street, number) {
            Some(class) => class.mask,
            None => board.mask | 1u64.wrapping_shl(free_card(board.mask, place) as u32),
        };
        Board { street, number, mask }
    }

    /// The number of the board before a board of `street`, and its place among those that follow that one.
    #[inline]
    pub fn conceal(&self, street: usize, number: usize) -> (usize, usize) {
        let earlier = street.saturating_sub(1);
        let parent = match self.class(street, number) {
            Some(class) => class.parent as usize,
            None => number / self.cards_left(earlier).max(1),
        };
        (parent, number - self.first_child(earlier, parent))
    }

    /// The board with this number, and its cards in the order in which they came.
    pub fn board(&self, street: usize, mut number: usize) -> (Board, [usize; MOST_REVEALS]) {
        let (mut board, mut cards) = (Board::EMPTY, [0; MOST_REVEALS]);
        for (earlier, place) in cards.iter_mut().enumerate().take(street).rev() {
            (number, *place) = self.conceal(earlier + 1, number);
        }
        for card in cards.iter_mut().take(street) {
            let next = self.reveal(board, *card);
            (*card, board) = ((next.mask ^ board.mask).trailing_zeros() as usize, next);
        }
        (board, cards)
    }

    /// The entries in a row of a street.
    #[inline]
    pub const fn width(&self, player: usize, street: usize, width: Width) -> usize {
        match width {
            Width::Hands => self.hands(player, street),
            Width::Lanes(stride) => stride,
            Width::Streets(entries) => entries[street % entries.len()] as usize,
        }
    }

    /// The entries that one board of a street keeps. Those of the boards after it follow, card by card.
    #[inline]
    pub const fn kept(&self, player: usize, street: usize, width: Width) -> usize {
        let all = self.rows(player, street).count - self.board_rows(player, street, 0).borrowed;
        let rows = if let Width::Streets(_) = width { 1 } else { all };
        rows.saturating_mul(self.width(player, street, width))
    }

    /// The entries of all boards.
    #[inline]
    pub const fn entries(&self, player: usize, width: Width) -> usize {
        let (mut entries, mut street) = (0usize, 0);
        while street < self.streets.len() {
            entries = entries.saturating_add(self.boards(street).saturating_mul(self.kept(player, street, width)));
            street += 1;
        }
        entries
    }

    /// The entries of the boards of a street that have these `numbers`, and of all that follow them.
    #[inline]
    pub fn entries_from(&self, player: usize, street: usize, mut numbers: Range<usize>, width: Width) -> usize {
        let mut entries = length(&numbers) * self.kept(player, street, width);
        for later in street + 1..self.streets.len() {
            numbers = self.first_child(later - 1, numbers.start)..self.first_child(later - 1, numbers.end);
            entries += length(&numbers) * self.kept(player, later, width);
        }
        entries
    }

    /// The first entry of the board with this number.
    #[inline]
    pub fn start(&self, player: usize, street: usize, mut number: usize, width: Width) -> usize {
        let mut start = 0;
        for street in (1..street + 1).rev() {
            let (parent, place) = self.conceal(street, number);
            start +=
                self.kept(player, street - 1, width) + self.entries_from(player, street, number - place..number, width);
            number = parent;
        }
        start
    }

    /// A player's coordinates.
    pub const fn dim(&self, player: usize) -> usize {
        self.entries(player, Width::Hands)
    }

    /// The entries of a player's learners, if every hand has a lane.
    pub const fn capacity(&self, player: usize) -> usize {
        self.entries(player, Width::Lanes(self.lanes(player)))
    }

    /// The lanes that hold all hands of either player.
    pub const fn most_lanes(&self) -> usize {
        if self.lanes(0) > self.lanes(1) { self.lanes(0) } else { self.lanes(1) }
    }

    /// Whether all its entries can be numbered.
    pub const fn fits(&self) -> bool {
        let tables = self.boards_before(self.streets.len()).saturating_mul(self.most_lanes());
        self.capacity(0) <= LARGEST && self.capacity(1) <= LARGEST && tables <= LARGEST
    }
}
