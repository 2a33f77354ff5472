//! Random nestings under adversarial losses: decisions lie in their sets, best responses agree
//! with a conic solver, and the paper's regret relations hold.
//!
//! A circuit's shape is a type, so a random one is built a level at a time: each construction is
//! compiled over `Any`, which holds another circuit of three coordinates behind a pointer.

use crate::support::model::{END, Set};
use crate::support::{Rng, adversarial, assert_close, dot, random, rng};
use circuit_core::{BestResponse, Error, Measured, prelude::*};
use rand::RngExt;
use std::cell::RefCell;
use std::rc::Rc;

type Vector = SVector<f64, 3>;
type Shared = Rc<RefCell<dyn BestResponse<3, Scalar = f64>>>;

/// A circuit of any shape, with its own account of its regret.
#[derive(Clone)]
struct Any {
    circuit: Shared,
    decision: Vector,
    /// The sum of the losses, and that of the decisions' losses.
    account: Rc<RefCell<(Vector, f64)>>,
    set: Set,
}

impl Any {
    fn new(circuit: impl BestResponse<3, Scalar = f64> + 'static, set: Set) -> Self {
        Self { circuit: Rc::new(RefCell::new(circuit)), decision: Vector::zeros(), account: Rc::default(), set }
    }

    fn regret(&self) -> f64 {
        let (total, incurred) = *self.account.borrow();
        incurred - self.set.lowest(total.as_slice())
    }
}

impl RegretMinimizer<3> for Any {
    type Scalar = f64;

    fn decide(&mut self) -> &Vector {
        self.decision = *self.circuit.borrow_mut().decide();
        &self.decision
    }

    fn observe(&mut self, loss: &Vector) -> Result<(), Error> {
        let value = loss.dot(self.decide());
        self.account.replace_with(|(total, incurred)| (*total + loss, *incurred + value));
        self.circuit.borrow_mut().observe(loss)
    }
}

impl BestResponse<3> for Any {
    fn best_response(&mut self, loss: &Vector, response: &mut Vector) -> f64 {
        self.circuit.borrow_mut().best_response(loss, response)
    }
}

fn image<const C: usize>(set: Set, matrix: &SMatrix<f64, 3, C>, offset: &Vector) -> Set {
    Set::Image(
        Box::new(set),
        matrix.row_iter().map(|row| row.iter().copied().collect()).collect(),
        offset.as_slice().to_vec(),
    )
}

fn nesting(rng: &mut Rng, depth: usize) -> Any {
    let (u, v, w): (Vector, Vector, Vector) = (random(rng), random(rng), random(rng));
    if depth == 0 {
        let high = u + v.abs();
        return match rng.random_range(0..8) {
            0 => Any::new(circuit!(simplex(3)), Set::Simplex(3)),
            1 => Any::new(circuit!(hedge on simplex(3)), Set::Simplex(3)),
            2 => Any::new(circuit!(dcfr on simplex(3)), Set::Simplex(3)),
            3 => Any::new(circuit!(point(u)), Set::point(u.as_slice())),
            4 => Any::new(circuit!(box (u, high)), Set::Cuboid(u.as_slice().into(), high.as_slice().into())),
            5 => Any::new(circuit!(ball(3, u[0].abs())), Set::Ball(3, u[0].abs())),
            6 => Any::new(
                circuit!(prm+ on polytope(u, v, w)),
                Set::Hull([u, v, w].map(|p| Set::point(p.as_slice())).into()),
            ),
            _ => Any::new(
                circuit!(product(ogd on simplex(2), interval(-1, 0.5))),
                Set::Product(vec![Set::Simplex(2), Set::Cuboid(vec![-1.0], vec![0.5])]),
            ),
        };
    }
    let [a, b] = [depth - 1, rng.random_range(0..depth)].map(|depth| nesting(rng, depth));
    let (sets, square, wide, wider) =
        (vec![a.set.clone(), b.set.clone()], random::<3, 3>(rng), random::<3, 6>(rng), random::<3, 9>(rng));
    match rng.random_range(0..5) {
        0 => Any::new(
            circuit!(hull(Any = a, Any = b, point(u))),
            Set::Hull([sets, vec![Set::point(u.as_slice())]].concat()),
        ),
        1 => Any::new(circuit!(minkowski(Any = a, Any = b)), Set::Minkowski(sets)),
        2 => Any::new(circuit!(affine(Any = a, square, u)), image(sets[0].clone(), &square, &u)),
        3 => Any::new(circuit!(affine(product(Any = a, Any = b), wide, u)), image(Set::Product(sets), &wide, &u)),
        _ => Any::new(
            circuit!(rm on affine(infoset(left => Any = a, stop, right => Any = b), wider, u)),
            image(Set::Infoset(vec![sets[0].clone(), END, sets[1].clone()]), &wider, &u),
        ),
    }
}

