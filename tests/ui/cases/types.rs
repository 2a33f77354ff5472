use circuit_core::prelude::*;

struct Plain;

#[derive(Default)]
struct Blind(SVector<f64, 2>);

struct Fussy(Blind);

impl RegretMinimizer<2> for Blind {
    type Scalar = f64;
    fn decide(&mut self) -> &SVector<f64, 2> {
        &self.0
    }
    fn observe(&mut self, _: &SVector<f64, 2>) -> Result<(), circuit_core::Error> {
        Ok(())
    }
}

impl RegretMinimizer<2> for Fussy {
    type Scalar = f64;
    fn decide(&mut self) -> &SVector<f64, 2> {
        self.0.decide()
    }
    fn observe(&mut self, loss: &SVector<f64, 2>) -> Result<(), circuit_core::Error> {
        self.0.observe(loss)
    }
}

circuit! {
    struct Single<f32> = simplex(2);
    struct Disc(radius: f64) = ball(2, radius);
}

circuit! {
    struct NoTrait = hull(Plain, simplex(2));
    struct Mixed = product(Single, simplex(2));
    struct NoDefault = product(Fussy);
    struct NoArguments = product(Disc);
    struct NoResponse = intersect(Blind, x[0] <= 1);
    struct NoFunction = lagrangian(simplex(2), Plain = Plain);
    struct NoSet = intersect(simplex(2), Plain = Plain);
    struct NoDistance = intersect(simplex(2), x[0] <= 1, distance = Plain = Plain);
    struct NoOperator = game(simplex(2), simplex(2), operator(Plain = Plain));
    struct NoEntropy = game(Blind, simplex(1), [[1], [2]], d1 = entropy(1));
    struct Missing = product(Nowhere, simplex(2));
}

fn main() {}
