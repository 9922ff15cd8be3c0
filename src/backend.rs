//! Runs a program on either back end.

use std::time::{Duration, Instant};

use lamb_driver::watch::{PATIENCE, Replay, Tape};
use lamb_driver::{Error, Limits, Program, Status};
use lamb_jit::{CompileError, Compiled, Policy, Settings};
use lamb_opt::{PASSES, Pass, PassSet};
use lamb_runtime::{Environment, RunError};

use crate::{machine, trial};

/// A way to run a program. Both give the same output and the same errors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// Runs the quadruples as they are.
    Interpreter,
    /// Compiles them to native code first.
    Jit,
}

/// How a run ended. The outer error says that it could not start.
pub(crate) type Outcome = Result<Result<(), RunError>, Error>;

impl Backend {
    pub(crate) fn run(
        self,
        program: &Program,
        environment: Environment<'_>,
        limits: Limits,
    ) -> Outcome {
        Ok(match self {
            Self::Interpreter => lamb_vm::run(&program.quads, environment),
            Self::Jit => {
                compile_natively(program, limits)?.run(environment).map_err(refusal)?.outcome
            }
        })
    }

    /// Returns how long it may take to find the calls that led to an error. One who has chosen the
    /// interpreter waits for them.
    pub(crate) fn patience(self, limits: Limits) -> Duration {
        match self {
            Self::Interpreter => limits.time.map_or(Duration::MAX, |limit| limit.max(PATIENCE)),
            Self::Jit => PATIENCE,
        }
    }

    pub(crate) fn run_explained(
        self,
        program: &Program,
        environment: Environment<'_>,
        limits: Limits,
    ) -> Result<(), Error> {
        let run = |environment: Environment<'_>| self.run(program, environment, limits);
        explained(program, environment, limits, Some(self.patience(limits)), run)
    }
}

/// Calls `run`, and flushes its output. Given some patience, an error lists the calls that led to it.
pub(crate) fn explained(
    program: &Program,
    environment: Environment<'_>,
    limits: Limits,
    patience: Option<Duration>,
    run: impl FnOnce(Environment<'_>) -> Outcome,
) -> Result<(), Error> {
    let Environment { input, output, results, seed, memory, stop } = environment;
    let mut tape = Tape::default();
    let input = &mut tape.recording(input);
    let outcome = run(Environment { input, output: &mut *output, results, seed, memory, stop });
    let flushed = output.flush().map_err(|cause| Error::output(&cause));
    let Err(error) = outcome? else { return flushed };
    let Some(patience) = patience else { return Err(program.failure(&error, limits)) };
    let start = Instant::now();
    let (char_lists, clock) = (results.char_lists, &|| start.elapsed());
    Err(Replay { input: &tape, seed, char_lists, patience, clock }.failure(program, &error, limits))
}

/// Runs a program in the way that is likely to end soonest: see [`trial`].
pub(crate) fn run_soonest(
    program: &Program,
    environment: Environment<'_>,
    limits: Limits,
) -> Outcome {
    let Some(ended) = trial::run(&program.quads, &environment) else {
        return Backend::Jit.run(program, environment, limits);
    };
    environment.output.write_all(&ended.output).map_err(|cause| Error::output(&cause))?;
    Ok(ended.outcome)
}

pub(crate) fn compile_natively(program: &Program, limits: Limits) -> Result<Compiled<'_>, Error> {
    compile_for(machine::threads(limits.threads), Policy::Thrifty, program, limits)
}

/// Compiles for this many threads, whatever the machine has.
pub(crate) fn compile_for(
    threads: usize,
    policy: Policy,
    program: &Program,
    limits: Limits,
) -> Result<Compiled<'_>, Error> {
    let polls = limits.time.is_some() || limits.is_interruptible;
    let optimiser = lamb_opt::Settings { polls, helpers: threads - 1, ..optimiser_settings()? };
    let settings = Settings { optimiser, policy, memory: limits.memory, ..Settings::default() };
    lamb_jit::compile(&program.quads, &settings).map_err(refusal)
}

/// Reports that a program could not be compiled to native code, and suggests the interpreter.
pub(crate) fn refusal(cause: CompileError) -> Error {
    native_error(cause).help("run the program with `--interp`")
}

/// Returns the default settings without the passes that `LAMB_SKIP_PASSES` lists. Turning passes
/// off one by one finds a faulty one.
pub(crate) fn optimiser_settings() -> Result<lamb_opt::Settings, Error> {
    let optional_pass = |name: &str| {
        Pass::named(name).filter(|pass| pass.is_optional).ok_or_else(|| {
            let choices: Vec<&str> =
                PASSES.iter().filter(|pass| pass.is_optional).map(|pass| pass.name).collect();
            Error::new(
                Status::Usage,
                format!("LAMB_SKIP_PASSES names {name:?}, which is no optional pass"),
            )
            .help(format!("the choices are: {}", choices.join(" ")))
        })
    };
    let names = std::env::var("LAMB_SKIP_PASSES").unwrap_or_default();
    let names = names.split([',', ' ']).filter(|name| !name.is_empty());
    let skipped = PassSet::of(names.map(optional_pass).collect::<Result<Vec<_>, _>>()?);
    Ok(lamb_opt::Settings { skipped, ..lamb_opt::Settings::default() })
}

/// Reports that native code could not be generated, with no advice.
pub(crate) fn native_error(cause: CompileError) -> Error {
    Error::new(Status::Failed, cause.to_string())
}
