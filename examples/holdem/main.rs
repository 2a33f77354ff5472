//! Solves a spot of no-limit hold'em: a river if the board has five cards, and a turn if it has four.
//!
//! ```sh
//! cargo run --release --example holdem -- Td9d6hQc2s "66+,A8s+,KQo:0.5" all --gap 0.1
//! ```

mod cards;
mod export;
mod grid;
mod range;
#[cfg(test)]
mod tests;
mod trees;

use circuit_core::{Game, Outcome, Player, Stop};
use indicatif::{ProgressBar, ProgressStyle};
use range::Range;
use std::error::Error;
use std::fs::File;
use std::path::Path;
use std::process::ExitCode;
use std::time::Instant;
use trees::{HeldRiver, HeldTurn, River, Turn};

const USAGE: &str = "usage: holdem BOARD RANGE RANGE [--gap CHIPS] [--bet-at-most SHARE] [--json FILE]
  BOARD          four or five cards, such as Td9d6hQc2s
  RANGE          each player's hands, such as all or QQ+,JJ-77:0.5,A8s+,KQo,AsKh;
                 the first term that holds a hand gives its weight, and a + raises the lower card
  --gap          what both players together may leave to be gained, in a pot of 100; 0.1 if left out
  --bet-at-most  the share of the range with which the first player may open with a bet, such as 0.3
  --json         where to write both strategies, and the value of each action";
const MOST_ITERATIONS: u64 = 100_000;

/// What the arguments ask for.
struct Request {
    board: Vec<u8>,
    ranges: [Range; 2],
    gap: f32,
    most_bets: Option<f32>,
    json: Option<String>,
}

impl Request {
    fn read(mut arguments: impl Iterator<Item = String>) -> Result<Self, String> {
        let (mut plain, mut gap, mut most_bets, mut json) = (Vec::new(), 0.1, None, None);
        while let Some(argument) = arguments.next() {
            let mut value = || arguments.next().ok_or(format!("{argument} needs a value\n{USAGE}"));
            let mut number = |most: f32, wanted: &str| {
                let text = value()?;
                let number = text.parse().ok().filter(|number| (0.0..=most).contains(number));
                number.ok_or(format!("{argument} takes {wanted}, and not {text:?}"))
            };
            match argument.as_str() {
                "--gap" => gap = number(f32::MAX, "a number of chips from 0 up")?,
                "--bet-at-most" => most_bets = Some(number(1.0, "a share from 0 to 1")?),
                "--json" => json = Some(value()?),
                "--help" | "-h" => return Err(USAGE.to_owned()),
                unknown if unknown.starts_with("--") => return Err(format!("unknown option {unknown}\n{USAGE}")),
                _ => plain.push(argument),
            }
        }
        let [board, first, second] = &plain[..] else { return Err(USAGE.to_owned()) };
        let board = cards::read(board).map_err(|cause| format!("the board: {cause}"))?;
        let range = |text: &str, whose: &str| Range::read(text).map_err(|cause| format!("the {whose} range: {cause}"));
        Ok(Self { board, ranges: [range(first, "first")?, range(second, "second")?], gap, most_bets, json })
    }

    fn game(&self) -> Result<Box<dyn Game<Scalar = f32>>, Box<dyn Error>> {
        let (board, ranges) = (&self.board[..], &self.ranges);
        Ok(match (board.len(), self.most_bets) {
            (5, None) => River::try_boxed(board.try_into()?, ranges)?,
            (4, None) => Turn::try_boxed(board.try_into()?, ranges)?,
            (5, Some(most)) => HeldRiver::try_boxed(board.try_into()?, ranges, most)?,
            (4, Some(most)) => HeldTurn::try_boxed(board.try_into()?, ranges, most)?,
            (count, _) => return Err(format!("the board needs four or five cards, and has {count}").into()),
        })
    }
}

/// Runs to the gap, under a bar that counts hundredths of a digit. It draws only on a terminal.
fn solve(game: &mut dyn Game<Scalar = f32>, gap: f32) -> Result<Outcome<f32>, Box<dyn Error>> {
    let digits = |gap: f32| (100.0 * (100.0 / gap.max(1e-4)).log10()) as u64;
    let bar = ProgressBar::new(digits(gap)).with_style(ProgressStyle::with_template("{wide_bar} {msg}")?);
    let outcome = game.run_until_with(gap, MOST_ITERATIONS, &mut |progress| {
        bar.set_position(digits(progress.gap));
        bar.set_message(format!("gap {:.1e} after {} iterations", progress.gap, progress.iterations));
    });
    bar.finish_and_clear();
    Ok(outcome)
}

fn run() -> Result<(), Box<dyn Error>> {
    let request = Request::read(std::env::args_os().skip(1).map(|argument| argument.to_string_lossy().into_owned()))?;
    let mut game = request.game()?;
    // A file that cannot be written is found out before the work, and not after.
    let create = |path: &str| File::create(Path::new(path)).map_err(|cause| format!("cannot write {path}: {cause}"));
    let json = request.json.as_deref().map(create).transpose()?;

    let start = Instant::now();
    let Outcome { stop, gap, iterations, .. } = solve(&mut *game, request.gap)?;
    let elapsed = start.elapsed();

    grid::print(game.strategy(Player::First), &request.ranges[0]);
    if let Some(file) = json {
        export::write(&mut *game, gap, file).map_err(|cause| format!("cannot write the JSON: {cause}"))?;
    }
    match stop {
        Stop::Target => {}
        Stop::Precision => eprintln!("The gap was not reached: the digits of f32 prove no smaller one."),
        other => eprintln!("The gap was not reached: the run ended with {other:?}."),
    }
    let [first, second] = request.ranges.each_ref().map(|range| range.count(&request.board));
    println!("{first} and {second} hands");
    println!("value {:.7}, gap {gap:.1e} after {iterations} iterations in {elapsed:.1?}", game.value());
    Ok(())
}

fn main() -> ExitCode {
    run().map_or_else(
        |error| {
            eprintln!("{error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
