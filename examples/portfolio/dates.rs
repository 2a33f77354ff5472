//! The labels of the days, as far as they tell the order of the rows.

use crate::number::Number;

const MONTHS: [&str; 12] = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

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
    /// The labels are no dates.
    Unknown,
}

/// A date's numbers, year first and then any time of day, if it has this form.
fn date(cell: &str, form: [usize; 3]) -> Option<Vec<u64>> {
    // The digits of 1,010.20 or 1.02E-02 would pass for one.
    (cell.bytes().all(|byte| byte.is_ascii_digit()) || !Number::looks_like_one(cell)).then_some(())?;
    let lower = cell.to_lowercase();
    let words = || lower.split(|c: char| !c.is_alphabetic());
    let named = words().find_map(|word| MONTHS.iter().position(|month| word.starts_with(month)));
    let runs: Vec<&str> = lower.split(|c: char| !c.is_ascii_digit()).filter(|run| !run.is_empty()).collect();
    let mut numbers: Vec<u64> = runs.iter().map(|run| run.parse().ok()).collect::<Option<_>>()?;
    let is_year_first = runs.first()?.len() == 4;
    match (&numbers[..], named) {
        (&[packed], None) if (19_000_101..22_000_101).contains(&packed) => {
            numbers = vec![packed / 10_000, packed / 100 % 100, packed % 100];
            (form == FORMS[0]).then_some(())?;
        }
        (&[year], Some(month)) => return Some(vec![year, month as u64 + 1]),
        (&[year, month], None) if is_year_first && cell.contains(['-', '/']) => return Some(vec![year, month]),
        ([_, _, ..], Some(month)) => {
            numbers.insert(1, month as u64 + 1);
            (form == FORMS[usize::from(!is_year_first)]).then_some(())?;
        }
        ([_, _, _, ..], None) if is_year_first == (form == FORMS[0]) => {}
        _ => return None,
    }
    let [year, month, day] = form.map(|place| numbers[place]);
    let year = year + [0, 2000, 1900][usize::from(year < 100) + usize::from((70..100).contains(&year))];
    if let (Some(hour), Some(half)) = (numbers.get_mut(3), words().find(|word| ["am", "pm"].contains(word))) {
        *hour = *hour % 12 + if half == "pm" { 12 } else { 0 };
    }
    ((1..=12).contains(&month) && (1..=31).contains(&day)).then(|| [&[year, month, day], &numbers[3..]].concat())
}

/// Whether a cell is a date in one of the usual forms.
pub fn is_date(cell: &str) -> bool {
    FORMS.iter().any(|&form| date(cell, form).is_some())
}

fn direction<K: PartialOrd>(keys: &[K]) -> Order {
    let rises = keys.first() <= keys.last();
    match keys.windows(2).position(|pair| if rises { pair[0] >= pair[1] } else { pair[0] <= pair[1] }) {
        Some(index) => Order::BrokenAt(index + 1),
        None if rises => Order::OldestFirst,
        None => Order::NewestFirst,
    }
}

/// The order of rows with these labels, which are dates or plain numbers.
pub fn order(labels: &[&str]) -> Order {
    let read = |form: [usize; 3]| labels.iter().map(|label| date(label, form)).collect::<Option<Vec<_>>>();
    let mut orders: Vec<Order> = FORMS.into_iter().filter_map(read).map(|dates| direction(&dates)).collect();
    if let Some(numbers) = labels.iter().map(|label| label.parse().ok()).collect::<Option<Vec<f64>>>() {
        orders.push(direction(&numbers));
    }
    match [Order::OldestFirst, Order::NewestFirst].map(|order| orders.contains(&order)) {
        [true, true] => Order::Ambiguous,
        [true, false] => Order::OldestFirst,
        [false, true] => Order::NewestFirst,
        [false, false] => orders.first().copied().unwrap_or(Order::Unknown),
    }
}
