//! Bounds on a definition's size. They keep every recursion, here and in syn, off the stack's end.

use proc_macro2::{Span, TokenStream, TokenTree};

/// The deepest nesting of brackets.
const DEEPEST: usize = 40;
/// The most operators and keywords in one expression, with those of the expressions around it.
const LONGEST: usize = 400;
/// The words after which a parser calls itself.
const NESTING_WORDS: &[&str] = &[
    "as", "async", "become", "box", "break", "const", "dyn", "else", "fn", "for", "if", "impl", "let", "loop", "match",
    "move", "mut", "on", "ref", "return", "unsafe", "while", "yield",
];

/// The first token that is past a limit, with the message.
pub fn exceeded(tokens: &TokenStream) -> Option<(Span, String)> {
    let mut pending = vec![(tokens.clone(), 0, 0)];
    while let Some((tokens, depth, outer)) = pending.pop() {
        // A comma ends an expression, unless generic arguments or a closure may still be open.
        let (mut length, mut open, mut after_group) = (outer, 0, false);
        let mut tokens = tokens.into_iter().peekable();
        while let Some(token) = tokens.next() {
            match &token {
                TokenTree::Group(_) if depth == DEEPEST => {
                    let message = format!(
                        "this is nested more than {DEEPEST} deep; name a part with its own `struct`, or in a tree with `let`"
                    );
                    return Some((token.span(), message));
                }
                TokenTree::Group(group) => {
                    length += usize::from(after_group);
                    pending.push((group.stream(), depth + 1, length));
                }
                TokenTree::Punct(punct) => match punct.as_char() {
                    ',' => length = outer + open,
                    ';' => (length, open) = (outer, 0),
                    '#' => {}
                    symbol => {
                        let compares = matches!(tokens.peek(), Some(TokenTree::Punct(next)) if next.as_char() == '=');
                        let weight = if matches!(symbol, '<' | '|') && !compares { 4 } else { 1 };
                        open = if symbol == '>' { open.saturating_sub(4) } else { open + weight / 4 * 4 };
                        length += weight;
                    }
                },
                TokenTree::Ident(word) => length += usize::from(NESTING_WORDS.iter().any(|nesting| word == nesting)),
                TokenTree::Literal(_) => {}
            }
            after_group = matches!(token, TokenTree::Group(_));
            if length > LONGEST {
                let message =
                    format!("this expression has more than {LONGEST} operators; shorten it with `sum` or `dot`");
                return Some((token.span(), message));
            }
        }
    }
    None
}
