//! Compiles optimised SSA to native code, and runs it. [`lower`] turns it into Cranelift's IR,
//! [`codegen`] and [`link`] compile that, and [`native`] runs it. Each uses only those before it,
//! and all agree on the [`layout`] of memory and on each [`request`] that native code makes of
//! Rust. [`attempts`] puts them together, and starts a run again when a speculation fails.
//!
//! This crate is internal to `lamb` and promises no stable interface. It knows no source language.

#![warn(clippy::wildcard_enum_match_arm)]

mod attempts;
mod codegen;
mod containment;
mod disassembly;
pub mod inspect;
mod layout;
mod link;
mod lower;
mod native;
mod placement;
mod request;

use lamb_runtime::MemoryLimit;

pub use attempts::{Compiled, Finish, compile};
pub use native::{Policy, Sharing};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    pub optimiser: lamb_opt::Settings,
    /// The run's memory limit. It also bounds the loops that replace a recursion.
    pub memory: MemoryLimit,
    /// When the optimiser's `helpers` get work.
    pub policy: Policy,
    /// Whether freed cells are poisoned, and a run that ends normally panics if anything leaked.
    pub audits: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            optimiser: lamb_opt::Settings::default(),
            memory: MemoryLimit::default(),
            policy: Policy::Thrifty,
            audits: cfg!(debug_assertions),
        }
    }
}

/// No native code could be made. It is never the program's fault.
#[derive(Debug, thiserror::Error)]
#[error("cannot compile to native code: {0}")]
pub struct CompileError(String);

/// Why no program can have native code here.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub enum Obstacle {
    #[error("lamb has no native code for this kind of machine")]
    Processor,
    #[error("lamb is refused executable memory on this system")]
    Policy,
}

/// Returns why native code cannot be made and run here, or `None` if it can.
pub fn obstacle() -> Option<Obstacle> {
    if !codegen::is_supported() {
        return Some(Obstacle::Processor);
    }
    (!native::can_execute()).then_some(Obstacle::Policy)
}
