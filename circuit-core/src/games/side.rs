//! One player of a game.

use super::Player;
use super::anchoring::{Motion, Phase, Restart};
use super::enclosure::RoundedPlan;
use super::payoff::Payoff;
use super::regularizer::Regularizer;
use crate::checkpoint::{Archive, Persist, Site, Span, in_order};
use crate::circuit::Circuit;
use crate::error::Error;
use crate::geometry::treeplex;
use crate::kernel::{Clip, Vector, check_loss, dot};
use crate::labelled::{Likelihoods, Strategy, Values};
use crate::measure::Average;
use crate::node::{Choice, Facts, Geometry, Node, Optimum, PointKind, PriceList, Track, Want};
use crate::scalar::Real;
use crate::state::{Buffer, Derived, Learned, Scratch};
use crate::walks;
use bytemuck::Zeroable;
use nalgebra::SVector;

/// How many `ProofVectors` each side needs: none between plain treeplexes, and otherwise one.
pub const fn proof_vectors(first: Facts, second: Facts) -> usize {
    if first.beside(second).is_treeplex() { 0 } else { 1 }
}

/// The learned multipliers of the player who has more of them.
pub const fn most_multipliers(first: Facts, second: Facts) -> usize {
    if first.multipliers > second.multipliers { first.multipliers } else { second.multipliers }
}

/// What a proof of the gap needs of a player, beyond the vectors of an iteration.
#[derive(Clone, Zeroable)]
struct ProofVectors<T, const N: usize> {
    /// The average strategy, moved into the player's set.
    mended: Learned<[T; N]>,
    /// For each coordinate, how far `mended` may lie from an exact point of the set.
    radius: Derived<[T; N]>,
    /// For each entry of the side's `loss`, how far rounding may have moved it.
    error_bound: Scratch<[T; N]>,
    /// The payoff's scratch space in a proof, and the likelihood of each information set for [`Side::values`].
    spare: Scratch<[T; N]>,
}

/// A player's circuit, regulariser and average strategy, of `N` coordinates.
///
/// The player's *answer* is the strategy that the game reports. A measurement writes it over the circuit's copy of its
/// decision, and [`Side::end_measurement`] puts that back. `A` has a scalar for each learned multiplier, and `PROOFS` is
/// what [`proof_vectors`] says.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "A: Zeroable")]
pub struct Side<T, C, D, A, const N: usize, const PROOFS: usize> {
    /// The player's set with its learner, whose decision is the present strategy.
    pub circuit: Circuit<C, T, N, 1>,
    /// The convex function that is added to the player's loss, or `()`.
    pub regularizer: D,
    /// The weighted average of the strategies so far. Its rounds are the player's iterations.
    pub(super) average: Learned<Average<T, N>>,
    /// The average of each learned multiplier, with the same weights, in the order of `walks::multipliers`.
    average_multipliers: Learned<A>,
    /// The loss against the opponent's strategy, within an iteration or a measurement. Between those it holds what
    /// was last returned by reference: the answer, or the counterfactual losses.
    pub(super) loss: Scratch<[T; N]>,
    /// Whether the circuit could refuse a loss of this game, so that each has to be checked.
    pub(super) checks_losses: Derived<bool>,
    /// Whether the answer is `mended`, and not the average itself. A run to a target sets it, and an iteration clears it.
    pub(super) answer_is_mended: Learned<bool>,
    /// Whether `mended` came from a checkpoint, which does not hold its `radius`. The next proof then mends again.
    radius_is_stale: Derived<bool>,
    /// The vectors of a proof, which a game between plain treeplexes does without.
    proof: [ProofVectors<T, N>; PROOFS],
}

/// A side's vectors during a proof. Without [`ProofVectors`], the last two are empty.
pub struct Buffers<'a, T> {
    /// The mended average.
    pub near: RoundedPlan<'a, T>,
    /// The loss in hand.
    pub loss: &'a mut [T],
    /// How far each of its entries may be off.
    pub error_bound: &'a mut [T],
    /// Scratch space.
    pub spare: &'a mut [T],
}

/// `mended`, `radius`, `error_bound` and `spare`, which are empty if the side has none.
fn vectors<T, const N: usize>(proof: &mut [ProofVectors<T, N>]) -> [&mut [T]; 4] {
    match proof.first_mut() {
        Some(ProofVectors { mended, radius, error_bound, spare }) => {
            [&mut **mended, &mut **radius, &mut **error_bound, &mut **spare]
        }
        None => [&mut [], &mut [], &mut [], &mut []],
    }
}

