//! Following a user's path through a written tree.

use crate::games::study::StudyError;
use crate::games::written::runtime::{Indexing, Number, Public, Solved, TreeTables};
use crate::tree::{Hand, Move, Turn, card_named, read_hand};
use alloc::borrow::ToOwned;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

/// What stands for every hand, or for every card.
const ANY: &str = "*";

/// A tree, with its hands and their names.
#[derive(Clone, Copy)]
pub struct Paths<'a, const LANES: usize> {
    /// The tree.
    pub tables: &'a TreeTables,
    /// The hands and the boards.
    pub indexing: &'a Indexing<LANES>,
    /// The names of the cards, or of each player's types.
    pub names: [&'static [&'static str]; 2],
    /// Whether a hand is a type, and not a set of cards.
    pub are_types: bool,
}

/// Where a path leads.
#[derive(Clone)]
pub struct Position<'a> {
    /// The node.
    pub node: &'a Public<Number>,
    /// The path, with single spaces.
    pub path: String,
    /// Each revealed card in the user's numbers, or none for `*`.
    pub cards: Vec<Option<usize>>,
    /// Each move on the way, and the action that was taken.
    pub trail: Vec<(Turn, usize)>,
    /// The move here, if there is one.
    pub turn: Option<Turn>,
    /// The place among the tree's numbers of the chance of coming here, if any move of chance lies on the way.
    pub chance: Option<usize>,
    /// The place of each step among those that there were. A card counts as the only one.
    steps: Vec<usize>,
}

/// A move, on one board or on several.
#[derive(Clone)]
pub struct MovePattern {
    /// The move.
    pub turn: Turn,
    /// As in [`Position`].
    pub cards: Vec<Option<usize>>,
    /// Its actions.
    pub actions: Vec<String>,
    /// As in [`Position`].
    pub path: String,
}

/// Some cards as a bit mask.
pub fn mask_of(cards: impl IntoIterator<Item = usize>) -> u64 {
    cards.into_iter().fold(0, |mask, card| mask | 1 << card)
}

/// The subtrees right below a node.
fn subtrees(node: &Public<Number>) -> Vec<&Public<Number>> {
    match node {
        Public::Move { actions, .. } => actions.iter().map(|action| &action.1).collect(),
        Public::Chance(outcomes) => outcomes.iter().map(|outcome| &outcome.2).collect(),
        Public::Reveal(next) => alloc::vec![&**next],
        Public::Leaf { .. } => Vec::new(),
    }
}

/// The subgames that begin this many `reveals` below a node.
fn count_subgames(node: &Public<Number>, reveals: usize) -> usize {
    let left = reveals.saturating_sub(usize::from(matches!(node, Public::Reveal(_))));
    match node {
        _ if reveals == 0 => 0,
        Public::Reveal(_) if left == 0 => 1,
        _ => subtrees(node).into_iter().map(|subtree| count_subgames(subtree, left)).sum(),
    }
}

impl<'a, const LANES: usize> Paths<'a, LANES> {
    /// The number of the user's cards, or of a player's types.
    fn count(&self, player: usize) -> usize {
        self.indexing.cards[player] + self.indexing.deck.0.count_ones() as usize
    }

    /// The name of a card, or of a player's type.
    pub fn card_name(&self, player: usize, card: usize) -> String {
        self.names[player].get(card).map_or_else(|| card.to_string(), |&name| name.to_owned())
    }

    /// The name of the information set of a `hand` after a `path`.
    pub fn set_name(&self, player: usize, Hand([low, high]): Hand, path: &str) -> String {
        let cards = [high, low].into_iter().take(self.indexing.hand).map(|card| self.card_name(player, card));
        Vec::from_iter(cards.chain((!path.is_empty()).then(|| path.to_owned()))).join(" ")
    }

    /// A hand as a user's closure takes it.
    pub fn holding(&self, hand: Hand) -> u64 {
        if self.are_types { hand.number() as u64 } else { hand.mask() }
    }

    /// The cards that may be revealed beside those `taken`.
    fn cards_left(&self, taken: u64) -> impl Iterator<Item = usize> {
        (0..self.count(0)).filter(move |card| (self.indexing.deck.0 | taken) >> card & 1 == 0)
    }

    /// The steps that may follow at a position.
    pub fn steps(&self, position: &Position<'_>) -> Vec<String> {
        match position.node {
            Public::Move { actions, .. } => actions.iter().map(|action| action.0.clone()).collect(),
            Public::Chance(outcomes) => outcomes.iter().map(|outcome| outcome.0.clone()).collect(),
            Public::Reveal(_) => self
                .cards_left(mask_of(position.cards.iter().flatten().copied()))
                .map(|card| self.card_name(0, card))
                .collect(),
            Public::Leaf { .. } => Vec::new(),
        }
    }

