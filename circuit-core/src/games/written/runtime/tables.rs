//! The tables of a tree that comes at run time: those that the macro emits as constants.

use super::layout::{Layout, Public};
use super::tree::Number;
use crate::checkpoint::mix;
use crate::error::Error;
use crate::kernel::Vector;
use crate::scalar::Real;
use crate::tree::{BoardClass, MOST_REVEALS, Rows, Shape, Street, Turn};
use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

/// What a [`Street`] borrows.
#[derive(Clone, PartialEq)]
struct StreetTables {
    entries: [Vec<u32>; 2],
    moves: [Vec<[u32; 5]>; 2],
    rows: [usize; 2],
    fans: [usize; 2],
    leaves: Vec<[u32; 2]>,
    showdowns: usize,
    subgames: Vec<[u32; 6]>,
}

/// A tree, laid out.
#[derive(Clone)]
pub struct TreeTables {
    /// The tree itself.
    pub root: Public<Number>,
    /// For each street and player, the place of each move by its path, with `*` for each revealed card.
    paths: Vec<[BTreeMap<String, usize>; 2]>,
    /// The place among the numbers of each outcome of chance, likewise.
    outcomes: BTreeMap<String, usize>,
    streets: Vec<StreetTables>,
    chances: Vec<[u32; 2]>,
    extras: Vec<u32>,
    depth: [usize; 2],
    sums: [usize; 2],
    numbers: Vec<Number>,
}

/// What a [`Shape`] borrows.
pub struct ShapeView<'a> {
    streets: [Street<'a>; MOST_REVEALS + 1],
    classes: [&'a [BoardClass]; MOST_REVEALS + 1],
    /// The numbers of both that are in use.
    counts: [usize; 2],
    rest: Shape<'a>,
}

impl ShapeView<'_> {
    /// Has the leaves of the last street read the numbers from this place on.
    pub fn read_from(&mut self, number: usize) {
        self.streets[self.counts[0] - 1].first_leaf = number;
    }

    /// The shape.
    pub fn shape(&self) -> Shape<'_> {
        Shape { streets: &self.streets[..self.counts[0]], classes: &self.classes[..self.counts[1]], ..self.rest }
    }
}

fn words<const K: usize>(rows: impl Iterator<Item = [usize; K]>) -> Vec<[u32; K]> {
    rows.map(|row| row.map(|entry| entry as u32)).collect()
}

impl TreeTables {
    /// Lays out a tree.
    pub fn new(root: &Public<Number>) -> Self {
        let layout = Layout::of(root);
        let streets = layout.streets.iter().map(|street| StreetTables {
            entries: street.rows.each_ref().map(|rows| rows.entries.iter().map(|&row| row as u32).collect()),
            moves: street.rows.each_ref().map(|rows| words(rows.moves.iter().map(|chosen| chosen.row()))),
            rows: street.rows.each_ref().map(|rows| rows.count),
            fans: [0, 1].map(|player| street.fan(player)),
            leaves: words(street.leaves.iter().map(|leaf| leaf.rows)),
            showdowns: street.showdowns(),
            subgames: words(street.subgames.iter().copied()),
        });
        let leaves: usize = layout.streets.iter().map(|street| street.leaves.len()).sum();
        Self {
            root: root.clone(),
            streets: streets.collect(),
            outcomes: layout.outcomes.iter().map(|outcome| outcome.path.clone()).zip(leaves..).collect(),
            chances: words(layout.chances()),
            extras: layout.extras().map(|place| place as u32).collect(),
            depth: layout.depth(),
            sums: layout.sums(),
            numbers: layout.numbers().cloned().collect(),
            paths: (layout.streets.into_iter())
                .map(|street| {
                    street.rows.map(|rows| rows.moves.into_iter().map(|chosen| chosen.path).zip(0..).collect())
                })
                .collect(),
        }
    }

    /// Its shape, for players with these `cards` and hands of `hand` cards, on the boards of these `classes`.
    pub fn view<'a>(&'a self, cards: [usize; 2], hand: usize, classes: &'a [Vec<BoardClass>]) -> ShapeView<'a> {
        let Self { chances, extras, depth, sums, .. } = self;
        let mut view = ShapeView {
            streets: [Street::EMPTY; _],
            classes: [&[]; _],
            counts: [self.streets.len(), classes.len()],
            rest: Shape { cards, hand, streets: &[], classes: &[], chances, extras, depth: *depth, sums: *sums },
        };
        let mut first_leaf = 0;
        for (street, own) in view.streets.iter_mut().zip(&self.streets) {
            let rows = [0, 1].map(|player| Rows {
                entries: &own.entries[player],
                moves: &own.moves[player],
                count: own.rows[player],
                fan: own.fans[player],
            });
            *street =
                Street { rows, leaves: &own.leaves, showdowns: own.showdowns, first_leaf, subgames: &own.subgames };
            first_leaf += own.leaves.len();
        }
        view.classes.iter_mut().zip(classes).for_each(|(slice, classes)| *slice = classes);
        view
    }

