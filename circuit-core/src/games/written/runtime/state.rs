//! What a game on the heap has learned, in one allocation.

use crate::checkpoint::{Archive, Span};
use crate::games::written::solver::{Full, Storage};
use crate::kernel::{Arena, LINE_SLACK};
use crate::learners::{Rule, regrets, rescale, transfer_set};
use crate::measure::settle_sums;
use crate::node::Infoset;
use crate::scalar::Real;
use crate::sets::board_pass::{Masses, Proportions};
use alloc::boxed::Box;

/// The number of a player's arrays.
pub const ARRAYS: usize = 5;

/// A player's cumulative regrets, plays, sums of squares, and the recent and the settled part of the average. A storage
/// leaves those empty that it packs into others.
pub type Arrays<'a, T> = [&'a mut [T]; ARRAYS];

/// A [`Storage`] for a game on the heap.
pub trait HeapStorage<T: Real>: Storage<T> + 'static {
    /// Its name in a checkpoint.
    const SAVED_AS: u8;
    /// Which of the [`Arrays`] it has, if the rule does.
    const HAS: [bool; ARRAYS];
    /// Whether it keeps fewer digits than the scalar has.
    const COARSE: bool = true;
    /// The average, as it reads it.
    type Answer<'a>: Proportions<T>;

    /// That of a game whose amounts are at most this `large`, in the given `round`.
    fn new(large: T, round: u64) -> Self;
    /// The arrays that [`Storage::descend`] takes.
    fn for_descent(arrays: Arrays<'_, T>) -> [&mut [T]; 2];
    /// The average.
    fn answer(arrays: [&[T]; ARRAYS]) -> Self::Answer<'_>;
    /// Multiplies the average's sums by a power of two, or by zero.
    fn shrink(self, arrays: Arrays<'_, T>, factor: T);
    /// Gives the rows of one move, which hold zeros and have this `stride`, their uniform play.
    fn play_uniformly(rows: Arrays<'_, T>, stride: usize, actions: usize);
    /// As [`regrets`].
    fn regrets<R: Rule<T>>(self, arrays: Arrays<'_, T>) -> T;
    /// As [`rescale`], from this storage to a `new` one.
    fn rescale<R: Rule<T>>(self, new: Self, arrays: Arrays<'_, T>, factor: T);
    /// One information set in a checkpoint. In a pass that does not load it, the arrays may be empty.
    fn transfer<R: Rule<T>>(archive: &mut Archive<'_>, set: Infoset, arrays: Arrays<'_, T>);
}

/// Which arrays there are under the storage `S` and the rule `R`.
pub fn arrays_in_use<T: Real, S: HeapStorage<T>, R: Rule<T>>() -> [bool; ARRAYS] {
    let [cumulative, play, square_sums, recent, settled] = S::HAS;
    [cumulative, play, square_sums && R::SQUARE_SUMS, recent, settled]
}

impl<T: Real> HeapStorage<T> for Full {
    const SAVED_AS: u8 = 1;
    const HAS: [bool; ARRAYS] = [true; ARRAYS];
    const COARSE: bool = false;
    type Answer<'a> = Masses<'a, T>;

    fn new(_: T, _: u64) -> Self {
        Self
    }

    fn for_descent([_, play, _, recent, _]: Arrays<'_, T>) -> [&mut [T]; 2] {
        [play, recent]
    }

    fn answer([.., recent, settled]: [&[T]; ARRAYS]) -> Masses<'_, T> {
        Masses([settled, recent])
    }

    fn shrink(self, [.., recent, settled]: Arrays<'_, T>, factor: T) {
        settle_sums(recent, settled, factor);
    }

    fn play_uniformly([_, play, ..]: Arrays<'_, T>, _: usize, actions: usize) {
        play.fill(T::ONE / T::count(actions));
    }

    fn regrets<R: Rule<T>>(self, [cumulative, _, square_sums, ..]: Arrays<'_, T>) -> T {
        regrets::<T, R>(cumulative, square_sums)
    }

    fn rescale<R: Rule<T>>(self, _: Self, [cumulative, _, square_sums, ..]: Arrays<'_, T>, factor: T) {
        rescale::<T, R>(cumulative, square_sums, factor);
    }

    fn transfer<R: Rule<T>>(
        archive: &mut Archive<'_>,
        set: Infoset,
        [cumulative, play, square_sums, recent, settled]: Arrays<'_, T>,
    ) {
        if set.actions > 1 {
            transfer_set::<T, R>(archive, (set, set.first), [cumulative, play, square_sums], |_| None);
        }
        for at in set.sequences() {
            let sum = archive.entry(settled, at, T::ZERO, Span::up_to(T::CEILING));
            archive.entry(recent, at, T::ZERO, Span(-sum, T::CEILING));
        }
    }
}

/// Both players' [`Arrays`], and the solver's working memory.
pub struct State<T> {
    memory: Box<[T]>,
    /// Where its first cache line begins.
    start: usize,
    /// The lengths of the arrays.
    lengths: [[usize; ARRAYS]; 2],
}

impl<T: Real> State<T> {
    /// Zeros for the arrays that are `in_use`, which have each player's length, and for the `work`, if there is memory.
    pub fn new(in_use: [bool; ARRAYS], lengths: [u128; 2], work: usize) -> Option<Self> {
        let [first, second] = lengths.map(|length| usize::try_from(length).ok());
        let lengths = [first?, second?].map(|length| in_use.map(|is_used| if is_used { length } else { 0 }));
        let total =
            lengths.as_flattened().iter().try_fold(work + LINE_SLACK, |total, &length| total.checked_add(length))?;
        Some(Self::over(bytemuck::allocation::try_zeroed_slice_box(total).ok()?, lengths))
    }

    fn over(memory: Box<[T]>, lengths: [[usize; ARRAYS]; 2]) -> Self {
        Self { start: memory.as_ptr().align_offset(64).min(LINE_SLACK), memory, lengths }
    }

    /// Both players' arrays, and the working memory.
    pub fn parts(&mut self) -> ([Arrays<'_, T>; 2], &mut [T]) {
        let mut arena = Arena(&mut self.memory[self.start..]);
        (self.lengths.map(|lengths| lengths.map(|length| arena.take(length))), arena.0)
    }

    /// The arrays, to read.
    pub fn arrays(&self) -> [[&[T]; ARRAYS]; 2] {
        let mut rest = &self.memory[self.start..];
        self.lengths.map(|lengths| lengths.map(|length| rest.split_off(..length).unwrap_or_default()))
    }
}

impl<T: Real> Clone for State<T> {
    fn clone(&self) -> Self {
        let mut copy = Self::over(bytemuck::allocation::zeroed_slice_box(self.memory.len()), self.lengths);
        let length = self.memory.len() - LINE_SLACK;
        copy.memory[copy.start..][..length].copy_from_slice(&self.memory[self.start..][..length]);
        copy
    }
}

/// The same arrays, for a while.
pub fn lent<'a, T>(arrays: &'a mut Arrays<'_, T>) -> Arrays<'a, T> {
    arrays.each_mut().map(|array| &mut **array)
}
