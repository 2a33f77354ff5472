//! The second leg of the relay, on a device: from the host's `first.bin` to `second.bin`, in the working folder.

#![no_std]
#![no_main]

use circuit_core::Checkpoint;
use cortex_m_semihosting::debug;
use devices::hosted::File;
use devices::relay::{Runner, cases};
use panic_semihosting as _;

struct SecondLeg(File, File);

impl Runner for SecondLeg {
    #[inline(never)]
    fn case<C: Checkpoint>(
        &mut self,
        _: bool,
        make: impl Fn() -> Option<C>,
        play: impl Fn(&mut C, u32),
        _: impl Fn(&mut C) -> f32,
    ) {
        let mut made = make();
        let circuit = made.as_mut().expect("a sound definition");
        circuit.restore_from(&mut self.0).expect("the host's checkpoint");
        play(circuit, 1);
        circuit.save_to(&mut self.1).expect("room on the host");
    }
}

#[cortex_m_rt::entry]
fn main() -> ! {
    let (first, second) = File::open(c"first.bin", false).zip(File::open(c"second.bin", true)).expect("both files");
    let mut leg = SecondLeg(first, second);
    devices::stack::peak(&mut || cases::<true>(&mut leg));
    loop {
        debug::exit(debug::EXIT_SUCCESS);
    }
}
