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
    println!("\nThe first player opens with {}. Each hand bets this often, in percent:\n", shares.join(", "));
    for row in (0..13).rev() {
        let cell = |column: usize| {
            let (high, low) = (&RANKS[row.max(column)..][..1], &RANKS[row.min(column)..][..1]);
            let kind = ["o", " ", "s"][(1 + row.cmp(&column) as isize) as usize];
            match cells[row][column] {
                [0.0, _] => format!("{high}{low}{kind}   ."),
                [mass, bets] => format!("{high}{low}{kind} {:3.0}", 100.0 * bets / mass),
            }
        };
        println!("{}", Vec::from_iter((0..13).rev().map(cell)).join(" |"));
    }
    println!();
}
