//! Reading a game on the heap, a node at a time.

use super::RuntimeSelfPlay;
use super::indexing::Solved;
use super::layout::Public;
use super::private::Private;
use super::state::HeapStorage;
use super::tree::Number;
use crate::games::Player;
use crate::games::written::payoff::CLEARANCE;
use crate::games::written::solver::{Question, Scope};
use crate::games::written::terminals::Margin;
use crate::learners::Rule;
use crate::scalar::Real;
use crate::sets::board_pass::Proportions;
use crate::tree::{Board, Hand, Move, Origin, Section, Shape, Subgames, Width, card_named, read_hand};
use alloc::borrow::ToOwned;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;

/// A path has a step that the tree does not. It prints as a sentence that names the steps that there are.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PathError {
    path: String,
    step: String,
    steps: Vec<String>,
}

impl fmt::Display for PathError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.path[..] {
            "" => write!(f, "the game does not begin with {:?}", self.step),
            path => write!(f, "there is no {:?} after {path:?}", self.step),
        }?;
        if self.steps.is_empty() {
            f.write_str("; the game ends there")
        } else {
            write!(f, "; there are {}", self.steps.join(", "))
        }
    }
}

impl core::error::Error for PathError {}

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

/// A move on a board that is solved.
#[derive(Clone, Copy)]
struct Decision {
    player: usize,
    board: Board,
    /// Its place among the player's moves in the street.
    turn: usize,
}

/// Where a path leads.
struct Position {
    solved: Solved,
    /// The revealed cards, in the user's numbers.
    revealed: u64,
    /// Each move on the way, and the action that was taken.
    trail: Vec<(Decision, usize)>,
    /// The move here, if there is one.
    decision: Option<Decision>,
    /// The steps that may follow.
    steps: Vec<String>,
}

/// What a [`GameNode`] asks of its game.
trait Study<T> {
    /// The hands that a player may hold, by their higher card and then by their lower.
    fn hands(&self, position: &Position, player: usize) -> Vec<Hand>;
    /// A hand as a user's closure takes it.
    fn name(&self, hand: Hand) -> u64;
    /// A hand's weight, times the probability that its player's own actions lead here.
    fn share(&self, position: &Position, player: usize, hand: Hand) -> T;
    /// The probability of each action of a move on the way.
    fn play(&self, position: &Position, decision: Decision, hand: Hand) -> Vec<T>;
    /// [`GameNode::values`].
    fn values(&mut self, position: &Position, decision: Decision) -> Vec<Option<HandValues<T>>>;
}

/// A point of a game's public tree, with the cards that were revealed on the way. [`RuntimeGame::node`](super::RuntimeGame::node) finds it.
///
/// Its lists have an entry for each of a player's [`hands`](Self::hands), and are of the average strategies.
pub struct GameNode<'a, T> {
    game: &'a mut dyn Study<T>,
    position: Position,
}

