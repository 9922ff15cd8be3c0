//! `lamb run` compiles and runs a program.

use std::io;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use lamb_driver::{Error, Limits, Notation, Program, Source, Status};
use lamb_frontend::{Entry, Language};
use lamb_listing::{Form, Listing};
use lamb_profile::Division;
use lamb_runtime::{CharLists, Environment, MemoryLimit, Random, Results};

use super::output::tell;
use super::reading::Reading;
use super::watchdog::{Output, with_watchdog};
use super::watching::Watching;
use super::{files, values};
use crate::{Backend, backend, machine};

/// A wrong jump easily makes a listing endless, and a student may not expect that.
const TIME_FOR_A_LISTING: Duration = Duration::from_secs(10);

/// Run a program, an object file, a .quads file, or your own compiler's listing
#[derive(clap::Args, Default)]
#[command(
    after_help = "Examples:\n  lamb run primes.lsh\n  lamb run --interp --eval 'isPrime(97)' primes.lsh\n  lamb run --calls=isPrime --counts primes.lsh"
)]
pub(super) struct Run {
    /// The program, or - for standard input
    #[arg(required_unless_present = "calls")]
    file: Option<PathBuf>,
    /// Compile to native code [default: unless the program ends within 3 ms]
    #[arg(long)]
    jit: bool,
    /// Use the reference interpreter
    #[arg(long, conflicts_with = "jit")]
    interp: bool,
    #[command(flatten)]
    watching: Watching,
    /// Print a Lambdish list of chars as text
    #[arg(long)]
    text: bool,
    /// Print it in quotes, as the REPL does. `lamb test` uses this.
    #[arg(long, hide = true)]
    quoted: bool,
    /// Do not look for the calls that led to an error
    #[arg(long)]
    no_replay: bool,
    /// Run this expression in place of the program's entry or main; statements may come before it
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
        Self { file: Some(file), ..Self::default() }
    }

    pub(super) fn execute(mut self) -> Result<(), Error> {
        let file = self.file.take().or_else(|| self.watching.take_file()).ok_or_else(|| {
            Error::new(Status::Usage, "no program is named").help("write `lamb run --calls FILE`")
        })?;
        let (program, time) = self.load(&file)?;
        // The process is about to end, which frees a large program faster than dropping it does.
        let program = std::mem::ManuallyDrop::new(program);
        if self.ints.range() != program.quads.conventions.ints {
            tell("note: Lambdish has no ints, so `--big-ints` changes nothing");
        }
        let memory = machine::memory_limit(self.max_memory.unwrap_or(MemoryLimit::DEFAULT_BYTES));
        let limits = Limits { memory, time, threads: self.threads, ..Limits::default() };
        let seed = self.seed.unwrap_or_else(Random::fresh_seed);

        let chosen = match (self.interp || self.watching.is_wanted(), self.jit) {
            (true, _) => Some(Backend::Interpreter),
            (_, true) => Some(Backend::Jit),
            _ => Some(default_backend()).filter(|&backend| backend == Backend::Interpreter),
        };
        let patience = (!self.no_replay).then(|| chosen.unwrap_or(Backend::Jit).patience(limits));

        let output = Output::standard();
        let stop = Arc::new(AtomicBool::new(false));
        output.keep_on_termination(self.watching.on_termination(Arc::clone(&stop)));
        let environment = Environment {
            input: &mut io::stdin().lock(),
            output: &mut program.framed(&output),
            results: Results { char_lists: self.char_lists(), copy: None },
            seed,
            memory,
            stop: &stop,
        };
        backend::explained(&program, environment, limits, patience, |environment| {
            with_watchdog(limits.time, &output, environment.stop, || match chosen {
                _ if self.watching.is_wanted() => self.watching.run(&program, environment, &output),
                Some(backend) => backend.run(&program, environment, limits),
                None => backend::run_soonest(&program, environment, limits),
            })
        })
        .inspect_err(|_| _ = output.make_way())
    }

    fn char_lists(&self) -> CharLists {
        match (self.quoted, self.text) {
            (true, _) => CharLists::Quoted,
            (_, true) => CharLists::Text,
            _ => CharLists::Listed,
        }
    }

    /// Returns the program, and how long it may run.
    fn load(&self, file: &Path) -> Result<(Program, Option<Duration>), Error> {
        let profile = self.reading.profile_for(file)?.unwrap_or_default();
        let mut source = files::read_source(file)?;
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
        // A Lambdish file with only functions is not recognised by its content.
        let notation = Notation::recognise(&source, self.reading.lang);
        let Some(language) = notation.map_or(Some(Language::LAMBDISH), Notation::language) else {
            let message = format!("`--eval` needs a source, and `{}` is compiled", source.name);
            return Err(Error::new(Status::Usage, message));
        };
        let entry = Entry { start: source.append("<eval>", 1, entry), constant: None };
        Program::load_with_entry(source, language, entry, self.ints.range())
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

pub(super) fn default_backend() -> Backend {
    let Some(obstacle) = lamb_jit::obstacle() else { return Backend::Jit };
    tell(&format!("note: {obstacle}, so it uses the interpreter"));
    Backend::Interpreter
}
