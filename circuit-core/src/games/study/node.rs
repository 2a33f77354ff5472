//! One node of a game.

use super::Subject;
use crate::games::Player;
use crate::scalar::Real;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

/// What a player can expect with one hand at a node, when both go on by their average strategies.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct HandValues<T> {
    /// The probability that the hand is dealt, and that chance and the opponent lead here.
    pub likelihood: T,
    /// The player's own payoff from the whole game.
    pub value: T,
    /// The same after each action.
    pub actions: Vec<T>,
}

/// What a [`GameNode`] knows without a pass over the tree. Each field is what the method of its name gives.
pub struct NodeData<T> {
    /// The path, with single spaces.
    pub path: String,
    /// Who is to act.
    pub player: Option<usize>,
    /// The steps.
    pub actions: Vec<String>,
    /// Whether a path goes on by those.
    pub has_children: bool,
    /// The cards that lie face up.
    pub board: u64,
    /// Each player's hands.
    pub hands: [Vec<u64>; 2],
    /// Each player's range.
    pub ranges: [Vec<T>; 2],
    /// The probabilities, hand by hand.
    pub strategy: Vec<T>,
}

/// A point of a game's public tree, with the cards that were revealed on the way. [`Study::node`](super::Study::node) finds it.
///
/// Its lists have an entry for each of a player's [`hands`](Self::hands), and are of the average strategies. In a game file a
/// node is an information set, whose player has one hand and whose opponent has none.
pub struct GameNode<'a, T> {
    game: &'a mut dyn Subject<T>,
    data: NodeData<T>,
}

impl<'a, T: Real> GameNode<'a, T> {
    pub(super) fn new(data: NodeData<T>, game: &'a mut dyn Subject<T>) -> Self {
        Self { game, data }
    }

    /// Who is to act, unless that is chance or the game is over.
    #[must_use]
    pub fn player(&self) -> Option<Player> {
        self.data.player.map(|player| [Player::First, Player::Second][player])
    }

    /// The steps that may follow: the player's actions, the outcomes of chance, or the cards that may be revealed.
    #[must_use]
    pub fn actions(&self) -> &[String] {
        &self.data.actions
    }

    /// The path after each of those. In a game file there are none, since an action there may lead to many sets.
    #[must_use]
    pub fn children(&self) -> Vec<String> {
        let space = if self.data.path.is_empty() { "" } else { " " };
        self.data
            .actions
            .iter()
            .filter(|_| self.data.has_children)
            .map(|step| [&self.data.path, space, step].concat())
            .collect()
    }

    /// The cards that lie face up, as a bit mask.
    #[must_use]
    pub fn board(&self) -> u64 {
        self.data.board
    }

    /// The hands that a player may hold here, as bit masks, or the indices of the player's types.
    #[must_use]
    pub fn hands(&self, player: Player) -> &[u64] {
        &self.data.hands[player as usize]
    }

    /// In proportion to each hand's weight, times the probability that the player's own actions lead here.
    #[must_use]
    pub fn range(&self, player: Player) -> &[T] {
        &self.data.ranges[player as usize]
    }

    /// For each hand of the player who is to act, the probability of each action.
    #[must_use]
    pub fn strategy(&self) -> Vec<Vec<T>> {
        self.data.strategy.chunks(self.data.actions.len().max(1)).map(<[T]>::to_vec).collect()
    }

    /// For each of those hands its values, unless chance and the opponent never lead here.
    ///
    /// It costs two passes over what follows the node.
    pub fn values(&mut self) -> Vec<Option<HandValues<T>>> {
        self.game.values_at(&self.data.path)
    }

    /// How likely a player is to hold each hand, given that play is here. Unlike the [`range`](Self::range), it allows for
    /// the cards that the opponent holds. If play never comes here, all are zero.
    pub fn frequencies(&mut self, player: Player) -> Vec<T> {
        self.game
            .odds(&self.data.path, player as usize, false)
            .into_iter()
            .map(|share| share.unwrap_or(T::ZERO))
            .collect()
    }

    /// For each hand, how often it would win against the opponent's range here if all further cards were revealed. A tie
    /// counts half. It is `None` where there are no showdowns, or the hand meets none of that range.
    pub fn equity(&mut self, player: Player) -> Vec<Option<T>> {
        self.game.odds(&self.data.path, player as usize, true)
    }
}

impl<T: Real> fmt::Debug for GameNode<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("GameNode")
            .field("player", &self.player())
            .field("actions", &self.actions())
            .finish_non_exhaustive()
    }
}
