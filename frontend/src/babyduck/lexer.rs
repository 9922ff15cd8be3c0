//! The tokens of BabyDuck. A word keeps its hyphens here; `words` then decides what they mean.

use std::str::Chars;

use logos::Logos;

use super::words;
use crate::syntax::{Scanned, Scanner, Spanned, Token, scan};

pub(super) const KEYWORDS: [&str; 12] =
    ["program", "var", "int", "float", "void", "main", "end", "if", "else", "while", "do", "print"];

#[derive(Logos)]
#[logos(skip r"[ \t\r\n]+")]
enum Lexeme {
    #[regex("[A-Za-z_]")]
    WordStart,
    #[regex("[0-9]+")]
    Int,
    #[regex(r"[0-9]+\.[0-9]+([eE][+-]?[0-9]+)?")]
    Float,
    #[regex(r"!=|[<>=]=?|[;:,()\[\]{}+\-*]")]
    Symbol,
    #[token("/")]
    Slash,
    #[token("\"")]
    String,
    #[token("'")]
    RawString,
    #[token("//")]
    LineComment,
    #[token("**")]
    StarComment,
}

pub(super) fn tokenise(source: &str, start: usize) -> Vec<Spanned<'_>> {
    words::resolve(&scan(source, start, classify))
}

fn classify<'s>(lexeme: Lexeme, scanner: &mut Scanner<'s, Lexeme>) -> Scanned<'s> {
    Ok(Some(match lexeme {
        Lexeme::WordStart => {
            scanner.extend(rest_of_word(scanner.rest().as_bytes()));
            scanner.word(&KEYWORDS)
        }
        Lexeme::Int => Token::Int(scanner.text()),
        Lexeme::Float => scanner.finite_float()?,
        Lexeme::Slash if starts_comment(scanner) => {
            scanner.extend(1);
            return scanner.block_comment("*/");
        }
        Lexeme::Symbol | Lexeme::Slash => Token::Fixed(scanner.text()),
        Lexeme::String => Token::Text(scanner.quoted(Some(escape))?.into()),
        Lexeme::RawString => Token::Text(scanner.quoted(None)?.into()),
        Lexeme::LineComment => return scanner.line_comment(),
        Lexeme::StarComment => return scanner.block_comment("**"),
    }))
}

/// A hyphen is part of a word unless a digit follows it.
fn rest_of_word(rest: &[u8]) -> usize {
    let continues = |at: usize| match rest[at] {
        b'-' => !rest.get(at + 1).is_some_and(u8::is_ascii_digit),
        other => other.is_ascii_alphanumeric() || other == b'_',
    };
    (0..rest.len()).take_while(|&at| continues(at)).count()
}

/// After an operand, `/**` is a division sign and a `**` comment.
fn starts_comment(scanner: &Scanner<'_, Lexeme>) -> bool {
    let follows_operand = matches!(
        scanner.previous(),
        Some(Token::Name(_) | Token::Int(_) | Token::Float(_) | Token::Fixed(")"))
    );
    scanner.rest().starts_with('*') && !(follows_operand && scanner.rest().starts_with("**"))
}

fn escape(rest: &mut Chars<'_>, contents: &mut String) -> Result<(), String> {
    match rest.next() {
        Some('n') => contents.push('\n'),
        Some('t') => contents.push('\t'),
        Some(itself @ ('"' | '\\')) => contents.push(itself),
        other => contents.extend(std::iter::once('\\').chain(other)),
    }
    Ok(())
}
