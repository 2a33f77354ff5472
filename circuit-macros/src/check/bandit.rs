//! Bandits, with the range of their losses.

use super::learners::Scope;
use super::{Bandit, Checker, Distance, Kind, Learner, Method, Node, Range, Rule, Scalar, builtins};
use crate::syntax::{Setting, Term, Value, bare};
use std::rc::Rc;
use syn::{Expr, RangeLimits};

/// Why a range is refused.
pub const LOSSES_NEED: &str = "the lowest loss must be below the highest";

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

        let explores = match &mut set.kind {
            Kind::Constrained(constrained) => {
                let explores = self.arms(&mut constrained.child, &width)?;
                match &mut constrained.method {
                    Method::Fixed(beta) | Method::Learned(beta) if beta.literal != Some(0.0) => {
                        *beta = self.converted(beta, '/', &width, "a penalty over the width of the losses' range");
                    }
                    Method::Project { distance: distance @ Distance::Natural, .. } if !explores => {
                        *distance = Distance::Mirror
                    }
                    Method::Project { .. } if !explores => {
                        self.errors.at(
                            set.span,
                            "in a bandit, `tsallis` projects in a distance of its own; leave `distance` out",
                        );
                    }
                    _ => {}
                }
                explores
            }
            _ => self.arms(&mut set, &width)?,
        };
        Some(Bandit { set, explores, losses: losses? })
    }

    /// Requires a simplex, converts its learner's step, and says whether that has to be made to explore.
    fn arms(&mut self, node: &mut Node, width: &Scalar) -> Option<bool> {
        let learner = match &mut node.kind {
            Kind::Simplex(learner) => learner,
            Kind::Broken => return None,
            _ => {
                let message =
                    "a bandit's set is `simplex(n)`, written in place: bare, or under one `intersect` or `lagrangian`";
                self.errors.at(node.span, message);
                return None;
            }
        };
        if let Learner { rule: Rule::Builtin { row, numbers, .. }, .. } = Rc::make_mut(learner) {
            let steps = row.parameters.iter().zip(numbers).filter(|(parameter, _)| parameter.field == "step");
            for step in steps.filter_map(|(_, number)| number.as_mut()) {
                *step = self.converted(step, '*', width, "a step times the width of the losses' range");
            }
        }
        Some(!learner.is(builtins::IN_BANDITS))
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
