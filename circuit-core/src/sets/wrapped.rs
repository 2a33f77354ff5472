//! A generated circuit behind a pointer or one of the library's wrappers, as a node.

use crate::checkpoint::{Archive, Persist, Site};
use crate::error::Error;
use crate::given::Slot;
use crate::measure::{Averaged, Measured};
use crate::minimizer::RegretMinimizer;
use crate::node::{
    Bounds, Extent, Facts, Focus, Geometry, Infoset, Metric, Names, Node, Optimum, Part, PriceList, Reader, Visitor,
    Want,
};
use crate::scalar::Real;
use bytemuck::Zeroable;

/// A generated circuit, or any number of wrappers around one.
pub trait Wraps {
    /// The generated circuit.
    type Circuit;
    /// Reaches it.
    fn circuit(&self) -> &Self::Circuit;
    /// Reaches it.
    fn circuit_mut(&mut self) -> &mut Self::Circuit;
}

macro_rules! wraps {
    ([$($generics:tt)*] $Wrapper:ty, |$wrapper:ident| $shared:expr, $exclusive:expr) => {
        impl<$($generics)*> Wraps for $Wrapper {
            type Circuit = C::Circuit;

            fn circuit(&self) -> &C::Circuit {
                let $wrapper = self;
                C::circuit($shared)
            }

            fn circuit_mut(&mut self) -> &mut C::Circuit {
                let $wrapper = self;
                C::circuit_mut($exclusive)
            }
        }
    };
}

wraps!([C: Wraps] &mut C, |pointer| pointer, pointer);
#[cfg(feature = "alloc")]
wraps!([C: Wraps] alloc::boxed::Box<C>, |pointer| pointer, pointer);
wraps!(
    [T: Real, C: Wraps + RegretMinimizer<N, Scalar = T>, const N: usize] Averaged<C, T, N>,
    |averaged| averaged.wrapped(),
    averaged.inner()
);
wraps!(
    [T: Real, C: Wraps + RegretMinimizer<N, Scalar = T>, const N: usize] Measured<C, T, N>,
    |measured| measured.wrapped(),
    measured.inner()
);

/// The circuit inside `X`, which runs as if it stood there itself. Nothing can read a wrapper's
/// own figures once it is in a circuit, so they are not kept up.
#[derive(Clone, Zeroable)]
#[zeroable(bound = "")]
pub struct Wrapped<X>(pub Slot<X>);

impl<X: Wraps> Wrapped<X> {
    #[inline(always)]
    fn with<R>(&mut self, unwired: R, act: impl FnOnce(&mut X::Circuit) -> R) -> R {
        self.0.get_mut().map_or(unwired, |wrapper| act(wrapper.circuit_mut()))
    }
}

impl<T: Real, X: Wraps<Circuit: Node<T>>> Node<T> for Wrapped<X> {
    #[inline]
    fn decide<const ADD: bool>(&mut self, scale: T, out: &mut [T]) {
        self.with((), |circuit| circuit.decide::<ADD>(scale, out));
    }

    #[inline]
    fn observe(&mut self, loss: &[T]) -> T {
        self.with(T::ZERO, |circuit| circuit.observe(loss))
    }

    fn draw(&mut self, random: u32, out: &mut [T]) {
        self.with((), |circuit| circuit.draw(random, out));
    }

    fn within(&mut self, focus: Focus<'_, T>, loss: Option<&[T]>) -> T {
        self.with(T::ZERO, |circuit| circuit.within(focus, loss))
    }
}

impl<T: Real, X: Wraps<Circuit: Node<T>>> Part<T> for Wrapped<X> {
    // Its information sets stay unlisted, as those of any type that the macro did not make.
    const FACTS: Facts = Facts { sequence_form: false, ..X::Circuit::FACTS };

    fn visit(&mut self, visitor: &mut impl Visitor<T>) {
        self.with((), |circuit| circuit.visit(visitor));
    }

    fn read(&self, reader: &mut impl Reader<T>) {
        self.0.get().into_iter().for_each(|wrapper| wrapper.circuit().read(reader));
    }

    fn start(&mut self, fresh: bool) -> Result<Bounds<T>, Error> {
        self.with(Ok(Bounds::leaf(T::ZERO)), |circuit| circuit.start(fresh))
    }

    fn preview(&mut self, loss: &[T]) -> T {
        self.with(T::ZERO, |circuit| circuit.preview(loss))
    }

    fn extent(&self, coordinate: usize) -> Extent<T> {
        self.0.get().map_or(Extent::exact(T::ZERO, T::ZERO), |wrapper| wrapper.circuit().extent(coordinate))
    }

    #[inline]
    fn infoset<const LABELS: bool>(index: usize) -> Option<Infoset> {
        Some(Infoset { names: Names::Hidden, ..X::Circuit::infoset::<false>(index)? })
    }
}

impl<T: Real, X: Wraps<Circuit: Geometry<T>>> Geometry<T> for Wrapped<X> {
    fn respond(&mut self, loss: &[T], out: &mut [T], want: Want<'_, T>) -> T {
        self.with(T::ZERO, |circuit| circuit.respond(loss, out, want))
    }

    fn price(&mut self, at: Optimum<'_, T>, list: &mut PriceList<'_, T>) -> Result<(), Error> {
        self.with(Ok(()), |circuit| circuit.price(at, list))
    }

    fn project(&mut self, point: &mut [T], error: &mut [T], metric: Metric<'_, T>, work: &mut [T]) -> bool {
        self.with(false, |circuit| circuit.project(point, error, metric, work))
    }

    fn round(&mut self, random: u32, point: &mut [T], work: &mut [T]) {
        self.with((), |circuit| circuit.round(random, point, work));
    }

    fn mend(&mut self, average: &mut [T], radius: &mut [T]) -> Result<(), Error> {
        self.with(Ok(()), |circuit| circuit.mend(average, radius))
    }
}

impl<T: Real, X: Wraps<Circuit: Persist<T>>> Persist<T> for Wrapped<X> {
    const BYTES: usize = X::Circuit::BYTES;

    fn transfer(&mut self, archive: &mut Archive<'_>, site: Site<'_, T>) {
        self.with((), |circuit| circuit.transfer(archive, site));
    }
}
