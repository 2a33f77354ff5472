//! Numbers as spreadsheets show them: `1.5`, `1,5`, `$1,185.20`, `1.185,20 €`, `(2.1%)`.

const CURRENCIES: [&str; 25] = [
    "US$", "HK$", "R$", "A$", "C$", "$", "€", "£", "¥", "￥", "₹", "₩", "₽", "zł", "kr.", "kr", "USD", "EUR", "GBP",
    "JPY", "CHF", "CAD", "GBp", "GBX", "p",
];

/// A cell's value, and what stood beside its digits.
#[derive(Clone, Copy)]
pub struct Number {
    /// It is 0.02 for `2%`.
    pub value: f64,
    pub is_money: bool,
    pub is_percentage: bool,
}

/// The mark that groups a file's thousands, if it is `.` or `,`. That decides what `1,234` is.
#[derive(Clone, Copy)]
pub struct Grouping(Option<char>);

impl Grouping {
    /// The mark that is not the decimal one, if the cells that leave no doubt agree on that.
    pub fn of<'a>(cells: impl Iterator<Item = &'a str> + Clone) -> Self {
        let needs = |decimal: char, other: char| {
            cells.clone().any(|cell| parse(cell, decimal, other).is_some() && parse(cell, other, decimal).is_none())
        };
        match (needs('.', ','), needs(',', '.')) {
            (true, false) => Self(Some(',')),
            (false, true) => Self(Some('.')),
            // Beside 990, the cell 1,010 is no relative.
            (false, false) if cells.clone().any(|cell| cell.parse().is_ok_and(|whole: u64| whole >= 100)) => {
                Self([',', '.'].into_iter().find(|&mark| cells.clone().any(|cell| cell.contains(mark))))
            }
            _ => Self(None),
        }
    }
}

impl Number {
    /// Reads a cell of a file with that grouping.
    pub fn read(cell: &str, grouping: Grouping) -> Option<Self> {
        let is_comma_decimal = grouping.0.map_or(cell.contains(','), |mark| mark == '.');
        let (decimal, other) = if is_comma_decimal { (',', '.') } else { ('.', ',') };
        parse(cell, decimal, other).or_else(|| parse(cell, other, decimal))
    }

    /// Whether a cell is a number under either decimal mark.
    pub fn looks_like_one(cell: &str) -> bool {
        Self::read(cell, Grouping(None)).is_some()
    }
}

/// Whether a text has nothing but digits.
pub fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether a text has a digit anywhere.
pub fn has_digit(text: &str) -> bool {
    text.bytes().any(|byte| byte.is_ascii_digit())
}

/// Takes a sign such as `%` or `$` off either end, and says whether there was one.
fn take(text: &mut &str, signs: &[&str]) -> bool {
    let rest = signs.iter().find_map(|sign| text.strip_prefix(sign).or(text.strip_suffix(sign)));
    *text = rest.unwrap_or(text).trim();
    rest.is_some()
}

fn parse(mut text: &str, decimal: char, grouping: char) -> Option<Number> {
    let (mut minuses, mut is_money, mut is_percentage) = (0, false, false);
    // The signs come in any order.
    for _ in 0..2 {
        if let Some(inner) = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) {
            (text, minuses) = (inner.trim(), minuses + 1);
        }
        minuses += usize::from(take(&mut text, &["-", "−", "–"]));
        text = text.strip_prefix('+').unwrap_or(text);
        is_money = is_money || take(&mut text, &CURRENCIES);
        is_percentage = is_percentage || take(&mut text, &["%"]);
    }
    let (whole, fraction) = text.split_once(decimal).map_or((text, None), |(whole, fraction)| (whole, Some(fraction)));
    let groups: Vec<&str> = whole.split([grouping, ' ', '\u{a0}', '\u{202f}', '\'', '’']).collect();
    if let [first, middle @ .., last] = &groups[..] {
        // India has groups of two.
        let has_sizes = (1..=3).contains(&first.len()) && middle.iter().all(|group| (2..=3).contains(&group.len()));
        let are_digits = groups.iter().all(|group| is_digits(group));
        (has_sizes && last.len() == 3 && are_digits && !first.starts_with('0')).then_some(())?;
    }
    let digits = groups.concat() + &fraction.map_or(String::new(), |fraction| format!(".{fraction}"));
    let size = digits.parse::<f64>().ok().filter(|size| size.is_finite() && size.is_sign_positive() && minuses < 2)?;
    let value = if minuses == 1 { -size } else { size } / if is_percentage { 100.0 } else { 1.0 };
    Some(Number { value, is_money, is_percentage })
}
