//! The `holdem` command. It is public only for the programs that run it, and may change in any release.

mod arguments;
mod export;
mod games;
mod grid;
mod lock;
mod node;
mod resume;

use crate::range::Connectors;
use crate::{Range, cards};
use arguments::{Arguments, shortest};
use circuit_core::{Outcome, Player, Stop, Tree};
use clap::Parser;
use games::{Inputs, Kind, Solve};
use indicatif::{ProgressBar, ProgressStyle};
use lock::Lock;
use node::Decision;
use resume::OtherSpot;
use std::error::Error;
use std::ffi::OsString;
use std::fs::File;
use std::io::Write;
use std::path::Path;
use std::process::ExitCode;
use std::time::Instant;

/// The iterations before the first save, by which the later ones are timed, and the seconds between those.
const FIRST_SAVE: u64 = 20;
const SAVE_EVERY: f64 = 60.0;
/// Below this many chips, a game keeps all the digits of `f32`, which prove a somewhat smaller gap.
const FINE_GAP: f32 = 0.005;

type Answer = Result<(), Box<dyn Error>>;

/// What the arguments ask for, and where to print the answer and the notes.
struct Request<'a> {
    arguments: Arguments,
    board: Vec<u8>,
    ranges: [Range; 2],
    tree: Tree,
    locks: Vec<Lock>,
    out: &'a mut dyn Write,
    notes: &'a mut dyn Write,
}

/// Runs the command on its arguments, of which the first is its name.
///
/// # Errors
///
/// An argument has a mistake, or a file cannot be used.
pub fn run(
    arguments: impl IntoIterator<Item = impl Into<OsString> + Clone>,
    out: &mut dyn Write,
    notes: &mut dyn Write,
) -> Answer {
    let arguments = Arguments::try_parse_from(arguments)?;
    let files = Vec::from_iter(
        [&arguments.json, &arguments.checkpoint, &arguments.from]
            .into_iter()
            .flatten()
            .map(|path| resume::resolved(path)),
    );
    if files.iter().enumerate().any(|(place, file)| files[..place].contains(file)) {
        return Err("--json, --checkpoint and --from need a file each".into());
    }
    let board = cards::read(&arguments.board).map_err(|cause| format!("the board: {cause}"))?;
    let mut warnings = Vec::new();
    let ranges = read_ranges(&arguments, Connectors::Rise, &mut warnings)?;
    let read_lock = |words: &[String]| {
        let hands =
            Range::read(&words[1], Connectors::Rise, &mut warnings).map_err(|cause| format!("--lock: {cause}"))?;
        Ok::<_, String>(Lock { path: words[0].clone(), hands, action: words[2].clone() })
    };
    let locks = arguments.lock.chunks(3).map(read_lock).collect::<Result<_, _>>()?;
    warnings.extend(
        arguments.fraction().map(|bet| format!("sizes are in percent: {bet} is {bet}% of the pot, and 50 is half")),
    );
    warnings.extend(
        arguments
            .rake
            .filter(|&rake| 0.0 < rake && rake < 0.5)
            .map(|rake| format!("the rake is in percent: {rake} is {rake}% of the pot, and 5 is a twentieth")),
    );
    warnings.iter().try_for_each(|warning| writeln!(notes, "warning: {warning}"))?;

    let mut request = Request { tree: arguments.tree(board.len())?, arguments, board, ranges, locks, out, notes };
    let mut game = request.open()?;
    request.report(&mut *game)
}

fn read_ranges(
    arguments: &Arguments,
    connectors: Connectors,
    warnings: &mut Vec<String>,
) -> Result<[Range; 2], String> {
    let mut range = |text: &str, whose: &str| {
        Range::read(text, connectors, warnings).map_err(|cause| format!("the {whose} range: {cause}"))
    };
    Ok([range(&arguments.first_range, "first")?, range(&arguments.second_range, "second")?])
}

