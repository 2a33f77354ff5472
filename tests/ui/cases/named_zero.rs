use circuit_core::prelude::*;

const NONE: usize = 0;

fn main() {
    let _ = circuit!(simplex(NONE));
}
