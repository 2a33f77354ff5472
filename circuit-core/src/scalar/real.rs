//! The two scalars, and the arithmetic that gives the same bits on every target.

use super::Lanes;
use super::width::Vectors;
use bytemuck::{Pod, Zeroable};
use core::fmt::Display;
use core::ops::{AddAssign, MulAssign, Neg, SubAssign};

/// A circuit's scalar: `f32` or `f64`. The trait is sealed.
pub trait Real: Float {
    /// The largest magnitude of a loss entry or of a number in a circuit's definition:
    /// `1e12` in `f32` and `1e100` in `f64`.
    const LIMIT: Self;
}

/// What the library needs of a scalar.
pub trait Float:
    Lanes<Element = Self>
    + Vectors
    + nalgebra::Scalar
    + Pod
    + PartialOrd
    + Display
    + Send
    + Sync
    + Neg<Output = Self>
    + AddAssign
    + SubAssign
    + MulAssign
{
    /// Zero.
    const ZERO: Self;
    /// One half.
    const HALF: Self;
    /// The square root of one half.
    const ROOT_HALF: Self;
    /// One.
    const ONE: Self;
    /// Two.
    const TWO: Self;
    /// Positive infinity.
    const INFINITY: Self;
    /// The spacing of the numbers above one.
    const EPSILON: Self;
    /// The largest loss that a learner inside a circuit may see. Its square is finite.
    const CEILING: Self;
    /// Where a sum of squared losses stops, short of overflow.
    const SATURATION: Self;
    /// The largest sum of losses. No run comes near it, and any number of them add up without overflow.
    const LARGEST_SUM: Self;
    /// A decaying number is flushed to zero below this, well before it turns subnormal.
    const TINY: Self;
    /// Too small to matter beside any number in use, yet its square and its multiples are normal.
    const FAINT: Self;
    /// Hedge treats an exponent below this as minus infinity.
    const LOWEST_EXPONENT: Self;
    /// The share of its terms by which a constraint may fail, where rounding alone is too little.
    const FEASIBILITY: Self;
    /// The relative rounding error to expect of a projection.
    const NOISE: Self;
    /// The rounds after which a growing regret is pulled back, before additions to it stall.
    const PULLBACK_PERIOD: u64;

    /// The nearest scalar to a count.
    fn count(n: usize) -> Self;
    /// The nearest scalar to a number.
    fn nearest(number: f64) -> Self;
    /// The same number in `f64`.
    fn widened(self) -> f64;
    /// The nearest scalar to a number of rounds.
    fn rounds(t: u64) -> Self;
    /// `t`, divided by the power of two that brings it into `[1, 2)`.
    fn mantissa(t: u64) -> Self;
    /// The whole part, from zero to `u32::MAX`.
    fn whole(self) -> u32;
    /// An index, kept in a scalar's bits.
    fn from_index(index: usize) -> Self;
    /// The index that [`Float::from_index`] stored.
    fn to_index(self) -> usize;
    /// Its bits.
    fn bits(self) -> u64;
    /// The scalar whose bytes in memory are this one's with the lowest first, and the reverse.
    fn little_endian(self) -> Self;
    /// The next number down.
    fn below(self) -> Self;
    /// The exponential.
    fn exponential(self) -> Self;
    /// The natural logarithm.
    fn logarithm(self) -> Self;

    /// Whether this is neither NaN nor infinite.
    #[inline(always)]
    fn finite(self) -> bool {
        self.magnitude() < Self::INFINITY
    }

    /// This, held within `SATURATION` of zero.
    #[inline]
    fn saturated(self) -> Self {
        self.lesser(Self::SATURATION).greater(-Self::SATURATION)
    }

    /// This to a whole power, by squaring.
    #[inline(always)]
    fn power(self, mut exponent: u32) -> Self {
        let (mut base, mut result) = (self, Self::ONE);
        loop {
            if exponent & 1 == 1 {
                result *= base;
            }
            exponent >>= 1;
            if exponent == 0 {
                return result;
            }
            base *= base;
        }
    }
}

