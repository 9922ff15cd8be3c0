//! All that the threads of a run share, besides the program's code and constants, which never
//! change: the [`board`] on which they divide the tasks, and the [`budget`] of memory. No thread
//! reads another's heap, so no reference count is atomic.
//!
//! The tests run the same two files on [loom](https://docs.rs/loom), which tries the ways in which
//! their steps can interleave.

pub(super) mod board;
pub(in crate::native) mod budget;
#[cfg(test)]
mod model;

use std::sync;
