//! From tokens to a syntax tree. Where a part does not parse, its error is recorded and a
//! `Broken` stands in, so that the mistakes around it are found too.

#![allow(clippy::large_enum_variant, reason = "a tree has few nodes, and lives for one expansion")]

mod arguments;
mod constraints;
mod game;
mod item;
mod limits;
mod set;
mod written;

pub use item::parse;
pub use written::{Argument, Branch, CHANCE, DEAL, PARTS, Private, Subtree, Tree, Written};

use proc_macro2::{Span, TokenStream};
use syn::{Attribute, Expr, Ident, Path, Type, Visibility};

/// One invocation of the macro.
pub enum Input {
    Items(Vec<Item>),
    /// An expression, which gives a `Result` if it began with `try`.
    Expression {
        item: Box<Item>,
        fallible: bool,
    },
}

/// `struct Name<scalar>(parameters) = body;`, or the same made up for an expression.
pub struct Item {
    pub attributes: Vec<Attribute>,
    pub visibility: Visibility,
    pub name: Ident,
    pub scalar: Option<Ident>,
    pub parameters: Vec<(Ident, Type)>,
    pub body: Term,
    /// The body as written.
    pub source: TokenStream,
    /// Whether any part failed to parse.
    pub broken: bool,
}

/// A set or a game, with what is written before it.
pub struct Term {
    /// The name of the set.
    pub span: Span,
    /// The learners, outermost first.
    pub learners: Vec<Learner>,
    pub parallel: Option<Span>,
    pub kind: Kind,
}

/// `optimistic name(arguments) on`.
pub struct Learner {
    pub optimistic: Option<Span>,
    pub path: Path,
    pub plus: bool,
    pub arguments: Option<Vec<Expr>>,
}

pub enum Kind {
    Simplex(Expr),
    Swap(Box<Term>),
    Subsets(Expr, Expr),
    /// Each edge's tail and head.
    Paths(Vec<[Vertex; 2]>),
    Point(Expr),
    Interval(Expr, Expr),
    Cuboid(Expr, Expr),
    Ball(Expr, Expr),
    Polytope(Vec<Expr>),
    Product(Vec<Term>),
    Repeat(Box<Term>, Expr),
    Hull(Vec<Term>),
    Minkowski(Vec<Term>),
    Affine(Box<Term>, Expr, Option<Expr>),
    Infoset(Vec<(Ident, Option<Term>)>),
    Treeplex(Expr, Expr),
    Constrained {
        projects: bool,
        child: Box<Term>,
        constraints: Vec<Constraint>,
        options: Vec<Setting>,
    },
    Named(Named),
    Game(Box<Game>),
    GeneralGame(Box<GeneralGame>),
    Bandit(Box<Term>, Vec<Setting>),
    Paced(Box<Term>, Vec<Setting>),
    /// `_`, a player's own treeplex in a game file or a written game.
    Hole,
    Broken,
}

/// A vertex of a graph, by a name or a number.
#[derive(Clone)]
pub struct Vertex {
    pub name: String,
    pub span: Span,
}

/// `Type` or `Type = value`.
pub struct Named {
    pub ty: Type,
    pub value: Option<Expr>,
}

pub enum Constraint {
    /// One comparison, or the two of a chain.
    Comparisons(Vec<Expr>),
    /// A set or a user's function, and its tokens.
    Term(Term, TokenStream),
}

/// `name = value`, after the other arguments.
pub struct Setting {
    pub name: Ident,
    pub value: Value,
}

pub enum Value {
    Expr(Expr),
    Named(Named),
    Term(Term),
    /// Sets in brackets, and where those are.
    Terms(Vec<Term>, Span),
}

pub struct GeneralGame {
    /// A file, or else the players' sets.
    pub file: Option<Expr>,
    pub players: Vec<Term>,
    pub options: Vec<Setting>,
}

pub struct Game {
    pub source: Source,
    pub options: Vec<Setting>,
}

pub enum Source {
    File(Expr),
    Matrix(Term, Term, Expr),
    Operator(Term, Term, Named),
    Written(Written),
    Broken,
}

impl Term {
    pub fn new(span: Span, kind: Kind) -> Self {
        Self { span, learners: Vec::new(), parallel: None, kind }
    }
}

/// An expression without the parentheses, or a `macro_rules!`'s invisible group, around it.
pub fn bare(mut expr: &Expr) -> &Expr {
    loop {
        expr = match expr {
            Expr::Paren(inner) => &inner.expr,
            Expr::Group(inner) => &inner.expr,
            _ => return expr,
        };
    }
}

/// The expression's name, if it is a single identifier.
pub fn name_of(expr: &Expr) -> Option<&Ident> {
    if let Expr::Path(path) = bare(expr) { path.path.get_ident().filter(|_| path.qself.is_none()) } else { None }
}

/// The name and the arguments, if the expression calls a function by a single identifier.
pub fn call_of(expr: &Expr) -> Option<(String, Vec<&Expr>)> {
    let Expr::Call(call) = bare(expr) else { return None };
    Some((name_of(&call.func)?.to_string(), call.args.iter().collect()))
}

/// Whether a name is written as a variable or a function is, and not as a type or a constant.
pub fn is_lowercase(name: &Ident) -> bool {
    name.to_string().trim_start_matches('_').starts_with(char::is_lowercase)
}
