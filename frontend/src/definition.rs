//! What each language must provide. It knows none of them: [`crate::language`] has the list.

use std::panic::RefUnwindSafe;

use lamb_ir::classic::{Format, IntDivision};
use lamb_ir::{Diagnostic, IntRange, Program};

use crate::analysis::{Analysis, Builtin};
use crate::format::Indent;
use crate::imperative::Front;
use crate::report::Rejection;
use crate::syntax::{Syntax, Vocabulary};

pub(crate) struct Definition {
    pub(crate) name: &'static str,
    /// What a user types to choose the language.
    pub(crate) id: &'static str,
    /// Other names that choose it.
    pub(crate) aliases: &'static [Alias],
    /// In lower case, the usual one first.
    pub(crate) extensions: &'static [&'static str],
    pub(crate) syntax: &'static Syntax,
    pub(crate) front: &'static dyn FrontEnd,
    /// `None` for Lambdish, which has a tree of its own.
    pub(crate) imperative: Option<&'static Front>,
    /// `None` for Lambdish, whose ordinary quadruples are its classic ones.
    pub(crate) classic_format: Option<&'static Format>,
    /// The word that ends every program, if there is one.
    pub(crate) closing_word: Option<&'static str>,
    /// What the language's own report calls its errors.
    pub(crate) error_names: &'static [(Mistake, &'static str)],
}

/// A name under which the language is taught elsewhere. Any of them reads every dialect.
pub(crate) struct Alias {
    pub(crate) id: &'static str,
    /// For the programs that lamb writes under this name.
    pub(crate) extension: &'static str,
    pub(crate) vocabulary: &'static Vocabulary,
}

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

/// What can be done with a source. The imperative languages share one implementation.
pub(crate) trait FrontEnd: Sync + RefUnwindSafe {
    fn compile(&self, source: &str, options: Options) -> Result<Program, Rejection>;
    /// The errors come apart from the rest, since the language has yet to name them.
    fn analyse(&self, source: &str) -> (Analysis, Rejection);
    /// The syntax tree, as text.
    fn outline(&self, source: &str) -> Result<String, Rejection>;
    fn format(&self, source: &str, indent: Indent) -> Result<String, Rejection>;
    /// They are spelled as the source spells its keywords.
    fn builtins(&self, source: &str) -> Vec<Builtin>;
}

/// The kinds of error that some language has a name for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mistake {
    Syntax,
    NoMain,
    AssignedType,
    IndexCount,
    IndexType,
    IfCondition,
    WhileCondition,
    Return,
    LogicalOperands,
    InvalidType,
    TooFewArguments,
    WrongArguments,
    Undeclared,
    IndexOutOfRange,
    OutOfMemory,
}

pub(crate) fn name_error(
    names: &[(Mistake, &str)],
    mistake: Mistake,
    error: Diagnostic,
) -> Diagnostic {
    match names.iter().find(|(named, _)| *named == mistake) {
        Some((_, name)) => error.note(format!("the language calls this error {name}")),
        None => error,
    }
}
