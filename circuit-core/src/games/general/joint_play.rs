//! The iterations, and the averages that they leave.

use super::payoffs::Payoffs;
use super::players::{Place, Players};
use crate::circuit::{Circuit, Retune};
use crate::error::Error;
use crate::games::retune::RetuneState;
use crate::given::Slot;
use crate::kernel::{Clip, Vector, dot};
use crate::measure::{Average, MOST_POWER};
use crate::node::{Averaging, Geometry, Track};
use crate::scalar::Real;
use crate::state::{Derived, Learned, Scratch};
use bytemuck::Zeroable;
use core::marker::PhantomData;

/// Averages over the iterations, all with the same weights. Before the first, they hold the present decision.
#[derive(Clone, Zeroable)]
pub struct Averages<T, const P: usize, const N: usize, const CELLS: usize, const SWAPS: usize> {
    /// The players' decisions.
    pub plans: Average<T, N>,
    /// The losses that they saw.
    pub losses: Average<T, N>,
    /// What each player's decision lost.
    pub totals: Average<T, P>,
    /// The joint play.
    pub joint: Average<T, CELLS>,
    /// For a `swap`, each action's probability times every action's loss.
    pub swaps: Average<T, SWAPS>,
}

/// `general_game(..)`: the product `C` of `P` players, in the shape `S`, who play for the payoffs `U`.
///
/// They have `N` coordinates in all. Iteration `t` has the weight `t^POWER`, or the learners' default if that is past the limit.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct JointPlay<
    T: Real,
    C,
    S,
    U,
    const POWER: usize,
    const P: usize,
    const N: usize,
    const CELLS: usize,
    const SWAPS: usize,
> where
    C: Zeroable,
    U: Zeroable,
{
    /// The players' sets with their learners.
    pub circuit: Circuit<C, T, N, 1>,
    /// Their payoffs.
    pub payoffs: U,
    pub(super) averages: Learned<Averages<T, P, N, CELLS, SWAPS>>,
    pub(super) iterations: Learned<u64>,
    /// For each player, what one `retune` tells the next.
    pub(super) retuning: Learned<[RetuneState<T, 1>; P]>,
    /// The refusal that cut the last run short, if one did.
    pub(super) error: Learned<Slot<Error>>,
    /// For each player, [`Payoffs::size`].
    pub(super) sizes: Derived<[T; P]>,
    pub(super) loss: Scratch<[T; N]>,
    pub(super) plan: Scratch<[T; N]>,
    pub(super) spare: Scratch<[T; N]>,
    shape: PhantomData<S>,
}

impl<T: Real, C, S, U, const POWER: usize, const P: usize, const N: usize, const CELLS: usize, const SWAPS: usize>
    JointPlay<T, C, S, U, POWER, P, N, CELLS, SWAPS>
