//! The circuits that a bandit can play on: its set, bare or under constraints.

use crate::dual::Penalty;
use crate::geometry::treeplex::infosets;
use crate::kernel::{Clip, Vector};
use crate::learners::Rule;
use crate::node::{Focus, Geometry, Infoset, Node};
use crate::projection::Divergence;
use crate::region::Layout;
use crate::scalar::Real;
use crate::sets::{Intersect, Lagrangian, OnSimplex, Play, Product, Repeat, Simplex, restrict};

/// A set in which every distribution has to lie. The defaults are those of a product of simplexes.
pub trait Confine<T: Real>: Node<T> {
    /// Whether it has constraints, so that its decision is a projection.
    const PROJECTS: bool = false;

    /// Writes what the decision would be without constraints, over the present one.
    #[inline]
    fn decide_freely(&mut self, _decision: &mut [T]) {}

    /// Writes the decision among the `allowed` actions, over the present one, and says whether there is any.
    #[inline]
    fn decide_among(&mut self, decision: &mut [T], allowed: &[bool]) -> bool {
        self.confine(decision, allowed)
    }

    /// Moves a distribution to those actions, and says whether that could be done.
    #[inline]
    fn confine(&mut self, distribution: &mut [T], allowed: &[bool]) -> bool {
        infosets::<T, Self>().all(|Infoset { first, actions, .. }| {
            restrict(distribution.part_mut(first, actions), allowed.part(first, actions))
        })
    }

    /// Moves some weights into the set, and says whether that could be done. Those that are zero stay so.
    #[inline]
    fn normalize<const N: usize>(&mut self, weights: &mut [T; N]) -> bool {
        for set in infosets::<T, Self>() {
            let share = T::ONE / set.total(weights);
            weights.part_mut(set.first, set.actions).iter_mut().for_each(|weight| *weight *= share);
        }
        true
    }
}

/// Such a set, perhaps under a `lagrangian`.
pub trait Arms<T: Real>: Node<T> {
    /// The set.
    type Set: Confine<T>;

    /// Reaches it.
    fn set(&mut self) -> &mut Self::Set;

    /// What the constraints add to each loss, and to that of the decision.
    #[inline]
    fn penalties(&self) -> Option<(&[T], T)> {
        None
    }

    /// Learns from estimates of losses whose `spread` is known. `play` turns the set's decision into a distribution like the reported pick's.
    #[inline]
    fn learn<const N: usize>(
        &mut self,
        estimates: &[T; N],
        _spread: impl FnOnce() -> T,
        _play: &impl Play<T, Self::Set>,
    ) {
        self.observe(estimates);
    }
}

/// Both traits, for sets that stand under no `lagrangian`.
macro_rules! bare {
    ($([$($generics:tt)*] $Set:ty $(where $Own:ty)? { $($items:tt)* })*) => {$(
        impl<T: Real, $($generics)*> Confine<T> for $Set $(where $Own: Node<T>)? {
            $($items)*
        }

        impl<T: Real, $($generics)*> Arms<T> for $Set $(where $Own: Node<T>)? {
            type Set = Self;

            #[inline(always)]
            fn set(&mut self) -> &mut Self {
                self
            }
        }
    )*};
}

bare! {
    [R: Rule<T>, const K: usize] Simplex<T, R, K> {}
    [L: Node<T>] OnSimplex<L> {}
    [A, B, S] Product<A, B, S> where Self {}
    [A, S, const K: usize] Repeat<A, S, K> where Self {}
    [A: Geometry<T>, C: Layout<T>, D: Divergence<T>] Intersect<T, A, C, D> {
        const PROJECTS: bool = true;

        fn decide_freely(&mut self, decision: &mut [T]) {
            self.region.child.decide::<false>(T::ONE, decision);
        }

        // What the constraints have pushed away may be undone among fewer actions.
        fn decide_among(&mut self, decision: &mut [T], allowed: &[bool]) -> bool {
            self.decide_freely(decision);
            Intersect::confine(self, decision, allowed)
        }

        fn confine(&mut self, distribution: &mut [T], allowed: &[bool]) -> bool {
            Intersect::confine(self, distribution, allowed)
        }

        fn normalize<const N: usize>(&mut self, weights: &mut [T; N]) -> bool {
            let allowed = weights.map(|weight| weight > T::ZERO);
            Intersect::confine(self, weights, &allowed)
        }
    }
}

impl<T: Real, A: Confine<T>, C: Layout<T>, P: Penalty<T>> Arms<T> for Lagrangian<T, A, C, P> {
    type Set = A;

    #[inline(always)]
    fn set(&mut self) -> &mut A {
        &mut self.region.child
    }

    #[inline]
    fn penalties(&self) -> Option<(&[T], T)> {
        Some(self.penalty_gradient())
    }

    // An estimate is far larger than any loss, so the multipliers' scales come from the spread.
    fn learn<const N: usize>(&mut self, estimates: &[T; N], spread: impl FnOnce() -> T, play: &impl Play<T, A>) {
        let mut typical = [spread(); N];
        infosets::<T, A>().for_each(|set| typical.put(set.first, T::ZERO));
        self.observe_as(Focus::NONE, estimates, &typical, play);
    }
}
