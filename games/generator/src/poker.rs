//! Kuhn and Leduc poker.

use crate::writer::Writer;

/// Deals each of the cards that are not `gone`.
fn deal(out: &mut Writer, deck: &[String], gone: &[usize], mut then: impl FnMut(&mut Writer, usize)) {
    let left: Vec<usize> = (0..deck.len()).filter(|card| !gone.contains(card)).collect();
    out.chance(&left.iter().map(|&card| deck[card].clone()).collect::<Vec<_>>());
    left.into_iter().for_each(|card| then(out, card));
}

/// Kuhn poker: three cards, an ante of 1, and one bet of 1.
pub fn kuhn() -> String {
    fn bet(out: &mut Writer, deck: &[String], cards: [usize; 2], history: &str) {
        let higher = usize::from(cards[1] > cards[0]);
        match history {
            "pp" => out.leaf(higher, 1),
            "bb" | "pbb" => out.leaf(higher, 2),
            "bp" | "pbp" => out.leaf(history.len() % 2, 1),
            _ => {
                let player = history.len() % 2;
                out.decision(player, &format!("{} {history}", deck[cards[player]]), &["Pass", "Bet"]);
                bet(out, deck, cards, &format!("{history}p"));
                bet(out, deck, cards, &format!("{history}b"));
            }
        }
    }
    let (mut out, deck) = (Writer::new("Kuhn poker"), ["J", "Q", "K"].map(String::from));
    deal(&mut out, &deck, &[], |out, a| deal(out, &deck, &[a], |out, b| bet(out, &deck, [a, b], "")));
    out.text
}

/// Kuhn poker for three, with four cards. After a bet, each of the others calls or folds in turn.
pub fn kuhn3() -> String {
    fn bet(out: &mut Writer, deck: &[String], cards: [usize; 3], history: &str) {
        if history.len() < 3 + history.find('b').unwrap_or(0) {
            let player = history.len() % 3;
            out.decision(player, &format!("{} {history}", deck[cards[player]]), &["Pass", "Bet"]);
            return ['p', 'b'].into_iter().for_each(|action| bet(out, deck, cards, &format!("{history}{action}")));
        }
        let stakes = [0, 1, 2]
            .map(|player| 1 + history.chars().skip(player).step_by(3).filter(|&action| action == 'b').count() as i32);
        let winner = (0..3).max_by_key(|&player| (stakes[player], cards[player]));
        out.outcome(
            (0..3)
                .map(|player| if Some(player) == winner { stakes.iter().sum() } else { 0 } - stakes[player])
                .collect(),
        );
    }
    let (mut out, deck) = (Writer::for_players("Kuhn poker for three", 3), ["J", "Q", "K", "A"].map(String::from));
    deal(&mut out, &deck, &[], |out, a| {
        deal(out, &deck, &[a], |out, b| deal(out, &deck, &[a, b], |out, c| bet(out, &deck, [a, b, c], "")))
    });
    out.text
}

/// A hand of Leduc poker in progress.
#[derive(Clone)]
struct Hand<'a> {
    deck: &'a [String],
    cards: [usize; 2],
    board: Option<usize>,
    stakes: [i32; 2],
    history: String,
}

impl Hand<'_> {
    /// A betting round, after `moves` moves of which `raises` were raises.
    fn bet(&self, out: &mut Writer, moves: usize, raises: usize) {
        let (player, other) = (moves % 2, 1 - moves % 2);
        let actions = &["Fold", "Call", "Raise"][usize::from(raises == 0)..if raises < 2 { 3 } else { 2 }];
        out.decision(player, &format!("{} {}", self.deck[self.cards[player]], self.history), actions);
        for &action in actions {
            let mut next = self.clone();
            next.history += &action[..1].to_lowercase();
            next.stakes[player] = self.stakes[other];
            match action {
                "Fold" => out.leaf(other, self.stakes[player]),
                "Call" if moves > 0 => next.end_round(out),
                "Call" => next.bet(out, 1, 0),
                _ => {
                    next.stakes[player] += if self.board.is_some() { 4 } else { 2 };
                    next.bet(out, moves + 1, raises + 1);
                }
            }
        }
    }

    fn end_round(&self, out: &mut Writer) {
        let Some(board) = self.board else {
            return deal(out, self.deck, &self.cards, |out, card| {
                let history = format!("{} {} ", self.history, self.deck[card]);
                Self { board: Some(card), history, ..self.clone() }.bet(out, 0, 0);
            });
        };
        let [first, second] = self.cards.map(|card| (card / 2 == board / 2, card / 2));
        out.leaf(0, self.stakes[0] * first.cmp(&second) as i32);
    }
}

/// Leduc poker: two suits of `ranks` cards (three in the usual game), an ante of 1, and two
/// rounds with at most two raises, of 2 and then 4. A pair with the board wins, else the high card.
pub fn leduc(ranks: usize) -> String {
    let names = "A23456789TJQK"[13 - ranks..].chars();
    let deck: Vec<String> = names.flat_map(|rank| ['h', 's'].map(|suit| format!("{rank}{suit}"))).collect();
    let mut out = Writer::new("Leduc poker");
    deal(&mut out, &deck, &[], |out, a| {
        deal(out, &deck, &[a], |out, b| {
            Hand { deck: &deck, cards: [a, b], board: None, stakes: [1, 1], history: String::new() }.bet(out, 0, 0);
        });
    });
    out.text
}
