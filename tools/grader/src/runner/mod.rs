//! The runner of `lamb test`. It checks programs on lamb's back ends, or on another compiler.

mod backends;
mod examples;
mod expectation;
mod generated;
mod other_compiler;
mod supply;
mod verdict;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use lamb_driver::Error;
use lamb_frontend::Language;
use lamb_ir::IntRange;
use lamb_profile::ProfileFile;

use crate::compiler::Compiler;
use crate::examiner::Examiner;
use crate::parallel::{cores, in_order};
use expectation::Expectation;
pub use expectation::check_names_differ;
pub use supply::Supply;
pub use verdict::Verdicts;
use verdict::{Failure, Judged, Verdict};

const NOTHING_EXPECTED: &str = "note: it has no `// > CODE` examples and no .out file, so it should \
    print nothing; `--bless` records what it does\n";

pub struct Runner<'a> {
    /// The flags for each `lamb run`.
    pub run_flags: Vec<String>,
    pub has_jit: bool,
    /// The compiler to test in place of lamb, and its dialect if there is a profile.
    pub compiler: Option<&'a Compiler<'a>>,
    pub examiner: Option<Examiner<'a>>,
    pub profile: Option<&'a ProfileFile>,
    /// The language of a file whose extension names none.
    pub language: Option<Language>,
    pub ints: IntRange,
    pub timeout: Duration,
    pub ignores_whitespace: bool,
    /// With `--bless`, this writes each expectation.
    pub bless: Option<WriteFile>,
    /// It gets the report piece by piece, as the verdicts come.
    pub show: fn(&str) -> Result<(), Error>,
}

type WriteFile = fn(&Path, &str) -> Result<(), Error>;
/// An error means that the testing itself cannot go on.
type Judgement = Result<Judged, Error>;

impl Runner<'_> {
    pub fn test_files(&self, cases: &[PathBuf]) -> Result<Verdicts, Error> {
        let tests: Vec<_> = cases.iter().flat_map(|case| self.tests_in(case)).collect();
        let judge = |at: usize| match &tests[at] {
            (case, None) => (case.display().to_string(), self.file(case)),
            (case, Some(example)) => {
                (format!("{}:{}", case.display(), example.line), self.example(case, example))
            }
        };
        self.in_parallel(tests.len(), judge, |verdict| (self.show)(&verdict.in_full()))
    }

    fn file(&self, case: &Path) -> Judgement {
        let recorded = Expectation::beside(case);
        let expects_nothing = matches!(recorded, Ok(None));
        let expected = match recorded {
            _ if self.bless.is_some() => self.reference(case, false)?,
            Err(reason) => Err(Failure::new(reason, "")),
            Ok(Some(expected)) => Ok(expected),
            Ok(None) if self.compiler.is_none() => Ok(Expectation::default()),
            Ok(None) => self.reference(case, self.has_jit)?,
        };
        let expected = match expected {
            Ok(expected) => expected,
            Err(failure) => return Ok(Judged::Failed(failure)),
        };
        let mut judged = self.judge(case, &expected)?;
        if let (Judged::Failed(failure), None, None) = (&mut judged, self.compiler, self.bless)
            && expects_nothing
        {
            failure.detail += NOTHING_EXPECTED;
        }
        // Nothing is written unless both back ends give the same result.
        if let (Some(write), Judged::Passed) = (self.bless, &judged) {
            expected.write_beside(case, write)?;
        }
        Ok(judged)
    }

    fn judge(&self, case: &Path, expected: &Expectation) -> Judgement {
        match self.compiler {
            Some(compiler) => self.on_other_compiler(compiler, case, expected),
            None => self.on_backends(case, expected),
        }
    }

    /// Judges `count` cases on all cores, and shows the verdicts in order as they come.
    fn in_parallel(
        &self,
        count: usize,
        judge: impl Fn(usize) -> (String, Judgement) + Sync,
        show: impl Fn(&Verdict) -> Result<(), Error>,
    ) -> Result<Verdicts, Error> {
        let timed = |at: usize| {
            let start = Instant::now();
            let (name, judgement) = judge(at);
            judgement.map(|judged| Verdict { name, time: start.elapsed(), judged })
        };
        let mut verdicts = Vec::new();
        in_order(count, self.compiler.map_or_else(cores, Compiler::workers), timed, |verdict| {
            let verdict = verdict?;
            show(&verdict).map(|()| verdicts.push(verdict))
        })?;
        Ok(Verdicts(verdicts))
    }
}
