//! The labels of the days, as far as they tell the order of the rows.

use crate::number::{Number, is_digits};

/// How the months' names begin, in English, German, French and Spanish.
const MONTHS: [&str; 12] = [
    "jan ene",
    "feb fév",
    "mar mär mrz",
    "apr avr abr",
    "may mai",
    "jun juin",
    "jul juil",
    "aug aoû ago",
    "sep",
    "oct okt",
    "nov",
    "dec dez déc dic",
];

/// The places of the year, the month and the day among a date's numbers.
const FORMS: [[usize; 3]; 3] = [[0, 1, 2], [2, 1, 0], [2, 0, 1]];

/// How the rows run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Order {
    OldestFirst,
    NewestFirst,
    /// The row at this index is out of order, or repeats a date.
    BrokenAt(usize),
    /// One way if the day comes before the month, and the other way if not.
    Ambiguous,
    /// The labels do not show it.
    Unknown,
}

/// A label's runs of digits, and the month that it names, from 0.
fn parts(cell: &str) -> (Vec<&str>, Option<usize>) {
    let month = |word: &str| MONTHS.iter().position(|names| names.split(' ').any(|name| word.starts_with(name)));
    let named = cell.to_lowercase().split(|c: char| !c.is_alphabetic()).find_map(month);
    (cell.split(|c: char| !c.is_ascii_digit()).filter(|run| !run.is_empty()).collect(), named)
}

/// A year of two digits, with its century.
fn whole_year(year: u64) -> u64 {
    match year {
        0..70 => 2000 + year,
        70..100 => 1900 + year,
        _ => year,
    }
}

/// Whether a cell is a number such as 1,010.20 or 1.02E-02, whose digits would pass for a date. Digits alone may be one.
fn is_amount(cell: &str) -> bool {
    !is_digits(cell) && Number::looks_like_one(cell)
}

/// A whole date's numbers, year first and then any time of day, if it has this form.
fn date(cell: &str, form: [usize; 3]) -> Option<Vec<u64>> {
    (!is_amount(cell)).then_some(())?;
    let (runs, named) = parts(cell);
    let mut numbers: Vec<u64> = runs.iter().map(|run| run.parse().ok()).collect::<Option<_>>()?;
    let is_year_first = runs.first()?.len() == 4;
    match (&numbers[..], named) {
        (&[packed], None) if (19_000_101..22_000_101).contains(&packed) => {
            numbers = vec![packed / 10_000, packed / 100 % 100, packed % 100];
            (form == FORMS[0]).then_some(())?;
        }
        ([_, _, ..], Some(month)) => {
            numbers.insert(1, month as u64 + 1);
            (form == FORMS[usize::from(!is_year_first)]).then_some(())?;
        }
        ([_, _, _, ..], None) if is_year_first == (form == FORMS[0]) => {}
        _ => return None,
    }
    let [year, month, day] = form.map(|place| numbers[place]);
    let (year, lower) = (whole_year(year), cell.to_lowercase());
    if let (Some(hour), Some(half)) = (numbers.get_mut(3), ["am", "pm"].into_iter().find(|half| lower.ends_with(half)))
    {
        *hour = *hour % 12 + if half == "pm" { 12 } else { 0 };
    }
    ((1..=12).contains(&month) && (1..=31).contains(&day)).then(|| [&[year, month, day], &numbers[3..]].concat())
}

/// Whether a cell is a whole date in one of the usual forms, or a month or a quarter of a year.
pub fn is_date(cell: &str) -> bool {
    if is_amount(cell) {
        return false;
    }
    let (runs, named) = parts(cell);
    let is_year = |run: &&str| run.len() == 4 && (run.starts_with("19") || run.starts_with("20"));
    let is_partial = if named.is_some() { runs.len() == 1 } else { runs.len() == 2 && runs.iter().any(is_year) };
    is_partial || FORMS.iter().any(|&form| date(cell, form).is_some())
}

