//! A game of any sum in a checkpoint.

use super::JointPlay;
use super::joint_play::Averages;
use super::payoffs::{PAYOFFS_BYTES, Payoffs};
use super::players::Players;
use crate::checkpoint::{Archive, COUNT, HEAD, Kind, Persist, Site, Span, WORD, in_order};
use crate::circuit::Retune;
use crate::games::retune::RetuneState;
use crate::games::saved::transfer_power;
use crate::given::Slot;
use crate::measure::Average;
use crate::node::{Geometry, Track};
use crate::scalar::Real;

impl<T: Real, C, S, U, const POWER: usize, const P: usize, const N: usize, const CELLS: usize, const SWAPS: usize>
    Persist<T> for JointPlay<T, C, S, U, POWER, P, N, CELLS, SWAPS>
where
    C: Geometry<T> + Players<T, S> + Persist<T>,
    U: Payoffs<T, P>,
{
    const BYTES: usize = HEAD
        + (1 + P) * WORD
        + C::BYTES
        + 1
        + COUNT
        + 2 * Average::<T, N>::BYTES
        + Average::<T, P>::BYTES
        + Average::<T, CELLS>::BYTES
        + Average::<T, SWAPS>::BYTES
        + 1
        + PAYOFFS_BYTES
        + P * size_of::<RetuneState<T, 1>>();

    fn transfer(&mut self, archive: &mut Archive<'_>, site: Site<'_, T>) {
        archive.head(Kind::GeneralGame, &site, N);
        archive.shape(P);
        Self::places().into_iter().for_each(|own| archive.shape(own.facts.dim));
        self.circuit.transfer(archive, Site::root());
        archive.end_of_set();
        self.payoffs.transfer(archive);

        let (rounds, Averages { plans, losses, totals, joint, swaps }) =
            (archive.count(&mut self.iterations).max(1), &mut *self.averages);
        let (order, any) =
            (&|visit: &mut dyn FnMut(usize)| in_order(&self.circuit.root, visit), Span::within(T::LARGEST_SUM));
        let found = [
            plans.transfer(archive, order, Span::of(C::FACTS)),
            losses.transfer(archive, order, any),
            totals.transfer(archive, &|visit| (0..P).for_each(visit), any),
            joint.transfer(
                archive,
                &|visit| (0..CELLS).for_each(visit),
                if C::FACTS.has_probabilities() { Span::of(C::FACTS) } else { any },
            ),
            if SWAPS > 0 { swaps.transfer(archive, &|visit| (0..SWAPS).for_each(visit), any) } else { rounds },
        ];
        archive.require(found == [rounds; 5]);
        transfer_power(archive, Self::POWER, Self::HAS_DEFAULT_POWER);
        self.retuning.iter_mut().for_each(|state| state.transfer(archive));

        if archive.loads() {
            self.circuit.track(Track::Weigh(Self::POWER));
            *self.error = Slot::Empty;
        }
        if archive.loads_under_other_numbers() {
            self.remember();
            self.adopt();
        }
    }
}
