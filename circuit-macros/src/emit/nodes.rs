//! The type and the wiring of each set.

use super::wiring::{Holds, Wiring};
use super::{Emitter, Part, balanced};
use crate::check::builtins::{self, Generics};
use crate::check::{Dim, Kind, Learner, Node, Numbers, Plugin, Rule, Timing};
use crate::layout::LANES;
use crate::report::near;
use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote, quote_spanned};
use std::rc::Rc;
use syn::spanned::Spanned;

/// The most coordinates of a set whose copies are batched. A batch transposes them on the stack.
const LARGEST_BATCHED: usize = 64;
/// From this many actions on, a simplex fills the lanes by itself.
const WIDE: usize = 16;

/// The one built-in learner of a small hand-written treeplex, and its number of information sets.
fn batchable(node: &Node) -> Option<(&Rc<Learner>, usize)> {
    let (learner, children): (_, Vec<&Node>) = match &node.kind {
        Kind::Simplex(learner) if node.dim.known()? < WIDE => (Some(learner), Vec::new()),
        Kind::Infoset { mixer, actions } if actions.len() < WIDE => {
            (Some(mixer), actions.iter().filter_map(|a| a.1.as_ref()).collect())
        }
        Kind::Product { children, .. } => (None, children.iter().collect()),
        _ => return None,
    };
    let mut found = learner.map(|learner| (learner, 1));
    for child in children {
        let (theirs, sets) = batchable(child)?;
        let (ours, count) = found.get_or_insert((theirs, 0));
        *count += Rc::ptr_eq(ours, theirs).then_some(sets)?;
    }
    found.filter(|(learner, _)| {
        matches!(learner.rule, Rule::Builtin { .. }) && node.dim.known().is_some_and(|n| n <= LARGEST_BATCHED)
    })
}

