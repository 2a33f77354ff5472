//! Unpacks the large game, and writes a check for each Gambit game that can be solved.

use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let (shared, out) =
        (fs::canonicalize("../../../shared")?, PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR")));
    println!("cargo::rerun-if-changed={0}/games\ncargo::rustc-env=SHARED={0}", shared.display());

    let mut dice = flate2::read::GzDecoder::new(fs::File::open(shared.join("games/openspiel/liars_dice6.efg.gz"))?);
    io::copy(&mut dice, &mut fs::File::create(out.join("liars_dice6.efg"))?)?;

    let (mut checks, mut with_recall) = (String::from("{\n"), String::from("{\n"));
    for row in fs::read_to_string(shared.join("games/gambit/expected.tsv"))?.lines().skip(1) {
        if let Some((file, _)) = row.split_once('\t').filter(|(_, causes)| !causes.contains("recall")) {
            _ = writeln!(with_recall, "solves!({:?});", shared.join("games/gambit").join(file));
        }
        if let [file, "solve", value] = row.split('\t').collect::<Vec<_>>()[..] {
            _ = writeln!(checks, "solves!({:?}, {value});", shared.join("games/gambit").join(file));
        }
    }
    fs::write(out.join("with_recall.rs"), with_recall + "}")?;
    fs::write(out.join("solvable.rs"), checks + "}")
}