macro_rules! float {
    ($T:ident, $Bits:ident, $limit:literal, $exp:ident, $log:ident, $($constant:item)*) => {
        impl Real for $T {
            const LIMIT: Self = $limit;
        }

        impl Float for $T {
            const ZERO: Self = 0.0;
            const HALF: Self = 0.5;
            const ROOT_HALF: Self = core::$T::consts::FRAC_1_SQRT_2;
            const ONE: Self = 1.0;
            const TWO: Self = 2.0;
            const INFINITY: Self = $T::INFINITY;
            const EPSILON: Self = $T::EPSILON;
            const SATURATION: Self = $T::MAX / 8.0;
            $($constant)*

            #[inline(always)]
            fn count(n: usize) -> Self {
                n as u32 as $T
            }
            #[inline(always)]
            fn widened(self) -> f64 {
                self.into()
            }
            #[inline(always)]
            fn nearest(number: f64) -> Self {
                number as $T
            }
            #[inline(always)]
            fn rounds(t: u64) -> Self {
                t as $T
            }
            #[inline(always)]
            fn mantissa(t: u64) -> Self {
                let fraction = t.wrapping_shl(t.leading_zeros()) << 1;
                let fraction = (fraction >> (65 - $T::MANTISSA_DIGITS)) as $Bits;
                $T::from_bits(Self::ONE.to_bits() | fraction)
            }
            #[inline(always)]
            fn whole(self) -> u32 {
                self as u32
            }
            #[inline(always)]
            fn from_index(index: usize) -> Self {
                $T::from_bits(index as $Bits)
            }
            #[inline(always)]
            fn to_index(self) -> usize {
                self.to_bits() as usize
            }
            #[inline(always)]
            fn bits(self) -> u64 {
                self.to_bits().into()
            }
            #[inline(always)]
            fn little_endian(self) -> Self {
                $T::from_bits(self.to_bits().to_le())
            }
            #[inline(always)]
            fn below(self) -> Self {
                self.next_down()
            }
            // Always libm's, with `std` too: the platforms' own differ in the last bit.
            #[inline]
            fn exponential(self) -> Self {
                libm::$exp(self)
            }
            #[inline]
            fn logarithm(self) -> Self {
                libm::$log(self)
            }
        }
    };
}

float! {
    f32, u32, 1e12, expf, logf,
    const CEILING: Self = 1e15;
    const LARGEST_SUM: Self = 1e28;
    const TINY: Self = 1e-30;
    const FAINT: Self = 1.0 / (1u64 << 60) as f32;
    const LOWEST_EXPONENT: Self = -60.0;
    const FEASIBILITY: Self = 1e-5;
    const NOISE: Self = 2.0 * f32::EPSILON;
    const PULLBACK_PERIOD: u64 = 1 << 20;
}

float! {
    f64, u64, 1e100, exp, log,
    const CEILING: Self = 1e140;
    const LARGEST_SUM: Self = 1e280;
    const TINY: Self = 1e-280;
    const FAINT: Self = f64::from_bits((1023 - 200) << 52);
    const LOWEST_EXPONENT: Self = -600.0;
    const FEASIBILITY: Self = 1e-9;
    const NOISE: Self = 32.0 * f64::EPSILON;
    const PULLBACK_PERIOD: u64 = 1 << 48;
}

/// Adds `term` to `total`, and returns the new total with the part that rounding lost.
#[inline(always)]
pub fn two_sum<V: Lanes>(total: V, term: V) -> (V, V) {
    let sum = total + term;
    let taken = sum - total;
    (sum, (total - (sum - taken)) + (term - taken))
}

/// A compensated running sum, which keeps growing where a plain one stalls.
#[derive(Clone, Copy, Debug, Zeroable)]
pub struct Sum<T> {
    total: T,
    carry: T,
}

impl<T: Real> Sum<T> {
    /// Adds a term.
    #[inline(always)]
    pub fn add(&mut self, term: T) {
        (self.total, self.carry) = two_sum(self.total, self.carry + term);
    }

    /// The total, and what rounding has taken from it.
    pub fn parts_mut(&mut self) -> [&mut T; 2] {
        [&mut self.total, &mut self.carry]
    }

    /// The sum so far.
    #[inline(always)]
    pub fn get(&self) -> T {
        self.total
    }
}
