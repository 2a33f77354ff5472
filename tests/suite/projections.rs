//! Projections and constrained best responses, against Clarabel on random problems.

use crate::support::model::{END, Set};
use crate::support::{Rng, adversarial, assert_all_close, dot, random, rng};
use circuit_core::__private::{Geometry, Metric, Want};
use circuit_core::{BestResponse, ConvexSet, Distance, Error, prelude::*};
use rand::RngExt;
use std::cell::Cell;

/// Rows that a point of the set meets: the last is an equality. Depending on `flavour`, some are
/// repeated, parallel, sums of others, or tight at a vertex.
fn rows<const N: usize>(rng: &mut Rng, set: &Set, flavour: u64) -> ([SVector<f64, N>; 5], [f64; 5]) {
    let mut vertex = || SVector::<f64, N>::from_vec(set.minimize(&[0.0; N], random::<N, 1>(rng).as_slice()).unwrap());
    let inside = (vertex() + vertex() + vertex() + SVector::from_vec(set.nearest(&[0.3; N], &[1.0; N]))) / 4.0;
    let mut rows: [SVector<f64, N>; 5] = std::array::from_fn(|_| random(rng));
    let mut slack: [f64; 5] = std::array::from_fn(|row| if row < 4 { rng.random_range(0.0..0.1) } else { 0.0 });
    match flavour % 5 {
        0 => (rows[1], slack[1]) = (rows[0], slack[0]),
        1 => (rows[2], slack[2]) = (rows[0] + rows[1], slack[0] + slack[1]),
        2 => (rows[1], rows[2], slack[0], slack[1], slack[2]) = (-rows[0], 100.0 * rows[4], 0.0, 0.0, 0.0),
        3 => (rows[3], rows[4]) = (rows[3].map(f64::round), SVector::zeros()),
        _ => {}
    }
    (rows, std::array::from_fn(|row| rows[row].dot(&inside) + slack[row]))
}

/// Checks a circuit's own projection, in the Euclidean and a weighted metric, and its best response.
fn agrees<const N: usize, C: Geometry<f64> + BestResponse<N, Scalar = f64>>(circuit: &mut C, set: &Set, rng: &mut Rng) {
    for weights in [SVector::<f64, N>::repeat(1.0), random::<N, 1>(rng).map(|w| 3f64.powf(w))] {
        let mut work = vec![0.0; C::FACTS.work];
        for size in [0.3, 1.0, 5.0] {
            let (target, metric): (SVector<f64, N>, _) =
                (random(rng) * size, if weights[0] == 1.0 { &[] } else { weights.as_slice() });
            let mut point = target;
            assert!(
                circuit.project(point.as_mut_slice(), &mut [0.0; N], Metric(metric), &mut work),
                "it ran out on {set:?}"
            );
            let truth = SVector::<f64, N>::from_vec(set.nearest(target.as_slice(), weights.as_slice()));
            // An interior-point solver is exact in the objective, and only near its root in the point.
            let cost = |x: SVector<f64, N>| (x - target).component_mul(&(x - target)).dot(&weights);
            assert_all_close(point.as_slice(), truth.as_slice(), 2e-4);
            let (excess, outside) = (cost(point) - cost(truth), set.distance(point.as_slice()));
            assert!(excess <= 1e-6 * cost(truth).max(1.0) && outside < 1e-7, "{excess:e} too far, {outside:e} outside");
        }
    }
    let (loss, mut response) = (random::<N, 1>(rng), SVector::<f64, N>::zeros());
    let (bound, truth) = (circuit.best_response(&loss, &mut response), set.lowest(loss.as_slice()));
    assert!(bound <= truth + 1e-8 && bound >= truth - 1e-5, "{bound} for {truth}");
    assert!(dot(loss.as_slice(), response.as_slice()) <= truth + 1e-5 && set.distance(response.as_slice()) < 1e-7);
}

