//! A written tree, cut into streets at its `reveal`s. `circuit-core`'s `tree` module explains the terms.
//!
//! `circuit-core` compiles this file too, for trees that come at run time. So it uses nothing but `alloc`.

use alloc::borrow::ToOwned;
use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};

/// The most moves, `reveal`s and calls on a path.
pub const DEEPEST: usize = 200;
/// The most of those in a whole tree, with its leaves.
pub const LARGEST: usize = 500_000;
/// The roundings that a move of chance adds to a leaf's amount.
const CHANCE_ROUNDINGS: usize = 4;
/// Those that a rake adds.
const RAKE_ROUNDINGS: usize = 4;

/// A tree with every subtree written out, whose numbers are `N`s.
#[derive(Clone, Debug, PartialEq)]
pub enum Public<N> {
    Move {
        player: usize,
        actions: Vec<(String, Public<N>)>,
    },
    /// Each outcome's name, its probability, and what follows it.
    Chance(Vec<(String, N, Public<N>)>),
    Leaf {
        showdown: bool,
        amount: N,
        /// In a game of any sum, what the second player wins, or in a showdown the rake.
        extra: Option<N>,
    },
    Reveal(Box<Public<N>>),
}

/// What a node is, in the table by which the macro hands a tree to the heap.
#[derive(Clone, Copy)]
pub enum NodeKind {
    First,
    Second,
    Chance,
    Pay,
    Showdown,
    Reveal,
    /// The same two leaves with an extra number, which comes right after the amount.
    PayEach,
    RakedShowdown,
}

impl NodeKind {
    /// Each, at its number.
    pub const ALL: [Self; 8] = [
        Self::First,
        Self::Second,
        Self::Chance,
        Self::Pay,
        Self::Showdown,
        Self::Reveal,
        Self::PayEach,
        Self::RakedShowdown,
    ];
}

/// A tree's streets in the order of play, and the outcomes of its moves of chance.
pub struct Layout<N> {
    pub streets: Vec<Street<N>>,
    /// Those of one move are neighbours, and come after the outcome that leads there.
    pub outcomes: Vec<Outcome<N>>,
}

pub struct Street<N> {
    pub rows: [Rows; 2],
    /// With the showdowns first.
    pub leaves: Vec<Leaf<N>>,
    /// For each subgame: both players' entries, and how many of each one's moves, of the showdowns and of the other
    /// leaves there are up to its end.
    pub subgames: Vec<[usize; 6]>,
}

pub struct Leaf<N> {
    /// Each player's last row.
    pub rows: [usize; 2],
    pub showdown: bool,
    pub amount: N,
    pub extra: Option<N>,
    /// The last outcome of chance on the way here, counted from one, or zero.
    pub outcome: usize,
}

pub struct Outcome<N> {
    /// As a leaf's `outcome`.
    pub parent: usize,
    /// The number of its move's outcomes.
    pub siblings: usize,
    pub probability: N,
    /// As a move's, up to this outcome.
    #[allow(dead_code, reason = "only `circuit-core` reads it")]
    pub path: String,
}

#[derive(Default)]
pub struct Rows {
    /// The row of the street before that each entry stands for.
    pub entries: Vec<usize>,
    pub moves: Vec<Move>,
    pub count: usize,
}

pub struct Move {
    /// The player's last row, the first action's, and the opponent's last.
    pub parent: usize,
    pub first: usize,
    pub opponent_sequence: usize,
    /// As a leaf's.
    pub outcome: usize,
    /// The actions and outcomes on the way here, with `*` for each revealed card.
    pub path: String,
    pub actions: Vec<String>,
}

/// Where a subtree begins.
struct Start<'a, N> {
    tree: &'a Public<N>,
    rows: [usize; 2],
    outcome: usize,
    path: String,
}

impl<N: Clone> Layout<N> {
    pub fn of(root: &Public<N>) -> Self {
        let mut layout = Self { streets: Vec::new(), outcomes: Vec::new() };
        let mut starts = vec![Start { tree: root, rows: [0; 2], outcome: 0, path: String::new() }];
        while !starts.is_empty() {
            let mut street = Street { rows: Default::default(), leaves: Vec::new(), subgames: Vec::new() };
            let (mut known, mut showdowns) = (BTreeMap::new(), 0);
            for start in &mut starts {
                for (player, (rows, row)) in street.rows.iter_mut().zip(&mut start.rows).enumerate() {
                    *row = *known.entry((player, *row)).or_insert_with(|| {
                        rows.entries.push(*row);
                        rows.count += 1;
                        rows.count - 1
                    });
                }
            }
            for start in core::mem::take(&mut starts) {
                let ([first, second], before) = (start.rows, street.leaves.len());
                street.add(start, &mut starts, &mut layout.outcomes);
                showdowns += street.leaves[before..].iter().filter(|leaf| leaf.showdown).count();
                let moves = street.rows.each_ref().map(|rows| rows.moves.len());
                street.subgames.push([first, second, moves[0], moves[1], showdowns, street.leaves.len() - showdowns]);
            }
            street.leaves.sort_by_key(|leaf| !leaf.showdown);
            layout.streets.push(street);
        }
        layout
    }

    fn leaves(&self) -> impl Iterator<Item = &Leaf<N>> {
        self.streets.iter().flat_map(|street| &street.leaves)
    }

    /// The leaves' amounts, then the outcomes' probabilities, and then the leaves' extra numbers.
    pub fn numbers(&self) -> impl Iterator<Item = &N> {
        let (amounts, extras) =
            (self.leaves().map(|leaf| &leaf.amount), self.leaves().filter_map(|leaf| leaf.extra.as_ref()));
        amounts.chain(self.outcomes.iter().map(|outcome| &outcome.probability)).chain(extras)
    }

