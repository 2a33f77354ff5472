use circuit_core::prelude::*;

const NONE: usize = 0;
const LOW: f64 = 2.0;

circuit! {
    struct Zero = simplex(0);
    struct ConstantZero = simplex(NONE);
    struct Fraction = simplex(2.5);
    struct NoCoordinates = point([]);
    struct NoChildren = hull();
    struct NoActions = infoset();
    struct NoCopies = product(simplex(2); 0);
    struct Backwards = interval(1, 0);
    struct ConstantBackwards = interval(LOW, 1);
    struct BackwardsBox = box([0, 3], [1, 2]);
    struct Radius = ball(2, -1);
    struct ConstantRadius = ball(2, -LOW);
    struct Huge<f32> = point([1e20]);
    struct Text = interval("0", 1);
    struct Scalar<f16> = simplex(2);
    struct Suffix<f32> = interval(0, 1f64);
    struct Parameter<f32>(radius: f64) = ball(2, radius);
}

fn main() {}
