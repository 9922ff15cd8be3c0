//! `lamb repl`

mod completion;
mod input;
mod session;

use std::path::{Path, PathBuf};

use lamb_driver::{Error, Status};
use lamb_ir::spelling::quoted;

use super::write_output;
use input::Input;
use session::Session;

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
        let mut session = Session::new();
        self.file.iter().try_for_each(|file| session.load(file))?;
        let mut input = Input::open()?;
        while let Some(entry) = input.next(session.names())? {
            let text = match session::decoded(&entry) {
                Ok(text) => text,
                Err(error) => {
                    super::report(&error);
                    continue;
                }
            };
            let outcome = match command(&text).or_else(|| plain_command(&text, &session)) {
                None => session.enter(&text),
                Some(("type" | "t", expression)) => session.show_type(expression),
                Some(("quads", expression)) => session.show_quads(expression),
                Some(("load" | "l", "" | "-")) => {
                    Err(Error::new(Status::Usage, "`:load` needs the name of a file"))
                }
                Some(("load" | "l", file)) => session.load(Path::new(file)),
                Some(("help" | "h" | "?", _)) => write_output(HELP),
                Some(("quit" | "q" | "exit", _)) => break,
                Some((other, _)) => Err(Error::new(
                    Status::Usage,
                    format!("there is no command {}", quoted(&format!(":{other}"))),
                )
                .help("`:help` lists them")),
            };
            match outcome {
                Err(error) if matches!(error.status, Status::OutputClosed | Status::Unwritable) => {
                    return Err(error);
                }
                Err(error) => super::report(&error),
                Ok(()) => {}
            }
            if session.take_interrupt() {
                input.drop_waiting_lines();
            }
        }
        Ok(())
    }
}

/// The name of the command that a text starts with, and the rest.
fn command(text: &str) -> Option<(&str, &str)> {
    let text = text.trim().strip_prefix(':')?;
    Some(
        text.split_once(char::is_whitespace)
            .map_or((text, ""), |(name, rest)| (name, rest.trim_start())),
    )
}

/// What people type to any prompt, unless they have given the word a meaning.
fn plain_command<'a>(text: &'a str, session: &Session) -> Option<(&'a str, &'a str)> {
    let word = text.trim().trim_end_matches("()");
    let is_free = session.names().all(|name| name != word);
    (matches!(word, "help" | "exit" | "quit") && is_free).then_some((word, ""))
}
