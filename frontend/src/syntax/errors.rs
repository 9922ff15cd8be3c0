//! Explains a syntax error in a learner's words.

use lamb_ir::{Diagnostic, Span};

use super::pattern::ends_with;
use super::{Spanned, Token};
use lamb_ir::spelling::{did_you_mean, excerpt};

/// A mistake that people often make in one language, and what to tell them.
pub(crate) struct Slip {
    /// A pattern for the tokens just before the error.
    pub(crate) after: &'static str,
    /// The source at the error starts with one of these words. None at all fits any source.
    pub(crate) found: &'static str,
    pub(crate) help: &'static str,
}

/// Sets of terminals that have a name. A set is named when its first two members are expected.
const GROUPS: [(&str, &str); 5] = [
    (
        "a statement",
        "while if do { ; NAME INT FLOAT TEXT CHAR true false True False random ( - + ! return ret print write out fill read assign",
    ),
    ("an expression", "FLOAT NAME INT TEXT CHAR true false True False random ( [ - + * / % < > !"),
    ("an operator", "* + - / < > <= >= == != <> && || & |"),
    ("a type", "float int bool boolean string char void"),
    ("a type", "num bool char [ ("),
];

/// The error at `tokens[at]`, or at the end of the file if there is no such token. The tokens
/// are those of `source` from `start` on.
pub(super) fn explain(
    slips: &[Slip],
    source: &str,
    start: usize,
    tokens: &[Spanned<'_>],
    at: usize,
    expected: &[String],
) -> Diagnostic {
    let (before, found) = (&tokens[..at], tokens.get(at));
    let rest = found.map_or("", |(_, span)| &source[span.start()..]);
    let slip = slips.iter().find(|slip| {
        let mut words = slip.found.split_ascii_whitespace();
        ends_with(before, slip.after)
            && (slip.found.is_empty() || words.any(|word| begins_with_word(rest, word)))
    });
    let slip = slip.map(|slip| slip.help.to_owned());
    if let Some((Token::Invalid(error), _)) = found {
        return Diagnostic::clone(error).maybe_help(slip);
    }

    let expected: Vec<&str> = expected.iter().map(|terminal| terminal.trim_matches('"')).collect();
    let wanted = in_words(&expected);
    let mut error = match found {
        Some((token, span)) => {
            let found = described(token, &source[span.range()]);
            Diagnostic::new(*span, format!("expected {wanted}, but found {found}"))
                .label("not expected here")
        }
        None => {
            let span = before.last().map_or(Span::new(start, start), |(_, span)| *span);
            let error = Diagnostic::new(span, format!("expected {wanted}, but the file ends"));
            if before.is_empty() { error } else { error.label("the file ends after this") }
        }
    };

    if let Some(opener) = unclosed_bracket(source, tokens, at, &expected) {
        error =
            error.secondary(opener, format!("this `{}` is never closed", &source[opener.range()]));
    } else if let (Some((_, last)), true) = (before.last(), expected.contains(&";"))
        && found.is_none_or(|(token, span)| {
            token.is("}") || source[last.end()..span.start()].contains('\n')
        })
    {
        return error.secondary(*last, "a `;` is missing after this").help("add the `;`");
    }
    error.maybe_help(slip.or_else(|| misspelt_keyword(found, &expected)))
}

fn begins_with_word(text: &str, word: &str) -> bool {
    let continues = |next: char| next.is_alphanumeric() && word.ends_with(char::is_alphanumeric);
    text.strip_prefix(word).is_some_and(|rest| !rest.starts_with(continues))
}

fn described(token: &Token<'_>, text: &str) -> String {
    let text = excerpt(text);
    match token {
        Token::Fixed(_) if text.starts_with(char::is_alphabetic) => format!("the keyword `{text}`"),
        Token::Fixed(_) | Token::Invalid(_) => format!("`{text}`"),
        Token::Name(_) => format!("the name `{text}`"),
        Token::Int(_) | Token::Float(_) => format!("the number `{text}`"),
        Token::Text(_) => "a string".to_owned(),
        Token::Char(_) => "a character".to_owned(),
    }
}

fn in_words(expected: &[&str]) -> String {
    let mut left = expected.to_vec();
    let mut groups = Vec::new();
    for (name, members) in GROUPS {
        let members: Vec<_> = members.split(' ').collect();
        if members[..2].iter().all(|member| left.contains(member)) {
            left.retain(|terminal| !members.contains(terminal));
            groups.push(name.to_owned());
        }
    }
    let singles = left.iter().map(|&terminal| match terminal {
        "NAME" => "a name".to_owned(),
        "INT" => "a whole number".to_owned(),
        "TEXT" => "a string".to_owned(),
        _ => format!("`{terminal}`"),
    });
    match &singles.chain(groups).collect::<Vec<_>>()[..] {
        [] => "the end of the file".to_owned(),
        [only] => only.clone(),
        [others @ .., last] => format!("{} or {last}", others.join(", ")),
    }
}

fn misspelt_keyword(found: Option<&Spanned<'_>>, expected: &[&str]) -> Option<String> {
    match found? {
        (Token::Name(name), _) => {
            let keywords = expected
                .iter()
                .copied()
                .filter(|word| word.chars().any(|letter| letter.is_lowercase()));
            did_you_mean(name, keywords)
        }
        (Token::Fixed(word), _)
            if expected == ["NAME"] && word.starts_with(char::is_alphabetic) =>
        {
            Some(format!("`{word}` is reserved, so choose another name"))
        }
        _ => None,
    }
}

/// The bracket to blame, if the innermost open one could end at the error and never does.
fn unclosed_bracket(
    source: &str,
    tokens: &[Spanned<'_>],
    at: usize,
    expected: &[&str],
) -> Option<Span> {
    let mut open: Vec<&Spanned<'_>> = Vec::new();
    let mut misaligned = None;
    for each @ (token, span) in &tokens[..at] {
        if token.is_any(&["(", "[", "{"]) {
            open.push(each);
        } else if token.is_any(&[")", "]", "}"])
            && let Some((_, opener)) = open.pop()
            && misaligned.is_none()
            && closes_something_outer(source, *opener, *span)
        {
            misaligned = Some(*opener);
        }
    }
    let (opener, span) = open.last()?;
    let (opening, closing) =
        [("(", ")"), ("[", "]"), ("{", "}")].into_iter().find(|pair| opener.is(pair.0))?;
    let count = |text: &str| tokens.iter().filter(|(token, _)| token.is(text)).count();
    let is_short = count(opening) > count(closing)
        && !tokens.iter().any(|(token, _)| matches!(token, Token::Invalid(_)));
    let misaligned = misaligned.filter(|other| &source[other.range()] == opening);
    (is_short && expected.contains(&closing)).then(|| misaligned.unwrap_or(*span))
}

/// Whether a closing bracket starts its line, further left than the line of its opening one.
fn closes_something_outer(source: &str, opener: Span, closer: Span) -> bool {
    let before_closer = source[..closer.start()].trim_end_matches([' ', '\t']);
    before_closer.ends_with('\n') && {
        let line = source[..opener.start()].rsplit('\n').next().unwrap_or("");
        closer.start() - before_closer.len() < line.len() - line.trim_start().len()
    }
}
