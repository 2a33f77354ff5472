//! Reads price relatives from a CSV file, as spreadsheets save one.
//!
//! It takes UTF-8, UTF-16 and Windows-1252; commas, semicolons, tabs or bars; decimal commas and
//! percentages; titles above the header; empty rows and columns; columns of text; and a first
//! column of dates or row numbers.

use crate::market::Market;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// A day's price relative is not above this. A larger number is a price, or a date.
const LARGEST_RELATIVE: f64 = 20.0;

/// A row's line number and cells.
type Row = (u64, Vec<String>);

fn decode(bytes: &[u8]) -> String {
    let guess: &Encoding = match bytes {
        [_, 0, ..] => UTF_16LE,
        [0, _, ..] => UTF_16BE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    // A byte-order mark overrules the guess.
    guess.decode(bytes).0.replace("\r\n", "\n").replace('\r', "\n")
}

fn rows(text: &str, delimiter: u8) -> Vec<Row> {
    let mut reader =
        csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let rows = reader.records().flatten().map(|record| {
        let cells = record.iter().map(|cell| cell.trim().trim_matches('"').to_owned());
        (record.position().map_or(0, csv::Position::line), cells.collect::<Vec<_>>())
    });
    rows.filter(|row| row.1.iter().any(|cell| !cell.is_empty())).collect()
}

/// A relative is near one, so a comma in it is a decimal point and never groups thousands.
fn number(cell: &str) -> Option<f64> {
    let (digits, scale) = cell.strip_suffix('%').map_or((cell, 1.0), |digits| (digits.trim_end(), 100.0));
    digits
        .trim_start_matches('\'')
        .replace(',', ".")
        .parse::<f64>()
        .ok()
        .filter(|value| value.is_finite())
        .map(|value| value / scale)
}

fn numbers(row: &Row) -> usize {
    row.1.iter().filter_map(|cell| number(cell)).count()
}

/// The market in a file, or what is wrong with the file.
pub fn read(bytes: &[u8]) -> Result<Market, String> {
    let text = decode(bytes);
    // Commas come last, since they are also decimal points.
    let is_table =
        |rows: &Vec<Row>| 2 * rows.iter().filter(|row| numbers(row) > 1).count() > rows.len().saturating_sub(4);
    let rows =
        b";\t|,".iter().map(|&delimiter| rows(&text, delimiter)).find(is_table).ok_or("found no table of numbers")?;
    let is_data =
        |row: &Row| numbers(row) > 1 && 2 * numbers(row) >= row.1.iter().filter(|cell| !cell.is_empty()).count();
    let (above, data) = rows.split_at(rows.iter().position(is_data).ok_or("found no table of numbers")?);
    let cell = |row: &Row, column: usize| row.1.get(column).cloned().unwrap_or_default();
    // The header is the first of the fullest rows above the numbers.
    let header = above.iter().rev().max_by_key(|row| row.1.iter().filter(|cell| !cell.is_empty()).count());
    let name = |column: usize| {
        header
            .map(|header| cell(header, column))
            .filter(|name| !name.is_empty())
            .unwrap_or(format!("column {}", column + 1))
    };

    let width = data.iter().map(|row| row.1.len()).max().unwrap_or(0);
    let mut columns: Vec<usize> =
        (0..width).filter(|&column| data.iter().any(|row| number(&cell(row, column)).is_some())).collect();
    let labels = |column: usize| {
        let values: Vec<_> = data.iter().map(|row| number(&cell(row, column))).collect();
        let counts =
            values.len() > 1 && values.windows(2).all(|pair| matches!(pair, [Some(a), Some(b)] if b - a >= 1.0));
        counts || ["date", "day"].contains(&name(column).to_lowercase().as_str())
    };
    if columns.first().is_some_and(|&first| labels(first)) {
        columns.remove(0);
    }

    let relative = |row: &Row, column: usize| {
        let (cell, place) = (cell(row, column), format!("line {}, {}", row.0, name(column)));
        match number(&cell) {
            Some(value) if value > 0.0 && value <= LARGEST_RELATIVE => Ok(value),
            Some(_) => Err(format!("{place}: {cell} is not a price relative; divide each price by the day before's")),
            None if cell.is_empty() => Err(format!("{place}: the cell is empty; write 1 for an unchanged price")),
            None => Err(format!("{place}: `{cell}` is not a number")),
        }
    };
    let days = data
        .iter()
        .map(|row| columns.iter().map(|&column| relative(row, column)).collect())
        .collect::<Result<_, _>>()?;
    Ok(Market { assets: columns.into_iter().map(name).collect(), days })
}

#[cfg(test)]
mod tests {
    use super::read;

    #[test]
    fn spreadsheets_dialects_give_one_market() {
        let clean = read("a,é\n1.5,0.25\n1,2\n".as_bytes()).unwrap();
        assert_eq!((&clean.assets[1][..], &clean.days[0][..]), ("é", &[1.5, 0.25][..]));
        let utf16: Vec<u8> =
            "\u{feff}a\té\r\n1.5\t0.25\r\n1\t2\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
        for variant in [
            &utf16[..],
            b"sep=;\nRelatives;;\n\nDate;a;\xe9;Note\n;-;-;\n01.02.2024;1,5;0,25;ok\n;;\n02.02.2024;1;2\n",
            "\u{feff},a,é,\r0, \"1.5\" ,25%,\r1,1,\"2,0\",\r".as_bytes(),
        ] {
            assert_eq!(read(variant).unwrap(), clean);
        }
    }

    #[test]
    fn a_bad_cell_is_named() {
        for (cell, cause) in
            [("", "empty"), ("n/a", "not a number"), ("153.2", "not a price relative"), ("-0.01", "not a price")]
        {
            let error = read(format!("a,b\n1,1\n1,{cell}\n1,1\n").as_bytes()).unwrap_err();
            assert!(error.starts_with("line 3, b") && error.contains(cause), "{error}");
        }
    }
}
