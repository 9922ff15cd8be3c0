//! From a source to a verified program, and from there to a run on either back end.

use std::io::{BufRead, Write};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use lamb_frontend::Language;
use lamb_ir::{Diagnostic, IntRange, Verified, quads};
use lamb_runtime::{Environment, Fault, Random, RunError};

use crate::error::{Error, Status};
use crate::explain::{Limits, explain};
use crate::notation::Notation;
use crate::object;
use crate::source::Source;

/// A way to run a program. Both give the same output and the same errors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// Runs the quadruples as they are.
    Interpreter,
    /// Compiles them to native code first.
    Jit,
}

/// A program that has passed every check.
#[derive(Debug)]
pub struct Program {
    pub(crate) source: Arc<Source>,
    pub(crate) notation: Notation,
    pub(crate) quads: Verified,
}

impl Program {
    /// Compiles `source`. Errors call it `name`, whose extension chooses the language; if that is
    /// not a known one, the content does.
    ///
    /// # Errors
    /// If the program has a mistake, or its language cannot be told.
    pub fn compile(name: &str, source: impl AsRef<[u8]>) -> Result<Self, Error> {
        Self::load(Source::from_bytes(name.to_owned(), source.as_ref())?, None)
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
        let (limits, stop) = (Limits::default(), AtomicBool::new(false));
        let environment = Environment {
            input,
            output,
            seed: Random::fresh_seed(),
            memory: limits.memory,
            stop: &stop,
        };
        let outcome = self.execute(backend, environment, limits);
        outcome.and(output.flush().map_err(|cause| Error::output(&cause)))
    }

    pub(crate) fn load(source: Source, language: Option<Language>) -> Result<Self, Error> {
        Self::load_with(source, language, IntRange::Bits64)
    }

    pub(crate) fn load_with(
        source: Source,
        language: Option<Language>,
        ints: IntRange,
    ) -> Result<Self, Error> {
        let (notation, source) = (Notation::of(&source, language)?, Arc::new(source));
        let compiled = match notation {
            Notation::Object => object::read(&source.text, ints).map_err(|error| vec![*error]),
            Notation::Quads => quads::read(&source.text, ints),
            Notation::Named(language) | Notation::Detected(language) => {
                language.compile_with(&source.text, ints)
            }
        };
        let quads = compiled.map_err(|errors| notation.rejection(&source, errors))?;
        Ok(Self { source, notation, quads })
    }

    /// The functions of a Lambdish source, and as their entry its text from `entry_start` on.
    pub(crate) fn load_with_entry(source: Source, entry_start: usize) -> Result<Self, Error> {
        let source = Arc::new(source);
        let quads = Language::compile_lambdish_with_entry(&source.text, entry_start)
            .map_err(|errors| Error::in_source(Status::Rejected, &source, errors))?;
        Ok(Self { source, notation: Notation::Named(Language::LAMBDISH), quads })
    }

    /// For a program that is sound, but that some format or view cannot hold.
    pub(crate) fn rejection(&self, error: Diagnostic) -> Error {
        Error::in_source(Status::Rejected, &self.source, vec![error])
    }

    pub(crate) fn execute(
        &self,
        backend: Backend,
        environment: Environment<'_>,
        limits: Limits,
    ) -> Result<(), Error> {
        let outcome = match backend {
            Backend::Interpreter => lamb_vm::run(&self.quads, environment),
            Backend::Jit => self.compile_natively(limits)?.run(environment),
        };
        outcome.map_err(|error| self.failure(&error, limits))
    }

    pub(crate) fn compile_natively(&self, limits: Limits) -> Result<lamb_jit::Compiled<'_>, Error> {
        let polls = limits.time.is_some() || limits.is_interruptible;
        lamb_jit::compile(
            &self.quads,
            &lamb_jit::Settings { polls, memory: limits.memory, ..Default::default() },
        )
        .map_err(|cause| Error::native(cause).help("run the program with `--interp`"))
    }

    pub(crate) fn failure(&self, error: &RunError, limits: Limits) -> Error {
        match &error.fault {
            Fault::Output(cause) => Error::output(cause),
            _ => Error::in_source(
                Status::Failed,
                &self.source,
                vec![explain(error, &self.quads, self.notation.language(), limits)],
            ),
        }
    }
}
