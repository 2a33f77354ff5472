//! Constraints by Lagrangian relaxation.

use crate::constraints::{Extras, LinearRows, Region};
use crate::error::Error;
use crate::kernel::{accumulate, check_loss, dot, emit};
use crate::learners::Tally;
use crate::node::{Bounds, Facts, Geometry, Node, Pass};
use crate::projection::Metric;
use crate::real::{Real, Sum};
use crate::slices::Vector;
use crate::treeplex::Infoset;
use bytemuck::Zeroable;

/// One constraint's multiplier β.
#[derive(Clone, Copy, Zeroable)]
pub struct Multiplier<T> {
    beta: T,
    tally: Tally<T>,
    /// The sum of `g` over the decisions that were judged.
    excess: Sum<T>,
}

/// How the multipliers are chosen.
pub trait Penalty<T>: Zeroable {
    /// Whether the first decision moves them, before any loss.
    const EAGER: bool;
    /// Their largest magnitude.
    fn most(&self) -> T;
    /// Sets a multiplier for a new decision, at which the constraint's value is `g`.
    fn update(&self, multiplier: &mut Multiplier<T>, g: T, equality: bool);
}

/// `fixed(β)`: the subgradient of `β max(0, g)`, or of `β |g|` for an equality.
#[derive(Clone, Zeroable)]
pub struct FixedPenalty<T>(pub T);

impl<T: Real> Penalty<T> for FixedPenalty<T> {
    const EAGER: bool = true;

    fn most(&self) -> T {
        self.0
    }

    #[inline]
    fn update(&self, multiplier: &mut Multiplier<T>, g: T, equality: bool) {
        let below = if equality && g < T::ZERO { -self.0 } else { T::ZERO };
        multiplier.beta = g.if_above(T::ZERO, self.0, below);
    }
}

/// `learned(max)`: β maximises `β g`, by projected ascent with step `1 / sqrt(Σ g²)`.
#[derive(Clone, Zeroable)]
pub struct Learned<T>(pub T);

impl<T: Real> Penalty<T> for Learned<T> {
    const EAGER: bool = false;

    fn most(&self) -> T {
        self.0
    }

    #[inline]
    fn update(&self, multiplier: &mut Multiplier<T>, g: T, equality: bool) {
        let climbed = multiplier.beta + multiplier.tally.step(g * g, T::ONE) * g;
        multiplier.beta = climbed.greater(if equality { -self.0 } else { T::ZERO }).lesser(self.0);
    }
}

/// `lagrangian(A, constraint, ...)`: the child pays for each of `M` constraints `g(x) <= 0`.
///
/// ```text
/// l ─▶ (+) ─▶ [ A ] ─┬─▶ x
///       ▲            │
///       └─ Σ β ∇g(x) ◀┘
/// ```
///
/// Single decisions may violate the constraints. With `β = κ L D`, their average does by at most
/// `1 / κ + o(1)`. With learned multipliers on a treeplex, this is Constrained CFR.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Lagrangian<T, A, L, E, P, const N: usize, const M: usize, const QUERY: usize> {
    /// The child and the constraints.
    pub region: Region<T, A, L, E>,
    /// The choice of multipliers.
    pub penalty: P,
    multipliers: [Multiplier<T>; M],
    /// Each `g` at the decision.
    values: [T; M],
    decision: [T; N],
    /// `Σ β ∇g`, and the largest entry of it that the child can take.
    push: [T; N],
    strongest: T,
    spare: [T; N],
    rounds: u64,
    query: [T; QUERY],
}

impl<
    T: Real,
    A: Node<T>,
    L: LinearRows<T>,
    E: Extras<T>,
    P: Penalty<T>,
    const N: usize,
    const M: usize,
    const QUERY: usize,
