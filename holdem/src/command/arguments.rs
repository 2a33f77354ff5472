//! The command line.

use crate::betting::Namer;
use crate::cards::NAMES;
use crate::{Bet, Betting, Error, Raise, Rake};
use circuit_core::Tree;
use clap::Parser;
use serde_json::{Value, json};
use std::path::PathBuf;
use std::str::FromStr;

/// The pot and the stack of the trees that are written in the macro.
const USUAL_CHIPS: [u32; 2] = [100, 400];

/// Some sizes with commas between them, or `none`.
#[derive(Clone)]
pub struct Sizes<S>(Vec<S>);

impl<S: FromStr<Err = Error>> FromStr for Sizes<S> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let sizes = text.split(',').filter(|_| !text.trim().eq_ignore_ascii_case("none"));
        sizes.map(str::parse).collect::<Result<_, _>>().map(Self)
    }
}

/// The number that prints with as few digits as this one.
pub fn shortest(number: f32) -> f64 {
    number.to_string().parse().unwrap_or(f64::NAN)
}

fn gap(text: &str) -> Result<f32, &'static str> {
    text.parse().ok().filter(|gap| (0.0..=f32::MAX).contains(gap)).ok_or("--gap takes a number of chips from 0 up")
}

fn chips(text: &str) -> Result<u32, &'static str> {
    text.parse().map_err(|_| "chips are whole numbers from 1 up; count in smaller chips for a fraction")
}

fn share(text: &str) -> Result<f32, &'static str> {
    text.parse().ok().filter(|share| (0.0..=1.0).contains(share)).ok_or("--bet-at-most takes a share from 0 to 1")
}

/// Solves a flop, a turn or a river of no-limit hold'em, and prints a decision.
#[derive(Parser)]
#[command(name = "holdem", version, allow_negative_numbers = true, args_override_self = true)]
pub struct Arguments {
    /// Three to five cards, such as Td9d6h
    pub board: String,
    /// The hands of the player who acts first, such as all or QQ+,JJ-77:0.5,A8s+,KQo@25,AsKh
    ///
    /// The first term that holds a hand gives its weight, of which @ gives the percent. A + raises the lower card, or both
    /// of a pair or of connectors.
    pub first_range: String,
    /// Those of the other player
    pub second_range: String,

    /// The chips in the pot, of which each player has paid half
    #[arg(long, value_name = "CHIPS", default_value_t = USUAL_CHIPS[0], value_parser = chips)]
    pub pot: u32,
    /// The chips that each player has behind
    #[arg(long, value_name = "CHIPS", default_value_t = USUAL_CHIPS[1], value_parser = chips)]
    stack: u32,
    /// The bets on the flop, in percent of the pot, such as 33,75,all or none [default: 50,all]
    #[arg(long, value_name = "SIZES")]
    flop: Option<Sizes<Bet>>,
    /// The bets on the turn [default: 50,all]
    #[arg(long, value_name = "SIZES")]
    turn: Option<Sizes<Bet>>,
    /// The bets on the river [default: 50,all, and on a board of five cards 50,100,all]
    #[arg(long, value_name = "SIZES")]
    river: Option<Sizes<Bet>>,
    /// The raises, as multiples of the bet, such as 3x,all or none [default: all, and on a board of five cards 3x,all]
    #[arg(long, value_name = "SIZES")]
    raise: Option<Sizes<Raise>>,
    /// The percent of the final pot that the house takes; a bet that is not called is not in the pot, and a tie splits the rake
    #[arg(long, value_name = "PERCENT")]
    pub rake: Option<f64>,
    /// The most chips that it takes
    #[arg(long, value_name = "CHIPS", requires = "rake")]
    rake_cap: Option<f64>,

