//! Marks what an LR(1) parser could only tell by looking far ahead, so that one grammar serves
//! every dialect.
//!
//! An *implied* token stands for something that a dialect leaves out, such as the word `main`. It
//! has an empty span, and only the parser sees it.

use lamb_ir::Span;
use rustc_hash::FxHashSet;

use super::declarations::starts_function;
use crate::syntax::{Spanned, Token, closers, starts_with};

pub(super) fn mark(mut tokens: Vec<Spanned<'_>>, may_lack_end: bool) -> Vec<Spanned<'_>> {
    let closers = closers(&tokens);
    mark_semicolons(&mut tokens, &closers);
    let mut implied: Vec<_> =
        bare_functions(&tokens).into_iter().map(|at| (at, "bare_function")).collect();
    let main = main_without_keyword(&tokens, &closers);
    implied.extend(main.map(|block| (block, "main")));
    let has_end = tokens.iter().any(|(token, _)| token.is("end"));
    let end = tokens.last().map(|(_, last)| last.after());
    let end = end.filter(|_| !has_end && (may_lack_end || main.is_some()));

    let mut implied = implied.into_iter().peekable();
    let mut marked = Vec::with_capacity(tokens.len() + 2);
    let token_at = |terminal: &'static str, span: Span| (Token::Fixed(terminal), span);
    for (at, (token, span)) in tokens.into_iter().enumerate() {
        let before = implied.next_if(|&(position, _)| position == at);
        marked.extend(before.map(|(_, terminal)| token_at(terminal, span.before())));
        marked.push((token, span));
    }
    marked.extend(end.map(|span| token_at("end", span)));
    marked
}

/// A `;` ends the nearest `if` or loop. This marks those that end nothing: `;closer` and `;spare`
/// stand before and after a closing word, and `;else` before an `else` that no outer `if` can take.
fn mark_semicolons(tokens: &mut [Spanned<'_>], closers: &[Option<usize>]) {
    let is = |tokens: &[Spanned<'_>], at: usize, pattern: &str| {
        starts_with(tokens.get(at..).unwrap_or_default(), pattern)
    };
    let after = |open: usize| Some((*closers.get(open)?)? + 1);
    // The positions at which an `else` continues an `if` that is not the body of another statement.
    let mut continuations = FxHashSet::default();
    let headers = (0..tokens.len()).filter(|&at| is(tokens, at, "if¦else_if¦while ("));
    let bodies: FxHashSet<usize> = headers.filter_map(|keyword| after(keyword + 1)).collect();
    for at in 1..tokens.len() {
        if is(tokens, at - 1, "end_if¦end_while ;") {
            tokens[at].0 = Token::Fixed(";spare");
        } else if is(tokens, at - 1, "}¦] ; end_if¦end_while") {
            tokens[at].0 = Token::Fixed(";closer");
        }
        let is_outermost = if is(tokens, at - 1, "else if") {
            continuations.contains(&(at - 1))
        } else if tokens[at].0.is("if") {
            !bodies.contains(&at) && !tokens[at - 1].0.is("then")
        } else {
            tokens[at].0.is("else_if") && continuations.contains(&at)
        };
        if !is_outermost {
            continue;
        }
        let body = after(at + 1).map(|body| body + usize::from(is(tokens, body, "then")));
        if let Some(mut end) = body.and_then(after) {
            if is(tokens, end, "; else¦else_if") {
                tokens[end].0 = Token::Fixed(";else");
                end += 1;
            }
            continuations.insert(end);
        }
    }
}

/// Returns the start of each function that a closing word ends. Its body needs no braces.
fn bare_functions(tokens: &[Spanned<'_>]) -> Vec<usize> {
    let mut starts = Vec::new();
    let mut open = None;
    for at in 0..tokens.len() {
        if tokens[at].0.is("end_function") {
            starts.extend(open.take());
        } else if starts_function(tokens, at) {
            open = Some(at).filter(|_| !tokens[at].0.is_any(&["main", "bare main"]));
        }
    }
    starts
}

/// In a file with no `main`, returns the start of the last block, unless that is a function's body.
fn main_without_keyword(tokens: &[Spanned<'_>], closers: &[Option<usize>]) -> Option<usize> {
    if tokens.iter().any(|(token, _)| token.is_any(&["main", "bare main"])) {
        return None;
    }
    let mut awaits_body = false;
    let mut at = 1;
    while at < tokens.len() {
        let next = closers[at].unwrap_or(at) + 1;
        let previous = &tokens[at - 1].0;
        if starts_with(&tokens[at..], "{¦[") && !previous.is("vars") {
            let ending = ["EDGE", "end", "; end¦EDGE"];
            if ending.iter().any(|pattern| starts_with(&tokens[next..], pattern)) {
                let ends_part = previous.is_any(&[";", ":", "}", "]", "var", "end_function"]);
                return (ends_part && !awaits_body).then_some(at);
            }
            // Square brackets with no statement in them hold the variables of a body that follows.
            let has_statement = tokens[at..next].iter().any(|(token, _)| token.is_any(&["=", "("]));
            awaits_body &= !has_statement && starts_with(&tokens[next - 1..], "] {");
        }
        awaits_body =
            awaits_body && !tokens[at].0.is("end_function") || starts_function(tokens, at);
        at = next;
    }
    None
}
