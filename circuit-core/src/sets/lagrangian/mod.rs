//! Constraints by Lagrangian relaxation.

mod change;
mod locked;
mod saved;

use crate::constraints::{Extras, LinearRows};
use crate::dual::{Dual, Multiplier, Penalty, REDUNDANT};
use crate::error::Error;
use crate::kernel::{Arena, Clip, Vector, accumulate, dot, emit};
use crate::node::{
    Bounds, Change, Constrained, Extent, Facts, Focus, Geometry, Infoset, Joint, Metric, Node, Optimum, Part,
    PriceList, Relaxed, Restart, Sample, Want, walk,
};
use crate::region::{Layout, LossScales, Region, lower_bound};
use crate::scalar::Real;
use crate::state::{Derived, Scratch};
use crate::walks;
use bytemuck::Zeroable;
use locked::lowest_under_locks;

/// Where nothing is feasible, the multipliers rise until play is within one part in this many of the least violation,
const AVOIDABLE: usize = 16;
/// or until one is this many times its scale.
const HOPELESS: usize = 8;

/// `lagrangian(A, constraint, ...)`: a learner on `A` pays `β g(x)` for each constraint `g(x) <= 0`, and a dual
/// learner chooses β to make it pay the most.
///
/// ```text
/// l ─▶ (+) ─▶ [ A ] ─┬─▶ x
///       ▲            ▼
///  Σ β ∇g(x)        g(x)
///       │            │
///       └─ [ dual ] ◀┘
/// ```
///
/// Single decisions may violate the constraints. With the fixed `β = κ L D` of the paper's Lagrangian circuit, their average
/// does by at most `1 / κ + o(1)`. With learned multipliers on a treeplex, this is Constrained CFR.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Lagrangian<T: Real, A, C: Layout<T>, P> {
    /// The child and the constraints.
    pub region: Region<T, A, C::Linear, C::Extras, C::Frame>,
    /// The learner of the multipliers.
    pub dual: Dual<T, P, C::Multipliers>,
    /// `x`.
    decision: Derived<C::Vector>,
    /// `Σ β ∇g(x)`, and the largest entry of it that the child can take.
    penalty_gradient: Derived<C::Vector>,
    max_penalty_gradient: Derived<T>,
    /// The share of that gradient that a user's type would not take in this round.
    withheld: Scratch<T>,
    /// Whether a user's function gave nothing of use at the decision.
    function_failed: Derived<bool>,
    /// Whether it stands below a mixer, so that the dual learner waits to hear how likely the decision is to be played.
    is_mixed: Derived<bool>,
    spare: Scratch<C::Vector>,
    query: Scratch<C::Query>,
}

/// How a decision of the child `A` comes to be played.
pub trait Play<T, A> {
    /// Turns it into what is played.
    #[inline(always)]
    fn apply(&self, _child: &mut A, _decision: &mut [T]) {}

    /// The lowest that `loss` can be at what is played, if that is known better than the set tells. `point` is scratch space.
    #[inline(always)]
    fn lowest(&self, _child: &mut A, _loss: &[T], _point: &mut [T]) -> Option<T> {
        None
    }
}

/// As it is.
impl<T, A> Play<T, A> for () {}

impl<T: Real, A: Node<T>, C: Layout<T>, P: Penalty<T>> Lagrangian<T, A, C, P> {
    /// The number of constraints.
    const COUNT: usize = C::ROWS + C::FUNCTIONS + C::NORMS;

    /// A round, inside an `outer` focus. The multipliers take their scales from a `typical` loss, and learn at what `play` makes of the decision.
    #[inline(always)]
    pub(crate) fn observe_as(&mut self, outer: Focus<'_, T>, loss: &[T], typical: &[T], play: &impl Play<T, A>) {
        self.add_penalty_gradient(loss);
        self.region.observe_child(&mut self.spare, outer, &mut self.query);
        if const { P::LEARNED && Self::COUNT > C::ROWS } {
            self.decide_along_tangents(play);
        } else {
            self.region.child.decide::<false>(T::ONE, &mut self.decision);
            play.apply(&mut self.region.child, &mut self.decision);
        }
        self.begin_dual_round(typical);
        self.observe_constraints((!*self.is_mixed).then_some(T::ONE), play);
    }

