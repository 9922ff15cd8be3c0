//! Keeps a careless compiler from harming anything: its own files, the instructor's, or a later
//! run.
//!
//! Each run works in a private copy of the submission, with a short list of variables. Where the
//! system can, it refuses the run all writes elsewhere. Copies are reused, and restored after each
//! run.

mod copy;
mod layout;
mod variables;

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::SystemTime;

use lamb_system::Confinement;
use tempfile::TempDir;
use walkdir::WalkDir;

use crate::command::Command;
use layout::Layout;

/// Fewer runs go at once if their copies would together exceed this many bytes.
const MAX_COPIED_BYTES: u64 = 4 << 30;

pub(crate) struct Sandbox {
    layout: Layout,
    confinement: Confinement,
    idle_copies: Mutex<Vec<TempDir>>,
    /// All runs of the submission share this, so that a toolchain builds its libraries only once.
    cache: PathBuf,
    /// It holds the copies and the cache.
    folder: TempDir,
}

/// A private copy, for as long as one run has it.
pub(crate) struct Workspace<'a> {
    sandbox: &'a Sandbox,
    root: TempDir,
    /// No run has used it yet.
    pub(crate) is_new: bool,
}

impl Sandbox {
    pub(crate) fn new(command: &Command, submission: Option<&Path>) -> io::Result<Self> {
        let working_folder = Path::new(".").canonicalize()?;
        let mut folders = own_folders(command, submission)?;
        folders.sort();
        folders.dedup();
        let confinement = lamb_system::confinement();
        let layout = Layout::new(&folders, &working_folder, confinement.refuses_writes);

        let folder = tempfile::Builder::new().prefix("lamb").tempdir()?;
        lamb_system::guard_temporary_folder(folder.path())?;
        let cache = folder.path().join("cache");
        fs::create_dir(&cache)?;
        Ok(Self { layout, confinement, idle_copies: Mutex::default(), cache, folder })
    }

    /// Where the system cannot refuse a write, runs could share a file outside their copies. They
    /// then take turns, so that they give the same results every time.
    pub(crate) fn max_concurrent_runs(&self) -> usize {
        if !self.confinement.refuses_writes {
            return 1;
        }
        let copies = MAX_COPIED_BYTES / self.layout.bytes().max(1);
        usize::try_from(copies).unwrap_or(usize::MAX).max(1)
    }

    /// Says in what ways the isolation falls short, in a line for each.
    pub(crate) fn notes(&self) -> Vec<String> {
        let Confinement { refuses_writes, refuses_tcp } = self.confinement;
        let unchecked = match (refuses_writes, refuses_tcp) {
            (true, true) => None,
            (true, false) => Some("using TCP"),
            (false, _) => Some("writing outside its copy, or from using TCP"),
        };
        let system =
            unchecked.map(|deed| format!("this system cannot keep the compiler from {deed}"));
        let fate = if refuses_writes { "read-only" } else { "left out" };
        let partial = self.layout.partial.iter().map(|folder| {
            format!("`{}` is too large to copy, so its larger parts are {fate}", folder.display())
        });
        system.into_iter().chain(partial).collect()
    }

    /// Takes a copy that no other run has.
    pub(crate) fn workspace(&self) -> io::Result<Workspace<'_>> {
        let idle = self.idle_copies.lock().unwrap_or_else(PoisonError::into_inner).pop();
        // A copy that is damaged beyond repair gives way to a new one.
        if let Some(root) = idle.filter(|root| self.layout.restore(root.path()).is_ok()) {
            return Ok(Workspace { sandbox: self, root, is_new: false });
        }
        let root = tempfile::Builder::new().prefix("copy").tempdir_in(&self.folder)?;
        self.layout.restore(root.path())?;
        Ok(Workspace { sandbox: self, root, is_new: true })
    }

    /// Makes a folder for one run's program and temporary files.
    pub(crate) fn scratch(&self) -> io::Result<TempDir> {
        tempfile::Builder::new().prefix("run").tempdir_in(&self.folder)
    }
}

impl Workspace<'_> {
    /// Where a path lies in the copy, if the copy has it.
    pub(crate) fn place(&self, path: &Path) -> Option<PathBuf> {
        self.sandbox.layout.place(path, self.root.path())
    }

    pub(crate) fn writable(&self, scratch: &Path) -> [PathBuf; 3] {
        [self.root.path(), &self.sandbox.cache, scratch].map(Path::to_owned)
    }

    pub(crate) fn variables(&self, added: &[String], scratch: &Path) -> Vec<(OsString, OsString)> {
        variables::variables(added, scratch, &self.sandbox.cache)
    }

    /// Writes a file of the copy. lamb itself is not confined, so it must follow no link out of it.
    pub(crate) fn write(&self, path: &Path, content: &[u8]) -> io::Result<()> {
        let folder = path.parent().unwrap_or(path).canonicalize()?;
        if !folder.starts_with(self.root.path().canonicalize()?) {
            return Err(io::Error::other("it is outside the submission; see `--no-isolation`"));
        }
        if path.symlink_metadata().is_ok_and(|found| !found.is_dir()) {
            fs::remove_file(path)?;
        }
        fs::write(path, content)
    }

    /// Spells the paths in a message as the user knows them.
    pub(crate) fn with_original_paths(&self, message: &str) -> String {
        message.replace(&*self.root.path().to_string_lossy(), "")
    }

    pub(crate) fn restore(&self) -> io::Result<()> {
        self.sandbox.layout.restore(self.root.path())
    }

    /// Restores the copy, and tells whether a build tool has stored anything since `start`.
    pub(crate) fn has_built_since(&self, start: SystemTime) -> bool {
        let is_restored = self.restore().is_ok();
        let folders = [self.root.path(), &self.sandbox.cache];
        let files = folders.into_iter().flat_map(WalkDir::new).flatten();
        let mut times = files
            .filter(|entry| entry.file_type().is_file())
            .filter_map(|file| file.metadata().ok()?.modified().ok());
        is_restored && times.any(|time| time > start)
    }

    /// Hands the copy back for another run.
    pub(crate) fn release(self) {
        self.sandbox.idle_copies.lock().unwrap_or_else(PoisonError::into_inner).push(self.root);
    }
}

/// The folders of a compiler. Without a `submission`, they are those that the command names, and
/// then the working folder.
pub(crate) fn own_folders(
    command: &Command,
    submission: Option<&Path>,
) -> io::Result<Vec<PathBuf>> {
    let named = command.paths().into_iter().filter(|_| submission.is_none());
    let last = submission.unwrap_or(Path::new(".")).canonicalize()?;
    Ok(named.filter_map(|path| source_folder(&path)).chain([last]).collect())
}

/// A folder that the command names belongs to the submission, and so does the folder of a script or
/// a source. A binary, such as `/usr/bin/python3`, says nothing about the files beside it.
fn source_folder(path: &Path) -> Option<PathBuf> {
    let path = path.canonicalize().ok()?;
    if path.is_dir() {
        return Some(path);
    }
    let mut start = Vec::new();
    if path.is_file() {
        File::open(&path).ok()?.take(1024).read_to_end(&mut start).ok()?;
    }
    let is_text = !start.is_empty() && !start.contains(&0);
    path.parent().filter(|_| is_text).map(Path::to_owned)
}
