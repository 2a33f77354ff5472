//! Vectors and matrices: their shapes, and their entries where they are written out.

use super::{Checker, Dim, Numbers, Range, Scalar, Source, Test, Timing};
use crate::report::{counted, moved, near};
use crate::syntax::bare;
use proc_macro2::{Delimiter, Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Expr, Type};

/// A vector or a matrix as it is written.
struct Written {
    tokens: TokenStream,
    /// Its length, if it is an array expression.
    len: Option<Dim>,
    literals: Option<Vec<f64>>,
    timing: Timing,
}

impl Checker<'_> {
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
        self.size_of("rows_of", expr, value, Some(columns).filter(|columns| !matches!(columns, Dim::Inferred(_))))
    }

    /// The same, or with another `question` its columns.
    fn size_of(&mut self, question: &str, expr: &Expr, value: &TokenStream, columns: Option<&Dim>) -> Dim {
        let (span, scalar) = (expr.span(), &self.scalar);
        let (names, types): (Vec<_>, Vec<_>) = self.item.parameters.iter().cloned().unzip();
        let probe = match bare(expr) {
            Expr::Cast(syn::ExprCast { ty, .. }) => quote_spanned!(near(span)=> |value: #ty| value),
            _ if self.mentions_local(expr) => return self.infer(span, matches!(columns, Some(Dim::Known(1)))),
            _ => quote_spanned!(near(span)=> |(#(#names,)*): (#(#types,)*)| { #(let _ = &#names;)* #value }),
        };
        let private = self.private(span);
        let (question, columns) =
            (quote::format_ident!("{question}"), columns.map_or(quote!(_), |columns| quote!({ #columns })));
        let rows =
            moved(&quote!(#private::#question::<#private::primitive::#scalar, _, _, _, #columns>(&#probe)), span);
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

    /// Arrays that are nested with an axis for each of the `players`, as one vector of their `cells`.
    pub(super) fn nested(&mut self, expr: &Expr, players: &[Dim], cells: &Dim) -> Numbers {
        let errors = self.errors.count();
        self.check_axes(expr, players, 0, errors);
        let mut written = self.written(expr, players.len(), &mut Vec::new());
        let (private, scalar, value) = (self.private(expr.span()), &self.scalar, &written.tokens);
        let ty = players.iter().rfold(quote!(#private::primitive::#scalar), |inner, dim| quote!([#inner; #dim]));
        written.tokens = moved(
            &quote!(*#private::flattened::<#private::primitive::#scalar, #ty, { #cells }>(&(#value))),
            expr.span(),
        );
        self.finish(written, expr.span(), [cells.clone(), Dim::Known(1)], self.test("a payoff", Range::Any))
    }

    /// Compares the lists that are written out with the `players`' coordinates, from this one on, up to the first mistake beyond so many `errors`.
    fn check_axes(&mut self, expr: &Expr, players: &[Dim], player: usize, errors: usize) {
        let (elements, len): (Vec<&Expr>, _) = match bare(expr) {
            Expr::Array(array) => (array.elems.iter().collect(), Dim::Known(array.elems.len())),
            Expr::Repeat(repeat) => (vec![&repeat.expr], self.size(&repeat.len)),
            Expr::Reference(reference) => return self.check_axes(&reference.expr, players, player, errors),
            _ => return,
        };
        let Some(dim) = players.get(player).filter(|_| self.errors.count() == errors) else { return };
        self.agree(dim, &len, expr.span(), |a, b| {
            format!("player {player} has {}, but this list has {b}", counted(a, "coordinate"))
        });
        elements.into_iter().for_each(|element| self.check_axes(element, players, player + 1, errors));
    }

    /// A matrix of any shape.
    pub(super) fn free_matrix(&mut self, expr: &Expr) -> Numbers {
        let rows = match bare(expr) {
            Expr::Array(array) => array.elems.first(),
            Expr::Repeat(repeat) => Some(&*repeat.expr),
            Expr::Reference(reference) => return self.free_matrix(&reference.expr),
            Expr::Lit(_) => None,
            _ => {
                let written = self.written(expr, 2, &mut Vec::new());
                let rows = self.size_of("rows_of", expr, &written.tokens, None);
                let columns = if let Dim::Inferred(_) = rows {
                    Dim::Unknown
                } else {
                    self.size_of("columns_of", expr, &written.tokens, None)
                };
                return self.finish(written, expr.span(), [rows, columns], self.test("a matrix's entries", Range::Any));
            }
        };
        let named = rows
            .filter(|row| !matches!(bare(row), Expr::Array(_) | Expr::Repeat(_) | Expr::Lit(_) | Expr::Reference(_)));
        let columns = named.map_or(Dim::Unknown, |row| self.vector(row, None, "a matrix's entries", Range::Any).rows);
        self.matrix(expr, None, &columns, ["", "the first row"])
    }

    /// An expression for a matrix that is written out, with an entry for each pair of types.
    pub(super) fn table(&mut self, expr: &Expr, [rows, columns]: [&Dim; 2]) -> TokenStream {
        let mut lengths = Vec::new();
        let written = self.written(expr, 2, &mut lengths);
        let mut sizes = written
            .len
            .iter()
            .map(|len| (len, expr.span(), rows, "row"))
            .chain(lengths.iter().map(|(len, span)| (len, *span, columns, "column")));
        let errors = self.errors.count();
        sizes.any(|(found, span, expected, what)| {
            self.agree(expected, found, span, |a, b| {
                format!("the prior has {}, but this matrix has {b}", counted(a, what))
            });
            self.errors.count() > errors
        });
        self.test_literals(written.literals.as_deref(), &self.test("an amount", Range::Any), expr.span());
        written.tokens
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
