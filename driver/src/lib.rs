//! Bytes in; decoded source, stages, rendered errors and recorded steps out.
//!
//! This crate is internal to `lamb` and promises no stable interface. It knows nothing of files,
//! processes, terminals or native code.

#![forbid(unsafe_code)]

pub mod decode;
mod error;
pub mod explain;
mod format;
pub mod inspect;
mod notation;
mod object;
pub mod page;
mod program;
pub mod render;
mod source;
pub mod trace;

pub use error::{Error, Report, Status};
pub use explain::Limits;
pub use format::formatted;
pub use notation::Notation;
pub use object::Classic;
pub use program::Program;
pub use source::{Lines, Source};
