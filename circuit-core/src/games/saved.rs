//! A game in a checkpoint.

use super::SelfPlay;
use super::anchoring::AnchorState;
use super::payoff::{PAYOFF_BYTES, Payoff};
use super::regularizer::Regularizer;
use super::retune::RetuneState;
use super::setup::Setup;
use super::side::Side;
use crate::checkpoint::{Archive, HEAD, Kind, Order, Persist, Site, WORD, in_order};
use crate::circuit::Retune;
use crate::given::Slot;
use crate::measure::MOST_POWER;
use crate::node::Track;
use crate::scalar::Real;

/// Added to a saved averaging power that the definition does not give.
const IS_DEFAULT: u8 = 128;

/// The averaging `power`. Another one counts as another number, unless both are defaults: a release may change those,
/// and the average then goes on under the new one.
#[inline]
pub(super) fn transfer_power(archive: &mut Archive<'_>, power: u32, is_default: bool) {
    let mark = if is_default { IS_DEFAULT } else { 0 };
    let found = archive.byte(power as u8 | mark);
    let saved = u32::from(found & !IS_DEFAULT);
    archive.require(saved <= MOST_POWER);
    archive.digest(if found & mark != 0 { saved } else { power });
}

impl<T: Real, G: Setup<T, N, M>, const N: usize, const M: usize, const PROOFS: usize> SelfPlay<T, G, N, M, PROOFS> {
    /// The most bytes of a game besides its players'.
    pub(super) const OWN_BYTES: usize =
        HEAD + WORD + PAYOFF_BYTES + 2 + size_of::<AnchorState<T>>() + size_of::<RetuneState<T>>();

    /// The averaging power, which format 1 has in its digest alone.
    fn transfer_power(&mut self, archive: &mut Archive<'_>) {
        match archive.version {
            1 => archive.digest(G::POWER_IN_FORMAT_1),
            _ => transfer_power(archive, G::POWER, G::GIVEN_POWER.is_none()),
        }
        if archive.loads() {
            self.first.circuit.track(Track::Weigh(G::POWER));
            self.second.circuit.track(Track::Weigh(G::POWER));
        }
    }

    /// What follows the players. Under other numbers it ends as a `retune` does, and returns by what factor the payoffs have grown.
    pub(super) fn transfer_rest(&mut self, archive: &mut Archive<'_>) -> Option<T> {
        self.transfer_power(archive);
        archive.digest(u32::from(G::SIMULTANEOUS));
        let Self { first, second, payoff, .. } = self;
        let orders: [Order<'_>; 2] =
            [&|visit| in_order(&first.circuit.root, visit), &|visit| in_order(&second.circuit.root, visit)];
        payoff.transfer(archive, orders, (&mut first.loss, &mut second.loss));
        archive.variant(u8::from(!self.anchoring.is_empty()));
        self.anchoring.iter_mut().for_each(|state| state.transfer(archive));

        // A game without parameters keeps no such state, but may be restored by a program with other payoffs.
        let mut state = self.retune_state();
        if archive.saves() {
            state.payoff_size = self.payoff_size().unwrap_or(state.payoff_size);
        }
        state.transfer(archive);
        let factor = archive.loads_under_other_numbers().then(|| {
            self.first.circuit.remember();
            self.second.circuit.remember();
            self.payoff.start();
            self.adopt_with(&mut state)
        });
        if archive.loads() {
            self.retuning.fill(state);
            *self.error = Slot::Empty;
        }
        factor
    }
}

impl<T: Real, G, const N: usize, const M: usize, const PROOFS: usize> Persist<T> for SelfPlay<T, G, N, M, PROOFS>
where
    G: Setup<T, N, M, First: Persist<T>, Second: Persist<T>>,
{
    const BYTES: usize = Self::OWN_BYTES
        + Side::<T, G::First, G::FirstRegularizer, G::Multipliers, N, PROOFS>::BYTES
        + Side::<T, G::Second, G::SecondRegularizer, G::Multipliers, M, PROOFS>::BYTES
        + G::FirstRegularizer::BYTES
        + G::SecondRegularizer::BYTES;

    fn transfer(&mut self, archive: &mut Archive<'_>, site: Site<'_, T>) {
        self.started();
        archive.head(Kind::Game, &site, N);
        archive.shape(M);
        let ((first, mended), (second, also)) = (self.first.transfer(archive), self.second.transfer(archive));
        // The second player may have refused the last iteration.
        archive.require(first.wrapping_sub(second) <= 1);
        archive.require(mended == also && (!mended || G::FACTS.constrained || G::FACTS.opaque));
        self.transfer_rest(archive);
    }
}
