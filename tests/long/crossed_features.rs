//! Features in random combinations: after any past, play comes to the optimum of a linear program.
//!
//! A seed gives the losses, their units and a script of disturbances. `FIRST_SEED` and `SEEDS` choose others.

use crate::model::{END, Set};
use circuit_core::nalgebra::{RealField, convert};
use circuit_core::{Bandit, Checkpoint, Error, Real, StartAt, prelude::*};
use rand::rngs::Xoshiro256PlusPlus as Rng;
use rand::{RngExt, SeedableRng};

type Vector = SVector<f64, 4>;
/// Two rows, each with its weights and its bound.
type Rows = [(Vector, f64); 2];

/// A circuit of four coordinates under two rows, in any scalar.
trait Subject {
    /// Plays a round with these losses, among the `allowed` actions if it is a bandit. Returns what it expected to play.
    fn play(&mut self, loss: &Vector, allowed: [bool; 4], rng: &mut Rng) -> Vector;
    fn retune(&mut self, rows: &Rows) -> Result<(), Error>;
    /// Starts anew from a point, if it can.
    fn start_at(&mut self, point: &Vector, age: u64);
    /// Goes on in a new circuit, from a checkpoint.
    fn reboot(&mut self, rows: &Rows);
}

struct Case {
    name: &'static str,
    make: fn(&Rows) -> Box<dyn Subject>,
    set: Set,
}

fn learn<T: Real + RealField + Into<f64>>(
    circuit: &mut impl RegretMinimizer<4, Scalar = T>,
    loss: &Vector,
    _: [bool; 4],
    _: &mut Rng,
) -> Vector {
    let decision = circuit.decide().map(Into::into);
    circuit.observe(&loss.map(convert)).unwrap();
    decision
}

fn gamble<T: Real + RealField + Into<f64>>(
    bandit: &mut impl Bandit<4, Scalar = T>,
    loss: &Vector,
    allowed: [bool; 4],
    rng: &mut Rng,
) -> Vector {
    let distribution = bandit.distribution().map(Into::into);
    if let Some(pick) = bandit.pick_among(rng.random(), &allowed) {
        bandit.report(pick, convert((0.5 + loss[pick.action()] / 3.0).clamp(0.0, 1.0))).unwrap();
    }
    distribution
}

macro_rules! cases {
    ($a:ident $b:ident $c:ident $d:ident: $($T:ident $play:ident $($starts:ident)? [$($definition:tt)*] $set:expr;)*) => {
        vec![$({
            circuit!(struct Circuit<$T>($a: SVector<$T, 4>, $b: $T, $c: SVector<$T, 4>, $d: $T) = $($definition)*;);
            fn make([(a, b), (c, d)]: &Rows) -> Circuit {
                Circuit::new(a.cast(), *b as $T, c.cast(), *d as $T)
            }
            impl Subject for Circuit {
                fn play(&mut self, loss: &Vector, allowed: [bool; 4], rng: &mut Rng) -> Vector {
                    $play(self, loss, allowed, rng)
                }
                fn retune(&mut self, [(a, b), (c, d)]: &Rows) -> Result<(), Error> {
                    Circuit::retune(self, a.cast(), *b as $T, c.cast(), *d as $T)
                }
                #[allow(unused_variables)]
                fn start_at(&mut self, point: &Vector, age: u64) {
                    $(StartAt::$starts(self, &point.cast(), age).unwrap();)?
                }
                fn reboot(&mut self, rows: &Rows) {
                    let mut bytes = [0; Self::SAVED_BYTES];
                    self.save(&mut bytes).unwrap();
                    *self = make(rows);
                    self.restore(&bytes).unwrap();
                }
            }
            Case { name: stringify!($T $($definition)*), make: |rows| Box::new(make(rows)), set: $set }
        }),*]
    };
}

