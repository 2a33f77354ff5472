//! The root of a bandit: it explores, draws, and turns a report into a loss for every action.

use super::arms::{Arms, Confine};
use super::choices::Choices;
use super::drawn::{Drawn, Estimator};
use super::method::{Clock, Method, Observation, Report};
use crate::checkpoint::{Archive, COUNT, HEAD, Kind, Persist, Site, WORD};
use crate::circuit::{Circuit, Retune};
use crate::error::Error;
use crate::geometry::treeplex::infosets;
use crate::given::Number;
use crate::kernel::{Clip, Vector};
use crate::node::{Node, Restart, Sample};
use crate::scalar::Real;
use crate::sets::Play;
use crate::state::Learned;
use crate::walks;
use bytemuck::Zeroable;
use core::borrow::Borrow;
use core::cell::Cell;
use core::marker::PhantomData;

/// `losses = low..=high`. The learner sees them scaled to lie between zero and one.
#[derive(Clone, Zeroable)]
pub struct LossRange<L, H> {
    /// The lowest loss.
    pub low: L,
    /// The highest.
    pub high: H,
}

/// `bandit(C)`, of `N` actions. It draws at most `M` of them, as the `Choices` `S` say, and learns by the `Method` `E`.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct ImportanceWeighted<T: Real, C: Zeroable, S, E, L: Zeroable, H: Zeroable, const N: usize, const M: usize>
where
    E: Zeroable,
{
    /// The set, with its learners and its constraints.
    pub circuit: Circuit<C, T, N, 0>,
    /// The range in which a reported loss has to lie.
    pub losses: LossRange<L, H>,
    method: E,
    /// How many picks have been reported.
    reports: Learned<u64>,
    choices: PhantomData<S>,
}

/// The way from a set's decision to the distribution of a pick.
struct Sampling<'a, T, S, E, const N: usize, const M: usize> {
    method: &'a E,
    clock: Clock<T>,
    allowed: Option<&'a [bool; N]>,
    choices: PhantomData<S>,
}

impl<T: Real, S, E: Method<T, N, M>, const N: usize, const M: usize> Sampling<'_, T, S, E, N, M> {
    /// Turns the decision into that distribution, if there is one. Says whether the mask has changed it.
    #[inline(always)]
    fn distribute<C: Confine<T>>(&self, set: &mut C, decision: &mut [T; N]) -> Option<bool>
    where
        S: Choices<T, C, N, M>,
    {
        if E::MIXES {
            self.method.explore::<C, S>(self.clock, set, decision);
        }
        let mask =
            self.allowed.filter(|allowed| decision.iter().zip(*allowed).any(|(&p, &allowed)| !allowed && p > T::ZERO));
        if let Some(allowed) = mask {
            if E::MIXES { set.confine(decision, allowed) } else { set.decide_among(decision, allowed) }.then_some(())?;
        }
        // Only a projection can fail, and then the decision stands.
        let before = C::PROJECTS.then_some(*decision);
        if !E::MIXES && self.method.explore::<C, S>(self.clock, set, decision) && !set.normalize(decision) {
            before.inspect(|before| *decision = *before);
        }
        Some(mask.is_some())
    }
}

impl<T: Real, C: Confine<T>, S: Choices<T, C, N, M>, E: Method<T, N, M>, const N: usize, const M: usize> Play<T, C>
    for Sampling<'_, T, S, E, N, M>
{
    fn apply(&self, set: &mut C, decision: &mut [T]) {
        decision.first_chunk_mut().and_then(|decision| self.distribute(set, decision));
    }

    fn lowest(&self, set: &mut C, loss: &[T], point: &mut [T]) -> Option<T> {
        let point = point.first_chunk_mut::<N>()?;
        point.assign(loss);
        point
            .iter_mut()
            .zip(self.allowed?)
            .filter(|(_, allowed)| !**allowed)
            .for_each(|(entry, _)| *entry = T::LARGEST_SUM);
        S::choose_lowest(point);
        if E::MIXES {
            self.distribute(set, point)?;
        }
        Some(loss.dot(point))
    }
}

