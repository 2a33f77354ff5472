//! Games of any sum, from a file or from a table for each player.

use super::game::constrains_treeplex;
use super::learners::{Origin, Scope};
use super::{Checker, Dim, GeneralGame, GeneralPayoffs, Node, builtins, sets};
use crate::gamefile::MOST_PLAYERS;
use crate::report::counted;
use crate::syntax::{self, Setting, Term, Value, bare};
use syn::Expr;
use syn::spanned::Spanned;

/// The most cells of a table. An iteration passes over them once for each player, and once more.
const MOST_CELLS: usize = 1_000_000;
/// The most leaves of a file, times the square of its players. That is about the size of its tables.
const MOST_ENTRIES: usize = 4_000_000;

type Checked = (Vec<Node>, GeneralPayoffs, Dim);

fn option<'a>(game: &'a syntax::GeneralGame, name: &str) -> Option<&'a Setting> {
    game.options.iter().find(|option| option.name == name)
}

impl Checker<'_> {
    pub(super) fn general_game(&mut self, term: &Term, game: &syntax::GeneralGame) -> Option<GeneralGame> {
        self.parallel(term, false);
        // Its averages begin with the first decision.
        self.constant = false;
        let checked =
            self.under(term, &Scope::of_row(&builtins::IN_GENERAL_GAMES), |checker, scope| match &game.file {
                Some(path) => checker.general_file(path, game, scope),
                None => checker.general_table(term, game, scope),
            });
        let averaging = match option(game, "averaging") {
            Some(Setting { value: Value::Expr(expr), .. }) => Some(self.averaging(expr)),
            _ => None,
        };
        self.pin_inferred(0);
        checked.map(|(players, payoffs, cells)| GeneralGame { players, payoffs, cells, averaging })
    }

    /// The set that the options give each of so many `players`.
    fn given_sets<'a>(&mut self, game: &'a syntax::GeneralGame, players: usize) -> Vec<Option<&'a Term>> {
        let mut sets = vec![None; players];
        if let Some(Setting { value: Value::Terms(terms, span), .. }) = option(game, "players") {
            if terms.len() != players {
                self.errors.at(
                    *span,
                    format!("the game has {}, but this list has {}", counted(players, "player"), terms.len()),
                );
            }
            sets.iter_mut().zip(terms).for_each(|(set, term)| *set = Some(term));
        }
        for (player, name) in ["first", "second"].into_iter().enumerate() {
            let Some(Setting { name, value: Value::Term(term) }) = option(game, name) else { continue };
            match sets.get_mut(player) {
                Some(set @ None) => *set = Some(term),
                Some(_) => self.errors.at(name.span(), "`players` gives this set too; leave one out"),
                None => self.errors.at(name.span(), "the game has one player"),
            }
        }
        sets
    }

    fn general_file(&mut self, path: &Expr, game: &syntax::GeneralGame, scope: &Scope) -> Option<Checked> {
        let file = self.file(path)?;
        let (form, count) = (&file.game.form, file.game.form.players());
        let (leaves, most) = (form.leaves.chances.len(), MOST_ENTRIES / count.pow(2));
        if leaves > most {
            self.errors.over(
                path,
                format!("this game has {leaves} leaves, past the limit of {most} for {}", counted(count, "player")),
            );
            return None;
        }
        self.limit_payoffs(path, form.payoffs.iter().copied());
        let (origin, mut scope, mut players) = (Origin::File(file.clone()), scope.clone(), Vec::new());
        for (player, set) in self.given_sets(game, count).into_iter().enumerate() {
            scope.hole = Some((origin.clone(), player));
            if let Some(term) = set.filter(|term| !constrains_treeplex(term)) {
                self.errors.at(
                    term.span,
                    "here a player's set is `_` or `swap(_)`, bare or under `lagrangian` or `intersect`",
                );
                return None;
            }
            let (dim, kind) = sets::treeplex(origin.clone(), player, &scope);
            players.push(set.map_or(Node { span: path.span(), dim, kind }, |term| self.set(term, &scope)));
        }
        Some((players, GeneralPayoffs::File(file), Dim::Known(leaves)))
    }

    fn general_table(&mut self, term: &Term, game: &syntax::GeneralGame, scope: &Scope) -> Option<Checked> {
        if let Some(extra) = game.players.get(MOST_PLAYERS) {
            self.errors.at(extra.span, format!("a game has at most {MOST_PLAYERS} players"));
            return None;
        }
        let players = Vec::from_iter(game.players.iter().map(|player| self.set(player, scope)));
        let dims = Vec::from_iter(players.iter().map(|player| self.definite(&player.dim)));
        let cells = dims[1..].iter().fold(dims[0].clone(), |cells, dim| cells.with('*', dim));
        let message =
            format!("the players' coordinates multiply to more than {MOST_CELLS}, which is the most cells of a table");
        if !self.at_most(&cells, MOST_CELLS, term.span, &message) {
            return None;
        }
        let Some(Setting { value: Value::Expr(payoffs), .. }) = option(game, "payoffs") else {
            if !self.item.broken {
                self.errors.at(
                    term.span,
                    "`general_game` needs `payoffs = [first, second, ...]`, with a table for each player",
                );
            }
            return None;
        };
        let tables = self.tables(payoffs, players.len())?.into_iter().map(|table| match &dims[..] {
            [rows, columns] => self.matrix(&table, Some(rows), columns, ["player 0", "player 1"]),
            _ => self.nested(&table, &dims, &cells),
        });
        let tables = tables.collect();
        Some((players, GeneralPayoffs::Tables(tables), cells))
    }

    /// An expression for the table of each of so many `players`.
    fn tables(&mut self, payoffs: &Expr, players: usize) -> Option<Vec<Expr>> {
        let (tables, count) = match bare(payoffs) {
            Expr::Array(array) => (Vec::from_iter(array.elems.iter().cloned()), Dim::Known(array.elems.len())),
            Expr::Repeat(repeat) => (vec![(*repeat.expr).clone(); players], self.size(&repeat.len)),
            Expr::Reference(reference) => return self.tables(&reference.expr, players),
            Expr::Path(_) => {
                let private = self.private(payoffs.span());
                let table = |player: usize| syn::parse_quote_spanned!(payoffs.span()=> *#private::table_of::<_, #players, #player>(&#payoffs));
                ((0..players).map(table).collect(), Dim::Known(players))
            }
            _ => {
                self.errors.over(payoffs, "expected a list with a table for each player, or its name");
                return None;
            }
        };
        let errors = self.errors.count();
        self.agree(&Dim::Known(players), &count, payoffs.span(), |a, b| {
            format!("the game has {}, but this list has {}", counted(a, "player"), counted(b, "table"))
        });
        (self.errors.count() == errors).then_some(tables)
    }
}
