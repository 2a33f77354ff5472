//! Checkpoints of each released format, which have to open for good.
//!
//! `tests/checkpoints/<format>/` has `<kind>.bin`, saved after 37 rounds, and `<kind>.txt`. That has a line for the figures
//! at that point, and one for each of the next decisions. `WRITE_FIXTURES=<format>` adds those that are missing.

use super::after;
use super::kinds::kinds;
use super::subject::Subject;
use std::fs;
use std::path::{Path, PathBuf};

const AGE: u32 = 37;
const SINCE_FORMAT_2: [&str; 10] =
    ["paced", "whole", "maillard", "knobs", "channels", "routes", "swap", "general", "general_file", "raked"];

pub fn folder(format: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("checkpoints").join(format)
}

pub fn numbers_in(path: &Path) -> Vec<f64> {
    fs::read_to_string(path).unwrap().split_whitespace().map(|number| number.parse().unwrap()).collect()
}

fn sequel(subject: &mut dyn Subject) -> Vec<Vec<f64>> {
    let mut lines = vec![subject.figures()];
    for round in AGE..AGE + 4 {
        lines.push(subject.decision());
        subject.play(round);
    }
    lines
}

fn write_missing(folder: &Path) {
    for kind in kinds() {
        let (path, mut subject) = (folder.join(kind.name), after(&kind, AGE));
        if !path.with_extension("bin").exists() {
            fs::write(path.with_extension("bin"), subject.save()).unwrap();
            let line = |line: Vec<f64>| line.iter().map(|x| format!("{x:?}")).collect::<Vec<_>>().join(" ") + "\n";
            fs::write(path.with_extension("txt"), sequel(&mut *subject).into_iter().map(line).collect::<String>())
                .unwrap();
        }
    }
}

#[test]
fn every_checkpoint_of_each_format_opens_and_goes_on_as_it_did() {
    if let Ok(format) = std::env::var("WRITE_FIXTURES") {
        write_missing(&folder(&format));
    }
    for (format, kind) in ["1", "2"].into_iter().flat_map(|format| kinds().into_iter().map(move |kind| (format, kind)))
    {
        if format == "1" && SINCE_FORMAT_2.contains(&kind.name) {
            continue;
        }
        let (path, mut subject) = (folder(format).join(kind.name), (kind.make)(false));
        let bytes = fs::read(path.with_extension("bin")).unwrap();
        assert!(bytes.len() <= subject.saved_bytes(), "{} of format {format} does not fit", kind.name);
        subject.restore(&bytes).unwrap();
        let (found, expected) = (sequel(&mut *subject), numbers_in(&path.with_extension("txt")));
        assert_eq!(found.concat().len(), expected.len(), "{}", kind.name);
        // That release's bandits took other steps, so only their figures and their decisions are the same.
        let lines = if format == "1" && ["bandit", "radio", "explorer"].contains(&kind.name) { 2 } else { found.len() };
        // A later release may add up in another order.
        for (found, expected) in found[..lines].concat().into_iter().zip(expected) {
            assert!(
                (found - expected).abs() <= 1e-5 * expected.abs().max(1.0),
                "{}: {found} for {expected}",
                kind.name
            );
        }
    }
}
