//! Bytes that are no checkpoint of this circuit each get their own error, and change nothing.

use super::after;
use super::kinds::{Weights, is_accepted, kinds};
use super::subject::{loss, save, seal};
use circuit_core::CheckpointError::{self, *};
use circuit_core::{Averaged, Checkpoint, Error, Measured, prelude::*};

/// Why `circuit` refuses these bytes, which must leave it as it was.
#[track_caller]
fn refusal(mut circuit: impl Checkpoint, bytes: &[u8]) -> CheckpointError {
    let before = save(&mut circuit);
    let Err(Error::Checkpoint(error)) = circuit.restore(bytes) else { panic!("it was not refused as a checkpoint") };
    assert_eq!(save(&mut circuit), before);
    error
}

fn taught<C: RegretMinimizer<N, Scalar = f64> + Checkpoint, const N: usize>(mut circuit: C) -> Vec<u8> {
    (0..9).for_each(|round| circuit.observe(&loss(round)).unwrap());
    save(&mut circuit)
}

/// The bytes with some replaced, and the checksum right.
fn edited(bytes: &[u8], at: usize, new: &[u8]) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    bytes[at..at + new.len()].copy_from_slice(new);
    seal(&mut bytes);
    bytes
}

#[test]
fn every_flipped_bit_and_every_truncation_is_refused() {
    for kind in kinds().iter().filter(|kind| ["radio", "matrix", "guests", "measured"].contains(&kind.name)) {
        let (bytes, mut subject) = (after(kind, 30).save(), after(kind, 7));
        let before = subject.save();
        for bit in 0..8 * bytes.len() {
            let mut flipped = bytes.clone();
            flipped[bit / 8] ^= 1 << (bit % 8);
            let error = subject.restore(&flipped).unwrap_err();
            let expected: &[CheckpointError] = match bit / 8 {
                0..4 => &[NotACheckpoint],
                6..14 => &[Truncated, Damaged],
                _ => &[Damaged],
            };
            assert!(expected.iter().any(|&fault| error == fault.into()), "{} at bit {bit}: {error}", kind.name);
        }
        for length in 0..bytes.len() {
            assert_eq!(subject.restore(&bytes[..length]), Err(Truncated.into()));
        }
        assert_eq!(subject.save(), before);
        super::assert_go_on_alike(kind.name, [&mut *subject, &mut *after(kind, 7)], 7..20, 0.0);
    }
}

#[test]
fn a_short_buffer_stays_as_it_was() {
    circuit!(struct Pair = product(hedge on simplex(2), Weights<2>););
    let length = save(&mut Pair::new()).len();
    assert_eq!(length, Pair::SAVED_BYTES);
    for room in 0..length {
        let mut bytes = vec![7; room];
        assert_eq!((Pair::new().save(&mut bytes), bytes), (Err(ShortBuffer.into()), vec![7; room]));
    }
}

#[test]
fn each_fault_of_the_frame_has_its_own_error() {
    circuit!(struct Three = simplex(3););
    let bytes = taught(Three::new());
    assert_eq!(refusal(Three::new(), &[0xFF; 256]), Erased);
    assert_eq!(refusal(Three::new(), &[0; 256]), Erased);
    assert_eq!(refusal(Three::new(), b"date,price\n2026-01-01,17.5\n"), NotACheckpoint);
    assert_eq!(refusal(Three::new(), &edited(&bytes, 4, &[bytes[4] + 1])), LaterVersion);
    // A later format may have any records.
    assert_eq!(refusal(Three::new(), &edited(&edited(&bytes, 4, &[0x7F]), 18, &[0xAB; 40])), LaterVersion);
    // A torn write leaves the version undefined, or its whole word.
    for torn in [&[0x7F][..], &[0], &[0xFF], &[0x7F, 0xEF, 0xFB, 0x3F], &[0x7F, 8, 30, 0]] {
        assert_eq!(refusal(Three::new(), &[&bytes[..4], torn, &bytes[4 + torn.len()..]].concat()), Damaged);
    }
    // A write that stopped in an erased page.
    for written in 18..bytes.len() {
        assert_eq!(refusal(Three::new(), &[&bytes[..written], &[0xFF; 99]].concat()), Damaged);
    }
}

