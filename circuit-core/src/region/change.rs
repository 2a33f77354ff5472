//! A region's part in a change of numbers.

use super::Region;
use crate::constraints::{Extras, LinearRows, View};
use crate::given::Slot;
use crate::kernel::{Clip, Vector};
use crate::node::Node;
use crate::scalar::Real;
use crate::state::Buffer;

impl<T: Real, A: Node<T>, L: LinearRows<T>, E: Extras<T>, F: Buffer<T>> Region<T, A, L, E, F> {
    /// The focus and the scales, and the room to save things in.
    fn with_saved(&mut self) -> (&mut [T], &mut [T]) {
        self.frame.with_saved(A::FACTS, L::ROWS + E::FUNCTIONS + E::SETS)
    }

    /// Whether it stands in a definition with parameters. Otherwise its own numbers never change,
    /// though the focus of a region around it may.
    pub fn has_parameters(&mut self) -> bool {
        !self.with_saved().1.is_empty()
    }

    /// The room for two numbers of each constraint with a multiplier, and the rows.
    pub fn notes(&mut self) -> (&mut [T], View<'_, T>) {
        let (outline, saved) = self.frame.with_saved(A::FACTS, L::ROWS + E::FUNCTIONS + E::SETS);
        (saved.after_mut(2 + outline.len()), self.linear.view())
    }

    /// Saves the frame, and keeps the child where it is until the change ends.
    pub fn remember(&mut self) {
        *self.trying = true;
        let weighted = *self.frame.parts(A::FACTS).weighted;
        let leniency = usize::from(*self.lenient) + usize::from(*self.widened);
        let (outline, saved) = self.with_saved();
        saved.assign(&[T::count(leniency), T::count(usize::from(weighted))]);
        saved.after_mut(2).assign(outline);
    }

    /// Lays the frame out for the present numbers.
    pub fn lay_out_again(&mut self, query: &mut [T]) {
        *self.verdict = Slot::Empty;
        self.lay_out(*self.narrows, query);
    }

    /// Puts back what [`Region::remember`] saved. A region that is `feasible` is known to be so.
    pub fn revert(&mut self, feasible: bool) {
        self.resume();
        let (outline, saved) = self.with_saved();
        let [leniency, weighted, saved @ ..] = saved else { return };
        outline.assign(saved);
        let (leniency, weighted) = (*leniency, *weighted);
        (*self.lenient, *self.widened) = (leniency > T::ZERO, leniency > T::ONE);
        *self.frame.parts(A::FACTS).weighted = weighted > T::ZERO;
        *self.verdict = if feasible { Slot::Full(Ok(())) } else { Slot::Empty };
    }

    /// Ends a change.
    pub fn resume(&mut self) {
        *self.trying = false;
    }
}
