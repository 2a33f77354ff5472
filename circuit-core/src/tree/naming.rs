//! The names of a written tree's information sets: the hand, then each action and revealed card.

use super::cards::{Hand, card_named, free_card, is_same, read_hand};
use super::hand_index::HandIndex;
use super::shape::{Board, Shape, Width};
use super::spots::Spot;
use crate::error::{Error, HandLabel};
use crate::node::{Infoset, Labels, Lock};
use crate::scalar::Real;
use bytemuck::Zeroable;
use core::fmt;
use core::marker::PhantomData;

/// What stands for a revealed card in a move's label.
const ANY: &str = "*";

/// A written tree's tables. Those that are not used are not linked.
pub trait StaticTree: Sync + 'static {
    /// The streets.
    const SHAPE: &'static Shape<'static>;
    /// A digest of the tree and its actions' names.
    const DIGEST: u32;
    /// The words for them.
    const TEXT: &'static Text;
    /// Its nodes, as a `WrittenTree` has them.
    const NODES: &'static [[u32; 5]];
    /// The names of those.
    const STEPS: &'static [&'static str];
}

/// The words of a written tree.
pub struct Text {
    /// For each street and player, the path to each move, and its actions.
    pub labels: &'static [[&'static Labels; 2]],
    /// The names of the cards, or of each player's types. Without any, they go by their numbers.
    pub names: [&'static [&'static str]; 2],
    /// Whether a hand is a type, and not a set of cards.
    pub types: bool,
}

impl Text {
    /// A player's labels in a street.
    #[inline]
    pub fn labels(&self, player: usize, street: usize) -> Option<&'static Labels> {
        self.labels.get(street).map(|labels| labels[player & 1])
    }
}

/// Whether each of the names is one word of its own, as a label needs.
pub const fn names_are_sound(mut names: &[&str]) -> bool {
    while let [others @ .., name] = names {
        let mut letters = name.as_bytes();
        while let [b'!'..=b'~' | 0x80.., rest @ ..] = letters {
            letters = rest;
        }
        let repeated = !others.is_empty() && card_named(others, 0, name).is_some();
        if name.is_empty() || !letters.is_empty() || is_same(name, ANY) || repeated {
            return false;
        }
        names = others;
    }
    true
}

/// The cards that lie face up before the deal, as a bit mask. The tree numbers the others from zero.
#[derive(Clone, Copy, Zeroable)]
pub struct Deck(pub u64);

/// Some of the information sets at one move.
#[derive(Clone, Copy)]
pub struct Pattern<'a> {
    /// The player.
    pub player: usize,
    /// The move's place among those of its street.
    pub turn: usize,
    /// The hand's cards, or none for every hand.
    pub hand: Option<[usize; 2]>,
    /// Each revealed card, or none for every card.
    pub revealed: &'a [Option<usize>],
}

/// What a player sees at an information set, and where its actions lie.
#[derive(Clone, Copy)]
pub struct Observation {
    /// The hand as a bit mask, or the type's index.
    pub hand: u64,
    /// The revealed cards, as a bit mask.
    pub revealed: u64,
    /// The actions' places.
    pub set: Infoset,
}

impl Observation {
    /// The lock of one of its actions, in the tree `P`.
    ///
    /// # Errors
    ///
    /// It is no `probability`.
    pub fn lock<P: StaticTree, T: Real>(self, player: usize, action: u32, probability: T) -> Result<Lock<T>, Error> {
        let cards = if P::TEXT.types {
            [self.hand as usize; 2]
        } else {
            [self.hand.trailing_zeros(), self.hand.max(1).ilog2()].map(|card| card as usize)
        };
        HandLabel::require_probability(
            probability.widened(),
            T::FEASIBILITY.widened(),
            (P::TEXT.names[player & 1], P::SHAPE.hand),
            cards,
        )?;
        Ok(Lock::at(self.set, action, probability))
    }
}

impl Deck {
    /// That of a board, from a deck of `count` cards.
    ///
    /// # Errors
    ///
    /// A card is not in the deck, or is there twice.
    pub fn without<C: Copy + TryInto<u8>>(board: &[C], count: usize) -> Result<Self, Error> {
        board.iter().try_fold(Self(0), |deck, &card| {
            let card = card.try_into().ok().filter(|&card| usize::from(card) < count);
            let bit = 1u64
                .wrapping_shl(card.ok_or(Error::InvalidParameter("a card of the board is not in the deck"))?.into());
            if deck.0 & bit == 0 {
                Ok(Self(deck.0 | bit))
            } else {
                Err(Error::InvalidParameter("the board holds a card twice"))
            }
        })
    }

