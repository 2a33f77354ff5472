//! A public tree that is built by ordinary Rust.

use super::layout::{DEEPEST, LARGEST, NodeKind, Public};
use crate::error::Error;
use crate::games::Player;
use crate::scalar::Real;
use crate::tree::MOST_REVEALS;
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

/// An amount or a probability.
#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    /// The same for all types.
    One(f64),
    /// A matrix with this many rows, column by column.
    ByTypes(usize, Vec<f64>),
}

impl Number {
    fn of<const R: usize, const C: usize>(rows: &[[f64; C]; R]) -> Self {
        Self::ByTypes(R, (0..C).flat_map(|column| rows.iter().map(move |row| row[column])).collect())
    }
}

/// The public tree of a [written game](crate::manual::written_games), built at run time from the parts that the macro has.
///
/// A mistake in it is reported when the game is made.
///
/// ```
/// use circuit_core::{Tree, prelude::*};
///
/// circuit! {
///     struct Poker(tree: &Tree) = game(deal(deck = 3, hand = 1, names = ["J", "Q", "K"], rank = |cards| cards), tree);
/// }
///
/// let bets = [1.0, 2.0].map(|bet| {
///     (format!("bet_{bet}"), Tree::second([("fold", Tree::pay(1.0)), ("call", Tree::showdown(1.0 + bet))]))
/// });
/// let tree = Tree::first([("check".to_owned(), Tree::showdown(1.0))].into_iter().chain(bets));
/// assert_eq!((tree.decisions(), tree.leaves()), (3, 5));
///
/// let mut game = Poker::try_new(&tree)?;
/// game.run_until(1e-4, 100_000);
/// assert!((game.value() - 1.0 / 18.0).abs() < 1e-4);
/// # Ok::<(), circuit_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Tree {
    /// The tree, or the first mistake in it.
    root: Result<Public<Number>, &'static str>,
    count: Count,
}

/// What a tree holds.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Count {
    decisions: usize,
    leaves: usize,
    nodes: usize,
    /// The most nodes on a path, and the most `reveal`s.
    depth: usize,
    reveals: usize,
}

impl Count {
    fn beside(self, other: Self) -> Self {
        Self {
            decisions: self.decisions.saturating_add(other.decisions),
            leaves: self.leaves.saturating_add(other.leaves),
            nodes: self.nodes.saturating_add(other.nodes),
            depth: self.depth.max(other.depth),
            reveals: self.reveals.max(other.reveals),
        }
    }
}

impl Tree {
    /// The most moves, leaves and `reveal`s in a tree.
    pub const MOST_NODES: usize = LARGEST;

    /// The first player chooses among actions. Each has a name of one word, and a tree that follows it.
    pub fn first(actions: impl IntoIterator<Item = (impl Into<String>, Self)>) -> Self {
        Self::choice(Player::First, actions)
    }

    /// The second player does.
    pub fn second(actions: impl IntoIterator<Item = (impl Into<String>, Self)>) -> Self {
        Self::choice(Player::Second, actions)
    }

    /// This `player` does.
    pub fn choice(player: Player, actions: impl IntoIterator<Item = (impl Into<String>, Self)>) -> Self {
        let (branches, count) = branches(actions.into_iter().map(|(name, tree)| (name.into(), (), tree)));
        let actions = branches.map(|branches| branches.into_iter().map(|(name, (), tree)| (name, tree)).collect());
        let root = actions.map(|actions| Public::Move { player: player as usize, actions });
        Self::above(root, Count { decisions: count.decisions.saturating_add(1), ..count })
    }

    /// Chance chooses among outcomes, and both players see which. Each has a name, a probability and a tree.
    pub fn chance(outcomes: impl IntoIterator<Item = (impl Into<String>, f64, Self)>) -> Self {
        Self::chance_of(outcomes.into_iter().map(|(name, chance, tree)| (name.into(), Number::One(chance), tree)))
    }

