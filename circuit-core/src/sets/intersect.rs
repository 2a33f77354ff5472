//! Intersection with a closed convex set.

use crate::constraints::{Extras, LinearRows};
use crate::error::Error;
use crate::kernel::{Vector, dot, emit};
use crate::node::{Bounds, Extent, Facts, Focus, Geometry, Held, Infoset, Learn, Metric, Node, Pass, Track, Want};
use crate::projection::Divergence;
use crate::region::Region;
use crate::scalar::Real;
use bytemuck::Zeroable;

/// A coordinate that the projection moved by less than this many times its error has not moved.
const UNMOVED: usize = 4;

/// `intersect(A, constraint, ...)`: every decision is the child's, projected onto the constraints.
///
/// ```text
/// l ─▶ (+) ─▶ [ A ] ─ x ─┬─▶ project ─┬─▶ [x]
///       ▲                │            │
///       └──── α (∇d(x) - ∇d([x])) ◀───┘
/// ```
///
/// With `α = max(0, l([x] - x)) / <∇d(x) - ∇d([x]), x - [x]>`, the regret is at most the child's
/// on the corrected losses, which are at most `1 + β / μ` times as long. Without the correction
/// the child would never learn to stay feasible, and the regret could grow linearly.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Intersect<T, A, L, E, D, const N: usize, const WORK: usize, const FRAME: usize, const QUERY: usize> {
    /// The child and the constraints.
    pub region: Region<T, A, L, E, FRAME>,
    /// The distance.
    pub distance: D,
    /// How often one projection may run the child's, or zero for the default.
    pub iterations: u32,
    /// `[x]`: always a point that was checked to be feasible.
    decision: [T; N],
    /// `x - [x]`, divided by its product with `normal`; zero if `x` counts as feasible.
    away: [T; N],
    /// `∇d(x) - ∇d([x])`, scaled to a largest entry of one.
    normal: [T; N],
    /// The largest loss entry that the child can take.
    limit: T,
    /// The share of the correction that a user's type would not take in this round.
    withheld: T,
    spare: [T; N],
    stalls: u64,
    work: [T; WORK],
    query: [T; QUERY],
}

impl<
    T: Real,
    A: Geometry<T>,
    L: LinearRows<T>,
    E: Extras<T>,
    D: Divergence<T>,
    const N: usize,
    const WORK: usize,
    const FRAME: usize,
    const QUERY: usize,
> Intersect<T, A, L, E, D, N, WORK, FRAME, QUERY>
{
    const BUDGET: u32 = Region::<T, A, L, E, FRAME>::BUDGET.saturating_mul(if D::ITERATES { 10 } else { 1 });

    /// Finds a feasible point, to fall back on from then on, and makes the first decision.
    fn settle(&mut self) -> Result<(), Error> {
        self.region.survey(&mut self.spare, &mut self.work)?;
        self.decision.assign(&self.spare);
        self.refresh(Self::BUDGET);
        Ok(())
    }

    /// Projects the child's decision `x`, and prepares the correction.
    fn refresh(&mut self, budget: u32) {
        let x = &mut self.away;
        self.region.child.write::<false>(T::ONE, x);
        let mut projector = self.region.projector(self.distance.metric(), &mut self.work);
        // A relaxation's own decision need not lie in its set.
        if !A::FACTS.relaxed && projector.fit(x).tight {
            self.decision.assign(x);
            return self.away.fill(T::ZERO);
        }
        projector.budget = budget;
        let projected = self.distance.project(x, &self.decision, &mut self.spare, &mut projector);
        if projected.feasible {
            self.decision.assign(&self.spare);
        }
        let finished = projected.feasible && projected.finished;
        self.stalls += u64::from(!finished);

        self.distance.difference(x, &self.decision, projector.metric, &mut self.normal);
        let mut apart = T::ZERO;
        for (j, (away, &nearest)) in self.away.iter_mut().zip(&self.decision).enumerate() {
            *away -= nearest;
            // Within the projection's tolerance the direction is noise, which α would blow up.
            if finished && away.magnitude() <= T::count(UNMOVED) * projector.error.at(j) {
                *away = T::ZERO;
                if !D::ITERATES {
                    self.normal.put(j, T::ZERO);
                }
            }
            apart = apart.greater(away.magnitude() / projector.scales.scale(j));
        }
        self.scale_correction(apart);
    }

    /// Divides α's denominator into `away`, or drops the correction if `x` and `[x]` are no more
    /// than rounding `apart`.
    fn scale_correction(&mut self, apart: T) {
        let Self { away, normal, .. } = self;
        let steepest = normal.largest();
        normal.iter_mut().for_each(|entry| *entry = *entry / steepest);
        let denominator = away.dot(normal);
        if apart > T::FEASIBILITY && denominator > T::ZERO && (T::ONE / denominator * away.mass()).finite() {
            away.scale(T::ONE / denominator);
        } else {
            away.fill(T::ZERO);
            normal.fill(T::ZERO);
        }
    }

    /// The paper's α for this loss. Only between coordinates of very different scales can it reach the limit.
    #[inline]
    fn alpha(&self, loss: &[T]) -> T {
        (-dot(&self.away, loss)).positive().lesser(self.limit)
    }
}

