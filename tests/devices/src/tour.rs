//! Every set, learner and construction, reduced to a checksum of all its decisions' bits.

use crate::loss;
use circuit_core::{Measured, Real, prelude::*};

/// A scalar's bits.
trait Bits: Real + From<i16> {
    fn mixed_into(self, sum: u64) -> u64;
}

impl Bits for f32 {
    fn mixed_into(self, sum: u64) -> u64 {
        (sum.rotate_left(5) ^ u64::from(self.to_bits())).wrapping_mul(0x100_0000_01B3)
    }
}

impl Bits for f64 {
    fn mixed_into(self, sum: u64) -> u64 {
        (sum.rotate_left(5) ^ self.to_bits()).wrapping_mul(0x100_0000_01B3)
    }
}

fn mix<T: Bits>(sum: u64, values: &[T]) -> u64 {
    values.iter().fold(sum, |sum, value| value.mixed_into(sum))
}

#[inline(never)]
fn learn<T: Bits, const N: usize>(learner: &mut dyn RegretMinimizer<N, Scalar = T>) -> Option<u64> {
    (0..60).try_fold(0, |sum, round| learner.observe(&loss(round)).ok().map(|()| mix(sum, learner.decide().as_slice())))
}

/// A matrix of varied entries.
const fn matrix<const R: usize, const C: usize>() -> [[f32; C]; R] {
    let (mut rows, mut at) = ([[0.0; C]; R], 0);
    while at < R * C {
        rows[at / C][at % C] = (at * at % 23) as f32 / 7.0 - 1.5;
        at += 1;
    }
    rows
}

const MATRIX: [[f32; 17]; 43] = matrix();

/// Gives `work` a stack frame of its own.
#[inline(never)]
fn apart(work: impl FnOnce() -> Option<u64>) -> Option<u64> {
    work()
}

/// Takes each case's name and checksum, or none if it failed.
pub type Report<'a> = &'a mut dyn FnMut(&str, Option<u64>);

/// Reports all the cases. Those in `f64` run if `DOUBLE`.
pub fn tour<const DOUBLE: bool>(report: Report<'_>) {
    part::<DOUBLE, 0>(report);
    part::<DOUBLE, 1>(report);
}

/// Reports the learners' cases, or with a `PART` of 1 the constructions'. Each fits a Cortex-M0's flash.
pub fn part<const DOUBLE: bool, const PART: u8>(report: Report<'_>) {
    macro_rules! sets {
        ($([$($set:tt)*])*) => {$(
            report(stringify!($($set)*), apart(|| learn(&mut circuit!(try $($set)*).ok()?)));
        )*};
    }
    macro_rules! learners {
        ($([$($learner:tt)*])*) => {$(
            sets!([<f32> $($learner)* on product(simplex(3), simplex(19), simplex(70), product(infoset(a => simplex(2), b); 9))]);
            if DOUBLE {
                sets!([$($learner)* on simplex(3)]);
            }
        )*};
    }
    macro_rules! games {
        ($([$($game:tt)*])*) => {$(
            report(stringify!($($game)*), apart(|| {
                let mut game = circuit!(try $($game)*).ok()?;
                game.run(300);
                let sum = mix(mix(0, game.averages().0.as_slice()), game.decisions().1.as_slice());
                game.error().is_none().then(|| mix(sum, &[game.gap(), game.value()]))
            }));
        )*};
    }
    if PART == 0 {
        learners!([rm] [rm+] [dcfr] [dcfr(1.7, 0.2)] [prm+] [sapcfr+] [pdcfr+] [hedge] [optimistic hedge(0.5)] [ogd] [optimistic ogd(0.1)]);
        return;
    }
    sets! {
        [<f32> hull(product(interval(0, 1), optimistic ogd on ball(2, 1)), minkowski(box([0; 3], [1; 3]), point([1, 0, 2])))]
        [<f32> affine(simplex(17), MATRIX, [0.1; 43])]
        [<f32> hedge on treeplex("../../games/goofspiel4.efg", player = 1)]
        [<f32> lagrangian(lagrangian(simplex(4), x[0] <= 0.1, penalty = fixed(2)), x[1] == 0.3)]
        [<f32> intersect(hull(simplex(3), ball(3, 0.5)), x[0] >= -0.1, ball(3, 0.8), distance = weighted([1, 2, 3]))]
        [<f32> hull(lagrangian(box([0; 2], [1e6, 5]), x[0] + x[1] <= 1, x[0] >= x[1]), point([1, 1]))]
    }
    games! {
        [<f32> game("../../games/kuhn.efg", first = intersect(_, prob(1, "Bet") >= 0.5, prob(4, "Bet") == 0.1), d2 = entropy(0.1))]
        [<f32> game(simplex(43), simplex(17), MATRIX)]
    }
    if DOUBLE {
        sets! {
            [hull(product(interval(0, 1), ball(2, 1)), polytope([0, 1, 2], [1, 0, 0.3]))]
            [dcfr on simplex(70)]
            [intersect(simplex(4), x[0] + x[1] <= 0.3, x[2] <= 0.4)]
        }
        games!([game("../../games/kuhn.efg")]);
    }
    report(
        "measured",
        apart(|| {
            let mut measured = Measured::new(circuit!(try <f32> simplex(70)).ok()?);
            learn(&mut measured)?;
            Some(mix(measured.regret().mixed_into(0), measured.average().as_slice()))
        }),
    );
}
