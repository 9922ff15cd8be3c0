//! `lamb run`

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Duration;

use lamb_frontend::Language;
use lamb_runtime::{Environment, MemoryLimit, Random};

use super::values;
use super::watchdog::{Output, with_watchdog};
use crate::explain::Limits;
use crate::source::Source;
use crate::{Backend, Error, Program};

/// Run a program or an object file
#[derive(clap::Args, Default)]
#[command(
    after_help = "Examples:\n  lamb run primes.lsh\n  lamb run --interp --eval 'isPrime(97)' primes.lsh"
)]
pub(super) struct Run {
    /// The program, or - for standard input
    file: PathBuf,
    /// Compile to native code (the default)
    #[arg(long)]
    jit: bool,
    /// Use the reference interpreter
    #[arg(long, conflicts_with = "jit")]
    interp: bool,
    /// Run this expression in place of a Lambdish program's entry
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    eval: Option<String>,
    /// The language [default: from the extension, else the content]
    #[arg(long, value_parser = values::language(), ignore_case = true)]
    lang: Option<Language>,
    /// Make random values repeatable
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Limit the stack, lists, strings and arrays together, as in 64M [default: 2G]
    #[arg(long, value_name = "SIZE", value_parser = values::size)]
    max_memory: Option<u64>,
    /// Stop the program after this long
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds)]
    timeout: Option<Duration>,
}

impl Run {
    pub(super) fn with_defaults(file: PathBuf) -> Self {
        Self { file, ..Self::default() }
    }

    pub(super) fn execute(self) -> Result<(), Error> {
        let source = Source::read(&self.file)?;
        let program = match &self.eval {
            Some(entry) => Program::load_with_entry(source, self.lang, entry)?,
            None => Program::load(source, self.lang)?,
        };
        let memory = self.max_memory.map_or_else(MemoryLimit::default, MemoryLimit::new);
        let limits = Limits { memory, time: self.timeout };
        let (backend, seed) = (self.backend(), self.seed.unwrap_or_else(Random::fresh_seed));

        let output = Output::standard();
        let outcome = with_watchdog(limits.time, &output, |stop| {
            let (input, output) = (&mut io::stdin().lock(), &mut &output);
            program.execute(backend, Environment { input, output, seed, memory, stop }, limits)
        });
        // The process is about to end, which frees a large program faster than dropping it does.
        std::mem::forget(program);
        outcome.and((&output).flush().map_err(|cause| Error::output(&cause)))
    }

    fn backend(&self) -> Backend {
        if self.interp {
            Backend::Interpreter
        } else if self.jit || lamb_jit::is_supported() {
            Backend::Jit
        } else {
            super::tell(
                "note: lamb has no native code for this machine, so it uses the interpreter",
            );
            Backend::Interpreter
        }
    }
}
