//! Hands one program to a compiler, in the way that it wants it.

use std::ffi::OsString;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use crate::command::Command;
use crate::process::{Ending, Job, Limiter};
use crate::profile::Stream;

/// No sample prints a thousandth of this.
const MOST_OUTPUT: u64 = 8 << 20;

/// What the user says about a compiler.
pub struct Setup<'a> {
    pub command: &'a Command,
    /// What `{dir}` stands for.
    pub submission: Option<&'a Path>,
    /// Where the compiler reads its program, if it always reads the same file.
    pub fixed_file: Option<&'a Path>,
    pub limiter: &'a Limiter,
    /// `None` lets the first run set it.
    pub timeout: Option<Duration>,
}

/// How the program gets to the compiler. That is no part of a profile, since it follows the command.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Delivery {
    pub(crate) passing: Passing,
    pub(crate) folder: Folder,
    pub(crate) extension: &'static str,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Passing {
    Argument,
    NameOnInput,
    TextOnInput,
    FixedFile,
}

/// Where the compiler runs.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Folder {
    /// A new one for each run, so that the files which it leaves harm no other run.
    Scratch,
    Current,
    Submission,
}

pub(crate) struct Run {
    pub(crate) ending: Ending,
    pub(crate) output: String,
    pub(crate) errors: String,
    pub(crate) time: Duration,
}

impl Run {
    pub(crate) fn stream(&self, stream: Stream) -> &str {
        match stream {
            Stream::Stdout => &self.output,
            Stream::Stderr => &self.errors,
        }
    }
}

impl Setup<'_> {
    /// An error is a whole sentence, and means that the compiler did not start.
    pub(crate) fn run(
        &self,
        delivery: Delivery,
        program: &str,
        input: &str,
        time: Duration,
    ) -> Result<Run, String> {
        let unwritable =
            |cause: io::Error| format!("cannot write a program for the compiler: {}", cause.kind());
        let scratch = tempfile::tempdir().map_err(unwritable)?;
        let (file, input_file) = (
            scratch.path().join(format!("sample.{}", delivery.extension)),
            scratch.path().join("stdin"),
        );
        let input = match delivery.passing {
            Passing::Argument | Passing::FixedFile => input.to_owned(),
            Passing::NameOnInput => format!("{}\n{input}", file.display()),
            Passing::TextOnInput => program.to_owned(),
        };
        fs::write(&file, program)
            .and_then(|()| fs::write(&input_file, input))
            .map_err(unwritable)?;

        let submission =
            self.submission.map(|folder| std::path::absolute(folder).unwrap_or(folder.to_owned()));
        let mut words = match delivery.passing {
            Passing::Argument => self.command.with_file(&file, submission.as_deref()),
            Passing::NameOnInput | Passing::TextOnInput | Passing::FixedFile => {
                self.command.filled(&file, submission.as_deref())
            }
        };
        let folder = match delivery.folder {
            Folder::Scratch => Some(scratch.path()),
            Folder::Current => None,
            Folder::Submission => submission.as_deref(),
        };
        if folder.is_some() {
            words.iter_mut().for_each(make_absolute);
        }
        let job = Job { input: &input_file, folder, time: Some(time), most_output: MOST_OUTPUT };
        let run = || {
            let start = Instant::now();
            let finished = self.limiter.run(&words, job)?;
            let [output, errors] =
                [String::from_utf8_lossy(&finished.output).as_ref(), &finished.errors]
                    .map(without_colours);
            Ok(Run { ending: finished.ending, output, errors, time: start.elapsed() })
        };
        match self.fixed_file {
            Some(fixed) => {
                with_file_replaced(&folder.unwrap_or(Path::new("")).join(fixed), program, run)
                    .map_err(|cause| why_not_written(fixed, &cause))?
            }
            None => run(),
        }
    }
}

fn why_not_written(file: &Path, cause: &io::Error) -> String {
    let reason = match cause.kind() {
        io::ErrorKind::NotFound => "its folder does not exist".to_owned(),
        kind => kind.to_string(),
    };
    format!("cannot write `{}`: {reason}", file.display())
}

/// A word that names a file must still do so from another folder.
fn make_absolute(word: &mut OsString) {
    let path = Path::new(word);
    let is_mark = |&byte: &u8| byte == b'.' || std::path::is_separator(byte.into());
    let names_file = word.as_encoded_bytes().iter().any(is_mark) && path.exists();
    if let Some(absolute) = names_file.then(|| std::path::absolute(path).ok()).flatten() {
        *word = absolute.into();
    }
}

/// The user's own file waits under another name, so that even an interrupt loses nothing.
fn with_file_replaced<T>(path: &Path, text: &str, work: impl FnOnce() -> T) -> io::Result<T> {
    static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
    let _turn = ONE_AT_A_TIME.lock().unwrap_or_else(PoisonError::into_inner);
    if path.is_dir() {
        return Err(io::ErrorKind::IsADirectory.into());
    }
    let kept = (0..)
        .map(|number| PathBuf::from(format!("{}.lamb-backup{number}", path.display())))
        .find(|name| !name.exists());
    let kept = kept.filter(|_| path.symlink_metadata().is_ok());
    kept.iter().try_for_each(|kept| fs::rename(path, kept))?;
    let result = fs::write(path, text).map(|()| work());
    match kept {
        Some(kept) => fs::rename(kept, path)?,
        None => _ = fs::remove_file(path),
    }
    result
}

fn without_colours(text: &str) -> String {
    let mut parts = text.split("\x1b[");
    let first = parts.next().unwrap_or_default();
    let rest = parts.map(|part| {
        part.trim_start_matches(|each: char| each.is_ascii_digit() || each == ';')
            .strip_prefix('m')
            .unwrap_or(part)
    });
    [first].into_iter().chain(rest).collect()
}
