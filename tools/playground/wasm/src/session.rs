//! Runs one program on the interpreter, in a web worker.
//!
//! A web worker can block for a message only if the site sends special HTTP headers, which a plain
//! file host does not. So the run is a future, which pauses when it needs input and is polled again
//! once the line has come.

use std::cell::{Cell, RefCell};
use std::io::{self, BufReader, Cursor, Read, Write};
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use lamb_driver::Error;
use lamb_driver::watch::Tape;
use lamb_playground::protocol::limits::{self, MAX_MEMORY, MAX_TIME};
use lamb_playground::protocol::session::{Ending, Job, Mode, TICK, Transcript};
use lamb_playground::protocol::{recording, request};
use lamb_runtime::{Environment, Fault, MemoryLimit, Results};
use lamb_vm::{TICK_STEPS, Watcher};

use crate::boundary::{clock, receive, send};

/// How many quadruples run between two looks at the clock.
const SLICE: u64 = 400 * TICK_STEPS;

pub(crate) async fn run() {
    let mut ending = Ending::default();
    ending.error = attempt(&mut ending).await.err();
    send(&ending.message());
}

async fn attempt(ending: &mut Ending) -> Result<(), Error> {
    let job: Job = request::parse(&String::from_utf8_lossy(&receive().unwrap_or_default()))?;
    let program = job.draft.compile()?;
    let limits = limits::of_run(MemoryLimit::new(MAX_MEMORY));
    let console = &Console { start: clock().into(), ..Console::default() };
    let input = Input { console, line: Cursor::default(), asked_at: None, has_ended: false };
    let mut tape = Tape::default();
    let input = &mut BufReader::new(input);
    let environment = Environment {
        input: &mut tape.recording(input),
        output: &mut { console },
        results: Results::default(),
        seed: job.seed,
        memory: limits.memory,
        stop: &AtomicBool::new(false),
    };
    let outcome = match job.mode {
        Mode::Jit | Mode::TimedJit => return Err(request::needs_server()),
        Mode::Interp => {
            lamb_vm::watch_pausing(&program.quads, environment, &mut [&mut { console }]).await
        }
        Mode::Record => {
            let progress = || console.transcript.borrow().progress();
            recording::record(&program, environment, progress, &mut ending.recording).await
        }
    };
    ending.run_time = console.elapsed();
    console.send_output();
    ending.conclude(outcome, &program, limits, &job.replay(&tape, &clock))
}

#[derive(Default)]
struct Console {
    transcript: RefCell<Transcript>,
    /// When the run started. It is moved later by each wait for input, so that waiting does not
    /// count.
    start: Cell<Duration>,
    last_sent: Cell<Duration>,
}

impl Console {
    fn elapsed(&self) -> Duration {
        clock().saturating_sub(self.start.get())
    }

    fn send_output(&self) {
        self.last_sent.set(clock());
        self.transcript.borrow_mut().take_unsent().iter().for_each(send);
    }
}

impl Watcher for &Console {
    fn tick(&mut self, steps: u64) -> Result<(), Fault> {
        if !steps.is_multiple_of(SLICE) {
            return Ok(());
        }
        if clock() > self.last_sent.get() + TICK {
            self.send_output();
        }
        if self.elapsed() > MAX_TIME { Err(Fault::Stopped) } else { Ok(()) }
    }
}

impl Write for &Console {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.transcript.borrow_mut().add_output(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.send_output();
        Ok(())
    }
}

struct Input<'a> {
    console: &'a Console,
    line: Cursor<Vec<u8>>,
    asked_at: Option<Duration>,
    has_ended: bool,
}

impl Read for Input<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.line.position() == self.line.get_ref().len() as u64 && !self.has_ended {
            let Some(asked_at) = self.asked_at.take() else {
                send(&self.console.transcript.borrow_mut().ask_for_line());
                self.asked_at = Some(clock());
                return Err(io::ErrorKind::WouldBlock.into());
            };
            self.console.start.update(|start| start + clock().saturating_sub(asked_at));
            self.line = Cursor::new(receive().unwrap_or_default());
            // A read cannot pause within a line, so one with no line end is the last.
            self.has_ended = !self.line.get_ref().ends_with(b"\n");
        }
        self.line.read(buffer)
    }
}
