//! The children that a mixer chooses among.

use super::{Bounds, Extent, Facts, Infoset, Optimum, PriceList, Reader, Visitor, Want};
use crate::error::Error;
use crate::scalar::Real;
use bytemuck::Zeroable;

/// Where the first of some children stands.
#[derive(Clone, Copy)]
pub struct Place {
    /// Its first coordinate, if they are side by side.
    pub start: usize,
    /// Its position among all the children.
    pub action: usize,
}

/// Children that are `SHARED`, on the same coordinates, as in a hull, or else side by side, as
/// under an information set. `values` and `weights` have an entry for each child.
pub trait Branches<T: Real, const SHARED: bool>: Zeroable {
    /// The number of children.
    const COUNT: usize;
    /// Their facts, as if side by side.
    const FACTS: Facts;

    /// Starts them all.
    fn start(&mut self, fresh: bool) -> Result<Bounds<T>, Error>;
    /// Writes each decision times `scale` and its weight, adding up where they overlap.
    fn decide<const ADD: bool>(&mut self, scale: T, weights: &[T], out: &mut [T]);
    /// Writes one child's draw, and leaves the others' coordinates as they are.
    fn draw(&mut self, child: usize, random: u32, out: &mut [T]);
    /// Passes each its loss, and records the loss of its decision.
    fn observe(&mut self, loss: &[T], values: &mut [T]);
    /// The same, as a preview.
    fn preview(&mut self, loss: &[T], values: &mut [T]);
    /// Shows each to a visitor. Here `weights` has an entry for each of the mixer's children.
    fn visit(&mut self, place: Place, weights: &[T], visitor: &mut impl Visitor<T>);
    /// Shows each to a reader.
    fn read(&self, place: Place, reader: &mut impl Reader<T>);
    /// The range of a coordinate, before any weight.
    fn extent(&self, coordinate: usize) -> Extent<T>;
    /// An information set of a child, and that child's position.
    fn infoset<const LABELS: bool>(index: usize) -> Option<(Infoset, usize)>;
}

/// Children that give best responses.
pub trait Respond<T: Real, const SHARED: bool>: Branches<T, SHARED> {
    /// Records each child's lowest loss, with `out` as scratch space.
    fn lowest(&mut self, loss: &[T], values: &mut [T], out: &mut [T], want: Want<'_, T>);
    /// Writes one child's best response.
    fn locate(&mut self, child: usize, loss: &[T], out: &mut [T]);
    /// Prices each, given its weight. Their points lie side by side, also where they share a loss.
    fn price(&mut self, weights: &[T], at: Optimum<'_, T>, list: &mut PriceList<'_, T>) -> Result<(), Error>;
    /// Mends each one's share of an average. Side by side, that is its part, times its weight.
    fn mend(&mut self, weights: &[T], average: &mut [T], radius: &mut [T]) -> Result<(), Error>;
}