    /// The number of streets.
    pub fn streets(&self) -> usize {
        self.streets.len()
    }

    /// The last street that has a showdown, if any has.
    pub fn last_showdowns(&self) -> Option<usize> {
        self.streets.iter().rposition(|street| street.showdowns > 0)
    }

    /// The most actions of a move.
    pub fn most_actions(&self) -> usize {
        let moves = self.streets.iter().flat_map(|street| &street.moves).flatten();
        moves.map(|chosen| crate::tree::Move::read(chosen).actions).max().unwrap_or(0)
    }

    /// The number of its amounts and probabilities.
    pub fn number_count(&self) -> usize {
        self.numbers.len()
    }

    /// The largest magnitude of a leaf's amount, among its `numbers`. Each may be a matrix.
    pub fn largest_amount<T: Real>(&self, numbers: &[T]) -> T {
        let (width, outcomes) = (numbers.len() / self.numbers.len(), self.outcome_places());
        numbers[..width * outcomes.start].largest().greater(numbers[width * outcomes.end..].largest())
    }

    /// The places of the outcomes' probabilities among the numbers.
    fn outcome_places(&self) -> Range<usize> {
        let leaves = self.streets.iter().map(|street| street.leaves.len()).sum();
        leaves..leaves + self.outcomes.len()
    }

    /// The place among those numbers of the outcome of chance that has this `path`.
    pub fn outcome(&self, path: &str) -> Option<usize> {
        self.outcomes.get(path).copied()
    }

    /// Whether both have the same moves and leaves, whatever their names and numbers.
    pub fn is_like(&self, other: &Self) -> bool {
        self.streets == other.streets
    }

    /// The place among a street's moves of the player's move that has this `path`.
    pub fn turn(&self, street: usize, player: usize, path: &str) -> Option<usize> {
        self.paths.get(street)?[player].get(path).copied()
    }

    /// The path to a move.
    pub fn path(&self, Turn { player, street, turn }: Turn) -> &str {
        self.paths[street][player].iter().find(|known| *known.1 == turn).map_or("", |known| known.0)
    }

    /// The paths to all of a player's moves, street by street in the order of the tree.
    pub fn paths(&self, player: usize) -> impl Iterator<Item = &str> {
        self.paths.iter().flat_map(move |paths| {
            BTreeMap::from_iter(paths[player].iter().map(|(path, turn)| (turn, &path[..]))).into_values()
        })
    }

    /// Appends the tree's numbers to `out`, each as a matrix of these `types`, times the chance of coming to it.
    ///
    /// # Errors
    ///
    /// One is out of range, or is a matrix of another size.
    pub fn write_numbers<T: Real>(&self, types: [usize; 2], out: &mut Vec<T>) -> Result<(), Error> {
        let (width, view, outcomes) = (types[0] * types[1], self.view(types, 0, &[]), self.outcome_places());
        for (place, number) in self.numbers.iter().enumerate() {
            match number {
                Number::One(number) => out.extend(core::iter::repeat_n(T::nearest(*number), width)),
                Number::ByTypes(rows, entries) if [*rows, entries.len()] == [types[0], width] => {
                    out.extend(entries.iter().map(|&entry| T::nearest(entry)));
                }
                Number::ByTypes(..) => {
                    return Err(Error::InvalidParameter(
                        "a matrix of amounts needs a row and a column for each of the game's `types`",
                    ));
                }
            }
            let (least, mistake) = match !outcomes.contains(&place) {
                true => (-T::LIMIT, "an amount of the tree is NaN, infinite or too large for the scalar"),
                false => (T::ZERO, "a probability of a `chance` is negative, NaN or infinite"),
            };
            let is_sound = out[place * width..].iter().all(|&entry| least <= entry && entry <= T::LIMIT);
            is_sound.then_some(()).ok_or(Error::InvalidParameter(mistake))?;
        }
        view.shape().apply_chance(out, width)
    }

    /// A digest of the tree and its names, without its numbers. A checkpoint holds it, so it never changes.
    pub fn digest(&self) -> u32 {
        fn add(digest: u32, tree: &Public<Number>) -> u32 {
            let branch = |digest: u32, name: &String, tree: &Public<Number>| {
                add(name.bytes().fold(mix(digest, name.len() as u32), |digest, byte| mix(digest, byte.into())), tree)
            };
            match tree {
                Public::Move { player, actions } => {
                    let head = mix(mix(digest, *player as u32), actions.len() as u32);
                    actions.iter().fold(head, |digest, (name, tree)| branch(digest, name, tree))
                }
                Public::Chance(outcomes) => {
                    let head = mix(mix(digest, 2), outcomes.len() as u32);
                    outcomes.iter().fold(head, |digest, (name, _, tree)| branch(digest, name, tree))
                }
                Public::Leaf { showdown, .. } => mix(digest, 3 + u32::from(*showdown)),
                Public::Reveal(tree) => add(mix(digest, 5), tree),
            }
        }
        add(0, &self.root)
    }
}
