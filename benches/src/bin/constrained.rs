//! The time to a gap on Leduc poker under `lagrangian` constraints, against that without any.

use benches::timing::{median, seconds, show};
use circuit_core::{Game, Stop, circuit};

/// A game's name, and ways to set it up with the default learner and with `anchored`.
type Contestant = (&'static str, [fn() -> Box<dyn Game<Scalar = f64>>; 2]);

macro_rules! leduc {
    (@ [$($learner:tt)*] $($option:tt)*) => {
        || {
            circuit!(struct Leduc = $($learner)* game(concat!(env!("OUT_DIR"), "/leduc.efg"), $($option)*););
            Leduc::boxed()
        }
    };
    ($name:literal $(, $($option:tt)*)?) => {
        ($name, [leduc!(@ [] $($($option)*)?), leduc!(@ [anchored on] $($($option)*)?)])
    };
}

fn main() {
    let contestants: [Contestant; 5] = [
        leduc!("None"),
        leduc!("Open with a raise 5 times in 6", first = lagrangian(_,
            x[1, "Raise"] + x[79, "Raise"] + x[157, "Raise"] + x[235, "Raise"] + x[313, "Raise"] + x[391, "Raise"] >= 5)),
        leduc!("At most once in 6", first = lagrangian(_,
            x[1, "Raise"] + x[79, "Raise"] + x[157, "Raise"] + x[235, "Raise"] + x[313, "Raise"] + x[391, "Raise"] <= 1)),
        leduc!("With one jack at least half the time", first = lagrangian(_, prob(1, "Raise") >= 0.5)),
        leduc!("Three, on both players", first = lagrangian(_, prob(1, "Raise") >= 0.5, x[313, "Raise"] + x[391, "Raise"] == 0.4),
            second = lagrangian(_, prob(1, "Raise") >= 0.5)),
    ];
    println!("| Constraints | To 10⁻⁴ | To 10⁻⁶ | `anchored`, to 10⁻⁴ | To 10⁻⁶ |\n|---|---|---|---|---|");
    let run = |start: fn() -> Box<dyn Game<Scalar = f64>>, target: f64| {
        let mut game = start();
        (seconds(|| assert_eq!(game.run_until(target, 1_000_000).stop, Stop::Target)), game.iterations())
    };
    let columns = [(0, 1e-4), (0, 1e-6), (1, 1e-4), (1, 1e-6)];
    let turns: Vec<_> = (0..7)
        .map(|_| contestants.map(|(_, starts)| columns.map(|(learner, target)| run(starts[learner], target))))
        .collect();
    for (index, (name, _)) in contestants.iter().enumerate() {
        let cells = [0, 1, 2, 3].map(|column| {
            let [time, plain] = [index, 0].map(|game| median(turns.iter().map(|turn| turn[game][column].0).collect()));
            format!("{} ({:.1}×), {}", show(time), time / plain, turns[0][index][column].1)
        });
        println!("| {name} | {} |", cells.join(" | "));
    }
}
