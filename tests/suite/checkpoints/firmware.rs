//! The example firmware's two slots, with the power cut at every byte of a write.

#[path = "../../../examples/firmware/src/flash.rs"]
mod flash;
#[path = "../../../examples/firmware/src/slots.rs"]
mod slots;

use super::subject::save;
use circuit_core::prelude::*;
use flash::Flash;
use slots::Slots;

circuit!(struct Radio<f32> = bandit(tsallis(memory = 300) on simplex(8)););

/// A radio that has sent this many packets.
fn radio(packets: u32) -> Radio {
    let mut radio = Radio::new();
    for packet in 0..packets {
        let pick = radio.pick(packet.wrapping_mul(2_654_435_761));
        radio.report(pick, pick.action() as f32 / 8.0).unwrap();
    }
    radio
}

/// What a radio knows after a restart.
fn restarted(flash: &mut Flash) -> (Slots, Vec<u8>) {
    let mut radio = Radio::new();
    flash.power = usize::MAX;
    (Slots::open(flash, &mut radio).0, save(&mut radio))
}

#[test]
fn a_power_cut_loses_at_most_the_write_in_hand() {
    let states = [0, 10, 20, 30, 40, 50].map(|packets| save(&mut radio(packets)));
    for earlier in 0..4 {
        for power in 0.. {
            let mut flash = Flash::new();
            let mut slots = restarted(&mut flash).0;
            (1..=earlier).for_each(|write| slots.save(&mut flash, &mut radio(10 * write)).unwrap());
            flash.power = power;
            let ended = slots.save(&mut flash, &mut radio(10 * (earlier + 1))).is_ok();
            let (mut slots, found) = restarted(&mut flash);
            let [old, new] = [earlier, earlier + 1].map(|write| &states[write as usize]);
            assert!(found == *new || (found == *old && !ended), "cut after {power} bytes");

            // A second cut must not take what the first has left.
            flash.power = 1100;
            assert!(slots.save(&mut flash, &mut radio(50)).is_err());
            let (mut slots, again) = restarted(&mut flash);
            assert_eq!(again, found);
            slots.save(&mut flash, &mut radio(50)).unwrap();
            assert_eq!(restarted(&mut flash).1, states[5]);
            if ended {
                assert!(power > 1024 + new.len());
                break;
            }
        }
    }
}

#[test]
fn a_damaged_slot_gives_way_to_the_older_one() {
    let mut flash = Flash::new();
    let mut slots = restarted(&mut flash).0;
    [10, 20].into_iter().for_each(|packets| slots.save(&mut flash, &mut radio(packets)).unwrap());
    let newest = save(&mut radio(20));
    let at = flash.bytes.windows(newest.len()).position(|bytes| bytes == newest).unwrap();
    for torn in [at as u32 / 1024 * 1024, at as u32 + 60] {
        flash.torn = Some(torn);
        assert_eq!(restarted(&mut flash).1, save(&mut radio(10)));
    }
    flash.torn = None;
    flash.bytes[at + 60] ^= 1;
    assert_eq!(restarted(&mut flash).1, save(&mut radio(10)));
}