/// The mended average, if the side has one and it `is_answer`.
fn mended_answer<T, const N: usize>(proof: &[ProofVectors<T, N>], is_answer: bool) -> Option<&[T; N]> {
    proof.first().filter(|_| is_answer).map(|proof| &*proof.mended)
}

impl<T: Real, C: Node<T>, D: Regularizer<T>, A: Buffer<T>, const N: usize, const PROOFS: usize>
    Side<T, C, D, A, N, PROOFS>
{
    /// How many multipliers it averages: all, unless a named type hides them from the macro.
    const AVERAGED: usize = if C::FACTS.multipliers <= A::LEN { C::FACTS.multipliers } else { 0 };
    /// Whether the average multipliers of its outermost `lagrangian` can stand in for a best response under its constraints.
    pub(super) const SCREENS: bool = C::MULTIPLIERS > 0 && Self::AVERAGED > 0 && !D::PRESENT;

    /// The present strategy.
    #[inline(always)]
    pub(super) fn plan(&self) -> &[T] {
        self.circuit.decision().as_slice()
    }

    /// Adds the present strategy to the average, and learns from the loss in hand.
    #[inline]
    pub(super) fn learn(&mut self, power: u32, anchored: bool) -> Result<(), Error> {
        self.regularizer.add_gradient::<C>(self.circuit.decision().as_slice(), &mut *self.loss, self.average.rounds());
        if *self.checks_losses || D::PRESENT {
            self.circuit.admit(&*self.loss)?;
        }
        if self.average.rounds() == 0 {
            self.circuit.track(Track::Begin(power));
        }
        if anchored {
            Phase::of(self.average.rounds() + 1).prepare(&mut self.average, N);
        }
        if C::FACTS.sequence_form {
            self.average.add(self.circuit.decision().as_slice(), power);
        } else {
            self.average.add_precisely(self.circuit.decision().as_slice(), power);
        }
        if const { Self::AVERAGED > 0 } {
            let (share, mut means) = (self.average.last_share(power), self.average_multipliers.iter_mut());
            walks::multipliers(&mut self.circuit.root, |now| {
                means.next().into_iter().for_each(|mean| *mean += share * (*now - *mean))
            });
        }
        self.circuit.consume(&mut *self.loss);
        Ok(())
    }

    /// How it has moved in the epoch that has just ended.
    pub(super) fn motion(&self) -> Motion<T> {
        Motion::of(self.plan(), &self.average)
    }

    /// Begins the next epoch.
    pub(super) fn restart(&mut self, Restart { recenters, growth }: Restart<T>) {
        walks::rescale(&mut self.circuit.root, T::ONE, growth);
        if recenters {
            let mut means = self.average_multipliers.iter().take(Self::AVERAGED);
            walks::multipliers(&mut self.circuit.root, |now| *now = means.next().copied().unwrap_or(*now));
            self.average.write(&mut *self.loss);
            let all = walks::regrets(&self.circuit.root);
            walks::recenter(&mut self.circuit.root, &mut *self.loss, T::ONE, all);
            self.circuit.refresh();
        }
    }

    /// Writes the answer over the circuit's copy of its decision: the average strategy, or the mended one.
    /// Before any iteration, it is the first.
    pub(super) fn write_answer(&mut self) -> &[T; N] {
        if self.average.rounds() == 0 {
            self.circuit.refresh();
        }
        let (root, answer) = self.circuit.lend();
        match mended_answer(&self.proof, *self.answer_is_mended) {
            Some(mended) => answer.assign(mended),
            None if C::KEEPS && self.average.rounds() == 0 => answer.assign(root.kept()),
            None => self.average.write(answer),
        }
        answer
    }

    /// Drops the average.
    pub(super) fn begin_afresh(&mut self) {
        self.average.reset();
        self.average_multipliers.part_mut(0, Self::AVERAGED).fill(T::ZERO);
        *self.answer_is_mended = false;
    }

    /// Ends a measurement.
    #[inline]
    pub(super) fn end_measurement(&mut self) {
        self.circuit.refresh();
    }

    /// Writes the answer to `loss`, which no iteration needs again, and returns it.
    pub fn answer(&mut self) -> &SVector<T, N> {
        self.write_answer();
        self.loss.assign(self.circuit.lend().1);
        self.end_measurement();
        bytemuck::cast_ref(&*self.loss)
    }

    /// What the answer loses to the loss in hand.
    pub(super) fn value(&mut self) -> T {
        self.write_answer();
        dot(self.circuit.lend().1, &*self.loss)
    }

    /// The answer's largest constraint violation.
    pub(super) fn violation(&mut self) -> T {
        if !C::FACTS.constrained {
            return T::ZERO;
        }
        self.write_answer();
        let kind = match self.average.rounds() {
            _ if *self.answer_is_mended => PointKind::Feasible,
            0 => PointKind::Decision,
            _ => PointKind::Average,
        };
        let (root, answer) = self.circuit.lend();
        walks::violation(root, answer, T::ONE, kind)
    }

    /// The answer or the present strategy, with its labels.
    pub(super) fn strategy(&self, answer: bool) -> Strategy<'_, T> {
        Self::read(&self.circuit, &self.average, mended_answer(&self.proof, *self.answer_is_mended), answer)
    }

    /// The same, from the parts of a side, with the `mended` average if that is the answer.
    fn read<'a>(
        circuit: &'a Circuit<C, T, N, 1>,
        average: &'a Average<T, N>,
        mended: Option<&'a [T; N]>,
        answer: bool,
    ) -> Strategy<'a, T> {
        Strategy::new::<C>(match mended {
            Some(mended) if answer => (mended, &[], T::ONE),
            _ if answer && average.rounds() > 0 => average.parts(),
            _ => (circuit.decision().as_slice(), &[], T::ONE),
        })
    }

    /// Within a measurement, takes in hand the loss against the `other`'s answer, for [`Side::values`].
    pub(super) fn counterfactual_losses<const R: usize, const S: usize>(
        &mut self,
        payoff: &mut impl Payoff<T, R, S>,
        player: Player,
        other: &[T],
    ) {
        let [.., likelihoods] = vectors(&mut self.proof);
        payoff.counterfactual_losses(player, other, &mut *self.loss, likelihoods);
        if const { !C::FACTS.sequence_form } {
            self.write_answer();
            let (root, answer) = self.circuit.lend();
            walks::charge_actions(root, answer, &mut *self.loss);
        }
    }

    /// The values of its answer against the `other`'s. A set is taken as never reached up to a likelihood of `floor`.
    pub(super) fn values<'a, P: Payoff<T, R, S>, const R: usize, const S: usize>(
        &'a mut self,
        payoff: &'a P,
        player: Player,
        other: Strategy<'a, T>,
        floor: T,
    ) -> Values<'a, T> {
        let likelihood_source = match (payoff.histories(player), self.proof.first()) {
            (Some(histories), _) => Likelihoods::File(histories, other),
            (None, Some(proof)) if P::GIVES_LIKELIHOODS => Likelihoods::Listed(&*proof.spare),
            _ if C::FACTS.sequence_form && C::FACTS.infosets == 1 => Likelihoods::Certain,
            _ => Likelihoods::Unknown,
        };
        let strategy =
            Self::read(&self.circuit, &self.average, mended_answer(&self.proof, *self.answer_is_mended), true);
        Values::new(strategy.named(payoff.naming(player)), &mut *self.loss, likelihood_source, floor)
    }

    /// The vectors of a proof, after [`Side::mend`] has returned this `share`.
    pub(super) fn buffers(&mut self, share: T) -> Buffers<'_, T> {
        let [mended, radius, error_bound, spare] = vectors(&mut self.proof);
        let plan = if PROOFS == 0 { self.circuit.lend().1 } else { mended };
        Buffers { near: RoundedPlan { plan, radius, share }, loss: &mut *self.loss, error_bound, spare }
    }
}

