//! The stages in which a course builds a compiler, and how to tell at an early one whether a
//! program was accepted.

use std::collections::BTreeSet;
use std::fmt;

use crate::complaint::generalised;
use crate::process::{Ending, Run};

/// Each stage asks for all that the earlier ones do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    Syntax,
    Semantics,
    Quads,
    Run,
}

impl Stage {
    pub const ALL: [Self; 4] = [Self::Syntax, Self::Semantics, Self::Quads, Self::Run];

    pub fn name(self) -> &'static str {
        match self {
            Self::Syntax => "syntax",
            Self::Semantics => "semantics",
            Self::Quads => "quads",
            Self::Run => "run",
        }
    }

    /// What a compiler does at this stage, after "it".
    pub fn deed(self) -> &'static str {
        match self {
            Self::Syntax => "checks syntax",
            Self::Semantics => "checks names and types",
            Self::Quads => "prints quadruples",
            Self::Run => "runs programs",
        }
    }
}

impl fmt::Display for Stage {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

/// How a compiler shows that it refuses a program, besides by its status and by words like "error".
#[derive(Clone, Default)]
pub(crate) struct Signs {
    /// The lines that only valid programs get, and those that only an invalid one does.
    of_success: BTreeSet<String>,
    of_failure: BTreeSet<String>,
    /// Whether it says nothing but errors on standard output, and on standard error.
    is_silent: [bool; 2],
}

impl Signs {
    /// Each run comes with the text of its program.
    pub(crate) fn learn(valid: [(&Run, &str); 2], invalid: (&Run, &str)) -> Self {
        let [one, other] = valid.map(|(run, program)| lines(run, program));
        let refused = lines(invalid.0, invalid.1);
        // Where the status tells, a line on a silent stream may be a mere warning.
        let is_needed = valid[0].0.ending == invalid.0.ending;
        let is_silent = [0, 1].map(|stream| {
            is_needed
                && valid.iter().all(|(run, _)| streams(run)[stream].is_empty())
                && !streams(invalid.0)[stream].is_empty()
        });
        Self {
            of_success: &(&one & &other) - &refused,
            of_failure: &refused - &(&one | &other),
            is_silent,
        }
    }

    pub(crate) fn show_refusal(&self, run: &Run, program: &str) -> bool {
        let own = lines(run, program);
        let breaks_silence = streams(run)
            .iter()
            .zip(self.is_silent)
            .any(|(text, is_silent)| is_silent && !text.is_empty());
        let lacks_success = !self.of_success.is_empty() && own.is_disjoint(&self.of_success);
        let has_failure = self.of_success.is_empty()
            && !self.of_failure.is_empty()
            && own.is_superset(&self.of_failure);
        breaks_silence || lacks_success || has_failure || !matches!(run.ending, Ending::Exited(_))
    }
}

fn streams(run: &Run) -> [&str; 2] {
    [run.output.trim(), run.errors.trim()]
}

/// The lines of a run, without what depends on the program.
fn lines(run: &Run, program: &str) -> BTreeSet<String> {
    let all = run.output.lines().chain(run.errors.lines());
    all.map(|line| generalised(line, program)).filter(|line| !line.is_empty()).collect()
}
