// A plan as a circuit in `Scalar`. This file is compiled once for each scalar.

use super::plan::{Plan, Rows, Units, Vector};
use super::{Learner, Solution};
use circuit_core::{BestResponse, Error, Measured, prelude::*};

type Point = SVector<Scalar, 3>;
type Cuts = [(Point, Scalar); 2];
type Payoffs = SMatrix<Scalar, 3, 2>;

/// A user's wrapper, which passes on only what the public traits have.
struct Any(Box<dyn BestResponse<3, Scalar = Scalar>>);

impl RegretMinimizer<3> for Any {
    type Scalar = Scalar;

    fn decide(&mut self) -> &Point {
        self.0.decide()
    }

    fn observe(&mut self, loss: &Point) -> Result<(), Error> {
        self.0.observe(loss)
    }
}

impl BestResponse<3> for Any {
    fn best_response(&mut self, loss: &Point, response: &mut Point) -> Scalar {
        self.0.best_response(loss, response)
    }
}

define! {
    struct Cuboid(low: Point, high: Point, c: Cuts) =
        [intersect(box(low, high), dot(c[0].0, x) <= c[0].1, dot(c[1].0, x) <= c[1].1)];
    struct Prism(u: Point, one: Point, c: Cuts) = [lagrangian(
        product(polytope([u[0], one[1]], [one[0], u[1]]), interval(u[2] - one[2], u[2])),
        dot(c[0].0, x) <= c[0].1, dot(c[1].0, x) <= c[1].1,
    )];
    struct Tent(prism: Box<Prism>, top: Point) = [hull(Box<Prism> = prism, point(top))];
    struct Sum(cuboid: Measured<Cuboid, Scalar, 3>, prism: Box<Prism>, matrix: SMatrix<Scalar, 3, 5>) = [minkowski(
        Measured<Cuboid, Scalar, 3> = cuboid,
        affine(infoset(go => Box<Prism> = prism, stop), matrix),
    )];
    struct Cone(axes: SMatrix<Scalar, 3, 3>, tip: Point, c: Cuts) =
        [intersect(hull(affine(ball(3, 0.5), axes), point(tip)), dot(c[0].0, x) <= c[0].1, dot(c[1].0, x) <= c[1].1)];
    struct Hull(a: Any, b: Any) = [hull(Any = a, Any = b)];
    struct Relaxed(a: Any, c: Cuts) = [lagrangian(Any = a, dot(c[0].0, x) <= c[0].1, dot(c[1].0, x) <= c[1].1)];
    struct Projected(a: Any, c: Cuts) = [intersect(Any = a, dot(c[0].0, x) <= c[0].1, dot(c[1].0, x) <= c[1].1)];

    struct Second(size: Scalar) = [lagrangian(simplex(2), size * x[0] <= size * 0.6)];
    struct CuboidGame(a: Cuboid, b: Second, payoffs: Payoffs) = [game(Cuboid = a, Second = b, payoffs)];
    struct TentGame(a: Box<Tent>, b: Second, payoffs: Payoffs) = [game(Box<Tent> = a, Second = b, payoffs)];
    struct SumGame(a: Sum, b: Second, payoffs: Payoffs) = [game(Sum = a, Second = b, payoffs)];
    struct ConeGame(a: Cone, b: Second, payoffs: Payoffs) = [game(Cone = a, Second = b, payoffs)];
    struct AnyGame(a: Any, b: Second, payoffs: Payoffs) = [game(Any = a, Second = b, payoffs)];
}

/// A circuit whose type is still known.
#[allow(clippy::large_enum_variant)]
enum Built {
    Cuboid(Cuboid),
    Prism(Box<Prism>),
    Tent(Box<Tent>),
    Sum(Sum),
    Cone(Cone),
    Any(Any),
}

impl Built {
    fn any(self) -> Any {
        match self {
            Self::Cuboid(circuit) => Any(Box::new(circuit)),
            Self::Prism(circuit) => Any(circuit),
            Self::Tent(circuit) => Any(circuit),
            Self::Sum(circuit) => Any(Box::new(circuit)),
            Self::Cone(circuit) => Any(Box::new(circuit)),
            Self::Any(circuit) => circuit,
        }
    }
}

