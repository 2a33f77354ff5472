//! The constraints of an empty region that conflict.

use super::survey::FIRST_SEARCH;
use super::{Region, Sizes};
use crate::conflict::Conflict;
use crate::constraints::{Extras, LinearRows, Norm, RowKind, Written, find_conflict, spans_of};
use crate::error::Error;
use crate::geometry::treeplex::locked_sets;
use crate::kernel::Clip;
use crate::node::{Geometry, Metric, Optimum, PriceList};
use crate::projection::{Newton, Projector, newton_work};
use crate::scalar::Real;
use crate::state::Buffer;
use alloc::vec;
use alloc::vec::Vec;
use bytemuck::Zeroable;

/// Functions and sets, of which only some are `kept`. They are numbered functions first.
#[derive(Zeroable)]
#[zeroable(bound = "")]
struct Chosen<'a, E: 'a> {
    extras: Option<&'a mut E>,
    kept: Option<&'a Vec<bool>>,
}

impl<E> Chosen<'_, E> {
    fn is_kept(&self, extra: usize) -> bool {
        self.kept.is_some_and(|kept| kept.get(extra) == Some(&true))
    }
}

impl<T: Real, E: Extras<T>> Extras<T> for Chosen<'_, E> {
    const FUNCTIONS: usize = E::FUNCTIONS;
    const SETS: usize = E::SETS;
    const NORMS: usize = E::NORMS;
    const WORK: usize = E::WORK;
    const EUCLIDEAN: bool = E::EUCLIDEAN;

    fn tangent(&self, function: usize, x: &[T], subgradient: &mut [T], nearest: T) -> T {
        subgradient.fill(T::ZERO);
        let extras = self.extras.as_deref().filter(|_| self.is_kept(function));
        extras.map_or(T::ZERO, |extras| extras.tangent(function, x, subgradient, nearest))
    }

    fn norm(&self, set: usize) -> Option<Norm<'_, T>> {
        let mut norm = self.extras.as_deref()?.norm(set)?;
        if !self.is_kept(E::FUNCTIONS + set) {
            (norm.factor, norm.bound) = (T::ZERO, T::ZERO);
        }
        Some(norm)
    }

    fn project(&mut self, set: usize, point: &mut [T], error: &mut [T], metric: Metric<'_, T>, work: &mut [T]) -> bool {
        let is_kept = self.is_kept(E::FUNCTIONS + set);
        self.extras
            .as_deref_mut()
            .filter(|_| is_kept)
            .is_none_or(|extras| extras.project(set, point, error, metric, work))
    }
}

impl<T: Real, A: Geometry<T>, L: LinearRows<T>, E: Extras<T>, F: Buffer<T>> Region<T, A, L, E, F> {
    /// Puts into the `list` the first conflict in its child, or else among its own constraints, which are `written` so.
    pub(super) fn seek_conflict(
        &mut self,
        at: Optimum<'_, T>,
        written: &'static [Written],
        query: &mut [T],
        list: &mut PriceList<'_, T>,
    ) -> Result<(), Error> {
        self.child.price(at, list)?;
        self.verdict(query).inspect_err(|_| list.conflict = Some(self.conflict(written)))
    }

    fn conflict(&mut self, written: &'static [Written]) -> Conflict {
        // The rows come first, and then the functions and sets.
        let spans = spans_of(written, |extra| L::ROWS + E::written_at(extra)..L::ROWS + E::written_at(extra) + 1);
        let is_possible = locked_sets(self.linear.locks()).all(|locked| locked.is_possible());
        find_conflict(written, &spans, (L::ROWS + E::FUNCTIONS + E::SETS, is_possible), |kept| self.is_met(kept))
    }

    /// Whether a point may meet the constraints which are `kept`. Of Newton's method, only a proof counts as a no.
    fn is_met(&mut self, kept: &[bool]) -> bool {
        let (linear, mut point) = (self.linear.view(), vec![T::ZERO; Self::DIM]);
        self.middle(&mut point);
        // A row that is left out gets a bound that every point meets.
        let loosest = |j: usize| T::TWO * self.child.extent(j).magnitude().lesser(T::LIMIT);
        let bounds =
            linear.rows().zip(kept).map(|(row, &kept)| if kept { row.bound } else { row.weigh(loosest).saturated() });
        let kinds = linear.rows().zip(kept).map(|(row, &kept)| RowKind::new(kept && row.equality));
        let (bounds, kinds, extras): (Vec<T>, Vec<RowKind>, _) =
            (bounds.collect(), kinds.collect(), kept.after(L::ROWS).to_vec());
        let mut chosen = Chosen { extras: Some(&mut self.extras), kept: Some(&extras) };
        // The frame's own scales are those of what the constraints leave, which is nothing.
        let mut weights: Vec<T> = (0..Self::DIM).map(|j| self.child.extent(j).width()).collect();
        let natural = if crate::node::weigh_widths(&mut weights) && !E::EUCLIDEAN { &weights[..] } else { &[] };
        let linear = linear.with_bounds(&bounds, &kinds);
        if const { Self::BY_NEWTON } {
            let (parts, mut work) = ((&self.child, linear, &chosen), vec![T::ZERO; newton_work::<T, L, E>(A::FACTS)]);
            let budget = Self::BUDGET.saturating_mul(FIRST_SEARCH);
            let report = Newton::<T, A, L, _, false>::new(parts, Metric(natural), (budget, false), &mut work)
                .project(&mut point);
            return report.projected().feasible || !report.was_empty;
        }
        let mut work = vec![T::ZERO; Sizes::<T, A, L, E>::WORK];
        let mut projector = Projector::<T, A, L, _>::new(
            &mut self.child,
            linear,
            &mut chosen,
            [Metric(natural), Metric(&weights)],
            &mut work,
        );
        (projector.budget, projector.lenient) = (Self::BUDGET, true);
        projector.project_on_set(&mut point);
        projector.project(&mut point).feasible
    }
}
