//! What a written game of fixed sizes keeps on the heap, once it is studied.

use super::{AddedLocks, Paths, Play, Reader};
use crate::error::Error;
use crate::games::written::payoff::Written;
use crate::games::written::runtime::{Indexing, LOCKS_NEED_SAME_HANDS, Symmetries, TreeTables, WrittenTree, boards_of};
use crate::games::written::terminals::StaticTerminals;
use crate::games::written::terms::Answer;
use crate::scalar::Real;
use crate::sets::board_pass::{self, Masses};
use crate::tree::{StaticTree, Width};
use alloc::boxed::Box;
use alloc::vec::Vec;

/// A tree with its names, as a game on the heap has it.
#[derive(Clone)]
pub struct FixedStudy<T, const LANES: usize> {
    tables: TreeTables,
    indexing: Box<Indexing<LANES>>,
    /// In a game that runs on whole vectors, the locks that were added.
    pub locks: AddedLocks<T>,
    /// In such a game, both answers in lanes.
    copies: [Vec<T>; 2],
}

impl<T, const LANES: usize> FixedStudy<T, LANES> {
    fn paths<P: StaticTree>(&self) -> Paths<'_, LANES> {
        Paths { tables: &self.tables, indexing: &self.indexing, names: P::TEXT.names, are_types: P::TEXT.types }
    }
}

impl<T: Real, P: StaticTree, K: StaticTerminals<T, LANES>, const LANES: usize, const WORK: usize>
    Written<T, P, K, LANES, WORK>
{
    /// Whether the lanes are those of the present board and ranges.
    fn has_lanes_of(&self, indexing: &Indexing<LANES>) -> bool {
        let has_same = |player: usize| {
            let hand_index = &indexing.hand_indices[player];
            (0..P::SHAPE.hands(player, 0))
                .all(|hand| self.terminals.plays(player, hand) == (hand_index.lane(hand) < hand_index.count()))
        };
        indexing.deck.0 == self.terminals.deck().0 && has_same(0) && has_same(1)
    }

    /// Requires that new numbers leave the board and the hands as they were studied.
    ///
    /// # Errors
    ///
    /// They do not.
    pub fn require_same_hands(&self) -> Result<(), Error> {
        self.study
            .as_ref()
            .is_none_or(|study| self.has_lanes_of(&study.indexing))
            .then_some(())
            .ok_or(LOCKS_NEED_SAME_HANDS)
    }

    /// What it keeps, which is made at the first call and after the hands have changed.
    pub fn study(&mut self) -> &mut FixedStudy<T, LANES> {
        if self.require_same_hands().is_err() {
            self.study = None;
        }
        self.study.get_or_insert_with(|| {
            let tree = WrittenTree::<T> { nodes: P::NODES, names: P::STEPS, numbers: &[], types: [1; 2] }.build();
            let tables = TreeTables::new(tree.root().expect("the macro has checked the tree"));
            let plays = |player: usize, hand: usize| self.terminals.plays(player, hand);
            let mut indexing =
                Box::new(Indexing::new(P::SHAPE, self.terminals.deck(), Symmetries::new(1, |_, _| false), plays));
            indexing.list_boards(&tables);
            Box::new(FixedStudy { tables, indexing, locks: AddedLocks::default(), copies: [Vec::new(), Vec::new()] })
        })
    }

    /// Its tree.
    pub fn paths(&mut self) -> Paths<'_, LANES> {
        self.study().paths::<P>()
    }

    /// A reader of these `answers`, or else of its own copies.
    fn read<'a>(
        &'a mut self,
        answers: Option<[Answer<'a, T, Masses<'a, T>>; 2]>,
    ) -> Reader<'a, T, K, Masses<'a, T>, LANES> {
        self.study();
        let study = self.study.as_ref().expect("it has just been made");
        let answers = answers.unwrap_or_else(|| study.copies.each_ref().map(|copy| Answer::plain(Masses([copy; 2]))));
        Reader {
            play: Play { paths: study.paths::<P>(), answers },
            terminals: &self.terminals,
            spare: K::SPARE,
            work: &mut self.work[..],
        }
    }

    /// A reader of these `answers`.
    pub fn reader<'a>(
        &'a mut self,
        answers: [Answer<'a, T, Masses<'a, T>>; 2],
    ) -> Reader<'a, T, K, Masses<'a, T>, LANES> {
        self.read(Some(answers))
    }

    /// One of what [`Written::copy_into_lanes`] was given.
    pub fn reader_of_copies(&mut self) -> Reader<'_, T, K, Masses<'_, T>, LANES> {
        self.read(None)
    }

    /// Copies both players' `plans` from their coordinates into lanes.
    pub fn copy_into_lanes(&mut self, plans: [&[T]; 2]) {
        let (shape, FixedStudy { indexing, copies, .. }) = (P::SHAPE, self.study());
        for (player, (copy, plan)) in copies.iter_mut().zip(plans).enumerate() {
            let (hand_index, lanes) = (&indexing.hand_indices[player], Width::Lanes(indexing.strides()[player]));
            copy.resize(shape.entries(player, lanes), T::ZERO);
            for board in (0..shape.streets.len()).flat_map(|street| boards_of(shape, street)) {
                let [from, to] =
                    [Width::Hands, lanes].map(|width| shape.start(player, board.street, board.number, width));
                let all = shape.board_rows(player, board.street, hand_index.stride());
                let sizes = [shape.kept(player, board.street, Width::Hands), shape.hands(player, board.street)];
                board_pass::pair_up(all, sizes, hand_index.lanes_on(shape, player, board), |coordinate, at| {
                    copy[to + at - all.borrowed * all.stride] = plan[from + coordinate];
                });
            }
        }
    }
}
