//! Running a game to a target gap.

use super::Certify;
use crate::error::Error;
use crate::real::Real;

/// A measurement of a game's average strategies.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress<T> {
    /// The iterations since the game was made.
    pub iterations: u64,
    /// The gap.
    pub gap: T,
    /// The largest constraint violation.
    pub violation: T,
}

/// What ended a run to a target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Stop {
    /// The gap and the violation are both at most the target.
    Target,
    /// The iterations ran out.
    Limit,
    /// A loss was refused.
    Refused(Error),
}

/// How a run to a target ended.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome<T> {
    /// What ended it.
    pub stop: Stop,
    /// The iterations since the game was made.
    pub iterations: u64,
    /// The gap at the end.
    pub gap: T,
    /// The largest constraint violation at the end.
    pub violation: T,
}

/// A measurement costs about an iteration, or far more under constraints. So the wait for the
/// next is this share of the iterations so far, and at least [`SHORTEST_WAIT`].
const WAIT_DIVISOR: u64 = 16;
const SHORTEST_WAIT: u64 = 10;

/// Runs at most `limit` more iterations, until the gap and the violation are at most `target`.
pub fn run_until<T: Real>(
    game: &mut impl Certify<T>,
    target: T,
    mut limit: u64,
    mut report: impl FnMut(Progress<T>),
) -> Outcome<T> {
    let mut wait = 0;
    loop {
        let (progress, error) = game.advance(wait);
        limit -= wait;
        report(progress);
        let Progress { iterations, gap, violation } = progress;
        let stop = match error {
            Some(error) => Stop::Refused(error),
            None if gap <= target && violation <= target => Stop::Target,
            None if limit == 0 => Stop::Limit,
            None => {
                wait = (iterations / WAIT_DIVISOR).max(SHORTEST_WAIT).min(limit);
                continue;
            }
        };
        return Outcome { stop, iterations, gap, violation };
    }
}
