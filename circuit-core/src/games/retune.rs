//! Giving a game new numbers. It keeps its regrets, and begins its averages afresh.
//!
//! The size of the regrets is a learner's inverse step. So they follow the payoffs' units, and are
//! kept from piling up: each change adds to them, and larger ones would make the next change slower.

use super::SelfPlay;
use super::payoff::Payoff;
use super::setup::Setup;
use crate::checkpoint::in_order;
use crate::circuit::Retune;
use crate::error::Error;
use crate::given::Slot;
use crate::kernel::{Vector, irregular};
use crate::node::Node;
use crate::scalar::Real;
use crate::walks;

/// The scalars that a game with parameters keeps from one `retune` to the next: the payoffs' size,
/// the iterations so far, and each player's natural regrets as a multiple of that size.
pub const NOTES: usize = 4;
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

/// Scales what a player has learned at payoffs of the size `old` to those of the size `new`.
fn follow<T: Real>(player: &mut impl Node<T>, [old, new]: [T; 2], natural: &mut T, settled: bool) {
    let regrets = walks::regrets(player) / old;
    if !settled {
        *natural = regrets.greater(*natural);
    }
    let most = *natural + *natural / T::count(4);
    walks::rescale(player, new / old, if regrets > most && most > T::ZERO { most / regrets } else { T::ONE });
}

impl<T: Real, G: Setup<T, N, M>, const N: usize, const M: usize, const ROOM: usize> SelfPlay<T, G, N, M, ROOM> {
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

    /// [`Retune::adopt`], once the payoff has started.
    pub(super) fn adopt_players(&mut self) {
        let mut notes = [T::ZERO; NOTES];
        notes.assign(&self.notes);
        self.adopt_with(&mut notes);
        self.notes.assign(&notes);
    }

    /// The same, with these notes.
    pub(super) fn adopt_with(&mut self, [old, iterations, first, second]: &mut [T; NOTES]) {
        let (size, latest) = (self.payoff_size(), T::rounds(self.iterations()));
        if *old > T::ZERO {
            let (sizes, settled) = ([*old, size.unwrap_or(*old)], *iterations >= T::count(SETTLING));
            follow(&mut self.first.circuit.root, sizes, first, settled);
            follow(&mut self.second.circuit.root, sizes, second, settled);
            *iterations += latest;
        }
        self.first.circuit.adopt();
        self.second.circuit.adopt();
        self.first.begin_afresh();
        self.second.begin_afresh();
        *self.error = Slot::Empty;
        // The attempt has shown that both circuits start.
        let _ = self.foresee_refusals();
    }
}

impl<T: Real, G: Setup<T, N, M>, const N: usize, const M: usize, const ROOM: usize> Retune
    for SelfPlay<T, G, N, M, ROOM>
{
    fn remember(&mut self) {
        self.started();
        self.first.circuit.remember();
        self.second.circuit.remember();
        if let (Some(size), [old, ..]) = (self.payoff_size(), &mut **self.notes) {
            *old = size;
        }
    }

    fn attempt(&mut self) -> Result<(), Error> {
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
