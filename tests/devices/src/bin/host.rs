//! Prints the tour's checksums, if every vector width of this machine gives the same.

use circuit_core::__private::limit_width;
use circuit_core::prelude::*;

/// The checksums, and the bits of games that are too large for a device.
fn checksums() -> (String, Vec<u64>) {
    let (mut text, mut large) = (String::new(), Vec::new());
    let mut report = |name: &str, sum: Option<u64>| text += &format!("{:016x} {name}\n", sum.expect(name));
    devices::tour::singles(&mut report);
    devices::tour::part::<4>(&mut report);
    macro_rules! large {
        ($([$($game:tt)*])*) => {$(
            let mut game = circuit!($($game)*);
            game.run(200);
            large.extend(game.averages().0.iter().map(|&x| f64::to_bits(x.into())));
        )*};
    }
    large!([game("../../games/leduc.efg")] [<f32> ogd on game("../../games/liars_dice4.efg")] [dcfr on game("../../games/goofspiel4.efg")]);
    (text, large)
}

fn main() {
    let widest = checksums();
    for cap in [512, 256, 128, 0] {
        let bits = limit_width(cap);
        assert!(checksums() == widest, "{bits}-bit registers give other results");
        eprintln!("the same bits with registers of {bits} bits");
    }
    if std::env::args().any(|argument| argument == "leduc") {
        let mut game = devices::typical::Leduc::new();
        println!("gap bits {:08x}", game.run_until(1e-3, 10_000).gap.to_bits());
    } else {
        print!("{}", widest.0);
    }
}
