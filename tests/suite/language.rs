//! The forms in which a definition can be written.

use crate::support::{assert_alike, assert_all_close};
use circuit_core::{BestResponse, Error, prelude::*};

const N: usize = 3;
const HALF: f64 = 0.5;
const ROWS: [[f64; 3]; 2] = [[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]];
const MATRIX: SMatrix<f64, 2, 3> = SMatrix::<f64, 2, 3>::new(1.0, 2.0, 3.0, 4.0, 5.0, 6.0);

fn matrix() -> SMatrix<f64, 2, 3> {
    MATRIX
}

circuit! {
    struct Literal = affine(simplex(3), [[1, 2, 3], [4, 5, 6]], [1 / 2, -HALF]);
    struct ByRows = affine(simplex(N), ROWS, [HALF, -0.5]);
    struct ByConstant = affine(simplex(N + 1 - 1), MATRIX, [HALF, -0.5]);
    struct ByCall = affine(simplex(3), matrix(), [0.25f64.sqrt(), -0.5]);
    struct ByValue(m: SMatrix<f64, 2, 3>, b: [f64; 2]) = affine(simplex(3), m, b);
    struct ByReference(m: &SMatrix<f64, 2, 3>, b: f64) = affine(simplex(3), m, [b, -b]);
    struct ByVertices(last: SVector<f64, 2>) = polytope([1.5, 3.5], [2 + HALF, 4.5], last);

    #[cfg(any())]
    struct Chosen = simplex(2);
    #[cfg(not(any()))]
    struct Chosen = product(simplex(N); N * 3);
}

#[test]
fn numbers_come_as_literals_constants_parameters_or_locals() {
    let (local, offset) = (MATRIX, SVector::from([0.5, -0.5]));
    assert_alike(Literal::new(), ByRows::default(), 0.0);
    assert_alike(Literal::new(), ByConstant::new(), 0.0);
    assert_alike(Literal::new(), ByCall::boxed(), 0.0);
    assert_alike(Literal::new(), ByValue::new(MATRIX, [0.5, -0.5]), 0.0);
    assert_alike(Literal::new(), ByReference::new(&MATRIX, 0.5), 0.0);
    assert_alike(Literal::new(), ByVertices::new([3.5, 5.5].into()), 1e-9);
    assert_alike(Literal::new(), circuit!(affine(simplex(3), local, offset)), 0.0);
    assert_alike(Literal::new(), circuit!(product(affine(simplex(3), local as SMatrix<f64, 2, 3>, offset))), 0.0);
    assert_alike(Literal::new(), circuit!(minkowski(affine(simplex(3), &local), point(offset))), 1e-12);
    assert_eq!((Literal::DIM, ByValue::DIM, Chosen::DIM), (2, 2, 27));
}

#[test]
fn a_learner_reaches_every_set_that_names_none() {
    assert_alike(
        circuit!(hedge on hull(product(rm on simplex(2), interval(0, 1)), simplex(3))),
        circuit!(hedge on hull(product(rm on simplex(2), ogd on interval(0, 1)), hedge on simplex(3))),
        0.0,
    );
    assert_alike(
        circuit!(ogd(0.1) on product(rm on product(simplex(2), ball(1, 1)), simplex(2))),
        circuit!(product(cfr on simplex(2), ogd(0.1) on ball(1, 1), ogd(0.1) on simplex(2))),
        0.0,
    );
}

#[test]
fn invalid_parameters_are_errors() {
    circuit!(struct All(p: [f64; 7]) = lagrangian(
        hedge(p[0]) on product(simplex(2), interval(p[1], 1), ball(1, p[2]), point([p[3]])),
        p[4] * x[0] <= p[5],
        penalty = fixed(p[6]),
    ););
    assert!(All::try_new([1.0; 7]).is_ok());
    let cases =
        [(0, 0.0, "step"), (1, 2.0, "lower bound"), (2, -1.0, "radius"), (3, f64::NAN, "point"), (6, -1.0, "penalty")];
    for (index, value, word) in cases.into_iter().chain([(4, f64::INFINITY, "constraint"), (5, 1e101, "constraint")]) {
        let mut parameters = [1.0; 7];
        parameters[index] = value;
        assert!(
            matches!(All::try_new(parameters), Err(Error::InvalidParameter(text)) if text.contains(word)),
            "{word}"
        );
    }
}