impl<T: Real> GameNode<'_, T> {
    /// Who is to act, unless that is chance or the game is over.
    #[must_use]
    pub fn player(&self) -> Option<Player> {
        self.position.decision.map(|decision| [Player::First, Player::Second][decision.player])
    }

    /// The steps that may follow: the player's actions, the outcomes of chance, or the cards that may be revealed.
    #[must_use]
    pub fn actions(&self) -> &[String] {
        &self.position.steps
    }

    /// The hands that a player may hold here, as bit masks, or the indices of the player's types.
    #[must_use]
    pub fn hands(&self, player: Player) -> Vec<u64> {
        self.game.hands(&self.position, player as usize).into_iter().map(|hand| self.game.name(hand)).collect()
    }

    /// In proportion to each hand's weight, times the probability that the player's own actions lead here.
    #[must_use]
    pub fn range(&self, player: Player) -> Vec<T> {
        let hands = self.game.hands(&self.position, player as usize).into_iter();
        hands.map(|hand| self.game.share(&self.position, player as usize, hand)).collect()
    }

    /// For each hand of the player who is to act, the probability of each action.
    #[must_use]
    pub fn strategy(&self) -> Vec<Vec<T>> {
        let Some(decision) = self.position.decision else { return Vec::new() };
        let hands = self.game.hands(&self.position, decision.player).into_iter();
        hands.map(|hand| self.game.play(&self.position, decision, hand)).collect()
    }

    /// For each of those hands its values, unless chance and the opponent never lead here.
    ///
    /// It costs a pass over all that follows the last revealed card.
    pub fn values(&mut self) -> Vec<Option<HandValues<T>>> {
        self.position.decision.map_or_else(Vec::new, |decision| self.game.values(&self.position, decision))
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

/// A move, and the place of its subgame.
fn move_of(shape: &Shape<'_>, Decision { player, board, turn }: Decision) -> (Move, usize) {
    let street = shape.street(board.street);
    let subgame = street.subgames.partition_point(|subgame| subgame[2 + player] as usize <= turn);
    (Move::read(&street.rows[player].moves[turn]), subgame)
}

impl<T: Real, R: Rule<T> + Send + Sync, S: HeapStorage<T>, K: Private<T, LANES>, const LANES: usize, const UPDATES: u8>
    RuntimeSelfPlay<T, R, S, K, LANES, UPDATES>
{
    /// The number of the user's cards, or of a player's types.
    fn count(&self, player: usize) -> usize {
        self.setup.indexing.cards[player] + self.setup.indexing.deck.0.count_ones() as usize
    }

    /// The steps that may follow at a `node`, after these `revealed` cards.
    fn steps(&self, node: &Public<Number>, revealed: u64) -> Vec<String> {
        let name =
            |card: usize| self.setup.names[0].get(card).map_or_else(|| card.to_string(), |&name| name.to_owned());
        match node {
            Public::Move { actions, .. } => actions.iter().map(|action| action.0.clone()).collect(),
            Public::Chance(outcomes) => outcomes.iter().map(|outcome| outcome.0.clone()).collect(),
            Public::Reveal(_) => (0..self.count(0))
                .filter(|card| (self.setup.indexing.deck.0 | revealed) >> card & 1 == 0)
                .map(name)
                .collect(),
            Public::Leaf { .. } => Vec::new(),
        }
    }

    /// Follows a path.
    fn locate<'w>(&self, words: impl Iterator<Item = &'w str>) -> Result<Position, PathError> {
        let (tables, indexing) = (&self.setup.tables, &self.setup.indexing);
        let (view, mut node, mut path, mut pattern) = (indexing.view(tables), &tables.root, Vec::new(), Vec::new());
        let (mut solved, mut revealed, mut trail) = (indexing.root(), 0, Vec::new());
        let decision_at = |node: &Public<Number>, board: Board, pattern: &[&str]| {
            let &Public::Move { player, .. } = node else { return None };
            Some(Decision { player, board, turn: tables.turn(board.street, player, &pattern.join(" "))? })
        };
        for word in words {
            let next = match node {
                Public::Move { actions, .. } => actions.iter().position(|action| action.0 == word).map(|action| {
                    trail.extend(decision_at(node, solved.board, &pattern).map(|decision| (decision, action)));
                    &actions[action].1
                }),
                Public::Chance(outcomes) => outcomes.iter().find(|outcome| outcome.0 == word).map(|outcome| &outcome.2),
                Public::Reveal(next) => card_named(self.setup.names[0], self.count(0), word).and_then(|card| {
                    (solved, revealed) = (indexing.reveal(&view.shape(), solved, card)?, revealed | 1 << card);
                    Some(&**next)
                }),
                Public::Leaf { .. } => None,
            };
            let Some(next) = next else {
                return Err(PathError {
                    path: path.join(" "),
                    step: word.to_owned(),
                    steps: self.steps(node, revealed),
                });
            };
            pattern.push(if let Public::Reveal(_) = node { "*" } else { word });
            path.push(word);
            node = next;
        }
        let decision = decision_at(node, solved.board, &pattern);
        Ok(Position { solved, revealed, trail, decision, steps: self.steps(node, revealed) })
    }

    /// [`RuntimeGame::node`](super::RuntimeGame::node).
    ///
    /// # Errors
    ///
    /// As there.
    pub fn node(&mut self, path: &str) -> Result<GameNode<'_, T>, PathError> {
        Ok(GameNode { position: self.locate(path.split_ascii_whitespace())?, game: self })
    }

    /// [`RuntimeGame::probability`](super::RuntimeGame::probability).
    pub fn probability(&self, player: Player, infoset: &str, action: &str) -> Option<T> {
        let (player, mut words) = (player as usize, infoset.split_ascii_whitespace());
        let hand = read_hand(self.setup.names[player], [self.count(player), self.setup.indexing.hand], &mut words)?;
        let position = self.locate(words).ok().filter(|position| self.is_held(position, player, hand))?;
        let decision = position.decision.filter(|decision| decision.player == player)?;
        self.play(&position, decision, hand).get(position.steps.iter().position(|step| step == action)?).copied()
    }

    /// Whether a player may hold a hand at a position.
    fn is_held(&self, position: &Position, player: usize, hand: Hand) -> bool {
        hand.mask() & position.revealed == 0 && self.setup.indexing.lane(player, hand).is_some()
    }

    /// The lanes that stand for a hand on a `board` on the way to a position: one for each of the board's symmetries.
    fn lanes(
        &self,
        position: &Position,
        (player, board): (usize, Board),
        hand: Hand,
    ) -> impl Iterator<Item = usize> + Clone {
        let (indexing, hand) = (&self.setup.indexing, position.solved.renaming.hand(hand));
        indexing.symmetries_of(board).filter_map(move |renaming| indexing.lane(player, renaming.hand(hand)))
    }

    /// The probability that a player's own actions lead to a position, within the streets before this one.
    fn reach(&self, position: &Position, (player, street): (usize, usize), hand: Hand) -> T {
        let own =
            position.trail.iter().filter(|(decision, _)| decision.player == player && decision.board.street < street);
        own.fold(T::ONE, |reach, &(decision, action)| reach * self.play(position, decision, hand)[action])
    }
}

