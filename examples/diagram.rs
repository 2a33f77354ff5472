//! Prints a circuit's block diagram for Graphviz, or with `--mermaid` for Mermaid.

use circuit_core::prelude::*;

fn main() {
    let circuit = circuit!(hull(rm+ on simplex(3), product(hedge on simplex(2), ogd on interval(0, 1))));
    print!("{}", if std::env::args().any(|flag| flag == "--mermaid") { circuit.mermaid() } else { circuit.graphviz() });
}
