//! Prints the checksums of a part of the tour on a device. The variable `PART` chooses it at compile time.

#![no_std]
#![no_main]

use cortex_m_semihosting::{debug, hprintln};
use panic_semihosting as _;

const PART: u8 = if let Some(digit) = option_env!("PART") { digit.as_bytes()[0] - b'0' } else { 0 };

#[cortex_m_rt::entry]
fn main() -> ! {
    devices::stack::peak(&mut || {
        devices::tour::part::<true, PART>(&mut |name, sum| hprintln!("{:016x} {}", sum.expect(name), name))
    });
    loop {
        debug::exit(debug::EXIT_SUCCESS);
    }
}
