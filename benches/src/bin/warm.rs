//! The iterations to a gap of 1e-4 after a `retune` of up to 1% in each payoff, against a new game's.

use circuit_core::prelude::*;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

const GAMES: u64 = 40;

macro_rules! report {
    ($($rows:literal by $columns:literal),*) => {$({
        circuit!(struct Matrix(payoffs: &SMatrix<f64, $rows, $columns>) = game(simplex($rows), simplex($columns), payoffs););
        let solve = |game: &mut Matrix| game.run_until(1e-4, 100_000).iterations.max(1) as f64;
        let ratio = |seed: u64| {
            let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
            let [payoffs, noise] = [(); 2].map(|()| SMatrix::<f64, $rows, $columns>::from_fn(|_, _| rng.random_range(-1.0..1.0)));
            let (changed, mut game) = (payoffs + payoffs.component_mul(&noise) * 0.01, Matrix::new(&payoffs));
            solve(&mut game);
            game.retune(&changed).expect("the payoffs are finite");
            solve(&mut game) / solve(&mut Matrix::new(&changed))
        };
        let ratios: Vec<f64> = (0..GAMES).map(ratio).collect();
        let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / GAMES as f64).exp();
        println!("| {} by {} | {mean:.2} | {} of {GAMES} |", $rows, $columns, ratios.iter().filter(|&&ratio| ratio >= 1.0).count());
    })*};
}

fn main() {
    println!("| Matrix | Geometric mean of the ratio | No faster |\n|---|---|---|");
    report!(3 by 3, 10 by 12, 40 by 50);
}
