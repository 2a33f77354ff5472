//! The checked circuit.

#![allow(clippy::large_enum_variant, reason = "a tree has few nodes, and lives for one expansion")]

use super::builtins::Builtin;
use crate::layout;
use crate::syntax::Item;
use proc_macro2::{Span, TokenStream};
use std::rc::Rc;
use syn::Ident;

/// One invocation of the macro.
pub struct Program<'a> {
    pub circuits: Vec<Circuit<'a>>,
    /// For an expression, whether it gives a `Result`.
    pub expression: Option<bool>,
    /// The files and environment variables on which the expansion depends.
    pub watched: Vec<String>,
    pub variables: Vec<String>,
}

pub struct Circuit<'a> {
    pub item: &'a Item,
    pub scalar: Ident,
    pub parts: Ident,
    pub constants: Constants,
    /// Whether `new` can be a `const fn`.
    pub constant: bool,
    /// None if the definition is in error.
    pub body: Option<Body>,
}

/// What is left to the compiler.
#[derive(Clone, Default)]
pub struct Constants {
    /// The expressions of the constants `SIZE_0`, `SIZE_1` and so on.
    pub sizes: Vec<TokenStream>,
    /// Expressions of type `()` that fail to compile if the definition is wrong.
    pub assertions: Vec<TokenStream>,
    /// What each inferred dimension turned out to equal, if anything.
    pub inferred: Vec<Option<Dim>>,
    /// A name that may be a generic parameter and gives the only inferred dimension, and the statement that tests it.
    pub generic: Option<(Ident, TokenStream)>,
}

pub enum Body {
    Set(Node),
    Game(Box<Game>),
    GeneralGame(Box<GeneralGame>),
    /// A written game on the heap, unless it has a mistake.
    RuntimeGame(Option<Box<RuntimeGame>>),
    Bandit(Box<Bandit>),
    Paced(Box<Paced>),
}

/// A number of coordinates, or another size.
#[derive(Clone)]
pub enum Dim {
    Known(usize),
    /// A const expression, and how to show it.
    Const(TokenStream, String),
    /// That of a local variable, which only type inference sees.
    Inferred(usize),
    /// That of something in error. It agrees with everything.
    Unknown,
}

/// When a value is known.
#[derive(Clone, Copy, PartialEq, PartialOrd, Eq, Ord)]
pub enum Timing {
    Compile,
    /// It depends on parameters, in ways that a `const fn` can follow.
    Construct,
    Run,
}

/// The numbers allowed in some place, and the message for any other.
#[derive(Clone)]
pub struct Test {
    pub range: Range,
    pub message: String,
}

#[derive(Clone, Copy)]
pub enum Range {
    Any,
    NonNegative,
    Positive,
    /// Two or more.
    Memory,
    /// An upper bound, which may be infinite.
    Ceiling,
    /// The same, negated.
    Floor,
}

#[derive(Clone)]
pub struct Scalar {
    pub tokens: TokenStream,
    pub span: Span,
    /// Its value, if it is made of literals alone.
    pub literal: Option<f64>,
    pub timing: Timing,
    /// The test that is still to be made.
    pub test: Option<Test>,
}

/// A vector or a matrix.
pub struct Numbers {
    /// One expression for the whole, or one for each column.
    pub source: Source,
    pub span: Span,
    pub rows: Dim,
    pub columns: Dim,
    /// Its entries, if they are all literals.
    pub literals: Option<Vec<f64>>,
    pub timing: Timing,
    pub test: Test,
}

pub enum Source {
    Whole(TokenStream),
    Columns(Vec<TokenStream>),
}

#[derive(Clone)]
pub struct Learner {
    /// As a user would write it.
    pub name: String,
    pub rule: Rule,
}

#[derive(Clone)]
pub enum Rule {
    /// A row of the table, with a number for each parameter that is given or has a default.
    Builtin { row: &'static Builtin, optimistic: bool, numbers: Vec<Option<Scalar>>, memory: Option<Scalar> },
    /// A user's type, which takes the number of actions as its last generic argument.
    Own { path: syn::Path, arguments: Option<Vec<syn::Expr>> },
    /// `swap`, with the learner of each action's replacement.
    Swap(Rc<Learner>),
}

impl Learner {
    /// Whether it plays a step ahead.
    pub fn is_optimistic(&self) -> bool {
        matches!(self.rule, Rule::Builtin { optimistic: true, .. })
    }

    /// Whether it is the built-in learner of this name.
    pub fn is(&self, name: &str) -> bool {
        matches!(self.rule, Rule::Builtin { row, .. } if row.names.contains(&name))
    }

