//! Saving and restoring a game in memory, against one of its iterations.

use benches::solver;
use benches::timing::{interleaved, show};
use circuit_core::{Checkpoint, Game};

fn compare<G: Game + Checkpoint>(name: &str, make: impl Fn() -> Box<G>) {
    let [mut running, mut saving, mut restoring] = [(); 3].map(|()| make());
    let mut bytes = vec![0; G::SAVED_BYTES];
    saving.run(200);
    let length = saving.save(&mut bytes).expect("enough room");
    let saved = bytes.clone();
    let times = interleaved(&mut [
        &mut |n| running.run(n),
        &mut |n| (0..n).for_each(|_| _ = saving.save(&mut bytes).expect("enough room")),
        &mut |n| (0..n).for_each(|_| restoring.restore(&saved).expect("its own checkpoint")),
    ]);
    let against = |time: f64| format!("{} ({:.0} iterations)", show(time), time / times[0]);
    println!("| {name} | {length} | {} | {} | {} |", show(times[0]), against(times[1]), against(times[2]));
}

fn main() {
    println!("| Game | Bytes | Iteration | Save | Restore |\n|---|---|---|---|---|");
    compare("leduc", || solver!("leduc"));
    compare("liars_dice6", || solver!("liars_dice6"));
    compare("liars_dice6, cfr+", || solver!("liars_dice6", cfr+));
}
