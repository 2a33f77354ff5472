//! A decision in grids of 13 by 13: pairs on the diagonal, and suited hands above it.

use super::node::{Class, Decision, Play};
use crate::cards::RANKS;
use circuit_core::Player;
use std::io::{self, Write};

/// Prints a `number` for each class of hands that has one, with so many `decimals`.
fn print_grid(
    decision: &Decision,
    decimals: usize,
    number: impl Fn(&Play) -> Option<f64>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let cells = Vec::from_iter(Class::all().map(|class| {
        decision.class(class).as_ref().and_then(&number).map_or(".".to_owned(), |number| format!("{number:.decimals$}"))
    }));
    let width = cells.iter().map(|cell| cell.len() + 1).fold(5, usize::max);
    writeln!(out, " {}", String::from_iter(RANKS.chars().rev().map(|rank| format!("{rank:>width$}"))))?;
    for (rank, row) in RANKS.chars().rev().zip(cells.chunks(13)) {
        writeln!(out, "{rank}{}", String::from_iter(row.iter().map(|cell| format!("{cell:>width$}"))))?;
    }
    writeln!(out)
}

/// How often the range takes each action.
fn shares(decision: &Decision, total: &Play) -> String {
    let shares =
        decision.actions.iter().zip(&total.strategy).map(|(name, share)| format!("{name} {:.1}%", 100.0 * share));
    Vec::from_iter(shares).join(", ")
}

/// Prints how often each class of hands bets at the first decision, whose first action is a check.
pub fn print_opening(decision: &Decision, out: &mut dyn Write) -> io::Result<()> {
    let Some(total) = decision.total() else { return Ok(()) };
    writeln!(out, "\nThe first player opens with {}.", shares(decision, &total))?;
    writeln!(out, "Each hand bets this often, in percent. Suited hands are above the diagonal.\n")?;
    print_grid(decision, 0, |play| Some(100.0 * play.strategy[1..].iter().fold(0.0, |sum, share| sum + share)), out)
}

/// Prints each action's share, the values and the equities.
pub fn print_decision(decision: &Decision, out: &mut dyn Write) -> io::Result<()> {
    let (path, who) = (&decision.path, if decision.player == Player::First { "first" } else { "second" });
    let Some(total) = decision.total() else { return writeln!(out, "\nPlay never comes to {path:?}.\n") };
    writeln!(out, "\nAt {path:?}, the {who} player has {}.", shares(decision, &total))?;
    if let (Some(value), Some(equity)) = (total.value, total.equity) {
        writeln!(out, "The range has a value of {value:.2} chips, and an equity of {:.2}%.", 100.0 * equity)?;
    }
    writeln!(out, "Suited hands are above the diagonal.\n")?;
    for (action, name) in decision.actions.iter().enumerate() {
        writeln!(out, "{name}, in percent:")?;
        print_grid(decision, 0, |play| Some(100.0 * play.strategy[action]), out)?;
    }
    writeln!(out, "Value, in chips:")?;
    print_grid(decision, 1, |play| play.value, out)?;
    writeln!(out, "Equity, in percent:")?;
    print_grid(decision, 0, |play| Some(100.0 * play.equity?), out)
}
