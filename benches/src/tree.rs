//! The generator's games as trees, for the `cfr` crate and for the yardstick's reader.

use cfr::{Game, GameTree, Moves, NodeType, Outcomes, PlayerNum};
use circuit_core::SMatrix;
use std::collections::HashMap;

/// A node. The generator's chance nodes are all uniform.
pub enum Tree {
    /// The first player's payoff.
    Leaf(f64),
    /// The branches.
    Chance(Vec<Tree>),
    /// The player from 1, the information set and the branches.
    Move(usize, usize, Vec<Tree>),
}

impl Tree {
    /// Reads a file of the generator, which has a node on each line.
    pub fn parse(text: &str) -> Self {
        Self::read(&mut text.lines().skip(2), &mut HashMap::new())
    }

    /// The game in which neither player sees the other's one move.
    pub fn of_matrix<const R: usize, const C: usize>(payoffs: &SMatrix<f64, R, C>) -> Self {
        let answer = |row: usize| Self::Move(2, 1, (0..C).map(|column| Self::Leaf(payoffs[(row, column)])).collect());
        Self::Move(1, 1, (0..R).map(answer).collect())
    }

    fn read(lines: &mut dyn Iterator<Item = &str>, known: &mut HashMap<(usize, usize), usize>) -> Self {
        let line = lines.next().expect("a whole tree");
        let words: Vec<&str> = line.split(' ').collect();
        let listed = line.split_once('{').map_or(0, |(_, list)| list.matches('"').count() / 2);
        let number = |at: usize| words[at].parse::<usize>().expect("a number");
        match words[0] {
            "t" => Self::Leaf(words[5].parse().expect("a payoff")),
            "c" => Self::Chance((0..listed).map(|_| Self::read(lines, known)).collect()),
            _ => {
                let actions = *known.entry((number(2), number(3))).or_insert(listed);
                Self::Move(number(2), number(3), (0..actions).map(|_| Self::read(lines, known)).collect())
            }
        }
    }

    /// The game as OpenSpiel would export it: decimals, and every description repeated.
    pub fn export(&self) -> String {
        let (mut text, mut pending, mut count) = ("EFG 2 R \"\" { \"1\" \"2\" }\n".to_owned(), vec![self], 0);
        while let Some(node) = pending.pop() {
            count += 1;
            text += &match node {
                Self::Leaf(payoff) => format!("t \"\" {count} \"\" {{ {payoff:?} {:?} }}\n", -payoff),
                Self::Chance(all) => {
                    format!(
                        "c \"\" {count} \"\" {{ {}}} 0\n",
                        format!("\"\" {:?} ", 1.0 / all.len() as f64).repeat(all.len())
                    )
                }
                Self::Move(player, set, all) => {
                    let actions: String = (0..all.len()).map(|action| format!("\"{action}\" ")).collect();
                    format!("p \"\" {player} {set} \"\" {{ {actions}}} 0\n")
                }
            };
            pending.extend(node.branches().iter().rev());
        }
        text
    }

    /// The game for the `cfr` crate.
    pub fn for_cfr(&self) -> GameTree<usize, usize> {
        GameTree::from_game(self).expect("a valid game")
    }

    fn branches(&self) -> &[Self] {
        match self {
            Self::Leaf(_) => &[],
            Self::Chance(branches) | Self::Move(.., branches) => branches,
        }
    }
}

impl Game for &Tree {
    type Action = usize;
    type Infoset = usize;
    type ChanceInfoset = ();
    type Chance = Self;
    type Player = Self;

    fn into_node(self) -> NodeType<Self> {
        match *self {
            Tree::Leaf(payoff) => NodeType::Terminal(payoff),
            Tree::Chance(_) => NodeType::Chance(None, self),
            Tree::Move(player, set, _) => {
                NodeType::Player(if player == 1 { PlayerNum::One } else { PlayerNum::Two }, set, self)
            }
        }
    }
}

impl<'a> Outcomes<&'a Tree> for &'a Tree {
    fn len(&self) -> usize {
        self.branches().len()
    }

    fn get(&self, index: usize) -> (f64, &'a Tree) {
        (1.0 / self.branches().len() as f64, &self.branches()[index])
    }
}

impl<'a> Moves<&'a Tree> for &'a Tree {
    fn len(&self) -> usize {
        self.branches().len()
    }

    fn apply(&self, index: usize) -> &'a Tree {
        &self.branches()[index]
    }

    fn action(&self, index: usize) -> usize {
        index
    }
}
