//! Numbers, vectors and matrices: their values where they are literal, and when they are known.

use super::{Checker, Dim, Numbers, Range, Scalar, Source, Test, Timing};
use crate::report::{counted, moved, near};
use crate::syntax::{bare, is_lowercase, name_of};
use proc_macro2::{Delimiter, Literal, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{BinOp, Expr, Lit, Type, UnOp};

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

impl Range {
    fn holds(self, value: f64) -> bool {
        match self {
            Self::Any => true,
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

/// A vector or a matrix as it is written.
struct Written {
    tokens: TokenStream,
    /// Its length, if it is an array expression.
    len: Option<Dim>,
    literals: Option<Vec<f64>>,
    timing: Timing,
}

impl Checker<'_> {
    fn is_parameter(&self, name: &syn::Ident) -> bool {
        self.item.parameters.iter().any(|parameter| parameter.0 == *name)
    }

    fn parameter_type(&self, expr: &Expr) -> Option<&Type> {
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

    /// A number, with its integer literals read as real ones, so that `1 / 3` is a third.
    pub(super) fn number(&mut self, expr: &Expr) -> Scalar {
        let span = expr.span();
        match bare(expr) {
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
            Expr::Array(_) | Expr::Repeat(_) => {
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
        let tokens = quote_spanned!(near(span)=> #private::identity::<#private::primitive::#scalar>(#expr));
        Scalar { tokens, span, literal: None, timing: self.timing(expr), test: None }
    }

    /// The scalar's largest magnitude, as `circuit-core` sets it.
    pub(super) fn limit(&self) -> f64 {
        if self.scalar == "f32" { 1e12 } else { 1e100 }
    }

    fn test(&self, what: &str, range: Range) -> Test {
        let message = match range {
            Range::Any => format!("{what} must be finite, and at most {:e} in magnitude", self.limit()),
            Range::NonNegative => format!("{what} must be from 0 to {:e}", self.limit()),
            Range::Positive => format!("{what} must be above 0, and at most {:e}", self.limit()),
        };
        Test { range, message }
    }

    /// Tests literals now, and says whether there were any.
    fn test_literals(&mut self, values: Option<&[f64]>, test: &Test, span: Span) -> bool {
        let rounded = |value: f64| if self.scalar == "f32" { f64::from(value as f32) } else { value };
        if let Some(value) =
            values.into_iter().flatten().find(|&&v| !(test.range.holds(rounded(v)) && v.abs() <= self.limit()))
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

    /// An array of numbers, or with `depth` 2 of rows; `rows` collects the rows' lengths.
    fn written(&mut self, expr: &Expr, depth: usize, rows: &mut Vec<(Dim, Span)>) -> Written {
        if depth == 0 {
            let Scalar { tokens, literal, timing, .. } = self.number(expr);
            return Written { tokens, len: None, literals: literal.map(|value| vec![value]), timing };
        }
        let (elements, copies): (Vec<&Expr>, _) = match bare(expr) {
            Expr::Array(array) => (array.elems.iter().collect(), None),
            Expr::Repeat(repeat) => (vec![&repeat.expr], Some(self.count(&repeat.len, "this list is empty"))),
            Expr::Reference(reference) => return self.written(&reference.expr, depth, rows),
            Expr::Lit(_) => {
                self.errors
                    .over(expr, if depth == 1 { "expected a list of numbers" } else { "expected a list of rows" });
                return Written {
                    tokens: TokenStream::new(),
                    len: Some(Dim::Unknown),
                    literals: None,
                    timing: Timing::Run,
                };
            }
            whole => {
                let simple = matches!(whole, Expr::Path(_) | Expr::Const(_));
                let by_reference = matches!(self.parameter_type(whole), Some(Type::Reference(_)));
                let whole = if let Expr::Cast(cast) = whole { &cast.expr } else { whole };
                let tokens = if by_reference { quote!(*#whole) } else { quote!(#whole) };
                return Written {
                    tokens,
                    len: None,
                    literals: None,
                    timing: if simple { self.timing(whole) } else { Timing::Run },
                };
            }
        };
        if elements.is_empty() {
            self.errors.over(expr, "this list is empty");
        }
        let (mut parts, mut literals, mut timing) = (Vec::new(), Some(Vec::new()), Timing::Compile);
        for element in &elements {
            let part = self.written(element, depth - 1, rows);
            rows.extend(part.len.map(|len| (len, element.span())));
            literals = literals.zip(part.literals).map(|(mut all, more)| {
                all.extend(more);
                all
            });
            timing = timing.max(part.timing);
            parts.push(part.tokens);
        }
        let span = near(expr.span());
        let tokens = copies
            .as_ref()
            .map_or_else(|| quote_spanned!(span=> [#(#parts),*]), |n| quote_spanned!(span=> [#(#parts)*; #n]));
        let len = copies.unwrap_or(if elements.is_empty() { Dim::Unknown } else { Dim::Known(elements.len()) });
        Written { tokens, len: Some(len), literals, timing }
    }

    /// The rows of a value that is not written out, asked of the compiler.
    fn rows_of(&mut self, expr: &Expr, value: &TokenStream, columns: &Dim) -> Dim {
        let (span, scalar) = (expr.span(), &self.scalar);
        let (names, types): (Vec<_>, Vec<_>) = self.item.parameters.iter().cloned().unzip();
        let probe = match bare(expr) {
            Expr::Cast(syn::ExprCast { ty, .. }) => quote_spanned!(near(span)=> |value: #ty| value),
            _ if self.mentions_local(expr) => return self.infer(span),
            _ => quote_spanned!(near(span)=> |(#(#names,)*): (#(#types,)*)| { #(let _ = &#names;)* #value }),
        };
        let private = self.private(span);
        let columns = if let Dim::Inferred(_) = columns { quote!(_) } else { quote!({ #columns }) };
        let rows = moved(&quote!(#private::rows_of::<#private::primitive::#scalar, _, _, _, #columns>(&#probe)), span);
        self.constants.size(&self.parts, rows, format!("len({})", expr.to_token_stream()))
    }

    fn finish(&mut self, written: Written, span: Span, [rows, columns]: [Dim; 2], test: Test) -> Numbers {
        self.constant &= written.timing < Timing::Run;
        self.test_literals(written.literals.as_deref(), &test, span);
        Numbers {
            source: Source::Whole(written.tokens),
            span,
            rows,
            columns,
            literals: written.literals,
            timing: written.timing,
            test,
        }
    }

    /// A vector, of the dimension `expected` if that is given.
    pub(super) fn vector(&mut self, expr: &Expr, expected: Option<&Dim>, what: &str, range: Range) -> Numbers {
        let written = self.written(expr, 1, &mut Vec::new());
        let rows = match (&written.len, expected) {
            (Some(len), Some(expected)) => {
                self.agree(expected, len, expr.span(), |a, b| format!("expected {}, found {b}", counted(a, "number")));
                len.clone()
            }
            (Some(len), None) | (None, Some(len)) => len.clone(),
            (None, None) => self.rows_of(expr, &written.tokens, &Dim::Known(1)),
        };
        self.finish(written, expr.span(), [rows, Dim::Known(1)], self.test(what, range))
    }

    /// One number as a vector.
    pub(super) fn single(&mut self, expr: &Expr, what: &str) -> Numbers {
        let mut written = self.written(expr, 0, &mut Vec::new());
        written.tokens = proc_macro2::Group::new(Delimiter::Bracket, written.tokens).into_token_stream();
        self.finish(written, expr.span(), [Dim::Known(1), Dim::Known(1)], self.test(what, Range::Any))
    }

    /// A matrix, with a column for each coordinate of one set, and a row for each of another if given.
    pub(super) fn matrix(&mut self, expr: &Expr, rows: Option<&Dim>, columns: &Dim, sets: [&str; 2]) -> Numbers {
        let mut lengths = Vec::new();
        let written = self.written(expr, 2, &mut lengths);
        let mut width = self.constants.resolve(columns);
        if let Some((first, span)) = lengths.first() {
            let ragged = lengths
                .iter()
                .filter_map(|(len, span)| Some((len.known()?, *span)))
                .find(|len| first.known().is_some_and(|n| n != len.0));
            if let Some((len, span)) = ragged {
                self.errors.at(
                    span,
                    format!(
                        "ragged matrix: this row has {}, and the first has {}",
                        counted(len, "number"),
                        first.show()
                    ),
                );
            } else {
                self.agree(columns, first, *span, |a, b| {
                    format!("{} has {}, but the matrix has {}", sets[1], counted(a, "coordinate"), counted(b, "column"))
                });
            }
            width = first.clone();
        }
        let height = match (&written.len, rows) {
            (Some(len), Some(rows)) => {
                self.agree(rows, len, expr.span(), |a, b| {
                    format!("{} has {}, but the matrix has {}", sets[0], counted(a, "coordinate"), counted(b, "row"))
                });
                len.clone()
            }
            (Some(len), None) | (None, Some(len)) => len.clone(),
            (None, None) => self.rows_of(expr, &written.tokens, &width),
        };
        self.finish(written, expr.span(), [height, width], self.test("a matrix's entries", Range::Any))
    }

    /// The matrix that has these vectors as its columns.
    pub(super) fn vertices(&mut self, exprs: &[Expr], span: Span) -> Numbers {
        let (mut columns, mut rows, mut timing, mut literals) = (Vec::new(), None, Timing::Compile, Some(Vec::new()));
        for expr in exprs {
            let vertex = self.vector(expr, rows.as_ref(), "a vertex", Range::Any);
            rows.get_or_insert(vertex.rows);
            timing = timing.max(vertex.timing);
            literals = literals.filter(|_| vertex.literals.is_some());
            if let Source::Whole(tokens) = vertex.source {
                columns.push(tokens);
            }
        }
        let (rows, test) = (rows.unwrap_or(Dim::Unknown), self.test("a vertex", Range::Any));
        Numbers {
            source: Source::Columns(columns),
            span,
            rows,
            columns: Dim::Known(exprs.len()),
            literals,
            timing,
            test,
        }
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