macro_rules! projections {
    ($($name:ident: $N:literal [$($child:tt)*] $set:expr;)*) => {$(
        #[test]
        fn $name() {
            circuit!(struct Cut(w: [SVector<f64, $N>; 5], b: [f64; 5]) = intersect($($child)*,
                dot(w[0], x) <= b[0], dot(w[1], x) <= b[1], dot(w[2], x) <= b[2], dot(w[3], x) <= b[3], dot(w[4], x) == b[4],
            ););
            for seed in 0..20 {
                let mut rng = rng(seed);
                agrees(&mut circuit!($($child)*), &$set, &mut rng);
                let (w, b) = rows::<$N>(&mut rng, &$set, seed);
                let set = Set::Cut(Box::new($set), (0..5).map(|row| (w[row].as_slice().to_vec(), b[row], row == 4)).collect());
                let mut circuit = Cut::new(w, b);
                agrees(&mut circuit, &set, &mut rng);
                for round in 0..30 {
                    let x = *circuit.decide();
                    assert!((0..5).all(|row| w[row].dot(&x) <= b[row] + 1e-9) && w[4].dot(&x) >= b[4] - 1e-9);
                    circuit.observe(&adversarial(&mut rng, round, &x)).unwrap();
                }
                assert_eq!(circuit.stalls(), 0, "seed {seed}");
            }
        }
    )*};
}

fn cube(n: usize, low: f64, high: f64) -> Set {
    Set::Cuboid(vec![low; n], vec![high; n])
}

projections! {
    simplex: 7 [simplex(7)] Set::Simplex(7);
    cuboid: 5 [box([-1; 5], [0.5; 5])] cube(5, -1.0, 0.5);
    ball: 5 [ball(5, 0.8)] Set::Ball(5, 0.8);
    product: 8 [product(simplex(3), ball(2, 1), product(interval(0, 1); 2), point([2]))]
        Set::Product(vec![Set::Simplex(3), Set::Ball(2, 1.0), cube(2, 0.0, 1.0), Set::point(&[2.0])]);
    treeplex: 14 [infoset(a => product(simplex(3), infoset(f => simplex(2), c => simplex(2))), d, e => simplex(2))]
        Set::Infoset(vec![Set::Product(vec![Set::Simplex(3), Set::Infoset(vec![Set::Simplex(2); 2])]), END, Set::Simplex(2)]);
    batched_treeplex: 36 [product(infoset(pass => simplex(2), bet); 9)] Set::Product(vec![Set::kuhn(); 3]);
    hull: 5 [hull(simplex(5), box([-0.5; 5], [0; 5]))] Set::Hull(vec![Set::Simplex(5), cube(5, -0.5, 0.0)]);
    minkowski: 4 [minkowski(simplex(4), ball(4, 0.3))] Set::Minkowski(vec![Set::Simplex(4), Set::Ball(4, 0.3)]);
    image: 4 [affine(box([0; 3], [1; 3]), [[1, 0, 1], [0, 2, 0], [1, -1, 0], [1, 1, 1]])] Set::Image(
        Box::new(cube(3, 0.0, 1.0)),
        vec![vec![1.0, 0.0, 1.0], vec![0.0, 2.0, 0.0], vec![1.0, -1.0, 0.0], vec![1.0; 3]],
        vec![0.0; 4],
    );
    infoset_over_a_ball: 5 [infoset(a => ball(2, 1), c => interval(0, 1))] Set::Infoset(vec![Set::Ball(2, 1.0), cube(1, 0.0, 1.0)]);
    nested: 6 [product(intersect(simplex(4), x[0] <= 0.2), simplex(2))]
        Set::Product(vec![Set::Cut(Box::new(Set::Simplex(4)), vec![(vec![1.0, 0.0, 0.0, 0.0], 0.2, false)]), Set::Simplex(2)]);
}

