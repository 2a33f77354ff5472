//! The hull of the subsets of one size.

use crate::checkpoint::{Archive, HEAD, Kind, Persist, Site, WORD};
use crate::error::Error;
use crate::geometry::{blended, subsets};
use crate::kernel::{Enclosure, Vector, dot, emit};
use crate::node::{Bounds, Extent, Facts, Geometry, Joint, Learner, Metric, Node, Part, Restart, Want, walk};
use crate::scalar::Real;
use crate::state::Derived;
use crate::walks;
use bytemuck::Zeroable;

/// A coordinate that the projection moved by less than this many roundings has not moved.
const UNMOVED: usize = 4;

/// `subsets(N, K)`: the vectors between zero and one that add up to `K`.
///
/// ```text
/// l ─▶ (+) ─▶ [ simplex ] ─ p ─▶ K p ─┬─▶ cut to one ─┬─▶ x
///       ▲                             │               │
///       └────────── α (K p - x) ◀─────┴───────────────┘
/// ```
///
/// It is the paper's intersection, of `K` times a simplex with a box, so its regret is at most `2 K` times the learner's bound.
/// If `K` is more than half of `N`, the learner chooses the items to leave out, and `N - K` stands for `K` in that.
#[derive(Clone, Zeroable)]
pub struct Subsets<T, L, const N: usize, const K: usize> {
    /// The learner, on a simplex of `N` actions.
    pub learner: L,
    decision: Derived<[T; N]>,
    /// From the decision to the learner's point, or zeros if that lies in the set.
    away: Derived<[T; N]>,
}

impl<T: Real, L: Node<T>, const N: usize, const K: usize> Subsets<T, L, N, K> {
    const LEAVES_OUT: bool = 2 * K > N;
    /// The number of items that the learner chooses.
    const CHOSEN: usize = if Self::LEAVES_OUT { N.saturating_sub(K) } else { K };

    /// The share of an item in the subset, from the share in which the learner chooses it, or the reverse.
    #[inline(always)]
    fn turned(share: T) -> T {
        if Self::LEAVES_OUT { T::ONE - share } else { share }
    }

    fn refresh(&mut self) {
        self.learner.decide::<false>(T::count(Self::CHOSEN), &mut *self.away);
        self.decision.assign(&*self.away);
        if self.away.largest() > T::ONE {
            subsets::project(&mut *self.decision, Metric(&[]), Self::CHOSEN);
        }
        self.away.add_scaled(-T::ONE, &*self.decision);
        if self.away.largest() <= T::count(UNMOVED) * T::NOISE {
            self.away.fill(T::ZERO);
        }
        self.decision.iter_mut().for_each(|share| *share = Self::turned(*share));
    }

    /// The learner's loss. A constant in every entry changes nothing, so it is kept out of α.
    fn correct(&self, loss: &[T]) -> [T; N] {
        let mut own = [T::ZERO; N];
        own.combine(loss, |_, entry| if Self::LEAVES_OUT { -entry } else { entry });
        let (origin, length) = (own.at(0), dot(&*self.away, &*self.away));
        let gain = own.iter().zip(&*self.away).fold(T::ZERO, |sum, (&entry, &away)| sum + (origin - entry) * away);
        own.combine(&*self.away, |entry, away| entry + gain.if_above(T::ZERO, gain * (away / length), T::ZERO));
        own
    }
}

impl<T: Real, L: Node<T>, const N: usize, const K: usize> Node<T> for Subsets<T, L, N, K> {
    const KEEPS: bool = true;

    #[inline]
    fn decide<const ADD: bool>(&mut self, scale: T, out: &mut [T]) {
        emit::<T, ADD>(scale, &*self.decision, out);
    }

    #[inline(always)]
    fn kept(&self) -> &[T] {
        &*self.decision
    }

    fn observe(&mut self, loss: &[T]) -> T {
        let value = dot(&*self.decision, loss);
        self.learner.observe(&self.correct(loss));
        self.refresh();
        value
    }

