//! Writes files so that a failure loses nothing.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use crate::Error;
use crate::error::Status;

pub(super) fn write(path: &Path, content: impl AsRef<[u8]>) -> Result<(), Error> {
    replace(path, content).map_err(|cause| {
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
    let mut draft = tempfile::Builder::new().make_in(folder, |name| fs::File::create_new(name))?;
    draft.as_file_mut().write_all(text.as_ref())?;
    if let Some(existing) = existing {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    draft.as_file().sync_all()?;
    draft.persist(&path).map(drop).map_err(|failure| failure.error)
}
