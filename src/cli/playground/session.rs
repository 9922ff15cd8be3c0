//! One run of a program for the page, within the playground's limits.

use std::io::{self, BufReader, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use lamb_driver::page::{recording, reply};
use lamb_driver::{Error, Limits, Status, explain};
use lamb_runtime::{Environment, Fault};
use serde::Deserialize;
use serde_json::{Value, json};

use super::console::{Console, Input};
use super::{Draft, MOST_MEMORY, MOST_OUTPUT, MOST_TIME, receive, send};
use crate::backend::{compile_natively, refusal};
use crate::machine;

/// How often output goes to the page.
const TICK: Duration = Duration::from_millis(25);
/// How long a program gets to notice that its time is up, and so to say where it was.
const GRACE: Duration = Duration::from_millis(500);

#[derive(Deserialize)]
struct Job {
    #[serde(flatten)]
    draft: Draft,
    mode: Mode,
    seed: u64,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Mode {
    Interp,
    Jit,
    /// Without the polls that a time limit adds, and so as fast as under `lamb run`.
    TimedJit,
    Record,
}

#[derive(Default)]
struct Ending {
    error: Option<Error>,
    compile_time: Duration,
    run_time: Duration,
    is_out_of_time: bool,
    recording: Value,
}

pub(in crate::cli) fn run_session(server: u32) -> Result<(), Error> {
    let mut ending = Ending::default();
    ending.error = receive().and_then(|job| run(job, server, &mut ending)).err();
    ending.send().map_err(|cause| Error::output(&cause))
}

fn run(Job { draft, mode, seed }: Job, server: u32, ending: &mut Ending) -> Result<(), Error> {
    let program = draft.compile()?;
    let memory = machine::memory_limit(MOST_MEMORY);
    let limits = Limits { memory, time: Some(MOST_TIME), are_fixed: true, ..Limits::default() };
    let (mut console, stop) = (&Console::new(), &AtomicBool::new(false));
    let outcome = thread::scope(|scope| {
        let (_running, ended) = mpsc::channel();
        scope.spawn(move || supervise(console, stop, server, &ended));
        let (input, output) = (&mut BufReader::new(Input::of(console)), &mut { console });
        let environment = Environment { input, output, seed, memory, stop };
        let outcome = match mode {
            Mode::Interp => lamb_vm::run(&program.quads, environment),
            Mode::Jit | Mode::TimedJit => {
                let time = limits.time.filter(|_| mode == Mode::Jit);
                let compiled = compile_natively(&program, Limits { time, ..limits })?;
                ending.compile_time = console.elapsed();
                compiled.run(environment).map_err(refusal)?.outcome
            }
            Mode::Record => recording::record(
                &program,
                environment,
                || console.bytes_written(),
                &mut ending.recording,
            ),
        };
        ending.run_time = console.elapsed() - ending.compile_time;
        Ok::<_, Error>(outcome)
    })?;
    console.flush().map_err(|cause| Error::output(&cause))?;
    ending.is_out_of_time =
        outcome.as_ref().is_err_and(|error| matches!(error.fault, Fault::Stopped));
    outcome.map_err(|error| match &error.fault {
        Fault::Output(cause) if cause.kind() == io::ErrorKind::QuotaExceeded => {
            let message =
                format!("too much output: the playground shows at most {} MiB", MOST_OUTPUT >> 20);
            Error::new(Status::Failed, message).help(explain::FIXED_TIME_HELP)
        }
        _ => program.failure(&error, limits),
    })
}

/// Streams the output, and ends a run that is out of time or whose server has gone.
fn supervise(mut console: &Console, stop: &AtomicBool, server: u32, ended: &Receiver<()>) {
    while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
        if console.flush().is_err() || !lamb_system::has_parent(server) {
            std::process::exit(Status::Failed as i32);
        }
        let run_time = console.elapsed();
        stop.store(run_time > MOST_TIME, Ordering::Relaxed);
        if run_time > MOST_TIME + GRACE {
            let error = Error::new(Status::Failed, explain::out_of_time(MOST_TIME));
            let error = Some(error.help(explain::FIXED_TIME_HELP));
            _ = Ending { error, run_time, is_out_of_time: true, ..Ending::default() }.send();
            std::process::exit(0);
        }
    }
}

impl Ending {
    fn send(self) -> io::Result<()> {
        send(&json!({
            "kind": "ended", "failure": self.error.as_ref().map(reply::failure),
            "compileSeconds": self.compile_time.as_secs_f64(), "runSeconds": self.run_time.as_secs_f64(),
            "isOutOfTime": self.is_out_of_time, "recording": self.recording,
        }))
    }
}
