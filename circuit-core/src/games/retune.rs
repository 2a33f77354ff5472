//! Giving a game new numbers. It keeps its regrets, and begins its averages afresh.

use super::SelfPlay;
use super::payoff::Payoff;
use super::setup::Setup;
use crate::circuit::Retune;
use crate::error::Error;
use crate::given::Slot;
use crate::kernel::{Vector, irregular};
use crate::scalar::Real;
use crate::walks;

impl<T: Real, G: Setup<T, N, M>, const N: usize, const M: usize, const ROOM: usize> SelfPlay<T, G, N, M, ROOM> {
    /// A measure of the payoffs' size: their largest product with a vector of irregular entries.
    fn payoff_size(&mut self) -> T {
        self.second.loss.iter_mut().enumerate().for_each(|(j, y)| *y = irregular(j));
        self.payoff.first_loss(&*self.second.loss, &mut self.first.loss);
        self.first.loss.largest()
    }
}

impl<T: Real, G: Setup<T, N, M>, const N: usize, const M: usize, const ROOM: usize> Retune
    for SelfPlay<T, G, N, M, ROOM>
{
    type Before = T;

    fn remember(&mut self) -> T {
        self.started();
        self.first.circuit.remember();
        self.second.circuit.remember();
        self.payoff_size()
    }

    fn attempt(&mut self) -> Result<(), Error> {
        self.first.circuit.attempt().and_then(|()| self.second.circuit.attempt())
    }

    fn revert(&mut self) {
        self.first.circuit.revert();
        self.second.circuit.revert();
    }

    fn adopt(&mut self, size: T) {
        // Regrets in the old payoffs' units would drown the new ones, or be drowned by them.
        let factor = self.payoff_size() / size;
        if factor > T::ZERO && factor.finite() && !(T::HALF..=T::TWO).contains(&factor) {
            walks::rescale(&mut self.first.circuit.root, factor);
            walks::rescale(&mut self.second.circuit.root, factor);
        }
        self.first.circuit.adopt(());
        self.second.circuit.adopt(());
        self.first.begin_afresh();
        self.second.begin_afresh();
        *self.error = Slot::Empty;
        // The attempt has shown that both circuits start.
        let _ = self.foresee_refusals();
    }
}
