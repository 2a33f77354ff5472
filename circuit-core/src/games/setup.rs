//! What a game's definition fixes, as one type.

use super::payoff::Payoff;
use super::regularizer::Regularizer;
use crate::measure::MOST_POWER;
use crate::node::{Facts, Node, Part};
use crate::scalar::Real;
use crate::state::{Array, Buffer};
use core::marker::PhantomData;

/// The players, the payoff and the options of a game of `N` rows and `M` columns.
pub trait Setup<T: Real, const N: usize, const M: usize> {
    /// The maximiser's circuit.
    type First: Node<T>;
    /// The minimiser's circuit.
    type Second: Node<T>;
    /// The first player's payoff.
    type Payoff: Payoff<T, N, M>;
    /// `d₁`.
    type FirstRegularizer: Regularizer<T>;
    /// `d₂`.
    type SecondRegularizer: Regularizer<T>;
    /// What `retune` keeps: [`NOTES`](super::NOTES) scalars, or none without parameters.
    type Notes: Buffer<T>;
    /// What an `anchored` game keeps from one epoch to the next, or nothing.
    type Anchoring: Buffer<T>;

    /// The facts of both circuits together.
    const FACTS: Facts = Self::First::FACTS.beside(Self::Second::FACTS);
    /// Whether it begins again from its average from time to time.
    const ANCHORED: bool = size_of::<Self::Anchoring>() > 0;
    /// The power of `t` in the averaging weight.
    const POWER: u32;
    /// Whether the second player learns against the first's old strategy.
    const SIMULTANEOUS: bool;
}

/// The one `Setup`. An `AVERAGING` of `usize::MAX` leaves the weights to the mildest learner.
#[derive(Clone)]
pub struct Definition<
    A,
    B,
    P,
    D1,
    D2,
    const AVERAGING: usize,
    const SIMULTANEOUS: bool,
    const NOTES: usize,
    const ANCHORING: usize,
>(PhantomData<(A, B, P, D1, D2)>);

impl<
    T,
    A,
    B,
    P,
    D1,
    D2,
    const AVERAGING: usize,
    const SIMULTANEOUS: bool,
    const NOTES: usize,
    const ANCHORING: usize,
    const N: usize,
    const M: usize,
> Setup<T, N, M> for Definition<A, B, P, D1, D2, AVERAGING, SIMULTANEOUS, NOTES, ANCHORING>
where
    T: Real,
    A: Node<T>,
    B: Node<T>,
    P: Payoff<T, N, M>,
    D1: Regularizer<T>,
    D2: Regularizer<T>,
{
    type First = A;
    type Second = B;
    type Payoff = P;
    type FirstRegularizer = D1;
    type SecondRegularizer = D2;
    type Notes = Array<T, NOTES>;
    type Anchoring = Array<T, ANCHORING>;

    const POWER: u32 = {
        let wanted = if AVERAGING == usize::MAX { A::FACTS.beside(B::FACTS).averaging } else { AVERAGING as u32 };
        if wanted < MOST_POWER { wanted } else { MOST_POWER }
    };
    const SIMULTANEOUS: bool = SIMULTANEOUS;
}
