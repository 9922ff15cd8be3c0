//! One run of a program for the page, within the playground's limits.

use std::io::{BufReader, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use lamb_driver::watch::Tape;
use lamb_driver::{Error, Limits, Program, Status};
use lamb_jit::Compiled;
use lamb_runtime::{Environment, MemoryLimit, Results};

use super::console::{Console, Input};
use super::pipe::{receive, send};
use crate::protocol::limits::{self, MAX_TIME};
use crate::protocol::session::{Ending, Job, Mode, TICK};
use crate::protocol::{recording, request};

/// How long a program gets to notice that its time is up, and so to say where it was.
const GRACE: Duration = Duration::from_millis(500);

type CompileNatively = fn(&Program, Limits) -> Result<Compiled<'_>, Error>;

/// Reads a job from standard input and runs it. `server` is the id of the server's process.
pub fn run_session(
    server: u32,
    memory: MemoryLimit,
    compile: CompileNatively,
) -> Result<(), Error> {
    let mut ending = Ending::default();
    ending.error = run(server, limits::of_run(memory), compile, &mut ending).err();
    send(&ending.message()).map_err(|cause| Error::output(&cause))
}

fn run(
    server: u32,
    limits: Limits,
    compile: CompileNatively,
    ending: &mut Ending,
) -> Result<(), Error> {
    let job @ Job { mode, seed, .. } = request::parse(&receive())?;
    let program = job.draft.compile()?;
    let mut tape = Tape::default();
    let mut console = &Console::new();
    let stop = &AtomicBool::new(false);
    let outcome = thread::scope(|scope| {
        let (_running, ended) = mpsc::channel();
        scope.spawn(move || supervise(console, stop, server, &ended));
        let lines = &mut BufReader::new(Input::of(console));
        let input = &mut tape.recording(lines);
        let output = &mut { console };
        let environment = Environment {
            input,
            output,
            results: Results::default(),
            seed,
            memory: limits.memory,
            stop,
        };
        let outcome = match mode {
            Mode::Interp => lamb_vm::run(&program.quads, environment),
            Mode::Jit | Mode::TimedJit => {
                let time = limits.time.filter(|_| mode == Mode::Jit);
                let compiled = compile(&program, Limits { time, ..limits })
                    .map_err(|error| error.help("choose the interpreter"))?;
                ending.compile_time = console.elapsed();
                let finish = compiled.run(environment);
                finish.map_err(|cause| Error::new(Status::Failed, cause.to_string()))?.outcome
            }
            Mode::Record => {
                let progress = || console.progress();
                lamb_vm::run_future(recording::record(
                    &program,
                    environment,
                    progress,
                    &mut ending.recording,
                ))
            }
        };
        ending.run_time = console.elapsed() - ending.compile_time;
        Ok::<_, Error>(outcome)
    })?;
    console.flush().map_err(|cause| Error::output(&cause))?;
    ending.conclude(outcome, &program, limits, &job.replay(&tape, &|| console.elapsed()))
}

/// Streams the output, and ends a run that is out of time or whose server has gone.
fn supervise(mut console: &Console, stop: &AtomicBool, server: u32, ended: &Receiver<()>) {
    while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
        if console.flush().is_err() || !lamb_system::has_parent(server) {
            std::process::exit(Status::Failed as i32);
        }
        let run_time = console.elapsed();
        stop.store(run_time > MAX_TIME, Ordering::Relaxed);
        if run_time > MAX_TIME + GRACE {
            _ = send(&Ending::overdue(run_time).message());
            std::process::exit(0);
        }
    }
}
