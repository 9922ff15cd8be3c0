//! Overwrites a file so that a failure leaves its old contents.
//!
//! The file is written in place. Renaming a new file over it would be simpler, but would lose its
//! hard links, its owner and its access lists.

use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

/// This lock is held while a file is partly written.
static WRITING: Mutex<()> = Mutex::new(());

pub struct WriteFailure {
    pub cause: io::Error,
    /// The path of a copy of the old contents, if they could not be written back either.
    pub rescued: Option<PathBuf>,
}

impl From<io::Error> for WriteFailure {
    fn from(cause: io::Error) -> Self {
        Self { cause, rescued: None }
    }
}

/// Makes Ctrl-C wait for the file that is being written, and lets no other be started.
pub fn finish_writes_before_termination() {
    crate::process::on_termination(|| std::mem::forget(WRITING.lock()));
}

pub fn overwrite(path: &Path, new: &[u8]) -> Result<(), WriteFailure> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|found| !found.is_file()) {
        return Ok(fs::write(path, new)?);
    }
    // The system would let an administrator write a read-only file, so lamb checks for itself.
    if existing.as_ref().is_some_and(|found| found.permissions().readonly()) {
        return Err(io::Error::from(io::ErrorKind::PermissionDenied).into());
    }
    let _writing = WRITING.lock().unwrap_or_else(PoisonError::into_inner);
    let file = File::options().read(true).write(true).create(true).truncate(false).open(path)?;
    let outcome = replace_contents(file, new);
    if outcome.is_err() && existing.is_none() {
        // Remove the file that was just created, and not a symbolic link that leads to it.
        _ = path.canonicalize().and_then(fs::remove_file);
    }
    outcome
}

fn replace_contents(mut file: File, new: &[u8]) -> Result<(), WriteFailure> {
    let mut old = Vec::new();
    file.read_to_end(&mut old)?;
    if let Err(cause) = reserve(&mut file, &old, new.len()) {
        _ = file.set_len(old.len() as u64);
        return Err(cause.into());
    }
    let Err(cause) = store(&mut file, new) else { return Ok(()) };
    let rescued = store(&mut file, &old).err().and_then(|_| rescue(&old).ok());
    Err(WriteFailure { cause, rescued })
}

/// Rewrites the old contents, padded to the new length. A full disk, a quota or a limit on file
/// size then causes an error before any byte has changed.
fn reserve(file: &mut File, old: &[u8], length: usize) -> io::Result<()> {
    let mut padded = old.to_vec();
    padded.resize(length, b' ');
    // Exceeding a limit on file size kills the process, so that must happen before any padding is
    // written.
    file.set_len(length.max(old.len()) as u64)?;
    file.rewind()?;
    file.write_all(&padded)
}

fn store(file: &mut File, contents: &[u8]) -> io::Result<()> {
    file.rewind()?;
    file.write_all(contents)?;
    file.set_len(contents.len() as u64)?;
    file.sync_all()
}

fn rescue(contents: &[u8]) -> io::Result<PathBuf> {
    let mut copy = tempfile::Builder::new().prefix("lamb-").tempfile()?;
    copy.write_all(contents)?;
    let (_, path) = copy.keep()?;
    Ok(path)
}
