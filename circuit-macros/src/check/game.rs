//! Games, with their options.

use super::learners::{Origin, Scope};
use super::on_boards::needs_whole_vectors;
use super::runtime_game::Sizes;
use super::{Body, Checker, Dim, Game, Kind, Node, Payoff, Range, Regularizer, Rule, Updates, Written, builtins, sets};
use crate::syntax::{self, Setting, Source, Term, Value, call_of, name_of};
use proc_macro2::Span;
use quote::quote;
use std::rc::Rc;
use syn::Expr;
use syn::spanned::Spanned;

/// The largest power of `t` in an averaging weight, as in `circuit-core`.
const MOST_POWER: usize = 32;

/// Whether a set keeps the coordinates of the treeplex that it is made from.
pub(super) fn constrains_treeplex(term: &Term) -> bool {
    match &term.kind {
        syntax::Kind::Hole | syntax::Kind::Broken => true,
        syntax::Kind::Constrained { child, .. } | syntax::Kind::Swap(child) => constrains_treeplex(child),
        _ => false,
    }
}

/// Whether an option is a set that names a learner.
fn names_learner(option: &Setting) -> bool {
    fn within(term: &Term) -> bool {
        !term.learners.is_empty() || matches!(&term.kind, syntax::Kind::Constrained { child, .. } if within(child))
    }
    matches!(&option.value, Value::Term(term) if within(term))
}

/// Whether a set is plainly not a treeplex. Of a named type only the compiler can tell.
fn lacks_infosets(node: &Node) -> bool {
    match &node.kind {
        Kind::Simplex(_) | Kind::Treeplex { .. } | Kind::Written { .. } | Kind::Named { .. } | Kind::Broken => false,
        Kind::Product { children, .. } => children.iter().any(lacks_infosets),
        Kind::Infoset { actions, .. } => actions.iter().filter_map(|action| action.1.as_ref()).any(lacks_infosets),
        Kind::Repeat { child, .. } => lacks_infosets(child),
        Kind::Constrained(constrained) => lacks_infosets(&constrained.child),
        _ => true,
    }
}

/// Why `anchored` is refused.
pub const ANCHORED_NEEDS: &str =
    "`anchored` needs both players' sets to be simplexes or treeplexes, written in place and with no other learner";
/// Why a user's learner is.
pub const BUILT_IN_ONLY: &str = "a written game runs its hands in lanes, which only the built-in learners can";
/// Why `entropy` is refused.
pub const ENTROPY_NEEDS: &str = "`entropy` needs a simplex or a treeplex; on another set use a `ConvexFunction`";

