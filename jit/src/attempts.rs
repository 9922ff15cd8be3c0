//! Compiles and runs a program, and does both again if one of the optimiser's speculations fails.

use std::time::{Duration, Instant};

use lamb_ir::Verified;
use lamb_opt::ssa::{Module, Speculation};
use lamb_opt::{Firings, SpeculationLog};
use lamb_runtime::{Environment, Fault, RunError};

use crate::codegen::{Compiler, failure};
use crate::containment::contained;
use crate::layout::Layout;
use crate::link::{Code, link};
use crate::lower::Target;
use crate::native::{self, Image, Setback, Sharing, Signature};
use crate::{CompileError, Settings, obstacle};

/// If a guard fails this early, the next run keeps the other speculations. After that the program
/// runs with none, so failed speculations cost little more than one extra run.
const MAX_RETRY_TIME: Duration = Duration::from_millis(20);
const MAX_SPECULATIVE_RUNS: usize = 4;

/// A program's native code, which is freed with this.
pub struct Compiled<'a> {
    image: Image<'a>,
    code: Code,
    settings: Settings,
    is_speculative: bool,
    pub firings: Firings,
}

pub struct Finish {
    pub outcome: Result<(), RunError>,
    /// The speculation that failed, for each time that the run started again.
    pub restarts: Vec<Speculation>,
    /// What a run that succeeded did with its tasks.
    pub sharing: Sharing,
}

pub fn compile<'a>(
    program: &'a Verified,
    settings: &Settings,
) -> Result<Compiled<'a>, CompileError> {
    match obstacle() {
        Some(obstacle) => Err(failure(obstacle)),
        None => Compiled::new(program, *settings, Some(&SpeculationLog::default())),
    }
}

impl<'a> Compiled<'a> {
    fn new(
        program: &'a Verified,
        settings: Settings,
        log: Option<&SpeculationLog>,
    ) -> Result<Self, CompileError> {
        let optimised = lamb_opt::optimise(program, settings.optimiser, log);
        let layout = Layout::of(program, &optimised.module);
        let compiler = Compiler::new()?;
        let target =
            Target::new(&optimised.module, &optimised.live, &layout, &*compiler.isa, settings);
        let (code, requests) = contained(|| link(&compiler, &target))?;
        let module = &optimised.module;
        let signature =
            |(number, id)| Signature::new(number, &module.gates[&id], &module.functions[id]);
        let gates = target.gates.iter().copied().enumerate().map(signature).collect();
        let has_tasks = !module.gates.is_empty();
        let Module { static_cells, records, movable_arrays, .. } = optimised.module;
        let image = Image {
            program,
            layout,
            requests,
            static_cells,
            records,
            movable_arrays,
            has_tasks,
            gates,
            audits: settings.audits,
        };
        Ok(Self {
            image,
            code,
            settings,
            is_speculative: !optimised.speculations.is_empty(),
            firings: optimised.firings,
        })
    }

    /// Runs the program. It returns an error only if compiling the program again fails.
    pub fn run(&self, environment: Environment<'_>) -> Result<Finish, CompileError> {
        let Environment { input, output, results, seed, memory, stop } = environment;
        let start = Instant::now();
        let mut log = SpeculationLog::default();
        let mut restarts = Vec::new();
        let mut replacement: Option<Self> = None;
        loop {
            let attempt = replacement.as_ref().unwrap_or(self);
            let environment = Environment {
                input: &mut *input,
                output: &mut *output,
                results,
                seed,
                memory,
                stop,
            };
            let Self { image, code, settings, .. } = attempt;
            let mut settings = *settings;
            let (speculation, site) =
                match native::run(image, &code.entries, environment, &settings) {
                    Ok(sharing) => return Ok(Finish { outcome: Ok(()), restarts, sharing }),
                    Err(Setback::FailedGuard(speculation, site)) => (speculation, site),
                    // Only these two come after the result has begun to be written.
                    Err(Setback::Error(error))
                        if !attempt.is_speculative
                            || matches!(error.fault, Fault::Stopped | Fault::Output(_)) =>
                    {
                        return Ok(Finish {
                            outcome: Err(error),
                            restarts,
                            sharing: Sharing::default(),
                        });
                    }
                    // What does not fit beside the other threads may fit without them.
                    Err(Setback::Error(RunError { fault: Fault::OutOfMemory, .. }))
                        if image.has_tasks =>
                    {
                        restarts.push(Speculation::NoError);
                        settings.optimiser.helpers = 0;
                        replacement = Some(Self::new(self.image.program, settings, Some(&log))?);
                        continue;
                    }
                    Err(Setback::Error(error)) => (Speculation::NoError, error.site),
                };
            restarts.push(speculation);
            let is_early =
                restarts.len() < MAX_SPECULATIVE_RUNS && start.elapsed() < MAX_RETRY_TIME;
            let mut speculates_again = log.record_failure(site, speculation) && is_early;
            // A number that is too large for a packed list says nothing against the other
            // speculations.
            if speculation == Speculation::Small && !speculates_again {
                log.stop_packing();
                speculates_again = true;
            }
            replacement =
                Some(Self::new(self.image.program, settings, speculates_again.then_some(&log))?);
        }
    }
}
