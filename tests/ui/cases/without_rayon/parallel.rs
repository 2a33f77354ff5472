use circuit_core::prelude::*;

circuit!(struct A = parallel product(simplex(2), simplex(2)););

fn main() {}
