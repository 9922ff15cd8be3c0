//! Finds unpaired brackets by indentation, which still shows what was meant.

use std::ops::Range;

use crate::syntax::{Edit, Stream};

/// After this many edits, the indentation is too irregular to trust.
const MAX_EDITS: usize = 8;

/// Returns edits that would pair the brackets of a function, in the order of the text.
pub(super) fn bracket_edits(stream: Stream<'_, '_>, function: Range<usize>) -> Vec<Edit> {
    let tokens = stream.tokens;
    let surplus: isize = tokens[function.clone()].iter().map(|(token, _)| token.nesting()).sum();
    // The first token and the indentation of each line so far.
    let mut lines: Vec<(usize, usize)> = Vec::new();
    // Each open bracket, and its position in `lines`.
    let mut open: Vec<(usize, usize)> = Vec::new();
    let mut edits = Vec::new();
    for at in function.clone() {
        let closes = tokens[at].0.nesting() < 0;
        let starts_line = stream.starts_line(at) || lines.is_empty();
        if starts_line {
            lines.push((at, stream.indentation(at)));
        }
        let indentation = lines[lines.len() - 1].1;
        let innermost = open.last().map(|&(opener, line)| (opener, line, lines[line].1));
        match innermost {
            // The indentation has gone back out, although a bracket is still open.
            Some((opener, _, outer)) if surplus > 0 && starts_line => {
                if indentation + usize::from(closes) <= outer {
                    edits.extend(
                        tokens[opener].0.partner().map(|closer| Edit::insert(at, &[closer])),
                    );
                }
            }
            // A closing bracket is indented further than the bracket that it would close.
            Some((_, line, outer)) if surplus < 0 && closes && line + 1 < lines.len() => {
                if starts_line && indentation > outer {
                    edits.extend(missing_opener(stream, &lines[line..], at));
                }
                if indentation > outer || !starts_line {
                    edits.push(Edit::remove(at..at + 1));
                }
            }
            Some(_) | None => {}
        }
        if edits.len() >= MAX_EDITS {
            break;
        }
        match tokens[at].0.nesting() {
            1 => open.push((at, lines.len() - 1)),
            -1 => _ = open.pop(),
            _ => {}
        }
    }
    let is_indented = lines.iter().any(|&(_, indentation)| indentation != lines[0].1);
    if is_indented { edits } else { Vec::new() }
}

/// Inserts an opening bracket for `closer`, at the end of the last line that is indented no further
/// than it.
fn missing_opener(stream: Stream<'_, '_>, lines: &[(usize, usize)], closer: usize) -> Option<Edit> {
    let (&(_, indentation), earlier) = lines.split_last()?;
    let header = earlier.iter().rposition(|&(_, other)| other <= indentation)?;
    let has_body = header + 1 < earlier.len();
    let opener = stream.tokens[closer].0.partner().filter(|_| has_body)?;
    Some(Edit::insert(lines[header + 1].0, &[opener]))
}
