//! A *profile* holds the choices that one compiler has made: its dialect, what it allows or lacks,
//! and how it prints. A `lamb.toml` is a profile that lamb finds by itself.
//!
//! This crate is internal to `lamb` and promises no stable interface. It runs no program.

#![forbid(unsafe_code)]

mod feature;
mod file;
mod find;
mod init;
pub mod output;
mod versioned;

pub use feature::Feature;
pub use file::{Division, ProfileFile};
pub use find::{FILE_NAME, nearest};
pub use init::{Draft, draft};
pub use versioned::FileKind;
