//! A solve that can be put down, and taken up again.

use super::games::Solve;
use circuit_core::{CheckpointError, StreamError};
use std::error::Error;
use std::fmt::{self, Display, Formatter};
use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

/// The file holds the solve of another spot.
#[derive(Debug)]
pub struct OtherSpot(PathBuf);

impl Display for OtherSpot {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        write!(
            formatter,
            "{} is the solve of another spot: another board, other ranges, other sizes, other locks, or another --compact or --bet-at-most; if only ranges or locks differ, use --from",
            self.0.display()
        )
    }
}

impl Error for OtherSpot {}

/// Takes what the solve in a file has learned, also under other ranges or locks.
fn begin_from(game: &mut dyn Solve, path: &Path) -> Result<(), Box<dyn Error>> {
    let failure = |cause: &dyn Display| format!("cannot go on from {}: {cause}", path.display());
    match game.restore_from(File::open(path).map_err(|cause| failure(&cause))?) {
        Err(StreamError::Refused(circuit_core::Error::Checkpoint(CheckpointError::OtherShape))) => {
            Err(OtherSpot(path.to_owned()).into())
        }
        restored => Ok(restored.map_err(|cause| failure(&cause))?),
    }
}

/// Goes on from the `checkpoint` if that file is there, and otherwise `from` another, if one is given.
pub fn resume(game: &mut dyn Solve, checkpoint: Option<&Path>, from: Option<&Path>) -> Result<(), Box<dyn Error>> {
    checkpoint.into_iter().for_each(remove_drafts);
    let is_there = |path: &&Path| !fs::metadata(path).is_err_and(|cause| cause.kind() == ErrorKind::NotFound);
    let Some(path) = checkpoint.filter(is_there) else { return from.map_or(Ok(()), |path| begin_from(game, path)) };
    begin_from(game, path)?;
    // Under other numbers a game begins its iterations afresh. To go on would replace the other spot's solve.
    if game.iterations() == 0 {
        return Err(OtherSpot(path.to_owned()).into());
    }
    Ok(())
}

/// The one spelling of a file's path, as far as it or its folder is there.
pub fn resolved(path: &Path) -> PathBuf {
    let in_folder = || Some(std::path::absolute(path).ok()?.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.to_owned())
}

/// Removes what runs that were killed in the middle of a save have left beside the file.
fn remove_drafts(path: &Path) {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    for draft in fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()) {
        let numbered = draft.with_extension("");
        let has_number = numbered.extension().and_then(|number| number.to_str()?.parse::<u32>().ok()).is_some();
        if draft.extension() == Some("part".as_ref()) && has_number && numbered.file_stem() == path.file_name() {
            _ = fs::remove_file(draft);
        }
    }
}

/// Replaces the file at once: whenever the program or the machine stops, it holds a whole checkpoint.
pub fn save(game: &mut dyn Solve, path: &Path) -> Result<(), Box<dyn Error>> {
    let draft = path.with_added_extension(format!("{}.part", std::process::id()));
    let mut write = || -> Result<(), Box<dyn Error>> {
        let file = File::create(&draft)?;
        game.save_to(&file)?;
        file.sync_all()?;
        // A game that has not run has nothing to keep, but has shown that the file can be written.
        Ok(if game.iterations() > 0 { fs::rename(&draft, path) } else { fs::remove_file(&draft) }?)
    };
    write().inspect_err(|_| _ = fs::remove_file(&draft))
}