    /// The same in a game with `types`, where each probability has a row for each type of the first player.
    pub fn chance_by_types<const R: usize, const C: usize>(
        outcomes: impl IntoIterator<Item = (impl Into<String>, [[f64; C]; R], Self)>,
    ) -> Self {
        Self::chance_of(outcomes.into_iter().map(|(name, chances, tree)| (name.into(), Number::of(&chances), tree)))
    }

    fn chance_of(outcomes: impl Iterator<Item = (String, Number, Self)>) -> Self {
        let (branches, count) = branches(outcomes);
        Self::above(branches.map(Public::Chance), count)
    }

    /// The first player wins this amount from the second.
    #[must_use]
    pub fn pay(amount: f64) -> Self {
        Self::leaf(false, Number::One(amount), None)
    }

    /// The same in a game with `types`, with a row for each type of the first player.
    #[must_use]
    pub fn pay_by_types<const R: usize, const C: usize>(amounts: &[[f64; C]; R]) -> Self {
        Self::leaf(false, Number::of(amounts), None)
    }

    /// The higher rank wins this amount, and a tie nothing.
    #[must_use]
    pub fn showdown(amount: f64) -> Self {
        Self::leaf(true, Number::One(amount), None)
    }

    /// Each player wins an amount [of their own](crate::manual::written_games#amounts-for-each-player).
    #[must_use]
    pub fn pay_each(first: f64, second: f64) -> Self {
        Self::leaf(false, Number::One(first), Some(Number::One(second)))
    }

    /// The same in a game with `types`. Both matrices have a row for each type of the first player.
    #[must_use]
    pub fn pay_each_by_types<const R: usize, const C: usize>(first: &[[f64; C]; R], second: &[[f64; C]; R]) -> Self {
        Self::leaf(false, Number::of(first), Some(Number::of(second)))
    }

    /// The lower rank loses this amount, and the higher wins it less the `rake`. In a tie, each loses half of the rake.
    #[must_use]
    pub fn raked_showdown(amount: f64, rake: f64) -> Self {
        if rake < 0.0 {
            return Self::above(Err("a rake of the tree is negative"), Count { leaves: 1, ..Count::default() });
        }
        Self::leaf(true, Number::One(amount), Some(Number::One(rake)))
    }

    /// A card that nobody holds is turned up, and the `next` tree follows.
    #[must_use]
    pub fn reveal(next: Self) -> Self {
        Self::above(
            next.root.map(|next| Public::Reveal(Box::new(next))),
            Count { reveals: next.count.reveals + 1, ..next.count },
        )
    }

    /// The moves of both players, with one card for each `reveal`.
    #[must_use]
    pub fn decisions(&self) -> usize {
        self.count.decisions
    }

    /// The `pay`s and the `showdown`s, likewise.
    #[must_use]
    pub fn leaves(&self) -> usize {
        self.count.leaves
    }

    /// Checks its moves and its size. Its numbers are checked when a game is made, which knows the scalar and the types.
    ///
    /// # Errors
    ///
    /// A move has no actions, or their names are not distinct words, or the tree is past a limit.
    pub fn check(&self) -> Result<(), Error> {
        self.root().map(|_| ())
    }

    pub(crate) fn root(&self) -> Result<&Public<Number>, Error> {
        self.root.as_ref().map_err(|&mistake| Error::InvalidParameter(mistake))
    }

    fn leaf(showdown: bool, amount: Number, extra: Option<Number>) -> Self {
        Self::above(Ok(Public::Leaf { showdown, amount, extra }), Count { leaves: 1, ..Count::default() })
    }

    /// A node above subtrees that hold this much. A tree that is past a limit is dropped at once, so none outgrows the stack.
    fn above(root: Result<Public<Number>, &'static str>, below: Count) -> Self {
        let count = Count { nodes: below.nodes.saturating_add(1), depth: below.depth + 1, ..below };
        let root = match count {
            Count { depth, .. } if depth > DEEPEST => root.and(Err("the tree is more than 200 moves deep")),
            Count { nodes, .. } if nodes > LARGEST => root.and(Err("the tree has more than 500000 moves and leaves")),
            Count { reveals, .. } if reveals > MOST_REVEALS => root.and(Err("a path has more than 8 `reveal`s")),
            _ => root,
        };
        Self { root, count }
    }
}

