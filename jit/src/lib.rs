//! Quadruples to native code: [`build`] puts them in SSA form, [`passes`] optimise that, [`lower`]
//! turns it into Cranelift's IR, [`codegen`] and [`link`] compile it, and [`native`] runs it.
//!
//! This crate is internal to `lamb` and promises no stable interface. It knows no source language.

mod build;
mod codegen;
pub mod inspect;
mod link;
mod lower;
mod native;
mod passes;
mod placement;
mod ssa;

use lamb_ir::Verified;
use lamb_runtime::{Environment, MemoryLimit, RunError};

pub use codegen::is_supported;
pub use passes::Firings;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    /// Whether the code watches for a request to stop, which costs a little in every loop.
    pub polls: bool,
    /// That of the run. It bounds the loops that stand for a recursion.
    pub memory: MemoryLimit,
    pub effort: Effort,
    /// Whether freed cells are poisoned, and a run that ends normally panics if anything leaked.
    pub audits: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            polls: false,
            memory: MemoryLimit::default(),
            effort: Effort::Full,
            audits: cfg!(debug_assertions),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    Full,
    /// Treats every function as a very large one, which tests that path on small programs.
    Quick,
}

impl Effort {
    /// Whether a function of this size gets only what takes linear time, and little of that.
    fn is_large(self, size: usize) -> bool {
        self == Self::Quick || size > 3000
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
    let optimised = passes::optimise(build::build(program, settings), settings.effort, None);
    let layout = native::Layout::of(program);
    let compiler = codegen::Compiler::new()?;
    let target =
        lower::Target::new(&optimised.module, &optimised.live, &layout, &*compiler.full, *settings);
    let (code, requests) = link::link(&compiler, &target)?;
    let static_cells = optimised.module.static_cells;
    let image = native::Image { program, layout, requests, static_cells, audits: settings.audits };
    Ok(Compiled { image, code, firings: optimised.firings })
}

impl Compiled<'_> {
    pub fn run(&self, environment: Environment<'_>) -> Result<(), RunError> {
        native::run(&self.image, &self.code, environment)
    }
}