#[test]
fn a_file_s_treeplex() {
    circuit!(struct First = treeplex("../games/kuhn.efg", player = 1););
    let mut rows = vec![vec![0.0; 12]; 13];
    for coordinate in 0..12 {
        rows[First::index(coordinate / 2 + 1, coordinate % 2 + 1).unwrap()][coordinate] = 1.0;
    }
    let set = Set::Image(Box::new(Set::kuhn()), rows, (0..13).map(|row| f64::from(row == 0)).collect());
    (0..20).for_each(|seed| agrees(&mut First::new(), &set, &mut rng(seed)));
}

#[test]
fn constraints_that_touch_only_the_boundary() {
    let unit = |i: usize| (0..4).map(|j| f64::from(i == j)).collect::<Vec<_>>();
    let set =
        Set::Cut(Box::new(Set::Simplex(4)), vec![(unit(0), 0.0, true), (unit(1), 0.5, false), (unit(2), 0.25, false)]);
    let mut circuit =
        circuit!(intersect(simplex(4), x[0] <= 0, x[1] <= 0.5, x[2] <= 0.25, sum(x) == 1, sum(x[1..]) >= 1));
    (0..20).for_each(|seed| agrees(&mut circuit, &set, &mut rng(seed)));
}

/// The half-space `x[0] + x[1] <= 0.3`, which is unbounded.
#[derive(Clone, Default)]
struct HalfSpace;

impl ConvexSet<f64, 4> for HalfSpace {
    fn project(&self, x: &mut SVector<f64, 4>) {
        *x -= SVector::from([0.5, 0.5, 0.0, 0.0]) * (x[0] + x[1] - 0.3).max(0.0);
    }
}

#[test]
fn sets_as_constraints() {
    circuit!(struct Small = box([0.05; 4], [0.45; 4]););
    let both = |a, b| Set::Both(Box::new(a), Box::new(b));
    let cut = Set::Cut(
        Box::new(Set::Simplex(4)),
        vec![(vec![1.0, 1.0, 0.0, 0.0], 0.3, false), (vec![0.0, 0.0, 1.0, 0.0], 0.4, false)],
    );
    for seed in 0..10 {
        agrees(
            &mut circuit!(intersect(simplex(4), ball(4, 0.6))),
            &both(Set::Simplex(4), Set::Ball(4, 0.6)),
            &mut rng(seed),
        );
        agrees(
            &mut circuit!(intersect(simplex(4), HalfSpace, x[2] <= 0.4, Small)),
            &both(cut.clone(), cube(4, 0.05, 0.45)),
            &mut rng(seed),
        );
    }
}

const WEIGHTS: [f64; 4] = [1.0, 4.0, 0.5, 2.0];

/// `Σ w x² / 2`, or if `bent` with `Σ (x + 1) ln(x + 1)` added.
#[derive(Clone)]
struct Own {
    bent: bool,
}

impl Distance<f64, 4> for Own {
    fn gradient(&self, x: &SVector<f64, 4>, gradient: &mut SVector<f64, 4>) {
        *gradient = x.component_mul(&SVector::from(WEIGHTS)) + x.map(|x| if self.bent { x.ln_1p() + 1.0 } else { 0.0 });
    }
    fn strong_convexity(&self) -> f64 {
        0.5
    }
    fn smoothness(&self) -> f64 {
        5.0
    }
}

/// A simplex learner that always decides the same.
#[derive(Clone)]
struct Fixed<const N: usize>(SVector<f64, N>);

impl<const N: usize> Fixed<N> {
    fn new(decision: SVector<f64, N>) -> Self {
        Self(decision)
    }
}

impl<const N: usize> RegretMinimizer<N> for Fixed<N> {
    type Scalar = f64;
    fn decide(&mut self) -> &SVector<f64, N> {
        &self.0
    }
    fn observe(&mut self, _: &SVector<f64, N>) -> Result<(), Error> {
        Ok(())
    }
}

