//! A bandit's learner: it follows the leader under Tsallis's entropy, as in Zimmert and Seldin's Tsallis-INF.

use super::choices::Offsets;
use super::method::Clock;
use crate::checkpoint::{Archive, HEAD, Kind, Persist, Site, Span};
use crate::error::{Error, SavedLearner};
use crate::geometry::{project_on_box, respond_on_box};
use crate::given::Number;
use crate::kernel::{Vector, dot, emit};
use crate::learners::{RULE_BYTES, fade, remembered, tsallis_play};
use crate::node::{Bounds, Extent, Facts, Geometry, Learner, Metric, Node, Part, Restart, Want, walk};
use crate::scalar::{Real, two_sum};
use crate::sets::project_if_reached;
use crate::state::{Derived, Learned};
use bytemuck::Zeroable;
use core::marker::PhantomData;

/// Half of the step that is safe for any losses between zero and one: `4 / √t`, or with a memory `6 / √t`, which follows a change sooner.
#[inline]
pub fn safe_half_step<T: Real>(clock: Clock<T>) -> T {
    (T::count(if clock.forgetting > T::ZERO { 9 } else { 4 }) / clock.age()).root()
}

/// It plays as `tsallis_play` says, with `θ = η L / 2`, where `L` is the sum of the estimated losses. The bandit sets the step `η`.
///
/// If the `Offsets` `O` are not a simplex's, it plays `1 / (1 + θ)²` in a cube, which an `intersect` projects onto the real set.
/// Unless it `SUMS`, it is the learner of `maillard`, which has it forget each loss at the next.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct TsallisInf<T: Real, M, O, const N: usize, const SUMS: bool>
where
    M: Number<T>,
{
    /// The option `memory`: the rounds over which it forgets, or `()` for none.
    pub memory: M,
    /// `L`: each action's sum of estimated losses, less its offset.
    estimated_losses: Learned<[T; N]>,
    /// What rounding took from each sum. Under constraints, actions far behind are played too.
    rounding_errors: Learned<[T; N]>,
    half_step: Learned<T>,
    /// The decision that follows from the sums.
    play: Derived<[T; N]>,
    offsets: PhantomData<O>,
}

impl<T: Real, M: Number<T>, O: Offsets, const N: usize, const SUMS: bool> TsallisInf<T, M, O, N, SUMS> {
    fn play_evenly(&mut self) {
        self.play.fill(T::ONE / T::count(if O::CUBE.is_some() { 1 } else { N }));
    }

    fn refresh(&mut self) {
        if *self.half_step == T::ZERO {
            return self.play_evenly();
        }
        self.play.combine(&*self.estimated_losses, |_, sum| (*self.half_step * sum).lesser(T::LIMIT));
        match O::CUBE {
            None => tsallis_play(&mut *self.play),
            Some(_) => self.play.iter_mut().for_each(|entry| *entry = (T::ONE / (T::ONE + entry.positive())).power(2)),
        }
    }

    /// The cube's lower and upper bounds.
    fn bounds() -> [[T; N]; 2] {
        [[T::ZERO; N], [T::count(O::CUBE.unwrap_or(1)); N]]
    }
}

impl<T: Real, M: Number<T>, O: Offsets, const N: usize, const SUMS: bool> Node<T> for TsallisInf<T, M, O, N, SUMS> {
    const KEEPS: bool = true;

    #[inline]
    fn decide<const ADD: bool>(&mut self, scale: T, out: &mut [T]) {
        emit::<T, ADD>(scale, &*self.play, out);
    }

    fn observe(&mut self, loss: &[T]) -> T {
        let (value, mut offsets) = (dot(&*self.play, loss), *self.estimated_losses);
        offsets.combine(loss, |sum, loss| sum + loss);
        O::offsets(&mut offsets);
        for ((sum, carry), (&loss, &offset)) in
            self.estimated_losses.iter_mut().zip(&mut *self.rounding_errors).zip(loss.iter().zip(&offsets))
        {
            (*sum, *carry) = two_sum(*sum, *carry + (loss - offset));
        }
        self.refresh();
        value
    }

    #[inline(always)]
    fn kept(&self) -> &[T] {
        &*self.play
    }
}

impl<T: Real, M: Number<T>, O: Offsets, const N: usize, const SUMS: bool> Part<T> for TsallisInf<T, M, O, N, SUMS> {
    const FACTS: Facts = Facts { forgets: M::PRESENT, ..Facts::plain(N) };

    walk!(|leaf, visitor| visitor.learner(leaf));

    #[inline]
    fn start(&mut self, fresh: bool) -> Result<Bounds<T>, Error> {
        if fresh {
            self.play_evenly();
        }
        Ok(Bounds::leaf(T::ONE))
    }

