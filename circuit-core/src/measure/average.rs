//! A weighted average that neither stalls nor overflows.

use crate::checkpoint::{Archive, COUNT, Order, Span};
use crate::kernel::{Clip, Vector, accumulate};
use crate::scalar::{Real, two_sum};
use bytemuck::Zeroable;

/// The largest power of `t` that can serve as the averaging weight.
pub const MOST_POWER: u32 = 32;

/// The rounds between two settlements.
pub const BLOCK: u64 = 256;

/// Moves `recent` sums into `settled` ones, but for what rounding would lose. Then it multiplies both by `shrink`.
#[inline]
pub fn settle_sums<T: Real>(recent: &mut [T], settled: &mut [T], shrink: T) {
    let kept = |part: T| part.magnitude().if_above(T::TINY / shrink, part * shrink, T::ZERO);
    for (recent, settled) in recent.iter_mut().zip(settled) {
        let (sum, lost) = two_sum(*settled, *recent);
        (*settled, *recent) = (kept(sum), kept(lost));
    }
}

/// The average of vectors with the weights `t^power`.
///
/// A round adds to `recent`, at one multiplication and one addition an entry. Now and then that
/// moves into `settled`, and what rounding would lose stays behind. Weights are relative to the
/// last power of two in `t`, so they lie in `[1, 2^power)`; at each new one the sums shrink.
#[derive(Clone, Debug, Zeroable)]
pub struct Average<T, const N: usize> {
    recent: [T; N],
    settled: [T; N],
    /// The same two parts of the total weight.
    weight: [T; 2],
    rounds: u64,
}

impl<T: Real, const N: usize> Average<T, N> {
    /// Adds this round's vector.
    #[inline(always)]
    pub fn add(&mut self, vector: &[T], power: u32) {
        let (weight, sum) = self.open(power, N);
        accumulate(sum, weight, vector.get(..N).unwrap_or_default());
    }

    /// Begins a round of which only the first `len` entries are in use. Returns the round's weight,
    /// and the sum to which the caller has to add its vector with that.
    #[inline(always)]
    pub fn open(&mut self, power: u32, len: usize) -> (T, &mut [T; N]) {
        self.rounds += 1;
        let t = self.rounds;
        if t.is_multiple_of(BLOCK) || t.is_power_of_two() {
            self.settle(if t.is_power_of_two() { T::HALF.power(power) } else { T::ONE }, len);
        }
        let weight = T::mantissa(t).power(power);
        self.weight[0] += weight;
        (weight, &mut self.recent)
    }

    /// The same, and settles at once. The average then errs by a few roundings, and not by a
    /// block's, which matters where no formula can move it back into its set.
    pub fn add_precisely(&mut self, vector: &[T], power: u32) {
        self.add(vector, power);
        self.settle_now();
    }

    /// Settles, after a round that was added by [`Average::open`].
    #[inline]
    pub fn settle_now(&mut self) {
        self.settle(T::ONE, N);
    }

    /// One entry of the average, once something has been added.
    #[inline]
    pub fn at(&self, index: usize) -> T {
        let (settled, recent, weight) = self.parts();
        (settled.at(index) + recent.at(index)) / weight
    }

    #[cold]
    #[inline(never)]
    fn settle(&mut self, shrink: T, len: usize) {
        let (recent, settled) = self.weight.split_at_mut(1);
        settle_sums(recent, settled, shrink);
        settle_sums(self.recent.part_mut(0, len), &mut self.settled, shrink);
    }

    /// Drops the first `len` entries of all vectors so far, which is all that is in use. The rounds go on.
    pub fn clear(&mut self, len: usize) {
        self.recent.part_mut(0, len).fill(T::ZERO);
        self.settled.part_mut(0, len).fill(T::ZERO);
        self.weight = [T::ZERO; 2];
    }

    /// Makes it empty. It writes only what is not zero yet, so that memory which was never used stays with the system.
    pub fn reset(&mut self) {
        self.recent.iter_mut().chain(&mut self.settled).filter(|sum| **sum != T::ZERO).for_each(|sum| *sum = T::ZERO);
        (self.weight, self.rounds) = ([T::ZERO; 2], 0);
    }

    /// Empties the recent part of those entries into the settled one, at the cost of a rounding.
    pub fn close_block(&mut self, len: usize) {
        accumulate(self.settled.part_mut(0, len), T::ONE, self.recent.part(0, len));
        self.recent.part_mut(0, len).fill(T::ZERO);
        self.weight = [T::ZERO, self.weight[0] + self.weight[1]];
    }

    /// The weight of the recent part.
    #[inline]
    pub fn block_weight(&self) -> T {
        self.weight[0]
    }

    /// The last vector's share in the average.
    #[inline]
    pub fn last_share(&self, power: u32) -> T {
        T::mantissa(self.rounds).power(power) / (self.weight[0] + self.weight[1])
    }

    /// The number of vectors added.
    #[inline]
    pub fn rounds(&self) -> u64 {
        self.rounds
    }

    /// The two parts of the weighted sum, and the total weight.
    pub fn parts(&self) -> (&[T], &[T], T) {
        (&self.settled, &self.recent, self.weight[0] + self.weight[1])
    }

    /// Writes the average. If nothing has been added, `out` stays as it is.
    pub fn write(&self, out: &mut [T]) {
        let (settled, recent, weight) = self.parts();
        if self.rounds > 0 {
            for ((mean, &settled), &recent) in out.iter_mut().zip(settled).zip(recent) {
                *mean = (settled + recent) / weight;
            }
        }
    }
}

impl<T: Real, const N: usize> Average<T, N> {
    /// Its bytes in a checkpoint.
    pub const BYTES: usize = COUNT + 2 * (N + 1) * size_of::<T>();

    /// Its part of a checkpoint, with the entries in this `order`. The vectors lay within `span`. Returns the rounds.
    pub fn transfer(&mut self, archive: &mut Archive<'_>, order: Order<'_>, span: Span<T>) -> u64 {
        let rounds = archive.count(&mut self.rounds);
        let settled = archive.scalar(&mut self.weight[1], Span::up_to(T::SATURATION));
        let weight = settled + archive.scalar(&mut self.weight[0], Span(-settled * T::EPSILON, T::SATURATION));
        archive.require(if rounds == 0 { weight == T::ZERO } else { weight >= T::HALF });
        let most = (span.1 * weight).lesser(T::SATURATION);
        let least = (span.0 * weight).greater(-most);
        order(&mut |index| {
            let settled = archive.entry(&mut self.settled, index, T::ZERO, Span(least, most));
            let sum = settled + archive.entry(&mut self.recent, index, T::ZERO, Span::within(most));
            archive.require(least <= sum && sum <= most);
        });
        rounds
    }

    /// The two parts of the weighted sum.
    pub fn sums_mut(&mut self) -> [&mut [T]; 2] {
        [&mut self.settled, &mut self.recent]
    }
}

#[cfg(test)]
mod tests {
    use super::Average;

    #[test]
    fn weights_stay_in_proportion_past_two_to_the_32_rounds() {
        let mut average = Average::<f32, 1> { rounds: (1 << 32) - 1000, ..bytemuck::zeroed() };
        for value in [0.0, 1.0] {
            (0..1000).for_each(|_| average.add(&[value], 5));
        }
        let mut mean = [0.0];
        average.write(&mut mean);
        assert_eq!(average.rounds(), (1 << 32) + 1000);
        assert!((mean[0] - 0.5).abs() < 1e-4);
    }
}
