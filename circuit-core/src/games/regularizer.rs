//! The convex terms `d₁` and `d₂` that a player pays on top of the game's loss.

use crate::constraints::{Extras, Function};
use crate::given::{Number, Numbers};
use crate::kernel::dot;
use crate::node::{Geometry, Node, Want};
use crate::plugins::ConvexFunction;
use crate::projection::Metric;
use crate::real::Real;
use crate::slices::Vector;
use crate::treeplex::infosets;
use bytemuck::Zeroable;

/// The most projected gradient steps in a regularised best response.
const STEPS: usize = 500;

/// A player's regulariser, or `()` for none.
pub trait Regularizer<T: Real>: Zeroable {
    /// Whether there is one.
    const PRESENT: bool;
    /// Adds a subgradient at `x`, a point of the set `C`, to the loss that follows `rounds` others.
    fn add_gradient<C: Node<T>>(&mut self, x: &[T], loss: &mut [T], rounds: u64);
    /// Tells it the first decision.
    fn anchor(&mut self, _decision: &[T]) {}
    /// A lower bound on the loss plus the regulariser, less the regulariser at `mean`, which it may overwrite.
    fn lowest<C: Geometry<T>>(&mut self, set: &mut C, loss: &[T], mean: &mut [T], want: Want<'_, T>) -> T;
}

impl<T: Real> Regularizer<T> for () {
    const PRESENT: bool = false;

    #[inline(always)]
    fn add_gradient<C: Node<T>>(&mut self, _: &[T], _: &mut [T], _: u64) {}

    fn lowest<C: Geometry<T>>(&mut self, set: &mut C, loss: &[T], mean: &mut [T], want: Want<'_, T>) -> T {
        set.respond(loss, mean, want)
    }
}

/// A convex function `d` on a set.
pub trait Convex<T: Real>: Zeroable {
    /// Returns `d(x)`, and writes a subgradient. A probability counts as at least `floor`.
    fn evaluate<C: Node<T>>(&self, x: &[T], gradient: &mut [T], floor: T) -> T;
    /// Writes the minimiser of `loss + d` over the set, if there is a formula for it.
    fn minimize<C: Node<T>>(&self, _loss: &[T], _out: &mut [T]) {}
    /// Tells it the first decision.
    fn anchor(&mut self, _decision: &[T]) {}
}

/// `entropy(w)`: `w Σ x_s ln b_s`, where `b_s` is the probability of a sequence's last action.
/// On a simplex that is the negative entropy, and on a treeplex its dilated form.
#[derive(Clone, Zeroable)]
pub struct Entropy<W>(pub W);

impl<T: Real, W: Number<T>> Convex<T> for Entropy<W> {
    // By Gibbs' inequality `ln b` is a subgradient on the treeplex. It is infinite on the
    // boundary, where regret matching plays, hence the floor.
    fn evaluate<C: Node<T>>(&self, x: &[T], gradient: &mut [T], floor: T) -> T {
        for set in infosets::<T, C>() {
            let reach = set.total(x);
            for s in set.sequences() {
                gradient.put(s, self.0.value() * set.probability(x.at(s), reach).greater(floor).logarithm());
            }
        }
        dot(x, gradient)
    }

    // Backward induction with a soft minimum.
    fn minimize<C: Node<T>>(&self, loss: &[T], out: &mut [T]) {
        if !C::FACTS.is_treeplex() {
            return;
        }
        out.assign(loss);
        for set in infosets::<T, C>().rev() {
            let lowest = set.best(out).1;
            set.sequences().for_each(|s| out.put(s, ((lowest - out.at(s)) / self.0.value()).exponential()));
            set.pass_up(lowest - self.0.value() * set.total(out).logarithm(), out, &mut { T::ZERO });
        }
        for set in infosets::<T, C>() {
            let share = set.reach(out) / set.total(out);
            set.sequences().for_each(|s| out.put(s, out.at(s) * share));
        }
    }
}

/// `squared_distance(target, w)`: `w |x - target|²`.
#[derive(Clone, Zeroable)]
pub struct SquaredDistance<V, W> {
    /// The strategy to stay near.
    pub target: V,
    /// `w`.
    pub weight: W,
}

impl<T: Real, V: Numbers<T>, W: Number<T>> Convex<T> for SquaredDistance<V, W> {
    fn evaluate<C: Node<T>>(&self, x: &[T], gradient: &mut [T], _: T) -> T {
        gradient.assign(x);
        gradient.add_scaled(-T::ONE, self.target.get());
        let value = self.weight.value() * dot(gradient, gradient);
        gradient.scale(T::TWO * self.weight.value());
        value
    }
}

impl<T: Real, F: ConvexFunction<T, N>, const N: usize> Convex<T> for Function<F, T, N> {
    fn evaluate<C: Node<T>>(&self, x: &[T], gradient: &mut [T], floor: T) -> T {
        self.tangent(0, x, gradient, floor)
    }

