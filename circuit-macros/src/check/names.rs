//! The names by which a constraint can refer to a set's coordinates.

use super::{Checker, Dim, File, Kind, Lock, Node, Reading, Scalar, Variable, Written, dims};
use crate::report::list;
use crate::syntax::bare;
use std::rc::Rc;
use syn::spanned::Spanned;
use syn::{Expr, ExprLit, Lit};

#[derive(Clone, Default)]
pub struct Names {
    /// Each hand-written action: the actions that lead to it, then itself, and its coordinate.
    pub actions: Vec<(Vec<String>, Dim)>,
    /// The file and the player, if the set is a treeplex from one.
    pub file: Option<(Rc<File>, usize)>,
    /// The game and the player, if it is one of a written game.
    pub written: Option<(Rc<Written>, usize)>,
    /// Whether a part of the set is in error, so that names may be missing.
    pub incomplete: bool,
}

impl Names {
    pub fn of(node: &Node) -> Self {
        let written = if let Kind::Written { game, player, .. } = &node.unconstrained().kind {
            Some((game.clone(), *player))
        } else {
            None
        };
        let mut names = Self { file: file_of(node), written, ..Self::default() };
        names.gather(node, &[], &Dim::Known(0));
        names
    }

    fn gather(&mut self, node: &Node, path: &[String], offset: &Dim) {
        match &node.kind {
            Kind::Infoset { actions, .. } => {
                let mut next = offset.with('+', &Dim::Known(actions.len()));
                for (index, (name, child)) in actions.iter().enumerate() {
                    let path = [path, std::slice::from_ref(name)].concat();
                    self.actions.push((path.clone(), offset.with('+', &Dim::Known(index))));
                    if let Some(child) = child {
                        self.gather(child, &path, &next);
                        next = next.with('+', &child.dim);
                    }
                }
            }
            Kind::Paths { graph, .. } => {
                let named = |edge: usize| {
                    ([path, &graph.ends(edge).map(str::to_owned)].concat(), offset.with('+', &Dim::Known(edge)))
                };
                self.actions.extend((0..graph.edges.len()).map(named));
            }
            Kind::Product { children, .. } => {
                children.iter().fold(offset.clone(), |offset, child| {
                    self.gather(child, path, &offset);
                    offset.with('+', &child.dim)
                });
            }
            Kind::Constrained(constrained) => self.gather(&constrained.child, path, offset),
            Kind::Named { names, .. } => {
                self.actions
                    .extend(names.actions.iter().map(|(inner, at)| ([path, inner].concat(), offset.with('+', at))));
            }
            Kind::Broken => self.incomplete = true,
            _ => {}
        }
    }

    pub fn is_action(&self, name: &str) -> bool {
        self.actions.iter().any(|(path, _)| path.iter().any(|step| step == name))
    }

    /// The actions, for a message.
    pub fn listed(&self) -> String {
        list(self.actions.iter().map(|(path, _)| format!("`{}`", path.join("."))))
    }

    /// The coordinate of the action with exactly this path, or else of the one whose path ends in it.
    pub fn action(&self, written: &[String]) -> Result<Dim, String> {
        let matching = |exact: bool| -> Vec<_> {
            self.actions
                .iter()
                .filter(|(path, _)| if exact { path == written } else { path.ends_with(written) })
                .collect()
        };
        let name = written.join(".");
        match (&matching(true)[..], &matching(false)[..]) {
            ([only], _) | ([], [only]) => Ok(only.1.clone()),
            (_, []) => Err(format!("unknown action `{name}`; the actions are {}", self.listed())),
            (_, several) => {
                let choices = list(several.iter().map(|(path, at)| format!("`{}` (x[{}])", path.join("."), at.show())));
                Err(format!("`{name}` is ambiguous: there are {choices}"))
            }
        }
    }
}

/// The file and the player, if a set is a treeplex from one.
pub fn file_of(node: &Node) -> Option<(Rc<File>, usize)> {
    match &node.kind {
        Kind::Treeplex { file, player, .. } => Some((file.clone(), *player)),
        Kind::Constrained(constrained) => file_of(&constrained.child),
        Kind::Named { names, .. } => names.file.clone(),
        _ => None,
    }
}

/// A sequence of a game, or in a written one those of an action at several information sets.
pub struct Sequence {
    /// What tells its information set from others.
    pub set: String,
    pub own: Variable,
    /// The sequence before it.
    pub parent: Variable,
    /// What fixes its probability, if that is a real choice.
    pub lock: Option<Lock>,
}

impl Checker<'_> {
    /// Which of some numbered labels `key` names.
    pub(super) fn pick(&mut self, key: &Expr, choices: &[(u32, &str)], what: &str, owner: &str) -> Option<usize> {
        let (number, label) = match bare(key) {
            Expr::Lit(ExprLit { lit: Lit::Str(label), .. }) => (None, Some(label.value())),
            _ => (dims::integer(key), None),
        };
        let matches =
            |&index: &usize| number == Some(choices[index].0.into()) || label.as_deref() == Some(choices[index].1);
        let show = |index: usize| match choices[index] {
            (number, "") => number.to_string(),
            (number, label) => format!("{number} {label:?}"),
        };
        let message = match (0..choices.len()).filter(matches).collect::<Vec<_>>()[..] {
            [only] => return Some(only),
            _ if number.is_none() && label.is_none() => {
                format!("name an {what} by a literal: its number, or its label in quotes")
            }
            [] => format!("unknown {what}; {owner} has {}", list((0..choices.len()).map(show))),
            ref several => {
                format!("this label is not unique; use the {what}'s number: {}", list(several.iter().map(|&i| show(i))))
            }
        };
        self.errors.over(key, message);
        None
    }

    /// The sequence that ends in an action at an information set of a game.
    pub(super) fn sequence(
        &mut self,
        names: &Names,
        [infoset, action]: [&Expr; 2],
        reading: Reading,
    ) -> Option<Sequence> {
        if let Some((game, player)) = &names.written {
            return self.written_sequence((game, *player), [infoset, action], reading);
        }
        let span = infoset.span();
        let Some((file, player)) = &names.file else {
            if !names.incomplete {
                self.errors.over(
                    infoset,
                    "only a game file's treeplex has numbered information sets; use `x[i]` or an action's name",
                );
            }
            return None;
        };
        let (sets, coordinates) = (&file.game.form.infosets[*player], &file.game.players[*player].coordinates);
        let choices: Vec<_> = sets.iter().map(|set| (set.number, set.label.as_str())).collect();
        let infoset = self.pick(infoset, &choices, "information set", &format!("player {}", player + 1))?;
        let set = &sets[infoset];
        let choices: Vec<_> = (1..).zip(set.actions.iter().map(String::as_str)).collect();
        let action = self.pick(action, &choices, "action", &format!("information set {}", set.number))?;
        let siblings = &coordinates[set.first..set.first + set.actions.len()];
        let lock = siblings.first_chunk().map(|&[first, second]| {
            let probability = Scalar::literal(0.0, span);
            Lock { spots: None, first, stride: second - first, actions: siblings.len(), action, probability }
        });
        let single = |at: usize| Variable::Sum(Dim::Known(at), Dim::Known(at + 1));
        Some(Sequence {
            set: infoset.to_string(),
            own: single(siblings[action]),
            parent: single(coordinates[set.parent]),
            lock,
        })
    }
}
