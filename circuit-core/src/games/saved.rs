//! A game in a checkpoint.

use super::SelfPlay;
use super::anchoring::{ANCHOR_NOTES, transfer_anchoring};
use super::payoff::{PAYOFF_BYTES, Payoff};
use super::regularizer::Regularizer;
use super::retune::NOTES;
use super::setup::Setup;
use super::side::Side;
use crate::checkpoint::{HEAD, Kind, Order, Persist, Site, Span, Tape, WORD, in_order};
use crate::circuit::Retune;
use crate::given::Slot;
use crate::kernel::Vector;
use crate::scalar::Real;

impl<T: Real, G: Setup<T, N, M>, const N: usize, const M: usize, const ROOM: usize> SelfPlay<T, G, N, M, ROOM> {
    /// The most bytes of a game besides its players'.
    pub(super) const OWN_BYTES: usize = HEAD + WORD + PAYOFF_BYTES + 1 + (NOTES + ANCHOR_NOTES) * size_of::<T>();

    /// What follows the players. Under other numbers it ends as a `retune` does.
    pub(super) fn transfer_rest(&mut self, tape: &mut Tape<'_>) {
        tape.digest(G::POWER);
        tape.digest(u32::from(G::SIMULTANEOUS));
        let Self { first, second, payoff, .. } = self;
        let orders: [Order<'_>; 2] =
            [&|visit| in_order(&first.circuit.root, visit), &|visit| in_order(&second.circuit.root, visit)];
        payoff.transfer(tape, orders, (&mut first.loss, &mut second.loss));
        tape.variant(u8::from(!self.anchoring.is_empty()));
        if let [speed, balance] = &mut **self.anchoring {
            transfer_anchoring(tape, [speed, balance]);
        }

        // A game without parameters keeps no notes, but may be restored by a program with other payoffs.
        let mut notes = [T::ZERO; NOTES];
        notes.assign(&self.notes);
        if tape.saves() {
            notes[0] = self.payoff_size().unwrap_or(notes[0]);
        }
        for note in &mut notes {
            *note = note.saturated();
            tape.scalar(note, Span::up_to(T::SATURATION));
        }
        if tape.adopts() {
            self.first.circuit.remember();
            self.second.circuit.remember();
            self.payoff.start();
            self.adopt_with(&mut notes);
        }
        if tape.loads() {
            self.notes.assign(&notes);
            *self.error = Slot::Empty;
        }
    }
}

impl<T: Real, G, const N: usize, const M: usize, const ROOM: usize> Persist<T> for SelfPlay<T, G, N, M, ROOM>
where
    G: Setup<T, N, M, First: Persist<T>, Second: Persist<T>>,
{
    const BYTES: usize = Self::OWN_BYTES
        + Side::<T, G::First, G::FirstRegularizer, N, ROOM>::BYTES
        + Side::<T, G::Second, G::SecondRegularizer, M, ROOM>::BYTES
        + G::FirstRegularizer::BYTES
        + G::SecondRegularizer::BYTES;

    fn transfer(&mut self, tape: &mut Tape<'_>, site: Site<'_, T>) {
        self.started();
        tape.head(Kind::Game, &site, N);
        tape.shape(M);
        let ((first, mended), (second, also)) = (self.first.transfer(tape), self.second.transfer(tape));
        // The second player may have refused the last iteration.
        tape.require(first.wrapping_sub(second) <= 1);
        tape.require(mended == also && (!mended || G::FACTS.constrained || G::FACTS.opaque));
        self.transfer_rest(tape);
    }
}
