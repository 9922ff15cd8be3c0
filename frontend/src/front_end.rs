//! The interface that every front end implements. This file depends on no language.

use std::panic::RefUnwindSafe;

use lamb_ir::classic::IntDivision;
use lamb_ir::{IntRange, Program};

use crate::analysis::{Analysis, Builtin};
use crate::format::Indent;
use crate::report::Rejection;

/// The choices that change what a program means.
#[derive(Clone, Copy, Default)]
pub struct Options {
    pub ints: IntRange,
    /// Replaces the language's own rule.
    pub int_division: Option<IntDivision>,
}

impl From<IntRange> for Options {
    fn from(ints: IntRange) -> Self {
        Self { ints, int_division: None }
    }
}

/// The operations of a front end. The imperative languages share one implementation.
pub(crate) trait FrontEnd: Sync + RefUnwindSafe {
    fn compile(&self, source: &str, options: Options) -> Result<Program, Rejection>;
    /// Returns the errors separately, so that the caller can add the language's names for them.
    fn analyse(&self, source: &str) -> (Analysis, Rejection);
    /// The syntax tree, as text.
    fn outline(&self, source: &str) -> Result<String, Rejection>;
    fn format(&self, source: &str, indent: Indent) -> Result<String, Rejection>;
    /// Returns the built-ins, spelled in the dialect of the source.
    fn builtins(&self, source: &str) -> Vec<Builtin>;
}
