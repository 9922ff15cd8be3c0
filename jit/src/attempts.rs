//! Compiles and runs a program, and does both again if the optimiser has guessed wrong.

use std::time::{Duration, Instant};

use lamb_ir::Verified;
use lamb_opt::ssa::{Guess, Module};
use lamb_opt::{Firings, Lessons};
use lamb_runtime::{Environment, Fault, RunError};

use crate::codegen::{Compiler, failure};
use crate::containment::contained;
use crate::layout::Layout;
use crate::link::{Code, link};
use crate::lower::Target;
use crate::native::{self, Image, Setback};
use crate::{CompileError, Settings, obstacle};

/// A guess that fails this early is worth replacing with a better one. After that the program runs
/// with no guess, so wrong guesses cost one run and little more.
const PATIENCE: Duration = Duration::from_millis(20);
const MAX_GUESSED_RUNS: usize = 4;

/// A program's native code, which is freed with this.
pub struct Compiled<'a> {
    image: Image<'a>,
    code: Code,
    settings: Settings,
    is_guessed: bool,
    pub firings: Firings,
}

pub struct Finish {
    pub outcome: Result<(), RunError>,
    /// The guess that failed, for each time that the run started again.
    pub restarts: Vec<Guess>,
}

pub fn compile<'a>(
    program: &'a Verified,
    settings: &Settings,
) -> Result<Compiled<'a>, CompileError> {
    match obstacle() {
        Some(obstacle) => Err(failure(obstacle)),
        None => Compiled::new(program, *settings, Some(&Lessons::default())),
    }
}

impl<'a> Compiled<'a> {
    fn new(
        program: &'a Verified,
        settings: Settings,
        lessons: Option<&Lessons>,
    ) -> Result<Self, CompileError> {
        let optimised = lamb_opt::optimise(program, settings.optimiser, lessons);
        let layout = Layout::of(program, &optimised.module);
        let compiler = Compiler::new()?;
        let target =
            Target::new(&optimised.module, &optimised.live, &layout, &*compiler.isa, settings);
        let (code, requests) = contained(|| link(&compiler, &target))?;
        let Module { static_cells, records, movable_arrays, .. } = optimised.module;
        let image = Image {
            program,
            layout,
            requests,
            static_cells,
            records,
            movable_arrays,
            audits: settings.audits,
        };
        Ok(Self {
            image,
            code,
            settings,
            is_guessed: !optimised.speculations.is_empty(),
            firings: optimised.firings,
        })
    }

    /// It fails only if a second compilation does.
    pub fn run(&self, environment: Environment<'_>) -> Result<Finish, CompileError> {
        let Environment { input, output, seed, memory, stop } = environment;
        let (start, mut lessons, mut restarts) = (Instant::now(), Lessons::default(), Vec::new());
        let mut replacement: Option<Self> = None;
        loop {
            let attempt = replacement.as_ref().unwrap_or(self);
            let environment =
                Environment { input: &mut *input, output: &mut *output, seed, memory, stop };
            let (guess, site) = match native::run(&attempt.image, &attempt.code, environment) {
                Ok(()) => return Ok(Finish { outcome: Ok(()), restarts }),
                Err(Setback::WrongGuess(guess, site)) => (guess, site),
                // Only these two come after the result has begun to be written.
                Err(Setback::Error(error))
                    if !attempt.is_guessed
                        || matches!(error.fault, Fault::Stopped | Fault::Output(_)) =>
                {
                    return Ok(Finish { outcome: Err(error), restarts });
                }
                Err(Setback::Error(error)) => (Guess::NoError, error.site),
            };
            restarts.push(guess);
            let is_early = restarts.len() < MAX_GUESSED_RUNS && start.elapsed() < PATIENCE;
            let mut guesses_again = lessons.learn(site, guess) && is_early;
            // A number that is merely large for a packed list says nothing against the other guesses.
            if guess == Guess::Small && !guesses_again {
                lessons.stop_packing();
                guesses_again = true;
            }
            replacement = Some(Self::new(
                self.image.program,
                self.settings,
                guesses_again.then_some(&lessons),
            )?);
        }
    }
}
