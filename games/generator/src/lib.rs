//! Writes games in Gambit's `.efg` format, from their rules.

mod dice;
mod goofspiel;
mod irregular;
mod poker;
mod writer;

pub use dice::liars_dice;
pub use goofspiel::goofspiel;
pub use irregular::irregular;
pub use poker::{kuhn, kuhn3, leduc};

/// The game with this name: `kuhn`, `kuhn3`, `leduc`, or a family and a size such as `liars_dice6`,
/// `goofspiel4`, `leduc9` (ranks) or `irregular7` (rounds).
pub fn by_name(name: &str) -> Option<String> {
    let family = name.trim_end_matches(|c: char| c.is_ascii_digit());
    match (family, name[family.len()..].parse().ok()) {
        ("kuhn", None) => Some(kuhn()),
        ("kuhn", Some(3)) => Some(kuhn3()),
        ("leduc", None) => Some(leduc(3)),
        ("leduc", Some(ranks @ 2..=13)) => Some(leduc(ranks)),
        ("liars_dice", Some(sides @ 2..=7)) => Some(liars_dice(sides)),
        ("goofspiel", Some(cards @ 2..=6)) => Some(goofspiel(cards)),
        ("irregular", Some(depth @ 1..=12)) => Some(irregular(depth, 1)),
        _ => None,
    }
}