    /// The user's cards for a mask of the tree's.
    pub fn cards(self, mask: u64) -> u64 {
        let cards = (0..64).filter(|place| mask >> place & 1 == 1).map(|place| free_card(self.0, place));
        cards.fold(0, |all, card| all | Hand([card; 2]).mask())
    }

    /// The hand at an information set on `board`, in the tree's cards.
    fn held(shape: &Shape<'_>, spot: Spot, board: Board) -> Hand {
        Hand::numbered(spot.hand, shape.hand).past(board.mask)
    }

    /// The information set of a hand after some revealed cards, all in the user's numbers.
    fn spot(self, shape: &Shape<'_>, [player, turn]: [usize; 2], hand: Hand, revealed: &[usize]) -> Option<Spot> {
        let mut board = Board::EMPTY;
        for &card in revealed {
            board = shape.reveal(board, Hand([card; 2]).among(self.0)?.among(board.mask)?.number());
        }
        let hand = hand.among(self.0)?.among(board.mask)?.number();
        Some(Spot { player, street: board.street, board: board.number, turn, hand })
    }

    /// The information sets that fit a pattern, with their places among the coordinates.
    ///
    /// # Errors
    ///
    /// The pattern names a card of the board.
    pub fn observations<P: StaticTree>(
        self,
        pattern: Pattern<'_>,
    ) -> Result<impl Iterator<Item = Observation> + Clone, Error> {
        let (Pattern { player, turn, hand, revealed }, shape) = (pattern, P::SHAPE);
        let mut named = hand.into_iter().flatten().chain(revealed.iter().flatten().copied());
        if named.any(|card| Hand([card; 2]).mask() & self.0 != 0) {
            return Err(Error::InvalidParameter("a constraint names a card of the board, which nobody can be dealt"));
        }
        let (street, hand) = (revealed.len(), hand.map(|[a, b]| Hand([a.min(b), a.max(b)])));
        let boards =
            (0..shape.boards(street)).map(move |number| shape.board(street, number)).filter(move |(_, cards)| {
                cards
                    .iter()
                    .zip(revealed)
                    .all(|(&card, wanted)| wanted.is_none_or(|wanted| wanted == free_card(self.0, card)))
            });
        Ok(boards.flat_map(move |(board, _)| {
            let hands = match hand.map(|hand| hand.among(self.0)?.among(board.mask)) {
                None => 0..shape.hands(player, street),
                Some(None) => 0..0,
                Some(Some(hand)) => hand.number()..hand.number() + 1,
            };
            hands.map(move |hand| {
                let spot = Spot { player, street, board: board.number, turn, hand };
                self.observation::<P>(Self::held(shape, spot, board), board, shape.place(spot))
            })
        }))
    }

    fn observation<P: StaticTree>(self, hand: Hand, board: Board, set: Infoset) -> Observation {
        let hand = if P::TEXT.types { hand.number() as u64 } else { hand.past(self.0).mask() };
        Observation { hand, revealed: if board.street == 0 { 0 } else { self.cards(board.mask) }, set }
    }
}

/// What a strategy needs to name the information sets of a written tree, and to find them in lanes.
pub trait Naming: Sync + core::panic::RefUnwindSafe {
    /// The index of the first information set that is not an empty sequence.
    fn first(&self) -> usize;
    /// The index of the information set with this name.
    fn find(&self, name: &str) -> Option<usize>;
    /// What the player sees at a set, and its place among the lanes, if its hand is in play.
    fn observation_at(&self, index: usize) -> Option<Observation>;
    /// Shows `visit` each of the player's sets on the way to a set, by its index, with the action that was taken there.
    fn trail(&self, index: usize, visit: &mut dyn FnMut(usize, usize));
    /// Writes a set's name.
    fn write(&self, index: usize, f: &mut fmt::Formatter<'_>) -> fmt::Result;
}

/// A player of the tree `P`, with the hands in play.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct PlayerHands<P, const LANES: usize> {
    /// The player.
    pub player: usize,
    /// The cards that are out of play.
    pub deck: Deck,
    /// The hands.
    pub hand_index: HandIndex<LANES>,
    tree: PhantomData<fn() -> P>,
}

