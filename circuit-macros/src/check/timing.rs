//! When a value is known, as far as its form tells: at compile time, in a `const fn`, or later.

use super::{Checker, Timing};
use crate::syntax::{bare, is_lowercase, name_of};
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use quote::ToTokens;
use syn::{Expr, Type, UnOp};

const PLAIN_TYPES: &[&str] = &[
    "f32", "f64", "u8", "u16", "u32", "u64", "usize", "i8", "i16", "i32", "i64", "isize", "bool", "SVector", "SMatrix",
];

/// Whether a parameter of this type surely has no destructor, as a `const fn` requires.
pub fn is_plain_data(ty: &Type) -> bool {
    match ty {
        Type::Array(array) => is_plain_data(&array.elem),
        Type::Group(group) => is_plain_data(&group.elem),
        Type::Reference(_) => true,
        Type::Path(ty) => {
            ty.path.segments.last().is_some_and(|last| PLAIN_TYPES.iter().any(|plain| last.ident == plain))
        }
        _ => false,
    }
}

impl Checker<'_> {
    fn is_parameter(&self, name: &syn::Ident) -> bool {
        self.item.parameters.iter().any(|parameter| parameter.0 == *name)
    }

    pub(super) fn parameter_type(&self, expr: &Expr) -> Option<&Type> {
        let name = name_of(expr)?;
        self.item.parameters.iter().find(|parameter| parameter.0 == *name).map(|parameter| &parameter.1)
    }

    pub(super) fn mentions_parameter(&self, tokens: TokenStream) -> bool {
        mentions(tokens, &|name, _| self.is_parameter(name))
    }

    /// Whether an expression seems to use a local variable, which no constant may.
    pub(super) fn mentions_local(&self, expr: &Expr) -> bool {
        let is_local = |name: &syn::Ident, called: bool| {
            let word = name.to_string();
            (is_lowercase(name) && !called && word != "as" && word != "const" && !PLAIN_TYPES.contains(&word.as_str()))
                || word == "Self"
        };
        self.is_expression && mentions(expr.to_token_stream(), &is_local)
    }

    /// When an expression's value is known, judged by its form. In doubt, at run time.
    pub(super) fn timing(&self, expr: &Expr) -> Timing {
        match bare(expr) {
            Expr::Lit(_) => Timing::Compile,
            _ if name_of(expr).is_some_and(|name| self.is_parameter(name)) => Timing::Construct,
            Expr::Path(path) => {
                // An expression may stand in a generic function, whose parameters no item can use.
                let generic = path.qself.is_some()
                    || (path.path.segments.len() > 1
                        && path.path.segments.first().is_some_and(|s| s.ident.to_string().len() == 1));
                if self.mentions_local(expr) || (self.is_expression && generic) { Timing::Run } else { Timing::Compile }
            }
            Expr::Const(_) if !self.is_expression => Timing::Compile,
            Expr::Cast(cast) if !self.is_expression => self.timing(&cast.expr),
            Expr::Unary(unary) if matches!(unary.op, UnOp::Neg(_)) => self.timing(&unary.expr),
            Expr::Binary(binary) => self.timing(&binary.left).max(self.timing(&binary.right)),
            Expr::Index(index) if matches!(self.parameter_type(&index.expr), Some(Type::Array(_))) => {
                self.timing(&index.index).max(Timing::Construct)
            }
            _ => Timing::Run,
        }
    }
}

/// Whether a name that stands alone, and not as a field or in a path, passes `test`, which also
/// learns whether the name is called.
pub fn mentions(tokens: TokenStream, test: &dyn Fn(&syn::Ident, bool) -> bool) -> bool {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let symbol = |at: usize| if let Some(TokenTree::Punct(punct)) = tokens.get(at) { punct.as_char() } else { ' ' };
    tokens.iter().enumerate().any(|(at, token)| match token {
        TokenTree::Group(group) => mentions(group.stream(), test),
        TokenTree::Ident(name) => {
            let before = [symbol(at.wrapping_sub(2)), symbol(at.wrapping_sub(1))];
            let member = before == [':', ':'] || (before[1] == '.' && before[0] != '.');
            let parenthesis =
                matches!(tokens.get(at + 1), Some(TokenTree::Group(g)) if g.delimiter() == Delimiter::Parenthesis);
            !member && test(name, parenthesis || matches!(symbol(at + 1), '!' | ':'))
        }
        _ => false,
    })
}