fn build(plan: &Plan, units: &Units) -> Built {
    let sizes = units.coordinates;
    let point = |x: &Vector| x.component_mul(&sizes).cast::<Scalar>();
    let cuts = |rows: &Rows| {
        [0, 1].map(|i| ((rows[i].0.component_div(&sizes) * units.rows[i]).cast(), (rows[i].1 * units.rows[i]) as Scalar))
    };
    let any = |plan: &Plan| build(plan, units).any();
    let prism = |plan: &Plan, units: &Units| if let Built::Prism(prism) = build(plan, units) { prism } else { unreachable!() };
    match plan {
        Plan::Cuboid(low, high, rows) => Built::Cuboid(Cuboid::new(point(low), point(high), cuts(rows))),
        Plan::Prism(u, rows) => Built::Prism(Prism::boxed(point(u), sizes.cast(), cuts(rows))),
        Plan::Tent(child, top) => Built::Tent(Tent::boxed(prism(child, units), point(top))),
        Plan::Sum(first, second, matrix) => {
            let Built::Cuboid(cuboid) = build(first, units) else { unreachable!() };
            let inner = prism(second, &Units { coordinates: Vector::repeat(1.0), ..*units });
            Built::Sum(Sum::new(Measured::new(cuboid), inner, (SMatrix::from_diagonal(&sizes) * matrix).cast()))
        }
        Plan::Cone(tip, rows) => Built::Cone(Cone::new(SMatrix::from_diagonal(&sizes).cast(), point(tip), cuts(rows))),
        Plan::Hull(a, b) => Built::Any(Any(Hull::boxed(any(a), any(b)))),
        Plan::Relaxed(child, rows) => Built::Any(Any(Relaxed::boxed(any(child), cuts(rows)))),
        Plan::Projected(child, rows) => Built::Any(Any(Projected::boxed(any(child), cuts(rows)))),
    }
}

/// A circuit with the sizes of its coordinates and of its losses.
struct Scaled(Any, Vector, f64);

impl Scaled {
    fn loss(&self, loss: &Vector) -> Point {
        (loss.component_div(&self.1) * self.2).cast()
    }
}

impl Learner for Scaled {
    fn decision(&mut self) -> Vector {
        self.0.decide().cast::<f64>().component_div(&self.1)
    }

    fn learn(&mut self, loss: &Vector) {
        self.0.observe(&self.loss(loss)).unwrap();
    }

    fn lower_bound(&mut self, loss: &Vector) -> f64 {
        SVector::from([self.0.best_response(&self.loss(loss), &mut Point::zeros())]).cast::<f64>()[0] / self.2
    }
}

pub fn learner(plan: &Plan, units: &Units) -> Box<dyn Learner> {
    Box::new(Scaled(build(plan, units).any(), units.coordinates, units.loss))
}

pub fn solve(plan: &Plan, units: &Units, payoffs: &SMatrix<f64, 3, 2>, target: f64) -> Solution {
    let payoffs = Payoffs::from_fn(|i, j| (payoffs[(i, j)] * units.loss / units.coordinates[i]) as Scalar);
    let second = Second::new(units.rows[1] as Scalar);
    macro_rules! solve {
        ($Game:ident, $first:expr) => {{
            let mut game = $Game::boxed($first, second, payoffs);
            let outcome = game.run_until((target * units.loss) as Scalar, 3000);
            let [value, gap] = (SVector::from([game.value(), outcome.gap]).cast::<f64>() / units.loss).into();
            let strategy = game.averages().0.cast::<f64>().component_div(&units.coordinates);
            Solution { stop: outcome.stop, iterations: outcome.iterations, value, gap, strategy }
        }};
    }
    match build(plan, units) {
        Built::Cuboid(first) => solve!(CuboidGame, first),
        Built::Tent(first) => solve!(TentGame, first),
        Built::Sum(first) => solve!(SumGame, first),
        Built::Cone(first) => solve!(ConeGame, first),
        other => solve!(AnyGame, other.any()),
    }
}
