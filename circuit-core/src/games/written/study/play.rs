//! The average strategies of a written game, along a path.

use super::added::AddedLocks;
use super::paths::{Paths, Position, mask_of};
use crate::games::study::{NamedPlay, StudyError};
use crate::games::written::runtime::{Indexing, Solved, boards_of};
use crate::games::written::terms::Answer;
use crate::kernel::Vector;
use crate::scalar::Real;
use crate::sets::board_pass::Proportions;
use crate::tree::{Board, Hand, Move, Turn, Width};
use alloc::boxed::Box;
use alloc::vec::Vec;
use alloc::{format, vec};

/// Both players' answers.
#[derive(Clone, Copy)]
pub struct Play<'a, T, M, const LANES: usize> {
    /// The tree.
    pub paths: Paths<'a, LANES>,
    /// The answers.
    pub answers: [Answer<'a, T, M>; 2],
}

/// A position whose cards are all named.
pub struct Located<'a> {
    /// The position.
    pub position: Position<'a>,
    /// What is solved for each board on the way.
    pub boards: Vec<Solved>,
    /// The last of those.
    pub solved: Solved,
    /// The revealed cards, as a bit mask.
    pub revealed: u64,
}

impl<'a, T: Real, M: Proportions<T> + 'a, const LANES: usize> Play<'a, T, M, LANES> {
    /// Follows a path.
    ///
    /// # Errors
    ///
    /// The tree lacks one of its steps.
    pub fn locate<'w>(&self, words: impl Iterator<Item = &'w str>) -> Result<Located<'a>, StudyError> {
        let position = self.paths.follow(words, false)?;
        let (boards, revealed) = (
            self.paths.solved(position.cards.iter().flatten().copied()),
            mask_of(position.cards.iter().flatten().copied()),
        );
        Ok(Located { position, solved: boards[boards.len() - 1], boards, revealed })
    }

    /// The hands that a player may hold there, by their higher card and then by their lower. Each has its lane on the board
    /// that is solved.
    pub fn hands(&self, at: &Located<'_>, player: usize) -> Vec<(Hand, usize)> {
        let indexing = self.paths.indexing;
        let left = indexing.hands(player).filter(|hand| hand.mask() & at.revealed == 0);
        let mut hands =
            Vec::from_iter(left.filter_map(|hand| Some((hand, indexing.lane(player, at.solved.renaming.hand(hand))?))));
        hands.sort_unstable_by_key(|(hand, _)| hand.number());
        hands
    }

    /// The lanes that stand for a hand there: one for each of the board's symmetries.
    pub fn alike(&self, at: &Located<'_>, player: usize, hand: Hand) -> impl Iterator<Item = usize> + Clone {
        let (indexing, hand) = (self.paths.indexing, at.solved.renaming.hand(hand));
        indexing.symmetries_of(at.solved.board).filter_map(move |renaming| indexing.lane(player, renaming.hand(hand)))
    }

    /// A move's probabilities on a board that is solved, with a row for each action.
    fn rows(&self, turn: Turn, board: Board) -> Vec<T> {
        let (view, stride) = (self.paths.indexing.view(self.paths.tables), self.paths.indexing.strides()[turn.player]);
        let (shape, mut rows) = (&view.shape(), vec![T::ZERO; self.paths.move_of(turn).actions * stride]);
        let answer = self.answers[turn.player].on::<true>((shape, turn.player), board, stride);
        answer.write(shape.board_rows(turn.player, turn.street, stride), turn.turn, &mut rows);
        rows
    }

    /// For each lane, the probability that a player's own actions lead there, within the streets before this one.
    pub fn reach(&self, at: &Located<'_>, player: usize, street: usize) -> Vec<T> {
        let mut reach = vec![T::ONE; self.paths.indexing.strides()[player]];
        for &(turn, action) in
            at.position.trail.iter().filter(|(turn, _)| turn.player == player && turn.street < street)
        {
            let (rows, start) = (self.rows(turn, at.boards[turn.street].board), action * reach.len());
            reach.combine(&rows[start..], |reach, probability| reach * probability);
        }
        reach
    }

    /// The probabilities of some `hands` at the move there, hand by hand.
    ///
    /// On the last street, rounding may part hands that are alike. The answer is the mean of their plans.
    pub fn strategy(&self, at: &Located<'_>, hands: impl Iterator<Item = Hand>) -> Vec<T> {
        let Some(turn) = at.position.turn else { return Vec::new() };
        let (rows, reach, mut strategy) =
            (self.rows(turn, at.solved.board), self.reach(at, turn.player, usize::MAX), Vec::new());
        for lanes in hands.map(|hand| Vec::from_iter(self.alike(at, turn.player, hand))) {
            let total = lanes.iter().fold(T::ZERO, |total, &lane| total + reach[lane]);
            let share = |lane: usize| total.if_above(T::TINY, reach[lane] / total, T::ONE / T::count(lanes.len()));
            strategy.extend(rows.chunks(reach.len()).map(|row| {
                // Lanes that agree give their own number, to the bit.
                lanes
                    .iter()
                    .fold(row[lanes[0]], |mean, &lane| mean + share(lane) * (row[lane] - row[lanes[0]]))
                    .positive()
            }));
        }
        strategy
    }

    /// An action's probability at the information set with this name.
    pub fn probability(&self, player: usize, infoset: &str, action: &str) -> Option<T> {
        let mut words = infoset.split_ascii_whitespace();
        let (hand, at) = (self.paths.take_hand(player, &mut words).ok()??, self.locate(words).ok()?);
        self.paths.indexing.lane(player, hand).filter(|_| hand.mask() & at.revealed == 0)?;
        at.position.turn.filter(|turn| turn.player == player)?;
        let place = self.paths.steps(&at.position).iter().position(|step| step == action)?;
        self.strategy(&at, [hand].into_iter()).get(place).copied()
    }

    /// [`Study::export`](crate::Study::export).
    ///
    /// # Errors
    ///
    /// As there.
    pub fn export(self, player: usize, path: &str) -> Result<Box<dyn Iterator<Item = NamedPlay<T>> + 'a>, StudyError> {
        let mut pending = vec![self.locate(path.split_ascii_whitespace())?.position.path];
        let nodes = core::iter::from_fn(move || {
            let at = self.locate(pending.pop()?.split_ascii_whitespace()).ok()?;
            let (steps, path) = (self.paths.steps(&at.position), &at.position.path);
            pending.extend(steps.iter().rev().map(|step| format!("{path} {step}")));
            if at.position.turn.is_none_or(|turn| turn.player != player) {
                return Some(Vec::new());
            }
            let hands = self.hands(&at, player);
            let strategy = self.strategy(&at, hands.iter().map(|pair| pair.0));
            let named = |(&(hand, _), play): (&(Hand, usize), &[T])| {
                (self.paths.set_name(player, hand, path), steps.iter().cloned().zip(play.iter().copied()).collect())
            };
            Some(hands.iter().zip(strategy.chunks(steps.len())).map(named).collect())
        });
        Ok(Box::new(nodes.flatten()))
    }

    /// A player's probabilities on all boards of another `indexing`, which has the same hands and no symmetries. Where some
    /// `locks` fix them, they are those.
    pub fn write_all(&self, player: usize, indexing: &Indexing<LANES>, locks: &AddedLocks<T>) -> Vec<T> {
        let (view, stride) = (indexing.view(self.paths.tables), indexing.strides()[player]);
        let shape = &view.shape();
        let mut plays = vec![T::ZERO; shape.entries(player, Width::Lanes(stride))];
        for board in (0..shape.streets.len()).flat_map(|street| boards_of(shape, street)) {
            let cards = Vec::from_iter(indexing.cards_of(shape, board));
            let solved = self.paths.solved(cards.iter().copied())[board.street];
            let lanes = Vec::from_iter(
                indexing.hands(player).filter_map(|hand| indexing.lane(player, solved.renaming.hand(hand))),
            );
            let (all, start) = (
                shape.board_rows(player, board.street, stride),
                shape.start(player, board.street, board.number, Width::Lanes(stride)),
            );
            for (turn, chosen) in all.moves.iter().map(Move::read).enumerate() {
                let turn = Turn { player, street: board.street, turn };
                let own = &mut plays[start + all.kept(chosen.first)..][..chosen.actions * stride];
                for (own, solved) in own.chunks_mut(stride).zip(self.rows(turn, solved.board).chunks(stride)) {
                    own.iter_mut().zip(&lanes).for_each(|(own, &lane)| *own = solved[lane]);
                }
                own.combine(locks.block(turn, &cards), |own, locked| if locked < T::ZERO { own } else { locked });
            }
        }
        plays
    }
}
