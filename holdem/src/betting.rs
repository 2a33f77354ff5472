//! Betting trees.

use crate::Error;
use circuit_core::{Player, Tree};
use std::fmt;
use std::str::FromStr;

/// The most chips in the pot or a stack. Each amount is then exact in `f32`.
const MOST_CHIPS: u32 = 5_000_000;

/// The size of a bet. It is parsed from a percentage of the pot, such as `66`, or from `all`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Bet {
    /// This percentage of the pot.
    Percent(f64),
    /// The whole stack.
    AllIn,
}

/// The size of a raise. It is parsed from a multiple, such as `3x`, or from `all`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Raise {
    /// To this multiple of what the opponent has put in on this street. It is at least 2.
    Times(f64),
    /// The whole stack.
    AllIn,
}

fn is_all_in(text: &str) -> bool {
    ["all", "all_in", "allin", "all-in"].iter().any(|word| text.trim().eq_ignore_ascii_case(word))
}

impl Bet {
    fn check(self) -> Result<Self, Error> {
        match self {
            Self::Percent(percent) if !(percent > 0.0 && percent.is_finite()) => {
                Err(Error(format!("a bet's size must be above zero, and this is {percent}% of the pot")))
            }
            _ => Ok(self),
        }
    }
}

impl FromStr for Bet {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text.trim().trim_end_matches('%').parse() {
            Ok(percent) => Self::Percent(percent).check(),
            Err(_) if is_all_in(text) => Ok(Self::AllIn),
            Err(_) => Err(Error(format!("{text:?} is no bet; write a percentage of the pot, such as 66, or all"))),
        }
    }
}

impl fmt::Display for Bet {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Self::Percent(percent) = self { write!(formatter, "{percent}") } else { formatter.write_str("all") }
    }
}

impl fmt::Display for Raise {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Self::Times(times) = self { write!(formatter, "{times}x") } else { formatter.write_str("all") }
    }
}

impl Raise {
    fn check(self) -> Result<Self, Error> {
        match self {
            Self::Times(times) if !(times >= 2.0 && times.is_finite()) => {
                Err(Error(format!("a raise to {times}x is below the minimum, which is 2x: twice the bet")))
            }
            _ => Ok(self),
        }
    }
}

impl FromStr for Raise {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text.trim().strip_suffix(['x', 'X']).and_then(|times| times.parse().ok()) {
            Some(times) => Self::Times(times).check(),
            None if is_all_in(text) => Ok(Self::AllIn),
            None => Err(Error(format!("{text:?} is no raise; write a multiple of the bet, such as 3x, or all"))),
        }
    }
}

/// What the house takes from the winner. A tie splits it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rake {
    /// The percent of the final pot. A bet that is not called is not in the pot.
    pub percent: f64,
    /// The most chips, which may be infinite.
    pub cap: f64,
}

impl Rake {
    /// No rake, so that the game is zero-sum.
    pub const NONE: Self = Self { percent: 0.0, cap: f64::INFINITY };

    /// The chips that it takes from a `pot`, if it takes any.
    fn of(self, pot: f64) -> Option<f64> {
        Some((pot * self.percent / 100.0).min(self.cap)).filter(|&chips| chips > 0.0)
    }
}

/// The chips, and the sizes that both players may choose. The first player acts first on each street.
///
/// Amounts are rounded to whole chips, halves up. One of the stack or more is `all_in`, and equal ones merge. The others
/// are named by their chips, as `bet_36` and `raise_108`. There is no limit to the number of raises.
#[derive(Clone, Debug, PartialEq)]
pub struct Betting {
    /// The pot, of which each player has paid half.
    pub pot: u32,
    /// What each has behind.
    pub stack: u32,
    /// The bets on the flop.
    pub flop: Vec<Bet>,
    /// Those on the turn.
    pub turn: Vec<Bet>,
    /// Those on the river.
    pub river: Vec<Bet>,
    /// The raises.
    pub raises: Vec<Raise>,
    /// The rake.
    pub rake: Rake,
}

/// Gives a bet or a raise its name, from that word and its chips.
pub(crate) type Namer = fn(&str, u32) -> String;

impl Betting {
    /// Bets of half the pot and all in on each street, no raise but all in, and no rake.
    #[must_use]
    pub fn new(pot: u32, stack: u32) -> Self {
        let bets = vec![Bet::Percent(50.0), Bet::AllIn];
        Self {
            pot,
            stack,
            flop: bets.clone(),
            turn: bets.clone(),
            river: bets,
            raises: vec![Raise::AllIn],
            rake: Rake::NONE,
        }
    }

    /// Its tree, from a board of this many `cards` on.
    ///
    /// # Errors
    ///
    /// A size is out of range or comes to no chip, or the tree is too large.
    pub fn tree(&self, cards: usize) -> Result<Tree, Error> {
        self.named_tree(cards, |word, chips| format!("{word}_{chips}"))
    }

