//! Solves Kuhn on the Cortex-M0, and Leduc on the Cortex-M4F, in the RAM that the linker grants.

#![no_std]
#![no_main]

use circuit_core::Stop;
use cortex_m_semihosting::hprintln;
use panic_semihosting as _;

#[cfg(not(target_abi = "eabihf"))]
use devices::typical::Kuhn as Game;
#[cfg(target_abi = "eabihf")]
use devices::typical::Leduc as Game;

/// The gap to reach, and the game's value.
const GOAL: (f32, f32) = if cfg!(target_abi = "eabihf") { (1e-3, -0.085_606) } else { (1e-6, -1.0 / 18.0) };

#[cortex_m_rt::entry]
fn main() -> ! {
    static mut GAME: Game = Game::new();
    let mut outcome = None;
    let stack =
        devices::stack::peak(&mut || outcome = Some(GAME.run_until(GOAL.0, 10_000))).expect("room for the stack");
    let (outcome, value) = (outcome.expect("a run"), GAME.value());
    hprintln!("gap bits {:08x}", outcome.gap.to_bits());
    hprintln!("gap {:e} after {} iterations, value {}", outcome.gap, outcome.iterations, value);
    hprintln!("{} bytes of state, {} of stack", size_of::<Game>(), stack);
    let solved = outcome.stop == Stop::Target && (value - GOAL.1).abs() <= GOAL.0;
    devices::hosted::exit(solved)
}
