//! Runs one program, and says how its result differs from what is expected.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::time::Duration;

use lamb_driver::{Error, Notation, Status};
use lamb_grader::complaint::gist;
use lamb_grader::process::{Ending, Finished, MOST_OUTPUT};
use lamb_grader::{Compiler, Request};
use lamb_ir::spelling::cut_short;
use similar::TextDiff;

use super::cases::Expectation;
use super::{Judge, Judgement};
use crate::cli::internal;
use crate::cli::programs::is_compiled;

const BACKENDS: [&str; 2] = ["--interp", "--jit"];
const MOST_DETAIL_LINES: usize = 40;
const LONGEST_DETAIL_LINE: usize = 300;

pub(super) enum Judged {
    Passed,
    /// Another implementation fails on a program with an error, as it should.
    Refused,
    Failed(Failure),
    /// With the reason.
    Skipped(String),
}

impl From<Option<Failure>> for Judged {
    fn from(failure: Option<Failure>) -> Self {
        failure.map_or(Self::Passed, Self::Failed)
    }
}

pub(super) struct Failure {
    /// One line, the same for failures of one kind.
    pub(super) reason: String,
    pub(super) detail: String,
    /// The line of another implementation that says most about it.
    pub(super) message: String,
    pub(super) is_of_sound_program: bool,
}

impl Failure {
    pub(super) fn new(reason: String, detail: &str) -> Self {
        let cut = |line: &str| cut_short(line, LONGEST_DETAIL_LINE) + "\n";
        let mut lines = detail.split_terminator('\n').map(cut);
        let shown: String = lines.by_ref().take(MOST_DETAIL_LINES).collect();
        let detail = shown + lines.next().map_or("", |_| "...\n");
        Self { reason, detail, message: String::new(), is_of_sound_program: false }
    }
}

