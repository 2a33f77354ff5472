//! The first decision, as a grid of 13 by 13: pairs on the diagonal, and suited hands above it.

use super::cards::{self, RANKS};
use super::range::Range;
use circuit_core::Strategy;

/// Prints how often the range takes each action, and how often each class of hands bets.
pub fn print(strategy: Strategy<'_, f32>, range: &Range) {
    // Each cell's weight and that of its bets, and each action's weight.
    let (mut cells, mut actions) = ([[[0.0f64; 2]; 13]; 13], Vec::new());
    for set in strategy.infosets().take_while(|set| set.label().is_empty()) {
        let Some(hand) = set.hand() else { continue };
        let ([high, low], weight) = (cards::split(hand), f64::from(range.weight(hand)));
        let (row, column) = if high % 4 == low % 4 { (high / 4, low / 4) } else { (low / 4, high / 4) };
        actions.resize(set.actions().count(), ("", 0.0));
        for (total, (name, probability)) in actions.iter_mut().zip(set.actions()) {
            let mass = weight * f64::from(probability);
            *total = (name, total.1 + mass);
            cells[row][column][0] += mass;
            cells[row][column][1] += if name == "check" { 0.0 } else { mass };
        }
    }

    let all: f64 = actions.iter().map(|(_, mass)| mass).sum();
    let shares: Vec<String> = actions.iter().map(|(name, mass)| format!("{name} {:.1}%", 100.0 * mass / all)).collect();
    println!("\nThe first player opens with {}.", shares.join(", "));
    println!("Each hand bets this often, in percent. Suited hands are above the diagonal.\n");
    let line = |name: &str, cell: &dyn Fn(usize) -> String| {
        println!("{name}{}", String::from_iter((0..13).rev().map(|column| format!("{:>5}", cell(column)))));
    };
    line(" ", &|column| RANKS[column..][..1].to_owned());
    for row in (0..13).rev() {
        line(&RANKS[row..][..1], &|column| match cells[row][column] {
            [0.0, _] => ".".to_owned(),
            [mass, bets] => format!("{:.0}", 100.0 * bets / mass),
        });
    }
    println!();
}
