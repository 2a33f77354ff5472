//! The solution as JSON. It is written as it is read, since a turn's has millions of entries.

use circuit_core::{Game, Player};
use std::io::{self, BufWriter, Write};

/// Writes the value, the gap, and each player's strategy and values by label.
pub fn write(game: &mut dyn Game<Scalar = f32>, gap: f32, file: impl Write) -> io::Result<()> {
    let mut out = BufWriter::new(file);
    write!(out, "{{\"value\":{},\"gap\":{}", serde_json::json!(game.value()), serde_json::json!(gap))?;
    for (name, player) in [("first", Player::First), ("second", Player::Second)] {
        write!(out, ",\n\"{name}\":{{\"strategy\":")?;
        serde_json::to_writer(&mut out, &game.strategy(player))?;
        write!(out, ",\n\"values\":")?;
        serde_json::to_writer(&mut out, &game.values(player))?;
        write!(out, "}}")?;
    }
    writeln!(out, "}}")?;
    out.flush()
}
