//! The locks that a written game gets at run time.
//!
//! They are kept for each board under its own name, whichever boards are solved. Equal blocks are stored once.

use super::paths::{MovePattern, Paths, mask_of};
use crate::checkpoint::{Archive, mix};
use crate::games::study::{Edit, Habit, NamedPlay, StudyError, check_play, read_play};
use crate::games::written::locks::{LockTable, LockedMove, free};
use crate::games::written::runtime::{Indexing, Renaming, boards_of};
use crate::node::Lock;
use crate::scalar::Real;
use crate::tree::{Hand, MOST_REVEALS, Spot, Turn};
use alloc::borrow::ToOwned;
use alloc::boxed::Box;
use alloc::collections::{BTreeMap, BTreeSet};
use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};

/// A move on a board, whose cards are in the user's numbers.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    player: u8,
    street: u8,
    cards: [u8; MOST_REVEALS],
    turn: u32,
}

impl Key {
    fn new(Turn { player, street, turn }: Turn, cards: &[usize]) -> Self {
        let cards = core::array::from_fn(|place| cards.get(place).map_or(0, |&card| card as u8));
        Self { player: player as u8, street: street as u8, cards, turn: turn as u32 }
    }

    fn turn(self) -> Turn {
        Turn { player: self.player.into(), street: self.street.into(), turn: self.turn as usize }
    }

    fn cards(self) -> impl Iterator<Item = usize> {
        self.cards.into_iter().take(self.street.into()).map(usize::from)
    }
}

/// Both players' locks.
#[derive(Clone)]
pub struct AddedLocks<T> {
    /// The place of each locked move's block.
    places: BTreeMap<Key, u32>,
    blocks: Vec<Box<[T]>>,
    /// A digest of each.
    digests: Vec<u32>,
    /// For each player, the moves on the boards that are solved, with those that the definition locks.
    moves: [Vec<LockedMove>; 2],
}

impl<T> Default for AddedLocks<T> {
    fn default() -> Self {
        Self { places: BTreeMap::new(), blocks: Vec::new(), digests: Vec::new(), moves: [Vec::new(), Vec::new()] }
    }
}

/// Locks that are being changed.
struct Editor<'a, T, const LANES: usize> {
    locks: &'a mut AddedLocks<T>,
    paths: &'a Paths<'a, LANES>,
    /// Each player's hands, lane by lane.
    hands: [Vec<Hand>; 2],
    /// The blocks that are being written.
    drafts: BTreeMap<Key, Vec<T>>,
    /// The place of a block with each digest.
    known: BTreeMap<u32, u32>,
}

