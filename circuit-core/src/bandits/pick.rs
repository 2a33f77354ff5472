//! A drawn action, and the estimate of all the losses that its own loss gives.

use crate::kernel::Vector;
use crate::scalar::Real;
use core::fmt;

/// How an action stood in a draw.
#[derive(Clone, Copy, PartialEq)]
enum Standing {
    /// It could not be drawn. It is charged what the drawn one lost, so that it neither gains nor falls behind.
    Barred,
    /// Its estimate is `loss / probability` if it is drawn, and otherwise zero.
    Rare,
    /// The same, with one half as the origin of the losses. That varies less, but can be far below zero.
    Common,
}

/// An action that a [`Bandit`](crate::Bandit) has drawn, to be given back with its loss.
///
/// Besides the action and its probability, it has a byte for each of the `N` actions.
#[derive(Clone, Copy, PartialEq)]
pub struct Pick<T, const N: usize> {
    action: u32,
    probability: T,
    standings: [Standing; N],
}

/// How many of the 2³² random numbers draw an action of this probability.
#[inline]
fn tickets<T: Real>(probability: T) -> u32 {
    (probability * (T::count(1 << 16) * T::count(1 << 16))).whole()
}

impl<T: Real, const N: usize> Pick<T, N> {
    /// Draws from a distribution, in which a probability below `rare` counts as that.
    pub(super) fn draw(distribution: &[T; N], random: u32, rare: T) -> Self {
        let mut standings = [Standing::Barred; N];
        // What rounding leaves over goes to the likeliest action.
        let (mut rest, mut drawn, mut likeliest) = (random, N, (0, 0));
        for (action, (&p, standing)) in distribution.iter().zip(&mut standings).enumerate() {
            let tickets = tickets(p);
            if tickets > 0 {
                *standing = if p < rare { Standing::Rare } else { Standing::Common };
            }
            if rest < tickets {
                drawn = drawn.min(action);
            }
            rest = rest.wrapping_sub(tickets);
            if tickets > likeliest.0 {
                likeliest = (tickets, action);
            }
        }
        let action = if drawn < N { drawn } else { likeliest.1 };
        Self { action: action as u32, probability: distribution.at(action), standings }
    }

    /// The action, from 0.
    #[inline]
    pub fn action(&self) -> usize {
        self.action as usize
    }

    /// The probability with which it was drawn.
    #[inline]
    pub fn probability(&self) -> T {
        self.probability
    }

    /// Which actions could have been drawn.
    pub(super) fn allowed(&self) -> [bool; N] {
        self.standings.map(|standing| standing != Standing::Barred)
    }

    /// An unbiased estimate of the loss of each action that could have been drawn, from the drawn
    /// one's `loss` between zero and one.
    pub(super) fn estimate(&self, loss: T) -> [T; N] {
        let mut estimates = [T::ZERO; N];
        for (action, (estimate, standing)) in estimates.iter_mut().zip(&self.standings).enumerate() {
            *estimate = match standing {
                Standing::Barred => loss,
                Standing::Rare => T::ZERO,
                Standing::Common => T::HALF,
            };
            if action == self.action() {
                *estimate += (loss - *estimate) / self.probability;
            }
        }
        estimates
    }
}

impl<T: fmt::Debug, const N: usize> fmt::Debug for Pick<T, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pick").field("action", &self.action).field("probability", &self.probability).finish()
    }
}
