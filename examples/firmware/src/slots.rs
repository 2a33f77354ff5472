//! A checkpoint in the first two pages of some flash, so that a power cut loses at most the write in hand.
//!
//! A write goes to the page that is not in use, and ends with that page's *mark*: its number, and the number's
//! complement. A mark that is erased or half written counts as none, and so does a page that cannot be read, as
//! flash with error correction may say of a torn one.

use circuit_core::{Checkpoint, Error};
use embedded_storage::nor_flash::NorFlash;

/// The room for a mark, and for a checkpoint. Both are multiples of any usual flash's unit of writing.
const MARK: usize = 32;
const ROOM: usize = 256;

pub struct Slots {
    /// The page that the next write goes to, and the number that it gets.
    page: u32,
    number: u32,
}

/// Why a state was not saved.
#[derive(Debug, PartialEq)]
pub enum Failure<E> {
    Circuit(Error),
    Flash(E),
}

fn number_of<F: NorFlash>(flash: &mut F, page: u32) -> Option<u32> {
    let mut mark = [[0; 4]; MARK / 4];
    flash.read(page * F::ERASE_SIZE as u32, mark.as_flattened_mut()).ok()?;
    let [number, complement, ..] = mark.map(u32::from_le_bytes);
    (number == !complement && number < u32::MAX).then_some(number)
}

impl Slots {
    /// Restores the newest checkpoint that the circuit accepts, and says whether there was one.
    pub fn open<F: NorFlash>(flash: &mut F, circuit: &mut impl Checkpoint) -> (Self, bool) {
        let numbers = [number_of(flash, 0), number_of(flash, 1)];
        let (newest, number) = (u32::from(numbers[1] > numbers[0]), numbers[0].max(numbers[1]).map_or(1, |n| n + 1));
        for page in [newest, 1 - newest].into_iter().filter(|&page| numbers[page as usize].is_some()) {
            let mut bytes = [0; ROOM];
            if flash.read(page * F::ERASE_SIZE as u32 + MARK as u32, &mut bytes).is_ok()
                && circuit.restore(&bytes).is_ok()
            {
                return (Self { page: 1 - page, number }, true);
            }
        }
        (Self { page: 1 - newest, number }, false)
    }

    /// Saves the circuit. Flash wears out, so do this every few minutes or hours, and not in every round.
    pub fn save<F: NorFlash, C: Checkpoint>(
        &mut self,
        flash: &mut F,
        circuit: &mut C,
    ) -> Result<(), Failure<F::Error>> {
        const { assert!(C::SAVED_BYTES <= ROOM && MARK + ROOM <= F::ERASE_SIZE) };
        let (start, mut bytes, mut mark) = (self.page * F::ERASE_SIZE as u32, [0xFF; ROOM], [[0xFF; 4]; MARK / 4]);
        circuit.save(&mut bytes).map_err(Failure::Circuit)?;
        [mark[0], mark[1]] = [self.number, !self.number].map(u32::to_le_bytes);
        flash.erase(start, start + F::ERASE_SIZE as u32).map_err(Failure::Flash)?;
        flash.write(start + MARK as u32, &bytes).map_err(Failure::Flash)?;
        flash.write(start, mark.as_flattened()).map_err(Failure::Flash)?;
        (self.page, self.number) = (1 - self.page, self.number + 1);
        Ok(())
    }
}