/// Runs the command on this program's arguments.
pub fn main() -> ExitCode {
    let Err(error) = run(std::env::args_os(), &mut std::io::stdout(), &mut std::io::stderr()) else {
        return ExitCode::SUCCESS;
    };
    match error.downcast_ref::<clap::Error>() {
        Some(help) if !help.use_stderr() => help.print().map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS),
        _ => {
            eprintln!("{}", error.to_string().trim_end());
            ExitCode::FAILURE
        }
    }
}

/// The bytes that this program can have without swapping, if the system tells.
fn available_memory() -> Option<u64> {
    let mut system = sysinfo::System::new();
    system.refresh_memory();
    let allowed = system.cgroup_limits().map_or(u64::MAX, |limits| limits.total_memory.saturating_sub(limits.rss));
    Some(system.available_memory().min(allowed)).filter(|&bytes| bytes > 0)
}

fn megabytes(bytes: u64) -> u64 {
    bytes.div_ceil(1_000_000)
}

impl Request<'_> {
    /// The size of the tree, if it takes so many `bytes`.
    fn size(&self, bytes: u64) -> String {
        let (decisions, leaves) = (self.tree.decisions(), self.tree.leaves());
        let noun = if leaves == 1 { "leaf" } else { "leaves" };
        format!("{decisions} decisions and {leaves} {noun}, and needs {} MB", megabytes(bytes))
    }

    /// Makes a game of this `kind`, locks it, and goes on from a file if there is one.
    fn open_as(&self, kind: Kind, ranges: &[Range; 2]) -> Result<Box<dyn Solve>, Box<dyn Error>> {
        let Arguments { bet_at_most, compact, ref checkpoint, ref from, .. } = self.arguments;
        let mut game = kind.make(Inputs { board: &self.board, ranges, tree: &self.tree, bet_at_most }, |bytes| {
            let Some(available) = available_memory().filter(|&available| available < bytes) else { return Ok(()) };
            let (size, available) = (self.size(bytes), megabytes(available));
            let help = if compact { "" } else { ", or halve it with --compact" };
            Err(format!("the tree is too large for this machine: it has {size}, and {available} MB are free; give fewer sizes or hands{help}").into())
        })?;
        for (place, lock) in self.locks.iter().enumerate() {
            lock.apply(&self.locks[..place], &mut *game).map_err(|cause| format!("--lock: {cause}"))?;
        }
        resume::resume(&mut *game, checkpoint.as_deref(), from.as_deref())?;
        Ok(game)
    }

    /// The game that the arguments ask for. A saved solve goes on in the kind of game that saved it.
    fn open(&mut self) -> Result<Box<dyn Solve>, Box<dyn Error>> {
        let mut kinds = match (self.arguments.compact, self.arguments.gap < FINE_GAP) {
            (true, _) => vec![Kind::Compact],
            (false, true) => vec![Kind::Full, Kind::Packed],
            (false, false) => vec![Kind::Packed, Kind::Full],
        };
        let refusal = match self.open_as(kinds.remove(0), &self.ranges) {
            Err(refusal) if refusal.is::<OtherSpot>() => refusal,
            opened => return opened,
        };
        let is_usual = self.arguments.is_usual(self.board.len());
        kinds.extend(is_usual.then_some(Kind::Fixed));
        if let Some(game) = kinds.into_iter().find_map(|kind| self.open_as(kind, &self.ranges).ok()) {
            return Ok(game);
        }
        let former = read_ranges(&self.arguments, Connectors::Stay, &mut Vec::new())?;
        let game = is_usual.then(|| self.open_as(Kind::Fixed, &former).ok()).flatten().ok_or(refusal)?;
        self.ranges = former;
        writeln!(
            self.notes,
            "warning: in this checkpoint, connectors such as T9s+ are T9s alone, and so they stay; use a new file for T9s up to AKs"
        )?;
        Ok(game)
    }

    /// Runs to the gap, under a bar that counts hundredths of a digit. It draws only on a terminal.
    fn solve(&self, game: &mut dyn Solve) -> Result<Outcome<f32>, Box<dyn Error>> {
        let Arguments { pot, gap, iterations, ref checkpoint, .. } = self.arguments;
        let digits = |gap: f32| (-100.0 * (gap / pot as f32).max(1e-6).log10()) as u64;
        let bar = ProgressBar::new(digits(gap)).with_style(ProgressStyle::with_template("{wide_bar} {msg}")?);
        let (start, before, mut stretch) = (Instant::now(), game.iterations(), FIRST_SAVE);
        loop {
            let left = iterations - (game.iterations() - before);
            let limit = if checkpoint.is_some() { stretch.min(left) } else { left };
            let end = game.iterations().saturating_add(limit);
            let outcome = game.run_until_with(gap, limit, &mut |progress| {
                bar.set_position(digits(progress.gap));
                bar.set_message(format!("gap {:.1e} after {} iterations", progress.gap, progress.iterations));
            });
            self.save(game)?;
            // At the end of a stretch, `Precision` only says that the target is too fine. The gap may still be falling.
            let goes_on = matches!(outcome.stop, Stop::Limit | Stop::Precision) && outcome.iterations == end;
            if !goes_on || limit == left {
                bar.finish_and_clear();
                return Ok(outcome);
            }
            stretch = 1 + (SAVE_EVERY * (outcome.iterations - before) as f64 / start.elapsed().as_secs_f64()) as u64;
        }
    }

    fn save(&self, game: &mut dyn Solve) -> Result<(), String> {
        let Some(path) = &self.arguments.checkpoint else { return Ok(()) };
        resume::save(game, path).map_err(|cause| format!("cannot write {}: {cause}", path.display()))
    }

    /// Solves the game, and prints the answer.
    fn report(&mut self, game: &mut dyn Solve) -> Answer {
        writeln!(self.out, "The tree has {}.", self.size(game.bytes()))?;
        // A path that is not there, or a file that cannot be written, is found out before the work.
        let node = self.arguments.node.clone();
        node.iter().try_for_each(|path| {
            Decision::strategy(game, path).map(drop).map_err(|cause| format!("--node: {cause}"))
        })?;
        let create =
            |path: &Path| File::create(path).map_err(|cause| format!("cannot write {}: {cause}", path.display()));
        let json = self.arguments.json.as_deref().map(create).transpose()?;
        self.save(game)?;
        if game.iterations() > 0 {
            writeln!(self.notes, "Going on from iteration {}.", game.iterations())?;
        }

        let start = Instant::now();
        let Outcome { stop, gap, iterations, .. } = self.solve(game)?;
        let elapsed = start.elapsed();
        if stop == Stop::Infeasible {
            return Err("no strategy meets both --bet-at-most and the locks".into());
        }

        let (value, decision) =
            (game.value_of(Player::First), node.map(|path| Decision::whole(game, &path)).transpose()?);
        let second_value = self.arguments.rake.map(|_| game.value_of(Player::Second));
        match &decision {
            Some(decision) => grid::print_decision(decision, self.out),
            None => grid::print_opening(&Decision::strategy(game, "")?, self.out),
        }?;
        if let Some(file) = json {
            let mut head = self.arguments.describe(&self.board)?;
            (head["value"], head["gap"]) = (shortest(value).into(), shortest(gap).into());
            second_value.into_iter().for_each(|value| head["second_value"] = shortest(value).into());
            export::write(game, &head, decision.as_ref(), file)
                .map_err(|cause| format!("cannot write the JSON: {cause}"))?;
        }
        match stop {
            Stop::Target => Ok(()),
            Stop::Precision => {
                writeln!(self.notes, "The gap was not reached: with the digits that are kept, it has stopped falling.")
            }
            Stop::Limit => writeln!(self.notes, "The gap was not reached: the iterations ran out."),
            other => writeln!(self.notes, "The gap was not reached: the run ended with {other:?}."),
        }?;
        if let Some(second) = second_value {
            writeln!(self.out, "The second player expects {second:.4} chips, and the house {:.4}.", -(value + second))?;
        }
        let [first, second] = self.ranges.each_ref().map(|range| range.count(&self.board));
        writeln!(self.out, "{first} and {second} hands")?;
        Ok(writeln!(self.out, "value {value:.7}, gap {gap:.1e} after {iterations} iterations in {elapsed:.1?}")?)
    }
}
