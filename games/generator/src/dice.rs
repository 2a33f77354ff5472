//! Liar's Dice.

use crate::writer::Writer;

/// Liar's Dice with one die each. A bid names a count and a face, and must beat the last; the
/// highest face is wild. Whoever is wrong when "Liar" is called pays 1.
pub fn liars_dice(sides: usize) -> String {
    let mut out = Writer::new("Liar's Dice");
    let faces: Vec<String> = (1..=sides).map(|face| face.to_string()).collect();
    out.chance(&faces);
    for first in 0..sides {
        out.chance(&faces);
        for second in 0..sides {
            bid(&mut out, sides, [first, second], &mut Vec::new());
        }
    }
    out.text
}

fn bid(out: &mut Writer, sides: usize, dice: [usize; 2], bids: &mut Vec<usize>) {
    let name = |bid: usize| format!("{}-{}", bid / sides + 1, bid % sides + 1);
    let (player, last) = (bids.len() % 2, bids.last().copied());
    let higher = last.map_or(0, |bid| bid + 1)..2 * sides;
    let actions: Vec<String> = higher.clone().map(name).chain(last.map(|_| "Liar".to_owned())).collect();
    let history: Vec<String> = bids.iter().copied().map(name).collect();
    out.decision(player, &format!("{} {}", dice[player] + 1, history.join(" ")), &actions);
    for next in higher {
        bids.push(next);
        bid(out, sides, dice, bids);
        bids.pop();
    }
    if let Some(last) = last {
        let count = dice.iter().filter(|&&die| die == last % sides || die == sides - 1).count();
        out.leaf(player, if count > last / sides { -1 } else { 1 });
    }
}