#[test]
#[should_panic(expected = "a radius must be from 0")]
fn new_panics_where_try_new_fails() {
    circuit!(struct Disc(radius: f64) = ball(2, radius););
    let _ = Disc::new(-1.0);
}

#[test]
fn no_call_order_is_wrong() {
    let (loss, mut blind, mut eager) = (SVector::from([0.3, -0.2]), Literal::new(), Literal::new());
    let first = *eager.decide();
    assert_eq!(*eager.decide(), first);
    assert_eq!((blind.observe(&loss), blind.decide()), (eager.observe(&loss), eager.decide()));
    let mut response = SVector::zeros();
    Literal::new().best_response(&loss, &mut response);
    assert_all_close(response.as_slice(), &[1.5, 3.5], 0.0);
}

#[test]
fn sampling_follows_the_decision() {
    let (mut rng, mut counts) = (crate::support::rng(1), [0.0; 4]);
    for _ in 0..40_000 {
        counts[circuit_core::sample(&[0.25f32, 0.0, 0.7, 0.05], &mut rng).unwrap()] += 1.0 / 40_000.0;
    }
    assert_all_close(&counts, &[0.25, 0.0, 0.7, 0.05], 0.01);
    assert_eq!(counts[1], 0.0);
    for weights in [[0.0, 0.0], [f64::NAN, 1.0], [-1.0, 2.0], [f64::INFINITY, 1.0]] {
        assert_eq!(circuit_core::sample(&weights, &mut rng), None);
    }
    let mut game = circuit!(game("../games/kuhn.efg"));
    game.run(1000);
    assert_eq!(game.strategy(Player::Second).infoset("K b").unwrap().sample(&mut rng), Some(1));
}

#[test]
fn sampling_takes_a_plain_number() {
    let mut counts = [0; 4];
    for random in (0..1 << 12).map(|step| step << 20) {
        counts[circuit_core::sample_with(&[0.25f32, 0.0, 0.625, 0.125], random).unwrap()] += 1;
    }
    assert_eq!(counts, [1024, 0, 2560, 512]);
    assert_eq!(
        [0, u32::MAX].map(|random| circuit_core::sample_with(&[0.0, 1e-6, 1e-6, 0.0], random)),
        [Some(1), Some(2)]
    );
    assert_eq!(circuit_core::sample_with(&[0.0, 0.0], 7), None);
}

#[test]
fn a_lone_set_takes_a_generic_size() {
    fn learned<const N: usize>(loss: [f64; N]) -> [Vec<f64>; 3] {
        let (mut simplex, mut ball) = (circuit!(hedge on simplex(N)), circuit!(ball(N, 2)));
        let mut bandit = circuit!(bandit(simplex(N)));
        simplex.observe(&loss.into()).unwrap();
        ball.observe(&loss.into()).unwrap();
        for (random, loss) in [(u32::MAX / 4 * 3, 0.0), (0, 1.0)] {
            let pick = bandit.pick(random);
            bandit.report(pick, loss).unwrap();
        }
        [*simplex.decide(), *ball.decide(), bandit.distribution()].map(|x| x.as_slice().to_vec())
    }
    let (mut simplex, mut ball) = (circuit!(hedge on simplex(3)), circuit!(ball(3, 2)));
    let loss = [1.0, 0.0, 0.5];
    simplex.observe(&loss.into()).unwrap();
    ball.observe(&loss.into()).unwrap();
    let [on_simplex, on_ball, drawn] = learned(loss);
    assert_eq!((&on_simplex[..], &on_ball[..]), (simplex.decide().as_slice(), ball.decide().as_slice()));
    assert!(drawn[0] < drawn[1] && learned([0.5; 70])[0].len() == 70);

    const THREE: usize = 3;
    assert_eq!(size_of_val(&circuit!(hedge on simplex(THREE))), size_of_val(&simplex));
}

#[test]
fn a_local_array_is_given_its_type_as_the_message_says() {
    let (low, high) = ([0.0; 3], [1.0; 3]);
    let mut learner = circuit!(intersect(box(low as [f64; 3], high), sum(x) <= 0.3));
    assert!(learner.decide().sum() <= 0.3 + 1e-12);
}
