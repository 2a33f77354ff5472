//! Goofspiel with hidden bids.

use crate::writer::Writer;

/// Goofspiel: prizes from `cards` down to 1 go to the higher bid, and each bid card is used once.
/// The players learn who won, not the other's bid. The one with more points wins 1.
pub fn goofspiel(cards: usize) -> String {
    let mut out = Writer::new("Goofspiel");
    let hand: Vec<usize> = (1..=cards).collect();
    turn(&mut out, [&hand, &hand], ["bids", "bids"], 0);
    out.text
}

fn turn(out: &mut Writer, hands: [&[usize]; 2], known: [&str; 2], lead: i32) {
    let prize = hands[0].len() as i32;
    if let [[a], [b]] = hands {
        return out.leaf(0, (lead + prize * a.cmp(b) as i32).signum());
    }
    let actions = hands.map(|hand| hand.iter().map(|card| format!("Bid {card}")).collect::<Vec<_>>());
    let without = |hand: &[usize], card: usize| hand.iter().copied().filter(|&c| c != card).collect::<Vec<_>>();
    out.decision(0, known[0], &actions[0]);
    for &a in hands[0] {
        out.decision(1, known[1], &actions[1]);
        for &b in hands[1] {
            let result = a.cmp(&b) as i32;
            let word = |result: i32| ["lost", "tied", "won"][(result + 1) as usize];
            let seen = [format!("{} {a}:{}", known[0], word(result)), format!("{} {b}:{}", known[1], word(-result))];
            turn(out, [&without(hands[0], a), &without(hands[1], b)], [&seen[0], &seen[1]], lead + prize * result);
        }
    }
}