    /// For each leaf, the place of its extra number among those, or zero. In a zero-sum game there are none.
    pub fn extras(&self) -> impl Iterator<Item = usize> {
        let (mut places, has_any) =
            (self.leaves().count() + self.outcomes.len().., self.leaves().any(|leaf| leaf.extra.is_some()));
        self.leaves()
            .take_while(move |_| has_any)
            .map(move |leaf| leaf.extra.as_ref().and_then(|_| places.next()).unwrap_or(0))
    }

    /// For each leaf and outcome, the last outcome on the way there, and the number of its move's outcomes if it is one.
    /// Without chance there are none.
    pub fn chances(&self) -> impl Iterator<Item = [usize; 2]> {
        let leaves = self.leaves().map(|leaf| [leaf.outcome, 0]);
        let outcomes = self.outcomes.iter().map(|outcome| [outcome.parent, outcome.siblings]);
        leaves.take_while(|_| !self.outcomes.is_empty()).chain(outcomes)
    }

    /// For each player, the most roundings in a plan's entry.
    pub fn depth(&self) -> [usize; 2] {
        [0, 1].map(|player| self.heaviest_path(player, |_, actions| actions + 3))
    }

    /// For each player, the most roundings of chance and additions within streets that a leaf's loss passes through.
    pub fn sums(&self) -> [usize; 2] {
        let mut depths = vec![0];
        self.outcomes.iter().for_each(|outcome| depths.push(depths[outcome.parent] + CHANCE_ROUNDINGS));
        let chance = depths.into_iter().max().unwrap_or(0);
        let rake = self.extras().next().map_or(0, |_| RAKE_ROUNDINGS);
        [0, 1].map(|player| chance + rake + self.heaviest_path(player, |fan, _| fan))
    }

    /// The largest sum, over a path through a player's rows, of a `weight` for each. That is given the
    /// row's fan, and the number of actions of its move.
    fn heaviest_path(&self, player: usize, weight: impl Fn(usize, usize) -> usize) -> usize {
        let (mut above, mut most) = (vec![0], 0);
        for street in &self.streets {
            let (rows, fans) = (&street.rows[player], street.fans(player));
            let mut sums: Vec<usize> =
                rows.entries.iter().zip(&fans).map(|(&row, &fan)| above[row] + weight(fan, 0)).collect();
            for chosen in &rows.moves {
                let (parent, actions) = (sums[chosen.parent], chosen.actions.len());
                sums.extend(fans[chosen.first..][..actions].iter().map(|&fan| parent + weight(fan, actions)));
            }
            (most, above) = (sums.iter().copied().fold(most, usize::max), sums);
        }
        most
    }
}

impl<N: Clone> Street<N> {
    /// Adds a subtree as far as its `reveal`s, and notes what follows those.
    fn add<'a>(&mut self, start: Start<'a, N>, later: &mut Vec<Start<'a, N>>, outcomes: &mut Vec<Outcome<N>>) {
        let Start { tree, rows, outcome, path } = start;
        let then = |step: &str| if path.is_empty() { step.to_owned() } else { format!("{path} {step}") };
        match tree {
            Public::Leaf { showdown, amount, extra } => {
                self.leaves.push(Leaf {
                    rows,
                    showdown: *showdown,
                    amount: amount.clone(),
                    extra: extra.clone(),
                    outcome,
                });
            }
            Public::Reveal(tree) => later.push(Start { tree, rows, outcome, path: then("*") }),
            Public::Chance(branches) => {
                let (first, siblings) = (outcomes.len() + 1, branches.len());
                for (name, probability, _) in branches {
                    outcomes.push(Outcome {
                        parent: outcome,
                        siblings,
                        probability: probability.clone(),
                        path: then(name),
                    });
                }
                for (outcome, (name, _, tree)) in (first..).zip(branches) {
                    self.add(Start { tree, rows, outcome, path: then(name) }, later, outcomes);
                }
            }
            &Public::Move { player, ref actions } => {
                let (own, names) = (&mut self.rows[player], actions.iter().map(|action| action.0.clone()).collect());
                let first = own.count;
                own.moves.push(Move {
                    parent: rows[player],
                    first,
                    opponent_sequence: rows[1 - player],
                    outcome,
                    path: path.clone(),
                    actions: names,
                });
                own.count += actions.len();
                for (row, (name, tree)) in (first..).zip(actions) {
                    let rows = if player == 0 { [row, rows[1]] } else { [rows[0], row] };
                    self.add(Start { tree, rows, outcome, path: then(name) }, later, outcomes);
                }
            }
        }
    }

    /// How many leaves and moves follow each of a player's rows directly.
    fn fans(&self, player: usize) -> Vec<usize> {
        let (rows, mut fans) = (&self.rows[player], vec![0; self.rows[player].count]);
        let parents =
            self.leaves.iter().map(|leaf| leaf.rows[player]).chain(rows.moves.iter().map(|chosen| chosen.parent));
        parents.for_each(|row| fans[row] += 1);
        fans
    }

    /// The most of those that follow one of the player's entries.
    pub fn fan(&self, player: usize) -> usize {
        self.fans(player).into_iter().take(self.rows[player].entries.len()).max().unwrap_or(0)
    }

    pub fn showdowns(&self) -> usize {
        self.leaves.partition_point(|leaf| leaf.showdown)
    }
}

impl Move {
    /// Its row in `circuit-core`'s table.
    pub fn row(&self) -> [usize; 5] {
        [self.parent, self.first, self.actions.len(), self.opponent_sequence, self.outcome]
    }
}
