//! Suit isomorphism: boards that a renaming of suits makes alike are solved once.
//!
//! A card's suit is its number modulo the number of suits. A *symmetry* is a renaming that keeps the first board and both
//! ranges. Those of a later board also keep each card that was revealed.

use crate::tree::{BoardClass, Deck, Hand, HandIndex, free_card};
use alloc::vec::Vec;

/// The most suits.
pub const MOST_SUITS: usize = 4;

/// A renaming of suits.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Renaming {
    suits: usize,
    /// Each suit's new name.
    names: [usize; MOST_SUITS],
}

impl Renaming {
    /// The one that changes none of these `suits`.
    pub fn identity(suits: usize) -> Self {
        Self { suits, names: [0, 1, 2, 3] }
    }

    /// All of them, in the order of a dictionary. The first is the identity.
    pub fn all(suits: usize) -> impl Iterator<Item = Self> {
        let lists = (0..256usize).map(|digits| [6, 4, 2, 0].map(|shift| digits >> shift & 3));
        let is_renaming = move |names: &[usize; MOST_SUITS]| {
            (0..MOST_SUITS).all(|suit| if suit < suits { names[..suits].contains(&suit) } else { names[suit] == suit })
        };
        lists.filter(is_renaming).map(move |names| Self { suits, names })
    }

    /// What it makes of a card, in the user's numbers.
    #[inline]
    pub fn card(self, card: usize) -> usize {
        card - card % self.suits + self.names[card % self.suits]
    }

    /// What it makes of a set of those.
    pub fn cards(self, mut mask: u64) -> u64 {
        let mut renamed = 0;
        while mask != 0 {
            (renamed, mask) = (renamed | 1 << self.card(mask.trailing_zeros() as usize), mask & (mask - 1));
        }
        renamed
    }

    /// What it makes of a hand.
    pub fn hand(self, hand: Hand) -> Hand {
        let [a, b] = hand.0.map(|card| self.card(card));
        Hand([a.min(b), a.max(b)])
    }

    /// This one, and then the `next`.
    pub fn then(self, next: Self) -> Self {
        Self { names: self.names.map(|name| next.names[name]), ..self }
    }

    /// Whether it keeps the suits of a bit mask.
    fn keeps(self, suits: u32) -> bool {
        (0..MOST_SUITS).all(|suit| suits >> suit & 1 == 0 || self.names[suit] == suit)
    }
}

/// A game's symmetries. The first is the identity.
#[derive(Clone, PartialEq)]
pub struct Symmetries(Vec<Renaming>);

impl Symmetries {
    /// The renamings of this many `suits` that pass a test, which is given each with its place among all.
    pub fn new(suits: usize, mut passes: impl FnMut(usize, Renaming) -> bool) -> Self {
        let all = Renaming::all(suits).enumerate();
        Self(all.filter(|&(place, renaming)| place == 0 || passes(place, renaming)).map(|pair| pair.1).collect())
    }

    /// Those of them that pass a test, which has to leave a group.
    pub fn such_that(&self, passes: impl Fn(Renaming) -> bool) -> Self {
        Self(
            self.0
                .iter()
                .enumerate()
                .filter(|&(place, &renaming)| place == 0 || passes(renaming))
                .map(|pair| *pair.1)
                .collect(),
        )
    }

    /// The number of suits.
    pub fn suits(&self) -> usize {
        self.0[0].suits
    }

    /// A bit for each, at its place among all renamings.
    pub fn bits(&self) -> u32 {
        Renaming::all(self.suits())
            .zip(0..)
            .fold(0, |bits, (renaming, bit)| bits | u32::from(self.0.contains(&renaming)) << bit)
    }

    /// Whether one after another is always one of them, and each keeps the `deck`.
    pub fn is_group_of(&self, deck: Deck) -> bool {
        self.0.iter().all(|&a| a.cards(deck.0) == deck.0 && self.0.iter().all(|&b| self.0.contains(&a.then(b))))
    }

    /// Those of a board that has cards of these `suits`, a bit mask.
    pub fn keeping(&self, suits: u32) -> impl Iterator<Item = Renaming> + Clone {
        self.0.iter().copied().filter(move |renaming| renaming.keeps(suits))
    }

    /// The one of those that takes a `card` to the lowest that it can, which stands for the others.
    pub fn towards_lowest(&self, suits: u32, card: usize) -> Renaming {
        self.keeping(suits).min_by_key(|renaming| renaming.card(card)).unwrap_or(self.0[0])
    }

    /// The classes of a street's boards, among the `cards` that a `deck` leaves. By Burnside's lemma, that is the mean
    /// over the symmetries of the boards that each keeps.
    pub fn count_classes(&self, (deck, cards): (Deck, usize), street: usize) -> u128 {
        let kept = |renaming: &Renaming| {
            let fixed =
                (0..cards).map(|place| free_card(deck.0, place)).filter(|&card| renaming.card(card) == card).count();
            (0..street).map(|earlier| fixed.saturating_sub(earlier) as u128).product::<u128>()
        };
        self.0.iter().map(kept).sum::<u128>() / self.0.len() as u128
    }

    /// Lists those classes for each of some `streets`, unless there is no memory for them.
    pub fn classes(&self, (deck, cards): (Deck, usize), streets: usize) -> Option<Vec<Vec<BoardClass>>> {
        let mut classes =
            alloc::vec![alloc::vec![BoardClass { mask: 0, size: 1, parent: 0, first_child: 0, suits: 0 }]];
        for street in 1..streets {
            let mut later = Vec::new();
            later.try_reserve_exact(u32::try_from(self.count_classes((deck, cards), street)).ok()? as usize).ok()?;
            for (board, parent) in classes[street - 1].iter_mut().zip(0..) {
                board.first_child = later.len() as u32;
                for place in (0..cards).filter(|place| board.mask >> place & 1 == 0) {
                    let card = free_card(deck.0, place);
                    let alike =
                        self.keeping(board.suits).fold(0u64, |alike, renaming| alike | 1 << renaming.card(card));
                    if alike.trailing_zeros() as usize == card {
                        let (mask, suits) = (board.mask | 1 << place, board.suits | 1 << (card % self.suits()));
                        later.push(BoardClass {
                            mask,
                            size: board.size * alike.count_ones(),
                            parent,
                            first_child: 0,
                            suits,
                        });
                    }
                }
            }
            classes.push(later);
        }
        Some(classes)
    }

    /// The lanes that a board with these `suits` cannot tell apart, for hands of `size` cards. Each such set of two or
    /// more is listed as its length and then its lanes.
    pub fn orbits<const LANES: usize>(
        &self,
        suits: u32,
        (deck, size): (Deck, usize),
        hand_index: &HandIndex<LANES>,
    ) -> Vec<u16> {
        let mut orbits = Vec::new();
        for (lane, number) in hand_index.hands().enumerate() {
            let hand = Hand::numbered(number, size).past(deck.0);
            let alike = self.keeping(suits).filter_map(|renaming| renaming.hand(hand).among(deck.0));
            let mut lanes: Vec<u16> = alike.map(|hand| hand_index.lane(hand.number()) as u16).collect();
            lanes.sort_unstable();
            lanes.dedup();
            if lanes.len() > 1 && usize::from(lanes[0]) == lane {
                orbits.push(lanes.len() as u16);
                orbits.extend(lanes);
            }
        }
        orbits
    }
}
