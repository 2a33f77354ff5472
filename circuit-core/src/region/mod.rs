//! The part of a set that meets its constraints, which `lagrangian` and `intersect` share.

mod angles;
mod change;
#[cfg(feature = "alloc")]
mod conflict;
mod frame;
mod layout;
mod mend;
mod narrow;
mod prices;
mod saved;
mod scales;
mod survey;

pub use layout::{Layout, Lengths, Sizes};
pub use scales::{LossScales, fit_to_stakes, lower_bound, stake};

use crate::constraints::{Extras, LinearRows, Row};
use crate::error::Error;
use crate::geometry::treeplex::locked_sets;
use crate::given::Slot;
use crate::kernel::{Arena, Clip, Vector};
use crate::node::{Extent, Facts, Focus, Geometry, Metric, Node, Want};
use crate::projection::{Convex, MOST_ROWS, Newton, Projector, Report, newton_work, suits_newton};
use crate::scalar::Real;
use crate::state::{Buffer, Derived, Scratch};
use bytemuck::Zeroable;
use core::marker::PhantomData;
use frame::Frame;

/// From this many coordinates on, a treeplex's projections cost enough to look for a way round them.
const COSTLY: usize = 128;

/// The set `A` under linear constraints `L` and further ones `E`. `F` holds the frame.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Region<T, A, L, E, F> {
    /// The set, with its learner.
    pub child: A,
    /// The linear constraints, and the locks.
    pub linear: L,
    /// The functions and sets.
    pub extras: E,
    frame: Derived<Frame<F>>,
    /// Whether the constraints are hard, so that the child may be kept where they can hold.
    narrows: Derived<bool>,
    /// Whether anything meets the constraints, once that has been looked into.
    verdict: Derived<Slot<Result<(), Error>>>,
    /// Whether they can be met only to their last digits.
    lenient: Derived<bool>,
    /// Whether they cannot be met beyond those, so that the region is what the tolerance lets pass.
    widened: Derived<bool>,
    /// Whether new numbers are being tried, which the decisions and the focus do not follow yet.
    trying: Scratch<bool>,
    scalar: PhantomData<T>,
}

impl<T: Real, A: Node<T>, L: LinearRows<T>, E: Extras<T>, F: Buffer<T>> Region<T, A, L, E, F> {
    const DIM: usize = A::FACTS.dim;
    /// The facts of a construction on this region.
    pub const FACTS: Facts = Facts {
        work: Sizes::<T, A, L, E>::WORK,
        polyhedral: false,
        constrained: true,
        curved: A::FACTS.curved || E::SETS + E::FUNCTIONS > E::NORMS,
        has_user_learner: A::FACTS.has_user_learner || E::FUNCTIONS > 0,
        locked: A::FACTS.locked || L::LOCKS > 0,
        ..A::FACTS
    };
    /// How often a projection may run the set's own, unless the user says otherwise.
    pub const BUDGET: u32 = if E::SETS + E::FUNCTIONS > 0 { 50_000 } else { 2000 + 200 * L::ROWS as u32 };

    /// Whether it is projected onto by Newton's method.
    pub const BY_NEWTON: bool = suits_newton::<T, L, E>(A::FACTS);
    /// Whether its lowest loss is first sought from best responses alone.
    pub const BY_COLUMNS: bool =
        A::FACTS.is_treeplex() && Self::DIM >= COSTLY && L::ROWS <= MOST_ROWS && E::SETS + E::FUNCTIONS == 0;

    /// Lays out the frame of a started child. With `narrows`, the focus follows the constraints.
    pub fn lay_out(&mut self, narrows: bool, query: &mut [T]) {
        *self.narrows = narrows;
        let parts = self.frame.parts(A::FACTS);
        for (coordinate, (low, high)) in parts.low.iter_mut().zip(parts.high).enumerate() {
            Extent { low: *low, high: *high, .. } = self.child.extent(coordinate);
        }
        self.narrow(Focus::NONE, true, query);
    }

