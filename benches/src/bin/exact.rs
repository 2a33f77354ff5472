//! Our side of `highs.py`. `exact <game> tree` prints a game, and `exact <game> time` prints, as
//! JSON, how `anchored` does on it: the seconds to a gap of 1e-9, the iterations, the gap and the value.

use benches::matrices::uniform;
use benches::timing::{median, seconds};
use benches::tree::Tree;
use benches::{solver, text};
use circuit_core::{Game, SMatrix, circuit};

const TARGET: f64 = 1e-9;
const LIMIT: u64 = 50_000;

circuit! {
    struct Matrix(payoffs: &SMatrix<f64, 200, 300>) = anchored on game(simplex(200), simplex(300), *payoffs);
    struct Bold = anchored on game(concat!(env!("OUT_DIR"), "/leduc.efg"), first = lagrangian(_,
        x[1, "Raise"] + x[79, "Raise"] + x[157, "Raise"] + x[235, "Raise"] + x[313, "Raise"] + x[391, "Raise"] >= 5));
}

/// A game's tree, and a way to set up its solver.
type Contest = (Tree, fn() -> Box<dyn Game<Scalar = f64>>);

fn contest(name: &str) -> Option<Contest> {
    macro_rules! files {
        ($($name:literal)*) => {
            match name {
                $($name => Some((Tree::parse(text!($name)), || solver!($name, anchored))),)*
                "constrained_leduc" => Some((Tree::parse(text!("leduc")), || Bold::boxed())),
                "matrix" => Some((Tree::of_matrix(&uniform::<200, 300>(1)), || Matrix::boxed(&uniform(1)))),
                _ => None,
            }
        };
    }
    files!("kuhn" "goofspiel4" "goofspiel5" "liars_dice4" "liars_dice5" "liars_dice6" "leduc" "leduc4" "leduc6" "irregular10")
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [name, task] = &arguments[..] else { panic!("usage: exact <game> tree|time") };
    let (tree, start) = contest(name).expect("a known game");
    if task == "tree" {
        return print!("{}", tree.export());
    }
    let mut times = Vec::new();
    loop {
        let mut game = start();
        times.push(seconds(|| _ = game.run_until(TARGET, LIMIT)));
        if times.iter().sum::<f64>() > 0.05 {
            return println!("[{:e}, {}, {:e}, {:e}]", median(times), game.iterations(), game.gap(), game.value());
        }
    }
}