#[test]
fn the_decision_is_the_projection_in_the_chosen_distance() {
    let set = Set::Cut(
        Box::new(Set::Simplex(4)),
        vec![(vec![1.0, 1.0, 0.0, 0.0], 0.2, false), (vec![0.0, 1.0, -1.0, 0.0], -0.3, false)],
    );
    for seed in 0..20 {
        let point = random::<4, 1>(&mut rng(seed)).abs();
        let point = point / point.sum();
        macro_rules! decision {
            ($($distance:tt)*) => {
                *circuit!(intersect(Fixed(point) on simplex(4), x[0] + x[1] <= 0.2, x[2] >= x[1] + 0.3, distance = $($distance)*)).decide()
            };
        }
        assert_all_close(decision!(euclidean).as_slice(), &set.nearest(point.as_slice(), &[1.0; 4]), 1e-6);
        assert_all_close(decision!(weighted(WEIGHTS)).as_slice(), &set.nearest(point.as_slice(), &WEIGHTS), 1e-6);
        assert_all_close(
            decision!(Own = Own { bent: false }).as_slice(),
            decision!(weighted(WEIGHTS)).as_slice(),
            1e-9,
        );

        // The first-order condition: no feasible point is better along the divergence's gradient.
        let (y, mut at_x, mut at_y) = (decision!(Own = Own { bent: true }), point, point);
        Own { bent: true }.gradient(&point, &mut at_x);
        Own { bent: true }.gradient(&y, &mut at_y);
        assert!(
            (at_y - at_x).dot(&y) <= set.lowest((at_y - at_x).as_slice()) + 1e-8 && set.distance(y.as_slice()) < 1e-8
        );
    }
}

#[test]
fn regret_vanishes_in_every_distance() {
    fn check(circuit: impl BestResponse<4, Scalar = f64>) {
        let (mut circuit, mut rng) = (circuit_core::Measured::new(circuit), rng(0));
        (0..5000)
            .for_each(|_| circuit.observe(&(SVector::from([-1.0, -0.5, 0.0, 0.2]) + random(&mut rng) * 0.5)).unwrap());
        assert!(circuit.average_regret() < 0.03, "{}", circuit.average_regret());
    }
    check(circuit!(intersect(simplex(4), x[0] <= 0.3, distance = weighted(WEIGHTS))));
    check(circuit!(intersect(simplex(4), x[0] <= 0.3, distance = Own = Own { bent: true })));
    check(circuit!(intersect(simplex(4), ball(4, 0.6))));
    check(circuit!(intersect(hull(intersect(simplex(4), x[1] <= 0.5), point([0; 4])), x[0] <= 0.3)));
}

thread_local!(static GRADIENTS: Cell<u32> = const { Cell::new(0) });

/// `Own`, which counts its gradients. Each step of a projection takes one, and at least one
/// projection of the child's.
#[derive(Clone)]
struct Watched(Own);

impl Distance<f64, 4> for Watched {
    fn gradient(&self, x: &SVector<f64, 4>, gradient: &mut SVector<f64, 4>) {
        GRADIENTS.set(GRADIENTS.get() + 1);
        self.0.gradient(x, gradient);
    }
    fn strong_convexity(&self) -> f64 {
        1e-3
    }
    fn smoothness(&self) -> f64 {
        1e3
    }
}

#[test]
fn iterations_bound_the_work_under_a_user_s_distance() {
    for iterations in [1, 3, 10] {
        let distance = Watched(Own { bent: true });
        let mut circuit =
            circuit!(intersect(simplex(4), x[0] <= 0.1, distance = Watched = distance, iterations = iterations));
        let mut rng = rng(1);
        for round in 0..200 {
            let loss = adversarial(&mut rng, round, circuit.decide());
            GRADIENTS.set(0);
            circuit.observe(&loss).unwrap();
            // Two gradients begin a projection, and two more make the correction.
            assert!(GRADIENTS.get() <= iterations + 4 && circuit.decide()[0] <= 0.1 + 1e-9, "{}", GRADIENTS.get());
        }
        assert!(circuit.stalls() > 0);
    }
}

