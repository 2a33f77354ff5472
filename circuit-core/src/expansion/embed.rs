//! How a type that is named in a definition becomes a node.
//!
//! The macro sees only a name. The compiler tells a generated circuit, which is a node already,
//! from a user's own type: an inherent constant wins over a trait's wherever its bounds hold.
//!
//! | Word | Means |
//! |---|---|
//! | *generated* | made by the macro |
//! | *wrapped* | a generated circuit behind `Box`, `&mut`, `Averaged` or `Measured`; it runs as that circuit |
//! | *user learner* | any other type, known only by the public traits |
//! | *plain* | a user learner that owns nothing, so that a clone can take a round back without allocating |
//! | [`Probe`] | the question: each of its constants says one of these things of a type |
//! | [`Otherwise`] | the answer "no", which stands wherever a constant's bounds fail |
//! | [`Kind`] | the answers together, as a type on which the node and its wiring can depend |
//! | *wiring* | the statements that give a zeroed node its numbers and values |

use crate::bandits::{Arms, Confine};
use crate::checkpoint::{Archive, Persist, Site};
use crate::constraints::{Extras, Inside, Within};
use crate::error::Error;
use crate::given::Slot;
use crate::minimizer::RegretMinimizer;
use crate::node::{Bounds, Extent, Facts, Geometry, Metric, Node, Part, Want, walk};
use crate::plugins::ConvexSet;
use crate::scalar::Real;
use crate::sets::{AverageShare, NoBackup, UserLearner, Wrapped, Wraps};
use bytemuck::Zeroable;
use core::marker::PhantomData;

/// Asks about the type `X`, as a set of `N` coordinates in `T`.
pub struct Probe<X, T, const N: usize>(PhantomData<(X, T)>);

/// The answers where nothing more is known.
pub trait Otherwise {
    /// It was not made by the macro.
    const GENERATED: bool = false;
    /// It cannot be copied without the risk of an allocation.
    const PLAIN: bool = false;
    /// It is not a generated circuit behind the library's wrappers.
    const WRAPPED: bool = false;
    /// It has no constraints that the library knows of.
    const CONSTRAINED: bool = false;
}

impl<X, T, const N: usize> Otherwise for Probe<X, T, N> {}

impl<X: Node<T> + RegretMinimizer<N>, T: Real, const N: usize> Probe<X, T, N> {
    /// It was made by the macro.
    pub const GENERATED: bool = true;
}

impl<X: Wraps<Circuit: Node<T>>, T: Real, const N: usize> Probe<X, T, N> {
    /// It is a generated circuit, behind any number of the library's wrappers.
    pub const WRAPPED: bool = true;
    /// Whether that has constraints.
    pub const CONSTRAINED: bool = X::Circuit::FACTS.constrained;
}

impl<X: Clone, T, const N: usize> Probe<X, T, N> {
    /// Whether it owns nothing, so that a clone cannot allocate.
    pub const PLAIN: bool = !core::mem::needs_drop::<X>();
}

/// A kind of type: generated, a wrapper around such a one, or a user's that is plain or not.
pub struct Kind<const GENERATED: bool, const PLAIN: bool, const WRAPPED: bool = false>;

/// The node for the type `X`.
pub trait Embed<X, T, const N: usize> {
    /// The node.
    type Node;
}

impl<X, T, const N: usize, const PLAIN: bool, const WRAPPED: bool> Embed<X, T, N> for Kind<true, PLAIN, WRAPPED> {
    type Node = X;
}
impl<X, T, const N: usize, const PLAIN: bool> Embed<X, T, N> for Kind<false, PLAIN, true> {
    type Node = Wrapped<X>;
}
impl<X, T, const N: usize> Embed<X, T, N> for Kind<false, true> {
    type Node = UserLearner<X, Slot<X>, T, N>;
}
impl<X, T, const N: usize> Embed<X, T, N> for Kind<false, false> {
    type Node = UserLearner<X, NoBackup, T, N>;
}

/// The constraint for the set `X`.
pub trait EmbedSet<X, T: Real, const N: usize> {
    /// The constraint.
    type Extra: Extras<T>;
}

impl<X: Geometry<T>, T: Real, const N: usize> EmbedSet<X, T, N> for Kind<true, false> {
    type Extra = Inside<X>;
}
impl<X: ConvexSet<T, N>, T: Real, const N: usize> EmbedSet<X, T, N> for Kind<false, false> {
    type Extra = Within<X, N>;
}

/// The dimension of a constraining set.
pub const fn set_dim<X, T: Real, const N: usize, const GENERATED: bool>() -> usize
where
    Kind<GENERATED, false>: EmbedSet<X, T, N>,
{
    N
}

