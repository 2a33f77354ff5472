//! One decision, hand by hand and class by class.

use super::games::Solve;
use crate::cards::{self, RANKS};
use circuit_core::Player;
use std::error::Error;

/// What one hand does at a decision, or what some do on average.
#[derive(Clone)]
pub struct Play {
    /// How much it counts in an average.
    pub weight: f64,
    /// The probability of each action.
    pub strategy: Vec<f64>,
    /// The player's winnings from the whole game, less half of the pot.
    pub value: Option<f64>,
    /// The same after each action.
    pub action_values: Vec<Option<f64>>,
    /// How often it would win a showdown.
    pub equity: Option<f64>,
}

impl Play {
    /// The mean of some, unless they have no weight.
    fn mean<'a>(plays: impl Iterator<Item = &'a Self> + Clone) -> Option<Self> {
        let mean = |number: &dyn Fn(&Self) -> Option<f64>| {
            let terms = plays.clone().filter_map(|play| Some((play.weight, number(play)?)));
            let (total, sum) =
                terms.fold((0.0, 0.0), |(total, sum), (weight, own)| (total + weight, sum + weight * own));
            (total > 0.0).then(|| sum / total)
        };
        let actions = 0..plays.clone().next()?.strategy.len();
        Some(Self {
            weight: plays.clone().map(|play| play.weight).sum(),
            strategy: actions.clone().map(|action| mean(&|play| Some(play.strategy[action]))).collect::<Option<_>>()?,
            value: mean(&|play| play.value),
            action_values: actions.map(|action| mean(&|play| play.action_values[action])).collect(),
            equity: mean(&|play| play.equity),
        })
    }
}

/// A decision.
pub struct Decision {
    pub path: String,
    pub player: Player,
    /// The cards that lie face up, as a mask.
    pub board: u64,
    pub actions: Vec<String>,
    pub hands: Vec<(u64, Play)>,
}

impl Decision {
    /// The one after a `path`, without values. Its hands count by their weights in the range there.
    pub fn strategy(game: &mut dyn Solve, path: &str) -> Result<Self, Box<dyn Error>> {
        let node = game.node(path)?;
        let actions = node.actions().to_vec();
        let Some(player) = node.player() else {
            let next = node
                .children()
                .into_iter()
                .next()
                .map_or("the hand is over".to_owned(), |child| format!("a card comes next, as in {child:?}"));
            return Err(format!("nobody is to act at {path:?}: {next}").into());
        };
        let plays = node.strategy().into_iter().zip(node.range(player)).map(|(strategy, &weight)| Play {
            weight: weight.into(),
            strategy: strategy.into_iter().map(f64::from).collect(),
            value: None,
            action_values: vec![None; actions.len()],
            equity: None,
        });
        let hands = node.hands(player).iter().copied().zip(plays).collect();
        Ok(Self { path: path.to_owned(), player, board: node.board(), actions, hands })
    }

    /// The same with values and equities. Its hands count by how often the player holds them there.
    pub fn whole(game: &mut dyn Solve, path: &str) -> Result<Self, Box<dyn Error>> {
        let (mut own, mut node) = (Self::strategy(game, path)?, game.node(path)?);
        let numbers = node.frequencies(own.player).into_iter().zip(node.values()).zip(node.equity(own.player));
        for ((_, play), ((frequency, values), equity)) in own.hands.iter_mut().zip(numbers) {
            (play.weight, play.equity) = (frequency.into(), equity.map(f64::from));
            if let Some(values) = values {
                play.value = Some(values.value.into());
                play.action_values = values.actions.into_iter().map(|value| Some(value.into())).collect();
            }
        }
        Ok(own)
    }

    /// What the whole range does, unless play never comes here.
    pub fn total(&self) -> Option<Play> {
        Play::mean(self.hands.iter().map(|(_, play)| play))
    }

    /// What the hands of one class do, if the player has any here.
    pub fn class(&self, class: Class) -> Option<Play> {
        Play::mean(self.hands.iter().filter(|(hand, _)| Class::of(*hand) == class).map(|(_, play)| play))
    }
}

/// A cell of the grid of 13 by 13, by its two ranks. In a suited one, the row has the higher.
#[derive(Clone, Copy, PartialEq)]
pub struct Class {
    pub row: usize,
    pub column: usize,
}

impl Class {
    fn of(hand: u64) -> Self {
        let [high, low] = cards::split(hand);
        let (row, column) = if high % 4 == low % 4 { (high / 4, low / 4) } else { (low / 4, high / 4) };
        Self { row, column }
    }

    /// All of them, from the aces on.
    pub fn all() -> impl Iterator<Item = Self> {
        (0..13).rev().flat_map(|row| (0..13).rev().map(move |column| Self { row, column }))
    }

    /// Its name, such as `AKs`.
    pub fn name(self) -> String {
        let Self { row, column } = self;
        let kind = ["o", "", "s"][(row.cmp(&column) as isize + 1) as usize];
        [&RANKS[row.max(column)..][..1], &RANKS[row.min(column)..][..1], kind].concat()
    }
}
