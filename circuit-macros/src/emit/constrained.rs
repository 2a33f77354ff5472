//! The types and the wiring of `lagrangian` and `intersect`.

use super::wiring::{Holds, Wiring};
use super::{Emitter, Part, balanced};
use crate::check::{
    Constrained, Dim, Distance, Extra, Lock, Method, Norm, Plugin, Range, Reading, Row, Scalar, Spots, Timing, Variable,
};
use crate::report::{moved, near};
use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::spanned::Spanned;

/// The most terms that are wired at compile time, where that is far slower than at run time.
const MOST_PREWIRED: usize = 4096;

/// When the last of the numbers in these constraints is known.
fn latest(rows: &[Row], locks: &[Lock]) -> Timing {
    let terms = rows.iter().flat_map(|row| &row.terms).map(|(factor, variable)| match variable {
        Variable::Dot(weights) | Variable::Matrix(weights) => factor.timing.max(weights.timing),
        Variable::Spots { .. } => Timing::Run,
        _ => factor.timing,
    });
    if locks.iter().any(|lock| lock.spots.is_some()) {
        return Timing::Run;
    }
    let bounds = rows.iter().map(|row| &row.bound).chain(locks.iter().map(|lock| &lock.probability));
    terms.chain(bounds.map(|bound| bound.timing)).max().unwrap_or(Timing::Compile)
}

/// The number of locks that these stand for.
fn count_of(locks: &[Lock]) -> Dim {
    let each = locks.iter().map(|lock| lock.spots.as_ref().map_or(Dim::Known(1), |spots| spots.count.clone()));
    each.fold(Dim::Known(0), |count, each| count.with('+', &each))
}

/// Whether a row is sure to have one coordinate alone.
fn is_bound(row: &Row) -> bool {
    match &row.terms[..] {
        [(_, Variable::Each(..))] => true,
        [(_, Variable::Sum(start, end))] => end.with('-', start).known() == Some(1),
        _ => false,
    }
}

/// If a row stands for several, their number, or else the information sets that each have one.
fn repetitions(row: &Row) -> (Option<Dim>, Option<&Spots>) {
    let each = row.terms.iter().find_map(|term| match &term.1 {
        Variable::Each(start, end) => Some(end.with('-', start)),
        Variable::Matrix(matrix) => Some(matrix.rows.clone()),
        _ => None,
    });
    let sets = row.terms.iter().find_map(|term| {
        if let Variable::Spots { spots, reading: Reading::Each, .. } = &term.1 { Some(&**spots) } else { None }
    });
    (each, sets)
}

