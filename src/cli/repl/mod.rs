//! `lamb repl` reads Lambdish functions and expressions, and prints the value of each expression.

mod command;
mod completion;
mod input;

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use lamb_driver::{Definitions, Error, Limits, Program, Status};
use lamb_ir::spelling::quoted;
use lamb_runtime::Environment;

use super::files::read_source;
use super::output::{report, write_output};
use super::run::default_backend;
use super::watchdog::Output;
use crate::{Backend, machine};
use input::Input;

const HELP: &str = "\
Type a function to define it, or an expression to see its value. Either may take several lines.
  :type EXPR    the type of an expression
  :quads EXPR   the quadruples of an expression or a function; alone, of every function
  :load FILE    define the functions of a file
  :help         this text
  :quit         leave, as Ctrl-D does
`help`, `quit` and `exit` work without the colon too. Tab completes names and files.
Ctrl-C stops a running expression, or drops what you have typed.
";

/// Try Lambdish interactively
#[derive(clap::Args)]
#[command(after_help = "Example:\n  lamb repl primes.lsh")]
pub(super) struct Repl {
    /// A program whose functions to start with
    file: Option<PathBuf>,
}

impl Repl {
    pub(super) fn execute(self) -> Result<(), Error> {
        let interrupted = Arc::new(AtomicBool::new(false));
        lamb_system::catch_interrupts(Arc::clone(&interrupted));
        let backend = default_backend();
        let mut definitions = Definitions::default();
        self.file.iter().try_for_each(|file| definitions.load(read_source(file)?))?;
        let mut input = Input::open()?;
        while let Some(entry) = input.next(definitions.names())? {
            let text = match Definitions::decode(&entry) {
                Ok(text) => text,
                Err(error) => {
                    report(&error);
                    continue;
                }
            };
            let outcome = match command::split(&text).or_else(|| plain_command(&text, &definitions))
            {
                None => definitions.enter(&text).and_then(|program| {
                    program.map_or(Ok(()), |program| evaluate(&program, backend, &interrupted))
                }),
                Some(("type" | "t", expression)) => {
                    definitions.type_of(expression).and_then(|ty| write_output(&format!("{ty}\n")))
                }
                Some(("quads", expression)) => {
                    definitions.quads_of(expression).and_then(|quads| write_output(&quads))
                }
                Some(("load" | "l", "" | "-")) => {
                    Err(Error::new(Status::Usage, "`:load` needs the name of a file"))
                }
                Some(("load" | "l", file)) => {
                    read_source(Path::new(file)).and_then(|source| definitions.load(source))
                }
                Some(("help" | "h" | "?", _)) => write_output(HELP),
                Some(("quit" | "q" | "exit", _)) => break,
                Some((other, _)) => {
                    let message = format!("there is no command {}", quoted(&format!(":{other}")));
                    Err(Error::new(Status::Usage, message).help("`:help` lists them"))
                }
            };
            match outcome {
                Err(error) if matches!(error.status, Status::OutputClosed | Status::Unwritable) => {
                    return Err(error);
                }
                Err(error) => report(&error),
                Ok(()) => {}
            }
            if interrupted.swap(false, Ordering::Relaxed) {
                input.drop_waiting_lines();
            }
        }
        Ok(())
    }
}

/// Runs an expression, which prints its value. Ctrl-C sets `stop`, which ends the run.
fn evaluate(program: &Program, backend: Backend, stop: &AtomicBool) -> Result<(), Error> {
    let limits = Limits { is_interruptible: true, ..machine::default_limits() };
    let mut output = &Output::standard();
    let input = &mut io::empty();
    stop.store(false, Ordering::Relaxed);
    let environment =
        Environment { input, output: &mut output, seed: 0, memory: limits.memory, stop };
    let outcome = backend.run(program, environment, limits);
    outcome.and(output.flush().map_err(|cause| Error::output(&cause)))
}

/// Takes `help`, `exit` and `quit` as commands without their colon, unless a function has that name.
fn plain_command<'a>(text: &'a str, definitions: &Definitions) -> Option<(&'a str, &'a str)> {
    let word = text.trim().trim_end_matches("()");
    let is_free = definitions.names().all(|name| name != word);
    (matches!(word, "help" | "exit" | "quit") && is_free).then_some((word, ""))
}
