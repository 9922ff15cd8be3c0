//! What `bench`, `test`, `grade` and `serve` start lamb itself for. These are no commands for users.

use std::ffi::OsString;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use clap::Parser;
use lamb_driver::{Error, Program, Status};
use lamb_frontend::Language;
use lamb_ir::IntRange;
use lamb_jit::Finish;
use lamb_runtime::Environment;
use lamb_system::{ProcessLimits, peak_memory};

use super::files::read_source;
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
        #[arg(long, value_parser = values::language())]
        lang: Option<Language>,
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
            Self::Measure { jit, lang, ints, file } => measure(jit, lang, ints.range(), &file),
            Self::Limited { memory, writable, command } => {
                let cause = become_limited(memory, &writable, &command);
                Err(Error::io(
                    Status::Unreadable,
                    &format!("start `{}`", command[0].display()),
                    &cause,
                ))
            }
            #[cfg(feature = "playground")]
            Self::Answer => super::playground::answer(),
            #[cfg(feature = "playground")]
            Self::Session { server } => super::playground::run_session(server),
        }
    }
}

/// Returns only if the command cannot start.
fn become_limited(memory: Option<u64>, writable: &[PathBuf], command: &[OsString]) -> io::Error {
    if !writable.is_empty()
        && let Err(cause) = lamb_system::confine(writable)
    {
        return cause;
    }
    if let Some(memory_bytes) = memory {
        lamb_system::lower_own_limits(ProcessLimits { memory_bytes, processor_time: None });
    }
    let mut other = lamb_system::command(&command[0]);
    other.args(&command[1..]);
    lamb_system::become_command(other)
}

fn measure(
    jit: bool,
    language: Option<Language>,
    ints: IntRange,
    file: &Path,
) -> Result<(), Error> {
    let mut start = Instant::now();
    let mut lap = || std::mem::replace(&mut start, Instant::now()).elapsed().as_secs_f64();
    let (program, limits) =
        (Program::load_with(read_source(file)?, language, ints)?, machine::default_limits());
    let front_end = lap();
    let compiled = jit.then(|| compile_natively(&program, limits)).transpose()?;
    let compile = if jit { lap() } else { 0.0 };

    let (mut output, stop) = (BufWriter::new(io::stdout()), &AtomicBool::new(false));
    let environment = Environment {
        input: &mut io::stdin().lock(),
        output: &mut output,
        seed: 0,
        memory: limits.memory,
        stop,
    };
    let Finish { outcome, restarts } = match &compiled {
        Some(compiled) => compiled.run(environment).map_err(refusal)?,
        None => Finish { outcome: lamb_vm::run(&program.quads, environment), restarts: Vec::new() },
    };
    output.flush().map_err(|cause| Error::output(&cause))?;
    outcome.map_err(|error| program.failure(&error, limits))?;
    super::tell(
        &serde_json::json!([[front_end, compile, lap()], peak_memory(), restarts.len()])
            .to_string(),
    );
    Ok(())
}
