//! One player of a game.

use super::Player;
use super::anchoring::{Motion, Phase, Restart};
use super::enclosure::Near;
use super::payoff::Payoff;
use super::regularizer::Regularizer;
use crate::checkpoint::{Persist, Site, Span, Tape, in_order};
use crate::circuit::Circuit;
use crate::error::Error;
use crate::geometry::treeplex;
use crate::kernel::{Clip, Vector, dot};
use crate::labelled::{Odds, Strategy, Values};
use crate::measure::Average;
use crate::node::{Facts, Geometry, Held, Node, Track, Want};
use crate::scalar::Real;
use crate::state::{Derived, Learned, Scratch};
use crate::walks;
use bytemuck::Zeroable;
use nalgebra::SVector;

/// The vectors that each side keeps: none between plain treeplexes, and otherwise those of a proof, and enough for the
/// averages of its multipliers.
pub const fn room(first: Facts, second: Facts) -> usize {
    const fn means(side: Facts) -> usize {
        if side.dim == 0 { 0 } else { side.multipliers.div_ceil(side.dim) }
    }
    let most = if means(first) > means(second) { means(first) } else { means(second) };
    if first.beside(second).is_treeplex() { 0 } else { FULL_ROOM + most }
}

/// The mended average, its radius, the doubt in the loss, and one to spare.
pub const FULL_ROOM: usize = 4;

/// A player's circuit, regulariser and average strategy.
///
/// A measurement works on the *mean*, a vector that the circuit lends. [`Side::resume`] gives it back.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Side<T, C, D, const N: usize, const ROOM: usize> {
    /// The learner.
    pub circuit: Circuit<C, T, N, 1>,
    /// The regulariser.
    pub regularizer: D,
    pub(super) average: Learned<Average<T, N>>,
    /// The loss in hand.
    pub(super) loss: Scratch<[T; N]>,
    /// Whether a loss could be refused, so that each has to be checked.
    pub(super) checked: Derived<bool>,
    /// Whether the answer is the mended average, and not the average itself.
    pub(super) adopted: Learned<bool>,
    /// Whether that came from a checkpoint, which does not hold what a proof needs besides.
    restored: Derived<bool>,
    room: Learned<[[T; N]; ROOM]>,
}

/// A side's vectors during a proof. Without room, the last two are empty.
pub struct Buffers<'a, T> {
    /// The mended average.
    pub near: Near<'a, T>,
    /// The loss in hand.
    pub loss: &'a mut [T],
    /// How far each of its entries may be off.
    pub doubt: &'a mut [T],
    /// Scratch space.
    pub spare: &'a mut [T],
}

/// The vectors in a side's room, which are empty if it has none.
fn vectors<T, const N: usize>(room: &mut [[T; N]]) -> [&mut [T]; FULL_ROOM] {
    let mut vectors = room.iter_mut();
    [(); FULL_ROOM].map(|()| vectors.next().map_or(&mut [][..], |vector| vector))
}

