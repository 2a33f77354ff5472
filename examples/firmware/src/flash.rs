//! A stand-in for two pages of NOR flash. Your board's crate has a real `NorFlash`.

use embedded_storage::nor_flash::{ErrorType, NorFlash, NorFlashErrorKind, ReadNorFlash};
use embedded_storage::nor_flash::{check_erase, check_read, check_write};

const PAGE: usize = 1024;

pub struct Flash {
    pub bytes: [u8; 2 * PAGE],
    /// The bytes that can be erased or written before the power fails.
    pub power: usize,
    /// The address of a byte that cannot be read, if there is one.
    pub torn: Option<u32>,
}

impl Flash {
    pub const fn new() -> Self {
        Self { bytes: [0xFF; 2 * PAGE], power: usize::MAX, torn: None }
    }

    fn set(&mut self, at: usize, value: u8) -> Result<(), NorFlashErrorKind> {
        self.power = self.power.checked_sub(1).ok_or(NorFlashErrorKind::Other)?;
        self.bytes[at] = value;
        Ok(())
    }
}

impl ErrorType for Flash {
    type Error = NorFlashErrorKind;
}

impl ReadNorFlash for Flash {
    const READ_SIZE: usize = 1;

    fn read(&mut self, offset: u32, bytes: &mut [u8]) -> Result<(), Self::Error> {
        check_read(self, offset, bytes.len())?;
        if self.torn.is_some_and(|torn| (offset..offset + bytes.len() as u32).contains(&torn)) {
            return Err(NorFlashErrorKind::Other);
        }
        bytes.copy_from_slice(&self.bytes[offset as usize..][..bytes.len()]);
        Ok(())
    }

    fn capacity(&self) -> usize {
        self.bytes.len()
    }
}

impl NorFlash for Flash {
    const WRITE_SIZE: usize = 4;
    const ERASE_SIZE: usize = PAGE;

    fn erase(&mut self, from: u32, to: u32) -> Result<(), Self::Error> {
        check_erase(self, from, to)?;
        (from..to).try_for_each(|at| self.set(at as usize, 0xFF))
    }

    // A write can only clear bits.
    fn write(&mut self, offset: u32, bytes: &[u8]) -> Result<(), Self::Error> {
        check_write(self, offset, bytes.len())?;
        (offset as usize..).zip(bytes).try_for_each(|(at, byte)| self.set(at, self.bytes[at] & byte))
    }
}
