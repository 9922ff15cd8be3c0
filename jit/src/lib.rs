//! Optimised SSA to native code: [`lower`] turns it into Cranelift's IR, [`codegen`] and [`link`]
//! compile that, and [`native`] runs it. Each uses only those before it, and all agree on the
//! [`layout`] of memory and on each [`request`] that native code makes of Rust.
//!
//! This crate is internal to `lamb` and promises no stable interface. It knows no source language.

#![warn(clippy::wildcard_enum_match_arm)]

mod codegen;
mod containment;
pub mod inspect;
mod layout;
mod link;
mod lower;
mod native;
mod placement;
mod request;

use lamb_ir::Verified;
use lamb_opt::Firings;
use lamb_runtime::{Environment, MemoryLimit, RunError};

pub use codegen::is_supported;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    pub optimiser: lamb_opt::Settings,
    /// That of the run. It bounds the loops that stand for a recursion.
    pub memory: MemoryLimit,
    /// Whether freed cells are poisoned, and a run that ends normally panics if anything leaked.
    pub audits: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            optimiser: lamb_opt::Settings::default(),
            memory: MemoryLimit::default(),
            audits: cfg!(debug_assertions),
        }
    }
}

/// No native code could be made. It is never the program's fault.
#[derive(Debug, thiserror::Error)]
#[error("cannot compile to native code: {0}")]
pub struct CompileError(String);

/// A program's native code, which is freed with this.
pub struct Compiled<'a> {
    image: native::Image<'a>,
    code: link::Code,
    pub firings: Firings,
}

pub fn compile<'a>(
    program: &'a Verified,
    settings: &Settings,
) -> Result<Compiled<'a>, CompileError> {
    let optimised = lamb_opt::optimise(program, settings.optimiser);
    let layout = layout::Layout::of(program);
    let compiler = codegen::Compiler::new()?;
    let target =
        lower::Target::new(&optimised.module, &optimised.live, &layout, &*compiler.isa, *settings);
    let (code, requests) = containment::contained(|| link::link(&compiler, &target))?;
    let lamb_opt::ssa::Module { static_cells, records, .. } = optimised.module;
    let image =
        native::Image { program, layout, requests, static_cells, records, audits: settings.audits };
    Ok(Compiled { image, code, firings: optimised.firings })
}

impl Compiled<'_> {
    pub fn run(&self, environment: Environment<'_>) -> Result<(), RunError> {
        native::run(&self.image, &self.code, environment)
    }
}
