//! Finds the bounds of a statement from the tokens alone, for recovery from syntax errors.

use std::ops::Range;

use crate::syntax::{Spanned, Stream};

fn is_boundary((token, _): &Spanned<'_>) -> bool {
    token.is_any(&[";", "{", "}"])
}

fn start_of_statement(tokens: &[Spanned<'_>], at: usize) -> usize {
    tokens[..at].iter().rposition(is_boundary).map_or(0, |boundary| boundary + 1)
}

/// The statement around a token: from the end of the one before it to a `;` or to the end of a
/// block, with any further blocks that continue it.
pub(crate) fn statement_around(stream: Stream<'_, '_>, at: usize) -> Option<Range<usize>> {
    let tokens = stream.tokens;
    let start = start_of_statement(tokens, at);
    let (mut depth, mut header_end) = (0, 0);
    for (end, (token, _)) in tokens.iter().enumerate().skip(start) {
        if token.is("(") && end >= header_end {
            header_end = closer_on_line(stream, end).unwrap_or(0);
        }
        depth += isize::from(token.is("{")) - isize::from(token.is("}"));
        if depth < 0 {
            return Some(start..end);
        }
        // The header of a C `for` has semicolons of its own.
        let may_end = end >= at.max(header_end) && depth == 0 && token.is_any(&[";", "}"]);
        if may_end && !goes_on(stream, end) {
            return Some(start..end + 1);
        }
    }
    Some(start..tokens.len())
}

/// Whether what follows a closing brace belongs to its statement, as an `else` does.
fn goes_on(stream: Stream<'_, '_>, end: usize) -> bool {
    let next = stream.tokens.get(end + 1);
    stream.tokens[end].0.is("}")
        && next.is_some_and(|(token, _)| {
            token.is_any(&["else", ";"]) || token.kind() == "name" && !stream.starts_line(end + 1)
        })
}

fn closer_on_line(stream: Stream<'_, '_>, opener: usize) -> Option<usize> {
    let mut depth = 0;
    let mut line = (opener..stream.tokens.len())
        .take_while(|&at| at == opener || !stream.starts_line(at) && !stream.tokens[at].0.is("{"));
    line.find(|&at| {
        depth += stream.tokens[at].0.nesting();
        depth == 0
    })
}

/// The simple statements, declarations and headers that some tokens lie in.
pub(crate) fn doubt_around(stream: Stream<'_, '_>, edited: Range<usize>) -> Range<usize> {
    let tokens = stream.tokens;
    let rest = tokens[edited.end..].iter().position(is_boundary);
    start_of_statement(tokens, edited.start)
        ..rest.map_or(tokens.len(), |rest| edited.end + rest + 1)
}
