//! Running a game to a target gap.

use super::Certify;
use super::proof::Proof;
use super::stopping::StoppingRule;
use crate::error::Error;
use crate::scalar::Real;

/// A measurement of a game's average strategies.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress<T> {
    /// The iterations since the game was made, or last retuned.
    pub iterations: u64,
    /// The gap. Far from the target it is a quick estimate.
    pub gap: T,
    /// The largest constraint violation.
    pub violation: T,
}

/// What ended a run to a target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Stop {
    /// The answer is feasible, and both its gap and the error of its value are proved to be at
    /// most the target.
    Target,
    /// The iterations ran out.
    Limit,
    /// A loss was refused.
    Refused(Error),
    /// The scalar's rounding keeps the target from being proved. The outcome's gap still holds.
    Precision,
    /// Nothing meets a player's constraints.
    Infeasible,
}

/// How a run to a target ended.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome<T> {
    /// What ended it.
    pub stop: Stop,
    /// The iterations since the game was made, or last retuned.
    pub iterations: u64,
    /// The certified gap at the end.
    pub gap: T,
    /// The largest constraint violation at the end.
    pub violation: T,
}

/// A measurement costs a few iterations, or far more under `intersect`. So the wait for the
/// next is this share of the iterations so far, and at least [`SHORTEST_WAIT`].
const WAIT_DIVISOR: u64 = 16;
const SHORTEST_WAIT: u64 = 10;
/// A run waits for this percentage of its forecast, since a gap may fall faster.
const CAUTION: usize = 80;

/// Runs at most `limit` more iterations, until the gap is proved to be at most `target`.
pub fn run_until<T: Real, G: Certify<T>>(
    game: &mut G,
    target: T,
    mut limit: u64,
    mut report: impl FnMut(Progress<T>),
) -> Outcome<T> {
    let (mut wait, mut stopping) = (0, StoppingRule::NEW);
    loop {
        let (iterations, error) = game.advance(wait);
        limit -= wait;
        let screened = game.screen();
        let review = stopping.is_due(iterations) && !screened.is_some_and(|gap| stopping.excuses(gap, iterations));
        // The first proof of a constrained game finds out whether it has any strategies.
        let due = error.is_some() || limit == 0 || review || (G::RELAXED && wait == 0 && screened.is_none());
        let (mut gap, mut stop) = (if due { target } else { screened.unwrap_or_else(|| game.estimate()) }, None);
        if due || gap <= target {
            (gap, stop) = match prove_and_answer(game, target) {
                Err(Error::EmptyIntersection) => (T::INFINITY, Some(Stop::Infeasible)),
                Err(_) => (T::INFINITY, (stopping.is_lost(iterations) || limit == 0).then_some(Stop::Precision)),
                Ok(proof) if proof.gap <= target && proof.gap.finite() => (proof.gap, Some(Stop::Target)),
                Ok(proof) => {
                    let spent = stopping.is_spent(proof, target, iterations, [G::CURVED, G::COARSE]);
                    (
                        proof.gap,
                        (spent || (limit == 0 && StoppingRule::is_hopeless(proof, target))).then_some(Stop::Precision),
                    )
                }
            };
        }
        let violation = game.violation();
        report(Progress { iterations, gap, violation });
        if let Some(stop) = error.map(Stop::Refused).or(stop).or((limit == 0).then_some(Stop::Limit)) {
            return Outcome { stop, iterations, gap, violation };
        }
        wait = (iterations / WAIT_DIVISOR).max(SHORTEST_WAIT);
        wait = if G::FORECASTS { forecast(iterations, gap / target).unwrap_or(wait) } else { wait }.min(limit);
    }
}

/// The wait until a gap that is this `multiple` of the target would meet it, if it fell as the square of the iterations.
/// It is at most twice as long as the run so far, and at least a small share of that.
fn forecast<T: Real>(iterations: u64, multiple: T) -> Option<u64> {
    let growth = (multiple.root() - T::ONE) * T::count(CAUTION) / T::count(100);
    let wait = u64::from((T::rounds(iterations) * growth.lesser(T::TWO)).whole());
    (iterations >= SHORTEST_WAIT).then_some(wait.max(iterations / (2 * WAIT_DIVISOR)).max(2))
}

/// Proves the gap. If that meets the target, the feasible strategies of the proof become the answer.
fn prove_and_answer<T: Real, G: Certify<T>>(game: &mut G, target: T) -> Result<Proof<T>, Error> {
    if G::MENDS_FIRST {
        game.choose_answer(true);
        let proof = game.prove()?;
        return if proof.gap <= target || !game.choose_answer(false) { Ok(proof) } else { game.prove() };
    }
    let proof = game.prove()?;
    if !(proof.gap <= target && proof.gap.finite() && game.choose_answer(true)) {
        return Ok(proof);
    }
    let answer_is_mended = game.prove()?;
    game.choose_answer(answer_is_mended.gap <= target);
    Ok(answer_is_mended)
}
