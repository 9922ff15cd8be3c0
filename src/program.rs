//! The library's view of a program.

use std::io::{BufRead, Write};
use std::sync::atomic::AtomicBool;

use lamb_driver::Source;
use lamb_runtime::{Environment, Random, Results};

use crate::{Backend, Error, machine};

/// A program that has passed every check.
#[derive(Debug)]
pub struct Program(lamb_driver::Program);

impl Program {
    /// Compiles `source`. Errors call it `name`, whose extension chooses the language; if that is
    /// not a known one, the content does.
    ///
    /// # Errors
    /// If the program has a mistake, or its language cannot be told.
    pub fn compile(name: &str, source: impl AsRef<[u8]>) -> Result<Self, Error> {
        let source = Source::from_bytes(name.to_owned(), source.as_ref()).map_err(Error)?;
        lamb_driver::Program::load(source, None).map(Self).map_err(Error)
    }

    /// Runs the program with the default limit on memory, and none on time.
    ///
    /// # Errors
    /// If the program meets a run-time error or the limit, or the back end lacks this machine.
    pub fn run(
        &self,
        backend: Backend,
        input: &mut dyn BufRead,
        output: &mut dyn Write,
    ) -> Result<(), Error> {
        let limits = machine::default_limits();
        let stop = &AtomicBool::new(false);
        let seed = Random::fresh_seed();
        let environment = Environment {
            input,
            output,
            results: Results::default(),
            seed,
            memory: limits.memory,
            stop,
        };
        backend.run_explained(&self.0, environment, limits).map_err(Error)
    }
}