#[test]
fn another_circuit_s_bytes_say_how_it_differs() {
    let three = taught(circuit!(simplex(3)));
    assert_eq!(refusal(circuit!(<f32> simplex(3)), &three), OtherScalar);
    assert_eq!(refusal(circuit!(simplex(4)), &three), OtherShape);
    assert_eq!(refusal(circuit!(bandit(simplex(3))), &three), OtherShape);
    let (route, pair) =
        (save(&mut circuit!(bandit(paths(s -> a -> t, s -> t)))), save(&mut circuit!(bandit(subsets(3, 2)))));
    assert_eq!(refusal(circuit!(bandit(paths(s -> t, s -> a -> t))), &route), OtherShape);
    assert_eq!(refusal(circuit!(bandit(subsets(3, 1))), &pair), OtherShape);
    assert_eq!(refusal(circuit!(product(simplex(3); 2)), &three), OtherShape);
    assert_eq!(refusal(circuit!(lagrangian(simplex(3), x[0] <= 0.5)), &three), OtherShape);
    assert_eq!(refusal(Averaged::new(circuit!(simplex(3))), &three), OtherShape);
    let averaged = taught(Averaged::new(circuit!(simplex(3))));
    assert_eq!(refusal(Measured::new(circuit!(simplex(3))), &averaged), OtherShape);
    assert_eq!(refusal(Averaged::weighted::<1>(circuit!(simplex(3))), &averaged), OtherShape);

    // These have the same learners, and the same number of coordinates.
    let two = taught(circuit!(product(simplex(2), minkowski(simplex(2), simplex(2)))));
    assert_eq!(refusal(circuit!(product(minkowski(simplex(2), simplex(2)), simplex(2))), &two), OtherShape);
    assert_eq!(refusal(circuit!(simplex(2)), &two), OtherShape);
    let left = taught(circuit!(infoset(a => simplex(2), b)));
    assert_eq!(refusal(circuit!(infoset(a, b => simplex(2))), &left), OtherShape);
    assert_eq!(refusal(circuit!(product(simplex(2); 2)), &left), OtherShape);

    let named =
        |error: CheckpointError| if let OtherLearner(saved) = error { saved.to_string() } else { error.to_string() };
    assert_eq!(named(refusal(circuit!(prm+ on simplex(3)), &three)), "rm+");
    assert_eq!(named(refusal(circuit!(Weights on simplex(3)), &three)), "rm+");
    let fancy = taught(circuit!(optimistic hedge(0.1, memory = 9) on simplex(3)));
    assert_eq!(named(refusal(circuit!(hedge on simplex(3)), &fancy)), "optimistic hedge(.., memory = ..)");
    let fixed = taught(circuit!(lagrangian(simplex(3), x[0] <= 0.5, penalty = fixed(1))));
    assert_eq!(named(refusal(circuit!(lagrangian(simplex(3), x[0] <= 0.5)), &fixed)), "penalty = fixed(..)");
    // The learner that ran is saved, and not that it was the default.
    assert_eq!(circuit!(rm+ on simplex(3)).restore(&three), Ok(()));
}

#[test]
fn a_game_with_another_tree_is_another_circuit() {
    let mut file = circuit!(game("games/moves.efg"));
    file.run(10);
    let bytes = save(&mut file);
    assert_eq!(refusal(circuit!(game("games/moves_swapped.efg")), &bytes), OtherShape);
    assert_eq!(refusal(circuit!(game("games/moves_cut.efg")), &bytes), OtherShape);
    let mut repaid = circuit!(game("games/moves_repaid.efg"));
    repaid.restore(&bytes).unwrap();
    assert_eq!((repaid.iterations(), repaid.decisions()), (0, file.decisions()));

    let written = save(&mut circuit!(game(first(a => pay(0), b => second(c => pay(1), d => pay(-1))))));
    assert_eq!(
        refusal(circuit!(game(first(a => second(c => pay(1), d => pay(-1)), b => pay(0)))), &written),
        OtherShape
    );
}

/// The bytes after the last record: the count of starts, and the checksum.
const TAIL: usize = 8;

#[test]
fn numbers_out_of_range_are_refused_despite_their_checksum() {
    // The header, a record's head and the learner's name come before the first number.
    const FIRST: usize = 18 + 13 + 1;
    let (simplex, interval) = (taught(circuit!(simplex(2))), taught(circuit!(interval(0, 1))));
    for number in [f64::NAN, f64::INFINITY, -0.25, 1e305] {
        for at in (FIRST..simplex.len() - TAIL).step_by(8) {
            assert_eq!(refusal(circuit!(simplex(2)), &edited(&simplex, at, &number.to_le_bytes())), OutOfRange);
        }
    }
    let short_of_one = [0.4f64, 0.5].map(f64::to_le_bytes).concat();
    assert_eq!(refusal(circuit!(simplex(2)), &edited(&simplex, FIRST, &short_of_one)), OutOfRange);
    assert_eq!(refusal(circuit!(interval(0, 1)), &edited(&interval, FIRST, &1.5f64.to_le_bytes())), OutOfRange);
}

#[test]
fn a_user_s_refusal_undoes_the_types_before_it() {
    circuit!(struct Three = product(Weights<2>, simplex(2), Weights<2>););
    let (bytes, mut circuit) = (taught(Three::new()), Three::new());
    let spoilt = edited(&bytes, bytes.len() - TAIL - 8, &f64::NAN.to_le_bytes());
    assert_eq!(circuit.restore(&spoilt), Err(Error::Refused("the weights are no probabilities")));
    assert_eq!(save(&mut circuit), save(&mut Three::new()));
}

#[test]
fn an_extreme_number_anywhere_is_refused_or_harmless() {
    let (mut tried, mut accepted) = (0, 0);
    for kind in kinds() {
        let (bytes, mut subject) = (after(&kind, 30).save(), after(&kind, 3));
        let extremes: Vec<Vec<u8>> = if bytes[5] == 4 {
            [f32::NAN, -1.0, 1e27, 4e37].map(|number| number.to_le_bytes().into()).into()
        } else {
            [f64::NAN, -1.0, 1e279, 2e307].map(|number| number.to_le_bytes().into()).into()
        };
        for (at, number) in (14..bytes.len() - 12).step_by(3).flat_map(|at| extremes.iter().map(move |x| (at, x))) {
            accepted += usize::from(is_accepted(&kind, &mut *subject, &edited(&bytes, at, number), 3));
            tried += 1;
        }
    }
    assert!(accepted > tried / 20 && accepted < tried / 2, "{accepted} of {tried}");
}