impl Checker<'_> {
    pub(super) fn game(&mut self, term: &Term, game: &syntax::Game) -> Option<Body> {
        self.parallel(term, false);
        let mut written = None;
        if let Source::Written(source) = &game.source {
            let sizes = self.sizes_of(term, source, &game.options);
            written = self.written_game(term.span, source, sizes);
            if sizes == Sizes::AtRunTime || written.as_ref().is_some_and(|written| written.on_heap) {
                return Some(Body::RuntimeGame(self.runtime_game(term, &game.options, written).map(Box::new)));
            }
        }
        self.fixed_game(term, game, written).map(|game| Body::Game(Box::new(game)))
    }

    /// A game whose sizes are fixed. If it is `written`, that has been checked.
    fn fixed_game(&mut self, term: &Term, game: &syntax::Game, written: Option<Written>) -> Option<Game> {
        let option = |name: &str| game.options.iter().find(|option| option.name == name).map(|option| &option.value);
        let learner =
            if let Source::Written(_) = game.source { builtins::IN_WRITTEN_GAMES } else { builtins::IN_GAMES };
        let (players, payoff) = self.under(term, &Scope::of_game(learner), |checker, scope| {
            checker.players(term.span, (&game.source, written), [option("first"), option("second")], scope)
        })?;
        let regularizers = [0, 1]
            .map(|player| option(["d1", "d2"][player]).and_then(|value| self.regularizer(value, &players[player])));
        if regularizers.iter().any(Option::is_some) || matches!(payoff, Some(Payoff::Operator(_))) {
            self.pin_inferred(0);
        }
        let averaging =
            if let Some(Value::Expr(expr)) = option("averaging") { Some(self.averaging(expr)) } else { None };
        let on_boards = matches!(game.source, Source::Written(_))
            && players
                .iter()
                .zip(&regularizers)
                .all(|(player, own)| needs_whole_vectors(player, own.as_ref()).is_none());
        let updates = self.updates(term, &game.options, on_boards);
        let anchored = term.learners.iter().map(|learner| &learner.path).find(|path| path.is_ident(builtins::ANCHORED));
        if let (Some(path), true) = (anchored, updates != Updates::Alternating) {
            self.errors.over(path, "`anchored` needs alternating updates; leave out `updates`");
        }
        if let (Some(path), [_, _, ..]) = (anchored, &term.learners[..]) {
            self.errors.over(path, "`anchored` is the game's only learner; leave out the other");
        }
        let anchored = anchored.map(Spanned::span);
        if anchored.is_some() {
            self.pin_inferred(0);
        }
        Some(Game { players, payoff: payoff?, regularizers, averaging, updates, anchored, on_boards })
    }

    fn players(
        &mut self,
        span: Span,
        (source, written): (&Source, Option<Written>),
        sets: [Option<&Value>; 2],
        scope: &Scope,
    ) -> Option<([Node; 2], Option<Payoff>)> {
        match source {
            Source::File(path) => {
                let file = self.file(path).filter(|file| {
                    let refusal = file.game.form.sum.as_ref().err();
                    let message = refusal.map(|refusal| {
                        format!("{}:{}: {}; use `general_game` for it", file.name, refusal.line, refusal.message)
                    });
                    message.map(|message| self.errors.over(path, message)).is_none()
                });
                let origin = file.clone().map_or(Origin::Broken, Origin::File);
                let players = [0, 1].map(|player| self.player(path.span(), (&origin, player), sets[player], scope));
                self.limit_payoffs(path, file.iter().flat_map(|file| file.game.form.payoffs_of(0)).map(|leaf| leaf.1));
                Some((players, file.map(Payoff::File)))
            }
            Source::Written(_) => {
                let game = written.map(Rc::new);
                let origin = game.clone().map_or(Origin::Broken, Origin::Written);
                let players = [0, 1].map(|player| self.player(span, (&origin, player), sets[player], scope));
                let own = players.iter().find_map(|player| match &player.unconstrained().kind {
                    Kind::Written { learner, .. } => {
                        if let Rule::Own { path, .. } = &learner.rule {
                            Some(path)
                        } else {
                            None
                        }
                    }
                    _ => None,
                });
                if let Some(path) = own {
                    self.errors.over(path, BUILT_IN_ONLY);
                }
                Some((players, game.map(Payoff::Written)))
            }
            Source::Matrix(first, second, matrix) => {
                let players = [first, second].map(|term| self.set(term, scope));
                let matrix = self.matrix(
                    matrix,
                    Some(&players[0].dim),
                    &players[1].dim,
                    ["the first player", "the second player"],
                );
                Some((players, Some(Payoff::Matrix(matrix))))
            }
            Source::Operator(first, second, named) => {
                Some(([first, second].map(|term| self.set(term, scope)), Some(Payoff::Operator(self.plugin(named)))))
            }
            Source::Broken => None,
        }
    }

    /// Requires of the `payoffs` in the file at this `path` that the scalar can take them.
    pub(super) fn limit_payoffs(&mut self, path: &Expr, payoffs: impl Iterator<Item = f64>) {
        let (largest, limit) = (payoffs.fold(0.0, |most, payoff| payoff.abs().max(most)), self.limit());
        if largest > limit {
            self.errors.over(
                path,
                format!("this game's payoffs reach {largest:e}, past the {limit:e} that `{}` allows", self.scalar),
            );
        }
    }

    /// A player's treeplex, or the `set` that the options put in its place.
    pub(super) fn player(
        &mut self,
        span: Span,
        (origin, player): (&Origin, usize),
        set: Option<&Value>,
        scope: &Scope,
    ) -> Node {
        let mut scope = scope.clone();
        scope.hole = Some((origin.clone(), player));
        let (dim, kind) = sets::treeplex(origin.clone(), player, &scope);
        let Some(Value::Term(term)) = set else { return Node { span, dim, kind } };
        let set = self.set(term, &scope);
        if constrains_treeplex(term) {
            return set;
        }
        if let Origin::Written(_) = origin {
            self.errors
                .at(set.span, "in a written game a player's set is `_`, bare or under `lagrangian` or `intersect`");
        } else {
            self.agree(&dim, &set.dim, set.span, |a, b| {
                format!("this set has {b} coordinates, but the player's treeplex has {a}")
            });
        }
        set
    }

    pub(super) fn regularizer(&mut self, value: &Value, player: &Node) -> Option<Regularizer> {
        let expr = match value {
            Value::Named(named) => return Some(Regularizer::Own(self.plugin(named))),
            Value::Expr(expr) => expr,
            Value::Term(_) | Value::Terms(..) => return None,
        };
        match call_of(expr).as_ref().map(|(name, arguments)| (name.as_str(), &arguments[..])) {
            Some(("entropy", [_])) if lacks_infosets(player) => self.errors.over(expr, ENTROPY_NEEDS),
            Some(("entropy", [weight])) => return Some(Regularizer::Entropy(self.scalar(weight, "the entropy's weight", Range::Positive))),
            Some(("squared_distance", [target, weight])) => {
                let target = self.vector(target, Some(&player.dim), "the target", Range::Any);
                return Some(Regularizer::SquaredDistance(target, self.scalar(weight, "the distance's weight", Range::NonNegative)));
            }
            _ => self.errors.over(
                expr,
                "unknown regulariser; write `entropy(weight)`, `squared_distance(target, weight)` or a type with `ConvexFunction`",
            ),
        }
        None
    }

    pub(super) fn averaging(&mut self, expr: &Expr) -> Dim {
        let (power, message) =
            (self.size(expr), format!("`averaging` is the power of t in the weight, from 0 to {MOST_POWER}"));
        match power {
            Dim::Known(power) if power > MOST_POWER => self.errors.over(expr, message),
            Dim::Const(..) => self.assert(expr.span(), &quote!(#power <= #MOST_POWER), &message),
            _ => {}
        }
        power
    }

    /// The option `updates`. A game that runs `on_boards` has `midpoint` if it names no learner.
    pub(super) fn updates(&mut self, term: &Term, options: &[Setting], on_boards: bool) -> Updates {
        let Some(Setting { value: Value::Expr(expr), .. }) = options.iter().find(|option| option.name == "updates")
        else {
            return if on_boards && term.learners.is_empty() && !options.iter().any(names_learner) {
                Updates::Midpoint
            } else {
                Updates::Alternating
            };
        };
        match name_of(expr).map(ToString::to_string).unwrap_or_default().as_str() {
            "alternating" => {}
            "simultaneous" => return Updates::Simultaneous,
            "midpoint" if on_boards => return Updates::Midpoint,
            "midpoint" => self
                .errors
                .over(expr, "`midpoint` needs a written game that runs a board at a time; write `alternating`"),
            _ => self.errors.over(expr, "`updates` is `alternating`, `simultaneous` or `midpoint`"),
        }
        Updates::Alternating
    }
}
