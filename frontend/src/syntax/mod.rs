//! What all the lexers and parsers share: tokens, nesting limits, syntax errors and recovery.

mod errors;
mod pattern;
mod scan;
mod stray;

use std::ops::Range;
use std::rc::Rc;

use lalrpop_util::ParseError;
use lamb_ir::{Diagnostic, Span};

use crate::report::Rejection;

pub(crate) use errors::Slip;
pub(crate) use pattern::starts_with;
pub(crate) use scan::{Scanned, Scanner, scan};

/// How deep brackets, operators and statements may nest.
pub const MAX_NESTING: usize = 5000;
/// Recovery parses the file again for each error, so it stops at this many...
const MAX_SYNTAX_ERRORS: usize = 20;
/// ...or when it has gone over this many tokens.
const RECOVERY_ALLOWANCE: usize = 4_000_000;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Token<'s> {
    /// A keyword or a symbol.
    Fixed(&'s str),
    Name(&'s str),
    Int(&'s str),
    Float(&'s str),
    /// The contents of a string, with its escapes replaced.
    Text(Rc<str>),
    /// The contents of a char literal, likewise.
    Char(Rc<str>),
    /// A lexical error. No grammar takes it, so it is reported if the parser gets that far.
    Invalid(Rc<Diagnostic>),
}

impl Token<'_> {
    pub(crate) fn kind(&self) -> &'static str {
        match self {
            Self::Fixed(text) if text.starts_with(char::is_alphabetic) => "keyword",
            Self::Fixed(_) => "symbol",
            Self::Name(_) => "name",
            Self::Int(_) | Self::Float(_) => "number",
            Self::Text(_) => "string",
            Self::Char(_) => "char",
            Self::Invalid(_) => "invalid",
        }
    }

    pub(crate) fn is(&self, text: &str) -> bool {
        matches!(*self, Self::Fixed(own) if own == text)
    }

    pub(crate) fn is_any(&self, texts: &[&str]) -> bool {
        matches!(self, Self::Fixed(own) if texts.contains(own))
    }
}

pub(crate) type Spanned<'s> = (Token<'s>, Span);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Name<'s> {
    pub(crate) text: &'s str,
    pub(crate) span: Span,
}

pub(crate) type Parsed<'s, T> = Result<T, ParseError<usize, Token<'s>, Box<Diagnostic>>>;

/// The tokens in the form that a generated parser takes.
pub(crate) type Input<'a, 's> = &'a mut dyn Iterator<Item = (usize, Token<'s>, usize)>;

/// The depth of a tree's node, given those of its children. Checking it as the tree is built keeps
/// every later recursion over the tree bounded, its drop included.
pub(crate) fn depth_over<'s>(
    children: impl IntoIterator<Item = usize>,
    span: Span,
) -> Parsed<'s, usize> {
    match children.into_iter().max().unwrap_or(0) + 1 {
        depth if depth > MAX_NESTING => Err(ParseError::User { error: too_deep(span) }),
        depth => Ok(depth),
    }
}

fn too_deep(span: Span) -> Box<Diagnostic> {
    Diagnostic::new(Span::new(span.start(), span.start() + 1), "this is nested too deeply")
        .label(format!("the limit is {MAX_NESTING} levels"))
        .note("each bracket counts, and so does each link of a chain of operators or of `else if`")
        .help("move a part of it into a function of its own")
        .into()
}

/// How one language is split into tokens, and how its syntax errors are explained.
pub(crate) struct Syntax {
    /// The tokens of a source, from a byte offset on.
    pub(crate) tokenise: for<'s> fn(&'s str, usize) -> Vec<Spanned<'s>>,
    /// The statement or declaration around a token, which the parser can do without.
    pub(crate) unit_around: fn(&[Spanned<'_>], usize) -> Option<Range<usize>>,
    pub(crate) slips: &'static [Slip],
    /// Patterns of tokens that are typical of the language.
    pub(crate) telltales: &'static [&'static str],
}

impl Syntax {
    /// The tree, or the syntax errors. After each error the unit around it is taken out and the
    /// rest is parsed again, so one mistake gives one error and the grammars need no recovery rules.
    pub(crate) fn parse<'s, T>(
        &self,
        source: &'s str,
        parser: impl Fn(Input<'_, 's>) -> Parsed<'s, T>,
    ) -> Result<T, Rejection> {
        self.parse_part(source, 0..source.len(), parser)
    }

    pub(crate) fn parse_part<'s, T>(
        &self,
        source: &'s str,
        part: Range<usize>,
        parser: impl Fn(Input<'_, 's>) -> Parsed<'s, T>,
    ) -> Result<T, Rejection> {
        let source = &source[..part.end];
        let mut tokens = (self.tokenise)(source, part.start);
        let mut errors = Vec::new();
        let mut seam = None;
        loop {
            let mut input =
                tokens.iter().map(|(token, span)| (span.start(), token.clone(), span.end()));
            let (at, expected) = match parser(&mut input) {
                Ok(tree) if errors.is_empty() => return Ok(tree),
                Ok(_) => break,
                Err(ParseError::User { error }) => {
                    errors.push(*error);
                    break;
                }
                Err(ParseError::UnrecognizedEof { expected, .. }) => (usize::MAX, expected),
                Err(ParseError::UnrecognizedToken { token: (at, ..), expected }) => (at, expected),
                Err(
                    ParseError::ExtraToken { token: (at, ..) }
                    | ParseError::InvalidToken { location: at },
                ) => (at, Vec::new()),
            };
            let index = tokens.partition_point(|(_, span)| span.start() < at);
            // An error where a unit was taken out, or at the end, may be the echo of an earlier one.
            if seam.is_some_and(|seam| index <= seam || index == tokens.len()) {
                break;
            }
            errors.push(errors::explain(self.slips, source, part.start, &tokens, index, &expected));
            let may_go_on = errors.len() < MAX_SYNTAX_ERRORS
                && errors.len() * tokens.len() < RECOVERY_ALLOWANCE;
            let Some(unit) = (self.unit_around)(&tokens, index).filter(|_| may_go_on) else {
                break;
            };
            seam = Some(unit.start);
            tokens.drain(unit);
        }
        Err(Rejection::Syntax(errors))
    }

    /// How many of the language's telltales the source shows.
    pub(crate) fn resemblance(&self, source: &str) -> usize {
        let tokens = (self.tokenise)(source, 0);
        let shows =
            |pattern: &&&str| (0..tokens.len()).any(|at| starts_with(&tokens[at..], pattern));
        self.telltales.iter().filter(shows).count()
    }
}
