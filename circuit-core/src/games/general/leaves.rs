//! The payoffs of a game file, leaf by leaf.

use super::payoffs::{Outcomes, Payoffs};
use super::players::Place;
use crate::checkpoint::Archive;
use crate::kernel::Vector;
use crate::labelled::Histories;
use crate::node::Labels;
use crate::scalar::Real;
use bytemuck::Zeroable;
use core::marker::PhantomData;

/// The tables of a game file with `P` players. A coordinate is one of all the players' together.
pub trait LeafTables<T: 'static, const P: usize> {
    /// Whether the file is a table, whose cells are the leaves.
    const IS_TABLE: bool;
    /// For each coordinate, where the terms of its loss end.
    const ENDS: &'static [u32];
    /// Each term's factor: a loss, times chance's share.
    const FACTORS: &'static [T];
    /// The unit of those factors.
    const UNIT: T;
    /// Each term's coordinate of every other player. A lone player has the empty sequence there.
    const OTHERS: &'static [u32];
    /// Each leaf's coordinate of every player.
    const LEAVES: &'static [u32];
    /// Chance's share in each leaf.
    const CHANCES: &'static [T];
    /// The outcomes' numbers and labels, as if they were information sets.
    const OUTCOMES: &'static Labels;
    /// For each node that has an outcome, its place among those, and the first leaf below the node and the first after it.
    const OUTCOME_NODES: &'static [[u32; 3]];
    /// Each player's lowest payoff, and then each one's highest.
    const RANGES: &'static [T];
    /// How many roundings a term of a payoff may suffer.
    const ROUNDINGS: usize;
    /// Digests of the leaves' sequences and of their payoffs, which do not depend on the layout.
    const DIGESTS: [u32; 2];
    /// The ways to each player's information sets.
    const HISTORIES: [&'static Histories<'static, T>; P];
}

/// The payoffs in the tables `X`.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Leaves<X>(PhantomData<X>);

/// A `factor` times the `plan` at some `coordinates`.
#[inline(always)]
fn product<T: Real>(factor: T, coordinates: &[u32], plan: &[T]) -> T {
    coordinates.iter().fold(factor, |product, &coordinate| product * plan.at(coordinate as usize))
}

impl<T: Real, X: LeafTables<T, P>, const P: usize> Payoffs<T, P> for Leaves<X> {
    const IS_TABLE: bool = X::IS_TABLE;
    const SKIPPED: usize = 1;

    #[inline]
    fn losses(&self, _: &[Place; P], plan: &[T], loss: &mut [T]) {
        let (mut terms, mut start) = (X::FACTORS.iter().zip(X::OTHERS.chunks_exact(P.max(2) - 1)), 0);
        for (loss, &end) in loss.iter_mut().zip(X::ENDS) {
            let own = terms.by_ref().take(end.saturating_sub(start) as usize);
            (*loss, start) =
                (X::UNIT * own.fold(T::ZERO, |sum, (&factor, others)| sum + product(factor, others, plan)), end);
        }
    }

    #[inline]
    fn add_joint(&self, _: &[Place; P], plan: &[T], weight: T, sums: &mut [T]) {
        for (sum, leaf) in sums.iter_mut().zip(X::LEAVES.chunks_exact(P)) {
            *sum += product(weight, leaf, plan);
        }
    }

    // The leaves' probabilities add up to one.
    fn size(&self, player: usize, _: &[T; P]) -> T {
        X::RANGES.at(player).magnitude().greater(X::RANGES.at(P + player).magnitude())
    }

    fn roundings(&self, _: &[Place; P]) -> usize {
        X::ROUNDINGS
    }

    fn spread(&self, player: usize) -> T {
        X::RANGES.at(P + player) - X::RANGES.at(player)
    }

    fn transfer(&self, archive: &mut Archive<'_>) {
        archive.variant(3);
        archive.shape(X::DIGESTS[0] as usize);
        archive.digest(X::DIGESTS[1]);
    }

    fn histories(&self, player: usize) -> Option<&'static Histories<'static, T>> {
        X::HISTORIES.get(player).copied()
    }

    fn outcomes(&self) -> Option<Outcomes<T>> {
        Some(Outcomes { labels: X::OUTCOMES, nodes: X::OUTCOME_NODES, chances: X::CHANCES })
    }
}