    /// Narrows the focus to an `outer` one, and if `by_constraints` to those. Then it moves the child into it.
    pub fn narrow(&mut self, outer: Focus<'_, T>, by_constraints: bool, query: &mut [T]) {
        if const { !A::FACTS.bodies } {
            return;
        }
        let (linear, parts) = (self.linear.view(), self.frame.parts(A::FACTS));
        for (coordinate, (low, high)) in parts.low.iter_mut().zip(parts.high.iter_mut()).enumerate() {
            (*low, *high) = outer.narrow(coordinate, *low, *high);
        }
        if *self.narrows && by_constraints {
            narrow::by_rows(linear, parts.low, parts.high);
            // Bounds and one other row have said all that they can.
            if const { L::COUPLING > 1 || E::SETS + E::FUNCTIONS > 0 } {
                narrow::by_programs::<T, A, L, E>(
                    linear,
                    &mut self.extras,
                    [parts.low, parts.high, parts.weights],
                    query,
                );
            }
        }
        *self.verdict = Slot::Empty;
        if !*self.trying {
            self.child.within(self.frame.focus(A::FACTS), None);
        }
    }

    /// Passes a loss to the child, which learns inside the focus and an `outer` one.
    #[inline]
    pub fn observe_child(&mut self, loss: &mut [T], outer: Focus<'_, T>, query: &mut [T]) {
        if const { !A::FACTS.bodies } {
            return self.child.consume(loss);
        }
        let mut focus = self.frame.focus(A::FACTS);
        if !outer.low.is_empty() {
            let (low, high) = query.cut_mut(Self::DIM);
            for (j, (low, high)) in low.iter_mut().zip(&mut *high).enumerate() {
                (*low, *high) = outer.narrow(j, focus.low.at(j), focus.high.at(j));
            }
            focus = Focus { low, high: high.part(0, Self::DIM) };
        }
        self.child.within(focus, Some(loss));
    }

    /// The part of a coordinate's range that is in focus.
    pub fn extent(&self, coordinate: usize) -> Extent<T> {
        self.child.extent(coordinate).within(self.frame.focus(A::FACTS), coordinate)
    }

    /// Shows `visit` each row, each function and then each norm, by its number, as its tangent at `point` and its value there. Says
    /// whether all functions gave one. Where a function has none, it comes from nearer the `point` the more `rounds` there were.
    #[inline(always)]
    pub fn each_tangent(
        &self,
        point: &[T],
        spare: &mut [T],
        rounds: u64,
        mut visit: impl FnMut(usize, Row<'_, T>, T),
    ) -> bool {
        self.linear.view().rows().enumerate().for_each(|(index, row)| visit(index, row, row.excess(point)));
        let all = (0..E::FUNCTIONS).fold(true, |all, function| {
            let value = self.extras.tangent(function, point, spare, T::ONE / (T::rounds(rounds) + T::count(100)));
            if value.finite() {
                visit(L::ROWS + function, Row::plane(spare, spare.dot(point) - value), value);
            }
            all && value.finite()
        });
        for (set, norm) in (0..E::NORMS).filter_map(|set| Some((set, self.extras.norm(set)?))) {
            let value = norm.read(point).excess;
            spare.fill(T::ZERO);
            norm.add_gradient(T::ONE, point, spare);
            visit(L::ROWS + E::FUNCTIONS + set, Row::plane(spare, spare.dot(point) - value), value);
        }
        all
    }

    /// A projector onto the constraints in another `set` of the same coordinates, over `work`.
    pub fn projector_in<'a, S: Convex<T>>(
        &'a mut self,
        set: &'a mut S,
        metric: Metric<'a, T>,
        work: &'a mut [T],
        budget: u32,
    ) -> Projector<'a, T, S, L, E> {
        let scales = self.frame.metrics(A::FACTS).0;
        let mut projector = Projector::new(set, self.linear.view(), &mut self.extras, [metric, scales], work);
        (projector.budget, projector.lenient) = (budget, *self.lenient);
        projector
    }

    /// The weights of the coordinates' scales, and the metric that they make natural.
    pub fn metrics(&self) -> (Metric<'_, T>, Metric<'_, T>) {
        self.frame.metrics(A::FACTS)
    }

    /// Writes its own locked probabilities into a decision.
    pub fn pin(&self, decision: &mut [T]) {
        locked_sets(self.linear.locks()).for_each(|locked| locked.pin(decision));
    }

    /// The largest violation of its own constraints at `point`, which is `reach` times a point of the set.
    pub fn violation(&mut self, point: &[T], reach: T, query: &mut [T]) -> T {
        let mut worst = T::ZERO;
        self.linear.view().rows().for_each(|row| worst = worst.greater(row.read(point, reach).violation));
        locked_sets(self.linear.locks()).for_each(|locked| worst = worst.greater(locked.violation(point)));
        if E::SETS + E::FUNCTIONS > 0 && reach > T::FAINT {
            query.fill(T::ZERO);
            let mut arena = Arena(query);
            let [own, scratch, error] = [(); 3].map(|()| arena.take(Self::DIM));
            own.combine(point, |_, x| x / reach);
            worst = worst.greater(reach * self.extras.violation(own, [scratch, error], arena.take(E::WORK)));
        }
        worst
    }
}

