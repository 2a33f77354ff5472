//! Ranges as players write them, such as `QQ+,JJ-77:0.5,A8s+,KQo,AsKh`.

use super::cards::{self, RANKS};

const FORMS: &str = "write terms such as all, QQ+, JJ-77, A8s+, A5s-A2s, T9s-65s, KQo or AsKh, each perhaps with :0.5";

/// A weight for each hand, by its higher and its lower card.
pub struct Range([[f32; 52]; 52]);

/// Hands such as `AKs`: their higher and lower rank, and whether they have to be suited or not.
#[derive(Clone, Copy)]
struct Class {
    high: usize,
    low: usize,
    suited: Option<bool>,
}

impl Class {
    fn read(text: &str) -> Option<Self> {
        let mut letters = text.chars().map(|letter| letter.to_ascii_uppercase());
        let (a, b) = (RANKS.find(letters.next()?)?, RANKS.find(letters.next()?)?);
        let suited = match (letters.next(), letters.next()) {
            (None, _) => None,
            (Some(kind @ ('S' | 'O')), None) if a != b => Some(kind == 'S'),
            _ => return None,
        };
        Some(Self { high: a.max(b), low: a.min(b), suited })
    }

    /// The classes from this one to another: with the same higher card, or with both cards in step.
    fn up_to(self, end: Self) -> Option<Vec<Self>> {
        let lows = self.low.min(end.low)..=self.low.max(end.low);
        let apart = self.high - self.low;
        if self.suited != end.suited {
            None
        } else if apart == end.high - end.low {
            Some(lows.map(|low| Self { high: low + apart, low, ..self }).collect())
        } else if self.high == end.high && apart > 0 && end.high > end.low {
            Some(lows.map(|low| Self { low, ..self }).collect())
        } else {
            None
        }
    }

    /// The best class that a `+` after this one reaches.
    fn best(self) -> Self {
        if self.high == self.low { Self { high: 12, low: 12, ..self } } else { Self { low: self.high - 1, ..self } }
    }

    fn holds(self, hand: u64) -> bool {
        let [high, low] = cards::split(hand);
        (high / 4, low / 4) == (self.high, self.low) && self.suited.is_none_or(|suited| suited == (high % 4 == low % 4))
    }
}

/// The hands of one term.
fn hands_of(term: &str) -> Result<Vec<u64>, String> {
    if term.eq_ignore_ascii_case("all") {
        return Ok(cards::hands().collect());
    }
    if term.chars().count() == 4 && term.chars().skip(1).step_by(2).any(|suit| "cdhsCDHS".contains(suit)) {
        let cards = cards::read(term).map_err(|cause| format!("in {term:?}, {cause}"))?;
        if cards.len() == 2 {
            return Ok(vec![cards::mask(&cards)]);
        }
    }
    let classes = match (term.split_once('-'), term.strip_suffix('+')) {
        (Some((start, end)), _) => Class::read(start).zip(Class::read(end)).and_then(|(start, end)| start.up_to(end)),
        (None, Some(start)) => Class::read(start).and_then(|start| start.up_to(start.best())),
        (None, None) => Class::read(term).map(|class| vec![class]),
    };
    let classes = classes.ok_or_else(|| format!("cannot read {term:?}; {FORMS}"))?;
    Ok(cards::hands().filter(|&hand| classes.iter().any(|class| class.holds(hand))).collect())
}

fn weight_of(text: &str) -> Result<f32, String> {
    match text.trim().parse::<f64>() {
        Ok(weight) if weight < 0.0 => Err(format!("the weight {text} is negative")),
        Ok(weight) if weight == 0.0 || (1e-12..=1e12).contains(&weight) => Ok(weight as f32),
        _ => Err(format!("the weight {text:?} is neither 0 nor a number from 1e-12 to 1e12")),
    }
}

impl Range {
    /// Reads terms between commas. A hand has the weight of the first that holds it.
    pub fn read(text: &str) -> Result<Self, String> {
        let mut range = Self([[0.0; 52]; 52]);
        let mut terms = Vec::new();
        for term in text.split(',').map(str::trim).filter(|term| !term.is_empty()) {
            let (hands, weight) = term.split_once(':').unwrap_or((term, "1"));
            terms.push((hands_of(hands.trim())?, weight_of(weight)?));
        }
        for (hands, weight) in terms.into_iter().rev() {
            hands.into_iter().map(cards::split).for_each(|[high, low]| range.0[high][low] = weight);
        }
        Ok(range)
    }

    /// A hand's weight.
    pub fn weight(&self, hand: u64) -> f32 {
        let [high, low] = cards::split(hand);
        self.0[high][low]
    }

    /// How many of its hands a board leaves.
    pub fn count(&self, board: &[u8]) -> usize {
        cards::hands().filter(|&hand| hand & cards::mask(board) == 0 && self.weight(hand) > 0.0).count()
    }
}
