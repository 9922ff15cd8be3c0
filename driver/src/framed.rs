//! Puts a prefix and a suffix around each line of a program's output, as some compilers do.

use std::io::{self, Write};

use lamb_frontend::options::Printing;

pub struct Framed<'a, W> {
    output: W,
    printing: &'a Printing,
    lines_started: u64,
    is_in_line: bool,
}

impl<'a, W: Write> Framed<'a, W> {
    pub fn new(output: W, printing: &'a Printing) -> Self {
        Self { output, printing, lines_started: 0, is_in_line: false }
    }
}

impl<W: Write> Write for Framed<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        let Printing { prefix, suffix, .. } = self.printing;
        if prefix.is_empty() && suffix.is_empty() {
            return self.output.write_all(bytes);
        }
        for piece in bytes.split_inclusive(|&byte| byte == b'\n') {
            if !self.is_in_line {
                self.lines_started += 1;
                // A `#` stands for a number. The count of lines is the only one that lamb can know.
                self.output
                    .write_all(prefix.replace('#', &self.lines_started.to_string()).as_bytes())?;
            }
            let line = piece.strip_suffix(b"\n");
            self.is_in_line = line.is_none();
            self.output.write_all(line.unwrap_or(piece))?;
            if line.is_some() {
                writeln!(self.output, "{suffix}")?;
            }
        }
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}
