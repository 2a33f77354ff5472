//! One interface for a scalar and for a vector of them, so that a rule is written once.

use super::STRIPES;
use crate::real::Real;
use core::array::from_fn;
use core::ops::{Add, Div, Mul, Sub};

/// One scalar, or [`STRIPES`] of them, with arithmetic lane by lane.
///
/// A vector is proof that the processor has its instructions, so new ones are made from an
/// existing one: `splat`, `load` and `gather` take `self` for that alone.
pub trait Lanes: Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self> {
    /// The scalar.
    type Element: Real;
    /// The number of lanes.
    const WIDTH: usize;

    /// `value` in every lane.
    fn splat(self, value: Self::Element) -> Self;
    /// `lane(i)` in lane `i`.
    fn gather(self, lane: impl FnMut(usize) -> Self::Element) -> Self;
    /// The entries from `start` on, and zeros past the end.
    fn load(self, from: &[Self::Element], start: usize) -> Self;
    /// Writes the lanes from `start` on, as far as they fit.
    fn store(self, to: &mut [Self::Element], start: usize);
    /// The lanes, repeated if there are fewer than [`STRIPES`].
    fn lanes(self) -> [Self::Element; STRIPES];
    /// `then` where `self > bound`, and `otherwise` elsewhere.
    fn if_above(self, bound: Self, then: Self, otherwise: Self) -> Self;
    /// The absolute value.
    fn magnitude(self) -> Self;
    /// The square root.
    fn root(self) -> Self;

    /// Zero in every lane.
    #[inline(always)]
    fn zero(self) -> Self {
        self.splat(bytemuck::zeroed())
    }

    /// Where each vector starts, in a row of `len` scalars.
    #[inline(always)]
    fn starts(self, len: usize) -> impl DoubleEndedIterator<Item = usize> {
        (0..len.div_ceil(Self::WIDTH)).map(|vector| vector * Self::WIDTH)
    }

    /// The maximum; `other` on a tie or a NaN.
    #[inline(always)]
    fn greater(self, other: Self) -> Self {
        self.if_above(other, self, other)
    }

    /// The minimum; `other` on a tie or a NaN.
    #[inline(always)]
    fn lesser(self, other: Self) -> Self {
        other.if_above(self, self, other)
    }

    /// The positive part.
    #[inline(always)]
    fn positive(self) -> Self {
        self.greater(self.zero())
    }
}

macro_rules! scalar_lanes {
    ($T:ident, $sqrt:ident) => {
        impl Lanes for $T {
            type Element = $T;
            const WIDTH: usize = 1;

            #[inline(always)]
            fn splat(self, value: $T) -> Self {
                value
            }
            #[inline(always)]
            fn gather(self, mut lane: impl FnMut(usize) -> $T) -> Self {
                lane(0)
            }
            #[inline(always)]
            fn load(self, from: &[$T], start: usize) -> Self {
                from.get(start).copied().unwrap_or(0.0)
            }
            #[inline(always)]
            fn store(self, to: &mut [$T], start: usize) {
                if let Some(entry) = to.get_mut(start) {
                    *entry = self;
                }
            }
            #[inline(always)]
            fn lanes(self) -> [$T; STRIPES] {
                [self; STRIPES]
            }
            #[inline(always)]
            fn if_above(self, bound: Self, then: Self, otherwise: Self) -> Self {
                if self > bound { then } else { otherwise }
            }
            #[inline(always)]
            fn magnitude(self) -> Self {
                self.abs()
            }
            // A square root is correctly rounded everywhere, so the two agree.
            #[inline(always)]
            fn root(self) -> Self {
                #[cfg(feature = "std")]
                return self.sqrt();
                #[cfg(not(feature = "std"))]
                return libm::$sqrt(self);
            }
        }
    };
}

scalar_lanes!(f32, sqrtf);
scalar_lanes!(f64, sqrt);

/// The entries of a vector at `start`.
#[inline(always)]
pub fn read<T: Real>(from: &[T], start: usize) -> [T; STRIPES] {
    #[cold]
    #[inline(never)]
    fn clipped<T: Real>(from: &[T], start: usize) -> [T; STRIPES] {
        from_fn(|lane| T::ZERO.load(from, start + lane))
    }
    let whole = from.get(start..start.wrapping_add(STRIPES)).and_then(<[T]>::first_chunk);
    whole.copied().unwrap_or_else(|| clipped(from, start))
}

/// Writes the entries of a vector at `start`.
#[inline(always)]
pub fn write<T: Real>(lanes: [T; STRIPES], to: &mut [T], start: usize) {
    #[cold]
    #[inline(never)]
    fn clipped<T: Real>(lanes: [T; STRIPES], to: &mut [T], start: usize) {
        for (lane, value) in lanes.into_iter().enumerate() {
            value.store(to, start + lane);
        }
    }
    match to.get_mut(start..start.wrapping_add(STRIPES)).and_then(<[T]>::first_chunk_mut) {
        Some(whole) => *whole = lanes,
        None => clipped(lanes, to, start),
    }
}

/// A vector in plain arithmetic, for striped sums on targets without vector registers.
#[derive(Clone, Copy)]
pub struct Striped<T>(pub [T; STRIPES]);

impl<T: Real> Striped<T> {
    #[inline(always)]
    fn each(self, lane: impl Fn(T, usize) -> T) -> Self {
        Self(from_fn(|i| lane(T::ZERO.load(&self.0, i), i)))
    }
}

macro_rules! striped_operators {
    ($($Trait:ident $method:ident),*) => {$(
        impl<T: Real> $Trait for Striped<T> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.each(|v, i| v.$method(v.load(&other.0, i)))
            }
        }
    )*};
}

striped_operators!(Add add, Sub sub, Mul mul, Div div);

impl<T: Real> Lanes for Striped<T> {
    type Element = T;
    const WIDTH: usize = STRIPES;

    #[inline(always)]
    fn splat(self, value: T) -> Self {
        Self([value; STRIPES])
    }
    #[inline(always)]
    fn gather(self, lane: impl FnMut(usize) -> T) -> Self {
        Self(from_fn(lane))
    }
    #[inline(always)]
    fn load(self, from: &[T], start: usize) -> Self {
        Self(read(from, start))
    }
    #[inline(always)]
    fn store(self, to: &mut [T], start: usize) {
        write(self.0, to, start);
    }
    #[inline(always)]
    fn lanes(self) -> [T; STRIPES] {
        self.0
    }
    #[inline(always)]
    fn if_above(self, bound: Self, then: Self, otherwise: Self) -> Self {
        self.each(|v, i| v.if_above(v.load(&bound.0, i), v.load(&then.0, i), v.load(&otherwise.0, i)))
    }
    #[inline(always)]
    fn magnitude(self) -> Self {
        self.each(|v, _| v.magnitude())
    }
    #[inline(always)]
    fn root(self) -> Self {
        self.each(|v, _| v.root())
    }
}
