//! The multipliers of a trunk's rows. They learn by the same [`Dual`] as those of any `lagrangian`.

use super::super::terminals::Terminals;
use super::super::terms::Dealing;
use super::bounded::Bounded;
use super::program::{Program, sets_at};
use crate::checkpoint::{Archive, Span};
use crate::dual::{Dual, Multiplier, Penalty, REDUNDANT};
use crate::kernel::{Clip, Vector};
use crate::region::{fit_to_stakes, stake};
use crate::scalar::Real;
use crate::state::Buffer;

/// A player's dual learner, with the averages of its multipliers.
pub struct Relaxation<'a, T, P, B> {
    /// The learner.
    pub dual: &'a mut Dual<T, P, B>,
    /// The averages.
    pub means: &'a mut [T],
    /// Whether some strategy meets the constraints.
    pub is_feasible: bool,
}

/// The largest entry of the penalties' gradient, which keeps every sum far from overflow.
pub fn largest_penalty<T: Real>() -> T {
    T::CEILING * T::HALF
}

impl<T: Real, P: Penalty<T>, B: Buffer<Multiplier<T>>> Relaxation<'_, T, P, B> {
    /// Writes `Σ β ∇g`, and gives the multipliers this `share` in their averages.
    pub fn charge<K: Terminals<T, LANES>, const LANES: usize>(
        &mut self,
        (dealing, program): (&Dealing<'_, T, K, LANES>, &mut Program<'_, T>),
        share: T,
    ) {
        program.charged.fill(T::ZERO);
        for ((row, multiplier), mean) in program.rows.iter().zip(self.dual.all()).zip(&mut *self.means) {
            row.pull(multiplier.beta, program.charged);
            *mean += share * (multiplier.beta - *mean);
        }
        let (trunk, shape) = (program.terms.trunk, dealing.of().0);
        trunk.boards(shape).for_each(|board| dealing.symmetrize(board, trunk.rows_on(shape, board, program.charged)));
    }

    /// Learns from the plan in hand, after the trunk has met its losses. The player's learners forget this share in a round.
    pub fn learn<K: Terminals<T, LANES>, const LANES: usize>(
        &mut self,
        (dealing, program): (&Dealing<'_, T, K, LANES>, &mut Program<'_, T>),
        forgetting: T,
    ) {
        if self.dual.begin_round(program.losses, forgetting) {
            self.read_scales(dealing, program);
        }
        self.follow_plan(program, self.dual.penalty.is_learned());
    }

    /// Sets the multipliers for the plan in hand, with a step of their rule if it `learns`.
    pub fn follow_plan(&mut self, program: &Program<'_, T>, learns: bool) {
        let (limit, mut has_doubled) = (largest_penalty::<T>() / T::count(program.rows.heads.len()), false);
        for (index, row) in program.rows.iter().enumerate() {
            let sum = row.excess(program.plan);
            // The rounding in a row that always holds would drive its multiplier at full speed.
            let is_rounding = !self.dual.all().get(index).is_some_and(Multiplier::has_moved)
                && sum.value().magnitude() <= T::count(REDUNDANT) * T::NOISE * sum.size();
            if learns && !is_rounding {
                has_doubled |= self.dual.observe(index, sum.value(), row.is_equality, T::ONE);
            }
            self.dual.multiplier(index, sum.value(), row.is_equality, limit / row.size);
        }
        if has_doubled && !self.is_feasible {
            self.dual.hold(false);
        }
    }

    #[cold]
    fn read_scales<K: Terminals<T, LANES>, const LANES: usize>(
        &mut self,
        dealing: &Dealing<'_, T, K, LANES>,
        program: &mut Program<'_, T>,
    ) {
        let (stakes, mut least) = (&mut *program.charged, T::INFINITY);
        stakes.part_mut(0, program.terms.trunk.stride()).fill(T::ZERO);
        for site in program.terms.trunk.sites(dealing.of().0) {
            for Bounded { set, .. } in sets_at(dealing, (&program.terms, program.bounds), site) {
                let (_, at_stake) = stake(set, program.losses);
                set.sequences().for_each(|at| stakes.put(at, at_stake));
                least = at_stake.if_above(T::ZERO, at_stake.lesser(least), least);
            }
        }
        self.dual.begin_reading(program.losses);
        for (index, row) in program.rows.iter().enumerate() {
            let terms =
                row.entries.iter().map(|entry| (entry.coefficient.magnitude(), stakes.at(entry.place as usize)));
            self.dual.read_scale(
                index,
                fit_to_stakes(terms, if least.finite() { least } else { T::ZERO }),
                row.steepest(),
            );
        }
    }

    /// Moves the multipliers to their averages.
    pub fn recenter(&mut self) {
        self.dual.learned().iter_mut().zip(&*self.means).for_each(|(multiplier, &mean)| multiplier.beta = mean);
    }

    /// Before a change of numbers, takes note of each row at the plan in hand.
    pub fn remember(&mut self, program: &Program<'_, T>) {
        for (index, row) in program.rows.iter().enumerate() {
            self.dual.remember(index, [row.excess(program.plan).value(), row.steepest()]);
        }
    }

    /// After it, follows the rows, and payoffs that have grown by this `factor`. Returns the share of their past that the
    /// player's learners should keep.
    pub fn adopt(&mut self, program: &Program<'_, T>, factor: T) -> T {
        self.means.fill(T::ZERO);
        self.dual.rescale(factor.lesser(T::SATURATION));
        let (excess, mut moved) = (self.dual.excess(), None);
        for (index, row) in program.rows.iter().enumerate().take(self.dual.learned().len()) {
            let reading = [row.excess(program.plan).value(), row.steepest()];
            if let Some(share) = self.dual.follow(index, reading, (row.size, true)) {
                moved = Some(share.greater(moved.unwrap_or(T::ZERO)));
            }
        }
        let kept = moved.map_or(T::ONE, |moved| self.dual.end_change(moved, excess));
        self.follow_plan(program, false);
        kept
    }

    /// The dual learner in a checkpoint that has this `count` of multipliers. Those past its own are dropped.
    pub fn transfer(&mut self, archive: &mut Archive<'_>, program: &Program<'_, T>, count: usize) {
        self.dual.transfer(archive);
        for index in (0..count).take(if self.dual.penalty.is_learned() { count } else { 0 }) {
            let is_equality = program.rows.heads.get(index).is_none_or(|row| row.is_equality);
            archive.entry(self.means, index, T::ZERO, Span::within(T::SATURATION));
            self.dual.learned().get_mut(index).unwrap_or(&mut bytemuck::zeroed()).transfer(archive, is_equality);
            if archive.has_failed() && !archive.resets() {
                return;
            }
        }
    }
}
