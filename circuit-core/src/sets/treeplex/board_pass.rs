//! The passes over one board of a written tree, in which the hands of a move are neighbouring lanes.
//!
//! `plans` and `losses` are the working rows. Every other vector has the rows that the board keeps.

use super::ascent::Ascent;
use super::tables::Group;
use crate::geometry::treeplex::Locked;
use crate::kernel::{Clip, Vector, length};
use crate::learners::Rule;
use crate::scalar::{Lanes, Real, STRIPES, Striped, vectorized};
use crate::tree::{BoardRows, Move};

/// A strategy, as a mass for each action. A set without any mass plays uniformly.
pub trait Proportions<T: Real>: Copy + Sync {
    /// The masses from an entry on.
    fn after(self, start: usize) -> Self;
    /// Those of the vector at this entry.
    fn at<V: Lanes<Element = T>>(self, zero: V, entry: usize) -> V;

    /// Shows `visit` each action's row, with its probabilities in the vector at `lane`.
    #[inline(always)]
    fn each<V: Lanes<Element = T>>(
        self,
        zero: V,
        board_rows: BoardRows<'_>,
        chosen: Move,
        lane: usize,
        mut visit: impl FnMut(usize, V),
    ) {
        let (rows, mut total) = (chosen.first..chosen.first + chosen.actions, zero);
        for row in rows.clone() {
            total = total + self.at(zero, board_rows.kept(row) + lane);
        }
        let uniform = zero.splat(T::ONE / T::count(chosen.actions));
        for row in rows {
            visit(row, total.if_above(zero, self.at(zero, board_rows.kept(row) + lane) / total, uniform));
        }
    }
}

/// Masses in two parts.
#[derive(Clone, Copy)]
pub struct Masses<'a, T>(pub [&'a [T]; 2]);

impl<T: Real> Proportions<T> for Masses<'_, T> {
    #[inline]
    fn after(self, start: usize) -> Self {
        Self(self.0.map(|part| part.after(start)))
    }

    #[inline(always)]
    fn at<V: Lanes<Element = T>>(self, zero: V, entry: usize) -> V {
        zero.load(self.0[0], entry) + zero.load(self.0[1], entry)
    }
}

/// The strategy that plays all actions alike.
#[cfg(feature = "alloc")]
#[derive(Clone, Copy)]
pub struct Uniform;

#[cfg(feature = "alloc")]
impl<T: Real> Proportions<T> for Uniform {
    fn after(self, _: usize) -> Self {
        self
    }

    #[inline(always)]
    fn at<V: Lanes<Element = T>>(self, zero: V, _: usize) -> V {
        zero
    }
}

/// A move's parent row, and the rows from its first action on.
#[inline(always)]
pub fn rows_of<'a, T>(rows: &'a mut [T], board_rows: BoardRows<'_>, chosen: Move) -> (&'a mut [T], &'a mut [T]) {
    let (earlier, actions) = rows.cut_mut(board_rows.working(chosen.first));
    (earlier.part_mut(board_rows.working(chosen.parent), board_rows.stride), actions)
}

/// Makes the losses of the moves' actions zero.
#[inline]
pub fn clear<T: Real>(board_rows: BoardRows<'_>, losses: &mut [T]) {
    let rows = board_rows.actions();
    if !rows.is_empty() {
        losses.part_mut(board_rows.working(rows.start), length(&rows) * board_rows.stride).fill(T::ZERO);
    }
}

