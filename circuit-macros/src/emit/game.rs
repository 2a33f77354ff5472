//! The type and the wiring of a game.

use super::wiring::Wiring;
use super::{Emitter, Part};
use crate::check::{ANCHORED_NEEDS, ENTROPY_NEEDS, Game, Kind, Method, Node, Payoff, Regularizer, Timing};
use proc_macro2::TokenStream;
use quote::quote;

impl Emitter<'_> {
    pub(super) fn game(&mut self, game: &Game) -> Part {
        let (private, scalar) = (self.private.clone(), self.scalar.clone());
        let [first, second] = game.players.each_ref().map(|player| {
            let projects = |node: &&Node| matches!(&node.kind, Kind::Constrained(own) if matches!(own.method, Method::Project { .. }));
            let has_names = matches!(game.payoff, Payoff::File(_) | Payoff::Written(_));
            let has_own_treeplex = matches!(player.unconstrained().kind, Kind::Treeplex { .. } | Kind::Written { .. });
            self.is_lockable = has_names && has_own_treeplex && !game.on_boards && !player.all().iter().any(projects);
            let part = match (&player.kind, &player.unconstrained().kind) {
                (Kind::Treeplex { learner, file, player, locks }, _) => self.treeplex(learner, (file, *player), locks, true),
                (_, Kind::Written { learner, player, .. }) if game.on_boards => self.written_treeplex(learner, *player, &[]),
                _ => self.node(player),
            };
            self.is_lockable = false;
            part
        });
        let [mut n, m] = game.players.each_ref().map(|player| self.dim(&player.dim));
        let payoff = match &game.payoff {
            Payoff::File(file) => self.payoff(file, &game.players),
            Payoff::Written(written) => self.written_payoff(written),
            Payoff::Matrix(matrix) => {
                // A `retune` reads the payoffs last, by when a regulariser could have consumed a parameter.
                let consumes = game.regularizers.iter().flatten().any(|regularizer| match regularizer {
                    Regularizer::Entropy(weight) => weight.timing == Timing::Run,
                    Regularizer::SquaredDistance(target, weight) => target.timing.max(weight.timing) == Timing::Run,
                    Regularizer::Own(plugin) => plugin.value.as_ref().is_some_and(|value| self.is_tunable(value)),
                });
                let matrix = if consumes { self.keep(matrix).part } else { self.payoffs(matrix) };
                let ty = &matrix.ty;
                Part { ty: quote!(#private::Dense<#ty>), wiring: matrix.at(&quote!(0)) }
            }
            Payoff::Operator(plugin) => {
                let ty = &plugin.ty;
                n = self.fitting(plugin, "operator_rows", &quote!(#n, #m));
                Part { ty: quote!(#private::Operator<#ty>), wiring: self.fill(plugin) }
            }
        };
        let d1 = self.regularizer(game.regularizers[0].as_ref().filter(|_| !game.on_boards), &first.ty, &n);
        let d2 = self.regularizer(game.regularizers[1].as_ref().filter(|_| !game.on_boards), &second.ty, &m);
        let averaging = game.averaging.as_ref().map_or(quote!({ !0 }), |power| self.dim(power));
        let updates = game.updates as u8;
        let retuning = usize::from(!self.parameters.is_empty());
        let anchoring = self.anchoring(game, [&first.ty, &second.ty]);
        let mut wirings = [
            first.at(&quote!(first.circuit.root)),
            second.at(&quote!(second.circuit.root)),
            payoff.at(&quote!(payoff)),
            d1.at(&quote!(first.regularizer.function)),
            d2.at(&quote!(second.regularizer.function)),
        ];
        if let Payoff::Written(_) = game.payoff {
            // Constraints read the ranges, whose mistakes the payoff knows best how to name.
            wirings[..3].rotate_right(1);
        }
        let (types, wiring) = ([&first.ty, &second.ty, &payoff.ty, &d1.ty, &d2.ty], Wiring::all(wirings));
        let setup = |multipliers: &TokenStream| quote!(#private::Definition<#(#types,)* #averaging, #updates, #retuning, #anchoring, #multipliers>);
        if game.on_boards {
            let (setup, lanes) =
                (setup(&quote!(0)), [0usize, 1].map(|player| self.of_shape(&quote!(capacity(#player)))));
            let [(own, has_own), (other, has_other)] = [0, 1]
                .map(|player| self.fixed_terms((player, &game.players[player]), game.regularizers[player].as_ref()));
            let (parts, types, has_terms) = (self.parts, [&own.ty, &other.ty], has_own || has_other);
            // With a heap, locks may come at run time.
            let terms =
                quote!(#private::BothTerms<#scalar, #parts, #(#types),*>, #(#lanes,)* { #private::ALLOC | #has_terms });
            return Part {
                ty: quote!(#private::Streamed<#scalar, #setup, #terms>),
                wiring: Wiring::all([
                    wiring.at(&quote!(game)),
                    own.at(&quote!(terms.first)),
                    other.at(&quote!(terms.second)),
                ]),
            };
        }
        let [proofs, multipliers] = self.side_buffers(game, [&first.ty, &second.ty]);
        let setup = setup(&multipliers);
        Part { ty: quote!(#private::SelfPlay<#scalar, #setup, #n, #m, #proofs>), wiring }
    }

    /// One if the game is anchored, which it has to be if it names that learner, and otherwise zero.
    fn anchoring(&mut self, game: &Game, [first, second]: [&TokenStream; 2]) -> TokenStream {
        let (private, scalar) = (self.private.clone(), self.scalar.clone());
        let Some(span) = game.anchored else { return quote!(0) };
        let fits =
            quote!(#private::can_anchor(#private::facts::<#first, #scalar>(), #private::facts::<#second, #scalar>()));
        self.require(Timing::Compile, span, &fits, ANCHORED_NEEDS);
        quote!(1)
    }

    /// How many sets of vectors each player keeps for proving a gap, and how many averages of multipliers.
    /// Of a named type only the compiler can tell.
    fn side_buffers(&mut self, game: &Game, [first, second]: [&TokenStream; 2]) -> [TokenStream; 2] {
        let (private, scalar) = (self.private.clone(), self.scalar.clone());
        let may_be_treeplexes = game.players.iter().flat_map(|player| player.all()).all(|node| {
            let kind = &node.kind;
            matches!(kind, Kind::Simplex(_) | Kind::Treeplex { .. } | Kind::Infoset { .. } | Kind::Named { .. })
                || matches!(kind, Kind::Product { .. } | Kind::Repeat { .. })
        });
        let constrained =
            game.players.iter().flat_map(|player| player.all()).any(|node| matches!(node.kind, Kind::Constrained(_)));
        if !constrained && (!may_be_treeplexes || matches!(game.payoff, Payoff::Operator(_))) {
            return [quote!(1), quote!(0)];
        }
        let facts = quote!(#private::facts::<#first, #scalar>(), #private::facts::<#second, #scalar>());
        [quote!(#private::proof_vectors(#facts)), quote!(#private::most_multipliers(#facts))]
            .map(|size| self.size(size))
    }

    /// A regulariser's type, and the wiring of its function.
    fn regularizer(&mut self, regularizer: Option<&Regularizer>, set: &TokenStream, dim: &TokenStream) -> Part {
        let (private, scalar) = (self.private.clone(), self.scalar.clone());
        let facts = quote!(#private::facts::<#set, #scalar>());
        let Part { ty, wiring } = match regularizer {
            None => return Part::plain(quote!(())),
            Some(Regularizer::Entropy(weight)) => {
                self.require(Timing::Compile, weight.span, &quote!(#facts.sequence_form), ENTROPY_NEEDS);
                let weight = self.number(weight);
                let ty = &weight.ty;
                Part { ty: quote!(#private::Entropy<#ty>), wiring: weight.at(&quote!(0)) }
            }
            Some(Regularizer::SquaredDistance(target, weight)) => {
                let (target, weight) = (self.keep(target).part, self.number(weight));
                let (types, wirings) =
                    ([&target.ty, &weight.ty], [target.at(&quote!(target)), weight.at(&quote!(weight))]);
                Part { ty: quote!(#private::SquaredDistance<#(#types),*>), wiring: Wiring::all(wirings) }
            }
            Some(Regularizer::Own(plugin)) => self.function(plugin, dim),
        };
        let work = self.size(quote!(#facts.work));
        Part { ty: quote!(#private::Regularized<#scalar, #ty, #dim, #work>), wiring }
    }
}
