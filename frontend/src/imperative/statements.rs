//! Finds the bounds of a statement from the tokens alone, for recovery from syntax errors.

use std::ops::Range;

use crate::syntax::{Spanned, Stream, closers};

fn is_boundary((token, _): &Spanned<'_>) -> bool {
    token.is_any(&[";", "{", "}"])
}

fn start_of_statement(tokens: &[Spanned<'_>], at: usize) -> usize {
    tokens[..at].iter().rposition(is_boundary).map_or(0, |boundary| boundary + 1)
}

/// Returns the tokens of the statement around token `at`. It runs to a `;` or to the end of a
/// block, and includes any further blocks that continue it, such as an `else`.
pub(crate) fn statement_around(stream: Stream<'_, '_>, at: usize) -> Option<Range<usize>> {
    let tokens = stream.tokens;
    let start = start_of_statement(tokens, at);
    let mut depth = 0;
    let mut header_end = 0;
    let mut stretch = Stretch::default();
    for (end, (token, _)) in tokens.iter().enumerate().skip(start) {
        if token.is("(") && end >= header_end {
            if !stretch.tokens.contains(&end) {
                stretch = Stretch::starting_at(stream, end);
            }
            header_end = stretch.closer_of(end).unwrap_or(0);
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

/// Returns whether what follows a closing brace belongs to its statement, as an `else` does.
fn goes_on(stream: Stream<'_, '_>, end: usize) -> bool {
    let next = stream.tokens.get(end + 1);
    stream.tokens[end].0.is("}")
        && next.is_some_and(|(token, _)| {
            token.is_any(&["else", ";"]) || token.kind() == "name" && !stream.starts_line(end + 1)
        })
}

/// The tokens up to the end of a line or the start of a block, with their brackets matched. They
/// are matched in one pass, since searching from each would be quadratic if none is closed.
#[derive(Default)]
struct Stretch {
    tokens: Range<usize>,
    closers: Vec<Option<usize>>,
}

impl Stretch {
    fn starting_at(stream: Stream<'_, '_>, start: usize) -> Self {
        let count = stream.tokens.len();
        let is_beyond = |&at: &usize| stream.starts_line(at) || stream.tokens[at].0.is("{");
        let end = (start + 1..count).find(is_beyond).unwrap_or(count);
        Self { tokens: start..end, closers: closers(&stream.tokens[start..end]) }
    }

    fn closer_of(&self, opener: usize) -> Option<usize> {
        Some(self.tokens.start + self.closers[opener - self.tokens.start]?)
    }
}

/// Widens the `edited` tokens to the whole statements, declarations or headers that they lie in.
pub(crate) fn doubt_around(stream: Stream<'_, '_>, edited: Range<usize>) -> Range<usize> {
    let tokens = stream.tokens;
    let rest = tokens[edited.end..].iter().position(is_boundary);
    start_of_statement(tokens, edited.start)
        ..rest.map_or(tokens.len(), |rest| edited.end + rest + 1)
}