impl<T: Real, C: Geometry<T>, D: Regularizer<T>, A: Buffer<T>, const N: usize, const PROOFS: usize>
    Side<T, C, D, A, N, PROOFS>
{
    /// What a best response to the loss in hand gains over the last [`Side::write_answer`].
    pub(super) fn gain(&mut self) -> T {
        let (root, answer) = self.circuit.lend();
        dot(answer, &*self.loss) - self.regularizer.lowest(root, &*self.loss, answer, Want::Value)
    }

    /// The same if that is quick, or else a bound on it from the average multipliers, if those give one.
    pub(super) fn screen(&mut self) -> Option<T> {
        if const { !Self::SCREENS } {
            return (!C::FACTS.constrained).then(|| self.gain());
        }
        let (root, answer) = self.circuit.lend();
        root.screen(&*self.loss, answer, self.average_multipliers.after(Self::AVERAGED.saturating_sub(C::MULTIPLIERS)))
    }

    /// Moves the average into its set. Returns the share of each entry by which it may still be
    /// off, where the side keeps no radius.
    pub(super) fn mend(&mut self) -> Result<T, Error> {
        self.write_answer();
        if PROOFS == 0 {
            let (root, answer) = self.circuit.lend();
            treeplex::normalize::<T, C>(answer, &mut *self.loss, root.locks());
            return Ok(self.loss.largest());
        }
        if *self.answer_is_mended && !*self.radius_is_stale {
            return Ok(T::ZERO);
        }
        if self.average.rounds() == 0 {
            [Track::Begin(0), Track::Round(T::ONE)].into_iter().for_each(|event| self.circuit.track(event));
        }
        let [mended, radius, ..] = vectors(&mut self.proof);
        mended.assign(self.circuit.lend().1);
        self.average.write(mended);
        self.circuit.root.mend(mended, radius)?;
        *self.radius_is_stale = false;
        if C::FACTS.locked {
            walks::pin(&mut self.circuit.root, mended);
            radius.combine(mended, |radius, x| radius + T::TWO * T::EPSILON * x.magnitude());
        }
        Ok(T::ZERO)
    }

    /// The prices of its constraints at its answer, against the loss in hand.
    pub(super) fn prices(&mut self, prices: &mut [T]) -> Result<usize, Error> {
        let (limit, rounds) = (self.circuit.loss_limit(), self.average.rounds());
        self.write_answer();
        let (root, point) = self.circuit.lend();
        self.regularizer.add_gradient::<C>(point, &mut *self.loss, rounds);
        check_loss(&*self.loss, limit)?;
        PriceList::fill(prices, |list| {
            root.price(Optimum { loss: &*self.loss, point, reach: T::ONE, choice: Choice::Game }, list)
        })
    }

    /// A certified lower bound on the enclosed loss, less the mended average's regulariser.
    pub(super) fn lowest(&mut self) -> T {
        let [mended, _, error_bound, _] = vectors(&mut self.proof);
        let (root, answer) = self.circuit.lend();
        answer.assign(mended);
        self.regularizer.lowest(root, &*self.loss, answer, Want::Bound(error_bound))
    }
}