impl<T: Real, const LANES: usize> Editor<'_, T, LANES> {
    /// Writes a `play` to some `lanes` of a move.
    fn write(&mut self, key: Key, lanes: impl Iterator<Item = usize>, play: &[Option<T>]) {
        let (stride, locks) = (self.paths.indexing.strides()[usize::from(key.player)], &*self.locks);
        let stored = || {
            locks
                .places
                .get(&key)
                .map_or_else(|| vec![free(); play.len() * stride], |&place| locks.blocks[place as usize].to_vec())
        };
        let draft = self.drafts.entry(key).or_insert_with(stored);
        for lane in lanes {
            draft[lane..].iter_mut().step_by(stride).zip(play).for_each(|(entry, own)| *entry = own.unwrap_or(free()));
        }
    }

    /// Stores the drafts.
    fn store(&mut self) {
        for (key, draft) in core::mem::take(&mut self.drafts) {
            let (hands, stride) =
                (&self.hands[usize::from(key.player)], self.paths.indexing.strides()[usize::from(key.player)]);
            let entries = draft
                .chunks(stride)
                .zip(0..)
                .flat_map(|(row, action)| row.iter().zip(hands).map(move |(&own, hand)| (action, hand, own)));
            let mut fixed = entries.filter(|entry| entry.2 >= T::ZERO).peekable();
            if fixed.peek().is_none() {
                self.locks.places.remove(&key);
                continue;
            }
            let mixed = |(action, hand, own): (u32, &Hand, T)| {
                mix(mix(action << 16 ^ hand.number() as u32, own.bits() as u32), (own.bits() >> 32) as u32)
            };
            let digest = fixed.map(mixed).fold(0, u32::wrapping_add);
            let same = self.known.get(&digest).copied().filter(|&place| *self.locks.blocks[place as usize] == *draft);
            let place = same.unwrap_or(self.locks.blocks.len() as u32);
            if same.is_none() {
                self.locks.blocks.push(draft.into());
                self.locks.digests.push(digest);
                self.known.insert(digest, place);
            }
            self.locks.places.insert(key, place);
        }
    }

    fn lock(&mut self, found: &MovePattern, habit: Habit<'_, T>) -> Result<(), StudyError> {
        let (paths, player, mut play) = (self.paths, found.turn.player, Vec::new());
        paths.each_board(&found.cards, &mut |cards| {
            let revealed = mask_of(cards.iter().copied());
            for lane in 0..self.hands[player].len() {
                let hand = self.hands[player][lane];
                play.clear();
                if hand.mask() & revealed == 0
                    && habit(paths.holding(hand), paths.indexing.deck.0 | revealed, &mut play)
                {
                    check_play(&mut play, &found.actions, || {
                        paths.set_name(player, hand, &with_cards(paths, found, cards))
                    })?;
                    self.write(Key::new(found.turn, cards), [lane].into_iter(), &play);
                }
            }
            self.store();
            Ok(())
        })
    }

    fn follow(&mut self, player: usize, strategy: &mut dyn Iterator<Item = NamedPlay<T>>) -> Result<(), StudyError> {
        let (paths, mut moves) = (self.paths, BTreeMap::<String, MovePattern>::new());
        for named in strategy {
            let mut words = named.0.split_ascii_whitespace();
            let (hand, path) = (paths.take_hand(player, &mut words)?, Vec::from_iter(words).join(" "));
            if !moves.contains_key(&path) {
                moves.insert(path.clone(), paths.find_move(path.split_ascii_whitespace())?);
            }
            let found = &moves[&path];
            let is_free = |hand: &Hand| hand.mask() & mask_of(found.cards.iter().flatten().copied()) == 0;
            let lanes = match hand.map(|hand| paths.indexing.lane(player, hand).filter(|_| is_free(&hand))) {
                _ if found.turn.player != player => {
                    return Err(StudyError(format!("the other player moves at {:?}", named.0)));
                }
                Some(None) => return Err(StudyError(format!("the hand of {:?} is never dealt there", named.0))),
                Some(Some(lane)) => lane..lane + 1,
                None => 0..self.hands[player].len(),
            };
            let play = read_play(&named, &found.actions)?;
            paths.each_board::<StudyError>(&found.cards, &mut |cards| {
                let left = Vec::from_iter(
                    lanes.clone().filter(|&lane| self.hands[player][lane].mask() & mask_of(cards.iter().copied()) == 0),
                );
                self.write(Key::new(found.turn, cards), left.into_iter(), &play);
                Ok(())
            })?;
        }
        self.store();
        Ok(())
    }
}

/// A pattern's path with these `cards`.
fn with_cards<const LANES: usize>(paths: &Paths<'_, LANES>, found: &MovePattern, cards: &[usize]) -> String {
    let mut open =
        cards.iter().zip(&found.cards).filter(|pair| pair.1.is_none()).map(|pair| paths.card_name(0, *pair.0));
    let words = found
        .path
        .split_ascii_whitespace()
        .map(|word| if word == "*" { open.next().unwrap_or_default() } else { word.to_owned() });
    Vec::from_iter(words).join(" ")
}

