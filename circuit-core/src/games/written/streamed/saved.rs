//! A written game of fixed sizes in a checkpoint.
//!
//! It is saved in hands, as kind 17. With terms or simultaneous updates it also opens kind 16, which is in coordinates.

use super::terms::Lent;
use super::terms::{BothTerms, SideTerms};
use super::{Streamed, StreamedSide, play};
use crate::checkpoint::{Archive, COUNT, HEAD, Kind, Persist, Site, Span};
use crate::constraints::LinearRows;
use crate::games::SelfPlay;
use crate::games::proof::Certify;
use crate::games::setup::Setup;
use crate::games::written::payoff::Written;
use crate::games::written::terminals::StaticTerminals;
use crate::games::written::terms::Dealing;
use crate::kernel::{Clip, Vector};
use crate::scalar::Real;
use crate::sets::InLanes;
use crate::sets::each_board;
use crate::state::Array;
use crate::tree::{Board, Move, Shape, StaticTree, Width};

/// The most bytes of a player besides the learners: in hands, or with the terms `X` in coordinates.
const fn side_bytes<T: Real, X: SideTerms<T>>(shape: &Shape<'_>, player: usize, opens_coordinates: bool) -> usize {
    let in_hands = COUNT + 2 * (1 + shape.entries(player, Width::Lanes(shape.hands(player, 0) + 1))) * size_of::<T>();
    let held = if X::IS_HELD { HEAD + 1 + X::BYTES + shape.dim(player) * size_of::<T>() } else { 0 };
    // In coordinates an average is no larger, but may have a mended one beside it.
    in_hands + if opens_coordinates { held + 4 + shape.dim(player) * size_of::<T>() } else { 0 }
}

/// A side in hands: its learners, and its average. Returns its rounds.
fn transfer_in_hands<T: Real, C: InLanes<T, LANES>, const LANES: usize, const N: usize>(
    side: &mut StreamedSide<T, C, N>,
    archive: &mut Archive<'_>,
    rows: usize,
) -> u64 {
    let columns = side.circuit.root.transfer_lanes(archive, Site::root(), None);
    let order = |visit: &mut dyn FnMut(usize)| {
        (0..rows).for_each(|row| columns.lanes().for_each(|lane| visit(row * columns.stride() + lane)));
    };
    let rounds = side.average.transfer(archive, &order, Span::of_entries(true));
    if archive.loads() {
        side.average.sums_mut().into_iter().for_each(|sums| columns.spread(sums, rows));
    }
    rounds
}

/// Shows `visit` the place among the lanes of each of a player's coordinates. One that has none gets a place past the end.
fn each_coordinate<T: Real, K: StaticTerminals<T, LANES>, const LANES: usize>(
    dealing: &Dealing<'_, T, K, LANES>,
    visit: &mut dyn FnMut(usize),
) {
    let ((shape, player), [hands, stride]) = (dealing.of(), dealing.lanes());
    each_board(shape, Board::EMPTY, &mut |board| {
        let start = shape.start(player, board.street, board.number, Width::Lanes(stride));
        for row in 0..shape.kept(player, board.street, Width::Lanes(1)) {
            for lane in dealing.query.sides()[0].lanes_on(shape, player, board) {
                let is_kept = lane < hands && board.street + row > 0;
                visit(if is_kept { start + row * stride + lane } else { usize::MAX });
            }
        }
    });
}

/// Reads a side in coordinates. Returns its rounds, and whether its answer was mended, which is then its average here.
fn read_in_coordinates<
    T: Real,
    K: StaticTerminals<T, LANES>,
    C: InLanes<T, LANES>,
    X: SideTerms<T>,
    const LANES: usize,
    const N: usize,
>(
    (side, terms): (&mut StreamedSide<T, C, N>, &mut X),
    archive: &mut Archive<'_>,
    dealing: &Dealing<'_, T, K, LANES>,
) -> (u64, bool) {
    let ((shape, player), span) = (dealing.of(), Span::of_entries(true));
    if let Some(held) = terms.held() {
        archive.head(Kind::Lagrangian, &Site::<T>::root(), shape.dim(player));
        held.transfer_penalty(archive);
    }
    side.circuit.root.transfer_lanes(archive, Site::root(), Some(terms.held().map_or(&[], |held| held.linear.locks())));
    if let Some(held) = terms.held_mut() {
        archive.end_of_set();
        held.transfer_rows(archive);
        (0..shape.dim(player)).for_each(|_| _ = archive.scalar(&mut { T::ZERO }, span));
        let mut lent =
            Lent::<T, X> { constraints: Some(&mut held.constraints), other: crate::games::written::terms::Terms::NONE };
        lent.transfer((archive, X::Linear::ROWS), dealing, play(side));
    }
    archive.end_of_set();
    if archive.loads() {
        side.average.reset();
    }
    let rounds = side.average.transfer(archive, &|visit| each_coordinate(dealing, visit), span);
    let (is_mended, weight) = (archive.flag(false), side.average.parts().2);
    if is_mended {
        let [settled, recent] = side.average.sums_mut();
        each_coordinate(dealing, &mut |at| {
            let found = archive.scalar(&mut { T::ZERO }, span);
            if let (true, Some(settled), Some(recent)) = (archive.loads(), settled.get_mut(at), recent.get_mut(at)) {
                (*settled, *recent) = (found * weight, T::ZERO);
            }
        });
    }
    terms.transfer_entropy(archive);
    if let Some(held) = terms.held().filter(|_| archive.loads()) {
        withdraw_locks(side, held.constraints.locks(), dealing);
    }
    (rounds, is_mended)
}

