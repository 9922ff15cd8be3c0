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
mod passes;
mod speculation;
pub mod ssa;
mod verify;

use lamb_ir::Verified;

pub use passes::{Firings, Optimised, PASSES, Pass, PassSet};
pub use speculation::SpeculationLog;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Settings {
    /// Whether the code watches for a request to stop, which costs a little in every loop.
    pub polls: bool,
    /// How many threads besides the main one the code is for. With none, it has no tasks.
    pub helpers: usize,
    pub skipped: PassSet,
    /// Lowers the limits that only a very large function meets, so that small tests reach them.
    pub has_tiny_limits: bool,
    /// Treats every loop as hot, so that small tests reach the passes for hot loops.
    pub treats_all_loops_as_hot: bool,
    /// Treats every call as worth another thread, so that small tests have tasks.
    pub treats_all_calls_as_heavy: bool,
}

impl Settings {
    /// WebAssembly has no threads. Saying so here keeps their passes out of the playground's download.
    pub(crate) fn has_helpers(self) -> bool {
        self.helpers > 0 && cfg!(not(target_family = "wasm"))
    }
}

/// Optimises a program. Given a `log`, it speculates where the program allows that, and avoids the
/// speculations that have failed.
pub fn optimise(program: &Verified, settings: Settings, log: Option<&SpeculationLog>) -> Optimised {
    passes::optimise(program, settings, log, None)
}
