//! Self-play, and the saddle-point gap that it drives to zero.

use super::anchoring::{Motion, Phase};
use super::payoff::Payoff;
use super::regularizer::Regularizer;
use super::setup::Setup;
use super::side::Side;
use crate::error::Error;
use crate::given::Slot;
use crate::labelled::{Strategy, Values};
use crate::scalar::Real;
use crate::state::{Derived, Learned};
use crate::walks;
use bytemuck::Zeroable;
use nalgebra::SVector;

/// One of a game's two players.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Player {
    /// The player of the rows, who maximises the payoff. Player 1 of a game file.
    First,
    /// The player of the columns, who minimises it.
    Second,
}

/// Two circuits, of `N` and `M` coordinates, playing the game `G`.
///
/// ```text
///  ┌─▶ -A y + ∇d₁ ─▶ [ first ] ─ x ──┐
///  └─ y ─ [ second ] ◀─ Aᵀ x + ∇d₂ ◀─┘
/// ```
///
/// Under simultaneous updates, the gap of the average strategies is at most the sum of the two average regrets (the
/// paper's folk theorem). When the players take turns it may be larger, so it is always measured.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct SelfPlay<T: Real, G: Setup<T, N, M>, const N: usize, const M: usize, const PROOFS: usize> {
    /// The maximiser.
    pub first: Side<T, G::First, G::FirstRegularizer, G::Multipliers, N, PROOFS>,
    /// The minimiser.
    pub second: Side<T, G::Second, G::SecondRegularizer, G::Multipliers, M, PROOFS>,
    /// The first player's payoff.
    pub payoff: G::Payoff,
    /// What one `retune` tells the next, if the game has parameters.
    pub(super) retuning: Learned<G::Retuning>,
    /// What one epoch tells the next, if the game is `anchored`.
    pub(super) anchoring: Learned<G::Anchoring>,
    /// Whether the first decisions have been made. A `const fn` leaves that to the first use.
    started: Derived<bool>,
    /// The refusal that cut the last run short, if one did.
    pub(super) error: Learned<Slot<Error>>,
}

/// A game, and what ends its measurement: also if a user's type panics in it.
struct MeasurementGuard<'a, G, F: FnMut(&mut G)>(&'a mut G, F);

impl<G, F: FnMut(&mut G)> Drop for MeasurementGuard<'_, G, F> {
    #[inline]
    fn drop(&mut self) {
        (self.1)(self.0);
    }
}

impl<T: Real, G: Setup<T, N, M>, const N: usize, const M: usize, const PROOFS: usize> SelfPlay<T, G, N, M, PROOFS> {
    /// Makes the first decisions.
    pub fn start(&mut self) -> Result<(), Error> {
        self.payoff.start();
        self.start_players()
    }

    /// The same, once the payoff has started.
    #[inline(always)]
    pub(super) fn start_players(&mut self) -> Result<(), Error> {
        *self.started = true;
        let started = self.start_circuits();
        self.first.regularizer.anchor(self.first.circuit.decision().as_slice());
        self.second.regularizer.anchor(self.second.circuit.decision().as_slice());
        started
    }

    /// Starts both circuits, and works out whether a loss could ever be refused.
    #[inline(always)]
    pub(super) fn start_circuits(&mut self) -> Result<(), Error> {
        (*self.first.checks_losses, *self.second.checks_losses) = (true, true);
        let (first, second) = (self.first.circuit.start(), self.second.circuit.start());
        let (first, second, largest) = (first?, second?, self.payoff.largest());
        if largest.finite() && !G::FACTS.has_user_learner {
            *self.first.checks_losses = largest * second.max_norm > self.first.circuit.loss_limit();
            *self.second.checks_losses = largest * first.max_norm > self.second.circuit.loss_limit();
        }
        Ok(())
    }

    /// The game, started. If that fails, every loss is refused.
    #[inline]
    pub fn started(&mut self) -> &mut Self {
        if !*self.started {
            let _ = self.start();
        }
        self
    }

