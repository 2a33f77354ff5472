//! A learner on a simplex that has no swap regret.

use super::{Repeat, Sequential};
use crate::checkpoint::{Archive, HEAD, Kind, Persist, Site};
use crate::error::Error;
use crate::kernel::{Clip, Vector, dot, emit};
use crate::node::{Bounds, Extent, Facts, Joint, Learner, Node, Part, Restart, walk};
use crate::scalar::Real;
use crate::state::{Derived, Scratch};
use crate::walks;
use bytemuck::Zeroable;

/// `swap(simplex(N))`: Blum and Mansour's reduction. Learner `i` finds what to play in place of action `i`.
///
/// ```text
///    ┌─ x₁ l ─▶ [ simplex ] ─ q₁ ─┐
/// l ─┤    ⋮                        ├─▶ x = Σ xᵢ qᵢ ─┬─▶ x
///    └─ xₙ l ─▶ [ simplex ] ─ qₙ ─┘                 │
///        ▲                                          │
///        └──────────────────────────────────────────┘
/// ```
///
/// The `qᵢ` are the rows of a Markov chain, and `x` is its stationary distribution. So the learners together lose what
/// `x` does, and the swap regret is at most the sum of their regrets.
#[derive(Clone, Zeroable)]
pub struct Swap<T, L, const N: usize> {
    /// The learners.
    pub rows: Repeat<L, Sequential, N>,
    decision: Derived<[T; N]>,
    chain: Scratch<[[T; N]; N]>,
}

/// Writes a stationary distribution of a `chain`, which it overwrites, by Grassmann, Taksar and Heyman's elimination.
///
/// It never subtracts, and so keeps its digits where the chain is periodic or nearly falls apart.
fn stationary<T: Real, const N: usize>(chain: &mut [[T; N]; N], distribution: &mut [T; N]) {
    // Each state in turn is taken out, and the ways through it are added to the earlier ones. Its diagonal keeps how often it leaves for those.
    for state in (1..N).rev() {
        let (earlier, [row, ..]) = chain.cut_mut(state) else { return };
        let leaves = row.part(0, state).mass().if_above(T::TINY, row.part(0, state).mass(), T::ZERO);
        row.part_mut(0, state).scale(leaves.if_above(T::ZERO, T::ONE / leaves, T::ZERO));
        row.put(state, leaves);
        for from in earlier {
            let through = from.at(state);
            from.part_mut(0, state).add_scaled(through, row.part(0, state));
        }
    }
    // They come back one by one, with as much flowing in as out. One that never leaves takes everything.
    distribution.put(0, T::ONE);
    for (state, row) in chain.iter().enumerate().skip(1) {
        let enters = chain
            .iter()
            .zip(distribution.part(0, state))
            .fold(T::ZERO, |sum, (from, &share)| sum + share * from.at(state));
        let leaves = row.at(state);
        distribution.part_mut(0, state).scale(leaves.if_above(T::ZERO, leaves / (leaves + enters), T::ZERO));
        distribution.put(state, leaves.if_above(T::ZERO, enters / (leaves + enters), T::ONE));
    }
}

impl<T: Real, L: Node<T>, const N: usize> Swap<T, L, N> {
    fn refresh(&mut self) {
        self.rows.decide::<false>(T::ONE, self.chain.as_flattened_mut());
        stationary(&mut self.chain, &mut self.decision);
    }

    /// Writes each learner's share of a loss over the chain.
    fn share_out(&mut self, loss: &[T]) {
        for (row, &share) in self.chain.iter_mut().zip(&*self.decision) {
            emit::<T, false>(share, loss, row);
        }
    }
}

impl<T: Real, L: Node<T>, const N: usize> Node<T> for Swap<T, L, N> {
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
        self.share_out(loss);
        self.rows.observe(self.chain.as_flattened());
        self.refresh();
        value
    }
}

impl<T: Real, L: Node<T>, const N: usize> Part<T> for Swap<T, L, N> {
    const FACTS: Facts =
        Facts { dim: N, infosets: 0, sequence_form: false, steps_by_size: false, swapped: N, ..L::FACTS.times(N) };

    walk!(|swap, visitor| {
        let Self { rows, .. } = swap;
        visitor.part(Joint::Projected, rows);
        visitor.learner(swap);
    });

    fn start(&mut self, fresh: bool) -> Result<Bounds<T>, Error> {
        let limit = self.rows.start(fresh)?.limit;
        self.refresh();
        Ok(Bounds { limit, max_norm: T::ONE })
    }

    fn preview(&mut self, loss: &[T]) -> T {
        self.share_out(loss);
        self.rows.preview(self.chain.as_flattened());
        dot(&*self.decision, loss)
    }

    fn extent(&self, _: usize) -> Extent<T> {
        Extent::probability(3 * N)
    }
}

// It sums nothing itself, but stands between a new start and its learners.
impl<T: Real, L: Node<T>, const N: usize> Learner<T> for Swap<T, L, N> {
    fn adopt(&mut self) {
        self.refresh();
    }

    // A chain whose rows are all one point has that point as its stationary distribution.
    fn restart(&mut self, entries: &mut [T], step: Restart<'_, T>) {
        match step {
            Restart::Place { .. } => self.chain.iter_mut().for_each(|row| row.assign(entries)),
            Restart::Scale(_) => self.share_out(entries),
        }
        walks::restart(&mut self.rows, self.chain.as_flattened_mut(), step);
        self.refresh();
    }
}

impl<T: Real, L: Node<T> + Persist<T>, const N: usize> Persist<T> for Swap<T, L, N> {
    const BYTES: usize = HEAD + N * L::BYTES;

    fn transfer(&mut self, archive: &mut Archive<'_>, site: Site<'_, T>) {
        archive.head(Kind::Swap, &site, N);
        self.rows.transfer(archive, Site::root());
        if archive.loads() {
            self.refresh();
        }
    }
}
