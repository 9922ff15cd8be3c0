//! Reads programs, and writes files so that a failure loses nothing.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use lamb_driver::{Error, Source, Status};

/// Whether a path on the command line stands for a standard stream.
pub(super) fn is_stream(path: &Path) -> bool {
    path == Path::new("-")
}

pub(super) fn read_source(path: &Path) -> Result<Source, Error> {
    read_bytes(path).and_then(|(name, bytes)| Source::from_bytes(name, &bytes))
}

/// What messages call a file, and enough of its contents to tell whether it is too large.
pub(super) fn read_bytes(path: &Path) -> Result<(String, Vec<u8>), Error> {
    let name = if is_stream(path) { "<stdin>".to_owned() } else { path.display().to_string() };
    if !is_stream(path) && path.is_dir() {
        return Err(Error::new(Status::Unreadable, format!("`{name}` is a folder"))
            .help("name a program file inside it"));
    }
    let mut bytes = Vec::new();
    let mut read = |from: &mut dyn Read| from.take(Source::MOST_BYTES + 1).read_to_end(&mut bytes);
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
    replace(path, content).map_err(|cause| {
        Error::io(Status::Unwritable, &format!("write `{}`", path.display()), &cause)
    })
}

/// Finds out before a long run whether its result can be written.
pub(super) fn check_writable(path: &Path) -> Result<(), Error> {
    let outcome = match fs::metadata(path) {
        Ok(found) if found.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
        Ok(found) if !found.is_file() => Ok(()),
        Ok(found) if found.permissions().readonly() => Err(io::ErrorKind::PermissionDenied.into()),
        Ok(_) | Err(_) => std::path::absolute(path)
            .and_then(|path| tempfile::tempfile_in(path.parent().unwrap_or(&path)))
            .map(drop),
    };
    outcome.map_err(|cause| {
        Error::io(Status::Unwritable, &format!("write `{}`", path.display()), &cause)
    })
}

/// Leaves either the old file or the whole new one, with the old one's permissions and links.
fn replace(path: &Path, text: impl AsRef<[u8]>) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|found| !found.is_file()) {
        return fs::write(path, text);
    }
    if existing.as_ref().is_some_and(|found| found.permissions().readonly()) {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().ok_or(io::ErrorKind::NotFound)?;
    let mut draft = tempfile::Builder::new().make_in(folder, |name| File::create_new(name))?;
    draft.as_file_mut().write_all(text.as_ref())?;
    if let Some(existing) = existing {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    draft.as_file().sync_all()?;
    draft.persist(&path).map(drop).map_err(|failure| failure.error)
}
