//! Random nestings with every learner, in both scalars, saved and restored at a random round.
//!
//! A shape is a type, so a random one is built a level at a time over `Any`, a user's type that holds another circuit.

use super::subject::{Scalar, loss, save};
use crate::support::{Rng, every_learner, random, rng};
use circuit_core::{BestResponse, Checkpoint, Error, Measured, prelude::*};
use rand::RngExt;

/// The traits that can stand behind a pointer.
trait Saved<T>: BestResponse<3, Scalar = T> {
    fn save_into(&mut self, bytes: &mut [u8]) -> Result<usize, Error>;
    fn restore_of(&mut self, bytes: &[u8]) -> Result<(), Error>;
}

impl<T, C: BestResponse<3, Scalar = T> + Checkpoint> Saved<T> for C {
    fn save_into(&mut self, bytes: &mut [u8]) -> Result<usize, Error> {
        self.save(bytes)
    }

    fn restore_of(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.restore(bytes)
    }
}

struct Any<T>(Box<dyn Saved<T>>);

impl<T: Scalar> RegretMinimizer<3> for Any<T> {
    type Scalar = T;

    fn decide(&mut self) -> &SVector<T, 3> {
        self.0.decide()
    }

    fn observe(&mut self, loss: &SVector<T, 3>) -> Result<(), Error> {
        self.0.observe(loss)
    }
}

impl<T: Scalar> BestResponse<3> for Any<T> {
    fn best_response(&mut self, loss: &SVector<T, 3>, response: &mut SVector<T, 3>) -> T {
        self.0.best_response(loss, response)
    }
}

impl<T> Checkpoint for Any<T> {
    const SAVED_BYTES: usize = 1 << 15;

    fn save(&mut self, bytes: &mut [u8]) -> Result<usize, Error> {
        self.0.save_into(bytes)
    }

    fn restore(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.0.restore_of(bytes)
    }
}

/// A module that builds and tests the nestings in one scalar.
macro_rules! nestings {
    ($module:ident $T:ident) => {
        mod $module {
            use super::*;

            type Part = Any<$T>;

            /// A batch of copies, one more, and a wide simplex.
            fn leaf(rng: &mut Rng, size: $T, learner: usize) -> Part {
                let (matrix, mut leaves) = (random::<3, 35>(rng).cast::<$T>() * size, Vec::<Part>::new());
                macro_rules! add {
                    ($first:ident) => { leaves.push(leaf!($T, [$first], matrix)) };
                    ($first:ident $second:tt) => { leaves.push(leaf!($T, [$first $second], matrix)) };
                }
                every_learner!(add);
                add!(pdcfr(memory = 9));
                add!(hedge(memory = 9));
                leaves.swap_remove(learner % leaves.len())
            }

            fn nesting(rng: &mut Rng, size: $T, depth: usize, learner: &mut usize) -> Part {
                if depth == 0 {
                    *learner += 1;
                    return match rng.random_range(0..4) {
                        0 => Any(Box::new(circuit!(<$T> optimistic ogd on product(interval(0, size), ball(2, size))))),
                        _ => leaf(rng, size, *learner),
                    };
                }
                let [a, b] = [depth - 1, rng.random_range(0..depth)].map(|depth| nesting(rng, size, depth, learner));
                let (matrix, cap) = (random::<3, 9>(rng).cast::<$T>(), 0.1 * size);
                Any(match rng.random_range(0..5) {
                    0 => Box::new(circuit!(<$T> tsallis on hull(Part = a, Part = b))),
                    1 => Box::new(circuit!(<$T> minkowski(Part = a, Part = b))),
                    2 => Box::new(circuit!(<$T> affine(infoset(left => Part = a, stop, right => Part = b), matrix))),
                    3 => Box::new(circuit!(<$T> lagrangian(Part = a, x[0] <= cap, x[1] == x[2]))),
                    _ => Box::new(circuit!(<$T> dcfr on hull(lagrangian(Part = a, x[1] <= cap), Part = b))),
                })
            }

            #[test]
            fn a_run_that_is_saved_and_restored_equals_one_that_is_not() {
                for seed in 0..70 {
                    let [size, unit]: [$T; 2] = [seed % 3, seed / 3 % 3].map(|choice| [1.0, 1e-6, 1e6][choice]);
                    let make = || Measured::new(nesting(&mut rng(seed as u64), size, seed % 4, &mut { seed / 4 }));
                    let (mut whole, mut broken, stop) = (make(), make(), rng(seed as u64).random_range(0..50));
                    for round in 0..70 {
                        if round == stop {
                            let bytes = save(&mut broken);
                            broken = make();
                            broken.restore(&bytes).unwrap();
                        }
                        assert_eq!(broken.decide(), whole.decide(), "seed {seed}, round {round}");
                        let loss = loss::<$T, 3>(round) * unit;
                        assert_eq!((broken.observe(&loss), whole.observe(&loss)), (Ok(()), Ok(())));
                    }
                    assert_eq!((broken.average(), broken.total_loss()), (whole.average(), whole.total_loss()));
                }
            }
        }
    };
}

macro_rules! leaf {
    ($T:ident, [$($learner:tt)*], $matrix:ident) => {
        Any(Box::new(circuit!(<$T> $($learner)* on affine(product(product(simplex(2); 9), simplex(17)), $matrix))))
    };
}

nestings!(double f64);
nestings!(single f32);