    /// Follows a path. If it `may_be_any`, a card may be `*`.
    ///
    /// # Errors
    ///
    /// The tree lacks one of its steps.
    pub fn follow<'w>(
        &self,
        words: impl Iterator<Item = &'w str>,
        may_be_any: bool,
    ) -> Result<Position<'a>, StudyError> {
        let mut at = Position {
            node: &self.tables.root,
            path: String::new(),
            cards: Vec::new(),
            trail: Vec::new(),
            turn: None,
            chance: None,
            steps: Vec::new(),
        };
        let (mut pattern, mut words) = (String::new(), words);
        loop {
            at.turn = if let &Public::Move { player, .. } = at.node {
                self.tables.turn(at.cards.len(), player, &pattern).map(|turn| Turn {
                    player,
                    street: at.cards.len(),
                    turn,
                })
            } else {
                None
            };
            let Some(word) = words.next() else { return Ok(at) };
            let step = match at.node {
                Public::Move { actions, .. } => actions.iter().position(|action| action.0 == word),
                Public::Chance(outcomes) => outcomes.iter().position(|outcome| outcome.0 == word),
                Public::Reveal(_) => {
                    let taken = self.indexing.deck.0 | mask_of(at.cards.iter().flatten().copied());
                    let card = card_named(self.names[0], self.count(0), word).filter(|card| taken >> card & 1 == 0);
                    (card.is_some() || (may_be_any && word == ANY)).then(|| at.cards.push(card)).map(|()| 0)
                }
                Public::Leaf { .. } => None,
            };
            let Some(step) = step else { return Err(self.unknown_step(&at, word)) };
            let space = if at.path.is_empty() { "" } else { " " };
            pattern.extend([space, if let Public::Reveal(_) = at.node { ANY } else { word }]);
            at.path.extend([space, word]);
            at.trail.extend(at.turn.map(|turn| (turn, step)));
            at.chance = self.tables.outcome(&pattern).or(at.chance);
            at.steps.push(step);
            at.node = subtrees(at.node)[step];
        }
    }

    fn unknown_step(&self, at: &Position<'_>, step: &str) -> StudyError {
        let start = match &at.path[..] {
            "" => format!("the game does not begin with {step:?}"),
            path => format!("there is no {step:?} after {path:?}"),
        };
        let steps = self.steps(at);
        StudyError(if steps.is_empty() {
            start + "; the game ends there"
        } else {
            format!("{start}; there are {}", steps.join(", "))
        })
    }

    /// The move after a path, in which a card may be `*`.
    ///
    /// # Errors
    ///
    /// The tree lacks one of its steps, or no player moves there.
    pub fn find_move<'w>(&self, words: impl Iterator<Item = &'w str>) -> Result<MovePattern, StudyError> {
        let at = self.follow(words, true)?;
        let what = match (at.turn, at.node) {
            (Some(turn), _) => {
                return Ok(MovePattern { turn, actions: self.steps(&at), cards: at.cards, path: at.path });
            }
            (_, Public::Leaf { .. }) => "the game ends there",
            (_, Public::Reveal(_)) => "a card comes next, which may be `*`",
            _ => "chance does",
        };
        Err(StudyError(format!("no player moves after {:?}: {what}", at.path)))
    }

    /// Takes a player's hand off the `words` of an information set's name. It is `None` for `*`.
    ///
    /// # Errors
    ///
    /// They do not begin with one.
    pub fn take_hand<'w>(
        &self,
        player: usize,
        words: &mut (impl Iterator<Item = &'w str> + Clone),
    ) -> Result<Option<Hand>, StudyError> {
        let name = words.clone();
        if self.indexing.hand > 0 && name.clone().next() == Some(ANY) {
            words.next();
            return Ok(None);
        }
        let unknown =
            || StudyError(format!("{:?} does not begin with a hand, or with `*`", Vec::from_iter(name).join(" ")));
        read_hand(self.names[player], [self.count(player), self.indexing.hand], words).map(Some).ok_or_else(unknown)
    }

    /// Shows `visit` the cards of each board that fits a pattern, until that fails.
    ///
    /// # Errors
    ///
    /// That of `visit`.
    pub fn each_board<E>(
        &self,
        pattern: &[Option<usize>],
        visit: &mut dyn FnMut(&[usize]) -> Result<(), E>,
    ) -> Result<(), E> {
        let Some(open) = pattern.iter().position(Option::is_none) else {
            return visit(&Vec::from_iter(pattern.iter().flatten().copied()));
        };
        let mut narrowed = pattern.to_vec();
        self.cards_left(mask_of(pattern.iter().flatten().copied())).try_for_each(|card| {
            narrowed[open] = Some(card);
            self.each_board(&narrowed, visit)
        })
    }

    /// What is solved for the board before each of some revealed `cards`, and for the one after the last.
    pub fn solved(&self, cards: impl IntoIterator<Item = usize>) -> Vec<Solved> {
        let (view, mut boards) = (self.indexing.view(self.tables), alloc::vec![self.indexing.root()]);
        for card in cards {
            boards.extend(self.indexing.reveal(&view.shape(), boards[boards.len() - 1], card));
        }
        boards
    }

    /// A move's rows.
    pub fn move_of(&self, turn: Turn) -> Move {
        turn.read(&self.indexing.view(self.tables).shape())
    }

    /// The subgames of the last street that lie below a position on an earlier one.
    pub fn last_subgames(&self, position: &Position<'_>) -> [usize; 2] {
        let (mut node, mut reveals, mut before) = (&self.tables.root, self.tables.streets() - 1, 0);
        for &step in &position.steps {
            let below = subtrees(node);
            reveals -= usize::from(matches!(node, Public::Reveal(_)));
            before += below[..step].iter().map(|subtree| count_subgames(subtree, reveals)).sum::<usize>();
            node = below[step];
        }
        [before, before + count_subgames(node, reveals)]
    }

    /// [`Study::paths`](crate::Study::paths).
    pub fn moves(&self, player: usize) -> Vec<(String, Vec<String>)> {
        let found = self.tables.paths(player).filter_map(|path| self.find_move(path.split_ascii_whitespace()).ok());
        found.map(|found| (found.path, found.actions)).collect()
    }
}
