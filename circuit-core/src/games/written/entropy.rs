//! `entropy(w)` on a board: `w Σ x ln p`, as a further loss of `w ln p` for each action.

use super::locks::Block;
use super::terms::{BoardAnswer, Run};
use crate::kernel::Vector;
use crate::scalar::Real;
use crate::sets::board_pass::Proportions;
use crate::tree::{BoardRows, Move, Shape};

/// `p (loss + weight ln p)`, which is zero at zero.
#[inline]
pub fn term<T: Real>(probability: T, loss: T, weight: T) -> T {
    if probability > T::ZERO { probability * (loss + weight * probability.logarithm()) } else { T::ZERO }
}

/// Adds the gradient at a `strategy` to the losses of some moves. A probability counts as at least `floor`, and each of the
/// first `hands` lanes has a `weight` of its own.
pub fn add_gradient<T: Real>(
    (board_rows, strategy): (BoardRows<'_>, &BoardAnswer<'_, T, impl Proportions<T>>),
    (hands, weight): (usize, impl Fn(usize) -> T),
    floor: T,
    losses: &mut [T],
) {
    for (lane, weight) in (0..hands).map(|lane| (lane, weight(lane))).filter(|pair| pair.1 > T::ZERO) {
        for (place, chosen) in board_rows.moves.iter().map(Move::read).enumerate() {
            strategy.each(board_rows, [place, lane], |action, probability| {
                losses.bump(
                    board_rows.working(chosen.first + action) + lane,
                    weight * probability.greater(floor).logarithm(),
                );
            });
        }
    }
}

/// Adds to each move's parent the lowest that its loss and its entropy can be together: a soft minimum of the free actions.
pub fn back_up_lowest<T: Real>(run: Run<'_, '_, T>, (hands, weight): (usize, impl Fn(usize) -> T), losses: &mut [T]) {
    let Run { board_rows, block, .. } = run;
    for (lane, weight) in (0..hands).map(|lane| (lane, weight(lane))).filter(|pair| pair.1 > T::ZERO) {
        for chosen in board_rows.moves.iter().rev().map(Move::read) {
            let loss = |action: usize| losses.at(board_rows.working(chosen.first + action) + lane);
            let value = lowest(chosen.actions, (block, lane), weight, loss);
            losses.bump(board_rows.working(chosen.parent) + lane, value);
        }
    }
}

fn lowest<T: Real>(actions: usize, (block, lane): (Block<'_, T>, usize), weight: T, loss: impl Fn(usize) -> T) -> T {
    let free = || (0..actions).filter(|&action| block.fixed(action, lane).is_none()).map(&loss);
    let least = free().fold(T::INFINITY, T::lesser);
    let total = free().fold(T::ZERO, |total, loss| total + ((least - loss) / weight).exponential());
    let share = if block.is_empty() { T::ONE } else { block.rest(T::ZERO, lane)[0] };
    let fixed = (0..actions).filter_map(|action| Some(term(block.fixed(action, lane)?, loss(action), weight)));
    fixed.fold(term(share, least - weight * total.logarithm(), weight), |sum, term| sum + term)
}

/// A bound on the magnitude of a player's entropy, for a weight of one.
pub fn range<T: Real>(shape: &Shape<'_>, player: usize, hands: usize) -> T {
    let (mut boards, mut total) = (T::count(hands), T::ZERO);
    for street in 0..shape.streets.len() {
        let moves = shape.rows(player, street).moves.iter().map(Move::read);
        total += boards * moves.fold(T::ZERO, |sum, chosen| sum + T::count(chosen.actions).logarithm());
        boards *= T::count(shape.cards_left(street));
    }
    total
}
