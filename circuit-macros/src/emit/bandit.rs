//! The type and the wiring of a bandit.

use super::wiring::Wiring;
use super::{Emitter, Part};
use crate::check::{Bandit, BanditMethod, Choices, Graph, Kind, LOSSES_NEED, Node, Rule, Timing, builtins};
use proc_macro2::TokenStream;
use quote::quote;

impl Emitter<'_> {
    pub(super) fn bandit(&mut self, bandit: &Bandit) -> Part {
        let (set, dim) = (self.node(&bandit.set), self.dim(&bandit.set.dim));
        let [low, high] = bandit.losses.each_ref().map(|end| self.number(end));
        let [low_end, high_end] = &bandit.losses;
        let (private, scalar) = (self.private.clone(), self.scalar.clone());
        let ordered = match (low_end.literal.and(high_end.literal), low.wiring.is_empty() && high.wiring.is_empty()) {
            (Some(_), _) => TokenStream::new(),
            (None, known) => {
                let [a, b] =
                    [(low_end, &low, quote!(low)), (high_end, &high, quote!(high))].map(|(end, part, field)| {
                        if part.wiring.is_empty() { end.tokens.clone() } else { quote!(node.losses.#field) }
                    });
                let timing = if known { Timing::Compile } else { Timing::Run };
                self.require(timing, low_end.span, &quote!(#private::identity::<#scalar>(#a) < #b), LOSSES_NEED)
            }
        };
        let wirings = [
            low.at(&quote!(losses.low)),
            high.at(&quote!(losses.high)),
            Wiring::test(ordered),
            set.at(&quote!(circuit.root)),
        ];
        let choices = match &bandit.choices {
            Choices::One | Choices::Product => quote!(#private::Simplexes),
            Choices::Subsets => quote!(#private::Items),
            Choices::Paths(graph) => self.route(graph),
        };
        let method = match bandit.method {
            BanditMethod::Tsallis => quote!(#private::Adaptive<#scalar>),
            BanditMethod::Maillard => {
                let positions = if matches!(bandit.choices, Choices::Product) { quote!(#dim) } else { quote!(0) };
                quote!(#private::Maillard<#scalar, #dim, #positions>)
            }
            BanditMethod::Exploring => quote!(#private::Exploring<#scalar, #dim>),
        };
        let (types, most) = ([&set.ty, &choices, &method, &low.ty, &high.ty], self.dim(&bandit.most));
        Part {
            ty: quote!(#private::ImportanceWeighted<#scalar, #(#types,)* #dim, #most>),
            wiring: Wiring::all(wirings),
        }
    }

    fn route(&mut self, graph: &Graph) -> TokenStream {
        let (graph, private) = (self.graph(graph), &self.private);
        quote!(#private::Route<#graph>)
    }

    /// The learner of a simplex, or of the cube around `subsets` or `paths`, which is given its step.
    pub(super) fn estimating(&mut self, set: &Node, actions: &TokenStream) -> Part {
        let (private, scalar) = (self.private.clone(), self.scalar.clone());
        let (learner, offsets) = match &set.kind {
            Kind::Simplex(learner) => (learner, quote!(())),
            Kind::Subsets { learner, .. } => (learner, quote!(#private::Items)),
            Kind::Paths { learner, graph, .. } => (learner, self.route(graph)),
            _ => return self.node(set),
        };
        let memory = match &learner.rule {
            Rule::Builtin { memory: Some(memory), .. } => self.number(memory),
            _ => Part::plain(quote!(())),
        };
        let (ty, sums) = (&memory.ty, !learner.is(builtins::MAILLARD));
        let own = Part {
            ty: quote!(#private::TsallisInf<#scalar, #ty, #offsets, #actions, #sums>),
            wiring: memory.at(&quote!(memory)),
        };
        let ty = &own.ty;
        if matches!(set.kind, Kind::Simplex(_)) {
            Part { ty: quote!(#private::OnSimplex<#ty>), wiring: own.at(&quote!(0)) }
        } else {
            own
        }
    }
}