#[test]
fn a_treeplex_with_locks() {
    circuit! {
        struct Tree = treeplex("games/ladder.efg", player = 1);
        struct Held(p: [f64; 3]) = lagrangian(Tree, prob(1, 2) == p[0], prob(2, 1) == p[1], prob(2, 3) == p[2]);
    }
    let at = |set: i32, action: i32| Tree::index(set, action).unwrap();
    let row = |entries: &[(usize, f64)], bound: f64| {
        let mut weights = vec![0.0; Tree::DIM];
        entries.iter().for_each(|&(coordinate, weight)| weights[coordinate] += weight);
        (weights, bound, true)
    };
    let flow = |set: i32, actions: i32, parent: usize| {
        row(&(1..=actions).map(|action| (at(set, action), 1.0)).chain([(parent, -1.0)]).collect::<Vec<_>>(), 0.0)
    };
    for (seed, p) in
        [[0.3, 0.2, 0.5], [1.0, 0.0, 0.1], [0.0, 0.6, 0.4], [0.7, 1.0, 0.0]].into_iter().cycle().take(20).enumerate()
    {
        let rows = vec![
            row(&[(0, 1.0)], 1.0),
            flow(1, 3, 0),
            flow(2, 4, at(1, 2)),
            flow(3, 2, at(2, 1)),
            flow(4, 2, at(2, 2)),
            flow(5, 2, at(1, 1)),
            row(&[(at(1, 2), 1.0)], p[0]),
            row(&[(at(2, 1), 1.0), (at(1, 2), -p[1])], 0.0),
            row(&[(at(2, 3), 1.0), (at(1, 2), -p[2])], 0.0),
        ];
        agrees(&mut *Held::boxed(p), &Set::Cut(Box::new(cube(Tree::DIM, 0.0, 1.0)), rows), &mut rng(seed as u64));
    }
}

#[test]
fn a_large_treeplexs_lowest_loss_is_that_of_its_best_point() {
    // The point comes from projections, and the bound from column generation.
    macro_rules! check {
        ($T:ident, $tolerance:literal: $($rows:tt)*) => {
            for (seed, unit) in (0..9).zip([1.0, 1e-6, 1e6].into_iter().cycle()) {
                circuit!(struct Large<$T> = lagrangian(product(infoset(a => simplex(3), b => infoset(c => simplex(2), d)); 16), $($rows)*););
                // The first losses have many ties.
                let (mut rng, mut set) = (rng(seed), Large::boxed());
                let mut draw = || if seed < 3 { rng.random_range(-2..3) as $T } else { rng.random_range(-1.0..1.0) };
                let (loss, mut point) = (SVector::<$T, { Large::DIM }>::from_fn(|_, _| unit * draw()), SVector::zeros());
                set.best_response(&loss, &mut point);
                let exact = loss.dot(&point);
                let bound = set.respond(loss.as_slice(), point.as_mut_slice(), Want::Bound(&[]));
                assert!((bound - exact).abs() <= $tolerance * unit, "{seed}: {bound} for {exact}");
            }
        };
    }
    check!(f64, 1e-10: sum(x[0..5]) + x[9] + x[18] + x[27] <= 1.3);
    check!(f64, 1e-10: x[0] + x[9] == 0.7, 1e6 * x[2] >= 2e5, 1e-6 * sum(x[20..100]) <= 1.9e-5, x[36] == 0, x[45] >= 1, x[1] <= 2);
    check!(f64, 1e-10: x[0] - x[9] == 0, 2 * x[9] == 2 * x[0], x[2] + x[11] >= 1.999, x[20] >= 1e-6);
    check!(f32, 2e-3: x[0] + x[9] == 0.7, x[2] >= 0.2, sum(x[20..100]) <= 19);
}