    /// Takes the child's new decision, and notes there each function's tangent at the old one, which is what the child was charged.
    fn decide_along_tangents(&mut self, play: &impl Play<T, A>) {
        let Self { region, dual, decision, spare, query, .. } = self;
        let new = query.part_mut(0, A::FACTS.dim);
        region.child.decide::<false>(T::ONE, new);
        play.apply(&mut region.child, new);
        region.each_tangent(decision, spare, dual.rounds(), |index, row, _| {
            if let Some(multiplier) = dual.learned().get_mut(index).filter(|_| index >= C::ROWS) {
                multiplier.tangent_value = row.excess(new);
            }
        });
        decision.assign(new);
    }

    /// `Σ β ∇g(x)`, and its product with `x`.
    #[inline]
    pub(crate) fn penalty_gradient(&self) -> (&[T], T) {
        (&self.penalty_gradient, dot(&self.penalty_gradient, &self.decision))
    }

    /// Writes the child's loss to `spare`.
    #[inline]
    fn add_penalty_gradient(&mut self, loss: &[T]) {
        let share = if A::FACTS.has_user_learner { T::ONE - *self.withheld } else { T::ONE };
        self.spare.assign(loss);
        accumulate(&mut self.spare, share, &self.penalty_gradient);
    }

    /// Tells the dual learner of the round, and of the size of its loss if that is asked for.
    #[inline]
    fn begin_dual_round(&mut self, loss: &[T]) {
        if A::FACTS.has_user_learner {
            self.dual.learned().iter_mut().for_each(|multiplier| multiplier.beta *= T::ONE - *self.withheld);
        }
        let is_due = self.dual.begin_round(loss, walks::forgetting(&self.region.child));
        let mut functions = self.dual.learned().iter().skip(C::ROWS).zip(0..C::FUNCTIONS + C::NORMS);
        let is_met = |function: usize, spare: &mut [T]| match function.checked_sub(C::FUNCTIONS) {
            None => self.region.extras.evaluate(function, &self.decision, spare) <= T::ZERO,
            Some(set) => self.region.extras.norm(set).is_none_or(|norm| norm.read(&self.decision).excess <= T::ZERO),
        };
        if is_due
            || functions.any(|(multiplier, function)| !multiplier.has_scale() && !is_met(function, &mut self.spare))
        {
            self.read_scales(loss);
        }
    }

    #[cold]
    fn read_scales(&mut self, loss: &[T]) {
        let mut arena = Arena(&mut self.query);
        let [widths, stakes, values] = [(); 3].map(|()| arena.take(A::FACTS.dim));
        for (j, (width, x)) in widths.iter_mut().zip(self.decision.iter()).enumerate() {
            // Of a user's type, only the decision tells.
            let known = self.region.extent(j).decision_width();
            *width = if known.finite() { known } else { x.magnitude().if_above(T::ZERO, x.magnitude(), T::ONE) };
        }
        let scales = LossScales::new::<A>(loss, widths, stakes, values);
        self.dual.begin_reading(loss);
        self.region.each_tangent(&self.decision, values, 0, |index, row, g| {
            // Only where a convex function is violated is its subgradient sure to be of some size.
            if index < C::ROWS || g > T::ZERO {
                self.dual.read_scale(index, scales.of(row), row.steepest());
            }
        });
    }

    /// Lets the dual learner observe `g` at the decision, if that is played with some `reach`, and sums `β ∇g`.
    #[inline]
    fn observe_constraints(&mut self, reach: Option<T>, play: &impl Play<T, A>) {
        let (penalty, has_doubled) = self.sum_penalties(reach.filter(|_| P::LEARNED));
        if has_doubled {
            self.hold_if_hopeless(penalty, play);
        }
    }

