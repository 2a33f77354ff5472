//! Whether a table holds prices, relatives or returns, where that is plain.

use crate::table::Table;

/// From this many days on, a column shows whether it wanders, as prices do, or scatters, as relatives do.
const ENOUGH_DAYS: usize = 20;

/// What a file's numbers are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// As 185.20.
    Prices,
    /// Today's price over yesterday's, as 0.979.
    Relatives,
    /// That less one, as -0.021 or -2.1%.
    Returns,
    /// The same in hundredths, as -2.1.
    Percent,
}

impl Kind {
    /// Each kind with its flag, and its name in a sentence.
    pub const ALL: [(Self, &str, &str); 4] = [
        (Self::Prices, "--prices", "prices"),
        (Self::Relatives, "--relatives", "price relatives"),
        (Self::Returns, "--returns", "returns"),
        (Self::Percent, "--percent", "returns in per cent"),
    ];

    /// Its name in a sentence.
    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].2
    }
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(0.0)
}

/// The logarithms of a column's positive numbers.
struct Logs(Vec<f64>);

impl Logs {
    fn steps(&self) -> impl Iterator<Item = f64> {
        self.0.windows(2).map(|pair| (pair[1] - pair[0]).abs())
    }

    /// How far from 1 the numbers usually lie.
    fn level(&self) -> f64 {
        median(self.0.iter().copied()).abs()
    }

    /// The variance over the mean square of a step. It is a half for numbers that scatter, and about a sixth of the days
    /// for ones that wander. There is none for a short or a constant column.
    fn wandering(&self) -> Option<f64> {
        let mean = self.0.iter().sum::<f64>() / self.0.len() as f64;
        let steps: f64 = self.steps().map(|step| step * step).sum();
        (self.0.len() >= ENOUGH_DAYS && steps > 0.0)
            .then(|| self.0.iter().map(|log| (log - mean).powi(2)).sum::<f64>() / steps)
    }
}

/// The kind of a table's numbers, or the question to which a flag is the answer.
pub fn infer(table: &Table) -> Result<Kind, String> {
    let numbers = || table.days.iter().flat_map(|day| &day.1);
    let usual = median(numbers().map(|number| number.value.abs()));
    let losses = numbers().filter(|number| number.value < 0.0).count();
    if numbers().any(|number| number.is_money) {
        return Ok(Kind::Prices);
    }
    if numbers().all(|number| number.is_percentage || number.value == 0.0) && usual < 0.5 {
        return Ok(Kind::Returns);
    }
    // A stray minus among prices or relatives is refused later, with its place.
    if losses > 0
        && usual <= 0.1
        && numbers().all(|number| number.value.abs() <= 1.0 || usual <= 0.05 && number.value > 0.0)
    {
        return Ok(Kind::Returns);
    }
    if 8 * losses > numbers().count() || (losses > 0 && usual < 0.5) {
        return Err(
            "are these returns in per cent, as -2.1, or fractions, as -0.021? Say --percent or --returns".to_owned()
        );
    }
    among_positive(table)
        .map_err(|doubt| format!("{doubt}. Say which they are: --prices, --relatives, --returns or --percent"))
}

fn among_positive(table: &Table) -> Result<Kind, String> {
    let column = |asset: usize| {
        Logs(table.days.iter().map(|day| day.1[asset].value).filter(|&value| value > 0.0).map(f64::ln).collect())
    };
    let columns: Vec<Logs> = (0..table.assets.len()).map(column).collect();
    let logs = || columns.iter().flat_map(|column| &column.0).map(|log| log.abs());
    let steps = || columns.iter().flat_map(Logs::steps);
    let is_far = |column: &Logs| column.level() > 3f64.ln();
    let scatters = |column: &Logs| column.level() < 0.1 && column.wandering().is_some_and(|ratio| ratio < 0.8);
    let far = columns.iter().filter(|column| is_far(column)).count();
    let stays_near_one = logs().all(|log| log < 0.1);
    let starts_at_one = table.days.len() > 1 && table.days[0].1.iter().all(|number| number.value == 1.0);

    if let (Some(price), Some(relative)) = (columns.iter().position(is_far), columns.iter().position(scatters)) {
        return Err(format!(
            "{} looks like prices, but {} like relatives",
            table.assets[price], table.assets[relative]
        ));
    }
    let ratios: Vec<f64> = columns.iter().filter_map(Logs::wandering).collect();
    let wandering = (!ratios.is_empty()).then(|| median(ratios.into_iter()));
    let is_all_small = table.days.iter().flat_map(|day| &day.1).all(|number| number.value < 0.5);
    match wandering {
        Some(ratio) if ratio >= 1.5 && (starts_at_one || !stays_near_one) && !is_all_small => Ok(Kind::Prices),
        Some(ratio) if ratio < 0.8 && far == 0 => Ok(Kind::Relatives),
        _ if 2 * far >= columns.len() && median(steps()) < 0.25 && !is_all_small => Ok(Kind::Prices),
        _ if starts_at_one => {
            Err("the first day is all ones: these may be relatives, or prices scaled to start at 1".to_owned())
        }
        // Relatives lie about as far from 1 as from each other.
        None if far == 0
            && (stays_near_one || table.days.len() == 1 || logs().sum::<f64>() <= 3.0 * steps().sum::<f64>()) =>
        {
            Ok(Kind::Relatives)
        }
        _ => Err("it is not plain what these numbers are".to_owned()),
    }
}