    fn draw(&mut self, random: u32, out: &mut [T]) {
        out.assign(&*self.decision);
        subsets::round(out, K, random);
    }
}

impl<T: Real, L: Node<T>, const N: usize, const K: usize> Part<T> for Subsets<T, L, N, K> {
    const FACTS: Facts = Facts { work: 0, ..blended(L::FACTS, N) };

    walk!(|subsets, visitor| {
        let Self { learner, .. } = subsets;
        visitor.part(Joint::Projected, learner);
        visitor.learner(subsets);
    });

    fn start(&mut self, fresh: bool) -> Result<Bounds<T>, Error> {
        let limit = self.learner.start(fresh)?.limit / (T::ONE + T::TWO * T::count(N).root());
        self.refresh();
        Ok(Bounds { limit, max_norm: T::count(K) })
    }

    fn preview(&mut self, loss: &[T]) -> T {
        self.learner.preview(&self.correct(loss));
        dot(&*self.decision, loss)
    }

    fn extent(&self, _: usize) -> Extent<T> {
        Extent::probability(K * (N + 2))
    }
}

// It sums nothing itself, but stands between a new start and its learner.
impl<T: Real, L: Node<T>, const N: usize, const K: usize> Learner<T> for Subsets<T, L, N, K> {
    fn adopt(&mut self) {
        self.refresh();
    }

    fn restart(&mut self, entries: &mut [T], step: Restart<'_, T>) {
        let Restart::Place { reach, age } = step else {
            let mut loss = self.correct(entries);
            return walks::restart(&mut self.learner, &mut loss, step);
        };
        entries.combine(&*self.decision, |entry, old| reach.if_above(T::FAINT, entry / reach, old));
        subsets::project(entries, Metric(&[]), K);
        entries.iter_mut().for_each(|share| *share = Self::turned(*share));
        walks::restart(&mut self.learner, entries, Restart::Place { reach: T::count(Self::CHOSEN), age });
        self.refresh();
    }
}

impl<T: Real, L: Node<T>, const N: usize, const K: usize> Geometry<T> for Subsets<T, L, N, K> {
    fn respond(&mut self, loss: &[T], out: &mut [T], want: Want<'_, T>) -> T {
        out.iter_mut().zip(loss).enumerate().for_each(|(i, (entry, &loss))| *entry = want.lowest(i, loss));
        subsets::choose_lowest(out, K, want)
    }

    fn project(&mut self, point: &mut [T], error: &mut [T], metric: Metric<'_, T>, _: &mut [T]) -> bool {
        subsets::project(point, metric, K);
        // The entries between zero and one share their errors through the level.
        let free = || (0..N).filter(|&i| T::ZERO < point.at(i) && point.at(i) < T::ONE);
        let shared = free().fold(T::NOISE * T::count(K), |sum, i| sum + error.at(i));
        let weight = free().fold(T::ZERO, |sum, i| sum + T::ONE / metric.weight(i));
        free().for_each(|i| error.bump(i, T::NOISE + shared / (weight * metric.weight(i))));
        true
    }

    fn round(&mut self, random: u32, point: &mut [T], _: &mut [T]) {
        subsets::round(point, K, random);
    }

    fn mend(&mut self, average: &mut [T], radius: &mut [T]) -> Result<(), Error> {
        subsets::project(average, Metric(&[]), K);
        let mut excess = Enclosure::EMPTY;
        excess.add(-T::count(K));
        average.iter().for_each(|&share| excess.add(share));
        radius.fill(excess.value().magnitude() + excess.error());
        Ok(())
    }
}

impl<T: Real, L: Node<T> + Persist<T>, const N: usize, const K: usize> Persist<T> for Subsets<T, L, N, K> {
    const BYTES: usize = HEAD + WORD + L::BYTES;

    fn transfer(&mut self, archive: &mut Archive<'_>, site: Site<'_, T>) {
        archive.head(Kind::Subsets, &site, N);
        archive.shape(K);
        self.learner.transfer(archive, Site::root());
        if archive.loads() {
            self.refresh();
        }
    }
}
