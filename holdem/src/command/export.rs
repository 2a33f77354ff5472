//! The solution as JSON. It is written as it is read, since a turn's has millions of entries.

use super::games::Solve;
use super::node::{Class, Decision, Play};
use crate::cards::{self, NAMES};
use circuit_core::Player;
use serde_json::{Map, Value, json};
use std::io::{self, BufWriter, Write};

const PLAYERS: [&str; 2] = ["first", "second"];

/// Writes the fields of the `head`, and then one `decision` or else each player's strategy and values by label.
pub fn write(game: &mut dyn Solve, head: &Value, decision: Option<&Decision>, file: impl Write) -> io::Result<()> {
    let mut out = BufWriter::new(file);
    write!(out, "{}", head.to_string().strip_suffix('}').unwrap_or_default())?;
    if let Some(decision) = decision {
        write!(out, ",\n\"node\":{}", of_decision(decision))?;
    } else {
        for (name, player) in PLAYERS.into_iter().zip([Player::First, Player::Second]) {
            write!(out, ",\n\"{name}\":{{\"strategy\":")?;
            write_sets(game, player, false, &mut out)?;
            write!(out, ",\n\"values\":")?;
            write_sets(game, player, true, &mut out)?;
            write!(out, "}}")?;
        }
    }
    writeln!(out, "}}")?;
    out.flush()
}

fn of_decision(decision: &Decision) -> Value {
    let by_action = |numbers: Vec<Value>| Map::from_iter(decision.actions.iter().cloned().zip(numbers));
    let of_play = |play: &Play| {
        json!({
            "frequency": play.weight,
            "strategy": by_action(play.strategy.iter().map(|&share| json!(share)).collect()),
            "value": play.value,
            "actions": by_action(play.action_values.iter().map(|&value| json!(value)).collect()),
            "equity": play.equity,
        })
    };
    let hands = decision
        .hands
        .iter()
        .map(|(hand, play)| (cards::split(*hand).map(|card| NAMES[card]).join(" "), of_play(play)));
    json!({
        "path": decision.path,
        "player": PLAYERS[decision.player as usize],
        "board": Vec::from_iter((0..52).rev().filter(|card| decision.board >> card & 1 == 1).map(|card| NAMES[card])),
        "actions": decision.actions,
        "range": decision.total().as_ref().map(of_play),
        "grid": Map::from_iter(Class::all().filter_map(|class| Some((class.name(), of_play(&decision.class(class)?))))),
        "hands": Map::from_iter(hands),
    })
}

/// Writes a map from each action to its number. No name of a card or an action needs an escape.
fn write_actions(out: &mut dyn Write, actions: &[String], numbers: Option<&[f32]>) -> io::Result<()> {
    for (place, action) in actions.iter().enumerate() {
        write!(out, "{}\"{action}\":", if place == 0 { '{' } else { ',' })?;
        serde_json::to_writer(&mut *out, &numbers.map(|numbers| numbers[place]))?;
    }
    write!(out, "}}")
}

/// Writes a player's strategy, or with `values` the values, a node at a time.
fn write_sets(game: &mut dyn Solve, player: Player, values: bool, out: &mut dyn Write) -> io::Result<()> {
    write!(out, "{{")?;
    let (mut paths, mut separator) = (vec![String::new()], "");
    while let Some(path) = paths.pop() {
        let mut node = game.node(&path).map_err(io::Error::other)?;
        paths.extend(node.actions().iter().rev().map(|step| format!("{path} {step}")));
        if node.player() != Some(player) {
            continue;
        }
        let (strategy, values) = if values { (Vec::new(), node.values()) } else { (node.strategy(), Vec::new()) };
        for (place, [high, low]) in node.hands(player).iter().copied().map(cards::split).enumerate() {
            write!(out, "{}\"{} {}{path}\":", std::mem::replace(&mut separator, ","), NAMES[high], NAMES[low])?;
            let Some(values) = values.get(place).map(Option::as_ref) else {
                write_actions(out, node.actions(), Some(&strategy[place]))?;
                continue;
            };
            write!(out, "{{\"value\":")?;
            serde_json::to_writer(&mut *out, &values.map(|values| values.value))?;
            write!(out, ",\"likelihood\":")?;
            serde_json::to_writer(&mut *out, &values.map_or(0.0, |values| values.likelihood))?;
            write!(out, ",\"actions\":")?;
            write_actions(out, node.actions(), values.map(|values| &values.actions[..]))?;
            write!(out, "}}")?;
        }
    }
    write!(out, "}}")
}