impl<P: StaticTree, const LANES: usize> PlayerHands<P, LANES> {
    /// The path to a move, word by word.
    fn path(&self, street: usize, turn: usize) -> impl Iterator<Item = &'static str> + Clone {
        let label = P::TEXT.labels(self.player, street).and_then(|labels| labels.infoset(turn));
        label.map_or("", |(_, path)| path).split_ascii_whitespace()
    }

    /// The number of the user's cards, or of the player's types.
    fn count(&self) -> usize {
        P::SHAPE.cards[self.player & 1] + self.deck.0.count_ones() as usize
    }

    /// The user's number of the card with this name.
    fn card(&self, name: &str) -> Option<usize> {
        card_named(P::TEXT.names[self.player & 1], self.count(), name)
    }

    /// The place of a row's lane, on a spot's board.
    fn lane(&self, spot: Spot, row: usize, lane: usize) -> usize {
        P::SHAPE.row_start(spot, row, Width::Lanes(self.hand_index.stride())) + lane
    }
}

impl<P: StaticTree, const LANES: usize> Naming for PlayerHands<P, LANES> {
    fn first(&self) -> usize {
        P::SHAPE.infosets_before(self.player, 0)
    }

    fn find(&self, name: &str) -> Option<usize> {
        let (shape, mut words) = (P::SHAPE, name.split_ascii_whitespace());
        let hand = read_hand(P::TEXT.names[self.player & 1], [self.count(), shape.hand], &mut words)?;
        let turns = |street: usize| (0..shape.rows(self.player, street).moves.len()).map(move |turn| (street, turn));
        let fits = |&(street, turn): &(usize, usize)| {
            let mut words = words.clone();
            let agrees = |step: &str| words.next().is_some_and(|word| step == word || step == ANY);
            self.path(street, turn).all(agrees) && words.next().is_none()
        };
        let (street, turn) = (0..shape.streets.len()).flat_map(turns).find(fits)?;
        let mut revealed = [0; super::MOST_REVEALS];
        for (card, (_, word)) in
            revealed.iter_mut().zip(self.path(street, turn).zip(words).filter(|pair| pair.0 == ANY))
        {
            *card = self.card(word)?;
        }
        Some(shape.index(self.deck.spot(shape, [self.player, turn], hand, revealed.get(..street)?)?))
    }

    fn observation_at(&self, index: usize) -> Option<Observation> {
        let (shape, spot) = (P::SHAPE, P::SHAPE.spot(self.player, index)?);
        let (board, chosen) = (shape.board(spot.street, spot.board).0, shape.move_at(spot));
        let hand = Deck::held(shape, spot, board);
        let lane = Some(self.hand_index.lane(hand.number())).filter(|&lane| lane < self.hand_index.count())?;
        let (first, stride) = (self.lane(spot, chosen.first, lane), self.hand_index.stride());
        Some(self.deck.observation::<P>(hand, board, Infoset { first, stride, ..Infoset::root(chosen.actions) }))
    }

    fn trail(&self, index: usize, visit: &mut dyn FnMut(usize, usize)) {
        let shape = P::SHAPE;
        let Some(mut spot) = shape.spot(self.player, index) else { return };
        loop {
            let (above, row) = shape.trace(spot, shape.move_at(spot).parent);
            let Some(turn) = shape.owner(self.player, above.street, row) else { return };
            spot = Spot { turn, ..above };
            visit(shape.index(spot), row - shape.move_at(spot).first);
        }
    }

    fn write(&self, index: usize, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(spot) = P::SHAPE.spot(self.player, index) else { return Ok(()) };
        let (board, revealed) = P::SHAPE.board(spot.street, spot.board);
        let [low, high] = Deck::held(P::SHAPE, spot, board).0;
        let mut cards = [high, low].into_iter().take(P::SHAPE.hand).chain(revealed);
        let words = core::iter::repeat_n(ANY, P::SHAPE.hand).chain(self.path(spot.street, spot.turn));
        for (place, word) in words.enumerate() {
            f.write_str(if place == 0 { "" } else { " " })?;
            if word != ANY {
                f.write_str(word)?;
                continue;
            }
            let card = free_card(self.deck.0, cards.next().unwrap_or(0));
            match P::TEXT.names[self.player & 1].get(card) {
                Some(name) => f.write_str(name)?,
                None => write!(f, "{card}")?,
            }
        }
        Ok(())
    }
}
