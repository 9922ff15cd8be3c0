//! Hands one program to a compiler, in the way that it wants it.

use std::ffi::OsStr;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant, SystemTime};

use crate::command::Command;
use crate::files::texts_written_since;
use crate::launcher::{Isolation, Launcher};
use crate::parallel::cores;
use crate::process::{Ending, Job, Run};
use crate::sandbox::{Sandbox, Workspace};

/// The time for a run that first has to build the compiler, as `go run` does with an empty cache.
const BUILD_TIME: Duration = Duration::from_secs(120);
/// No sample prints a thousandth of this.
const MAX_OUTPUT: u64 = 8 << 20;

/// What the user says about a compiler.
#[derive(Clone, Copy)]
pub struct Setup<'a> {
    pub command: &'a Command,
    /// What `{dir}` stands for.
    pub submission: Option<&'a Path>,
    /// Where the compiler reads its program, if it always reads the same file.
    pub fixed_file: Option<&'a Path>,
    pub launcher: &'a Launcher,
    /// If `None`, it is worked out from how long the first run takes.
    pub timeout: Option<Duration>,
    /// No run starts after this, or lasts beyond it.
    pub deadline: Option<Instant>,
    /// The folder within the submission to which the command's paths are relative.
    pub start_in: Option<&'a Path>,
    /// Whether lamb has guessed the command, which then may well be no compiler.
    pub is_guess: bool,
}

impl<'a> Setup<'a> {
    pub fn new(command: &'a Command, launcher: &'a Launcher, timeout: Option<Duration>) -> Self {
        Self {
            command,
            submission: None,
            fixed_file: None,
            launcher,
            timeout,
            deadline: None,
            start_in: None,
            is_guess: false,
        }
    }
}

/// Another compiler, ready to run.
pub struct Compiler<'a> {
    pub(crate) setup: Setup<'a>,
    /// `None` with `--no-isolation`.
    sandbox: Option<Sandbox>,
    needs_no_memory_limit: AtomicBool,
}

/// One program for the compiler.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub(crate) file_name: &'a OsStr,
    pub(crate) program: &'a [u8],
    pub(crate) input: &'a [u8],
    pub(crate) time: Duration,
    pub(crate) max_output: u64,
    pub(crate) wanted: Wanted,
}

/// What is wanted of a run.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Wanted {
    /// Its output is compared word for word, and so must stay as it is.
    LiteralOutput,
    Output,
    OutputAndFiles,
}

/// How the program gets to the compiler. That is no part of a profile, since it follows the
/// command.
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

/// Where the compiler runs. In a sandbox, it is the copy of this folder.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Folder {
    Current,
    Submission,
}

impl<'a> Compiler<'a> {
    /// An error is a sentence for the user.
    pub fn new(setup: Setup<'a>) -> Result<Self, String> {
        let sandbox =
            setup.launcher.isolates.then(|| Sandbox::new(setup.command, setup.submission));
        let sandbox = sandbox.transpose().map_err(why_not_copied)?;
        Ok(Self { setup, sandbox, needs_no_memory_limit: AtomicBool::new(false) })
    }

    /// How many runs may go at once. Without a sandbox they share their files, and must take turns.
    pub(crate) fn workers(&self) -> usize {
        self.sandbox.as_ref().map_or(1, Sandbox::max_concurrent_runs).min(cores())
    }