where
    C: Geometry<T> + Players<T, S>,
    U: Payoffs<T, P>,
{
    /// Whether the definition leaves the weights to the learners.
    pub(super) const HAS_DEFAULT_POWER: bool = POWER > MOST_POWER as usize;
    /// The power of `t` in the weights.
    pub(super) const POWER: u32 = match C::FACTS.averaging.power {
        _ if !Self::HAS_DEFAULT_POWER => POWER as u32,
        power if power == Averaging::ANY.power => 0,
        power => power,
    };
    /// Whether the averages settle in every iteration. A block's roundings would be most of a gap's in `f32`, and only a treeplex can be mended of them.
    pub(super) const IS_PRECISE: bool = size_of::<T>() < size_of::<f64>() || !C::FACTS.sequence_form;

    /// Each player's place.
    #[inline(always)]
    pub(super) fn places() -> [Place; P] {
        core::array::from_fn(<C as Players<T, S>>::place)
    }

    /// Makes the first decisions.
    pub fn start(&mut self) -> Result<(), Error> {
        self.circuit.start()?;
        self.begin_afresh();
        Ok(())
    }

    /// Drops the averages, and takes note of the payoffs' sizes.
    fn begin_afresh(&mut self) {
        let norms = core::array::from_fn(|player| Players::<T, S>::set_mut(&mut self.circuit.root, player).max_norm());
        for (player, (size, state)) in self.sizes.iter_mut().zip(&mut *self.retuning).enumerate() {
            *size = self.payoffs.size(player, &norms);
            state.payoff_size =
                self.payoffs.spread(player).if_above(T::ZERO, self.payoffs.spread(player), state.payoff_size);
        }
        (*self.iterations, *self.error) = (0, Slot::Empty);
        self.payoffs.losses(&Self::places(), self.circuit.decision().as_slice(), &mut *self.loss);
        self.record();
    }

    /// Adds the present decision and its loss to the averages.
    #[inline]
    fn record(&mut self) {
        let Averages { plans, losses, totals, joint, swaps } = &mut *self.averages;
        let (places, plan, loss) = (Self::places(), self.circuit.decision().as_slice(), &*self.loss);
        if *self.iterations == 0 {
            plans.reset();
            losses.reset();
            totals.reset();
            joint.reset();
            swaps.reset();
        }
        plans.add(plan, Self::POWER);
        losses.add(loss, Self::POWER);
        totals.add(&places.map(|own| dot(own.of(plan), own.of(loss))), Self::POWER);
        let (weight, sums) = joint.open(Self::POWER, CELLS);
        self.payoffs.add_joint(&places, plan, weight, sums);
        if const { SWAPS > 0 } {
            let (weight, sums) = swaps.open(Self::POWER, SWAPS);
            for own in places {
                let actions = own.facts.swapped_actions();
                let [play, loss] = [plan, loss].map(|vector| own.of(vector).after(own.facts.dim - actions));
                for (action, &probability) in play.iter().enumerate() {
                    sums.part_mut(own.swaps_start + action * actions, actions).add_scaled(weight * probability, loss);
                }
            }
        }
        if Self::IS_PRECISE {
            plans.settle_now();
            losses.settle_now();
            totals.settle_now();
            joint.settle_now();
            swaps.settle_now();
        }
    }

    #[inline]
    fn iterate(&mut self) -> Result<(), Error> {
        self.payoffs.losses(&Self::places(), self.circuit.decision().as_slice(), &mut *self.loss);
        self.circuit.admit(&*self.loss)?;
        if *self.iterations == 0 {
            self.circuit.track(Track::Begin(Self::POWER));
        }
        self.record();
        *self.iterations += 1;
        self.circuit.consume(&mut *self.loss);
        Ok(())
    }

    /// Runs this many iterations, or up to the first loss that is refused.
    pub fn run(&mut self, iterations: u64) {
        *self.error = match (0..iterations).try_for_each(|_| self.iterate()) {
            Ok(()) => Slot::Empty,
            Err(error) => Slot::Full(error),
        };
    }

    /// The iterations so far.
    pub fn iterations(&self) -> u64 {
        *self.iterations
    }

    /// What cut the last run short, if anything did.
    pub fn error(&self) -> Option<Error> {
        self.error.get().copied()
    }
}

impl<T: Real, C, S, U, const POWER: usize, const P: usize, const N: usize, const CELLS: usize, const SWAPS: usize>
    Retune for JointPlay<T, C, S, U, POWER, P, N, CELLS, SWAPS>
where
    C: Geometry<T> + Players<T, S>,
    U: Payoffs<T, P>,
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

    // Each player's payoffs may have changed their units apart.
    fn adopt(&mut self) {
        for (player, state) in self.retuning.iter_mut().enumerate().filter(|(_, state)| state.payoff_size > T::ZERO) {
            let (set, spread) = (Players::<T, S>::set_mut(&mut self.circuit.root, player), self.payoffs.spread(player));
            let [kept] = state.kept_shares([set.regrets()], *self.iterations);
            set.rescale(spread.if_above(T::ZERO, spread / state.payoff_size, T::ONE), kept);
        }
        self.circuit.adopt();
        self.begin_afresh();
    }
}