impl<T: Real, C: Node<T>, D: Regularizer<T>, const N: usize, const ROOM: usize> Side<T, C, D, N, ROOM> {
    /// How many multipliers it averages: all, unless a named type hides them from the macro.
    const AVERAGED: usize =
        if C::FACTS.multipliers <= ROOM.saturating_sub(FULL_ROOM) * N { C::FACTS.multipliers } else { 0 };
    /// Whether the last of those can stand in for a best response under its constraints.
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
        if *self.checked || D::PRESENT {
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
            let (share, mut means) =
                (self.average.last_share(power), self.room.after_mut(FULL_ROOM).as_flattened_mut().iter_mut());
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
            let mut means = self.room.after(FULL_ROOM).as_flattened().iter().take(Self::AVERAGED);
            walks::multipliers(&mut self.circuit.root, |now| *now = means.next().copied().unwrap_or(*now));
            self.average.write(&mut *self.loss);
            let all = walks::regrets(&self.circuit.root);
            walks::recenter(&mut self.circuit.root, &mut *self.loss, T::ONE, all);
            self.circuit.refresh();
        }
    }

    /// Writes the answer to the mean: the average strategy, or the mended one once that is adopted.
    /// Before any iteration, it is the first.
    pub(super) fn mean(&mut self) -> &[T; N] {
        if self.average.rounds() == 0 {
            self.circuit.refresh();
        }
        let (root, mean) = self.circuit.lend();
        match self.room.first().filter(|_| *self.adopted) {
            Some(mended) => mean.assign(mended),
            None if C::KEEPS && self.average.rounds() == 0 => mean.assign(root.kept()),
            None => self.average.write(mean),
        }
        mean
    }

    /// Drops the average.
    pub(super) fn begin_afresh(&mut self) {
        bytemuck::write_zeroes(&mut self.average);
        self.room.after_mut(FULL_ROOM).as_flattened_mut().part_mut(0, Self::AVERAGED).fill(T::ZERO);
        *self.adopted = false;
    }

    /// Ends a measurement.
    #[inline]
    pub(super) fn resume(&mut self) {
        self.circuit.refresh();
    }

    /// The answer, in the room for the loss, which holds nothing between iterations.
    pub fn answer(&mut self) -> &SVector<T, N> {
        self.mean();
        self.loss.assign(self.circuit.lend().1);
        self.resume();
        bytemuck::cast_ref(&*self.loss)
    }

    /// What the answer loses to the loss in hand.
    pub(super) fn value(&mut self) -> T {
        self.mean();
        dot(self.circuit.lend().1, &*self.loss)
    }

    /// The answer's largest constraint violation.
    pub(super) fn violation(&mut self) -> T {
        if !C::FACTS.constrained {
            return T::ZERO;
        }
        self.mean();
        let held = match self.average.rounds() {
            _ if *self.adopted => Held::Feasible,
            0 => Held::Decision,
            _ => Held::Average,
        };
        let (root, mean) = self.circuit.lend();
        walks::violation(root, mean, T::ONE, held)
    }

    /// The answer or the present strategy, with its labels.
    pub(super) fn strategy(&self, answer: bool) -> Strategy<'_, T> {
        Self::read(&self.circuit, &self.average, self.room.first().filter(|_| *self.adopted), answer)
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
    pub(super) fn appraise<const R: usize, const S: usize>(
        &mut self,
        payoff: &mut impl Payoff<T, R, S>,
        player: Player,
        other: &[T],
    ) {
        let [.., likelihoods] = vectors(&mut *self.room);
        payoff.appraise(player, other, &mut *self.loss, likelihoods);
        if const { !C::FACTS.sequence_form } {
            self.mean();
            let (root, mean) = self.circuit.lend();
            walks::charge_actions(root, mean, &mut *self.loss);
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
        let odds = match (payoff.histories(player), self.room.get(FULL_ROOM - 1)) {
            (Some(histories), _) => Odds::File(histories, other),
            (None, Some(likelihoods)) if P::APPRAISES => Odds::Listed(likelihoods),
            _ if C::FACTS.sequence_form && C::FACTS.infosets == 1 => Odds::Certain,
            _ => Odds::Unknown,
        };
        let strategy = Self::read(&self.circuit, &self.average, self.room.first().filter(|_| *self.adopted), true);
        Values::new(strategy.named(payoff.naming(player)), &mut *self.loss, odds, floor)
    }

    /// The vectors of a proof, after [`Side::mend`] has returned this `share`.
    pub(super) fn buffers(&mut self, share: T) -> Buffers<'_, T> {
        let [mended, radius, doubt, spare] = vectors(&mut *self.room);
        let plan = if ROOM == 0 { self.circuit.lend().1 } else { mended };
        Buffers { near: Near { plan, radius, share }, loss: &mut *self.loss, doubt, spare }
    }
}

