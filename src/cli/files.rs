//! Reads programs, and writes files so that a failure loses nothing.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use lamb_driver::{Error, Source, Status};
use lamb_system::{WriteFailure, overwrite};

/// Whether a path on the command line stands for a standard stream.
pub(super) fn is_stream(path: &Path) -> bool {
    path == Path::new("-")
}

pub(super) fn read_source(path: &Path) -> Result<Source, Error> {
    read_bytes(path).and_then(|(name, bytes)| Source::from_bytes(name, &bytes))
}

/// Returns the name of a file for messages, and its contents. It stops one byte past the size
/// limit, which is enough to tell that a file is too large.
pub(super) fn read_bytes(path: &Path) -> Result<(String, Vec<u8>), Error> {
    let name = if is_stream(path) { "<stdin>".to_owned() } else { path.display().to_string() };
    if !is_stream(path) && path.is_dir() {
        return Err(Error::new(Status::Unreadable, format!("`{name}` is a folder"))
            .help("name a program file inside it"));
    }
    let mut bytes = Vec::new();
    let mut read = |from: &mut dyn Read| from.take(Source::MAX_BYTES + 1).read_to_end(&mut bytes);
    let outcome = match is_stream(path) {
        true => read(&mut io::stdin()),
        false => File::open(path).and_then(|mut file| read(&mut file)),
    };
    match outcome {
        Ok(_) => Ok((name, bytes)),
        Err(cause) => Err(Error::io(Status::Unreadable, &format!("read `{name}`"), &cause)),
    }
}

pub(super) fn write(path: &Path, content: impl AsRef<[u8]>) -> Result<(), Error> {
    overwrite(path, content.as_ref()).map_err(|WriteFailure { cause, rescued }| {
        let error = unwritable(path, &cause);
        let Some(copy) = rescued else { return error };
        error.help(format!("it may be damaged; its old contents are in `{}`", copy.display()))
    })
}

/// Checks that a file can be written, so that a long run does not end by losing its result.
pub(super) fn check_writable(path: &Path) -> Result<(), Error> {
    let outcome = match fs::metadata(path) {
        Ok(found) if found.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
        Ok(found) if !found.is_file() => Ok(()),
        Ok(found) if found.permissions().readonly() => Err(io::ErrorKind::PermissionDenied.into()),
        Ok(_) => File::options().read(true).write(true).open(path).map(drop),
        Err(_) => std::path::absolute(path)
            .and_then(|path| tempfile::tempfile_in(path.parent().unwrap_or(&path)))
            .map(drop),
    };
    outcome.map_err(|cause| unwritable(path, &cause))
}

fn unwritable(path: &Path, cause: &io::Error) -> Error {
    Error::io(Status::Unwritable, &format!("write `{}`", path.display()), cause)
}
