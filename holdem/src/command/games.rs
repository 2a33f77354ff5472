//! The kinds of game that the command solves, and what it needs of them.

use crate::cards::{NAMES, strength};
use crate::fixed::{HeldRiver, HeldTurn, River, Turn};
use crate::{CompactSpot, Range, Spot};
use circuit_core::{Checkpoint, FromStd, Outcome, Player, Progress, StreamError, Study, StudyError, Tree, circuit};
use std::error::Error;
use std::fs::File;
use std::io::{self, BufReader, BufWriter};

/// The bytes that go to a file or come from it at once.
const BUFFER: usize = 1 << 18;

/// A [`Spot`] with other options.
macro_rules! spot {
    ($Name:ident($($parameter:tt)*), $($option:tt)*) => {
        circuit! {
            struct $Name<f32>(board: &[u8], ranges: &[Range; 2], tree: &Tree, $($parameter)*) = game(
                deal(
                    deck = 52, hand = 2, suits = 4, names = NAMES, board = board, rank = strength,
                    ranges = [|hand| ranges[0].weight(hand), |hand| ranges[1].weight(hand)],
                ),
                tree,
                $($option)*
            );
        }
    };
}

spot!(FullSpot(), storage = full);
spot!(HeldSpot(most: f32), first = lagrangian(_, share("*", "check") >= 1 - most));
spot!(HeldFullSpot(most: f32), first = lagrangian(_, share("*", "check") >= 1 - most), storage = full);
spot!(HeldCompactSpot(most: f32), first = lagrangian(_, share("*", "check") >= 1 - most), storage = compact);

/// How a game keeps its numbers.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// On the heap, with `storage = packed`.
    Packed,
    /// With `storage = full`.
    Full,
    /// With `storage = compact`.
    Compact,
    /// In fixed sizes, as in the checkpoints of format 1.
    Fixed,
}

/// A spot, and the share of the range with which the first player may open with a bet.
#[derive(Clone, Copy)]
pub struct Inputs<'a> {
    pub board: &'a [u8],
    pub ranges: &'a [Range; 2],
    pub tree: &'a Tree,
    pub bet_at_most: Option<f32>,
}

impl Kind {
    /// Makes the game, if its bytes are `allowed`.
    pub fn make(
        self,
        Inputs { board, ranges, tree, bet_at_most }: Inputs<'_>,
        allowed: impl FnOnce(u64) -> Result<(), Box<dyn Error>>,
    ) -> Result<Box<dyn Solve>, Box<dyn Error>> {
        macro_rules! on_heap {
            ($Game:ident $(, $most:ident)?) => {{
                allowed($Game::size_for(board, ranges, tree $(, $most)?)?.bytes)?;
                $Game::try_boxed(board, ranges, tree $(, $most)?)?
            }};
        }
        Ok(match (self, bet_at_most) {
            (Self::Packed, None) => on_heap!(Spot),
            (Self::Packed, Some(most)) => on_heap!(HeldSpot, most),
            (Self::Full, None) => on_heap!(FullSpot),
            (Self::Full, Some(most)) => on_heap!(HeldFullSpot, most),
            (Self::Compact, None) => on_heap!(CompactSpot),
            (Self::Compact, Some(most)) => on_heap!(HeldCompactSpot, most),
            (Self::Fixed, None) if board.len() == 5 => River::try_boxed(board.try_into()?, ranges)?,
            (Self::Fixed, None) => Turn::try_boxed(board.try_into()?, ranges)?,
            (Self::Fixed, Some(most)) if board.len() == 5 => HeldRiver::try_boxed(board.try_into()?, ranges, most)?,
            (Self::Fixed, Some(most)) => HeldTurn::try_boxed(board.try_into()?, ranges, most)?,
        })
    }
}

/// A game that the command can lock, solve, save and show. Each method is the game's own of that name.
pub trait Solve: Study<Scalar = f32> {
    fn iterations(&self) -> u64;
    fn run_until_with(&mut self, target: f32, limit: u64, report: &mut dyn FnMut(Progress<f32>)) -> Outcome<f32>;
    fn value_of(&mut self, player: Player) -> f32;
    /// Its memory.
    fn bytes(&self) -> u64;
    /// [`Study::lock`], on every board alike.
    fn lock_hands(
        &mut self,
        path: &str,
        habit: &mut dyn FnMut(u64) -> Option<Vec<Option<f32>>>,
    ) -> Result<(), StudyError>;
    fn save_to(&mut self, file: &File) -> Result<(), Box<dyn Error>>;
    fn restore_from(&mut self, file: File) -> Result<(), StreamError<io::Error>>;
}

macro_rules! solve {
    ($bytes:expr; $($Game:ty)*) => {$(
        impl Solve for $Game {
            fn iterations(&self) -> u64 {
                Self::iterations(self)
            }
            fn run_until_with(&mut self, target: f32, limit: u64, report: &mut dyn FnMut(Progress<f32>)) -> Outcome<f32> {
                Self::run_until_with(self, target, limit, report)
            }
            fn value_of(&mut self, player: Player) -> f32 {
                Self::value_of(self, player)
            }
            fn bytes(&self) -> u64 {
                let bytes: fn(&Self) -> u64 = $bytes;
                bytes(self)
            }
            fn lock_hands(&mut self, path: &str, habit: &mut dyn FnMut(u64) -> Option<Vec<Option<f32>>>) -> Result<(), StudyError> {
                Study::lock(self, path, |hand, _| habit(hand))
            }
            fn save_to(&mut self, file: &File) -> Result<(), Box<dyn Error>> {
                Checkpoint::save_to(self, FromStd::new(BufWriter::with_capacity(BUFFER, file)))?;
                Ok(())
            }
            fn restore_from(&mut self, file: File) -> Result<(), StreamError<io::Error>> {
                Checkpoint::restore_from(self, FromStd::new(BufReader::with_capacity(BUFFER, file)))
            }
        }
    )*};
}

solve!(|game| game.size().bytes; Spot FullSpot CompactSpot HeldSpot HeldFullSpot HeldCompactSpot);
solve!(|game| size_of_val(game) as u64; River Turn HeldRiver HeldTurn);