impl<T: Real, C: Geometry<T>, D: Regularizer<T>, const N: usize, const ROOM: usize> Side<T, C, D, N, ROOM> {
    /// What a best response to the loss in hand gains over the last [`Side::mean`].
    pub(super) fn gain(&mut self) -> T {
        let (root, mean) = self.circuit.lend();
        dot(mean, &*self.loss) - self.regularizer.lowest(root, &*self.loss, mean, Want::Value)
    }

    /// The same if that is quick, or else a bound on it from the average multipliers, if those give one.
    pub(super) fn screen(&mut self) -> Option<T> {
        if const { !Self::SCREENS } {
            return (!C::FACTS.constrained).then(|| self.gain());
        }
        let (root, mean) = self.circuit.lend();
        root.screen(
            &*self.loss,
            mean,
            self.room.after(FULL_ROOM).as_flattened().after(Self::AVERAGED.saturating_sub(C::MULTIPLIERS)),
        )
    }

    /// Moves the average into its set. Returns the share of each entry by which it may still be
    /// off, where there is no room for a radius.
    pub(super) fn mend(&mut self) -> Result<T, Error> {
        self.mean();
        if ROOM == 0 {
            treeplex::normalize::<T, C>(self.circuit.lend().1, &mut *self.loss, &[]);
            return Ok(self.loss.largest());
        }
        if *self.adopted && !*self.restored {
            return Ok(T::ZERO);
        }
        if self.average.rounds() == 0 {
            [Track::Begin(0), Track::Round(T::ONE)].into_iter().for_each(|event| self.circuit.track(event));
        }
        let [mended, radius, ..] = vectors(&mut *self.room);
        mended.assign(self.circuit.lend().1);
        self.average.write(mended);
        self.circuit.root.mend(mended, radius)?;
        *self.restored = false;
        if C::FACTS.locked {
            walks::pin(&mut self.circuit.root, mended);
            radius.combine(mended, |radius, x| radius + T::TWO * T::EPSILON * x.magnitude());
        }
        Ok(T::ZERO)
    }

    /// A certified lower bound on the enclosed loss, less the mended average's regulariser.
    pub(super) fn lowest(&mut self) -> T {
        let [mended, _, doubt, _] = vectors(&mut *self.room);
        let (root, mean) = self.circuit.lend();
        mean.assign(mended);
        self.regularizer.lowest(root, &*self.loss, mean, Want::Bound(doubt))
    }
}

impl<T: Real, C: Node<T> + Persist<T>, D: Regularizer<T>, const N: usize, const ROOM: usize> Side<T, C, D, N, ROOM> {
    /// The most bytes that it takes in a checkpoint, without its regulariser.
    pub(super) const BYTES: usize =
        C::BYTES + Average::<T, N>::BYTES + 2 + if ROOM > 0 { N * size_of::<T>() } else { 0 };

    /// Its part of a checkpoint. Returns its rounds, and whether its answer is the mended average.
    pub(super) fn transfer(&mut self, tape: &mut Tape<'_>) -> (u64, bool) {
        let means = self.room.after_mut(FULL_ROOM).as_flattened_mut().part_mut(0, Self::AVERAGED);
        tape.multipliers = 0;
        self.circuit.transfer(tape, Site { means, ..Site::root() });
        tape.end_of_set();
        let order = &|visit: &mut dyn FnMut(usize)| in_order(&self.circuit.root, visit);
        let rounds = self.average.transfer(tape, order, Span::of(C::FACTS));
        let adopted = tape.flag(*self.adopted);
        if adopted {
            let [mended, ..] = vectors(&mut *self.room);
            order(&mut |coordinate| _ = tape.entry(mended, coordinate, T::ZERO, Span::of(C::FACTS)));
        }
        if tape.loads() {
            (*self.adopted, *self.restored) = (adopted, adopted);
        }
        self.regularizer.transfer(tape, order);
        (rounds, adopted)
    }
}
