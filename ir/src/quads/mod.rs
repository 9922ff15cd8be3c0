//! The `.quads` format: quadruples as text that people can read and write. See `docs/quads.md`.
//!
//! Files that a release accepted must always load, so a change may only add to version 1.

mod body;
mod declarators;
mod listing;
mod read;
mod words;
mod write;

pub use listing::{Listing, unique_names};
pub use read::{is_quads_file, read};
pub use words::literal_text;
pub use write::{SourceLine, write, write_function};

use crate::Parsed;

const VERSION: u64 = 1;