    fn preview(&mut self, loss: &[T]) -> T {
        dot(&*self.play, loss)
    }

    fn extent(&self, _: usize) -> Extent<T> {
        Extent::probability(N).times(T::count(O::CUBE.unwrap_or(1)))
    }
}

impl<T: Real, M: Number<T>, O: Offsets, const N: usize, const SUMS: bool> Learner<T> for TsallisInf<T, M, O, N, SUMS> {
    #[inline]
    fn forgetting(&self) -> T {
        if M::PRESENT { T::ONE / self.memory.value() } else { T::ZERO }
    }

    fn regrets(&self) -> T {
        self.estimated_losses.mass()
    }

    fn rescale(&mut self, factor: T) {
        if SUMS {
            self.estimated_losses.scale(factor);
            self.rounding_errors.scale(factor);
        }
    }

    #[inline]
    fn pace(&mut self, half_step: T, forgotten: T) {
        *self.half_step = half_step;
        if const { M::PRESENT || !SUMS } {
            self.estimated_losses
                .iter_mut()
                .chain(&mut *self.rounding_errors)
                .for_each(|sum| *sum = fade(*sum, forgotten));
        }
    }

    fn restart(&mut self, entries: &mut [T], step: Restart<'_, T>) {
        let Restart::Place { reach, age } = step else { return };
        if O::CUBE.is_none() {
            project_if_reached(entries, reach, &mut *self.play);
        }
        // An action that is never played is never learned of.
        let least = T::ONE / (T::count(N) * remembered(T::rounds(age), self.forgetting()));
        let leader = if O::CUBE.is_some() { T::ONE } else { T::ONE / entries.largest().root() };
        let half_step = safe_half_step(Clock { reports: age, forgetting: self.forgetting() });
        self.estimated_losses
            .combine(entries, |_, p| (T::ONE / p.greater(least).root() - leader).positive() / half_step);
        self.rounding_errors.fill(T::ZERO);
        *self.half_step = half_step;
        self.refresh();
    }

    fn adopt(&mut self) {
        self.refresh();
    }
}

// On a simplex, `OnSimplex` has the geometry.
impl<T: Real, M: Number<T>, O: Offsets, const N: usize, const SUMS: bool> Geometry<T> for TsallisInf<T, M, O, N, SUMS> {
    fn respond(&mut self, loss: &[T], out: &mut [T], want: Want<'_, T>) -> T {
        let [low, high] = Self::bounds();
        respond_on_box(&low, &high, loss, out, want)
    }

    fn project(&mut self, point: &mut [T], error: &mut [T], _: Metric<'_, T>, _: &mut [T]) -> bool {
        let [low, high] = Self::bounds();
        project_on_box(&low, &high, point, error);
        true
    }

    fn mend(&mut self, average: &mut [T], radius: &mut [T]) -> Result<(), Error> {
        radius.fill(T::ZERO);
        self.project(average, radius, Metric(&[]), &mut []);
        Ok(())
    }
}

impl<T: Real, M: Number<T>, O: Offsets, const N: usize, const SUMS: bool> Persist<T> for TsallisInf<T, M, O, N, SUMS> {
    // Format 1 has a count and the decision, in place of the step.
    const BYTES: usize = HEAD * O::CUBE.is_some() as usize + RULE_BYTES + 3 * N * size_of::<T>();
    const IS_RULE: bool = true;

    #[inline]
    fn transfer(&mut self, archive: &mut Archive<'_>, site: Site<'_, T>) {
        if const { O::CUBE.is_some() } {
            archive.head(Kind::Cube, &site, N);
        }
        let learner = if SUMS { SavedLearner::TSALLIS_INF } else { SavedLearner::MAILLARD };
        archive.learner(learner.with(SavedLearner::MEMORY, M::PRESENT));
        archive.number(self.forgetting());
        if archive.version == 1 {
            let half_step = safe_half_step(Clock { reports: archive.count(&mut 0), forgetting: self.forgetting() });
            *self.half_step = if archive.loads() { half_step } else { *self.half_step };
            // The decision follows from the sums.
            (0..N).for_each(|_| _ = archive.scalar(&mut { T::ZERO }, Span::of_entries(true)));
        } else {
            archive.scalar(&mut *self.half_step, Span::up_to(T::SATURATION));
        }
        for estimated_losses in [&mut *self.estimated_losses, &mut *self.rounding_errors] {
            estimated_losses.iter_mut().for_each(|sum| _ = archive.scalar(sum, Span::within(T::LARGEST_SUM)));
        }
        if archive.loads() {
            self.refresh();
        }
    }
}