fn cases() -> Vec<Case> {
    let cube = |size: usize| Set::Cuboid(vec![0.0; size], vec![1.0; size]);
    let tree = |below: Set| Set::Infoset(vec![below, END]);
    let capped = || Set::Cut(Box::new(Set::Simplex(2)), vec![(vec![1.0, 0.0], 0.7, false)]);
    let corner = || Set::point(&[0.6, 0.0, 0.6, 0.0]);
    let image = vec![vec![1.0, 0.0, 0.0], vec![0.0, 1.0, 0.0], vec![0.0, 0.0, 1.0], vec![0.5, 0.5, 0.0]];
    // The ball of `norm1` is the hull of its corners.
    let corners = (0..8).map(|corner| {
        Set::point(&[0, 1, 2, 3].map(|j| 0.25 + if j == corner / 2 { [1.0, -1.0][corner % 2] } else { 0.0 }))
    });
    let near_center = || Set::Both(Box::new(Set::Simplex(4)), Box::new(Set::Hull(corners.clone().collect())));
    let pairs = || Set::Cut(Box::new(cube(4)), vec![(vec![1.0; 4], 2.0, true)]);
    let routes = Set::Hull(vec![Set::point(&[1.0, 1.0, 0.0, 0.0]), Set::point(&[0.0, 0.0, 1.0, 1.0])]);
    cases! { a b c d:
        f64 learn start_at [lagrangian(hedge on simplex(4), dot(a, x) <= b, dot(c, x) <= d)] Set::Simplex(4);
        f32 learn start_at [lagrangian(rm+(memory = 300) on simplex(4), dot(a, x) <= b, dot(c, x) <= d)] Set::Simplex(4);
        f32 learn start_at [lagrangian(box([0; 4], [1; 4]), dot(a, x) <= b, dot(c, x) <= d)] cube(4);
        f64 learn start_at [lagrangian(ogd(memory = 300) on product(simplex(2), box([0; 2], [1; 2])), dot(a, x) <= b, dot(c, x) <= d)]
            Set::Product(vec![Set::Simplex(2), cube(2)]);
        f64 learn [lagrangian(hull(simplex(4), point([0.6, 0, 0.6, 0])), dot(a, x) <= b, dot(c, x) <= d)] Set::Hull(vec![Set::Simplex(4), corner()]);
        f32 learn start_at [hedge(memory = 300) on lagrangian(infoset(go => lagrangian(simplex(2), x[0] <= 0.7), stop), dot(a, x) <= b, dot(c, x) <= d)]
            tree(capped());
        f64 learn [lagrangian(minkowski(affine(simplex(3), [[1, 0, 0], [0, 1, 0], [0, 0, 1], [0.5, 0.5, 0]]), ball(4, 0.1)), dot(a, x) <= b, dot(c, x) <= d)]
            Set::Minkowski(vec![Set::Image(Box::new(Set::Simplex(3)), image, vec![0.0; 4]), Set::Ball(4, 0.1)]);
        f32 learn start_at [intersect(rm+(memory = 300) on infoset(go => simplex(2), stop), dot(a, x) <= b, dot(c, x) <= d)] tree(Set::Simplex(2));
        f64 learn start_at [lagrangian(intersect(box([0; 4], [1; 4]), dot(a, x) <= b), dot(c, x) <= d)] cube(4);
        f64 learn start_at [intersect(ogd on simplex(4), [[a[0], a[1], a[2], a[3]], [c[0], c[1], c[2], c[3]]] * x <= [b, d], each(x) <= 0.7)]
            Set::Both(Box::new(Set::Simplex(4)), Box::new(Set::Cuboid(vec![0.0; 4], vec![0.7; 4])));
        f32 learn start_at [intersect(box([0; 4], [1; 4]), sum(x) == 1, dot(a, x) <= b, dot(c, x) <= d, norm1(x - 0.25) <= 1)] near_center();
        f64 learn start_at [lagrangian(hedge(memory = 300) on simplex(4), dot(a, x) <= b, norm1(x - 0.25) <= 1, dot(c, x) <= d)] near_center();
        f32 learn start_at [lagrangian(subsets(4, 2), dot(a, x) <= b, dot(c, x) <= d)] pairs();
        f64 learn start_at [intersect(ogd(memory = 300) on subsets(4, 2), dot(a, x) <= b, dot(c, x) <= d)] pairs();
        f32 learn start_at [intersect(hedge on paths(s -> u -> t, s -> v -> t), dot(a, x) <= b, dot(c, x) <= d)] routes;
        f64 learn start_at [lagrangian(swap(simplex(4)), dot(a, x) <= b, dot(c, x) <= d)] Set::Simplex(4);
        f32 learn start_at [intersect(rm+(memory = 300) on swap(simplex(4)), dot(a, x) <= b, dot(c, x) <= d)] Set::Simplex(4);
        f32 gamble [bandit(intersect(maillard on simplex(4), dot(a, x) <= b, dot(c, x) <= d))] Set::Simplex(4);
        f32 gamble start_at [bandit(lagrangian(simplex(4), dot(a, x) <= b, dot(c, x) <= d))] Set::Simplex(4);
        f64 gamble start_at [bandit(intersect(simplex(4), dot(a, x) <= b, dot(c, x) <= d))] Set::Simplex(4);
    }
}

