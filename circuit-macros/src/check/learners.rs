//! Learners' names, and which sets each applies to.

use super::{Checker, File, Learner, Range, Rule, Scalar};
use crate::report::suggest;
use crate::syntax::{self, Term, is_lowercase};
use proc_macro2::Span;
use quote::ToTokens;
use std::cell::Cell;
use std::rc::Rc;
use syn::spanned::Spanned;

const NAMES: &[&str] = &["rm", "rm+", "cfr", "cfr+", "dcfr", "prm+", "pcfr+", "sapcfr+", "pdcfr+", "hedge", "ogd"];

/// What a set inherits from those around it.
#[derive(Clone)]
pub struct Scope {
    simplexes: Rc<Learner>,
    bodies: Rc<Learner>,
    /// How many simplexes, and how many intervals, boxes and balls, have asked for a learner.
    asked: Rc<Cell<[usize; 2]>>,
    /// What `_` stands for: nothing outside a game file's options, or in them the file, if it
    /// could be read, and the player.
    pub hole: Option<(Option<Rc<File>>, usize)>,
}

/// `pdcfr+` with its usual numbers.
fn pdcfr(span: Span) -> Rule {
    Rule::Pdcfr { alpha: Scalar::literal(1.7, span), share: Scalar::literal(1.0 / 3.0, span) }
}

impl Scope {
    pub fn outermost(in_game: bool) -> Self {
        let learner = |name: &str, rule| Rc::new(Learner { name: name.to_owned(), rule });
        Self {
            simplexes: if in_game { learner("pdcfr+", pdcfr(Span::call_site())) } else { learner("rm+", Rule::RmPlus) },
            bodies: learner("ogd", Rule::Ogd { optimistic: false, step: None }),
            asked: Rc::default(),
            hole: None,
        }
    }

    /// The learner of a simplex or a mixer.
    pub fn on_simplex(&self) -> Rc<Learner> {
        self.asked.update(|[simplexes, bodies]| [simplexes + 1, bodies]);
        self.simplexes.clone()
    }

    /// The learner of an interval, a box or a ball.
    pub fn on_body(&self) -> Rc<Learner> {
        self.asked.update(|[simplexes, bodies]| [simplexes, bodies + 1]);
        self.bodies.clone()
    }
}

impl Checker<'_> {
    /// Checks what `term` holds, under its learners, and then that each of them fits it.
    pub(super) fn under<R>(&mut self, term: &Term, outer: &Scope, check: impl FnOnce(&mut Self, &Scope) -> R) -> R {
        let (mut scope, mut chosen) = (outer.clone(), Vec::new());
        for written in &term.learners {
            let Some(learner) = self.learner(written).map(Rc::new) else { continue };
            if matches!(learner.rule, Rule::Ogd { .. }) {
                scope.bodies = learner.clone();
            }
            scope.simplexes = learner.clone();
            chosen.push((written, learner));
        }
        let (before, errors) = (scope.asked.get(), self.errors.count());
        let checked = check(self, &scope);
        let [simplexes, bodies] = [0, 1].map(|kind| scope.asked.get()[kind] > before[kind]);
        let sound = self.errors.count() == errors && !self.item.broken;
        for (written, learner) in chosen.into_iter().filter(|_| sound && !simplexes) {
            let name = &learner.name;
            if !bodies {
                let message = format!(
                    "`{name}` has nothing to learn here: a point needs no learner, and a named type keeps its own"
                );
                self.errors.over(&written.path, message);
            } else if !matches!(learner.rule, Rule::Ogd { .. }) {
                self.errors.over(
                    &written.path,
                    format!("`{name}` learns on simplexes only; use `ogd` on an interval, a box or a ball"),
                );
            }
        }
        checked
    }

    fn learner(&mut self, written: &syntax::Learner) -> Option<Learner> {
        let (path, span) = (&written.path, written.path.span());
        let name = path.to_token_stream().to_string().replace(' ', "") + if written.plus { "+" } else { "" };
        let (optimistic, arguments) = (written.optimistic.is_some(), written.arguments.as_deref().unwrap_or_default());
        let rule = match (name.as_str(), arguments) {
            _ if !written.plus && !path.get_ident().is_some_and(is_lowercase) => {
                self.constant = false;
                Rule::Own { path: path.clone(), arguments: written.arguments.clone() }
            }
            ("rm" | "cfr", []) => Rule::Rm,
            ("rm+" | "cfr+", []) => Rule::RmPlus,
            ("prm+" | "pcfr+", []) => Rule::Predictive { parts: 1 },
            ("sapcfr+", []) => Rule::Predictive { parts: 3 },
            ("dcfr", []) => Rule::Dcfr { alpha: Scalar::literal(1.5, span), beta: Scalar::literal(0.0, span) },
            ("dcfr", [alpha, beta]) => Rule::Dcfr {
                alpha: self.scalar(alpha, "alpha", Range::Any),
                beta: self.scalar(beta, "beta", Range::Any),
            },
            ("pdcfr+", []) => pdcfr(span),
            ("pdcfr+", [alpha, share]) => Rule::Pdcfr {
                alpha: self.scalar(alpha, "alpha", Range::Any),
                share: self.scalar(share, "the prediction's share", Range::NonNegative),
            },
            ("hedge" | "ogd", [] | [_]) => {
                let step = arguments.first().map(|step| self.scalar(step, "a step", Range::Positive));
                if name == "hedge" { Rule::Hedge { optimistic, step } } else { Rule::Ogd { optimistic, step } }
            }
            _ => {
                let message = match name.as_str() {
                    "dcfr" => "write `dcfr` or `dcfr(alpha, beta)`".to_owned(),
                    "pdcfr+" => "write `pdcfr+` or `pdcfr+(alpha, share)`".to_owned(),
                    "hedge" | "ogd" => format!("write `{name}` or `{name}(step)`"),
                    known if NAMES.contains(&known) => format!("`{name}` takes no arguments"),
                    _ => format!("unknown learner `{name}`; {}", suggest(&name, "learners", NAMES)),
                };
                self.errors.over(path, message);
                return None;
            }
        };
        if let (Some(span), false) = (written.optimistic, matches!(rule, Rule::Hedge { .. } | Rule::Ogd { .. })) {
            self.errors.at(span, "only `hedge` and `ogd` have an optimistic form; for regret matching use `prm+`");
        }
        Some(Learner { name: format!("{}{name}", if optimistic { "optimistic " } else { "" }), rule })
    }
}