/// A generated circuit without parameters.
#[diagnostic::on_unimplemented(
    message = "`{Self}` takes parameters",
    label = "give it a value: `{Self} = {Self}::new(..)`"
)]
pub trait Wire {
    /// Gives a zeroed circuit its numbers.
    fn wire(&mut self) -> Result<(), Error>;
}

/// A user's type that needs no value.
#[diagnostic::on_unimplemented(
    message = "`{Self}` has no `Default`",
    label = "implement `Default`, or give it a value: `{Self} = ...`"
)]
pub trait Implicit: Default {}
#[diagnostic::do_not_recommend]
impl<X: Default> Implicit for X {}

/// The value of a type that is named without one.
pub fn implicit<X: Implicit>() -> X {
    X::default()
}

impl<const PLAIN: bool, const WRAPPED: bool> Kind<true, PLAIN, WRAPPED> {
    /// The place of a node's value.
    pub const fn place<X>(node: &mut X) -> &mut X {
        node
    }

    /// Puts a value in its place.
    pub const fn give<X>(node: &mut X, value: X) {
        core::mem::forget(core::mem::replace(node, value));
    }

    /// Makes the value in its place.
    pub fn make<X: Wire>(node: &mut X) -> Result<(), Error> {
        node.wire()
    }
}

impl<const PLAIN: bool> Kind<false, PLAIN> {
    /// The place of a node's value.
    pub const fn place<X, K, T, const N: usize>(node: &mut UserLearner<X, K, T, N>) -> &mut Slot<X> {
        &mut node.inner
    }
}

impl<const PLAIN: bool> Kind<false, PLAIN, true> {
    /// The place of a node's value.
    pub const fn place<X>(node: &mut Wrapped<X>) -> &mut Slot<X> {
        &mut node.0
    }
}

impl<const PLAIN: bool, const WRAPPED: bool> Kind<false, PLAIN, WRAPPED> {
    /// Puts a value in its place.
    pub const fn give<X>(slot: &mut Slot<X>, value: X) {
        slot.fill(value);
    }

    /// Makes the value in its place.
    pub fn make<X: Implicit>(slot: &mut Slot<X>) -> Result<(), Error> {
        slot.fill(X::default());
        Ok(())
    }
}

/// Whether a part of a blend has constraints.
pub struct HasConstraints<const YES: bool>;

/// What a blend keeps of a part of `N` coordinates.
pub trait Keeps<T, const N: usize> {
    /// A share of the average, or nothing.
    type ShareKeeper;
}

impl<T, const N: usize> Keeps<T, N> for HasConstraints<true> {
    type ShareKeeper = AverageShare<T, N>;
}
impl<T, const N: usize> Keeps<T, N> for HasConstraints<false> {
    type ShareKeeper = ();
}

/// The root of a circuit whose definition is in error. It is never run, since that never compiles.
#[derive(Clone, Zeroable)]
pub struct StandIn<const N: usize>;

impl<T: Real, const N: usize> Node<T> for StandIn<N> {
    fn decide<const ADD: bool>(&mut self, _: T, _: &mut [T]) {}

    fn observe(&mut self, _: &[T]) -> T {
        T::ZERO
    }
}

impl<T: Real, const N: usize> Part<T> for StandIn<N> {
    const FACTS: Facts = Facts::plain(N);

    walk!();

    fn start(&mut self, _: bool) -> Result<Bounds<T>, Error> {
        Err(Error::InvalidParameter("the circuit's definition is in error"))
    }

    fn preview(&mut self, _: &[T]) -> T {
        T::ZERO
    }

    fn extent(&self, _: usize) -> Extent<T> {
        Extent::exact(T::ZERO, T::ZERO)
    }
}

impl<T: Real, const N: usize> Confine<T> for StandIn<N> {}

impl<T: Real, const N: usize> Arms<T> for StandIn<N> {
    type Set = Self;

    fn set(&mut self) -> &mut Self {
        self
    }
}

impl<T: Real, const N: usize> Persist<T> for StandIn<N> {
    const BYTES: usize = 0;

    fn transfer(&mut self, _: &mut Archive<'_>, _: Site<'_, T>) {}
}

impl<T: Real, const N: usize> Geometry<T> for StandIn<N> {
    fn respond(&mut self, _: &[T], _: &mut [T], _: Want<'_, T>) -> T {
        T::ZERO
    }

    fn project(&mut self, _: &mut [T], _: &mut [T], _: Metric<'_, T>, _: &mut [T]) -> bool {
        true
    }

    fn mend(&mut self, _: &mut [T], _: &mut [T]) -> Result<(), Error> {
        Ok(())
    }
}
