//! Daily price relatives, from a file or at random.

use crate::dates::Order;
use crate::kind::{self, Kind};
use crate::number::Number;
use crate::table::{self, Table};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

/// A price that rises by more than this in a day, or falls to less than that, is a mistake in the file.
const LARGEST_RISE: f64 = 20.0;
const DEEPEST_FALL: f64 = 1.0 / 500.0;

/// The assets' names, and for each day each asset's price over that of the day before.
#[derive(Debug, PartialEq)]
pub struct Market {
    pub assets: Vec<String>,
    pub days: Vec<Vec<f64>>,
}

impl Market {
    /// The market in a CSV file, or what is wrong with the file. The notes say how it was read.
    pub fn read(bytes: &[u8], kind: Option<Kind>, notes: &mut Vec<String>) -> Result<Self, String> {
        let mut table = table::read(crate::cells::rows(bytes)?, notes)?;
        if table.order == Order::NewestFirst {
            table.days.reverse();
            notes.push("the newest day comes first, so the rows are read from the bottom".to_owned());
        }
        if table.order == Order::Unknown {
            notes.push("no dates show the order of the rows, so the first is taken for the oldest".to_owned());
        }
        let kind = kind.map_or_else(|| kind::infer(&table), Ok)?;
        notes.push(format!("the numbers are read as {}", kind.name()));
        // Only from prices does the order change what a day is.
        match (disorder(&table), kind) {
            (Some(doubt), Kind::Prices) => return Err(doubt),
            (doubt, _) => notes.extend(doubt),
        }

        let (mut days, mut before) = (Vec::new(), None);
        for (line, numbers) in &table.days {
            let relative = |asset: usize| {
                let before = before.map(|numbers: &Vec<Number>| numbers[asset].value);
                relative(numbers[asset], before, kind)
                    .map_err(|cause| format!("line {line}, {}: {cause}", table.assets[asset]))
            };
            let day = (0..numbers.len()).map(relative).collect::<Result<_, _>>()?;
            if kind != Kind::Prices || before.is_some() {
                days.push(day);
            }
            before = Some(numbers);
        }
        if days.is_empty() {
            return Err("one row of prices has no change in it; give at least two".to_owned());
        }
        Ok(Self { assets: table.assets, days })
    }

    /// A random market in which the first quarter of the assets has the edge.
    pub fn synthetic(assets: usize, days: usize, seed: u64) -> Self {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut relative =
            |asset: usize| 1.0 + if asset < assets / 4 { 0.002 } else { 0.0 } + rng.random_range(-0.04..0.04);
        let days = (0..days).map(|_| (0..assets).map(&mut relative).collect()).collect();
        Self { assets: (1..=assets).map(|asset| format!("asset {asset}")).collect(), days }
    }
}

/// What is wrong with the order of the days, if anything.
fn disorder(table: &Table) -> Option<String> {
    match table.order {
        Order::BrokenAt(index) => {
            Some(format!("line {}: its date is out of order, or repeated; sort the rows by date", table.days[index].0))
        }
        Order::Ambiguous => {
            Some("the dates do not show whether the day or the month comes first; write them as 2024-03-04".to_owned())
        }
        _ => None,
    }
}

/// A cell's price relative, given the number above it.
fn relative(number: Number, before: Option<f64>, kind: Kind) -> Result<f64, String> {
    let value = number.value;
    let relative = match kind {
        Kind::Prices if number.is_percentage => return Err("a percentage is no price".to_owned()),
        Kind::Prices if value > 0.0 => value / before.unwrap_or(value),
        Kind::Prices => value,
        _ if number.is_money => return Err(format!("this is money, but the file is read as {}", kind.name())),
        Kind::Relatives => value,
        Kind::Percent if !number.is_percentage => 1.0 + value / 100.0,
        Kind::Returns | Kind::Percent => 1.0 + value,
    };
    let cause = match relative {
        0.0 => "the asset is worth nothing, as if delisted; remove its column, or the rows in which it has no price"
            .to_owned(),
        ..0.0 => "the price is below zero".to_owned(),
        _ if relative > LARGEST_RISE => {
            format!("the price rises more than {LARGEST_RISE} times over; check the number")
        }
        _ if relative < DEEPEST_FALL && kind == Kind::Prices => {
            "the price all but vanishes; check the number".to_owned()
        }
        _ => return Ok(relative),
    };
    Err(format!("with {value} among {}, {cause}", kind.name()))
}