impl<
    T: Real,
    A: Geometry<T>,
    L: LinearRows<T>,
    E: Extras<T>,
    D: Divergence<T>,
    const N: usize,
    const WORK: usize,
    const FRAME: usize,
    const QUERY: usize,
> Node<T> for Intersect<T, A, L, E, D, N, WORK, FRAME, QUERY>
{
    const FACTS: Facts = Facts { relaxed: false, tracked: false, ..Region::<T, A, L, E, FRAME>::FACTS };
    const KEEPS: bool = !Self::FACTS.locked;

    fn start(&mut self, fresh: bool) -> Result<Bounds<T>, Error> {
        let child = self.region.child.start(fresh)?;
        self.region.extras.start(fresh)?;
        let (mu, beta) = self.distance.moduli()?;
        self.limit = child.limit;
        if fresh {
            if self.iterations == 0 {
                self.iterations = Self::BUDGET;
            }
            self.region.lay_out(true, &mut self.query);
            self.settle()?;
        }
        Ok(Bounds { limit: child.limit / (T::ONE + beta / mu * T::count(N).root()), ..child })
    }

    #[inline]
    fn write<const ADD: bool>(&mut self, scale: T, out: &mut [T]) {
        emit::<T, ADD>(scale, &self.decision, out);
    }

    #[inline(always)]
    fn kept(&self) -> &[T] {
        &self.decision
    }

    fn observe<P: Pass>(&mut self, loss: &[T], pass: &mut P) -> T {
        let value = dot(&self.decision, loss);
        let alpha = self.alpha(loss);
        self.spare.assign(loss);
        self.spare.add_scaled(if A::FACTS.guests { alpha * (T::ONE - self.withheld) } else { alpha }, &self.normal);
        self.region.teach(&self.spare, pass);
        if P::LEARNS {
            self.refresh(self.iterations);
        }
        value
    }

    fn within(&mut self, focus: Focus<'_, T>, loss: Option<&[T]>) -> T {
        let Some(loss) = loss else {
            if A::FACTS.bodies {
                self.region.narrow(focus, &mut self.query);
                // A feasible point was found before, and the decision stays one if this fails.
                let _ = self.settle();
            }
            return T::ZERO;
        };
        self.observe(loss, &mut Learn)
    }

    fn extent(&self, coordinate: usize) -> Extent<T> {
        self.region.extent(coordinate).rounded(N)
    }

    // The decisions are projections onto the child's set, so its hidden parts are feasible.
    fn violation(&mut self, point: &[T], reach: T, _: Held) -> T {
        self.region.violation(point, reach, Held::Feasible, &mut self.query)
    }

    fn track(&mut self, event: Track<T>) {
        if let Track::Withhold(share) = event {
            self.withheld = share;
            self.region.child.track(event);
        }
    }

    fn pin(&self, decision: &mut [T]) {
        self.region.pin(decision);
    }

    fn stalls(&self) -> u64 {
        self.stalls + self.region.child.stalls()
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
    D: Divergence<T>,
    const N: usize,
    const WORK: usize,
    const FRAME: usize,
    const QUERY: usize,
> Geometry<T> for Intersect<T, A, L, E, D, N, WORK, FRAME, QUERY>
{
    fn respond(&mut self, loss: &[T], out: &mut [T], want: Want<'_, T>) -> T {
        out.assign(&self.decision);
        self.region.respond(loss, out, want, &mut self.query)
    }

    fn project(&mut self, point: &mut [T], error: &mut [T], metric: Metric<'_, T>, work: &mut [T]) -> bool {
        let finished = self.region.project(point, error, metric, work);
        if !error.mass().finite() {
            point.assign(&self.decision);
            error.fill(T::ZERO);
        }
        finished
    }

    fn mend(&mut self, average: &mut [T], radius: &mut [T]) -> Result<(), Error> {
        self.region.mend(average, radius, false, &mut self.query)
    }
}
