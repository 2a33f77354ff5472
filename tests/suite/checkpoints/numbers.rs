//! Other numbers have to be noticed, however little they differ.

use super::subject::save;
use circuit_core::{Checkpoint, Distance, prelude::*};
use std::collections::HashSet;

/// How many different digests of their numbers these circuits have.
fn digests<C: Checkpoint>(circuits: impl Iterator<Item = C>) -> usize {
    circuits.map(|mut circuit| save(&mut circuit)[14..18].to_vec()).collect::<HashSet<_>>().len()
}

#[test]
fn changes_of_signs_and_of_exponents_do_not_cancel() {
    circuit! {
        struct Single<f32>(w: [f32; 3]) = lagrangian(simplex(3), each(x) <= w);
        struct Double(w: [f64; 3]) = lagrangian(simplex(3), dot(w, x) <= 0);
    }
    let values = [-4.0, -1.0, -0.5, -0.1, 0.1, 0.125, 0.2, 0.25, 0.4, 0.5, 1.0, 4.0];
    let triples = || (0..1728).map(|code| [1, 12, 144].map(|place| values[code / place % 12]));
    assert_eq!(digests(triples().map(|w| Single::new(w.map(|entry| entry as f32)))), 1728);
    assert_eq!(digests(triples().map(Double::new)), 1728);
}

/// Half the weighted sum of squares, with this weight on the second coordinate.
#[derive(Clone)]
struct Stretched(f64);

impl Distance<f64, 3> for Stretched {
    fn gradient(&self, x: &SVector<f64, 3>, gradient: &mut SVector<f64, 3>) {
        *gradient = x.component_mul(&SVector::from([1.0, self.0, 1.0]));
    }

    fn strong_convexity(&self) -> f64 {
        1.0
    }

    fn smoothness(&self) -> f64 {
        20.0
    }
}

#[test]
fn another_distance_is_a_retune() {
    circuit! {
        struct Weighted(w: f64) = intersect(simplex(3), x[0] <= 0.1, distance = weighted([1, w, 1]));
        struct Own(w: f64) = intersect(simplex(3), x[0] <= 0.1, distance = Stretched = Stretched(w));
    }
    macro_rules! check {
        ($($Circuit:ident)*) => {$(
            let (mut first, mut later) = ($Circuit::new(20.0), $Circuit::new(1.0));
            first.observe(&[0.0, 1.0, 0.5].into()).unwrap();
            later.restore(&save(&mut first)).unwrap();
            let before = *first.decide();
            first.retune(1.0).unwrap();
            assert!((first.decide() - later.decide()).amax() < 1e-9 && (first.decide() - before).amax() > 0.01);
        )*};
    }
    check!(Weighted Own);
}

#[test]
fn other_ranges_are_a_retune_every_time() {
    circuit!(struct Poker(low: f64) = game(
        deal(deck = 8, hand = 1, rank = |hand| hand, ranges = [|hand| f64::from(hand as f64 > low), |hand| f64::from(hand as f64 != low)]),
        first(check => showdown(1), bet => second(fold => pay(1), call => showdown(2))),
    ););
    let mut first = Poker::boxed(0.0);
    for low in [4.0, 1.0, 16.0, 2.0, 32.0, 0.5] {
        first.run(120);
        let mut later = Poker::boxed(low);
        later.restore(&save(&mut first)).unwrap();
        first.retune(low).unwrap();
        first.run(5);
        later.run(5);
        assert!((first.gap() - later.gap()).abs() < 1e-12, "{low}");
    }
}