    fn anchor(&mut self, decision: &[T]) {
        Extras::anchor(self, decision);
    }
}

/// The regulariser `F` on `N` coordinates, with the memory for its best response.
#[derive(Clone, Zeroable)]
pub struct Regularized<T, F, const N: usize, const WORK: usize> {
    /// The function.
    pub function: F,
    gradient: [T; N],
    trial: [T; N],
    trial_gradient: [T; N],
    work: [T; WORK],
}

/// Returns `<loss, x> + d(x)`, and writes its gradient.
fn objective<T: Real, C: Node<T>>(d: &impl Convex<T>, loss: &[T], x: &[T], gradient: &mut [T]) -> T {
    let value = d.evaluate::<C>(x, gradient, T::EPSILON) + dot(x, loss);
    gradient.add_scaled(T::ONE, loss);
    value
}

impl<T: Real, F: Convex<T>, const N: usize, const WORK: usize> Regularizer<T> for Regularized<T, F, N, WORK> {
    const PRESENT: bool = true;

    // The floor sinks like `1 / t`. At the rounding error from the start, it would kick a rare
    // action far past its share each time that its probability touched zero.
    fn add_gradient<C: Node<T>>(&mut self, x: &[T], loss: &mut [T], rounds: u64) {
        let floor = (T::ONE / (T::rounds(rounds) + T::count(100))).greater(T::EPSILON);
        self.function.evaluate::<C>(x, &mut self.gradient, floor);
        loss.add_scaled(T::ONE, &self.gradient);
    }

    fn anchor(&mut self, decision: &[T]) {
        self.function.anchor(decision);
    }

    // The tangent at any point bounds the objective from below, and tightly at the minimiser.
    // So descend towards that by projected gradient steps, and keep the best bound on the way.
    fn lowest<C: Geometry<T>>(&mut self, set: &mut C, loss: &[T], point: &mut [T], want: Want<'_, T>) -> T {
        let Self { function, gradient, trial, trial_gradient, work } = self;
        work.fill(T::ZERO);
        let paid = function.evaluate::<C>(point, gradient, T::EPSILON);
        function.minimize::<C>(loss, point);
        let mut value = objective::<T, C>(function, loss, point, gradient);
        let unit = point.largest().if_above(T::ZERO, point.largest(), T::ONE);
        let noise = T::NOISE * (gradient.largest() + loss.largest()) * unit;
        let (mut bound, mut step, mut settled) = (-T::INFINITY, unit / gradient.largest(), false);
        for round in 0..=STEPS {
            if settled || round % 25 == 0 {
                let mut rounding = T::ZERO;
                for (j, doubt) in trial_gradient.iter_mut().enumerate().filter(|_| matches!(want, Want::Bound(_))) {
                    let size = T::EPSILON * (gradient.at(j).magnitude() + loss.at(j).magnitude());
                    (*doubt, rounding) = (want.doubt(j) + size, rounding + T::TWO * size * point.at(j).magnitude());
                }
                let want = if let Want::Bound(_) = want { Want::Bound(trial_gradient) } else { want };
                bound = (value - dot(point, gradient) + set.respond(gradient, trial, want) - rounding).greater(bound);
                if settled || !step.finite() || (value - bound).magnitude() <= T::count(64) * noise {
                    break;
                }
            }
            trial.assign(point);
            trial.add_scaled(-step, gradient);
            trial_gradient.fill(T::ZERO);
            let finished = set.project(trial, trial_gradient, Metric(&[]), work);
            let error = if finished { trial_gradient.largest() } else { T::INFINITY };
            let reached = objective::<T, C>(function, loss, trial, trial_gradient);
            settled = trial.distance(point) <= error.greater(T::NOISE * unit);
            // An infeasible start may be lower than any feasible point, so the first step stands.
            if reached <= value + noise || round == 0 {
                point.combine(trial, |old, new| new - old);
                gradient.combine(trial_gradient, |old, new| new - old);
                step = (dot(point, point) / dot(point, gradient).positive()).lesser(step * T::count(16));
                point.assign(trial);
                gradient.assign(trial_gradient);
                value = reached;
            } else {
                step *= T::HALF * T::HALF;
            }
        }
        bound - paid - T::EPSILON * paid.magnitude()
    }
}
