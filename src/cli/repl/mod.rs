//! `lamb repl` reads Lambdish functions and expressions, and prints the value of each expression.

mod command;
mod completion;
mod input;

use std::io;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Instant;

use lamb_driver::{Definitions, Error, Limits, Status};
use lamb_ir::spelling::{did_you_mean, quoted};
use lamb_runtime::{CharLists, Environment, Results};

use super::files::read_source;
use super::output::{report, tell, write_output};
use super::run::default_backend;
use super::watchdog::Output;
use crate::{Backend, machine};
use input::Input;

const HELP: &str = "\
Type a function to define it, or an expression to see its value. Either may take several lines.
`it` stands for the latest value.
  :type EXPR    the type of an expression
  :quads EXPR   the quadruples of an expression or a function; alone, of every function
  :time EXPR    the value of an expression, and how long it took
  :load FILE    define the functions of a file
  :reload       load those files again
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
        let mut session = Session {
            backend: default_backend(),
            stop: &interrupted,
            definitions: Definitions::default(),
            files: Vec::new(),
        };
        self.file.into_iter().try_for_each(|file| session.load(file))?;
        let mut input = Input::open()?;
        while let Some(entry) = input.next(session.definitions.names())? {
            match Definitions::decode(&entry).and_then(|text| session.obey(&text)) {
                Ok(Next::Quit) => break,
                Ok(Next::Continue) => {}
                Err(error) if matches!(error.status, Status::OutputClosed | Status::Unwritable) => {
                    return Err(error);
                }
                Err(error) => report(&error),
            }
            if interrupted.swap(false, Ordering::Relaxed) {
                input.drop_waiting_lines();
            }
        }
        Ok(())
    }
}

enum Next {
    Continue,
    Quit,
}

struct Session<'a> {
    backend: Backend,
    /// Ctrl-C sets this, which ends a run.
    stop: &'a AtomicBool,
    definitions: Definitions,
    /// What `:reload` reads. A file with a mistake is among them, since that is when it is needed.
    files: Vec<PathBuf>,
}

impl Session<'_> {
    fn obey(&mut self, text: &str) -> Result<Next, Error> {
        let definitions = &self.definitions;
        let usage = |message: &str| Err(Error::new(Status::Usage, message));
        match command::split(text).or_else(|| plain_command(text, definitions)) {
            None => self.enter(text),
            Some(("type" | "t", code)) => {
                write_output(&format!("{}\n", definitions.type_of(code)?))
            }
            Some(("quads", code)) => write_output(&definitions.quads_of(code)?),
            Some(("time", "")) => usage("`:time` needs an expression"),
            Some(("time", code)) => {
                let start = Instant::now();
                self.enter(code)?;
                write_output(&format!("({:.3} s)\n", start.elapsed().as_secs_f64()))
            }
            Some(("load" | "l", "" | "-")) => usage("`:load` needs the name of a file"),
            Some(("load" | "l", file)) => self.load(file.into()),
            Some(("reload" | "r", _)) if self.files.is_empty() => usage("no file has been loaded"),
            Some(("reload" | "r", _)) => {
                let sources = self.files.iter().map(|file| read_source(file));
                self.definitions.load(sources.collect::<Result<_, _>>()?)?;
                self.files.iter().for_each(|file| tell(&format!("reloaded {}", file.display())));
                Ok(())
            }
            Some(("help" | "h" | "?", _)) => write_output(HELP),
            Some(("quit" | "q" | "exit", _)) => return Ok(Next::Quit),
            Some((other, _)) => {
                let typed = format!(":{other}");
                let message = format!("there is no command {}", quoted(&typed));
                let help = did_you_mean(&typed, command::NAMES);
                Err(Error::new(Status::Usage, message)
                    .help(help.as_deref().unwrap_or("`:help` lists them")))
            }
        }?;
        Ok(Next::Continue)
    }

    fn load(&mut self, file: PathBuf) -> Result<(), Error> {
        let source = read_source(&file)?;
        if Definitions::takes(&source) {
            self.files.retain(|each| *each != file);
            self.files.push(file);
        }
        self.definitions.load(vec![source])
    }

    /// Defines the functions in a text, and runs its expression, which prints its value.
    fn enter(&mut self, text: &str) -> Result<(), Error> {
        let Some(program) = self.definitions.enter(text)? else { return Ok(()) };
        let limits = Limits { is_interruptible: true, ..machine::default_limits() };
        let value = OnceLock::new();
        self.stop.store(false, Ordering::Relaxed);
        let environment = Environment {
            input: &mut io::empty(),
            output: &mut &Output::standard(),
            results: Results { char_lists: CharLists::Quoted, copy: Some(&value) },
            seed: 0,
            memory: limits.memory,
            stop: self.stop,
        };
        self.backend.run_explained(&program, environment, limits)?;
        self.definitions.remember(&program, value.get());
        Ok(())
    }
}

/// Takes `help`, `exit`, `quit` and `reload` as commands without their colon, unless a function has that name.
fn plain_command<'a>(text: &'a str, definitions: &Definitions) -> Option<(&'a str, &'a str)> {
    let word = text.trim().trim_end_matches("()");
    let is_free = definitions.names().all(|name| name != word);
    (matches!(word, "help" | "exit" | "quit" | "reload") && is_free).then_some((word, ""))
}
