//! Checkpoints through readers and writers that are slow, full or failing.

use super::kinds::Weights;
use super::subject::{loss, save};
use circuit_core::embedded_io::{ErrorKind, ErrorType, Read, Seek, SeekFrom, Write};
use circuit_core::{Checkpoint, CheckpointError, FromStd, StreamError, prelude::*};
use std::io::Cursor;

circuit! {
    struct Held = game("../games/kuhn.efg", first = lagrangian(_, prob("J", "Bet") >= 0.6));
    struct Mixed = product(hedge on simplex(70), intersect(box([1, 1], [3, 3]), x[0] + x[1] <= 5));
}

/// It moves at most seven bytes at once, and fails once it has moved `left` in all.
struct Trickle {
    /// What each pass finds. The last stays.
    files: Vec<Vec<u8>>,
    passes: usize,
    position: usize,
    left: usize,
}

impl Trickle {
    fn new(files: &[&[u8]], left: usize) -> Self {
        Self { files: files.iter().map(|file| file.to_vec()).collect(), passes: 0, position: 0, left }
    }

    fn allow(&mut self, wanted: usize) -> Result<usize, ErrorKind> {
        let count = wanted.min(7);
        self.left = self.left.checked_sub(count).ok_or(ErrorKind::TimedOut)?;
        Ok(count)
    }
}

impl ErrorType for Trickle {
    type Error = ErrorKind;
}

impl Read for Trickle {
    fn read(&mut self, bytes: &mut [u8]) -> Result<usize, ErrorKind> {
        let file = (self.passes.max(1) - 1).min(self.files.len() - 1);
        let count = self.allow(bytes.len().min(self.files[file].len() - self.position))?;
        bytes[..count].copy_from_slice(&self.files[file][self.position..][..count]);
        self.position += count;
        Ok(count)
    }
}

impl Seek for Trickle {
    fn seek(&mut self, to: SeekFrom) -> Result<u64, ErrorKind> {
        if let SeekFrom::Start(start) = to {
            (self.position, self.passes) = (start as usize, self.passes + 1);
        }
        Ok(self.position as u64)
    }
}

impl Write for Trickle {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, ErrorKind> {
        let count = self.allow(bytes.len())?;
        self.files[0].extend(&bytes[..count]);
        Ok(count)
    }

    fn flush(&mut self) -> Result<(), ErrorKind> {
        Ok(())
    }
}

fn held(iterations: u64) -> Held {
    let mut game = Held::new();
    game.run(iterations);
    game
}

#[test]
fn pieces_are_the_same_bytes_as_a_slice() {
    let (bytes, mut file) = (save(&mut held(50)), Trickle::new(&[&[]], usize::MAX));
    assert_eq!((held(50).save_to(&mut file), &file.files[0]), (Ok(bytes.len()), &bytes));
    let mut later = held(3);
    later.restore_from(&mut file).unwrap();
    assert_eq!(save(&mut later), bytes);
}

#[test]
fn checkpoints_can_follow_each_other_in_one_file() {
    let (mut file, mut weights) = (Cursor::new(Vec::new()), Weights::<2>::default());
    weights.observe(&loss(1)).unwrap();
    for iterations in [5, 9] {
        held(iterations).save_to(FromStd::new(&mut file)).unwrap();
    }
    weights.save_to(FromStd::new(&mut file)).unwrap();
    file.set_position(0);
    for iterations in [5, 9] {
        let mut later = Held::new();
        later.restore_from(FromStd::new(&mut file)).unwrap();
        assert_eq!(later.iterations(), iterations);
    }
    let mut later = Weights::<2>::default();
    later.restore_from(FromStd::new(&mut file)).unwrap();
    assert_eq!(later.decide(), weights.decide());
}

#[test]
fn a_writer_s_failure_is_passed_on() {
    let length = save(&mut held(50)).len();
    for left in [0, 500, length - 1] {
        assert_eq!(held(50).save_to(Trickle::new(&[&[]], left)), Err(StreamError::Io(ErrorKind::TimedOut)));
        assert!(held(50).save_to(FromStd::new(&mut vec![0; left][..])).is_err());
    }
}

#[test]
fn a_reader_s_failure_leaves_the_old_state_or_says_that_it_is_gone() {
    let (bytes, old) = (save(&mut held(50)), save(&mut held(3)));
    let (mut kept, mut lost) = (0, 0);
    for left in (0..2 * bytes.len()).step_by(13) {
        let mut game = held(3);
        match game.restore_from(Trickle::new(&[&bytes], left)).unwrap_err() {
            StreamError::Io(ErrorKind::TimedOut) => (_, kept) = (assert_eq!(save(&mut game), old), kept + 1),
            StreamError::Interrupted(Some(ErrorKind::TimedOut)) => {
                game.run(20);
                (_, lost) = (assert_eq!(game.averages(), held(20).averages()), lost + 1);
            }
            other => panic!("{other}"),
        }
    }
    assert!(kept > 50 && lost > 50);
    let cut = held(3).restore_from(Trickle::new(&[&bytes[..700]], usize::MAX));
    assert_eq!(cut, Err(StreamError::Refused(CheckpointError::Truncated.into())));
}

#[test]
fn a_file_that_changes_between_its_readings_is_never_half_loaded() {
    let mut taught = Mixed::new();
    (0..20).for_each(|round| taught.observe(&loss(round)).unwrap());
    let bytes = save(&mut taught);
    for at in (18..bytes.len()).step_by(11) {
        let (mut changed, mut circuit) = (bytes.clone(), Mixed::new());
        changed[at] ^= 0x40;
        assert_eq!(
            circuit.restore_from(Trickle::new(&[&bytes, &changed], usize::MAX)),
            Err(StreamError::Interrupted(None))
        );
        assert_eq!(circuit.decide(), Mixed::new().decide());
    }
}

#[test]
fn a_read_that_a_signal_interrupts_is_tried_again() {
    use std::io::{Cursor, ErrorKind, Read, Result, Seek, SeekFrom};

    /// Every other read is interrupted.
    struct Nervous(Cursor<Vec<u8>>, bool);

    impl Read for Nervous {
        fn read(&mut self, bytes: &mut [u8]) -> Result<usize> {
            self.1 = !self.1;
            if self.1 { Err(ErrorKind::Interrupted.into()) } else { self.0.read(bytes) }
        }
    }

    impl Seek for Nervous {
        fn seek(&mut self, to: SeekFrom) -> Result<u64> {
            self.0.seek(to)
        }
    }

    circuit!(struct Three = simplex(3););
    let (mut first, mut later) = (Three::new(), Three::new());
    first.observe(&[1.0, 0.0, 0.5].into()).unwrap();
    later.restore_from(FromStd::new(Nervous(Cursor::new(save(&mut first)), false))).unwrap();
    assert_eq!(later.decide(), first.decide());
}
