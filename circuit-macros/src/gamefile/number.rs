//! Numbers as a file writes them, and how far their writer may have rounded them.

use super::MOST_PLAYERS;

/// A number, with the digits in which it was written.
#[derive(Clone, Copy)]
pub struct Number {
    pub value: f64,
    /// What its last digit is worth. It is zero for an integer or a fraction, which are exact.
    unit: f64,
    significant: usize,
}

impl Number {
    /// Reads an integer, a decimal with or without an exponent, or a fraction.
    pub fn parse(word: &str) -> Option<Self> {
        let (above, below) = word.split_once('/').unwrap_or((word, "1"));
        let (above, below): (f64, f64) = (above.parse().ok()?, below.parse().ok()?);
        let value = Some(above / below).filter(|value| value.is_finite() && below.is_finite())?;
        let (digits, exponent) = word.split_once(['e', 'E']).unwrap_or((word, "0"));
        let decimals = digits.split_once('.').filter(|_| !word.contains('/')).map_or(0, |parts| parts.1.len());
        let place = exponent.parse::<f64>().unwrap_or(0.0) - decimals as f64;
        let significant = digits.bytes().filter(u8::is_ascii_digit).skip_while(|&digit| digit == b'0').count();
        Some(Self { value, unit: if decimals > 0 { 10f64.powf(place) } else { 0.0 }, significant })
    }

    /// How far it may be from the probability that was meant, if that was rounded or cut off. A short one such as 0.4
    /// is meant as it stands.
    pub fn doubt_as_probability(self) -> f64 {
        if self.significant >= 3 && self.unit < 2e-4 { self.unit } else { 0.0 }
    }

    /// The same for a payoff. That has no natural size, so it takes more digits to look rounded.
    pub fn doubt_as_payoff(self) -> f64 {
        let is_rounded = self.significant >= 6 || (self.significant == 5 && self.unit < 2e-5);
        if is_rounded { self.unit / 2.0 } else { 0.0 }
    }
}

/// All the players' payoffs, of one outcome or added up along a path.
#[derive(Clone, Copy, Default)]
pub struct Payoffs {
    /// Those past the last player's are zero.
    pub values: [f64; MOST_PLAYERS],
    /// The sum of the terms' magnitudes, and of how far each may have been rounded.
    pub size: f64,
    pub error_bound: f64,
}

impl Payoffs {
    pub fn new(numbers: &[Number]) -> Self {
        Self {
            values: std::array::from_fn(|player| numbers.get(player).map_or(0.0, |number| number.value)),
            size: numbers.iter().map(|number| number.value.abs()).sum(),
            error_bound: numbers.iter().map(|number| number.doubt_as_payoff()).sum(),
        }
    }

    pub fn plus(self, other: Self) -> Self {
        Self {
            values: std::array::from_fn(|player| self.values[player] + other.values[player]),
            size: self.size + other.size,
            error_bound: self.error_bound + other.error_bound,
        }
    }

    pub fn sum(self) -> f64 {
        self.values.iter().sum()
    }
}
