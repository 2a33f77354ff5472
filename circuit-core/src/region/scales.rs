//! What a dual learner has to know of a set. It needs no best response, so it works on a user's type too.

use crate::constraints::Row;
use crate::geometry::treeplex::infosets;
use crate::kernel::Vector;
use crate::node::{Infoset, Node};
use crate::scalar::Real;

/// An information set's scale is at least the spread of its actions' values over this.
const FINEST: usize = 1_000_000;

/// The lowest and the highest of some numbers.
fn spread<T: Real>(numbers: impl Iterator<Item = T>) -> (T, T) {
    numbers.fold((T::INFINITY, -T::INFINITY), |(low, high), number| (number.lesser(low), number.greater(high)))
}

/// How much one loss has at stake in each coordinate, over that coordinate's range.
pub struct LossScales<'a, T> {
    stakes: &'a [T],
    widths: &'a [T],
    least: T,
}

impl<'a, T: Real> LossScales<'a, T> {
    /// Reads a loss on the set `C`, whose coordinates have these `widths`. `stakes` and `values` are scratch space.
    ///
    /// At an information set, only differences between the actions' values count, and an action that is far behind
    /// the best two does not. Elsewhere it is the loss's own entry, unless all entries differ by less.
    pub fn new<C: Node<T>>(loss: &[T], widths: &'a [T], stakes: &'a mut [T], values: &mut [T]) -> Self {
        let (low, high) = spread(loss.iter().copied());
        stakes.combine(loss, |_, entry| high.if_above(low, entry.magnitude().lesser(high - low), entry.magnitude()));
        values.assign(loss);
        for set in infosets::<T, C>().rev() {
            let (low, at_stake) = stake(set, values);
            set.sequences().for_each(|s| stakes.put(s, at_stake));
            set.pass_up(low, values, &mut { T::ZERO });
        }
        stakes.combine(widths, |stake, width| stake * width);
        let (least, _) = spread(stakes.iter().copied().filter(|&stake| stake > T::ZERO));
        Self { stakes, widths, least: if least.finite() { least } else { T::ZERO } }
    }

    /// The least stake that is not zero, or else zero.
    pub fn least(&self) -> T {
        self.least
    }

    /// The loss for each unit of a row: the least-squares fit of a multiple of the row to the stakes.
    pub fn of(&self, row: Row<'_, T>) -> T {
        fit_to_stakes(row.entries().map(|(j, c)| (c.magnitude() * self.widths.at(j), self.stakes.at(j))), self.least)
    }
}

/// The lowest of the `values` of a set's actions, and what is at stake among them.
#[inline]
pub fn stake<T: Real>(set: Infoset, values: &[T]) -> (T, T) {
    let (low, high) = spread(set.sequences().map(|s| values.at(s)));
    let (next, _) = spread(set.sequences().map(|s| values.at(s)).filter(|&value| value > low));
    (low, ((next - low) * T::count(set.actions)).greater((high - low) / T::count(FINEST)).lesser(high - low))
}

/// The loss for each unit of a row, whose `terms` each sway it so far and have so much at stake. Where nothing is at
/// stake it goes by the `least` stake elsewhere.
#[inline]
pub fn fit_to_stakes<T: Real>(terms: impl Iterator<Item = (T, T)> + Clone, least: T) -> T {
    let widest = terms.clone().fold(T::ZERO, |widest, (sway, _)| widest.greater(sway));
    let (fit, square) = terms.fold((T::ZERO, T::ZERO), |(fit, square), (sway, stake)| {
        let share = sway / widest;
        (fit + share * stake, square + share * share)
    });
    widest.if_above(T::ZERO, fit.if_above(T::ZERO, fit / square, least) / widest, T::ZERO)
}

/// A lower bound on `loss`, which it overwrites, over the set `C` with coordinates in these `ranges`. It is exact on
/// treeplexes, boxes and their products.
pub fn lower_bound<T: Real, C: Node<T>>(loss: &mut [T], ranges: impl Fn(usize) -> (T, T)) -> T {
    let mut total = T::ZERO;
    for set in infosets::<T, C>().rev().filter(|set| set.stride > 0) {
        let (_, best) = set.best(loss);
        set.sequences().for_each(|s| loss.put(s, T::ZERO));
        set.pass_up(best, loss, &mut total);
    }
    for (coordinate, &entry) in loss.iter().enumerate().filter(|(_, entry)| **entry != T::ZERO) {
        let (low, high) = ranges(coordinate);
        total += (entry * low).lesser(entry * high);
    }
    total
}
