//! The arguments of `game` and `general_game`.

use super::arguments::{Arguments, Parenthesized, named};
use super::{Game, GeneralGame, Source, written};
use syn::{Ident, Lit, Token, token};

const OPTIONS: &[&str] = &["averaging", "updates", "d1", "d2", "first", "second", "storage"];

fn is_path_next(arguments: &Arguments<'_, '_>) -> bool {
    arguments.input.peek(Lit) || arguments.input.peek2(Token![!])
}

pub fn general_game(arguments: &mut Arguments<'_, '_>) -> Option<GeneralGame> {
    let (from_file, mut players, mut options) = (is_path_next(arguments), Vec::new(), Vec::new());
    let file = if from_file { Some(arguments.expr()?) } else { None };
    while !from_file && (players.is_empty() || (arguments.more() && !arguments.at_setting())) {
        if arguments.input.peek(token::Bracket) || arguments.at_setting() {
            return arguments
                .missing("expected a player's set; after all of those, write `payoffs = [first, second, ...]`");
        }
        players.push(arguments.term());
    }
    while arguments.more() {
        arguments.setting(
            if from_file { &["averaging", "first", "second", "players"] } else { &["averaging", "payoffs"] },
            &mut options,
        );
    }
    Some(GeneralGame { file, players, options })
}

pub fn game(arguments: &mut Arguments<'_, '_>) -> Game {
    let from_file = is_path_next(arguments);
    let is_written = written::is_next(arguments.input);
    let source = match (from_file, is_written) {
        (true, _) => arguments.expr().map(Source::File),
        (_, true) => written::written(arguments),
        _ => players(arguments),
    };
    let mut options = Vec::new();
    while arguments.more() {
        arguments.setting(
            &OPTIONS[..if is_written {
                7
            } else if from_file {
                6
            } else {
                4
            }],
            &mut options,
        );
    }
    Game { source: source.unwrap_or(Source::Broken), options }
}

fn players(arguments: &mut Arguments<'_, '_>) -> Option<Source> {
    let (first, second) = (arguments.term(), arguments.term());
    let is_operator = arguments.input.fork().parse::<Ident>().is_ok_and(|word| word == "operator");
    if !(is_operator && arguments.input.peek2(token::Paren)) {
        return Some(Source::Matrix(first, second, arguments.expr()?));
    }
    let operator = arguments.next(|input, errors| {
        input.parse::<Ident>()?;
        let inside = Parenthesized::parse(input);
        Ok(inside.and_then(|inside| {
            inside.read("operator(Type = value)", errors, |list| list.next(|input, _| named(input)))
        }))
    });
    Some(Source::Operator(first, second, operator??))
}
