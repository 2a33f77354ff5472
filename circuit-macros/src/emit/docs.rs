//! The rustdoc of a generated type: its expression, and what each coordinate means.

use super::graph::escaped;
use crate::check::{Body, Circuit, Dim, File, Kind, Node};
use quote::ToTokens;
use std::fmt::Write;

/// The most rows in a table of coordinates, and the most characters of an expression.
const MOST_ROWS: usize = 64;
const LONGEST_EXPRESSION: usize = 2000;

pub fn describe(circuit: &Circuit<'_>) -> String {
    let source = circuit.item.source.to_string();
    let source = source.split_whitespace().collect::<Vec<_>>().join(" ");
    let shown: String =
        source.chars().take(LONGEST_EXPRESSION).chain(source.chars().nth(LONGEST_EXPRESSION).map(|_| '…')).collect();
    // On one line that starts with the name, nothing in the expression can close the fence.
    let mut text =
        format!("\n\n A regret circuit in `{}`:\n\n ```text\n {} = {shown}\n ```\n", circuit.scalar, circuit.item.name);
    let numbered: Vec<String>;
    let tables: Vec<(&str, &Node)> = match &circuit.body {
        Some(Body::Set(node)) => vec![("Coordinate", node)],
        Some(Body::Game(game)) => vec![("First player", &game.players[0]), ("Second player", &game.players[1])],
        Some(Body::GeneralGame(game)) => {
            numbered = (0..game.players.len()).map(|player| format!("Player {player}")).collect();
            numbered.iter().map(String::as_str).zip(&game.players).collect()
        }
        Some(Body::Bandit(bandit)) => vec![("Action", &bandit.set)],
        Some(Body::Paced(paced)) => vec![("Coordinate", &paced.set)],
        None | Some(Body::RuntimeGame(_)) => Vec::new(),
    };
    for (title, node) in tables {
        let mut rows = Vec::new();
        coordinates(node, &Dim::Known(0), "", &mut rows);
        _ = write!(text, "\n | {title} | Meaning |\n |---|---|\n");
        for (place, meaning) in rows.iter().take(MOST_ROWS) {
            _ = writeln!(text, " | {} | {} |", escaped(place, "&"), escaped(meaning, "&"));
        }
        if rows.len() > MOST_ROWS {
            _ = writeln!(text, " | … | {} more |", rows.len() - MOST_ROWS);
        }
    }
    text
}

/// Lists the places and meanings of a set's coordinates, which start at `start` and come `after` some actions.
fn coordinates(node: &Node, start: &Dim, after: &str, rows: &mut Vec<(String, String)>) {
    let at = |index: usize| start.with('+', &Dim::Known(index)).show();
    let meaning = match &node.kind {
        Kind::Product { children, .. } => {
            return side_by_side(children.iter().map(|child| (child, after.to_owned())), start, rows);
        }
        Kind::Constrained(constrained) => return coordinates(&constrained.child, start, after, rows),
        Kind::Estimating(set) => return coordinates(set, start, after, rows),
        Kind::Paths { graph, .. } => {
            let meaning = |edge: usize| (at(edge), format!("{after}the flow from {}", graph.ends(edge).join(" to ")));
            return rows.extend((0..graph.edges.len()).map(meaning));
        }
        Kind::Infoset { actions, .. } => {
            rows.extend(
                actions
                    .iter()
                    .enumerate()
                    .map(|(i, action)| (at(i), format!("the probability of {after}{}", action.0))),
            );
            let children =
                actions.iter().filter_map(|(name, child)| Some((child.as_ref()?, format!("{after}{name}, then "))));
            return side_by_side(children, &start.with('+', &Dim::Known(actions.len())), rows);
        }
        Kind::Treeplex { file, player, .. } if node.dim.known().is_some_and(|dim| dim <= MOST_ROWS) => {
            return rows.extend(
                sequences(file, *player)
                    .into_iter()
                    .enumerate()
                    .map(|(i, meaning)| (at(i), format!("{after}{meaning}"))),
            );
        }
        Kind::Treeplex { file, player, .. } => {
            format!("player {}'s sequences in {}, to be found by label", player + 1, file.name)
        }
        Kind::Written { player, .. } => {
            let place = "all".to_owned();
            return rows
                .push((place, format!("player {}'s sequences with each hand, to be found by name", player + 1)));
        }
        Kind::Simplex(_) => "probabilities on a simplex".to_owned(),
        Kind::Subsets { count, .. } => format!("each item's probability of being among {} chosen", count.show()),
        Kind::Point(_) => "a fixed point".to_owned(),
        Kind::Cuboid { .. } => "a point between its bounds".to_owned(),
        Kind::Ball { .. } => "a point of the ball".to_owned(),
        Kind::Polytope { .. } => "a mixture of the vertices".to_owned(),
        Kind::Repeat { child, copies, .. } => {
            format!("{} copies of {} coordinates, one after the other", copies.show(), child.dim.show())
        }
        Kind::Hull { .. } => "a mixture of the hull's sets, in their coordinates".to_owned(),
        Kind::Minkowski { .. } => "a sum of points of the sets, in their coordinates".to_owned(),
        Kind::Affine { .. } => "the image, a coordinate for each row of the matrix".to_owned(),
        Kind::Named { plugin, .. } => format!("the coordinates of {}", plugin.ty.to_token_stream()),
        Kind::Broken => return,
    };
    let place =
        if node.dim.known() == Some(1) { at(0) } else { format!("{}..{}", at(0), start.with('+', &node.dim).show()) };
    rows.push((place, format!("{after}{meaning}")));
}

fn side_by_side<'n>(nodes: impl Iterator<Item = (&'n Node, String)>, start: &Dim, rows: &mut Vec<(String, String)>) {
    nodes.fold(start.clone(), |start, (node, after)| {
        coordinates(node, &start, &after, rows);
        start.with('+', &node.dim)
    });
}

/// The meaning of each of a treeplex's coordinates.
fn sequences(file: &File, player: usize) -> Vec<String> {
    let layout = &file.game.players[player];
    let mut meanings = vec!["the empty sequence".to_owned(); layout.dim];
    for set in file.game.form.infosets[player].iter().filter(|set| set.actions.len() > 1) {
        for (index, action) in set.actions.iter().enumerate() {
            meanings[layout.coordinates[set.first + index]] = format!(
                "the sequence ending in action {} {action} at information set {} {}",
                index + 1,
                set.number,
                set.label
            );
        }
    }
    meanings
}
