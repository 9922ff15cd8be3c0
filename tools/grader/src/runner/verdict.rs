//! The verdicts of `lamb test`, as text and as JUnit XML.

use std::time::Duration;

use lamb_ir::spelling::cut_short;
use similar::TextDiff;

use crate::examiner::Outcome;
use crate::report::{indented, junit};

const MAX_DETAIL_LINES: usize = 40;
const LONGEST_DETAIL_LINE: usize = 300;

pub struct Verdicts(pub(super) Vec<Verdict>);

pub(super) struct Verdict {
    pub(super) name: String,
    pub(super) time: Duration,
    pub(super) judged: Judged,
}

pub(super) enum Judged {
    Passed,
    /// Another compiler refuses a program with an error, as it should.
    Refused,
    Failed(Failure),
    /// The text gives the reason.
    Skipped(String),
}

#[derive(Default)]
pub(super) struct Failure {
    /// One line, the same for failures of one kind.
    pub(super) reason: String,
    pub(super) detail: String,
    /// The line of another compiler's that says most about it.
    pub(super) message: String,
    pub(super) is_of_valid_program: bool,
}

impl Judged {
    pub(super) fn passed(is_valid: bool) -> Self {
        if is_valid { Self::Passed } else { Self::Refused }
    }

    pub(super) fn of(outcome: Outcome, is_valid: bool) -> Self {
        match outcome {
            Outcome::Passed => Self::passed(is_valid),
            Outcome::Skipped(reason) => Self::Skipped(format!("it needs {reason}")),
            Outcome::Failed(failure) => Self::Failed(Failure {
                reason: failure.summary(),
                detail: format!("{}\n{}", failure.message(), failure.detail())
                    .trim_start()
                    .to_owned(),
                message: failure.message(),
                is_of_valid_program: is_valid,
            }),
        }
    }
}

impl Failure {
    pub(super) fn new(reason: String, detail: &str) -> Self {
        let cut = |line: &str| cut_short(line, LONGEST_DETAIL_LINE) + "\n";
        let mut lines = detail.split_terminator('\n').map(cut);
        let shown: String = lines.by_ref().take(MAX_DETAIL_LINES).collect();
        let detail = shown + lines.next().map_or("", |_| "...\n");
        Self { reason, detail, ..Self::default() }
    }

    pub(super) fn of_output(who: &str, found: &str, expected: &str) -> Self {
        let [expected, found] = [expected, found].map(|text| text.replace("\r\n", "\n"));
        let diff =
            TextDiff::configure().timeout(Duration::from_secs(1)).diff_lines(&expected, &found);
        let diff = diff.unified_diff().header("expected", "found").to_string();
        let mut failure = Self::new(format!("{who} printed something else"), &diff);
        if expected.split_whitespace().eq(found.split_whitespace()) {
            failure.detail += "only the white space differs, which `--ignore-whitespace` accepts\n";
        }
        failure
    }
}

impl Verdict {
    pub(super) fn in_brief(&self) -> String {
        match &self.judged {
            Judged::Passed | Judged::Refused => String::new(),
            Judged::Failed(failure) => format!("FAIL {}: {}\n", self.name, failure.reason),
            Judged::Skipped(reason) => format!("SKIP {}: {reason}\n", self.name),
        }
    }

    pub(super) fn in_full(&self) -> String {
        let Judged::Failed(failure) = &self.judged else { return self.in_brief() };
        format!("{}{}\n", self.in_brief(), indented(&failure.detail))
    }
}

impl Verdicts {
    pub fn failed(&self) -> usize {
        self.count(|judged| matches!(judged, Judged::Failed(_)))
    }

    /// A command that fails whatever it is given has found no error. That shows once every valid
    /// program has failed. Returns the report's lines for the verdicts that this changes.
    pub fn doubt_refusals(&mut self) -> String {
        const REASON: &str =
            "the command fails, as it should, but it passes no sound program either";
        let passed = self.count(|judged| matches!(judged, Judged::Passed));
        let failed = self.count(
            |judged| matches!(judged, Judged::Failed(failure) if failure.is_of_valid_program),
        );
        let mut lines = String::new();
        for verdict in &mut self.0 {
            if passed == 0 && failed > 0 && matches!(verdict.judged, Judged::Refused) {
                verdict.judged = Judged::Failed(Failure::new(REASON.to_owned(), ""));
                lines += &verdict.in_brief();
            }
        }
        lines
    }

    /// `good` is the word for a case that went well.
    pub fn summary(&self, good: &str) -> String {
        let failed = self.failed();
        let skipped = self.count(|judged| matches!(judged, Judged::Skipped(_)));
        let rest = if skipped == 0 { String::new() } else { format!(", {skipped} skipped") };
        format!("{} {good}, {failed} failed{rest}\n", self.0.len() - failed - skipped)
    }

    pub fn junit(&self) -> String {
        const NAME: &str = "lamb test";
        let cases = self.0.iter().map(|Verdict { name, time, judged }| {
            let verdict = match judged {
                Judged::Passed | Judged::Refused => junit::Verdict::Passed,
                Judged::Failed(Failure { reason, detail, .. }) => {
                    junit::Verdict::Failed { reason: reason.clone(), detail: detail.clone() }
                }
                Judged::Skipped(reason) => junit::Verdict::Skipped(reason.clone()),
            };
            junit::Case { class: "lamb".to_owned(), name: name.clone(), time: *time, verdict }
        });
        junit::document(NAME, &[junit::Suite { name: NAME.to_owned(), cases: cases.collect() }])
    }

    fn count(&self, wanted: fn(&Judged) -> bool) -> usize {
        self.0.iter().filter(|verdict| wanted(&verdict.judged)).count()
    }
}
