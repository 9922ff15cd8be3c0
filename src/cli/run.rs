//! `lamb run` compiles and runs a program.

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use lamb_driver::{Error, Limits, Notation, Program, Source, Status, trace};
use lamb_frontend::Language;
use lamb_listing::{Form, Listing};
use lamb_profile::Division;
use lamb_runtime::{Environment, MemoryLimit, Random};

use super::output::tell;
use super::reading::Reading;
use super::watchdog::{Output, with_watchdog};
use super::{files, values};
use crate::{Backend, backend, machine};

/// A wrong jump easily makes a listing endless, and a student may not expect that.
const TIME_FOR_A_LISTING: Duration = Duration::from_secs(10);

/// Run a program, an object file, a .quads file, or your own compiler's listing
#[derive(clap::Args, Default)]
#[command(
    after_help = "Examples:\n  lamb run primes.lsh\n  lamb run --interp --eval 'isPrime(97)' primes.lsh"
)]
pub(super) struct Run {
    /// The program, or - for standard input
    file: PathBuf,
    /// Compile to native code [default: unless the program ends within 3 ms]
    #[arg(long)]
    jit: bool,
    /// Use the reference interpreter
    #[arg(long, conflicts_with = "jit")]
    interp: bool,
    /// Interpret, and write each quadruple and its values to standard error
    #[arg(long, conflicts_with = "jit")]
    trace: bool,
    /// Run this expression in place of a Lambdish program's entry
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    eval: Option<String>,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    ints: values::BigInts,
    /// Make random values repeatable
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Limit the stack, lists, strings and arrays together, as in 64M [default: 2G]
    #[arg(long, value_name = "SIZE", value_parser = values::size)]
    max_memory: Option<u64>,
    /// Stop the program after this long [default: never, or 10 for a listing]
    #[arg(long, value_name = "SECONDS", value_parser = values::seconds)]
    timeout: Option<Duration>,
    /// Keep at most this many cores busy with a Lambdish program [default: all]
    #[arg(long, value_name = "N", value_parser = values::threads)]
    threads: Option<NonZeroUsize>,
}

impl Run {
    pub(super) fn with_defaults(file: PathBuf) -> Self {
        Self { file, ..Self::default() }
    }

    pub(super) fn execute(self) -> Result<(), Error> {
        let (program, time) = self.load()?;
        if self.ints.range() != program.quads.conventions.ints {
            tell("note: Lambdish has no ints, so `--big-ints` changes nothing");
        }
        let memory = machine::memory_limit(self.max_memory.unwrap_or(MemoryLimit::DEFAULT_BYTES));
        let limits = Limits { memory, time, threads: self.threads, ..Limits::default() };
        let seed = self.seed.unwrap_or_else(Random::fresh_seed);

        let output = Output::standard();
        output.keep_on_termination();
        let outcome = with_watchdog(limits.time, &output, |stop| {
            let input = &mut io::stdin().lock();
            let environment =
                Environment { input, output: &mut program.framed(&output), seed, memory, stop };
            match (self.trace, self.interp, self.jit) {
                (true, ..) => {
                    trace::run(&program, environment, &|line| show_trace(line, &output), limits)
                }
                (_, true, _) => Backend::Interpreter.run(&program, environment, limits),
                (_, _, true) => Backend::Jit.run(&program, environment, limits),
                _ => match default_backend() {
                    Backend::Jit => backend::run_soonest(&program, environment, limits),
                    Backend::Interpreter => Backend::Interpreter.run(&program, environment, limits),
                },
            }
        });
        // The process is about to end, which frees a large program faster than dropping it does.
        std::mem::forget(program);
        outcome.and((&output).flush().map_err(|cause| Error::output(&cause)))
    }

    /// Returns the program, and how long it may run.
    fn load(&self) -> Result<(Program, Option<Duration>), Error> {
        let profile = self.reading.profile_for(&self.file)?.unwrap_or_default();
        let mut source = files::read_source(&self.file)?;
        source.options = Arc::new(profile.options());
        let may_be_listing = self.reading.lang.is_none() && self.eval.is_none();
        let Some(form) =
            profile.listing.as_ref().filter(|form| may_be_listing && is_listing(&source, form))
        else {
            return Ok((self.compile(source)?, self.timeout));
        };
        let divides_to_float = profile.int_division == Some(Division::Float);
        let program = Program::of_listing(source, |text| {
            let lifted =
                Listing::read(text, form)?.lift(None, divides_to_float, self.ints.range())?;
            Ok((lifted.quads, lifted.origins))
        })?;
        Ok((program, self.timeout.or(Some(TIME_FOR_A_LISTING))))
    }

    fn compile(&self, mut source: Source) -> Result<Program, Error> {
        let Some(entry) = &self.eval else {
            return Program::load_with(source, self.reading.lang, self.ints.range());
        };
        if Notation::recognise(&source, self.reading.lang)
            .is_some_and(|notation| notation.language() != Some(Language::LAMBDISH))
        {
            let message =
                format!("`--eval` needs a Lambdish source, and `{}` is not one", source.name);
            return Err(Error::new(Status::Usage, message));
        }
        let entry_start = source.append("<eval>", 1, entry);
        Program::load_with_entry(source, entry_start)
    }
}

/// A student's listing may have any name, `.obj` included. So it is what is no file of lamb's own.
fn is_listing(source: &Source, form: &Form) -> bool {
    let is_named = source
        .extension()
        .and_then(Notation::from_extension)
        .is_some_and(|notation| !matches!(notation, Notation::Object));
    let mut words =
        source.text.split(|each: char| !each.is_alphanumeric()).filter(|word| !word.is_empty());
    let names_language = words.next().is_some_and(|first| Language::from_id(first).is_some());
    let is_object =
        names_language && words.next().is_some_and(|version| version.parse::<u8>().is_ok());
    !is_named
        && !is_object
        && Listing::is_in(&source.text, form)
        && Program::load(source.clone(), None).is_err()
}

fn show_trace(line: &str, mut output: &Output) -> io::Result<()> {
    // Flushing first keeps the output and the trace in order when both go to one place.
    output.flush().and_then(|()| io::stderr().write_all(line.as_bytes()))
}

pub(super) fn default_backend() -> Backend {
    let Some(obstacle) = lamb_jit::obstacle() else { return Backend::Jit };
    tell(&format!("note: {obstacle}, so it uses the interpreter"));
    Backend::Interpreter
}
