//! A hand's name, small enough to lie in an error.

use super::Error;
use core::fmt::{self, Write};

/// The name of a hand or of a type, as an [`Error`] prints it. A long one is cut short.
#[derive(Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct HandLabel([u8; 11]);

impl HandLabel {
    /// Requires that a lock is a `probability`, but for a `tolerance`. It is that of the hand with these `cards`, of which
    /// it has `size`, and which have these `names` or else go by their numbers.
    pub(crate) fn require_probability(
        probability: f64,
        tolerance: f64,
        (names, size): (&[&str], usize),
        [low, high]: [usize; 2],
    ) -> Result<(), Error> {
        if (-tolerance..=1.0 + tolerance).contains(&probability) {
            return Ok(());
        }
        let mut label = Filling(Self([0; _]));
        for (card, space) in [high, low].into_iter().zip(["", " "]).take(size) {
            // What does not fit is dropped.
            _ = match names.get(card) {
                Some(name) => write!(label, "{space}{name}"),
                None => write!(label, "{space}{card}"),
            };
        }
        Err(Error::InvalidLock(label.0))
    }

    /// Its text.
    pub(super) fn text(&self) -> &str {
        let bytes = self.0.split(|&byte| byte == 0).next().unwrap_or_default();
        bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid())
    }
}

/// A label that is being written.
struct Filling(HandLabel);

impl Write for Filling {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0.0.iter_mut().skip_while(|byte| **byte != 0).zip(text.bytes()).for_each(|(place, byte)| *place = byte);
        Ok(())
    }
}

impl fmt::Display for HandLabel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.text())
    }
}

impl fmt::Debug for HandLabel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.text().fmt(f)
    }
}
