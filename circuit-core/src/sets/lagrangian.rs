//! Constraints by Lagrangian relaxation.

use crate::constraints::{Extras, LinearRows, Row};
use crate::error::Error;
use crate::kernel::{Arena, Vector, accumulate, check_loss, dot, emit};
use crate::node::{Bounds, Extent, Facts, Focus, Geometry, Held, Infoset, Learn, Metric, Node, Pass, Track, Want};
use crate::region::{Market, Multiplier, Penalty, Region};
use crate::scalar::Real;
use bytemuck::Zeroable;

/// The prices are read at each power of two of the rounds, and when a loss grows by this factor.
const SURGE: usize = 4;
/// A row that has never been off by more than this many times its rounding counts as met.
const REDUNDANT: usize = 8;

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
pub struct Lagrangian<T, A, L, E, P, const N: usize, const M: usize, const FRAME: usize, const QUERY: usize> {
    /// The child and the constraints.
    pub region: Region<T, A, L, E, FRAME>,
    /// The choice of multipliers.
    pub penalty: P,
    multipliers: [Multiplier<T>; M],
    decision: [T; N],
    /// `Σ β ∇g`, and the largest entry of it that the child can take.
    push: [T; N],
    strongest: T,
    /// The size of a loss entry at which the prices are read again.
    surge: T,
    /// The share of the push that a user's type would not take in this round.
    withheld: T,
    /// Whether a user's function gave nothing of use at the decision.
    broken: bool,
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
    const FRAME: usize,
    const QUERY: usize,
> Lagrangian<T, A, L, E, P, N, M, FRAME, QUERY>
{
    /// A function's value at the decision, with its subgradient in `spare`.
    fn tangent(&mut self, function: usize) -> T {
        let nearest = T::ONE / (T::rounds(self.rounds) + T::count(100));
        self.region.extras.tangent(function, &self.decision, &mut self.spare, nearest)
    }

    /// Reads each constraint's price from a loss.
    #[cold]
    fn reprice(&mut self, loss: &[T]) {
        self.surge = self.surge.greater(loss.largest() * T::count(SURGE));
        let mut arena = Arena(&mut self.query);
        let [widths, prices, values] = [(); 3].map(|()| arena.take(N));
        for (j, (width, x)) in widths.iter_mut().zip(&self.decision).enumerate() {
            // Of a user's type, only the decision tells.
            let known = self.region.extent(j).play();
            *width = if known.finite() { known } else { x.magnitude().if_above(T::ZERO, x.magnitude(), T::ONE) };
        }
        let (market, strongest) = (Market::new::<A>(loss, widths, prices, values), self.strongest / T::count(M));
        let mut multipliers = self.multipliers.iter_mut();
        for (row, multiplier) in self.region.linear.view().rows().zip(&mut multipliers) {
            multiplier.reprice(row, &market, strongest);
        }
        for (function, multiplier) in multipliers.enumerate() {
            // Only where a convex function is violated is its subgradient sure to be of some size.
            if self.region.extras.tangent(function, &self.decision, values, T::ONE / T::count(100)) > T::ZERO {
                multiplier.reprice(Row::plane(values, T::ZERO), &market, strongest);
            }
        }
    }

    /// Takes the child's new decision, and prices the constraints at it. The multipliers learn
    /// only if there was a `loss`.
    fn refresh(&mut self, loss: Option<&[T]>) {
        self.region.child.write::<false>(T::ONE, &mut self.decision);
        if let (true, Some(loss)) = (P::LEARNED && M > 0, loss)
            && (self.rounds.is_power_of_two() || check_loss(loss, self.surge).is_err())
        {
            self.reprice(loss);
        }
        let updates = loss.is_some() || !P::LEARNED;
        self.push.fill(T::ZERO);
        self.broken = false;
        for function in 0..E::FUNCTIONS {
            let g = self.tangent(function);
            let unpriced = self.multipliers.get(L::ROWS + function).is_some_and(|multiplier| !multiplier.is_priced());
            if let (true, Some(loss)) = (P::LEARNED && unpriced && g > T::ZERO, loss) {
                self.reprice(loss);
            }
            self.broken |= !g.finite();
            if let Some(multiplier) = self.multipliers.get_mut(L::ROWS + function).filter(|_| g.finite()) {
                if updates {
                    self.penalty.update(multiplier, g, false);
                }
                let strongest = self.strongest / T::count(M) / self.spare.largest().greater(T::FAINT);
                accumulate(&mut self.push, multiplier.beta.lesser(strongest), &self.spare);
            }
        }
        for (row, multiplier) in self.region.linear.view().rows().zip(&mut self.multipliers) {
            // The rounding in a row that always holds would drive a learned multiplier at full speed.
            let redundant = P::LEARNED && !multiplier.has_moved() && {
                let reading = row.read(&self.decision, T::ONE);
                reading.excess.magnitude() <= T::count(REDUNDANT) * reading.rounding()
            };
            if updates && !redundant {
                self.penalty.update(multiplier, row.excess(&self.decision), row.equality);
            }
            row.pull(multiplier.beta, &mut self.push);
        }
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
    const FRAME: usize,
    const QUERY: usize,
> Node<T> for Lagrangian<T, A, L, E, P, N, M, FRAME, QUERY>
{
    const FACTS: Facts = Facts { relaxed: A::FACTS.relaxed || M > 0, ..Region::<T, A, L, E, FRAME>::FACTS };
    const KEEPS: bool = !Self::FACTS.locked;

    fn start(&mut self, fresh: bool) -> Result<Bounds<T>, Error> {
        let child = self.region.child.start(fresh)?;
        self.strongest = child.limit * T::HALF;
        if self.penalty.most().is_some_and(|most| most * self.region.linear.view().strongest_pull() > self.strongest) {
            return Err(Error::InvalidParameter("the penalty is too large for the circuit's scalar"));
        }
        if fresh {
            if E::FUNCTIONS > 0 {
                self.region.child.write::<false>(T::ONE, &mut self.decision);
                self.region.extras.anchor(&self.decision);
            }
            self.region.lay_out(self.penalty.most().is_none(), &mut self.query);
            self.refresh(None);
        }
        Ok(Bounds { limit: self.strongest, ..child })
    }

    #[inline]
    fn write<const ADD: bool>(&mut self, scale: T, out: &mut [T]) {
        emit::<T, ADD>(scale, &self.decision, out);
    }

    #[inline(always)]
    fn kept(&self) -> &[T] {
        &self.decision
    }

    fn observe<Q: Pass>(&mut self, loss: &[T], pass: &mut Q) -> T {
        pass.consult(true, |_| {
            if self.broken {
                self.refresh(None);
            }
            let refusal = Error::Refused("a convex function's value or subgradient is NaN, infinite or too large");
            if self.broken { Err(refusal) } else { Ok(()) }
        });
        let value = dot(&self.decision, loss);
        self.spare.assign(loss);
        accumulate(&mut self.spare, if A::FACTS.guests { T::ONE - self.withheld } else { T::ONE }, &self.push);
        self.region.teach(&self.spare, pass);
        if Q::LEARNS {
            self.rounds += 1;
            if A::FACTS.guests {
                self.multipliers.iter_mut().for_each(|multiplier| multiplier.beta *= T::ONE - self.withheld);
            }
            self.refresh(Some(loss));
        }
        value
    }

    fn within(&mut self, focus: Focus<'_, T>, loss: Option<&[T]>) -> T {
        let Some(loss) = loss else {
            self.region.narrow(focus, &mut self.query);
            self.refresh(None);
            return T::ZERO;
        };
        self.observe(loss, &mut Learn)
    }

    fn extent(&self, coordinate: usize) -> Extent<T> {
        self.region.extent(coordinate)
    }

    fn violation(&mut self, point: &[T], reach: T, held: Held) -> T {
        self.region.violation(point, reach, held, &mut self.query)
    }

    fn track(&mut self, event: Track<T>) {
        if let Track::Withhold(share) = event {
            self.withheld = share;
        }
        self.region.child.track(event);
    }

    fn pin(&self, decision: &mut [T]) {
        self.region.pin(decision);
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
    const FRAME: usize,
    const QUERY: usize,
> Geometry<T> for Lagrangian<T, A, L, E, P, N, M, FRAME, QUERY>
{
    fn respond(&mut self, loss: &[T], out: &mut [T], want: Want<'_, T>) -> T {
        out.assign(&self.decision);
        self.region.respond(loss, out, want, &mut self.query)
    }

    fn project(&mut self, point: &mut [T], error: &mut [T], metric: Metric<'_, T>, work: &mut [T]) -> bool {
        if self.region.verdict(&mut self.query).is_err() {
            error.fill(T::INFINITY);
            return false;
        }
        self.region.project(point, error, metric, work)
    }

    fn mend(&mut self, average: &mut [T], radius: &mut [T]) -> Result<(), Error> {
        self.region.mend(average, radius, true, &mut self.query)
    }
}
