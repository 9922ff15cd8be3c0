//! Splits a program into tokens.

use crate::bugs::bug;
use crate::dialect::Dialect;
use crate::error::{Error, Outcome};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    /// A keyword, an operator or a punctuation mark.
    Mark,
    Name,
    Number,
    Text,
    End,
}

#[derive(Clone, Copy)]
pub(crate) struct Token<'a> {
    pub(crate) kind: Kind,
    pub(crate) text: &'a str,
    pub(crate) line: usize,
}

/// Gives the tokens of a program, of which the last stands for the end of the file.
pub(crate) fn tokens<'a>(source: &'a str, dialect: &Dialect) -> Outcome<Vec<Token<'a>>> {
    let mut tokens = Vec::new();
    for (line, mut rest) in (1..).zip(source.lines()) {
        while let Some(first) = rest.chars().next() {
            let Some((kind, length)) = scan(rest, first, dialect) else {
                if !first.is_ascii_whitespace() && !bug("unknown-character-skipped") {
                    return Err(Error::Syntax(line, format!("unexpected character {first:?}")));
                }
                rest = &rest[first.len_utf8()..];
                continue;
            };
            let text = &rest[..length];
            let text = if text == "<=" && bug("less-or-equal-as-less") { "<" } else { text };
            tokens.push(Token { kind, text, line });
            rest = &rest[length..];
        }
    }
    let line = tokens.last().map_or(1, |token| token.line);
    tokens.push(Token { kind: Kind::End, text: "end of file", line });
    Ok(tokens)
}

/// Gives the kind and the length of the token that starts the rest of a line.
fn scan(rest: &str, first: char, dialect: &Dialect) -> Option<(Kind, usize)> {
    if first.is_ascii_alphabetic() || first == '_' {
        let length = rest.bytes().take_while(|b| b.is_ascii_alphanumeric() || *b == b'_').count();
        let word = &rest[..length];
        let fits = |key: &&str| word == *key || (bug("keyword-prefix") && word.starts_with(key));
        let keyword = dialect.keywords().filter(fits).map(str::len).max();
        return Some(keyword.map_or((Kind::Name, length), |length| (Kind::Mark, length)));
    }
    let sign = usize::from(first == '-' && bug("minus-joins-number"));
    if let Some(whole) = digits_after(rest, 0, &rest[..sign]) {
        let Some(fraction) = digits_after(rest, whole, ".") else {
            return Some((Kind::Number, whole));
        };
        let exponents = ["e", "e+", "e-", "E", "E+", "E-"];
        let exponent = exponents.iter().find_map(|mark| digits_after(rest, fraction, mark));
        return Some((Kind::Number, exponent.unwrap_or(fraction)));
    }
    if first == dialect.quote {
        let inside = &rest[1..];
        let close = if bug("greedy-string") { inside.rfind(first) } else { closing(inside, first) };
        let close = close.filter(|close| *close > 0 || !bug("empty-string-refused"));
        return close.map(|close| (Kind::Text, close + 2));
    }
    if ["<=", ">=", "==", dialect.not_equal].iter().any(|pair| rest.starts_with(pair)) {
        return Some((Kind::Mark, 2));
    }
    "+-*/<>=(){}[],;:.".contains(first).then_some((Kind::Mark, 1))
}

/// If the mark and at least one digit stand at `start`, gives where the digits end.
fn digits_after(text: &str, start: usize, mark: &str) -> Option<usize> {
    let count = text[start..].strip_prefix(mark)?.bytes().take_while(u8::is_ascii_digit).count();
    (count > 0).then_some(start + mark.len() + count)
}

/// Finds the quote that closes a string. Only double quotes have escapes.
fn closing(inside: &str, quote: char) -> Option<usize> {
    let mut escaped = false;
    inside.find(|c| {
        let closes = c == quote && !escaped;
        escaped = quote == '"' && c == '\\' && !escaped;
        closes
    })
}

/// Gives the text that a string token stands for.
pub(crate) fn unquote(token: &str) -> String {
    let inside = &token[1..token.len() - 1];
    if token.starts_with('\'') {
        return inside.to_owned();
    }
    let unescape =
        |part: &str| part.replace("\\n", "\n").replace("\\t", "\t").replace("\\\"", "\"");
    Vec::from_iter(inside.split("\\\\").map(unescape)).join("\\")
}
