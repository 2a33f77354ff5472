//! A written game whose tree or sizes come at run time, and which therefore lies on the heap.

use super::builtins::{self, Storage};
use super::game::BUILT_IN_ONLY;
use super::learners::{Origin, Scope};
use super::on_boards::needs_whole_vectors;
use super::written::setting;
use super::{Checker, Kind, Rule, RuntimeGame, Written, dims};
use crate::layout::{LANES, Layout};
use crate::syntax::{self, Setting, Term, Tree, Value, bare, name_of};
use quote::quote;
use std::rc::Rc;
use syn::{Expr, Ident, Type};

/// What makes a game's sizes come at run time.
const CAUSES: &str = "a game with a `Tree`, a board of any length, `suits` or `storage`";

/// When a written game's sizes are settled.
#[derive(Clone, Copy, PartialEq)]
pub enum Sizes {
    /// It is `anchored`, which needs them at compile time.
    Fixed,
    /// At compile time, unless it is too large for that.
    FixedIfSmall,
    AtRunTime,
}

/// A type without the references around it.
fn referent(ty: &Type) -> &Type {
    match ty {
        Type::Reference(reference) => referent(&reference.elem),
        Type::Group(group) => referent(&group.elem),
        _ => ty,
    }
}

impl Checker<'_> {
    /// The type of a board, if the definition shows it.
    fn board_type<'e>(&'e self, board: &'e Expr) -> Option<&'e Type> {
        if let Expr::Cast(cast) = bare(board) { Some(&*cast.ty) } else { self.parameter_type(board) }.map(referent)
    }

    /// The parameter that stands for a game's whole tree, if one does.
    pub(super) fn tree_parameter<'w>(&self, game: &'w syntax::Written) -> Option<&'w Ident> {
        let Tree::Call(name, None) = &game.root else { return None };
        (self.mentions_parameter(quote!(#name)) && game.subtrees.iter().all(|subtree| subtree.name != *name))
            .then_some(name)
    }

    pub(super) fn sizes_of(&self, term: &Term, game: &syntax::Written, options: &[Setting]) -> Sizes {
        let deal = |name: &str| setting(game.private.as_ref()?, name);
        let has_any_length = match deal("board").and_then(|board| self.board_type(board)) {
            Some(Type::Path(ty)) => ty.path.segments.last().is_some_and(|last| last.ident == "Vec"),
            ty => matches!(ty, Some(Type::Slice(_))),
        };
        let has_tree = game.given.is_some() || self.tree_parameter(game).is_some();
        if has_tree
            || has_any_length
            || deal("suits").is_some()
            || options.iter().any(|option| option.name == "storage")
        {
            Sizes::AtRunTime
        } else if term.learners.iter().any(|learner| learner.path.is_ident(builtins::ANCHORED)) {
            Sizes::Fixed
        } else {
            Sizes::FixedIfSmall
        }
    }

    /// Whether the definition shows a deal to be too large for fixed sizes.
    pub(super) fn is_too_large(&self, deal: &syntax::Private, layout: &Layout<usize>) -> Option<bool> {
        let integer = |expr: &Expr| u128::try_from(dims::integer(expr)?).ok();
        let given = match setting(deal, "board").map(|board| (bare(board), self.board_type(board))) {
            None => 0,
            Some((Expr::Array(array), _)) => array.elems.len() as u128,
            Some((_, Some(Type::Array(array)))) => integer(&array.len)?,
            _ => return None,
        };
        let cards = integer(setting(deal, "deck")?)?.min(64).checked_sub(given)?;
        let hands = if integer(setting(deal, "hand")?)? == 2 { cards * cards.saturating_sub(1) / 2 } else { cards };
        let (mut boards, mut totals) = (1, [0, 1, 1]);
        for (street, revealed) in layout.streets.iter().zip(0..) {
            let [first, second] = street.rows.each_ref().map(|rows| (rows.count - rows.entries.len()) as u128);
            totals.iter_mut().zip([1, first, second]).for_each(|(total, rows)| *total += boards * rows);
            boards *= cards.saturating_sub(revealed);
        }
        Some(totals.into_iter().any(|rows| rows * hands.next_multiple_of(LANES as u128) > dims::LARGEST as u128))
    }

    /// Checks the learner and the options of a game on the heap. Without a mistake so far, it is `written`.
    pub(super) fn runtime_game(
        &mut self,
        term: &Term,
        options: &[Setting],
        written: Option<Written>,
    ) -> Option<RuntimeGame> {
        let option = |name: &str| options.iter().find(|option| option.name == name);
        let expr = |name: &str| {
            option(name).and_then(|option| if let Value::Expr(expr) = &option.value { Some(expr) } else { None })
        };
        let (averaging, updates) =
            (expr("averaging").map(|expr| self.averaging(expr)), self.updates(term, options, true));
        let asked = expr("storage").and_then(|expr| Some((self.storage(expr)?, expr)));
        let scope = match asked {
            Some((Storage::Compact, _)) => Scope::of_row(&builtins::IN_COMPACT_GAMES),
            _ => Scope::outermost(builtins::IN_WRITTEN_GAMES),
        };
        let written = written.map(Rc::new);
        let origin = written.clone().map_or(Origin::Broken, Origin::Written);
        let (learner, players) = self.under(term, &scope, |checker, scope| {
            let set = |player: usize| option(["first", "second"][player]).map(|option| &option.value);
            (scope.on_simplex(), [0, 1].map(|player| checker.player(term.span, (&origin, player), set(player), scope)))
        });
        let regularizers =
            [0, 1].map(|player| self.regularizer(&option(["d1", "d2"][player])?.value, &players[player]));
        for (player, (set, own)) in players.iter().zip(&regularizers).enumerate() {
            let mut refuse = |name: &str, what: Option<String>| {
                if let (Some(option), Some(what)) = (option(name), what) {
                    self.errors
                        .at(option.name.span(), format!("{what} needs fixed sizes, which {CAUSES} does not have"));
                }
            };
            let has_own =
                matches!(&set.unconstrained().kind, Kind::Written { learner: own, .. } if !Rc::ptr_eq(own, &learner));
            refuse(
                ["first", "second"][player],
                needs_whole_vectors(set, None).or(has_own.then(|| "a learner for one player".to_owned())),
            );
            refuse(["d1", "d2"][player], needs_whole_vectors(set.unconstrained(), own.as_ref()));
        }
        let has_entropy = regularizers.iter().any(Option::is_some);
        let row = match &learner.rule {
            Rule::Builtin { row, .. } => row,
            Rule::Swap(_) => return None,
            Rule::Own { path, .. } => {
                self.errors.over(path, BUILT_IN_ONLY);
                return None;
            }
        };
        if let (Some(written), true) = (term.learners.last(), row.names[0] == builtins::ANCHORED) {
            self.errors.over(&written.path, format!("`anchored` needs fixed sizes; in {CAUSES}, use `pdcfr+`"));
        } else if let Some((storage, expr)) = asked.filter(|(storage, _)| *storage > row.storage) {
            let those = builtins::listed(|row| row.storage >= storage);
            self.errors.over(
                expr,
                format!("this storage has no room for all that `{}` keeps; it takes {those}", learner.name),
            );
        } else if let Some((_, expr)) = asked.filter(|(storage, _)| has_entropy && *storage > Storage::Full) {
            self.errors.over(expr, "`entropy` needs all the digits of a small probability; write `storage = full`");
        }
        let usual = if self.scalar == "f32" && row.storage > Storage::Full && !has_entropy {
            Storage::Packed
        } else {
            Storage::Full
        };
        let span = written.as_ref()?.span;
        let private = self.private(span);
        self.assert(span, &quote!(#private::ALLOC), &format!("{CAUSES} needs the feature `alloc`"));
        Some(RuntimeGame {
            written: written?,
            players,
            regularizers,
            learner,
            storage: asked.map_or(usual, |asked| asked.0),
            averaging,
            updates,
        })
    }

    fn storage(&mut self, expr: &Expr) -> Option<Storage> {
        let message = match name_of(expr).map(ToString::to_string).unwrap_or_default().as_str() {
            "full" => return Some(Storage::Full),
            "packed" | "compact" if self.scalar != "f32" => {
                "this storage keeps fewer digits than `f32` has; write `<f32>` after the game's name"
            }
            "packed" => return Some(Storage::Packed),
            "compact" => return Some(Storage::Compact),
            _ => "`storage` is `full`, `packed` or `compact`",
        };
        self.errors.over(expr, message);
        None
    }
}
