//! The circuits whose costs the manual gives, all in `f32`.

use circuit_core::prelude::*;

circuit! {
    struct X<f32> = rm+ on simplex(2);
    struct Y<f32> = ogd on interval(0.0, 1.0);

    pub struct Simplex<f32> = rm+ on simplex(8);
    pub struct Hedge<f32> = hedge on simplex(8);
    pub struct Hull<f32> = hull(rm+ on simplex(3), product(X, Y));
    pub struct Lagrangian<f32> = lagrangian(simplex(8), sum(x[0..3]) <= 0.2);
    pub struct Intersect<f32> = intersect(simplex(8), sum(x[0..3]) <= 0.2);
    pub struct Memory<f32> = rm+(memory = 150) on simplex(8);
    pub struct Bandit<f32> = bandit(simplex(8));
    pub struct Knobs<f32> = bandit(product(simplex(8), simplex(4), simplex(6)));
    pub struct Radio<f32>(cap: f32) = bandit(intersect(tsallis(memory = 300) on simplex(8), sum(x[0..3]) <= cap));
    pub struct Kuhn<f32> = game("../../games/kuhn.efg");
    pub struct Leduc<f32> = game("../../games/leduc.efg");
}

/// One round of a learner, on a loss that the optimiser cannot see.
#[inline(always)]
pub fn round<const N: usize>(learner: &mut impl RegretMinimizer<N, Scalar = f32>, loss: &SVector<f32, N>) {
    core::hint::black_box(learner.decide());
    core::hint::black_box(learner.observe(core::hint::black_box(loss)).is_ok());
}

/// One round of a bandit, on a random number and losses from -1 to 1 that the optimiser cannot see.
#[inline(always)]
pub fn trial<const N: usize>(
    bandit: &mut impl circuit_core::Bandit<N, Scalar = f32>,
    random: u32,
    losses: &SVector<f32, N>,
) {
    let pick = bandit.pick(core::hint::black_box(random));
    let loss = core::hint::black_box(losses).get(pick.action()).map_or(0.0, |loss| loss.abs());
    core::hint::black_box(bandit.report(pick, loss).is_ok());
}

/// The same for the three knobs.
#[inline(always)]
pub fn turn(knobs: &mut Knobs, random: u32, losses: &SVector<f32, 8>) {
    let pick = knobs.pick(core::hint::black_box(random));
    let [first, second, third] =
        pick.actions().map(|action| core::hint::black_box(losses).get(action).map_or(0.0, |loss| loss.abs()));
    core::hint::black_box(knobs.report(pick, (first + second + third) / 3.0).is_ok());
}
