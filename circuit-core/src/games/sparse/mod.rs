//! The payoff matrix of a game file, in the blocks that the macro found.

mod bundles;
mod slices;
mod tiles;

pub use bundles::Bundles;
pub use slices::Slices;
pub use tiles::Tiles;

use super::Player;
use super::enclosure::{BoundedLoss, RoundedPlan};
use super::payoff::Payoff;
use crate::checkpoint::{Archive, Order};
use crate::kernel::Enclosure;
use crate::labelled::Histories;
use crate::scalar::{LARGE, Lanes, Real, STRIPES, vectorized};
use bytemuck::Zeroable;
use core::marker::PhantomData;

/// The map from the opponent's plan to one player's loss. Its parts are written in this order.
pub struct Multiplication<T: 'static> {
    /// The first rows of vectors that are cleared, for the sake of the empty rows.
    pub blanks: &'static [u32],
    /// The rows that are dense together.
    pub tiles: Tiles<T>,
    /// Those of whole groups of irregular sets.
    pub bundles: Bundles<T>,
    /// The rest.
    pub slices: Slices<T>,
}

/// Writes a player's loss. Only the kernels that its tables use are compiled.
#[inline(always)]
fn multiply<T: Real, V: Lanes<Element = T>, P: SparseTables<T>, const PLAYER: usize>(
    zero: V,
    plan: &[T],
    loss: &mut [T],
) {
    let product = const { P::PRODUCTS[PLAYER] };
    for &row in product.blanks {
        for lane in zero.starts(0..STRIPES) {
            zero.store(loss, row as usize + lane);
        }
    }
    macro_rules! by_width {
        ($($width:literal)*) => {$(
            if const { P::PRODUCTS[PLAYER].tiles.width == $width && !P::PRODUCTS[PLAYER].tiles.tiles.is_empty() } {
                if const { V::WIDTH > 1 && !P::PRODUCTS[PLAYER].tiles.stencils.is_empty() } {
                    product.tiles.by_stencils::<V, $width>(zero, plan, loss);
                } else {
                    product.tiles.by_rows::<V, $width>(zero, plan, loss);
                }
            }
        )*};
    }
    by_width!(1 2 3 4 5 6 8);
    if const { !P::PRODUCTS[PLAYER].bundles.bundles.is_empty() } {
        product.bundles.multiply(zero, plan, loss);
    }
    product.slices.multiply(zero, plan, loss);
}

/// A game file's payoffs.
pub trait SparseTables<T: 'static> {
    /// The largest magnitude of an entry.
    const LARGEST: T;
    /// What the players' payoffs add up to.
    const SUM: T;
    /// Digests of the leaves' sequences and of their payoffs, which do not depend on the layout.
    const DIGESTS: [u32; 2];
    /// `y` to `-A y`, and `x` to `Aᵀ x`.
    const PRODUCTS: [&'static Multiplication<T>; 2];
    /// The ways to each player's information sets, unless that player has another set than the file's.
    const HISTORIES: [Option<&'static Histories<'static, T>>; 2];
}

/// The payoff matrix in the tables `P`.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Sparse<P>(PhantomData<P>);

impl<T: Real, P: SparseTables<T>, const R: usize, const C: usize> Payoff<T, R, C> for Sparse<P> {
    fn transfer(&mut self, archive: &mut Archive<'_>, _: [Order<'_>; 2], _: (&mut [T; R], &mut [T; C])) {
        archive.variant(3);
        archive.shape(P::DIGESTS[0] as usize);
        archive.digest(P::DIGESTS[1]);
    }

    fn largest(&self) -> T {
        P::LARGEST
    }

    #[inline(never)]
    fn first_loss(&mut self, y: &[T], loss: &mut [T; R]) {
        let Some(y) = y.first_chunk::<C>() else { return };
        vectorized!(T, const { R + C >= LARGE }, T::ZERO, |zero| multiply::<T, _, P, 0>(zero, y, loss));
    }

    #[inline(never)]
    fn second_loss(&mut self, x: &[T], loss: &mut [T; C]) {
        let Some(x) = x.first_chunk::<R>() else { return };
        vectorized!(T, const { R + C >= LARGE }, T::ZERO, |zero| multiply::<T, _, P, 1>(zero, x, loss));
    }

    fn enclose(&mut self, player: Player, other: RoundedPlan<'_, T>, out: &mut BoundedLoss<'_, T>) {
        let product = if player == Player::First { P::PRODUCTS[0] } else { P::PRODUCTS[1] };
        (0..out.loss.len()).for_each(|row| out.put(row, Enclosure::EMPTY));
        product.tiles.enclose(other, out);
        if const { P::PRODUCTS[0].bundles.bundles.len() + P::PRODUCTS[1].bundles.bundles.len() > 0 } {
            product.bundles.enclose(other, out);
        }
        product.slices.enclose(other, out);
    }

    fn sum(&self) -> T {
        P::SUM
    }

    fn histories(&self, player: Player) -> Option<&Histories<'_, T>> {
        P::HISTORIES[player as usize]
    }
}
