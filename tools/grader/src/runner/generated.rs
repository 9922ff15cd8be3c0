//! Tests generated programs, and shrinks one for each way in which they fail.

use std::collections::HashSet;
use std::path::Path;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use lamb_driver::{Error, Status};
use lamb_frontend::Language;
use lamb_generator::{Generated, Generator};
use lamb_ir::IntRange;
use lamb_runtime::{Environment, MemoryLimit};

use super::expectation::Expectation;
use super::verdict::{Failure, Judged, Verdicts};
use super::{Judgement, Runner};
use crate::complaint::generalised;

/// Someone may have to read the program, to see why a compiler gets it wrong.
const MAX_LINES: usize = 100;
const MAX_STEPS: u64 = 50_000;
/// Each try runs the command, which may be slow to start or may hang.
const SHRINKING_TIME: Duration = Duration::from_secs(120);

impl Runner<'_> {
    /// Adds the verdicts on the programs of `count` seeds, from `first_seed` on.
    pub fn test_generated(
        &self,
        language: Language,
        is_core: bool,
        first_seed: u64,
        count: usize,
        all: &mut Verdicts,
    ) -> Result<(), Error> {
        let folder = tempfile::tempdir()
            .map_err(|cause| Error::io(Status::Unwritable, "make a temporary folder", &cause))?;
        let seed = |at: usize| first_seed.wrapping_add(at as u64);
        let program = |at: usize| sound_program(language, is_core, seed(at));
        let path =
            |at: usize| folder.path().join(format!("seed{}.{}", seed(at), language.extension()));
        let flag = if is_core { " --core" } else { "" };
        let judge = |at: usize| {
            let name =
                format!("lamb gen --lang {} --seed {}{flag}", language.chosen_id(), seed(at));
            (name, self.text(language, &path(at), &program(at).text))
        };
        let verdicts = self.in_parallel(count, judge, |_| Ok(()))?;

        let mut explained = HashSet::new();
        let end = Instant::now() + SHRINKING_TIME;
        for (at, mut verdict) in verdicts.0.into_iter().enumerate() {
            if let Judged::Failed(failure) = &mut verdict.judged
                && explained.insert(cause(failure, &program(at).text))
            {
                self.shrink(language, is_core, program(at), &path(at), failure, end);
                (self.show)(&verdict.in_full())?;
            } else {
                (self.show)(&verdict.in_brief())?;
            }
            all.0.push(verdict);
        }
        Ok(())
    }

    /// Puts a smaller program that fails in the same way into the failure's detail.
    fn shrink(
        &self,
        language: Language,
        is_core: bool,
        program: Generated,
        path: &Path,
        failure: &mut Failure,
        end: Instant,
    ) {
        let wanted = cause(failure, &program.text);
        let small = generator(language, is_core).shrink(program, |text| {
            let judged = (Instant::now() < end).then(|| self.text(language, path, text));
            let Some(Ok(Judged::Failed(again))) = judged else { return false };
            let is_same = cause(&again, text) == wanted;
            if is_same {
                failure.detail = again.detail;
            }
            is_same
        });
        // With a profile, the detail already shows the program in the compiler's dialect.
        if self.examiner.is_none() {
            failure.detail.insert_str(0, &format!("the program shrinks to:\n{}\n", small.text));
        }
    }

    /// A text that lamb does not run to its end proves nothing, and passes.
    fn text(&self, language: Language, path: &Path, text: &str) -> Judgement {
        let Some(output) = output_of(language, text, self.ints) else { return Ok(Judged::Passed) };
        std::fs::write(path, text)
            .map_err(|cause| Error::io(Status::Unwritable, "write a generated program", &cause))?;
        self.judge(path, &Expectation { output, error: None })
    }
}

/// The same for all programs that meet one fault.
fn cause(failure: &Failure, program: &str) -> (String, String) {
    (failure.reason.clone(), generalised(&failure.message, program))
}

fn generator(language: Language, is_core: bool) -> Generator {
    let generator = Generator::of(language.chosen_id()).expect("every language has a generator");
    if is_core { generator.core() } else { generator }
}

/// The generator also makes programs that run long or meet an error, for the sake of the tests.
pub fn sound_program(language: Language, is_core: bool, seed: u64) -> Generated {
    let is_sound = |each: &Generated| {
        each.text.lines().count() <= MAX_LINES
            && output_of(language, &each.text, IntRange::Bits64).is_some()
    };
    generator(language, is_core).programs(seed).find(is_sound).expect("the supply is endless")
}

/// What a generated program prints, if it soon succeeds and prints something.
fn output_of(language: Language, text: &str, ints: IntRange) -> Option<String> {
    let program = language.compile_with(text, ints.into()).expect("a generated program is valid");
    let mut output = Vec::new();
    let environment = Environment {
        input: &mut std::io::empty(),
        output: &mut output,
        seed: 0,
        memory: MemoryLimit::new(1 << 20),
        stop: &AtomicBool::new(false),
    };
    lamb_vm::run_at_most(MAX_STEPS, &program, environment).ok()?;
    String::from_utf8(output).ok().filter(|output| !output.trim_ascii().is_empty())
}