    /// The chips that both players together may leave to be gained
    #[arg(long, value_name = "CHIPS", default_value_t = 0.1, value_parser = gap)]
    pub gap: f32,
    /// The most iterations to run this time
    #[arg(long, value_name = "COUNT", default_value_t = 100_000)]
    pub iterations: u64,
    /// Keep 16 bits for each number, in half of the memory
    #[arg(long)]
    pub compact: bool,
    /// The share of the range with which the first player may open with a bet, such as 0.3
    #[arg(long, value_name = "SHARE", value_parser = share)]
    pub bet_at_most: Option<f32>,
    /// At the decision after PATH, the hands of RANGE take ACTION, and the others are free; it may be given again
    ///
    /// A path is as in --node, and may have * for every card. A hand with a weight below 1 takes the action that often.
    #[arg(long, num_args = 3, value_names = ["PATH", "RANGE", "ACTION"])]
    pub lock: Vec<String>,
    /// The decision to print, by the actions and cards that lead there, such as "check bet_36 call 2s"
    #[arg(long, value_name = "PATH")]
    pub node: Option<String>,
    /// Where to write both strategies and the value of each action, or with --node that decision
    #[arg(long, value_name = "FILE")]
    pub json: Option<PathBuf>,
    /// Where to save the solve, about once a minute and at the end; if the file is there, it goes on from it
    #[arg(long, value_name = "FILE")]
    pub checkpoint: Option<PathBuf>,
    /// A saved solve of the same tree to begin from, which may have other locks or ranges; it is not written to
    #[arg(long, value_name = "FILE")]
    pub from: Option<PathBuf>,
}

impl Arguments {
    fn has_sizes(&self) -> bool {
        self.flop.is_some() || self.turn.is_some() || self.river.is_some() || self.raise.is_some()
    }

    /// A bet that looks like a fraction of the pot, and not a percentage.
    pub fn fraction(&self) -> Option<f64> {
        let bets = [&self.flop, &self.turn, &self.river].into_iter().flatten().flat_map(|sizes| &sizes.0);
        bets.filter_map(|&bet| if let Bet::Percent(percent) = bet { Some(percent) } else { None })
            .find(|&percent| percent < 1.0)
    }

    /// Whether they ask for a tree that is written in the macro too, on a board of this many `cards`.
    pub fn is_usual(&self, cards: usize) -> bool {
        cards > 3 && !self.has_sizes() && !self.compact && self.rake.is_none() && [self.pot, self.stack] == USUAL_CHIPS
    }

    /// The chips and sizes that they ask for, on such a board.
    fn betting(&self, cards: usize) -> Result<Betting, Error> {
        let mut betting = Betting::new(self.pot, self.stack);
        if cards == 5 {
            betting.river.push(Bet::Percent(100.0));
            betting.raises.push(Raise::Times(3.0));
        }
        let streets = [
            (&mut betting.flop, &self.flop, "flop"),
            (&mut betting.turn, &self.turn, "turn"),
            (&mut betting.river, &self.river, "river"),
        ];
        for ((bets, given, name), last) in streets.into_iter().zip(3..) {
            match given {
                Some(_) if last < cards && cards <= 5 => {
                    return Err(Error(format!("--{name} does not apply: the board is past the {name}")));
                }
                Some(Sizes(given)) => bets.clone_from(given),
                None => {}
            }
        }
        betting.raises = self.raise.clone().map_or(betting.raises, |given| given.0);
        betting.rake = Rake { percent: self.rake.unwrap_or(0.0), cap: self.rake_cap.unwrap_or(f64::INFINITY) };
        Ok(betting)
    }

    /// What they say of the spot on such a `board`, as JSON.
    pub fn describe(&self, board: &[u8]) -> Result<Value, Error> {
        let Betting { pot, stack, flop, turn, river, raises, .. } = self.betting(board.len())?;
        let mut options =
            json!({ "pot": pot, "stack": stack, "raise": Vec::from_iter(raises.iter().map(Raise::to_string)) });
        for (street, bets) in
            [("flop", flop), ("turn", turn), ("river", river)].into_iter().skip(board.len().saturating_sub(3))
        {
            options[street] = bets.iter().map(Bet::to_string).collect();
        }
        (options["rake"], options["rake_cap"]) = (json!(self.rake), json!(self.rake_cap));
        options["bet_at_most"] = json!(self.bet_at_most.map(shortest));
        options["locks"] =
            self.lock.chunks(3).map(|lock| json!({ "path": lock[0], "range": lock[1], "action": lock[2] })).collect();
        let board = Vec::from_iter(board.iter().map(|&card| NAMES[usize::from(card)]));
        Ok(json!({ "board": board, "ranges": [self.first_range, self.second_range], "options": options }))
    }

    /// Their tree on a board of this many `cards`.
    pub fn tree(&self, cards: usize) -> Result<Tree, Error> {
        let name: Namer = match cards {
            4 if !self.has_sizes() => |word, _| word.to_owned(),
            5 if !self.has_sizes() => {
                |word, chips| if word == "bet" { format!("bet_{chips}") } else { word.to_owned() }
            }
            _ => |word, chips| format!("{word}_{chips}"),
        };
        self.betting(cards)?.named_tree(cards, name)
    }
}