impl<T: Real, C, S, E, L, H, const N: usize, const M: usize> ImportanceWeighted<T, C, S, E, L, H, N, M>
where
    C: Arms<T>,
    S: Choices<T, C::Set, N, M>,
    E: Method<T, N, M>,
    L: Number<T>,
    H: Number<T>,
{
    /// Makes the first decision.
    pub fn start(&mut self) -> Result<(), Error> {
        self.circuit.start()?;
        self.method.adopt(self.circuit.root.set(), true);
        Ok(())
    }

    #[inline]
    fn clock(&self) -> Clock<T> {
        Clock { reports: *self.reports, forgetting: walks::forgetting(&self.circuit.root) }
    }

    /// Writes the `distribution` over the `allowed` actions, or over all, if there is one. Says whether the mask has changed it.
    #[inline]
    fn distribute(&mut self, allowed: Option<&[bool; N]>, distribution: &mut [T; N]) -> Option<bool> {
        let mut allowed = allowed.copied();
        allowed.as_mut().is_none_or(S::narrow).then_some(())?;
        let (clock, set) = (self.clock(), self.circuit.started().set());
        // A `const fn` leaves the start to the first use.
        self.method.adopt(set, false);
        set.decide::<false>(T::ONE, distribution);
        let sampling =
            Sampling::<T, S, E, N, M> { method: &self.method, clock, allowed: allowed.as_ref(), choices: PhantomData };
        sampling.distribute(set, distribution)
    }

    /// The distribution over all actions.
    #[inline]
    pub fn distribution(&mut self) -> [T; N] {
        let mut distribution = [T::ZERO; N];
        self.distribute(None, &mut distribution);
        distribution
    }

    /// That over the `allowed` ones, if there is one.
    #[inline]
    pub fn distribution_among(&mut self, allowed: &[bool; N]) -> Option<[T; N]> {
        let mut distribution = [T::ZERO; N];
        self.distribute(Some(allowed), &mut distribution).map(|_| distribution)
    }

    /// Draws from the first of those.
    #[inline]
    pub fn pick(&mut self, random: u32) -> Drawn<T, N, M> {
        let mut distribution = [T::ZERO; N];
        self.distribute(None, &mut distribution);
        self.draw(&distribution, false, random)
    }

    /// Draws from the second.
    #[inline]
    pub fn pick_among(&mut self, random: u32, allowed: &[bool; N]) -> Option<Drawn<T, N, M>> {
        let mut distribution = [T::ZERO; N];
        self.distribute(Some(allowed), &mut distribution).map(|is_masked| self.draw(&distribution, is_masked, random))
    }

    #[inline]
    fn draw(&self, distribution: &[T; N], is_masked: bool, random: u32) -> Drawn<T, N, M> {
        let (actions, rare, mut probabilities) =
            (S::draw(distribution, random), self.method.rare(self.clock()), [T::ONE; M]);
        for (place, (probability, &action)) in probabilities.iter_mut().zip(&actions).enumerate() {
            *probability = distribution
                .get(S::coordinate(place, action))
                .map_or(T::ONE, |own| own.greater(T::ONE / T::count(u32::MAX as usize)));
        }
        let mut estimators = [Estimator::Barred; N];
        for (estimator, &p) in estimators.iter_mut().zip(distribution) {
            *estimator = if p > rare {
                Estimator::FromUsual
            } else if p > T::ZERO {
                Estimator::FromZero
            } else {
                Estimator::Barred
            };
        }
        Drawn { actions, probabilities, estimators, is_masked, reports: *self.reports as u32, shape: S::shape() }
    }

    /// Learns from the loss of each action of a path.
    pub fn report_each(
        &mut self,
        drawn: &Drawn<T, N, M>,
        losses: impl IntoIterator<Item: Borrow<T>>,
    ) -> Result<(), Error> {
        let (mut given, mut losses) = (losses.into_iter(), [T::ZERO; M]);
        let count = losses.iter_mut().zip(&mut given).map(|(place, loss)| *place = *loss.borrow()).count();
        if count != drawn.count() || given.next().is_some() {
            return Err(Error::InvalidParameter("a report needs one loss for each edge of its path"));
        }
        self.report(drawn, losses)
    }

    /// Learns from the `losses` of some drawn actions.
    #[inline]
    pub fn report(&mut self, drawn: &Drawn<T, N, M>, mut losses: [T; M]) -> Result<(), Error> {
        if const { N > 1 && (M > 1 || !C::FACTS.sequence_form) } && drawn.shape != S::shape() {
            return Err(Error::InvalidParameter("the pick is from a bandit of another shape"));
        }
        let (low, high, count) = (self.losses.low.value(), self.losses.high.value(), drawn.count());
        let mut observations = [Observation { coordinate: 0, probability: T::ONE, loss: T::ZERO }; M];
        for (place, (observation, loss)) in observations.iter_mut().zip(&mut losses).enumerate().take(count) {
            let coordinate = S::coordinate(place, drawn.actions.get(place).copied().unwrap_or(0));
            if !(low <= *loss && *loss <= high) {
                return Err(if loss.finite() {
                    Error::LossOutOfRange
                } else {
                    Error::NonFiniteLoss { index: coordinate }
                });
            }
            *loss = (*loss - low) / (high - low);
            *observation = Observation { coordinate, probability: drawn.probabilities.at(place), loss: *loss };
        }

        let (clock, allowed) = (self.clock(), drawn.allowed());
        self.method.adopt(self.circuit.started().set(), false);
        let excess_length = (S::LENGTHS_DIFFER && E::SUMS).then(|| T::count(count) - self.distribution().mass());
        let penalties = self.circuit.root.penalties().map(|(gradient, mean)| {
            (gradient, mean, observations.map(|own| gradient.get(own.coordinate).copied().unwrap_or(T::ZERO)))
        });
        let report = Report {
            observations: observations.part(0, count),
            estimators: &drawn.estimators,
            is_masked: drawn.is_masked,
            // A pick may be younger than a checkpoint that was restored.
            delay: (clock.reports as u32).wrapping_sub(drawn.reports).cast_signed().max(0).cast_unsigned(),
            penalty: penalties.map(|(_, mean, own)| own.iter().take(count).fold(-mean, |sum, &penalty| sum + penalty)),
            excess_length,
        };
        let mut method = self.method.clone();
        let mut estimates = [T::ZERO; N];
        method.learn::<C::Set>(clock, &report, &mut estimates);
        if E::SUMS {
            S::level(&mut estimates, &allowed, &drawn.actions, &losses);
        }
        // Otherwise a long mask would leave the barred actions far ahead or behind, by their own penalties.
        if let Some((gradient, _, own)) = penalties.filter(|_| E::SUMS) {
            let mut charges = [T::ZERO; N];
            charges.assign(gradient);
            S::level(&mut charges, &allowed, &drawn.actions, &own);
            charges.combine(gradient, |charge, own| {
                (charge - own).lesser(T::LIMIT * T::HALF).greater(-T::LIMIT * T::HALF)
            });
            estimates.add_scaled(T::ONE, &charges);
        }
        if E::SUMS && <C::Set>::PROJECTS && drawn.is_masked {
            self.level_with_decision(&mut estimates, &allowed);
        }
        self.circuit.admit(&estimates)?;

        let clock = clock.next();
        (self.method, *self.reports) = (method, clock.reports);
        self.method.pace(clock).into_iter().for_each(|pace| walks::pace(&mut self.circuit.root, pace));
        let sampling =
            Sampling::<T, S, E, N, M> { method: &self.method, clock, allowed: Some(&allowed), choices: PhantomData };
        self.circuit.root.learn(&estimates, || self.method.spread(clock), &sampling);
        Ok(())
    }

    /// Moves the barred actions' `estimates`, so that the decision loses as much by them as the distribution among the `allowed` ones.
    ///
    /// Where actions compete for a constraint or for a place in a subset, a barred one thereby keeps up with the one that stands in for it.
    fn level_with_decision(&mut self, estimates: &mut [T; N], allowed: &[bool; N]) {
        let Some(mut shift) = self.distribution_among(allowed) else { return };
        let decision = self.distribution();
        shift.add_scaled(-T::ONE, &decision);
        let barred = decision
            .iter()
            .zip(allowed)
            .filter(|(_, allowed)| !**allowed)
            .fold(T::ZERO, |total, (&share, _)| total + share);
        // A share that is hardly above the projection's tolerance tells nothing.
        let excess = shift.dot(estimates) * barred / (barred * barred + T::ONE / T::count(1 << 20));
        estimates
            .iter_mut()
            .zip(allowed)
            .filter(|(_, allowed)| !**allowed)
            .for_each(|(estimate, _)| *estimate += excess);
    }

    /// [`StartAt::start_at`](crate::StartAt::start_at).
    pub fn start_at(&mut self, point: &[T], age: u64) -> Result<(), Error> {
        let (mut own, age) = ([T::ZERO; N], age.min(Restart::<T>::OLDEST));
        own.assign(point);
        self.method.adopt(self.circuit.started().set(), false);
        let mut method = self.method.clone();
        method.restart(Clock { reports: age, ..self.clock() }, &mut own);
        self.circuit.place(&own, age)?;
        (self.method, *self.reports) = (method, age);
        // The losses' range is known, and so is the size of an estimate.
        own.fill(T::ZERO);
        infosets::<T, C>().for_each(|set| own.put(set.first, T::count(set.actions) * T::HALF));
        let sample = Sample { age: T::rounds(age), share: T::ONE, kept: T::ZERO, waits: &Cell::new(false) };
        walks::restart(&mut self.circuit.root, &mut own, Restart::Scale(sample));
        Ok(())
    }

    /// How many projections have run out of iterations.
    pub fn stalls(&self) -> u64 {
        walks::stalls(&self.circuit.root)
    }

    /// The number of reports so far.
    pub fn reports(&self) -> u64 {
        *self.reports
    }
}

