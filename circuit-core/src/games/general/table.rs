//! Payoffs in a table for each player, with an axis for each player's coordinates.

use super::payoffs::Payoffs;
use super::players::Place;
use crate::checkpoint::Archive;
use crate::given::Numbers;
use crate::kernel::{Clip, Vector, dot};
use crate::scalar::Real;
use bytemuck::{Pod, Zeroable};

/// The entries of nested arrays, as one array.
pub const fn flattened<T: Pod, Nested: Pod, const CELLS: usize>(nested: &Nested) -> &[T; CELLS] {
    bytemuck::must_cast_ref(nested)
}

/// One player's table, from a list of exactly `P`.
pub const fn table_of<X, const P: usize, const PLAYER: usize>(tables: &[X; P]) -> &X {
    &tables[PLAYER]
}

/// One player's table, or a pair of such.
pub trait Tensors<T>: Zeroable {
    /// The number of players.
    const COUNT: usize;

    /// A player's entries.
    fn of(&self, player: usize) -> &[T];
}

impl<T: Real, M: Numbers<T>> Tensors<T> for (M,) {
    const COUNT: usize = 1;

    #[inline(always)]
    fn of(&self, _: usize) -> &[T] {
        self.0.get()
    }
}

impl<T: Real, A: Tensors<T>, B: Tensors<T>> Tensors<T> for (A, B) {
    const COUNT: usize = A::COUNT + B::COUNT;

    #[inline(always)]
    fn of(&self, player: usize) -> &[T] {
        player.checked_sub(A::COUNT).map_or(self.0.of(player), |later| self.1.of(later))
    }
}

/// The players' tables. Those of two players are matrices, in which the first player's axis varies fastest. Otherwise it is the last player's.
#[derive(Clone, Zeroable)]
pub struct Table<X>(pub X);

/// Shows `visit` each run of cells in which only the first of these `axes` varies: its first cell, and its position on each axis.
#[inline(always)]
fn for_each_run<const P: usize>(axes: &[Place; P], mut visit: impl FnMut(usize, &[usize; P])) {
    let (mut positions, mut cell) = ([0; P], 0);
    loop {
        visit(cell, &positions);
        cell += axes[0].facts.dim;
        let advance = |(position, axis): (&mut usize, &Place)| {
            *position = if *position + 1 < axis.facts.dim { *position + 1 } else { 0 };
            *position > 0
        };
        if !positions.iter_mut().zip(axes).skip(1).any(advance) {
            return;
        }
    }
}

/// The product of the `plan` at these `positions`, on all the `axes` but the first and the `omitted` one.
#[inline(always)]
fn product<T: Real, const P: usize>(axes: &[Place; P], positions: &[usize; P], plan: &[T], omitted: usize) -> T {
    let factors = axes.iter().zip(positions).enumerate().skip(1).filter(|&(axis, _)| axis != omitted);
    factors.fold(T::ONE, |product, (_, (axis, position))| product * plan.at(axis.start + position))
}

impl<T: Real, X: Tensors<T>, const P: usize> Payoffs<T, P> for Table<X> {
    const IS_TABLE: bool = true;
    const SKIPPED: usize = 0;

    fn losses(&self, places: &[Place; P], plan: &[T], loss: &mut [T]) {
        let player_of = |axis: usize| if P == 2 { axis } else { P - 1 - axis };
        let axes: [Place; P] = core::array::from_fn(|axis| places[player_of(axis)]);
        loss.fill(T::ZERO);
        for (axis, own) in axes.iter().enumerate() {
            let (table, loss) = (self.0.of(player_of(axis)), own.of_mut(loss));
            for_each_run(&axes, |cell, positions| {
                let (weight, run) = (product(&axes, positions, plan, axis), table.part(cell, axes[0].facts.dim));
                if weight != T::ZERO && axis == 0 {
                    loss.add_scaled(-weight, run);
                } else if weight != T::ZERO {
                    loss.bump(positions[axis], -weight * dot(run, axes[0].of(plan)));
                }
            });
        }
    }

    fn add_joint(&self, places: &[Place; P], plan: &[T], weight: T, sums: &mut [T]) {
        for_each_run(places, |cell, positions| {
            let weight = weight * product(places, positions, plan, 0);
            if weight != T::ZERO {
                sums.part_mut(cell, places[0].facts.dim).add_scaled(weight, places[0].of(plan));
            }
        });
    }

    fn size(&self, player: usize, norms: &[T; P]) -> T {
        norms.iter().fold(self.0.of(player).largest(), |size, &norm| size * norm)
    }

    fn roundings(&self, places: &[Place; P]) -> usize {
        let dims = places.map(|place| place.facts.dim);
        let runs = dims.iter().product::<usize>() / dims.iter().min().map_or(1, |&least| least.max(1));
        runs + 4 * dims.iter().sum::<usize>()
    }

    fn spread(&self, player: usize) -> T {
        let (low, high) = self
            .0
            .of(player)
            .iter()
            .fold((T::INFINITY, -T::INFINITY), |(low, high), x| (x.lesser(low), x.greater(high)));
        high - low
    }

    fn transfer(&self, archive: &mut Archive<'_>) {
        archive.variant(1);
        (0..P).for_each(|player| archive.numbers(self.0.of(player)));
    }
}
