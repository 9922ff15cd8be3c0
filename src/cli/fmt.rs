//! `lamb fmt` formats files in place.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use lamb_driver::render::printable;
use lamb_driver::{Error, Status};

use super::files::{self, is_stream};
use super::output::{report, write_bytes, write_reasons};
use super::programs;
use super::reading::Reading;

/// Lay programs out tidily, changing only white space
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  lamb fmt primes.lsh\n  lamb fmt --check homework/")]
pub(super) struct Fmt {
    /// Programs, folders of them, or - for standard input and output
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Change nothing, list the files that would change, and end with status 1 if there are any
    #[arg(long)]
    check: bool,
    #[command(flatten)]
    reading: Reading,
}

impl Fmt {
    /// An error in one file does not stop the others. The exit status is the highest of all.
    pub(super) fn execute(self) -> ExitCode {
        lamb_system::finish_writes_before_termination();
        let mut worst = None;
        let mut record = |outcome: Result<Option<Status>, Error>| {
            let status = outcome.unwrap_or_else(|error| {
                report(&error);
                Some(error.status)
            });
            worst = worst.max(status);
        };
        for path in &self.paths {
            match self.files_in(path) {
                Ok(files) => files.iter().for_each(|file| record(self.format(file))),
                Err(error) => record(Err(error)),
            }
        }
        worst.map_or(ExitCode::SUCCESS, |status| ExitCode::from(status as u8))
    }

    fn files_in(&self, path: &Path) -> Result<Vec<PathBuf>, Error> {
        if is_stream(path) || !path.is_dir() {
            return Ok(vec![path.to_owned()]);
        }
        let found = programs::find(&[path.to_owned()], self.reading.lang, false)?;
        if found.is_empty() {
            let message = format!("there is no program to format in `{}`", path.display());
            return Err(Error::new(Status::Unreadable, message).help(programs::HOW_FOUND));
        }
        Ok(found)
    }

    /// Returns a failing status if `--check` finds that the file would change.
    fn format(&self, file: &Path) -> Result<Option<Status>, Error> {
        let (name, bytes) = files::read_bytes(file)?;
        let formatted = lamb_driver::formatted(
            name.clone(),
            &bytes,
            self.reading.lang,
            self.reading.options(file)?,
        )?;
        let changes = formatted != bytes;
        if self.check && changes {
            write_reasons(&format!("{}\n", printable(&name)))?;
            return Ok(Some(Status::Mismatch));
        }
        if !self.check && is_stream(file) {
            write_bytes(&formatted)?;
        } else if changes {
            files::write(file, formatted)?;
        }
        Ok(None)
    }
}
