//! A program's input and output.

use std::fmt::Write as _;
use std::io::{BufRead, Read, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use lamb_ir::{BigInt, Conventions, InputUnit, Literal, Type};

use crate::float_text::push_float;
use crate::{Environment, Fault, input};

/// A value that `Write` takes.
#[derive(Clone, Copy, Debug)]
pub enum Scalar<'a> {
    Int(i64),
    BigInt(&'a BigInt),
    Float(f64),
    Bool(bool),
    Text(&'a str),
}

/// A value that `Print` takes. A back end supplies the iterator over its own lists.
pub enum Printable<Elements> {
    Scalar(Scalar<'static>),
    Char(char),
    Function,
    List(Elements),
}

pub struct Console<'a> {
    input: &'a mut dyn BufRead,
    output: &'a mut dyn Write,
    stop: &'a AtomicBool,
    conventions: Conventions,
    scratch: String,
}

impl<'a> Console<'a> {
    pub fn new<'e: 'a>(environment: Environment<'e>, conventions: Conventions) -> Self {
        let Environment { input, output, stop, .. } = environment;
        Self { input, output, stop, conventions, scratch: String::new() }
    }

    #[inline]
    pub fn check_stop(&self) -> Result<(), Fault> {
        if self.stop.load(Ordering::Relaxed) { Err(Fault::Stopped) } else { Ok(()) }
    }

    pub fn write(&mut self, value: Scalar<'_>) -> Result<(), Fault> {
        self.scratch.clear();
        let text = match value {
            Scalar::Text(text) => text,
            Scalar::Bool(truth) => self.conventions.bools.word(truth),
            Scalar::Int(value) => {
                _ = write!(self.scratch, "{value}");
                &self.scratch
            }
            Scalar::BigInt(value) => {
                _ = write!(self.scratch, "{value}");
                &self.scratch
            }
            Scalar::Float(value) => {
                push_float(&mut self.scratch, value, self.conventions.floats);
                &self.scratch
            }
        };
        self.output.write_all(text.as_bytes()).map_err(Fault::Output)
    }

    fn put(&mut self, text: &str) -> Result<(), Fault> {
        self.write(Scalar::Text(text))
    }

    pub fn write_word(&mut self, value: Scalar<'_>) -> Result<(), Fault> {
        if let Scalar::Text(text) = value
            && let Some(line) = text.strip_suffix("/n")
        {
            self.put(line)?;
            return self.put("\n");
        }
        self.write(value)?;
        self.put(" ")
    }

    /// Writes a program's result and a line end.
    pub fn print<Elements>(&mut self, result: Printable<Elements>) -> Result<(), Fault>
    where
        Elements: Iterator<Item = Printable<Elements>>,
    {
        // Each list that has been opened, and what goes before its next element.
        let mut open: Vec<(Elements, &str)> = Vec::new();
        let mut next = Some(result);
        loop {
            match next.take() {
                Some(Printable::Scalar(value)) => self.write(value)?,
                Some(Printable::Char(value)) => self.put(value.encode_utf8(&mut [0; 4]))?,
                Some(Printable::Function) => self.put("<function>")?,
                Some(Printable::List(elements)) => {
                    self.put("[")?;
                    open.push((elements, ""));
                }
                None => {}
            }
            // Check for a stop, since lists that share parts can take exponentially long to print.
            self.check_stop()?;
            let Some((elements, separator)) = open.last_mut() else { return self.put("\n") };
            next = elements.next();
            if next.is_some() {
                self.put(std::mem::replace(separator, ", "))?;
            } else {
                self.put("]")?;
                open.pop();
            }
        }
    }

    /// Reads one line or word as a scalar. `room` is the memory that the run has left for it.
    pub fn read(&mut self, wanted: Type, room: usize) -> Result<Literal, Fault> {
        self.output.flush().map_err(Fault::Output)?;
        let mut line = Vec::new();
        let outcome = match self.conventions.input {
            InputUnit::Line => {
                (&mut *self.input).take(room as u64 + 1).read_until(b'\n', &mut line)
            }
            InputUnit::Word => input::read_word(self.input, room + 1, self.stop, &mut line),
        };
        self.check_stop()?;
        match outcome.map_err(Fault::Input)? {
            0 => Err(Fault::EndOfInput { wanted }),
            length if length > room => Err(Fault::OutOfMemory),
            _ => input::parse_line(&line, wanted, self.conventions.ints),
        }
    }
}
