//! The hands and the boards for which a game on the heap has state.

use super::private::boards_of;
use super::suits::{Renaming, Symmetries};
use super::tables::{ShapeView, TreeTables};
use crate::tree::{Board, BoardClass, Deck, Hand, HandIndex, Move, Shape, Width, free_card};
use alloc::vec::Vec;

/// A lane for each hand that is dealt, and a number for each class of boards.
#[derive(Clone)]
pub struct Indexing<const LANES: usize> {
    /// As in [`Shape`].
    pub cards: [usize; 2],
    /// As in [`Shape`].
    pub hand: usize,
    /// The cards that are out of play.
    pub deck: Deck,
    /// Both players' lanes.
    pub hand_indices: [HandIndex<LANES>; 2],
    /// What makes boards alike.
    pub symmetries: Symmetries,
    /// As in [`Shape`], once they are listed.
    classes: Vec<Vec<BoardClass>>,
}

/// A board that is solved, and the renaming that leads there from the one that was asked for.
#[derive(Clone, Copy)]
pub struct Solved {
    /// The board.
    pub board: Board,
    /// The renaming.
    pub renaming: Renaming,
}

impl<const LANES: usize> Indexing<LANES> {
    /// Gives lanes to the hands that `play`, by player and number. The boards are not listed yet.
    pub fn new(shape: &Shape<'_>, deck: Deck, symmetries: Symmetries, plays: impl Fn(usize, usize) -> bool) -> Self {
        let (cards, hand) = (shape.cards, shape.hand);
        let mut indexing =
            Self { cards, hand, deck, hand_indices: bytemuck::zeroed(), symmetries, classes: Vec::new() };
        for (player, hand_index) in indexing.hand_indices.iter_mut().enumerate() {
            hand_index.fill(shape, player, |hand| plays(player, hand));
        }
        indexing
    }

    /// Lists the boards of a tree, and says whether there was memory for that.
    pub fn list_boards(&mut self, tables: &TreeTables) -> bool {
        self.classes = self.symmetries.classes((self.deck, self.cards[0]), tables.streets()).unwrap_or_default();
        !self.classes.is_empty()
    }

    /// The number of a street's boards that are solved, whether they are listed or not.
    pub fn count_boards(&self, street: usize) -> u128 {
        self.symmetries.count_classes((self.deck, self.cards[0]), street)
    }

    /// The shape of a tree on those boards.
    pub fn view<'a>(&'a self, tables: &'a TreeTables) -> ShapeView<'a> {
        tables.view(self.cards, self.hand, &self.classes)
    }

    /// The lanes of each player's rows.
    pub fn strides(&self) -> [usize; 2] {
        self.hand_indices.each_ref().map(HandIndex::stride)
    }

    /// Whether both have the same hands and boards.
    pub fn is_like(&self, other: &Self) -> bool {
        self.has_hands_of(other) && self.symmetries == other.symmetries
    }

    /// The same, whichever boards are solved.
    pub fn has_hands_of(&self, other: &Self) -> bool {
        let are_same = |player: usize| self.hand_indices[player].hands().eq(other.hand_indices[player].hands());
        self.deck.0 == other.deck.0 && are_same(0) && are_same(1)
    }

    /// The hand in each of a player's lanes, in the user's numbers.
    pub fn hands(&self, player: usize) -> impl Iterator<Item = Hand> + Clone {
        self.hand_indices[player].hands().map(|number| Hand::numbered(number, self.hand).past(self.deck.0))
    }

    /// The lane of such a hand, if it is dealt.
    pub fn lane(&self, player: usize, hand: Hand) -> Option<usize> {
        let among = if self.deck.0 == 0 { hand } else { hand.among(self.deck.0)? };
        Some(self.hand_indices[player].lane(among.number())).filter(|&lane| lane < self.hand_indices[player].count())
    }

    /// The symmetries of a board.
    pub fn symmetries_of(&self, board: Board) -> impl Iterator<Item = Renaming> + Clone {
        self.symmetries.keeping(self.classes[board.street][board.number].suits)
    }

    /// The cards of a board that is solved, in the user's numbers and in the order in which they came.
    pub fn cards_of(&self, shape: &Shape<'_>, board: Board) -> impl Iterator<Item = usize> {
        shape
            .board(board.street, board.number)
            .1
            .into_iter()
            .take(board.street)
            .map(|place| free_card(self.deck.0, place))
    }

    /// Shows `visit` where each of a player's moves begins in the arrays, and the number of its actions, for as long as
    /// that returns true. The moves come street by street, and then board by board.
    pub fn each_move(&self, tables: &TreeTables, player: usize, mut visit: impl FnMut(usize, usize) -> bool) {
        let (view, stride) = (self.view(tables), self.strides()[player]);
        let shape = &view.shape();
        (0..tables.streets()).flat_map(|street| boards_of(shape, street)).all(|board| {
            let start = shape.start(player, board.street, board.number, Width::Lanes(stride));
            let all = shape.board_rows(player, board.street, stride);
            all.moves.iter().map(Move::read).all(|chosen| visit(start + all.kept(chosen.first), chosen.actions))
        });
    }

    /// The board before any `reveal`.
    pub fn root(&self) -> Solved {
        Solved { board: Board::EMPTY, renaming: Renaming::identity(self.symmetries.suits()) }
    }

    /// What is solved for one more `card`, in the user's numbers, unless that cannot be revealed.
    pub fn reveal(&self, shape: &Shape<'_>, Solved { board, renaming }: Solved, card: usize) -> Option<Solved> {
        let suits = shape.class(board.street, board.number)?.suits;
        let renaming = renaming.then(self.symmetries.towards_lowest(suits, renaming.card(card)));
        let mask = board.mask | Hand([renaming.card(card); 2]).among(self.deck.0)?.mask();
        let mut children = (0..shape.children(board).len()).map(|place| shape.reveal(board, place));
        Some(Solved { board: children.find(|child| child.mask == mask)?, renaming })
    }
}
