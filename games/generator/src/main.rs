//! Prints a game: `cargo run -p game-generator -- liars_dice6 > games/liars_dice6.efg`.

use std::process::ExitCode;

fn main() -> ExitCode {
    let Some(game) = std::env::args().nth(1).and_then(|name| game_generator::by_name(&name)) else {
        eprintln!("name a game: kuhn, kuhn3, leduc, leduc<2-13>, liars_dice<2-7>, goofspiel<2-6> or irregular<1-12>");
        return ExitCode::FAILURE;
    };
    print!("{game}");
    ExitCode::SUCCESS
}
