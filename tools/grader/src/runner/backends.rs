//! Runs a case on lamb's own back ends, which must match its status, error line and output.

use std::path::Path;

use lamb_driver::{Error, Notation, Status};

use super::expectation::Expectation;
use super::verdict::{Failure, Judged};
use super::{Judgement, Runner};
use crate::process::{self, Ending, Run};

pub(super) const BACKENDS: [&str; 2] = ["--interp", "--jit"];
/// Looking for the calls of an error takes time, which would count against the case.
const NO_REPLAY: &str = "--no-replay";

impl Runner<'_> {
    pub(super) fn on_backends(&self, case: &Path, expected: &Expectation) -> Judgement {
        // When blessing, the expectation has just come from the interpreter.
        let first = usize::from(self.bless.is_some());
        for backend in &BACKENDS[first..1 + usize::from(self.has_jit)] {
            let run = self.run_lamb(&[backend, NO_REPLAY], case)?;
            if let Some(failure) =
                self.compare(&format!("lamb run {backend}"), case, &run, expected)
            {
                return Ok(Judged::Failed(failure));
            }
        }
        Ok(Judged::Passed)
    }

    /// What lamb does with a program, if that is a result at all.
    pub(super) fn reference(
        &self,
        case: &Path,
        jit: bool,
    ) -> Result<Result<Expectation, Failure>, Error> {
        let run = self.run_lamb(&[BACKENDS[usize::from(jit)], NO_REPLAY], case)?;
        let is_error = |status| [Status::Rejected as i32, Status::Failed as i32].contains(&status);
        let error = match run.ending {
            Ending::Exited(0) => None,
            Ending::Exited(status) if is_error(status) => Some((status, error_line(&run.errors))),
            ending => return Ok(Err(Failure::new(format!("lamb {ending}"), &run.errors))),
        };
        Ok(Ok(Expectation { output: run.output, error }))
    }

    pub(super) fn run_lamb(&self, flags: &[&str], case: &Path) -> Result<Run, Error> {
        // The cases already run side by side.
        let mut arguments = vec!["run", "--threads=1"];
        arguments.extend(flags);
        arguments.extend(self.run_flags.iter().map(String::as_str));
        if let Some(language) = self.language.filter(|_| notation(case).is_none()) {
            arguments.extend(["--lang", language.id()]);
        }
        process::run_lamb(&arguments, case, Some(self.timeout)).map_err(|cause| {
            Error::io(Status::Unreadable, &format!("run `{}`", case.display()), &cause)
        })
    }

    fn compare(
        &self,
        who: &str,
        case: &Path,
        run: &Run,
        expected: &Expectation,
    ) -> Option<Failure> {
        let (status, line) = expected.error.unwrap_or((0, None));
        // A file of quadruples has other lines than the source that it shares its expectation with.
        let is_source = notation(case).is_none_or(|notation| notation.language().is_some());
        let wrong_line = line.filter(|&line| is_source && error_line(&run.errors) != Some(line));
        let reason = if run.ending != Ending::Exited(status) {
            format!("{who} {}, but status {status} is expected", run.ending)
        } else if let Some(line) = wrong_line {
            format!("{who} does not report the error at line {line}")
        } else {
            let differs = self.normal_form(&run.output) != self.normal_form(&expected.output);
            return differs.then(|| Failure::of_output(who, &run.output, &expected.output));
        };
        Some(Failure::new(reason, &run.errors))
    }

    /// Windows ends lines with CR LF, and git may do that to the expected files on any system.
    pub(super) fn normal_form(&self, output: &str) -> String {
        if self.ignores_whitespace {
            output.split_ascii_whitespace().collect::<Vec<_>>().join(" ")
        } else {
            output.replace("\r\n", "\n")
        }
    }
}

pub(super) fn notation(case: &Path) -> Option<Notation> {
    Notation::from_extension(case.extension()?.to_str()?)
}

/// The line of the first error that lamb reported.
fn error_line(errors: &str) -> Option<usize> {
    let place = errors.lines().find(|line| line.trim_start().starts_with("--> "))?;
    place.rsplit(':').nth(1)?.parse().ok()
}
