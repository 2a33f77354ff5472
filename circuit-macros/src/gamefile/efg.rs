//! The extensive form: a tree's nodes in prefix order.

use super::form::{Builder, Reply};
use super::lexer::Lexer;
use super::number::Payoffs;
use super::{DEEPEST_PLAY, Form, Infoset, MOST_PLAYERS, Result, chance, refuse};
use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

/// What the path to a node has gathered.
#[derive(Clone, Copy)]
struct Path {
    sequences: [usize; MOST_PLAYERS],
    chance: f64,
    payoffs: Payoffs,
    /// The player and the information set of the last move, unless it was chance's.
    mover: Option<(usize, usize)>,
}

/// A node with branches still to be read.
struct Fork<'a> {
    path: Path,
    branches: Branches,
    taken: usize,
    outcome: Named<'a>,
    /// The leaves before it.
    leaves: usize,
}

/// An outcome's number and label.
type Named<'a> = (u32, Cow<'a, str>);

enum Branches {
    Chance(Rc<[f64]>),
    Player { player: usize, set: usize },
}

/// What the file has described so far, by number, with the line of each description.
struct Reader<'a> {
    lexer: Lexer<'a>,
    builder: Builder,
    infosets: [BTreeMap<u32, (usize, usize)>; MOST_PLAYERS],
    chances: BTreeMap<u32, (Rc<[f64]>, usize)>,
    outcomes: BTreeMap<u32, (Payoffs, usize)>,
    /// The players and sequences whose labels came after their first mention.
    late: BTreeSet<[usize; 2]>,
}

/// Reads what follows the players' names.
pub fn read(mut lexer: Lexer<'_>, builder: Builder) -> Result<Form> {
    lexer.optional_text()?;
    let mut reader = Reader {
        lexer,
        builder,
        infosets: Default::default(),
        chances: BTreeMap::new(),
        outcomes: BTreeMap::new(),
        late: BTreeSet::new(),
    };
    let mut forks: Vec<Fork<'_>> = Vec::new();
    let mut next = Some(Path { sequences: [0; MOST_PLAYERS], chance: 1.0, payoffs: Payoffs::default(), mover: None });
    while let Some(path) = next.take() {
        forks.extend(reader.node(path)?);
        if forks.len() > DEEPEST_PLAY {
            return refuse(reader.lexer.line(), format!("the tree is more than {DEEPEST_PLAY} moves deep"));
        }
        while let (None, Some(fork)) = (next, forks.last_mut()) {
            next = reader.branch(fork);
            if next.is_none() {
                reader.close(&fork.outcome, fork.leaves);
                forks.pop();
            }
        }
    }
    if !reader.lexer.comment() {
        return reader.lexer.unexpected("the end of the file, since the tree is complete");
    }
    Ok(reader.builder.form)
}

impl<'a> Reader<'a> {
    /// The path along a fork's next branch, if it has one.
    fn branch(&self, fork: &mut Fork<'_>) -> Option<Path> {
        let (mut path, branch) = (fork.path, fork.taken);
        fork.taken += 1;
        match fork.branches {
            Branches::Chance(ref probabilities) => {
                (path.chance, path.mover) = (path.chance * probabilities.get(branch)?, None)
            }
            Branches::Player { player, set } => {
                let infoset = &self.builder.form.infosets[player][set];
                infoset.actions.get(branch)?;
                (path.sequences[player], path.mover) = (infoset.first + branch, Some((player, set)));
            }
        }
        Some(path)
    }

