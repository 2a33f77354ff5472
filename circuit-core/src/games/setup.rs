//! What a game's definition fixes, as one type.

use super::anchoring::AnchorState;
use super::payoff::Payoff;
use super::regularizer::Regularizer;
use super::retune::RetuneState;
use crate::measure::MOST_POWER;
use crate::node::{Facts, Node, Part};
use crate::scalar::Real;
use crate::state::{Array, Buffer};
use core::marker::PhantomData;

/// The option `updates`.
#[derive(Clone, Copy)]
pub enum Updates {
    /// The second player learns against the first's new strategy.
    Alternating,
    /// Against the old one.
    Simultaneous,
    /// As `Alternating`, under the rule [`Midpoint`](crate::learners::Midpoint).
    Midpoint,
}

impl Updates {
    /// The one at this place, which is how a type names it.
    pub const fn numbered(place: u8) -> Self {
        [Self::Alternating, Self::Simultaneous, Self::Midpoint][place as usize]
    }
}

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
    /// One [`RetuneState`], or none without parameters.
    type Retuning: Buffer<RetuneState<T>>;
    /// One [`AnchorState`] if the game is `anchored`, or else none.
    type Anchoring: Buffer<AnchorState<T>>;
    /// A scalar for each learned multiplier of a player.
    type Multipliers: Buffer<T>;

    /// The facts of both circuits together.
    const FACTS: Facts = Self::First::FACTS.beside(Self::Second::FACTS);
    /// Whether it begins again from its average from time to time.
    const ANCHORED: bool = Self::Anchoring::LEN > 0;
    /// The option `averaging`, if it is given.
    const GIVEN_POWER: Option<u32>;
    /// The power of `t` in the averaging weight.
    const POWER: u32 = power(Self::GIVEN_POWER, Self::FACTS.averaging.power);
    /// What that was when checkpoints had format 1.
    const POWER_IN_FORMAT_1: u32 = power(Self::GIVEN_POWER, Self::FACTS.averaging.in_format_1);
    /// The option `updates`.
    const UPDATES: Updates;
    /// Whether the second player learns against the first's old strategy.
    const SIMULTANEOUS: bool = matches!(Self::UPDATES, Updates::Simultaneous);
}

const fn power(given: Option<u32>, default: u32) -> u32 {
    let wanted = if let Some(given) = given { given } else { default };
    if wanted < MOST_POWER { wanted } else { MOST_POWER }
}

/// The one `Setup`. An `AVERAGING` of `usize::MAX` leaves the weights to the mildest learner. The last three constants
/// are the lengths of its buffers.
#[derive(Clone)]
pub struct Definition<
    A,
    B,
    P,
    D1,
    D2,
    const AVERAGING: usize,
    const UPDATES: u8,
    const RETUNING: usize,
    const ANCHORING: usize,
    const MULTIPLIERS: usize,
>(PhantomData<(A, B, P, D1, D2)>);

impl<
    T,
    A,
    B,
    P,
    D1,
    D2,
    const AVERAGING: usize,
    const UPDATES: u8,
    const RETUNING: usize,
    const ANCHORING: usize,
    const MULTIPLIERS: usize,
    const N: usize,
    const M: usize,
> Setup<T, N, M> for Definition<A, B, P, D1, D2, AVERAGING, UPDATES, RETUNING, ANCHORING, MULTIPLIERS>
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
    type Retuning = Array<RetuneState<T>, RETUNING>;
    type Anchoring = Array<AnchorState<T>, ANCHORING>;
    type Multipliers = Array<T, MULTIPLIERS>;

    const GIVEN_POWER: Option<u32> = if AVERAGING == usize::MAX { None } else { Some(AVERAGING as u32) };
    const UPDATES: Updates = Updates::numbered(UPDATES);
}
