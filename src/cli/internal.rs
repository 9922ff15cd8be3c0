//! The hidden commands that `bench`, `test`, `grade` and `serve` run in child processes of lamb.

use std::ffi::OsString;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use clap::Parser;
use lamb_driver::{Error, Program, Status};
use lamb_ir::IntRange;
use lamb_jit::Finish;
use lamb_runtime::Environment;
use lamb_system::peak_memory;

use super::output::tell;
use super::reading::Reading;
use super::values;
use crate::backend::{compile_natively, refusal};
use crate::machine;

pub(super) const MARKER: &str = "--internal";

#[derive(Parser)]
pub(super) enum Internal {
    /// Runs a program, and then writes its figures to standard error as a JSON array
    Measure {
        #[arg(long)]
        jit: bool,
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
            Self::Measure { jit, reading, ints, file } => {
                measure(jit, &reading, ints.range(), &file)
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

fn measure(jit: bool, reading: &Reading, ints: IntRange, file: &Path) -> Result<(), Error> {
    let mut start = Instant::now();
    let mut lap = || std::mem::replace(&mut start, Instant::now()).elapsed().as_secs_f64();
    let program = Program::load_with(reading.source(file)?, reading.lang, ints)?;
    let limits = machine::default_limits();
    let front_end = lap();
    let compiled = jit.then(|| compile_natively(&program, limits)).transpose()?;
    let compile = if jit { lap() } else { 0.0 };

    let mut output = BufWriter::new(io::stdout());
    let stop = &AtomicBool::new(false);
    let input = &mut io::stdin().lock();
    let environment =
        Environment { input, output: &mut output, seed: 0, memory: limits.memory, stop };
    let Finish { outcome, restarts, sharing } = match &compiled {
        Some(compiled) => compiled.run(environment).map_err(refusal)?,
        None => Finish { outcome: lamb_vm::run(&program.quads, environment), restarts: Vec::new(), sharing: Default::default() },
    };
    output.flush().map_err(|cause| Error::output(&cause))?;
    outcome.map_err(|error| program.failure(&error, limits))?;
    let figures = serde_json::json!([[front_end, compile, lap()], peak_memory(), restarts.len()]);
    tell(&figures.to_string());
    tell(&format!("{sharing:?}"));
    Ok(())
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
