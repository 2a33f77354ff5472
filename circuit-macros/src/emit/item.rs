//! A circuit's struct, with its constructors.

use super::numbers::is_definite;
use super::{Emitter, Part, diagram, docs};
use crate::check::{Body, Circuit, Dim};
use crate::syntax;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::ext::IdentExt;

/// What a struct wraps, and the macro call that gives it its methods.
struct Inner {
    part: Part,
    api: TokenStream,
}

/// What differs between a circuit of fixed sizes and a game on the heap.
pub struct Emitted {
    /// The struct.
    pub definition: TokenStream,
    /// Its `impl`s.
    pub methods: TokenStream,
    /// For an expression, the statements that bind the `Result` of making it to `wired`.
    pub value: TokenStream,
}

/// The attribute for code with literals, which are folded in `f64` whatever the scalar.
pub fn allow_literals() -> TokenStream {
    quote!(#[allow(clippy::excessive_precision, clippy::approx_constant)])
}

/// Which methods a bandit has. It goes by the syntax, so that one in error has the right ones too.
fn kind_of_pick(term: &syntax::Term) -> syn::Ident {
    match &term.kind {
        syntax::Kind::Bandit(child, _) | syntax::Kind::Constrained { child, .. } => kind_of_pick(child),
        syntax::Kind::Product(_) | syntax::Kind::Repeat(..) => format_ident!("product"),
        syntax::Kind::Subsets(..) => format_ident!("subsets"),
        syntax::Kind::Paths(_) => format_ident!("paths"),
        _ => format_ident!("one"),
    }
}

/// The items for a circuit, followed by its value if it is an expression, which may be `fallible`.
pub fn circuit(circuit: &Circuit<'_>, mut emitter: Emitter<'_>, expression: Option<bool>) -> TokenStream {
    let (item, parts) = (circuit.item, &circuit.parts);
    let (name, attributes, private) = (&item.name, &item.attributes, emitter.private.clone());
    if let None | Some(Body::RuntimeGame(None)) = circuit.body {
        emitter.constants = crate::check::Constants::default();
    }
    let inferred = emitter.constants.inferred.iter().enumerate().filter(|(_, equal)| equal.is_none());
    let sizes: Vec<Dim> = inferred.map(|(index, _)| Dim::Inferred(index)).collect();
    let Emitted { definition, methods, value } = match &circuit.body {
        Some(Body::RuntimeGame(game)) => emitter.runtime_game(circuit, game.as_deref(), expression.is_some()),
        _ => emitter.fixed(circuit, &sizes, expression.is_some()),
    };

    let (graph, shown) =
        (diagram::draw(circuit), if expression.is_some() { "Circuit".to_owned() } else { name.unraw().to_string() });
    let (graphviz, mermaid) = (graph.graphviz(), graph.mermaid());
    let names = (0..emitter.constants.sizes.len()).map(|index| format_ident!("SIZE_{index}"));
    let (values, assertions, impls) = (&emitter.constants.sizes, &emitter.constants.assertions, &emitter.impls);
    let conditions = attributes.iter().filter(|attribute| attribute.path().is_ident("cfg"));
    let conditions = quote!(#(#conditions)*);
    let literals = allow_literals();
    let items = quote! {
        #conditions
        #[derive(#private::Clone)]
        #[allow(non_camel_case_types)]
        struct #parts;

        #conditions
        #definition

        #conditions
        #literals
        const _: () = {
            impl #parts {
                #(const #names: #private::primitive::usize = #values;)*
            }
            #(#impls)*
            #(#[allow(long_running_const_eval)] const _: () = #assertions;)*
            #methods

            impl<#(const #sizes: #private::primitive::usize),*> #name<#(#sizes),*> {
                const __NAME: &'static #private::primitive::str = #shown;
                /// The block diagram in Graphviz's language, with losses in red and decisions in blue.
                pub const GRAPHVIZ: &'static #private::primitive::str = #graphviz;
                /// The same diagram in Mermaid's.
                pub const MERMAID: &'static #private::primitive::str = #mermaid;

                /// The block diagram in Graphviz's language, for a circuit whose type has no name.
                pub const fn graphviz(&self) -> &'static #private::primitive::str {
                    Self::GRAPHVIZ
                }
                /// The same diagram in Mermaid's.
                pub const fn mermaid(&self) -> &'static #private::primitive::str {
                    Self::MERMAID
                }
            }
        };
    };
    let Some(fallible) = expression else { return items };
    let test = emitter.constants.generic.as_ref().map(|generic| &generic.1);
    // A circuit of fixed sizes stays where it is, since each move would copy it.
    let made = if let Some(Body::RuntimeGame(_)) = circuit.body { quote!(circuit) } else { quote!(()) };
    let (success, failure) = if fallible {
        (quote!(#private::Ok(circuit)), quote!(#private::Err(error)))
    } else {
        (quote!(circuit), quote!(#private::fail(error)))
    };
    quote! {
        #items
        #test
        #value
        match wired {
            #private::Ok(#made) => #success,
            #private::Err(error) => #failure,
        }
    }
}

impl Emitter<'_> {
    /// The items of a circuit whose sizes are fixed, or are these inferred `sizes`.
    fn fixed(&mut self, circuit: &Circuit<'_>, sizes: &[Dim], is_expression: bool) -> Emitted {
        let (item, krate, private) = (circuit.item, self.krate, self.private.clone());
        let (name, visibility, attributes) = (&item.name, &item.visibility, &item.attributes);
        let Inner { part: Part { ty, wiring }, api } = self.inner(circuit, &quote!(#name [#(#sizes)*]));
        let (stage, retune) = self.retune(circuit, &wiring);
        let is_set = !matches!(
            item.body.kind,
            syntax::Kind::Game(_) | syntax::Kind::GeneralGame(_) | syntax::Kind::Bandit(..) | syntax::Kind::Paced(..)
        );
        let exchange = is_set.then(|| self.exchange_method(&wiring)).map(|method| {
            quote!(#[doc(hidden)] impl<#(const #sizes: #private::primitive::usize),*> #private::Exchange for #name<#(#sizes),*> { #method })
        });
        let wiring = quote!('wiring: { #wiring #private::Ok::<(), #krate::Error>(()) });
        let constructors = (!is_expression).then(|| self.constructors(circuit, &wiring));
        let holes =
            sizes.iter().map(|_| self.constants.generic.as_ref().map_or(quote!(_), |(name, _)| quote!({ #name })));
        let (documentation, literals) = (docs::describe(circuit), allow_literals());
        Emitted {
            definition: quote!(#private::wrapper! { #(#attributes)* #[doc = #documentation] #visibility #name [#(#sizes)*] #ty, #stage }),
            methods: quote!(#api #constructors #retune #exchange),
            value: quote! {
                let mut circuit: #name<#(#holes),*> = #private::zeroed();
                let node = &mut circuit.0;
                #literals
                let wired = #wiring;
                let wired = wired.and_then(|()| circuit.0.start().map(|_| ()));
            },
        }
    }

    fn inner(&mut self, circuit: &Circuit<'_>, head: &TokenStream) -> Inner {
        let (private, scalar) = (self.private.clone(), self.scalar.clone());
        let set = |root: Part, dim: TokenStream, copies: TokenStream| {
            let (ty, wiring) = (&root.ty, root.at(&quote!(root)));
            Inner {
                part: Part { ty: quote!(#private::Circuit<#ty, #scalar, #dim, #copies>), wiring },
                api: quote!(#private::minimizer_api! { #head #scalar, #ty, #dim }),
            }
        };
        let game = |part: Part, [n, m]: [TokenStream; 2]| {
            let ty = &part.ty;
            Inner { api: quote!(#private::game_api! { #head #scalar, #ty, #n, #m }), part }
        };
        let bandit = |part: Part, [dim, most]: [TokenStream; 2]| {
            let (ty, kind) = (&part.ty, kind_of_pick(&circuit.item.body));
            Inner { api: quote!(#private::bandit_api! { #head #scalar, #ty, #dim, #kind #most }), part }
        };
        let paced = |part: Part, [dim, budgets]: [TokenStream; 2]| {
            let ty = &part.ty;
            Inner { api: quote!(#private::paced_api! { #head #scalar, #ty, #dim, #budgets }), part }
        };
        let general_game = |part: Part, [players, dim]: [TokenStream; 2]| {
            let ty = &part.ty;
            Inner { api: quote!(#private::general_game_api! { #head #scalar, #ty, #players, #dim }), part }
        };
        match &circuit.body {
            Some(Body::GeneralGame(body)) => {
                let dim = body
                    .players
                    .iter()
                    .fold(Dim::Known(0), |sum, player| sum.with('+', &self.constants.resolve(&player.dim)));
                general_game(self.general_game(body), [Dim::Known(body.players.len()), dim].map(|dim| self.dim(&dim)))
            }
            Some(Body::Paced(body)) => {
                paced(self.paced(body), [&body.set.dim, &body.budgets.rows].map(|dim| self.dim(dim)))
            }
            Some(Body::Bandit(body)) => bandit(self.bandit(body), [&body.set.dim, &body.most].map(|dim| self.dim(dim))),
            Some(Body::Set(node)) => {
                let (root, dim) = (self.node(node), self.dim(&node.dim));
                let ty = &root.ty;
                // No constant can name a type of inferred size. A lone simplex or ball is known to keep its decision.
                let copies = match self.constants.generic {
                    Some(_) => quote!(0),
                    None if is_definite(ty) => self.size(quote!(#private::copies::<#ty, #scalar>())),
                    None => quote!(1),
                };
                set(root, dim, copies)
            }
            Some(Body::Game(body)) => {
                game(self.game(body), body.players.each_ref().map(|player| self.dim(&player.dim)))
            }
            // A stand-in has all the methods. Its dimension is a constant in error, which the
            // compiler lets agree with any other, so that no further error follows from it.
            None | Some(Body::RuntimeGame(_)) => {
                let dim = self.size(self.first_error.clone());
                let node = quote!(#private::StandIn<#dim>);
                if let syntax::Kind::Bandit(..) = circuit.item.body.kind {
                    let most = if kind_of_pick(&circuit.item.body) == "one" { quote!({ 1 }) } else { dim.clone() };
                    let (choices, method) = (quote!(#private::Items), quote!(#private::Adaptive<#scalar>));
                    let ty =
                        quote!(#private::ImportanceWeighted<#scalar, #node, #choices, #method, (), (), #dim, #most>);
                    return bandit(Part::plain(ty), [dim, most]);
                }
                if let syntax::Kind::Paced(..) = circuit.item.body.kind {
                    let ty = quote!(#private::Paced<#scalar, #node, #private::Stored<#scalar, #dim, 1>, #dim, #dim, 0>);
                    return paced(Part::plain(ty), [dim.clone(), dim]);
                }
                if let syntax::Kind::GeneralGame(_) = circuit.item.body.kind {
                    let ty =
                        quote!(#private::JointPlay<#scalar, #node, (), #private::Table<((),)>, 0, #dim, #dim, 0, 0>);
                    return general_game(Part::plain(ty), [dim.clone(), dim]);
                }
                if !matches!(circuit.item.body.kind, syntax::Kind::Game(_)) {
                    return set(Part::plain(node), dim, quote!(1));
                }
                let setup = quote!(#private::Definition<#node, #node, #private::Dense<()>, (), (), 0, 0, 0, 0, 0>);
                let ty = quote!(#private::SelfPlay<#scalar, #setup, #dim, #dim, 0>);
                game(Part::plain(ty), [dim.clone(), dim])
            }
        }
    }

    fn constructors(&self, circuit: &Circuit<'_>, wiring: &TokenStream) -> TokenStream {
        let (krate, private, name) = (self.krate, &self.private, &circuit.item.name);
        let (names, types): (Vec<_>, Vec<_>) = circuit.item.parameters.iter().cloned().unzip();
        let (parameters, arguments) = (quote!(#(#names: #types),*), quote!(#(#names),*));
        let result = |value: TokenStream| quote!(#private::Result<#value, #krate::Error>);
        let (unit, own, boxed) = (result(quote!(())), result(quote!(Self)), result(quote!(#private::Box<Self>)));
        let unwrap = |call: TokenStream| quote!(match #call { #private::Ok(value) => value, #private::Err(error) => #private::fail(error) });

        // A `const fn` cannot do generic arithmetic, so it leaves the start to the first use.
        let stand_in = circuit.body.is_none();
        let constant = (circuit.constant || stand_in).then(|| quote!(const));
        let new = if constant.is_some() && !stand_in {
            let wire = unwrap(quote!(circuit.__wire(#arguments)));
            quote!(let mut circuit: Self = #private::zeroed(); #wire; circuit)
        } else if stand_in {
            quote!(#(#private::forget(#names);)* #private::zeroed())
        } else {
            unwrap(quote!(Self::try_new(#arguments)))
        };
        let wire_constant = constant.as_ref().filter(|_| !stand_in || names.is_empty());
        let unused = stand_in.then(|| quote!(#(let _ = &#names;)*));
        let unboxed = unwrap(quote!(Self::try_boxed(#arguments)));
        let default = names.is_empty().then(|| {
            quote! {
                impl #private::Default for #name {
                    fn default() -> Self {
                        Self::new()
                    }
                }
                #[doc(hidden)]
                impl #private::Wire for #name {
                    fn wire(&mut self) -> #unit {
                        self.__wire()
                    }
                }
            }
        });
        quote! {
            #[allow(clippy::too_many_arguments, clippy::large_types_passed_by_value, clippy::needless_pass_by_value)]
            impl #name {
                #wire_constant fn __wire(&mut self, #parameters) -> #unit {
                    #unused
                    let node = &mut self.0;
                    #wiring
                }

                /// Makes the circuit.
                ///
                /// # Panics
                ///
                /// Where `try_new` returns an error.
                #[must_use]
                #[track_caller]
                pub #constant fn new(#parameters) -> Self {
                    #new
                }

                /// Makes the circuit.
                ///
                /// # Errors
                ///
                /// A number is out of range, or an intersection is empty.
                pub fn try_new(#parameters) -> #own {
                    let mut circuit: Self = #private::zeroed();
                    circuit.__wire(#arguments)?;
                    circuit.0.start()?;
                    #private::Ok(circuit)
                }

                #private::if_alloc! {
                    /// Makes the circuit on the heap, without passing it over the stack.
                    ///
                    /// # Panics
                    ///
                    /// Where `try_boxed` returns an error.
                    #[must_use]
                    #[track_caller]
                    pub fn boxed(#parameters) -> #private::Box<Self> {
                        #unboxed
                    }

                    /// Makes the circuit on the heap, without passing it over the stack.
                    ///
                    /// # Errors
                    ///
                    /// A number is out of range, or an intersection is empty.
                    pub fn try_boxed(#parameters) -> #boxed {
                        let mut circuit = Self::__wired(#arguments)?;
                        circuit.0.start()?;
                        #private::Ok(circuit)
                    }

                    #[doc(hidden)]
                    pub fn __wired(#parameters) -> #boxed {
                        let mut circuit: #private::Box<Self> = #private::zeroed_box();
                        circuit.__wire(#arguments)?;
                        #private::Ok(circuit)
                    }
                }
            }
            #default
        }
    }
}