/// A move's branches, each with its name, its number and its tree.
type Branches<N> = Result<Vec<(String, N, Public<Number>)>, &'static str>;

/// Gathers a move's branches, and adds up what they hold.
fn branches<N>(given: impl Iterator<Item = (String, N, Tree)>) -> (Branches<N>, Count) {
    let (mut branches, mut count) = (Ok(Vec::new()), Count::default());
    for (name, number, tree) in given {
        count = count.beside(tree.count);
        match (&mut branches, tree.root) {
            (Ok(branches), Ok(root)) => branches.push((name, number, root)),
            (Ok(_), Err(mistake)) => branches = Err(mistake),
            (Err(_), _) => {}
        }
    }
    let checked = branches.and_then(|branches| {
        let mut names: Vec<&str> = branches.iter().map(|branch| branch.0.as_str()).collect();
        names.sort_unstable();
        let is_word = |name: &&str| {
            !name.is_empty() && *name != "*" && !name.contains(|c: char| c.is_whitespace() || c.is_control())
        };
        match names.len() {
            0 => Err("a move of the tree has no actions"),
            _ if !names.iter().all(is_word) => Err("an action's name must be one word, which is not `*`"),
            _ if names.windows(2).any(|pair| pair[0] == pair[1]) => {
                Err("a move of the tree has two actions of one name")
            }
            _ => Ok(branches),
        }
    });
    (checked, count)
}

/// A tree that is written in the macro, for a game on the heap.
pub struct WrittenTree<'a, T> {
    /// Each node, before those below it: its `NodeKind`, its number of branches, the place of its name and that of its
    /// probability, and the place of its amount.
    pub nodes: &'a [[u32; 5]],
    /// The names.
    pub names: &'a [&'a str],
    /// The numbers, each a matrix column by column.
    pub numbers: &'a [T],
    /// The rows and the columns of each.
    pub types: [usize; 2],
}

impl<T: Real> WrittenTree<'_, T> {
    /// The same as a [`Tree`].
    #[must_use]
    pub fn build(mut self) -> Tree {
        self.next().2
    }

    fn number(&self, place: u32) -> Number {
        let width = self.types[0] * self.types[1];
        let entries = self.numbers.iter().skip(place as usize * width).take(width).map(|&entry| entry.widened());
        match entries.collect::<Vec<f64>>() {
            entries if entries.len() < 2 => Number::One(entries.first().copied().unwrap_or(0.0)),
            entries => Number::ByTypes(self.types[0], entries),
        }
    }

    /// The next node's name, the place of its probability, and its tree.
    fn next(&mut self) -> (String, u32, Tree) {
        let [kind, count, name, probability, amount] = self.nodes.split_off_first().copied().unwrap_or_default();
        let below: Vec<(String, u32, Tree)> = (0..count).map(|_| self.next()).collect();
        let tree = match NodeKind::ALL[kind as usize] {
            NodeKind::First => Tree::first(below.into_iter().map(|(name, _, tree)| (name, tree))),
            NodeKind::Second => Tree::second(below.into_iter().map(|(name, _, tree)| (name, tree))),
            NodeKind::Chance => {
                Tree::chance_of(below.into_iter().map(|(name, place, tree)| (name, self.number(place), tree)))
            }
            NodeKind::Pay => Tree::leaf(false, self.number(amount), None),
            NodeKind::Showdown => Tree::leaf(true, self.number(amount), None),
            NodeKind::PayEach => Tree::leaf(false, self.number(amount), Some(self.number(amount + 1))),
            NodeKind::RakedShowdown => Tree::leaf(true, self.number(amount), Some(self.number(amount + 1))),
            NodeKind::Reveal => below.into_iter().fold(Tree::pay(0.0), |_, (.., tree)| Tree::reveal(tree)),
        };
        (self.names.get(name as usize).copied().unwrap_or_default().into(), probability, tree)
    }
}
