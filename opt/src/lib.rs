//! The optimiser. It puts quadruples in [`ssa`] form, and runs the [`PASSES`] over them. The passes
//! learn what they need from [`analysis`], which the back end may ask too.
//!
//! This crate is internal to `lamb` and promises no stable interface. It knows no source language,
//! no machine and no address.

#![forbid(unsafe_code)]
#![warn(clippy::wildcard_enum_match_arm)]

pub mod analysis;
mod build;
mod edit;
pub mod inspect;
mod lessons;
mod passes;
pub mod ssa;
mod verify;

use lamb_ir::Verified;

pub use lessons::Lessons;
pub use passes::{Firings, Optimised, PASSES, Pass, PassSet};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Settings {
    /// Whether the code watches for a request to stop, which costs a little in every loop.
    pub polls: bool,
    pub skipped: PassSet,
    /// Makes tiny the limits that only a very large function meets, so that tests reach them.
    pub is_cramped: bool,
    /// Takes every loop to be worth more code, so that tests reach the passes for hot ones.
    pub is_eager: bool,
}

/// With `lessons` it guesses where the program allows that, and avoids the guesses that have failed.
pub fn optimise(program: &Verified, settings: Settings, lessons: Option<&Lessons>) -> Optimised {
    passes::optimise(program, settings, lessons, None)
}
