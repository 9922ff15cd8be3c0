//! Hands a case to another compiler, as it is or in that compiler's dialect.

use std::path::Path;
use std::{fs, io};

use lamb_driver::{Error, Source, Status};
use lamb_frontend::Unit;
use lamb_profile::ProfileFile;

use super::expectation::Expectation;
use super::verdict::{Failure, Judged};
use super::{Judgement, Runner};
use crate::compiler::{Compiler, Folder, Passing, Request, Wanted};
use crate::judge::{Fault, Reading, judge};
use crate::process::{Ending, MAX_OUTPUT, Run};
use crate::sample::Sample;

const WHO: &str = "the command";

impl Runner<'_> {
    pub(super) fn on_other_compiler(
        &self,
        compiler: &Compiler<'_>,
        case: &Path,
        expected: &Expectation,
    ) -> Judgement {
        let unreadable =
            |cause| Error::io(Status::Unreadable, &format!("run `{}`", case.display()), &cause);
        let program = fs::read(case).map_err(unreadable)?;
        let input = match fs::read(case.with_extension("in")) {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => Vec::new(),
            read => read.map_err(unreadable)?,
        };
        let is_valid = expected.error.is_none();
        if let Some(examiner) = &self.examiner {
            let text = Source::from_bytes(case.display().to_string(), &program)?.text;
            let input = String::from_utf8_lossy(&input);
            let options = self.profile.map(ProfileFile::options).unwrap_or_default();
            match Sample::from_dialect(
                examiner.profile.language,
                Unit::new(&text, &options),
                &input,
            ) {
                Some(sample) => return Ok(Judged::of(examiner.judge(&sample), is_valid)),
                None if is_valid => {
                    return Ok(Judged::Skipped(
                        "it cannot be written in another dialect".to_owned(),
                    ));
                }
                // Its error would be lost in the rewriting, so it goes as it is.
                None => {}
            }
        }
        let request = Request {
            file_name: case.file_name().unwrap_or_default(),
            program: &program,
            input: &input,
            time: self.timeout,
            max_output: MAX_OUTPUT,
            wanted: Wanted::LiteralOutput,
        };
        // Without this error, a command that does not exist would pass each case that is meant to
        // fail.
        let run =
            compiler.deliver(request, Passing::Argument, Folder::Current).map_err(|message| {
                Error::new(Status::Usage, message).help("check the command after `--with`")
            })?;
        Ok(self.judge_literally(&run, expected))
    }

    /// The program has no markers here, so only the exit status tells whether it ran to its end.
    fn judge_literally(&self, run: &Run, expected: &Expectation) -> Judged {
        let is_valid = expected.error.is_none();
        let found = self.normal_form(&run.output);
        let wanted = self.normal_form(&expected.output);
        let reading = Reading {
            // A compiler may print its error message after the program's output.
            is_right: if is_valid { found == wanted } else { found.starts_with(&wanted) },
            has_finished: true,
            has_error_message: false,
            usual_status: 0,
        };
        let Some(fault) = judge(run, is_valid, reading) else { return Judged::passed(is_valid) };
        let failure = match fault {
            Fault::WrongOutput | Fault::WrongListing | Fault::BadListing => {
                Failure::of_output(WHO, &run.output, &expected.output)
            }
            Fault::Accepted
            | Fault::Overlooked
            | Fault::WentOn
            | Fault::Silent
            | Fault::Late
            | Fault::WrongLine => {
                Failure::new(format!("{WHO} succeeded, but the program has an error"), &run.output)
            }
            Fault::Crashed if matches!(run.ending, Ending::Exited(_)) => {
                Failure::new(format!("{WHO} crashed, and {}", run.ending), &run.errors)
            }
            Fault::Stopped | Fault::Crashed | Fault::Hung | Fault::Flooded => {
                Failure::new(format!("{WHO} {}", run.ending), &run.errors)
            }
        };
        Judged::Failed(Failure {
            message: fault.message(run),
            is_of_valid_program: is_valid,
            ..failure
        })
    }
}
