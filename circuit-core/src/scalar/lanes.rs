//! One interface for a scalar and for a vector of them, so that a rule is written once.

use super::{Real, STRIPES};
use bytemuck::Pod;
use core::array::from_fn;
use core::ops::{Add, Div, Mul, Range, Sub};

/// One scalar, or [`STRIPES`] of them, with arithmetic lane by lane.
///
/// A vector is proof that the processor has its instructions, so new ones are made from an
/// existing one: `splat`, `load` and `gather` take `self` for that alone.
pub trait Lanes: Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self> {
    /// The scalar.
    type Element: Real;
    /// The number of lanes.
    const WIDTH: usize;
    /// The lanes as they lie in memory.
    type Cell: Pod;

    /// `value` in every lane.
    fn splat(self, value: Self::Element) -> Self;
    /// `lane(i)` in lane `i`.
    fn gather(self, lane: impl FnMut(usize) -> Self::Element) -> Self;
    /// The entries from `start` on. A scalar past the end is zero; a vector has to fit.
    #[inline(always)]
    fn load(self, from: &[Self::Element], start: usize) -> Self {
        let cell = from.get(start..start.wrapping_add(Self::WIDTH)).and_then(|lanes| Self::cells(lanes).first());
        debug_assert!(Self::WIDTH == 1 || cell.is_some());
        match cell {
            Some(cell) => self.unpack(cell),
            None => self.zero(),
        }
    }
    /// Writes the lanes from `start` on. A scalar past the end is dropped; a vector has to fit.
    #[inline(always)]
    fn store(self, to: &mut [Self::Element], start: usize) {
        let cell =
            to.get_mut(start..start.wrapping_add(Self::WIDTH)).and_then(|lanes| Self::cells_mut(lanes).first_mut());
        debug_assert!(Self::WIDTH == 1 || cell.is_some());
        if let Some(cell) = cell {
            *cell = self.pack();
        }
    }
    /// Half a vector from each end of some entries, unless there are too few.
    #[inline(always)]
    fn load_ends(self, from: &[Self::Element]) -> Option<Self> {
        let halves = [*from.first_chunk::<{ STRIPES / 2 }>()?, *from.last_chunk()?];
        Some(self.load(halves.as_flattened(), 0))
    }
    /// Writes it where [`Lanes::load_ends`] reads it.
    #[inline(always)]
    fn store_ends(self, to: &mut [Self::Element]) -> Option<()> {
        let [a, b, c, d, e, f, g, h] = self.lanes();
        *to.first_chunk_mut()? = [a, b, c, d];
        *to.last_chunk_mut()? = [e, f, g, h];
        Some(())
    }
    /// The entries at these places, one for each lane, unless one is past the end.
    #[inline(always)]
    fn pick(self, from: &[Self::Element], places: &[u32]) -> Option<Self> {
        let mut picked = [bytemuck::zeroed(); STRIPES];
        let (pairs, odd) = places.as_chunks::<2>();
        for (entries, pair) in picked.as_chunks_mut::<2>().0.iter_mut().zip(pairs) {
            let [first, second] = both(pair);
            *entries = [*from.get(first)?, *from.get(second)?];
        }
        if let [place] = odd {
            picked[0] = *from.get(*place as usize)?;
        }
        Some(self.load(&picked, 0))
    }
    /// The whole cells in a slice.
    fn cells(entries: &[Self::Element]) -> &[Self::Cell];
    /// The whole cells in a slice.
    fn cells_mut(entries: &mut [Self::Element]) -> &mut [Self::Cell];
    /// Reads a cell.
    fn unpack(self, cell: &Self::Cell) -> Self;
    /// The cell to write.
    fn pack(self) -> Self::Cell;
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

    /// The columns of a square of [`STRIPES`] vectors.
    #[inline(always)]
    fn transposed(rows: [Self; STRIPES]) -> [Self; STRIPES] {
        let entries = rows.map(Self::lanes);
        from_fn(|column| rows[0].gather(|row| entries[row % STRIPES][column]))
    }

    /// Where each vector starts, to cover these lanes.
    #[inline(always)]
    fn starts(self, lanes: Range<usize>) -> impl Iterator<Item = usize> {
        (0..lanes.len().div_ceil(Self::WIDTH)).map(move |vector| lanes.start + vector * Self::WIDTH)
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

/// Two indices of a table. They are read as one word, since loads are what a gathering loop runs short of.
#[inline(always)]
fn both(pair: &[u32; 2]) -> [usize; 2] {
    let word: u64 = bytemuck::cast(*pair);
    let [low, high] = [word as u32 as usize, (word >> 32) as usize];
    if cfg!(target_endian = "little") { [low, high] } else { [high, low] }
}

macro_rules! scalar_lanes {
    ($T:ident, $sqrt:path) => {
        impl Lanes for $T {
            type Element = $T;
            const WIDTH: usize = 1;
            type Cell = $T;

            #[inline(always)]
            fn splat(self, value: $T) -> Self {
                value
            }
            #[inline(always)]
            fn gather(self, mut lane: impl FnMut(usize) -> $T) -> Self {
                lane(0)
            }
            #[inline(always)]
            fn cells(entries: &[$T]) -> &[Self::Cell] {
                entries
            }
            #[inline(always)]
            fn cells_mut(entries: &mut [$T]) -> &mut [Self::Cell] {
                entries
            }
            #[inline(always)]
            fn unpack(self, cell: &Self::Cell) -> Self {
                *cell
            }
            #[inline(always)]
            fn pack(self) -> Self::Cell {
                self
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
                return $sqrt(self);
            }
        }
    };
}

scalar_lanes!(f32, root_without_std);
scalar_lanes!(f64, libm::sqrt);

#[cfg(not(any(feature = "std", all(target_arch = "arm", target_abi = "eabihf"))))]
use libm::sqrtf as root_without_std;

/// Every Arm with floating point has an instruction for it, which stable Rust reaches only through `std`.
#[cfg(all(not(feature = "std"), target_arch = "arm", target_abi = "eabihf"))]
#[allow(unsafe_code)]
#[inline(never)]
fn root_without_std(mut x: f32) -> f32 {
    // SAFETY: it touches only the two registers that it names, and the target has a floating-point unit. The number
    // comes in a general register, since Rust allows no other on a unit without `f64`.
    unsafe {
        core::arch::asm!("vmov s0, {0}", "vsqrt.f32 s0, s0", "vmov {0}, s0", inout(reg) x, out("s0") _, options(pure, nomem, nostack))
    };
    x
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
    type Cell = [T; STRIPES];

    #[inline(always)]
    fn splat(self, value: T) -> Self {
        Self([value; STRIPES])
    }
    #[inline(always)]
    fn gather(self, lane: impl FnMut(usize) -> T) -> Self {
        Self(from_fn(lane))
    }
    #[inline(always)]
    fn cells(entries: &[T]) -> &[Self::Cell] {
        entries.as_chunks().0
    }
    #[inline(always)]
    fn cells_mut(entries: &mut [T]) -> &mut [Self::Cell] {
        entries.as_chunks_mut().0
    }
    #[inline(always)]
    fn unpack(self, cell: &Self::Cell) -> Self {
        Self(*cell)
    }
    #[inline(always)]
    fn pack(self) -> Self::Cell {
        self.0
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
