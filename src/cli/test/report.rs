//! Verdicts as text, and as JUnit XML.

use std::time::Duration;

use lamb_driver::Error;
use lamb_driver::render::printable;
use lamb_grader::report::junit;

use super::judge::Judged;

pub(super) struct Verdict {
    pub(super) name: String,
    pub(super) time: Duration,
    pub(super) judged: Judged,
}

pub(super) fn say(text: &str) -> Result<(), Error> {
    crate::cli::write_reasons(&printable(text))
}

pub(super) fn show_briefly(verdict: &Verdict) -> Result<(), Error> {
    match &verdict.judged {
        Judged::Passed | Judged::Refused => Ok(()),
        Judged::Failed(failure) => say(&format!("FAIL {}: {}\n", verdict.name, failure.reason)),
        Judged::Skipped(reason) => say(&format!("SKIP {}: {reason}\n", verdict.name)),
    }
}

pub(super) fn show(verdict: &Verdict) -> Result<(), Error> {
    show_briefly(verdict)?;
    let Judged::Failed(failure) = &verdict.judged else { return Ok(()) };
    let indented =
        |line: &str| if line.is_empty() { "\n".to_owned() } else { format!("    {line}\n") };
    say(&failure.detail.split_terminator('\n').chain([""]).map(indented).collect::<String>())
}

pub(super) fn junit(verdicts: &[Verdict]) -> String {
    const NAME: &str = "lamb test";
    let cases = verdicts.iter().map(|Verdict { name, time, judged }| {
        let verdict = match judged {
            Judged::Passed | Judged::Refused => junit::Verdict::Passed,
            Judged::Failed(failure) => junit::Verdict::Failed {
                reason: failure.reason.clone(),
                detail: failure.detail.clone(),
            },
            Judged::Skipped(reason) => junit::Verdict::Skipped(reason.clone()),
        };
        junit::Case { class: "lamb".to_owned(), name: name.clone(), time: *time, verdict }
    });
    junit::document(NAME, &[junit::Suite { name: NAME.to_owned(), cases: cases.collect() }])
}