/// Rows in these units, which a random point of the `set` meets with this much slack.
fn random_rows(set: &Set, units: [f64; 2], slack: f64, rng: &mut Rng) -> Rows {
    let inside =
        Vector::from_vec(set.nearest(Vector::from_fn(|_, _| rng.random_range(0.1..0.6)).as_slice(), &[1.0; 4]));
    units.map(|unit| {
        let weights = Vector::from_fn(|_, _| rng.random_range(-1.0..1.0));
        (weights * unit, (weights.dot(&inside) + slack) * unit)
    })
}

fn check(case: &Case, seed: u64) {
    let rng = &mut Rng::seed_from_u64(seed);
    let (is_bandit, forgets) = (case.name.contains("bandit"), case.name.contains("memory"));
    let mut unit = || [1e-6, 1.0, 1e6][rng.random_range(0..3)];
    let (units, money) = ([unit(), unit()], if is_bandit { 1.0 } else { unit() });
    let mean = Vector::from_fn(|_, _| rng.random_range(-1.0..1.0));
    let mut rows = random_rows(&case.set, units, 0.1, rng);
    let (mut subject, mut script) = ((case.make)(&rows), Vec::new());
    let run = |subject: &mut dyn Subject, rounds: usize, allowed: [bool; 4], rng: &mut Rng| {
        let round = |_| subject.play(&(mean.map(|mean| mean + rng.random_range(-0.3..0.3)) * money), allowed, rng);
        (0..rounds).map(round).sum::<Vector>() / rounds as f64
    };

    for _ in 0..8 {
        run(&mut *subject, rng.random_range(1..600), [true; 4], rng);
        let event = ["retune", "nothing feasible", "outlier", "mask", "start", "checkpoint"][rng.random_range(0..6)];
        script.push(event);
        match event {
            "retune" => {
                rows = random_rows(&case.set, units, 0.1, rng);
                subject.retune(&rows).unwrap();
            }
            // An `intersect` refuses such rows.
            "nothing feasible" => {
                _ = subject.retune(&random_rows(&case.set, units, -3.0, rng));
                run(&mut *subject, 300, [true; 4], rng);
                subject.retune(&rows).unwrap();
            }
            // Without a memory, no learner forgets a large one.
            "outlier" => {
                let outlier = Vector::from_fn(|_, _| rng.random_range(-1.0..1.0)) * if forgets { 1e6 } else { 10.0 };
                subject.play(&(outlier * (money).min(1e5)), [true; 4], rng);
            }
            "mask" => _ = run(&mut *subject, 300, std::array::from_fn(|_| rng.random()), rng),
            "start" => subject.start_at(&Vector::from_fn(|_, _| rng.random_range(0.0..0.6)), rng.random_range(0..300)),
            _ => subject.reboot(&rows),
        }
    }

    run(&mut *subject, 20_000, [true; 4], rng);
    let average = run(&mut *subject, 10_000, [true; 4], rng);
    let plain = rows
        .iter()
        .zip(units)
        .map(|((weights, bound), unit)| ((weights / unit).as_slice().to_vec(), bound / unit, false));
    let feasible = Set::Cut(Box::new(case.set.clone()), plain.collect());
    let (regret, distance) =
        (mean.dot(&average) - feasible.lowest(mean.as_slice()), feasible.distance(average.as_slice()));
    let most = if is_bandit { 0.06 } else { 0.03 };
    assert!(
        regret < most && distance < 0.02,
        "{}, seed {seed}: regret {regret}, distance {distance} after {script:?}",
        case.name
    );
}

#[test]
fn play_comes_to_the_optimum_after_any_past() {
    let number = |name: &str| std::env::var(name).ok().map(|text| text.parse().unwrap());
    for case in cases() {
        (number("FIRST_SEED").unwrap_or(0)..number("SEEDS").unwrap_or(30)).for_each(|seed| check(&case, seed));
    }
}
