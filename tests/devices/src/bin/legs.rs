//! The host's legs of the relay: `first` writes `first.bin`, and `third` goes on from a device's `second.bin`.

use circuit_core::{Checkpoint, FromStd};
use devices::relay::{Runner, cases};
use std::fs::File;

/// The file, whether this is the first leg, and the cases so far.
struct Leg(File, bool, usize);

fn bytes(circuit: &mut impl Checkpoint) -> Vec<u8> {
    let mut bytes = Vec::new();
    circuit.save_to(FromStd::new(&mut bytes)).expect("memory");
    bytes
}

impl Runner for Leg {
    fn case<C: Checkpoint>(
        &mut self,
        exact: bool,
        make: impl Fn() -> Option<C>,
        play: impl Fn(&mut C, u32),
        read: impl Fn(&mut C) -> f32,
    ) {
        let [mut whole, mut relayed] = [(); 2].map(|()| make().expect("a sound definition"));
        play(&mut whole, 0);
        self.2 += 1;
        if self.1 {
            whole.save_to(FromStd::new(&mut self.0)).expect("a file to write");
            return;
        }
        relayed.restore_from(FromStd::new(&mut self.0)).expect("the device's checkpoint");
        play(&mut whole, 1);
        play(&mut whole, 2);
        play(&mut relayed, 2);
        let apart = (read(&mut relayed) - read(&mut whole)).abs();
        assert!(
            if exact { bytes(&mut relayed) == bytes(&mut whole) } else { apart <= 1e-5 },
            "case {}: {apart}",
            self.2
        );
    }
}

fn main() -> std::io::Result<()> {
    let first = std::env::args().any(|argument| argument == "first");
    let mut leg = Leg(if first { File::create("first.bin")? } else { File::open("second.bin")? }, first, 0);
    cases::<true>(&mut leg);
    if !first {
        println!("{} runs that went to the device and back equal those that stayed", leg.2);
    }
    Ok(())
}
