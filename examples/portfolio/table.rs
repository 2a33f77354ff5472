//! Which rows of a file are days, and which columns assets. Whatever is left out goes into the notes.

use crate::cells::{Row, is_missing};
use crate::dates::{self, Order, is_date};
use crate::number::{Grouping, Number};

const DAY_WORDS: [&str; 12] =
    ["date", "day", "time", "timestamp", "datetime", "week", "month", "year", "period", "datum", "fecha", "#"];
const SUMMARY_WORDS: [&str; 12] =
    ["total", "totals", "subtotal", "sum", "average", "avg", "mean", "median", "min", "max", "summe", "gesamt"];

/// The numbers of a file, in its order.
pub struct Table {
    pub assets: Vec<String>,
    /// Each day's line, and its number for each asset.
    pub days: Vec<(usize, Vec<Number>)>,
    pub order: Order,
}

/// The rows below the header.
struct Sheet {
    header: Option<Row>,
    rows: Vec<Row>,
}

/// Whether a cell is one of the words, or with `in_part` has one as a word of its own.
fn says(cell: &str, words: &[&str], in_part: bool) -> bool {
    let lower = cell.to_lowercase();
    words.contains(&lower.as_str()) || (in_part && lower.split([' ', '_', ':']).any(|word| words.contains(&word)))
}

impl Sheet {
    fn heading(&self, column: usize) -> &str {
        self.header.as_ref().map_or("", |header| header.cell(column))
    }

    fn name(&self, column: usize) -> String {
        let heading = self.heading(column).replace(char::is_control, " ");
        if heading.is_empty() { format!("column {}", column + 1) } else { heading }
    }

    fn cells(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows.iter().map(move |row| row.cell(column))
    }

    fn mostly(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        2 * self.cells(column).filter(|cell| test(cell)).count() > self.rows.len()
    }

    /// Leaves out the rows that are no days.
    fn keep_days(&mut self, notes: &mut Vec<String>) {
        let header = self.header.as_ref().map(|header| &header.cells);
        self.rows.retain(|row| {
            let has_digits = |cell: &String| {
                !is_date(cell) && (Number::looks_like_one(cell) || cell.starts_with(|c: char| c.is_ascii_digit()))
            };
            // A row numbered 0 may be empty: a first day has no return.
            let has_numbers = row.cells.iter().skip(usize::from(row.cell(0) == "0")).any(has_digits);
            let label = row.cells.iter().find(|cell| !cell.is_empty());
            let cause = match label {
                _ if header == Some(&row.cells) => "it repeats the header".to_owned(),
                Some(label) if says(label, &SUMMARY_WORDS, true) => format!("{label:?} is no day"),
                _ if !has_numbers => "it has no numbers".to_owned(),
                _ => return true,
            };
            notes.push(format!("line {}: left out, since {cause}", row.line));
            false
        });
    }

    /// Whether a column labels the days. Only one before all assets may do so by merely counting.
    fn is_labels(&self, column: usize, is_leading: bool) -> bool {
        let is_named = says(self.heading(column), &DAY_WORDS, false);
        let is_dated = self.mostly(column, |cell| is_date(cell) && (is_leading || !Number::looks_like_one(cell)));
        let Some(counts) = self.cells(column).map(|cell| cell.parse().ok()).collect::<Option<Vec<i64>>>() else {
            return is_named || is_dated;
        };
        let steps = || counts.windows(2).map(|pair| pair[1].saturating_sub(pair[0]));
        let is_long = counts.len() > 2 || counts.iter().any(|&count| count == 0 || count > 20);
        let is_monotone = is_long && counts.len() > 1 && (steps().all(|step| step > 0) || steps().all(|step| step < 0));
        let is_row_numbers = steps().all(|step| step.abs() == 1) && counts.iter().any(|&count| count <= 1);
        let is_unnamed = self.header.is_some() && self.heading(column).is_empty();
        // Spreadsheets count days from 1900, and clocks seconds from 1970.
        let is_serial =
            counts.iter().all(|count| (25_000..60_000).contains(count)) && steps().all(|step| step.abs() <= 7);
        let is_clock = counts.iter().all(|&count| count > 300_000_000);
        let is_small = |cell: &String| {
            cell.replace(',', ".").parse().map_or(!Number::looks_like_one(cell), |value: f64| value < 3.0)
        };
        let stands_out = self.rows.iter().all(|row| row.cells.iter().skip(column + 1).all(is_small));
        let is_counter = is_monotone && (is_row_numbers || is_unnamed || is_serial || is_clock || stands_out);
        is_named || is_dated || (is_leading && is_counter)
    }

