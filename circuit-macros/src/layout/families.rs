//! Finds the information sets that differ in private information alone.
//!
//! Two sets are of one family if they answer the same move of the opponent, or if the same set of
//! the opponent answers a move at each: either way the opponent cannot tell them apart. In poker
//! that is one betting history under each private card. Only the tree's shape is used, no label.

use crate::gamefile::Form;

/// For each of a player's information sets, the first one of its family.
pub fn families(form: &Form, player: usize) -> Vec<usize> {
    let mut leaders: Vec<usize> = (0..form.infosets[player].len()).collect();
    let theirs = &form.infosets[1 - player];
    let mut by_sequence = vec![None; theirs.last().map_or(1, |last| last.first + last.actions.len())];
    let mut by_answer = vec![None; theirs.len()];
    for reply in &form.replies {
        let (seen, set) = if reply.mover == player {
            (&mut by_answer[reply.to], reply.from)
        } else {
            (&mut by_sequence[reply.sequence], reply.to)
        };
        let (a, b) = (leader(&mut leaders, *seen.get_or_insert(set)), leader(&mut leaders, set));
        leaders[a.max(b)] = a.min(b);
    }
    (0..leaders.len()).map(|set| leader(&mut leaders, set)).collect()
}

fn leader(leaders: &mut [usize], mut set: usize) -> usize {
    while leaders[set] != set {
        leaders[set] = leaders[leaders[set]];
        set = leaders[set];
    }
    set
}
