//! From the bytes of a CSV file to its cells, in the encodings and with the separators that spreadsheets write.

use crate::number::Number;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// What is said of a file in which no row has several numbers.
pub const NO_TABLE: &str =
    "found no table with a column of numbers for each asset, and commas, semicolons, tabs or bars between them";

/// A line of the file that is not empty.
pub struct Row {
    pub line: usize,
    pub cells: Vec<String>,
}

impl Row {
    /// A cell, which is empty past the row's end.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// How many cells are not empty.
    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    /// How many cells are numbers.
    pub fn numbers(&self) -> usize {
        self.cells.iter().filter(|cell| Number::looks_like_one(cell)).count()
    }
}

/// Whether a cell says that there is no value.
pub fn is_missing(cell: &str) -> bool {
    const WORDS: [&str; 12] = ["", "na", "n/a", "n.a.", "nan", "null", "none", "nd", "-", "--", ".", "?"];
    WORDS.contains(&cell.to_lowercase().as_str()) || (cell.starts_with('#') && cell.len() > 2)
}

fn decode(bytes: &[u8]) -> String {
    let guess: &Encoding = match bytes {
        [_, 0, ..] => UTF_16LE,
        [0, _, ..] => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    // A byte-order mark overrules the guess.
    guess.decode(bytes).0.replace("\r\n", "\n").replace('\r', "\n").replace('\u{1a}', "")
}

fn split(text: &str, separator: u8) -> Vec<Row> {
    let mut reader =
        csv::ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let rows = reader.records().flatten().map(|record| {
        // A record's position is that of the blank lines before it.
        let (line, byte) = record.position().map_or((0, 0), |at| (at.line() as usize, at.byte() as usize));
        let blank = text.bytes().skip(byte).take_while(|&byte| byte == b'\n').count();
        let cells = record.iter().map(|cell| cell.trim().trim_start_matches(['=', '\'']).trim_matches('"').trim());
        Row { line: line + blank, cells: cells.map(str::to_owned).collect() }
    });
    rows.filter(|row| row.filled() > 0).collect()
}

/// The rows of a file, by the separator under which most are rows of numbers.
pub fn rows(bytes: &[u8]) -> Result<Vec<Row>, String> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        return Err("this is a workbook or an archive; save the sheet as CSV".to_owned());
    }
    let text = decode(bytes);
    let tables = b";\t|,".map(|separator| split(&text, separator));
    let scores = tables.each_ref().map(|rows| rows.iter().filter(|row| row.numbers() > 1).count());
    let best = scores.into_iter().max().unwrap_or(0);
    // Commas come last, since they are also decimal marks.
    let table = tables.into_iter().zip(scores).find_map(|(rows, score)| (2 * score > best).then_some(rows));
    table.ok_or_else(|| NO_TABLE.to_owned())
}
