//! The players, as the factors of one product.

use crate::error::Error;
use crate::labelled::Strategy;
use crate::node::{Facts, Geometry, Optimum, PriceList, Want};
use crate::scalar::Real;
use crate::sets::{Product, Sequential};
use crate::walks;
use core::ops::Range;

/// What is asked of one player's set outside the iterations.
pub trait PlayerSet<T> {
    /// A weighted sum of its decisions, with its labels.
    fn strategy<'a>(&self, parts: (&'a [T], &'a [T], T)) -> Strategy<'a, T>;
    /// Whether it is one simplex, but for the empty sequence of a game file.
    fn is_simplex(&self) -> bool;
    /// A bound on the 1-norm of its decisions, once it has started.
    fn max_norm(&mut self) -> T;
    /// [`Geometry::respond`].
    fn lowest(&mut self, loss: &[T], spare: &mut [T], want: Want<'_, T>) -> T;
    /// [`Prices::prices`](crate::Prices::prices).
    fn prices(&mut self, at: Optimum<'_, T>, prices: &mut [T]) -> Result<usize, Error>;
    /// Adds to each action's `loss` what follows it at this `point`, outside the information sets.
    fn charge_actions(&self, point: &[T], loss: &mut [T]);
    /// The size of its learners' sums.
    fn regrets(&self) -> T;
    /// Makes those the sums of losses `factor` times as large, and keeps this share of them.
    fn rescale(&mut self, factor: T, kept: T);
}

impl<T: Real, C: Geometry<T>> PlayerSet<T> for C {
    fn strategy<'a>(&self, parts: (&'a [T], &'a [T], T)) -> Strategy<'a, T> {
        Strategy::new::<C>(parts)
    }

    fn is_simplex(&self) -> bool {
        let empty = usize::from(C::FACTS.file_treeplex);
        C::FACTS.infosets == 1 + empty
            && C::infoset::<false>(empty).is_some_and(|set| set.actions + empty >= C::FACTS.dim)
    }

    fn max_norm(&mut self) -> T {
        self.start(false).map_or(T::INFINITY, |bounds| bounds.max_norm)
    }

    fn lowest(&mut self, loss: &[T], spare: &mut [T], want: Want<'_, T>) -> T {
        self.respond(loss, spare, want)
    }

    fn prices(&mut self, at: Optimum<'_, T>, prices: &mut [T]) -> Result<usize, Error> {
        PriceList::fill(prices, |list| self.price(at, list))
    }

    fn charge_actions(&self, point: &[T], loss: &mut [T]) {
        if const { !C::FACTS.sequence_form } {
            walks::charge_actions(self, point, loss);
        }
    }

    fn regrets(&self) -> T {
        walks::regrets(self)
    }

    fn rescale(&mut self, factor: T, kept: T) {
        walks::rescale(self, factor, kept);
    }
}

/// Where a player stands in the product.
#[derive(Clone, Copy)]
pub struct Place {
    /// The first coordinate.
    pub start: usize,
    /// The first entry among the swaps' losses.
    pub swaps_start: usize,
    /// What is known of the player's set.
    pub facts: Facts,
}

impl Place {
    /// The coordinates.
    #[inline(always)]
    pub fn range(self) -> Range<usize> {
        self.start..self.start + self.facts.dim
    }

    /// The player's part of a vector.
    #[inline(always)]
    pub fn of<T>(self, vector: &[T]) -> &[T] {
        vector.get(self.range()).unwrap_or_default()
    }

    /// The same, to change.
    #[inline(always)]
    pub fn of_mut<T>(self, vector: &mut [T]) -> &mut [T] {
        vector.get_mut(self.range()).unwrap_or_default()
    }
}

/// A product of players. Its `Shape` tells them from their own factors: `()` is one player, and a pair is a product of two such.
pub trait Players<T, Shape> {
    /// How many there are.
    const COUNT: usize;
    /// The pairs of actions of those who are a `swap`.
    const SWAP_ENTRIES: usize;

    /// A player's place. Past the last player it is the last one's.
    fn place(player: usize) -> Place;
    /// That player's set.
    fn set(&self, player: usize) -> &dyn PlayerSet<T>;
    /// The same, to change.
    fn set_mut(&mut self, player: usize) -> &mut dyn PlayerSet<T>;
}

impl<T: Real, C: Geometry<T>> Players<T, ()> for C {
    const COUNT: usize = 1;
    const SWAP_ENTRIES: usize = C::FACTS.swapped_actions().pow(2);

    #[inline(always)]
    fn place(_: usize) -> Place {
        Place { start: 0, swaps_start: 0, facts: C::FACTS }
    }

    fn set(&self, _: usize) -> &dyn PlayerSet<T> {
        self
    }

    fn set_mut(&mut self, _: usize) -> &mut dyn PlayerSet<T> {
        self
    }
}

impl<T: Real, A: Geometry<T> + Players<T, X>, B: Players<T, Y>, X, Y> Players<T, (X, Y)> for Product<A, B, Sequential> {
    const COUNT: usize = <A as Players<T, X>>::COUNT + B::COUNT;
    const SWAP_ENTRIES: usize = <A as Players<T, X>>::SWAP_ENTRIES + B::SWAP_ENTRIES;

    #[inline(always)]
    fn place(player: usize) -> Place {
        let Some(later) = player.checked_sub(<A as Players<T, X>>::COUNT) else {
            return <A as Players<T, X>>::place(player);
        };
        let Place { start, swaps_start, facts } = B::place(later);
        Place { start: A::FACTS.dim + start, swaps_start: <A as Players<T, X>>::SWAP_ENTRIES + swaps_start, facts }
    }

    fn set(&self, player: usize) -> &dyn PlayerSet<T> {
        match player.checked_sub(<A as Players<T, X>>::COUNT) {
            None => Players::<T, X>::set(&self.0, player),
            Some(later) => self.1.set(later),
        }
    }

    fn set_mut(&mut self, player: usize) -> &mut dyn PlayerSet<T> {
        match player.checked_sub(<A as Players<T, X>>::COUNT) {
            None => Players::<T, X>::set_mut(&mut self.0, player),
            Some(later) => self.1.set_mut(later),
        }
    }
}

/// How many pairs of actions the players of `C` have who are a `swap`.
pub const fn swap_entries<T, C: Players<T, Shape>, Shape>() -> usize {
    C::SWAP_ENTRIES
}