impl<T: Real> AddedLocks<T> {
    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.places.is_empty()
    }

    /// A player's, as [`AddedLocks::list_moves`] has left them.
    #[inline]
    pub fn table(&self, player: usize) -> LockTable<'_, T> {
        LockTable { moves: &self.moves[player & 1], written: &[], added: &self.blocks }
    }

    /// The block of a move on the board of these `cards`, which is empty if there is none.
    pub fn block(&self, turn: Turn, cards: &[usize]) -> &[T] {
        self.places.get(&Key::new(turn, cards)).map_or(&[], |&place| &self.blocks[place as usize])
    }

    /// Changes them.
    ///
    /// # Errors
    ///
    /// The change has a mistake. They may then be half changed.
    pub fn edit<const LANES: usize>(&mut self, paths: &Paths<'_, LANES>, edit: Edit<'_, T>) -> Result<(), StudyError> {
        let (hands, known) = (
            [0, 1].map(|player| paths.indexing.hands(player).collect()),
            self.digests.iter().copied().zip(0..).collect(),
        );
        let mut editor = Editor { locks: self, paths, hands, drafts: BTreeMap::new(), known };
        match edit {
            Edit::Lock(path, habit) => editor.lock(&paths.find_move(path.split_ascii_whitespace())?, habit)?,
            Edit::Follow(player, strategy) => editor.follow(player, strategy)?,
            Edit::Unlock(None) => self.places.clear(),
            Edit::Unlock(Some(path)) => {
                let found = paths.find_move(path.split_ascii_whitespace())?;
                paths.each_board::<StudyError>(&found.cards, &mut |cards| {
                    self.places.remove(&Key::new(found.turn, cards));
                    Ok(())
                })?;
            }
        }
        self.drop_unused();
        Ok(())
    }

    fn drop_unused(&mut self) {
        let (mut blocks, digests) = (core::mem::take(&mut self.blocks), core::mem::take(&mut self.digests));
        let mut moved = vec![None; blocks.len()];
        for place in self.places.values_mut() {
            let old = *place as usize;
            *place = *moved[old].get_or_insert_with(|| {
                self.blocks.push(core::mem::take(&mut blocks[old]));
                self.digests.push(digests[old]);
                self.blocks.len() as u32 - 1
            });
        }
    }

    /// Whether a renaming of suits, which keeps the ranges, keeps these locks too.
    pub fn is_kept_by<const LANES: usize>(&self, indexing: &Indexing<LANES>, renaming: Renaming) -> bool {
        let lanes = [0, 1].map(|player| {
            Vec::from_iter(indexing.hands(player).filter_map(|hand| indexing.lane(player, renaming.hand(hand))))
        });
        let mut compared = BTreeSet::new();
        self.places.iter().all(|(&key, &place)| {
            let (player, cards) =
                (usize::from(key.player), Vec::from_iter(key.cards().map(|card| renaming.card(card))));
            let Some(&image) = self.places.get(&Key::new(key.turn(), &cards)) else { return false };
            let [own, other] =
                [place, image].map(|place| self.blocks[place as usize].chunks(indexing.strides()[player]));
            let agree =
                |(own, other): (&[T], &[T])| own.iter().zip(&lanes[player]).all(|(&own, &lane)| own == other[lane]);
            !compared.insert((player, place, image)) || own.zip(other).all(agree)
        })
    }

    /// Lists the locked moves of the boards that are solved, with those that are `written` in the definition.
    ///
    /// # Errors
    ///
    /// Both lock one move.
    pub fn list_moves<const LANES: usize>(
        &mut self,
        paths: &Paths<'_, LANES>,
        written: [Option<LockTable<'_, T>>; 2],
    ) -> Result<(), StudyError> {
        let view = paths.indexing.view(paths.tables);
        let shape = &view.shape();
        for (player, (moves, written)) in self.moves.iter_mut().zip(written).enumerate() {
            moves.clear();
            let written = written.map_or(&[][..], |written| written.moves);
            for board in (0..shape.streets.len()).flat_map(|street| boards_of(shape, street)) {
                let first = Key::new(
                    Turn { player, street: board.street, turn: 0 },
                    &Vec::from_iter(paths.indexing.cards_of(shape, board)),
                );
                for (key, place) in self.places.range(first..Key { turn: u32::MAX, ..first }) {
                    let row = LockedMove::row_of((shape, player), board, key.turn().read(shape));
                    if written.binary_search_by_key(&row, |locked| locked.row).is_ok() {
                        let path = paths.tables.path(key.turn());
                        return Err(StudyError(format!(
                            "the definition locks the move after {path:?}, so `retune` changes it"
                        )));
                    }
                    moves.push(LockedMove { row, block: LockedMove::ADDED | place });
                }
            }
            moves.extend(if moves.is_empty() { &[] } else { written });
            moves.sort_unstable_by_key(|locked| locked.row);
        }
        Ok(())
    }

    /// A player's locks in coordinates, in a game that solves all boards.
    pub fn in_coordinates<const LANES: usize>(&self, paths: &Paths<'_, LANES>, player: usize) -> Vec<Lock<T>> {
        let (view, indexing, mut locks) = (paths.indexing.view(paths.tables), paths.indexing, Vec::new());
        for (key, &place) in self.places.iter().filter(|(key, _)| usize::from(key.player) == player) {
            let (Turn { street, turn, .. }, board) =
                (key.turn(), paths.solved(key.cards())[usize::from(key.street)].board);
            for (lane, number) in indexing.hand_indices[player].hands().enumerate() {
                let Some(hand) = Hand::numbered(number, indexing.hand).among(board.mask) else { continue };
                let set = view.shape().place(Spot { player, street, board: board.number, turn, hand: hand.number() });
                let play = self.blocks[place as usize][lane..].iter().step_by(indexing.strides()[player]).zip(0..);
                locks.extend(
                    play.filter(|pair| *pair.0 >= T::ZERO && set.actions > 1)
                        .map(|(&own, action)| Lock::at(set, action, own)),
                );
            }
        }
        locks
    }

    /// Adds them to a checkpoint's digest.
    pub fn digest(&self, archive: &mut Archive<'_>) {
        for (key, &place) in &self.places {
            let cards = key.cards().fold(u32::from(key.player), |digest, card| mix(digest, card as u32));
            archive.digest(mix(mix(cards, key.turn), self.digests[place as usize]));
        }
    }
}
