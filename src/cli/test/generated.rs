//! Tests generated programs, and shrinks the first that fails.

use std::path::Path;
use std::time::{Duration, Instant};

use lamb_driver::{Error, Status};
use lamb_frontend::Language;

use super::cases::Expectation;
use super::judge::Failure;
use super::report::{self, Verdict};
use super::{Judgement, Test, in_parallel};
use crate::cli::generate::{generator, output_of, sound_program};

/// Each try runs the command, which may be slow to start or may hang.
const SHRINKING_TIME: Duration = Duration::from_secs(120);

impl Test {
    pub(super) fn judge_generated(
        &self,
        language: Language,
        count: u32,
    ) -> Result<Vec<Verdict>, Error> {
        let folder = tempfile::tempdir()
            .map_err(|cause| Error::io(Status::Unwritable, "make a temporary folder", &cause))?;
        let (generator, seed) =
            (generator(language, self.core), |at: usize| self.seed.wrapping_add(at as u64));
        let program = |at: usize| sound_program(language, &generator, seed(at));
        let judge = |at: usize, text: &str| {
            self.judge_text(
                language,
                &folder.path().join(format!("seed{}.{}", seed(at), language.extension())),
                &language.respelled(text),
            )
        };
        let name = |at: usize| {
            format!(
                "lamb gen --lang {} --seed {}{}",
                language.chosen_id(),
                seed(at),
                if self.core { " --core" } else { "" }
            )
        };

        let mut verdicts =
            in_parallel(count as usize, |at| (name(at), judge(at, &program(at).text)), |_| Ok(()))?;
        let mut failures =
            verdicts.iter_mut().enumerate().filter(|(_, verdict)| verdict.failure.is_some());
        if let Some((at, verdict)) = failures.next()
            && let Some(mut failure) = verdict.failure.take()
        {
            let start = Instant::now();
            let small = generator.shrink(program(at), |text| {
                let again = (start.elapsed() < SHRINKING_TIME)
                    .then(|| judge(at, text).ok().flatten())
                    .flatten();
                again
                    .filter(|again| again.reason == failure.reason)
                    .map(|again| failure = again)
                    .is_some()
            });
            let detail = format!(
                "the program shrinks to:\n{}\n{}",
                language.respelled(&small.text),
                failure.detail
            );
            verdict.failure = Some(Failure { detail, ..failure });
            report::show(verdict)?;
        }
        for (_, verdict) in failures {
            report::show_briefly(verdict)?;
        }
        Ok(verdicts)
    }

    /// A text that lamb does not run to its end proves nothing, and passes.
    fn judge_text(&self, language: Language, path: &Path, text: &str) -> Judgement {
        let Some(output) = output_of(language, text, self.ints.range()) else { return Ok(None) };
        std::fs::write(path, text)
            .map_err(|cause| Error::io(Status::Unwritable, "write a generated program", &cause))?;
        self.judge(path, &Expectation { output, error: None })
    }
}