/// Multiplies out the plan of `play`. Unless `sums` is empty, adds it to them with this `weight`.
#[inline(never)]
pub fn descend<T: Real>(board_rows: BoardRows<'_>, play: &[T], plans: &mut [T], weight: T, sums: &mut [T]) {
    vectorized!(T, const { true }, T::ZERO, |zero| descend_in(zero, board_rows, play, plans, weight, sums));
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn descend_in<T: Real, V: Lanes<Element = T>>(
    zero: V,
    board_rows: BoardRows<'_>,
    play: &[T],
    plans: &mut [T],
    weight: T,
    sums: &mut [T],
) {
    let weight = zero.splat(weight);
    for chosen in board_rows.moves.iter().map(Move::read) {
        let (reach, actions) = rows_of(plans, board_rows, chosen);
        for action in 0..chosen.actions {
            let (row, kept) =
                (V::cells_mut(actions.after_mut(action * board_rows.stride)), board_rows.kept(chosen.first + action));
            let entries = row.iter_mut().zip(V::cells(reach)).zip(V::cells(play.after(kept)));
            if sums.is_empty() {
                for ((plan, reach), play) in entries {
                    *plan = (zero.unpack(reach) * zero.unpack(play)).pack();
                }
                continue;
            }
            for (((plan, reach), play), sum) in entries.zip(V::cells_mut(sums.after_mut(kept))) {
                let mass = zero.unpack(reach) * zero.unpack(play);
                (*plan, *sum) = (mass.pack(), (zero.unpack(sum) + weight * mass).pack());
            }
        }
    }
}

/// Multiplies out the plan that has these proportions.
#[inline(never)]
pub fn descend_by<T: Real>(board_rows: BoardRows<'_>, masses: impl Proportions<T>, plans: &mut [T]) {
    vectorized!(T, const { true }, Striped([T::ZERO; STRIPES]), |zero| {
        for chosen in board_rows.moves.iter().map(Move::read) {
            for lane in zero.starts(0..board_rows.stride) {
                let reach = zero.load(plans, board_rows.working(chosen.parent) + lane);
                masses.each(
                    zero,
                    board_rows,
                    chosen,
                    lane,
                    #[inline(always)]
                    |row, probability| (reach * probability).store(plans, board_rows.working(row) + lane),
                );
            }
        }
    });
}

/// Adds the loss of each move under the strategy `followed` to its parent's.
#[inline(never)]
pub fn back_up<T: Real>(board_rows: BoardRows<'_>, followed: impl Proportions<T>, losses: &mut [T]) {
    vectorized!(T, const { true }, Striped([T::ZERO; STRIPES]), |zero| {
        for chosen in board_rows.moves.iter().rev().map(Move::read) {
            for lane in zero.starts(0..board_rows.stride) {
                let mut value = zero;
                followed.each(
                    zero,
                    board_rows,
                    chosen,
                    lane,
                    #[inline(always)]
                    |row, probability| value = value + probability * zero.load(losses, board_rows.working(row) + lane),
                );
                let parent = board_rows.working(chosen.parent) + lane;
                (zero.load(losses, parent) + value).store(losses, parent);
            }
        }
    });
}

/// Adds the lowest loss of each move to its parent's. The first action's row then holds that.
#[inline(never)]
pub fn back_up_lowest<T: Real>(board_rows: BoardRows<'_>, losses: &mut [T]) {
    vectorized!(T, const { true }, T::ZERO, |_zero| {
        for chosen in board_rows.moves.iter().rev().map(Move::read) {
            let (parent, actions) = rows_of(losses, board_rows, chosen);
            let (lowest, others) = actions.cut_mut(board_rows.stride);
            for action in 1..chosen.actions {
                lowest.combine(others.after((action - 1) * board_rows.stride), |lowest, loss| loss.lesser(lowest));
            }
            parent.combine(lowest, |sum, lowest| sum + lowest);
        }
    });
}

/// Updates the learners of these moves, last first, and adds each one's value to its parent's loss.
///
/// `state` has the cumulative regrets, the plays and the sums of squares. `values` is scratch space for a row.
#[inline(never)]
pub fn learn<T: Real, R: Rule<T>>(
    board_rows: BoardRows<'_>,
    rule: &R,
    state: [&mut [T]; 3],
    losses: &mut [T],
    values: &mut [T],
) {
    let [cumulative, play, square_sums] = state;
    vectorized!(T, const { true }, T::ZERO, |zero| {
        let (cumulative, play, square_sums, loss, values) =
            (&mut *cumulative, &mut *play, &mut *square_sums, &mut *losses, &mut *values);
        learn_in(zero, board_rows, &rule.clone(), Ascent { loss, cumulative, play, square_sums, values });
    });
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn learn_in<T: Real, V: Lanes<Element = T>, R: Rule<T>>(
    zero: V,
    board_rows: BoardRows<'_>,
    rule: &R,
    mut ascent: Ascent<'_, T>,
) {
    let BoardRows { stride, .. } = board_rows;
    for chosen in board_rows.moves.iter().rev().map(Move::read) {
        let (first, state) = (board_rows.working(chosen.first), board_rows.kept(chosen.first));
        let group =
            Group { actions: chosen.actions, lanes: stride, first, state, stride, parents: 0, loose: 0, run: 0 };
        match chosen.actions {
            1 => ascent.values.assign(ascent.loss.part(first, stride)),
            2 => ascent.learn_few::<V, R, 2>(zero, rule, group, stride),
            3 => ascent.learn_few::<V, R, 3>(zero, rule, group, stride),
            4 => ascent.learn_few::<V, R, 4>(zero, rule, group, stride),
            _ => ascent.learn::<V, R, 0>(zero, rule, group, 0..stride),
        }
        let parent = V::cells_mut(ascent.loss.part_mut(board_rows.working(chosen.parent), stride));
        for (loss, value) in parent.iter_mut().zip(V::cells(ascent.values)) {
            *loss = (zero.unpack(loss) + zero.unpack(value)).pack();
        }
    }
}

/// Makes the losses of a locked set in this `lane` those of its learner's choices.
pub fn redirect<T: Real>(
    board_rows: BoardRows<'_>,
    chosen: Move,
    (locked, lane): (Locked<'_, T>, usize),
    play: &[T],
    losses: &mut [T],
) {
    let state = locked.placed(board_rows.kept(chosen.first) + lane, board_rows.stride);
    let locked = locked.placed(board_rows.working(chosen.first) + lane, board_rows.stride);
    let terms = locked.set.sequences().zip(state.set.sequences());
    locked.redirect(terms.fold(T::ZERO, |sum, (s, at)| sum + losses.at(s) * play.at(at)), losses);
}

/// Shows `visit` the place of each of a board's coordinates, and its place in `plans` or `losses`.
///
/// The board has `count` coordinates, and its `hands` have these `lanes`.
#[inline(always)]
pub fn pair_up(
    board_rows: BoardRows<'_>,
    [count, hands]: [usize; 2],
    lanes: impl Iterator<Item = usize>,
    mut visit: impl FnMut(usize, usize),
) {
    let rows = count / hands.max(1);
    for (hand, lane) in lanes.enumerate() {
        (0..rows).for_each(|row| visit(row * hands + hand, (board_rows.borrowed + row) * board_rows.stride + lane));
    }
}
