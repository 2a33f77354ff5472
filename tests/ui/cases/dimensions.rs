use circuit_core::prelude::*;

const N: usize = 4;
const ROWS: [[f64; 3]; 1] = [[1.0; 3]];

circuit!(struct Two = simplex(2););

circuit! {
    struct Literal = hull(simplex(3), simplex(4));
    struct Constant = minkowski(simplex(3), simplex(N));
    struct Foreign = hull(simplex(3), Two);
    struct Sum = hull(simplex(3), product(Two, Two));
    struct Columns = affine(simplex(2), [[1, 2, 3]]);
    struct ConstantColumns = affine(simplex(2), ROWS);
    struct Offset = affine(simplex(2), [[1, 2]], [0, 0]);
    struct Ragged = affine(simplex(2), [[1, 2], [3]]);
    struct Bounds = box([0, 0], [1, 1, 1]);
    struct Vertices = polytope([0, 0], [1]);
    struct Rows = game(simplex(3), simplex(2), [[1, 2], [3, 4]]);
    struct Weights(w: [f64; 2]) = lagrangian(simplex(3), dot(w, x) <= 1);
    struct Constraint = intersect(simplex(3), ball(2, 1));
    struct Varying(n: usize) = simplex(n);
    struct Generic<const K: usize> = simplex(K);
    struct GenericToo<f32, const K: usize>(cap: f32) = intersect(simplex(K), x[0] <= cap);
}

fn main() {
    let matrix = SMatrix::<f64, 2, 2>::identity();
    let _ = circuit!(product(affine(simplex(2), matrix), simplex(2)));
    let (low, high) = ([0.0; 3], [1.0; 3]);
    let _ = circuit!(intersect(box(low, high), sum(x) <= 1));
}
