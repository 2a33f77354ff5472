//! Firmware with nothing but a circuit in it, which links only if that circuit cannot panic.
//!
//! The variable `CIRCUIT` chooses at compile time: a typical circuit, `SavedRadio` for the radio with checkpoints,
//! `Tour` for all the constructions in `f32` and their checkpoints, `Doubles` for those in `f64`,
//! `Panic` for a program that must fail to link, or `None`.

#![no_std]
#![no_main]

#[path = "../no_panic.rs"]
mod no_panic;

use circuit_core::{Bandit, Checkpoint};
use core::hint::black_box;
use devices::relay;
use devices::typical::{self, round, trial, turn};

const fn is_chosen(name: &str) -> bool {
    match option_env!("CIRCUIT") {
        Some(chosen) => chosen.eq_ignore_ascii_case(name),
        None => false,
    }
}

macro_rules! choose {
    ($($name:ident => $body:expr;)*) => {$(
        if const { is_chosen(stringify!($name)) } {
            $body
        }
    )*};
}

/// Plays forever.
macro_rules! learn {
    ($learner:expr) => {{
        let loss = circuit_core::SVector::from([0.0; _]);
        loop {
            round($learner, &loss);
        }
    }};
}

/// Plays forever, with the circuit in a `static`.
macro_rules! in_static {
    ($Circuit:ident, |$circuit:ident| $body:expr) => {{
        static mut CIRCUIT: typical::$Circuit = typical::$Circuit::new();
        // SAFETY: this is the only reference that is ever made.
        let $circuit = black_box(unsafe { (&raw mut CIRCUIT).as_mut_unchecked() });
        $body
    }};
}

/// Plays the radio forever, and does `more` with it in each round.
#[inline(always)]
fn radio(more: impl Fn(&mut typical::Radio)) {
    if let Ok(radio) = &mut typical::Radio::try_new(black_box(0.2)) {
        loop {
            trial(radio, 0, &[0.0; _].into());
            black_box((radio.pick_among(0, black_box(&[true; _])), radio.retune(black_box(0.2)).is_ok()));
            more(radio);
        }
    }
}

#[inline(always)]
fn save_and_restore(radio: &mut typical::Radio) {
    let bytes: &mut [u8] = black_box(&mut []);
    black_box((radio.save(bytes), radio.restore(bytes))).0.ok();
}

#[inline(always)]
fn tour<const DOUBLE: bool>() {
    let ignore: devices::tour::Report<'_> = &mut |_, _| ();
    let report = black_box(ignore);
    if DOUBLE {
        devices::tour::part::<4>(report)
    } else {
        devices::tour::singles(report)
    }
    if let Some(file) = devices::hosted::File::open(c"", true) {
        relay::cases::<DOUBLE>(&mut relay::RoundTrip(black_box(&mut []), file));
    }
}

#[cortex_m_rt::entry]
fn main() -> ! {
    choose! {
        Simplex => in_static!(Simplex, |learner| learn!(learner));
        Hedge => in_static!(Hedge, |learner| learn!(learner));
        Hull => in_static!(Hull, |learner| learn!(learner));
        Lagrangian => in_static!(Lagrangian, |learner| learn!(learner));
        Intersect => if let Ok(learner) = &mut typical::Intersect::try_new() { learn!(learner) };
        Memory => in_static!(Memory, |learner| learn!(learner));
        Bandit => in_static!(Bandit, |bandit| loop { trial(bandit, 0, &[0.0; _].into()) });
        Knobs => in_static!(Knobs, |knobs| loop { turn(knobs, 0, &[0.0; _].into()) });
        Radio => radio(|_| ());
        SavedRadio => radio(save_and_restore);
        Kuhn => in_static!(Kuhn, |game| game.run(black_box(u64::MAX)));
        Leduc => in_static!(Leduc, |game| game.run(black_box(u64::MAX)));
        Tour => tour::<false>();
        Doubles => tour::<true>();
        Panic => assert!(black_box(true));
    }
    loop {
        cortex_m::asm::wfi();
    }
}
