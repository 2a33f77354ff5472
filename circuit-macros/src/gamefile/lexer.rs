//! The tokens of both formats: words, quoted text and braces. Commas count as white space.

use super::number::{Number, Payoffs};
use super::{Result, refuse};
use crate::report::counted;
use std::borrow::Cow;

#[derive(Clone)]
pub struct Lexer<'a> {
    text: &'a str,
    at: usize,
    /// The line at `at`, and that of the last token taken.
    ahead: usize,
    line: usize,
}

/// The start of some text, for a message.
pub fn excerpt(text: &str) -> String {
    let shown: String = text.chars().take(30).flat_map(char::escape_debug).collect();
    shown.replace("\\\"", "\"") + if text.chars().nth(30).is_some() { "..." } else { "" }
}

/// Whether a line could be a node, payoffs or another game, perhaps damaged, rather than prose.
fn may_be_game(line: &str) -> bool {
    let is_number = |word: &str| Number::parse(&word.replace('−', "-")).is_some();
    let words: Vec<&str> = line.split([' ', '\t', ',', ';']).filter(|word| !word.is_empty()).collect();
    let is_node = |word: &str| ["p", "c", "t"].iter().any(|node| word.eq_ignore_ascii_case(node));
    line.contains(['{', '}'])
        || words.iter().any(|word| word.split_once('"').is_some_and(|(before, _)| is_node(before)))
        || words.windows(2).any(|pair| is_node(pair[0]) && pair[1].starts_with('"'))
        || match words[..] {
            [only] => is_node(only) || is_number(only),
            [first, second, ..] => {
                (is_node(first) || is_number(first) || ["EFG", "NFG"].contains(&first)) && is_number(second)
            }
            [] => false,
        }
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, at: 0, ahead: 1, line: 1 }
    }

    /// The line of the last token taken.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The first byte of the next token.
    pub fn peek(&mut self) -> Option<u8> {
        let bytes = self.text.as_bytes();
        while self.at < bytes.len() {
            match bytes[self.at] {
                b'\n' => self.ahead += 1,
                b' ' | b'\t' | b',' | 0x0B | 0x0C | 0x1A => {}
                0xC2 if bytes.get(self.at + 1) == Some(&0xA0) => self.at += 1,
                byte => return Some(byte),
            }
            self.at += 1;
        }
        None
    }

    /// Refuses the next token, or the lack of one.
    pub fn unexpected<T>(&mut self, expected: &str) -> Result<T> {
        self.peek();
        match self.text[self.at..].split_ascii_whitespace().next() {
            Some(found) => refuse(self.ahead, format!("expected {expected}, found `{}`", excerpt(found))),
            None => refuse(self.line, format!("the file is cut short: expected {expected}")),
        }
    }

    /// Takes a brace, if it comes next.
    pub fn brace(&mut self, brace: u8) -> bool {
        let found = self.peek() == Some(brace);
        if found {
            (self.at, self.line) = (self.at + 1, self.ahead);
        }
        found
    }

    /// A word, converted by `parse`.
    fn parsed<T>(&mut self, expected: &str, parse: impl FnOnce(&'a str) -> Option<T>) -> Result<T> {
        self.peek();
        let (bytes, mut end) = (self.text.as_bytes(), self.at);
        while end < bytes.len() && !matches!(bytes[end], 0..=b' ' | b',' | b'{' | b'}' | b'"' | 0xC2) {
            end += 1;
        }
        let parsed = if end > self.at { parse(&self.text[self.at..end]) } else { None };
        let Some(parsed) = parsed else { return self.unexpected(expected) };
        (self.at, self.line) = (end, self.ahead);
        Ok(parsed)
    }

    pub fn word(&mut self, expected: &str) -> Result<&'a str> {
        self.parsed(expected, Some)
    }

    pub fn whole(&mut self, expected: &str) -> Result<u32> {
        self.parsed(expected, |word| word.parse().ok())
    }

    /// An integer, a decimal with or without an exponent, or a fraction.
    pub fn number(&mut self, expected: &str) -> Result<Number> {
        self.parsed(expected, Number::parse)
    }

    /// Passes over the comment that may follow a game. It stops, and is false, at what may be more of the game.
    pub fn comment(&mut self) -> bool {
        let last = self.line;
        while let Some(first) = self.peek() {
            let rest = self.text[self.at..].split('\n').next().unwrap_or_default();
            let is_marked = ["#", "//", "/*", "%", "\""].iter().any(|mark| rest.starts_with(mark));
            if !is_marked && (self.ahead == last || may_be_game(rest)) {
                return false;
            }
            let mut quoted = self.clone();
            if first == b'"' && quoted.text("a comment").is_ok() {
                *self = quoted;
            } else {
                self.at += rest.len();
            }
        }
        true
    }

    /// Quoted text, in which `\"` is a quote and `\\` a backslash.
    pub fn text(&mut self, expected: &str) -> Result<Cow<'a, str>> {
        if self.peek() != Some(b'"') {
            return self.unexpected(&format!("{expected} in quotes"));
        }
        let (bytes, start, mut escaped) = (self.text.as_bytes(), self.at + 1, false);
        self.line = self.ahead;
        self.at = start;
        while self.at < bytes.len() && bytes[self.at] != b'"' {
            if bytes[self.at] == b'\\' && matches!(bytes.get(self.at + 1), Some(b'"' | b'\\')) {
                (self.at, escaped) = (self.at + 1, true);
            }
            self.ahead += usize::from(bytes[self.at] == b'\n');
            self.at += 1;
        }
        if self.at == bytes.len() {
            return refuse(self.line, "the file is cut short: this quote is never closed");
        }
        let text = &self.text[start..self.at];
        self.at += 1;
        let unescape = || text.split("\\\\").map(|part| part.replace("\\\"", "\"")).collect::<Vec<_>>().join("\\");
        Ok(if escaped { unescape().into() } else { text.into() })
    }

    pub fn optional_text(&mut self) -> Result<Option<Cow<'a, str>>> {
        (self.peek() == Some(b'"')).then(|| self.text("a label")).transpose()
    }

    /// Items up to the closing brace.
    pub fn rest_of_list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while !self.brace(b'}') {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Items in braces.
    pub fn list<T>(&mut self, expected: &str, item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        if self.brace(b'{') { self.rest_of_list(item) } else { self.unexpected(&format!("{expected} in braces")) }
    }

    /// Both players' payoffs, up to the closing brace.
    pub fn payoffs(&mut self, players: usize) -> Result<Payoffs> {
        let payoffs = self.rest_of_list(|lexer| lexer.number("a payoff or `}`"))?;
        let (count, amount) = (payoffs.len(), if payoffs.len() > players { "many" } else { "few" });
        if count != players {
            return refuse(self.line, format!("too {amount} payoffs: {count} for {}", counted(players, "player")));
        }
        Ok(Payoffs::new(&payoffs))
    }
}