impl<T: Real, C: Arms<T>, S, E: Method<T, N, M>, L: Number<T>, H: Number<T>, const N: usize, const M: usize> Retune
    for ImportanceWeighted<T, C, S, E, L, H, N, M>
{
    fn remember(&mut self) {
        self.circuit.remember();
    }

    fn attempt(&mut self) -> Result<(), Error> {
        self.circuit.attempt()
    }

    fn revert(&mut self) {
        self.circuit.revert();
    }

    fn adopt(&mut self) {
        self.circuit.adopt();
        self.method.adopt(self.circuit.root.set(), true);
    }
}

impl<T: Real, C, S, E, L: Zeroable, H: Zeroable, const N: usize, const M: usize> Persist<T>
    for ImportanceWeighted<T, C, S, E, L, H, N, M>
where
    C: Arms<T> + Persist<T>,
    S: Choices<T, C::Set, N, M>,
    E: Method<T, N, M>,
{
    const BYTES: usize = HEAD + COUNT + 2 * WORD * !C::FACTS.sequence_form as usize + C::BYTES + 1 + E::BYTES;

    #[inline]
    fn transfer(&mut self, archive: &mut Archive<'_>, site: Site<'_, T>) {
        archive.head(Kind::Bandit, &site, N);
        archive.count(&mut self.reports);
        // A cube and its equations do not tell which subsets or paths they stand for.
        if const { !C::FACTS.sequence_form } {
            archive.shape(M);
            archive.shape(S::shape() as usize);
        }
        self.circuit.transfer(archive, Site { in_bandit: true, ..site });
        if E::BYTES > 0 && archive.version > 1 {
            archive.end_of_set();
        }
        self.method
            .transfer(archive, Clock { reports: *self.reports, forgetting: walks::forgetting(&self.circuit.root) });
    }
}
