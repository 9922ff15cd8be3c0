//! Collects the checker's errors and links, together with the parser's errors.

use lamb_ir::spelling::closest;
use lamb_ir::{Diagnostic, Span};

use crate::analysis::{Analysis, Declarations, Link};
use crate::syntax::{Name, ParseReport, Vocabulary};

/// Checking reports no more errors than this. Each may search all names for a suggestion.
const MAX_ERRORS: usize = 50;

/// The errors that make a source invalid. There is at least one.
pub(crate) struct Rejection {
    pub(crate) syntax: Vec<Diagnostic>,
    pub(crate) semantic: Vec<Diagnostic>,
}

impl Rejection {
    pub(crate) fn into_errors(self) -> Vec<Diagnostic> {
        [self.syntax, self.semantic].concat()
    }
}

pub(crate) struct Report<'s> {
    parse_report: ParseReport<'s>,
    errors: Vec<Diagnostic>,
    /// How many errors were dropped because they only follow from a syntax error.
    cascaded: usize,
    links: Vec<Link>,
    pub(crate) arrays: Vec<(Span, Vec<u64>)>,
}

impl<'s> Report<'s> {
    pub(crate) fn after(parse_report: ParseReport<'s>) -> Self {
        Self {
            parse_report,
            errors: Vec::new(),
            cascaded: 0,
            links: Vec::new(),
            arrays: Vec::new(),
        }
    }

    pub(crate) fn vocabulary(&self) -> &Vocabulary<'s> {
        &self.parse_report.vocabulary
    }

    /// Records an error and returns `None`, for the checker to return in place of a result. The
    /// constructs around it then report nothing more, so one mistake gives one error.
    pub(crate) fn fail<T>(&mut self, error: impl FnOnce() -> Diagnostic) -> Option<T> {
        if !self.is_full() {
            let error = error();
            match self.parse_report.damage.explains(&error) {
                true => self.cascaded += 1,
                false => self.errors.push(error),
            }
        }
        None
    }

    pub(crate) fn add(&mut self, error: impl FnOnce() -> Diagnostic) {
        self.fail::<()>(error);
    }

    pub(crate) fn is_full(&self) -> bool {
        self.errors.len() + self.cascaded >= MAX_ERRORS
    }

    /// Returns whether a syntax error leaves the meaning of this text in doubt.
    pub(crate) fn is_doubtful(&self, span: Span) -> bool {
        self.parse_report.damage.touches(span)
    }

    pub(crate) fn link(&mut self, usage: Span, definition: Span) {
        // A name that error recovery inserted has an empty span.
        if !usage.range().is_empty() && !definition.range().is_empty() {
            self.links.push(Link { usage, definition });
        }
    }

    /// Improves the `plain` error for an undeclared name. It suggests a similar `known` name, or
    /// explains a word from another language. Returns `None` if a syntax error may have hidden the
    /// declaration.
    pub(crate) fn undeclared<'a>(
        &mut self,
        name: Name<'_>,
        is_called: bool,
        known: impl IntoIterator<Item = &'a str>,
        plain: Diagnostic,
    ) -> Option<Diagnostic> {
        if self.is_full() {
            return None;
        }
        let ParseReport { syntax, vocabulary, damage, .. } = &self.parse_report;
        let suggestion = closest(name.text, known);
        let foreign = syntax.foreign_name(vocabulary, name, is_called);
        if damage.may_declare(name, suggestion.is_some() || foreign.is_some()) {
            self.cascaded += 1;
            return None;
        }
        Some(match suggestion {
            Some(meant) => {
                let mut error = plain.suggest(name.text, meant);
                // `sqrt` is close to `sort`, but it may well be meant as it stands.
                if let Some(help) = foreign.and_then(|it| it.help).filter(|it| !it.contains(meant))
                {
                    error = error.further_help(&help);
                }
                vocabulary.offering(vocabulary.role_spelled(meant), name.text, error)
            }
            None => foreign.unwrap_or(plain),
        })
    }

    /// Puts the errors in the order of the source.
    pub(crate) fn sort(&mut self) {
        self.errors.sort_by_key(|error| error.primary.span.start());
    }

    pub(crate) fn finish<T>(self, checked: Option<T>) -> Result<T, Rejection> {
        match checked {
            Some(checked) if self.is_clean() => Ok(checked),
            _ => Err(Rejection { syntax: self.parse_report.errors, semantic: self.errors }),
        }
    }

    fn is_clean(&self) -> bool {
        self.errors.is_empty() && self.parse_report.errors.is_empty()
    }

    /// Finishes the analysis. `warnings` is called with the links, but only if there is no error.
    pub(crate) fn into_analysis(
        mut self,
        declarations: Declarations,
        warnings: impl FnOnce(&[Link]) -> Vec<Diagnostic>,
    ) -> (Analysis, Rejection) {
        self.links.sort_unstable();
        let mut warnings = if self.is_clean() { warnings(&self.links) } else { Vec::new() };
        warnings.sort_by_key(|warning| warning.primary.span.start());
        warnings.truncate(MAX_ERRORS);
        let ParseReport { errors: syntax, comments, .. } = self.parse_report;
        let analysis = Analysis {
            warnings,
            comments,
            links: self.links,
            arrays: self.arrays,
            declarations,
            ..Analysis::default()
        };
        (analysis, Rejection { syntax, semantic: self.errors })
    }
}

pub(crate) fn never_used(kind: &str, name: Name<'_>) -> Option<Diagnostic> {
    let message = format!("the {kind} `{}` is never used", name.text);
    let help = format!("remove it, or name it `_{}` if that is meant", name.text);
    let warning = Diagnostic::warning(name.span, message).help(help);
    (!name.text.starts_with('_')).then(|| warning.rewrite(name.text, &format!("_{}", name.text)))
}

pub(crate) fn duplicate(kind: &str, second: Name<'_>, first: Span) -> Diagnostic {
    Diagnostic::declared_twice(kind, second.text, second.span, first)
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
