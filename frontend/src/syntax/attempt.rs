//! Runs a generated parser on some tokens, and reports at which token it fails.

use lalrpop_util::ParseError;
use lamb_ir::Diagnostic;

use super::{Input, Parsed, Spanned};

/// Where the parser stopped, and why.
pub(super) struct Failure {
    /// The number of tokens that it accepted.
    pub(super) at: usize,
    pub(super) reason: Reason,
}

pub(super) enum Reason {
    /// It wanted one of these terminals.
    Expected(Vec<String>),
    /// An action of the grammar refused the tree.
    Refused(Box<Diagnostic>),
}

pub(super) fn attempt<'a, 's: 'a, T>(
    parser: &(impl Fn(Input<'_, 's>) -> Parsed<'s, T> + ?Sized),
    tokens: impl Iterator<Item = &'a Spanned<'s>>,
) -> Result<T, Failure> {
    let mut read = 0_usize;
    let mut input = tokens.map(|(token, span)| {
        read += 1;
        (span.start(), token.clone(), span.end())
    });
    let error = match parser(&mut input) {
        Ok(tree) => return Ok(tree),
        Err(error) => error,
    };
    let unquoted = |terminals: Vec<String>| {
        Reason::Expected(terminals.iter().map(|each| each.trim_matches('"').to_owned()).collect())
    };
    // The parser reads one token ahead, so the last that it read is the one that it cannot take.
    let last = read.saturating_sub(1);
    let (at, reason) = match error {
        ParseError::User { error } => (last, Reason::Refused(error)),
        ParseError::UnrecognizedEof { expected, .. } => (read, unquoted(expected)),
        ParseError::UnrecognizedToken { expected, .. } => (last, unquoted(expected)),
        ParseError::ExtraToken { .. } | ParseError::InvalidToken { .. } => {
            (last, unquoted(Vec::new()))
        }
    };
    Err(Failure { at, reason })
}
