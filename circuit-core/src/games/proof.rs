//! Measuring a game: a quick estimate of its gap, and a proof.
//!
//! A best response bounds the game's value only against a strategy that is feasible. So a proof
//! first moves both averages into their sets, and then rounds every sum against itself.

use super::enclosure::BoundedLoss;
use super::payoff::Payoff;
use super::regularizer::Regularizer;
use super::setup::Setup;
use super::{Player, SelfPlay};
use crate::error::Error;
use crate::kernel::{Vector, add_down, roundoff};
use crate::node::{Geometry, Node};
use crate::scalar::Real;

/// A gap that is certain.
#[derive(Clone, Copy)]
pub struct Proof<T> {
    /// A bound on the answer's gap, and on the distance of its value from the game's.
    pub gap: T,
    /// About as much of that as rounding alone accounts for. No smaller gap can be proved.
    pub rounding: T,
}

/// A game whose gap can be measured.
#[diagnostic::on_unimplemented(
    message = "a type in this game gives no best response",
    note = "a gap needs `BestResponse<N>` on every type in the game"
)]
pub trait Certify<T> {
    /// Whether its averages may lie outside their sets by more than rounding.
    const RELAXED: bool;
    /// Whether its best responses are only as exact as the square root of the rounding.
    const CURVED: bool;
    /// Whether a run puts off its next measurement until the target could be met, since each costs most of an iteration.
    const FORECASTS: bool = false;
    /// Whether its state has fewer digits than its scalar, so that the gap stalls far above a proof's rounding.
    const COARSE: bool = false;
    /// Whether it can mend its answer without a proof. A run then proves the mended answer first.
    const MENDS_FIRST: bool = false;

    /// Runs some iterations, and returns how many there have been, with what refused one.
    fn advance(&mut self, iterations: u64) -> (u64, Option<Error>);
    /// The answer's largest constraint violation.
    fn violation(&mut self) -> T;
    /// What both players gain by best responses to the answer, without regard for rounding.
    fn estimate(&mut self) -> T;
    /// A quick bound on that, if the players are known to have strategies and their multipliers give one.
    #[inline(always)]
    fn screen(&mut self) -> Option<T> {
        None
    }
    /// A certified gap.
    ///
    /// # Errors
    ///
    /// A player has no feasible strategy.
    fn prove(&mut self) -> Result<Proof<T>, Error>;
    /// Chooses the answer, until the next iteration: the feasible strategies of the last proof, or
    /// the averages. Says whether that changed it.
    fn choose_answer(&mut self, mended: bool) -> bool;
}

/// A game's certified gap, which is infinite if a player has no feasible strategy.
pub fn gap<T: Real>(game: &mut impl Certify<T>) -> T {
    game.prove().map_or(T::INFINITY, |proof| proof.gap)
}

impl<T: Real, G, const N: usize, const M: usize, const PROOFS: usize> Certify<T> for SelfPlay<T, G, N, M, PROOFS>
where
    G: Setup<T, N, M, First: Geometry<T>, Second: Geometry<T>>,
{
    const RELAXED: bool = G::FACTS.constrained || G::FACTS.opaque;
    const CURVED: bool =
        (Self::RELAXED && G::FACTS.curved) || G::FirstRegularizer::PRESENT || G::SecondRegularizer::PRESENT;

    fn advance(&mut self, iterations: u64) -> (u64, Option<Error>) {
        self.run(iterations);
        (self.iterations(), self.error())
    }

    fn violation(&mut self) -> T {
        SelfPlay::violation(self)
    }

    fn estimate(&mut self) -> T {
        self.measure(Self::gains)
    }

    fn screen(&mut self) -> Option<T> {
        if const { G::First::MULTIPLIERS + G::Second::MULTIPLIERS == 0 } {
            return None;
        }
        self.measure(|game| {
            game.load_losses_of_answers().then_some(())?;
            Some(game.first.screen()?.positive() + game.second.screen()?.positive()).filter(|gap| gap.finite())
        })
    }

    fn prove(&mut self) -> Result<Proof<T>, Error> {
        self.measure(Self::bounds)
    }

    fn choose_answer(&mut self, mended: bool) -> bool {
        let changed = Self::RELAXED && *self.first.answer_is_mended != mended;
        if changed {
            (*self.first.answer_is_mended, *self.second.answer_is_mended) = (mended, mended);
        }
        changed
    }
}

impl<T: Real, G, const N: usize, const M: usize, const PROOFS: usize> SelfPlay<T, G, N, M, PROOFS>
where
    G: Setup<T, N, M, First: Geometry<T>, Second: Geometry<T>>,
{
    /// Takes in hand each player's loss against the other's answer, and says whether those are finite.
    fn load_losses_of_answers(&mut self) -> bool {
        let Self { first, second, payoff, .. } = self;
        payoff.second_loss(first.write_answer(), &mut second.loss);
        payoff.first_loss(second.write_answer(), &mut first.loss);
        !G::Payoff::OPAQUE || (first.loss.mass() + second.loss.mass()).finite()
    }

    /// [`Certify::estimate`], within a measurement.
    fn gains(&mut self) -> T {
        let (known, Self { first, second, .. }) = (self.load_losses_of_answers(), self);
        // An infeasible average can beat every feasible response, which must not excuse the other.
        let gap = if known { T::ZERO.greater(first.gain()) + T::ZERO.greater(second.gain()) } else { T::INFINITY };
        if gap.finite() { gap } else { T::INFINITY }
    }

    /// [`Certify::prove`], within a measurement.
    fn bounds(&mut self) -> Result<Proof<T>, Error> {
        let mends = <Self as Certify<T>>::RELAXED && !*self.first.answer_is_mended;
        let estimate = if mends { self.gains() } else { T::ZERO };
        let value = self.payoff_of_answers();
        let Self { first, second, payoff, .. } = self;
        let shares = [first.mend()?, second.mend()?];

        let (x, y) = (first.buffers(shares[0]), second.buffers(shares[1]));
        let (scratch, own) = ([&mut *x.spare, &mut *y.spare], x.near.plan);
        let mut first_loss = BoundedLoss { loss: x.loss, error_bound: x.error_bound, scratch, own, rounding: T::ZERO };
        payoff.enclose(Player::First, y.near, &mut first_loss);
        let lost_by_first = (!G::Payoff::IS_ZERO_SUM).then(|| x.near.highest_loss(first_loss.loss));
        let (rounding, scratch) = (first_loss.rounding + roundoff::<T>() * value.magnitude(), [y.spare, x.spare]);
        let mut second_loss =
            BoundedLoss { loss: y.loss, error_bound: y.error_bound, scratch, own: y.near.plan, rounding };
        payoff.enclose(Player::Second, x.near, &mut second_loss);
        let rounding = second_loss.rounding;
        // The mended pair's value lies between the bounds. The averages' is as far again from that.
        let inner = if mends { second_loss.loss.dot(second_loss.own) } else { value };
        let lost_by_both = lost_by_first.map(|lost| lost + y.near.highest_loss(second_loss.loss) + rounding);
        if !(rounding + first.loss.mass() + second.loss.mass() + estimate).finite() {
            return Ok(Proof { gap: T::INFINITY, rounding: T::ZERO });
        }

        let (upper, lower) = (-first.lowest(), second.lowest());
        let gap = match lost_by_both {
            None => -add_down(lower.lesser(inner), -upper.greater(inner)) + (value - inner).magnitude(),
            Some(lost) => -add_down(add_down(lower, -upper), -lost),
        };
        Ok(Proof { gap: if (gap + upper + lower).finite() { gap.greater(estimate) } else { T::INFINITY }, rounding })
    }
}
