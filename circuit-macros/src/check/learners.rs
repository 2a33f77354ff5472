//! Learners' names, and which sets each applies to.

use super::builtins::{self, BUILTINS, Builtin, listed};
use super::numbers::Operand;
use super::{Checker, File, Learner, Range, Rule, Scalar, Written};
use crate::report::suggest;
use crate::syntax::{self, Term, bare, is_lowercase, name_of};
use proc_macro2::Span;
use quote::ToTokens;
use std::cell::Cell;
use std::rc::Rc;
use syn::Expr;
use syn::spanned::Spanned;

/// What a set inherits from those around it.
#[derive(Clone)]
pub struct Scope {
    simplexes: Rc<Learner>,
    bodies: Rc<Learner>,
    /// How many simplexes, and how many intervals, boxes and balls, have asked for a learner.
    asked: Rc<Cell<[usize; 2]>>,
    /// What `_` stands for, in a game's options.
    pub hole: Option<(Origin, usize)>,
}

/// Where a player's treeplex comes from.
#[derive(Clone)]
pub enum Origin {
    File(Rc<File>),
    Written(Rc<Written>),
    Broken,
}

/// A built-in rule with its usual numbers.
fn usual(row: &'static Builtin, optimistic: bool, memory: Option<Scalar>, span: Span) -> Rule {
    let numbers = row.parameters.iter().map(|parameter| parameter.default.map(|value| Scalar::literal(value, span)));
    Rule::Builtin { row, optimistic, numbers: numbers.collect(), memory }
}

impl Learner {
    /// One of the default learners.
    pub fn default_of(name: &str) -> Self {
        let row = builtins::find(name).unwrap_or(&BUILTINS[0]);
        Self { name: row.names[0].to_owned(), rule: usual(row, false, None, Span::call_site()) }
    }
}

impl Scope {
    /// That of a root, whose simplexes have this learner unless they name another.
    pub fn outermost(learner: &str) -> Self {
        Self {
            simplexes: Rc::new(Learner::default_of(learner)),
            bodies: Rc::new(Learner::default_of(builtins::ON_BODIES)),
            asked: Rc::default(),
            hole: None,
        }
    }

    /// The same, for a game's players.
    pub fn of_game(learner: &str) -> Self {
        let row = &builtins::ON_BODIES_IN_GAMES;
        let bodies = Learner { name: row.names[0].to_owned(), rule: usual(row, true, None, Span::call_site()) };
        Self { bodies: Rc::new(bodies), ..Self::outermost(learner) }
    }

