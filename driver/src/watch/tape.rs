//! Keeps the input that a run has read, so that the run can be repeated.

use std::io::{self, BufRead, Read};

/// A run that reads more than this cannot be repeated.
pub(super) const MAX_BYTES: usize = 16 << 20;

#[derive(Default)]
pub struct Tape {
    bytes: Vec<u8>,
    has_overflowed: bool,
}

impl Tape {
    /// Returns a reader that puts on this tape whatever is read from it.
    pub fn recording<'a>(&'a mut self, input: &'a mut dyn BufRead) -> Recorder<'a> {
        Recorder { input, tape: self }
    }

    /// Returns all that was read, unless that was too much to keep.
    pub(super) fn bytes(&self) -> Option<&[u8]> {
        (!self.has_overflowed).then_some(&self.bytes)
    }

    fn add(&mut self, bytes: &[u8]) {
        self.has_overflowed |= self.bytes.len() + bytes.len() > MAX_BYTES;
        if !self.has_overflowed {
            self.bytes.extend_from_slice(bytes);
        }
    }
}

pub struct Recorder<'a> {
    input: &'a mut dyn BufRead,
    tape: &'a mut Tape,
}

impl Read for Recorder<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.input.read(buffer)?;
        self.tape.add(&buffer[..length]);
        Ok(length)
    }
}

impl BufRead for Recorder<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.input.fill_buf()
    }

    fn consume(&mut self, amount: usize) {
        // These bytes are still in the buffer, so asking for them again reads nothing.
        if amount > 0
            && let Ok(buffer) = self.input.fill_buf()
        {
            self.tape.add(&buffer[..amount]);
        }
        self.input.consume(amount);
    }
}