impl Emitter<'_> {
    pub(super) fn constrained(&mut self, constrained: &Constrained) -> Part {
        let (private, scalar) = (self.private.clone(), self.scalar.clone());
        let (child, mut dim) = (self.node(&constrained.child), self.dim(&constrained.child.dim));
        if matches!(constrained.method, Method::Project { .. }) {
            dim = self.responding(&child.ty, constrained.child.span);
        }
        let linear = self.linear(&constrained.rows, &constrained.locks, &dim);
        let extras = constrained.extras.iter().map(|extra| self.extra(extra, &dim)).collect();
        let extras = balanced(extras, &|a, b| quote!((#a, #b)));
        let (set, constraints) = (&child.ty, [&linear.ty, &extras.ty]);
        let has_own_distance = matches!(constrained.method, Method::Project { distance: Distance::Own(_), .. });
        let parameters = !self.parameters.is_empty();
        let lengths = [quote!(VALUES), quote!(frame(#parameters)), quote!(kept_work(#has_own_distance)), quote!(QUERY)]
            .map(|name| self.size(quote!(<#private::Sizes<#scalar, #set, #(#constraints),*>>::#name)));
        let written = self.as_written(constrained);
        let types = quote!(#scalar, #set, #private::Lengths<#(#constraints,)* #written, #dim, #(#lengths),*>);
        let wirings =
            [child.at(&quote!(region.child)), linear.at(&quote!(region.linear)), extras.at(&quote!(region.extras))];

        let (ty, own) = match &constrained.method {
            method @ (Method::Fixed(beta) | Method::Learned(beta)) => {
                let penalty = self.penalty(method, beta);
                let ty = &penalty.ty;
                (quote!(Lagrangian<#types, #ty>), penalty.at(&quote!(dual.penalty)))
            }
            Method::Project { distance, iterations } => {
                let distance = self.distance(distance, &dim);
                let iterations = iterations.as_ref().map(|count| {
                    let test =
                        self.require(Timing::Run, count.span(), &quote!(*node > 0), "`iterations` must be at least 1");
                    self.numeric(quote!(#private::primitive::u32), quote!(*node = #count; #test))
                        .at(&quote!(iterations))
                });
                let (ty, wiring) = (&distance.ty, distance.at(&quote!(distance)));
                (quote!(Intersect<#types, #ty>), Wiring::all([wiring, iterations.unwrap_or_default()]))
            }
        };
        Part { ty: quote!(#private::#ty), wiring: Wiring::all(wirings.into_iter().chain([own])) }
    }

    /// The option `penalty`, whose number is `beta`.
    pub(super) fn penalty(&mut self, method: &Method, beta: &Scalar) -> Part {
        let name = if matches!(method, Method::Fixed(_)) { quote!(FixedPenalty) } else { quote!(LearnedPenalty) };
        let beta = self.number(beta);
        let (private, ty) = (&self.private, &beta.ty);
        Part { ty: quote!(#private::#name<#ty>), wiring: beta.at(&quote!(0)) }
    }

    /// The type that stands for the constraints' texts.
    pub(super) fn as_written(&mut self, constrained: &Constrained) -> TokenStream {
        let (private, texts) = (self.private.clone(), self.texts(constrained, true));
        self.constant(&quote!([#private::WrittenConstraint]), &texts).0.ty
    }

    /// An expression for those texts. Unless it `counts_rows`, a comparison is one row.
    pub(super) fn texts(&self, constrained: &Constrained, counts_rows: bool) -> TokenStream {
        let private = &self.private;
        let entries = constrained.written.iter().enumerate().map(|(place, (text, is_extra))| {
            let form = match constrained.rows.iter().find(|row| row.written_at == place).map(repetitions) {
                Some(_) if !counts_rows => quote!(Row),
                Some((Some(count), _)) => quote!(Rows(#count)),
                Some((_, Some(Spots { count, .. }))) => quote!(Rows(#count)),
                Some(_) => quote!(Row),
                None if *is_extra => quote!(Extra),
                None => quote!(Locks),
            };
            quote!(#private::WrittenConstraint { text: #text, form: #private::Form::#form })
        });
        quote!(&[#(#entries),*])
    }

    /// The dimension of a set, which has to give best responses.
    pub(super) fn responding(&mut self, ty: &TokenStream, span: Span) -> TokenStream {
        let (private, scalar) = (&self.private, &self.scalar);
        self.size(moved(&quote!(#private::geometry_dim::<#ty, #scalar>()), span))
    }

    /// A dimension that `requirement` gives if a user's type has the trait that it asks for.
    pub(super) fn fitting(&mut self, plugin: &Plugin, requirement: &str, dims: &TokenStream) -> TokenStream {
        let (ty, span) = (&plugin.ty, plugin.ty.span());
        let (private, scalar, requirement) =
            (self.private_at(span), &self.scalar, syn::Ident::new(requirement, near(span)));
        self.size(moved(&quote!(#private::#requirement::<#ty, #scalar, #dims>()), span))
    }

    /// A user's convex function.
    pub(super) fn function(&mut self, plugin: &Plugin, dim: &TokenStream) -> Part {
        let (dim, ty) = (self.fitting(plugin, "function_dim", dim), &plugin.ty);
        let (private, scalar) = (&self.private, &self.scalar);
        Part { ty: quote!(#private::Function<#ty, #scalar, #dim>), wiring: self.fill(plugin) }
    }

    /// A treeplex's list of locks.
    pub(super) fn locks(&mut self, locks: &[Lock]) -> Part {
        let written = self.written_locks(locks);
        let (private, scalar, ty) = (&self.private, &self.scalar, &written.ty);
        if self.is_lockable {
            Part { ty: quote!(#private::Lockable<#scalar, #ty>), wiring: written.at(&quote!(written)) }
        } else {
            written
        }
    }

    fn written_locks(&mut self, locks: &[Lock]) -> Part {
        let (wiring, private, scalar, count) = (self.lock_wiring(locks), &self.private, &self.scalar, count_of(locks));
        self.prewired(self.numeric(quote!([#private::Lock<#scalar>; #count]), wiring), latest(&[], locks))
    }

    /// The statements that fill the array `node` with locks.
    fn lock_wiring(&mut self, locks: &[Lock]) -> TokenStream {
        let private = self.private.clone();
        let statements = locks.iter().enumerate().map(|(index, lock)| {
            let [first, stride, actions, action] =
                [lock.first, lock.stride, lock.actions, lock.action].map(|n| n as u32);
            let probability = self.value(&lock.probability);
            let Some(spots) = &lock.spots else {
                return quote! {
                    node[#index] = #private::Lock {
                        first: #first, stride: #stride, actions: #actions, action: #action, probability: #probability,
                    };
                };
            };
            let (parts, player) = (self.parts, spots.player);
            let lock = self.or_break(&quote!(__spot.lock::<#parts, _>(#player, #action, #probability)));
            self.for_spots(spots, &quote!(#private::Lock::put(#lock, __places.next());))
        });
        let statements: TokenStream = statements.collect();
        if locks.iter().all(|lock| lock.spots.is_none()) {
            return statements;
        }
        quote!(let mut __places = node.iter_mut(); #statements #private::sort_locks(node);)
    }

    pub(super) fn linear(&mut self, rows: &[Row], locks: &[Lock], dim: &TokenStream) -> Part {
        let [mut count, mut sums, mut dots, mut coupling] = [const { Dim::Known(0) }; 4];
        let timing = latest(rows, locks);
        let (mut wiring, locks) = (self.lock_wiring(locks), count_of(locks));
        if !wiring.is_empty() {
            wiring = quote!({ let node = &mut node.locks; #wiring });
        }
        for row in rows {
            let (each, sets) = repetitions(row);
            let copies = each.clone().or(sets.map(|spots| spots.count.clone())).unwrap_or(Dim::Known(1));
            let (mut bindings, mut statements) = (TokenStream::new(), TokenStream::new());
            for (index, (factor, variable)) in row.terms.iter().enumerate() {
                let factor = self.value_among(factor, &copies);
                let kind = if let Variable::Dot(_) | Variable::Matrix(_) = variable { &mut dots } else { &mut sums };
                *kind =
                    kind.with('+', if let Variable::Spots { spots, .. } = variable { &spots.count } else { &copies });
                statements.extend(match variable {
                    Variable::Sum(start, end) => quote!(node.sum(#factor, #start, #end);),
                    Variable::Each(start, _) => quote!(node.sum(#factor, #start + __each, #start + __each + 1);),
                    Variable::Dot(weights) => self.dot(&factor, weights),
                    Variable::Matrix(matrix) => {
                        let (name, view) = (quote::format_ident!("__matrix{index}"), self.tested_view(matrix));
                        bindings.extend(view.into_iter().chain(quote!(let #name = __numbers;)));
                        quote!(node.strided_dot(#factor, #name.row(__each));)
                    }
                    Variable::Spots { spots, action, reading } => self.spot_terms(&factor, spots, *action, reading),
                });
            }
            let (bound, equality) = (self.value_among(&row.bound, &copies), row.equality);
            let mut tests =
                row.terms.iter().map(|term| &term.0).chain([&row.bound]).filter_map(|number| number.test.as_ref());
            statements.extend(if tests.any(|test| matches!(test.range, Range::Ceiling | Range::Floor)) {
                quote!(node.close_or_lift(#bound);)
            } else {
                quote!(node.close(#bound, #equality);)
            });
            if row.is_ratio || row.extras_before > 0 {
                let reach_terms = match row.terms.last().filter(|_| row.is_ratio) {
                    Some((_, Variable::Spots { spots, reading: Reading::Share(_), .. })) => spots.count.clone(),
                    last => Dim::Known(usize::from(last.is_some())),
                };
                let (is_lock, extras_before) = (row.lock.is_some(), row.extras_before);
                statements.extend(quote!(node.describe(#is_lock, #extras_before, #reach_terms);));
            }
            count = count.with('+', &copies);
            if !is_bound(row) {
                coupling = coupling.with('+', &copies);
            }
            wiring.extend(match (each, sets) {
                (_, Some(spots)) => self.for_spots(spots, &statements),
                (Some(each), _) => {
                    quote!({ #bindings let mut __each = 0; while __each != #each { #statements __each += 1; } })
                }
                _ => statements,
            });
        }
        let (private, scalar, has_equality) = (&self.private, &self.scalar, rows.iter().any(|row| row.equality));
        let ty = quote!(#private::Linear<#scalar, #dim, { #count }, { #sums }, { #dots }, { #locks }, { #coupling }, #has_equality>);
        let part = self.numeric(ty, wiring);
        if sums.known().is_some_and(|sums| sums <= MOST_PREWIRED) { self.prewired(part, timing) } else { part }
    }

    fn extra(&mut self, extra: &Extra, dim: &TokenStream) -> Part {
        let (private, scalar) = (self.private.clone(), self.scalar.clone());
        match extra {
            Extra::Norm(norm) => self.norm(norm),
            Extra::Function(plugin) => self.function(plugin, dim),
            Extra::Inside(node) => {
                let set = self.node(node);
                let ty = &set.ty;
                Part { ty: quote!(#private::Inside<#ty>), wiring: set.at(&quote!(0)) }
            }
            Extra::Within(plugin) => {
                let (ty, generated) = (&plugin.ty, self.probe(&plugin.ty, dim, &quote!(GENERATED)));
                let kind = quote!(#private::Kind<#generated, false>);
                let dim = self.fitting(plugin, "set_dim", &quote!(#dim, #generated));
                let wiring = self.place(plugin, &kind, &quote!(&mut node.0));
                let ty = quote!(<#kind as #private::EmbedSet<#ty, #scalar, #dim>>::Extra);
                self.filled(ty, wiring, &plugin.value.clone().unwrap_or_default(), Holds::Part)
            }
        }
    }

    fn norm(&mut self, Norm { start, end, center, factor, bound }: &Norm) -> Part {
        let (private, scalar, count) = (self.private.clone(), self.scalar.clone(), end.with('-', start));
        let (center, factor, bound) = (self.value_among(center, &count), self.value(factor), self.value(bound));
        let wiring = quote! {
            (node.start, node.factor, node.bound) = ((#start) as #private::primitive::u32, #factor, #bound);
            let mut __each = 0;
            while __each != #count {
                node.center[__each] = #center;
                __each += 1;
            }
        };
        self.numeric(quote!(#private::Norm1<#scalar, { #count }>), quote!({ #wiring }))
    }

    fn distance(&mut self, distance: &Distance, dim: &TokenStream) -> Part {
        let private = self.private.clone();
        match distance {
            Distance::Natural => Part::plain(quote!(#private::Natural)),
            Distance::Euclidean => Part::plain(quote!(#private::Euclidean)),
            Distance::Mirror => Part::plain(quote!(#private::Mirror)),
            Distance::Weighted(weights) => {
                let weights = self.keep(weights).part;
                let ty = &weights.ty;
                Part { ty: quote!(#private::Weighted<#ty>), wiring: weights.at(&quote!(0)) }
            }
            Distance::Own(plugin) => {
                let (ty, dim) = (&plugin.ty, self.fitting(plugin, "distance_dim", dim));
                let scalar = &self.scalar;
                Part { ty: quote!(#private::Bregman<#ty, #scalar, #dim>), wiring: self.fill(plugin) }
            }
        }
    }
}