/// Plays adversarial rounds, shows each loss to `watch` beforehand, and returns the regret.
fn play<const N: usize>(
    circuit: impl BestResponse<N, Scalar = f64>,
    set: &Set,
    rng: &mut Rng,
    mut watch: impl FnMut(&SVector<f64, N>),
) -> f64 {
    let (mut circuit, mut total, mut incurred) = (Measured::new(circuit), SVector::<f64, N>::zeros(), 0.0);
    for round in 0..300 {
        let decision = *circuit.decide();
        assert!(round % 23 != 0 || set.distance(decision.as_slice()) < 1e-7, "{decision} is outside {set:?}");
        let loss = adversarial(rng, round, &decision);
        watch(&loss);
        circuit.observe(&loss).unwrap();
        (total, incurred) = (total + loss, incurred + loss.dot(&decision));
    }
    let mut response = SVector::zeros();
    let lowest = circuit.best_response(&total, &mut response);
    assert_close(lowest, set.lowest(total.as_slice()), 1e-5);
    assert_close(dot(total.as_slice(), response.as_slice()), lowest, 1e-9);
    assert!(set.distance(response.as_slice()) < 1e-7 && set.distance(circuit.average().as_slice()) < 1e-7);
    assert_close(circuit.regret(), incurred - lowest, 1e-9);
    circuit.regret()
}

fn for_random_pairs(test: impl Fn(&mut Rng, Any, Any)) {
    for seed in 0..40 {
        let mut rng = rng(seed);
        let [a, b] = [seed % 4, seed / 4 % 3].map(|depth| nesting(&mut rng, depth as usize));
        test(&mut rng, a, b);
    }
}

#[test]
fn a_product_s_regret_is_the_sum() {
    for_random_pairs(|rng, a, b| {
        let set = Set::Product(vec![a.set.clone(), b.set.clone()]);
        let regret = play(circuit!(product(Any = a.clone(), Any = b.clone())), &set, rng, |_| ());
        assert_close(regret, a.regret() + b.regret(), 1e-5);
    });
}

#[test]
fn a_minkowski_sum_s_regret_is_the_sum() {
    for_random_pairs(|rng, a, b| {
        let set = Set::Minkowski(vec![a.set.clone(), b.set.clone()]);
        let regret = play(circuit!(minkowski(Any = a.clone(), Any = b.clone())), &set, rng, |_| ());
        assert_close(regret, a.regret() + b.regret(), 1e-5);
    });
}

#[test]
fn an_image_s_regret_is_the_child_s() {
    for_random_pairs(|rng, a, _| {
        let (matrix, offset): (SMatrix<f64, 3, 3>, Vector) = (random(rng), random(rng));
        let regret = play(
            circuit!(affine(Any = a.clone(), matrix, offset)),
            &image(a.set.clone(), &matrix, &offset),
            rng,
            |_| (),
        );
        assert_close(regret, a.regret(), 1e-5);
    });
}

#[test]
fn a_hull_s_regret_is_at_most_the_mixer_s_and_the_worst_child_s() {
    for_random_pairs(|rng, mut a, mut b| {
        let set = Set::Hull(vec![a.set.clone(), b.set.clone()]);
        let (hull, mut mixer) = (circuit!(hull(Any = a.clone(), Any = b.clone())), Measured::new(circuit!(simplex(2))));
        let regret =
            play(hull, &set, rng, |loss| mixer.observe(&[loss.dot(a.decide()), loss.dot(b.decide())].into()).unwrap());
        assert_close(a.account.borrow().0[0], b.account.borrow().0[0], 0.0);
        assert!(regret <= mixer.regret() + a.regret().max(b.regret()) + 1e-5);
    });
}

#[test]
fn one_deep_expression_stays_in_its_set() {
    let circuit = circuit!(hull(
        infoset(go => minkowski(ball(2, 0.5), polytope([0, 1], [1, 0], [2, 2])), stop),
        affine(product(hull(simplex(2), point([1, 1])); 2), [[1, 0, 0, 1], [0, 1, -1, 0], [1, 1, 1, 1], [0, 0, 2, 0]]),
    ));
    let vertices = Set::Hull([[0.0, 1.0], [1.0, 0.0], [2.0, 2.0]].map(|v| Set::point(&v)).into());
    let rows = [[1, 0, 0, 1], [0, 1, -1, 0], [1, 1, 1, 1], [0, 0, 2, 0]].map(|row| row.map(f64::from).to_vec());
    let pair = Set::Product(vec![Set::Hull(vec![Set::Simplex(2), Set::point(&[1.0, 1.0])]); 2]);
    let set = Set::Hull(vec![
        Set::Infoset(vec![Set::Minkowski(vec![Set::Ball(2, 0.5), vertices]), END]),
        Set::Image(Box::new(pair), rows.into(), vec![0.0; 4]),
    ]);
    // A circuit that never learned would keep its first decision, and regret that.
    let (first, mut total) = (*circuit.clone().decide(), SVector::<f64, 4>::zeros());
    let regret = play(circuit, &set, &mut rng(1), |loss| total += loss);
    let unlearned = total.dot(&first) - set.lowest(total.as_slice());
    assert!(regret < 300f64.sqrt() && regret < unlearned / 10.0, "{regret} against {unlearned}");
}
