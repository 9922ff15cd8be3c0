//! Patterns over tokens, for the tables that describe a language.
//!
//! A pattern is a list of words, one for each token. A word is the token's text, `NAME`, `NUMBER`,
//! `TEXT`, `STRAY` for a lexical error, or several of these joined by `¦`.
//! `EDGE` stands where the file starts or ends.

use super::{Spanned, Token};

pub(crate) fn starts_with(tokens: &[Spanned<'_>], pattern: &str) -> bool {
    matches_in_order(tokens.iter(), pattern.split_ascii_whitespace())
}

pub(crate) fn occurs(tokens: &[Spanned<'_>], pattern: &str) -> bool {
    (0..tokens.len()).any(|at| starts_with(&tokens[at..], pattern))
}

pub(super) fn ends_with(tokens: &[Spanned<'_>], pattern: &str) -> bool {
    matches_in_order(tokens.iter().rev(), pattern.split_ascii_whitespace().rev())
}

fn matches_in_order<'a, 's: 'a>(
    mut tokens: impl Iterator<Item = &'a Spanned<'s>>,
    mut words: impl Iterator<Item = &'a str>,
) -> bool {
    words.all(|word| match tokens.next() {
        Some((token, _)) => word.split('¦').any(|choice| fits(token, choice)),
        None => word.split('¦').any(|choice| choice == "EDGE"),
    })
}

fn fits(token: &Token<'_>, word: &str) -> bool {
    match *token {
        Token::Fixed(text) => word == text,
        Token::Name(text) => word == "NAME" || word == text,
        Token::Int(_) | Token::Float(_) => word == "NUMBER",
        Token::Text(_) | Token::Char(_) => word == "TEXT",
        Token::Invalid(_) => word == "STRAY",
    }
}
