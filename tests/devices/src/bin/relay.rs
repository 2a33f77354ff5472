//! The second leg of the relay, on a device: from the host's `first.bin` to `second.bin`, in the working folder.
//! It links only if it cannot panic.

#![no_std]
#![no_main]

#[path = "../no_panic.rs"]
mod no_panic;

use circuit_core::Checkpoint;
use devices::hosted::{File, exit};
use devices::relay::{Runner, cases};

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
        let Some(circuit) = made.as_mut() else { exit(false) };
        circuit.restore_from(&mut self.0).unwrap_or_else(|_| exit(false));
        play(circuit, 1);
        circuit.save_to(&mut self.1).unwrap_or_else(|_| exit(false));
    }
}

#[cortex_m_rt::entry]
fn main() -> ! {
    let Some((first, second)) = File::open(c"first.bin", false).zip(File::open(c"second.bin", true)) else {
        exit(false)
    };
    let mut leg = SecondLeg(first, second);
    exit(devices::stack::peak(&mut || cases::<true>(&mut leg)).is_some())
}
