//! The constraints that are not linear: convex functions and convex sets.

use crate::error::Error;
use crate::node::Geometry;
use crate::plugins::{ConvexFunction, ConvexSet};
use crate::projection::Metric;
use crate::real::Real;
use crate::sets::Slot;
use crate::slices::{Clip, Vector, as_vector, as_vector_mut};
use bytemuck::Zeroable;

/// A list of functions `g(x) <= 0` and sets, as a tree of pairs. Each kind is indexed on its own.
pub trait Extras<T: Real>: Zeroable {
    /// The number of functions.
    const FUNCTIONS: usize = 0;
    /// The number of sets.
    const SETS: usize = 0;
    /// The scalars of working memory that the sets' projections need.
    const WORK: usize = 0;

    /// Starts the sets that are circuits.
    fn start(&mut self, _fresh: bool) -> Result<(), Error> {
        Ok(())
    }

    /// Returns a function's value, and writes a subgradient.
    fn evaluate(&self, _function: usize, _x: &[T], _subgradient: &mut [T]) -> T {
        T::ZERO
    }

    /// Moves `point` to the nearest point of a set, and returns an estimate of the error.
    fn project(&mut self, _set: usize, _point: &mut [T], _work: &mut [T]) -> T {
        T::ZERO
    }

    /// The largest value of a function at `x`, or distance from a set in any coordinate.
    fn violation(&mut self, x: &[T], scratch: &mut [T], work: &mut [T]) -> T {
        let mut worst = T::ZERO;
        for function in 0..Self::FUNCTIONS {
            let value = self.evaluate(function, x, scratch);
            worst = worst.greater(if value.finite() { value } else { T::INFINITY });
        }
        for set in 0..Self::SETS {
            scratch.assign(x);
            self.project(set, scratch, work);
            worst = worst.greater(x.distance(scratch));
        }
        worst
    }
}

impl<T: Real> Extras<T> for () {}

impl<T: Real, A: Extras<T>, B: Extras<T>> Extras<T> for (A, B) {
    const FUNCTIONS: usize = A::FUNCTIONS + B::FUNCTIONS;
    const SETS: usize = A::SETS + B::SETS;
    const WORK: usize = A::WORK + B::WORK;

    fn start(&mut self, fresh: bool) -> Result<(), Error> {
        self.0.start(fresh).and_then(|()| self.1.start(fresh))
    }

    fn evaluate(&self, function: usize, x: &[T], subgradient: &mut [T]) -> T {
        match function.checked_sub(A::FUNCTIONS) {
            None => self.0.evaluate(function, x, subgradient),
            Some(function) => self.1.evaluate(function, x, subgradient),
        }
    }

    fn project(&mut self, set: usize, point: &mut [T], work: &mut [T]) -> T {
        let (first, second) = work.cut_mut(A::WORK);
        match set.checked_sub(A::SETS) {
            None => self.0.project(set, point, first),
            Some(set) => self.1.project(set, point, second),
        }
    }
}

/// A user's convex function.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Function<F, const N: usize>(pub Slot<F>);

impl<T: Real, F: ConvexFunction<T, N>, const N: usize> Extras<T> for Function<F, N> {
    const FUNCTIONS: usize = 1;

    fn evaluate(&self, _: usize, x: &[T], subgradient: &mut [T]) -> T {
        subgradient.fill(T::ZERO);
        match (self.0.get(), as_vector(x), as_vector_mut(subgradient)) {
            (Some(function), Some(x), Some(subgradient)) => function.evaluate(x, subgradient),
            _ => T::ZERO,
        }
    }
}

/// A user's convex set.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Within<Y, const N: usize>(pub Slot<Y>);

impl<T: Real, Y: ConvexSet<T, N>, const N: usize> Extras<T> for Within<Y, N> {
    const SETS: usize = 1;

    fn project(&mut self, _: usize, point: &mut [T], _: &mut [T]) -> T {
        if let (Some(set), Some(point)) = (self.0.get(), as_vector_mut(point)) {
            set.project(point);
        }
        T::ZERO
    }
}

/// The set of a circuit, whose learners stay idle.
#[derive(Clone, Zeroable)]
pub struct Inside<Y>(pub Y);

impl<T: Real, Y: Geometry<T>> Extras<T> for Inside<Y> {
    const SETS: usize = 1;
    const WORK: usize = Y::FACTS.work;

    fn start(&mut self, fresh: bool) -> Result<(), Error> {
        self.0.start(fresh).map(drop)
    }

    fn project(&mut self, _: usize, point: &mut [T], work: &mut [T]) -> T {
        self.0.project(point, Metric(&[]), work)
    }
}
