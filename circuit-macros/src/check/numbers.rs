//! Single numbers: their values where they are literal, and the ranges that they must lie in.

use super::{Checker, Dim, Range, Scalar, Test, Timing, mentions};
use crate::report::{counted, moved, near};
use crate::syntax::{bare, name_of};
use proc_macro2::{Literal, Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{BinOp, Expr, ExprClosure, Lit, Type, UnOp};

/// What an operand in a number may be.
#[derive(Clone)]
pub enum Operand {
    /// The circuit's scalar.
    Scalar,
    /// That, or an integer.
    Count,
    /// The scalar, or a vector with an entry for each of this many coordinates. `__each` picks the entry.
    Each(Dim),
    /// The scalar, a matrix over these many types, or a closure of two types. `__types` picks the entry.
    Pair([Dim; 2]),
    /// The scalar, or a closure of the `cards` or the type at `__spot`.
    Hand { cards: bool },
}

impl Range {
    fn holds(self, value: f64) -> bool {
        match self {
            Self::Any | Self::Ceiling | Self::Floor => true,
            Self::Memory => value >= 2.0,
            Self::NonNegative => value >= 0.0,
            Self::Positive => value > 0.0,
        }
    }
}

impl Scalar {
    pub fn literal(value: f64, span: Span) -> Self {
        // An infinite literal is refused by its test, and never emitted.
        let mut magnitude = Literal::f64_unsuffixed(if value.is_finite() { value.abs() } else { 0.0 });
        magnitude.set_span(near(span));
        let tokens = if value < 0.0 { quote!((-#magnitude)) } else { quote!(#magnitude) };
        Self { tokens, span, literal: Some(value), timing: Timing::Compile, test: None }
    }

    /// The result of `+`, `-`, `*` or `/`.
    pub fn with(&self, symbol: char, other: &Self) -> Self {
        let span = if other.literal.is_none() { other.span } else { self.span };
        match (self.literal, symbol, other.literal) {
            (Some(a), '+', Some(b)) => Self::literal(a + b, span),
            (Some(a), '-', Some(b)) => Self::literal(a - b, span),
            (Some(a), '*', Some(b)) => Self::literal(a * b, span),
            (Some(a), _, Some(b)) => Self::literal(a / b, span),
            (Some(1.0), '*', _) | (Some(0.0), '+', _) => other.clone(),
            (_, '*', Some(-1.0)) => other.with('*', self),
            (Some(-1.0), '*', _) => {
                let operand = &other.tokens;
                Self { tokens: quote_spanned!(near(span)=> (-#operand)), ..other.clone() }
            }
            _ => {
                let (a, b) = (&self.tokens, &other.tokens);
                let mut operator = proc_macro2::Punct::new(symbol, proc_macro2::Spacing::Alone);
                operator.set_span(near(span));
                let tokens = quote_spanned!(near(span)=> (#a #operator #b));
                let literal = self.literal.into_iter().chain(other.literal).find(|value| !value.is_finite());
                Self { tokens, span, literal, timing: self.timing.max(other.timing), test: None }
            }
        }
    }

    pub fn negated(&self) -> Self {
        Self::literal(-1.0, self.span).with('*', self)
    }
}

impl Checker<'_> {
    /// A number, with its integer literals read as real ones, so that `1 / 3` is a third.
    pub(super) fn number(&mut self, expr: &Expr) -> Scalar {
        let span = expr.span();
        if let Some((_, number)) = self.bound.iter().find(|bound| name_of(expr) == Some(&bound.0)) {
            return number.clone();
        }
        match bare(expr) {
            Expr::Closure(closure) => return self.closure(closure),
            Expr::Lit(literal) => {
                let (digits, suffix) = match &literal.lit {
                    Lit::Int(int) => (int.base10_digits(), int.suffix()),
                    Lit::Float(float) => (float.base10_digits(), float.suffix()),
                    _ => ("", ""),
                };
                let value = digits.parse().ok();
                if value.is_none() {
                    self.errors.over(expr, "expected a number");
                } else if suffix.starts_with('f') && self.scalar != suffix {
                    self.errors.over(
                        expr,
                        format!("mixed scalars: this is an `{suffix}`, and the circuit is in `{}`", self.scalar),
                    );
                }
                return Scalar::literal(value.unwrap_or(1.0), span);
            }
            Expr::Reference(reference) if matches!(self.operand, Operand::Each(_) | Operand::Pair(_)) => {
                return self.number(&reference.expr);
            }
            Expr::Array(_) | Expr::Repeat(_) => {
                if let Operand::Each(count) = self.operand.clone() {
                    return self.listed(bare(expr), &count);
                }
                if let Operand::Pair([rows, columns]) = self.operand.clone() {
                    let matrix = self.reading(Operand::Scalar, |checker| checker.table(expr, [&rows, &columns]));
                    let tokens = self.cell(&matrix, [&rows, &columns], span);
                    return Scalar { tokens, span, literal: None, timing: Timing::Run, test: None };
                }
                self.errors.over(expr, "expected one number, found a list");
                return Scalar::literal(1.0, span);
            }
            Expr::Unary(unary) if matches!(unary.op, UnOp::Neg(_)) => {
                return Scalar { span, ..self.number(&unary.expr).negated() };
            }
            Expr::Binary(binary) => {
                if let Some(symbol) = arithmetic(binary.op) {
                    return self.number(&binary.left).with(symbol, &self.number(&binary.right));
                }
            }
            _ => {}
        }
        let (scalar, private, expr) = (&self.scalar, self.private(span), bare(expr));
        // What a call returns may be inferred from its use, so it is taken for a scalar.
        let is_place =
            matches!(expr, Expr::Path(_) | Expr::Field(_) | Expr::Index(_) | Expr::Unary(_) | Expr::Const(_));
        let tokens = match &self.operand {
            Operand::Count => quote_spanned!(near(span)=> ((#expr) as #private::primitive::#scalar)),
            Operand::Each(count) if is_place && self.mentions_local(expr) => {
                let local = moved(&quote!(#private::Local::<#private::primitive::#scalar, _, { #count }>), span);
                quote_spanned!(near(span)=> ({ #[allow(unused_imports)] use #private::Listed as _; #local(&(#expr), []).entry(__each) }))
            }
            Operand::Each(count) if is_place => {
                let by_reference = matches!(self.parameter_type(expr), Some(Type::Reference(_)));
                self.entry(&if by_reference { quote!(*#expr) } else { quote!(#expr) }, count, span)
            }
            Operand::Pair([rows, columns]) if is_place && self.mentions_local(expr) => {
                let local = moved(
                    &quote!(#private::LocalAmount::<#private::primitive::#scalar, _, { #rows }, { #columns }>),
                    span,
                );
                quote_spanned!(near(span)=> ({ #[allow(unused_imports)] use #private::Tabled as _; #local(&(#expr), []).cell(__types) }))
            }
            Operand::Pair([rows, columns]) if is_place => {
                let by_reference = matches!(self.parameter_type(expr), Some(Type::Reference(_)));
                self.cell(&if by_reference { quote!(*#expr) } else { quote!(#expr) }, [rows, columns], span)
            }
            _ => quote_spanned!(near(span)=> #private::identity::<#private::primitive::#scalar>(#expr)),
        };
        let bound = self.bound.iter().filter(|bound| mentions(quote!(#expr), &|name, _| *name == bound.0));
        let (names, values): (Vec<_>, Vec<_>) = bound.map(|(name, number)| (name, &number.tokens)).unzip();
        let varies = !names.is_empty() || matches!(self.operand, Operand::Pair(_));
        let tokens = if names.is_empty() {
            tokens
        } else {
            quote_spanned!(near(span)=> ({ #(#[allow(unused_variables)] let #names: #private::primitive::#scalar = #values;)* #tokens }))
        };
        Scalar { tokens, span, literal: None, timing: if varies { Timing::Run } else { self.timing(expr) }, test: None }
    }

    /// A number that depends on the types, or on the hand, in hand.
    fn closure(&mut self, closure: &ExprClosure) -> Scalar {
        let (span, inputs) = (closure.span(), &closure.inputs);
        let (private, scalar) = (self.private(span), self.scalar.clone());
        let (function, argument) = match (&self.operand, inputs.len()) {
            (Operand::Pair(_), 2) => (quote!(for_types::<#private::primitive::#scalar>), quote!(__types)),
            (&Operand::Hand { cards }, 1) => {
                let hand = if cards { quote!(u64) } else { quote!(usize) };
                (quote!(for_hand::<#private::primitive::#hand, #private::primitive::#scalar>), quote!(__spot.hand))
            }
            (operand, _) => {
                let message = match operand {
                    Operand::Pair(_) => "write `|i, j| amount`, with the first player's type and the second's",
                    Operand::Hand { .. } => "write `|hand| number`",
                    _ => "expected a number, found a closure",
                };
                self.errors.over(closure, message);
                return Scalar::literal(1.0, span);
            }
        };
        let outer = self.bound.clone();
        self.bound.retain(|bound| !mentions(quote!(#inputs), &|name, _| *name == bound.0));
        let body = self.reading(Operand::Scalar, |checker| checker.number(&closure.body));
        self.bound = outer;
        if body.literal.is_some() {
            return body;
        }
        let (function, body) = (moved(&quote!(#private::#function), span), body.tokens);
        let tokens = quote_spanned!(near(span)=> #function(#argument, |#inputs| #body));
        Scalar { tokens, span, literal: None, timing: Timing::Run, test: None }
    }

    /// The entry at `__types` of a value that is one number, or a matrix.
    fn cell(&self, value: &TokenStream, [rows, columns]: [&Dim; 2], span: Span) -> TokenStream {
        let (scalar, private) = (&self.scalar, self.private(span));
        let function = moved(&quote!(#private::cell::<#private::primitive::#scalar, _, { #rows }, { #columns }>), span);
        quote_spanned!(near(span)=> #function(&(#value), __types))
    }

    /// Reads numbers whose operands may be of this kind.
    pub(super) fn reading<R>(&mut self, operand: Operand, read: impl FnOnce(&mut Self) -> R) -> R {
        let outer = std::mem::replace(&mut self.operand, operand);
        let result = read(self);
        self.operand = outer;
        result
    }

    /// The entry at `__each` of a value that is one number, or `count` of them.
    fn entry(&self, value: &TokenStream, count: &Dim, span: Span) -> TokenStream {
        let (scalar, private) = (&self.scalar, self.private(span));
        let function = moved(&quote!(#private::entry::<#private::primitive::#scalar, _, { #count }>), span);
        quote_spanned!(near(span)=> #function(&(#value), __each))
    }

    /// The entry at `__each` of a list that is written out.
    fn listed(&mut self, list: &Expr, count: &Dim) -> Scalar {
        let (elements, len): (Vec<&Expr>, _) = match list {
            Expr::Repeat(repeat) => (vec![&repeat.expr], self.size(&repeat.len)),
            Expr::Array(array) => (array.elems.iter().collect(), Dim::Known(array.elems.len())),
            _ => (Vec::new(), Dim::Unknown),
        };
        let span = list.span();
        self.agree(count, &len, span, |a, b| format!("expected {}, found {b}", counted(a, "number")));
        let mut entries: Vec<Scalar> =
            self.reading(Operand::Scalar, |checker| elements.iter().map(|element| checker.number(element)).collect());
        // An infinite literal is for its test to refuse.
        let infinite = entries.iter().position(|entry| entry.literal.is_some_and(|value| !value.is_finite()));
        if let Some(only) = infinite.or((entries.len() == 1).then_some(0)) {
            return entries.swap_remove(only);
        }
        let timing = entries.iter().map(|entry| entry.timing).max().unwrap_or(Timing::Compile);
        let entries = entries.iter().map(|entry| &entry.tokens);
        Scalar { tokens: self.entry(&quote!([#(#entries),*]), count, span), span, literal: None, timing, test: None }
    }

    /// The scalar's largest magnitude, as `circuit-core` sets it.
    pub(super) fn limit(&self) -> f64 {
        if self.scalar == "f32" { 1e12 } else { 1e100 }
    }

    pub(super) fn test(&self, what: &str, range: Range) -> Test {
        let message = match range {
            Range::Any => format!("{what} must be finite, and at most {:e} in magnitude", self.limit()),
            Range::Ceiling | Range::Floor => format!(
                "{what} must be at most {:e} in magnitude, or an infinite bound on the slack side",
                self.limit()
            ),
            Range::Memory => format!("{what} must be from 2 to {:e} rounds", self.limit()),
            Range::NonNegative => format!("{what} must be from 0 to {:e}", self.limit()),
            Range::Positive => format!("{what} must be above 0, and at most {:e}", self.limit()),
        };
        Test { range, message }
    }

    /// A literal as the circuit's scalar holds it.
    pub(super) fn rounded(&self, value: f64) -> f64 {
        if self.scalar == "f32" { f64::from(value as f32) } else { value }
    }

    /// Tests literals now, and says whether there were any.
    pub(super) fn test_literals(&mut self, values: Option<&[f64]>, test: &Test, span: Span) -> bool {
        if let Some(value) =
            values.into_iter().flatten().find(|&&v| !(test.range.holds(self.rounded(v)) && v.abs() <= self.limit()))
        {
            self.errors.at(span, format!("{}, but this is {value:?}", test.message));
        }
        values.is_some()
    }

    /// Requires a number to lie in a range: at once if it is literal, and else later.
    pub(super) fn ranged(&mut self, mut scalar: Scalar, what: &str, range: Range) -> Scalar {
        let test = self.test(what, range);
        self.constant &= scalar.timing < Timing::Run;
        if !self.test_literals(scalar.literal.as_ref().map(std::slice::from_ref), &test, scalar.span) {
            scalar.test = Some(test);
        }
        scalar
    }

    pub(super) fn scalar(&mut self, expr: &Expr, what: &str, range: Range) -> Scalar {
        let scalar = self.number(expr);
        self.ranged(scalar, what, range)
    }
}

/// The symbol of `+`, `-`, `*` or `/`.
pub fn arithmetic(operator: BinOp) -> Option<char> {
    match operator {
        BinOp::Add(_) => Some('+'),
        BinOp::Sub(_) => Some('-'),
        BinOp::Mul(_) => Some('*'),
        BinOp::Div(_) => Some('/'),
        _ => None,
    }
}