/// The numbers of any other label, as `2015Q1`, `03/26` or `26032024`, with the weightiest first or else `reversed`.
fn loose_date(cell: &str, reversed: bool) -> Option<Vec<u64>> {
    let (mut runs, named) = parts(cell);
    if let [packed] = runs[..]
        && packed.len() == 8
    {
        runs =
            if reversed { vec![&packed[..2], &packed[2..4], &packed[4..]] } else { vec![&packed[4..], &packed[..4]] };
    }
    if reversed {
        runs.reverse();
    }
    // A year of four digits comes first wherever it stands.
    runs.sort_by_key(|run| run.len() != 4);
    let numbers: Vec<u64> = runs.iter().map(|run| run.parse().ok()).collect::<Option<_>>()?;
    match (named, &numbers[..]) {
        (Some(month), &[number]) if reversed || number > 31 => Some(vec![whole_year(number), month as u64]),
        (Some(month), &[day]) => Some(vec![month as u64, day]),
        _ => Some(numbers).filter(|numbers| !numbers.is_empty()),
    }
}

fn direction<K: PartialOrd>(keys: &[K]) -> Order {
    let rises = keys.first() <= keys.last();
    match keys.windows(2).position(|pair| if rises { pair[0] >= pair[1] } else { pair[0] <= pair[1] }) {
        Some(index) => Order::BrokenAt(index + 1),
        None if rises => Order::OldestFirst,
        None => Order::NewestFirst,
    }
}

/// The order of rows with these labels.
pub fn order(labels: &[String]) -> Order {
    let under = |read: &dyn Fn(&str) -> Option<Vec<u64>>| {
        labels.iter().map(|label| read(label)).collect::<Option<Vec<_>>>().map(|keys| direction(&keys))
    };
    let mut orders: Vec<Order> = FORMS.into_iter().filter_map(|form| under(&|label| date(label, form))).collect();
    let are_dates = !orders.is_empty();
    if let Some(numbers) = labels.iter().map(|label| label.parse().ok()).collect::<Option<Vec<f64>>>() {
        orders.push(direction(&numbers));
    }
    if orders.iter().all(|order| matches!(order, Order::BrokenAt(_))) {
        orders.extend([false, true].into_iter().filter_map(|reversed| under(&|label| loose_date(label, reversed))));
    }
    match [Order::OldestFirst, Order::NewestFirst].map(|order| orders.contains(&order)) {
        [true, false] => Order::OldestFirst,
        [false, true] => Order::NewestFirst,
        _ if !are_dates => Order::Unknown,
        [true, true] => Order::Ambiguous,
        [false, false] => orders[0],
    }
}

/// Whether numbers go up or down as a count of days does, and not as a price.
pub fn is_count(numbers: &[f64]) -> bool {
    let steps = || numbers.windows(2).map(|pair| (pair[1] - pair[0]).abs());
    let all = |test: fn(f64) -> bool| numbers.iter().all(|&number| test(number) && number.fract() == 0.0);
    let is_even = steps().all(|step| step == 1.0) && all(|_| true) && (numbers.len() > 2 || numbers.contains(&0.0));
    // Spreadsheets count days from 1900, and clocks seconds from 1970.
    let is_serial = all(|day| (25e3..60e3).contains(&day)) && steps().all(|step| step <= 7.0);
    let is_month = all(|month| (19e4..21e4).contains(&month) && (1.0..=12.0).contains(&(month % 100.0)));
    let is_year = numbers.len() > 9 && numbers.iter().all(|year| (1900.0..2100.0).contains(year));
    is_monotone(numbers) && (is_even || is_year || is_serial || is_month || all(|second| second > 3e8))
}

/// Whether there are several numbers, and they only rise or only fall.
pub fn is_monotone(numbers: &[f64]) -> bool {
    numbers.len() > 1 && !matches!(direction(numbers), Order::BrokenAt(_))
}
