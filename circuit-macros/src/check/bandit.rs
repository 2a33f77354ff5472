//! Bandits, with the range of their losses.

use super::learners::Scope;
use super::{
    Bandit, BanditMethod, Checker, Choices, Constrained, Dim, Distance, Graph, Kind, Learner, Method, Node, Range, Row,
    Rule, Scalar, Variable, builtins,
};
use crate::syntax::{Setting, Term, Value, bare};
use proc_macro2::Span;
use std::rc::Rc;
use syn::{Expr, RangeLimits};

/// Why a range is refused.
pub const LOSSES_NEED: &str = "the lowest loss must be below the highest";

/// The most vertices of a bandit's graph. Each is a row in a projection, whose work grows as their cube.
const MOST_VERTICES: usize = 100;

/// The most positions of all knobs under `maillard`, whose fit costs their cube.
const MOST_POSITIONS: usize = 100;

const SETS: &str = "a bandit's set is `simplex(n)`, a `product` of those, `subsets` or `paths`, written in place: bare, or under one `intersect` or `lagrangian`";

/// The equality `Σ sign × sum(x[start..end]) == bound`, and what to call it.
type Equation = (Vec<(f64, [Dim; 2])>, Scalar, String);

/// The equations of a flow of one unit. The sink's follows from the others.
fn flow_equations(graph: &Graph, span: Span) -> Vec<Equation> {
    let equation = |&vertex: &usize| {
        let signed = [(1.0, &graph.leaving[vertex]), (-1.0, &graph.entering[vertex])];
        let terms = signed
            .into_iter()
            .flat_map(|(sign, edges)| edges.iter().map(move |&edge| (sign, [edge, edge + 1].map(Dim::Known))));
        let bound = Scalar::literal(f64::from(vertex == graph.order[0]), span);
        (terms.collect(), bound, format!("the flow through {}", graph.names[vertex]))
    };
    graph.order[..graph.order.len() - 1].iter().map(equation).collect()
}

/// Makes the learner's cube in `set` the real set, by some `equations`. They join its `intersect`, if it has one.
fn impose(set: &mut Node, equations: Vec<Equation>) {
    let span = set.span;
    match &mut set.kind {
        Kind::Constrained(constrained) if matches!(constrained.method, Method::Project { .. }) => {
            for (terms, bound, text) in equations {
                let term =
                    |(sign, [start, end]): (f64, [Dim; 2])| (Scalar::literal(sign, span), Variable::Sum(start, end));
                let (written_at, extras_before) = (constrained.written.len(), constrained.extras.len());
                let terms = terms.into_iter().map(term).collect();
                constrained.rows.push(Row {
                    terms,
                    bound,
                    equality: true,
                    lock: None,
                    is_ratio: false,
                    written_at,
                    extras_before,
                });
                constrained.written.push((text, false));
            }
        }
        Kind::Constrained(constrained) => impose(&mut constrained.child, equations),
        _ => {
            let (child, method) = (take(set), Method::Project { distance: Distance::Mirror, iterations: None });
            let (rows, locks, extras, written) = Default::default();
            set.kind = Kind::Constrained(Box::new(Constrained { child, rows, locks, extras, method, written }));
            impose(set, equations);
        }
    }
}

/// Takes a set out of its place, which keeps its span and its size.
fn take(node: &mut Node) -> Node {
    Node { span: node.span, dim: node.dim.clone(), kind: std::mem::replace(&mut node.kind, Kind::Broken) }
}