    pub(crate) fn named_tree(&self, cards: usize, name: Namer) -> Result<Tree, Error> {
        if !(3..=5).contains(&cards) {
            return Err(Error(format!("the board needs three, four or five cards, and has {cards}")));
        }
        for (chips, what) in [(self.pot, "pot"), (self.stack, "stack")] {
            if !(1..=MOST_CHIPS).contains(&chips) {
                return Err(Error(format!("the {what} must be from 1 to {MOST_CHIPS} chips, and is {chips}")));
            }
        }
        [&self.flop, &self.turn, &self.river].into_iter().flatten().try_for_each(|bet| bet.check().map(drop))?;
        self.raises.iter().try_for_each(|raise| raise.check().map(drop))?;
        let Rake { percent, cap } = self.rake;
        if !((0.0..=100.0).contains(&percent) && cap >= 0.0) {
            return Err(Error(format!(
                "a rake is from 0 to 100 percent, with a cap of 0 chips or more; this one is {percent} percent, with a cap of {cap}"
            )));
        }
        Builder { betting: self, name, nodes: 0 }.street(cards, 0)
    }
}

/// A turn to act.
#[derive(Clone, Copy)]
struct Turn {
    /// The cards on the board.
    cards: usize,
    /// What each player has put in on earlier streets, besides half of the pot.
    before: u32,
    player: Player,
    /// What that player has put in on this street, and the opponent.
    own: u32,
    other: u32,
}

struct Builder<'a> {
    betting: &'a Betting,
    name: Namer,
    nodes: usize,
}

/// The nearest number of chips, halves up. The margin lets a half that is written in decimals count as one.
fn chips(amount: f64) -> u32 {
    (amount + 0.5 + 1e-6) as u32
}

impl Builder<'_> {
    /// Counts a node before it is built, so that a vast tree is refused at once.
    fn count(&mut self) -> Result<(), Error> {
        self.nodes += 1;
        if self.nodes > Tree::MOST_NODES {
            return Err(Error(format!(
                "the tree is too large: it has more than {} decisions and leaves; give fewer sizes",
                Tree::MOST_NODES
            )));
        }
        Ok(())
    }

    /// What a player has at stake who has put this much in.
    fn stake(&self, put_in: u32) -> f64 {
        f64::from(self.betting.pot) / 2.0 + f64::from(put_in)
    }

    /// A street with this many `cards`, before which each player has put this much in.
    fn street(&mut self, cards: usize, before: u32) -> Result<Tree, Error> {
        if before == self.betting.stack {
            return self.after_street(cards, before);
        }
        self.decision(Turn { cards, before, player: Player::First, own: 0, other: 0 })
    }

    fn after_street(&mut self, cards: usize, put_in: u32) -> Result<Tree, Error> {
        self.count()?;
        if cards < 5 {
            return Ok(Tree::reveal(self.street(cards + 1, put_in)?));
        }
        let stake = self.stake(put_in);
        Ok(self.betting.rake.of(2.0 * stake).map_or(Tree::showdown(stake), |rake| Tree::raked_showdown(stake, rake)))
    }

    /// The leaf at which a `player` folds who has put this much in.
    fn fold(&self, player: Player, put_in: u32) -> Tree {
        let stake = self.stake(put_in);
        match (player, self.betting.rake.of(2.0 * stake)) {
            (Player::First, None) => Tree::pay(-stake),
            (Player::Second, None) => Tree::pay(stake),
            (Player::First, Some(rake)) => Tree::pay_each(-stake, stake - rake),
            (Player::Second, Some(rake)) => Tree::pay_each(stake - rake, -stake),
        }
    }

    /// The totals on this street to which a player may bet or raise, in rising order.
    fn amounts(&self, Turn { cards, before, other, .. }: Turn) -> Result<Vec<u32>, Error> {
        let Betting { pot, stack, flop, turn, river, raises, .. } = self.betting;
        let (pot, most) = (pot + 2 * before, stack - before);
        let bet = |bet: &Bet| match *bet {
            Bet::Percent(percent) => {
                Some(chips(f64::from(pot) * percent / 100.0)).filter(|&chips| chips > 0).ok_or_else(|| {
                    Error(format!(
                        "a bet of {percent}% of a pot of {pot} has a size of zero chips; count in smaller chips"
                    ))
                })
            }
            Bet::AllIn => Ok(most),
        };
        let raise =
            |raise: &Raise| if let Raise::Times(times) = raise { chips(times * f64::from(other)) } else { most };
        let mut amounts: Vec<u32> = match other {
            0 => [flop, turn, river][cards - 3].iter().map(bet).collect::<Result<_, _>>()?,
            _ => raises.iter().map(raise).collect(),
        };
        amounts.iter_mut().for_each(|amount| *amount = most.min(*amount));
        amounts.retain(|&amount| amount > other);
        amounts.sort_unstable();
        amounts.dedup();
        Ok(amounts)
    }

    fn decision(&mut self, turn: Turn) -> Result<Tree, Error> {
        self.count()?;
        let Turn { cards, before, player, own, other } = turn;
        let opponent = if player == Player::First { Player::Second } else { Player::First };
        let mut actions = match (other, player) {
            (0, Player::First) => vec![("check".to_owned(), self.decision(Turn { player: opponent, ..turn })?)],
            (0, Player::Second) => vec![("check".to_owned(), self.after_street(cards, before)?)],
            _ => {
                self.count()?;
                let fold = self.fold(player, before + own);
                vec![("fold".to_owned(), fold), ("call".to_owned(), self.after_street(cards, before + other)?)]
            }
        };
        for amount in self.amounts(turn)? {
            let name = match before + amount == self.betting.stack {
                true => "all_in".to_owned(),
                false => (self.name)(if other == 0 { "bet" } else { "raise" }, amount),
            };
            actions.push((name, self.decision(Turn { player: opponent, own: other, other: amount, ..turn })?));
        }
        Ok(Tree::choice(player, actions))
    }
}
