//! Finds a string or comment that was not closed where it should be, and so swallowed code.

use lamb_ir::Span;

use crate::syntax::{Stream, Token};

/// Returns the offset of the quote or comment mark to blame for the error at a token.
pub(super) fn false_opener(stream: Stream<'_, '_>, comments: &[Span], at: usize) -> Option<usize> {
    let Stream { source, tokens } = stream;
    let looks_like_code = |span: Span| {
        let first_line = source[span.range()].lines().next().unwrap_or_default();
        first_line.contains([';', ')'])
    };
    let (previous, previous_span) = tokens[..at].last()?;
    if matches!(previous, Token::Text(_)) && source[previous_span.range()].contains('\n') {
        return looks_like_code(*previous_span).then_some(previous_span.start());
    }
    // In a language where `**` starts a comment, `x ** 2` starts one by accident.
    let comment =
        comments.get(comments.partition_point(|each| each.start() < previous_span.end()))?;
    let is_power = previous.ends_operand()
        && source[previous_span.end()..].trim_start_matches(' ').starts_with("**")
        && source[previous_span.end()..comment.start()].trim().is_empty();
    (is_power && looks_like_code(*comment)).then_some(comment.start())
}
