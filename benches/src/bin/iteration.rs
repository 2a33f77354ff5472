//! One `cfr+` iteration, against the yardstick and the `cfr` crate. An argument picks one game.

use benches::timing::{interleaved, show};
use benches::tree::Tree;
use benches::{solver, text};
use cfr::{RegretParams, SolveMethod, SolveParams};

fn compare(name: &str, text: &str, ours: &mut dyn FnMut(u64) -> f64) {
    if std::env::args().nth(1).is_some_and(|only| only != name) {
        return;
    }
    let tree = Tree::parse(text);
    let peer = tree.for_cfr();
    let mut peer = |n: u64| {
        let params = SolveParams { regret: RegretParams::cfr_plus(), ..SolveParams::default() };
        peer.solve(SolveMethod::Full, n, 0.0, 1, params).expect("one thread");
    };
    #[cfg(yardstick)]
    let mut plain = benches::plain_cfr::PlainCfr::from_efg(&tree.export());
    #[cfg(yardstick)]
    {
        plain.run(5);
        ours(5);
        assert!((plain.gap() / ours(0) - 1.0).abs() < 1e-6, "both solve the same game");
    }
    let times = interleaved(&mut [
        &mut |n| _ = ours(n),
        &mut peer,
        #[cfg(yardstick)]
        &mut |n| plain.run(n),
    ]);
    let against = |index: usize| {
        times.get(index).map_or("absent".to_owned(), |time| format!("{} ({:.1}×)", show(*time), time / times[0]))
    };
    println!("| {name} | {} | {} | {} |", show(times[0]), against(2), against(1));
}

macro_rules! compare {
    ($($name:literal)*) => {$(
        let mut game = solver!($name, cfr+);
        // No iterations is the request for the gap.
        compare($name, text!($name), &mut |n| {
            game.run(n);
            if n == 0 { game.gap() } else { 0.0 }
        });
    )*};
}

fn main() {
    println!("| Game | Ours | plain_cfr.rs | cfr crate |\n|---|---|---|---|");
    compare!("kuhn" "goofspiel4" "irregular10" "leduc" "liars_dice4" "liars_dice6");
}
