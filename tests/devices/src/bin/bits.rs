//! Prints the checksums of a part of the tour on a device, and links only if that cannot panic. The variable `PART`
//! chooses it at compile time.

#![no_std]
#![no_main]

#[path = "../no_panic.rs"]
mod no_panic;

use devices::hosted::{exit, print_bits};

const PART: u8 = if let Some(digit) = option_env!("PART") { digit.as_bytes()[0] - b'0' } else { 0 };

#[cortex_m_rt::entry]
fn main() -> ! {
    let stack = devices::stack::peak(&mut || {
        devices::tour::part::<PART>(&mut |_, sum| print_bits(sum.unwrap_or_else(|| exit(false))))
    });
    exit(stack.is_some())
}
