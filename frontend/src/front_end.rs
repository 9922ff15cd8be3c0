//! The interface that every front end implements. This file depends on no language.

use std::panic::RefUnwindSafe;

use lamb_ir::Program;

use crate::analysis::{Analysis, Builtin};
use crate::options::Unit;
use crate::report::Rejection;
use crate::syntax::Vocabulary;

/// Code that has been appended to a program, to run in place of its entry or its `main`.
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub start: usize,
    /// In Lambdish, a function without parameters whose bare name stands for its result.
    pub constant: Option<&'a str>,
}

/// The operations of a front end. The imperative languages share one implementation.
pub(crate) trait FrontEnd: Sync + RefUnwindSafe {
    fn compile(&self, unit: Unit<'_>) -> Result<Program, Rejection>;
    /// Compiles the functions and globals of a program, but runs other code in place of its own.
    fn compile_with_entry(&self, unit: Unit<'_>, entry: Entry<'_>) -> Result<Program, Rejection>;
    /// Returns the errors separately, so that the caller can add the language's names for them.
    fn analyse(&self, unit: Unit<'_>) -> (Analysis, Rejection);
    /// The syntax tree, as text.
    fn outline(&self, unit: Unit<'_>) -> Result<String, Rejection>;
    fn format(&self, unit: Unit<'_>) -> Result<String, Rejection>;
    /// Returns the built-ins, spelled as one file spells its keywords.
    fn builtins(&self, vocabulary: &Vocabulary<'_>) -> Vec<Builtin>;
}