    /// Whether it learns on intervals, boxes and balls.
    pub fn suits_bodies(&self) -> bool {
        matches!(self.rule, Rule::Builtin { row, .. } if row.bodies)
    }
}

pub struct Node {
    pub span: Span,
    pub dim: Dim,
    pub kind: Kind,
}

impl Node {
    /// The sets that it is made of, leaving out those that only constrain it.
    pub fn children(&self) -> Vec<&Self> {
        match &self.kind {
            Kind::Product { children, .. } | Kind::Hull { children, .. } | Kind::Minkowski { children, .. } => {
                children.iter().collect()
            }
            Kind::Repeat { child, .. } | Kind::Affine { child, .. } => vec![child],
            Kind::Infoset { actions, .. } => actions.iter().filter_map(|action| action.1.as_ref()).collect(),
            Kind::Constrained(constrained) => vec![&constrained.child],
            _ => Vec::new(),
        }
    }

    /// The set under all of its constraints.
    pub fn unconstrained(&self) -> &Self {
        if let Kind::Constrained(constrained) = &self.kind { constrained.child.unconstrained() } else { self }
    }

    /// Itself and all the sets below it.
    pub fn all(&self) -> Vec<&Self> {
        std::iter::once(self).chain(self.children().into_iter().flat_map(Self::all)).collect()
    }
}

pub enum Kind {
    Simplex(Rc<Learner>),
    Subsets {
        learner: Rc<Learner>,
        count: Dim,
    },
    Paths {
        learner: Rc<Learner>,
        graph: Rc<super::Graph>,
        /// The product of the vertices' simplexes, if any has a choice.
        learners: Option<Box<Node>>,
    },
    /// A simplex, `subsets` or `paths` in a bandit, whose `tsallis` or `maillard` is given its step.
    Estimating(Box<Node>),
    Point(Numbers),
    Cuboid {
        learner: Rc<Learner>,
        low: Numbers,
        high: Numbers,
    },
    Ball {
        learner: Rc<Learner>,
        radius: Scalar,
    },
    Polytope {
        learner: Rc<Learner>,
        vertices: Numbers,
    },
    Product {
        children: Vec<Node>,
        parallel: bool,
    },
    Repeat {
        child: Box<Node>,
        copies: Dim,
        parallel: bool,
    },
    Hull {
        mixer: Rc<Learner>,
        children: Vec<Node>,
        parallel: bool,
    },
    Minkowski {
        children: Vec<Node>,
        parallel: bool,
    },
    Affine {
        child: Box<Node>,
        matrix: Numbers,
        offset: Option<Numbers>,
    },
    Infoset {
        mixer: Rc<Learner>,
        actions: Vec<(String, Option<Node>)>,
    },
    Treeplex {
        learner: Rc<Learner>,
        file: Rc<File>,
        player: usize,
        locks: Vec<Lock>,
    },
    /// A player's treeplex in a written game.
    Written {
        learner: Rc<Learner>,
        game: Rc<Written>,
        player: usize,
        locks: Vec<Lock>,
    },
    Constrained(Box<Constrained>),
    /// A type, whose dimension is in `size`. If `wired`, it is an earlier item that a `const fn` can make.
    Named {
        plugin: Plugin,
        size: Dim,
        wired: bool,
        names: super::names::Names,
    },
    Broken,
}

/// A user's type, with its value if one is given.
pub struct Plugin {
    pub ty: syn::Type,
    pub value: Option<TokenStream>,
}

/// A game file, read and laid out.
pub struct File {
    /// The path as the user wrote it.
    pub name: String,
    pub game: layout::Game,
}

/// A game that is written in the macro, laid out.
pub struct Written {
    pub span: Span,
    pub private: Private,
    /// The cards that each player is dealt from, or that player's types, and an expression for their names.
    pub cards: [Dim; 2],
    pub names: [TokenStream; 2],
    /// The tree, whose numbers are places among the `amounts`, and its layout.
    pub root: layout::Public<usize>,
    pub layout: layout::Layout<usize>,
    pub amounts: super::Amounts,
    /// In their place, an expression for a `Tree`.
    pub given: Option<TokenStream>,
    /// Whether its sizes come at run time. It then has no `dims`.
    pub on_heap: bool,
    /// Each player's coordinates.
    pub dims: [Dim; 2],
}

/// What the players of a written game know alone.
pub enum Private {
    None,
    Types(Numbers),
    Deal(Deal),
}

impl Private {
    /// The names that a hand has.
    pub fn hand(&self) -> usize {
        match self {
            Self::None => 0,
            Self::Types(_) => 1,
            Self::Deal(deal) => deal.hand,
        }
    }
}

pub struct Deal {
    pub deck: Dim,
    pub hand: usize,
    /// A closure of a hand and a board.
    pub rank: Option<TokenStream>,
    pub ranges: Option<[TokenStream; 2]>,
    pub board: Option<TokenStream>,
    pub suits: Option<Dim>,
}

/// Some information sets at one move of a written game.
pub struct Spots {
    pub game: Rc<Written>,
    pub player: usize,
    /// The move's place in its street.
    pub turn: usize,
    /// The cards that are named.
    pub hand: Option<[Dim; 2]>,
    pub revealed: Vec<Option<Dim>>,
    pub count: Dim,
    /// The action that the term names, as it is written.
    pub action: TokenStream,
    pub name: String,
}

/// How the sequences of several information sets enter a constraint.
#[derive(Clone)]
pub enum Reading {
    /// Each in a row of its own.
    Each,
    /// Added up.
    Sum,
    /// Averaged by the player's range, times a closure of the hand if there is one.
    Share(Option<TokenStream>),
}

pub struct Constrained {
    pub child: Node,
    pub rows: Vec<Row>,
    /// All the locks on the child's treeplex.
    pub locks: Vec<Lock>,
    pub extras: Vec<Extra>,
    pub method: Method,
    /// The constraints as written, each with whether it is an extra.
    pub written: Vec<(String, bool)>,
}

/// `Σ terms <= bound`, or `= bound`.
pub struct Row {
    pub terms: Vec<(Scalar, Variable)>,
    pub bound: Scalar,
    pub equality: bool,
    /// The same, if it fixes one probability.
    pub lock: Option<Lock>,
    /// Whether it bounds probabilities, so that its last term is their reach.
    pub is_ratio: bool,
    /// Its place among the constraints as written.
    pub written_at: usize,
    /// How many functions and sets are written before it.
    pub extras_before: usize,
}

/// An action's fixed probability, at a set whose actions are at `first + action * stride`.
#[derive(Clone)]
pub struct Lock {
    /// In a written game, the sets, whose places only the wiring knows.
    pub spots: Option<Rc<Spots>>,
    pub first: usize,
    pub stride: usize,
    pub actions: usize,
    pub action: usize,
    pub probability: Scalar,
}

pub enum Variable {
    /// The sum of a range of coordinates.
    Sum(Dim, Dim),
    /// Each of a range of coordinates, in a row of its own.
    Each(Dim, Dim),
    Dot(Box<Numbers>),
    /// The inner product with each row of a matrix, in a row of its own.
    Matrix(Box<Numbers>),
    /// The sequences of an action at some sets of a written game, or without one those that lead there.
    Spots {
        spots: Rc<Spots>,
        action: Option<usize>,
        reading: Reading,
    },
}

/// `factor * norm1(x[start..end] - center) <= bound`.
pub struct Norm {
    pub start: Dim,
    pub end: Dim,
    pub center: Scalar,
    pub factor: Scalar,
    pub bound: Scalar,
}

pub enum Extra {
    Norm(Norm),
    Function(Plugin),
    Within(Plugin),
    Inside(Node),
}

pub enum Method {
    Fixed(Scalar),
    /// With the user's `max`, or zero.
    Learned(Scalar),
    Project {
        distance: Distance,
        iterations: Option<TokenStream>,
    },
}

pub enum Distance {
    Natural,
    Euclidean,
    /// That of a bandit's `tsallis`.
    Mirror,
    Weighted(Numbers),
    Own(Plugin),
}

pub struct Bandit {
    /// Its set, bare or under constraints.
    pub set: Node,
    pub choices: Choices,
    /// The most actions in a pick.
    pub most: Dim,
    pub method: BanditMethod,
    /// The lowest and the highest loss.
    pub losses: [Scalar; 2],
}

/// What a bandit draws.
#[derive(Clone)]
pub enum Choices {
    One,
    Product,
    Subsets,
    Paths(Rc<super::Graph>),
}

/// How it learns.
#[derive(Clone, Copy, PartialEq)]
pub enum BanditMethod {
    Tsallis,
    Maillard,
    /// By any other learner, which has to be made to explore.
    Exploring,
}

pub struct Paced {
    pub set: Node,
    pub budgets: Numbers,
    /// The horizon, as a `u64`.
    pub rounds: TokenStream,
}

pub struct Game {
    pub players: [Node; 2],
    pub payoff: Payoff,
    pub regularizers: [Option<Regularizer>; 2],
    pub averaging: Option<Dim>,
    pub updates: Updates,
    /// Where it names the learner `anchored`.
    pub anchored: Option<Span>,
    /// Whether it is a written game that runs a board at a time.
    pub on_boards: bool,
}

pub struct GeneralGame {
    pub players: Vec<Node>,
    pub payoffs: GeneralPayoffs,
    /// The cells of the table, or the leaves of the tree.
    pub cells: Dim,
    pub averaging: Option<Dim>,
}

pub enum GeneralPayoffs {
    File(Rc<File>),
    /// Each player's: a matrix if there are two, and otherwise a vector in which the last player's axis varies fastest.
    Tables(Vec<Numbers>),
}

pub struct RuntimeGame {
    pub written: Rc<Written>,
    pub players: [Node; 2],
    pub regularizers: [Option<Regularizer>; 2],
    pub learner: Rc<Learner>,
    pub storage: super::builtins::Storage,
    pub averaging: Option<Dim>,
    pub updates: Updates,
}

/// The option `updates`, in the order of `circuit-core`'s type of this name.
#[derive(Clone, Copy, PartialEq)]
pub enum Updates {
    Alternating,
    Simultaneous,
    Midpoint,
}

pub enum Payoff {
    File(Rc<File>),
    Written(Rc<Written>),
    Matrix(Numbers),
    Operator(Plugin),
}

pub enum Regularizer {
    Entropy(Scalar),
    SquaredDistance(Numbers, Scalar),
    Own(Plugin),
}