    fn node(&mut self, mut path: Path) -> Result<Option<Fork<'a>>> {
        const EXPECTED: &str = "a node, which begins with `p`, `c` or `t`";
        let kind = self.lexer.word(EXPECTED)?;
        let line = self.lexer.line();
        if !matches!(kind, "p" | "c" | "t") {
            return refuse(line, format!("expected {EXPECTED}, found `{}`", super::lexer::excerpt(kind)));
        }
        self.lexer.text("the node's name")?;
        let branches = match kind {
            "p" => Some(self.decision(&path, line)?),
            "c" => Some(self.chance(line)?),
            _ => None,
        };
        let ((outcome, payoffs), leaves) = (self.outcome()?, self.builder.form.leaves.chances.len());
        path.payoffs = path.payoffs.plus(payoffs);
        if branches.is_none() {
            self.builder.leaf(&path.sequences[..self.builder.form.players()], path.chance, path.payoffs, line)?;
            self.close(&outcome, leaves);
        }
        Ok(branches.map(|branches| Fork { path, branches, taken: 0, outcome, leaves }))
    }

    /// Gives a node's outcome to the leaves below it, which follow the `first` so many.
    fn close(&mut self, (number, label): &Named<'_>, first: usize) {
        if *number > 0 {
            self.builder.outcome(*number, label, first..self.builder.form.leaves.chances.len());
        }
    }

    fn decision(&mut self, path: &Path, line: usize) -> Result<Branches> {
        let players = self.builder.form.players();
        let player = match self.lexer.whole("a player's number")? as usize {
            player if (1..=players).contains(&player) => player - 1,
            other => {
                return refuse(
                    line,
                    format!("there is no player {other}: the game's players are numbered from 1 to {players}"),
                );
            }
        };
        let number = self.lexer.whole("an information set's number")?;
        let label = self.lexer.optional_text()?;
        let actions = if self.lexer.brace(b'{') {
            Some(self.lexer.rest_of_list(|lexer| lexer.text("an action's name"))?)
        } else {
            None
        };
        let name = || format!("player {}'s information set {number}", player + 1);

        let set = match (self.infosets[player].get(&number), actions) {
            (None, None) => return refuse(line, format!("{} is new, so it needs its actions", name())),
            (None, Some(actions)) => {
                let (label, actions) =
                    (label.unwrap_or_default().into_owned(), actions.into_iter().map(Cow::into_owned).collect());
                let set = Infoset { number, label, actions, parent: path.sequences[player], first: 0 };
                let set = self.builder.infoset(player, set, line)?;
                self.infosets[player].insert(number, (set, line));
                set
            }
            (Some(&(set, first_line)), actions) => {
                let known = &mut self.builder.form.infosets[player][set];
                // Only the first mention binds the others.
                let agrees = |(action, new): (usize, &Cow<'_, str>)| {
                    let old = &known.actions[action];
                    new.is_empty()
                        || old.is_empty()
                        || new == old
                        || self.late.contains(&[player, known.first + action])
                };
                if actions
                    .as_ref()
                    .is_some_and(|new| new.len() != known.actions.len() || !new.iter().enumerate().all(agrees))
                {
                    return refuse(line, format!("{} has other actions here than on line {first_line}", name()));
                }
                if known.parent != path.sequences[player] {
                    let cause = format!(
                        "{} is reached here after other moves of that player than on line {first_line}",
                        name()
                    );
                    return refuse(line, format!("the game has imperfect recall: {cause}"));
                }
                // A label that was blank so far is this mention's.
                if known.label.is_empty() {
                    known.label = label.unwrap_or_default().into_owned();
                }
                for (action, (old, new)) in known.actions.iter_mut().zip(actions.unwrap_or_default()).enumerate() {
                    if old.is_empty() && !new.is_empty() {
                        *old = new.into_owned();
                        self.late.insert([player, known.first + action]);
                    }
                }
                set
            }
        };
        if let Some((mover, from)) = path.mover.filter(|mover| mover.0 != player) {
            self.builder.form.replies.push(Reply { mover, from, sequence: path.sequences[mover], to: set });
        }
        let (nodes, sets) = &mut self.builder.form.ways[player];
        nodes.push(&path.sequences[..players], path.chance);
        sets.push(set);
        Ok(Branches::Player { player, set })
    }

    fn chance(&mut self, line: usize) -> Result<Branches> {
        let number = self.lexer.whole("an information set's number")?;
        self.lexer.optional_text()?;
        if self.lexer.brace(b'{') {
            let written = self
                .lexer
                .rest_of_list(|lexer| lexer.text("a branch's name").and_then(|_| lexer.number("a probability")))?;
            let new: Rc<[f64]> = chance::normalized(&written, line)?.into();
            let (old, first_line) = self.chances.entry(number).or_insert((new.clone(), line));
            if old.len() != new.len() || old.iter().zip(&*new).any(|(old, new)| (old - new).abs() > 1e-6) {
                return refuse(
                    line,
                    format!("chance's information set {number} has other probabilities here than on line {first_line}"),
                );
            }
        }
        match self.chances.get(&number) {
            Some((probabilities, _)) => Ok(Branches::Chance(probabilities.clone())),
            None => refuse(line, format!("chance's information set {number} is new, so it needs its probabilities")),
        }
    }

    fn outcome(&mut self) -> Result<(Named<'a>, Payoffs)> {
        let number = self.lexer.whole("an outcome's number")?;
        let line = self.lexer.line();
        let label = self.lexer.optional_text()?.unwrap_or_default();
        let written =
            if self.lexer.brace(b'{') { Some(self.lexer.payoffs(self.builder.form.players())?) } else { None };
        let payoffs = match (number, written) {
            (0, Some(payoffs)) if payoffs.values != [0.0; MOST_PLAYERS] => {
                refuse(line, "outcome 0 means no payoffs; give this outcome another number")
            }
            (0, _) => Ok(Payoffs::default()),
            (_, Some(payoffs)) => match *self.outcomes.entry(number).or_insert((payoffs, line)) {
                (known, _) if known.values == payoffs.values => Ok(payoffs),
                (_, first_line) => {
                    refuse(line, format!("outcome {number} has other payoffs here than on line {first_line}"))
                }
            },
            (_, None) => match self.outcomes.get(&number) {
                Some(&(payoffs, _)) => Ok(payoffs),
                None if self.lexer.peek().is_none() => self.lexer.unexpected("the outcome's payoffs"),
                None => refuse(line, format!("outcome {number} is new, so it needs its payoffs")),
            },
        };
        Ok(((number, label), payoffs?))
    }
}
