//! A program's input and output.

use std::fmt::Write as _;
use std::io::{BufRead, Read, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use lamb_ir::{BigInt, Conventions, InputUnit, Literal, Type};

use crate::float_text::push_float;
use crate::{
    CharLists, Environment, Fault, MAX_COPIED_VALUES, Printable, Results, input, push_escaped,
};

/// A value that `Write` takes.
#[derive(Clone, Copy, Debug)]
pub enum Scalar<'a> {
    Int(i64),
    BigInt(&'a BigInt),
    Float(f64),
    Bool(bool),
    Text(&'a str),
}

impl Scalar<'_> {
    /// Appends the text that a program writes for this value.
    pub fn push_to(self, text: &mut String, conventions: Conventions) {
        match self {
            Self::Text(value) => text.push_str(value),
            Self::Bool(truth) => text.push_str(conventions.bools.word(truth)),
            Self::Int(value) => _ = write!(text, "{value}"),
            Self::BigInt(value) => _ = write!(text, "{value}"),
            Self::Float(value) => push_float(text, value, conventions.floats),
        }
    }
}

pub struct Console<'a> {
    input: &'a mut dyn BufRead,
    output: &'a mut dyn Write,
    stop: &'a AtomicBool,
    results: Results<'a>,
    conventions: Conventions,
    scratch: String,
}

impl<'a> Console<'a> {
    pub fn new<'e: 'a>(environment: Environment<'e>, conventions: Conventions) -> Self {
        let Environment { input, output, results, stop, .. } = environment;
        Self { input, output, stop, results, conventions, scratch: String::new() }
    }

    pub fn char_lists(&self) -> CharLists {
        self.results.char_lists
    }

    #[inline]
    pub fn check_stop(&self) -> Result<(), Fault> {
        if self.stop.load(Ordering::Relaxed) { Err(Fault::Stopped) } else { Ok(()) }
    }

    pub fn write(&mut self, value: Scalar<'_>) -> Result<(), Fault> {
        if let Scalar::Text(text) = value {
            return self.put(text);
        }
        self.scratch.clear();
        value.push_to(&mut self.scratch, self.conventions);
        self.output.write_all(self.scratch.as_bytes()).map_err(Fault::Output)
    }

    fn put(&mut self, text: &str) -> Result<(), Fault> {
        self.output.write_all(text.as_bytes()).map_err(Fault::Output)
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
        Elements: Iterator<Item = Printable<Elements>> + Clone,
    {
        if let Some(copy) = self.results.copy
            && let Some(value) = result.clone().copied(&mut { MAX_COPIED_VALUES + 1 })
        {
            _ = copy.set(value);
        }
        // Each list that has been opened, and what goes before its next element.
        let mut open: Vec<(Elements, &str)> = Vec::new();
        let mut next = Some(result);
        loop {
            match next.take() {
                Some(Printable::Scalar(value)) => self.write(value)?,
                Some(Printable::Char(value)) => self.put(value.encode_utf8(&mut [0; 4]))?,
                Some(Printable::Function) => self.put("<function>")?,
                Some(Printable::List(elements, Type::Char))
                    if self.char_lists() != CharLists::Listed =>
                {
                    let is_quoted = self.char_lists() == CharLists::Quoted || !open.is_empty();
                    self.print_text(elements, is_quoted)?;
                }
                Some(Printable::List(elements, _)) => {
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

    fn print_text<Elements>(&mut self, elements: Elements, is_quoted: bool) -> Result<(), Fault>
    where
        Elements: Iterator<Item = Printable<Elements>>,
    {
        let quote = if is_quoted { "\"" } else { "" };
        self.put(quote)?;
        for element in elements {
            let Printable::Char(character) = element else { continue };
            self.scratch.clear();
            match is_quoted {
                true => push_escaped(&mut self.scratch, character, '"'),
                false => self.scratch.push(character),
            }
            self.output.write_all(self.scratch.as_bytes()).map_err(Fault::Output)?;
        }
        self.put(quote)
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