    pub(crate) fn is_past_deadline(&self) -> bool {
        self.setup.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// Says in what ways the isolation falls short, in a line for each.
    pub fn notes(&self) -> Vec<String> {
        self.sandbox.iter().flat_map(Sandbox::notes).collect()
    }

    /// Runs a sample. An error is a whole sentence, and means that the compiler did not start.
    pub(crate) fn run(
        &self,
        delivery: Delivery,
        program: &str,
        input: &str,
        time: Duration,
        wanted: Wanted,
    ) -> Result<Run, String> {
        let file_name = format!("sample.{}", delivery.extension);
        let request = Request {
            file_name: file_name.as_ref(),
            program: program.as_bytes(),
            input: input.as_bytes(),
            time,
            max_output: MAX_OUTPUT,
            wanted,
        };
        let run = self.deliver(request, delivery.passing, delivery.folder)?;
        Ok(Run { output: plain_text(&run.output), errors: plain_text(&run.errors), ..run })
    }

    /// Runs the command once, with no program. Returns the submission's folder as the run has left
    /// it, which lasts as long as this compiler does.
    pub(crate) fn build(&self, time: Duration) -> Result<(Run, PathBuf), String> {
        let submission = self.setup.submission.unwrap_or(Path::new("."));
        let request = Request {
            file_name: "unused".as_ref(),
            program: &[],
            input: &[],
            time,
            max_output: MAX_OUTPUT,
            wanted: Wanted::Output,
        };
        let workspace =
            self.sandbox.as_ref().map(Sandbox::workspace).transpose().map_err(why_not_copied)?;
        let run =
            self.run_in(workspace.as_ref(), request, Passing::FixedFile, Folder::Submission)?;
        let copy = workspace
            .as_ref()
            .and_then(|workspace| workspace.place(&submission.canonicalize().ok()?));
        workspace.into_iter().for_each(Workspace::release);
        let run = Run { output: plain_text(&run.output), errors: plain_text(&run.errors), ..run };
        Ok((run, copy.unwrap_or(submission.to_owned())))
    }

    /// Runs any program, and leaves its output as it is.
    pub(crate) fn deliver(
        &self,
        request: Request<'_>,
        passing: Passing,
        folder: Folder,
    ) -> Result<Run, String> {
        let Some(sandbox) = &self.sandbox else {
            return self.run_in(None, request, passing, folder);
        };
        let workspace = sandbox.workspace().map_err(why_not_copied)?;
        let start = SystemTime::now();
        let mut outcome = self.run_in(Some(&workspace), request, passing, folder);
        let is_late = outcome.as_ref().is_ok_and(|run| run.ending == Ending::OutOfTime);
        if is_late && workspace.is_new && workspace.has_built_since(start) {
            // One run finishes the build. The next is the one that counts, with its usual time.
            for time in [request.time + BUILD_TIME, request.time] {
                workspace.restore().map_err(why_not_copied)?;
                outcome =
                    self.run_in(Some(&workspace), Request { time, ..request }, passing, folder);
            }
        }
        workspace.release();
        outcome
    }

    fn run_in(
        &self,
        workspace: Option<&Workspace<'_>>,
        request: Request<'_>,
        passing: Passing,
        folder: Folder,
    ) -> Result<Run, String> {
        let Setup { command, submission, fixed_file, launcher, deadline, start_in, .. } =
            self.setup;
        let time_left = deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        if time_left == Some(Duration::ZERO) {
            return Ok(Run::unstarted(Ending::OutOfTime, String::new()));
        }
        let unwritable =
            |cause: io::Error| format!("cannot write a program for the compiler: {}", cause.kind());
        let scratch = self.sandbox.as_ref().map_or_else(tempfile::tempdir, Sandbox::scratch);
        let scratch = scratch.map_err(unwritable)?;
        let (file, input) = write_request(request, passing, scratch.path()).map_err(unwritable)?;

        let in_copy = |path: &Path| workspace?.place(path);
        let located = |path: &Path| {
            let copied = path.canonicalize().ok().and_then(|path| in_copy(&path));
            copied.or_else(|| std::path::absolute(path).ok())
        };
        let submission = submission.and_then(located);
        let working_folder = match folder {
            Folder::Current => located(Path::new(".")),
            Folder::Submission => submission
                .as_ref()
                .map(|root| start_in.map_or(root.clone(), |inner| root.join(inner))),
        };
        let working_folder = working_folder.ok_or("cannot find the working folder")?;
        let command = command.with_paths(|path, is_whole_word| match in_copy(path) {
            copied if path.is_absolute() => copied,
            // A relative path is right as it is in a copy of the folder that it starts from.
            _ if start_in.is_some() => None,
            Some(_) if folder == Folder::Current => None,
            _ if !is_whole_word || !looks_like_a_path(path) => None,
            copied => copied.or_else(|| std::path::absolute(path).ok()),
        });
        let words = match passing {
            Passing::Argument => command.with_file(&file, submission.as_deref()),
            Passing::NameOnInput | Passing::TextOnInput | Passing::FixedFile => {
                command.filled(&file, submission.as_deref())
            }
        };

        let isolation = workspace.map(|workspace| Isolation {
            writable: workspace.writable(scratch.path()),
            variables: workspace.variables(&launcher.added_variables, scratch.path()),
        });
        let job = Job {
            input: &input,
            folder: Some(&working_folder),
            time: Some(request.time.min(time_left.unwrap_or(Duration::MAX))),
            max_output: request.max_output,
        };
        let needs_no_limit = &self.needs_no_memory_limit;
        let run = || launcher.run(&words, job, scratch.path(), isolation.as_ref(), needs_no_limit);
        // The clock of the file system may lag by a tick.
        let start = SystemTime::now() - Duration::from_millis(20);
        let mut outcome = match fixed_file {
            None => run(),
            Some(fixed) => {
                let path = working_folder.join(fixed);
                let written = match workspace {
                    Some(workspace) => workspace.write(&path, request.program).map(|()| run()),
                    None => with_file_replaced(&path, request.program, run),
                };
                written.map_err(|cause| why_not_written(fixed, &cause))?
            }
        };
        if let (Ok(run), Wanted::OutputAndFiles) = (&mut outcome, request.wanted) {
            let root = submission.as_deref().unwrap_or(&working_folder);
            run.files = [root, scratch.path()]
                .into_iter()
                .flat_map(|folder| texts_written_since(folder, start))
                .collect();
            run.files.retain(|(_, text)| {
                text.as_bytes() != request.program && text.as_bytes() != request.input
            });
        }
        // The names of temporary folders differ from run to run, and a report must not.
        let temporary = [Some(scratch.path()), submission.as_deref()];
        let texts = match &mut outcome {
            Ok(run) if request.wanted == Wanted::LiteralOutput => vec![&mut run.errors],
            Ok(run) => vec![&mut run.output, &mut run.errors],
            Err(message) => vec![message],
        };
        for text in texts {
            for folder in temporary.into_iter().flatten() {
                *text = text.replace(&*folder.join("").to_string_lossy(), "");
            }
            workspace.iter().for_each(|workspace| *text = workspace.with_original_paths(text));
        }
        outcome
    }
}

/// Writes the program and the standard input of a run, and returns their files.
fn write_request(
    request: Request<'_>,
    passing: Passing,
    scratch: &Path,
) -> io::Result<(PathBuf, PathBuf)> {
    let file = scratch.join(request.file_name);
    let input_file = file.with_added_extension("stdin");
    let input = match passing {
        Passing::Argument | Passing::FixedFile => request.input.to_vec(),
        Passing::NameOnInput => {
            [file.as_os_str().as_encoded_bytes(), b"\n", request.input].concat()
        }
        Passing::TextOnInput => request.program.to_vec(),
    };
    fs::write(&file, request.program)?;
    fs::write(&input_file, input)?;
    Ok((file, input_file))
}

fn why_not_copied(cause: io::Error) -> String {
    format!("cannot make a private copy of the compiler: {cause}")
}

fn why_not_written(file: &Path, cause: &io::Error) -> String {
    let reason = match cause.kind() {
        io::ErrorKind::NotFound => "its folder does not exist".to_owned(),
        io::ErrorKind::Other => cause.to_string(),
        kind => kind.to_string(),
    };
    format!("cannot write `{}`: {reason}", file.display())
}

/// A word such as `run` may be the name of a file by chance.
fn looks_like_a_path(word: &Path) -> bool {
    word.to_string_lossy().contains(|each| each == '.' || std::path::is_separator(each))
}

/// The user's own file waits under another name, so that even an interrupt loses nothing.
fn with_file_replaced<T>(path: &Path, text: &[u8], work: impl FnOnce() -> T) -> io::Result<T> {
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

/// Drops the codes that colour text or move the cursor. Other escape codes stay, since one that is
/// never closed would take the program's output with it.
fn plain_text(output: &str) -> String {
    let parts = console::AnsiCodeIterator::new(output);
    let kept = parts.filter(|&(part, is_code)| !(is_code && part.starts_with("\x1b[")));
    kept.map(|(part, _)| part).collect()
}