impl<T: Real, R: Rule<T> + Send + Sync, S: HeapStorage<T>, K: Private<T, LANES>, const LANES: usize, const UPDATES: u8> Study<T>
    for RuntimeSelfPlay<T, R, S, K, LANES, UPDATES>
{
    fn hands(&self, position: &Position, player: usize) -> Vec<Hand> {
        let mut hands =
            Vec::from_iter(self.setup.indexing.hands(player).filter(|hand| hand.mask() & position.revealed == 0));
        hands.sort_unstable_by_key(|hand| hand.number());
        hands
    }

    fn name(&self, hand: Hand) -> u64 {
        if K::TYPES { hand.number() as u64 } else { hand.mask() }
    }

    fn share(&self, position: &Position, player: usize, hand: Hand) -> T {
        let number = hand.among(self.setup.indexing.deck.0).unwrap_or(hand).number();
        self.setup.private.weight(player, number) * self.reach(position, (player, usize::MAX), hand)
    }

    // On the last street, rounding may part hands that are alike. The answer is their mean.
    fn play(&self, position: &Position, decision: Decision, hand: Hand) -> Vec<T> {
        let (Decision { player, board, .. }, view) = (decision, self.setup.indexing.view(&self.setup.tables));
        let (shape, stride) = (&view.shape(), self.setup.indexing.strides()[player]);
        let start = shape.start(player, board.street, board.number, Width::Lanes(stride));
        let (answer, board_rows) =
            (S::answer(self.state.arrays()[player]).after(start), shape.board_rows(player, board.street, stride));
        let (Move { first, actions, .. }, lanes) =
            (move_of(shape, decision).0, self.lanes(position, (player, board), hand));
        let mass =
            |row: usize| lanes.clone().fold(T::ZERO, |sum, lane| sum + answer.at(T::ZERO, board_rows.kept(row) + lane));
        let masses = Vec::from_iter((first..first + actions).map(mass));
        let total = masses.iter().fold(T::ZERO, |total, &mass| total + mass);
        masses.into_iter().map(|mass| total.if_above(T::ZERO, mass / total, T::ONE / T::count(actions))).collect()
    }

    fn values(&mut self, position: &Position, decision: Decision) -> Vec<Option<HandValues<T>>> {
        let (Decision { player, board, .. }, strides) = (decision, self.setup.indexing.strides());
        let mut reach = alloc::vec![T::ZERO; strides[1 - player]];
        for hand in self.hands(position, 1 - player) {
            let lane = self.setup.indexing.lane(1 - player, position.solved.renaming.hand(hand));
            lane.into_iter().for_each(|lane| reach[lane] = self.reach(position, (1 - player, board.street), hand));
        }
        // A value is a loss over a likelihood. So no loss is dropped, and a likelihood has to stand well above the noise.
        let (size, [losses, likelihoods]) = self.measure(|mut solver, answers| {
            let (shape, (chosen, subgame)) = (solver.shape, move_of(solver.shape, decision));
            let (street, all) = (shape.street(board.street), shape.board_rows(player, board.street, strides[player]));
            let mut section = Section::of(Subgames::of(street, 0..0));
            if board.street > 0 && board.street + 1 == shape.streets.len() {
                section = Section::EMPTY;
                section.take(shape, board.street, subgame, 0);
            }
            let first = section.parts()[0].rows(player, all).working(chosen.first);
            let origin = Origin {
                board,
                entry: street.subgames[subgame][1 - player] as usize,
                reach: &reach,
                subgame: Some(subgame),
            };
            let rows = [(false, T::ZERO), (true, T::count(CLEARANCE))].map(|(moves, floor)| {
                let question = Question {
                    player,
                    margin: Some(Margin { floor, ..Margin::NONE }),
                    moves,
                    scope: Scope::Pruned,
                    origin,
                };
                solver.losses_against(question, Some(answers[player]), answers[1 - player]).losses[first..]
                    [..chosen.actions * all.stride]
                    .to_vec()
            });
            (shape.class(board.street, board.number).map_or(1, |class| class.size), rows)
        });
        let values_of = |hand: Hand| {
            let lanes = self.lanes(position, (player, board), hand);
            let mean =
                |row: &[T]| lanes.clone().fold(T::ZERO, |sum, lane| sum + row[lane]) / T::count(lanes.clone().count());
            let likelihood = Some(mean(&likelihoods)).filter(|&likelihood| likelihood > T::TINY)?;
            let actions = Vec::from_iter(losses.chunks(strides[player]).map(|row| T::ZERO - mean(row) / likelihood));
            let value = actions
                .iter()
                .zip(self.play(position, decision, hand))
                .fold(T::ZERO, |sum, (&value, share)| sum + value * share);
            Some(HandValues { likelihood: likelihood / T::count(size as usize), value, actions })
        };
        self.hands(position, player).into_iter().map(values_of).collect()
    }
}
