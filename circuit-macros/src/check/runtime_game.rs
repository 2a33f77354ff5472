//! A written game whose tree or sizes come at run time, and which therefore lies on the heap.

use super::builtins::{self, Storage};
use super::game::BUILT_IN_ONLY;
use super::learners::Scope;
use super::written::setting;
use super::{Checker, Rule, RuntimeGame, Updates, Written, dims};
use crate::layout::{LANES, Layout};
use crate::syntax::{self, Setting, Term, Tree, Value, bare, name_of};
use quote::quote;
use syn::{Expr, Ident, Type};

/// What makes a game's sizes come at run time.
const CAUSES: &str = "a game with a `Tree`, a board of any length, `suits` or `storage`";

/// When a written game's sizes are settled.
#[derive(Clone, Copy, PartialEq)]
pub enum Sizes {
    /// It has an option that needs them at compile time.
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

/// Whether an option is one that only a game of fixed sizes takes.
fn needs_fixed_sizes(option: &Setting) -> bool {
    let is_alternating =
        matches!(&option.value, Value::Expr(expr) if name_of(expr).is_some_and(|name| name == "alternating" || name == "midpoint"));
    option.name != "averaging" && option.name != "storage" && !(option.name == "updates" && is_alternating)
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
        } else if options.iter().any(needs_fixed_sizes)
            || term.learners.iter().any(|learner| learner.path.is_ident(builtins::ANCHORED))
        {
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
        let (mut averaging, mut asked, updates) = (None, None, self.updates(term, options, true));
        for option in options {
            match (option.name.to_string().as_str(), &option.value) {
                ("averaging", Value::Expr(expr)) => averaging = Some(self.averaging(expr)),
                ("storage", Value::Expr(expr)) => asked = self.storage(expr).map(|storage| (storage, expr)),
                ("updates", _) if updates != Updates::Simultaneous => {}
                _ => self.errors.at(
                    option.name.span(),
                    format!("constraints, regularisers and simultaneous updates need fixed sizes; {CAUSES} takes none"),
                ),
            }
        }
        let scope = match asked {
            Some((Storage::Compact, _)) => Scope::of_row(&builtins::IN_COMPACT_GAMES),
            _ => Scope::outermost(builtins::IN_WRITTEN_GAMES),
        };
        let learner = self.under(term, &scope, |_, scope| scope.on_simplex());
        let row = match &learner.rule {
            Rule::Builtin { row, .. } => row,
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
        }
        let usual = if self.scalar == "f32" && row.storage > Storage::Full { Storage::Packed } else { Storage::Full };
        let span = written.as_ref()?.span;
        let private = self.private(span);
        self.assert(span, &quote!(#private::ALLOC), &format!("{CAUSES} needs the feature `alloc`"));
        Some(RuntimeGame { written: written?, learner, storage: asked.map_or(usual, |asked| asked.0), averaging, updates })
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
