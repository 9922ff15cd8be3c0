//! The messages of a run: the job that starts it, its output, its requests for input, and its end.

use std::io;
use std::time::Duration;

use lamb_driver::render::printable;
use lamb_driver::watch::{PATIENCE, Replay, Tape};
use lamb_driver::{Error, Limits, Program, Status, explain};
use lamb_runtime::{CharLists, Fault, RunError};
use serde::Deserialize;
use serde_json::{Value, json};

use super::limits::{MAX_OUTPUT, MAX_TIME};
use super::reply;
use super::request::Draft;

/// How often output goes to the page.
pub const TICK: Duration = Duration::from_millis(25);

#[derive(Deserialize)]
pub struct Job {
    #[serde(flatten)]
    pub draft: Draft,
    pub mode: Mode,
    pub seed: u64,
}

impl Job {
    pub fn replay<'a>(&self, input: &'a Tape, clock: &'a dyn Fn() -> Duration) -> Replay<'a> {
        Replay { input, seed: self.seed, char_lists: CharLists::Listed, patience: PATIENCE, clock }
    }
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Mode {
    Interp,
    Jit,
    /// Native code without the checks for the time limit, so that it is as fast as under `lamb
    /// run`.
    TimedJit,
    Record,
}

/// How far a run's input and output have got.
#[derive(Clone, Copy, Default)]
pub struct Progress {
    pub(super) output_bytes: usize,
    pub(super) input_lines: usize,
}

/// Buffers a run's output, and enforces the limit on it. Control characters are replaced before the
/// bytes are counted.
#[derive(Default)]
pub struct Transcript {
    unsent: String,
    progress: Progress,
}

impl Transcript {
    pub fn progress(&self) -> Progress {
        self.progress
    }

    /// The back ends write whole strings, so no character is split.
    pub fn add_output(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let room = MAX_OUTPUT - self.progress.output_bytes;
        let text = printable(&String::from_utf8_lossy(&bytes[..bytes.len().min(room + 1)]));
        let fitting = &text[..text.floor_char_boundary(room)];
        self.unsent += fitting;
        self.progress.output_bytes += fitting.len();
        match fitting.len() < text.len() {
            true => Err(io::ErrorKind::QuotaExceeded.into()),
            false => Ok(bytes.len()),
        }
    }

    /// Returns a message with the output that has not been sent yet, if there is any.
    pub fn take_unsent(&mut self) -> Option<Value> {
        let text = std::mem::take(&mut self.unsent);
        (!text.is_empty()).then(|| json!({ "kind": "output", "text": text }))
    }

    /// Returns the message that asks for a line of input.
    pub fn ask_for_line(&mut self) -> Value {
        self.progress.input_lines += 1;
        json!({ "kind": "waiting" })
    }
}

#[derive(Default)]
pub struct Ending {
    pub error: Option<Error>,
    pub compile_time: Duration,
    pub run_time: Duration,
    is_out_of_time: bool,
    pub recording: Value,
}

impl Ending {
    /// Ends a run that did not stop at its time limit. The error cannot say where the program was.
    pub fn overdue(run_time: Duration) -> Self {
        let error = Error::new(Status::Failed, explain::out_of_time(MAX_TIME));
        let error = Some(error.help(explain::FIXED_TIME_HELP));
        Self { error, run_time, is_out_of_time: true, ..Self::default() }
    }

    pub fn conclude(
        &mut self,
        outcome: Result<(), RunError>,
        program: &Program,
        limits: Limits,
        replay: &Replay<'_>,
    ) -> Result<(), Error> {
        let Err(error) = outcome else { return Ok(()) };
        self.is_out_of_time = matches!(error.fault, Fault::Stopped);
        if matches!(&error.fault, Fault::Output(cause) if cause.kind() == io::ErrorKind::QuotaExceeded)
        {
            let mebibytes = MAX_OUTPUT >> 20;
            let message = format!("too much output: the playground shows at most {mebibytes} MiB");
            return Err(Error::new(Status::Failed, message).help(explain::FIXED_TIME_HELP));
        }
        Err(replay.failure(program, &error, limits))
    }

    pub fn message(self) -> Value {
        let mut message = json!({
            "kind": "ended", "failure": self.error.as_ref().map(reply::failure),
            "compileSeconds": self.compile_time.as_secs_f64(), "runSeconds": self.run_time.as_secs_f64(),
            "isOutOfTime": self.is_out_of_time,
        });
        message["recording"] = self.recording;
        message
    }
}
