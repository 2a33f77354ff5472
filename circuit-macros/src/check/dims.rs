//! Dimensions: their arithmetic, and where they have to agree.

use super::{Checker, Constants, Dim, Learner, Rule};
use crate::report::{moved, near};
use crate::syntax::{self, Term, bare, name_of};
use proc_macro2::{Literal, Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{BinOp, Expr, Ident, Lit, UnOp};

/// The largest dimension. Tables index coordinates with 32 bits.
pub const LARGEST: usize = 1 << 28;

/// A dimension that is left to type inference.
#[derive(Clone, Copy)]
pub struct Inference {
    /// The value that has it.
    span: Span,
    is_vector: bool,
    /// Whether it has to be known after all.
    is_pinned: bool,
}

impl Dim {
    pub fn known(&self) -> Option<usize> {
        if let Self::Known(n) = self { Some(*n) } else { None }
    }

    /// How it reads in docs and diagrams.
    pub fn show(&self) -> String {
        match self {
            Self::Known(n) => n.to_string(),
            Self::Const(_, shown) => shown.clone(),
            Self::Inferred(_) | Self::Unknown => "n".to_owned(),
        }
    }

    /// The result of `+`, `-`, `*`, `/` or `%`.
    pub fn with(&self, symbol: char, other: &Self) -> Self {
        match (self, symbol, other) {
            (Self::Unknown | Self::Inferred(_), ..) | (.., Self::Unknown | Self::Inferred(_)) => Self::Unknown,
            (Self::Known(a), _, Self::Known(b)) => Self::Known(match symbol {
                '+' => a.saturating_add(*b),
                '-' => a.saturating_sub(*b),
                '*' => a.saturating_mul(*b),
                '/' => a / b.max(&1),
                _ => a % b.max(&1),
            }),
            (Self::Known(0), '+', kept) | (kept, '+' | '-', Self::Known(0)) => kept.clone(),
            _ => {
                let operator = proc_macro2::Punct::new(symbol, proc_macro2::Spacing::Alone);
                let shown = |dim: &Self| {
                    if symbol != '+' && dim.show().contains(' ') { format!("({})", dim.show()) } else { dim.show() }
                };
                Self::Const(quote!((#self #operator #other)), format!("{} {symbol} {}", shown(self), shown(other)))
            }
        }
    }
}

impl ToTokens for Dim {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        match self {
            Self::Known(n) => Literal::usize_unsuffixed(*n).to_tokens(tokens),
            Self::Const(expression, _) => expression.to_tokens(tokens),
            Self::Inferred(index) => format_ident!("__N{index}").to_tokens(tokens),
            Self::Unknown => Literal::usize_unsuffixed(1).to_tokens(tokens),
        }
    }
}

impl Constants {
    /// The dimension, or what it was found to equal.
    pub fn resolve(&self, dim: &Dim) -> Dim {
        let mut dim = dim;
        while let Dim::Inferred(index) = dim
            && let Some(equal) = &self.inferred[*index]
        {
            dim = equal;
        }
        dim.clone()
    }

    /// Names a const expression, so that the compiler evaluates it, and reports on it, once.
    pub fn size(&mut self, parts: &Ident, expression: TokenStream, shown: String) -> Dim {
        let name = format_ident!("SIZE_{}", self.sizes.len());
        self.sizes.push(expression);
        Dim::Const(quote!(#parts::#name), shown)
    }
}

/// The value of an expression of integer literals.
pub fn integer(expr: &Expr) -> Option<i128> {
    match bare(expr) {
        Expr::Lit(literal) => match &literal.lit {
            Lit::Int(int) if !int.suffix().starts_with('f') => Some(int.base10_parse().unwrap_or(i128::MAX)),
            _ => None,
        },
        Expr::Unary(unary) if matches!(unary.op, UnOp::Neg(_)) => Some(integer(&unary.expr)?.saturating_neg()),
        Expr::Binary(binary) => {
            let (a, b) = (integer(&binary.left)?, integer(&binary.right)?);
            match binary.op {
                BinOp::Add(_) => Some(a.saturating_add(b)),
                BinOp::Sub(_) => Some(a.saturating_sub(b)),
                BinOp::Mul(_) => Some(a.saturating_mul(b)),
                _ => None,
            }
        }
        _ => None,
    }
}

impl Checker<'_> {
    /// A size or an index: any const expression.
    pub(super) fn size(&mut self, expr: &Expr) -> Dim {
        let message = match integer(expr) {
            Some(n) if (0..=LARGEST as i128).contains(&n) => return Dim::Known(n as usize),
            Some(_) => format!("expected a whole number from 0 to {LARGEST}"),
            None if matches!(bare(expr), Expr::Lit(_)) => "expected a whole number".to_owned(),
            None if self.mentions_parameter(expr.to_token_stream())
                || (name_of(expr).is_some() && self.mentions_local(expr)) =>
            {
                "shapes are fixed at compile time, so this has to be a constant".to_owned()
            }
            None => {
                return self.constants.size(&self.parts, expr.to_token_stream(), expr.to_token_stream().to_string());
            }
        };
        self.errors.over(expr, message);
        Dim::Unknown
    }

    /// Refuses a `size` above `most`, here or by an assertion for Rust. Says whether it may be within that.
    pub(super) fn at_most(&mut self, size: &Dim, most: usize, span: Span, message: &str) -> bool {
        match size {
            Dim::Known(size) if *size > most => {
                self.errors.at(span, message);
                return false;
            }
            Dim::Const(..) => self.assert(span, &quote!(#size <= #most), message),
            _ => {}
        }
        true
    }

    /// A size that must not be zero.
    pub(super) fn count(&mut self, expr: &Expr, message: &str) -> Dim {
        let size = self.size(expr);
        match size {
            Dim::Known(0) => {
                self.errors.over(expr, message);
                return Dim::Unknown;
            }
            Dim::Const(..) => self.assert(expr.span(), &quote!(#size > 0), message),
            _ => {}
        }
        size
    }

    /// The size of a simplex or a ball, which must not be zero.
    ///
    /// The macro cannot tell a constant from a generic parameter, which no item of ours may name. But an expression of
    /// that one set needs no arithmetic on its size, so there a name is passed on as a generic argument.
    pub(super) fn lone_count(&mut self, term: &Term, learner: &Learner, expr: &Expr, message: &str) -> Dim {
        let whole = if let syntax::Kind::Bandit(set, _) = &self.item.body.kind { set } else { &self.item.body };
        let is_alone = self.is_expression && std::ptr::eq(term, whole) && matches!(learner.rule, Rule::Builtin { .. });
        let Some(name) = name_of(expr).filter(|_| is_alone && !self.mentions_local(expr)) else {
            return self.count(expr, message);
        };
        let private = self.private(name.span());
        let test = moved(
            &quote!({ use #private::AnySize as _; #private::Size::<{ #name }>.__is_not_zero::<()>(); }),
            name.span(),
        );
        self.constants.generic = Some((name.clone(), test));
        Dim::Const(self.infer(name.span(), true).into_token_stream(), name.to_string())
    }

    /// Has the compiler report `message` at `span` unless the condition holds.
    pub(super) fn assert(&mut self, span: Span, condition: &TokenStream, message: &str) {
        let private = self.private(span);
        self.constants.assertions.push(quote_spanned!(near(span)=> if !(#condition) { #private::panic!(#message) }));
    }

    /// Requires two equal dimensions, and returns the better known. `explain` words a mismatch.
    pub(super) fn agree(
        &mut self,
        expected: &Dim,
        found: &Dim,
        span: Span,
        explain: impl FnOnce(usize, usize) -> String,
    ) -> Dim {
        let (expected, found) = (self.constants.resolve(expected), self.constants.resolve(found));
        match (&expected, &found) {
            (Dim::Unknown, _) => return found,
            (_, Dim::Unknown) => {}
            (Dim::Inferred(a), Dim::Inferred(b)) if a == b => {}
            (Dim::Inferred(index), other) | (other, Dim::Inferred(index)) => {
                self.constants.inferred[*index] = Some(other.clone());
                return other.clone();
            }
            (Dim::Known(a), Dim::Known(b)) if a == b => {}
            (Dim::Known(a), Dim::Known(b)) => self.errors.at(span, format!("dimension mismatch: {}", explain(*a, *b))),
            _ => {
                let private = self.private(span);
                self.constants.assertions.push(moved(&quote!(#private::same_dim::<{ #expected }, { #found }>()), span));
            }
        }
        expected
    }

    /// Requires `start..end` to be coordinates of a set of dimension `dim`.
    pub(super) fn in_range(&mut self, start: &Dim, end: &Dim, dim: &Dim, span: Span) {
        match (start, end, dim) {
            (Dim::Unknown, ..) | (_, Dim::Unknown, _) | (.., Dim::Unknown | Dim::Inferred(_)) => {}
            (Dim::Known(start), Dim::Known(end), _) if start >= end => {
                self.errors.at(span, "this range of coordinates is empty")
            }
            (Dim::Known(_), Dim::Known(end), Dim::Known(dim)) => {
                if end > dim {
                    let message = format!(
                        "x[{}] is out of range: the coordinates are x[0] to x[{}]",
                        end - 1,
                        dim.saturating_sub(1)
                    );
                    self.errors.at(span, message);
                }
            }
            _ => {
                let private = self.private(span);
                let holds = quote!((#start) < #end && #end <= #dim);
                let assertion =
                    moved(&quote!(#private::in_range::<{ #start }, { #end }, { #dim }, { #holds }>()), span);
                self.constants.assertions.push(assertion);
            }
        }
    }

    /// Refuses a literal dimension that is too large.
    pub(super) fn bounded(&mut self, dim: Dim, span: Span) -> Dim {
        if dim.known().is_some_and(|n| n > LARGEST) {
            self.errors.at(span, format!("this set has more than {LARGEST} coordinates"));
            return Dim::Unknown;
        }
        dim
    }

    /// A new dimension for type inference to find: that of a vector, or the rows of a matrix.
    pub(super) fn infer(&mut self, span: Span, is_vector: bool) -> Dim {
        self.inferred.push(Inference { span, is_vector, is_pinned: false });
        self.constants.inferred.push(None);
        Dim::Inferred(self.inferred.len() - 1)
    }

    /// The dimension, for use in arithmetic, where an inferred one will not do.
    pub(super) fn definite(&mut self, dim: &Dim) -> Dim {
        let dim = self.constants.resolve(dim);
        let Dim::Inferred(index) = dim else { return dim };
        self.ask_for_type(index);
        Dim::Unknown
    }

    /// Notes that the dimensions inferred since `start` will appear in constants.
    pub(super) fn pin_inferred(&mut self, start: usize) {
        self.inferred[start..].iter_mut().for_each(|inferred| inferred.is_pinned = true);
    }

    /// Reports those of them that are still unknown.
    pub(super) fn require_inferred(&mut self) {
        for index in 0..self.inferred.len() {
            if self.inferred[index].is_pinned {
                self.definite(&Dim::Inferred(index));
            }
        }
    }

    fn ask_for_type(&mut self, index: usize) {
        self.constants.inferred[index] = Some(Dim::Unknown);
        let (scalar, Inference { span, is_vector, .. }) = (&self.scalar, self.inferred[index]);
        let example = if is_vector {
            format!("`value as [{scalar}; 3]` or `value as SVector<{scalar}, 3>`")
        } else {
            format!("`value as [[{scalar}; 3]; 2]` or `value as SMatrix<{scalar}, 2, 3>`")
        };
        self.errors.at(span, format!("the size of this value is needed here; add its type, as in {example}"));
    }
}
