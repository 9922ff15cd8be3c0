//! Connects the stages of the compiler: decodes a file, compiles it, and renders its errors.
//!
//! This crate is internal to `lamb` and promises no stable interface. It knows nothing of files,
//! processes, terminals or native code.

#![forbid(unsafe_code)]

mod classic;
pub mod decode;
mod definitions;
mod error;
mod examples;
pub mod explain;
mod format;
mod framed;
pub mod inspect;
mod notation;
mod object;
mod plain_text;
mod program;
pub mod render;
mod source;
pub mod watch;

pub use classic::Classic;
pub use definitions::Definitions;
pub use error::{Error, Status};
pub use examples::{Example, examples};
pub use explain::Limits;
pub use format::formatted;
pub use framed::Framed;
pub use notation::Notation;
pub use program::Program;
pub use render::Report;
pub use source::{Lines, Source};
