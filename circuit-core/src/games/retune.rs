//! Giving a game new numbers. It keeps its regrets, and begins its averages afresh.
//!
//! The size of the regrets is a learner's inverse step. So they follow the payoffs' units, and are
//! kept from piling up: each change adds to them, and larger ones would make the next change slower.

use super::SelfPlay;
use super::payoff::Payoff;
use super::setup::Setup;
use crate::checkpoint::{Archive, Span, in_order};
use crate::circuit::Retune;
use crate::error::Error;
use crate::given::Slot;
use crate::kernel::{Vector, irregular};
use crate::node::Node;
use crate::scalar::Real;
use crate::walks;
use bytemuck::Zeroable;

/// What a game with parameters keeps from one `retune` to the next.
#[derive(Clone, Copy, Zeroable)]
pub struct RetuneState<T, const PLAYERS: usize = 2> {
    /// The size of the payoffs before the change, or zero if that is not known.
    pub(super) payoff_size: T,
    /// The iterations before the last change.
    iterations: T,
    /// The regrets that each player built up before the game settled, as a multiple of the payoffs' size.
    natural_regrets: [T; PLAYERS],
}

impl<T: Real, const PLAYERS: usize> RetuneState<T, PLAYERS> {
    /// Its part of a checkpoint.
    pub(super) fn transfer(&mut self, archive: &mut Archive<'_>) {
        for scalar in [&mut self.payoff_size, &mut self.iterations].into_iter().chain(&mut self.natural_regrets) {
            *scalar = scalar.saturated();
            archive.scalar(scalar, Span::up_to(T::SATURATION));
        }
    }
}

/// The regrets are natural up to the first `retune` after this many iterations.
const SETTLING: usize = 100;

/// Fills a vector of the `set` with irregular entries that add up to one. Checkpoints hold the size that it gives, so
/// it does not follow the layout.
fn probe<T: Real, C: Node<T>>(set: &C, vector: &mut [T]) {
    let total = (0..C::FACTS.dim).fold(T::ZERO, |total, j| total + irregular(j));
    let (shift, mut places) = ((T::ONE - total) / T::count(C::FACTS.dim), 0..);
    in_order(set, |coordinate| vector.put(coordinate, irregular::<T>(places.next().unwrap_or(0)) + shift));
}

/// The size of a loss on the set `C`. Among probabilities, a constant added to all does not count.
fn size<T: Real, C: Node<T>>(loss: &[T]) -> T {
    let origin = if C::FACTS.sequence_form { T::ZERO.load(loss, 0) } else { T::ZERO };
    loss.iter().fold(T::ZERO, |most, &entry| (entry - origin).magnitude().greater(most))
}

impl<T: Real, const PLAYERS: usize> RetuneState<T, PLAYERS> {
    /// The share of their `regrets` that the players keep, after the `latest` iterations.
    pub(super) fn kept_shares(&mut self, regrets: [T; PLAYERS], latest: u64) -> [T; PLAYERS] {
        let mut shares = [T::ONE; PLAYERS];
        for ((share, regrets), natural) in shares.iter_mut().zip(regrets).zip(&mut self.natural_regrets) {
            let regrets = regrets / self.payoff_size;
            if self.iterations < T::count(SETTLING) {
                *natural = regrets.greater(*natural);
            }
            let most = *natural + *natural / T::count(4);
            *share = if regrets > most && most > T::ZERO { most / regrets } else { T::ONE };
        }
        self.iterations += T::rounds(latest);
        shares
    }
}

impl<T: Real, G: Setup<T, N, M>, const N: usize, const M: usize, const PROOFS: usize> SelfPlay<T, G, N, M, PROOFS> {
    /// A measure of the payoffs' size, unless they make no difference to either player.
    pub(super) fn payoff_size(&mut self) -> Option<T> {
        let Self { first, second, payoff, .. } = self;
        probe(&second.circuit.root, &mut *second.loss);
        payoff.first_loss(&*second.loss, &mut first.loss);
        let (rows, noise) = (size::<T, G::First>(&*first.loss), T::NOISE * first.loss.largest());
        probe(&first.circuit.root, &mut *first.loss);
        payoff.second_loss(&*first.loss, &mut second.loss);
        Some(rows + size::<T, G::Second>(&*second.loss)).filter(|&size| size > T::count(4) * noise && size.finite())
    }

    /// [`Retune::adopt`], once the payoff has started. Returns the factor by which the payoffs have grown.
    pub(super) fn adopt_players(&mut self) -> T {
        let mut state = self.retune_state();
        let factor = self.adopt_with(&mut state);
        self.retuning.fill(state);
        factor
    }

    /// A copy of what it keeps for a `retune`, which is all zeros in a game without parameters.
    pub(super) fn retune_state(&self) -> RetuneState<T> {
        self.retuning.first().copied().unwrap_or(RetuneState::zeroed())
    }

    /// [`Self::adopt_players`], with this state.
    pub(super) fn adopt_with(&mut self, state: &mut RetuneState<T>) -> T {
        let (old, size, latest) = (state.payoff_size, self.payoff_size(), self.iterations());
        let factor = old.if_above(T::ZERO, size.unwrap_or(old) / old, T::ONE);
        if old > T::ZERO {
            let (first, second) = (&mut self.first.circuit.root, &mut self.second.circuit.root);
            let shares = state.kept_shares([walks::regrets(first), walks::regrets(second)], latest);
            walks::rescale(first, factor, shares[0]);
            walks::rescale(second, factor, shares[1]);
        }
        self.first.circuit.adopt();
        self.second.circuit.adopt();
        self.first.begin_afresh();
        self.second.begin_afresh();
        *self.error = Slot::Empty;
        // The attempt has shown that both circuits start.
        let _ = self.start_circuits();
        factor
    }
}

impl<T: Real, G: Setup<T, N, M>, const N: usize, const M: usize, const PROOFS: usize> Retune
    for SelfPlay<T, G, N, M, PROOFS>
{
    fn remember(&mut self) {
        self.started();
        self.first.circuit.remember();
        self.second.circuit.remember();
        if let (Some(size), [state]) = (self.payoff_size(), &mut **self.retuning) {
            state.payoff_size = size;
        }
    }

    fn attempt(&mut self) -> Result<(), Error> {
        self.payoff.attempt()?;
        self.first.circuit.attempt().and_then(|()| self.second.circuit.attempt())
    }

    fn revert(&mut self) {
        self.first.circuit.revert();
        self.second.circuit.revert();
    }

    fn adopt(&mut self) {
        self.payoff.start();
        self.adopt_players();
    }
}