    /// One pass of that. Returns `Σ β g`, and whether a multiplier has doubled.
    fn sum_penalties(&mut self, reach: Option<T>) -> (T, bool) {
        let Self { region, dual, decision, penalty_gradient, spare, .. } = self;
        let (limit, mut penalty, mut has_doubled) =
            (*self.max_penalty_gradient / T::count(Self::COUNT), T::ZERO, false);
        penalty_gradient.fill(T::ZERO);
        *self.function_failed = !region.each_tangent(decision, spare, dual.rounds(), |index, row, g| {
            if let Some(reach) = reach {
                // The rounding in a row that always holds would drive its multiplier at full speed.
                let is_rounding = !dual.learned().get(index).is_some_and(Multiplier::has_moved)
                    && g.magnitude() <= T::count(REDUNDANT) * row.read(decision, T::ONE).rounding();
                let tangent = dual.learned().get(index).filter(|_| Self::COUNT > C::ROWS && index >= C::ROWS);
                let value = tangent.map_or(g, |multiplier| multiplier.value_to_learn(g));
                has_doubled |= dual.observe(index, if is_rounding { T::ZERO } else { value }, row.equality, reach);
            }
            let beta = dual.multiplier(index, g, row.equality, limit / row.steepest());
            row.pull(beta, penalty_gradient);
            penalty += beta * g;
        });
        (penalty, has_doubled)
    }

    /// Holds the multipliers if they prove that nothing is feasible, and have done what they can: `Σ β g`, which is
    /// this `penalty` at the decision, is positive at all that could be played, and is about as low as it goes.
    #[cold]
    fn hold_if_hopeless(&mut self, penalty: T, play: &impl Play<T, A>) {
        let (avoidable, is_little) = self.above_lowest(dot(&self.penalty_gradient, &self.decision), play);
        if penalty > avoidable && (is_little || self.dual.excess() > T::count(HOPELESS)) {
            self.region.child.decide::<false>(T::ONE, &mut self.spare);
            let (_, is_child_lowest) = self.above_lowest(dot(&self.penalty_gradient, &self.spare), &());
            // A change that is noise cuts nothing back, so that has to be done now.
            let kept = self.dual.hold(is_child_lowest && self.dual.is_noisy());
            if kept < T::ONE {
                walks::rescale(&mut self.region.child, T::ONE, kept);
            }
            self.sum_penalties(None);
        }
    }

    /// A bound on how far this `value` of the penalties' gradient is above the lowest that `play` allows, and whether that is little.
    fn above_lowest(&mut self, value: T, play: &impl Play<T, A>) -> (T, bool) {
        let [lowest, highest] = [T::ONE, -T::ONE].map(|sign| {
            self.spare.combine(&self.penalty_gradient, |_, entry| sign * entry);
            let known = play.lowest(&mut self.region.child, &self.spare, self.query.part_mut(0, A::FACTS.dim));
            let known = known.or_else(|| lowest_under_locks(&mut self.region.child, &self.spare, &mut self.query));
            sign * known.unwrap_or_else(|| lower_bound::<T, A>(&mut self.spare, |j| self.region.extent(j).bounds()))
        });
        let rounding = T::count(REDUNDANT) * T::NOISE * (lowest.magnitude() + highest.magnitude());
        (value - lowest + rounding, value - lowest <= (highest - lowest) / T::count(AVOIDABLE) + rounding)
    }

    /// Takes the child's decision, and sums `β ∇g` there.
    fn refresh(&mut self) {
        self.region.child.decide::<false>(T::ONE, &mut self.decision);
        self.sum_penalties(None);
    }
}

