//! Prints the tour's checksums on a device: its second part if the variable `SECOND` is set at compile time.

#![no_std]
#![no_main]

use cortex_m_semihosting::{debug, hprintln};
use panic_semihosting as _;

#[cortex_m_rt::entry]
fn main() -> ! {
    devices::stack::peak(&mut || {
        devices::tour::part::<true, { option_env!("SECOND").is_some() as u8 }>(&mut |name, sum| {
            hprintln!("{:016x} {}", sum.expect(name), name)
        })
    });
    loop {
        debug::exit(debug::EXIT_SUCCESS);
    }
}
