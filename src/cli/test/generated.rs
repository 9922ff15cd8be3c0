//! Tests generated programs, and shrinks one for each way in which they fail.

use std::collections::HashSet;
use std::path::Path;
use std::time::{Duration, Instant};

use lamb_driver::{Error, Status};
use lamb_frontend::Language;
use lamb_generator::{Generated, Generator};
use lamb_grader::Sample;
use lamb_grader::complaint::generalised;

use super::cases::Expectation;
use super::judge::{Failure, Judged};
use super::report::{self, Verdict};
use super::{Judge, Judgement, in_parallel, profiled};
use crate::cli::generate::{generator, output_of, sound_program};

/// Each try runs the command, which may be slow to start or may hang.
const SHRINKING_TIME: Duration = Duration::from_secs(120);

/// The same for all programs that meet one fault.
fn cause(failure: &Failure, program: &str) -> (String, String) {
    (failure.reason.clone(), generalised(&failure.message, program))
}

impl Judge<'_> {
    pub(super) fn generated(&self, language: Language, count: u32) -> Result<Vec<Verdict>, Error> {
        let folder = tempfile::tempdir()
            .map_err(|cause| Error::io(Status::Unwritable, "make a temporary folder", &cause))?;
        let (generator, seed) = (generator(language, self.test.core), |at: usize| {
            self.test.seed.wrapping_add(at as u64)
        });
        let program = |at: usize| sound_program(language, &generator, seed(at));
        let path =
            |at: usize| folder.path().join(format!("seed{}.{}", seed(at), language.extension()));
        let flag = if self.test.core { " --core" } else { "" };
        let name = |at: usize| {
            format!("lamb gen --lang {} --seed {}{flag}", language.chosen_id(), seed(at))
        };

        let judge = |at: usize| (name(at), self.text(language, &path(at), &program(at).text, None));
        let mut verdicts = in_parallel(count as usize, self.compiler, judge, |_| Ok(()))?;
        let (mut explained, end) = (HashSet::new(), Instant::now() + SHRINKING_TIME);
        for (at, verdict) in verdicts.iter_mut().enumerate() {
            match &verdict.judged {
                Judged::Failed(failure) if explained.insert(cause(failure, &program(at).text)) => {
                    let shrunk = match self.examiner {
                        Some(_) => self.text(language, &path(at), &program(at).text, Some(end))?,
                        None => {
                            self.shrunk(language, &generator, program(at), &path(at), failure, end)
                        }
                    };
                    // A command that fails only now and then keeps its first failure.
                    if matches!(shrunk, Judged::Failed(_)) {
                        verdict.judged = shrunk;
                    }
                    report::show(verdict)?;
                }
                Judged::Failed(_) | Judged::Passed | Judged::Refused | Judged::Skipped(_) => {
                    report::show_briefly(verdict)?
                }
            }
        }
        Ok(verdicts)
    }

    fn shrunk(
        &self,
        language: Language,
        generator: &Generator,
        program: Generated,
        path: &Path,
        first: &Failure,
        end: Instant,
    ) -> Judged {
        let (wanted, mut detail) = (cause(first, &program.text), first.detail.clone());
        let small = generator.shrink(program, |text| {
            let judged = (Instant::now() < end).then(|| self.text(language, path, text, None));
            let Some(Ok(Judged::Failed(again))) = judged else { return false };
            let is_same = cause(&again, text) == wanted;
            if is_same {
                detail = again.detail;
            }
            is_same
        });
        let detail =
            format!("the program shrinks to:\n{}\n{detail}", language.respelled(&small.text));
        Judged::Failed(Failure {
            reason: first.reason.clone(),
            detail,
            message: first.message.clone(),
            is_of_sound_program: true,
        })
    }

    /// A text that lamb does not run to its end proves nothing, and passes.
    fn text(
        &self,
        language: Language,
        path: &Path,
        text: &str,
        shrinks_until: Option<Instant>,
    ) -> Judgement {
        if let Some((_, examiner)) = &self.examiner {
            let judged = Sample::from_source(language, text, "")
                .map(|sample| profiled::judge_generated(examiner, &sample, shrinks_until));
            return Ok(judged
                .unwrap_or(Judged::Skipped("it cannot be written in another dialect".to_owned())));
        }
        let Some(output) = output_of(language, text, self.test.ints.range()) else {
            return Ok(Judged::Passed);
        };
        std::fs::write(path, language.respelled(text))
            .map_err(|cause| Error::io(Status::Unwritable, "write a generated program", &cause))?;
        self.judge(path, &Expectation { output, error: None })
    }
}
