//! Times one run of a program, in a child process of `lamb bench`.

use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use lamb_driver::{Error, Program};
use lamb_ir::IntRange;
use lamb_jit::{Finish, Policy, Sharing};
use lamb_runtime::{Environment, Results};
use lamb_system::{peak_memory, processor_time};
use serde::{Deserialize, Serialize};

use super::output::tell;
use super::reading::Reading;
use crate::backend::{compile_for, refusal};
use crate::machine;

/// A run that measures the span finds tasks for this many cores.
pub(super) const MANY_CORES: usize = 64;

/// How to run the program.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(super) enum Way {
    Interp,
    /// In native code, on one thread
    Jit,
    /// In native code, on every core
    Threads,
    /// On one thread that times each task
    Span,
}

/// The figures of one run. Times are in seconds.
#[derive(Clone, Copy, Default, Deserialize, Serialize)]
pub(super) struct Sample {
    pub(super) front_end: f64,
    pub(super) compile: f64,
    pub(super) run: f64,
    /// The time that all threads together spent on a processor, during the run.
    pub(super) cpu: f64,
    /// What would be left of the run with a core for each task.
    pub(super) span: f64,
    pub(super) has_tasks: bool,
    pub(super) peak_memory: Option<u64>,
    /// How often a failed speculation started it again.
    pub(super) restarts: usize,
}

pub(super) fn measure(
    way: Way,
    reading: &Reading,
    ints: IntRange,
    file: &Path,
) -> Result<(), Error> {
    let mut start = Instant::now();
    let mut lap = || std::mem::replace(&mut start, Instant::now()).elapsed().as_secs_f64();
    let program = Program::load_with(reading.source(file)?, reading.lang, ints)?;
    let limits = machine::default_limits();
    let native = match way {
        Way::Interp => None,
        Way::Jit => Some((1, Policy::Thrifty)),
        Way::Threads => Some((machine::threads(None), Policy::Thrifty)),
        Way::Span => Some((MANY_CORES, Policy::Measuring)),
    };
    let front_end = lap();
    let compile = |(threads, policy)| compile_for(threads, policy, &program, limits);
    let compiled = native.map(compile).transpose()?;
    let compile = if compiled.is_some() { lap() } else { 0.0 };

    let cpu_before = processor_time();
    let mut output = BufWriter::new(io::stdout());
    let stop = &AtomicBool::new(false);
    let input = &mut io::stdin().lock();
    let environment = Environment {
        input,
        output: &mut output,
        results: Results::default(),
        seed: 0,
        memory: limits.memory,
        stop,
    };
    let Finish { outcome, restarts, sharing } = match &compiled {
        Some(compiled) => compiled.run(environment).map_err(refusal)?,
        None => {
            let outcome = lamb_vm::run(&program.quads, environment);
            Finish { outcome, restarts: Vec::new(), sharing: Sharing::default() }
        }
    };
    output.flush().map_err(|cause| Error::output(&cause))?;
    outcome.map_err(|error| program.failure(&error, limits))?;
    let run = lap();
    let sample = Sample {
        front_end,
        compile,
        run,
        cpu: processor_time().saturating_sub(cpu_before).as_secs_f64(),
        span: run - sharing.overlap.as_secs_f64(),
        has_tasks: compiled.is_some_and(|compiled| compiled.firings.contains_key("parallelise")),
        peak_memory: peak_memory(),
        restarts: restarts.len(),
    };
    tell(&serde_json::to_string(&sample).expect("it holds only numbers"));
    Ok(())
}