impl<T: Real, A: Node<T>, C: Layout<T>, P: Penalty<T>> Node<T> for Lagrangian<T, A, C, P> {
    const KEEPS: bool = !Self::FACTS.locked;

    #[inline]
    fn decide<const ADD: bool>(&mut self, scale: T, out: &mut [T]) {
        emit::<T, ADD>(scale, &self.decision, out);
    }

    #[inline(always)]
    fn kept(&self) -> &[T] {
        &self.decision
    }

    fn observe(&mut self, loss: &[T]) -> T {
        let value = dot(&self.decision, loss);
        self.observe_as(Focus::NONE, loss, loss, &());
        value
    }

    #[inline]
    fn consume(&mut self, loss: &mut [T]) {
        self.observe_as(Focus::NONE, loss, loss, &());
    }

    const MULTIPLIERS: usize = if P::LEARNED && Self::COUNT == C::ROWS { C::ROWS } else { 0 };

    fn draw(&mut self, random: u32, out: &mut [T]) {
        self.region.child.draw(random, out);
    }

    fn within(&mut self, focus: Focus<'_, T>, loss: Option<&[T]>) -> T {
        let Some(loss) = loss else {
            self.region.narrow(focus, !self.dual.is_noisy(), &mut self.query);
            self.refresh();
            return T::ZERO;
        };
        let value = dot(&self.decision, loss);
        self.observe_as(focus, loss, loss, &());
        value
    }
}

impl<T: Real, A: Node<T>, C: Layout<T>, P: Penalty<T>> Part<T> for Lagrangian<T, A, C, P> {
    const FACTS: Facts = Facts {
        relaxed: A::FACTS.relaxed || Self::COUNT > 0,
        multipliers: A::FACTS.multipliers + if P::LEARNED { Self::COUNT } else { 0 },
        ..Region::<T, A, C::Linear, C::Extras, C::Frame>::FACTS
    };

    walk!(|lagrangian, visitor| {
        let Self { region: Region { child, .. }, .. } = lagrangian;
        visitor.part(Joint::WHOLE, child);
        visitor.constraints(lagrangian);
        visitor.relaxation(lagrangian);
    });

    fn start(&mut self, fresh: bool) -> Result<Bounds<T>, Error> {
        let child = self.region.child.start(fresh)?;
        (*self.max_penalty_gradient, *self.withheld, *self.is_mixed) = (child.limit * T::HALF, T::ZERO, false);
        if self
            .dual
            .penalty
            .max()
            .is_some_and(|most| most * self.region.linear.view().strongest_pull() > *self.max_penalty_gradient)
        {
            return Err(Error::InvalidParameter("the penalty is too large for the circuit's scalar"));
        }
        if fresh {
            if C::FUNCTIONS > 0 {
                self.region.child.decide::<false>(T::ONE, &mut self.decision);
                self.region.extras.anchor(&self.decision);
            }
            self.region.lay_out(self.dual.penalty.max().is_none(), &mut self.query);
            self.refresh();
        }
        Ok(Bounds { limit: *self.max_penalty_gradient, ..child })
    }

    fn preview(&mut self, loss: &[T]) -> T {
        if *self.function_failed {
            self.refresh();
        }
        self.add_penalty_gradient(loss);
        self.region.child.preview(&self.spare);
        dot(&self.decision, loss)
    }

    fn extent(&self, coordinate: usize) -> Extent<T> {
        self.region.extent(coordinate)
    }

    #[inline]
    fn infoset<const LABELS: bool>(index: usize) -> Option<Infoset> {
        A::infoset::<LABELS>(index)
    }
}

impl<T: Real, A: Node<T>, C: Layout<T>, P: Penalty<T>> Constrained<T> for Lagrangian<T, A, C, P> {
    fn violation(&mut self, point: &[T], reach: T) -> T {
        self.region.violation(point, reach, &mut self.query)
    }

    fn pin(&self, decision: &mut [T]) {
        self.region.pin(decision);
    }