impl Emitter<'_> {
    pub(super) fn node(&mut self, node: &Node) -> Part {
        let (private, scalar, dim) = (self.private.clone(), self.scalar.clone(), self.dim(&node.dim));
        match &node.kind {
            Kind::Simplex(learner) => self.simplex(learner, &dim),
            Kind::Subsets { learner, count } => {
                let (learner, count) = (self.simplex(learner, &dim), self.dim(count));
                let ty = &learner.ty;
                Part { ty: quote!(#private::Subsets<#scalar, #ty, #dim, #count>), wiring: learner.at(&quote!(learner)) }
            }
            Kind::Paths { graph, learners, .. } => {
                let learners = learners
                    .as_ref()
                    .map_or_else(|| Part::plain(quote!(#private::Nothing)), |learners| self.node(learners));
                let (ty, graph) = (&learners.ty, self.graph(graph));
                Part { ty: quote!(#private::Paths<#ty, #graph, #dim>), wiring: learners.at(&quote!(learners)) }
            }
            Kind::Estimating(set) => self.estimating(set, &dim),
            Kind::Point(at) => {
                let at = self.keep(at).part;
                let ty = &at.ty;
                Part { ty: quote!(#private::Point<#ty, #dim>), wiring: at.at(&quote!(at)) }
            }
            Kind::Cuboid { learner, low, high } => self.cuboid(learner, low, high, &dim),
            Kind::Ball { learner, radius } => {
                let (rule, radius) = (self.rule(learner), self.number(radius));
                let (types, wirings) = ([&rule.ty, &radius.ty], [rule.at(&quote!(rule)), radius.at(&quote!(radius))]);
                Part { ty: quote!(#private::Ball<#scalar, #(#types,)* #dim>), wiring: Wiring::all(wirings) }
            }
            Kind::Polytope { learner, vertices } => {
                let mixer = self.simplex(learner, &self.dim(&vertices.columns));
                self.affine(&mixer, &vertices.columns, vertices, None)
            }
            Kind::Product { children, parallel } => {
                let (children, schedule) =
                    (children.iter().map(|child| self.node(child)).collect(), self.schedule(*parallel));
                balanced(children, &|a, b| quote!(#private::Product<#a, #b, #schedule>))
            }
            Kind::Repeat { child, copies, parallel } => self.repeat(child, copies, *parallel),
            Kind::Minkowski { children, parallel } => {
                let (children, schedule) =
                    (children.iter().map(|child| self.tracked(child)).collect(), self.schedule(*parallel));
                balanced(children, &|a, b| quote!(#private::Minkowski<#a, #b, #schedule, #dim>))
            }
            Kind::Hull { mixer, children, parallel } => {
                let count = children.len();
                let children = children.iter().map(|child| self.tracked(child)).collect();
                let (types, wiring) = self.mixed(mixer, children, *parallel);
                Part { ty: quote!(#private::Hull<#types, #count, #dim>), wiring }
            }
            Kind::Infoset { mixer, actions } => {
                let (parts, count, id, names) =
                    (self.parts, actions.len(), self.impls.len(), actions.iter().map(|action| &action.0));
                self.impls.push(quote! {
                    impl #private::ActionNames<#id> for #parts {
                        const NAMES: &'static [&'static #private::primitive::str] = &[#(#names),*];
                    }
                });
                let nothing = || Part::plain(quote!(#private::Nothing));
                let children =
                    actions.iter().map(|action| action.1.as_ref().map_or_else(nothing, |set| self.node(set)));
                let children = children.collect();
                let (types, wiring) = self.mixed(mixer, children, false);
                Part { ty: quote!(#private::DecisionPoint<#types, #parts, #id, #count>), wiring }
            }
            Kind::Affine { child, matrix, offset } => {
                let inner = self.tracked(child);
                self.affine(&inner, &child.dim, matrix, offset.as_ref())
            }
            Kind::Treeplex { learner, file, player, locks } => self.treeplex(learner, (file, *player), locks, false),
            Kind::Written { learner, player, locks, .. } => self.written_treeplex(learner, *player, locks),
            Kind::Constrained(constrained) => self.constrained(constrained),
            Kind::Named { plugin, size, wired, .. } => self.named(plugin, &self.dim(size), *wired),
            Kind::Broken => Part::plain(quote!(#private::StandIn<#dim>)),
        }
    }

    /// A child of a blend, which keeps its own share of the average if it has constraints.
    fn tracked(&mut self, child: &Node) -> Part {
        let (part, all) = (self.node(child), child.all());
        let mut conditions = Vec::new();
        for node in all {
            match &node.kind {
                Kind::Constrained(_) => conditions.push(quote!(true)),
                Kind::Named { plugin, size, .. } => {
                    conditions.push(self.probe(&plugin.ty, &self.dim(size), &quote!(CONSTRAINED)));
                }
                _ => {}
            }
        }
        if conditions.is_empty() {
            return part;
        }
        let (private, scalar, dim, ty) = (&self.private, &self.scalar, self.dim(&child.dim), &part.ty);
        let keeper =
            quote!(<#private::HasConstraints<{ #((#conditions))|* }> as #private::Keeps<#scalar, #dim>>::ShareKeeper);
        Part { ty: quote!(#private::Tracked<#ty, #keeper>), wiring: part.at(&quote!(0)) }
    }

    fn schedule(&self, parallel: bool) -> TokenStream {
        let private = &self.private;
        if parallel { quote!(#private::Parallel) } else { quote!(#private::Sequential) }
    }

    /// A built-in learner's rule. A user's learner comes here only if it has no set to learn on.
    pub(super) fn rule(&mut self, learner: &Learner) -> Part {
        let Rule::Builtin { row, optimistic, numbers, memory } = &learner.rule else {
            return self.rule(&Learner::default_of(builtins::ON_SIMPLEXES));
        };
        let (mut types, mut wiring) = (Vec::new(), Vec::new());
        for (parameter, number) in row.parameters.iter().zip(numbers) {
            let part = number.as_ref().map_or_else(|| Part::plain(quote!(())), |number| self.number(number));
            let field = format_ident!("{}", parameter.field);
            wiring.push(part.at(&quote!(#field)));
            types.push(part.ty);
        }
        let private = &self.private;
        let ty = (row.rule)(Generics { scalar: &self.scalar, numbers: &types, optimistic: *optimistic });
        let rule = Part { ty: quote!(#private::#ty), wiring: Wiring::all(wiring) };
        let Some(memory) = memory else { return rule };
        let memory = self.number(memory);
        let (private, types) = (&self.private, [&rule.ty, &memory.ty]);
        Part {
            ty: quote!(#private::Forgetting<#(#types),*>),
            wiring: Wiring::all([rule.at(&quote!(rule)), memory.at(&quote!(memory))]),
        }
    }

    /// A simplex of `actions` actions.
    pub(super) fn simplex(&mut self, learner: &Learner, actions: &TokenStream) -> Part {
        let (private, scalar) = (self.private.clone(), self.scalar.clone());
        if let Rule::Swap(rows) = &learner.rule {
            let outer = std::mem::replace(&mut self.repeated, true);
            let Part { ty, wiring } = self.simplex(rows, actions);
            self.repeated = outer;
            let wiring = wiring.copies(&quote!((#actions))).at(&quote!(rows)).at(&quote!(0));
            return Part { ty: quote!(#private::OnSimplex<#private::Swap<#scalar, #ty, #actions>>), wiring };
        }
        let Rule::Own { path, arguments } = &learner.rule else {
            let rule = self.rule(learner);
            let ty = &rule.ty;
            return Part { ty: quote!(#private::Simplex<#scalar, #ty, #actions>), wiring: rule.at(&quote!(rule)) };
        };
        let (span, mut path) = (path.span(), path.clone());
        let written = path.segments.last_mut().map(|last| std::mem::take(&mut last.arguments));
        let generics = if let Some(syn::PathArguments::AngleBracketed(list)) = written {
            Vec::from_iter(list.args)
        } else {
            Vec::new()
        };
        let ty = syn::Type::Verbatim(quote_spanned!(near(span)=> #path<#(#generics,)* #actions>));
        let value = arguments.as_ref().map(|arguments| quote_spanned!(near(span)=> <#ty>::new(#(#arguments),*)));
        let at = self.private_at(span);
        let size = self.size(quote_spanned!(near(span)=> #at::dim_of::<#ty, #scalar, #actions>()));
        let inner = self.named(&Plugin { ty, value }, &size, false);
        let ty = &inner.ty;
        Part { ty: quote!(#private::OnSimplex<#ty>), wiring: inner.at(&quote!(0)) }
    }

    /// The types of a mixer and of its branches, and their wiring.
    fn mixed(&mut self, mixer: &Learner, children: Vec<Part>, parallel: bool) -> (TokenStream, Wiring) {
        let (private, schedule) = (self.private.clone(), self.schedule(parallel));
        let branches: Vec<Part> = children
            .iter()
            .map(|child| {
                let ty = &child.ty;
                Part { ty: quote!(#private::Branch<#ty>), wiring: child.at(&quote!(0)) }
            })
            .collect();
        let mixer = self.simplex(mixer, &branches.len().to_token_stream());
        let branches = balanced(branches, &|a, b| quote!(#private::Fork<#a, #b, #schedule>));
        let (types, wirings) = ([&mixer.ty, &branches.ty], [mixer.at(&quote!(mixer)), branches.at(&quote!(children))]);
        (quote!(#(#types),*), Wiring::all(wirings))
    }

    fn cuboid(&mut self, learner: &Learner, low: &Numbers, high: &Numbers, dim: &TokenStream) -> Part {
        let (private, scalar) = (self.private.clone(), self.scalar.clone());
        let (kept_low, kept_high) = (self.keep(low), self.keep(high));
        let (lows, highs) = (kept_low.entries(&quote!(node.low)), kept_high.entries(&quote!(node.high)));
        let timing = if kept_low.part.wiring.is_empty() && kept_high.part.wiring.is_empty() {
            Timing::Compile
        } else {
            Timing::Run
        };
        let ordered = (low.literals.is_none() || high.literals.is_none()).then(|| {
            let condition = quote!(#private::Test::<#scalar>::ordered(#lows, #highs));
            self.require(timing, low.span, &condition, "a lower bound is above its upper bound")
        });
        let rule = self.rule(learner);
        let wirings = [rule.at(&quote!(rule)), kept_low.part.at(&quote!(low)), kept_high.part.at(&quote!(high))];
        let (types, ahead) = ([&rule.ty, &kept_low.part.ty, &kept_high.part.ty], usize::from(learner.is_optimistic()));
        Part {
            ty: quote!(#private::Cuboid<#scalar, #(#types,)* #ahead, #dim>),
            wiring: Wiring::all(wirings.into_iter().chain(ordered.map(Wiring::test))),
        }
    }

    fn affine(&mut self, child: &Part, columns: &Dim, matrix: &Numbers, offset: Option<&Numbers>) -> Part {
        let (rows, columns, matrix) = (self.dim(&matrix.rows), self.dim(columns), self.keep(matrix).part);
        let offset = offset.map_or_else(|| Part::plain(quote!(())), |offset| self.keep(offset).part);
        let wirings = [child.at(&quote!(child)), matrix.at(&quote!(matrix)), offset.at(&quote!(offset))];
        let (private, types) = (&self.private, [&child.ty, &matrix.ty, &offset.ty]);
        Part { ty: quote!(#private::Affine<#(#types,)* #rows, #columns>), wiring: Wiring::all(wirings) }
    }

    /// Copies of a set. Those of a small treeplex run a batch at a time, and the rest one by one.
    fn repeat(&mut self, child: &Node, copies: &Dim, parallel: bool) -> Part {
        let (private, scalar, schedule) = (self.private.clone(), self.scalar.clone(), self.schedule(parallel));
        let outer = std::mem::replace(&mut self.repeated, true);
        let single = self.node(child);
        self.repeated = outer;
        let array = |element: &Part, copies: Dim| {
            let ty = &element.ty;
            Part { ty: quote!(#private::Repeat<#ty, #schedule, { #copies }>), wiring: element.wiring.copies(&copies) }
        };
        let Some((learner, sets)) = batchable(child).filter(|_| copies.known().is_none_or(|n| n >= LANES)) else {
            return array(&single, copies.clone());
        };
        let (rule, shape, dim, lanes) = (self.rule(learner), &single.ty, &child.dim, Dim::Known(LANES));
        let ty = &rule.ty;
        let batch =
            Part { ty: quote!(#private::Batch<#scalar, #ty, #shape, #dim, #sets>), wiring: rule.at(&quote!(rule)) };
        let parts = vec![array(&batch, copies.with('/', &lanes)), array(&single, copies.with('%', &lanes))];
        balanced(parts, &|a, b| quote!(#private::Product<#a, #b, #private::Sequential>))
    }

    /// A question to the compiler about a named type, as a generic argument.
    pub(super) fn probe(&mut self, ty: &syn::Type, dim: &TokenStream, question: &TokenStream) -> TokenStream {
        let (private, scalar) = (&self.private, &self.scalar);
        let answer = quote!({ #[allow(unused_imports)] use #private::Otherwise as _; #private::Probe::<#ty, #scalar, #dim>::#question });
        let answer = self.size(quote!((#answer) as #private::primitive::usize));
        quote!({ (#answer) != 0 })
    }

    /// The statement that puts a named type's value at `place`, as its `kind` does it.
    pub(super) fn place(&self, plugin: &Plugin, kind: &TokenStream, place: &TokenStream) -> TokenStream {
        let (ty, private) = (&plugin.ty, &self.private);
        match &plugin.value {
            Some(value) => {
                let value = self.given(value);
                quote!(<#kind>::give::<#ty>(#place, #value);)
            }
            None => {
                quote!(if let #private::Err(error) = <#kind>::make::<#ty>(#place) { break 'wiring #private::Err(error); })
            }
        }
    }

    fn named(&mut self, plugin: &Plugin, dim: &TokenStream, wired: bool) -> Part {
        let ty = &plugin.ty;
        let answers =
            [quote!(GENERATED), quote!(PLAIN), quote!(WRAPPED)].map(|question| self.probe(ty, dim, &question));
        let (private, scalar) = (&self.private, &self.scalar);
        let kind = quote!(#private::Kind<#(#answers),*>);
        let wiring = if wired {
            quote!(if let #private::Err(error) = <#ty>::__wire(node) { break 'wiring #private::Err(error); })
        } else {
            self.place(plugin, &kind, &quote!(<#kind>::place(node)))
        };
        let ty = quote!(<#kind as #private::Embed<#ty, #scalar, #dim>>::Node);
        self.filled(ty, wiring, &plugin.value.clone().unwrap_or_default(), Holds::Part)
    }
}