impl<T: Real, C: Node<T> + Persist<T>, D: Regularizer<T>, A: Buffer<T>, const N: usize, const PROOFS: usize>
    Side<T, C, D, A, N, PROOFS>
{
    /// The most bytes that it takes in a checkpoint, without its regulariser.
    pub(super) const BYTES: usize =
        C::BYTES + Average::<T, N>::BYTES + 2 + if PROOFS > 0 { N * size_of::<T>() } else { 0 };

    /// Its part of a checkpoint. Returns its rounds, and whether its answer is the mended average.
    pub(super) fn transfer(&mut self, archive: &mut Archive<'_>) -> (u64, bool) {
        let means = self.average_multipliers.part_mut(0, Self::AVERAGED);
        archive.multipliers = 0;
        self.circuit.transfer(archive, Site { means, ..Site::root() });
        archive.end_of_set();
        let order = &|visit: &mut dyn FnMut(usize)| in_order(&self.circuit.root, visit);
        let rounds = self.average.transfer(archive, order, Span::of(C::FACTS));
        let answer_is_mended = archive.flag(*self.answer_is_mended);
        if answer_is_mended {
            let [mended, ..] = vectors(&mut self.proof);
            order(&mut |coordinate| _ = archive.entry(mended, coordinate, T::ZERO, Span::of(C::FACTS)));
        }
        if archive.loads() {
            (*self.answer_is_mended, *self.radius_is_stale) = (answer_is_mended, answer_is_mended);
        }
        self.regularizer.transfer(archive, order);
        (rounds, answer_is_mended)
    }
}
