//! What a game of any sum asks of its payoffs.

use super::players::Place;
use crate::checkpoint::Archive;
use crate::labelled::Histories;
use crate::node::Labels;
use crate::scalar::Real;
use bytemuck::Zeroable;

/// The most bytes of payoffs in a checkpoint: their kind, and a word.
pub const PAYOFFS_BYTES: usize = 5;

/// A game file's outcomes.
#[derive(Clone, Copy)]
pub struct Outcomes<T: 'static> {
    /// Their numbers and labels, as if they were information sets.
    pub labels: &'static Labels,
    /// For each node that has one, its place among those, and the first leaf below the node and the first after it. They are sorted.
    pub nodes: &'static [[u32; 3]],
    /// Chance's share in each leaf.
    pub chances: &'static [T],
}

/// The payoffs of `P` players, whose coordinates lie side by side at some `places`.
///
/// The *joint play* has an entry for each cell of a table, or each leaf of a tree: the product of the players' coordinates there.
pub trait Payoffs<T: Real, const P: usize>: Zeroable {
    /// Whether the joint play has a cell for each choice of actions, with the first player's varying fastest. Otherwise it has leaves.
    const IS_TABLE: bool;
    /// How many coordinates each player has before the first action of that table.
    const SKIPPED: usize;

    /// Writes each player's `loss` against the others' part of the `plan`.
    fn losses(&self, places: &[Place; P], plan: &[T], loss: &mut [T]);
    /// Adds the joint play of a `plan` to `sums`, with this `weight`.
    fn add_joint(&self, places: &[Place; P], plan: &[T], weight: T, sums: &mut [T]);
    /// A bound on the magnitudes of all the terms in a player's payoff, added up, for decisions of these `norms`.
    fn size(&self, player: usize, norms: &[T; P]) -> T;
    /// How many roundings each of those terms may suffer, in the decisions and on its way into a loss.
    fn roundings(&self, places: &[Place; P]) -> usize;
    /// The distance from a player's lowest payoff to the highest.
    fn spread(&self, player: usize) -> T;
    /// Their kind and their numbers in a checkpoint.
    fn transfer(&self, archive: &mut Archive<'_>);

    /// The ways to a player's information sets, if it is a game file.
    fn histories(&self, _player: usize) -> Option<&'static Histories<'static, T>> {
        None
    }

    /// Its outcomes, if it is a game file.
    fn outcomes(&self) -> Option<Outcomes<T>> {
        None
    }
}
