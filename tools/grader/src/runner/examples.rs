//! Checks the examples in a program's comments. Each runs by itself, under `lamb run --eval`.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use lamb_driver::{Example, Notation, Source, Status};

use super::backends::{BACKENDS, notation};
use super::expectation::Expectation;
use super::verdict::{Failure, Judged};
use super::{Judgement, Runner};
use crate::process::{Ending, Run};

impl Runner<'_> {
    /// Returns the examples of a file, and `None` for a run of the whole program. A program with
    /// examples is run only if it has an expectation of its own.
    pub(super) fn tests_in<'c>(&self, case: &'c Path) -> Vec<(&'c Path, Option<Example>)> {
        let tests_lamb = self.compiler.is_none() && self.bless.is_none();
        let examples = tests_lamb.then(|| self.examples_in(case)).flatten().unwrap_or_default();
        let is_run = examples.is_empty() || !matches!(Expectation::beside(case), Ok(None));
        let tests = is_run.then_some(None).into_iter().chain(examples.into_iter().map(Some));
        tests.map(|test| (case, test)).collect()
    }

    /// A file that cannot be read has none. The run of the whole program then says what is wrong.
    fn examples_in(&self, case: &Path) -> Option<Vec<Example>> {
        let mut bytes = Vec::new();
        File::open(case).ok()?.take(Source::MAX_BYTES + 1).read_to_end(&mut bytes).ok()?;
        let source = Source::from_bytes(case.display().to_string(), &bytes).ok()?;
        let chosen = self.language.filter(|_| notation(case).is_none());
        Some(lamb_driver::examples(&source, Notation::recognise(&source, chosen)?.language()?))
    }

    pub(super) fn example(&self, case: &Path, example: &Example) -> Judgement {
        let code = format!("--eval={}", example.code);
        let expected = lines(&example.output.join("\n"));
        let is_expected = |run: &Run| {
            shown(run).is_some_and(|shown| self.normal_form(&shown) == self.normal_form(&expected))
        };
        for backend in &BACKENDS[..1 + usize::from(self.has_jit)] {
            let run = self.run_lamb(&[backend, &code], case)?;
            // An example may have been copied from the REPL, which puts a list of chars in quotes.
            let quoted = || self.run_lamb(&[backend, &code, "--quoted"], case);
            if is_expected(&run) {
                continue;
            }
            let run = if expected.contains('"') { quoted()? } else { run };
            if !is_expected(&run) {
                return Ok(Judged::Failed(failure(example, &expected, &run, backend)));
            }
        }
        Ok(Judged::Passed)
    }
}

/// Returns what a run printed, and the first line of its run-time error if it had one.
fn shown(run: &Run) -> Option<String> {
    let error = match run.ending {
        Ending::Exited(0) => "",
        Ending::Exited(status) if status == Status::Failed as i32 => {
            run.errors.lines().find(|line| line.starts_with("error"))?
        }
        Ending::Exited(_) | Ending::Crashed(_) | Ending::OutOfTime | Ending::TooMuchOutput(_) => {
            return None;
        }
    };
    Some(lines(&format!("{}\n{error}", run.output)))
}

/// Drops blank lines and the spaces at the ends of lines, since an example cannot show them.
fn lines(text: &str) -> String {
    let lines = text.lines().map(str::trim_end).filter(|line| !line.is_empty());
    lines.flat_map(|line| [line, "\n"]).collect()
}

fn failure(example: &Example, expected: &str, run: &Run, backend: &str) -> Failure {
    let mut who = format!("`{}`", example.code);
    if backend != BACKENDS[0] {
        who += &format!(" with {backend}");
    }
    match run.ending {
        Ending::Exited(0) => Failure::of_output(&who, &lines(&run.output), expected),
        Ending::Exited(status) if status == Status::Rejected as i32 => {
            Failure::new(format!("{who} does not compile"), &run.errors)
        }
        Ending::Exited(_) => Failure::new(format!("{who} fails"), &run.errors),
        ending @ (Ending::Crashed(_) | Ending::OutOfTime | Ending::TooMuchOutput(_)) => {
            Failure::new(format!("{who} {ending}"), &run.errors)
        }
    }
}
