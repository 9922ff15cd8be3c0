//! Runs someone else's compiler, finds its dialect, and judges it against lamb. It also runs
//! the cases of `lamb test`.
//!
//! This crate is internal to `lamb` and promises no stable interface. It knows lamb's interpreter
//! only as a source of expected results.

#![forbid(unsafe_code)]

pub mod class;
pub mod command;
mod compiler;
mod complaint;
mod examiner;
mod explain;
mod feature_probes;
mod files;
mod grade;
mod judge;
mod lambdish;
mod launcher;
mod layout;
mod listing;
mod markers;
mod output;
mod own_programs;
mod parallel;
mod plan;
mod probe;
pub mod process;
mod profile;
mod reference;
pub mod report;
mod rerun;
mod rubric;
pub mod runner;
mod sample;
mod sandbox;
mod score;
mod search;
mod spellings;
mod stage;
mod start;
mod suite;
mod tree;

pub use compiler::{Compiler, Setup};
pub use examiner::Examiner;
pub use grade::{Progress, grade};
pub use launcher::Launcher;
pub use plan::{Plan, Selection};
pub use profile::Profile;
pub use rubric::{INSTRUCTOR, Rubric, RubricFile};
pub use score::Grade;
pub use stage::Stage;
pub use start::Problem;
pub use suite::FEATURES;
