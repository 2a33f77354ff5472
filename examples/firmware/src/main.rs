//! Shares a radio's airtime among four channels, learning in the SysTick interrupt which ones
//! lose the fewest packets. The first two lie in a band with a duty-cycle limit.

#![no_std]
#![no_main]

use circuit_core::prelude::*;
use core::cell::RefCell;
use cortex_m::peripheral::syst::SystClkSource;
use cortex_m_rt::{entry, exception};
use cortex_m_semihosting::{debug, hprintln};
use critical_section::Mutex;
use panic_semihosting as _;

/// The share of the time that the limited band may be used.
const DUTY_CYCLE: f32 = 0.3;
/// The slot at which an interferer moves from the last channel to the third.
const CHANGE: u32 = 500;

circuit! {
    /// Each channel's share of the airtime. Every single decision keeps the limit.
    struct Airtime<f32>(limit: f32) = intersect(simplex(4), x[0] + x[1] <= limit);
}

struct Scheduler {
    airtime: Airtime,
    slot: u32,
    /// The most that the limited band was given in any slot.
    peak: f32,
}

// `intersect` looks for a feasible point when it is made, so it starts in `main`. Most other
// circuits have a `const fn new`, and need no `Option`.
static SCHEDULER: Mutex<RefCell<Option<Scheduler>>> = Mutex::new(RefCell::new(None));

/// Stands in for the radio: each channel's packet loss in a slot.
fn packet_loss(slot: u32) -> SVector<f32, 4> {
    let typical = if slot < CHANGE { [0.05, 0.3, 0.2, 0.8] } else { [0.05, 0.3, 0.8, 0.2] };
    SVector::from_fn(|channel, _| {
        typical[channel] + (slot.wrapping_mul(2_654_435_761) >> (8 * channel) & 0xFF) as f32 / 2560.0
    })
}

#[exception]
fn SysTick() {
    critical_section::with(|section| {
        let mut scheduler = SCHEDULER.borrow_ref_mut(section);
        let Some(Scheduler { airtime, slot, peak }) = scheduler.as_mut() else { return };
        let shares = airtime.decide(); // A real radio would be programmed with these here.
        *peak = peak.max(shares[0] + shares[1]);
        // A reading of NaN would be refused, and leave the circuit as it was.
        *slot += u32::from(airtime.observe(&packet_loss(*slot)).is_ok());
    });
}

/// Sleeps until a slot, prints the shares, and returns them with the peak.
fn report(wanted: u32) -> (SVector<f32, 4>, f32) {
    loop {
        cortex_m::asm::wfi();
        let state = critical_section::with(|section| {
            SCHEDULER.borrow_ref_mut(section).as_mut().map(|state| (state.slot, *state.airtime.decide(), state.peak))
        });
        if let Some((slot, shares, peak)) = state.filter(|state| state.0 >= wanted) {
            hprintln!("slot {:4}: airtime {:?} %", slot, shares.map(|share| (100.0 * share + 0.5) as u8).as_slice());
            return (shares, peak);
        }
    }
}

#[entry]
fn main() -> ! {
    let scheduler = Scheduler { airtime: Airtime::new(DUTY_CYCLE), slot: 0, peak: 0.0 };
    critical_section::with(|section| SCHEDULER.replace(section, Some(scheduler)));

    let mut timer = cortex_m::Peripherals::take().expect("the first to take them").SYST;
    timer.set_clock_source(SystClkSource::Core);
    timer.set_reload(50_000);
    timer.clear_current();
    timer.enable_counter();
    timer.enable_interrupt();

    let [_, (before, _), (after, peak)] = [1, CHANGE - 100, 2 * CHANGE].map(report);
    let sound = before[2] > 0.6 && after[3] > 0.6 && peak <= DUTY_CYCLE + 1e-5;
    hprintln!("the limited band had at most {} %", (100.0 * peak + 0.5) as u8);
    debug::exit(if sound { debug::EXIT_SUCCESS } else { debug::EXIT_FAILURE });
    loop {
        cortex_m::asm::wfi();
    }
}
