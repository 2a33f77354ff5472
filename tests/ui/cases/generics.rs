use circuit_core::prelude::*;

fn capped<const N: usize>() {
    let _ = circuit!(intersect(simplex(N), x[0] <= 0.5));
}

fn main() {
    capped::<2>();
}
