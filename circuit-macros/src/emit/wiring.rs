//! The statements that give a zeroed circuit its numbers, kept as a tree of the places that they fill.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

/// Statements about a part, which they reach as `node`, a `&mut` to it.
#[derive(Clone, Default)]
pub struct Wiring(pub Vec<Wire>);

#[derive(Clone)]
pub enum Wire {
    /// The wiring of what lies at these fields.
    At(TokenStream, Wiring),
    /// The wiring of each of this many elements of the array `node.0`.
    Copies(TokenStream, Wiring),
    /// Statements that fill `node` with what no parameter changes.
    Fixed(TokenStream),
    /// Statements that fill `node` with what a `retune` replaces.
    Place(Place),
    /// A test of what was filled in before.
    Test(TokenStream),
}

/// Something that depends on a parameter.
#[derive(Clone)]
pub struct Place {
    pub ty: TokenStream,
    pub statements: TokenStream,
    pub holds: Holds,
}

#[derive(Clone)]
pub enum Holds {
    /// Numbers, or a user's value that learns nothing.
    Numbers,
    /// A part that is given by value, and keeps what it has learned.
    Part,
    /// A game's payoffs. They may be large, and only their own test can fail, so a `retune` runs
    /// the `test` first and has them `stored` last.
    Payoffs { test: TokenStream, stored: TokenStream },
}

impl Wiring {
    pub fn all(wirings: impl IntoIterator<Item = Self>) -> Self {
        Self(wirings.into_iter().flat_map(|wiring| wiring.0).collect())
    }

    pub fn test(statements: TokenStream) -> Self {
        Self(Vec::from_iter((!statements.is_empty()).then_some(Wire::Test(statements))))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The same, for the part at these fields.
    pub fn at(&self, fields: &TokenStream) -> Self {
        Self(Vec::from_iter((!self.is_empty()).then(|| Wire::At(fields.clone(), self.clone()))))
    }

    /// The same, for each of `count` elements of the array `node.0`.
    pub fn copies(&self, count: &impl ToTokens) -> Self {
        Self(Vec::from_iter((!self.is_empty()).then(|| Wire::Copies(count.to_token_stream(), self.clone()))))
    }

    /// Goes to each leaf, with all the `variables` alike, and puts there what `leaf` makes of it.
    /// That is told how many copies of the leaf there are, and `__slot` says which this is.
    pub fn render(
        &self,
        variables: &[TokenStream],
        copies: &TokenStream,
        leaf: &mut dyn FnMut(&Wire, &TokenStream) -> TokenStream,
    ) -> TokenStream {
        let mut statements = TokenStream::new();
        for wire in &self.0 {
            statements.extend(match wire {
                Wire::At(fields, inner) => {
                    let inner = inner.render(variables, copies, leaf);
                    let steps = variables.iter().map(|variable| quote!(let #variable = &mut #variable.#fields;));
                    if inner.is_empty() { inner } else { quote!({ #(#steps)* #inner }) }
                }
                Wire::Copies(count, inner) => {
                    let inner = inner.render(variables, &quote!(#copies * (#count)), leaf);
                    let steps = variables.iter().map(|variable| quote!(let #variable = &mut #variable.0[copy];));
                    let body = quote!({ let __slot = __slot * (#count) + copy; #(#steps)* #inner });
                    if inner.is_empty() {
                        inner
                    } else {
                        quote!({ let mut copy = 0; while copy != #count { #body copy += 1; } })
                    }
                }
                _ => leaf(wire, copies),
            });
        }
        statements
    }
}

/// The statements that fill a zeroed part.
impl ToTokens for Wiring {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let statements = self.render(&[quote!(node)], &quote!(1), &mut |wire, _| match wire {
            Wire::Fixed(statements) | Wire::Test(statements) | Wire::Place(Place { statements, .. }) => {
                statements.clone()
            }
            Wire::At(..) | Wire::Copies(..) => TokenStream::new(),
        });
        tokens.extend(quote!(let __slot = 0; #statements));
    }
}
