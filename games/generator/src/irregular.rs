//! A game without symmetry, as the worst case for a solver that looks for structure.

use crate::writer::Writer;

/// A number that depends on all of `text` and on `seed`, the same in every Rust release.
fn hash(text: &str, seed: u64) -> usize {
    let mixed =
        text.bytes().fold(seed, |h, byte| (h ^ (h >> 29) ^ u64::from(byte)).wrapping_mul(0x9E37_79B9_7F4A_7C15));
    (mixed >> 40) as usize
}

/// A pseudo-random game of at most `depth` moves. Information sets have one to five actions,
/// players see only part of each other's moves, and play ends at uneven depths.
pub fn irregular(depth: usize, seed: u64) -> String {
    let mut out = Writer::new("An irregular game");
    node(&mut out, seed, depth, ["a", "b"]);
    out.text
}

fn node(out: &mut Writer, seed: u64, depth: usize, known: [&str; 2]) {
    let history = known.concat();
    let luck = hash(&history, seed);
    if depth == 0 || (history.len() > 12 && luck.is_multiple_of(6)) {
        return out.leaf(0, (luck / 6 % 41) as i32 - 20);
    }
    let player = depth % 2;
    let by_chance = luck % 7 == 1;
    let count = if by_chance { 2 + luck / 7 % 2 } else { [1, 2, 2, 3, 3, 3, 4, 5][hash(known[player], seed) % 8] };
    let names: Vec<String> = (1..=count).map(|action| format!("m{action}")).collect();
    if by_chance {
        out.chance(&names);
    } else {
        out.decision(player, known[player], &names);
    }
    for action in 0..count {
        let mut seen = known.map(str::to_owned);
        seen[player] += &format!("{}{action}", if by_chance { 'c' } else { 'm' });
        seen[1 - player] += &format!("s{}", hash(&format!("{history}{action}"), seed) % 3 / 2);
        node(out, seed, depth - 1, [&seen[0], &seen[1]]);
    }
}
