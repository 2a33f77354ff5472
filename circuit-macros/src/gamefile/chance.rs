//! Chance probabilities, which have to add up to one.

use super::{Result, refuse};

/// How far from one the sum may be, with room for the rounding of the sum itself.
const TOLERANCE: f64 = 1e-6 + 1e-12;

/// The probabilities, scaled to add up to one.
pub fn normalized(probabilities: &[f64], line: usize) -> Result<Vec<f64>> {
    if let Some(negative) = probabilities.iter().find(|&&p| p < 0.0) {
        return refuse(line, format!("a probability is negative: {negative}"));
    }
    let sum: f64 = probabilities.iter().sum();
    let shares: Vec<f64> = probabilities.iter().map(|p| p / sum).collect();
    if (sum - 1.0).abs() <= TOLERANCE {
        return Ok(shares);
    }
    let fix = fractions(&shares).map_or(String::new(), |fractions| format!("; write them as {fractions}"));
    let sum = format!("{sum:.9}");
    refuse(
        line,
        format!("the chance probabilities add up to {}, not 1{fix}", sum.trim_end_matches('0').trim_end_matches('.')),
    )
}

/// The simplest fractions that add up to one and are close to the shares.
fn fractions(shares: &[f64]) -> Option<String> {
    let numerators = |denominator: u32| shares.iter().map(move |share| (share * f64::from(denominator)).round());
    let denominator = (1..=10_000).filter(|_| shares.len() <= 1000).find(|&denominator| {
        let close =
            |(above, share): (f64, &f64)| (above / f64::from(denominator) - share).abs() <= 0.1 * share.min(0.06);
        numerators(denominator).zip(shares).all(close) && numerators(denominator).sum::<f64>() == f64::from(denominator)
    })?;
    let written = numerators(denominator).map(|above| {
        let above = above as u32;
        let common =
            (1..=denominator).rev().find(|&d| above.is_multiple_of(d) && denominator.is_multiple_of(d)).unwrap_or(1);
        if common == denominator {
            (above / common).to_string()
        } else {
            format!("{}/{}", above / common, denominator / common)
        }
    });
    Some(written.collect::<Vec<_>>().join(" "))
}
