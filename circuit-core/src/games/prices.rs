//! The prices of a player's constraints.
//!
//! Multipliers that are optimal against an optimal strategy of the opponent are optimal for the whole game.

use super::payoff::Payoff;
use super::setup::Setup;
use super::{Player, SelfPlay};
use crate::error::Error;
use crate::node::Geometry;
use crate::scalar::Real;

/// A game whose constraints can be priced.
pub trait Priced<T> {
    /// [`Prices::prices`](crate::Prices::prices).
    ///
    /// # Errors
    ///
    /// As there.
    fn prices(&mut self, player: Player, prices: &mut [T]) -> Result<usize, Error>;
}

impl<T: Real, G, const N: usize, const M: usize, const PROOFS: usize> Priced<T> for SelfPlay<T, G, N, M, PROOFS>
where
    G: Setup<T, N, M, First: Geometry<T>, Second: Geometry<T>>,
{
    fn prices(&mut self, player: Player, prices: &mut [T]) -> Result<usize, Error> {
        self.measure(|Self { first, second, payoff, .. }| match player {
            Player::First => {
                payoff.first_loss(second.write_answer(), &mut first.loss);
                first.prices(prices)
            }
            Player::Second => {
                payoff.second_loss(first.write_answer(), &mut second.loss);
                second.prices(prices)
            }
        })
    }
}
