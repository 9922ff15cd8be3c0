//! Most programs end sooner than they could be compiled. So a run with no choice of back end starts
//! with a short *trial* on the interpreter. A trial reads nothing and holds its output back. If it
//! does not reach the end, nothing of it has been seen, and the program starts again as native code.

use std::io::{self, BufReader, Read};
use std::time::{Duration, Instant};

use lamb_ir::Verified;
use lamb_runtime::{Environment, Fault, MemoryLimit, RunError};
use lamb_vm::Deadline;

/// This is about the least time that a small program takes to compile.
const TIME: Duration = Duration::from_millis(3);
/// More than this takes longer to set up than the trial lasts.
const MEMORY_BYTES: usize = 1 << 20;

/// What a trial wrote, and how the program ended.
pub(crate) struct Ended {
    pub(crate) output: Vec<u8>,
    pub(crate) outcome: Result<(), RunError>,
}

/// An input that refuses to be read, and remembers that it was asked.
struct NoInput {
    was_asked: bool,
}

impl Read for NoInput {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        self.was_asked = true;
        Err(io::ErrorKind::Unsupported.into())
    }
}

/// Returns `None` if the program needs input, or more time or memory than a trial has.
pub(crate) fn run(program: &Verified, real: &Environment<'_>) -> Option<Ended> {
    let start = Instant::now();
    let mut input = BufReader::new(NoInput { was_asked: false });
    let mut output = Vec::new();
    let memory = MemoryLimit { bytes: real.memory.bytes.min(MEMORY_BYTES), ..real.memory };
    let environment = Environment {
        input: &mut input,
        output: &mut output,
        results: real.results,
        seed: real.seed,
        memory,
        stop: real.stop,
    };
    let deadline = &mut Deadline::new(|_| start.elapsed() >= TIME);
    let outcome = lamb_vm::watch(program, environment, &mut [deadline]);
    let was_cut_short = outcome
        .as_ref()
        .is_err_and(|error| matches!(error.fault, Fault::Stopped | Fault::OutOfMemory));
    (!was_cut_short && !input.get_ref().was_asked).then_some(Ended { output, outcome })
}