    /// The columns of the assets, and those that label the days.
    fn columns(&self, notes: &mut Vec<String>) -> Result<(Vec<usize>, Vec<usize>), String> {
        let (mut assets, mut labels) = (Vec::new(), Vec::new());
        for column in 0..self.rows.iter().chain(&self.header).map(|row| row.cells.len()).max().unwrap_or(0) {
            let (name, heading) = (self.name(column), self.heading(column));
            let is_misspelt = |cell: &str| {
                let digits = cell.trim_matches(|c: char| !c.is_ascii_digit());
                Number::looks_like_one(digits)
                    && (digits.contains(['.', ',']) || (cell.starts_with(digits) && !assets.is_empty()))
            };
            let cause = if heading.is_empty() && self.cells(column).all(str::is_empty) {
                continue;
            } else if self.is_labels(column, assets.is_empty()) {
                labels.push(column);
                "since it labels the days"
            } else if says(heading, &SUMMARY_WORDS[..7], false) || says(heading, &["volume"], true) {
                "by its heading"
            } else if self.cells(column).any(Number::looks_like_one) || self.mostly(column, is_misspelt) {
                let long = self.rows.iter().find(|row| !row.cell(column).is_empty());
                if let Some(long) = long.filter(|_| heading.is_empty() && self.mostly(column, str::is_empty)) {
                    return Err(format!(
                        "line {}: it has more cells than others; put a number with a comma in quotes",
                        long.line
                    ));
                }
                assets.push(column);
                continue;
            } else {
                "since it has no numbers"
            };
            notes.push(format!("{name}: no asset, {cause}"));
        }
        Ok((assets, labels))
    }

    /// The order of the days, by the best of the columns that label them.
    fn order(&self, labels: &[usize]) -> Result<Order, String> {
        let dated = labels.iter().find(|&&column| self.mostly(column, is_date));
        if let Some(&column) = dated
            && let Some(row) = self.rows.iter().find(|row| !is_date(row.cell(column)))
        {
            let cell = row.cell(column);
            return Err(format!(
                "line {}: {cell:?} is no date; give the row its date, or remove it if it is no day",
                row.line
            ));
        }
        let order = |&column: &usize| dates::order(&self.cells(column).collect::<Vec<_>>());
        Ok(dated.or(labels.first()).map_or(Order::Unknown, order))
    }
}

/// Refuses a last row that holds the sums of those above it.
fn check_no_sums(days: &[(usize, Vec<Number>)]) -> Result<(), String> {
    let [above @ .., (line, last)] = days else { return Err("the file has no days".to_owned()) };
    let is_sum = |(asset, last): (usize, &Number)| {
        let sum: f64 = above.iter().map(|day| day.1[asset].value).sum();
        last.value != 0.0 && (sum / last.value - 1.0).abs() < 1e-4
    };
    if above.len() > 1 && last.iter().enumerate().all(is_sum) {
        return Err(format!("line {line}: it holds the sums of the columns, and is no day; remove it"));
    }
    Ok(())
}

/// The table in these rows.
pub fn read(rows: Vec<Row>, notes: &mut Vec<String>) -> Result<Table, String> {
    let (header, rows) = crate::header::split(rows, notes)?;
    let mut sheet = Sheet { header, rows };
    sheet.keep_days(notes);
    let (assets, labels) = sheet.columns(notes)?;
    if assets.is_empty() {
        return Err("found no column of an asset".to_owned());
    }
    let order = sheet.order(&labels)?;

    let grouping = Grouping::of(assets.iter().flat_map(|&column| sheet.cells(column)));
    let number = |row: &Row, column: usize| {
        let cell = row.cell(column);
        Number::read(cell, grouping).ok_or_else(|| {
            let place = format!("line {}, {}", row.line, sheet.name(column));
            let fix = "fill it in as for an unchanged price, or remove the row or the column";
            match cell {
                "" => format!("{place}: the cell is empty; {fix}"),
                _ if is_missing(cell) => format!("{place}: the value is missing ({cell:?}); {fix}"),
                _ => format!("{place}: {cell:?} is not a number"),
            }
        })
    };
    let day =
        |row: &Row| Ok((row.line, assets.iter().map(|&column| number(row, column)).collect::<Result<_, String>>()?));
    let days: Vec<_> = sheet.rows.iter().map(day).collect::<Result<_, String>>()?;
    check_no_sums(&days)?;
    Ok(Table { assets: assets.iter().map(|&column| sheet.name(column)).collect(), days, order })
}