impl Judge<'_> {
    pub(super) fn file(&self, case: &Path) -> Judgement {
        let expected = match Expectation::beside(case) {
            _ if self.test.bless => return self.bless_file(case),
            Err(reason) => return Ok(Judged::Failed(Failure::new(reason, ""))),
            Ok(Some(expected)) => expected,
            Ok(None) if self.test.with.is_none() => Expectation { output: Vec::new(), error: None },
            Ok(None) => match self.reference(case, self.has_jit)? {
                Ok(expected) => expected,
                Err(failure) => return Ok(Judged::Failed(failure)),
            },
        };
        match self.in_dialect(case, &expected)? {
            Some(judged) => Ok(judged),
            None => self.judge(case, &expected),
        }
    }

    pub(super) fn judge(&self, case: &Path, expected: &Expectation) -> Judgement {
        if let Some(compiler) = self.compiler {
            let (run, is_of_sound_program) =
                (self.run_other(compiler, case)?, expected.error.is_none());
            let message = if run.ending == Ending::Exited(0) {
                String::new()
            } else {
                gist(&run.errors, &String::from_utf8_lossy(&run.output)).to_owned()
            };
            return Ok(match self.compare_other(&run, expected) {
                Some(failure) => {
                    Judged::Failed(Failure { message, is_of_sound_program, ..failure })
                }
                None if is_of_sound_program => Judged::Passed,
                None => Judged::Refused,
            });
        }
        for &backend in &BACKENDS[..=usize::from(self.has_jit)] {
            let who = format!("lamb run {backend}");
            if let Some(failure) =
                self.compare_own(&who, case, &self.run_own(backend, case)?, expected)
            {
                return Ok(Judged::Failed(failure));
            }
        }
        Ok(Judged::Passed)
    }

    /// Nothing is written unless both back ends give the same result.
    fn bless_file(&self, case: &Path) -> Judgement {
        let expected = match self.reference(case, false)? {
            Ok(expected) => expected,
            Err(failure) => return Ok(Judged::Failed(failure)),
        };
        let native = self.has_jit.then(|| self.run_own("--jit", case)).transpose()?;
        let failure =
            native.and_then(|run| self.compare_own("lamb run --jit", case, &run, &expected));
        if failure.is_none() {
            expected.write_beside(case)?;
        }
        Ok(failure.into())
    }

    /// What lamb does with a program, if that is a result at all.
    fn reference(&self, case: &Path, jit: bool) -> Result<Result<Expectation, Failure>, Error> {
        let run = self.run_own(BACKENDS[usize::from(jit)], case)?;
        Ok(match run.ending {
            Ending::Exited(0) => Ok(Expectation { output: run.output, error: None }),
            Ending::Exited(status)
                if [Status::Rejected, Status::Failed].iter().any(|&each| each as i32 == status) =>
            {
                Ok(Expectation {
                    error: Some((status, error_line(&run.errors))),
                    output: run.output,
                })
            }
            ending => Err(Failure::new(format!("lamb {ending}"), &run.errors)),
        })
    }

    fn run_own(&self, backend: &str, case: &Path) -> Result<Finished, Error> {
        let (seed, memory) = (self.test.seed.to_string(), self.test.limits.max_memory.to_string());
        let has_extension =
            case.extension().and_then(OsStr::to_str).and_then(Notation::from_extension).is_some();
        let language = self
            .test
            .lang
            .iter()
            .filter(|_| !has_extension)
            .flat_map(|language| ["--lang", language.id()]);
        let words = ["run", backend, "--seed", &seed, "--max-memory", &memory]
            .into_iter()
            .chain(self.test.ints.argument())
            .chain(language);
        let arguments: Vec<_> =
            words.map(OsString::from).chain([as_argument(case).into()]).collect();
        internal::run_lamb(&arguments, &case.with_extension("in"), Some(self.test.timeout)).map_err(
            |cause| Error::io(Status::Unreadable, &format!("run `{}`", case.display()), &cause),
        )
    }

    fn run_other(&self, compiler: &Compiler<'_>, case: &Path) -> Result<Finished, Error> {
        let unreadable =
            |cause| Error::io(Status::Unreadable, &format!("run `{}`", case.display()), &cause);
        let input = match std::fs::read(case.with_extension("in")) {
            Err(cause) if cause.kind() == std::io::ErrorKind::NotFound => Vec::new(),
            read => read.map_err(unreadable)?,
        };
        let request = Request {
            file_name: case.file_name().unwrap_or_default(),
            program: &std::fs::read(case).map_err(unreadable)?,
            input: &input,
            time: self.test.timeout,
            most_output: MOST_OUTPUT,
        };
        // Without this error, a command that does not exist would pass each case that is meant to fail.
        compiler.run_plainly(request).map_err(|message| {
            Error::new(Status::Usage, message).help("check the command after `--with`")
        })
    }

    fn compare_own(
        &self,
        who: &str,
        case: &Path,
        run: &Finished,
        expected: &Expectation,
    ) -> Option<Failure> {
        let (status, line) = expected.error.unwrap_or((0, None));
        if run.ending != Ending::Exited(status) {
            return Some(Failure::new(
                format!("{who} {}, but status {status} is expected", run.ending),
                &run.errors,
            ));
        }
        // A file of quadruples has other lines than the source that it shares its expectation with.
        if let Some(line) =
            line.filter(|&line| !is_compiled(case) && error_line(&run.errors) != Some(line))
        {
            return Some(Failure::new(
                format!("{who} does not report the error at line {line}"),
                &run.errors,
            ));
        }
        self.compare_output(who, &run.output, &expected.output)
    }

    /// Another implementation has its own exit statuses, and may print its errors after its output.
    fn compare_other(&self, run: &Finished, expected: &Expectation) -> Option<Failure> {
        const WHO: &str = "the command";
        match (run.ending, expected.error) {
            (Ending::Exited(0), None) => self.compare_output(WHO, &run.output, &expected.output),
            (Ending::Exited(0), Some(_)) => Some(Failure::new(
                format!("{WHO} succeeded, but the program has an error"),
                &String::from_utf8_lossy(&run.output),
            )),
            (Ending::Exited(_), Some(_))
                if self
                    .normal_form(&run.output)
                    .starts_with(&self.normal_form(&expected.output)) =>
            {
                None
            }
            (Ending::Exited(_), Some(_)) => self.compare_output(WHO, &run.output, &expected.output),
            (ending, _) => Some(Failure::new(format!("{WHO} {ending}"), &run.errors)),
        }
    }

    fn normal_form(&self, output: &[u8]) -> Vec<u8> {
        let words = || {
            output
                .split(u8::is_ascii_whitespace)
                .filter(|word| !word.is_empty())
                .collect::<Vec<_>>()
                .join(&b' ')
        };
        // Windows ends lines with CR LF, and git may do that to the expected files on any system.
        let lines = output.split_inclusive(|&byte| byte == b'\n');
        let with_lf = lines
            .flat_map(|line| line.strip_suffix(b"\r\n").map_or([line, b""], |text| [text, b"\n"]));
        if self.test.ignore_whitespace { words() } else { with_lf.flatten().copied().collect() }
    }

    fn compare_output(&self, who: &str, found: &[u8], expected: &[u8]) -> Option<Failure> {
        if self.normal_form(found) == self.normal_form(expected) {
            return None;
        }
        let [expected, found] =
            [expected, found].map(|bytes| String::from_utf8_lossy(bytes).replace("\r\n", "\n"));
        let diff =
            TextDiff::configure().timeout(Duration::from_secs(1)).diff_lines(&expected, &found);
        let mut failure = Failure::new(
            format!("{who} printed something else"),
            &diff.unified_diff().header("expected", "found").to_string(),
        );
        if expected.split_whitespace().eq(found.split_whitespace()) {
            failure.detail += "only the white space differs, which `--ignore-whitespace` accepts\n";
        }
        Some(failure)
    }
}

/// A path that no command can take for a flag.
fn as_argument(case: &Path) -> PathBuf {
    if case.as_os_str().as_encoded_bytes().starts_with(b"-") {
        Path::new(".").join(case)
    } else {
        case.to_owned()
    }
}

/// The line of the first error that lamb reported.
fn error_line(errors: &str) -> Option<usize> {
    errors
        .lines()
        .find(|line| line.trim_start().starts_with("--> "))?
        .rsplit(':')
        .nth(1)?
        .parse()
        .ok()
}
