//! Gambit's `.efg` and `.nfg` formats, read into the sequence form. Nothing here recurses.

mod chance;
mod efg;
mod form;
mod lexer;
mod nfg;
mod number;
mod text;

pub use form::{Form, Infoset};

use form::Builder;
use lexer::Lexer;

/// The largest file, in bytes.
pub const LARGEST_FILE: u64 = 128 << 20;
/// The most players.
pub const MOST_PLAYERS: usize = 16;
/// The most moves on a path through the tree.
const DEEPEST_PLAY: usize = 10_000;
/// The most sequences of one player, and the most cells of a table.
const MOST_SEQUENCES: usize = 4_000_000;

/// Why a file cannot be solved, and the line that shows it.
#[derive(Clone, Debug, PartialEq)]
pub struct Refusal {
    pub line: usize,
    pub message: String,
}

type Result<T> = std::result::Result<T, Refusal>;

fn refuse<T>(line: usize, message: impl Into<String>) -> Result<T> {
    Err(Refusal { line, message: message.into() })
}

/// Reads a game of perfect recall, in either format.
pub fn read(bytes: &[u8]) -> Result<Form> {
    let text = text::decode(bytes);
    let mut lexer = Lexer::new(&text);
    let extensive = match (lexer.word("`EFG` or `NFG`"), lexer.word("a version")) {
        (Ok("EFG"), Ok("2")) => true,
        (Ok("NFG"), Ok("1")) => false,
        _ => return refuse(1, what_else(bytes, &text)),
    };
    if !matches!(lexer.word("`R` or `D`")?, "R" | "D") {
        return refuse(lexer.line(), "expected `R` or `D` after the version");
    }
    lexer.text("the game's title")?;
    let players = lexer.list("the players' names", |lexer| lexer.text("a player's name"))?.len();
    if !(1..=MOST_PLAYERS).contains(&players) {
        return refuse(
            lexer.line(),
            format!("a game has from 1 to {MOST_PLAYERS} players, and this one has {players}"),
        );
    }
    let builder = Builder::new(players, lexer.line());
    if extensive { efg::read(lexer, builder) } else { nfg::read(lexer, builder) }
}

/// What to say of a file that begins as neither format does.
fn what_else(bytes: &[u8], text: &str) -> &'static str {
    if text.trim_start().starts_with('<') && text.to_lowercase().contains("gambit") {
        "this is a Gambit workspace (`.gbt`); open it in Gambit, and export the game as an `.efg` or `.nfg` file"
    } else if bytes.starts_with(&[0x1F, 0x8B]) || bytes.starts_with(b"PK\x03\x04") {
        "this file is compressed; unpack the `.efg` or `.nfg` file in it"
    } else if text.trim_start().starts_with("#AGG") || text.trim_start().starts_with("#BAGG") {
        "this is an action graph game; open it in Gambit, and export it as an `.nfg` file"
    } else {
        "this is not a Gambit game file, which begins with `EFG 2 R` or `NFG 1 R`"
    }
}

#[cfg(test)]
mod tests;
