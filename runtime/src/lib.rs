//! What the two back ends share, so that they cannot disagree on it: arithmetic that can fail,
//! the text of values, input, random numbers, statistics, run-time errors and limits.
//!
//! This crate is internal to `lamb` and promises no stable interface. It does not know how code
//! is run.

#![forbid(unsafe_code)]

pub mod arithmetic;
pub mod big_ints;
mod console;
mod fault;
mod float_text;
mod input;
mod limits;
mod random;
mod results;
pub mod statistics;
mod text;

use std::io::{BufRead, Write};
use std::sync::atomic::AtomicBool;

pub use console::{Console, Scalar};
pub use fault::{Fault, Number, RunError};
pub use float_text::push_float;
pub use limits::MemoryLimit;
pub use random::Random;
pub use results::{CharLists, MAX_COPIED_VALUES, Printable, Results, Value, push_escaped};
pub use text::{SharedText, TextRef};

/// Everything outside the program that a run depends on.
pub struct Environment<'a> {
    pub input: &'a mut dyn BufRead,
    /// Flushed before each read. Flushing it after the run is left to its owner.
    pub output: &'a mut dyn Write,
    pub results: Results<'a>,
    pub seed: u64,
    pub memory: MemoryLimit,
    /// Another thread sets this to end the run with [`Fault::Stopped`].
    pub stop: &'a AtomicBool,
}
