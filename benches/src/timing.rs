//! Timing on a noisy machine: the contestants take turns, and each one's median counts.

use std::time::Instant;

/// The turns that each contestant takes, and the seconds that one should last.
const TURNS: usize = 41;
const TURN: f64 = 0.004;

/// The seconds that `work` takes.
pub fn seconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

/// The middle value.
pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Each contestant's seconds for one repetition. A contestant runs as many as it is told.
pub fn interleaved(contestants: &mut [&mut dyn FnMut(u64)]) -> Vec<f64> {
    let calibrate =
        |work: &mut dyn FnMut(u64)| (0..40).map(|k| 1 << k).find(|&n| seconds(|| work(n)) > TURN).unwrap_or(1);
    let repetitions: Vec<u64> = contestants.iter_mut().map(|work| calibrate(work)).collect();
    let mut times = vec![Vec::new(); contestants.len()];
    for _ in 0..TURNS {
        for ((work, &n), times) in contestants.iter_mut().zip(&repetitions).zip(&mut times) {
            times.push(seconds(|| work(n)) / n as f64);
        }
    }
    times.into_iter().map(median).collect()
}

/// A duration with three digits and a fitting unit.
pub fn show(seconds: f64) -> String {
    let (value, unit) = [(1e-9, "ns"), (1e-6, "µs"), (1e-3, "ms"), (1.0, "s")]
        .into_iter()
        .rfind(|&(size, _)| seconds >= size)
        .map_or((seconds * 1e9, "ns"), |(size, unit)| (seconds / size, unit));
    format!("{value:.*} {unit}", 2usize.saturating_sub(value.log10() as usize))
}
