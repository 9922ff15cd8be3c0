//! Runs someone else's compiler, finds its dialect, and judges it against lamb.
//!
//! This crate is internal to `lamb` and promises no stable interface. It knows lamb's interpreter
//! only as a source of expected results.

#![forbid(unsafe_code)]

pub mod command;
mod compiler;
pub mod complaint;
mod examiner;
mod explain;
mod feature_probes;
mod grade;
mod import;
mod lambdish;
mod launcher;
mod output;
pub mod parallel;
mod probe;
pub mod process;
mod profile;
mod reference;
pub mod report;
mod sample;
mod sandbox;
mod start;
mod suite;

pub use compiler::{Compiler, Request, Setup};
pub use examiner::{Examiner, Failure, Outcome};
pub use grade::{Grade, Plan, Progress, grade};
pub use launcher::Launcher;
pub use profile::{Profile, ProfileFile};
pub use sample::Sample;
pub use start::Problem;
pub use suite::FEATURES;
