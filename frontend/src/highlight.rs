//! Finds the tokens and comments that get a colour, without checking the program.

use lamb_ir::Span;

use crate::syntax::Lexed;

/// Returns keywords, literals, the names of calls, and comments.
pub(crate) fn highlights(Lexed { tokens, comments }: &Lexed<'_>) -> Vec<(&'static str, Span)> {
    let mut parts: Vec<_> = comments.iter().map(|&span| ("comment", span)).collect();
    for (index, (token, span)) in tokens.iter().enumerate() {
        let is_called = tokens.get(index + 1).is_some_and(|(next, _)| next.is("("));
        match token.kind() {
            "name" if is_called => parts.push(("call", *span)),
            "name" | "symbol" | "invalid" => {}
            kind => parts.push((kind, *span)),
        }
    }
    parts.sort_by_key(|&(_, span)| span);
    parts
}