/// Turns the plays and the average at locked sets, which are as they were played, into the learners' choices.
fn withdraw_locks<T: Real, K: StaticTerminals<T, LANES>, C: InLanes<T, LANES>, const LANES: usize, const N: usize>(
    side: &mut StreamedSide<T, C, N>,
    locks: crate::games::written::locks::LockTable<'_, T>,
    dealing: &Dealing<'_, T, K, LANES>,
) {
    let ((shape, player), stride) = (dealing.of(), dealing.lanes()[1]);
    each_board(shape, Board::EMPTY, &mut |board| {
        let (all, on_board) = (shape.board_rows(player, board.street, stride), locks.on(dealing.of(), board));
        for chosen in all.moves.iter().map(Move::read).filter(|&chosen| !on_board.at(all, chosen).is_empty()) {
            let first = shape.start(player, board.street, board.number, Width::Lanes(stride)) + all.kept(chosen.first);
            let ([settled, recent], length) = (side.average.sums_mut(), chosen.actions * stride);
            settled.part_mut(first, length).add_scaled(T::ONE, recent.after(first));
            recent.part_mut(first, length).fill(T::ZERO);
            on_board.at(all, chosen).withdraw(settled.after_mut(first));
            let play = side.circuit.root.play_mut().part_mut(first, length);
            on_board.at(all, chosen).withdraw(play);
            for set in (0..stride).map(|first| crate::node::Infoset {
                first,
                stride,
                ..crate::node::Infoset::root(chosen.actions)
            }) {
                let total = set.total(play);
                set.sequences().for_each(|at| play.put(at, set.probability(play.at(at), total)));
            }
        }
    });
}

/// A side's terms, in a checkpoint in hands.
fn transfer_terms<T: Real, X: SideTerms<T>>(terms: &X, archive: &mut Archive<'_>) {
    archive.variant(u8::from(X::IS_HELD));
    if let Some(held) = terms.held() {
        held.transfer_penalty(archive);
        held.transfer_rows(archive);
        crate::geometry::treeplex::locked_sets(held.linear.locks())
            .for_each(|locked| locked.digest(archive, locked.set.first));
    }
    terms.transfer_entropy(archive);
}

for_any! {
    impl [] {
        /// Whether an earlier release saved this game in coordinates.
        const OPENS_COORDINATES: bool = BothTerms::<T, P, F, S>::ARE_WRITTEN || G::SIMULTANEOUS;

        /// Both sides in hands. Returns whether the answers are mended.
        fn transfer_sides(&mut self, archive: &mut Archive<'_>) -> bool {
            let SelfPlay { first, second, payoff, .. } = &mut self.game;
            let rounds = transfer_in_hands(first, archive, P::SHAPE.entries(0, Width::Lanes(1)));
            let also = transfer_in_hands(second, archive, P::SHAPE.entries(1, Width::Lanes(1)));
            archive.require(rounds == also);
            if !BothTerms::<T, P, F, S>::ARE_WRITTEN {
                return false;
            }
            // No averaging power is written as this byte, so a game without terms refuses these.
            archive.variant(u8::MAX);
            transfer_terms(&self.terms.first, archive);
            transfer_terms(&self.terms.second, archive);
            let (is_mended, solver, (mut own, mut other)) = (*self.terms.is_mended, payoff.solver::<TERMS>(), self.terms.lend());
            own.transfer((archive, F::Linear::ROWS), &solver.dealing(0), play(first));
            other.transfer((archive, S::Linear::ROWS), &solver.dealing(1), play(second));
            archive.flag(is_mended)
        }

        /// The same in coordinates.
        fn read_sides(&mut self, archive: &mut Archive<'_>) -> bool {
            let SelfPlay { first, second, payoff, .. } = &mut self.game;
            let solver = payoff.solver::<TERMS>();
            let own = read_in_coordinates((first, &mut self.terms.first), archive, &solver.dealing(0));
            let other = read_in_coordinates((second, &mut self.terms.second), archive, &solver.dealing(1));
            archive.require(own == other);
            own.1
        }
    }

    impl [Persist<T> for] {
        const BYTES: usize = SelfPlay::<T, G, A, B, 0>::OWN_BYTES
            + G::First::BYTES
            + G::Second::BYTES
            + side_bytes::<T, F>(P::SHAPE, 0, Self::OPENS_COORDINATES)
            + side_bytes::<T, S>(P::SHAPE, 1, Self::OPENS_COORDINATES);

        fn transfer(&mut self, archive: &mut Archive<'_>, site: Site<'_, T>) {
            let former = if Self::OPENS_COORDINATES { Kind::Game } else { Kind::GameInHands };
            let is_former = archive.head_or([Kind::GameInHands, former], &site, P::SHAPE.dim(0));
            archive.shape(P::SHAPE.dim(1));
            let is_mended = if Self::OPENS_COORDINATES && is_former { self.read_sides(archive) } else { self.transfer_sides(archive) };
            archive.require(!is_mended || Self::RELAXED);
            #[cfg(feature = "alloc")]
            self.terms.added.iter().for_each(|added| added.digest(archive));
            let factor = self.game.transfer_rest(archive);
            if archive.loads() {
                self.settle(factor);
                self.choose_answer(is_mended && factor.is_none());
            }
        }
    }
}
