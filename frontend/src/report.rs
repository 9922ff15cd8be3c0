//! Collects the errors that a checker finds.

use lamb_ir::{Diagnostic, Span};

use crate::syntax::Name;

/// Nobody reads more errors than this, and each may search all names for a suggestion.
const MAX_ERRORS: usize = 50;

/// Why a source is no program. Each holds at least one error.
pub(crate) enum Rejection {
    Syntax(Vec<Diagnostic>),
    Meaning(Vec<Diagnostic>),
}

impl Rejection {
    pub(crate) fn into_errors(self) -> Vec<Diagnostic> {
        let (Self::Syntax(errors) | Self::Meaning(errors)) = self;
        errors
    }
}

#[derive(Default)]
pub(crate) struct Report {
    errors: Vec<Diagnostic>,
}

impl Report {
    /// Records an error. The `None` stands for whatever was being checked: constructs that contain
    /// it report nothing more about it, so one mistake gives one error.
    pub(crate) fn fail<T>(&mut self, error: impl FnOnce() -> Diagnostic) -> Option<T> {
        if !self.is_full() {
            self.errors.push(error());
        }
        None
    }

    pub(crate) fn add(&mut self, error: impl FnOnce() -> Diagnostic) {
        self.fail::<()>(error);
    }

    pub(crate) fn is_full(&self) -> bool {
        self.errors.len() >= MAX_ERRORS
    }

    /// Puts the errors in the order of the source.
    pub(crate) fn sort(&mut self) {
        self.errors.sort_by_key(|error| error.primary.span.start());
    }

    pub(crate) fn finish<T>(self, checked: Option<T>) -> Result<T, Rejection> {
        match checked {
            Some(checked) if self.errors.is_empty() => Ok(checked),
            _ => Err(Rejection::Meaning(self.errors)),
        }
    }
}

pub(crate) fn duplicate(kind: &str, second: Name<'_>, first: Span) -> Diagnostic {
    Diagnostic::new(second.span, format!("the {kind} `{}` is declared twice", second.text))
        .label("declared again here")
        .secondary(first, "first declared here")
        .help("rename one of them")
}

pub(crate) fn argument_count(callee: &str, call: Span, wanted: usize, found: usize) -> Diagnostic {
    let message =
        format!("{callee} takes {}, but gets {found}", lamb_ir::counted(wanted, "argument"));
    Diagnostic::new(call, message).label(if found < wanted {
        "too few arguments"
    } else {
        "too many arguments"
    })
}