impl<T: Real, A: Geometry<T>, L: LinearRows<T>, E: Extras<T>, F: Buffer<T>> Region<T, A, L, E, F> {
    /// A projector over `work` with the default budget, in a metric or else in the natural one.
    pub fn projector<'a>(&'a mut self, metric: Option<Metric<'a, T>>, work: &'a mut [T]) -> Projector<'a, T, A, L, E> {
        let (scales, natural) = self.frame.metrics(A::FACTS);
        let metrics = [metric.unwrap_or(natural), scales];
        let mut projector = Projector::new(&mut self.child, self.linear.view(), &mut self.extras, metrics, work);
        projector.error_bounds = self.frame.error_bounds(A::FACTS, L::ROWS + E::FUNCTIONS + E::SETS);
        projector.focus = if *self.trying { Focus::NONE } else { self.frame.focus(A::FACTS) };
        (projector.budget, projector.lenient) = (Self::BUDGET, *self.lenient);
        projector
    }

    /// Projects `point` by [`Self::newton`], onto the `allowed` actions. This is the one place where its loop is compiled.
    #[inline(never)]
    pub fn project_by_newton<const TSALLIS: bool>(
        &self,
        point: &mut [T],
        metric: Option<Metric<'_, T>>,
        allowed: &[bool],
        budget: u32,
        work: &mut [T],
    ) -> Report {
        // With these lengths known, so is that of every buffer.
        let lengths = point.get_mut(..Self::DIM).zip(work.get_mut(..const { newton_work::<T, L, E>(A::FACTS) }));
        let Some((point, work)) = lengths else { return Report::UNFINISHED };
        let mut newton = self.newton::<TSALLIS>(metric, budget, work);
        newton.allowed = allowed;
        newton.project(point)
    }

    /// Newton's method over `work`, in a metric or else in the natural one, or with `TSALLIS` in that distance.
    #[inline(always)]
    pub fn newton<'a, const TSALLIS: bool>(
        &'a self,
        metric: Option<Metric<'a, T>>,
        budget: u32,
        work: &'a mut [T],
    ) -> Newton<'a, T, A, L, E, TSALLIS> {
        let metric = metric.unwrap_or(self.frame.metrics(A::FACTS).1);
        Newton::new((&self.child, self.linear.view(), &self.extras), metric, (budget, *self.lenient), work)
    }

    /// The region's [`Geometry::project`]. The error is infinite if the point is not feasible.
    pub fn project(&mut self, point: &mut [T], error: &mut [T], metric: Metric<'_, T>, work: &mut [T]) -> bool {
        let mut projector = self.projector(Some(metric), work);
        let projected = projector.project(point);
        projector.share_errors(error);
        if !projected.feasible {
            error.fill(T::INFINITY);
        }
        projected.feasible && projected.finished
    }

    /// A certified lower bound on `loss` over the region. `out` holds a point to fall back on,
    /// and gets the best feasible one found. Without any, the bound is not finite.
    pub fn respond(&mut self, loss: &[T], out: &mut [T], want: Want<'_, T>, query: &mut [T]) -> T {
        if let Err(error) = self.verdict(query) {
            return if error == Error::EmptyIntersection { T::INFINITY } else { -T::INFINITY };
        }
        query.fill(T::ZERO);
        let mut arena = Arena(query);
        let point = arena.take(Self::DIM);
        let trying = *self.trying;
        let mut projector = self.projector(None, arena.0);
        if trying {
            projector.project_on_set(out);
        }
        if const { Self::BY_COLUMNS && L::ROWS > 0 }
            && !(projector.lenient || matches!(want, Want::Point))
            && let Some(bound) = projector.minimize_by_columns(loss, want, point)
        {
            return bound;
        }
        // The best point of a box that is far too large would be a poor start.
        projector.minimize(loss, want, [out, point], A::FACTS.bodies)
    }
}
