//! With a memory, a learner follows a change as quickly when it is old as when it is young.

use circuit_core::prelude::*;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

const MEMORY: usize = 150;

/// Requires, at each age, that the second coordinate leads within two memories of becoming the better one.
fn assert_follows(name: &str, learner: &mut dyn FnMut([f32; 2]) -> [f32; 2], ages: [usize; 2]) {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    let noise: Vec<[f32; 2]> = (0..4099).map(|_| [(); 2].map(|()| rng.random_range(-0.5..0.5))).collect();
    let mut noise = noise.iter().cycle();
    let mut play = |[a, b]: [f32; 2]| noise.next().map(|noise| learner([a + noise[0], b + noise[1]])).unwrap();
    for age in ages {
        let [first, second] = (0..age).fold([0.0; 2], |_, _| play([-0.2, 0.2]));
        assert!(first > second, "{name} at {age}");
        let wrong = (0..2 * MEMORY).map(|_| play([0.2, -0.2])).take_while(|[first, second]| first >= second).count();
        assert!(wrong < 2 * MEMORY, "{name} at {age}");
    }
}

macro_rules! check {
    ($T:ident, $old:literal: $([$($set:tt)*])*) => {$(
        let mut learner = circuit!(<$T> $($set)*);
        let mut play = |loss: [f32; 2]| {
            learner.observe(&loss.map($T::from).into()).unwrap();
            learner.decide().cast::<f32>().into()
        };
        assert_follows(stringify!($T $($set)*), &mut play, [1000, $old]);
    )*};
}

#[test]
fn every_learner_follows_a_change_within_two_memories() {
    check!(f32, 10_000_000:
        [rm(memory = MEMORY) on simplex(2)] [rm+(memory = MEMORY) on simplex(2)] [dcfr(1.5, 2, memory = MEMORY) on simplex(2)]
        [prm+(memory = MEMORY) on simplex(2)] [sapcfr+(memory = MEMORY) on simplex(2)] [pdcfr+(memory = MEMORY) on simplex(2)]
        [pdcfr(memory = MEMORY) on simplex(2)]
        [hedge(memory = MEMORY) on simplex(2)] [optimistic hedge(0.1, memory = MEMORY) on simplex(2)] [tsallis(memory = MEMORY) on simplex(2)]
        [ogd(memory = MEMORY) on simplex(2)] [ogd(1e-4, memory = MEMORY) on simplex(2)]
        [ogd(memory = MEMORY) on box([0; 2], [1; 2])] [ogd(1e-4, memory = MEMORY) on ball(2, 1)]
    );
}

#[test]
fn a_settled_answer_is_not_forgotten() {
    macro_rules! stays {
        ($([$($learner:tt)*])*) => {$(
            let mut learner = circuit!(<f32> $($learner)*(memory = 2) on simplex(2));
            for round in 0..5000 {
                learner.observe(&SVector::from([0.0, 1.0])).unwrap();
                assert!(round < 10 || learner.decide()[0] == 1.0, "{} in round {round}", stringify!($($learner)*));
            }
        )*};
    }
    stays!([rm][rm+][dcfr][pdcfr][prm+][sapcfr+][pdcfr+]);
}

#[test]
fn so_do_constructions_and_multipliers() {
    check!(f64, 1_000_000:
        [rm+(memory = MEMORY) on hull(polytope([1, 0], [0.6, 0.4]), point([0, 1]))]
        [hedge(memory = MEMORY) on intersect(simplex(2), x[0] <= 0.8)]
        [ogd(1e-4, memory = MEMORY) on box([0; 2], [1; 2])]
    );
    // The constraint binds only after the change, so its multiplier has to rise from nothing.
    let mut soft = circuit!(lagrangian(hedge(memory = MEMORY) on simplex(2), x[0] <= 0.3));
    (0..1_000_000).for_each(|_| soft.observe(&SVector::from([1.0, 0.0])).unwrap());
    let mut soft = circuit_core::Averaged::new(soft);
    (0..10 * MEMORY).for_each(|_| soft.observe(&SVector::from([0.0, 1.0])).unwrap());
    assert!((soft.average()[0] - 0.3).abs() < 0.03, "{}", soft.average());
}