impl Checker<'_> {
    pub(super) fn bandit(&mut self, term: &Term, set: &Term, options: &[Setting]) -> Option<Bandit> {
        self.parallel(term, false);
        let mut set =
            self.under(term, &Scope::outermost(builtins::IN_BANDITS), |checker, scope| checker.set(set, scope));
        let losses = match options.first().map(|option| &option.value) {
            Some(Value::Expr(range)) => self.losses(range),
            _ => Some([0.0, 1.0].map(|loss| Scalar::literal(loss, term.span))),
        };
        // The learner sees the losses divided by this, and a user's numbers keep their meaning.
        let width = losses.as_ref().map_or(Scalar::literal(1.0, term.span), |[low, high]| high.with('-', low));

        let inside = if let Kind::Constrained(constrained) = &mut set.kind { &mut constrained.child } else { &mut set };
        let (choices, most, equations) = self.choices(inside)?;
        let (method, _) = self.arms(inside, &width)?;
        if method == BanditMethod::Maillard && matches!(choices, Choices::Product) {
            let message = format!(
                "`maillard` fits all knobs together, and takes at most {MOST_POSITIONS} positions in all; `tsallis` takes more"
            );
            self.at_most(&inside.dim, MOST_POSITIONS, inside.span, &message);
        }
        if let Kind::Constrained(constrained) = &mut set.kind {
            match &mut constrained.method {
                Method::Fixed(beta) | Method::Learned(beta) if beta.literal != Some(0.0) => {
                    *beta = self.converted(beta, '/', &width, "a penalty over the width of the losses' range");
                }
                _ if method == BanditMethod::Exploring => {}
                Method::Project { distance: distance @ Distance::Natural, .. } => *distance = Distance::Mirror,
                Method::Project { .. } => {
                    let name = if method == BanditMethod::Tsallis { builtins::IN_BANDITS } else { builtins::MAILLARD };
                    self.errors.at(
                        set.span,
                        format!("in a bandit, `{name}` projects in a distance of its own; leave `distance` out"),
                    );
                }
                _ => {}
            }
        }
        if !equations.is_empty() {
            // Finding a first feasible point is work for run time.
            self.constant = false;
            impose(&mut set, equations);
        }
        Some(Bandit { set, choices, most, method, losses: losses? })
    }

    /// What a bandit on this set draws, the most actions in that, and the equations that make the set of a cube.
    fn choices(&mut self, node: &Node) -> Option<(Choices, Dim, Vec<Equation>)> {
        Some(match &node.kind {
            Kind::Simplex(_) => (Choices::One, Dim::Known(1), Vec::new()),
            Kind::Subsets { count, .. } => {
                let scalar = &self.scalar;
                let bound = Scalar {
                    tokens: quote::quote!((#count as #scalar)),
                    literal: None,
                    ..Scalar::literal(0.0, node.span)
                };
                let bound = count.known().map_or(bound, |count| Scalar::literal(count as f64, node.span));
                let size = (vec![(1.0, [Dim::Known(0), node.dim.clone()])], bound, "the size of a subset".to_owned());
                (Choices::Subsets, count.clone(), vec![size])
            }
            Kind::Paths { graph, .. } if graph.names.len() > MOST_VERTICES => {
                self.errors.at(
                    node.span,
                    format!("a bandit's graph may have {MOST_VERTICES} vertices, and this has {}", graph.names.len()),
                );
                return None;
            }
            Kind::Paths { graph, .. } => {
                (Choices::Paths(graph.clone()), Dim::Known(graph.longest()), flow_equations(graph, node.span))
            }
            _ => (Choices::Product, self.simplexes(node)?, Vec::new()),
        })
    }

    /// The number of a product's factors, which have to be simplexes.
    fn simplexes(&mut self, node: &Node) -> Option<Dim> {
        match &node.kind {
            Kind::Simplex(_) => Some(Dim::Known(1)),
            Kind::Product { children, .. } => {
                children.iter().try_fold(Dim::Known(0), |count, child| Some(count.with('+', &self.simplexes(child)?)))
            }
            Kind::Repeat { child, copies, .. } => Some(self.simplexes(child)?.with('*', copies)),
            Kind::Broken => None,
            _ => {
                self.errors.at(node.span, SETS);
                None
            }
        }
    }

    /// Makes the learners in a set those of a bandit. Returns their method, and their name unless they have to be made to explore.
    fn arms(&mut self, node: &mut Node, width: &Scalar) -> Option<(BanditMethod, Option<String>)> {
        let is_simplex = matches!(node.kind, Kind::Simplex(_));
        let learner = match &mut node.kind {
            Kind::Simplex(learner) | Kind::Subsets { learner, .. } | Kind::Paths { learner, .. } => learner,
            Kind::Repeat { child, .. } => return self.arms(child, width),
            Kind::Product { children, .. } => {
                let (first, others) = children.split_first_mut()?;
                let shared = self.arms(first, width)?;
                for child in others {
                    if self.arms(child, width)? != shared {
                        let message = "in a bandit, `tsallis` or `maillard` learns on all of a product, with one memory; write it before `product`";
                        self.errors.at(child.span, message);
                        return None;
                    }
                }
                return Some(shared);
            }
            _ => return None,
        };
        if learner.is(builtins::IN_BANDITS) || learner.is(builtins::MAILLARD) {
            let method = if learner.is(builtins::MAILLARD) { BanditMethod::Maillard } else { BanditMethod::Tsallis };
            let name = learner.name.clone();
            node.kind = Kind::Estimating(Box::new(take(node)));
            return Some((method, Some(name)));
        } else if !is_simplex {
            self.errors.at(
                node.span,
                format!(
                    "a bandit on `subsets` or `paths` learns by `tsallis` or `maillard`, and not by `{}`",
                    learner.name
                ),
            );
            return None;
        }
        if let Learner { rule: Rule::Builtin { row, numbers, .. }, .. } = Rc::make_mut(learner) {
            let steps = row.parameters.iter().zip(numbers).filter(|(parameter, _)| parameter.field == "step");
            for step in steps.filter_map(|(_, number)| number.as_mut()) {
                *step = self.converted(step, '*', width, "a step times the width of the losses' range");
            }
        }
        Some((BanditMethod::Exploring, None))
    }

    /// A user's number, times or over the `width`.
    fn converted(&mut self, number: &Scalar, symbol: char, width: &Scalar, what: &str) -> Scalar {
        if width.literal == Some(1.0) {
            return number.clone();
        }
        let range = number.test.as_ref().map_or(Range::Positive, |test| test.range);
        self.ranged(number.with(symbol, width), what, range)
    }

    fn losses(&mut self, expr: &Expr) -> Option<[Scalar; 2]> {
        let errors = self.errors.count();
        let Expr::Range(syn::ExprRange { start: Some(low), limits: RangeLimits::Closed(_), end: Some(high), .. }) =
            bare(expr)
        else {
            self.errors.over(expr, "write `losses = low..=high`, with both ends");
            return None;
        };
        let losses = [low, high].map(|end| self.scalar(end, "the ends of the losses' range", Range::Any));
        if losses[0].literal.zip(losses[1].literal).is_some_and(|(low, high)| self.rounded(low) >= self.rounded(high)) {
            self.errors.over(expr, LOSSES_NEED);
        }
        (self.errors.count() == errors).then_some(losses)
    }
}