    /// That of a game whose learner is this row, unless it names another.
    pub fn of_row(row: &'static Builtin) -> Self {
        let learner = Learner { name: row.names[0].to_owned(), rule: usual(row, false, None, Span::call_site()) };
        Self { simplexes: Rc::new(learner), ..Self::of_game(builtins::IN_WRITTEN_GAMES) }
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
            if written.path.is_ident(builtins::ANCHORED) && !written.plus && !matches!(term.kind, syntax::Kind::Game(_))
            {
                self.errors.over(
                    &written.path,
                    "`anchored` moves both players of a game together; write `anchored on game(..)`",
                );
                continue;
            }
            if written.path.is_ident(builtins::MAILLARD) && !matches!(self.item.body.kind, syntax::Kind::Bandit(..)) {
                self.errors.over(
                    &written.path,
                    "`maillard` learns from the tried action alone; write `bandit(maillard on simplex(n))`",
                );
                continue;
            }
            let Some(learner) = self.learner(written).map(Rc::new) else { continue };
            if learner.suits_bodies() {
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
            } else if !learner.suits_bodies() {
                let others = listed(|row| row.bodies);
                self.errors.over(
                    &written.path,
                    format!("`{name}` learns on simplexes only; use {others} on an interval, a box or a ball"),
                );
            }
        }
        checked
    }

    /// A learner's other arguments, and the value of `memory` if that comes last.
    fn memory<'e>(&mut self, arguments: &'e [Expr], is_own: bool) -> Option<(&'e [Expr], Option<&'e Expr>)> {
        let assignment =
            |argument: &'e Expr| if let Expr::Assign(assign) = bare(argument) { Some(assign) } else { None };
        let Some((place, assign)) =
            arguments.iter().enumerate().find_map(|(place, argument)| Some((place, assignment(argument)?)))
        else {
            return Some((arguments, None));
        };
        let word = name_of(&assign.left).map(ToString::to_string).unwrap_or_default();
        let message = match word.as_str() {
            "memory" if is_own => "`memory` is for the built-in learners; give yours a plain argument".to_owned(),
            _ if is_own => return Some((arguments, None)),
            "memory" if place + 1 == arguments.len() => return Some((&arguments[..place], Some(&assign.right))),
            "memory" => "`memory` comes last, and once".to_owned(),
            _ => format!("unknown option `{word}`; {}", suggest(&word, "options of a learner", &["memory"])),
        };
        self.errors.over(&assign.left, message);
        None
    }

    fn learner(&mut self, written: &syntax::Learner) -> Option<Learner> {
        let (path, span) = (&written.path, written.path.span());
        let name = path.to_token_stream().to_string().replace(' ', "") + if written.plus { "+" } else { "" };
        let (optimistic, arguments) = (written.optimistic.is_some(), written.arguments.as_deref().unwrap_or_default());
        let row = builtins::find(&name);
        let is_own = !written.plus && !path.get_ident().is_some_and(is_lowercase);
        if let (builtins::ANCHORED, [argument, ..]) = (name.as_str(), arguments) {
            self.errors.over(argument, "`anchored` takes no arguments: it tunes itself");
            return None;
        }
        let (arguments, memory) = self.memory(arguments, is_own)?;
        let shown = memory.map_or_else(String::new, |memory| format!("(memory = {})", memory.to_token_stream()));
        let errors = self.errors.count();
        let memory = memory.map(|memory| self.reading(Operand::Count, |checker| checker.number(memory)));
        let memory = memory
            .filter(|_| self.errors.count() == errors)
            .map(|memory| self.ranged(memory, "a memory", Range::Memory));
        let rule = match row {
            _ if is_own => {
                self.constant = false;
                Rule::Own { path: path.clone(), arguments: written.arguments.clone() }
            }
            Some(row) if arguments.is_empty() => usual(row, optimistic, memory, span),
            Some(row) if arguments.len() == row.parameters.len() => {
                let given = row.parameters.iter().zip(arguments);
                let numbers = given.map(|(parameter, value)| Some(self.scalar(value, parameter.what, parameter.range)));
                Rule::Builtin { row, optimistic, numbers: numbers.collect(), memory }
            }
            _ => {
                self.errors.over(path, misuse(&name, row));
                return None;
            }
        };
        if let (Some(span), false) = (written.optimistic, row.is_some_and(|row| row.optimistic)) {
            let those = listed(|row| row.optimistic);
            self.errors.at(span, format!("only {those} have an optimistic form; for regret matching use `prm+`"));
        }
        Some(Learner { name: format!("{}{name}{shown}", if optimistic { "optimistic " } else { "" }), rule })
    }
}

/// What to say of a learner that is unknown, or has the wrong number of arguments.
fn misuse(name: &str, row: Option<&Builtin>) -> String {
    let Some(row) = row else {
        let names: Vec<&str> = BUILTINS.iter().flat_map(|row| row.names).copied().collect();
        return format!("unknown learner `{name}`; {}", suggest(name, "learners", &names));
    };
    let fields: Vec<&str> = row.parameters.iter().map(|parameter| parameter.field).collect();
    if fields.is_empty() {
        format!("`{name}` takes no arguments but `memory = rounds`")
    } else {
        format!("write `{name}` or `{name}({})`", fields.join(", "))
    }
}
