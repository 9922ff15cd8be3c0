//! The hidden commands that `bench`, `test`, `grade` and `serve` run in child processes of lamb.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::Parser;
use lamb_driver::{Error, Status};

use super::measure::{Way, measure};
use super::reading::Reading;
use super::values;
#[cfg(feature = "playground")]
use crate::{backend::compile_natively, machine};

pub(super) const MARKER: &str = "--internal";

#[derive(Parser)]
pub(super) enum Internal {
    /// Runs a program, and then writes its figures to standard error as JSON
    Measure {
        #[arg(long, value_enum)]
        way: Way,
        #[command(flatten)]
        reading: Reading,
        #[command(flatten)]
        ints: values::BigInts,
        file: PathBuf,
    },
    /// Becomes another program, with a limit on its memory and on where it may write
    Limited {
        #[arg(long)]
        memory: Option<u64>,
        /// Without any such folder, the program is not confined
        #[arg(long)]
        writable: Vec<PathBuf>,
        #[arg(required = true)]
        command: Vec<OsString>,
    },
    /// Answers one question from the playground's page
    #[cfg(feature = "playground")]
    Answer,
    /// Runs one program for that page
    #[cfg(feature = "playground")]
    Session {
        /// The process of the server, without which the run is of no use
        server: u32,
    },
}

impl Internal {
    pub(super) fn requested() -> Option<Self> {
        let mut arguments = std::env::args_os().skip(1).peekable();
        (arguments.peek()? == MARKER).then(|| Self::parse_from(arguments))
    }

    pub(super) fn execute(self) -> Result<(), Error> {
        match self {
            Self::Measure { way, reading, ints, file } => {
                measure(way, &reading, ints.range(), &file)
            }
            Self::Limited { memory, writable, command } => {
                let action = format!("start `{}`", command[0].display());
                let cause = lamb_system::become_limited(memory, &writable, &command);
                Err(Error::io(Status::Unreadable, &action, &cause))
            }
            #[cfg(feature = "playground")]
            Self::Answer => answer_question(),
            #[cfg(feature = "playground")]
            Self::Session { server } => {
                let memory = machine::memory_limit(lamb_playground::protocol::limits::MAX_MEMORY);
                lamb_playground::worker::run_session(server, memory, compile_natively)
            }
        }
    }
}

/// Gives the playground what only a native lamb has: the embedded files and the JIT's stages.
#[cfg(feature = "playground")]
fn answer_question() -> Result<(), Error> {
    use include_dir::{Dir, include_dir};
    use lamb_jit::inspect::{assembly, cranelift_ir};
    use lamb_playground::protocol::question::Host;
    use lamb_playground::worker;

    use crate::backend::{native_error, optimiser_settings};

    static EXAMPLES: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/examples");
    static MANUAL: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/docs");
    worker::answer(&Host {
        examples: || worker::texts_in(&EXAMPLES),
        manual: || worker::texts_in(&MANUAL),
        optimiser: optimiser_settings,
        cranelift_ir: Some(|quads, settings| cranelift_ir(quads, settings).map_err(native_error)),
        assembly: Some(|quads, settings| assembly(quads, settings).map_err(native_error)),
    })
}
