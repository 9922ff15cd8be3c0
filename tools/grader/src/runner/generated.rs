//! Tests generated programs, and shrinks one for each way in which they fail.

use std::collections::HashSet;
use std::path::Path;
use std::time::{Duration, Instant};

use lamb_driver::{Error, Status};
use lamb_frontend::Language;
use lamb_generator::Generated;
use lamb_profile::FILE_NAME;

use super::expectation::Expectation;
use super::supply::Supply;
use super::verdict::{Failure, Judged, Verdicts};
use super::{Judgement, Runner};
use crate::complaint::generalised;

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
        let supply = Supply::new(language, is_core, self.profile);
        let program = |at: usize| supply.program(seed(at));
        if let Some(profile) = self.profile {
            // This is where `lamb run` looks for it.
            std::fs::write(folder.path().join(FILE_NAME), profile.to_toml()).map_err(unwritable)?;
        }
        let path =
            |at: usize| folder.path().join(format!("seed{}.{}", seed(at), language.extension()));
        let flag = if is_core { " --core" } else { "" };
        let judge = |at: usize| {
            let name =
                format!("lamb gen --lang {} --seed {}{flag}", language.chosen_id(), seed(at));
            (name, self.text(&supply, &path(at), &program(at).text))
        };
        let verdicts = self.in_parallel(count, judge, |_| Ok(()))?;

        let mut explained = HashSet::new();
        let end = Instant::now() + SHRINKING_TIME;
        for (at, mut verdict) in verdicts.0.into_iter().enumerate() {
            if let Judged::Failed(failure) = &mut verdict.judged
                && explained.insert(cause(failure, &program(at).text))
            {
                self.shrink(&supply, program(at), &path(at), failure, end);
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
        supply: &Supply<'_>,
        program: Generated,
        path: &Path,
        failure: &mut Failure,
        end: Instant,
    ) {
        let wanted = cause(failure, &program.text);
        let small = supply.generator.shrink(program, |text| {
            let judged = (Instant::now() < end).then(|| self.text(supply, path, text));
            let Some(Ok(Judged::Failed(again))) = judged else { return false };
            let is_same = cause(&again, text) == wanted;
            if is_same {
                failure.detail = again.detail;
            }
            is_same
        });
        // With a profile, the detail already shows the program in the compiler's dialect.
        if self.examiner.is_none() {
            let text = supply.spelled(&small.text);
            failure.detail.insert_str(0, &format!("the program shrinks to:\n{text}\n"));
        }
    }

    /// A text that lamb does not run to its end proves nothing, and passes.
    fn text(&self, supply: &Supply<'_>, path: &Path, text: &str) -> Judgement {
        let text = supply.spelled(text);
        let Some(output) = supply.output_of(&text, self.ints) else { return Ok(Judged::Passed) };
        std::fs::write(path, text).map_err(unwritable)?;
        self.judge(path, &Expectation { output, error: None })
    }
}

/// The same for all programs that meet one fault.
fn cause(failure: &Failure, program: &str) -> (String, String) {
    (failure.reason.clone(), generalised(&failure.message, program))
}

fn unwritable(cause: std::io::Error) -> Error {
    Error::io(Status::Unwritable, "write a generated program", &cause)
}
