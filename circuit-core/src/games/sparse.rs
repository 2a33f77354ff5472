//! The payoff matrix of a game file, in the blocks that the macro found.

use super::Player;
use super::enclosure::{Enclosed, Near};
use super::payoff::Payoff;
use crate::kernel::{Clip, Enclosure, Vector};
use crate::labelled::Histories;
use crate::scalar::{LARGE, Lanes, Real, STRIPES, vectorized};
use bytemuck::Zeroable;
use core::marker::PhantomData;

/// The map from the opponent's plan to one player's loss.
///
/// Neighbouring rows with neighbouring columns form tiles of small dense blocks, which share
/// their coefficients where they are equal. The other rows are sorted by length and taken a
/// vector at a time, in slices, with their columns gathered. Every row is in a tile or a slice.
pub struct Multiplication<T: 'static> {
    /// The columns in a block.
    pub width: usize,
    /// Each tile's first row, its height, and its number of blocks, in the order of the rows.
    pub tiles: &'static [[u32; 3]],
    /// Each block's first column, and its place among the blocks in `coefficients`.
    pub blocks: &'static [[u32; 2]],
    /// The blocks' columns, with zeros below the tile.
    pub coefficients: &'static [[T; STRIPES]],
    /// The steps in each slice.
    pub slices: &'static [u32],
    /// Each slice's rows. A lane without one is out of range.
    pub rows: &'static [[u32; STRIPES]],
    /// Each step's columns.
    pub columns: &'static [[u32; STRIPES]],
    /// Each step's entries.
    pub entries: &'static [[T; STRIPES]],
}

impl<T: Real> Multiplication<T> {
    /// A tile's last vector may spill zeros into later rows, which are written after it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn tiles<V: Lanes<Element = T>, const WIDTH: usize>(&self, zero: V, plan: &[T], loss: &mut [T]) {
        let (mut rest, coefficients) = (self.blocks, self.coefficients.as_chunks::<WIDTH>().0);
        for &[row, height, count] in self.tiles {
            let blocks;
            (blocks, rest) = rest.cut(count as usize);
            for lane in zero.starts(0..if V::WIDTH == 1 { height as usize } else { STRIPES }) {
                let mut sum = zero;
                for &[column, at] in blocks {
                    let Some(plan) = plan.get(column as usize..column as usize + WIDTH) else { return };
                    let Some(block) = coefficients.get(at as usize) else { return };
                    let mut part = zero.splat(-T::ZERO);
                    for (coefficients, &mass) in block.iter().zip(plan) {
                        part = part + zero.load(coefficients, lane) * zero.splat(mass);
                    }
                    sum = sum + part;
                }
                sum.store(loss, row as usize + lane);
            }
        }
    }

    #[inline(always)]
    fn slices<V: Lanes<Element = T>>(&self, zero: V, plan: &[T], loss: &mut [T]) {
        let mut start = 0;
        for (&steps, rows) in self.slices.iter().zip(self.rows) {
            let (columns, entries) = (self.columns.part(start, steps as usize), self.entries.after(start));
            start += steps as usize;
            for lane in zero.starts(0..STRIPES) {
                let mut sum = zero;
                for (columns, entries) in columns.iter().zip(entries) {
                    let mut masses = [T::ZERO; STRIPES];
                    for (mass, &column) in masses.iter_mut().zip(columns.part(lane, V::WIDTH)) {
                        let Some(&entry) = plan.get(column as usize) else { return };
                        *mass = entry;
                    }
                    let masses = zero.load(&masses, 0);
                    sum = sum + zero.load(entries, lane) * masses;
                }
                for (&row, sum) in rows.part(lane, V::WIDTH).iter().zip(sum.lanes()) {
                    sum.store(loss, row as usize);
                }
            }
        }
    }

    #[inline(always)]
    fn apply<V: Lanes<Element = T>>(&self, zero: V, plan: &[T], loss: &mut [T]) {
        match self.width {
            8 => self.tiles::<V, 8>(zero, plan, loss),
            6 => self.tiles::<V, 6>(zero, plan, loss),
            5 => self.tiles::<V, 5>(zero, plan, loss),
            4 => self.tiles::<V, 4>(zero, plan, loss),
            3 => self.tiles::<V, 3>(zero, plan, loss),
            2 => self.tiles::<V, 2>(zero, plan, loss),
            _ => self.tiles::<V, 1>(zero, plan, loss),
        }
        self.slices(zero, plan, loss);
    }

    /// The same product a row at a time, with a bound on each one's rounding.
    fn enclose(&self, other: Near<'_, T>, out: &mut Enclosed<'_, T>) {
        let mut rest = self.blocks;
        for &[row, height, count] in self.tiles {
            let blocks;
            (blocks, rest) = rest.cut(count as usize);
            for lane in 0..height as usize {
                let mut sum = Enclosure::EMPTY;
                for &[column, at] in blocks {
                    let block = self.coefficients.part(at as usize * self.width, self.width);
                    block
                        .iter()
                        .zip(column as usize..)
                        .for_each(|(entries, j)| other.add_to(&mut sum, entries.at(lane), j));
                }
                out.put(row as usize + lane, sum);
            }
        }
        let (mut start, dim) = (0, out.loss.len());
        for (&steps, rows) in self.slices.iter().zip(self.rows) {
            let (columns, entries) = (self.columns.part(start, steps as usize), self.entries.after(start));
            start += steps as usize;
            for (lane, &row) in rows.iter().enumerate().filter(|(_, row)| (**row as usize) < dim) {
                let mut sum = Enclosure::EMPTY;
                for (columns, entries) in columns.iter().zip(entries) {
                    other.add_to(&mut sum, entries.at(lane), columns.get(lane).map_or(0, |&column| column as usize));
                }
                out.put(row as usize, sum);
            }
        }
    }
}

/// A game file's payoffs.
pub trait SparseTables<T: 'static> {
    /// The largest magnitude of an entry.
    const LARGEST: T;
    /// `y` to `-A y`.
    const FIRST: Multiplication<T>;
    /// `x` to `Aᵀ x`.
    const SECOND: Multiplication<T>;
    /// The ways to each player's information sets, unless that player has another set than the file's.
    const HISTORIES: [Option<&'static Histories<'static, T>>; 2];
}

/// The payoff matrix in the tables `P`.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Sparse<P>(PhantomData<P>);

impl<T: Real, P: SparseTables<T>, const R: usize, const C: usize> Payoff<T, R, C> for Sparse<P> {
    fn largest(&self) -> T {
        P::LARGEST
    }

    #[inline(never)]
    fn first_loss(&mut self, y: &[T], loss: &mut [T; R]) {
        let Some(y) = y.first_chunk::<C>() else { return };
        vectorized!(T, const { R + C >= LARGE }, T::ZERO, |zero| P::FIRST.apply(zero, y, loss));
    }

    #[inline(never)]
    fn second_loss(&mut self, x: &[T], loss: &mut [T; C]) {
        let Some(x) = x.first_chunk::<R>() else { return };
        vectorized!(T, const { R + C >= LARGE }, T::ZERO, |zero| P::SECOND.apply(zero, x, loss));
    }

    fn enclose(&mut self, player: Player, other: Near<'_, T>, out: &mut Enclosed<'_, T>) {
        if player == Player::First { P::FIRST } else { P::SECOND }.enclose(other, out);
    }

    fn histories(&self, player: Player) -> Option<&Histories<'_, T>> {
        P::HISTORIES[player as usize]
    }
}
