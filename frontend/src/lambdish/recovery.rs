//! Lambdish's part in error recovery. Most of its syntax errors are unbalanced brackets.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::builtin::Builtin;
use crate::syntax::{Edit, Recovery, Spanned, Stream, Token, starts_with};

pub(super) const RECOVERY: Recovery = Recovery {
    terminals: ") ] => :: num NAME ( , [ # func bool char true false",
    starts_function,
    statement_around: |_, _| None,
    doubt_around,
    bracket_edits,
    declaring: "func¦::¦=>",
    around_own_name: ["func¦num¦bool¦char¦]", "::"],
};

/// Returns whether a function or the entry expression starts at a token. The entry has no keyword,
/// so it is known by starting at the left margin after a `)`.
fn starts_function(stream: Stream<'_, '_>, at: usize) -> bool {
    let (token, span) = &stream.tokens[at];
    let is_entry = at > 0
        && stream.source[..span.start()].ends_with('\n')
        && stream.tokens[at - 1].0.is(")")
        && !token.is_any(&[")", "]", ",", "(", "=>"]);
    token.is("func") || is_entry
}

/// Returns the tokens that an edit puts in doubt. One bracket can change how all the others match,
/// so that is the whole body. It includes the header only if the edit is there.
fn doubt_around(stream: Stream<'_, '_>, edited: Range<usize>) -> Range<usize> {
    // Tokens inserted just before a function belong to the end of the previous one.
    let before = edited.start.saturating_sub(1);
    // An edit may also join two entries into one.
    let follows_entry =
        !starts_with(&stream.tokens[RECOVERY.function_around(stream, before)], "func");
    let first = if edited.is_empty() || follows_entry { before } else { edited.start };
    let function = RECOVERY.function_around(stream, first);
    let last = RECOVERY.function_around(stream, edited.end.saturating_sub(1).max(first));
    let body =
        header(&stream.tokens[function.clone()]).map(|header| function.start + header.length);
    body.filter(|&body| body <= edited.start).unwrap_or(function.start)..last.end
}

struct Header<'s> {
    name: &'s str,
    parameters: usize,
    /// The number of tokens, including the bracket that opens the body.
    length: usize,
}

fn header<'s>(tokens: &[Spanned<'s>]) -> Option<Header<'s>> {
    let [(Token::Fixed("func"), _), (Token::Name(name), _), rest @ ..] = tokens else {
        return None;
    };
    let mut depth = 0;
    let mut parameters = 0;
    let mut has_arrow = false;
    for (at, (token, _)) in rest.iter().enumerate().take_while(|(_, (token, _))| !token.is("func"))
    {
        depth += token.nesting();
        if depth == 0 && has_arrow {
            return starts_with(&rest[at + 1..], "(").then_some(Header {
                name,
                parameters,
                length: at + 4,
            });
        }
        has_arrow |= depth == 0 && token.is("=>");
        parameters += usize::from(matches!(token, Token::Name(_)));
    }
    None
}

/// Finds a misplaced `)` by counting arguments. The first call with too many is missing its `)`,
/// and the first with too few was closed by an extra one.
fn bracket_edits(tokens: &[Spanned<'_>], function: Range<usize>) -> Vec<Edit> {
    let headers = (0..tokens.len()).filter_map(|at| header(&tokens[at..]));
    let arities: FxHashMap<_, _> = headers.map(|header| (header.name, header.parameters)).collect();
    // For each open bracket, how many more commas are expected, if that is known.
    let mut open: Vec<Option<usize>> = Vec::new();
    for at in function {
        let token = &tokens[at].0;
        let ends_next = starts_with(&tokens[at + 1..], ")");
        match (token.nesting(), open.last_mut()) {
            (1, _) => {
                let arity = match tokens[..at].last() {
                    Some(&(Token::Name(callee) | Token::Fixed(callee), _)) if token.is("(") => {
                        Builtin::named(callee).map(Builtin::arity).or(arities.get(callee).copied())
                    }
                    Some(_) | None => None,
                };
                open.push(arity.map(|arity| arity.saturating_sub(1)));
            }
            (0, Some(Some(0))) if token.is(",") && !ends_next => {
                return vec![Edit::insert(at, &[")"])];
            }
            (0, Some(Some(commas))) if token.is(",") => *commas = commas.saturating_sub(1),
            // A minus may take one argument.
            (-1, Some(Some(1..)))
                if starts_with(&tokens[at + 1..], ",") && !is_negation(&tokens[..at]) =>
            {
                return vec![Edit::remove(at..at + 1)];
            }
            (-1, _) => _ = open.pop(),
            _ => {}
        }
    }
    Vec::new()
}

/// Returns whether the innermost open bracket follows a minus.
fn is_negation(tokens: &[Spanned<'_>]) -> bool {
    let mut depth = 0;
    let opener = tokens.iter().rposition(|(token, _)| {
        depth += token.nesting();
        depth > 0
    });
    opener.is_some_and(|opener| opener > 0 && tokens[opener - 1].0.is("-"))
}
