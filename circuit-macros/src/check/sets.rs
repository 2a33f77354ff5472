//! Sets and the constructions on them.

use super::learners::{Origin, Scope};
use super::names::Names;
use super::{Checker, Dim, Kind, Learner, Node, Numbers, Plugin, Range, Rule, Timing, builtins, dims};
use crate::gamefile::MOST_PLAYERS;
use crate::report::{counted, near};
use crate::syntax::{self, Named, Term, bare};
use proc_macro2::Span;
use quote::{ToTokens, quote, quote_spanned};
use std::rc::Rc;
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Expr, Ident};

type Checked = (Dim, Kind);

/// The most actions of a `swap`, whose round costs their cube.
const MOST_SWAPPED: usize = 1000;

const BROKEN: Checked = (Dim::Unknown, Kind::Broken);

impl Checker<'_> {
    pub(super) fn set(&mut self, term: &Term, scope: &Scope) -> Node {
        let (dim, kind) = self.under(term, scope, |checker, scope| checker.construction(term, scope));
        Node { span: term.span, dim: self.bounded(dim, term.span), kind }
    }

    /// Whether the term is marked `parallel`, as it may be if `allowed`.
    pub(super) fn parallel(&mut self, term: &Term, allowed: bool) -> bool {
        let Some(span) = term.parallel else { return false };
        if allowed {
            let private = self.private(span);
            self.assert(span, &quote!(#private::RAYON), "`parallel` needs circuit-core's `rayon` feature");
        } else {
            self.errors.at(span, "only `product`, `hull` and `minkowski` can be `parallel`");
        }
        allowed
    }

    fn construction(&mut self, term: &Term, scope: &Scope) -> Checked {
        use syntax::Kind as Written;
        let forks = matches!(
            term.kind,
            Written::Product(_) | Written::Repeat(..) | Written::Hull(_) | Written::Minkowski(_) | Written::Broken
        );
        let parallel = self.parallel(term, forks);
        match &term.kind {
            Written::Simplex(n) => {
                let learner = scope.on_simplex();
                (self.lone_count(term, &learner, n, "a simplex needs at least one action"), Kind::Simplex(learner))
            }
            Written::Swap(child) => self.swap(child, scope),
            Written::Subsets(n, k) => self.subsets([n, k], scope),
            Written::Paths(edges) => self.paths(edges, term.span, scope),
            Written::Point(at) => {
                let at = self.vector(at, None, "a point's coordinates", Range::Any);
                (at.rows.clone(), Kind::Point(at))
            }
            Written::Interval(low, high) => {
                let (low, high) = (self.single(low, "a bound"), self.single(high, "a bound"));
                self.cuboid(low, high, scope)
            }
            Written::Cuboid(low, high) => {
                let low = self.vector(low, None, "the bounds", Range::Any);
                let high = self.vector(high, Some(&low.rows), "the bounds", Range::Any);
                self.cuboid(low, high, scope)
            }
            Written::Ball(n, radius) => {
                let dim = self.lone_count(term, &scope.on_body(), n, "a ball needs at least one coordinate");
                (
                    dim,
                    Kind::Ball {
                        learner: scope.on_body(),
                        radius: self.scalar(radius, "a radius", Range::NonNegative),
                    },
                )
            }
            Written::Polytope(vertices) => {
                let vertices = self.vertices(vertices, term.span);
                (vertices.rows.clone(), Kind::Polytope { learner: scope.on_simplex(), vertices })
            }
            Written::Product(terms) => {
                let children: Vec<Node> = terms.iter().map(|term| self.set(term, scope)).collect();
                (self.total(children.iter(), 0), Kind::Product { children, parallel })
            }
            Written::Repeat(child, copies) => {
                let (child, copies) =
                    (Box::new(self.set(child, scope)), self.count(copies, "a product needs at least one copy"));
                (self.definite(&child.dim).with('*', &copies), Kind::Repeat { child, copies, parallel })
            }
            Written::Hull(terms) => {
                let (dim, children) = self.alike(terms, scope, "hull");
                (dim, Kind::Hull { mixer: scope.on_simplex(), children, parallel })
            }
            Written::Minkowski(terms) => {
                let (dim, children) = self.alike(terms, scope, "Minkowski sum");
                (dim, Kind::Minkowski { children, parallel })
            }
            Written::Affine(child, matrix, offset) => {
                let child = Box::new(self.set(child, scope));
                let matrix = self.matrix(matrix, None, &child.dim, ["", "the set"]);
                let offset =
                    offset.as_ref().map(|offset| self.vector(offset, Some(&matrix.rows), "the offset", Range::Any));
                (matrix.rows.clone(), Kind::Affine { child, matrix, offset })
            }
            Written::Infoset(actions) => self.infoset(actions, scope),
            Written::Treeplex(path, player) => {
                let file = self.file(path);
                let players = file.as_ref().map_or(MOST_PLAYERS, |file| file.game.form.players());
                let number = dims::integer(player).filter(|number| (1..=players as i128).contains(number));
                if number.is_none() && file.is_some() {
                    self.errors.over(player, format!("the player is a number from 1 to {players}"));
                }
                file.zip(number).map_or_else(
                    || treeplex(Origin::Broken, 0, scope),
                    |(file, number)| treeplex(Origin::File(file), number as usize - 1, scope),
                )
            }
            Written::Constrained { projects, child, constraints, options } => {
                let constrained = self.constrained(*projects, child, constraints, options, scope);
                (constrained.child.dim.clone(), Kind::Constrained(Box::new(constrained)))
            }
            Written::Named(named) => self.named(named),
            Written::Hole => match scope.hole.clone() {
                Some((origin, player)) => treeplex(origin, player, scope),
                None => {
                    self.broken(term.span, "`_` stands for a player's treeplex, in a game's `first =` or `second =`")
                }
            },
            Written::Game(_) | Written::GeneralGame(_) => {
                self.broken(term.span, "a game is not a set; for one player's strategies use `treeplex`")
            }
            Written::Bandit(..) => {
                self.broken(term.span, "a bandit is not a set, and stands only at the root; put constraints inside it")
            }
            Written::Paced(..) => {
                self.broken(term.span, "`paced` is not a set, and stands only at the root; put constraints inside it")
            }
            Written::Broken => BROKEN,
        }
    }

    fn broken(&mut self, span: Span, message: &str) -> Checked {
        self.errors.at(span, message);
        BROKEN
    }

    /// The nodes' dimensions, added to `start`.
    fn total<'n>(&mut self, nodes: impl Iterator<Item = &'n Node>, start: usize) -> Dim {
        let dims: Vec<Dim> = nodes.map(|node| self.definite(&node.dim)).collect();
        let sum = dims.iter().fold(Dim::Known(start), |sum, dim| sum.with('+', dim));
        // Named, so that an expression does not grow with every construction around it.
        if let Dim::Const(tokens, shown) = sum { self.constants.size(&self.parts, tokens, shown) } else { sum }
    }

    /// Sets of one dimension.
    fn alike(&mut self, terms: &[Term], scope: &Scope, whole: &str) -> (Dim, Vec<Node>) {
        let children: Vec<Node> = terms.iter().map(|term| self.set(term, scope)).collect();
        let dim = children.iter().fold(Dim::Unknown, |dim, child| {
            self.agree(&dim, &child.dim, child.span, |a, b| {
                format!("this set has {}, but the {whole}'s first has {a}", counted(b, "coordinate"))
            })
        });
        (dim, children)
    }

    /// The `child`, with its learner inside a `swap`.
    fn swap(&mut self, child: &Term, scope: &Scope) -> Checked {
        let Node { span, dim, mut kind } = self.set(child, scope);
        let learner = match &mut kind {
            Kind::Simplex(learner) => learner,
            Kind::Treeplex { learner, file, player, .. } if file.game.form.infosets[*player].len() <= 1 => learner,
            Kind::Broken => return BROKEN,
            _ => return self.broken(span, "`swap` takes `simplex(n)`, or a game file's player with one information set; put constraints around it"),
        };
        if matches!(learner.rule, Rule::Swap(_)) || learner.is(builtins::MAILLARD) || learner.is(builtins::ANCHORED) {
            return self.broken(span, &format!("`swap` cannot be made of `{}`", learner.name));
        }
        let message = format!("`swap` has a learner for each action, and takes at most {MOST_SWAPPED}");
        self.at_most(&dim, MOST_SWAPPED, span, &message);
        *learner = Rc::new(Learner { name: format!("swap of {}", learner.name), rule: Rule::Swap(learner.clone()) });
        (dim, kind)
    }

    fn subsets(&mut self, [n, k]: [&Expr; 2], scope: &Scope) -> Checked {
        let (dim, count) =
            (self.count(n, "`subsets` needs at least one item"), self.count(k, "a subset needs at least one item"));
        match (&dim, &count) {
            (Dim::Known(items), Dim::Known(chosen)) if chosen > items => {
                self.errors.over(
                    k,
                    format!(
                        "a subset of {} cannot have {chosen}; write `subsets(n, k)` with k at most n",
                        counted(*items, "item")
                    ),
                );
            }
            (Dim::Const(..), Dim::Known(_) | Dim::Const(..)) | (Dim::Known(_), Dim::Const(..)) => {
                self.assert(k.span(), &quote!(#count <= #dim), "in `subsets(n, k)`, k has to be at most n");
            }
            _ => {}
        }
        (dim, Kind::Subsets { learner: scope.on_simplex(), count })
    }

    fn cuboid(&mut self, low: Numbers, high: Numbers, scope: &Scope) -> Checked {
        if let (Some(lows), Some(highs)) = (&low.literals, &high.literals) {
            // A repeat expression has one literal for all its entries.
            let pairs = lows.iter().cycle().zip(highs.iter().cycle()).take(lows.len().max(highs.len()));
            let same_size = low.rows.known() == high.rows.known();
            if let Some((a, b)) = pairs.filter(|_| same_size).find(|(a, b)| a > b) {
                self.errors.at(low.span, format!("the lower bound {a} is above the upper bound {b}; swap them"));
            }
        }
        (low.rows.clone(), Kind::Cuboid { learner: scope.on_body(), low, high })
    }

    fn infoset(&mut self, written: &[(Ident, Option<Term>)], scope: &Scope) -> Checked {
        let mut actions: Vec<(String, Option<Node>)> = Vec::new();
        for (ident, child) in written {
            let name = ident.unraw().to_string();
            if actions.iter().any(|earlier| earlier.0 == name) {
                self.errors.at(ident.span(), format!("this information set already has an action `{name}`"));
            }
            actions.push((name, child.as_ref().map(|child| self.set(child, scope))));
        }
        let dim = self.total(actions.iter().filter_map(|action| action.1.as_ref()), actions.len());
        (dim, Kind::Infoset { mixer: scope.on_simplex(), actions })
    }

    /// A user's type. Only a `const` block is known to suit a `const fn`.
    pub(super) fn plugin(&mut self, named: &Named) -> Plugin {
        let constant = |value: &Expr| {
            matches!(bare(value), Expr::Const(_) | Expr::Path(_)) && self.timing(value) == Timing::Compile
        };
        self.constant &= named.value.as_ref().is_some_and(constant);
        Plugin { ty: named.ty.clone(), value: named.value.as_ref().map(ToTokens::to_token_stream) }
    }

    fn named(&mut self, named: &Named) -> Checked {
        let (ty, span, scalar) = (&named.ty, named.ty.span(), self.scalar.clone());
        let name = ty.to_token_stream().to_string();
        if self.item.name == name {
            return self.broken(span, "a circuit cannot contain itself");
        }
        let earlier = self.earlier.get(&name);
        let wired = named.value.is_none() && earlier.is_some_and(|earlier| earlier.constant);
        let plugin = if wired { Plugin { ty: ty.clone(), value: None } } else { self.plugin(named) };
        let private = self.private(span);
        let size = quote_spanned!(near(span)=> #private::dim_of::<#ty, #private::primitive::#scalar, _>());
        let size = self.constants.size(&self.parts, size, format!("dim({name})"));
        let dim = earlier.and_then(|earlier| earlier.dim).map_or(size.clone(), Dim::Known);
        (
            dim,
            Kind::Named {
                plugin,
                size,
                wired,
                names: earlier.map_or_else(Names::default, |earlier| earlier.names.clone()),
            },
        )
    }
}

/// A player's treeplex.
pub fn treeplex(origin: Origin, player: usize, scope: &Scope) -> Checked {
    let (learner, locks) = (scope.on_simplex(), Vec::new());
    match origin {
        Origin::File(file) => {
            (Dim::Known(file.game.players[player].dim), Kind::Treeplex { learner, file, player, locks })
        }
        Origin::Written(game) => (game.dims[player].clone(), Kind::Written { learner, game, player, locks }),
        Origin::Broken => BROKEN,
    }
}
