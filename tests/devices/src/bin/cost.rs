//! Prints each typical circuit's name, state, peak stack, and mean and most instructions a round.

#![no_std]
#![no_main]

use cortex_m::peripheral::SYST;
use cortex_m::peripheral::syst::SystClkSource;
use cortex_m_semihosting::hprintln;
use devices::typical::{self, round, trial, turn};
use panic_semihosting as _;

const ROUNDS: u32 = 300;
const TIMER: u32 = 0xFF_FFFF;
/// The turns of a loop of two instructions, by which ticks are converted to instructions.
const TURNS: u32 = 500_000;

fn ticks(work: &mut dyn FnMut()) -> u64 {
    let start = SYST::get_current();
    work();
    u64::from(start.wrapping_sub(SYST::get_current()) & TIMER)
}

/// Runs the part of a round that counts.
type Counter<'a> = &'a mut dyn FnMut(&mut dyn FnMut());

/// `play` gets a round's number.
fn measure(name: &str, state: usize, play: &mut dyn FnMut(u32, Counter<'_>)) {
    // SAFETY: the loop touches only its own register and the flags.
    let unit = ticks(&mut || unsafe { core::arch::asm!("2: subs {0}, #1", "bne 2b", inout(reg) TURNS => _) });
    let (mut total, mut most, mut stack) = (0, 0, 0);
    for number in 0..ROUNDS {
        play(number, &mut |work| {
            let spent = ticks(work);
            (total, most) = (total + spent, most.max(spent));
        });
    }
    for number in 0..20 {
        play(number, &mut |work| stack = stack.max(devices::stack::peak(work).expect("room for the stack")));
    }
    let instructions = |ticks: u64| ticks * u64::from(2 * TURNS) / unit;
    hprintln!("{} {} {} {} {}", name, state, stack, instructions(total) / u64::from(ROUNDS), instructions(most));
}

#[cortex_m_rt::entry]
fn main() -> ! {
    static mut KUHN: typical::Kuhn = typical::Kuhn::new();
    #[cfg(target_abi = "eabihf")]
    static mut LEDUC: typical::Leduc = typical::Leduc::new();

    let mut timer = cortex_m::Peripherals::take().expect("the first to take them").SYST;
    timer.set_clock_source(SystClkSource::Core);
    timer.set_reload(TIMER);
    timer.enable_counter();

    macro_rules! sets {
        ($($Set:ident)*) => {$(
            let mut learner = typical::$Set::new();
            measure(stringify!($Set), size_of_val(&learner), &mut |number, count| {
                let loss = devices::loss(number);
                count(&mut || round(&mut learner, &loss));
            });
        )*};
    }
    sets!(Simplex Hedge Hull Lagrangian Intersect Memory);
    macro_rules! bandits {
        ($($Bandit:ident($($cap:literal)?))*) => {$(
            let mut bandit = typical::$Bandit::new($($cap)?);
            measure(stringify!($Bandit), size_of_val(&bandit), &mut |number, count| {
                let losses = devices::loss(number);
                count(&mut || trial(&mut bandit, number.wrapping_mul(2_654_435_761), &losses));
            });
        )*};
    }
    bandits!(Bandit() Radio(0.2));
    let mut knobs = typical::Knobs::new();
    measure("Knobs", size_of_val(&knobs), &mut |number, count| {
        let losses = devices::loss(number);
        count(&mut || turn(&mut knobs, number.wrapping_mul(2_654_435_761), &losses));
    });
    measure("Kuhn", size_of_val(KUHN), &mut |_, count| count(&mut || KUHN.run(1)));
    #[cfg(target_abi = "eabihf")]
    measure("Leduc", size_of_val(LEDUC), &mut |_, count| count(&mut || LEDUC.run(1)));
    devices::hosted::exit(true)
}
