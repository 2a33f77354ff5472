//! The files and the console of the machine that runs QEMU. Nothing here can panic.

use circuit_core::embedded_io::{ErrorKind, ErrorType, Read, Seek, SeekFrom, Write};
use core::ffi::CStr;
use cortex_m_semihosting::{debug, nr::open, syscall};

/// Ends QEMU.
pub fn exit(success: bool) -> ! {
    loop {
        debug::exit(if success { debug::EXIT_SUCCESS } else { debug::EXIT_FAILURE });
    }
}

/// Prints a line of 16 hexadecimal digits.
pub fn print_bits(mut bits: u64) {
    let mut line = [b'\n'; 17];
    for digit in line.iter_mut().take(16) {
        bits = bits.rotate_left(4);
        *digit = b"0123456789abcdef"[bits as usize & 15];
    }
    if File::open(c":tt", true).is_none_or(|mut console| console.write(&line) != Ok(line.len())) {
        exit(false);
    }
}

/// An open file, and the position in it.
pub struct File {
    handle: usize,
    position: usize,
}

impl File {
    /// Opens a file to read, or makes one to write.
    pub fn open(name: &CStr, writes: bool) -> Option<Self> {
        let mode = if writes { open::W_TRUNC_BINARY } else { open::R_BINARY };
        // SAFETY: the name ends in a zero, and is only read.
        let handle = unsafe { syscall!(OPEN, name.as_ptr(), mode, name.count_bytes()) };
        (handle != usize::MAX).then_some(Self { handle, position: 0 })
    }

    /// Takes note of a transfer of `wanted` bytes, of which these were `left`.
    fn moved(&mut self, wanted: usize, left: usize) -> Result<usize, ErrorKind> {
        let moved = wanted.checked_sub(left).ok_or(ErrorKind::Other)?;
        self.position += moved;
        Ok(moved)
    }
}

impl ErrorType for File {
    type Error = ErrorKind;
}

impl Read for File {
    fn read(&mut self, bytes: &mut [u8]) -> Result<usize, ErrorKind> {
        // SAFETY: the host writes within the slice.
        self.moved(bytes.len(), unsafe { syscall!(READ, self.handle, bytes.as_mut_ptr(), bytes.len()) })
    }
}

impl Write for File {
    fn write(&mut self, bytes: &[u8]) -> Result<usize, ErrorKind> {
        // SAFETY: the host reads within the slice.
        self.moved(bytes.len(), unsafe { syscall!(WRITE, self.handle, bytes.as_ptr(), bytes.len()) })
    }

    fn flush(&mut self) -> Result<(), ErrorKind> {
        Ok(())
    }
}

impl Seek for File {
    fn seek(&mut self, to: SeekFrom) -> Result<u64, ErrorKind> {
        self.position = match to {
            SeekFrom::Start(start) => start as usize,
            SeekFrom::Current(offset) => self.position.wrapping_add_signed(offset as isize),
            SeekFrom::End(_) => return Err(ErrorKind::Unsupported),
        };
        // SAFETY: it passes two numbers.
        let failed = unsafe { syscall!(SEEK, self.handle, self.position) } != 0;
        if failed { Err(ErrorKind::Other) } else { Ok(self.position as u64) }
    }
}
