//! Tests another implementation in its own dialect.

use std::path::Path;
use std::time::Instant;

use lamb_driver::{Error, Status};
use lamb_frontend::Language;
use lamb_grader::{Compiler, Examiner, Outcome, ProfileFile, Sample};

use super::Judge;
use super::cases::Expectation;
use super::judge::{Failure, Judged};
use crate::cli::files::read_source;

pub(super) fn examiner<'a>(
    compiler: &'a Compiler<'a>,
    language: Language,
    profile: &ProfileFile,
) -> Result<Examiner<'a>, Error> {
    Examiner::new(compiler, language, profile).map_err(|problem| {
        let status = if problem.did_start { Status::Mismatch } else { Status::Usage };
        let help = "`lamb grade` with the same command shows what it printed";
        Error::new(
            status,
            format!("the command runs no program in this profile: {}", problem.summary),
        )
        .help(help)
    })
}

impl Judge<'_> {
    /// `None` without a profile, and for a program with an error that only its own text has.
    pub(super) fn in_dialect(
        &self,
        case: &Path,
        expected: &Expectation,
    ) -> Result<Option<Judged>, Error> {
        let Some((language, examiner)) = &self.examiner else { return Ok(None) };
        let input = std::fs::read_to_string(case.with_extension("in")).unwrap_or_default();
        let sample = Sample::from_source(*language, &read_source(case)?.text, &input);
        Ok(match (sample, expected.error) {
            (Some(sample), None) => Some(judged(examiner.judge(&sample), true)),
            (Some(sample), Some(_)) => Some(judged(examiner.judge_invalid(&sample), false)),
            (None, None) => {
                Some(Judged::Skipped("it cannot be written in another dialect".to_owned()))
            }
            (None, Some(_)) => None,
        })
    }
}

/// With a time to shrink it by, a failure shows a smaller program.
pub(super) fn judge_generated(
    examiner: &Examiner<'_>,
    sample: &Sample,
    shrinks_until: Option<Instant>,
) -> Judged {
    let outcome = match (examiner.judge(sample), shrinks_until) {
        (Outcome::Failed(failure), Some(end)) => {
            Outcome::Failed(Box::new(examiner.shrink(sample, &failure, end).1))
        }
        (outcome, _) => outcome,
    };
    judged(outcome, true)
}

fn judged(outcome: Outcome, is_of_sound_program: bool) -> Judged {
    match outcome {
        Outcome::Passed if is_of_sound_program => Judged::Passed,
        Outcome::Passed => Judged::Refused,
        Outcome::Skipped(reason) => Judged::Skipped(format!("it needs {reason}")),
        Outcome::Failed(failure) => {
            let message = failure.message();
            Judged::Failed(Failure {
                detail: format!("{message}\n{}", failure.detail()).trim_start().to_owned(),
                reason: failure.summary(),
                message,
                is_of_sound_program,
            })
        }
    }
}
