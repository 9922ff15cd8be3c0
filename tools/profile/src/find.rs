//! Finds the `lamb.toml` that applies in a folder.

use std::path::{Path, PathBuf};

pub const FILE_NAME: &str = "lamb.toml";

/// Returns the one in the folder itself, or else the nearest above it.
pub fn nearest(folder: &Path) -> Option<PathBuf> {
    // The parent of a bare file name is an empty path.
    let folder = Path::new(".").join(folder).canonicalize().ok()?;
    folder.ancestors().map(|each| each.join(FILE_NAME)).find(|path| path.is_file())
}