> Lagrangian<T, A, L, E, P, N, M, QUERY>
{
    /// Takes the child's new decision, and prices the constraints at it.
    fn refresh(&mut self, update: bool) {
        self.region.child.write::<false>(T::ONE, &mut self.decision);
        let linear = self.region.linear.view();
        linear.excess(&self.decision, &mut self.values);
        self.push.fill(T::ZERO);
        for (row, (multiplier, g)) in self.multipliers.iter_mut().zip(&mut self.values).enumerate() {
            let function = row.checked_sub(L::ROWS);
            if let Some(function) = function {
                *g = self.region.extras.evaluate(function, &self.decision, &mut self.spare);
            }
            if update {
                self.penalty.update(multiplier, *g, linear.is_equality(row));
            }
            if function.is_some() {
                accumulate(&mut self.push, multiplier.beta, &self.spare);
            }
        }
        linear.pull(|row| self.multipliers.get(row).map_or(T::ZERO, |m| m.beta), &mut self.push);
    }
}

impl<
    T: Real,
    A: Node<T>,
    L: LinearRows<T>,
    E: Extras<T>,
    P: Penalty<T>,
    const N: usize,
    const M: usize,
    const QUERY: usize,
> Node<T> for Lagrangian<T, A, L, E, P, N, M, QUERY>
{
    const FACTS: Facts = Region::<T, A, L, E>::FACTS;

    fn start(&mut self, fresh: bool) -> Result<Bounds<T>, Error> {
        let child = self.region.child.start(fresh)?;
        self.strongest = child.limit * T::HALF;
        if self.penalty.most() * self.region.linear.view().strongest_pull() > self.strongest {
            return Err(Error::InvalidParameter("the penalty is too large for the circuit's scalar"));
        }
        if fresh {
            self.refresh(P::EAGER);
        }
        Ok(Bounds { limit: self.strongest, ..child })
    }

    #[inline]
    fn write<const ADD: bool>(&mut self, scale: T, out: &mut [T]) {
        emit::<T, ADD>(scale, &self.decision, out);
    }

    fn observe<Q: Pass>(&mut self, loss: &[T], pass: &mut Q) -> T {
        pass.consult(|_| {
            check_loss(&self.push, self.strongest)
                .and(check_loss(&self.values, T::CEILING))
                .or(Err(Error::Refused("a convex function's value or subgradient is NaN, infinite or too large")))
        });
        let value = dot(&self.decision, loss);
        self.spare.assign(loss);
        accumulate(&mut self.spare, T::ONE, &self.push);
        self.region.child.observe(&self.spare, pass);
        if Q::LEARNS {
            self.rounds += 1;
            self.multipliers.iter_mut().zip(&self.values).for_each(|(m, &g)| m.excess.add(g));
            self.refresh(true);
        }
        value
    }

    fn violation(&mut self, point: Option<&[T]>) -> T {
        let child = self.region.child.violation(point);
        if let Some(point) = point {
            return self.region.violation(point, &mut self.query).greater(child);
        }
        let linear = self.region.linear.view();
        self.multipliers.iter().zip(&self.values).enumerate().fold(child, |worst, (row, (m, &g))| {
            let mean = if self.rounds == 0 { g } else { m.excess.get() / T::rounds(self.rounds) };
            linear.violation(row, mean).greater(worst)
        })
    }

    fn stalls(&self) -> u64 {
        self.region.child.stalls()
    }

    #[inline]
    fn infoset<const LABELS: bool>(index: usize) -> Option<Infoset> {
        A::infoset::<LABELS>(index)
    }
}

impl<
    T: Real,
    A: Geometry<T>,
    L: LinearRows<T>,
    E: Extras<T>,
    P: Penalty<T>,
    const N: usize,
    const M: usize,
    const QUERY: usize,
> Geometry<T> for Lagrangian<T, A, L, E, P, N, M, QUERY>
{
    fn respond(&mut self, loss: &[T], out: &mut [T], _: bool) -> T {
        out.assign(&self.decision);
        self.region.respond(loss, out, &mut self.query)
    }

    fn project(&mut self, point: &mut [T], metric: Metric<'_, T>, work: &mut [T]) -> T {
        self.region.project(point, metric, work)
    }
}