    fn withhold(&mut self, share: T) {
        *self.withheld = share;
    }

    fn recenter(&mut self, _: &mut [T], _: T, _: T) {
        self.refresh();
    }

    fn restart(&mut self, _: &mut [T], step: Restart<'_, T>) {
        let Restart::Scale(sample) = step else {
            self.region.narrow(Focus::NONE, false, &mut self.query);
            return self.refresh();
        };
        // The child has sampled the loss. What it observes has the penalties too.
        self.spare.assign(&self.penalty_gradient);
        walks::restart(&mut self.region.child, &mut self.spare, Restart::Scale(Sample { kept: T::ONE, ..sample }));
    }

    fn change(&mut self, step: Change) -> Result<(), Error> {
        self.take_step(step);
        Ok(())
    }
}

impl<T: Real, A: Node<T>, C: Layout<T>, P: Penalty<T>> Relaxed<T> for Lagrangian<T, A, C, P> {
    fn check(&self) -> Result<(), Error> {
        let refusal = Error::Refused("a convex function's value or subgradient is NaN, infinite or too large");
        if *self.function_failed { Err(refusal) } else { Ok(()) }
    }

    #[inline]
    fn multipliers(&mut self, mut visit: impl FnMut(&mut T)) {
        self.dual.learned().iter_mut().for_each(|multiplier| visit(&mut multiplier.beta));
    }

    fn penalty(&mut self) -> T {
        let mut penalty = T::ZERO;
        self.region.each_tangent(&self.decision, &mut self.spare, self.dual.rounds(), |index, _, g| {
            penalty += self.dual.learned().get(index).map_or(T::ZERO, |multiplier| multiplier.penalty(g));
        });
        penalty * (T::ONE - *self.withheld)
    }

    fn weigh(&mut self, reach: Option<T>) {
        *self.is_mixed = true;
        if P::LEARNED && reach.is_some() {
            self.observe_constraints(reach, &());
        }
    }

    fn rescale(&mut self, factor: T) {
        self.dual.rescale(factor);
    }
}

impl<T: Real, A: Geometry<T>, C: Layout<T>, P: Penalty<T>> Geometry<T> for Lagrangian<T, A, C, P> {
    fn respond(&mut self, loss: &[T], out: &mut [T], want: Want<'_, T>) -> T {
        out.assign(&self.decision);
        self.region.respond(loss, out, want, &mut self.query)
    }

    fn screen(&mut self, loss: &[T], point: &mut [T], multipliers: &[T]) -> Option<T> {
        // Under a `max` they may never reach the constraints' prices.
        self.dual.penalty.max().is_none().then_some(())?;
        self.region.verdict(&mut self.query).ok()?;
        self.spare.assign(loss);
        let mut unmet = T::ZERO;
        for (row, &multiplier) in self.region.linear.view().rows().zip(multipliers) {
            row.pull(multiplier, &mut self.spare);
            unmet += (multiplier * row.excess(point)).magnitude();
        }
        Some(unmet + dot(point, &self.spare) - self.region.child.respond(&self.spare, point, Want::Value))
    }

    fn price(&mut self, at: Optimum<'_, T>, list: &mut PriceList<'_, T>) -> Result<(), Error> {
        self.region.price(at, C::WRITTEN, [&mut self.spare, &mut self.query], list)
    }

    fn project(&mut self, point: &mut [T], error: &mut [T], metric: Metric<'_, T>, work: &mut [T]) -> bool {
        if self.region.verdict(&mut self.query).is_err() {
            error.fill(T::INFINITY);
            return false;
        }
        self.region.project(point, error, metric, work)
    }

    fn round(&mut self, random: u32, point: &mut [T], work: &mut [T]) {
        self.region.child.round(random, point, work);
    }

    fn mend(&mut self, average: &mut [T], radius: &mut [T]) -> Result<(), Error> {
        self.region.mend(average, radius, true, &mut self.query)
    }
}
