//! macOS and Windows, where lamb has no means to confine a process.

use std::io;
use std::path::PathBuf;

use crate::Confinement;

/// Says that `confine` refuses nothing.
pub fn confinement() -> Confinement {
    Confinement { refuses_writes: false, refuses_tcp: false }
}

/// Leaves the process as it is. [`confinement`] lets the caller tell the user so.
pub(crate) fn confine(_writable: &[PathBuf]) -> io::Result<()> {
    Ok(())
}