    /// One iteration, or the rest of one that the second player refused.
    #[inline]
    fn iterate(&mut self) -> Result<(), Error> {
        let Self { first, second, payoff, .. } = self;
        let whole = first.average.rounds() == second.average.rounds();
        if whole && G::SIMULTANEOUS {
            payoff.second_loss(first.plan(), &mut second.loss);
        }
        if whole {
            payoff.first_loss(second.plan(), &mut first.loss);
            first.learn(G::POWER, G::ANCHORED)?;
        }
        if !(whole && G::SIMULTANEOUS) {
            payoff.second_loss(first.plan(), &mut second.loss);
        }
        second.learn(G::POWER, G::ANCHORED)?;
        if let [state] = &mut **self.anchoring
            && Phase::of(second.average.rounds()) == Phase::Last
        {
            let restarts = Motion::restarts([first.motion(), second.motion()], second.average.rounds(), state);
            first.restart(restarts[0]);
            second.restart(restarts[1]);
        }
        Ok(())
    }

    /// Runs this many iterations, or up to the first loss that is refused.
    pub fn run(&mut self, iterations: u64) {
        self.started();
        if iterations > 0 {
            (*self.first.answer_is_mended, *self.second.answer_is_mended) = (false, false);
        }
        *self.error = match (0..iterations).try_for_each(|_| self.iterate()) {
            Ok(()) => Slot::Empty,
            Err(error) => Slot::Full(error),
        };
    }

    /// The iterations so far.
    pub fn iterations(&self) -> u64 {
        self.second.average.rounds()
    }

    /// What cut the last run short, if anything did.
    pub fn error(&self) -> Option<Error> {
        self.error.get().copied()
    }

    /// What a player wins under the answers. For the first in a zero-sum game, that is `x̄ᵀ A ȳ`.
    pub fn value(&mut self, player: Player) -> T {
        self.measure(|game| match player {
            Player::First if !G::Payoff::IS_ZERO_SUM => {
                game.payoff.first_loss(game.second.write_answer(), &mut game.first.loss);
                T::ZERO - game.first.value()
            }
            Player::First => game.payoff_of_answers(),
            Player::Second => game.payoff.sum() - game.payoff_of_answers(),
        })
    }

    /// What the second player loses, within a measurement.
    pub(super) fn payoff_of_answers(&mut self) -> T {
        self.payoff.second_loss(self.first.write_answer(), &mut self.second.loss);
        self.second.value()
    }

    /// Makes a measurement, for which both circuits lend a vector, and gives those back.
    #[inline]
    pub(super) fn measure<R>(&mut self, measurement: impl FnOnce(&mut Self) -> R) -> R {
        let guard = MeasurementGuard(self.started(), |game: &mut Self| {
            game.first.end_measurement();
            game.second.end_measurement();
        });
        measurement(guard.0)
    }

    /// The largest constraint violation of the answer.
    pub fn violation(&mut self) -> T {
        self.started();
        if const { !G::FACTS.constrained } {
            return T::ZERO;
        }
        self.measure(|game| game.first.violation().greater(game.second.violation()))
    }

    /// How many projections have run out of iterations.
    pub fn stalls(&self) -> u64 {
        walks::stalls(&self.first.circuit.root) + walks::stalls(&self.second.circuit.root)
    }

    /// A player's answer or present strategy.
    pub fn strategy(&self, player: Player, answer: bool) -> Strategy<'_, T> {
        let strategy = match player {
            Player::First => self.first.strategy(answer),
            Player::Second => self.second.strategy(answer),
        };
        strategy.named(self.payoff.naming(player))
    }

    /// Both players' answers.
    #[inline]
    pub fn averages(&mut self) -> (&SVector<T, N>, &SVector<T, M>) {
        let Self { first, second, .. } = self.started();
        (first.answer(), second.answer())
    }

    /// Both players' present strategies.
    #[inline]
    pub fn decisions(&mut self) -> (&SVector<T, N>, &SVector<T, M>) {
        let Self { first, second, .. } = self.started();
        (first.circuit.decision(), second.circuit.decision())
    }

    /// The values of a player's information sets and actions, under the answers.
    pub fn values(&mut self, player: Player) -> Values<'_, T> {
        self.measure(|Self { first, second, payoff, .. }| match player {
            Player::First => first.counterfactual_losses(payoff, player, second.write_answer()),
            Player::Second => second.counterfactual_losses(payoff, player, first.write_answer()),
        });
        let Self { first, second, payoff, .. } = self;
        // A locked set keeps a faint mass where it is never reached.
        let floor = if G::FACTS.locked { T::count(1 << 10) * T::FAINT } else { T::TINY };
        match player {
            Player::First => first.values(payoff, player, second.strategy(true), floor),
            Player::Second => second.values(payoff, player, first.strategy(true), floor),
        }
    }
}
